//! The verifiers. They use the graph's public interface and nothing of any engine.

use crate::engine::Violation;
use crate::graph::{Graph, Vertex};

/// Checks that `members` is a vertex cover of at most twice the least weight. O(n + m).
///
/// The proof is a price on some edges. No vertex may pay more for its edges than it weighs, so every
/// cover weighs at least the sum of the prices. Every member must pay exactly its weight, so these
/// weigh at most twice that sum.
pub fn verify(
    graph: &Graph,
    members: impl IntoIterator<Item = Vertex>,
    weight: impl Fn(Vertex) -> u64,
    prices: impl IntoIterator<Item = (Vertex, Vertex, u64)>,
) -> Result<(), Violation> {
    let mut paid: Vec<u128> = vec![0; graph.slot_bound()];
    for (u, v, price) in prices {
        if graph.contains_edge(u, v) != Ok(true) {
            return Err(Violation::new("a pair with a price is not an edge", [u, v]));
        }
        paid[u.index()] += u128::from(price);
        paid[v.index()] += u128::from(price);
    }
    if let Some(v) = graph.vertices().find(|&v| paid[v.index()] > weight(v).into()) {
        return Err(Violation::new("a vertex pays more than it weighs", [v]));
    }
    let mut is_member: Vec<bool> = vec![false; graph.slot_bound()];
    for v in members {
        if !graph.contains_vertex(v) || paid[v.index()] != weight(v).into() {
            return Err(Violation::new(
                "a member is not in the graph, or pays less than it weighs",
                [v],
            ));
        }
        is_member[v.index()] = true;
    }
    covers_all(graph, &is_member)
}

/// Checks that `members` is a vertex cover that can spare none of those that `may_leave`. O(n + m).
pub fn verify_minimal(
    graph: &Graph,
    members: impl IntoIterator<Item = Vertex>,
    may_leave: impl Fn(Vertex) -> bool,
) -> Result<(), Violation> {
    let mut is_member: Vec<bool> = vec![false; graph.slot_bound()];
    for v in members {
        graph.slot(v).map_err(|_| Violation::new("a member is not in the graph", [v]))?;
        is_member[v.index()] = true;
    }
    let is_spare = |v: &Vertex| {
        is_member[v.index()]
            && may_leave(*v)
            && graph.adjacent(v.slot()).iter().all(|w| is_member[w.index()])
    };
    match graph.vertices().find(is_spare) {
        Some(v) => Err(Violation::new("a member covers no edge alone", [v])),
        None => covers_all(graph, &is_member),
    }
}

fn covers_all(graph: &Graph, is_member: &[bool]) -> Result<(), Violation> {
    Violation::check_directed(graph, false)?;
    match graph.edges().find(|(u, v)| !is_member[u.index()] && !is_member[v.index()]) {
        Some((u, v)) => Err(Violation::new("an edge has no end in the cover", [u, v])),
        None => Ok(()),
    }
}
