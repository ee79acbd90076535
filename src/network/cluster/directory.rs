//! A distributed hash table from *keys*, the caller's names for vertices, to node ids.
//!
//! If the keys are spread over the processes, the hash of a key chooses its *home*, the one process
//! that stores the key. Ids are given out in the order of the stream, so a home cannot choose the
//! id of a new key by itself. A block of *rows*, the entries of the input, takes two passes:
//!
//! 1. Each process looks up its own keys in the rows, and produces an *answer* for each: the id,
//!    or "absent", or "the i-th new key of this home". The processes exchange their answers.
//! 2. Each process goes through the rows again with the answers of all homes, and gives out an id
//!    at the first occurrence of each new key. All processes so arrive at the same ids.
//!
//! A process that stores all keys makes the same two passes without an exchange.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable};

use super::channels::{ReaderEnd, malformed_packet};
use super::ids::{IdAllocator, NodeAttributes, ResolvedKey};
use super::job::{Numbering, WeightFn};
use super::message_batch::digest;
use super::outcome::ClusterError;
use super::rows::{RowKind, Rows};
use crate::graph::{Error, Slot};
use crate::network::Wire;
use crate::random::fingerprint;

/// The result of looking a key up at its home. An answer below [`FIRST_NEW`] is the key's id.
type Answer = u32;
/// The answer `FIRST_NEW + i` stands for the i-th key that is new at its home in the current block.
const FIRST_NEW: Answer = 1 << 31;
/// The answer for a key that names no vertex, in a row that does not create the vertex.
const ABSENT: Answer = u32::MAX;

/// What the first pass has found out about one occurrence of a key in a row.
enum Lookup<K> {
    /// This process has the answer, because the key is numbered or has its home here.
    Local(Answer),
    /// The answer has to come from the process `home`.
    Remote {
        /// The process that stores the key.
        home: usize,
        /// The key, from which a new node takes its attributes.
        key: K,
    },
}

/// A key that the current block has added to this process's table.
struct NewKey {
    /// The key's hash, with which the second pass finds the table entry again.
    hash: u64,
    /// What the key's node will be created with.
    attributes: NodeAttributes,
}

/// This process's share of the map from keys to ids.
pub(super) struct KeyDirectory<K> {
    /// The keys whose home is this process. Between two blocks, each key's answer is its id.
    table: HashTable<(K, Answer)>,
    /// The hasher of `table`. Its seed differs between processes, so it cannot choose the homes.
    hasher: DefaultHashBuilder,
    /// The keys that are their own ids, and so need no table entry.
    numbering: Option<Numbering<K>>,
    /// Gives the weight of a key's vertex.
    weight_of: WeightFn<K>,
    /// The number of this process among the homes.
    own_home: usize,
    /// The number of processes that share the keys. It is 1 if this process stores all keys.
    home_count: usize,
    /// The result of the first pass for each key of the current block, in order.
    lookups: Vec<Lookup<K>>,
    /// The keys that the current block has added to `table`, in order.
    new_keys: Vec<NewKey>,
    /// For each home, the ids that the second pass has given to its new keys so far.
    new_ids: Vec<Vec<Slot>>,
}

impl<K: Hash + Eq> KeyDirectory<K> {
    /// An empty directory for process `own_home` among the `home_count` that share the keys.
    pub(super) fn new(
        numbering: Option<Numbering<K>>,
        weight_of: WeightFn<K>,
        own_home: usize,
        home_count: usize,
    ) -> Self {
        Self {
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            numbering,
            weight_of,
            own_home,
            home_count,
            lookups: Vec::new(),
            new_keys: Vec::new(),
            new_ids: vec![Vec::new(); home_count],
        }
    }

    /// Whether other processes store some of the keys.
    fn is_spread(&self) -> bool {
        self.home_count > 1
    }

    /// The fingerprint and the weight with which the node of `key` is created.
    pub(super) fn attributes_of(&self, key: &K) -> NodeAttributes {
        NodeAttributes { fingerprint: fingerprint(key), weight: (self.weight_of)(key) }
    }

    /// The key of the numbered vertex `id`, or `None` if `id` is not a numbered vertex.
    pub(super) fn numbered_key(&self, id: usize) -> Option<K> {
        let numbering: &Numbering<K> = self.numbering.as_ref()?;
        if id < numbering.count { Some((numbering.key_of)(id as u64)) } else { None }
    }

    /// The id of `key` if the key names a numbered vertex.
    #[inline]
    fn numbered_id(&self, key: &K) -> Option<u32> {
        let numbering: &Numbering<K> = self.numbering.as_ref()?;
        let number: u64 = (numbering.number_of)(key)?;
        if number < numbering.count as u64 { Some(number as u32) } else { None }
    }

    /// Removes all keys that this process stores, and returns them with their ids, sorted by id.
    pub(super) fn take_keys(&mut self) -> Vec<(Slot, K)> {
        let entries = std::mem::take(&mut self.table).into_iter();
        let mut keys: Vec<(Slot, K)> = entries.map(|(key, id)| (Slot::new(id), key)).collect();
        keys.sort_unstable_by_key(|&(id, _)| id);
        keys
    }

    /// Turns a block of rows into changes, which are queued in `ids`, and leaves `rows` empty. If
    /// the keys are spread, all processes must call this method with the same rows.
    pub(super) fn resolve(
        &mut self,
        rows: &mut Rows<K>,
        ids: &mut IdAllocator,
        channels: &ReaderEnd,
    ) -> Result<(), ClusterError> {
        let packets: Vec<Vec<u8>> = if self.is_spread() {
            // Answers are matched to keys by position alone, so a process that has other rows must
            // be detected before any answer is used.
            let kinds = rows.kinds.iter().map(|&kind| kind as u64);
            let digest: u64 = digest(kinds.chain(rows.keys.iter().map(fingerprint)));
            channels.all_gather(digest, self.look_up_keys(rows))?
        } else {
            self.warm_cache(&rows.keys);
            vec![self.look_up_keys(rows)]
        };
        self.assign_ids(rows, &packets, ids)?;
        self.new_keys.clear();
        for new_ids in &mut self.new_ids {
            new_ids.clear();
        }
        Ok(())
    }

    /// Loads the table entries of `keys` into the cache. These look-ups do not depend on each
    /// other, so the processor overlaps their cache misses.
    fn warm_cache(&self, keys: &[K]) {
        if self.table.is_empty() {
            return;
        }
        for key in keys {
            let entry = self.table.find(self.hasher.hash_one(key), |(stored, _)| stored == key);
            // The result is unused, so the compiler would otherwise remove the look-up.
            std::hint::black_box(entry.is_some());
        }
    }

    /// The first pass: takes the keys out of `rows`, and records a [`Lookup`] for each. Returns the
    /// encoded answers that the other processes need from this process.
    fn look_up_keys(&mut self, rows: &mut Rows<K>) -> Vec<u8> {
        let mut packet: Vec<u8> = Vec::new();
        let mut keys = rows.keys.drain(..);
        for &kind in &rows.kinds {
            for key in keys.by_ref().take(kind.key_count()) {
                let lookup: Lookup<K> = if let Some(id) = self.numbered_id(&key) {
                    Lookup::Local(id)
                } else if !self.is_spread() {
                    Lookup::Local(self.answer_for(kind, key))
                } else {
                    let home = (fingerprint(&key) % self.home_count as u64) as usize;
                    if home == self.own_home {
                        let answer: Answer = self.answer_for(kind, key);
                        answer.write(&mut packet);
                        Lookup::Local(answer)
                    } else {
                        Lookup::Remote { home, key }
                    }
                };
                self.lookups.push(lookup);
            }
        }
        packet
    }

    /// Looks up a key whose home is this process. The key is also inserted or removed, if a row of
    /// this `kind` creates or removes its vertex.
    fn answer_for(&mut self, kind: RowKind, key: K) -> Answer {
        let hash: u64 = self.hasher.hash_one(&key);
        match self.table.find_entry(hash, |(stored, _)| *stored == key) {
            Ok(entry) if kind == RowKind::RemoveVertex => {
                let ((_, answer), _) = entry.remove();
                answer
            }
            Ok(entry) => entry.get().1,
            Err(_) if !kind.creates_vertices() => ABSENT,
            Err(_) => {
                let answer: Answer = FIRST_NEW + self.new_keys.len() as u32;
                self.new_keys.push(NewKey { hash, attributes: self.attributes_of(&key) });
                let rehash = |(stored, _): &(K, Answer)| self.hasher.hash_one(stored);
                self.table.insert_unique(hash, (key, answer), rehash);
                answer
            }
        }
    }

    /// The second pass: takes the kinds out of `rows`, finds the node of each key, and passes each
    /// row to `ids`. `packets` has the encoded answers of each home.
    fn assign_ids(
        &mut self,
        rows: &mut Rows<K>,
        packets: &[Vec<u8>],
        ids: &mut IdAllocator,
    ) -> Result<(), ClusterError> {
        let mut unread_answers: Vec<&[u8]> = packets.iter().map(Vec::as_slice).collect();
        // The buffer is moved out so that the loop can borrow `self`, and put back for reuse.
        let mut buffer: Vec<Lookup<K>> = std::mem::take(&mut self.lookups);
        let mut lookups = buffer.drain(..);
        for kind in rows.kinds.drain(..) {
            let is_update: bool = kind != RowKind::InitialVertex;
            ids.figures.updates += u64::from(is_update);
            let update: u64 = if is_update { ids.figures.updates } else { 0 };
            let refused = |error: Error| ClusterError::Refused { update, error };

            let mut nodes: [Option<ResolvedKey>; 2] = [None; 2];
            for (node, lookup) in nodes[..kind.key_count()].iter_mut().zip(&mut lookups) {
                let resolved = match lookup {
                    Lookup::Local(answer) => self.node_for(self.own_home, answer, None, ids),
                    Lookup::Remote { home, key } => {
                        let answer: Answer =
                            Wire::read(&mut unread_answers[home]).ok_or_else(malformed_packet)?;
                        self.node_for(home, answer, Some(&key), ids)
                    }
                };
                *node = resolved.map_err(refused)?;
            }
            // A numbered key always maps to its own id, so that id must never be freed for reuse.
            if kind == RowKind::RemoveVertex
                && let Some(node) = nodes[0]
                && self.numbered_key(node.id.index()).is_some()
            {
                return Err(refused(Error::Unsupported("a numbered vertex cannot be removed")));
            }
            ids.apply_row(kind, nodes);
        }
        drop(lookups);
        self.lookups = buffer;
        Ok(())
    }

    /// Returns the node that an `answer` from `home` stands for, or `None` for an absent key. The
    /// first occurrence of a new key creates its node.
    ///
    /// `remote_key` is the key if its home is another process. A key whose home is this process has
    /// moved into the table.
    #[inline]
    fn node_for(
        &mut self,
        home: usize,
        answer: Answer,
        remote_key: Option<&K>,
        ids: &mut IdAllocator,
    ) -> Result<Option<ResolvedKey>, Error> {
        let position: usize = match answer {
            ABSENT => return Ok(None),
            ..FIRST_NEW => return Ok(Some(ResolvedKey { id: Slot::new(answer), is_new: false })),
            _ => (answer - FIRST_NEW) as usize,
        };
        if let Some(&id) = self.new_ids[home].get(position) {
            return Ok(Some(ResolvedKey { id, is_new: false }));
        }
        let attributes: NodeAttributes = match remote_key {
            Some(key) => self.attributes_of(key),
            None => self.new_keys[position].attributes,
        };
        let id: Slot = ids.create_node(attributes)?;
        // Both passes meet the new keys of a home in the same order, so `id` lands at `position`.
        self.new_ids[home].push(id);
        if remote_key.is_none() {
            // The entry is gone if a later row of this block has removed the vertex again.
            let hash: u64 = self.new_keys[position].hash;
            if let Some((_, stored)) = self.table.find_mut(hash, |&(_, stored)| stored == answer) {
                *stored = id.number();
            }
        }
        Ok(Some(ResolvedKey { id, is_new: true }))
    }
}
