//! A maximum flow with unit capacities, by augmenting paths: Gupta and Khan §4.
//!
//! `residual.rs` has the residual graph and the search in it. The source and the sink are called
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
//! **Departures.** The paper keeps a tree of all vertices that the source reaches, and rebuilds the
//! tree after each augmentation. We keep only the side of each vertex. A search for a path stops at
//! a terminal, so the sink is never scanned, and the source only when the cut is computed from
//! scratch.

use super::query::{self, FlowEngine, FlowProblem};
use super::residual::Residual;
use super::{SINK, SOURCE};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Meter, PerVertex, Removed, answers};
use crate::graph::{Error, Graph, Slot};

/// The work per arc of the graph that searches may do before the cut is recomputed to get rid of
/// stale vertices. Recomputing takes O(m), so a larger budget pays that price less often, but lets
/// more searches run into stale vertices. The tests use 0 so that small graphs get there too.
const SEARCH_BUDGET_PER_ARC: usize = if cfg!(test) { 0 } else { 4 };

/// A maximum flow with unit capacities (`flow`).
///
/// This engine treats edges as [arcs](Graph::directed), so it cannot share a graph with an engine
/// for undirected graphs. Nothing flows until [`set_terminals`](crate::Keyed::set_terminals) names
/// the source and the sink. Removing the source or the sink is an error.
///
/// # Complexity
/// O(m) in the worst case per arc that an update inserts or removes, and O(F) amortized while arcs
/// are only inserted, where F is the final value. Setting the terminals takes O(n + F m).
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
}

impl Default for AugmentingPaths {
    fn default() -> Self {
        Self { source: Slot::NONE, sink: Slot::NONE, value: 0, residual: Residual::default() }
    }
}

impl AugmentingPaths {
    /// Restores the invariant after the insertion of an arc from the source side to the sink side:
    /// augments the flow through the arc, or else moves the cut so that the arc does not cross it.
    #[inline(never)]
    fn augment_or_move_cut<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        if self.residual.find_path(cx, to, [self.sink; 2]).is_none() {
            // The failed search has moved `to`, and all that `to` reaches, to the source side.
            return;
        }
        if self.residual.find_path(cx, from, [self.source; 2]).is_some() {
            self.residual.path.push((from, to));
            self.residual.augment_along_path(cx);
            self.value += 1;
            self.residual.search_work = 0;
            return;
        }
        // `from` was stale and is now on the sink side, so the path to the sink is of no use.
        branch!("flow: stale side");
        self.residual.path.clear();
        if self.residual.search_work > SEARCH_BUDGET_PER_ARC * cx.graph().edge_count() {
            branch!("flow: budget spent");
            self.recompute_cut(cx);
        }
    }

    /// Moves the stale vertices to the sink side, by a new search from the source. Returns whether
    /// the sink is out of the source's reach, which is to say that the flow is maximum.
    #[cold]
    fn recompute_cut<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> bool {
        // Resetting only the ends of arcs takes O(m), however many isolated vertices there are.
        for &v in cx.graph().non_isolated() {
            self.residual.on_source_side[v] = false;
            for &w in cx.neighbors(v) {
                self.residual.on_source_side[w] = false;
            }
        }
        self.residual.on_source_side[self.source] = false;
        self.residual.search_work = 0;
        // A failed search moves exactly the vertices that the source reaches to the source side.
        self.residual.find_path(cx, self.source, [self.sink; 2]).is_none()
    }

    /// Restores flow conservation after the arc from `from` to `to` has lost its unit, which leaves
    /// an excess of one at `from` and a deficit of one at `to`.
    #[cold]
    fn reroute_unit<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        let sides = (self.residual.on_source_side[from], self.residual.on_source_side[to]);
        let (start, other_end, terminal) = match sides {
            // Search backwards from the deficit, for the excess or for a new unit from the source.
            (true, true) => (to, from, self.source),
            // Search forwards from the excess, for the deficit or for another way to the sink. No
            // flow enters the source side, so `to` is on the sink side as well.
            (false, _) => (from, to, self.sink),
            // The arc was in the minimum cut, so the value must fall.
            (true, false) => return self.decrease_flow(cx, from, to),
        };
        let Some(goal) = self.residual.find_path(cx, start, [other_end, terminal]) else {
            // The failed search has moved the cut so that it runs between `from` and `to`.
            branch!("flow: no way around");
            return self.decrease_flow(cx, from, to);
        };
        self.residual.augment_along_path(cx);
        if goal != other_end {
            // The path has balanced only `start`. Balancing the other end against the same terminal
            // leaves the value as it was.
            branch!("flow: way around through a terminal");
            self.residual.cancel_unit(cx, other_end, terminal);
        }
    }

    /// Lowers the value by one: cancels a unit from the source to the vertex with the `excess`, on
    /// the source side, and a unit from the vertex with the `deficit`, on the sink side, to the
    /// sink.
    fn decrease_flow<W: Meter>(&mut self, cx: &mut Context<'_, W>, excess: Slot, deficit: Slot) {
        self.residual.cancel_unit(cx, excess, self.source);
        self.residual.cancel_unit(cx, deficit, self.sink);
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
        self.residual.on_source_side = PerVertex::filled(cx.graph().slot_bound(), false);
    }

    /// A new vertex comes with outgoing arcs only, so the source cannot reach the vertex.
    fn vertex_inserted<W: Meter>(&mut self, _cx: &mut Context<'_, W>, v: Slot) {
        self.residual.on_source_side.init(v, false);
    }

    /// The removed vertex's arcs with flow stay in the residual graph until they are handled here.
    /// Rerouting each incoming unit also takes a unit off an outgoing arc, since flow is conserved.
    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        branch!("flow: removed vertex carried several units", self.receivers(v).len() > 1);
        while let Some(&sender) = self.residual.senders.of(v).last() {
            self.edge_removed(cx, sender, v);
        }
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        if self.residual.on_source_side[from] && !self.residual.on_source_side[to] {
            self.augment_or_move_cut(cx, from, to);
        }
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        if self.residual.remove_flow(cx, from, to) {
            self.reroute_unit(cx, from, to);
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.residual.on_source_side.prefetch(v);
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
        // The old flow is removed arc by arc, so that each removal is reported as a change.
        let old_flow: Vec<(Slot, Slot)> = query::arcs_with_flow(self, cx.graph()).collect();
        for (from, to) in old_flow {
            self.residual.remove_flow(cx, from, to);
        }
        self.start(cx);
        self.source = source.unwrap_or(Slot::NONE);
        self.sink = sink.unwrap_or(Slot::NONE);
        if let Some(source) = source {
            // With the source alone on its side, only the source's arcs cross the cut. Treating
            // each of them as newly inserted builds a maximum flow.
            self.residual.on_source_side[source] = true;
            for &to in cx.neighbors(source) {
                self.edge_inserted(cx, source, to);
            }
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
        self.residual.on_source_side.get(v) == Some(&true)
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

    fn audit(&self, _: &Graph) {
        assert!(self.residual.path.is_empty());
    }
}
