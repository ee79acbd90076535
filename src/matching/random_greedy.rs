//! The greedy matching for a random order of the edges: Censor-Hillel, Haramaty and Karnin §1.2.
//!
//! **Idea.** It is the random-greedy independent set of the line graph, which we never build. An
//! edge's priority is a hash of its ends, and each vertex remembers that of its matched edge.
//!
//! **Invariant.** No edge is *eligible*, that is, earlier than the matched edges of both its ends.
//!
//! **Bound.** An edge becomes eligible only when it is new or an end turns free. Such an end offers
//! its earliest eligible edge, and the offers are taken up earliest first, so no edge is matched and
//! unmatched in one update. In expectation O(1) edges move, and each makes O(1) vertices scan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::mates::Mates;
use super::query::{self, MatchingEngine, MatchingProblem};
use crate::engine::saved;
use crate::engine::{Context, Engine, Meter, PerVertex, Removed, answers};
use crate::graph::{Graph, Slot, Vertex};
use crate::random::{mix, priority, sort_by_priority};

/// An edge's place in the order: its priority, and its ends for the rare tie.
type Rank = (u64, (Slot, Slot));

/// A maximal matching that depends on the graph and not on its past (`matching-random`).
///
/// # Complexity
/// O(1) adjustments per edge update in expectation, if the updates do not depend on the matching.
/// Each costs a scan of neighbours, O(Δ), and another for each offer that an earlier edge outbids.
///
/// # Example
/// ```
/// use symbreak::Keyed;
/// use symbreak::matching::RandomGreedy;
///
/// let forwards = Keyed::from_edges([(1, 2), (2, 3)], RandomGreedy::new(7))?;
/// let backwards = Keyed::from_edges([(3, 2), (2, 1)], RandomGreedy::new(7))?;
/// assert_eq!(forwards.mate(&2), backwards.mate(&2));
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct RandomGreedy {
    seed: u64,
    mates: Mates,
    states: PerVertex<State>,
    /// Eligible edges, each with the end that offers it.
    offers: BinaryHeap<Reverse<(Rank, Slot)>>,
}

#[derive(Clone, Copy, Debug)]
struct State {
    /// What this vertex puts into the priorities of its edges.
    salt: u64,
    /// The priority of the matched edge, or the largest there is.
    matched_at: u64,
}

impl RandomGreedy {
    /// An engine for the order that this seed selects.
    pub fn new(seed: u64) -> Self {
        Self { seed, ..Self::default() }
    }

    fn init(&mut self, graph: &Graph, v: Slot) {
        self.mates.insert_vertex(v);
        self.states.init(
            v,
            State { salt: priority(self.seed, graph.fingerprint(v)), matched_at: u64::MAX },
        );
    }

    #[inline(always)]
    fn rank(&self, u: Slot, v: Slot) -> Rank {
        (mix(self.states[u].salt ^ self.states[v].salt), (u.min(v), u.max(v)))
    }

    #[inline(always)]
    fn is_eligible(&self, rank @ (priority, (u, v)): Rank) -> bool {
        let exactly = |end: Slot| self.mates.of(end).is_none_or(|mate| rank < self.rank(end, mate));
        priority <= self.states[u].matched_at.min(self.states[v].matched_at)
            && exactly(u)
            && exactly(v)
    }

    fn offer_earliest<W: Meter>(&mut self, cx: &mut Context<'_, W>, z: Slot) {
        let edges = cx.neighbors(z).iter().map(|&w| self.rank(z, w));
        let earliest: Option<Rank> = edges.filter(|&rank| self.is_eligible(rank)).min();
        self.offers.extend(earliest.map(|rank| Reverse((rank, z))));
    }

    /// Frees `v` and its mate, and returns the mate.
    fn split<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> Option<Slot> {
        let mate: Slot = self.mates.split(cx, v)?;
        self.states[v].matched_at = u64::MAX;
        self.states[mate].matched_at = u64::MAX;
        Some(mate)
    }

    /// Matches an eligible edge. The former mates of its ends make their offers.
    fn take<W: Meter>(&mut self, cx: &mut Context<'_, W>, (priority, (u, v)): Rank) {
        let displaced: [Option<Slot>; 2] = [self.split(cx, u), self.split(cx, v)];
        self.mates.pair(cx, u, v);
        self.states[u].matched_at = priority;
        self.states[v].matched_at = priority;
        displaced.into_iter().flatten().for_each(|z| self.offer_earliest(cx, z));
    }

    #[inline(never)]
    fn repair<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        while let Some(Reverse((rank, z))) = self.offers.pop() {
            if self.is_eligible(rank) {
                self.take(cx, rank);
            } else if self.mates.is_free(z) {
                branch!("random matching: outbid");
                self.offer_earliest(cx, z);
            }
        }
    }
}

impl Engine for RandomGreedy {
    type Problem = MatchingProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self::new(self.seed);
        cx.graph().vertices().for_each(|v| self.init(cx.graph(), v.slot()));
        let mut edges: Vec<Rank> =
            cx.graph().edges().map(|(u, v)| self.rank(u.slot(), v.slot())).collect();
        sort_by_priority(&mut edges);
        cx.count(edges.len());
        for edge in edges {
            if self.is_eligible(edge) {
                self.take(cx, edge);
            }
        }
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.init(cx.graph(), v);
        self.offer_earliest(cx, v);
        self.repair(cx);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        if let Some(mate) = self.split(cx, removed.slot()) {
            self.offer_earliest(cx, mate);
            self.repair(cx);
        }
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        if self.is_eligible(self.rank(u, v)) {
            self.take(cx, self.rank(u, v));
            self.repair(cx);
        }
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        if self.mates.of(u) == Some(v) {
            self.split(cx, u);
            self.offer_earliest(cx, u);
            self.offer_earliest(cx, v);
            self.repair(cx);
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.mates.prefetch(v);
        self.states.prefetch(v);
    }

    answers!(|engine| engine.mates.matched_edges(), |engine, graph| {
        let rank = |u: Vertex, v: Vertex| engine.rank(u.slot(), v.slot());
        super::verify_greedy(graph, query::checked_pairs(engine, graph)?, rank)
    });
}

impl MatchingEngine for RandomGreedy {
    #[inline]
    fn mate(&self, v: Slot) -> Option<Slot> {
        self.mates.of(v)
    }
}

saved::stored_by_seed!(RandomGreedy, "matching-random", seed);

#[cfg(test)]
impl crate::testing::Audit for RandomGreedy {
    fn audit(&self, graph: &Graph) {
        for v in graph.vertices().map(|v| v.slot()) {
            assert_eq!(
                self.states[v].matched_at,
                self.mate(v).map_or(u64::MAX, |w| self.rank(v, w).0)
            );
        }
    }
}
