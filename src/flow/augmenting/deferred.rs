//! One repair after many updates.
//!
//! While repairs are deferred, the engine only notes two kinds of arcs. A new arc across the cut is
//! left alone, which does no harm, because a search stays on one side. A removed arc keeps its flow,
//! so the flow stays conserved, and the arc costs nothing if it comes back. The repair then treats each
//! noted arc as a single update would, until that has cost as much as solving from scratch.
//!
//! The flow through a removed vertex cannot wait, because a new vertex may reuse the slot.

use super::{AugmentingPaths, phases};
use crate::engine::{Context, Meter};
use crate::flow::query;
use crate::graph::{Graph, Slot};

/// The least that solving from scratch is assumed to cost, in scans of each arc and slot. With a lower
/// number the repair would give up too early on the flow that it has, and with a higher one too late.
/// The tests use 1 so that small graphs get there too.
const MIN_COST_OF_SOLVING: usize = if cfg!(test) { 1 } else { 4 };

/// What the updates of a scope of deferred repair have broken. The lists may have repeats, and entries
/// that later updates have made obsolete.
#[derive(Clone, Debug, Default)]
pub(super) struct Pending {
    /// Whether a scope is open.
    pub(super) is_deferring: bool,
    /// Whether the flow has been discarded and the cut means nothing, until the repair starts over.
    pub(super) must_start_over: bool,
    /// The arcs that crossed the cut when they were inserted.
    pub(super) crossing_arcs: Vec<(Slot, Slot)>,
    /// The arcs that carried flow when they were removed.
    pub(super) removed_arcs: Vec<(Slot, Slot)>,
    /// The engine's total work when the scope began.
    pub(super) work_before: u64,
    /// What the last solution from scratch cost, in scans of each arc and slot.
    cost_of_solving: usize,
}

/// The number of arcs and slots.
fn size_of_graph(graph: &Graph) -> usize {
    graph.edge_count() + graph.slot_bound()
}

/// Appends an arc to a list. A scope can change the same arcs for ever, so a full list first loses
/// its repeats.
#[inline(never)]
pub(super) fn note_arc(arcs: &mut Vec<(Slot, Slot)>, graph: &Graph, from: Slot, to: Slot) {
    if arcs.len() == arcs.capacity() && arcs.len() > size_of_graph(graph) {
        arcs.sort_unstable();
        arcs.dedup();
        // The list must double before it is sorted again.
        arcs.reserve(arcs.len());
    }
    arcs.push((from, to));
}

impl AugmentingPaths {
    /// Whether the scope and its repair have cost more than solving from scratch is expected to.
    pub(super) fn has_spent_budget(&self, graph: &Graph) -> bool {
        let scans: usize = self.pending.cost_of_solving.max(MIN_COST_OF_SOLVING);
        self.work - self.pending.work_before > scans as u64 * size_of_graph(graph) as u64
    }

    /// Takes the flow off all arcs, one by one, so that each is reported as a change.
    pub(super) fn discard_flow<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.residual.cut.freeze_threshold();
        let mut arcs: Vec<(Slot, Slot)> = std::mem::take(&mut self.pending.removed_arcs);
        arcs.extend(query::arcs_with_flow(self, cx.graph()));
        cx.count(arcs.len());
        for (from, to) in arcs {
            self.residual.remove_flow(cx, from, to);
        }
        self.value = 0;
    }

    /// Restores the invariant at the end of a scope of deferred repair, or for new terminals.
    pub(super) fn repair_pending<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let is_repaired: bool = !self.pending.must_start_over
            && self.repair_removed_arcs(cx)
            && self.repair_crossing_arcs(cx);
        if !is_repaired {
            self.finish_in_phases(cx);
        }
        self.pending.must_start_over = false;
        self.pending.crossing_arcs.clear();
    }

    /// Takes the flow off the removed arcs. If that costs too much, discards the whole flow and
    /// returns `false`.
    fn repair_removed_arcs<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> bool {
        while let Some(&(from, to)) = self.pending.removed_arcs.last() {
            if self.residual.receivers.contains(from, to) && !cx.has_edge(from, to) {
                if self.has_spent_budget(cx.graph()) {
                    branch!("flow: repair starts over");
                    self.discard_flow(cx);
                    return false;
                }
                self.residual.remove_flow(cx, from, to);
                self.reroute_unit(cx, from, to);
            }
            self.pending.removed_arcs.pop();
        }
        true
    }

    /// Augments through the arcs that still cross the cut, or moves the cut. Returns `false` if it
    /// stopped because that costs too much.
    fn repair_crossing_arcs<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> bool {
        for i in 0..self.pending.crossing_arcs.len() {
            let (from, to) = self.pending.crossing_arcs[i];
            let is_open: bool =
                cx.has_edge(from, to) && !self.residual.receivers.contains(from, to);
            if is_open && self.residual.cut.is_crossed_by(from, to) {
                if self.has_spent_budget(cx.graph()) {
                    branch!("flow: repair goes on in phases");
                    return false;
                }
                self.augment_or_move_cut(cx, from, to);
            }
        }
        true
    }

    /// Makes any valid flow maximum, and computes the cut from scratch.
    fn finish_in_phases<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let is_from_scratch: bool = self.value == 0;
        let (augmentations, work) =
            phases::maximize_flow(cx, &mut self.residual, self.source, self.sink);
        self.value += augmentations;
        self.work_at_fresh_cut = self.work;
        if is_from_scratch {
            // The depth-first searches cost about as much as the breadth-first ones.
            self.pending.cost_of_solving = 2 * (work / size_of_graph(cx.graph()));
        }
    }
}
