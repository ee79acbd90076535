//! A set of slots for every vertex, in the layout of the graph's own neighbour lists.

use super::Slot;
use super::adjacency::{List, Lists};
use super::hint::{grow_on_huge_pages, prefetch};

#[derive(Clone, Debug)]
#[repr(align(64))]
struct Head(List);

/// Every operation is O(1) amortized, and the order of a set depends on the operations alone.
#[derive(Clone, Debug, Default)]
pub(crate) struct SlotSets {
    heads: Vec<Head>,
    lists: Lists,
}

impl SlotSets {
    #[inline(always)]
    pub(crate) fn of(&self, v: Slot) -> &[Slot] {
        self.heads.get(v.index()).map_or(&[], |Head(list)| self.lists.items(list))
    }

    #[inline(always)]
    pub(crate) fn contains(&self, v: Slot, item: Slot) -> bool {
        self.heads.get(v.index()).is_some_and(|Head(list)| self.lists.contains(list, item))
    }

    /// Makes room for the set of `v`, so that no later insertion has to.
    pub(crate) fn admit(&mut self, v: Slot) {
        grow_on_huge_pages(&mut self.heads, v.index() + 1, Head(List::EMPTY));
    }

    /// The item must be absent.
    #[inline]
    pub(crate) fn insert(&mut self, v: Slot, item: Slot) {
        self.admit(v);
        self.lists.push(&mut self.heads[v.index()].0, item);
    }

    /// Returns whether the item was there.
    #[inline]
    pub(crate) fn remove(&mut self, v: Slot, item: Slot) -> bool {
        let Some(Head(list)) = self.heads.get_mut(v.index()) else { return false };
        let removed: bool = self.lists.remove(list, item);
        if self.lists.is_wasteful(self.heads.len()) {
            let mut lists: Lists = self.lists.successor();
            self.heads.iter_mut().for_each(|Head(list)| lists.move_from(&self.lists, list));
            self.lists = lists;
        }
        removed
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, v: Slot) {
        prefetch(self.heads.as_ptr().wrapping_add(v.index()));
    }
}
