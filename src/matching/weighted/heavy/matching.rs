//! A matching with an undo log. Weights are in millionths.

use crate::engine::PerVertex;
use crate::graph::{Graph, Slot, Weight};
use crate::matching::weighted::pairs::Pairs;

/// The displaced weight of a vertex that may be in no further pair, and has none to give up. No edge exceeds it.
const NO_CAPACITY: i64 = Weight::MAX.0;

/// An entry of the undo log: one pair has been matched or unmatched.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) ends: [Slot; 2],
    /// The weight of the pair, negated if it was unmatched.
    pub(super) gain: i64,
}

/// The pairs, with what a local search asks about them in O(1).
#[derive(Clone, Debug, Default)]
pub(super) struct LoggedMatching {
    pub(super) pairs: Pairs,
    /// The weight that each vertex must give up for one more pair. That is the weight of its lightest pair, or 0 if
    /// it has spare capacity.
    pub(super) displaced_weight: PerVertex<i64>,
    /// The undo log, which has each move since the last report to the change feed.
    pub(super) moves: Vec<Move>,
    /// The inertia of one vertex.
    pub(super) inertia: i64,
}

impl LoggedMatching {
    /// These pairs of `graph`, with an empty log.
    pub(super) fn new(pairs: Pairs, graph: &Graph, inertia: i64) -> Self {
        let displaced_weight: PerVertex<i64> = PerVertex::filled(graph.slot_bound(), 0);
        let mut matching = Self { pairs, displaced_weight, moves: Vec::new(), inertia };
        for v in graph.vertices() {
            matching.update_displaced_weight(v.slot());
        }
        matching
    }

    /// Computes the displaced weight of `v` again, after its pairs or its capacity have changed.
    #[inline(always)]
    pub(super) fn update_displaced_weight(&mut self, v: Slot) {
        self.displaced_weight[v] = if self.pairs.spare_capacity(v) > 0 {
            0
        } else {
            self.pairs.of(v).last().map_or(NO_CAPACITY, |&(_, weight)| weight.0)
        };
    }

    /// Whether `v` can take one more pair without giving one up.
    #[inline(always)]
    pub(super) fn has_spare_capacity(&self, v: Slot) -> bool {
        self.displaced_weight[v] == 0
    }

    /// The inertia of `v`, and of the mate that `v` would give up for a new pair.
    #[inline(always)]
    pub(super) fn inertia_at(&self, v: Slot) -> i64 {
        if self.has_spare_capacity(v) { self.inertia } else { 2 * self.inertia }
    }

    /// The mate in the lightest pair of `v` that is not pinned.
    #[inline(always)]
    pub(super) fn lightest_mate(&self, v: Slot) -> Option<Slot> {
        self.pairs.of(v).last().map(|&(mate, _)| mate)
    }

    /// The mate that `v` must give up for a new pair.
    #[inline(always)]
    pub(super) fn displaced_mate(&self, v: Slot) -> Option<Slot> {
        if self.has_spare_capacity(v) { None } else { self.lightest_mate(v) }
    }

    /// Whether the search may match the edge between `u` and `v`: it is not matched, pinned or banned.
    #[inline(always)]
    pub(super) fn is_available(&self, u: Slot, v: Slot) -> bool {
        !self.pairs.contains(u, v) && self.pairs.rule_on(u, v).is_none()
    }

    /// Makes `u` and `v` a pair, whatever their capacities.
    #[inline]
    pub(super) fn match_edge(&mut self, u: Slot, v: Slot, weight: i64) {
        self.pairs.add(u, v, weight);
        self.log(u, v, weight);
    }

    /// Removes the pair of `u` and `v`.
    #[inline]
    pub(super) fn unmatch(&mut self, u: Slot, v: Slot) {
        let weight: i64 = self.pairs.remove(u, v);
        self.log(u, v, -weight);
    }

    #[inline(always)]
    fn log(&mut self, u: Slot, v: Slot, gain: i64) {
        self.update_displaced_weight(u);
        self.update_displaced_weight(v);
        self.moves.push(Move { ends: [u, v], gain });
    }

    /// Matches an edge, whatever that displaces. Returns the mates that `u` and `v` have given up.
    #[inline]
    pub(super) fn force(&mut self, u: Slot, v: Slot, weight: i64) -> [Option<Slot>; 2] {
        let displaced: [Option<Slot>; 2] = [self.displaced_mate(u), self.displaced_mate(v)];
        for (end, mate) in [u, v].into_iter().zip(displaced) {
            if let Some(mate) = mate {
                self.unmatch(end, mate);
            }
        }
        self.match_edge(u, v, weight);
        displaced
    }

    /// Takes back all moves in the log.
    pub(super) fn undo(&mut self) {
        while let Some(Move { ends: [u, v], gain }) = self.moves.pop() {
            if gain > 0 {
                self.pairs.remove(u, v);
            } else {
                self.pairs.add(u, v, -gain);
            }
            self.update_displaced_weight(u);
            self.update_displaced_weight(v);
        }
    }
}
