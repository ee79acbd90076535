//! One repair after many updates.
//!
//! The searches rely on the invariant, so they cannot be put off one by one. Two things can be saved.
//! A matched edge that is removed stays matched until the scope ends, and costs nothing if it comes back.
//! That does no harm to a search, which crosses a matched edge without looking it up in the graph. And
//! once the searches of a scope have cost about as much as labelling the graph from scratch, the labels
//! are *abandoned*: further updates only unmatch what they remove, and one search from all free
//! vertices ends the scope.

use super::Exact;
use crate::engine::{Context, Meter};
use crate::graph::{Graph, Slot};

/// The work per edge and slot that the searches of a scope may do before the labels are abandoned.
/// With a lower number small batches would pay for a pass over the whole graph, and with a higher one
/// large batches would waste more before that pass. The tests use 1 so that small graphs get there too.
const SCOPE_BUDGET_PER_EDGE: u64 = if cfg!(test) { 1 } else { 2 };

/// The state of a scope of deferred repair.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    /// Whether a scope is open.
    pub(super) is_open: bool,
    /// Whether the labels are no longer kept current.
    pub(super) has_abandoned_labels: bool,
    /// The edges that were matched when they were removed. The list may have repeats, and edges that
    /// have since come back or been unmatched.
    pub(super) removed_pairs: Vec<(Slot, Slot)>,
    /// The engine's total work when the scope began.
    pub(super) work_before: u64,
}

/// The number of edges and slots.
fn size_of_graph(graph: &Graph) -> usize {
    graph.edge_count() + graph.slot_bound()
}

impl Exact {
    /// Whether an update should skip its searches, because a scope has spent its budget.
    #[inline]
    pub(super) fn skips_searches(&mut self, graph: &Graph) -> bool {
        if self.scope.is_open && !self.scope.has_abandoned_labels {
            let budget: u64 = SCOPE_BUDGET_PER_EDGE * size_of_graph(graph) as u64;
            self.scope.has_abandoned_labels = self.work - self.scope.work_before > budget;
        }
        self.scope.has_abandoned_labels
    }

    /// Notes that the matched edge between `u` and `v` has been removed within a scope.
    #[inline(never)]
    pub(super) fn note_removed_pair(&mut self, graph: &Graph, u: Slot, v: Slot) {
        let pairs: &mut Vec<(Slot, Slot)> = &mut self.scope.removed_pairs;
        // A scope can change the same edges for ever, so the list is kept in proportion to the graph.
        if pairs.len() > size_of_graph(graph) {
            pairs.retain(|&(u, v)| self.mates.of(u) == Some(v) && !graph.has_edge(u, v));
            pairs.sort_unstable();
            pairs.dedup();
        }
        pairs.push((u.min(v), u.max(v)));
    }

    /// Restores the invariant at the end of a scope, and closes the scope.
    pub(super) fn end_scope<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        while let Some((u, v)) = self.scope.removed_pairs.pop() {
            if self.mates.of(u) != Some(v) || cx.has_edge(u, v) {
                continue;
            }
            if self.skips_searches(cx.graph()) {
                self.mates.split(cx, u);
            } else {
                branch!("exact: pair removed at the end of a scope");
                self.remove_matched_edge(cx, u, v);
            }
        }
        if self.scope.has_abandoned_labels {
            branch!("exact: labels abandoned");
            self.mates.extend_greedily(cx);
            self.label_from_scratch(cx);
        }
        self.scope.is_open = false;
        self.scope.has_abandoned_labels = false;
    }
}
