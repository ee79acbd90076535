//! The verifiers. They use the graph's public interface and nothing of any engine.

use hashbrown::HashSet;

use crate::engine::Violation;
use crate::graph::{Graph, Total, Vertex, Weight};

struct Checked {
    /// With the smaller end first.
    pairs: HashSet<(Vertex, Vertex)>,
    /// For each vertex without room for another pair, the weight of its lightest that is not fixed.
    lightest: Vec<Option<Weight>>,
    weight: Total,
}

fn check(
    graph: &Graph,
    pairs: impl IntoIterator<Item = (Vertex, Vertex)>,
    capacity: impl Fn(Vertex) -> u32,
    is_fixed: impl Fn(Vertex, Vertex) -> bool,
) -> Result<Checked, Violation> {
    Violation::check_directed(graph, false)?;
    let (mut seen, mut weights) = (HashSet::new(), Vec::new());
    let mut tallies: Vec<(u32, Weight)> = vec![(0, Weight::MAX); graph.slot_bound()];
    for (u, v) in pairs {
        let weight: Option<Weight> = graph.edge_weight(u, v).ok().flatten();
        let Some(weight) =
            weight.filter(|&weight| weight > Weight::ZERO && seen.insert((u.min(v), u.max(v))))
        else {
            return Err(Violation::new(
                "a pair is no edge of positive weight, or is listed twice",
                [u, v],
            ));
        };
        weights.push(weight);
        for end in [u, v] {
            let (count, lightest) = &mut tallies[end.index()];
            (*count, *lightest) =
                (*count + 1, if is_fixed(u, v) { *lightest } else { weight.min(*lightest) });
            if *count > capacity(end) {
                return Err(Violation::new("a vertex is in more pairs than its capacity", [end]));
            }
        }
    }
    let mut lightest: Vec<Option<Weight>> = vec![None; graph.slot_bound()];
    for v in graph.vertices().filter(|&v| tallies[v.index()].0 == capacity(v)) {
        lightest[v.index()] = Some(tallies[v.index()].1);
    }
    Ok(Checked { pairs: seen, lightest, weight: weights.into_iter().sum() })
}

/// Checks that `pairs` keeps to the capacities and has at least half the best weight, and returns its weight.
/// O(n + m).
///
/// The best is among those that agree with it on each edge that `is_fixed`. The proof is that no other edge outweighs
/// the pairs that it would displace, one at each end, by more than the `inertia` of four vertices. The edges of a
/// vertex that `is_waiting` are excused, and then nothing is proved of them.
pub fn verify_half_weight(
    graph: &Graph,
    pairs: impl IntoIterator<Item = (Vertex, Vertex)>,
    capacity: impl Fn(Vertex) -> u32,
    is_fixed: impl Fn(Vertex, Vertex) -> bool,
    is_waiting: impl Fn(Vertex) -> bool,
    inertia: Weight,
) -> Result<Total, Violation> {
    let checked: Checked = check(graph, pairs, capacity, &is_fixed)?;
    let displaced = |v: Vertex| checked.lightest[v.index()].map_or(0, Weight::millionths);
    for (u, v, weight) in graph.weighted_edges() {
        let gains: bool = weight.millionths()
            > displaced(u) + displaced(v) + 4 * inertia.millionths()
            && !is_fixed(u, v);
        if gains && !checked.pairs.contains(&(u, v)) && !is_waiting(u) && !is_waiting(v) {
            return Err(Violation::new(
                "an edge outweighs the pairs that it would displace",
                [u, v],
            ));
        }
    }
    Ok(checked.weight)
}

/// Checks that `pairs` is the heaviest matching that keeps to the capacities, and returns its weight. O(n + m).
///
/// It is compared with those that agree with it on each edge that `is_fixed`.
///
/// The proof is a [price](crate::Dynamic::price) on each vertex. No matching weighs more than all prices times their
/// capacities, plus what each edge weighs beyond its ends' prices. These pairs weigh exactly that.
pub fn verify_heaviest(
    graph: &Graph,
    pairs: impl IntoIterator<Item = (Vertex, Vertex)>,
    capacity: impl Fn(Vertex) -> u32,
    is_fixed: impl Fn(Vertex, Vertex) -> bool,
    price: impl Fn(Vertex) -> Weight,
) -> Result<Total, Violation> {
    let checked: Checked = check(graph, pairs, capacity, &is_fixed)?;
    let is_mispriced = |&v: &Vertex| {
        price(v) < Weight::ZERO || price(v) > Weight::ZERO && checked.lightest[v.index()].is_none()
    };
    if let Some(v) = graph.vertices().find(is_mispriced) {
        return Err(Violation::new("a price is negative, or is that of a vertex with room", [v]));
    }
    for (u, v, weight) in graph.weighted_edges() {
        let surplus: i64 = weight.millionths() - price(u).millionths() - price(v).millionths();
        if surplus != 0 && !is_fixed(u, v) && (surplus > 0) != checked.pairs.contains(&(u, v)) {
            return Err(Violation::new(
                "an edge is matched below its ends' prices, or unmatched above them",
                [u, v],
            ));
        }
    }
    Ok(checked.weight)
}
