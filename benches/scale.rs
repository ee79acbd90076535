//! The default engines on large random graphs of average degree 8. Every run is verified.
//!
//! ```text
//! cargo bench --bench scale -- [sizes|keys|latency|soak]
//! ```

use std::hash::Hash;
use std::hint::black_box;
use std::time::Instant;

use symbreak::{Dynamic, Engines, Graph, Keyed, Matching, Mis, Update, Vertex};

const BATCH: u64 = 4096;

/// SplitMix64's finalizer.
fn hash(i: u64) -> u64 {
    let x: u64 = i.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let x: u64 = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x: u64 = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// The ends of edge i among n vertices. No list of the edges takes memory beside the graph.
fn ends(i: u64, n: u64) -> [u64; 2] {
    let u: u64 = (hash(i) >> 32) % n;
    [u, (u + 1 + (hash(i) & 0xffff_ffff) % (n - 1)) % n]
}

/// Update i of a stream that inserts m edges, and then in turns removes the oldest and inserts another.
fn update(i: u64, m: u64) -> Update {
    let vertices = |edge: u64| ends(edge, m / 4).map(|v| Vertex::nth(v as u32));
    match i.checked_sub(m) {
        Some(later) if later % 2 == 0 => {
            Update::RemoveEdge(vertices(later / 2)[0], vertices(later / 2)[1])
        }
        later => {
            let [u, v] = vertices(later.map_or(i, |later| m + later / 2));
            Update::InsertEdge(u, v)
        }
    }
}

/// Linux only; 0 elsewhere.
fn resident_bytes() -> u64 {
    let status: String = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kib = status.lines().find_map(|line| {
        line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse::<u64>().ok()
    });
    1024 * kib.unwrap_or(0)
}

/// Nanoseconds per update on a graph of m edges, and its bytes per edge.
fn at_size(engine: impl Engines, m: u64) -> String {
    const TIMED: u64 = 4_000_000;
    let before: u64 = resident_bytes();
    let mut graph =
        Dynamic::from_graph(Graph::with_vertices(m as usize / 4).unwrap(), engine).unwrap();
    let mut seconds = |range: std::ops::Range<u64>| -> f64 {
        let batch = |first: u64| {
            let updates: Vec<Update> =
                (first..range.end.min(first + BATCH)).map(|i| update(i, m)).collect();
            let start = Instant::now();
            graph.apply(&updates).unwrap();
            start.elapsed().as_secs_f64()
        };
        range.clone().step_by(BATCH as usize).map(batch).sum()
    };
    seconds(0..m);
    let nanos: f64 = seconds(m..m + TIMED) * 1e9 / TIMED as f64;
    let bytes: u64 = resident_bytes().saturating_sub(before) / m;
    graph.verify().unwrap();
    format!("{nanos:.0} | {bytes}")
}

/// Nanoseconds per update for the whole stream of m edges, under these names for the vertices.
fn replay<V>(
    m: u64,
    name: impl Fn(Vertex) -> V,
    mut apply: impl FnMut(&mut Vec<Update<V>>),
) -> f64 {
    let batch = |first: u64| {
        let numbers = first..(2 * m).min(first + BATCH);
        let mut updates: Vec<Update<V>> = numbers.map(|i| update(i, m).map(&name)).collect();
        let start = Instant::now();
        apply(&mut updates);
        start.elapsed().as_secs_f64()
    };
    (0..2 * m).step_by(BATCH as usize).map(batch).sum::<f64>() * 1e9 / (2 * m) as f64
}

fn by_handle(engine: impl Engines, m: u64, is_batched: bool) -> f64 {
    let mut graph =
        Dynamic::from_graph(Graph::with_vertices(m as usize / 4).unwrap(), engine).unwrap();
    let nanos: f64 = replay(
        m,
        |v| v,
        |updates| match is_batched {
            true => _ = graph.apply(updates).unwrap(),
            false => updates.iter().for_each(|&update| _ = graph.update(update).unwrap()),
        },
    );
    graph.verify().unwrap();
    nanos
}

/// The graph starts empty, so this includes creating the vertices.
fn by_key<K: Clone + Hash + Eq>(
    engine: impl Engines,
    m: u64,
    is_batched: bool,
    key: fn(u64) -> K,
) -> f64 {
    let mut graph = Keyed::new(engine);
    let nanos: f64 = replay(
        m,
        |v| key(v.index() as u64),
        |updates| match is_batched {
            true => _ = graph.apply(updates).unwrap(),
            false => updates.drain(..).for_each(|update| _ = graph.update(update).unwrap()),
        },
    );
    graph.verify().unwrap();
    nanos
}

/// The median of five runs, in turns, for each way to call.
fn calls(name: &str, engine: impl Engines + Clone, m: u64) {
    let run = |is_batched: bool| {
        [
            by_handle(engine.clone(), m, is_batched),
            by_key(engine.clone(), m, is_batched, hash),
            by_key(engine.clone(), m, is_batched, |v| format!("user{v}")),
        ]
    };
    let mut runs: Vec<Vec<f64>> = (0..5).map(|_| [run(true), run(false)].concat()).collect();
    let median = |way: usize| {
        runs.sort_by(|a, b| a[way].total_cmp(&b[way]));
        format!("{:.0}", runs[2][way])
    };
    println!("| `{name}` | {} |", (0..6).map(median).collect::<Vec<String>>().join(" | "));
}

/// Nanoseconds to write to two random cache lines, among one for each vertex.
fn floor(m: u64) -> f64 {
    let mut lines: Vec<[u64; 8]> = vec![[1; 8]; m as usize / 4];
    let pairs: Vec<[u32; 2]> = (0..4_000_000).map(|i| ends(i, m / 4).map(|v| v as u32)).collect();
    let start = Instant::now();
    pairs.iter().flatten().for_each(|&v| lines[v as usize][0] += 1);
    black_box(&lines);
    start.elapsed().as_secs_f64() * 1e9 / pairs.len() as f64
}

/// Single calls, the clock's own time included, while the graph grows to m edges and then changes.
fn latency(name: &str, engine: impl Engines, m: u64) {
    let mut graph =
        Dynamic::from_graph(Graph::with_vertices(m as usize / 4).unwrap(), engine).unwrap();
    let timed = |i: u64| {
        let (update, start) = (update(i, m), Instant::now());
        graph.update(update).unwrap();
        start.elapsed().as_nanos()
    };
    let mut nanos: Vec<u128> = (0..3 * m).map(timed).collect();
    graph.verify().unwrap();
    nanos.sort_unstable();
    let [median, high, worst] =
        [nanos.len() / 2, nanos.len() / 1000 * 999, nanos.len() - 1].map(|at| nanos[at]);
    println!("| `{name}` | {median} ns | {high} ns | {} µs |", worst / 1000);
}

/// Keys come and go through a window of 100,000, each with edges to others in it, some of which it loses.
fn soak() {
    const WINDOW: u64 = 100_000;
    const UPDATES: u64 = 100_000_000;
    let mut graph = Keyed::new((Mis::default(), Matching::default()));
    let (mut key, mut count, mut batch) = (WINDOW, 0, Vec::new());
    println!("| Million updates | Edges | Slots | Resident MiB |\n|--:|--:|--:|--:|");
    while count < UPDATES {
        for key in key..key + 500 {
            // One edge in eight goes to one of a few hubs.
            let other = |i: u64| {
                if i == 0 {
                    (key - 1) / 20_000 * 20_000
                } else {
                    key - 1 - hash(8 * key + i) % (WINDOW - 1)
                }
            };
            batch.extend((0..8).map(|i| Update::InsertEdge(key, other(i))));
            batch.extend([Update::RemoveEdge(key, other(1)), Update::RemoveVertex(key - WINDOW)]);
        }
        graph.apply(&batch).unwrap();
        (key, count) = (key + 500, count + batch.drain(..).len() as u64);
        if count % (UPDATES / 5) == 0 {
            graph.verify().unwrap();
            let (edges, slots) = (graph.graph().edge_count(), graph.graph().slot_bound());
            println!("| {} | {edges} | {slots} | {} |", count / 1_000_000, resident_bytes() >> 20);
        }
    }
}

fn main() {
    let wanted: Option<String> = std::env::args().skip(1).find(|arg| arg != "--bench");
    let is_wanted = |part: &str| wanted.as_deref().is_none_or(|wanted| wanted == part);
    if is_wanted("sizes") {
        println!(
            "| Million edges | `mis`: ns | bytes per edge | `matching`: ns | bytes per edge | Floor: ns |\n|{}",
            "--:|".repeat(6)
        );
        for m in [1_000_000, 10_000_000, 40_000_000] {
            let cells = [at_size(Mis::default(), m), at_size(Matching::default(), m)];
            println!("| {} | {} | {:.0} |", m / 1_000_000, cells.join(" | "), floor(m));
        }
    }
    if is_wanted("keys") {
        let ways: &str = "Batch: handles | `u64` | `String` | Singly: handles | `u64` | `String`";
        println!("\n| ns per update | {ways} |\n|---|{}", "--:|".repeat(6));
        calls("mis", Mis::default(), 1_000_000);
        calls("matching", Matching::default(), 1_000_000);
    }
    if is_wanted("latency") {
        println!("\n| One update | Median | 99.9th percentile | Worst |\n|---|--:|--:|--:|");
        latency("mis", Mis::default(), 1_000_000);
        latency("matching", Matching::default(), 1_000_000);
    }
    if is_wanted("soak") {
        soak();
    }
}
