//! Where each entry stands in a long list. There are two kinds of index, and nothing that a caller can see
//! depends on which one a list has.
//!
//! If the slots in the list are small numbers for its length, the index is a *direct* table from slot to
//! position. A position counts only if the list has that slot there, so nothing is ever erased.
//!
//! Otherwise it is a hash table whose cells come in buckets of eight, which are compared at once. So nearly
//! every operation takes the same branches. A full bucket overflows into the next. A 32-bit cell holds a
//! position and, in the bits that the position leaves over, part of the hash; the list itself holds the
//! keys. A look-up thus touches one cache line of the table, and a batch can prefetch that line, which a
//! general-purpose map does not allow. The hash is seeded at random. The table is filled lazily: the last few
//! entries, the *tail*, are not in it, and are scanned.

use std::hint::select_unpredictable;

use crate::graph::Slot;
use crate::graph::hint::matches_in_bits as matches;

/// The length from which a tail is put into its table.
pub(super) const TAIL: u32 = 32;
/// A direct table has at most this many entries for each place of its list.
const MAX_DIRECT_RATIO: u64 = 8;

pub(super) enum Index<Cells, Positions> {
    Direct(Positions),
    Hashed(Cells, Seed),
}

/// The state of a hash table.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Table {
    /// It has the entries before this position.
    pub(super) covered: u32,
    /// How many more empty cells it may use. Below 0 it is rebuilt, which clears out the deleted cells.
    pub(super) room: i32,
}

/// Whether a list of these items gets a direct table, and the words of its index.
pub(super) fn choose(items: &[Slot], capacity: u32) -> (bool, u32) {
    let all_bits: u32 = items.iter().fold(capacity - 1, |bits, item| bits | item.0);
    let range: u64 = (u64::from(all_bits) + 1).next_power_of_two();
    let is_direct: bool =
        capacity <= 1 << u16::BITS && range <= MAX_DIRECT_RATIO * u64::from(capacity);
    (is_direct, if is_direct { range as u32 / 2 } else { 2 * capacity })
}

/// Where a look-up starts in an index of this many words.
#[inline(always)]
pub(super) fn first_word(item: Slot, seed: Seed, is_direct: bool, words: u32) -> usize {
    let key = Key::new(item, seed, words as usize);
    (select_unpredictable(is_direct, item.0 / 2, key.hash) & key.mask) as usize
}

#[inline(always)]
fn find_directly(positions: &[u16], items: &[Slot], item: Slot) -> Option<usize> {
    let position = usize::from(*positions.get(item.index())?);
    (items.get(position) == Some(&item)).then_some(position)
}

impl Index<&[Cell], &[u16]> {
    #[inline(always)]
    pub(super) fn find(self, items: &[Slot], item: Slot) -> Option<usize> {
        match self {
            Self::Direct(positions) => find_directly(positions, items, item),
            Self::Hashed(cells, seed) => {
                Some(Key::new(item, seed, cells.len()).find(cells, |at| items[at] == item)?.1)
            }
        }
    }

    /// The likely position, without a look at the list.
    #[inline(always)]
    pub(super) fn guess(self, item: Slot) -> usize {
        match self {
            Self::Direct(positions) => positions.get(item.index()).map_or(0, |&at| at.into()),
            Self::Hashed(cells, seed) => {
                Key::new(item, seed, cells.len()).find(cells, |_| true).map_or(0, |(_, at)| at)
            }
        }
    }
}

impl Index<&mut [Cell], &mut [u16]> {
    /// A hash table is then at most half full, and has room up to five eighths. So Ω(capacity) insertions pay
    /// for the next time.
    pub(super) fn fill(self, items: &[Slot]) -> Table {
        match self {
            Self::Direct(positions) => {
                items.iter().enumerate().for_each(|(at, item)| positions[item.index()] = at as u16);
                Table::default()
            }
            Self::Hashed(cells, seed) => {
                cells.fill(EMPTY);
                let mut table = Table { covered: 0, room: (cells.len() / 8 * 5) as i32 };
                Self::Hashed(cells, seed).catch_up(items, &mut table);
                table
            }
        }
    }

    /// Takes in what was pushed. Returns `false` if the index must be built anew.
    #[inline(always)]
    pub(super) fn catch_up(self, items: &[Slot], table: &mut Table) -> bool {
        match self {
            Self::Direct(positions) => {
                let last: usize = items.len() - 1;
                positions.get_mut(items[last].index()).map(|at| *at = last as u16).is_some()
            }
            Self::Hashed(cells, seed) => {
                for (at, &item) in items.iter().enumerate().skip(table.covered as usize) {
                    table.room -= i32::from(Key::new(item, seed, cells.len()).insert(cells, at));
                }
                table.covered = items.len() as u32;
                table.room >= 0
            }
        }
    }

    /// Takes `item` out, and gives its position to the last entry. `None` if it is in the tail or nowhere.
    #[inline(always)]
    pub(super) fn remove(self, items: &[Slot], table: &mut Table, item: Slot) -> Option<usize> {
        let last: usize = items.len().checked_sub(1)?;
        match self {
            Self::Direct(positions) => {
                let position: usize = find_directly(positions, items, item)?;
                positions[items[last].index()] = position as u16;
                Some(position)
            }
            Self::Hashed(cells, seed) => {
                let [key, moved] = [item, items[last]].map(|v| Key::new(v, seed, cells.len()));
                let (cell, position) = key.find(cells, |at| items[at] == item)?;
                if last < table.covered as usize {
                    cells[moved.locate(cells, last)] = moved.cell(position);
                    table.covered = last as u32;
                } else {
                    table.room -= i32::from(moved.insert(cells, position));
                }
                table.room += i32::from(erase(cells, cell));
                Some(position)
            }
        }
    }
}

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
        Self(crate::random::secret())
    }
}

/// A vertex as seen by an index with a certain number of cells, which is a power of two.
#[derive(Clone, Copy)]
struct Key {
    hash: u32,
    mask: u32,
}

impl Key {
    #[inline(always)]
    fn new(v: Slot, seed: Seed, cells: usize) -> Self {
        let product: u128 = u128::from(u64::from(v.0) ^ seed.0) * 0x9e37_79b9_7f4a_7c15;
        let folded: u64 = (product >> 64) as u64 ^ product as u64;
        Self { hash: (folded >> 32) as u32 ^ folded as u32, mask: (cells as u32).wrapping_sub(1) }
    }

    /// The first cell of the first bucket to probe.
    #[inline(always)]
    fn home(self) -> usize {
        (self.hash & self.mask) as usize & !(BUCKET - 1)
    }

    #[inline(always)]
    fn after(self, bucket: usize) -> usize {
        (bucket + BUCKET) & self.mask as usize
    }

    /// The first cell for this key whose position `is_right`, and that position.
    #[inline(always)]
    fn find(self, cells: &[Cell], is_right: impl Fn(usize) -> bool) -> Option<(usize, usize)> {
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
    fn locate(self, cells: &[Cell], position: usize) -> usize {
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
    fn insert(self, cells: &mut [Cell], position: usize) -> bool {
        let at: usize = self.first(cells, DELETED.0, DELETED.0);
        std::mem::replace(&mut cells[at], self.cell(position)) == EMPTY
    }

    /// The contents of a cell that gives this key this position.
    #[inline(always)]
    fn cell(self, position: usize) -> Cell {
        Slot(self.hash & !self.mask | position as u32)
    }
}

/// Frees a cell. Returns whether it is empty again, which it can be only if its bucket has never overflowed.
#[inline(always)]
fn erase(cells: &mut [Cell], at: usize) -> bool {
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
