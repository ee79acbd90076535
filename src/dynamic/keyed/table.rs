//! From the hash of a key to the slots that may have that key.
//!
//! This is our own table because a batch must be able to prefetch the one cache line that a look-up reads.
//! That line holds 32 bits of each hash, so a key is seldom compared in vain, and never hashed again.

use crate::graph::Slot;
use crate::graph::hint::{matches_in_bits, prefer_huge_pages, prefetch};

const ENTRIES: usize = 7;
/// The table grows beyond this many entries for each bucket.
const LOAD: usize = 4;

/// 32 bits of a hash, never 0. The high ones choose the bucket.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tag(u32);

impl Tag {
    /// The product spreads even a poor hash over the high bits.
    #[inline(always)]
    pub(super) fn of(hash: u64) -> Self {
        Self((hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32 | 1)
    }
}

#[derive(Clone, Debug, Default)]
#[repr(align(64))]
struct Bucket {
    /// 0 marks a free entry. The last is never used.
    tags: [Slot; ENTRIES + 1],
    slots: [Slot; ENTRIES],
    /// How many entries have passed this bucket because it was full. So a removal leaves no tombstone.
    passed: u32,
}

impl Bucket {
    /// One bit for each entry with this tag.
    #[inline(always)]
    fn having(&self, tag: u32) -> u32 {
        matches_in_bits(&self.tags, u32::MAX, tag)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    buckets: Vec<Bucket>,
    len: usize,
}

impl Table {
    #[inline(always)]
    fn home(&self, tag: Tag) -> usize {
        ((u64::from(tag.0) * self.buckets.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    fn after(&self, bucket: usize) -> usize {
        if bucket + 1 == self.buckets.len() { 0 } else { bucket + 1 }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, tag: Tag) {
        prefetch(self.buckets.as_ptr().wrapping_add(self.home(tag)));
    }

    /// The likeliest slot, or else any number. It takes no branch that depends on the key.
    #[inline(always)]
    pub(super) fn guess(&self, tag: Tag) -> Slot {
        self.buckets.get(self.home(tag)).map_or(Slot::NONE, |bucket| {
            bucket.slots[(bucket.having(tag.0) | 1 << (ENTRIES - 1)).trailing_zeros() as usize]
        })
    }

    /// The first answer that `check` gives for a slot with this tag.
    #[inline(always)]
    pub(super) fn find<R>(&self, tag: Tag, check: impl Fn(Slot) -> Option<R>) -> Option<R> {
        let mut at: usize = self.home(tag);
        for _ in 0..self.buckets.len() {
            let bucket: &Bucket = &self.buckets[at];
            let mut found: u32 = bucket.having(tag.0);
            while found != 0 {
                if let Some(answer) = check(bucket.slots[found.trailing_zeros() as usize]) {
                    return Some(answer);
                }
                found &= found - 1;
            }
            if bucket.passed == 0 {
                break;
            }
            at = self.after(at);
        }
        None
    }

    #[inline]
    pub(super) fn insert(&mut self, tag: Tag, slot: Slot) {
        if self.len == LOAD * self.buckets.len() {
            self.reserve(1);
        }
        self.len += 1;
        let mut at: usize = self.home(tag);
        loop {
            let bucket: &mut Bucket = &mut self.buckets[at];
            let free = bucket.having(0).trailing_zeros() as usize;
            if free < ENTRIES {
                (bucket.tags[free], bucket.slots[free]) = (Slot(tag.0), slot);
                return;
            }
            bucket.passed += 1;
            at = self.after(at);
        }
    }

    /// Does nothing if the slot is not there, as after a key has changed its hash.
    pub(super) fn remove(&mut self, tag: Tag, slot: Slot) {
        if self.find(tag, |other| (other == slot).then_some(())).is_none() {
            return;
        }
        self.len -= 1;
        let mut at: usize = self.home(tag);
        loop {
            let bucket: &mut Bucket = &mut self.buckets[at];
            match (0..ENTRIES).find(|&i| (bucket.tags[i].0, bucket.slots[i]) == (tag.0, slot)) {
                Some(i) => return bucket.tags[i] = Slot(0),
                None => bucket.passed -= 1,
            }
            at = self.after(at);
        }
    }

    #[cold]
    pub(super) fn reserve(&mut self, additional: usize) {
        if self.len + additional > LOAD * self.buckets.len() {
            self.resize((self.len + additional).div_ceil(LOAD).max(2 * self.buckets.len()));
        }
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.resize(self.len.div_ceil(LOAD));
    }

    /// Buckets are in the order of their tags, so this reads and writes memory in order.
    fn resize(&mut self, count: usize) {
        let mut buckets: Vec<Bucket> = Vec::with_capacity(count);
        prefer_huge_pages(buckets.as_ptr(), count);
        buckets.resize(count, Bucket::default());
        for old in std::mem::replace(self, Self { buckets, len: 0 }).buckets {
            let mut used: u32 = !old.having(0) & ((1 << ENTRIES) - 1);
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
        (0..50).for_each(|i| table.insert(tag(i), Slot(i)));
        for i in 0..50 {
            assert!((0..50).all(|j| has(&table, j) == (j >= i)));
            (0..2).for_each(|_| table.remove(tag(i), Slot(i)));
            if i == 20 {
                table.shrink_to_fit();
            }
        }
        assert!(table.len == 0 && table.buckets.iter().all(|bucket| bucket.passed == 0));
    }
}
