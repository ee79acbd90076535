//! The engines that take edge weights. Every run is verified.
//!
//! ```text
//! cargo bench --features gzip --bench weighted -- [FILE.seq ...]
//! ```
//!
//! With files, it runs the matchings on them. Without, it runs the assignment and the flow on large generated graphs.

use std::time::Instant;

use petgraph::algo::dinics;
use petgraph::graph::DiGraph;
use symbreak::matching::{Assignment, Heavy};
use symbreak::stream::{ReadOptions, Reader, Workload};
use symbreak::{Dynamic, Engines, Graph, Mis, Update, Vertex, Weight, flow, mis};

/// From 1 to 100.
fn weight(low: u64, high: u64) -> u64 {
    ((((low * 1_000_003 + high).wrapping_mul(2_654_435_761)) & 0xffff_ffff) >> 8) % 100 + 1
}

#[derive(Clone)]
struct Stream {
    vertices: usize,
    updates: Vec<Update>,
}

impl Stream {
    fn read(path: &str) -> Self {
        let reader = Reader::open(path, &ReadOptions::default()).unwrap();
        let vertices: usize = reader.declared_vertices().expect("this takes .seq files");
        let updates = reader
            .map(|update| update.unwrap().map(|name| Vertex::nth(name.number().unwrap() as u32)));
        Self {
            vertices,
            updates: updates.filter(|update| update.ends().is_some_and(|[u, v]| u != v)).collect(),
        }
    }

    /// If it is two-sided, each vertex has a copy on the right, and an edge goes from its lower id to its higher.
    fn shaped(&self, is_weighted: bool, is_two_sided: bool) -> Self {
        let shift: usize = if is_two_sided { self.vertices } else { 0 };
        let shape = |update: &Update| {
            let [u, v] = update.ends().unwrap().map(|end| end.index() as u64);
            let (left, right) =
                (Vertex::nth(u.min(v) as u32), Vertex::nth((u.max(v) + shift as u64) as u32));
            match (update.is_insertion(), is_weighted) {
                (true, true) => Update::InsertWeighted(
                    left,
                    right,
                    Weight::new(weight(u.min(v), u.max(v))).unwrap(),
                ),
                (true, false) => Update::InsertEdge(left, right),
                (false, _) => Update::RemoveEdge(left, right),
            }
        };
        Self { vertices: self.vertices + shift, updates: self.updates.iter().map(shape).collect() }
    }

    /// The owner at the end, and the nanoseconds per update.
    fn replay<E: Engines + Default>(&self) -> (Dynamic<E>, f64) {
        let mut graph =
            Dynamic::from_graph(Graph::with_vertices(self.vertices).unwrap(), E::default())
                .unwrap();
        let start = Instant::now();
        self.updates.chunks(4096).for_each(|batch| _ = graph.apply(batch).unwrap());
        let nanos: f64 = start.elapsed().as_secs_f64() * 1e9 / self.updates.len() as f64;
        graph.verify().unwrap();
        (graph, nanos)
    }
}

/// The median of nine runs, in turns.
fn matchings(path: &str) {
    let plain: Stream = Stream::read(path);
    let (weighted, two_sided) = (plain.shaped(true, false), plain.shaped(true, true));
    let run = |_| {
        let (heavy, exact) = (weighted.replay::<Heavy>().1, two_sided.replay::<Assignment>().1);
        [
            heavy,
            exact,
            plain.replay::<mis::Large>().1,
            plain.replay::<Mis>().1,
            weighted.replay::<Mis>().1,
        ]
    };
    let mut runs: Vec<[f64; 5]> = (0..9).map(run).collect();
    let medians = [0, 1, 2, 3, 4].map(|i| {
        runs.sort_by(|a, b| a[i].total_cmp(&b[i]));
        format!("{:.0}", runs[4][i])
    });
    let weights = (
        weighted.replay::<Heavy>().0.matching_weight(),
        two_sided.replay::<Assignment>().0.matching_weight(),
    );
    println!("| {path} | {} | {} | {} |", weights.0, weights.1, medians.join(" | "));
}

fn assignment_at_scale() {
    println!(
        "| `assignment`, ns per update | Weights from 1 to 100 | Equal weights |\n|--:|--:|--:|"
    );
    for edges in [100_000, 1_000_000] {
        let generated = Workload::Uniform.generate(edges, 1);
        let stream =
            Stream { vertices: generated.vertex_count(), updates: generated.updates().to_vec() };
        let [random, equal] = [true, false]
            .map(|is_weighted| stream.shaped(is_weighted, true).replay::<Assignment>().1);
        println!("| {edges} edges | {random:.0} | {equal:.0} |");
    }
}

/// A grid with arcs both ways, each of whose vertices may have an arc from the source or to the sink.
fn flow_on_a_grid(name: &str, terminal: fn(u32) -> Option<bool>) {
    const UPDATES: u64 = 50_000;
    let (source, sink) = (SIDE * SIDE, SIDE * SIDE + 1);
    let onward = |v: u32| {
        [(v % SIDE + 1 < SIDE).then_some((v, v + 1)), (v + SIDE < source).then_some((v, v + SIDE))]
    };
    let inner = (0..source).flat_map(onward).flatten().flat_map(|(u, v)| [(u, v), (v, u)]);
    let outer =
        (0..source).filter_map(|v| Some(if terminal(v)? { (source, v) } else { (v, sink) }));
    let arcs: Vec<[Vertex; 2]> = inner.chain(outer).map(|(u, v)| [u, v].map(Vertex::nth)).collect();
    let mut state: u64 = 1;
    // Knuth's linear congruential generator.
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    let mut graph = Graph::directed(sink as usize + 1).unwrap();
    arcs.iter().for_each(|&[u, v]| _ = graph.insert_weighted_edge(u, v, 1 + below(100)).unwrap());
    let mut ours = Dynamic::from_graph(graph, flow::Capacity::default()).unwrap();
    let start = Instant::now();
    ours.set_terminals(Vertex::nth(source), Vertex::nth(sink)).unwrap();
    let (solving, start) = (start.elapsed(), Instant::now());
    for _ in 0..UPDATES {
        let [u, v] = arcs[below(arcs.len())];
        ours.insert_weighted_edge(u, v, 1 + below(100)).unwrap();
    }
    let update = start.elapsed() / UPDATES as u32;
    ours.verify().unwrap();
    let capacities = ours
        .graph()
        .weighted_edges()
        .map(|(u, v, weight)| (u.index() as u32, v.index() as u32, weight.millionths() as u64));
    let (theirs, start) = (DiGraph::<(), u64>::from_edges(capacities), Instant::now());
    assert_eq!(
        i128::from(dinics(&theirs, source.into(), sink.into()).0),
        ours.total_flow().millionths()
    );
    let anew = start.elapsed();
    println!(
        "| {name} | {solving:.1?} | {update:.1?} | {anew:.1?} | {:.0} |",
        anew.div_duration_f64(update)
    );
}

const SIDE: u32 = 300;

fn main() {
    let files: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    if !files.is_empty() {
        println!(
            "| | `matching-heavy` | `assignment` | ns: `matching-heavy` | `assignment` | `mis-large` | `mis` | `mis` with weights |"
        );
        println!("|---|{}", "--:|".repeat(7));
        return files.iter().for_each(|path| matchings(path));
    }
    assignment_at_scale();
    println!(
        "\n| Source and sink | First solution | Update | petgraph `dinics` | Speed-up |\n|---|--:|--:|--:|--:|"
    );
    flow_on_a_grid("At two corners", |v| (v == 0 || v == SIDE * SIDE - 1).then_some(v == 0));
    flow_on_a_grid("At two sides", |v| {
        (v % SIDE == 0 || v % SIDE == SIDE - 1).then_some(v % SIDE == 0)
    });
    flow_on_a_grid("At every vertex", |v| Some(weight(v.into(), u64::from(v).pow(2)) > 50));
}
