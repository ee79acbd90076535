//! The verifier. It uses the graph's public interface and nothing of any engine.

use crate::engine::Violation;
use crate::graph::{Graph, Vertex};

/// Checks that `pivot_of` is the pivot clustering for the order `rank`: the pivots are the greedy
/// independent set, and every other vertex is with its earliest pivot neighbour. O(n + m).
pub fn verify<R: Ord>(
    graph: &Graph,
    pivot_of: impl Fn(Vertex) -> Option<Vertex>,
    rank: impl Fn(Vertex) -> R,
) -> Result<(), Violation> {
    let is_pivot = |v: &Vertex| pivot_of(*v) == Some(*v);
    crate::mis::verify_greedy(graph, graph.vertices().filter(is_pivot), &rank)?;
    for v in graph.vertices().filter(|v| !is_pivot(v)) {
        let pivots = graph.neighbors(v).into_iter().flatten().filter(is_pivot);
        if pivot_of(v) != pivots.min_by_key(|&pivot| rank(pivot)) {
            return Err(Violation::new("a vertex is not with its earliest pivot neighbour", [v]));
        }
    }
    Ok(())
}
