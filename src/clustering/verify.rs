//! The verifiers. They use the graph's public interface and nothing of any engine.

use hashbrown::HashMap;

use crate::engine::Violation;
use crate::graph::{Graph, Vertex, Weight};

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

/// Checks that no cluster has more missing edges than its edges weigh, so that the clustering is no worse than leaving
/// every vertex alone. One with a member that `is_pinned` is excused. O(n + m).
pub fn verify_worthwhile(
    graph: &Graph,
    cluster_of: impl Fn(Vertex) -> u32,
    is_pinned: impl Fn(Vertex) -> bool,
) -> Result<(), Violation> {
    // For each cluster, its members, and in millionths its edges less its missing ones.
    let one: i128 = Weight::ONE.millionths().into();
    let mut tallies: HashMap<u32, (i128, i128)> = HashMap::new();
    for v in graph.vertices() {
        let (members, balance) = tallies.entry(cluster_of(v)).or_default();
        (*balance, *members) = (*balance - one * *members, *members + 1);
    }
    for (u, _, weight) in graph.weighted_edges().filter(|&(u, v, _)| cluster_of(u) == cluster_of(v))
    {
        tallies.entry(cluster_of(u)).or_default().1 += one + i128::from(weight.millionths());
    }
    graph
        .vertices()
        .filter(|&v| is_pinned(v))
        .for_each(|v| _ = tallies.insert(cluster_of(v), (0, 0)));
    match graph.vertices().find(|&v| tallies[&cluster_of(v)].1 < 0) {
        Some(v) => Err(Violation::new("a cluster is worse than its members alone", [v])),
        None => Ok(()),
    }
}
