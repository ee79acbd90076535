//! Riders and vans come and go. As many riders as possible get a van, at the least total distance,
//! and the change feed says whom to notify.
//!
//! Three things keep the notifications few and acceptable. *Inertia* ignores small gains, a *pin*
//! protects a confirmed ride, and a *lasting ban* remembers that a rider has refused a van.

use symbreak::matching::{Assignment, Objective};
use symbreak::{Change, Error, Item, Keyed, Side, Weight};

/// The name of a rider or a van.
type Name = &'static str;
/// A position, in kilometres east and north.
type Place = [f64; 2];

/// A van is offered to the riders within this many kilometres.
const RANGE: f64 = 10.0;
/// A rider changes vans only if that saves more than this many kilometres. A larger value sends
/// fewer messages, and may add that much distance to each ride.
const INERTIA: f64 = 1.0;

/// The rides of a city.
struct Dispatch {
    /// The riders on the left and the vans on the right. An edge weighs its distance.
    rides: Keyed<Name, Assignment>,
    riders: Vec<(Name, Place)>,
    vans: Vec<(Name, Place)>,
}

/// Returns those of `others` that are within range of `place`, each with its distance.
fn within_range([x, y]: Place, others: &[(Name, Place)]) -> Result<Vec<(Name, Weight)>, Error> {
    let mut near: Vec<(Name, Weight)> = Vec::new();
    for &(name, [other_x, other_y]) in others {
        let distance: f64 = (x - other_x).hypot(y - other_y);
        if distance <= RANGE {
            near.push((name, Weight::rounded(distance)?));
        }
    }
    Ok(near)
}

impl Dispatch {
    /// Returns a city without riders and vans.
    fn new() -> Result<Self, Error> {
        let engine = Assignment::new(Objective::MinCost).with_inertia(INERTIA)?.with_lasting_bans();
        Ok(Self { rides: Keyed::new(engine), riders: Vec::new(), vans: Vec::new() })
    }

    /// A rider arrives together with the distances to the vans, as one update.
    fn rider_asks(&mut self, rider: Name, place: Place) -> Result<(), Error> {
        self.riders.push((rider, place));
        let vans = within_range(place, &self.vans)?;
        self.rides.insert_with_weighted_neighbors(rider, Side::Left, vans)?;
        self.notify(&format!("{rider} asks for a ride"));
        Ok(())
    }

    /// A van arrives with its seats. The batch makes the feed cover both calls.
    fn van_starts(&mut self, van: Name, place: Place, seats: u32) -> Result<(), Error> {
        self.vans.push((van, place));
        let riders = within_range(place, &self.riders)?;
        self.rides.as_batch(|rides| {
            rides.insert_with_weighted_neighbors(van, Side::Right, riders)?;
            rides.set_capacity(van, seats)
        })?;
        self.notify(&format!("{van} starts with {seats} seats"));
        Ok(())
    }

    /// All edges of a van change at once, so the rides are repaired once, at the end.
    fn van_moves(&mut self, van: Name, place: Place) -> Result<(), Error> {
        self.vans.retain(|&(other, _)| other != van);
        self.vans.push((van, place));
        let near = within_range(place, &self.riders)?;
        self.rides.with_deferred_repair(|scope| {
            for &(rider, _) in &self.riders {
                if !near.iter().any(|&(other, _)| other == rider) {
                    scope.remove_edge(rider, van)?;
                }
            }
            scope.insert_with_weighted_neighbors(van, Side::Right, near)
        })?;
        self.notify(&format!("{van} moves to {place:?}"));
        Ok(())
    }

    /// The rider now waits for this van, so no better offer may change the ride.
    fn confirms(&mut self, rider: Name) -> Result<(), Error> {
        let Some(&van) = self.rides.mate(rider) else { return Ok(()) };
        self.rides.pin(Item::Pair(rider, van))?;
        self.notify(&format!("{rider} confirms {van}"));
        Ok(())
    }

    /// The rider never gets this van again, even if the van goes out of range and comes back.
    fn refuses(&mut self, rider: Name) -> Result<(), Error> {
        let Some(&van) = self.rides.mate(rider) else { return Ok(()) };
        self.rides.ban(Item::Pair(rider, van))?;
        self.notify(&format!("{rider} refuses {van}"));
        Ok(())
    }

    /// A rider or a van goes, with its pins and bans.
    fn leaves(&mut self, name: Name) -> Result<(), Error> {
        self.riders.retain(|&(rider, _)| rider != name);
        self.vans.retain(|&(van, _)| van != name);
        self.rides.remove_vertex(name)?;
        self.notify(&format!("{name} leaves"));
        Ok(())
    }

    /// Prints the event, and the rides that it has changed.
    fn notify(&self, event: &str) {
        println!("{event}; the total distance is {:.1} km", self.rides.matching_weight().to_f64());
        for change in self.rides.changes() {
            match change {
                Change::Removed(Item::Pair(rider, van)) => {
                    println!("  {van} no longer takes {rider}")
                }
                Change::Added(Item::Pair(rider, van)) => println!("  {van} takes {rider}"),
                _ => {}
            }
        }
    }
}

fn main() -> Result<(), Error> {
    let mut city = Dispatch::new()?;
    city.van_starts("the north van", [0.0, 4.0], 3)?;
    city.rider_asks("Ada", [0.0, -3.0])?;
    city.rider_asks("Bo", [0.0, -0.2])?;
    city.rider_asks("Cy", [1.0, -2.0])?;
    city.confirms("Ada")?;

    // The new van is nearer to all three. Ada's ride is pinned and Bo would gain only 0.4 km, so
    // only Cy changes.
    city.van_starts("the south van", [0.0, -4.0], 3)?;

    // Cy's refusal outlasts the trip out of range.
    city.refuses("Cy")?;
    city.van_moves("the south van", [0.0, -20.0])?;
    city.van_moves("the south van", [0.0, -2.0])?;
    assert_eq!(city.rides.mate("Cy"), Some(&"the north van"));

    city.leaves("the north van")
}
