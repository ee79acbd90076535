//! The verifiers. They use the graph's public interface and nothing of any engine.

use hashbrown::HashSet;

use crate::engine::Violation;
use crate::graph::{Graph, Vertex};

fn proper(graph: &Graph, color: impl Fn(Vertex) -> u32) -> Result<(), Violation> {
    match graph.edges().find(|&(u, v)| color(u) == color(v)) {
        Some((u, v)) => Err(Violation::new("adjacent vertices have the same colour", [u, v])),
        None => Ok(()),
    }
}

/// Checks that no edge joins two equal colours, and that the colours in use are 0 to k − 1. O(n + m).
pub fn verify_without_gaps(graph: &Graph, color: impl Fn(Vertex) -> u32) -> Result<(), Violation> {
    proper(graph, &color)?;
    let used: HashSet<u32> = graph.vertices().map(&color).collect();
    match graph.vertices().find(|&v| color(v) as usize >= used.len()) {
        Some(v) => Err(Violation::new("a lower colour than this vertex's is not in use", [v])),
        None => Ok(()),
    }
}

/// Checks that no edge joins two equal colours, and that no colour exceeds its vertex's degree.
/// O(n + m).
pub fn verify(graph: &Graph, color: impl Fn(Vertex) -> u32) -> Result<(), Violation> {
    proper(graph, &color)?;
    match graph.vertices().find(|&v| color(v) as usize > graph.adjacent(v.slot()).len()) {
        Some(v) => Err(Violation::new("a colour exceeds its vertex's degree", [v])),
        None => Ok(()),
    }
}

/// Checks that this is the colouring that the greedy algorithm finds when it takes the vertices in
/// the order of their `rank`. O(n + m).
pub fn verify_greedy<R: Ord>(
    graph: &Graph,
    color: impl Fn(Vertex) -> u32,
    rank: impl Fn(Vertex) -> R,
) -> Result<(), Violation> {
    verify(graph, &color)?;
    for v in graph.vertices() {
        let mut is_taken: Vec<bool> = vec![false; color(v) as usize];
        for w in graph
            .neighbors(v)
            .into_iter()
            .flatten()
            .filter(|&w| rank(w) < rank(v) && color(w) < color(v))
        {
            is_taken[color(w) as usize] = true;
        }
        if is_taken.contains(&false) {
            return Err(Violation::new("no earlier neighbour has one of the smaller colours", [v]));
        }
    }
    Ok(())
}
