//! Riders and vans come and go. The best assignment is kept current around the confirmed rides, and the feed says whom to notify.

use symbreak::matching::Assignment;
use symbreak::{Change, Error, Item, Keyed, Weight};

/// A name, and a place in kilometres.
type At = (&'static str, [f64; 2]);

#[derive(Default)]
struct Dispatch {
    rides: Keyed<&'static str, Assignment>,
    riders: Vec<At>,
    vans: Vec<At>,
}

/// A near van is worth more. Beyond 10 km the score is negative, and such a ride is never chosen.
fn score([ax, ay]: [f64; 2], [bx, by]: [f64; 2]) -> Result<Weight, Error> {
    Weight::rounded(10.0 - (ax - bx).hypot(ay - by))
}

impl Dispatch {
    fn rider_asks(&mut self, (rider, place): At) -> Result<(), Error> {
        self.riders.push((rider, place));
        self.rides.as_batch(|rides| {
            self.vans.iter().try_for_each(|&(van, at)| {
                rides.insert_weighted_edge(rider, van, score(place, at)?).map(drop)
            })
        })?;
        self.notify(&format!("{rider} asks for a ride"));
        Ok(())
    }

    fn van_starts(&mut self, (van, place): At, seats: u32) -> Result<(), Error> {
        self.vans.push((van, place));
        self.rides.as_batch(|rides| {
            rides.insert_vertex(van)?;
            rides.set_capacity(van, seats)?;
            // A rider is always an edge's first end, and a van its second.
            self.riders.iter().try_for_each(|&(rider, at)| {
                rides.insert_weighted_edge(rider, van, score(place, at)?).map(drop)
            })
        })?;
        self.notify(&format!("{van} starts with {seats} seats"));
        Ok(())
    }

    /// The rider has been told which van comes, so no better offer may change that.
    fn confirms(&mut self, rider: &str) -> Result<(), Error> {
        let Some(&van) = self.rides.mate(rider) else { return Ok(()) };
        self.rides.pin(Item::Pair(rider, van))?;
        self.notify(&format!("{rider} confirms {van}"));
        Ok(())
    }

    fn leaves(&mut self, name: &str) -> Result<(), Error> {
        self.riders.retain(|&(rider, _)| rider != name);
        self.vans.retain(|&(van, _)| van != name);
        self.rides.remove_vertex(name)?;
        self.notify(&format!("{name} leaves"));
        Ok(())
    }

    fn notify(&self, event: &str) {
        println!("{event}; the total score is {:.1}", self.rides.matching_weight().to_f64());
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
    let mut city = Dispatch::default();
    city.van_starts(("the north van", [0.0, 4.0]), 2)?;
    city.rider_asks(("rider 1", [0.0, -1.0]))?;
    city.confirms("rider 1")?;
    city.rider_asks(("rider 2", [1.0, 3.0]))?;
    city.rider_asks(("rider 3", [-1.0, 5.0]))?;
    city.van_starts(("the south van", [0.0, -4.0]), 3)?;
    city.leaves("rider 2")?;
    city.leaves("the south van")
}
