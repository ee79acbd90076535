//! How a node that has left the set lets its neighbours enter one at a time.
//!
//! Those that could enter say so. The node invites one, waits for the others to withdraw if that
//! dominates them, and invites the next. So no two neighbours enter together, and the rounds follow
//! the number that enter, not the number that applied.

use crate::engine::SparseSet;
use crate::graph::Slot;

/// Allocated only while there are candidates, since few nodes ever have any.
#[derive(Clone, Debug, Default)]
pub(super) struct Ballot(Option<Box<SparseSet>>);

impl Ballot {
    /// Notes that a neighbour applies or withdraws.
    pub(super) fn set(&mut self, candidate: Slot, applies: bool) {
        self.0.get_or_insert_default().set(candidate, applies);
    }

    pub(super) fn candidates(&self) -> &[Slot] {
        self.0.as_ref().map_or(&[], |candidates| candidates.slots())
    }

    /// The next one to invite.
    pub(super) fn draw(&mut self) -> Option<Slot> {
        let Some(&next) = self.candidates().last() else {
            self.0 = None;
            return None;
        };
        self.set(next, false);
        Some(next)
    }
}
