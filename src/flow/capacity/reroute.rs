//! Takes flow off an arc whose capacity has fallen, and keeps the flow conserved at every vertex.
//!
//! The surplus is first sent along *detours*, which are residual paths from the arc's tail to its
//! head. A detour leaves the value of the flow unchanged. The search for detours has a budget of
//! *work*, counted in arcs and vertices touched. What is left of the surplus is then *cancelled*:
//! subtracted along a path of flow from the source to the sink, or along a cycle of flow.
//!
//! No flow ever enters the source or leaves the sink. So a walk along the flow, upstream or
//! downstream, either reaches the source or the sink or else closes a cycle.

use super::residual::{ArcId, forward, is_forward, reverse};
use super::trees::{SearchTrees, Tree};
use crate::engine::PerVertex;
use crate::graph::Slot;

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
    /// Against the flow, towards the source.
    Upstream,
    /// With the flow, towards the sink.
    Downstream,
}

/// Arcs with flow along which an amount can be cancelled without breaking flow conservation.
struct Cancellation {
    /// The reverse arcs. Pushing along a reverse arc lowers the flow.
    reverse_arcs: Vec<ArcId>,
    /// Whether the arcs form a cycle. Otherwise they form a path from the source to the sink.
    is_cycle: bool,
}

/// The buffers and the work budget for taking flow off arcs.
#[derive(Clone, Debug, Default)]
pub(super) struct Rerouter {
    /// The position of each vertex in `visited`, or [`UNVISITED`].
    positions: PerVertex<u32>,
    /// The visited vertices in order, each with an arc. A search for a detour stores the arc by
    /// which it reached the vertex. A walk stores the reverse arc of the step that it took from the
    /// vertex.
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
    /// Extends the per-vertex array to cover all vertex indices below `slot_bound`.
    pub(super) fn grow_to(&mut self, slot_bound: usize) {
        self.positions.grow_to(slot_bound, UNVISITED);
    }

    /// Lowers the flow on the forward arc `arc` to `capacity`. Returns the amount by which the
    /// value of the flow has fallen. The `terminals` are the source and the sink.
    pub(super) fn reduce_flow(
        &mut self,
        trees: &mut SearchTrees,
        terminals: [Slot; 2],
        arc: ArcId,
        capacity: i64,
    ) -> i128 {
        let work_limit: u64 = self.detour_work_limit(trees.work);
        // A detour around an arc of a minimum cut would have to cross that cut, which is saturated.
        if !crosses_cut(trees, arc) {
            while trees.residual.flow(arc) > capacity {
                let Some(cycle) = self.find_detour(trees, terminals, arc, work_limit) else {
                    break;
                };
                branch!("capacity: detour");
                push_along(trees, &cycle, trees.residual.flow(arc) - capacity);
            }
        }
        let mut lost: i128 = 0;
        while trees.residual.flow(arc) > capacity {
            self.work_at_first_cancel.get_or_insert(trees.work);
            let Cancellation { reverse_arcs, is_cycle } =
                self.find_cancellation(trees, terminals, arc);
            branch!("capacity: cycle", is_cycle);
            // A cycle that misses `arc` is cancelled in full, so that no later walk runs into it.
            let limit: i64 = if reverse_arcs.contains(&reverse(arc)) {
                trees.residual.flow(arc) - capacity
            } else {
                i64::MAX
            };
            let amount: i64 = push_along(trees, &reverse_arcs, limit);
            if !is_cycle {
                lost += i128::from(amount);
            }
        }
        lost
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
    pub(super) fn finish_update(&mut self, trees: &SearchTrees) {
        self.work_at_first_reduction = None;
        if let Some(work_at_start) = self.work_at_first_cancel.take() {
            let cancel_work: u64 = trees.work - work_at_start;
            self.average_cancel_work =
                ((AVERAGE_WINDOW - 1) * self.average_cancel_work + cancel_work) / AVERAGE_WINDOW;
        }
    }

    /// Appends `v` with `arc` to the visited vertices.
    fn visit(&mut self, v: Slot, arc: ArcId) {
        self.positions[v] = self.visited.len() as u32;
        self.visited.push((v, arc));
    }

    /// Whether the current search or walk has visited `v`.
    #[inline(always)]
    fn is_visited(&self, v: Slot) -> bool {
        self.positions[v] != UNVISITED
    }

    /// Marks all vertices as unvisited, in time proportional to the number that were visited.
    fn clear_visited(&mut self) {
        for (v, _) in self.visited.drain(..) {
            self.positions[v] = UNVISITED;
        }
    }

    /// Returns the arcs stored in `visited` from position `first` on, and clears all visits.
    fn take_arcs_from(&mut self, first: usize) -> Vec<ArcId> {
        let arcs: Vec<ArcId> = self.visited[first..].iter().map(|&(_, arc)| arc).collect();
        self.clear_visited();
        arcs
    }

    /// Searches breadth-first for a detour around `arc`, until the total work reaches `work_limit`.
    /// Returns the detour together with the reverse of `arc`, which makes a residual cycle.
    fn find_detour(
        &mut self,
        trees: &mut SearchTrees,
        terminals: [Slot; 2],
        arc: ArcId,
        work_limit: u64,
    ) -> Option<Vec<ArcId>> {
        let goal: Slot = trees.residual.head(arc);
        self.visit(trees.residual.tail(arc), reverse(arc));
        let mut scanned: usize = 0;
        while scanned < self.visited.len() && !self.is_visited(goal) && trees.work < work_limit {
            let (v, _) = self.visited[scanned];
            let outgoing: &[ArcId] = trees.residual.outgoing(v);
            // A vertex of high degree is scanned only as far as the budget goes.
            let affordable: usize = outgoing.len().min((work_limit - trees.work) as usize);
            for &step in &outgoing[..affordable] {
                let w: Slot = trees.residual.head(step);
                if trees.residual.residual_capacity(step) <= 0 || step == arc || self.is_visited(w)
                {
                    continue;
                }
                // Passing through a terminal could send flow into the source or out of the sink.
                if w == goal || !terminals.contains(&w) {
                    self.visit(w, step);
                }
            }
            scanned += 1;
            trees.work += 1 + affordable as u64;
        }
        let cycle = if self.is_visited(goal) { Some(self.trace_detour(trees, arc)) } else { None };
        self.clear_visited();
        cycle
    }

    /// After a successful search for a detour around `arc`, returns the arcs of the detour from
    /// last to first, followed by the reverse of `arc`.
    fn trace_detour(&self, trees: &SearchTrees, arc: ArcId) -> Vec<ArcId> {
        let mut cycle: Vec<ArcId> = Vec::new();
        let mut v: Slot = trees.residual.head(arc);
        loop {
            let (_, step) = self.visited[self.positions[v] as usize];
            cycle.push(step);
            if step == reverse(arc) {
                return cycle;
            }
            v = trees.residual.tail(step);
        }
    }

    /// Finds a path of flow from the source through `arc` to the sink, by walking outwards from
    /// `arc`. If the walk closes a cycle first, returns the cycle, which need not contain `arc`.
    fn find_cancellation(
        &mut self,
        trees: &mut SearchTrees,
        [source, sink]: [Slot; 2],
        arc: ArcId,
    ) -> Cancellation {
        let tail: Slot = trees.residual.tail(arc);
        let head: Slot = trees.residual.head(arc);
        // The first step upstream goes back along `arc` itself.
        self.visit(head, reverse(arc));
        trees.work += 1;
        if let Some(cycle) = self.follow_flow(trees, tail, source, Direction::Upstream) {
            return Cancellation { reverse_arcs: cycle, is_cycle: true };
        }
        // List the walk again as if it had come from the source. Then any cycle that the downstream
        // walk closes is a suffix of `visited`.
        let upstream_arcs: Vec<ArcId> = self.take_arcs_from(0);
        for &reverse_arc in upstream_arcs.iter().rev() {
            self.visit(trees.residual.head(reverse_arc), reverse_arc);
        }
        if let Some(cycle) = self.follow_flow(trees, head, sink, Direction::Downstream) {
            return Cancellation { reverse_arcs: cycle, is_cycle: true };
        }
        Cancellation { reverse_arcs: self.take_arcs_from(0), is_cycle: false }
    }

    /// Extends the walk in `visited` from `v` along arcs with flow, and returns `None` on reaching
    /// `terminal`. If the walk meets a visited vertex first, clears all visits and returns the
    /// reverse arcs of the cycle that was closed.
    fn follow_flow(
        &mut self,
        trees: &mut SearchTrees,
        mut v: Slot,
        terminal: Slot,
        direction: Direction,
    ) -> Option<Vec<ArcId>> {
        let wants_forward: bool = direction == Direction::Downstream;
        while v != terminal {
            let outgoing: &[ArcId] = trees.residual.outgoing(v);
            let onward = outgoing.iter().copied().filter(|&arc| is_forward(arc) == wants_forward);
            // Taking the largest flow tends to let one walk cancel more of the surplus.
            let step: ArcId =
                onward.max_by_key(|&arc| trees.residual.flow(arc)).expect("flow is conserved");
            trees.work += outgoing.len() as u64;
            self.visit(v, reverse(forward(step)));
            v = trees.residual.head(step);
            if self.is_visited(v) {
                return Some(self.take_arcs_from(self.positions[v] as usize));
            }
        }
        None
    }
}

/// Whether `arc` leaves the source tree or enters the sink tree. Between updates, each of the two
/// search trees is one side of a minimum cut.
fn crosses_cut(trees: &SearchTrees, arc: ArcId) -> bool {
    let tail_tree: Tree = trees.tree(trees.residual.tail(arc));
    let head_tree: Tree = trees.tree(trees.residual.head(arc));
    tail_tree != head_tree && (tail_tree == Tree::Source || head_tree == Tree::Sink)
}

/// Pushes as much as fits, but at most `limit`, along all the `arcs`. Returns the amount.
fn push_along(trees: &mut SearchTrees, arcs: &[ArcId], limit: i64) -> i64 {
    let amount: i64 = trees.residual.bottleneck(arcs).min(limit);
    for &arc in arcs {
        trees.push_flow(arc, amount);
    }
    amount
}
