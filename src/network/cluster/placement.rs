//! Assigns the nodes to the workers, round robin by id.
//!
//! A worker stores its nodes in dense arrays. A node's *local index* is its position in those
//! arrays, which is its id divided by the number of workers.

use crate::graph::Slot;

/// The assignment of nodes to workers, as one worker sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    /// This worker holds the nodes whose id is `worker_index` modulo `worker_count`.
    pub(super) worker_index: u32,
    /// The number of workers in all processes together.
    pub(super) worker_count: u32,
}

impl Placement {
    /// The worker that holds node `v`.
    #[inline(always)]
    pub(super) fn worker_of(self, v: Slot) -> usize {
        (v.number() % self.worker_count) as usize
    }

    /// The local index of node `v`, or `None` if another worker holds `v`.
    #[inline(always)]
    pub(super) fn local_index(self, v: Slot) -> Option<Slot> {
        if v.number() % self.worker_count == self.worker_index {
            Some(Slot::new(v.number() / self.worker_count))
        } else {
            None
        }
    }

    /// The id of the node that has the local index `local` at this worker.
    pub(super) fn id_at(self, local: Slot) -> Slot {
        Slot::new(local.number() * self.worker_count + self.worker_index)
    }
}
