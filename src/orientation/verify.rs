//! The verifiers. They use the graph's public interface and nothing of any engine.

use crate::engine::Violation;
use crate::graph::{Graph, Vertex};

/// Checks that `arcs` gives every edge one direction and that no out-degree exceeds 6√m. Returns the
/// largest out-degree. O(n + m log m).
pub fn verify(
    graph: &Graph,
    arcs: impl IntoIterator<Item = (Vertex, Vertex)>,
) -> Result<usize, Violation> {
    Violation::check_directed(graph, false)?;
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

/// Checks that `arcs` is an orientation with the least possible largest out-degree D, and returns that.
/// O(n + m log m).
///
/// The proof is a `dense` set of vertices with more than D − 1 edges for each among themselves: however those
/// point, D of them leave some vertex.
pub fn verify_least(
    graph: &Graph,
    arcs: impl IntoIterator<Item = (Vertex, Vertex)>,
    dense: impl IntoIterator<Item = Vertex>,
) -> Result<usize, Violation> {
    let largest: usize = verify(graph, arcs)?;
    let (mut is_dense, mut size) = (vec![false; graph.slot_bound()], 0);
    for v in dense {
        if !graph.contains_vertex(v) || std::mem::replace(&mut is_dense[v.index()], true) {
            return Err(Violation::new(
                "a vertex of the proof is not in the graph, or is listed twice",
                [v],
            ));
        }
        size += 1;
    }
    let edges: usize =
        graph.edges().filter(|(u, v)| is_dense[u.index()] && is_dense[v.index()]).count();
    if largest > 0 && edges <= (largest - 1) * size {
        let some = graph.vertices().filter(|v| is_dense[v.index()]).take(4);
        return Err(Violation::new("too few edges lie within the proof, which includes", some));
    }
    Ok(largest)
}
