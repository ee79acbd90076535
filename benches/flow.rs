//! The flow with capacities, on pictures and on grids. Every run is verified.
//!
//! ```text
//! cargo bench --bench flow -- [FILE.pgm ...]
//! ```
//!
//! With files, it segments these pictures, which must be binary PGM with one byte for a pixel and no
//! comment. Without, it segments a generated picture and then solves three grids.

use std::time::{Duration, Instant};

use symbreak::flow::Capacity;
use symbreak::{Dynamic, Graph, Update, Vertex, Weight};

/// The side of the generated picture.
const PICTURE_SIDE: u32 = 500;
/// The side of the grids.
const GRID_SIDE: u32 = 300;
/// The capacity between two adjacent pixels.
const SMOOTHNESS: u32 = 50;
/// The capacity that ties a painted pixel to its terminal. It exceeds that of all its other arcs.
const PAINT: u32 = 1000;
/// A stroke paints this many rows of pixels.
const STROKE_HEIGHT: u32 = 4;
/// A stroke paints this many columns of pixels.
const STROKE_WIDTH: u32 = 25;
/// The number of strokes on a picture.
const STROKES: u32 = 200;
/// The number of single updates on a graph.
const UPDATES: u32 = 20_000;
/// The first flow is computed this many times, and the median time is reported.
const RUNS: usize = 3;

/// An arc as its tail, its head and its capacity.
type Arc = (u32, u32, u32);

/// Knuth's linear congruential generator, which is easy to repeat in another language.
struct Random(u64);

impl Random {
    /// A number from 0 to `bound - 1`.
    fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as u32 % bound
    }
}

/// Grey values, row by row.
struct Picture {
    width: u32,
    height: u32,
    greys: Vec<u8>,
}

impl Picture {
    /// Bright discs on a dark ground, with noise.
    fn generate() -> Self {
        let side: u32 = PICTURE_SIDE;
        let mut random = Random(1);
        let mut disc = |_| [random.below(side), random.below(side), 20 + random.below(80)];
        let discs: Vec<[u32; 3]> = (0..12).map(&mut disc).collect();
        let mut greys: Vec<u8> = Vec::new();
        for pixel in 0..side * side {
            let is_bright: bool = discs.iter().any(|&[x, y, radius]| {
                x.abs_diff(pixel % side).pow(2) + y.abs_diff(pixel / side).pow(2) < radius.pow(2)
            });
            // The sum is nearly normal, with a mean of 136 and a standard deviation of 40.
            let noise: u32 = (0..4).map(|_| random.below(69)).sum();
            let mean: u32 = if is_bright { 150 } else { 105 };
            greys.push((mean + noise).saturating_sub(136).min(255) as u8);
        }
        Self { width: side, height: side, greys }
    }

    /// Reads a binary PGM file.
    fn read(path: &str) -> Self {
        let bytes: Vec<u8> = std::fs::read(path).unwrap();
        let mut header = bytes.split(u8::is_ascii_whitespace);
        assert_eq!(header.next(), Some(&b"P5"[..]), "this takes binary PGM files");
        let mut number = || str::from_utf8(header.next().unwrap()).unwrap().parse().unwrap();
        let width: u32 = number();
        let height: u32 = number();
        Self { width, height, greys: bytes[bytes.len() - (width * height) as usize..].to_vec() }
    }
}

/// The pairs of adjacent cells in a grid whose cells are numbered row by row, each in both orders.
fn adjacent_cells(width: u32, height: u32) -> impl Iterator<Item = (u32, u32)> {
    let onward = move |v: u32| {
        let right = (v % width + 1 < width).then_some((v, v + 1));
        let below = (v / width + 1 < height).then_some((v, v + width));
        [right, below]
    };
    (0..width * height).flat_map(onward).flatten().flat_map(|(u, v)| [(u, v), (v, u)])
}

/// Builds the graph and computes its flow. The source and the sink come after the `cells`. Prints the
/// value, the time for the graph alone, and the whole time.
fn first_flow(name: &str, cells: u32, arcs: &[Arc]) -> Dynamic<Capacity> {
    let mut times: Vec<(Duration, Duration)> = Vec::new();
    loop {
        let start = Instant::now();
        let mut graph = Graph::directed(cells as usize + 2).unwrap();
        let by_handle =
            |&(from, to, capacity): &Arc| (Vertex::nth(from), Vertex::nth(to), capacity);
        graph.insert_weighted_edges(arcs.iter().map(by_handle)).unwrap();
        let building: Duration = start.elapsed();
        let mut flow = Dynamic::from_graph(graph, Capacity::default()).unwrap();
        flow.set_terminals(Vertex::nth(cells), Vertex::nth(cells + 1)).unwrap();
        times.push((start.elapsed(), building));
        if times.len() == RUNS {
            times.sort();
            let (whole, building) = times[RUNS / 2];
            print!("| {name} | {} | {building:.1?} | {whole:.1?} |", flow.total_flow());
            return flow;
        }
    }
}

/// The update that gives an arc this capacity.
fn reweigh(from: u32, to: u32, capacity: u32) -> Update {
    Update::InsertWeighted(Vertex::nth(from), Vertex::nth(to), Weight::new(capacity).unwrap())
}

/// Gives random arcs random capacities, one at a time. Prints the mean time, and ends the row.
fn single_updates(mut flow: Dynamic<Capacity>, arcs: &[Arc], random: &mut Random) {
    let start = Instant::now();
    for _ in 0..UPDATES {
        let (from, to, _) = arcs[random.below(arcs.len() as u32) as usize];
        flow.update(reweigh(from, to, 1 + random.below(100))).unwrap();
    }
    println!(" {:.2?} |", start.elapsed() / UPDATES);
    flow.verify().unwrap();
}

/// Segments a picture, and then paints strokes of foreground and of background in turns.
fn segment(name: &str, picture: &Picture) {
    let &Picture { width, height, .. } = picture;
    let source: u32 = width * height;
    let sink: u32 = source + 1;
    let mut arcs: Vec<Arc> = Vec::new();
    for (pixel, &grey) in (0..).zip(&picture.greys) {
        arcs.extend([(source, pixel, grey.into()), (pixel, sink, (255 - grey).into())]);
    }
    arcs.extend(adjacent_cells(width, height).map(|(u, v)| (u, v, SMOOTHNESS)));
    let mut flow: Dynamic<Capacity> = first_flow(name, source, &arcs);

    let mut random = Random(1);
    let mut painting = Duration::ZERO;
    for stroke in 0..STROKES {
        let left: u32 = random.below(width - STROKE_WIDTH);
        let top: u32 = random.below(height - STROKE_HEIGHT);
        let [foreground, background] = if stroke % 2 == 0 { [PAINT, 0] } else { [0, PAINT] };
        let mut updates: Vec<Update> = Vec::new();
        for i in 0..STROKE_WIDTH * STROKE_HEIGHT {
            let pixel: u32 = (top + i / STROKE_WIDTH) * width + left + i % STROKE_WIDTH;
            updates.extend([reweigh(source, pixel, foreground), reweigh(pixel, sink, background)]);
        }
        let start = Instant::now();
        flow.apply_deferred(&updates).unwrap();
        painting += start.elapsed();
    }
    print!(" {:.1?} | {} |", painting / STROKES, flow.total_flow());
    single_updates(flow, &arcs, &mut random);
}

/// Solves a grid with random capacities. `terminal` says whether a cell has an arc from the source
/// (`true`), an arc to the sink (`false`), or neither.
fn solve_grid(name: &str, terminal: fn(u32) -> Option<bool>) {
    let cells: u32 = GRID_SIDE * GRID_SIDE;
    let outer =
        (0..cells).filter_map(|v| Some(if terminal(v)? { (cells, v) } else { (v, cells + 1) }));
    let ends = adjacent_cells(GRID_SIDE, GRID_SIDE).chain(outer);
    let mut random = Random(1);
    let arcs: Vec<Arc> = ends.map(|(from, to)| (from, to, 1 + random.below(100))).collect();
    single_updates(first_flow(name, cells, &arcs), &arcs, &mut random);
}

fn main() {
    let files: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    println!(
        "| Picture | Value | Graph | First flow, with the graph | Stroke | Value after | Update |"
    );
    println!("|---|{}", "--:|".repeat(6));
    for path in &files {
        segment(path, &Picture::read(path));
    }
    if !files.is_empty() {
        return;
    }
    segment("Noisy discs", &Picture::generate());
    println!("\n| Source and sink | Value | Graph | First flow, with the graph | Update |");
    println!("|---|{}", "--:|".repeat(4));
    solve_grid("At two corners", |v| (v == 0 || v == GRID_SIDE.pow(2) - 1).then_some(v == 0));
    solve_grid("At two sides", |v| {
        let column: u32 = v % GRID_SIDE;
        (column == 0 || column == GRID_SIDE - 1).then_some(column == 0)
    });
    solve_grid("At every vertex", |v| Some(Random(u64::from(v).pow(2)).below(2) == 0));
}
