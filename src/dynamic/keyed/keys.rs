//! The two-way map between the user's keys and vertices.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::num::NonZeroU32;

use super::hasher::Fetcher;
use super::table::{Table, Tag};
use crate::dynamic::Update;
use crate::dynamic::feed::Departed;
use crate::graph::hint::{prefer_huge_pages, prefetch};
use crate::graph::{Slot, Vertex};

/// Each key is stored once, at its vertex's slot and with its generation.
#[derive(Clone, Debug)]
pub(super) struct Keys<K, S> {
    by_slot: Vec<Option<(K, NonZeroU32)>>,
    table: Table,
    hasher: S,
    /// The keys of removed vertices live until the next batch, because the feed names them.
    pub(super) departed: Departed<K>,
}

impl<K, S> Keys<K, S> {
    pub(super) fn new(hasher: S) -> Self {
        let (by_slot, table, departed) = Default::default();
        Self { by_slot, table, hasher, departed }
    }

    pub(super) fn with_capacity(hasher: S, count: usize) -> Self {
        let mut keys = Self::new(hasher);
        keys.reserve(count);
        keys
    }

    pub(super) fn reserve(&mut self, additional: usize) {
        self.by_slot.reserve(additional);
        self.table.reserve(additional);
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.by_slot.shrink_to_fit();
        self.table.shrink_to_fit();
    }

    /// The key of an occupied slot.
    #[inline]
    pub(super) fn key(&self, slot: Slot) -> &K {
        &self.by_slot[slot.index()].as_ref().expect("every vertex has a key").0
    }
}

impl<K: Hash + Eq, S: BuildHasher> Keys<K, S> {
    #[inline(always)]
    fn tag<Q: Hash + ?Sized>(&self, key: &Q) -> Tag {
        Tag::of(self.hasher.hash_one(key))
    }

    /// The vertex in this slot, if it has this key.
    #[inline(always)]
    fn confirm<Q: Eq + ?Sized>(&self, slot: Slot, key: &Q) -> Option<Vertex>
    where
        K: Borrow<Q>,
    {
        let (stored, generation) = self.by_slot.get(slot.index())?.as_ref()?;
        (stored.borrow() == key).then_some(Vertex::new(slot, *generation))
    }

    #[inline]
    pub(super) fn find<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<Vertex>
    where
        K: Borrow<Q>,
    {
        self.table.find(self.tag(key), |slot| self.confirm(slot, key))
    }

    /// Both ends of an edge, with their cache misses overlapping. `expect` hears of their likely slots early.
    #[inline(always)]
    pub(super) fn find_both<Q: Hash + Eq + ?Sized>(
        &self,
        a: &Q,
        b: &Q,
        expect: impl Fn(Slot),
    ) -> [Option<Vertex>; 2]
    where
        K: Borrow<Q>,
    {
        let (tag_a, tag_b) = (self.tag(a), self.tag(b));
        let (u, v) = (self.table.guess(tag_a), self.table.guess(tag_b));
        expect(u);
        expect(v);
        [self.settle(a, tag_a, u), self.settle(b, tag_b, v)]
    }

    #[inline(always)]
    fn settle<Q: Eq + ?Sized>(&self, key: &Q, tag: Tag, guess: Slot) -> Option<Vertex>
    where
        K: Borrow<Q>,
    {
        self.confirm(guess, key).or_else(|| self.search(key, tag))
    }

    #[inline(never)]
    fn search<Q: Eq + ?Sized>(&self, key: &Q, tag: Tag) -> Option<Vertex>
    where
        K: Borrow<Q>,
    {
        self.table.find(tag, |slot| self.confirm(slot, key))
    }

    /// The same updates by handle. Each goes through four steps, some updates apart, and each step prefetches
    /// for the next.
    ///
    /// Where a key is new or the update is not about an edge, the handle is not valid. A key that the block
    /// removes keeps a handle that will not be. The hot loop stops at both, and they go by key.
    #[inline(never)]
    pub(super) fn resolve(&mut self, block: &[Update<K>], resolved: &mut Vec<Update>) {
        const UNKNOWN: Vertex = Vertex::nth(u32::MAX);
        const APART: usize = 8;
        let mut guesses: [[(Tag, Slot); 2]; 4 * APART] = Default::default();
        let ring = |i: usize, steps_back: usize| i.wrapping_sub(steps_back * APART) % (4 * APART);
        resolved.clear();
        for i in 0..block.len() + 3 * APART {
            if let Some(ends) = block.get(i).and_then(Update::ends) {
                for (key, (tag, _)) in ends.into_iter().zip(&mut guesses[ring(i, 0)]) {
                    *tag = self.tag(key);
                    self.table.prefetch(*tag);
                }
            }
            for (tag, slot) in &mut guesses[ring(i, 1)] {
                *slot = self.table.guess(*tag);
                self.prefetch_key(*slot);
            }
            for (_, slot) in guesses[ring(i, 2)] {
                if let Some(Some((stored, _))) = self.by_slot.get(slot.index()) {
                    stored.hash(&mut Fetcher);
                }
            }
            if let Some(update) = block.get(i.wrapping_sub(3 * APART)) {
                let [u, v] = guesses[ring(i, 3)];
                let handle =
                    |key: &K, (tag, guess)| self.settle(key, tag, guess).unwrap_or(UNKNOWN);
                resolved.push(match update.ends() {
                    Some([a, b]) => update.with_ends(handle(a, u), handle(b, v)),
                    None => update.as_ref().map(|_| UNKNOWN),
                });
            }
        }
    }

    #[inline(always)]
    fn prefetch_key(&self, slot: Slot) {
        let entry = self.by_slot.as_ptr().wrapping_add(slot.index());
        prefetch(entry);
        // An allocator aligns to 16 bytes, so a longer entry may lie across two cache lines.
        if size_of::<(K, NonZeroU32)>() > 16 {
            prefetch(entry.wrapping_add(1).wrapping_byte_sub(1));
        }
    }

    /// The key must be absent.
    pub(super) fn insert(&mut self, key: K, v: Vertex) {
        self.table.insert(self.tag(&key), v.slot());
        if v.index() >= self.by_slot.capacity() {
            self.by_slot.reserve(v.index() + 1 - self.by_slot.len());
            prefer_huge_pages(self.by_slot.as_ptr(), self.by_slot.capacity());
        }
        while v.index() >= self.by_slot.len() {
            self.by_slot.push(None);
        }
        self.by_slot[v.index()] = Some((key, v.generation()));
    }

    pub(super) fn remove(&mut self, v: Vertex) {
        let (key, _) = self.by_slot[v.index()].take().expect("every vertex has a key");
        self.table.remove(self.tag(&key), v.slot());
        self.departed.note(v.slot(), key);
    }
}
