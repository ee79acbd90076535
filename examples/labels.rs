//! A view pans over a map. Labels must not overlap, large places come first, one label is pinned, and the rest
//! should not flicker. `cargo run --example labels > labels.svg` draws three of the frames.

use symbreak::mis::Large;
use symbreak::{Error, Item, Keyed};

/// The width and the height of the view.
const VIEW: [f64; 2] = [270.0, 200.0];
const STEP: f64 = 2.0;
const DRAWN: [u32; 3] = [0, 30, 60];
const PINNED: usize = 0;

struct Place {
    name: String,
    at: [f64; 2],
    weight: u64,
}

impl Place {
    /// Scattered by an irrational rule. The pinned one is small, and would lose to its neighbours.
    fn nth(i: usize) -> Self {
        let draw = |rule: f64| ((i * i) as f64 * rule).fract();
        let (at, weight) = (
            [400.0 * draw(0.754_877_7), 8.0 + 184.0 * draw(0.569_840_3)],
            1 + (9.0 * draw(0.414_213_6).powi(3)) as u64,
        );
        if i == PINNED {
            Self { name: "Depot".into(), at: [190.0, 100.0], weight: 1 }
        } else {
            Self { name: format!("Site {i}"), at, weight }
        }
    }

    fn font_size(&self) -> f64 {
        8.0 + self.weight as f64
    }

    /// Half the width and half the height of its label.
    fn reach(&self) -> [f64; 2] {
        [0.3 * self.font_size() * self.name.len() as f64 + 2.0, 0.6 * self.font_size()]
    }

    fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|i| (self.at[i] - other.at[i]).abs() < self.reach()[i] + other.reach()[i])
    }
}

fn draw(places: &[Place], labels: &Keyed<usize, Large>, left: f64, column: usize) {
    let ([width, height], x) = (VIEW, column as f64 * (VIEW[0] + 10.0));
    println!(r#"<g transform="translate({x} 0)" text-anchor="middle" font-family="sans-serif">"#);
    println!(r##"<rect width="{width}" height="{height}" fill="#f4f1e8"/>"##);
    for i in labels.keys().filter(|&i| !labels.in_mis(i)) {
        let [x, y] = places[*i].at;
        println!(r##"<circle cx="{:.0}" cy="{y:.0}" r="1" fill="#b9b3a0"/>"##, x - left);
    }
    for &i in labels.mis() {
        let (Place { name, at: [x, y], .. }, size) = (&places[i], places[i].font_size());
        let fill: &str = if i == PINNED { "#d2222d" } else { "#223344" };
        println!(
            r#"<text x="{:.0}" y="{:.0}" font-size="{size}" fill="{fill}">{name}</text>"#,
            x - left,
            y + size / 3.0
        );
    }
    println!("</g>");
}

fn main() -> Result<(), Error> {
    let places: Vec<Place> = (0..220).map(Place::nth).collect();
    let mut labels: Keyed<usize, Large> = Keyed::new(Large::default().with_inertia(0.5)?);
    let mut toggles: usize = 0;
    println!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="830" height="200">"#);
    for frame in 0..=DRAWN[2] {
        let left: f64 = f64::from(frame) * STEP;
        let is_in_view = |place: &Place| {
            (place.at[0] - left - VIEW[0] / 2.0).abs() + place.reach()[0] < VIEW[0] / 2.0
        };
        labels.as_batch(|labels| {
            labels.retain(|&i| is_in_view(&places[i]))?;
            for (i, place) in places.iter().enumerate().filter(|(_, place)| is_in_view(place)) {
                if !labels.contains_key(&i) {
                    let rivals: Vec<usize> =
                        labels.keys().copied().filter(|&j| place.overlaps(&places[j])).collect();
                    labels.insert_with_neighbors(i, rivals)?;
                    labels.set_mis_weight(&i, place.weight)?;
                }
            }
            labels.pin(Item::Member(&PINNED))
        })?;
        toggles += if frame > 0 { labels.changes().count() } else { 0 };
        DRAWN
            .iter()
            .position(|&drawn| drawn == frame)
            .into_iter()
            .for_each(|column| draw(&places, &labels, left, column));
    }
    println!("</svg>");
    eprintln!("{toggles} labels came or went in {} frames", DRAWN[2]);
    Ok(())
}
