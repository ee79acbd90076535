//! The two-way map between the user's keys and vertices.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::dynamic::feed::Departed;
use crate::graph::{Slot, Vertex};

/// The default hasher for keys: fast, and seeded anew in each process.
///
/// No result depends on it. Its seed defeats keys prepared in advance, but not an attacker who can
/// time look-ups; against one, give [`Keyed::with_hasher`](crate::Keyed::with_hasher) the standard
/// library's [`RandomState`](std::hash::RandomState).
#[derive(Clone, Debug, Default)]
pub struct KeyHasher(DefaultHashBuilder);

#[derive(Clone)]
#[expect(missing_debug_implementations, reason = "the wrapped hasher has none")]
pub struct KeyHasherState(<DefaultHashBuilder as BuildHasher>::Hasher);

impl BuildHasher for KeyHasher {
    type Hasher = KeyHasherState;

    #[inline]
    fn build_hasher(&self) -> KeyHasherState {
        KeyHasherState(self.0.build_hasher())
    }
}

macro_rules! forward {
    ($($method:ident: $value:ty),+) => {$(
        #[inline]
        fn $method(&mut self, value: $value) {
            self.0.$method(value);
        }
    )+};
}

impl Hasher for KeyHasherState {
    forward!(write: &[u8], write_u8: u8, write_u32: u32, write_u64: u64, write_usize: usize);

    #[inline]
    fn finish(&self) -> u64 {
        self.0.finish()
    }
}

/// Each key is stored once, at its vertex's slot; the table holds only handles.
#[derive(Clone, Debug)]
pub(super) struct Keys<K, S> {
    by_slot: Vec<Option<K>>,
    vertices: HashTable<Vertex>,
    hasher: S,
    /// The keys of removed vertices live until the next batch, because the feed names them.
    pub(super) departed: Departed<K>,
}

impl<K, S> Keys<K, S> {
    pub(super) fn new(hasher: S) -> Self {
        Self::with_capacity(hasher, 0)
    }

    pub(super) fn with_capacity(hasher: S, count: usize) -> Self {
        Self {
            by_slot: Vec::with_capacity(count),
            vertices: HashTable::with_capacity(count),
            hasher,
            departed: Departed::default(),
        }
    }

    /// The key of an occupied slot.
    #[inline]
    pub(super) fn key(&self, slot: Slot) -> &K {
        key_in(&self.by_slot, slot)
    }
}

#[inline]
fn key_in<K>(by_slot: &[Option<K>], slot: Slot) -> &K {
    by_slot[slot.index()].as_ref().expect("every vertex has a key")
}

impl<K: Hash + Eq, S: BuildHasher> Keys<K, S> {
    #[inline]
    pub(super) fn find<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<Vertex>
    where
        K: Borrow<Q>,
    {
        let hash: u64 = self.hasher.hash_one(key);
        self.vertices.find(hash, |v| self.key(v.slot()).borrow() == key).copied()
    }

    pub(super) fn reserve(&mut self, additional: usize) {
        self.by_slot.reserve(additional);
        self.vertices
            .reserve(additional, |v| self.hasher.hash_one(key_in(&self.by_slot, v.slot())));
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.by_slot.shrink_to_fit();
        self.vertices.shrink_to_fit(|v| self.hasher.hash_one(key_in(&self.by_slot, v.slot())));
    }

    /// The key must be absent.
    pub(super) fn insert(&mut self, key: K, v: Vertex) {
        let hash: u64 = self.hasher.hash_one(&key);
        if v.index() >= self.by_slot.len() {
            self.by_slot.resize_with(v.index() + 1, || None);
        }
        self.by_slot[v.index()] = Some(key);
        self.vertices
            .insert_unique(hash, v, |w| self.hasher.hash_one(key_in(&self.by_slot, w.slot())));
    }

    pub(super) fn remove(&mut self, v: Vertex) {
        let key: K = self.by_slot[v.index()].take().expect("every vertex has a key");
        if let Ok(entry) = self.vertices.find_entry(self.hasher.hash_one(&key), |&w| w == v) {
            entry.remove();
        }
        self.departed.note(v.slot(), key);
    }
}
