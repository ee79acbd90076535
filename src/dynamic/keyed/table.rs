//! A hash table from the hash of a key to the slots that may hold that key. It uses open addressing
//! with linear probing over buckets of one cache line each.
//!
//! This is our own table because a batch must be able to prefetch the one cache line that a look-up reads.
//! That line holds 32 bits of each hash, so a key is seldom compared in vain, and never hashed again.

use crate::graph::Slot;
use crate::graph::hint::{matches_in_bits, prefer_huge_pages, prefetch};

/// The entries of a bucket: as many as fit in one cache line.
const ENTRIES: usize = 7;
/// The table grows when it has this many entries for each bucket. A higher load would save memory, but
/// more buckets would overflow, and a look-up there reads a second cache line.
const MAX_LOAD: usize = 4;

/// 32 bits of a hash, never 0. The high ones choose the bucket.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tag(u32);

impl Tag {
    /// The tag of a hash. The multiplication spreads even a poor hash over the high bits.
    #[inline(always)]
    pub(super) fn of(hash: u64) -> Self {
        Self((hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32 | 1)
    }
}

/// One cache line of the table.
#[derive(Clone, Debug, Default)]
#[repr(align(64))]
struct Bucket {
    /// The tag of each entry, or 0 if the entry is free. They have the type `Slot` and one unused
    /// place at the end, because the vector comparison takes eight slots.
    tags: [Slot; ENTRIES + 1],
    slots: [Slot; ENTRIES],
    /// How many entries lie in later buckets because this bucket was full. A search goes on past this
    /// bucket only while there are any, so a removal needs no tombstone.
    overflow_count: u32,
}

impl Bucket {
    /// A mask with one bit for each entry that has this tag.
    #[inline(always)]
    fn entries_with_tag(&self, tag: u32) -> u32 {
        matches_in_bits(&self.tags, u32::MAX, tag)
    }
}

/// A multimap from tags to slots.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    buckets: Vec<Bucket>,
    len: usize,
}

impl Table {
    /// The bucket at which the search for this tag begins.
    #[inline(always)]
    fn home(&self, tag: Tag) -> usize {
        ((u64::from(tag.0) * self.buckets.len() as u64) >> 32) as usize
    }

    /// The bucket that is probed after this one.
    #[inline(always)]
    fn after(&self, bucket: usize) -> usize {
        if bucket + 1 == self.buckets.len() { 0 } else { bucket + 1 }
    }

    /// Starts loading the home bucket of this tag.
    #[inline(always)]
    pub(super) fn prefetch(&self, tag: Tag) {
        prefetch(self.buckets.as_ptr().wrapping_add(self.home(tag)));
    }

    /// The slot of the first entry with this tag in its home bucket, or an arbitrary number if there is
    /// no such entry. The caller must confirm the guess.
    #[inline(always)]
    pub(super) fn guess(&self, tag: Tag) -> Slot {
        let Some(bucket) = self.buckets.get(self.home(tag)) else { return Slot::NONE };
        // Falling back on the last entry avoids a branch that the processor could not predict.
        let candidates: u32 = bucket.entries_with_tag(tag.0) | 1 << (ENTRIES - 1);
        bucket.slots[candidates.trailing_zeros() as usize]
    }

    /// Calls `check` for each slot that is stored under this tag, and returns its first answer.
    #[inline(always)]
    pub(super) fn find<R>(&self, tag: Tag, check: impl Fn(Slot) -> Option<R>) -> Option<R> {
        let mut at: usize = self.home(tag);
        for _ in 0..self.buckets.len() {
            let bucket: &Bucket = &self.buckets[at];
            let mut found: u32 = bucket.entries_with_tag(tag.0);
            while found != 0 {
                if let Some(answer) = check(bucket.slots[found.trailing_zeros() as usize]) {
                    return Some(answer);
                }
                found &= found - 1;
            }
            if bucket.overflow_count == 0 {
                break;
            }
            at = self.after(at);
        }
        None
    }

    /// Stores `slot` under this tag.
    #[inline]
    pub(super) fn insert(&mut self, tag: Tag, slot: Slot) {
        if self.len == MAX_LOAD * self.buckets.len() {
            self.reserve(1);
        }
        self.len += 1;
        let mut at: usize = self.home(tag);
        loop {
            let bucket: &mut Bucket = &mut self.buckets[at];
            let free = bucket.entries_with_tag(0).trailing_zeros() as usize;
            if free < ENTRIES {
                bucket.tags[free] = Slot(tag.0);
                bucket.slots[free] = slot;
                return;
            }
            bucket.overflow_count += 1;
            at = self.after(at);
        }
    }

    /// Removes the entry of `slot` under this tag. There is no such entry if a key has changed its
    /// hash, and then the table stays as it is.
    pub(super) fn remove(&mut self, tag: Tag, slot: Slot) {
        if self.find(tag, |other| (other == slot).then_some(())).is_none() {
            return;
        }
        self.len -= 1;
        let mut at: usize = self.home(tag);
        loop {
            let bucket: &mut Bucket = &mut self.buckets[at];
            let is_the_entry = |&i: &usize| bucket.tags[i].0 == tag.0 && bucket.slots[i] == slot;
            if let Some(i) = (0..ENTRIES).find(is_the_entry) {
                bucket.tags[i] = Slot(0);
                return;
            }
            // The entry overflowed from this bucket when it was inserted.
            bucket.overflow_count -= 1;
            at = self.after(at);
        }
    }

    /// Makes room for this many more entries. The table at least doubles when it grows.
    #[cold]
    pub(super) fn reserve(&mut self, additional: usize) {
        if self.len + additional > MAX_LOAD * self.buckets.len() {
            self.resize((self.len + additional).div_ceil(MAX_LOAD).max(2 * self.buckets.len()));
        }
    }

    /// Shrinks the table to the fewest buckets that its entries allow.
    pub(super) fn shrink_to_fit(&mut self) {
        self.resize(self.len.div_ceil(MAX_LOAD));
    }

    /// Moves all entries to a table of `count` buckets. Buckets are in the order of their tags, so
    /// this reads and writes memory in order.
    fn resize(&mut self, count: usize) {
        let mut buckets: Vec<Bucket> = Vec::with_capacity(count);
        prefer_huge_pages(buckets.as_ptr(), count);
        buckets.resize(count, Bucket::default());
        for old in std::mem::replace(self, Self { buckets, len: 0 }).buckets {
            let mut used: u32 = !old.entries_with_tag(0) & ((1 << ENTRIES) - 1);
            while used != 0 {
                let i = used.trailing_zeros() as usize;
                self.insert(Tag(old.tags[i].0), old.slots[i]);
                used &= used - 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_that_overflow_the_last_bucket_are_found_until_they_are_removed() {
        let (mut table, tag) = (Table::default(), |i: u32| Tag(u32::MAX - 2 * (i % 3)));
        let has = |table: &Table, i| table.find(tag(i), |v| (v == Slot(i)).then_some(())).is_some();
        for i in 0..50 {
            table.insert(tag(i), Slot(i));
        }
        for i in 0..50 {
            assert!((0..50).all(|j| has(&table, j) == (j >= i)));
            table.remove(tag(i), Slot(i));
            // A second removal must change nothing.
            table.remove(tag(i), Slot(i));
            if i == 20 {
                table.shrink_to_fit();
            }
        }
        assert!(table.len == 0 && table.buckets.iter().all(|bucket| bucket.overflow_count == 0));
    }
}
