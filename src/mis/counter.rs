//! The counter algorithm, A_s: Assadi, Onak, Schieber and Solomon §3; Gupta and Khan §3.1.
//!
//! **Idea.** Every vertex counts its member neighbours. When a new edge joins two members, one
//! leaves and tells its neighbours, and each whose count reaches 0 enters and tells its own.
//!
//! **Invariant.** A vertex is a member exactly when its count is 0.
//!
//! **Bound.** An update evicts at most one vertex. Charging it twice its degree also pays for its
//! return, so an update costs O(Δ) amortized, and O(1) if it evicts nobody.
//!
//! If the lower degree is evicted and edges only come (Gupta and Khan §3.3), a vertex of degree above
//! √m is evicted only by one of the O(√m) others like it, once each. That gives O(√m) amortized.
//!
//! **Departure.** Every new edge is counted, also one that causes no eviction; the printed text
//! skips those, and a later deletion then takes a count to 0 too early.
//!
//! The steps are in `counters.rs`, where the heavy/light engine shares them.

use super::counters::{Counters, Eviction};
use super::query::{self, Explicit, MisEngine, MisProblem};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Meter, Removed, answers};
use crate::graph::{Graph, Slot};

/// The simplest engine: each vertex counts its member neighbours (`mis-counter`).
///
/// # Complexity
/// O(Δ) amortized per update, where Δ is the largest degree. O(1) amortized while edges are only
/// removed, and O(m) in total under vertex updates.
///
/// # Example
/// ```
/// use symbreak::Keyed;
/// use symbreak::mis::{Counter, Eviction};
///
/// let mut graph = Keyed::new(Counter::new(Eviction::SmallerId));
/// graph.insert_edge('a', 'b')?;
/// assert!(graph.mis().eq([&'b']));
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Counter {
    counters: Counters,
    rule: Eviction,
}

impl Counter {
    /// An engine that settles conflicts by this rule.
    pub fn new(rule: Eviction) -> Self {
        Self { rule, ..Self::default() }
    }

    /// The engine that evicts the lower degree (`mis-incremental`): O(min{Δ, √m}) amortized while
    /// edges are only inserted. Removals work too, within O(Δ).
    pub fn incremental() -> Self {
        Self::new(Eviction::LowerDegree)
    }
}

impl Engine for Counter {
    type Problem = MisProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.counters.start(cx, &[], &[]);
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.counters.count_vertex(cx, v);
        self.counters.admit(cx, v);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        self.counters.vertex_removed(cx, removed);
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.counters.edge_inserted(cx, u, v, &self.rule);
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.counters.edge_removed(cx, u, v);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.counters.states.prefetch(v);
    }

    answers!(|engine| engine.counters.size, query::check);
}

impl MisEngine for Counter {
    #[inline]
    fn contains(&self, v: Slot) -> bool {
        self.counters.states.get(v).is_some_and(|state| state.is_member())
    }
}

impl Explicit for Counter {}

impl Stored for Counter {
    const NAME: &str = "mis-counter";

    fn state(&self, _graph: &Graph) -> saved::State {
        let mut state = saved::State::default();
        self.rule.save_to(&mut state);
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let mut engine = Self::new(Eviction::load_from(state)?);
        engine.counters.start(cx, &[], &state.independent_set(cx.graph())?);
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for Counter {
    fn audit(&self, graph: &Graph) {
        self.counters.audit(graph);
    }
}
