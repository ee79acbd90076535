//! A small vertex cover: the vertices that [`Large`] leaves out of its independent set.
//!
//! **Invariant.** The set is maximal, so the cover is minimal. Whatever weight the set gains, the cover loses.

use std::num::NonZeroU64;

use super::query::{self, CoverEngine, CoverProblem};
use crate::engine::saved::{self, Stored};
use crate::engine::{
    Context, Effort, Engine, LocalSearch, Meter, Removed, Rules, answers, local_search,
};
use crate::graph::{Error, Graph, Item, Pinnable, Rule, Slot, Vertex, Weight};
use crate::mis::{Large, MisEngine};

/// A minimal vertex cover that is also small, or light if vertices have weights (`cover-small`).
///
/// On real graphs it is near the optimum, but unlike [`Cover`](super::Cover) it proves no ratio.
///
/// # Complexity
/// That of [`Large`].
///
/// # Example
/// ```
/// use symbreak::{Keyed, cover::Small};
///
/// let mut cameras = Keyed::new(Small::default()); // each corridor needs one at an end
/// cameras.extend([("hall", "office"), ("hall", "store")]);
/// assert!(cameras.cover().eq([&"hall"]));
/// cameras.set_cover_weight("hall", 5)?;
/// assert_eq!(cameras.cover_weight(), 2);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Small {
    others: Large,
    /// The number and the weight of all vertices.
    count: usize,
    weight: u128,
}

local_search! { Small,
    /// It means what it does for [`Large`].
    effort,
    /// The gain is in weight. Moves that keep the cover whole and minimal are forced.
    inertia
}

impl Small {
    fn with(effort: Effort) -> Self {
        Self::outside(Large::serving(effort, Pinnable::Covering), &Graph::new())
    }

    fn outside(others: Large, graph: &Graph) -> Self {
        let weight: u128 = graph.vertices().map(|v| u128::from(others.weight(v.slot()))).sum();
        Self { others, count: graph.vertex_count(), weight }
    }
}

impl LocalSearch for Small {
    fn effort(&mut self) -> &mut Effort {
        self.others.effort()
    }

    fn improve_near<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.others.improve_near(cx, v);
    }
}

impl Engine for Small {
    type Problem = CoverProblem;

    #[inline(always)]
    fn permits_edge(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        self.others.permits_edge(graph, ends, weight)
    }

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.others.start(cx);
        (self.count, self.weight) = (cx.graph().vertex_count(), cx.graph().vertex_count() as u128);
    }

    /// A vertex comes and goes as an outsider of the set, and so in the cover.
    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        (self.count, self.weight) = (self.count + 1, self.weight + 1);
        cx.report(v, None, Some(0));
        self.others.vertex_inserted(cx, v);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        self.count -= 1;
        self.weight -= u128::from(self.weight(removed.slot()));
        self.others.vertex_removed(cx, removed);
        cx.report(removed.slot(), Some(0), None);
    }

    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.others.edge_inserted(cx, u, v);
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.others.edge_removed(cx, u, v);
    }

    fn pins_and_bans(&self) -> Option<&Rules> {
        self.others.pins_and_bans()
    }

    fn permits_rule(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> Result<(), Error> {
        self.others.permits_rule(graph, rule, item)
    }

    fn rule_changed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        item: Item<Slot>,
        rule: Option<Rule>,
    ) {
        self.others.rule_changed(cx, item, rule);
    }

    fn use_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.improve_everywhere(cx, work);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.others.prefetch(v);
    }

    answers!(|engine| engine.count - engine.others.size(), |engine, graph| {
        let rules: &Rules = engine.pins_and_bans().expect("it takes them");
        rules.verify(graph, |item| engine.contains(item.vertices().0))?;
        super::verify_minimal(graph, query::members(engine, graph), |v| !rules.any_at(v.slot()))?;
        query::check_totals(engine, graph)
    });
}

impl CoverEngine for Small {
    #[inline]
    fn contains(&self, v: Slot) -> bool {
        !self.others.contains(v)
    }

    fn weight(&self, v: Slot) -> u64 {
        self.others.weight(v)
    }

    fn total_weight(&self) -> u128 {
        self.weight - self.others.total_weight()
    }

    fn set_weight<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, weight: NonZeroU64) {
        self.weight = self.weight - u128::from(self.weight(v)) + u128::from(weight.get());
        self.others.set_weight(cx, v, weight);
    }
}

/// The fields are those of the independent set that this cover is the complement of.
impl Stored for Small {
    const NAME: &str = "cover-small";

    fn state(&self, graph: &Graph) -> saved::State {
        self.others.state(graph)
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let covers = |v: &Vertex| state.solution.binary_search(&v.slot().number()).is_ok();
        // Verifying the cover first ensures that its complement is independent.
        super::verify_minimal(graph, graph.vertices().filter(covers), |_| false).ok()?;
        let complement = graph.vertices().filter(|v| !covers(v)).map(Vertex::slot);
        let others = Large::restored(state, graph, complement.collect(), Pinnable::Covering)?;
        Some(Self::outside(others, graph))
    }
}

#[cfg(test)]
impl crate::testing::Audit for Small {
    fn audit(&self, graph: &Graph) {
        self.others.audit(graph);
    }
}
