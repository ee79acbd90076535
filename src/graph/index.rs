//! Where each neighbour stands in a long list.
//!
//! The index is a hash table with linear probing. A 32-bit cell holds a position and, in the bits
//! that the position leaves over, part of the hash; the list itself holds the keys. A look-up thus
//! touches one cache line of the table, and a batch can prefetch that line, which a general-purpose
//! map does not allow. The hash is seeded at random; nothing that a caller can see depends on it.

use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;

use super::Slot;

/// Cells share the arena with the lists, and so have their type.
type Cell = Slot;

// There are twice as many cells as positions, so neither of these can be taken for a position.
const EMPTY: Cell = Slot::NONE;
const DELETED: Cell = Slot(u32::MAX - 1);

#[derive(Clone, Copy, Debug)]
pub(super) struct Seed(u64);

impl Default for Seed {
    fn default() -> Self {
        Self(DefaultHashBuilder::default().hash_one(0))
    }
}

/// A vertex as seen by an index with a certain number of cells, which is a power of two.
#[derive(Clone, Copy)]
pub(super) struct Key {
    hash: u32,
    mask: u32,
}

impl Key {
    #[inline(always)]
    pub(super) fn new(v: Slot, seed: Seed, cells: usize) -> Self {
        let product: u128 = u128::from(u64::from(v.0) ^ seed.0) * 0x9e37_79b9_7f4a_7c15;
        let folded: u64 = (product >> 64) as u64 ^ product as u64;
        Self { hash: (folded >> 32) as u32 ^ folded as u32, mask: (cells as u32).wrapping_sub(1) }
    }

    /// The first cell to probe.
    #[inline(always)]
    pub(super) fn home(self) -> usize {
        (self.hash & self.mask) as usize
    }

    #[inline(always)]
    fn after(self, at: usize) -> usize {
        (at + 1) & self.mask as usize
    }

    /// The first cell for this key whose position `is_right`, and that position.
    #[inline(always)]
    pub(super) fn find(
        self,
        cells: &[Cell],
        is_right: impl Fn(usize) -> bool,
    ) -> Option<(usize, usize)> {
        let mut at: usize = self.home();
        while cells[at] != EMPTY {
            let position: u32 = cells[at].0 ^ (self.hash & !self.mask);
            if position <= self.mask / 2 && is_right(position as usize) {
                return Some((at, position as usize));
            }
            at = self.after(at);
        }
        None
    }

    /// Records the position of an absent key. Returns whether that used up an empty cell.
    #[inline(always)]
    pub(super) fn insert(self, cells: &mut [Cell], position: usize) -> bool {
        let mut at: usize = self.home();
        while cells[at] < DELETED {
            at = self.after(at);
        }
        std::mem::replace(&mut cells[at], self.cell(position)) == EMPTY
    }

    /// The contents of a cell that gives this key this position.
    #[inline(always)]
    pub(super) fn cell(self, position: usize) -> Cell {
        Slot(self.hash & !self.mask | position as u32)
    }

    /// Frees a cell. Returns whether it is empty again, which it can be only at the end of a run.
    #[inline(always)]
    pub(super) fn erase(self, cells: &mut [Cell], at: usize) -> bool {
        let ends_run: bool = cells[self.after(at)] == EMPTY;
        cells[at] = std::hint::select_unpredictable(ends_run, EMPTY, DELETED);
        ends_run
    }
}
