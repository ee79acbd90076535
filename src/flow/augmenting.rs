//! A maximum unit flow by augmenting paths: Gupta and Khan §4. `residual.rs` has the search.
//!
//! **Idea.** Keep a minimum cut. Only a new arc across it can raise the flow: if its end reaches the sink and the
//! source reaches its start, one more unit flows, and the same cut still stands. A search that fails moves what it
//! has seen to the other side. When an arc with flow goes, its unit is sent around the gap, or else back to the
//! source and the sink.
//!
//! **Invariant.** No residual arc leaves the source's side, and the sink is not on it. So the flow is maximum. A vertex
//! there may be *stale*, which is out of the source's reach.
//!
//! **Bound.** An arc update makes O(1) searches: O(m). While arcs only come, only an augmentation makes vertices
//! stale, and once the searches since then have spent O(m), all of them are moved. So a final value of F costs O(F)
//! amortized.
//!
//! **Departures.** The paper keeps the tree of all that the source reaches, and grows it anew after each
//! augmentation. We keep only the sides, and never scan the source or the sink.

use super::query::{self, FlowEngine, FlowProblem};
use super::residual::Residual;
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Meter, PerVertex, Removed, answers};
use crate::graph::{Error, Graph, Slot};

/// The work for each arc that searches may spend before all stale vertices are moved.
const BUDGET: usize = if cfg!(test) { 0 } else { 4 };

/// A maximum flow with unit capacities (`flow`). Under it, edges are [arcs](Graph::directed).
///
/// Nothing flows until [`set_terminals`](crate::Keyed::set_terminals) names the source and the sink,
/// and removing either is an error. It cannot share a graph with an engine for undirected graphs.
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
    /// `Slot::NONE` until it is set.
    source: Slot,
    sink: Slot,
    value: usize,
    residual: Residual,
}

impl Default for AugmentingPaths {
    fn default() -> Self {
        Self { source: Slot::NONE, sink: Slot::NONE, value: 0, residual: Residual::default() }
    }
}

impl AugmentingPaths {
    /// A residual arc leaves the source's side.
    #[inline(never)]
    fn cross<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        if self.residual.search(cx, to, [self.sink; 2]).is_none() {
            return;
        }
        if self.residual.search(cx, from, [self.source; 2]).is_some() {
            self.residual.path.push((from, to));
            self.residual.push(cx);
            (self.value, self.residual.spent) = (self.value + 1, 0);
            return;
        }
        branch!("flow: stale side");
        self.residual.path.clear();
        if self.residual.spent > BUDGET * cx.graph().edge_count() {
            branch!("flow: budget spent");
            self.move_stale_vertices(cx);
        }
    }

    /// Leaves on the source's side only what it reaches. Returns whether the sink is out of reach.
    #[cold]
    fn move_stale_vertices<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> bool {
        for &v in cx.graph().non_isolated() {
            self.residual.is_near[v] = false;
            cx.neighbors(v).iter().for_each(|&w| self.residual.is_near[w] = false);
        }
        self.residual.is_near[self.source] = false;
        self.residual.spent = 0;
        self.residual.search(cx, self.source, [self.sink; 2]).is_none()
    }

    /// The arc has just lost its unit, so `from` receives one too many and `to` one too few.
    #[cold]
    fn rebalance<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        let (start, end, terminal) = match (self.residual.is_near[from], self.residual.is_near[to])
        {
            (true, true) => (to, from, self.source),
            (false, _) => (from, to, self.sink),
            (true, false) => return self.lose_unit(cx, from, to),
        };
        let Some(goal) = self.residual.search(cx, start, [end, terminal]) else {
            branch!("flow: no way around");
            return self.lose_unit(cx, from, to);
        };
        self.residual.push(cx);
        if goal != end {
            branch!("flow: way around through a terminal");
            self.residual.give_back(cx, end, terminal);
        }
    }

    fn lose_unit<W: Meter>(&mut self, cx: &mut Context<'_, W>, near: Slot, far: Slot) {
        self.residual.give_back(cx, near, self.source);
        self.residual.give_back(cx, far, self.sink);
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
        self.residual.is_near = PerVertex::filled(cx.graph().slot_bound(), false);
    }

    /// A new vertex comes with outgoing arcs only, so it is out of reach.
    fn vertex_inserted<W: Meter>(&mut self, _cx: &mut Context<'_, W>, v: Slot) {
        self.residual.is_near.init(v, false);
    }

    /// Its arcs with flow last in the residual graph until each is drained.
    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        branch!("flow: removed vertex carried several units", self.receivers(v).len() > 1);
        while let Some(&sender) = self.residual.senders.of(v).last() {
            self.edge_removed(cx, sender, v);
        }
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        if self.residual.is_near[from] && !self.residual.is_near[to] {
            self.cross(cx, from, to);
        }
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        if self.residual.drain(cx, from, to) {
            self.rebalance(cx, from, to);
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.residual.is_near.prefetch(v);
    }

    answers!(|engine| engine.value, query::check);
}

impl FlowEngine for AugmentingPaths {
    fn terminals(&self) -> (Option<Slot>, Option<Slot>) {
        [self.source, self.sink].map(|v| (v != Slot::NONE).then_some(v)).into()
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
        for (from, to) in query::arcs(self, cx.graph()).collect::<Vec<(Slot, Slot)>>() {
            self.residual.drain(cx, from, to);
        }
        self.start(cx);
        (self.source, self.sink) = (source.unwrap_or(Slot::NONE), sink.unwrap_or(Slot::NONE));
        if let Some(source) = source {
            self.residual.is_near[source] = true;
            cx.neighbors(source).iter().for_each(|&to| self.edge_inserted(cx, source, to));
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
        self.residual.is_near.get(v) == Some(&true)
    }
}

impl Stored for AugmentingPaths {
    const NAME: &str = "flow";

    fn state(&self, _graph: &Graph) -> saved::State {
        let (source, sink) = self.terminals();
        saved::State {
            source: source.map(Slot::number),
            sink: sink.map(Slot::number),
            ..saved::State::default()
        }
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let (graph, mut engine) = (cx.graph(), Self::default());
        engine.start(cx);
        let slot = |end: Option<u32>| {
            end.map_or(Some(Slot::NONE), |v| Some(saved::vertex(graph, v)?.slot()))
        };
        (engine.source, engine.sink) = (slot(state.source)?, slot(state.sink)?);
        for (from, to) in state.edges(graph)? {
            engine.residual.receivers.insert(from.slot(), to.slot());
            engine.residual.senders.insert(to.slot(), from.slot());
        }
        engine.value = engine
            .receivers(engine.source)
            .len()
            .checked_sub(engine.residual.senders.of(engine.source).len())?;
        (engine.source == Slot::NONE || engine.move_stale_vertices(cx)).then_some(engine)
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
