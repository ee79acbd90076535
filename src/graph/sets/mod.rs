//! A set of slots for every vertex, laid out for the cache. The graph keeps its neighbours in one.
//!
//! This is the safe interface. It keeps every [`List`] with the [`Store`] that its memory came from, which
//! is all that the `unsafe` code below relies on: no caller can get hold of either.

#![allow(unsafe_code)]

mod arena;
mod index;
mod list;

use std::fmt;
use std::hint::select_unpredictable;

pub(super) use list::Mark;
use list::{List, Store};

use super::Slot;
use super::hint::{prefer_huge_pages, prefetch};

/// Every operation is O(1) amortized, and the order of a set depends on the operations alone.
#[derive(Default)]
pub(crate) struct SlotSets {
    lists: Vec<List>,
    store: Store,
}

// SAFETY: a list's pointers lead into `store` alone, which this value owns, and only `&mut self` writes.
unsafe impl Send for SlotSets {}
// SAFETY: as above.
unsafe impl Sync for SlotSets {}

impl SlotSets {
    /// The number of slots that have a set.
    #[inline(always)]
    pub(super) fn bound(&self) -> usize {
        self.lists.len()
    }

    #[inline(always)]
    pub(crate) fn of(&self, v: Slot) -> &[Slot] {
        self.lists.get(v.index()).map_or(&[], List::items)
    }

    #[inline(always)]
    pub(crate) fn len_of(&self, v: Slot) -> usize {
        self.lists.get(v.index()).map_or(0, List::len)
    }

    #[inline(always)]
    pub(crate) fn contains(&self, v: Slot, item: Slot) -> bool {
        self.position(v, item).is_some()
    }

    #[inline(always)]
    pub(super) fn position(&self, v: Slot, item: Slot) -> Option<usize> {
        self.lists.get(v.index())?.position(item, &self.store)
    }

    /// Whether two sets that have each other or not, do.
    #[inline(always)]
    pub(super) fn are_joined(&self, u: Slot, v: Slot) -> bool {
        let ends = self.lists.get(u.index()).zip(self.lists.get(v.index()));
        ends.is_some_and(|(of_u, of_v)| joined((of_u, u), (of_v, v), &self.store))
    }

    #[inline(always)]
    pub(super) fn mark(&self, v: Slot) -> Option<&Mark> {
        self.lists.get(v.index()).map(|list| &list.mark)
    }

    #[inline(always)]
    pub(super) fn mark_mut(&mut self, v: Slot) -> &mut Mark {
        &mut self.lists[v.index()].mark
    }

    /// The sets of two different slots, if both have one.
    #[inline(always)]
    pub(super) fn ends(&mut self, u: Slot, v: Slot) -> Option<Ends<'_>> {
        let lists: [&mut List; 2] = self.lists.get_disjoint_mut([u.index(), v.index()]).ok()?;
        Some(Ends { lists, slots: [u, v], store: &mut self.store })
    }

    /// Makes room for the set of `v`, so that no later insertion has to.
    #[inline]
    pub(crate) fn admit(&mut self, v: Slot) {
        if v.index() >= self.lists.capacity() {
            self.reserve((v.index() + 1).max(2 * self.lists.len()) - self.lists.len());
        }
        if v.index() >= self.lists.len() {
            self.lists.resize_with(v.index() + 1, || List::EMPTY);
        }
    }

    pub(super) fn reserve(&mut self, additional: usize) {
        if self.try_reserve(additional).is_err() {
            self.lists.reserve(additional); // Fails as any collection does.
        }
    }

    pub(super) fn try_reserve(
        &mut self,
        additional: usize,
    ) -> Result<(), std::collections::TryReserveError> {
        if additional > self.lists.capacity() - self.lists.len() {
            // The advice must come before the first write, so this cannot be left to `Vec::reserve`.
            let mut lists: Vec<List> = Vec::new();
            lists.try_reserve_exact(self.lists.len() + additional)?;
            prefer_huge_pages(lists.as_ptr(), lists.capacity());
            lists.append(&mut self.lists);
            self.lists = lists;
        }
        Ok(())
    }

    /// The item must be absent.
    #[inline]
    pub(crate) fn insert(&mut self, v: Slot, item: Slot) {
        self.admit(v);
        self.lists[v.index()].push(item, &mut self.store);
    }

    /// Makes `items`, which must all differ, the set of `v`. That set must be empty.
    #[inline]
    pub(super) fn fill(&mut self, v: Slot, items: &[Slot]) {
        self.admit(v);
        self.lists[v.index()].fill(items, &mut self.store);
    }

    /// Returns whether the item was there.
    #[inline]
    pub(crate) fn remove(&mut self, v: Slot, item: Slot) -> bool {
        self.take(v, item).is_some()
    }

    /// Returns the position that the item had, and that the last one has now.
    #[inline]
    pub(super) fn take(&mut self, v: Slot, item: Slot) -> Option<usize> {
        let position: usize = self.lists.get_mut(v.index())?.remove(item, &mut self.store)?;
        self.give_back_memory();
        Some(position)
    }

    pub(super) fn clear(&mut self, v: Slot) {
        self.lists[v.index()].clear(&mut self.store);
        self.give_back_memory();
    }

    /// Compacts the store once its unused memory exceeds the used by enough to pay for visiting all lists.
    #[inline(always)]
    pub(super) fn give_back_memory(&mut self) {
        if self.store.arena.surplus() > self.lists.len() as isize {
            self.compact();
        }
    }

    #[cold]
    fn compact(&mut self) {
        let mut store: Store = self.store.successor();
        // If this unwinds, some lists point into each store, so the lists must not survive it.
        let mut lists: Vec<List> = std::mem::take(&mut self.lists);
        lists.iter_mut().for_each(|list| *list = list.copy_to(&mut store));
        *self = Self { lists, store };
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.compact();
        self.lists.shrink_to_fit();
    }

    /// The size of the memory of the long lists.
    #[inline(always)]
    pub(super) fn words(&self) -> usize {
        self.store.arena.words()
    }

    /// Starts loading the head of a set.
    #[inline(always)]
    pub(crate) fn prefetch(&self, v: Slot) {
        prefetch(self.lists.as_ptr().wrapping_add(v.index()));
    }

    /// Starts loading what inserting or removing `item` touches first. This reads the head.
    #[inline(always)]
    pub(crate) fn prefetch_item(&self, v: Slot, item: Slot) {
        self.lists.get(v.index()).inspect(|list| list.prefetch(item, &self.store));
    }

    /// Starts loading the rest of what removing `item` touches. This reads what `prefetch_item` loads.
    #[inline(always)]
    pub(super) fn prefetch_removal(&self, v: Slot, item: Slot) {
        self.lists.get(v.index()).inspect(|list| list.prefetch_removal(item, &self.store));
    }
}

impl Clone for SlotSets {
    fn clone(&self) -> Self {
        let mut copy = Self { lists: Vec::new(), store: self.store.successor() };
        copy.reserve(self.lists.len());
        copy.lists.extend(self.lists.iter().map(|list| list.copy_to(&mut copy.store)));
        copy
    }
}

impl fmt::Debug for SlotSets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.lists.iter().map(List::items)).finish()
    }
}

/// The sets at the two ends of an edge, which are looked up once for a whole update.
pub(super) struct Ends<'a> {
    lists: [&'a mut List; 2],
    slots: [Slot; 2],
    store: &'a mut Store,
}

impl Ends<'_> {
    #[inline(always)]
    pub(super) fn mark(&mut self, end: usize) -> &mut Mark {
        &mut self.lists[end].mark
    }

    #[inline(always)]
    pub(super) fn is_empty(&self, end: usize) -> bool {
        self.lists[end].len() == 0
    }

    #[inline(always)]
    pub(super) fn are_joined(&self) -> bool {
        joined((self.lists[0], self.slots[0]), (self.lists[1], self.slots[1]), self.store)
    }

    /// Puts the other end, which must be absent, into the set of this one.
    #[inline(always)]
    pub(super) fn add_other(&mut self, end: usize) {
        self.lists[end].push(self.slots[1 - end], self.store);
    }

    /// Takes the other end out of the set of this one, and returns the position that it had.
    #[inline(always)]
    pub(super) fn remove_other(&mut self, end: usize) -> Option<usize> {
        self.lists[end].remove(self.slots[1 - end], self.store)
    }
}

/// Searches the shorter list.
#[inline(always)]
fn joined((of_u, u): (&List, Slot), (of_v, v): (&List, Slot), store: &Store) -> bool {
    let u_is_shorter: bool = of_u.len() <= of_v.len();
    let list: &List = select_unpredictable(u_is_shorter, of_u, of_v);
    list.position(select_unpredictable(u_is_shorter, v, u), store).is_some()
}

#[cfg(test)]
mod tests;
