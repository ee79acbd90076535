//! The neighbours of one vertex: an unordered set with O(1) operations, laid out for the cache.
//!
//! A short list lives inside the vertex's record. A longer one moves to the arena and is searched
//! by a vectorised scan. Once a scan would load more cache lines than a hash look-up, the list gets
//! an index. The order of a list depends on the updates alone, never on a hash.

use std::hint::select_unpredictable;

use super::Slot;
use super::arena::{Arena, Block};
use super::index::{Key, Seed, erase};

const INLINE: usize = 12;
/// Capacities in the arena are the powers of two from this one on.
const FIRST_SPILLED: usize = 32;
/// The largest capacity without an index. It bounds every scan.
const LAST_SCANNED: usize = 256;
const CHUNK: usize = 16;

/// The part of a list that lies in the vertex's record.
///
/// Places beyond the length hold `Slot::NONE`, so a search needs no test for the end.
#[derive(Clone, Debug)]
pub(super) struct List {
    len: u32,
    capacity: u32,
    /// The neighbours if the capacity is `INLINE`; otherwise see `block` and `room`.
    words: [Slot; INLINE],
}

impl List {
    pub(super) const EMPTY: Self =
        Self { len: 0, capacity: INLINE as u32, words: [Slot::NONE; INLINE] };

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len as usize
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        self.capacity as usize
    }

    #[inline(always)]
    fn is_inline(&self) -> bool {
        self.capacity() == INLINE
    }

    #[inline(always)]
    fn is_indexed(&self) -> bool {
        self.capacity() > LAST_SCANNED
    }

    /// The list's place in the arena. An index of twice as many cells follows it directly.
    #[inline(always)]
    fn block(&self) -> Block {
        self.words[0].0
    }

    fn block_size(&self) -> usize {
        if self.is_indexed() { 3 * self.capacity() } else { self.capacity() }
    }

    /// How many more empty cells the index may use before it is rebuilt.
    #[inline(always)]
    fn room(&mut self) -> &mut u32 {
        &mut self.words[1].0
    }
}

/// The part of all lists that lies outside the records, and the operations on a list.
#[derive(Clone, Debug, Default)]
pub(super) struct Lists {
    arena: Arena,
    seed: Seed,
}

impl Lists {
    #[inline(always)]
    pub(super) fn items<'a>(&'a self, list: &'a List) -> &'a [Slot] {
        if list.is_inline() {
            &list.words[..list.len()]
        } else {
            self.arena.get(list.block(), list.len())
        }
    }

    #[inline(always)]
    fn key(&self, list: &List, v: Slot) -> Key {
        Key::new(v, self.seed, 2 * list.capacity())
    }

    /// The places and the cells of an indexed list.
    #[inline(always)]
    fn indexed(&self, list: &List) -> (&[Slot], &[Slot]) {
        self.arena.get(list.block(), 3 * list.capacity()).split_at(list.capacity())
    }

    #[inline(always)]
    fn indexed_mut(&mut self, list: &List) -> (&mut [Slot], &mut [Slot]) {
        self.arena.get_mut(list.block(), 3 * list.capacity()).split_at_mut(list.capacity())
    }

    #[inline(always)]
    pub(super) fn contains(&self, list: &List, v: Slot) -> bool {
        if list.is_inline() {
            holds(&list.words, v)
        } else if list.is_indexed() {
            let (places, cells) = self.indexed(list);
            self.key(list, v).find(cells, |position| places[position] == v).is_some()
        } else {
            self.chunks(list).iter().any(|chunk| holds(chunk, v))
        }
    }

    #[inline(always)]
    fn chunks(&self, list: &List) -> &[[Slot; CHUNK]] {
        self.arena.get(list.block(), (list.len() + CHUNK - 1) & !(CHUNK - 1)).as_chunks().0
    }

    /// Adds `v`, which must be absent.
    #[inline(always)]
    pub(super) fn push(&mut self, list: &mut List, v: Slot) {
        if list.len == list.capacity {
            self.resize(list, (2 * list.capacity()).max(FIRST_SPILLED));
        }
        let position: usize = list.len();
        list.len += 1;
        let (is_inline, spilled) = (list.is_inline(), self.arena.at_mut(list.block(), position));
        let (words, at) = select_unpredictable(is_inline, (&mut list.words[..], position), spilled);
        words[at] = v;
        if list.is_indexed() {
            *list.room() -= u32::from(self.key(list, v).insert(self.indexed_mut(list).1, position));
            if *list.room() == 0 {
                self.build_index(list);
            }
        }
    }

    /// Removes `v` by moving the last entry into its place. Returns whether it was there.
    #[inline(always)]
    pub(super) fn remove(&mut self, list: &mut List, v: Slot) -> bool {
        if list.is_inline() {
            let Some(position) = locate(&list.words, v) else { return false };
            list.len -= 1;
            fill_gap(&mut list.words, position, list.len as usize);
            return true;
        }
        let found: Option<usize> =
            if list.is_indexed() { self.unindex(list, v) } else { self.scan(list, v) };
        let Some(position) = found else { return false };
        list.len -= 1;
        fill_gap(self.arena.get_mut(list.block(), list.capacity()), position, list.len());
        // Half the new capacity stays free, so a degree that swings causes no copying.
        if list.len < list.capacity / 4 {
            self.resize(
                list,
                if list.capacity() > FIRST_SPILLED { list.capacity() / 2 } else { INLINE },
            );
        }
        true
    }

    #[inline(always)]
    fn scan(&self, list: &List, v: Slot) -> Option<usize> {
        let (i, chunk) = self.chunks(list).iter().enumerate().find(|(_, chunk)| holds(chunk, v))?;
        locate(chunk, v).map(|at| i * CHUNK + at)
    }

    /// Takes `v` out of the index, and gives its position to the last entry.
    #[inline(always)]
    fn unindex(&mut self, list: &mut List, v: Slot) -> Option<usize> {
        let (seed, key, last) = (self.seed, self.key(list, v), list.len() - 1);
        let (places, cells) = self.indexed_mut(list);
        let (cell, position) = key.find(cells, |position| places[position] == v)?;
        let moved = Key::new(places[last], seed, cells.len());
        cells[moved.locate(cells, last)] = moved.cell(position);
        *list.room() += u32::from(erase(cells, cell));
        Some(position)
    }

    /// The index is at most half full, and has room up to five eighths. So Ω(capacity) insertions
    /// pay for the next rebuild, which clears out the deleted cells.
    #[cold]
    fn build_index(&mut self, list: &mut List) {
        let seed: Seed = self.seed;
        let (places, cells) = self.indexed_mut(list);
        cells.fill(Slot::NONE);
        for (position, &v) in places[..list.len()].iter().enumerate() {
            Key::new(v, seed, cells.len()).insert(cells, position);
        }
        *list.room() = (cells.len() / 8 * 5 - list.len()) as u32;
    }

    #[cold]
    fn resize(&mut self, list: &mut List, capacity: usize) {
        let old: List = std::mem::replace(
            list,
            List { len: list.len, capacity: capacity as u32, ..List::EMPTY },
        );
        if list.is_inline() {
            list.words[..old.len()].copy_from_slice(self.items(&old));
        } else {
            list.words[0] = Slot(self.arena.allocate(list.block_size()));
            if old.is_inline() {
                self.arena.get_mut(list.block(), INLINE).copy_from_slice(&old.words);
            } else {
                self.arena.copy(old.block(), list.block(), old.len());
            }
        }
        if list.is_indexed() {
            self.build_index(list);
        }
        self.discard(&old);
    }

    /// Frees the memory of a list that is no longer in use.
    pub(super) fn discard(&mut self, list: &List) {
        if !list.is_inline() {
            self.arena.release(list.block(), list.block_size());
        }
    }

    /// Whether the unused memory exceeds the used memory by enough to pay for visiting `lists`.
    #[inline(always)]
    pub(super) fn is_wasteful(&self, lists: usize) -> bool {
        self.arena.unused_words() > 2 * self.arena.used_words() + lists + (1 << 14)
    }

    /// Empty memory to which these lists can [`move`](Self::move_from).
    pub(super) fn successor(&self) -> Self {
        Self { arena: Arena::default(), seed: self.seed }
    }

    pub(super) fn move_from(&mut self, old: &Self, list: &mut List) {
        if !list.is_inline() {
            let size: usize = list.block_size();
            let block: Block = self.arena.allocate(size);
            self.arena.get_mut(block, size).copy_from_slice(old.arena.get(list.block(), size));
            list.words[0] = Slot(block);
        }
    }

    /// Starts loading the parts of a spilled list that inserting or removing `v` touches first.
    /// Which kind of list comes next is unpredictable, so an inline one prefetches block 0.
    #[inline(always)]
    pub(super) fn prefetch(&self, list: &List, v: Slot) {
        let block: Block = select_unpredictable(list.is_inline(), 0, list.block());
        let cell: usize = list.capacity() + self.key(list, v).home();
        self.arena.prefetch(block, select_unpredictable(list.is_indexed(), cell, 0));
        self.arena.prefetch(block, list.len());
    }

    /// Starts loading the rest of what removing `v` touches. This reads what `prefetch` loads.
    #[inline(always)]
    pub(super) fn prefetch_removal(&self, list: &List, v: Slot) {
        if list.is_indexed() {
            let (places, cells) = self.indexed(list);
            let position: usize = self.key(list, v).find(cells, |_| true).map_or(0, |(_, at)| at);
            let moved: Key = self.key(list, places[list.len() - 1]);
            self.arena.prefetch(list.block(), position);
            self.arena.prefetch(list.block(), list.capacity() + moved.home());
        } else if list.len() > CHUNK {
            (CHUNK..list.len()).step_by(CHUNK).for_each(|at| self.arena.prefetch(list.block(), at));
        }
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.arena.shrink_to_fit();
    }

    /// The size of the arena.
    #[inline(always)]
    pub(super) fn words(&self) -> usize {
        self.arena.used_words() + self.arena.unused_words()
    }
}

#[inline(always)]
fn fill_gap(places: &mut [Slot], gap: usize, last: usize) {
    places[gap] = places[last];
    places[last] = Slot::NONE;
}

/// No early exit, so that the compiler turns the loop into a few vector comparisons.
#[inline(always)]
fn holds<const N: usize>(chunk: &[Slot; N], v: Slot) -> bool {
    chunk.iter().fold(false, |found, &item| found | (item == v))
}

/// Relies on `v` occurring at most once.
#[inline(always)]
fn locate<const N: usize>(chunk: &[Slot; N], v: Slot) -> Option<usize> {
    let mut place: u32 = 0;
    for (i, &item) in chunk.iter().enumerate() {
        place |= u32::from(item == v).wrapping_neg() & (i as u32 + 1);
    }
    (place as usize).checked_sub(1)
}
