//! A flow with unit capacities, and its residual graph.
//!
//! The *residual graph* has every arc without flow, and the reverse of every arc with flow. The
//! residual graph is not stored: a search reads it off the graph and the arcs with flow. A vertex
//! is named by its [`Slot`], which is its index in the graph's arrays.

use super::cut::Cut;
use crate::engine::{Context, Meter};
use crate::graph::{Graph, Slot, SlotSets};

/// The label by which the change feed, the record of changes to the solution, marks an arc that
/// carries flow. An arc without flow has no label.
const CARRIES_FLOW: Option<u32> = Some(0);

/// A unit flow and a cut.
#[derive(Clone, Debug, Default)]
pub(super) struct Residual {
    /// For each vertex, the vertices to which it sends flow.
    pub(super) receivers: SlotSets,
    /// For each vertex, the vertices from which it receives flow.
    pub(super) senders: SlotSets,
    /// The side that each vertex is on.
    pub(super) cut: Cut,
}

impl Residual {
    /// Takes the flow off the arc from `from` to `to`. Returns whether the arc carried flow.
    #[inline]
    pub(super) fn remove_flow<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        from: Slot,
        to: Slot,
    ) -> bool {
        if !self.receivers.remove(from, to) {
            return false;
        }
        self.senders.remove(to, from);
        self.cut.remove_residual_arc(to, from);
        self.cut.add_residual_arc(from, to);
        cx.report_edge(from, to, CARRIES_FLOW, None);
        true
    }

    /// Sends one unit along the residual arc from `from` to `to`.
    pub(super) fn send_unit<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        cx.count(1);
        // Sending a unit against an arc with flow cancels that flow.
        let has_cancelled: bool = self.remove_flow(cx, to, from);
        if !has_cancelled {
            self.receivers.insert(from, to);
            self.senders.insert(to, from);
            self.cut.remove_residual_arc(from, to);
            self.cut.add_residual_arc(to, from);
            cx.report_edge(from, to, None, CARRIES_FLOW);
        }
    }

    /// Cancels one unit of flow along a walk between `v` and `terminal`, which must be the terminal
    /// on the side of `v`. Passes each arc of the walk to `on_cancelled`, and returns their number.
    ///
    /// On the source side, `v` must have an excess (more inflow than outflow), and the walk goes
    /// upstream. On the sink side, `v` must have a deficit, and the walk goes downstream.
    pub(super) fn cancel_unit<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        mut v: Slot,
        terminal: Slot,
        mut on_cancelled: impl FnMut((Slot, Slot)),
    ) -> usize {
        let is_upstream: bool = self.cut.is_on_source_side(v);
        let mut length: usize = 0;
        while v != terminal {
            let onward: &SlotSets = if is_upstream { &self.senders } else { &self.receivers };
            // Each step hands the excess or deficit to the next vertex, so an arc always leads on.
            let next: Slot = *onward.of(v).last().expect("flow is conserved");
            let (from, to) = if is_upstream { (next, v) } else { (v, next) };
            self.remove_flow(cx, from, to);
            on_cancelled((from, to));
            length += 1;
            v = next;
        }
        cx.count(length);
        length
    }

    /// The head of the next residual arc that leaves `v`, for a search that can pause at a vertex.
    ///
    /// `cursor` is a position among the arcs that leave `v`, followed by the arcs with flow that
    /// enter `v`. It is advanced to the position of the arc that is returned.
    #[inline]
    pub(super) fn next_successor<W: Meter>(
        &self,
        cx: &mut Context<'_, W>,
        v: Slot,
        cursor: &mut u32,
        mut is_wanted: impl FnMut(Slot) -> bool,
    ) -> Option<Slot> {
        let heads: &[Slot] = cx.graph().adjacent(v);
        while let Some(&w) = heads.get(*cursor as usize) {
            cx.count(1);
            if is_wanted(w) && !self.receivers.contains(v, w) {
                return Some(w);
            }
            *cursor += 1;
        }
        while let Some(&w) = self.senders.of(v).get(*cursor as usize - heads.len()) {
            cx.count(1);
            if is_wanted(w) {
                return Some(w);
            }
            *cursor += 1;
        }
        None
    }

    /// The number of entries that a scan of the residual arcs that leave `v` reads.
    #[inline]
    pub(super) fn cost_of_scan(&self, graph: &Graph, v: Slot) -> usize {
        graph.degree_at(v) + self.senders.len_of(v)
    }
}
