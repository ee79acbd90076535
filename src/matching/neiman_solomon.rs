//! Neiman and Solomon's matching, in the centralized form of Antaki, Liu and Solomon §5.
//!
//! **Idea.** Every vertex knows its free neighbours, so a vertex that loses its mate finds an
//! augmenting path of length 3 by one scan of its own neighbours. A vertex must inform all its
//! neighbours when it turns free or matched, so one of high degree is never let free. It takes the
//! mate of a *surrogate* of low degree, which then looks for a new mate in its place.
//!
//! **Invariants.** There is no augmenting path of length 1 or 3. Every free vertex has degree at
//! most 2√m₀, where m₀ is the edge count at the start of the phase.
//!
//! **Bound.** If a vertex has no free neighbour, the mates of its neighbours are distinct, and
//! since degrees sum to 2m < 4m₀, one of the first 2√m₀ has degree at most 2√m₀. So every scan and
//! announcement costs O(√m), and an edge update makes O(1) of them. The bound is amortized, not
//! worst-case, for two reasons: when m has halved, one update matches all free vertices that are
//! now above the threshold, and the hubs' lists of free neighbours are cleaned lazily.
//!
//! **Departures.**
//! - Since m is known, only a vertex above the threshold seeks a surrogate, and it needs no
//!   doubling search. The protocol tries one for every vertex, which moves edges for nothing.
//! - An unmatched vertex stays *unannounced* until it has tried everything, as if it were not in
//!   the graph yet. So it never finds itself at the far end of its own augmenting path, which the
//!   printed algorithm can, and a vertex that is matched again at once informs nobody.
//! - An inserted or removed edge also updates the free neighbours of its ends.

use super::free_neighbors::FreeNeighbors;
use super::query::{self, MatchingEngine, MatchingProblem};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Meter, Phase, Removed, UpcomingEdge, answers};
use crate::graph::{Graph, Slot};

/// The default engine: a matching of at least two thirds of the maximum size (`matching-ns`).
///
/// # Complexity
/// O(√m) amortized per edge that an update inserts or removes. O(n + m) memory.
///
/// # Example
/// ```
/// use symbreak::{Keyed, Matching};
///
/// let mut graph = Keyed::new(Matching::default());
/// for (u, v) in [('b', 'c'), ('a', 'b'), ('c', 'd')] {
///     graph.insert_edge(u, v)?;
/// }
/// assert_eq!(graph.matching_size(), 2); // a merely maximal matching could stay at b-c
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct NeimanSolomon {
    free: FreeNeighbors,
    phase: Phase,
    /// The largest degree at which a vertex may be free.
    threshold: usize,
}

impl NeimanSolomon {
    fn begin_phase(&mut self, graph: &Graph) {
        self.set_phase(Phase::starting_at(graph.edge_count()));
    }

    fn set_phase(&mut self, phase: Phase) {
        (self.phase, self.threshold) = (phase, 2 * phase.power(1, 2));
    }

    /// Finds a mate for the unannounced vertex `z`, or announces it as free.
    #[inline(never)]
    fn settle<W: Meter>(&mut self, cx: &mut Context<'_, W>, mut z: Slot) {
        if self.match_free_neighbor(cx, z) {
            return;
        }
        if cx.degree(z) > self.threshold {
            branch!("ns: surrogate");
            z = self.take_surrogates_mate(cx, z);
            if self.match_free_neighbor(cx, z) {
                return;
            }
        }
        let free: &FreeNeighbors = &self.free;
        match cx.find_neighbor(z, |w| free.mate(w).is_some_and(|mate| free.count(mate) > 0)) {
            Some(w) => self.augment(cx, z, w),
            None => self.free.announce(cx, z),
        }
    }

    #[inline]
    fn match_free_neighbor<W: Meter>(&mut self, cx: &mut Context<'_, W>, z: Slot) -> bool {
        let Some(x) = self.free.find(cx, z) else { return false };
        self.withdraw(cx, x);
        self.pair(cx, z, x);
        true
    }

    /// Augments along z – w = w' – x, where w' has some free neighbour x.
    #[inline]
    fn augment<W: Meter>(&mut self, cx: &mut Context<'_, W>, z: Slot, w: Slot) {
        let former_mate: Slot = self.free.mate(w).expect("the middle edge is matched");
        self.pair(cx, z, w);
        let matched: bool = self.match_free_neighbor(cx, former_mate);
        debug_assert!(matched);
    }

    /// Matches the hub `z`, which has no free neighbour, and returns the unannounced surrogate.
    #[cold]
    fn take_surrogates_mate<W: Meter>(&mut self, cx: &mut Context<'_, W>, z: Slot) -> Slot {
        let graph: &Graph = cx.graph();
        let surrogate_of =
            |w: Slot| self.free.mate(w).filter(|&s| graph.degree_at(s) <= self.threshold);
        let (w, surrogate) = (cx.find_neighbor(z, |w| surrogate_of(w).is_some()))
            .and_then(|w| Some((w, surrogate_of(w)?)))
            .expect("the degrees are too small for every mate to be a hub");
        self.free.set_mate(cx, surrogate, None);
        self.pair(cx, z, w);
        surrogate
    }

    #[inline(always)]
    fn pair<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.free.set_mate(cx, u, Some(v));
        self.free.set_mate(cx, v, Some(u));
    }

    #[inline(always)]
    fn withdraw<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.free.withdraw(cx, v, cx.graph().adjacent(v));
    }

    #[inline(never)]
    fn split<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.free.set_mate(cx, u, None);
        self.free.set_mate(cx, v, None);
        self.settle(cx, u);
        self.settle(cx, v);
    }

    /// The new edge joins the free vertex `z` to `w`.
    #[inline(always)]
    fn free_end_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, z: Slot, w: Slot) {
        self.free.add(cx, w, z);
        let Some(mate) = self.free.mate(w) else { return self.match_new_edge(cx, z, w) };
        let others: u32 = self.free.count(mate);
        if others > 1 || (others == 1 && !cx.has_edge(z, mate)) {
            self.withdraw(cx, z);
            self.augment(cx, z, w);
        }
    }

    #[inline(never)]
    fn match_new_edge<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.free.add(cx, u, v);
        self.withdraw(cx, u);
        self.withdraw(cx, v);
        self.pair(cx, u, v);
    }

    /// Brings the vertices whose degree changed, or all if a new phase lowers it, in line with the
    /// threshold.
    #[inline(never)]
    fn enforce_threshold<W: Meter>(&mut self, cx: &mut Context<'_, W>, touched: &[Slot]) {
        let mut vertices: &[Slot] = touched;
        if self.phase.is_over(cx.graph().edge_count()) {
            let old_threshold: usize = self.threshold;
            self.begin_phase(cx.graph());
            if self.threshold < old_threshold {
                touched.iter().for_each(|&v| self.classify(cx, v));
                vertices = cx.graph().non_isolated();
            }
        }
        cx.count(vertices.len());
        vertices.iter().for_each(|&v| self.classify(cx, v));
        for &v in vertices {
            if self.free.is_free(v) && cx.degree(v) > self.threshold {
                branch!("ns: free hub");
                self.withdraw(cx, v);
                self.settle(cx, v);
            }
        }
    }

    /// A hub keeps its stack down to half the threshold, so a swinging degree builds it only once.
    #[inline]
    fn classify<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        match self.free.is_hub(v) {
            false if cx.degree(v) > self.threshold => self.free.make_hub(cx, v),
            true if 2 * cx.degree(v) <= self.threshold => self.free.drop_hub(v),
            true => self.free.trim_hub(cx, v),
            false => {}
        }
    }
}

/// What a batch fetches ahead on a large graph. Each stage reads only what the one before has fetched.
impl NeimanSolomon {
    /// Longer scans keep enough misses in flight by themselves.
    const MOST_FETCHED: usize = 32;

    #[inline(always)]
    fn fetched_neighbors(graph: &Graph, v: Slot) -> impl Iterator<Item = Slot> {
        graph.adjacent(v).iter().copied().take(Self::MOST_FETCHED)
    }

    #[inline(never)]
    fn prefetch_settling(&self, graph: &Graph, stage: u8, z: Slot) {
        let (free, neighbors) = (&self.free, Self::fetched_neighbors(graph, z));
        if stage == 0 {
            return neighbors.for_each(|w| free.prefetch(w));
        }
        if free.count(z) > 0 {
            return self.prefetch_matching(graph, stage, z);
        }
        let mut mates = neighbors.filter_map(|w| free.mate(w));
        match stage {
            1 => mates.for_each(|mate| free.prefetch(mate)),
            _ => {
                _ = mates
                    .find(|&w| free.count(w) > 0)
                    .map(|w| self.prefetch_scan(graph, stage - 2, w))
            }
        }
    }

    /// For `match_free_neighbor`, once the neighbours' states are there.
    #[inline(always)]
    fn prefetch_matching(&self, graph: &Graph, stage: u8, z: Slot) {
        let found: Option<Slot> = Self::fetched_neighbors(graph, z).find(|&w| self.free.is_free(w));
        found.inspect(|&x| self.prefetch_scan(graph, stage - 1, x));
    }

    /// The record of `v`, then its neighbours' states, then the record of a free one.
    #[inline(always)]
    fn prefetch_scan(&self, graph: &Graph, stage: u8, v: Slot) {
        match stage {
            0 => graph.prefetch_record(v),
            1 => Self::fetched_neighbors(graph, v).for_each(|w| self.free.prefetch(w)),
            _ => {}
        }
    }

    #[inline(always)]
    fn prefetch_insertion(&self, graph: &Graph, stage: u8, u: Slot, v: Slot) {
        if stage < 3 && self.free.is_known_free(u) | self.free.is_known_free(v) {
            let (z, w) =
                std::hint::select_unpredictable(self.free.is_known_free(u), (u, v), (v, u));
            match (self.free.mate(w), stage) {
                (Some(mate), 0) => self.free.prefetch(mate),
                (Some(mate), _) if self.free.count(mate) > 0 => {
                    self.prefetch_scan(graph, stage - 1, mate);
                    self.prefetch_scan(graph, stage, z);
                }
                (None, 0) => [z, w].into_iter().for_each(|end| self.prefetch_scan(graph, 1, end)),
                _ => {}
            }
        }
    }
}

impl Engine for NeimanSolomon {
    type Problem = MatchingProblem;

    /// A greedy matching, then one pass over the free vertices. Each edge that the pass matches has
    /// an end with no free neighbour, so no later path runs through it and the pass is linear.
    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        self.begin_phase(graph);
        self.free = FreeNeighbors::new(graph.slot_bound());
        for v in graph.vertices().map(|v| v.slot()) {
            cx.count(1);
            self.classify(cx, v);
            if !self.match_free_neighbor(cx, v) {
                self.free.announce(cx, v);
            }
        }
        for &v in graph.non_isolated() {
            if self.free.is_free(v) {
                self.withdraw(cx, v);
                self.settle(cx, v);
            }
        }
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.free.insert_vertex(cx, v);
        self.enforce_threshold(cx, cx.graph().adjacent(v));
        self.classify(cx, v);
        self.settle(cx, v);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        if self.free.is_hub(v) {
            self.free.drop_hub(v);
        }
        if let Some(mate) = self.free.mate(v) {
            self.free.set_mate(cx, v, None);
            self.free.set_mate(cx, mate, None);
            self.settle(cx, mate);
        } else {
            self.free.withdraw(cx, v, removed.neighbors());
        }
        self.enforce_threshold(cx, removed.neighbors());
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let crosses_threshold: bool =
            [u, v].iter().any(|&end| cx.degree(end) == self.threshold + 1);
        let (u_is_free, v_is_free) = (self.free.is_free(u), self.free.is_free(v));
        if u_is_free | v_is_free {
            let (z, w) = std::hint::select_unpredictable(u_is_free, (u, v), (v, u));
            self.free_end_inserted(cx, z, w);
        }
        if crosses_threshold || self.phase.is_over(cx.graph().edge_count()) {
            self.enforce_threshold(cx, &[u, v]);
        }
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let (were_mates, has_hub) = self.free.remove_edge(u, v);
        if were_mates {
            self.split(cx, u, v);
        }
        // A hub's stack is trimmed each time that its degree has halved.
        let is_due = |degree: usize| 2 * degree <= self.threshold || degree.is_power_of_two();
        if has_hub && [u, v].iter().any(|&end| self.free.is_hub(end) && is_due(cx.degree(end)))
            || self.phase.is_over(cx.graph().edge_count())
        {
            self.enforce_threshold(cx, &[u, v]);
        }
    }

    /// Follows `settle` for an edge that is matched now, one step further at each stage.
    #[inline(always)]
    fn prefetch_edge(&self, graph: &Graph, coming: UpcomingEdge) {
        let (u, v) = coming.ends;
        if coming.is_insertion {
            self.prefetch_insertion(graph, coming.stage, u, v);
        } else if self.free.mate(u) == Some(v) {
            [u, v].into_iter().for_each(|z| self.prefetch_settling(graph, coming.stage, z));
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.free.prefetch(v);
    }

    answers!(|engine| engine.free.matched_edges(), |engine, graph| super::verify_two_thirds(
        graph,
        query::checked_pairs(engine, graph)?
    ));
}

impl MatchingEngine for NeimanSolomon {
    #[inline]
    fn mate(&self, v: Slot) -> Option<Slot> {
        self.free.mate(v)
    }
}

impl Stored for NeimanSolomon {
    const NAME: &str = "matching-ns";

    fn state(&self, _graph: &Graph) -> saved::State {
        let mut state = saved::State::default();
        self.phase.save_to(&mut state);
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let pairs = state.edges(graph)?;
        // The steps below rely on the engine's invariants, so the matching is verified first.
        crate::matching::verify_two_thirds(graph, pairs.iter().copied()).ok()?;
        let mut engine = Self { free: FreeNeighbors::new(graph.slot_bound()), ..Self::default() };
        engine.set_phase(Phase::load_from(state, graph)?);
        for (u, v) in pairs {
            engine.pair(cx, u.slot(), v.slot());
        }
        for v in graph.vertices().map(|v| v.slot()) {
            if engine.mate(v).is_none() {
                engine.free.announce(cx, v);
            }
        }
        engine.enforce_threshold(cx, graph.non_isolated());
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for NeimanSolomon {
    fn audit(&self, graph: &Graph) {
        self.free.audit(graph);
        assert!(self.threshold.pow(2) <= 16 * graph.edge_count() + 8);
        for &v in graph.non_isolated().iter().filter(|&&v| graph.degree_at(v) > self.threshold) {
            assert!(self.free.is_hub(v) && !self.free.is_free(v));
        }
    }
}
