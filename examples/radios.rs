//! Radios move, and two within range of each other need different channels. Channels are scarce.

use symbreak::coloring::Few;
use symbreak::{Change, Dynamic, Graph, Update, Vertex};

const RADIOS: u32 = 200;
const RANGE: f64 = 0.1;

/// Each radio sweeps the unit square at its own two speeds.
fn position(radio: u32, minute: u32) -> [f64; 2] {
    let wave = |speed: f64| {
        (f64::from(radio).powi(2) * speed + f64::from(minute) * speed.sin() / 50.0).sin()
    };
    [1.0, 2.3].map(|axis| 0.5 + 0.5 * wave(axis * f64::from(radio + 1)))
}

fn interfere(a: u32, b: u32, minute: u32) -> bool {
    let ([ax, ay], [bx, by]) = (position(a, minute), position(b, minute));
    (ax - bx).hypot(ay - by) < RANGE
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut channels = Dynamic::from_graph(Graph::with_vertices(RADIOS as usize)?, Few::default())?;
    for minute in 0..10 {
        let mut updates: Vec<Update> = Vec::new();
        for (a, b) in (0..RADIOS).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let (u, v) = (Vertex::nth(a), Vertex::nth(b));
            match (channels.graph().contains_edge(u, v)?, interfere(a, b, minute)) {
                (false, true) => updates.push(Update::InsertEdge(u, v)),
                (true, false) => updates.push(Update::RemoveEdge(u, v)),
                _ => {}
            }
        }
        channels.apply(&updates)?;
        let retuned: usize =
            channels.changes().filter(|change| matches!(change, Change::Added(_))).count();
        println!(
            "minute {minute}: {} links changed, {retuned} radios retune, {} channels",
            updates.len(),
            channels.color_count()
        );
    }
    Ok(channels.verify()?)
}
