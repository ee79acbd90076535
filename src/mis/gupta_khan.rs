//! The heavy/light algorithm: Gupta and Khan §3.2.
//!
//! **Idea.** Call a vertex heavy from degree m^(2/3). The light vertices run the counter algorithm
//! among themselves and ignore the heavy ones, so a heavy vertex never has to inform its light
//! neighbours. The O(m^(1/3)) heavy vertices then fill in what the light members leave free.
//!
//! **Invariant.** A light vertex is a member exactly when it has no light member neighbour. A
//! heavy vertex is a member exactly when it has no member neighbour.
//!
//! **Bound.** The light part costs O(m^(2/3)) amortized. In the heavy part each vertex leaves and
//! enters O(1) times per update and informs only heavy neighbours: O(m^(2/3)) again. While
//! Δ < m^(2/3) / 2 no vertex is heavy, which gives O(min{Δ, m^(2/3)}).
//!
//! **Departures.**
//! - The paper rebuilds the heavy set after every update. We repair it from the vertices that the
//!   update disturbed, with the second counter of its §3.5, so idle hubs cost nothing.
//! - The paper does not say how a vertex changes class. We apply the edge under the old classes and
//!   then treat the change as a vertex update of the light graph.
//! - A heavy vertex turns light only below half the threshold, so a degree that swings around the
//!   threshold costs nothing.
//! - A new phase moves only the vertices whose class changes, instead of starting over.

use super::counters::{Counters, Eviction, State};
use super::query::{self, Explicit, MisEngine, MisProblem};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{Context, Engine, Meter, Phase, Removed, SparseMap, answers};
use crate::graph::{Graph, Slot};

/// The default engine: counters, with hubs kept apart so that they cannot slow it (`mis-gk`).
///
/// # Complexity
/// O(min{Δ, m^(2/3)}) amortized per edge that an update inserts or removes.
///
/// # Example
/// ```
/// use symbreak::{Keyed, Mis};
///
/// let mut jobs = Keyed::new(Mis::default()); // an edge is a conflict
/// jobs.insert_edge("backup", "migrate")?;
/// jobs.remove_vertex("migrate")?;
/// assert!(jobs.in_mis("backup"));
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct GuptaKhan {
    counters: Counters,
    heavy: SparseMap<Heavy>,
    phase: Phase,
    /// The degree from which a vertex is heavy.
    threshold: usize,
    rule: Eviction,
}

#[derive(Clone, Debug, Default)]
struct Heavy {
    heavy_neighbors: Vec<Slot>,
    heavy_member_count: u32,
}

impl GuptaKhan {
    /// An engine that settles conflicts between members of one class by this rule.
    pub fn new(rule: Eviction) -> Self {
        Self { rule, ..Self::default() }
    }

    #[inline(always)]
    fn state(&self, v: Slot) -> State {
        self.counters.states[v]
    }

    fn begin_phase(&mut self, graph: &Graph) {
        self.set_phase(Phase::starting_at(graph.edge_count()));
    }

    fn set_phase(&mut self, phase: Phase) {
        (self.phase, self.threshold) = (phase, phase.power(2, 3).max(2));
    }

    /// Starts over with these heavy vertices, all outside the set, and with a light set that has `first`.
    fn split<W: Meter>(&mut self, cx: &mut Context<'_, W>, heavy: &[Slot], first: &[Slot]) {
        self.counters.start(cx, heavy, first);
        self.heavy = SparseMap::default();
        for &v in heavy {
            let neighbors = cx.neighbors(v).iter().copied();
            let heavy_neighbors: Vec<Slot> =
                neighbors.filter(|&w| self.state(w).is_heavy()).collect();
            self.heavy.insert(v, Heavy { heavy_neighbors, heavy_member_count: 0 });
        }
    }

    /// The rest of an edge update, after the light vertices have dealt with it.
    #[inline(never)]
    fn finish_edge<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot, is_new: bool) {
        let (at_u, at_v) = (self.state(u), self.state(v));
        if !(at_u.is_heavy() && at_v.is_heavy()) {
            // Most edges at a hub change nothing about it.
            let is_done: bool = self.is_at_rest(cx, u) && self.is_at_rest(cx, v);
            if is_done
                && self.counters.disturbed.is_empty()
                && !self.phase.is_over(cx.graph().edge_count())
            {
                return;
            }
        } else if is_new {
            self.link(u, v);
            self.link(v, u);
            if at_u.is_member() && at_v.is_member() {
                branch!("gk: heavy conflict");
                self.flip_heavy(cx, self.rule.choose(cx, u, v));
            }
        } else {
            branch!("gk: heavy edge removed");
            self.unlink(cx, u, v);
            self.unlink(cx, v, u);
        }
        self.finish(cx, &[u, v]);
    }

    /// Whether `v` is in the right class, and if heavy, is where its light neighbours alone would put it.
    #[inline(always)]
    fn is_at_rest<W: Meter>(&self, cx: &Context<'_, W>, v: Slot) -> bool {
        match self.state(v) {
            state if state.is_heavy() => {
                2 * cx.degree(v) >= self.threshold
                    && state.is_member() != state.has_light_member_neighbor()
            }
            _ => cx.degree(v) < self.threshold,
        }
    }

    /// The rest of an update: the classes of the vertices whose degree changed, a new phase if one
    /// is due, and then the heavy part of the set.
    #[inline(never)]
    fn finish<W: Meter>(&mut self, cx: &mut Context<'_, W>, touched: &[Slot]) {
        cx.count(touched.len());
        for &v in touched {
            self.classify(cx, v);
            if self.state(v).is_heavy() {
                self.counters.disturbed.push(v);
            }
        }
        if self.phase.is_over(cx.graph().edge_count()) {
            let old_threshold: usize = self.threshold;
            self.begin_phase(cx.graph());
            if self.threshold < old_threshold {
                branch!("gk: lower threshold");
                cx.count(cx.graph().non_isolated().len());
                cx.graph().non_isolated().iter().for_each(|&v| self.classify(cx, v));
            } else {
                // Backwards, since a demotion moves the last hub into the gap.
                for i in (0..self.heavy.slots().len()).rev() {
                    cx.count(1);
                    self.classify(cx, self.heavy.slots()[i]);
                }
            }
        }
        self.repair_heavy(cx);
    }

    #[inline]
    fn classify<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        match self.state(v).is_heavy() {
            false if cx.degree(v) >= self.threshold => self.promote(cx, v),
            true if 2 * cx.degree(v) < self.threshold => self.demote(cx, v),
            _ => {}
        }
    }

    #[cold]
    fn promote<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        branch!("gk: promotion");
        self.join_heavy_graph(cx, v);
        self.counters.make_heavy(cx, v);
    }

    #[cold]
    fn demote<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        branch!("gk: demotion");
        self.leave_heavy_graph(cx, v);
        self.counters.make_light(cx, v);
    }

    fn join_heavy_graph<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.heavy.insert(v, Heavy::default());
        for &w in cx.neighbors(v) {
            if self.state(w).is_heavy() {
                self.link(v, w);
                self.link(w, v);
            }
        }
        self.counters.disturbed.push(v);
    }

    /// Leaves `v` outside the set.
    fn leave_heavy_graph<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        if self.state(v).is_member() {
            self.flip_heavy(cx, v);
        }
        for w in self.heavy.remove(v).unwrap_or_default().heavy_neighbors {
            self.unlink(cx, w, v);
        }
    }

    fn link(&mut self, v: Slot, neighbor: Slot) {
        let is_member: bool = self.state(neighbor).is_member();
        let heavy: &mut Heavy = &mut self.heavy[v];
        heavy.heavy_neighbors.push(neighbor);
        heavy.heavy_member_count += u32::from(is_member);
    }

    fn unlink<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, neighbor: Slot) {
        let is_member: bool = self.state(neighbor).is_member();
        let heavy: &mut Heavy = &mut self.heavy[v];
        cx.count(heavy.heavy_neighbors.len());
        heavy.heavy_neighbors.retain(|&w| w != neighbor);
        heavy.heavy_member_count -= u32::from(is_member);
    }

    /// Moves a heavy vertex into the set or out of it. Only its heavy neighbours hear of that.
    fn flip_heavy<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.counters.flip(cx, v);
        let entered: bool = self.state(v).is_member();
        let neighbors: Vec<Slot> = std::mem::take(&mut self.heavy[v].heavy_neighbors);
        cx.count(neighbors.len());
        for &w in &neighbors {
            let count: &mut u32 = &mut self.heavy[w].heavy_member_count;
            *count = if entered { *count + 1 } else { *count - 1 };
            if *count == 0 {
                self.counters.disturbed.push(w);
            }
        }
        self.heavy[v].heavy_neighbors = neighbors;
    }

    /// First all who must leave, then all who may enter, so that nobody moves back and forth.
    fn repair_heavy<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for i in 0..self.counters.disturbed.len() {
            let v: Slot = self.counters.disturbed[i];
            let state: State = self.state(v);
            // A member that has just turned heavy may have a heavy member neighbour.
            let is_opposed =
                || state.has_light_member_neighbor() || self.heavy[v].heavy_member_count > 0;
            if state.is_heavy() && state.is_member() && is_opposed() {
                branch!("gk: heavy member displaced");
                self.flip_heavy(cx, v);
            }
        }
        while let Some(v) = self.counters.disturbed.pop() {
            cx.count(1);
            let state: State = self.state(v);
            let is_free: bool = !state.is_member() && !state.has_light_member_neighbor();
            if state.is_heavy() && is_free && self.heavy[v].heavy_member_count == 0 {
                self.flip_heavy(cx, v);
            }
        }
    }
}

impl Engine for GuptaKhan {
    type Problem = MisProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.begin_phase(cx.graph());
        let candidates = cx.graph().non_isolated().iter().copied();
        let heavy: Vec<Slot> = candidates.filter(|&v| cx.degree(v) >= self.threshold).collect();
        self.split(cx, &heavy, &[]);
        self.finish(cx, &heavy);
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.counters.count_vertex(cx, v);
        self.classify(cx, v);
        self.counters.admit(cx, v);
        self.finish(cx, cx.graph().adjacent(v));
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        if self.state(removed.slot()).is_heavy() {
            branch!("gk: heavy vertex removed");
            self.leave_heavy_graph(cx, removed.slot());
        }
        self.counters.vertex_removed(cx, removed);
        self.finish(cx, removed.neighbors());
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let reaches_threshold: bool = cx.degree(u).max(cx.degree(v)) >= self.threshold;
        let is_done: bool = self.counters.edge_inserted(cx, u, v, &self.rule);
        if !is_done || reaches_threshold || self.phase.is_over(cx.graph().edge_count()) {
            self.finish_edge(cx, u, v, true);
        }
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        if !self.counters.edge_removed(cx, u, v) || self.phase.is_over(cx.graph().edge_count()) {
            self.finish_edge(cx, u, v, false);
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.counters.states.prefetch(v);
    }

    answers!(|engine| engine.counters.size, query::check);
}

impl MisEngine for GuptaKhan {
    #[inline]
    fn contains(&self, v: Slot) -> bool {
        self.counters.states.get(v).is_some_and(|state| state.is_member())
    }
}

impl Explicit for GuptaKhan {}

/// The saved heavy vertices. Degrees alone do not determine them, since a vertex between half the
/// threshold and the threshold can be in either class.
const HEAVY: Field<Vec<u32>> = Field::new("heavy");

impl Stored for GuptaKhan {
    const NAME: &str = "mis-gk";

    fn state(&self, _graph: &Graph) -> saved::State {
        let mut state = saved::State::default();
        self.rule.save_to(&mut state);
        self.phase.save_to(&mut state);
        state.put(HEAVY, self.heavy.slots().iter().map(|v| v.number()).collect());
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let mut engine = Self::new(Eviction::load_from(state)?);
        let heavy: Vec<Slot> = saved::slots(graph, &state.get(HEAVY)?)?;
        let members: Vec<Slot> = state.independent_set(graph)?;
        engine.set_phase(Phase::load_from(state, graph)?);
        engine.split(cx, &heavy, &members);
        for v in members {
            if engine.state(v).is_heavy() {
                engine.flip_heavy(cx, v);
            }
        }
        // A forged state may have put any vertex in the wrong class, so all are classified again.
        engine.finish(cx, &[&heavy[..], graph.non_isolated()].concat());
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for GuptaKhan {
    fn audit(&self, graph: &Graph) {
        self.counters.audit(graph);
        assert!(!self.phase.is_over(graph.edge_count()) || graph.edge_count() == 0);
        for v in graph.vertices().map(|v| v.slot()) {
            assert_eq!(self.state(v).is_heavy(), self.heavy.slots().contains(&v));
            if !self.state(v).is_heavy() {
                assert!(graph.degree_at(v) < self.threshold);
                continue;
            }
            assert!(2 * graph.degree_at(v) >= self.threshold);
            let heavy = || graph.adjacent(v).iter().filter(|&&w| self.state(w).is_heavy());
            let Heavy { heavy_neighbors, heavy_member_count } = &self.heavy[v];
            assert!(
                heavy().count() == heavy_neighbors.len()
                    && heavy().all(|w| heavy_neighbors.contains(w))
            );
            assert_eq!(
                *heavy_member_count as usize,
                heavy().filter(|&&w| self.contains(w)).count()
            );
        }
    }
}
