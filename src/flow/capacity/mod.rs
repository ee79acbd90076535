//! A maximum flow under changing capacities.
//!
//! **Idea.** Keep a search tree from the source and one to the sink (`trees.rs`). An update mends only what it cuts
//! off from them, and where they touch, more flows. An arc that carries more than its new capacity is relieved
//! first (`relief.rs`).
//!
//! **Invariant.** No residual arc leaves the source's tree, and the sink is not in it. So the flow is maximum, and that
//! tree is one side of a minimum cut.
//!
//! **Bound.** Each path or circle that relieves an arc empties another, so there are O(m). The trees' paths need not
//! be short, and could be as many as the capacities are large. So once an update has worn out a fixed number of
//! trees, Dinic's algorithm finishes it. That is polynomial, whatever the capacities.

mod arcs;
mod dinic;
mod query;
mod relief;
#[cfg(test)]
mod tests;
mod trees;

use arcs::Half;
use relief::Relief;
use trees::{Tree, Trees};

use super::query::{Cut, FlowProblem};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Item, Meter, Removed, Violation};
use crate::graph::{Error, Graph, Slot, Total, Vertex, Weight};

/// How often one update may wear the trees out.
const PATIENCE: u32 = 128;

/// A maximum flow and a minimum cut, where each arc's [weight](Weight) is its capacity (`flow-capacity`).
///
/// As under a [`Flow`](super::Flow), edges are [arcs](Graph::directed), nothing flows until
/// [`set_terminals`](crate::Keyed::set_terminals) names the source and the sink, and removing either is an error. So
/// is a negative capacity. The feed has an [`Item::Flow`] for each arc whose amount has changed.
///
/// # Complexity
/// O(n² m + m²) in the worst case, whatever the capacities. The usual update takes O(1), or the length of a few paths.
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
    terminals: (Option<Slot>, Option<Slot>),
    value: Total,
    trees: Trees,
    relief: Relief,
    patience: u32,
    /// How much of the trees' work has been counted.
    counted: u64,
}

impl Default for Capacity {
    fn default() -> Self {
        let (terminals, value, trees, relief) = Default::default();
        Self { terminals, value, trees, relief, patience: PATIENCE, counted: 0 }
    }
}

impl Capacity {
    fn ends(&self) -> Option<[Slot; 2]> {
        Some([self.terminals.0?, self.terminals.1?])
    }

    #[cfg(feature = "catalog")]
    pub(crate) fn value(&self) -> Total {
        self.value
    }

    fn amount(&self, from: Slot, to: Slot) -> Weight {
        Weight(self.trees.arcs.find(from, to).map_or(0, |arc| self.trees.arcs.flow(arc)))
    }

    fn admit(&mut self, graph: &Graph) {
        self.trees.admit(graph.slot_bound());
        self.relief.admit(graph.slot_bound());
    }

    fn insert(&mut self, from: Slot, to: Slot, capacity: Weight) {
        let arc: Half = self.trees.arcs.insert(from, to);
        self.trees.set_capacity(arc, capacity.0);
    }

    fn resize(&mut self, arc: Half, capacity: i64) {
        if let Some(ends) = self.ends().filter(|_| self.trees.arcs.flow(arc) > capacity) {
            self.value.0 -= self.relief.relieve(&mut self.trees, ends, arc, capacity);
        }
        self.trees.set_capacity(arc, capacity);
    }

    fn remove(&mut self, arc: Half) {
        self.resize(arc, 0);
        self.trees.arcs.remove(arc);
    }

    fn arc(&self, from: Slot, to: Slot) -> Half {
        self.trees.arcs.find(from, to).expect("the graph has had this arc")
    }

    /// The end of every update.
    fn maximize<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let slot_bound: usize = cx.graph().slot_bound();
        let mut plantings: u32 = 0;
        while let Some(amount) = self.trees.augment() {
            self.value.0 += i128::from(amount);
            if let Some(ends) = self.ends().filter(|_| plantings == self.patience) {
                let (gain, work) = dinic::maximize(&mut self.trees.arcs, slot_bound, ends);
                branch!("capacity: Dinic gains", gain > 0);
                (self.value.0, self.trees.work) =
                    (self.value.0 + gain, self.trees.work + work as u64);
                self.trees.plant(self.ends());
            } else if self.trees.are_worn(slot_bound) {
                self.trees.plant(self.ends());
                plantings += 1;
            }
        }
        self.relief.end_update(&self.trees);
        cx.count(
            (self.trees.work - std::mem::replace(&mut self.counted, self.trees.work)) as usize,
        );
        self.trees.arcs.report(cx);
    }

    /// The arcs that carry flow.
    fn flows(&self, graph: &Graph) -> impl Iterator<Item = Half> {
        let halves = graph.non_isolated().iter().flat_map(|&v| self.trees.arcs.leaving(v));
        halves.copied().filter(|&half| half % 2 == 0 && self.trees.arcs.flow(half) > 0)
    }

    fn describe(&self, arc: Half) -> (Slot, Slot, Weight) {
        (self.trees.arcs.from(arc), self.trees.arcs.to(arc), Weight(self.trees.arcs.flow(arc)))
    }
}

impl Engine for Capacity {
    type Problem = FlowProblem;

    fn accepts(&self, graph: &Graph) -> Result<(), Error> {
        graph
            .weighted_edges()
            .try_for_each(|(_, _, weight)| self.permits_edge(graph, [None; 2], Some(weight)))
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
        if <[_; 2]>::from(self.terminals).contains(&Some(v)) {
            Err(Error::TerminalRemoved)
        } else {
            Ok(())
        }
    }

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self { patience: self.patience, ..Self::default() };
        self.admit(cx.graph());
        cx.graph()
            .weighted_edges()
            .for_each(|(from, to, capacity)| self.insert(from.slot(), to.slot(), capacity));
        self.maximize(cx);
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.admit(cx.graph());
        cx.graph().adjacent_with_weights(v).for_each(|(to, capacity)| self.insert(v, to, capacity));
        self.maximize(cx);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        while let Some(&half) = self.trees.arcs.leaving(removed.slot()).last() {
            cx.count(1);
            self.remove(half & !1);
        }
        self.maximize(cx);
    }

    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        self.insert(from, to, cx.weight(from, to));
        self.maximize(cx);
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        self.remove(self.arc(from, to));
        self.maximize(cx);
    }

    fn edge_reweighted<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        from: Slot,
        to: Slot,
        _before: Weight,
    ) {
        self.resize(self.arc(from, to), cx.weight(from, to).0);
        self.maximize(cx);
    }

    /// The whole part of the value.
    fn size(&self) -> usize {
        usize::try_from(self.value.0 / i128::from(Weight::ONE.0)).unwrap_or(usize::MAX)
    }

    fn items(&self, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        self.flows(graph)
            .map(|arc| self.describe(arc))
            .map(|(from, to, amount)| Item::Flow(from, to, amount))
    }

    fn verify(&self, graph: &Graph) -> Result<(), Violation> {
        let Some([source, sink]) = self.ends() else {
            return Violation::check_size(
                (self.value, self.flows(graph).count()),
                Default::default(),
            );
        };
        let flows = self.flows(graph).map(|arc| self.describe(arc));
        let flows = flows.map(|(from, to, amount)| (graph.named(from), graph.named(to), amount));
        let (ends, is_near) =
            ((graph.named(source), graph.named(sink)), |v: Vertex| self.is_near(v.slot()));
        Violation::check_size(self.value, super::verify_amounts(graph, ends, flows, is_near)?)
    }
}

#[cfg(feature = "catalog")]
impl crate::engine::Answers<Capacity> for FlowProblem {}

impl Cut for Capacity {
    fn source_and_sink(&self) -> (Option<Slot>, Option<Slot>) {
        self.terminals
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
        for arc in self.flows(cx.graph()).collect::<Vec<Half>>() {
            self.trees.arcs.send(arc + 1, self.trees.arcs.flow(arc));
        }
        (self.terminals, self.value) = ((source, sink), Total::default());
        self.trees.plant(self.ends());
        self.maximize(cx);
        Ok(())
    }

    fn has_flow(&self, from: Slot, to: Slot) -> bool {
        self.amount(from, to) > Weight::ZERO
    }

    fn is_near(&self, v: Slot) -> bool {
        self.trees.tree(v) == Tree::Source
    }
}

impl Stored for Capacity {
    const NAME: &str = "flow-capacity";

    fn state(&self, graph: &Graph) -> saved::State {
        let mut flows: Vec<(Slot, Slot, Weight)> =
            self.flows(graph).map(|arc| self.describe(arc)).collect();
        flows.sort_unstable();
        let [source, sink] = <[_; 2]>::from(self.terminals).map(|end| end.map(Slot::number));
        saved::State {
            source,
            sink,
            amounts: flows.iter().map(|flow| flow.2.0).collect(),
            ..saved::State::default()
        }
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let (graph, mut engine) = (cx.graph(), Self::default());
        engine.accepts(graph).ok()?;
        engine.start(cx);
        let slot = |end: Option<u32>| {
            end.map_or(Some(None), |v| Some(Some(saved::vertex(graph, v)?.slot())))
        };
        let (source, sink) = (slot(state.source)?, slot(state.sink)?);
        (source.is_none() || source != sink).then(|| engine.terminals = (source, sink))?;
        for ((from, to), &amount) in state.edges(graph)?.into_iter().zip(&state.amounts) {
            let (from, to, arc) =
                (Some(from.slot()), Some(to.slot()), engine.arc(from.slot(), to.slot()));
            ((0..=engine.trees.arcs.room(arc)).contains(&amount) && to != source && from != sink)
                .then_some(())?;
            engine.trees.arcs.send(arc, amount);
            engine.value.0 += if from == source { amount.into() } else { 0 };
        }
        engine.trees.plant(engine.ends());
        engine.trees.arcs.report(cx);
        engine.trees.augment().is_none().then_some(engine)
    }
}
