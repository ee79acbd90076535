//! A maximum flow under changing capacities, by Boykov–Kolmogorov search trees, with Dinic's
//! algorithm as a fallback.
//!
//! The source and the sink are called the *terminals*. A vertex is named by its [`Slot`], which is
//! its index in the graph's arrays. Amounts and capacities are integers that count millionths.
//!
//! **Idea.** In the residual graph (`residual.rs`, `arcs.rs`), keep a search tree that grows from the
//! source and a search tree that grows towards the sink (`trees.rs`). A residual arc from the first tree
//! to the second completes an augmenting path. The trees last between updates, so an update repairs
//! only the branches that it cuts off (`solver.rs`). If an arc carries more than its new capacity, the
//! surplus is first rerouted or cancelled (`reroute.rs`).
//!
//! **Invariant.** No residual arc leaves the source tree, and the sink is not in that tree. So the
//! flow is maximum, and the source tree is one side of a minimum cut. While repair is deferred, the flow
//! is only feasible.
//!
//! **Bound.** Each path or cycle along which flow is cancelled either ends the surplus, or brings to 0
//! the flow on an arc or between a vertex and a terminal. So there are O(m) such paths and cycles. The
//! augmenting paths in the trees need not be shortest, so their number could grow with the capacities.
//! Therefore, once an update has rebuilt the trees a fixed number of times, Dinic's algorithm
//! (`dinic.rs`) finishes the update. The total is O(n² m + m²), whatever the capacities.
//!
//! **Departures.** From the Boykov–Kolmogorov algorithm as it is usually stated:
//! - The trees grow from a queue of active arcs, not of active vertices, so a changed capacity does
//!   not cause a scan of a vertex.
//! - A vertex that loses its parent looks for a new parent only when an augmenting path is needed.
//! - Trees that have become expensive are rebuilt, and Dinic's algorithm bounds the worst case.
//! - A solution from scratch begins with one sweep over the paths source → u → v → sink.

mod arcs;
mod dinic;
mod query;
mod reroute;
mod residual;
mod saving;
mod solver;
#[cfg(test)]
mod tests;
mod trees;
mod unbounded;

use residual::ResidualGraph;
use solver::Solver;

use super::query::{AnyFlowEngine, FlowProblem};
use crate::engine::{Context, Engine, Item, Meter, Removed, Violation};
use crate::graph::{Error, Graph, Slot, Total, Vertex, Weight};

/// The flow on one arc, as (from, to, amount).
type ArcFlow = (Slot, Slot, Weight);

/// The number of times that one update may rebuild the search trees before Dinic's algorithm takes
/// over. Any constant gives the polynomial bound. A larger constant leaves more updates to the
/// trees, and wastes more work on the inputs where the trees make little progress.
const MAX_REBUILDS: u32 = 128;

/// A maximum flow and a minimum cut, where each arc's [weight](Weight) is its capacity
/// (`flow-capacity`).
///
/// As with [`Flow`](super::Flow), edges are [arcs](Graph::directed), and nothing flows until
/// [`set_terminals`](crate::Keyed::set_terminals) names the source and the sink. Removing the
/// source or the sink is an error, and so is a negative capacity. The change feed has an
/// [`Item::Flow`] for each arc whose amount has changed.
///
/// # Unbounded capacities
/// An arc of weight [`Weight::UNBOUNDED`] is in no minimum cut. An update or a choice of terminals is
/// refused with [`Error::UnboundedFlow`] if the flow would then be unbounded. While any arc is unbounded, a
/// flow of 10¹² or more is refused too, since the flow on one arc might not fit in a [`Weight`].
///
/// # Complexity
/// O(n² m + m²) in the worst case, whatever the capacities. A typical update takes O(1), or time
/// proportional to the length of a few paths. Under
/// [deferred repair](crate::Dynamic::with_deferred_repair) the engine looks for augmenting paths only
/// at the end, and solves from scratch once rerouting the old flow has cost as much as a fresh solution.
///
/// If some arcs are unbounded and the other capacities add up to 10¹² or more, an update that raises a
/// capacity may have to be tried on a copy of the flow first, in at least O(n + m).
///
/// # Example
/// ```
/// use symbreak::{Keyed, flow::Capacity};
///
/// let mut pipes = Keyed::new(Capacity::default());
/// pipes.set_terminals("well", "town")?;
/// pipes.insert_weighted_edge("well", "pump", 7.5)?;
/// pipes.insert_weighted_edge("pump", "town", 20)?;
/// assert_eq!(pipes.total_flow().to_f64(), 7.5);
/// pipes.set_edge_weight("pump", "town", 4)?;
/// assert!(pipes.min_cut().eq([(&"pump", &"town")]));
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Capacity {
    /// The source, once it has been set.
    source: Option<Slot>,
    /// The sink, once it has been set.
    sink: Option<Slot>,
    /// The flow, once both terminals are set. Until then the engine keeps nothing about the graph.
    solver: Option<Solver>,
    /// A saved flow may run both ways between two vertices, and the solver keeps only the difference.
    /// Such a flow is kept here, sorted, and is the solution until the next update.
    loaded_flows: Option<Vec<ArcFlow>>,
    /// Whether a scope of deferred repair is open.
    is_deferring: bool,
    /// [`MAX_REBUILDS`], except that a test lowers the limit in order to reach Dinic's algorithm.
    max_rebuilds: u32,
}

impl Default for Capacity {
    fn default() -> Self {
        Self {
            source: None,
            sink: None,
            solver: None,
            loaded_flows: None,
            is_deferring: false,
            max_rebuilds: MAX_REBUILDS,
        }
    }
}

impl Capacity {
    /// The amount that flows from the source to the sink.
    pub(crate) fn value(&self) -> Total {
        Total(self.solver.as_ref().map_or(0, |solver| solver.residual().value))
    }

    /// The flow on the arc from `from` to `to`, or 0 if there is no such arc.
    fn flow_on(&self, from: Slot, to: Slot) -> Weight {
        if let Some(flows) = &self.loaded_flows {
            let position = flows.binary_search_by_key(&(from, to), |flow| (flow.0, flow.1));
            return position.map_or(Weight::ZERO, |position| flows[position].2);
        }
        self.solver.as_ref().map_or(Weight::ZERO, |solver| solver.residual().flow_on(from, to))
    }

    /// The arcs that carry flow.
    fn flows(&self) -> impl Iterator<Item = ArcFlow> {
        let solver: Option<&Solver> = self.solver.as_ref().filter(|_| self.loaded_flows.is_none());
        let loaded = self.loaded_flows.iter().flatten().copied();
        loaded.chain(solver.into_iter().flat_map(|solver| solver.residual().flows()))
    }

    /// Makes the solver's flow the solution, in place of a loaded flow.
    #[cold]
    fn drop_loaded_flows<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for (from, to, amount) in self.loaded_flows.take().into_iter().flatten() {
            cx.report_flow(from, to, amount, self.flow_on(from, to));
        }
    }

    /// Carries out an update: lets `change` tell the solver of it, and then repairs the flow unless that
    /// is deferred.
    #[inline(always)]
    fn update<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        change: impl FnOnce(&mut Solver, &mut Context<'_, W>),
    ) {
        if self.loaded_flows.is_some() {
            self.drop_loaded_flows(cx);
        }
        let Some(solver) = &mut self.solver else { return };
        change(solver, cx);
        if self.is_deferring {
            solver.give_up_if_expensive();
        } else {
            solver.maximize();
            solver.report(cx);
        }
    }
}

impl Engine for Capacity {
    type Problem = FlowProblem;

    const TAKES_UNBOUNDED: bool = true;

    fn accepts(&self, graph: &Graph) -> Result<(), Error> {
        let is_negative = |weight: &Weight| *weight < Weight::ZERO;
        if graph.non_isolated().iter().any(|&v| graph.weights_at(v).iter().any(is_negative)) {
            return Err(Error::NegativeCapacity);
        }
        Ok(())
    }

    #[inline]
    fn permits_edge(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        if weight.is_some_and(|weight| weight < Weight::ZERO) {
            return Err(Error::NegativeCapacity);
        }
        let Some(solver) = &self.solver else { return Ok(()) };
        if solver.residual().totals.unbounded == 0 && weight != Some(Weight::UNBOUNDED) {
            return Ok(());
        }
        let is_flow_maximum: bool = !self.is_deferring;
        solver.check_stays_bounded(graph, ends, weight, is_flow_maximum)
    }

    fn permits_removal(&self, v: Slot) -> Result<(), Error> {
        if self.source == Some(v) || self.sink == Some(v) {
            Err(Error::TerminalRemoved)
        } else {
            Ok(())
        }
    }

    fn start<W: Meter>(&mut self, _cx: &mut Context<'_, W>) {
        *self = Self { max_rebuilds: self.max_rebuilds, ..Self::default() };
    }

    /// A new vertex comes with outgoing arcs only.
    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.update(cx, |solver, cx| {
            // Adding an arc can move others in memory, so the changes that are logged by position go out first.
            solver.report(cx);
            solver.grow_to(cx.graph().slot_bound());
            cx.count(cx.degree(v));
            for (to, capacity) in cx.graph().adjacent_with_weights(v) {
                solver.set_capacity(v, to, capacity);
            }
        });
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        self.update(cx, |solver, cx| {
            solver.isolate(cx, removed.slot());
            solver.compact_if_sparse(cx);
        });
    }

    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        self.update(cx, |solver, cx| {
            // Adding an arc can move others in memory, so the changes that are logged by position go out first.
            solver.report(cx);
            solver.set_capacity(from, to, cx.weight(from, to));
        });
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        self.update(cx, |solver, cx| {
            solver.remove_arc(cx, from, to);
            solver.compact_if_sparse(cx);
        });
    }

    fn edge_reweighted<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        from: Slot,
        to: Slot,
        _before: Weight,
    ) {
        self.update(cx, |solver, cx| solver.set_capacity(from, to, cx.weight(from, to)));
    }

    fn begin_deferring<W: Meter>(&mut self, _cx: &mut Context<'_, W>) {
        self.is_deferring = true;
    }

    fn end_deferring<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.is_deferring = false;
        if let Some(solver) = &mut self.solver {
            solver.maximize();
            solver.report(cx);
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        if let Some(solver) = &self.solver {
            solver.residual().prefetch(v);
        }
    }

    /// The value of the flow, rounded down to an integer.
    fn size(&self) -> usize {
        usize::try_from(self.value().0 / i128::from(Weight::ONE.0)).unwrap_or(usize::MAX)
    }

    fn items(&self, _graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        self.flows().map(|(from, to, amount)| Item::Flow(from, to, amount))
    }

    fn verify(&self, graph: &Graph) -> Result<(), Violation> {
        let (Some(source), Some(sink)) = (self.source, self.sink) else {
            // Without both terminals, the value must be 0 and no arc may carry flow.
            let arc_count: usize = self.flows().count();
            return Violation::check_size((self.value(), arc_count), (Total::default(), 0));
        };
        let terminals = (graph.named(source), graph.named(sink));
        let flows =
            self.flows().map(|(from, to, amount)| (graph.named(from), graph.named(to), amount));
        let source_side = |v: Vertex| self.source_side_contains(v.slot());
        let value: Total = super::verify_amounts(graph, terminals, flows, source_side)?;
        Violation::check_size(self.value(), value)
    }
}

#[cfg(feature = "catalog")]
impl crate::engine::Answers<Capacity> for FlowProblem {}

impl AnyFlowEngine for Capacity {
    fn source_and_sink(&self) -> (Option<Slot>, Option<Slot>) {
        (self.source, self.sink)
    }

    /// This solves at once even while repair is deferred, since the result may have to be refused.
    fn solve_between<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        source: Option<Slot>,
        sink: Option<Slot>,
    ) -> Result<(), Error> {
        if source.is_some() && source == sink {
            return Err(Error::SourceIsSink);
        }
        // The new flow is computed aside, so that a refusal leaves the old flow as it is.
        let mut new: Option<Solver> = None;
        if let (Some(source), Some(sink)) = (source, sink) {
            let residual = ResidualGraph::of(cx.graph(), [source, sink]);
            let solver: &mut Solver = new.insert(Solver::new(residual, self.max_rebuilds));
            solver.maximize();
            solver.report(cx);
            solver.check_bounded()?;
            solver.trees.residual.start_logging();
        }
        if let Some(old) = &mut self.solver {
            old.report(cx);
        }
        for (from, to, amount) in self.flows() {
            cx.report_flow(from, to, amount, Weight::ZERO);
        }
        *self = Self { source, sink, solver: new, loaded_flows: None, ..*self };
        cx.report_distinct(cx.graph().edge_count(), |feed| {
            // A `for` loop over the nested iterators would be slower.
            self.flows()
                .for_each(|(from, to, amount)| feed.record_flow((from, to), Weight::ZERO, amount));
        });
        Ok(())
    }

    fn has_flow(&self, from: Slot, to: Slot) -> bool {
        self.flow_on(from, to) > Weight::ZERO
    }

    fn source_side_contains(&self, v: Slot) -> bool {
        self.solver.as_ref().is_some_and(|solver| solver.is_on_source_side(v))
    }
}
