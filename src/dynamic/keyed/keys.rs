//! The two-way map between the program's keys and the vertices.
//!
//! A key is stored once, in an array by slot. A hash table leads from the key's *tag*, which is 32
//! bits of its hash, to the slots that may hold the key.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::num::NonZeroU32;

use super::hasher::Prefetcher;
use super::table::{Table, Tag};
use crate::dynamic::Update;
use crate::dynamic::feed::RemovedVertices;
use crate::graph::hint::{prefer_huge_pages, prefetch};
use crate::graph::{Error, Graph, Item, Slot, Vertex};
use crate::random::fingerprint;

/// How many updates lie between two stages of the look-ups in [`Keys::resolve`]. A prefetch has that
/// long to arrive.
const STAGE_DISTANCE: usize = 8;
/// How many updates are between the first stage and the last, rounded up to a power of two.
const IN_FLIGHT: usize = 4 * STAGE_DISTANCE;
/// A handle that is valid in no graph.
const INVALID_HANDLE: Vertex = Vertex::nth(u32::MAX);

/// The keys of all vertices.
#[derive(Clone, Debug)]
pub(super) struct Keys<K, S> {
    /// Each key with the generation of its vertex, so that a look-up need not read the graph.
    by_slot: Vec<Option<(K, NonZeroU32)>>,
    table: Table,
    hasher: S,
    /// The keys of removed vertices live until the next batch, because the feed names them.
    pub(super) removed: RemovedVertices<K>,
}

impl<K, S> Keys<K, S> {
    /// An empty map.
    pub(super) fn new(hasher: S) -> Self {
        Self {
            by_slot: Vec::new(),
            table: Table::default(),
            hasher,
            removed: RemovedVertices::default(),
        }
    }

    /// An empty map with room for `count` keys.
    pub(super) fn with_capacity(hasher: S, count: usize) -> Self {
        let mut keys = Self::new(hasher);
        keys.reserve(count);
        keys
    }

    /// Makes room for this many more keys.
    pub(super) fn reserve(&mut self, additional: usize) {
        self.by_slot.reserve(additional);
        self.table.reserve(additional);
    }

    /// Gives back unused memory.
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
    /// The part of the key's hash that the table stores.
    #[inline(always)]
    pub(super) fn tag<Q: Hash + ?Sized>(&self, key: &Q) -> Tag {
        Tag::of(self.hasher.hash_one(key))
    }

    /// The vertex in `slot`, if that vertex has this key. The slot may be any number.
    #[inline(always)]
    fn confirm<Q: Eq + ?Sized>(&self, slot: Slot, key: &Q) -> Option<Vertex>
    where
        K: Borrow<Q>,
    {
        let (stored, generation) = self.by_slot.get(slot.index())?.as_ref()?;
        (stored.borrow() == key).then_some(Vertex::new(slot, *generation))
    }

    /// The vertex of `key`.
    #[inline]
    pub(super) fn find<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<Vertex>
    where
        K: Borrow<Q>,
    {
        self.table.find(self.tag(key), |slot| self.confirm(slot, key))
    }

    /// The same item with handles in place of keys, if all its keys are known.
    pub(super) fn find_item<Q: Hash + Eq + ?Sized>(&self, item: Item<&Q>) -> Option<Item<Vertex>>
    where
        K: Borrow<Q>,
    {
        item.try_map(|key| self.find(key).ok_or(())).ok()
    }

    /// The vertices of two keys, looked up together so that their cache misses overlap. `prefetch` is
    /// called with the likely slot of each, before the keys are compared.
    #[inline(always)]
    pub(super) fn find_both<Q: Hash + Eq + ?Sized>(
        &self,
        a: &Q,
        b: &Q,
        prefetch: impl Fn(Slot),
    ) -> [Option<Vertex>; 2]
    where
        K: Borrow<Q>,
    {
        let (tag_a, tag_b) = (self.tag(a), self.tag(b));
        let (u, v) = (self.table.guess(tag_a), self.table.guess(tag_b));
        prefetch(u);
        prefetch(v);
        [self.confirm_or_search(a, tag_a, u), self.confirm_or_search(b, tag_b, v)]
    }

    /// The vertex of `key`, given the table's first guess at its slot, which is nearly always right.
    #[inline(always)]
    fn confirm_or_search<Q: Eq + ?Sized>(&self, key: &Q, tag: Tag, guess: Slot) -> Option<Vertex>
    where
        K: Borrow<Q>,
    {
        self.confirm(guess, key).or_else(|| self.search(key, tag))
    }

    /// The vertex of `key`, by a full search of the table. It is kept out of line because it is rare.
    #[inline(never)]
    fn search<Q: Eq + ?Sized>(&self, key: &Q, tag: Tag) -> Option<Vertex>
    where
        K: Borrow<Q>,
    {
        self.table.find(tag, |slot| self.confirm(slot, key))
    }

    /// Fills `resolved` with the updates of `block`, by handle.
    ///
    /// A look-up has up to three cache misses in a row: the table, the stored key, and the bytes that
    /// the key points to. So the look-ups run as a pipeline of four stages, each of which prefetches
    /// what the next will read.
    ///
    /// A new key gets an invalid handle, and so does every key of an update that is not about an edge.
    /// A key that the block itself removes keeps a handle that will be stale by then. The batch's hot
    /// loop stops at both kinds, and those updates are then carried out by key.
    #[inline(never)]
    pub(super) fn resolve(&mut self, block: &[Update<K>], resolved: &mut Vec<Update>) {
        // A ring buffer with the tag and the guessed slot of both ends of each update in flight.
        let mut ring: [[(Tag, Slot); 2]; IN_FLIGHT] = Default::default();
        let at_stage = |i: usize, stage: usize| i.wrapping_sub(stage * STAGE_DISTANCE) % IN_FLIGHT;
        resolved.clear();
        for i in 0..block.len() + 3 * STAGE_DISTANCE {
            // Stage 0: hash the keys, and fetch their buckets.
            if let Some(ends) = block.get(i).and_then(Update::ends) {
                for (key, (tag, _)) in ends.into_iter().zip(&mut ring[at_stage(i, 0)]) {
                    *tag = self.tag(key);
                    self.table.prefetch(*tag);
                }
            }
            // Stage 1: guess the slots, and fetch the keys that are stored there. While the pipeline
            // fills and drains, stages 1 and 2 run on stale entries, which is harmless.
            for (tag, slot) in &mut ring[at_stage(i, 1)] {
                *slot = self.table.guess(*tag);
                self.prefetch_key(*slot);
            }
            // Stage 2: fetch the bytes that the stored keys point to.
            for (_, slot) in ring[at_stage(i, 2)] {
                if let Some(Some((stored, _))) = self.by_slot.get(slot.index()) {
                    stored.hash(&mut Prefetcher);
                }
            }
            // Stage 3: compare the keys.
            if let Some(update) = block.get(i.wrapping_sub(3 * STAGE_DISTANCE)) {
                let [u, v] = ring[at_stage(i, 3)];
                let handle = |key: &K, (tag, guess): (Tag, Slot)| {
                    self.confirm_or_search(key, tag, guess).unwrap_or(INVALID_HANDLE)
                };
                resolved.push(match update.ends() {
                    Some([a, b]) => update.with_ends(handle(a, u), handle(b, v)),
                    None => update.as_ref().map(|_| INVALID_HANDLE),
                });
            }
        }
    }

    /// Starts loading the key that is stored for `slot`, which may be any number.
    #[inline(always)]
    fn prefetch_key(&self, slot: Slot) {
        let entry = self.by_slot.as_ptr().wrapping_add(slot.index());
        prefetch(entry);
        // An allocator aligns to 16 bytes, so a longer entry may lie across two cache lines.
        if size_of::<(K, NonZeroU32)>() > 16 {
            prefetch(entry.wrapping_add(1).wrapping_byte_sub(1));
        }
    }

    /// The vertex of `key`. A new key gets a new vertex in `graph`.
    #[inline]
    pub(super) fn find_or_insert(&mut self, key: K, graph: &mut Graph) -> Result<Vertex, Error> {
        let tag: Tag = self.tag(&key);
        if let Some(v) = self.confirm_or_search(&key, tag, self.table.guess(tag)) {
            return Ok(v);
        }
        let v: Vertex = graph.insert_keyed_vertex(Some(fingerprint(&key)))?;
        self.insert(tag, key, v);
        Ok(v)
    }

    /// Makes `key`, which must be new and have this tag, the key of `v`.
    pub(super) fn insert(&mut self, tag: Tag, key: K, v: Vertex) {
        self.table.insert(tag, v.slot());
        if v.index() >= self.by_slot.capacity() {
            self.by_slot.reserve(v.index() + 1 - self.by_slot.len());
            prefer_huge_pages(self.by_slot.as_ptr(), self.by_slot.capacity());
        }
        while v.index() >= self.by_slot.len() {
            self.by_slot.push(None);
        }
        self.by_slot[v.index()] = Some((key, v.generation()));
    }

    /// Moves the key of `v`, which must have this tag, to the removed keys.
    pub(super) fn remove(&mut self, tag: Tag, v: Vertex) {
        let (key, _) = self.by_slot[v.index()].take().expect("every vertex has a key");
        self.table.remove(tag, v.slot());
        self.removed.record(v.slot(), key);
    }
}
