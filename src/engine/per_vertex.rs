//! An array with one value of engine state for each vertex.
//!
//! The array is indexed by *slot*, the number of a vertex's place in the graph. The slot of a
//! removed vertex is vacant until a new vertex reuses it, and keeps its stale value until then.

use std::fmt::Debug;
use std::ops::{Index, IndexMut};

use crate::graph::Slot;
use crate::graph::hint::{grow_on_huge_pages, prefetch};

/// The size of a cache line in bytes, which is what one prefetch loads.
const CACHE_LINE: usize = 64;

/// The most bytes of one value that are prefetched. Fetching more of a large value would fill the
/// cache with memory that an update may never read.
const MAX_PREFETCHED_BYTES: usize = 3 * CACHE_LINE;

/// One value for each slot. Engines keep their state here and not in the graph's vertex records, so
/// that a scan touches a few bytes for each neighbour and not a whole cache line.
#[derive(Clone, Debug)]
pub(crate) struct PerVertex<T>(Vec<T>);

impl<T> Default for PerVertex<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Clone> PerVertex<T> {
    /// An array of `len` copies of `value`.
    pub(crate) fn filled(len: usize, value: T) -> Self {
        let mut array = Self::default();
        array.grow_to(len, value);
        array
    }

    /// Lengthens the array to `len` with copies of `value`. A longer array stays as it is.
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
    /// Every slot that has a value, including the vacant slots.
    pub(crate) fn slots(&self) -> impl Iterator<Item = Slot> + Clone + Debug + use<T> {
        (0..self.0.len() as u32).map(Slot)
    }

    /// The value of `v`, or `None` if `v` lies beyond the array.
    #[inline(always)]
    pub(crate) fn get(&self, v: Slot) -> Option<&T> {
        self.0.get(v.index())
    }

    /// The value of `v` for changing, or `None` if `v` lies beyond the array.
    #[inline(always)]
    pub(crate) fn get_mut(&mut self, v: Slot) -> Option<&mut T> {
        self.0.get_mut(v.index())
    }

    /// Starts to load the value of `v` into the cache. A slot beyond the array is harmless, because
    /// a prefetch never faults.
    #[inline(always)]
    pub(crate) fn prefetch(&self, v: Slot) {
        prefetch(self.0.as_ptr().wrapping_add(v.index()));
    }

    /// Starts to load a value that may span several cache lines. At most four lines are fetched.
    #[inline(always)]
    pub(crate) fn prefetch_all_of(&self, v: Slot) {
        let start: *const T = self.0.as_ptr().wrapping_add(v.index());
        let size: usize = size_of::<T>().clamp(1, MAX_PREFETCHED_BYTES);
        for offset in (0..size).step_by(CACHE_LINE) {
            prefetch(start.wrapping_byte_add(offset));
        }
        // The value need not start at the start of a line, so its last byte may lie in one more.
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
