//! An implicit maximal independent set: Gupta and Khan §3.4.
//!
//! **Idea.** One update can force Ω(n) vertices into a maximal set, so keep only an independent
//! one, and let a vertex enter when it is asked about. A light vertex finds out whether it may by a
//! scan. A heavy one, of degree above √m, keeps a count of its member neighbours.
//!
//! **Invariants.** The members are independent. Every heavy vertex's count is exact. Light degrees
//! and the number of heavy vertices are both O(√m).
//!
//! **Bound.** An update or a query moves at most one vertex, which informs its heavy neighbours by
//! scanning its own list or the list of heavy vertices, whichever is shorter: O(min{Δ, √m}) in the
//! worst case. Queries only add members, so the answers between two updates fit one maximal set.
//!
//! **Departures.**
//! - A new edge is counted before an end is evicted; the printed text leaves it out.
//! - The paper has no class changes, and a new threshold can make many due at once. We sweep over
//!   the at most 2m non-isolated vertices, eight for each edge update. A sweep thus ends within m/4
//!   updates, before the next phase begins, and no update pays for a rebuild.

use super::counters::Eviction;
use super::query::{self, MisEngine, MisProblem, report};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Meter, PerVertex, Phase, Removed, SparseSet, answers};
use crate::graph::{Graph, Slot};

const SWEPT_PER_EDGE: usize = 8;

/// An engine with a worst-case bound, which decides membership on demand (`mis-implicit`).
///
/// Ask it with [`query_mis`](crate::Dynamic::query_mis). Its items and its change feed cover the
/// members admitted so far; [`complete`](crate::Dynamic::complete) makes that set maximal.
///
/// # Complexity
/// O(min{Δ, √m}) in the worst case, per query and per edge that an update inserts or removes.
/// The graph under it still moves a list now and then, in amortized time.
///
/// # Example
/// ```
/// use symbreak::Keyed;
/// use symbreak::mis::Implicit;
///
/// let mut graph = Keyed::new(Implicit::default());
/// graph.insert_edge('a', 'b')?;
/// assert_ne!(graph.query_mis(&'a')?, graph.query_mis(&'b')?);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Implicit {
    states: PerVertex<State>,
    heavy: SparseSet,
    size: usize,
    phase: Phase,
    /// A vertex turns heavy above this degree, and light again at half of it.
    threshold: usize,
    /// How many of the graph's non-isolated vertices the sweep has yet to see. It runs backwards,
    /// so a removal from that list, which moves the last one forward, hides nobody from it.
    unswept: usize,
    rule: Eviction,
}

#[derive(Clone, Copy, Debug, Default)]
struct State {
    is_member: bool,
    is_heavy: bool,
    /// Kept for heavy vertices only.
    member_count: u32,
}

impl Implicit {
    /// An engine that settles conflicts by this rule.
    pub fn new(rule: Eviction) -> Self {
        Self { rule, ..Self::default() }
    }

    fn without_members<W: Meter>(cx: &mut Context<'_, W>, rule: Eviction) -> Self {
        let states = PerVertex::filled(cx.graph().slot_bound(), State::default());
        let mut engine = Self { states, ..Self::new(rule) };
        engine.begin_phase(cx.graph());
        engine.maintain_classes(cx, cx.graph().non_isolated(), 0);
        engine
    }

    fn begin_phase(&mut self, graph: &Graph) {
        self.phase = Phase::starting_at(graph.edge_count());
        self.threshold = self.phase.power(1, 2);
    }

    fn flip<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let entered: bool = !self.states[v].is_member;
        self.states[v].is_member = entered;
        self.size = if entered { self.size + 1 } else { self.size - 1 };
        report(cx, v, entered);
        let change: i32 = if entered { 1 } else { -1 };
        if cx.degree(v) <= self.heavy.slots().len() {
            cx.neighbors(v).iter().for_each(|&w| self.states[w].count(change));
        } else {
            let heavy_neighbors = self.heavy.slots().iter().filter(|&&w| cx.has_edge(v, w));
            heavy_neighbors.for_each(|&w| self.states[w].count(change));
        }
    }

    /// Counts a new edge at its ends, or a removed one with a `change` of -1.
    #[inline(always)]
    fn count_edge(&mut self, u: Slot, v: Slot, change: i32) {
        let (at_u, at_v) = (self.states[u], self.states[v]);
        self.states[u].count(change * i32::from(at_v.is_member));
        self.states[v].count(change * i32::from(at_u.is_member));
    }

    #[inline(always)]
    fn classify<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let limit: usize = self.threshold >> usize::from(self.states[v].is_heavy);
        if self.states[v].is_heavy != (cx.degree(v) > limit) {
            self.switch_class(cx, v);
        }
    }

    #[cold]
    fn switch_class<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let is_heavy: bool = !self.states[v].is_heavy;
        let neighbors: &[Slot] = if is_heavy { cx.neighbors(v) } else { &[] };
        let member_count = neighbors.iter().filter(|&&w| self.states[w].is_member).count() as u32;
        self.states[v] = State { is_heavy, member_count, ..self.states[v] };
        self.heavy.set(v, is_heavy);
    }

    /// Ends an update that changed the degrees of `touched`, and `edges` edges.
    #[inline(always)]
    fn maintain_classes<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        touched: &[Slot],
        edges: usize,
    ) {
        cx.count(touched.len());
        touched.iter().for_each(|&v| self.classify(cx, v));
        if self.unswept > 0 || self.phase.is_over(cx.graph().edge_count()) {
            self.sweep(cx, SWEPT_PER_EDGE * edges);
        }
    }

    #[inline(never)]
    fn sweep<W: Meter>(&mut self, cx: &mut Context<'_, W>, steps: usize) {
        let vertices: &[Slot] = cx.graph().non_isolated();
        if self.phase.is_over(cx.graph().edge_count()) {
            self.begin_phase(cx.graph());
            self.unswept = vertices.len();
        }
        let end: usize = self.unswept.min(vertices.len());
        self.unswept = end.saturating_sub(steps);
        cx.count(end - self.unswept);
        vertices[self.unswept..end].iter().for_each(|&v| self.classify(cx, v));
    }
}

impl State {
    #[inline(always)]
    fn count(&mut self, change: i32) {
        self.member_count = self.member_count.strict_add_signed(change * i32::from(self.is_heavy));
    }
}

impl Engine for Implicit {
    type Problem = MisProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self::without_members(cx, self.rule);
        self.complete(cx);
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.states.init(v, State::default());
        self.classify(cx, v);
        self.maintain_classes(cx, cx.graph().adjacent(v), cx.degree(v));
        self.query(cx, v);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        removed.neighbors().iter().for_each(|&w| self.count_edge(v, w, -1));
        if self.states[v].is_member {
            self.flip(cx, v);
        }
        self.classify(cx, v);
        self.maintain_classes(cx, removed.neighbors(), removed.neighbors().len());
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.count_edge(u, v, 1);
        if self.states[u].is_member & self.states[v].is_member {
            self.flip(cx, self.rule.choose(cx, u, v));
        }
        self.maintain_classes(cx, &[u, v], 1);
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.count_edge(u, v, -1);
        self.maintain_classes(cx, &[u, v], 1);
    }

    fn complete<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for v in cx.graph().vertices() {
            self.query(cx, v.slot());
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.states.prefetch(v);
    }

    answers!(|engine| engine.size, query::check_by_queries);
}

impl MisEngine for Implicit {
    #[inline]
    fn contains(&self, v: Slot) -> bool {
        self.states.get(v).is_some_and(|state| state.is_member)
    }

    fn query<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> bool {
        cx.count(1);
        let state: State = self.states[v];
        let may_enter: bool = !state.is_member
            && match state.is_heavy {
                true => state.member_count == 0,
                false => cx.find_neighbor(v, |w| self.states[w].is_member).is_none(),
            };
        if may_enter {
            self.flip(cx, v);
        }
        state.is_member || may_enter
    }
}

impl Stored for Implicit {
    const NAME: &str = "mis-implicit";

    fn state(&self, _graph: &Graph) -> saved::State {
        let mut state = saved::State::default();
        self.rule.save_to(&mut state);
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let mut engine = Self::without_members(cx, Eviction::load_from(state)?);
        for v in state.independent_set(cx.graph())? {
            engine.flip(cx, v);
        }
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for Implicit {
    fn audit(&self, graph: &Graph) {
        let root = (graph.edge_count() as f64).sqrt();
        assert!(self.heavy.slots().len() as f64 <= 7.0 * root);
        for v in graph.vertices().map(|v| v.slot()) {
            if self.states[v].is_heavy {
                let members = graph.adjacent(v).iter().filter(|&&w| self.contains(w));
                assert_eq!(self.states[v].member_count as usize, members.count());
            } else {
                assert!(graph.degree_at(v) as f64 <= 2.0 * root + 1.0);
            }
        }
    }
}
