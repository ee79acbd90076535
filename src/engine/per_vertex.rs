//! A dense array of engine state.

use std::fmt::Debug;
use std::ops::{Index, IndexMut};

use crate::graph::Slot;
use crate::graph::hint::{grow_on_huge_pages, prefetch};

/// One value per slot. Engines keep their state here and not in the graph's records, so that a
/// scan of neighbours touches a few bytes for each, not a cache line.
#[derive(Clone, Debug)]
pub(crate) struct PerVertex<T>(Vec<T>);

impl<T> Default for PerVertex<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Clone> PerVertex<T> {
    pub(crate) fn filled(len: usize, value: T) -> Self {
        let mut array = Self::default();
        array.grow_to(len, value);
        array
    }

    pub(crate) fn grow_to(&mut self, len: usize, value: T) {
        grow_on_huge_pages(&mut self.0, len, value);
    }

    /// Gives a new vertex its first value, whether its slot is new or reused.
    pub(crate) fn init(&mut self, v: Slot, value: T) {
        self.grow_to(v.index() + 1, value.clone());
        self[v] = value;
    }
}

impl<T> PerVertex<T> {
    pub(crate) fn slots(&self) -> impl Iterator<Item = Slot> + Clone + Debug + use<T> {
        (0..self.0.len() as u32).map(Slot)
    }

    #[inline(always)]
    pub(crate) fn get(&self, v: Slot) -> Option<&T> {
        self.0.get(v.index())
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, v: Slot) -> Option<&mut T> {
        self.0.get_mut(v.index())
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, v: Slot) {
        prefetch(self.0.as_ptr().wrapping_add(v.index()));
    }

    /// For a value that may lie across cache lines, of which this fetches up to four.
    #[inline(always)]
    pub(crate) fn prefetch_all_of(&self, v: Slot) {
        let (start, size) = (self.0.as_ptr().wrapping_add(v.index()), size_of::<T>().clamp(1, 192));
        (0..size).step_by(64).for_each(|at| prefetch(start.wrapping_byte_add(at)));
        prefetch(start.wrapping_byte_add(size - 1));
    }
}

impl<T> Index<Slot> for PerVertex<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, v: Slot) -> &T {
        &self.0[v.index()]
    }
}

impl<T> IndexMut<Slot> for PerVertex<T> {
    #[inline(always)]
    fn index_mut(&mut self, v: Slot) -> &mut T {
        &mut self.0[v.index()]
    }
}
