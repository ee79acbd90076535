//! One set: an unordered list with O(1) operations. Its order depends on the updates alone, never on a hash.
//!
//! A short list lies in its *head*, one cache line. A longer one *spills* to the arena. Either is searched
//! 16 words at a time, by the same code. Once that would load more lines than a look-up, it gets an index.
//!
//! **Invariant**, on which all `unsafe` code here rests. `limit` is [`INLINE`] exactly if `body` is `inline`,
//! and then `len` is at most that. Otherwise `body` is a [`Spill`]. Its `places` are a block of `capacity`
//! words and its `index`, if `index_words` is not 0, a block of that many. Both belong to this list alone,
//! in an arena that outlives it. Neither `len` nor `limit` exceeds `capacity`.

use std::hint::select_unpredictable;
use std::{ptr, slice};

use super::arena::Arena;
use super::index::{self, Index, Seed, TAIL, Table};
use crate::graph::hint::{CHUNK, matches, prefetch};
use crate::graph::{Graph, Slot};

const INLINE: u32 = 12;
/// Capacities in the arena are the powers of two from this one on.
const FIRST_SPILLED: u32 = 32;
/// The largest capacity without an index. It bounds every scan.
const LAST_SCANNED: u32 = 256;

/// What all lists of a family share.
#[derive(Default)]
pub(super) struct Store {
    pub(super) arena: Arena,
    seed: Seed,
}

impl Store {
    /// Empty memory to which these lists can be [copied](List::copy_to).
    pub(super) fn successor(&self) -> Self {
        Self { arena: Arena::default(), seed: self.seed }
    }
}

/// Two words that the graph keeps in the same cache line. No list depends on them.
#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::graph) struct Mark {
    /// The position in the graph's list of vertices that have an edge, if this is one.
    pub(in crate::graph) rank: u32,
    /// That of the vertex in this slot, or 0 if there is none.
    pub(in crate::graph) generation: u32,
}

#[repr(C, align(64))]
pub(super) struct List {
    body: Body,
    len: u32,
    /// The length below which a push only has to store its item. Up to [`LAST_SCANNED`] it is the capacity.
    /// With an index it is more than that, or 0.
    limit: u32,
    pub(super) mark: Mark,
}

#[derive(Clone, Copy)]
#[repr(C)]
union Body {
    inline: [Slot; INLINE as usize],
    spill: Spill,
}

#[derive(Clone, Copy)]
#[repr(C)]
struct Spill {
    places: *mut Slot,
    index: *mut Slot,
    capacity: u32,
    index_words: u32,
    /// For a hash table: see [`Table`].
    table: Table,
}

const _: () = assert!(size_of::<List>() == 4 * CHUNK && size_of::<Spill>() <= size_of::<Body>());

impl List {
    pub(super) const EMPTY: Self = Self {
        body: Body { inline: [Slot::NONE; INLINE as usize] },
        len: 0,
        limit: INLINE,
        mark: Mark { rank: 0, generation: 0 },
    };

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len as usize
    }

    #[inline(always)]
    fn is_inline(&self) -> bool {
        self.limit == INLINE
    }

    #[inline(always)]
    fn is_indexed(&self) -> bool {
        self.limit.wrapping_sub(1) >= LAST_SCANNED
    }

    /// Nonsense if the list is inline.
    #[inline(always)]
    fn spill(&self) -> &Spill {
        // SAFETY: all of `body` is always initialized, and any bytes are a `Spill`.
        unsafe { &self.body.spill }
    }

    fn capacity(&self) -> u32 {
        if self.is_inline() { INLINE } else { self.spill().capacity }
    }

    /// The first place. From there, the capacity rounded up to whole chunks can be read.
    #[inline(always)]
    fn places(&self) -> *const Slot {
        select_unpredictable(self.is_inline(), ptr::from_ref(self).cast(), self.spill().places)
    }

    #[inline(always)]
    fn places_mut(&mut self) -> *mut Slot {
        let (is_inline, spilled) = (self.is_inline(), self.spill().places);
        select_unpredictable(is_inline, ptr::from_mut(self).cast(), spilled)
    }

    #[inline(always)]
    pub(super) fn items(&self) -> &[Slot] {
        debug_assert!(self.len <= self.capacity());
        // SAFETY: the length is at most the capacity.
        unsafe { slice::from_raw_parts(self.places(), self.len()) }
    }

    /// The first position of `item` from this chunk on. The words beyond the length, which for an inline list
    /// include its other fields, are compared too; a match there comes after any real one.
    #[inline(always)]
    fn scan(&self, item: Slot, first_chunk: usize) -> Option<usize> {
        let (places, mut start) = (self.places(), first_chunk * CHUNK);
        loop {
            debug_assert!(start < self.capacity() as usize);
            // SAFETY: the chunk starts below the capacity, and all words of a head or a block are initialized.
            let chunk: &[Slot; CHUNK] = unsafe { &*places.add(start).cast() };
            let found: u32 = matches(chunk, item);
            if found != 0 || start + CHUNK >= self.len() {
                let position: usize = start + (found | 1 << CHUNK).trailing_zeros() as usize;
                return (position < self.len()).then_some(position);
            }
            start += CHUNK;
        }
    }

    #[inline(always)]
    pub(super) fn position(&self, item: Slot, store: &Store) -> Option<usize> {
        if self.is_indexed() { self.look_up(item, store) } else { self.scan(item, 0) }
    }

    /// Adds `item`, which must be absent.
    #[inline(always)]
    pub(super) fn push(&mut self, item: Slot, store: &mut Store) {
        if self.len >= self.limit {
            return self.push_beyond_limit(item, store);
        }
        self.store_last(item);
    }

    /// The length must be below the capacity.
    #[inline(always)]
    fn store_last(&mut self, item: Slot) {
        debug_assert!(self.len < self.capacity());
        let position: usize = self.len();
        // SAFETY: both callers have compared the length with the capacity, or with the limit.
        unsafe { self.places_mut().add(position).write(item) };
        self.len = position as u32 + 1;
    }

    /// Removes `item` by moving the last entry into its place. Returns that place.
    #[inline(always)]
    pub(super) fn remove(&mut self, item: Slot, store: &mut Store) -> Option<usize> {
        if self.is_indexed() {
            return self.remove_indexed(item, store);
        }
        let position: usize = self.scan(item, 0)?;
        let last: usize = self.len() - 1;
        let places: *mut Slot = self.places_mut();
        debug_assert!(position <= last && last < self.capacity() as usize);
        // SAFETY: `scan` gives a position below the length, so the list is not empty.
        unsafe { places.add(position).write(places.add(last).read()) };
        self.len = last as u32;
        if is_sparse(self.len, self.limit) {
            self.resize(self.limit / 2, store);
        }
        Some(position)
    }

    pub(super) fn clear(&mut self, store: &mut Store) {
        self.len = 0;
        self.resize(0, store);
    }

    /// Gives an empty list these items, which must all differ.
    #[inline]
    pub(super) fn fill(&mut self, items: &[Slot], store: &mut Store) {
        assert!(self.len == 0 && items.len() <= Graph::MAX_VERTICES);
        let len = items.len() as u32;
        let capacity: u32 =
            if len <= INLINE { 0 } else { len.next_power_of_two().max(FIRST_SPILLED) };
        let new = Self::without_index(items, capacity, self.mark, store);
        self.replace_with(new, store);
    }

    /// Moves to a block of this capacity, or below [`FIRST_SPILLED`] into the head.
    #[cold]
    fn resize(&mut self, capacity: u32, store: &mut Store) {
        let new = Self::without_index(self.items(), capacity, self.mark, store);
        self.replace_with(new, store);
    }

    /// A list of these items in a new block of this capacity, or below [`FIRST_SPILLED`] in its head. It
    /// must be passed to [`replace_with`](Self::replace_with), which builds any index that it needs.
    #[inline]
    fn without_index(items: &[Slot], capacity: u32, mark: Mark, store: &mut Store) -> Self {
        let mut new = Self { mark, ..Self::EMPTY };
        if capacity >= FIRST_SPILLED {
            let places: *mut Slot = store.arena.allocate(capacity as usize);
            let table = Table::default();
            new.body.spill = Spill { places, index: places, capacity, index_words: 0, table };
            new.limit = capacity;
        }
        assert!(items.len() <= new.capacity() as usize);
        // SAFETY: the new list has room for the items, and its memory is in use nowhere else.
        unsafe { new.places_mut().copy_from_nonoverlapping(items.as_ptr(), items.len()) };
        new.len = items.len() as u32;
        new
    }

    /// Releases the memory of this list, and becomes `new`, which has no index yet.
    #[inline]
    fn replace_with(&mut self, new: Self, store: &mut Store) {
        let old: Self = std::mem::replace(self, new);
        if !old.is_inline() {
            store.arena.release(old.spill().places, old.spill().capacity as usize);
            old.release_index(store);
        }
        if self.capacity() > LAST_SCANNED {
            self.build_index(store);
        }
    }

    /// The same list, with its memory in `store`.
    pub(super) fn copy_to(&self, store: &mut Store) -> Self {
        let mut copy = Self { ..*self };
        let mut duplicate = |block: *mut Slot, words: u32| {
            let new: *mut Slot = store.arena.allocate(words as usize);
            // SAFETY: both are blocks of this size, and the new one overlaps no other.
            unsafe { new.copy_from_nonoverlapping(block, words as usize) };
            new
        };
        if !self.is_inline() {
            let Spill { places, index, capacity, index_words, .. } = *self.spill();
            let places: *mut Slot = duplicate(places, capacity);
            let index: *mut Slot =
                if index_words > 0 { duplicate(index, index_words) } else { places };
            copy.body.spill = Spill { places, index, ..*self.spill() };
        }
        copy
    }

    /// Starts loading the parts of a spilled list that inserting or removing `item` touches first. Which kind
    /// of list comes next is unpredictable, so an inline one prefetches its own head.
    #[inline(always)]
    pub(super) fn prefetch(&self, item: Slot, store: &Store) {
        let Spill { index, index_words, .. } = *self.spill();
        let cell: usize = index::first_word(item, store.seed, self.limit == 0, index_words);
        prefetch(select_unpredictable(
            self.is_indexed(),
            index.wrapping_add(cell).cast_const(),
            self.places(),
        ));
        prefetch(self.places().wrapping_add(self.len()));
    }

    /// Starts loading the rest of what removing `item` touches. This reads what `prefetch` loads.
    #[inline(always)]
    pub(super) fn prefetch_removal(&self, item: Slot, store: &Store) {
        if self.is_indexed() {
            self.prefetch_indexed_removal(item, store);
        } else if self.len() > 2 * CHUNK {
            (CHUNK..self.len())
                .step_by(CHUNK)
                .for_each(|at| prefetch(self.places().wrapping_add(at)));
        }
    }
}

/// Whether to halve the capacity. Half of the new one stays free, so a degree that swings causes no copying.
/// It never holds for an inline list.
#[inline(always)]
fn is_sparse(len: u32, capacity: u32) -> bool {
    len + INLINE / 4 < capacity / 4
}

/// The lists with an index.
impl List {
    #[inline(always)]
    fn index(&self, store: &Store) -> Index<&[Slot], &[u16]> {
        let Spill { index, index_words, .. } = *self.spill();
        assert!(self.is_indexed());
        // SAFETY: the list has spilled, so this is its block of that many words, or nothing.
        unsafe {
            match self.limit {
                0 => Index::Direct(slice::from_raw_parts(index.cast(), 2 * index_words as usize)),
                _ => Index::Hashed(slice::from_raw_parts(index, index_words as usize), store.seed),
            }
        }
    }

    /// The entries, the index, and the state of its hash table.
    #[inline(always)]
    fn parts(
        &mut self,
        store: &Store,
    ) -> (&mut [Slot], Index<&mut [Slot], &mut [u16]>, &mut Table) {
        let Spill { places, index, index_words, .. } = *self.spill();
        assert!(self.is_indexed());
        // SAFETY: the list has spilled, so these are its two blocks, and `&mut self` excludes any other use.
        unsafe {
            let index = match self.limit {
                0 => {
                    Index::Direct(slice::from_raw_parts_mut(index.cast(), 2 * index_words as usize))
                }
                _ => Index::Hashed(
                    slice::from_raw_parts_mut(index, index_words as usize),
                    store.seed,
                ),
            };
            (slice::from_raw_parts_mut(places, self.len()), index, &mut self.body.spill.table)
        }
    }

    #[inline(never)]
    fn look_up(&self, item: Slot, store: &Store) -> Option<usize> {
        self.index(store).find(self.items(), item).or_else(|| self.scan_tail(item))
    }

    /// Searches the last entries, which a hash table does not have yet.
    #[inline(always)]
    fn scan_tail(&self, item: Slot) -> Option<usize> {
        let covered: u32 = self.spill().table.covered;
        (self.limit > 0 && covered < self.len).then(|| self.scan(item, covered as usize / CHUNK))?
    }

    #[inline(never)]
    fn push_beyond_limit(&mut self, item: Slot, store: &mut Store) {
        if self.len == self.capacity() {
            self.resize((2 * self.len).max(FIRST_SPILLED), store);
        }
        self.store_last(item);
        if self.is_indexed() {
            let (items, index, table) = self.parts(store);
            if index.catch_up(items, table) { self.set_limit() } else { self.build_index(store) }
        }
    }

    #[inline(never)]
    fn remove_indexed(&mut self, item: Slot, store: &mut Store) -> Option<usize> {
        let (items, index, table) = self.parts(store);
        let position: usize = index.remove(items, table, item).or_else(|| self.scan_tail(item))?;
        let (items, _, &mut Table { room, .. }) = self.parts(store);
        items[position] = items[items.len() - 1];
        self.len -= 1;
        self.set_limit();
        if is_sparse(self.len, self.spill().capacity) {
            self.resize(self.spill().capacity / 2, store);
        } else if room < 0 {
            self.build_index(store);
        }
        Some(position)
    }

    /// Lets a hash table fall behind by a short tail.
    #[inline(always)]
    fn set_limit(&mut self) {
        let Spill { capacity, table, .. } = *self.spill();
        if self.limit > 0 {
            self.limit = (table.covered + TAIL).max(LAST_SCANNED + 1).min(capacity);
        }
    }

    #[cold]
    fn build_index(&mut self, store: &mut Store) {
        assert!(self.capacity() > LAST_SCANNED);
        let (is_direct, index_words) = index::choose(self.items(), self.spill().capacity);
        let index: *mut Slot = store.arena.allocate(index_words as usize);
        let old = Self { ..*self };
        self.body.spill = Spill { index, index_words, ..*self.spill() };
        self.limit = if is_direct { 0 } else { self.spill().capacity };
        old.release_index(store);
        let (items, index, table) = self.parts(store);
        *table = index.fill(items);
        self.set_limit();
    }

    fn release_index(&self, store: &mut Store) {
        if self.spill().index_words > 0 {
            store.arena.release(self.spill().index, self.spill().index_words as usize);
        }
    }

    #[inline(never)]
    fn prefetch_indexed_removal(&self, item: Slot, store: &Store) {
        let (Spill { places, index, index_words, .. }, items) = (*self.spill(), self.items());
        prefetch(places.wrapping_add(self.index(store).guess(item)));
        let moved: Slot = items.last().copied().unwrap_or(item);
        prefetch(index.wrapping_add(index::first_word(
            moved,
            store.seed,
            self.limit == 0,
            index_words,
        )));
    }
}
