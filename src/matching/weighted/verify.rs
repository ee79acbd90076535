//! The verifiers of the matchings by weight. They use the graph's public interface and nothing of any
//! engine.

use hashbrown::HashSet;

use super::Objective;
use crate::engine::Violation;
use crate::graph::{Graph, Total, Vertex, Weight};

/// A set of pairs that has been checked to be a matching.
pub(super) struct CheckedMatching {
    /// The pairs, each with the smaller end first.
    pub(super) pairs: HashSet<(Vertex, Vertex)>,
    /// For each vertex that is at its capacity, the weight of its lightest pair that is not fixed, or
    /// [`Weight::MAX`] if it has no such pair. `None` for a vertex with spare capacity.
    lightest: Vec<Option<Weight>>,
    pub(super) weight: Total,
}

impl CheckedMatching {
    /// Whether `v` could be in one more pair.
    pub(super) fn has_spare_capacity(&self, v: Vertex) -> bool {
        self.lightest[v.index()].is_none()
    }
}

/// Checks that `pairs` are different edges that the objective allows, and keep to the capacities.
pub(super) fn check_matching(
    graph: &Graph,
    pairs: &mut dyn Iterator<Item = (Vertex, Vertex)>,
    capacity: &dyn Fn(Vertex) -> u32,
    is_fixed: &dyn Fn(Vertex, Vertex) -> bool,
    objective: Objective,
) -> Result<CheckedMatching, Violation> {
    Violation::check_directed(graph, false)?;
    let mut seen: HashSet<(Vertex, Vertex)> = HashSet::new();
    let mut weights: Vec<Weight> = Vec::new();
    let mut counts: Vec<u32> = vec![0; graph.slot_bound()];
    let mut lightest: Vec<Option<Weight>> = vec![Some(Weight::MAX); graph.slot_bound()];
    for (u, v) in pairs {
        let is_allowed =
            |weight: Weight| weight > Weight::ZERO || objective != Objective::MaxWeight;
        let weight: Weight = match graph.edge_weight(u, v) {
            Ok(Some(weight)) if is_allowed(weight) && seen.insert((u.min(v), u.max(v))) => weight,
            _ => {
                return Err(Violation::new(
                    "a pair is no edge of positive weight, or is listed twice",
                    [u, v],
                ));
            }
        };
        weights.push(weight);
        for end in [u, v] {
            counts[end.index()] += 1;
            if counts[end.index()] > capacity(end) {
                return Err(Violation::new("a vertex is in more pairs than its capacity", [end]));
            }
            if !is_fixed(u, v) {
                lightest[end.index()] = lightest[end.index()].min(Some(weight));
            }
        }
    }
    for v in graph.vertices() {
        if counts[v.index()] < capacity(v) {
            lightest[v.index()] = None;
        }
    }
    Ok(CheckedMatching { pairs: seen, lightest, weight: weights.into_iter().sum() })
}

/// Checks that `pairs` keeps to the capacities and has at least half the best weight, and returns its weight.
/// O(n + m).
///
/// The best weight is that of the matchings that agree with `pairs` on each edge that `is_fixed`. The proof is that no
/// other edge outweighs the pairs that it would displace, one at each end, by more than the `inertia` of four vertices.
/// The edges of a vertex that `is_waiting` are not checked, and the bound then does not follow.
pub fn verify_half_weight(
    graph: &Graph,
    pairs: impl IntoIterator<Item = (Vertex, Vertex)>,
    capacity: impl Fn(Vertex) -> u32,
    is_fixed: impl Fn(Vertex, Vertex) -> bool,
    is_waiting: impl Fn(Vertex) -> bool,
    inertia: Weight,
) -> Result<Total, Violation> {
    let matching: CheckedMatching =
        check_matching(graph, &mut pairs.into_iter(), &capacity, &is_fixed, Objective::MaxWeight)?;
    let displaced = |v: Vertex| matching.lightest[v.index()].map_or(0, Weight::millionths);
    for (u, v, weight) in graph.weighted_edges() {
        let gains: bool = weight.millionths()
            > displaced(u) + displaced(v) + 4 * inertia.millionths()
            && !is_fixed(u, v);
        if gains && !matching.pairs.contains(&(u, v)) && !is_waiting(u) && !is_waiting(v) {
            return Err(Violation::new(
                "an edge outweighs the pairs that it would displace",
                [u, v],
            ));
        }
    }
    Ok(matching.weight)
}

/// Checks that `pairs` is the heaviest matching that keeps to the capacities, and returns its weight. O(n + m).
///
/// It is compared with the matchings that agree with it on each edge that `is_fixed`.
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
    let claim = Claim { objective: Objective::MaxWeight, pair_bonus: 0, inertia: Weight::ZERO };
    let price = |v: Vertex| i128::from(price(v).millionths());
    verify_prices(graph, &mut pairs.into_iter(), &capacity, &is_fixed, claim, &price)
}

/// What a proof claims about a matching: that no other has a larger total value. The value of an edge is
/// its weight, negated if that is a cost, plus a bonus for each pair.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub(super) objective: Objective,
    /// The bonus, in millionths.
    pub(super) pair_bonus: i128,
    /// How much more than its value each edge of this matching may count.
    pub(super) inertia: Weight,
}

impl Claim {
    /// The value of an edge, in millionths.
    pub(super) fn value(self, weight: Weight) -> i128 {
        let weight = i128::from(weight.millionths());
        self.pair_bonus + if self.objective == Objective::MinCost { -weight } else { weight }
    }

    /// Checks that the largest total value is what the objective asks for. If the number of pairs comes
    /// first, the bonus must exceed what a path through all vertices could gain in weight and inertia.
    pub(super) fn check_bonus(self, graph: &Graph) -> Result<(), Violation> {
        let most_per_edge = i128::from(Weight::MAX.millionths() + self.inertia.millionths());
        let is_right: bool = match self.objective {
            Objective::MaxWeight => self.pair_bonus == 0,
            _ => self.pair_bonus > graph.vertex_count() as i128 * most_per_edge,
        };
        if is_right {
            Ok(())
        } else {
            Err(Violation::new("the bonus for a pair does not fit the objective", []))
        }
    }
}

/// Checks that the prices prove the claim about `pairs`, by complementary slackness. Returns the weight
/// of the pairs. Prices are in millionths.
pub(super) fn verify_prices(
    graph: &Graph,
    pairs: &mut dyn Iterator<Item = (Vertex, Vertex)>,
    capacity: &dyn Fn(Vertex) -> u32,
    is_fixed: &dyn Fn(Vertex, Vertex) -> bool,
    claim: Claim,
    price: &dyn Fn(Vertex) -> i128,
) -> Result<Total, Violation> {
    claim.check_bonus(graph)?;
    let matching: CheckedMatching =
        check_matching(graph, pairs, capacity, is_fixed, claim.objective)?;
    let mut prices: Vec<i128> = vec![0; graph.slot_bound()];
    for v in graph.vertices() {
        prices[v.index()] = price(v);
        if price(v) < 0 || price(v) > 0 && matching.has_spare_capacity(v) {
            return Err(Violation::new(
                "a price is negative, or is that of a vertex with room",
                [v],
            ));
        }
    }
    for (u, v, weight) in graph.weighted_edges() {
        let surplus: i128 = claim.value(weight) - prices[u.index()] - prices[v.index()];
        let must_be_matched: bool = surplus > 0;
        let must_be_unmatched: bool = surplus < -i128::from(claim.inertia.millionths());
        if !must_be_matched && !must_be_unmatched || is_fixed(u, v) {
            continue;
        }
        if matching.pairs.contains(&(u, v)) != must_be_matched {
            return Err(Violation::new(
                "an edge is matched below its ends' prices, or unmatched above them",
                [u, v],
            ));
        }
    }
    Ok(matching.weight)
}
