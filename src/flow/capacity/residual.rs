//! The residual graph of a flow with capacities.
//!
//! Each arc of the graph is stored as two *residual arcs*. The *forward* arc has the same
//! direction, and its residual capacity is the capacity minus the flow. The *reverse* arc has the
//! opposite direction, and its residual capacity is the flow. Both stay stored when their residual
//! capacity is 0. Amounts count millionths. A vertex is named by its [`Slot`], its index in the
//! graph's arrays.

use hashbrown::HashMap;

use crate::engine::{Context, Meter, PerVertex};
use crate::graph::{Slot, Weight};

/// The index of a residual arc. A forward arc has an even id, and its reverse has the next id.
pub(super) type ArcId = u32;

/// An adjacency list is shrunk once its allocation is more than this many times its length, plus
/// [`SHRINK_SLACK`]. The list then keeps twice its length, so shrinking costs O(1) amortized.
const SHRINK_FACTOR: usize = 4;
/// The spare entries that any adjacency list may keep, so that short lists are not reallocated.
const SHRINK_SLACK: usize = 8;

/// The residual arc that runs opposite to `arc`.
#[inline(always)]
pub(super) fn reverse(arc: ArcId) -> ArcId {
    arc ^ 1
}

/// The forward arc of the pair to which `arc` belongs.
#[inline(always)]
pub(super) fn forward(arc: ArcId) -> ArcId {
    arc & !1
}

/// Whether `arc` has the direction of the graph's arc, and is not its reverse.
#[inline(always)]
pub(super) fn is_forward(arc: ArcId) -> bool {
    arc.is_multiple_of(2)
}

/// What is stored for one residual arc.
#[derive(Clone, Copy, Debug, Default)]
struct ResidualArc {
    /// The vertex at which the arc ends.
    head: Slot,
    /// The position of the arc in the adjacency list of its tail, which makes removal O(1).
    position: u32,
    /// The amount that can still be pushed along the arc.
    residual_capacity: i64,
}

/// The capacities and the flow, as a residual graph, with a record of the flows that have changed.
#[derive(Clone, Debug, Default)]
pub(super) struct ResidualGraph {
    /// All residual arcs, by id.
    arcs: Vec<ResidualArc>,
    /// The forward ids of removed pairs, which later insertions reuse.
    free_ids: Vec<ArcId>,
    /// For each vertex, the forward and reverse arcs that leave it.
    outgoing: PerVertex<Vec<ArcId>>,
    /// The id of each forward arc, by its tail and head.
    ids: HashMap<(Slot, Slot), ArcId>,
    /// The forward arcs whose flow was touched since the last report, each with its flow before
    /// that.
    changed: Vec<(ArcId, i64)>,
    /// Whether each pair of arcs is listed in `changed`. The index is half the id.
    has_changed: Vec<bool>,
}

impl ResidualGraph {
    /// Extends the per-vertex arrays to cover all slots below `slot_bound`.
    pub(super) fn grow_to(&mut self, slot_bound: usize) {
        self.outgoing.grow_to(slot_bound, Vec::new());
    }

    /// The number of forward arcs, which is the number of arcs in the graph.
    pub(super) fn arc_count(&self) -> usize {
        self.ids.len()
    }

    /// The forward and reverse arcs that leave `v`, including those without residual capacity.
    #[inline(always)]
    pub(super) fn outgoing(&self, v: Slot) -> &[ArcId] {
        &self.outgoing[v]
    }

    /// The vertex at which `arc` ends.
    #[inline(always)]
    pub(super) fn head(&self, arc: ArcId) -> Slot {
        self.arcs[arc as usize].head
    }

    /// The vertex at which `arc` starts.
    #[inline(always)]
    pub(super) fn tail(&self, arc: ArcId) -> Slot {
        self.head(reverse(arc))
    }

    /// The amount that can still be pushed along `arc`.
    #[inline(always)]
    pub(super) fn residual_capacity(&self, arc: ArcId) -> i64 {
        self.arcs[arc as usize].residual_capacity
    }

    /// The flow on the graph's arc for which `arc` is either the forward or the reverse arc.
    #[inline(always)]
    pub(super) fn flow(&self, arc: ArcId) -> i64 {
        self.residual_capacity(reverse(forward(arc)))
    }

    /// The most that can be pushed along all arcs of `path`, or `i64::MAX` if the path is empty.
    #[inline]
    pub(super) fn bottleneck(&self, path: &[ArcId]) -> i64 {
        path.iter().map(|&arc| self.residual_capacity(arc)).fold(i64::MAX, i64::min)
    }

    /// The forward arc from `from` to `to`, if the graph has such an arc.
    pub(super) fn find(&self, from: Slot, to: Slot) -> Option<ArcId> {
        self.ids.get(&(from, to)).copied()
    }

    /// Adds an arc of capacity 0 from `from` to `to`, and returns the id of its forward arc.
    pub(super) fn insert(&mut self, from: Slot, to: Slot) -> ArcId {
        let arc: ArcId = self.allocate_pair();
        for (id, tail, head) in [(arc, from, to), (reverse(arc), to, from)] {
            let position: u32 = self.outgoing[tail].len() as u32;
            self.arcs[id as usize] = ResidualArc { head, position, residual_capacity: 0 };
            self.outgoing[tail].push(id);
        }
        self.ids.insert((from, to), arc);
        arc
    }

    /// Returns the forward id of an unused pair of residual arcs.
    #[inline]
    fn allocate_pair(&mut self) -> ArcId {
        if let Some(arc) = self.free_ids.pop() {
            return arc;
        }
        let arc: ArcId = self.arcs.len() as ArcId;
        self.arcs.extend([ResidualArc::default(); 2]);
        self.has_changed.push(false);
        arc
    }

    /// Removes the forward arc `arc`, whose capacity must be 0, together with its reverse.
    ///
    /// The ends of the arc stay readable until the next insertion, so the arc's loss of flow can
    /// still be reported at the end of the update.
    pub(super) fn remove(&mut self, arc: ArcId) {
        self.ids.remove(&(self.tail(arc), self.head(arc)));
        for id in [arc, reverse(arc)] {
            let position: u32 = self.arcs[id as usize].position;
            let tail: Slot = self.tail(id);
            let list: &mut Vec<ArcId> = &mut self.outgoing[tail];
            // The last arc of the list moves into the gap.
            let last: ArcId = list[list.len() - 1];
            self.arcs[last as usize].position = position;
            list.swap_remove(position as usize);
            if list.capacity() > SHRINK_FACTOR * list.len() + SHRINK_SLACK {
                list.shrink_to(2 * list.len());
            }
        }
        self.free_ids.push(arc);
    }

    /// Sets the capacity of the forward arc `arc`. The arc's flow must not exceed `capacity`.
    pub(super) fn set_capacity(&mut self, arc: ArcId, capacity: i64) {
        self.arcs[arc as usize].residual_capacity = capacity - self.flow(arc);
    }

    /// Pushes `amount` along `arc`. Along a reverse arc, that lowers the flow on the graph's arc.
    #[inline(always)]
    pub(super) fn push_flow(&mut self, arc: ArcId, amount: i64) {
        // Only the flow before the first push is recorded, so that the report has the net change.
        let pair: usize = arc as usize / 2;
        if !self.has_changed[pair] {
            self.has_changed[pair] = true;
            self.changed.push((forward(arc), self.flow(arc)));
        }
        self.arcs[arc as usize].residual_capacity -= amount;
        self.arcs[reverse(arc) as usize].residual_capacity += amount;
    }

    /// Tells `cx` of every arc whose flow differs from what it was at the last report.
    pub(super) fn report_changes<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        while let Some((arc, before)) = self.changed.pop() {
            self.has_changed[arc as usize / 2] = false;
            let after: i64 = self.flow(arc);
            if before != after {
                cx.report_flow(self.tail(arc), self.head(arc), Weight(before), Weight(after));
            }
        }
    }
}
