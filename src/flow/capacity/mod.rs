//! A maximum flow under changing capacities, by Boykov–Kolmogorov search trees, with Dinic's
//! algorithm as a fallback.
//!
//! The source and the sink are called the *terminals*. A vertex is named by its [`Slot`], which is
//! its index in the graph's arrays. Amounts and capacities are integers that count millionths.
//!
//! **Idea.** In the residual graph (`residual.rs`), keep a search tree that grows from the source
//! and a search tree that grows towards the sink (`trees.rs`). A residual arc from the first tree
//! to the second completes an augmenting path. The trees last between updates, so an update repairs
//! only the branches that it cuts off. If an arc carries more than its new capacity, the surplus is
//! first rerouted or cancelled (`reroute.rs`).
//!
//! **Invariant.** No residual arc leaves the source tree, and the sink is not in that tree. So the
//! flow is maximum, and the source tree is one side of a minimum cut.
//!
//! **Bound.** Each path or cycle along which flow is cancelled either removes the rest of the
//! surplus or empties an arc, so there are O(m) of them. The augmenting paths in the trees need not
//! be shortest, so their number could grow with the capacities. Therefore, once an update has
//! rebuilt the trees a fixed number of times, Dinic's algorithm (`dinic.rs`) finishes the update.
//! The total is O(n² m + m²), whatever the capacities.
//!
//! **Departures.** From the Boykov–Kolmogorov algorithm as it is usually stated:
//! - The trees grow from a queue of active arcs, not of active vertices, so a changed capacity does
//!   not cause a scan of a vertex.
//! - A vertex that loses its parent looks for a new parent only when an augmenting path is needed.
//! - Trees that have become expensive are rebuilt, and Dinic's algorithm bounds the worst case.

mod dinic;
mod query;
mod reroute;
mod residual;
#[cfg(test)]
mod tests;
mod trees;

use reroute::Rerouter;
use residual::{ArcId, ResidualGraph, forward, is_forward, reverse};
use trees::{SearchTrees, Tree};

use super::query::{AnyFlowEngine, FlowProblem};
use super::{SINK, SOURCE};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{Context, Engine, Item, Meter, Removed, Violation};
use crate::graph::{Error, Graph, Slot, Total, Vertex, Weight};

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
/// # Complexity
/// O(n² m + m²) in the worst case, whatever the capacities. A typical update takes O(1), or time
/// proportional to the length of a few paths.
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
    /// The amount that flows from the source to the sink.
    value: Total,
    /// The two search trees. They hold the residual graph, and so the flow itself.
    trees: SearchTrees,
    /// The buffers and the work budget for taking flow off an arc whose capacity falls.
    rerouter: Rerouter,
    /// [`MAX_REBUILDS`], except that a test lowers the limit in order to reach Dinic's algorithm.
    max_rebuilds: u32,
    /// The part of `trees.work` that has been passed on to the caller's count of work.
    reported_work: u64,
}

impl Default for Capacity {
    fn default() -> Self {
        Self {
            source: None,
            sink: None,
            value: Total::default(),
            trees: SearchTrees::default(),
            rerouter: Rerouter::default(),
            max_rebuilds: MAX_REBUILDS,
            reported_work: 0,
        }
    }
}

impl Capacity {
    /// The source and the sink, if both are set. Otherwise nothing flows.
    fn terminals(&self) -> Option<[Slot; 2]> {
        Some([self.source?, self.sink?])
    }

    /// The amount that flows from the source to the sink.
    #[cfg(feature = "catalog")]
    pub(crate) fn value(&self) -> Total {
        self.value
    }

    /// The flow on the arc from `from` to `to`, or 0 if there is no such arc.
    fn flow_on(&self, from: Slot, to: Slot) -> Weight {
        match self.trees.residual.find(from, to) {
            Some(arc) => Weight(self.trees.residual.flow(arc)),
            None => Weight::ZERO,
        }
    }

    /// Extends the per-vertex arrays to cover every slot of the graph.
    fn grow_to_fit(&mut self, graph: &Graph) {
        self.trees.grow_to(graph.slot_bound());
        self.rerouter.grow_to(graph.slot_bound());
    }

    /// Adds an arc without flow. The flow may not be maximum afterwards.
    fn insert_arc(&mut self, from: Slot, to: Slot, capacity: Weight) {
        let arc: ArcId = self.trees.residual.insert(from, to);
        self.trees.set_capacity(arc, capacity.0);
    }

    /// Changes the capacity of `arc`, after taking off the flow that would no longer fit. The flow
    /// is feasible afterwards, but may not be maximum.
    fn set_capacity(&mut self, arc: ArcId, capacity: i64) {
        if self.trees.residual.flow(arc) > capacity
            && let Some(terminals) = self.terminals()
        {
            let lost: i128 = self.rerouter.reduce_flow(&mut self.trees, terminals, arc, capacity);
            self.value.0 -= lost;
        }
        self.trees.set_capacity(arc, capacity);
    }

    /// Takes all flow off `arc` and removes the arc. The flow may not be maximum afterwards.
    fn remove_arc(&mut self, arc: ArcId) {
        self.set_capacity(arc, 0);
        self.trees.residual.remove(arc);
    }

    /// The id of the arc from `from` to `to`, which must be in the residual graph.
    fn arc_id(&self, from: Slot, to: Slot) -> ArcId {
        self.trees.residual.find(from, to).expect("the graph has had this arc")
    }

    /// Ends an update: makes the flow maximum, and reports the work and the changed amounts.
    fn finish_update<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.maximize_flow(cx.graph().slot_bound());
        self.rerouter.finish_update(&self.trees);
        cx.count((self.trees.work - self.reported_work) as usize);
        self.reported_work = self.trees.work;
        self.trees.residual.report_changes(cx);
    }

    /// Augments the flow until no augmenting path is left. All slots are below `slot_bound`.
    #[inline]
    fn maximize_flow(&mut self, slot_bound: usize) {
        let mut rebuilds: u32 = 0;
        while let Some(amount) = self.trees.augment() {
            self.value.0 += i128::from(amount);
            if rebuilds == self.max_rebuilds {
                self.maximize_by_dinic(slot_bound);
            } else if self.trees.should_rebuild(slot_bound) {
                self.trees.rebuild(self.terminals());
                rebuilds += 1;
            }
        }
    }

    /// Makes the flow maximum by Dinic's algorithm, and resets the search trees to their roots.
    fn maximize_by_dinic(&mut self, slot_bound: usize) {
        let Some(terminals) = self.terminals() else { return };
        let (gain, work) = dinic::maximize(&mut self.trees.residual, slot_bound, terminals);
        branch!("capacity: Dinic gains", gain > 0);
        self.value.0 += gain;
        self.trees.work += work as u64;
        // Dinic's algorithm has changed the residual graph without telling the trees.
        self.trees.rebuild(Some(terminals));
    }

    /// The ids of the arcs that carry flow.
    fn arcs_with_flow(&self, graph: &Graph) -> impl Iterator<Item = ArcId> {
        let residual: &ResidualGraph = &self.trees.residual;
        let arcs = graph.non_isolated().iter().flat_map(|&v| residual.outgoing(v));
        arcs.copied().filter(|&arc| is_forward(arc) && residual.flow(arc) > 0)
    }

    /// The arcs that carry flow, each as (from, to, amount).
    fn flows(&self, graph: &Graph) -> impl Iterator<Item = (Slot, Slot, Weight)> {
        let residual: &ResidualGraph = &self.trees.residual;
        self.arcs_with_flow(graph)
            .map(|arc| (residual.tail(arc), residual.head(arc), Weight(residual.flow(arc))))
    }
}

impl Engine for Capacity {
    type Problem = FlowProblem;

    fn accepts(&self, graph: &Graph) -> Result<(), Error> {
        for (_, _, weight) in graph.weighted_edges() {
            self.permits_edge(graph, [None; 2], Some(weight))?;
        }
        Ok(())
    }

    #[inline]
    fn permits_edge(
        &self,
        _graph: &Graph,
        _ends: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        if weight.is_some_and(|weight| weight < Weight::ZERO) {
            Err(Error::NegativeCapacity)
        } else {
            Ok(())
        }
    }

    fn permits_removal(&self, v: Slot) -> Result<(), Error> {
        if self.source == Some(v) || self.sink == Some(v) {
            Err(Error::TerminalRemoved)
        } else {
            Ok(())
        }
    }

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self { max_rebuilds: self.max_rebuilds, ..Self::default() };
        self.grow_to_fit(cx.graph());
        for (from, to, capacity) in cx.graph().weighted_edges() {
            self.insert_arc(from.slot(), to.slot(), capacity);
        }
        self.finish_update(cx);
    }

    /// A new vertex comes with outgoing arcs only.
    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.grow_to_fit(cx.graph());
        for (to, capacity) in cx.graph().adjacent_with_weights(v) {
            self.insert_arc(v, to, capacity);
        }
        self.finish_update(cx);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        // The list includes the reverse of every incoming arc, so the loop removes those arcs too.
        while let Some(&arc) = self.trees.residual.outgoing(removed.slot()).last() {
            cx.count(1);
            self.remove_arc(forward(arc));
        }
        self.finish_update(cx);
    }

    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        self.insert_arc(from, to, cx.weight(from, to));
        self.finish_update(cx);
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        self.remove_arc(self.arc_id(from, to));
        self.finish_update(cx);
    }

    fn edge_reweighted<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        from: Slot,
        to: Slot,
        _before: Weight,
    ) {
        self.set_capacity(self.arc_id(from, to), cx.weight(from, to).0);
        self.finish_update(cx);
    }

    /// The value of the flow, rounded down to an integer.
    fn size(&self) -> usize {
        usize::try_from(self.value.0 / i128::from(Weight::ONE.0)).unwrap_or(usize::MAX)
    }

    fn items(&self, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        self.flows(graph).map(|(from, to, amount)| Item::Flow(from, to, amount))
    }

    fn verify(&self, graph: &Graph) -> Result<(), Violation> {
        let Some([source, sink]) = self.terminals() else {
            // Without both terminals, the value must be 0 and no arc may carry flow.
            let arc_count: usize = self.arcs_with_flow(graph).count();
            return Violation::check_size((self.value, arc_count), (Total::default(), 0));
        };
        let terminals = (graph.named(source), graph.named(sink));
        let flows = self
            .flows(graph)
            .map(|(from, to, amount)| (graph.named(from), graph.named(to), amount));
        let source_side = |v: Vertex| self.source_side_contains(v.slot());
        let value: Total = super::verify_amounts(graph, terminals, flows, source_side)?;
        Violation::check_size(self.value, value)
    }
}

#[cfg(feature = "catalog")]
impl crate::engine::Answers<Capacity> for FlowProblem {}

impl AnyFlowEngine for Capacity {
    fn source_and_sink(&self) -> (Option<Slot>, Option<Slot>) {
        (self.source, self.sink)
    }

    fn solve_between<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        source: Option<Slot>,
        sink: Option<Slot>,
    ) -> Result<(), Error> {
        if source.is_some() && source == sink {
            return Err(Error::SourceIsSink);
        }
        // The old flow is pushed back arc by arc, so that each arc is reported as changed. The
        // trees need not be told, because they are rebuilt next.
        let old_flow: Vec<ArcId> = self.arcs_with_flow(cx.graph()).collect();
        for arc in old_flow {
            self.trees.residual.push_flow(reverse(arc), self.trees.residual.flow(arc));
        }
        self.source = source;
        self.sink = sink;
        self.value = Total::default();
        self.trees.rebuild(self.terminals());
        self.finish_update(cx);
        Ok(())
    }

    fn has_flow(&self, from: Slot, to: Slot) -> bool {
        self.flow_on(from, to) > Weight::ZERO
    }

    fn source_side_contains(&self, v: Slot) -> bool {
        self.trees.tree(v) == Tree::Source
    }
}

/// The saved flow on each arc of the solution, in millionths and in the order of the arcs.
const AMOUNTS: Field<Vec<i64>> = Field::new("amounts");

impl Stored for Capacity {
    const NAME: &str = "flow-capacity";

    fn state(&self, graph: &Graph) -> saved::State {
        // The amounts are stored without their arcs, so they must be in the order of the saved
        // arcs.
        let mut flows: Vec<(Slot, Slot, Weight)> = self.flows(graph).collect();
        flows.sort_unstable();
        let mut state = saved::State::default();
        state.put(SOURCE, self.source.map(Slot::number));
        state.put(SINK, self.sink.map(Slot::number));
        state.put(AMOUNTS, flows.iter().map(|&(_, _, amount)| amount.0).collect());
        state
    }

    /// The search trees are not saved. Regrowing them also checks that the saved flow is maximum.
    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let mut engine = Self::default();
        engine.accepts(graph).ok()?;
        engine.start(cx);
        if let Some(source) = state.get(SOURCE)? {
            engine.source = Some(saved::slot(graph, source)?);
        }
        if let Some(sink) = state.get(SINK)? {
            engine.sink = Some(saved::slot(graph, sink)?);
        }
        if engine.source.is_some() && engine.source == engine.sink {
            return None;
        }
        for ((from, to), amount) in state.edges(graph)?.into_iter().zip(state.get(AMOUNTS)?) {
            let arc: ArcId = engine.arc_id(from.slot(), to.slot());
            if !(0..=engine.trees.residual.residual_capacity(arc)).contains(&amount) {
                return None;
            }
            // Rerouting relies on no flow entering the source or leaving the sink.
            if engine.source == Some(to.slot()) || engine.sink == Some(from.slot()) {
                return None;
            }
            engine.trees.residual.push_flow(arc, amount);
            if engine.source == Some(from.slot()) {
                engine.value.0 += i128::from(amount);
            }
        }
        engine.trees.rebuild(engine.terminals());
        engine.trees.residual.report_changes(cx);
        let is_maximum: bool = engine.trees.augment().is_none();
        if is_maximum { Some(engine) } else { None }
    }
}
