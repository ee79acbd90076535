//! The greedy set for an order of the vertices, kept current. [`RandomGreedy`](super::RandomGreedy)
//! reports it as it is, and the clustering builds on it.
//!
//! Every vertex counts its *earlier* member neighbours, and belongs in the set exactly when that
//! count is 0. Vertices that break this rule are put right in order, earliest first. All earlier
//! ones are final by then, so no vertex moves twice in an update.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::engine::{Context, Meter, PerVertex, Removed};
use crate::graph::Slot;
use crate::random::{priority, sort_by_priority};

/// A place in the order.
pub(crate) type Rank = (u64, Slot);

#[derive(Clone, Copy, Debug, Default)]
struct State {
    priority: u64,
    earlier_member_count: u32,
    is_member: bool,
}

impl State {
    #[inline(always)]
    fn is_wrong(self) -> bool {
        self.is_member == (self.earlier_member_count > 0)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Greedy {
    pub(crate) seed: u64,
    states: PerVertex<State>,
    size: usize,
    wrong: BinaryHeap<Reverse<Rank>>,
    /// The vertices that entered or left, earliest first, until the caller clears them.
    pub(crate) moved: Vec<Slot>,
}

impl Greedy {
    pub(crate) fn new(seed: u64) -> Self {
        Self { seed, ..Self::default() }
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    #[inline(always)]
    pub(crate) fn contains(&self, v: Slot) -> bool {
        self.states.get(v).is_some_and(|state| state.is_member)
    }

    #[inline(always)]
    pub(crate) fn rank(&self, v: Slot) -> Rank {
        (self.states[v].priority, v)
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, v: Slot) {
        self.states.prefetch(v);
    }

    fn init<W: Meter>(&mut self, cx: &Context<'_, W>, v: Slot) -> Rank {
        let priority: u64 = priority(self.seed, cx.graph().fingerprint(v));
        self.states.init(v, State { priority, ..State::default() });
        (priority, v)
    }

    pub(crate) fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self::new(self.seed);
        let mut order: Vec<Rank> = cx.graph().vertices().map(|v| self.init(cx, v.slot())).collect();
        sort_by_priority(&mut order);
        self.admit_in_order(cx, &order);
        self.moved.clear();
    }

    /// The set must be empty.
    fn admit_in_order<W: Meter>(&mut self, cx: &mut Context<'_, W>, order: &[Rank]) {
        for &(_, v) in order {
            self.check(v);
            self.repair(cx);
        }
    }

    /// Solves anew, which is cheaper than a repair for each of many vertices.
    pub(crate) fn set_priorities<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        priorities: &[(Slot, u64)],
    ) {
        priorities.iter().for_each(|&(v, priority)| self.states[v].priority = priority);
        let mut order: Vec<Rank> = cx.graph().vertices().map(|v| self.rank(v.slot())).collect();
        order.sort_unstable();
        let before: Vec<bool> = order.iter().map(|&(_, v)| self.contains(v)).collect();
        order
            .iter()
            .for_each(|&(priority, v)| self.states[v] = State { priority, ..State::default() });
        self.size = 0;
        self.admit_in_order(cx, &order);
        let moved = order
            .iter()
            .zip(before)
            .filter(|&(&(_, v), was_member)| self.contains(v) != was_member);
        self.moved = moved.map(|(&(_, v), _)| v).collect();
    }

    pub(crate) fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.init(cx, v);
        cx.neighbors(v).iter().for_each(|&w| self.count_edge(v, w, 1));
        self.check(v);
        self.repair(cx);
    }

    pub(crate) fn vertex_removed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        removed: &Removed<'_>,
    ) {
        let v: Slot = removed.slot();
        cx.count(removed.neighbors().len());
        removed.neighbors().iter().for_each(|&w| self.count_edge(v, w, -1));
        if self.states[v].is_member {
            self.flip(v);
        }
        self.states[v].earlier_member_count = 1; // A vacant slot is rightly outside the set.
        self.repair(cx);
    }

    /// Takes the edges of `v` out under its old place in the order, and puts them in under the new.
    pub(crate) fn set_priority<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        priority: u64,
    ) {
        cx.neighbors(v).iter().for_each(|&w| self.count_edge(v, w, -1));
        self.wrong.retain(|&Reverse((_, w))| w != v);
        self.states[v].priority = priority;
        cx.neighbors(v).iter().for_each(|&w| self.count_edge(v, w, 1));
        self.check(v);
        self.repair(cx);
    }

    /// An edge came (`change` 1) or went (-1).
    #[inline(always)]
    pub(crate) fn edge_changed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        change: i32,
    ) {
        self.count_edge(u, v, change);
        if !self.wrong.is_empty() {
            self.repair(cx);
        }
    }

    #[inline(always)]
    fn count_edge(&mut self, u: Slot, v: Slot, change: i32) {
        let (earlier, later) =
            std::hint::select_unpredictable(self.rank(u) < self.rank(v), (u, v), (v, u));
        self.count(later, change * i32::from(self.states[earlier].is_member));
    }

    #[inline(always)]
    fn count(&mut self, v: Slot, change: i32) {
        let state: &mut State = &mut self.states[v];
        let was_wrong: bool = state.is_wrong();
        state.earlier_member_count = state.earlier_member_count.wrapping_add_signed(change);
        if state.is_wrong() & !was_wrong {
            self.wrong.push(Reverse(self.rank(v)));
        }
    }

    fn check(&mut self, v: Slot) {
        if self.states[v].is_wrong() {
            self.wrong.push(Reverse(self.rank(v)));
        }
    }

    #[inline(never)]
    fn repair<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        while let Some(Reverse(rank @ (_, v))) = self.wrong.pop() {
            cx.count(1);
            if self.states[v].is_wrong() {
                let change: i32 = if self.flip(v) { 1 } else { -1 };
                for &w in cx.neighbors(v) {
                    self.count(w, change * i32::from(rank < self.rank(w)));
                }
            }
        }
    }

    /// Returns whether `v` entered.
    fn flip(&mut self, v: Slot) -> bool {
        let entered: bool = !self.states[v].is_member;
        self.states[v].is_member = entered;
        self.size = if entered { self.size + 1 } else { self.size - 1 };
        self.moved.push(v);
        entered
    }
}

#[cfg(test)]
impl Greedy {
    pub(crate) fn audit(&self, graph: &crate::Graph) {
        assert!(self.wrong.is_empty() && self.moved.is_empty());
        for v in graph.vertices().map(|v| v.slot()) {
            let counted = graph
                .adjacent(v)
                .iter()
                .filter(|&&w| self.contains(w) && self.rank(w) < self.rank(v));
            assert_eq!(self.states[v].earlier_member_count as usize, counted.count());
        }
    }
}
