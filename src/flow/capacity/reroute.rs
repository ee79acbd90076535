//! Takes flow off an arc whose capacity has fallen, and keeps the flow conserved at every vertex.
//!
//! The surplus of an inner arc is first sent along *detours*, which are residual paths from the arc's
//! tail to its head. A detour leaves the value of the flow unchanged. The search for detours has a
//! budget of *work*, counted in arcs and vertices touched.
//!
//! What is left of the surplus is taken off the arc. The tail then receives more than it sends, and the
//! head sends more than it receives. Each imbalance is *cancelled*: a walk follows the flow, upstream
//! from the tail or downstream from the head, to the first vertex whose arcs to the terminals can make
//! up for it, and the flow along the walk is lowered.

use super::arcs::{Arc, ArcId, Arcs, limit};
use super::residual::TerminalArcs;
use super::trees::SearchTrees;
use crate::engine::PerVertex;
use crate::graph::{Slot, Weight};

/// The work that the search for detours around one arc may always do. A larger budget finds longer
/// detours, and wastes more work when there is no detour.
const MIN_DETOUR_WORK: u64 = 256;
/// The moving average of the cost of cancelling gives the newest update a weight of one over this
/// number. A larger number smooths out single expensive updates, but adapts more slowly.
const AVERAGE_WINDOW: u64 = 8;
/// The position of a vertex that the current search or walk has not visited.
const UNVISITED: u32 = u32::MAX;

/// The direction of a walk along arcs that carry flow.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    /// Against the flow, from a vertex that receives too much.
    Upstream,
    /// With the flow, from a vertex that sends too much.
    Downstream,
}

impl Direction {
    /// The amount that can be cancelled on an arc, if a walk in this direction takes it.
    #[inline(always)]
    fn flow(self, arcs: &Arcs, step: ArcId) -> i64 {
        if self == Self::Upstream { -arcs.flow(step) } else { arcs.flow(step) }
    }

    /// The imbalance that a vertex can make up for with its arcs to the terminals. Upstream, that is by
    /// sending more to the sink and taking less from the source.
    #[inline(always)]
    fn slack(self, arcs: TerminalArcs) -> i64 {
        match self {
            Self::Upstream => limit(arcs.from_source) - arcs.excess,
            Self::Downstream => limit(arcs.to_sink) + arcs.excess,
        }
    }
}

/// The buffers and the work budget for taking flow off arcs.
#[derive(Clone, Debug, Default)]
pub(super) struct Rerouter {
    /// The position of each vertex in `visited`, or [`UNVISITED`].
    positions: PerVertex<u32>,
    /// The visited vertices in order, each with an arc. A search for a detour stores the arc by
    /// which it reached the vertex. A walk stores the step that it took from the vertex.
    visited: Vec<(Slot, ArcId)>,
    /// A moving average of the work that an update needed to cancel flow and augment again. Detours
    /// avoid that cost, so the searches for detours of one update may together spend as much.
    average_cancel_work: u64,
    /// The engine's total work when this update first had to take flow off an arc.
    work_at_first_reduction: Option<u64>,
    /// The engine's total work when this update first had to cancel flow.
    work_at_first_cancel: Option<u64>,
}

impl Rerouter {
    /// Extends the per-vertex array to cover all slots below `slot_bound`.
    pub(super) fn grow_to(&mut self, slot_bound: usize) {
        self.positions.grow_to(slot_bound, UNVISITED);
    }

    /// Sets the capacity of an inner arc. The flow is feasible afterwards, but may not be maximum.
    #[inline]
    pub(super) fn set_inner_capacity(
        &mut self,
        trees: &mut SearchTrees,
        arc: ArcId,
        capacity: Weight,
    ) {
        let surplus: i64 = trees.residual.arcs.flow(arc) - limit(capacity);
        if surplus > 0 {
            self.reduce_flow(trees, arc, surplus);
        }
        trees.set_capacity(arc, capacity);
    }

    /// Sets the capacities of the arcs between `v` and the terminals. The flow is feasible afterwards,
    /// but may not be maximum.
    #[inline]
    pub(super) fn set_terminal_capacities(
        &mut self,
        trees: &mut SearchTrees,
        v: Slot,
        [from_source, to_sink]: [Weight; 2],
    ) {
        let old: TerminalArcs = trees.residual.terminal_arcs(v);
        // What `v` sends along inner arcs, less what it receives. The terminals must supply that.
        let outflow: i64 = old.initial_excess() - old.excess;
        let supplied: i64 = outflow.clamp(-limit(to_sink), limit(from_source));
        let excess: i64 = limit(from_source) - limit(to_sink) - supplied;
        trees.residual.set_terminal_arcs(v, TerminalArcs { from_source, to_sink, excess });
        trees.excess_changed(v);
        if outflow > supplied {
            self.cancel(trees, v, Direction::Downstream, outflow - supplied, None);
        } else if outflow < supplied {
            self.cancel(trees, v, Direction::Upstream, supplied - outflow, None);
        }
    }

    /// Lowers the flow on an inner arc by `surplus`.
    fn reduce_flow(&mut self, trees: &mut SearchTrees, arc: ArcId, mut surplus: i64) {
        let Arc { head, twin, .. } = trees.residual.arcs.get(arc);
        let tail: Slot = trees.residual.arcs.tail(arc);
        let work_limit: u64 = self.detour_work_limit(trees.work);
        // A detour around an arc of a minimum cut would have to cross that cut, which is saturated.
        if !trees.crosses_cut(tail, head) {
            while surplus > 0 && self.find_detour(trees, arc, work_limit) {
                branch!("capacity: detour");
                surplus -= self.push_along_detour(trees, arc, surplus);
            }
        }
        if surplus > 0 {
            trees.push(twin, surplus);
            let in_cycles: i64 = self.cancel(trees, tail, Direction::Upstream, surplus, Some(head));
            branch!("capacity: the arc lies on a cycle", in_cycles > 0);
            self.cancel(trees, head, Direction::Downstream, surplus - in_cycles, None);
        }
    }

    /// Returns the total work at which the search for detours around one arc must stop, given the
    /// total `work` so far. All arcs of an update share one budget, and each arc adds a minimum.
    fn detour_work_limit(&mut self, work: u64) -> u64 {
        let work_at_start: u64 = *self.work_at_first_reduction.get_or_insert(work);
        let shared_limit: u64 = work_at_start + self.average_cancel_work;
        work.max(shared_limit) + MIN_DETOUR_WORK
    }

    /// Closes the budget of this update. If the update cancelled flow, the work since then enters
    /// the moving average. Call this once the flow is maximum again, so that augmenting is
    /// included.
    #[inline]
    pub(super) fn finish_update(&mut self, trees: &SearchTrees) {
        self.work_at_first_reduction = None;
        if let Some(work_at_start) = self.work_at_first_cancel.take() {
            let cancel_work: u64 = trees.work - work_at_start;
            self.average_cancel_work =
                ((AVERAGE_WINDOW - 1) * self.average_cancel_work + cancel_work) / AVERAGE_WINDOW;
        }
    }

    /// Appends `v` with `arc` to the visited vertices.
    #[inline(always)]
    fn visit(&mut self, v: Slot, arc: ArcId) {
        self.positions[v] = self.visited.len() as u32;
        self.visited.push((v, arc));
    }

    /// Whether the current search or walk has visited `v`.
    #[inline(always)]
    fn is_visited(&self, v: Slot) -> bool {
        self.positions[v] != UNVISITED
    }

    /// Marks the vertices from position `first` on as unvisited.
    fn forget_visits(&mut self, first: usize) {
        for (v, _) in self.visited.drain(first..) {
            self.positions[v] = UNVISITED;
        }
    }

    /// Searches breadth-first for a detour around `arc`, until the total work reaches `work_limit`.
    /// Returns whether it has found one. Only then do the visits stay.
    fn find_detour(&mut self, trees: &mut SearchTrees, arc: ArcId, work_limit: u64) -> bool {
        let arcs: &Arcs = &trees.residual.arcs;
        let goal: Slot = arcs.get(arc).head;
        // The twin leads from the goal back to the start, and so closes the detour to a cycle.
        self.visit(arcs.tail(arc), arcs.get(arc).twin);
        let mut scanned: usize = 0;
        while scanned < self.visited.len() && trees.work < work_limit {
            let outgoing = arcs.scan(self.visited[scanned].0);
            // A vertex of high degree is scanned only as far as the budget goes.
            let affordable: usize = outgoing.len().min((work_limit - trees.work) as usize);
            for (id, step) in outgoing.take(affordable) {
                if step.residual > 0 && id != arc && !self.is_visited(step.head) {
                    self.visit(step.head, id);
                }
            }
            scanned += 1;
            trees.work += 1 + affordable as u64;
            if self.is_visited(goal) {
                return true;
            }
        }
        self.forget_visits(0);
        false
    }

    /// Moves as much of the `surplus` of `arc` as fits to the detour that has just been found, and
    /// returns that amount.
    fn push_along_detour(&mut self, trees: &mut SearchTrees, arc: ArcId, surplus: i64) -> i64 {
        let goal: Slot = trees.residual.arcs.get(arc).head;
        let arc_into = |v: Slot| self.visited[self.positions[v] as usize].1;
        let mut amount: i64 = surplus;
        // The cycle is walked twice: to find the amount, and then to push it.
        for is_pushing in [false, true] {
            let mut v: Slot = goal;
            loop {
                let step: ArcId = arc_into(v);
                if is_pushing {
                    trees.push(step, amount);
                } else {
                    amount = amount.min(trees.residual.arcs.get(step).residual);
                }
                v = trees.residual.arcs.tail(step);
                if v == goal {
                    break;
                }
            }
        }
        self.forget_visits(0);
        amount
    }

    /// Cancels an `imbalance` of `start`. The vertex `partner` has at least the opposite imbalance, so
    /// a walk may also end there. Returns the amount that has been cancelled against the partner.
    fn cancel(
        &mut self,
        trees: &mut SearchTrees,
        start: Slot,
        direction: Direction,
        mut imbalance: i64,
        partner: Option<Slot>,
    ) -> i64 {
        self.work_at_first_cancel.get_or_insert(trees.work);
        let mut against_partner: i64 = 0;
        while imbalance > 0 {
            let end: Slot = self.follow_flow(trees, start, direction, partner);
            if Some(end) == partner {
                let amount: i64 = self.cancel_steps(trees, 0, direction, imbalance);
                against_partner += amount;
                imbalance -= amount;
                continue;
            }
            let slack: i64 = direction.slack(trees.residual.terminal_arcs(end));
            let amount: i64 = self.cancel_steps(trees, 0, direction, imbalance.min(slack));
            let arriving: i64 = if direction == Direction::Upstream { amount } else { -amount };
            trees.residual.add_excess(end, arriving);
            trees.excess_changed(end);
            imbalance -= amount;
        }
        against_partner
    }

    /// Walks from `v` along arcs with flow, and returns the first vertex that has slack or is the
    /// `partner`. The steps are left in `visited`.
    fn follow_flow(
        &mut self,
        trees: &mut SearchTrees,
        mut v: Slot,
        direction: Direction,
        partner: Option<Slot>,
    ) -> Slot {
        while Some(v) != partner && direction.slack(trees.residual.terminal_arcs(v)) == 0 {
            let arcs: &Arcs = &trees.residual.arcs;
            // Taking the largest flow tends to let one walk cancel more of the imbalance.
            let step = arcs.outgoing(v).max_by_key(|&arc| direction.flow(arcs, arc));
            let step: ArcId = step.expect("flow is conserved");
            trees.work += arcs.outgoing(v).len() as u64;
            self.visit(v, step);
            v = arcs.get(step).head;
            if self.is_visited(v) {
                // A cycle is cancelled in full, so that no later walk runs into it.
                branch!("capacity: cycle");
                self.cancel_steps(trees, self.positions[v] as usize, direction, i64::MAX);
            }
        }
        v
    }

    /// Lowers the flow on the steps of the walk from position `first` on, by as much as possible but at
    /// most `amount`. Takes these steps off the walk, and returns the amount.
    fn cancel_steps(
        &mut self,
        trees: &mut SearchTrees,
        first: usize,
        direction: Direction,
        mut amount: i64,
    ) -> i64 {
        for &(_, step) in &self.visited[first..] {
            amount = amount.min(direction.flow(&trees.residual.arcs, step));
        }
        for &(_, step) in &self.visited[first..] {
            let twin: ArcId = trees.residual.arcs.get(step).twin;
            trees.push(if direction == Direction::Upstream { step } else { twin }, amount);
        }
        self.forget_visits(first);
        amount
    }
}
