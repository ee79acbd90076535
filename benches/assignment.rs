//! The cheapest assignment of a dense matrix, and what inertia buys in a dispatch. Every run is verified.
//!
//! ```text
//! cargo bench --bench assignment -- [FILE ...]
//! ```
//!
//! A file holds a matrix of whole costs, one row on each line, so that another program can be timed on the
//! same input. Without files, the benchmark generates a matrix and runs the two simulations.

use std::time::{Duration, Instant};

use symbreak::matching::{Assignment, Objective};
use symbreak::{Dynamic, Graph, Keyed, Side, Vertex, Weight};

type Matrix = Vec<Vec<i64>>;

/// Knuth's linear congruential generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    /// A point in a square of 10 by 10 kilometres.
    fn point(&mut self) -> [f64; 2] {
        [(); 2].map(|()| self.below(10_000) as f64 / 1000.0)
    }
}

fn read_matrix(path: &str) -> Matrix {
    let row = |line: &str| line.split_whitespace().map(|cell| cell.parse().unwrap()).collect();
    std::fs::read_to_string(path).unwrap().lines().map(row).collect()
}

/// The median time of five calls of `run`, without the time to drop the result.
fn median_time<R>(mut run: impl FnMut() -> R) -> Duration {
    let mut times: [Duration; 5] = std::array::from_fn(|_| {
        let start = Instant::now();
        let _result: R = run();
        start.elapsed()
    });
    times.sort();
    times[2]
}

fn solve(costs: &Matrix) -> Dynamic<Assignment> {
    let graph = Graph::from_matrix(costs.len(), costs[0].len(), |i, j| Some(costs[i][j])).unwrap();
    Dynamic::from_graph(graph, Assignment::new(Objective::MinCost)).unwrap()
}

/// Prints the least cost, and the times of the first solution, of a changed cell and of a replaced row.
fn measure_matrix(name: &str, costs: &Matrix) {
    const CELLS: u32 = 20_000;
    const ROWS: u32 = 40;
    let (rows, columns) = (costs.len(), costs[0].len());
    let first: Duration = median_time(|| solve(costs));
    let by_keys: Duration = median_time(|| {
        let edges = (0..rows).flat_map(|i| (0..columns).map(move |j| (i, rows + j, costs[i][j])));
        Keyed::from_weighted_edges(edges, Assignment::new(Objective::MinCost)).unwrap()
    });

    let mut graph: Dynamic<Assignment> = solve(costs);
    let least_cost = graph.matching_weight();
    let column = |j: usize| Vertex::nth((rows + j) as u32);
    let mut random = Random(1);

    // A row leaves, and a copy of another row with a little noise arrives.
    let mut row_handles: Vec<Vertex> = (0..rows as u32).map(Vertex::nth).collect();
    let mut row_time = Duration::ZERO;
    let mut replaced: Dynamic<Assignment> = graph.clone();
    for _ in 0..ROWS {
        let (leaving, copied) = (random.below(rows), random.below(rows));
        let edges: Vec<(Vertex, i64)> =
            (0..columns).map(|j| (column(j), costs[copied][j] + random.below(3) as i64)).collect();
        let start = Instant::now();
        let arrived = replaced.with_deferred_repair(|scope| {
            scope.remove_vertex(row_handles[leaving])?;
            scope.insert_vertex_with_weighted_edges(Side::Left, edges)
        });
        row_time += start.elapsed();
        row_handles[leaving] = arrived.unwrap();
    }
    replaced.verify().unwrap();

    // A cell gets the cost of another cell.
    let start = Instant::now();
    for _ in 0..CELLS {
        let cost: i64 = costs[random.below(rows)][random.below(columns)];
        graph
            .insert_weighted_edge(
                Vertex::nth(random.below(rows) as u32),
                column(random.below(columns)),
                cost,
            )
            .unwrap();
    }
    let cell_time: Duration = start.elapsed() / CELLS;
    graph.verify().unwrap();
    println!(
        "| {name} | {least_cost} | {first:.1?} | {by_keys:.1?} | {cell_time:.1?} | {:.1?} |",
        row_time / ROWS
    );
}

/// The matrix of products i · j makes every new row displace all earlier ones.
fn measure_product_row_by_row(size: u32) {
    let build = || {
        let mut graph: Keyed<u32, Assignment> = Keyed::default();
        for i in 1..=size {
            let row = graph.with_deferred_repair(|scope| {
                for j in 1..=size {
                    scope.insert_weighted_edge(i, size + j, i * j)?;
                }
                Ok(())
            });
            row.unwrap();
        }
        graph
    };
    build().verify().unwrap();
    println!("\nThe product matrix of size {size}, row by row: {:.1?}", median_time(build));
}

/// There are as many vans as riders. In each step the oldest rider leaves, and a new one arrives. Prints
/// how many entries the feed then has, and the mean distance of a ride.
fn measure_dispatch(inertia: f64) {
    const VANS: usize = 300;
    const STEPS: usize = 1000;
    let mut random = Random(2);
    let vans: Vec<[f64; 2]> = (0..VANS).map(|_| random.point()).collect();
    let mut rides = Keyed::new(Assignment::new(Objective::MinCost).with_inertia(inertia).unwrap());
    let mut entries: usize = 0;
    let mut distance: f64 = 0.0;
    for step in 0..VANS + STEPS {
        let [x, y] = random.point();
        let edges = vans.iter().map(|van| Weight::rounded((x - van[0]).hypot(y - van[1])).unwrap());
        let outcome = rides.with_deferred_repair(|scope| {
            if step >= VANS {
                scope.remove_vertex(&step)?;
            }
            scope.insert_with_weighted_neighbors(VANS + step, Side::Left, edges.enumerate())
        });
        outcome.unwrap();
        if step >= VANS {
            entries += rides.changes().count();
            distance += rides.matching_weight().to_f64() / VANS as f64;
        }
    }
    rides.verify().unwrap();
    println!(
        "| {inertia} | {:.1} | {:.3} |",
        entries as f64 / STEPS as f64,
        distance / STEPS as f64
    );
}

fn main() {
    println!(
        "| Matrix | Least cost | First solution | From edges by key | Changed cell | Replaced row |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    let files: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    for path in &files {
        measure_matrix(path, &read_matrix(path));
    }
    if !files.is_empty() {
        return;
    }
    let mut random = Random(3);
    let uniform: Matrix =
        (0..1000).map(|_| (0..1000).map(|_| 1 + random.below(100) as i64).collect()).collect();
    measure_matrix("uniform", &uniform);
    measure_product_row_by_row(200);
    println!("\n| Inertia, km | Entries in the feed | Mean distance, km |\n|--:|--:|--:|");
    for inertia in [0.0, 0.03, 0.1, 0.3, 1.0] {
        measure_dispatch(inertia);
    }
}
