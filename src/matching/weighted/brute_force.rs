//! For the tests: the best matching of a graph on a few keys, found by trying every set of edges.

use super::{Objective, WeightedMatchingEngine};
use crate::random::Rng;
use crate::testing::Owner;
use crate::{Item, Rule, Update, Weight};

/// The keys are the numbers below this.
pub(super) const KEYS: usize = 8;

/// How good a matching is; higher is better. First comes the number of pairs if the objective counts
/// them, and then the weight, which is negated if it is a cost.
pub(super) type Score = (usize, i128);

fn score_of(objective: Objective, pairs: usize, weight: i128) -> Score {
    match objective {
        Objective::MaxWeight => (0, weight),
        Objective::MaxPairs => (pairs, weight),
        Objective::MinCost => (pairs, -weight),
    }
}

/// The score of the owner's matching.
pub(super) fn score<E: WeightedMatchingEngine>(owner: &Owner<E>, objective: Objective) -> Score {
    score_of(objective, owner.matching_size(), owner.matching_weight().millionths())
}

/// The best score of any matching that keeps to the owner's capacities, pins and bans.
pub(super) fn best_score<E: WeightedMatchingEngine>(
    owner: &Owner<E>,
    objective: Objective,
) -> Score {
    let mut edges = Vec::new();
    for (u, v, weight) in owner.weighted_edges() {
        let gain: Score = score_of(objective, 1, weight.millionths().into());
        edges.push(([*u as usize, *v as usize], gain, owner.rule_on(Item::Pair(u, v))));
    }
    let mut spare: [u32; KEYS] =
        std::array::from_fn(|key| owner.capacity(&(key as u32)).unwrap_or(0));
    best_subset(&edges, &mut spare).expect("the pins fit the capacities")
}

fn best_subset(
    edges: &[([usize; 2], Score, Option<Rule>)],
    spare: &mut [u32; KEYS],
) -> Option<Score> {
    let Some((&([u, v], gain, rule), rest)) = edges.split_first() else { return Some((0, 0)) };
    let without: Option<Score> =
        if rule == Some(Rule::Pin) { None } else { best_subset(rest, spare) };
    if rule == Some(Rule::Ban) || spare[u] == 0 || spare[v] == 0 {
        return without;
    }
    spare[u] -= 1;
    spare[v] -= 1;
    let with: Option<Score> =
        best_subset(rest, spare).map(|best| (best.0 + gain.0, best.1 + gain.1));
    spare[u] += 1;
    spare[v] += 1;
    with.max(without)
}

/// An update of any kind, which may be refused. The seed chooses the weights: all equal, small with both
/// signs, all different, or at the ends of their range.
pub(super) fn random_update(rng: &mut Rng, seed: u64) -> Update<u32> {
    let kinds: [&[i64]; 4] = [
        &[1],
        &[-2, -1, 0, 1, 2, 3],
        &[17, 30, 44, 58, 71, 99],
        &[-1_000_000_000_000, 1, 999_999_999_999, 1_000_000_000_000],
    ];
    let weights: &[i64] = kinds[seed as usize % 4];
    let u = rng.below(KEYS) as u32;
    let v = (u + 1 + rng.below(KEYS - 1) as u32) % KEYS as u32;
    match rng.below(24) {
        0..13 => {
            Update::InsertWeighted(u, v, Weight::new(weights[rng.below(weights.len())]).unwrap())
        }
        13..17 => Update::RemoveEdge(u, v),
        17 => Update::RemoveVertex(u),
        18 => Update::Pin(Item::Pair(u, v)),
        19 | 20 => Update::Ban(Item::Pair(u, v)),
        _ => Update::Lift(Item::Pair(u, v)),
    }
}
