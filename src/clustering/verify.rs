//! The verifiers. They use the graph's public interface and nothing of any engine.

use hashbrown::{HashMap, HashSet};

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
    verify_gains(graph, &cluster_of, &is_pinned, Weight::ONE)
}

/// As [`verify_worthwhile`], where each missing edge has this cost.
pub(super) fn verify_gains(
    graph: &Graph,
    cluster_of: &dyn Fn(Vertex) -> u32,
    is_pinned: &dyn Fn(Vertex) -> bool,
    missing_cost: Weight,
) -> Result<(), Violation> {
    Violation::check_directed(graph, false)?;
    let missing_cost: i128 = missing_cost.millionths().into();
    // For each cluster: its members, and in millionths the weight of its edges less the cost of its missing ones.
    let mut tallies: HashMap<u32, (i128, i128)> = HashMap::new();
    for v in graph.vertices() {
        let (members, gain) = tallies.entry(cluster_of(v)).or_default();
        *gain -= missing_cost * *members;
        *members += 1;
    }
    for (u, v, weight) in graph.weighted_edges() {
        if cluster_of(u) == cluster_of(v) {
            tallies.entry(cluster_of(u)).or_default().1 +=
                missing_cost + i128::from(weight.millionths());
        }
    }
    for v in graph.vertices().filter(|&v| is_pinned(v)) {
        tallies.insert(cluster_of(v), (0, 0));
    }
    match graph.vertices().find(|&v| tallies[&cluster_of(v)].1 < 0) {
        Some(v) => Err(Violation::new("a cluster is worse than its members alone", [v])),
        None => Ok(()),
    }
}

/// Checks that edges of positive weight connect each cluster, unless one of its members `is_excused`. O(n + m).
pub(super) fn verify_connected(
    graph: &Graph,
    cluster_of: &dyn Fn(Vertex) -> u32,
    is_excused: &dyn Fn(Vertex) -> bool,
) -> Result<(), Violation> {
    let excused: HashSet<u32> =
        graph.vertices().filter(|&v| is_excused(v)).map(cluster_of).collect();
    let mut searched: HashSet<u32> = HashSet::new();
    let mut is_reached: Vec<bool> = vec![false; graph.slot_bound()];
    for first in graph.vertices() {
        if is_reached[first.index()] || excused.contains(&cluster_of(first)) {
            continue;
        }
        if !searched.insert(cluster_of(first)) {
            return Err(Violation::new("a cluster is not connected", [first]));
        }
        is_reached[first.index()] = true;
        let mut stack: Vec<Vertex> = vec![first];
        while let Some(v) = stack.pop() {
            for (slot, weight) in graph.adjacent_with_weights(v.slot()) {
                let Some(neighbor) = graph.vertex(slot) else { continue };
                if weight > Weight::ZERO
                    && !is_reached[slot.index()]
                    && cluster_of(neighbor) == cluster_of(first)
                {
                    is_reached[slot.index()] = true;
                    stack.push(neighbor);
                }
            }
        }
    }
    Ok(())
}

/// Checks that `members_of` each pivot lists just the vertices that have it, itself first, and returns the number
/// of clusters and of disagreements. O(n + m).
pub(super) fn verify_members<I: Iterator<Item = Option<Vertex>>>(
    graph: &Graph,
    pivot_of: impl Fn(Vertex) -> Option<Vertex>,
    members_of: impl Fn(Vertex) -> I,
) -> Result<(usize, u64), Violation> {
    let mut is_listed: Vec<bool> = vec![false; graph.slot_bound()];
    let (mut clusters, mut pairs_within): (usize, u64) = (0, 0);
    for pivot in graph.vertices().filter(|&v| pivot_of(v) == Some(v)) {
        clusters += 1;
        for (earlier, member) in (0..).zip(members_of(pivot)) {
            let belongs = |v: Vertex| pivot_of(v) == Some(pivot) && (earlier == 0) == (v == pivot);
            if !member
                .is_some_and(|v| belongs(v) && !std::mem::replace(&mut is_listed[v.index()], true))
            {
                return Err(Violation::new(
                    "a cluster lists a vertex wrongly",
                    [pivot].into_iter().chain(member),
                ));
            }
            pairs_within += earlier;
        }
    }
    if let Some(v) = graph.vertices().find(|v| !is_listed[v.index()]) {
        return Err(Violation::new("a vertex is missing from its cluster's list", [v]));
    }
    let within = graph.edges().filter(|&(u, v)| pivot_of(u) == pivot_of(v)).count() as u64;
    Ok((clusters, pairs_within + graph.edge_count() as u64 - 2 * within))
}
