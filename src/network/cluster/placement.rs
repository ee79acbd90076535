//! Which worker holds which node.

use crate::graph::Slot;

/// Worker `index` of `count` holds the ids that are `index` modulo `count`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    pub(super) index: u32,
    pub(super) count: u32,
}

impl Placement {
    #[inline(always)]
    pub(super) fn worker_of(self, v: Slot) -> usize {
        (v.number() % self.count) as usize
    }

    /// The position of `v` among this worker's nodes, if it is one of them.
    #[inline(always)]
    pub(super) fn here(self, v: Slot) -> Option<Slot> {
        (v.number() % self.count == self.index).then(|| Slot::new(v.number() / self.count))
    }

    pub(super) fn id_at(self, place: Slot) -> Slot {
        Slot::new(place.number() * self.count + self.index)
    }
}
