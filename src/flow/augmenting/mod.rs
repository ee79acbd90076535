//! A maximum flow with unit capacities, by augmenting paths: Gupta and Khan §4.
//!
//! `residual.rs` has the residual graph, and `search.rs` the search in it. The source and the sink are called
//! the *terminals*. A vertex is named by its [`Slot`], which is its index in the graph's arrays.
//!
//! **Idea.** Keep a minimum cut along with the flow. Only a new arc across the cut can raise the
//! flow. If the source reaches the tail of that arc and its head reaches the sink, the three pieces
//! form an augmenting path: one more unit flows, and the cut is minimum again. If either search
//! fails, the vertices that it visited change sides, so that the arc no longer crosses the cut.
//! Removing an arc with flow leaves an excess at its tail and a deficit at its head. That unit is
//! rerouted if possible, and is otherwise cancelled all the way to the source and the sink.
//!
//! **Invariant.** No residual arc leaves the source side of the cut, and the sink is not on that
//! side. So the flow is maximum. The source side may include *stale* vertices, which the source no
//! longer reaches in the residual graph.
//!
//! **Bound.** An arc update makes O(1) searches, so it takes O(m). While arcs are only inserted,
//! only an augmentation makes vertices stale. Once the searches since the last augmentation have
//! done O(m) work, all stale vertices are moved to the sink side together. So an insertion takes
//! O(F) amortized, where F is the final value of the flow.
//!
//! **Departures.**
//! - The paper keeps a tree of all vertices that the source reaches, and rebuilds the tree after each
//!   augmentation. We keep only the side of each vertex. A search for a path stops at a terminal, and
//!   a long search is met by one from the terminal, which adds a constant factor at worst (`terminal_search.rs`).
//! - The two searches for a new arc take turns, and the first that fails decides. So of two sets that
//!   could change sides, the smaller does. The other search has cost no more.
//! - An arc of a minimum cut that goes and comes back needs no search. `cut.rs` finds a cut through
//!   the arc in O(1), and the unit returns along the path on which it was cancelled.
//! - Many arcs at once, as for new terminals or after deferred repair (`deferred.rs`), are handled
//!   one by one only while that is cheap, and then by Dinic's algorithm (`phases.rs`).

mod cut;
mod deferred;
mod phases;
mod ranks;
mod residual;
mod search;
mod terminal_search;

use cut::Cut;
use deferred::{Pending, note_arc};
use ranks::{RankSchedule, rank_vertices};
use residual::Residual;
use search::{Search, Status};
use terminal_search::TerminalSearch;

use super::query::{self, FlowEngine, FlowProblem};
use super::{SINK, SOURCE};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Meter, Removed, answers};
use crate::graph::{Error, Graph, Slot};

/// The number of arcs that the search for the sink examines before the search for the source gets a
/// turn. Most searches fail sooner, and would only be slowed by a second one. A larger number
/// wastes more where the second search would fail at once.
const HEAD_START: usize = if cfg!(test) { 1 } else { 8 };

/// The work per arc of the graph that searches may do before the cut is recomputed to get rid of
/// stale vertices. Recomputing takes O(m), so a larger budget pays that price less often, but lets
/// more searches run into stale vertices. The tests use 0 so that small graphs get there too.
const SEARCH_BUDGET_PER_ARC: u64 = if cfg!(test) { 0 } else { 4 };

/// A maximum flow with unit capacities (`flow`).
///
/// This engine treats edges as [arcs](Graph::directed), so it cannot share a graph with an engine
/// for undirected graphs. Nothing flows until [`set_terminals`](crate::Keyed::set_terminals) names
/// the source and the sink. Removing the source or the sink is an error.
///
/// # Complexity
/// O(m) in the worst case per arc that an update inserts or removes, and O(F) amortized while arcs
/// are only inserted, where F is the final value. Setting the terminals takes O(n + m min(F, √m)),
/// and so does a [deferred repair](crate::Dynamic::with_deferred_repair) at worst.
///
/// # Example
/// ```
/// use symbreak::{Flow, Keyed};
///
/// let mut links = Keyed::new(Flow::default());
/// links.set_terminals("s", "t")?;
/// for (from, to) in [("s", "a"), ("a", "t"), ("s", "b"), ("b", "t")] {
///     links.insert_edge(from, to)?;
/// }
/// assert_eq!(links.flow_value(), 2);
/// links.remove_vertex("a")?;
/// assert_eq!(links.disjoint_paths(), [[&"s", &"b", &"t"]]);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AugmentingPaths {
    /// The source, or `Slot::NONE` until a source is set.
    source: Slot,
    /// The sink, or `Slot::NONE` until a sink is set.
    sink: Slot,
    /// The number of units that flow from the source to the sink.
    value: usize,
    /// The arcs with flow, and the minimum cut.
    residual: Residual,
    /// The search from the head of a new arc to the sink.
    forward: TerminalSearch,
    /// The search from the tail of a new arc back to the source.
    backward: TerminalSearch,
    /// Any other search.
    search: Search,
    /// The arcs of the unit by which the value last fell. The arc that was removed comes first.
    cancelled_path: Vec<(Slot, Slot)>,
    /// The number of arcs that all searches and cancellations have examined.
    work: u64,
    /// What `work` was at the last augmentation, or when the cut was last computed from scratch.
    work_at_fresh_cut: u64,
    /// Decides when the vertices are ranked.
    rank_schedule: RankSchedule,
    /// What a scope of deferred repair has left to do.
    pending: Pending,
}

impl Default for AugmentingPaths {
    fn default() -> Self {
        Self {
            source: Slot::NONE,
            sink: Slot::NONE,
            value: 0,
            residual: Residual::default(),
            forward: TerminalSearch::default(),
            backward: TerminalSearch::default(),
            search: Search::default(),
            cancelled_path: Vec::new(),
            work: 0,
            work_at_fresh_cut: 0,
            rank_schedule: RankSchedule::default(),
            pending: Pending::default(),
        }
    }
}

impl AugmentingPaths {
    /// Restores the invariant after the insertion of an arc from the source side to the sink side.
    #[inline(never)]
    fn insert_crossing_arc<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        if self.pending.is_deferring {
            return note_arc(&mut self.pending.crossing_arcs, cx.graph(), from, to);
        }
        let value_before: usize = self.value;
        self.augment_or_move_cut(cx, from, to);
        if self.value > value_before {
            // Ranks are best computed now, when an arc that had gone is likely to be back.
            if self.rank_schedule.is_due(cx.graph()) {
                self.compute_ranks(cx);
            }
        } else if self.backward.status() == Status::Failed {
            let budget: u64 = SEARCH_BUDGET_PER_ARC * cx.graph().edge_count() as u64;
            if self.work - self.work_at_fresh_cut > budget {
                branch!("flow: budget spent");
                self.recompute_cut(cx);
            }
        }
    }

    /// Augments the flow through an arc that crosses the cut, or else moves the cut so that the arc
    /// does not cross it.
    #[inline]
    fn augment_or_move_cut<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        if self.cancelled_path.first() == Some(&(from, to)) && self.restore_cancelled_path(cx) {
            branch!("flow: cancelled path restored");
        } else {
            self.search_from_both_ends(cx, from, to);
            if self.forward.status() == Status::Failed {
                self.backward.abandon(&mut self.residual);
                return self.forward.move_visited_across(&mut self.residual);
            }
            if self.backward.status() == Status::Failed {
                branch!("flow: stale side");
                self.forward.abandon(&mut self.residual);
                return self.backward.move_visited_across(&mut self.residual);
            }
            self.forward.augment(cx, &mut self.residual);
            self.backward.augment(cx, &mut self.residual);
            self.residual.send_unit(cx, from, to);
        }
        self.value += 1;
        self.work_at_fresh_cut = self.work;
    }

    /// Searches from `to` for the sink and from `from` for the source, at equal cost, until both
    /// searches have succeeded or one has failed.
    #[inline]
    fn search_from_both_ends<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        let Self { forward, backward, residual, .. } = self;
        forward.begin(residual, to, self.sink);
        backward.begin(residual, from, self.source);
        loop {
            let is_forward_next: bool = match (forward.status(), backward.status()) {
                (Status::Running, Status::Running) => {
                    let forward_work: usize = forward.work_after_next_step(cx.graph());
                    forward_work <= HEAD_START
                        || forward_work - HEAD_START <= backward.work_after_next_step(cx.graph())
                }
                (Status::Running, Status::Found(_)) => true,
                (Status::Found(_), Status::Running) => false,
                _ => break,
            };
            let search: &mut TerminalSearch = if is_forward_next { forward } else { backward };
            search.step(cx, residual);
        }
        self.work += (self.forward.work() + self.backward.work()) as u64;
    }

    /// Sends a unit along the path on which a unit was last cancelled, if all its arcs exist and
    /// are without flow. Returns whether they were.
    #[cold]
    fn restore_cancelled_path<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> bool {
        let is_open: bool = self.cancelled_path.iter().all(|&(from, to)| {
            cx.has_edge(from, to) && !self.residual.receivers.contains(from, to)
        });
        // A path that crosses the cut only once leaves no other residual arc across the cut.
        let cut: &Cut = &self.residual.cut;
        let is_usable: bool = is_open
            && self.cancelled_path[1..]
                .iter()
                .all(|&(from, to)| cut.is_on_source_side(from) == cut.is_on_source_side(to));
        if is_usable {
            for &(from, to) in &self.cancelled_path {
                self.residual.send_unit(cx, from, to);
            }
        }
        self.cancelled_path.clear();
        is_usable
    }

    /// Ranks the vertices, which also moves the stale vertices to the sink side.
    #[cold]
    fn compute_ranks<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let ranks = rank_vertices(cx, &self.residual, self.source);
        self.residual.cut = Cut::from_ranks(cx.graph().slot_bound(), ranks, self.source);
        self.rank_schedule.restart();
    }

    /// Moves the stale vertices to the sink side, by a new search from the source. Returns whether
    /// the sink is out of the source's reach, which is to say that the flow is maximum.
    #[cold]
    fn recompute_cut<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> bool {
        // Resetting only the ends of arcs takes O(m), however many isolated vertices there are.
        for &v in cx.graph().non_isolated() {
            self.residual.cut.move_to_sink_side(v);
            for &w in cx.neighbors(v) {
                self.residual.cut.move_to_sink_side(w);
            }
        }
        self.residual.cut.move_to_sink_side(self.source);
        self.work_at_fresh_cut = self.work;
        self.search.begin(&mut self.residual, self.source, [self.sink; 2]);
        self.search.run(cx, &mut self.residual);
        // A failed search has visited exactly the vertices that the source reaches.
        self.search.move_visited_across(&mut self.residual);
        self.search.status == Status::Failed
    }

    /// Restores the invariant after the removal of an arc that carries flow.
    #[inline(never)]
    fn remove_arc_with_flow<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        if self.pending.is_deferring {
            // The count of rising arcs cannot follow an arc that has flow but is not in the graph.
            self.residual.cut.freeze_threshold();
            return note_arc(&mut self.pending.removed_arcs, cx.graph(), from, to);
        }
        if self.residual.cut.has_ranked_cut_through(from, to) {
            branch!("flow: cut from the ranks", !self.residual.cut.is_crossed_by(from, to));
            self.residual.cut.cut_above(from);
            self.rank_schedule.uses = self.rank_schedule.uses.saturating_add(1);
        }
        self.residual.remove_flow(cx, from, to);
        self.residual.cut.remove_residual_arc(from, to);
        self.reroute_unit(cx, from, to);
    }

    /// Restores flow conservation after the arc from `from` to `to` has lost its unit, which leaves
    /// an excess of one at `from` and a deficit of one at `to`.
    #[cold]
    fn reroute_unit<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        let cut: &Cut = &self.residual.cut;
        let sides = (cut.is_on_source_side(from), cut.is_on_source_side(to));
        let (start, other_end, terminal) = match sides {
            // Search backwards from the deficit, for the excess or for a new unit from the source.
            (true, true) => (to, from, self.source),
            // Search forwards from the excess, for the deficit or for another way to the sink. No
            // flow enters the source side, so `to` is on the sink side as well.
            (false, _) => (from, to, self.sink),
            // The arc was in the minimum cut, so the value must fall.
            (true, false) => return self.decrease_flow(cx, from, to),
        };
        self.search.begin(&mut self.residual, start, [other_end, terminal]);
        self.search.run(cx, &mut self.residual);
        self.work += self.search.work as u64;
        let Status::Found(goal) = self.search.status else {
            branch!("flow: no way around");
            self.rank_schedule.failed_work += self.search.work as u64;
            // This moves the cut so that it runs between `from` and `to`.
            self.search.move_visited_across(&mut self.residual);
            return self.decrease_flow(cx, from, to);
        };
        self.search.augment(cx, &mut self.residual);
        if goal != other_end {
            // The path has balanced only `start`. Balancing the other end against the same terminal
            // leaves the value as it was.
            branch!("flow: way around through a terminal");
            self.work += self.residual.cancel_unit(cx, other_end, terminal, |_| {}) as u64;
        }
    }

    /// Lowers the value by one: cancels a unit from the source to the vertex with the `excess`, on
    /// the source side, and a unit from the vertex with the `deficit`, on the sink side, to the
    /// sink.
    fn decrease_flow<W: Meter>(&mut self, cx: &mut Context<'_, W>, excess: Slot, deficit: Slot) {
        self.cancelled_path.clear();
        self.cancelled_path.push((excess, deficit));
        for (start, terminal) in [(excess, self.source), (deficit, self.sink)] {
            let remember = |arc: (Slot, Slot)| self.cancelled_path.push(arc);
            self.work += self.residual.cancel_unit(cx, start, terminal, remember) as u64;
        }
        self.value -= 1;
    }
}

impl Engine for AugmentingPaths {
    type Problem = FlowProblem;

    fn permits_removal(&self, v: Slot) -> Result<(), Error> {
        if v == self.source || v == self.sink {
            return Err(Error::TerminalRemoved);
        }
        Ok(())
    }

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self::default();
        self.residual.cut = Cut::new(cx.graph().slot_bound());
    }

    /// A new vertex comes with outgoing arcs only, so the source cannot reach the vertex.
    fn vertex_inserted<W: Meter>(&mut self, _cx: &mut Context<'_, W>, v: Slot) {
        self.residual.cut.insert_vertex(v);
    }

    /// The removed vertex's arcs with flow stay in the residual graph until they are handled here.
    /// Rerouting each incoming unit also takes a unit off an outgoing arc, since flow is conserved.
    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        branch!("flow: removed vertex carried several units", self.receivers(v).len() > 1);
        // The vertex's arcs leave the residual graph without being counted.
        self.residual.cut.freeze_threshold();
        while let Some(&sender) = self.residual.senders.of(v).last() {
            if self.pending.is_deferring && self.has_spent_budget(cx.graph()) {
                branch!("flow: discarded within a scope");
                let incoming = self.residual.senders.of(v).iter().map(|&sender| (sender, v));
                let outgoing = self.residual.receivers.of(v).iter().map(|&receiver| (v, receiver));
                self.pending.removed_arcs.extend(incoming.chain(outgoing));
                self.pending.must_start_over = true;
                return self.discard_flow(cx);
            }
            self.residual.remove_flow(cx, sender, v);
            self.reroute_unit(cx, sender, v);
        }
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        self.residual.cut.add_residual_arc(from, to);
        if self.residual.cut.is_crossed_by(from, to) {
            self.insert_crossing_arc(cx, from, to);
        }
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        if self.residual.receivers.contains(from, to) {
            self.remove_arc_with_flow(cx, from, to);
        } else {
            self.residual.cut.remove_residual_arc(from, to);
        }
    }

    fn begin_deferring<W: Meter>(&mut self, _cx: &mut Context<'_, W>) {
        self.pending.is_deferring = true;
        self.pending.work_before = self.work;
    }

    fn end_deferring<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.pending.is_deferring = false;
        self.repair_pending(cx);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.residual.cut.prefetch(v);
    }

    answers!(|engine| engine.value, query::check);
}

impl FlowEngine for AugmentingPaths {
    fn terminals(&self) -> (Option<Slot>, Option<Slot>) {
        let if_set = |v: Slot| if v == Slot::NONE { None } else { Some(v) };
        (if_set(self.source), if_set(self.sink))
    }

    fn set_terminals<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        source: Option<Slot>,
        sink: Option<Slot>,
    ) -> Result<(), Error> {
        if source.is_some() && source == sink {
            return Err(Error::SourceIsSink);
        }
        let is_deferring: bool = self.pending.is_deferring;
        self.discard_flow(cx);
        self.start(cx);
        self.pending.is_deferring = is_deferring;
        self.source = source.unwrap_or(Slot::NONE);
        self.sink = sink.unwrap_or(Slot::NONE);
        if let Some(source) = source {
            // With the source alone on its side, only the source's arcs cross the cut. Treating
            // each of them as newly inserted builds a maximum flow.
            self.residual.cut.move_across(source);
            self.pending.crossing_arcs.extend(cx.neighbors(source).iter().map(|&to| (source, to)));
        }
        if !is_deferring {
            self.repair_pending(cx);
        }
        Ok(())
    }

    fn carries(&self, from: Slot, to: Slot) -> bool {
        self.residual.receivers.contains(from, to)
    }

    fn receivers(&self, v: Slot) -> &[Slot] {
        self.residual.receivers.of(v)
    }

    fn is_on_source_side(&self, v: Slot) -> bool {
        self.residual.cut.is_on_source_side(v)
    }
}

impl Stored for AugmentingPaths {
    const NAME: &str = "flow";

    fn state(&self, _graph: &Graph) -> saved::State {
        let (source, sink) = self.terminals();
        let mut state = saved::State::default();
        state.put(SOURCE, source.map(Slot::number));
        state.put(SINK, sink.map(Slot::number));
        state
    }

    /// The cut is not saved. Recomputing the cut also checks that the saved flow is maximum.
    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let mut engine = Self::default();
        engine.start(cx);
        if let Some(source) = state.get(SOURCE)? {
            engine.source = saved::slot(graph, source)?;
        }
        if let Some(sink) = state.get(SINK)? {
            engine.sink = saved::slot(graph, sink)?;
        }
        for (from, to) in state.edges(graph)? {
            engine.residual.receivers.insert(from.slot(), to.slot());
            engine.residual.senders.insert(to.slot(), from.slot());
        }
        let outflow: usize = engine.receivers(engine.source).len();
        let inflow: usize = engine.residual.senders.of(engine.source).len();
        engine.value = outflow.checked_sub(inflow)?;
        if engine.source != Slot::NONE {
            let is_maximum: bool = engine.recompute_cut(cx);
            if !is_maximum {
                return None;
            }
        }
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for AugmentingPaths {
    fn prepare(owner: &mut crate::testing::Owner<Self>) {
        owner.set_terminals(0, 1).unwrap();
    }

    fn prepare_loaded(owner: &mut crate::Dynamic<Self>) {
        owner.set_terminals(crate::Vertex::nth(0), crate::Vertex::nth(1)).unwrap();
    }

    fn audit(&self, graph: &Graph) {
        let arcs = graph.edges().map(|(from, to)| (from.slot(), to.slot()));
        let in_residual_graph =
            |(from, to): (Slot, Slot)| if self.carries(from, to) { (to, from) } else { (from, to) };
        self.residual.cut.audit(arcs.map(in_residual_graph));
        assert!(self.pending.crossing_arcs.is_empty() && self.pending.removed_arcs.is_empty());
    }
}
