//! The vertices that may have an edge that gains, in the order in which the search looks at them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::engine::PerVertex;
use crate::graph::{Graph, Slot};

/// A set of vertices, with the lowest degree first. A look at a vertex costs its degree, so a hub that the work
/// budget cannot pay for holds up no cheaper vertex. The queue may contain vertices that have been removed.
#[derive(Clone, Debug, Default)]
pub(super) struct RepairQueue {
    /// Each vertex once, under the degree that it had when it was pushed.
    heap: BinaryHeap<Reverse<(u32, Slot)>>,
    is_queued: PerVertex<bool>,
}

impl RepairQueue {
    /// Makes room for the vertices in the slots below `slot_bound`.
    pub(super) fn grow_to(&mut self, slot_bound: usize) {
        self.is_queued.grow_to(slot_bound, false);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.heap.is_empty()
    }

    pub(super) fn contains(&self, v: Slot) -> bool {
        self.is_queued[v]
    }

    /// The vertices, in no particular order.
    pub(super) fn iter(&self) -> impl Iterator<Item = Slot> {
        self.heap.iter().map(|&Reverse((_, v))| v)
    }

    /// Adds `v`, unless it is in the queue already.
    #[inline]
    pub(super) fn push(&mut self, graph: &Graph, v: Slot) {
        if !std::mem::replace(&mut self.is_queued[v], true) {
            self.heap.push(Reverse((graph.degree_at(v) as u32, v)));
        }
    }

    /// The vertex whose turn it is.
    #[inline]
    pub(super) fn first(&mut self, graph: &Graph) -> Option<Slot> {
        loop {
            let mut top = self.heap.peek_mut()?;
            let Reverse((old_degree, v)) = *top;
            let degree = graph.degree_at(v) as u32;
            if degree <= old_degree {
                return Some(v);
            }
            // The vertex has gained edges while it waited, and so moves back.
            *top = Reverse((degree, v));
        }
    }

    /// Removes the vertex that [`first`](Self::first) has just returned.
    #[inline]
    pub(super) fn remove_first(&mut self) {
        if let Some(Reverse((_, v))) = self.heap.pop() {
            self.is_queued[v] = false;
        }
    }
}
