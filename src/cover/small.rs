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
    /// The vertices outside the cover.
    independent_set: Large,
    /// The number of all vertices.
    count: usize,
    /// The weight of all vertices.
    weight: u128,
}

local_search! { Small,
    /// The levels of effort are those of [`Large`].
    effort,
    /// The gain is in weight. Moves that keep the cover whole and minimal are forced.
    inertia
}

impl Small {
    /// An engine with these settings.
    fn with(effort: Effort) -> Self {
        Self::complement_of(Large::serving(effort, Pinnable::Covering), &Graph::new())
    }

    /// The cover that is the complement of this independent set of `graph`.
    fn complement_of(independent_set: Large, graph: &Graph) -> Self {
        let weight: u128 =
            graph.vertices().map(|v| u128::from(independent_set.weight(v.slot()))).sum();
        Self { independent_set, count: graph.vertex_count(), weight }
    }
}

impl LocalSearch for Small {
    fn effort(&mut self) -> &mut Effort {
        self.independent_set.effort()
    }

    fn idle_step<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> Option<()> {
        self.independent_set.idle_step(cx)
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
        self.independent_set.permits_edge(graph, ends, weight)
    }

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.independent_set.start(cx);
        self.count = cx.graph().vertex_count();
        self.weight = self.count as u128;
    }

    /// A vertex comes and goes as a non-member of the set, and so in the cover.
    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.count += 1;
        self.weight += 1;
        cx.report(v, None, Some(0));
        self.independent_set.vertex_inserted(cx, v);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        self.count -= 1;
        self.weight -= u128::from(self.weight(removed.slot()));
        self.independent_set.vertex_removed(cx, removed);
        cx.report(removed.slot(), Some(0), None);
    }

    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.independent_set.edge_inserted(cx, u, v);
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.independent_set.edge_removed(cx, u, v);
    }

    fn pins_and_bans(&self) -> Option<&Rules> {
        self.independent_set.pins_and_bans()
    }

    fn permits_rule(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> Result<(), Error> {
        self.independent_set.permits_rule(graph, rule, item)
    }

    fn rule_changed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        item: Item<Slot>,
        rule: Option<Rule>,
    ) {
        self.independent_set.rule_changed(cx, item, rule);
    }

    fn use_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.spend_idle_time(cx, work);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.independent_set.prefetch(v);
    }

    answers!(|engine| engine.count - engine.independent_set.size(), |engine, graph| {
        let rules: &Rules = engine.pins_and_bans().expect("the set takes pins and bans");
        rules.verify(graph, |item| engine.contains(item.vertices().0))?;
        super::verify_minimal(graph, query::members(engine, graph), |v| !rules.any_at(v.slot()))?;
        query::check_totals(engine, graph)
    });
}

impl CoverEngine for Small {
    #[inline]
    fn contains(&self, v: Slot) -> bool {
        !self.independent_set.contains(v)
    }

    fn weight(&self, v: Slot) -> u64 {
        self.independent_set.weight(v)
    }

    fn total_weight(&self) -> u128 {
        self.weight - self.independent_set.total_weight()
    }

    fn set_weight<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, weight: NonZeroU64) {
        self.weight = self.weight - u128::from(self.weight(v)) + u128::from(weight.get());
        self.independent_set.set_weight(cx, v, weight);
    }
}

/// The fields are those of the independent set that this cover is the complement of.
impl Stored for Small {
    const NAME: &str = "cover-small";

    fn state(&self, graph: &Graph) -> saved::State {
        self.independent_set.state(graph)
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let covers = |v: &Vertex| state.solution.binary_search(&v.slot().number()).is_ok();
        // Verifying the cover first ensures that its complement is independent.
        super::verify_minimal(graph, graph.vertices().filter(covers), |_| false).ok()?;
        let complement = graph.vertices().filter(|v| !covers(v)).map(Vertex::slot);
        let independent_set =
            Large::restored(state, graph, complement.collect(), Pinnable::Covering)?;
        Some(Self::complement_of(independent_set, graph))
    }
}

#[cfg(test)]
impl crate::testing::Audit for Small {
    fn audit(&self, graph: &Graph) {
        self.independent_set.audit(graph);
    }
}
