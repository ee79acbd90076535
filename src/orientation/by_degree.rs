//! Edges point towards the higher degree, roughly: Antaki, Liu and Solomon §4.1.
//!
//! **Idea.** A new edge points at its end of higher degree. When a degree has doubled or halved, the
//! vertex checks all its edges again, but only 20 with each update that touches it.
//!
//! **Invariant.** If u points at v, then deg(u) ≤ 18 deg(v). So a vertex with d outgoing edges has d
//! neighbours of degree d/18 at least, and since degrees sum to 2m, d ≤ 6√m.
//!
//! **Bound.** An edge update checks, and so flips, at most 40 edges.
//!
//! **Departures.** The paper claims a ratio of 4, but each degree can drift fourfold between two
//! checks, and the checks lag. Only an insertion orients the updated edge, and a new round of checks
//! starts over. An edge between equal degrees is left as it is.

use std::ops::Range;

use super::Recheck;
use super::query::{OrientationEngine, OrientationProblem, check, report_direction};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{Context, Engine, Meter, PerVertex, Removed, answers};
use crate::graph::{Graph, Slot, SlotSets};

/// An orientation with out-degrees of at most 6√m (`orientation`).
///
/// # Complexity
/// O(1) work and flips in the worst case, per edge that an update inserts or removes. The
/// lists that hold the edges grow and shrink in amortized time, as the graph's do.
///
/// # Example
/// ```
/// use symbreak::{Keyed, Orientation};
///
/// let mut graph = Keyed::new(Orientation::default());
/// for leaf in 1..100 {
///     graph.insert_edge(0, leaf)?;
/// }
/// assert!(graph.points(&99, &0));
/// assert_eq!(graph.max_out_degree(), 1);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ByDegree {
    outgoing: SlotSets,
    states: PerVertex<State>,
    /// How many vertices have at least 1, 2, … outgoing edges. Its length is the largest out-degree.
    at_least: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct State {
    /// A copy, since a check would otherwise load the neighbour's whole record.
    degree: u32,
    recheck: Recheck,
}

impl ByDegree {
    fn init<W: Meter>(&mut self, cx: &Context<'_, W>, v: Slot) {
        let degree = cx.degree(v) as u32;
        self.states.init(v, State { degree, recheck: Recheck::done_at(degree) });
        self.outgoing.admit(v);
    }

    #[inline(always)]
    fn add(&mut self, from: Slot, to: Slot) {
        match self.at_least.get_mut(self.outgoing.of(from).len()) {
            Some(count) => *count += 1,
            None => self.at_least.push(1),
        }
        self.outgoing.insert(from, to);
    }

    /// Returns whether the edge pointed this way.
    #[inline(always)]
    fn remove(&mut self, from: Slot, to: Slot) -> bool {
        let removed: bool = self.outgoing.remove(from, to);
        if removed {
            self.at_least[self.outgoing.of(from).len()] -= 1;
            self.at_least.pop_if(|count| *count == 0);
        }
        removed
    }

    /// The ends, the one of lower degree first.
    #[inline(always)]
    fn uphill(&self, u: Slot, v: Slot) -> (Slot, Slot) {
        std::hint::select_unpredictable(
            self.states[u].degree < self.states[v].degree,
            (u, v),
            (v, u),
        )
    }

    #[inline(always)]
    fn orient<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let (from, to) = self.uphill(u, v);
        self.add(from, to);
        report_direction(cx, u, v, None, Some(from));
    }

    #[inline(always)]
    fn forget<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let (likely, other) = self.uphill(u, v);
        let from: Slot =
            if self.remove(likely, other) || !self.remove(other, likely) { likely } else { other };
        report_direction(cx, u, v, Some(from), None);
    }

    #[inline(always)]
    fn note_degree<W: Meter>(&mut self, cx: &Context<'_, W>, z: Slot) {
        let (state, degree) = (&mut self.states[z], cx.degree(z) as u32);
        state.degree = degree;
        state.recheck.note_degree(degree);
    }

    /// The paper's Algorithm 2.
    #[inline(always)]
    fn check_some<W: Meter>(&mut self, cx: &mut Context<'_, W>, z: Slot) {
        let degree: u32 = self.states[z].degree;
        let positions: Range<usize> = self.states[z].recheck.next_positions(degree);
        if positions.is_empty() {
            return;
        }
        cx.count(positions.len());
        for &x in &cx.graph().adjacent(z)[positions] {
            let (from, to) = self.uphill(z, x);
            if self.states[x].degree != degree && self.outgoing.contains(z, x) != (from == z) {
                self.remove(to, from);
                self.add(from, to);
                report_direction(cx, z, x, Some(to), Some(from));
            }
        }
    }
}

impl Engine for ByDegree {
    type Problem = OrientationProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self::default();
        cx.graph().vertices().for_each(|v| self.init(cx, v.slot()));
        cx.count(cx.graph().edge_count());
        for (u, v) in cx.graph().edges() {
            let (from, to) = self.uphill(u.slot(), v.slot());
            self.add(from, to);
        }
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.init(cx, v);
        let neighbors: &[Slot] = cx.neighbors(v);
        for &w in neighbors {
            self.note_degree(cx, w);
            self.orient(cx, v, w);
        }
        neighbors.iter().for_each(|&w| self.check_some(cx, w));
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        cx.count(removed.neighbors().len());
        for &w in removed.neighbors() {
            self.forget(cx, removed.slot(), w);
            self.note_degree(cx, w);
        }
        removed.neighbors().iter().for_each(|&w| self.check_some(cx, w));
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.note_degree(cx, u);
        self.note_degree(cx, v);
        self.orient(cx, u, v);
        self.check_some(cx, u);
        self.check_some(cx, v);
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.forget(cx, u, v);
        self.note_degree(cx, u);
        self.note_degree(cx, v);
        self.check_some(cx, u);
        self.check_some(cx, v);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.states.prefetch(v);
        self.outgoing.prefetch(v);
    }

    answers!(|engine| engine.at_least.len(), check);
}

impl OrientationEngine for ByDegree {
    fn points(&self, from: Slot, to: Slot) -> bool {
        self.outgoing.contains(from, to)
    }

    fn out_neighbors(&self, v: Slot) -> impl Iterator<Item = Slot> {
        self.outgoing.of(v).iter().copied()
    }
}

/// The saved progress of the checks: a vertex, its degree when its last round of checks began, and
/// the number of edges left to check. A vertex that is fully checked at its degree is left out.
const CHECKS: Field<Vec<(u32, u32, u32)>> = Field::new("checks");

impl Stored for ByDegree {
    const NAME: &str = "orientation";

    fn state(&self, graph: &Graph) -> saved::State {
        let mut checks: Vec<(u32, u32, u32)> = Vec::new();
        for v in graph.vertices().map(|v| v.slot()) {
            let State { degree, recheck } = self.states[v];
            if recheck != Recheck::done_at(degree) {
                checks.push((v.number(), recheck.checked_at, recheck.unchecked));
            }
        }
        let mut state = saved::State::default();
        state.put(CHECKS, checks);
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let mut engine = Self::default();
        for v in graph.vertices() {
            engine.init(cx, v.slot());
        }
        for (v, checked_at, unchecked) in state.get(CHECKS)? {
            let v: Slot = saved::slot(graph, v)?;
            // The engine doubles this degree, which must not overflow.
            if !(1..=Graph::MAX_VERTICES).contains(&(checked_at as usize)) {
                return None;
            }
            engine.states[v].recheck = Recheck { checked_at, unchecked };
        }
        for (from, to) in state.edges(graph)? {
            engine.add(from.slot(), to.slot());
        }
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for ByDegree {
    fn audit(&self, graph: &Graph) {
        for v in graph.vertices().map(|v| v.slot()) {
            assert_eq!(self.states[v].degree as usize, graph.degree_at(v));
            assert!(self.out_neighbors(v).all(|w| graph.degree_at(v) <= 18 * graph.degree_at(w)));
        }
    }
}
