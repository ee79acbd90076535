//! The verifier. It uses the graph's public interface and nothing of any engine.

use crate::engine::Violation;
use crate::graph::{Graph, Vertex};

/// Checks that `arcs` gives every edge one direction and that no out-degree exceeds 6√m. Returns the
/// largest out-degree. O(n + m log m).
pub fn verify(
    graph: &Graph,
    arcs: impl IntoIterator<Item = (Vertex, Vertex)>,
) -> Result<usize, Violation> {
    let mut out_degrees: Vec<usize> = vec![0; graph.slot_bound()];
    let mut oriented: Vec<(Vertex, Vertex)> = Vec::new();
    for (from, to) in arcs {
        if graph.contains_edge(from, to) != Ok(true) {
            return Err(Violation::new("an arc is not an edge", [from, to]));
        }
        out_degrees[from.index()] += 1;
        if (out_degrees[from.index()] as u128).pow(2) > 36 * graph.edge_count() as u128 {
            return Err(Violation::new("an out-degree exceeds 6√m", [from]));
        }
        oriented.push((from.min(to), from.max(to)));
    }
    oriented.sort_unstable();
    if let Some(&[(u, v), _]) = oriented.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Violation::new("an edge is oriented twice", [u, v]));
    }
    if oriented.len() < graph.edge_count() {
        let missing = graph.edges().find(|edge| oriented.binary_search(edge).is_err());
        return Err(Violation::new(
            "an edge has no direction",
            missing.into_iter().flat_map(<[Vertex; 2]>::from),
        ));
    }
    Ok(out_degrees.into_iter().max().unwrap_or(0))
}
