//! Where each neighbour stands in a long list.
//!
//! The index is a hash table whose cells come in buckets of eight, which are compared at once. So nearly
//! every operation takes the same branches. A full bucket overflows into the next. A 32-bit cell holds a
//! position and, in the bits that the position leaves over, part of the hash; the list itself holds the
//! keys. A look-up thus touches one cache line of the table, and a batch can prefetch that line, which a
//! general-purpose map does not allow. The hash is seeded at random; nothing that a caller can see depends
//! on it.

use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;

use super::Slot;
use super::hint::matches;

/// Cells share the arena with the lists, and so have their type.
type Cell = Slot;

// There are twice as many cells as positions, so neither of these can be taken for a position.
const EMPTY: Cell = Slot::NONE;
const DELETED: Cell = Slot(u32::MAX - 1);

const BUCKET: usize = 8;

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

    /// The first cell of the first bucket to probe.
    #[inline(always)]
    pub(super) fn home(self) -> usize {
        (self.hash & self.mask) as usize & !(BUCKET - 1)
    }

    #[inline(always)]
    fn after(self, bucket: usize) -> usize {
        (bucket + BUCKET) & self.mask as usize
    }

    /// The first cell for this key whose position `is_right`, and that position.
    #[inline(always)]
    pub(super) fn find(
        self,
        cells: &[Cell],
        is_right: impl Fn(usize) -> bool,
    ) -> Option<(usize, usize)> {
        let (tag, mut start) = (self.hash & !self.mask, self.home());
        loop {
            let bucket: &[Cell; BUCKET] = bucket_at(cells, start);
            let mut found: u32 = matches(bucket, !(self.mask / 2), tag);
            while found != 0 {
                let at: usize = found.trailing_zeros() as usize % BUCKET;
                let position = (bucket[at].0 ^ tag) as usize;
                if is_right(position) {
                    return Some((start + at, position));
                }
                found &= found - 1;
            }
            if has_empty(bucket) {
                return None;
            }
            start = self.after(start);
        }
    }

    /// The cell that gives this key this position. There must be one.
    #[inline(always)]
    pub(super) fn locate(self, cells: &[Cell], position: usize) -> usize {
        self.first(cells, u32::MAX, self.cell(position).0)
    }

    /// The first cell that is `value` in these `bits`. There must be one.
    #[inline(always)]
    fn first(self, cells: &[Cell], bits: u32, value: u32) -> usize {
        let mut start: usize = self.home();
        loop {
            match matches(bucket_at(cells, start), bits, value) {
                0 => start = self.after(start),
                found => return start + found.trailing_zeros() as usize,
            }
        }
    }

    /// Records the position of an absent key. Returns whether that used up an empty cell.
    #[inline(always)]
    pub(super) fn insert(self, cells: &mut [Cell], position: usize) -> bool {
        let at: usize = self.first(cells, DELETED.0, DELETED.0);
        std::mem::replace(&mut cells[at], self.cell(position)) == EMPTY
    }

    /// The contents of a cell that gives this key this position.
    #[inline(always)]
    pub(super) fn cell(self, position: usize) -> Cell {
        Slot(self.hash & !self.mask | position as u32)
    }
}

/// Frees a cell. Returns whether it is empty again, which it can be only if its bucket has never overflowed.
#[inline(always)]
pub(super) fn erase(cells: &mut [Cell], at: usize) -> bool {
    let ends_probes: bool = has_empty(bucket_at(cells, at & !(BUCKET - 1)));
    cells[at] = std::hint::select_unpredictable(ends_probes, EMPTY, DELETED);
    ends_probes
}

#[inline(always)]
fn bucket_at(cells: &[Cell], start: usize) -> &[Cell; BUCKET] {
    cells[start..start + BUCKET].try_into().expect("that is its length")
}

#[inline(always)]
fn has_empty(bucket: &[Cell; BUCKET]) -> bool {
    matches(bucket, u32::MAX, EMPTY.0) != 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_that_overflow_the_last_bucket_are_found_until_they_are_erased() {
        let key = |i: usize| Key { hash: (i as u32 % 3) << 6 | 60, mask: 63 };
        let mut cells = [EMPTY; 64];
        (0..20).for_each(|i| assert!(key(i).insert(&mut cells, i)));
        for i in 0..20 {
            let at = key(i).locate(&cells, i);
            assert_eq!(key(i).find(&cells, |position| position == i), Some((at, i)));
            assert_eq!(erase(&mut cells, at), i >= 2 * BUCKET);
            assert_eq!(key(i).find(&cells, |position| position == i), None);
        }
        assert!(!key(0).insert(&mut cells, 0));
    }
}
