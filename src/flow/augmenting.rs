//! A maximum unit flow by augmenting paths: Gupta and Khan §4. `residual.rs` has the search tree.
//!
//! **Idea.** Keep the tree of all that the source reaches in the residual graph. A new arc can only
//! extend it, and if that reaches the sink, one more unit flows and the tree starts over. When an
//! arc with flow goes, its unit is sent around the gap, or else back to the source and the sink.
//!
//! **Invariant.** The tree holds exactly what the source reaches, and not the sink. So the flow is
//! maximum, and the tree is one side of a minimum cut.
//!
//! **Bound.** An arc update makes O(1) searches: O(m). While arcs only come, the tree starts over
//! once for each unit of flow, so a final value of F costs O(F) amortized.
//!
//! **Departures.** One tree serves both of the paper's bounds: losing one of its arcs detaches only
//! the subtree below it. The auxiliary arc from the source to the sink is never stored, so it cannot
//! be confused with a real one.

use super::query::{self, FlowEngine, FlowProblem};
use super::residual::Residual;
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Meter, Removed, SparseSet, answers};
use crate::graph::{Error, Graph, Slot};

/// A maximum flow with unit capacities (`flow`). Under it, edges are [arcs](Graph::directed).
///
/// Nothing flows until [`set_terminals`](crate::Keyed::set_terminals) names the source and the sink,
/// and removing either is an error. It cannot share a graph with an engine for undirected graphs.
///
/// # Complexity
/// O(m) in the worst case per arc that an update inserts or removes, and O(F) amortized while arcs
/// are only inserted, where F is the final value. Setting the terminals takes O(F m).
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
        Self { source: Slot::NONE, sink: Slot::NONE, value: 0, residual: Residual::new(0) }
    }
}

impl AugmentingPaths {
    /// Grows the tree, and augments for as long as it reaches the sink.
    #[inline(never)]
    fn maximize<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        while let Some(sink) = self.residual.grow(cx, |v| v == self.sink) {
            self.residual.push_to(cx, sink);
            self.value += 1;
            self.residual.start_search(self.source);
        }
    }

    /// Each of the `surplus` vertices receives one unit too many, and each of `short` one too few.
    #[cold]
    fn rebalance<W: Meter>(&mut self, cx: &mut Context<'_, W>, surplus: &[Slot], short: &[Slot]) {
        let mut waiting = SparseSet::default();
        short.iter().for_each(|&v| waiting.set(v, true));
        for &start in surplus {
            self.residual.start_search(start);
            let end: Slot = self.residual.grow(cx, |v| waiting.contains(v)).unwrap_or_else(|| {
                // No way around, so this unit came from the source: give it back, and one from the sink.
                branch!("flow: unit lost");
                self.residual.reach(self.sink, Slot::NONE);
                let end: Option<Slot> = self.residual.grow(cx, |v| waiting.contains(v));
                self.residual.push_to(cx, self.source);
                self.value -= 1;
                end.expect("flow that does not circle comes from the source and goes to the sink")
            });
            self.residual.push_to(cx, end);
            waiting.set(end, false);
        }
        self.residual.start_search(self.source);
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
        *self = Self { residual: Residual::new(cx.graph().slot_bound()), ..Self::default() };
    }

    /// A new vertex comes with outgoing arcs only, so it is out of reach.
    fn vertex_inserted<W: Meter>(&mut self, _cx: &mut Context<'_, W>, v: Slot) {
        self.residual.insert_vertex(v);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        let (surplus, short) = (self.residual.senders.of(v).to_vec(), self.receivers(v).to_vec());
        for (&from, &to) in surplus.iter().zip(&short) {
            self.residual.drain(cx, from, v);
            self.residual.drain(cx, v, to);
        }
        if !surplus.is_empty() {
            branch!("flow: removed vertex carried several units", surplus.len() > 1);
            self.rebalance(cx, &surplus, &short);
        } else if self.residual.is_reached(v) {
            for &w in removed.neighbors() {
                if self.residual.parent(w) == Some(v) {
                    self.residual.detach(cx, w);
                }
            }
            self.residual.detach(cx, v);
            self.residual.adopt_orphans(cx);
        }
        self.maximize(cx);
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        if self.residual.is_reached(from) && !self.residual.is_reached(to) {
            self.residual.reach(to, from);
            self.maximize(cx);
        }
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        if self.residual.drain(cx, from, to) {
            self.rebalance(cx, &[from], &[to]);
        } else if self.residual.parent(to) == Some(from) {
            self.residual.detach(cx, to);
            self.residual.adopt_orphans(cx);
        } else {
            return;
        }
        self.maximize(cx);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.residual.prefetch(v);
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
        (self.source, self.sink, self.value) =
            (source.unwrap_or(Slot::NONE), sink.unwrap_or(Slot::NONE), 0);
        self.residual.start_search(self.source);
        self.maximize(cx);
        Ok(())
    }

    fn carries(&self, from: Slot, to: Slot) -> bool {
        self.residual.receivers.contains(from, to)
    }

    fn receivers(&self, v: Slot) -> &[Slot] {
        self.residual.receivers.of(v)
    }

    fn is_on_source_side(&self, v: Slot) -> bool {
        self.residual.is_reached(v)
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
        engine.residual.start_search(engine.source);
        engine.residual.grow(cx, |v| v == engine.sink).is_none().then_some(engine)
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

    /// Every vertex of the tree hangs from the source by residual arcs.
    fn audit(&self, graph: &Graph) {
        for v in graph.vertices().map(crate::Vertex::slot).filter(|&v| self.residual.is_reached(v))
        {
            let path = std::iter::successors(Some(v), |&w| self.residual.parent(w));
            assert_eq!(path.take(graph.vertex_count()).last(), Some(self.source));
            let is_residual =
                |p: Slot| self.carries(v, p) || graph.has_edge(p, v) && !self.carries(p, v);
            assert!(self.residual.parent(v).is_none_or(is_residual));
        }
    }
}
