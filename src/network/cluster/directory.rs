//! From keys to ids, with each key kept by one process.
//!
//! Ids go by the order of the stream, so no process can give them out alone. Each first *answers* for its own keys
//! in a stretch of rows, and numbers those that are new. With the answers of all, each then goes through the rows
//! again and comes to the same ids.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable};

use super::ids::{Birth, End, Ids};
use super::job::{Kind, Numbering, Rows};
use super::outcome::ClusterError;
use super::parcel::{Crew, digest, unreadable};
use crate::graph::{Error, Slot};
use crate::network::Wire;
use crate::random::fingerprint;

/// An answer is an id, or this and the key's position among its keeper's new ones, or [`ABSENT`].
const NEW: u32 = 1 << 31;
const ABSENT: u32 = u32::MAX;

/// A key in a row.
enum Mention<K> {
    Answered(u32),
    /// With the process that keeps it.
    Foreign(usize, K),
}

pub(super) struct Directory<K> {
    /// The keys that are kept here, with their answers.
    table: HashTable<(K, u32)>,
    hasher: DefaultHashBuilder,
    numbering: Option<Numbering<K>>,
    weight: Box<dyn Fn(&K) -> u64 + Send>,
    /// This process, among those that share the keys.
    keeper: usize,
    keepers: usize,
    /// For the current rows: each key, the hash of each new one here, and the ids of each keeper's new ones.
    mentions: Vec<Mention<K>>,
    new_keys: Vec<(u64, Birth)>,
    new_ids: Vec<Vec<Slot>>,
}

impl<K: Hash + Eq> Directory<K> {
    pub(super) fn new(
        numbering: Option<Numbering<K>>,
        weight: Box<dyn Fn(&K) -> u64 + Send>,
        [keeper, keepers]: [usize; 2],
    ) -> Self {
        let (table, hasher, mentions, new_keys) = Default::default();
        let new_ids: Vec<Vec<Slot>> = vec![Vec::new(); keepers];
        Self { table, hasher, numbering, weight, keeper, keepers, mentions, new_keys, new_ids }
    }

    pub(super) fn is_spread(&self) -> bool {
        self.keepers > 1
    }

    pub(super) fn birth(&self, key: &K) -> Birth {
        Birth { fingerprint: fingerprint(key), weight: (self.weight)(key) }
    }

    /// The key that is this id, if the id is among the numbered.
    pub(super) fn numbered_key(&self, id: usize) -> Option<K> {
        self.numbering.as_ref().filter(|all| id < all.count).map(|all| (all.key)(id as u64))
    }

    #[inline]
    fn number(&self, key: &K) -> Option<u32> {
        let all: &Numbering<K> = self.numbering.as_ref()?;
        (all.number)(key).filter(|&number| number < all.count as u64).map(|number| number as u32)
    }

    /// Takes the keys that are kept here, by rising id.
    pub(super) fn take_keys(&mut self) -> Vec<(Slot, K)> {
        let entries = std::mem::take(&mut self.table).into_iter();
        let mut keys: Vec<(Slot, K)> = entries.map(|(key, id)| (Slot::new(id), key)).collect();
        keys.sort_unstable_by_key(|entry| entry.0);
        keys
    }

    /// Turns the rows into changes, and leaves none.
    pub(super) fn resolve(
        &mut self,
        rows: &mut Rows<K>,
        ids: &mut Ids,
        crew: &Crew,
    ) -> Result<(), ClusterError> {
        let answers: Vec<Vec<u8>> = if self.is_spread() {
            let kinds = rows.kinds.iter().map(|&kind| kind as u64);
            let digest: u64 = digest(kinds.chain(rows.keys.iter().map(fingerprint)));
            crew.gather(digest, self.answer_all(rows))?
        } else {
            vec![self.answer_all(rows)]
        };
        let mut answers: Vec<&[u8]> = answers.iter().map(Vec::as_slice).collect();
        let mut mentions: Vec<Mention<K>> = std::mem::take(&mut self.mentions);
        let mut rest = mentions.drain(..);
        for kind in rows.kinds.drain(..) {
            ids.figures.updates += u64::from(kind != Kind::Declare);
            let update: u64 = if kind == Kind::Declare { 0 } else { ids.figures.updates };
            let refused = |error: Error| ClusterError::Refused { update, error };
            let mut ends: [End; 2] = [None; 2];
            for (end, mention) in ends[..kind.key_count()].iter_mut().zip(&mut rest) {
                *end = match mention {
                    Mention::Answered(answer) => self.settle(self.keeper, answer, None, ids),
                    Mention::Foreign(keeper, key) => {
                        let answer: u32 =
                            Wire::read(&mut answers[keeper]).ok_or_else(unreadable)?;
                        self.settle(keeper, answer, Some(&key), ids)
                    }
                }
                .map_err(refused)?;
            }
            if kind == Kind::RemoveVertex
                && ends[0].is_some_and(|(v, _)| self.numbered_key(v.index()).is_some())
            {
                return Err(refused(Error::Unsupported("a numbered vertex cannot be removed")));
            }
            ids.apply(kind, ends);
        }
        drop(rest);
        self.mentions = mentions;
        self.new_keys.clear();
        self.new_ids.iter_mut().for_each(Vec::clear);
        Ok(())
    }

    /// Notes each key of the rows, and returns the answers that other processes need.
    fn answer_all(&mut self, rows: &mut Rows<K>) -> Vec<u8> {
        if !self.is_spread() && !self.table.is_empty() {
            // A first look at every key, whose cache misses overlap.
            for key in &rows.keys {
                std::hint::black_box(
                    self.table.find(self.hasher.hash_one(key), |entry| entry.0 == *key).is_some(),
                );
            }
        }
        let (mut packet, mut keys) = (Vec::new(), rows.keys.drain(..));
        for &kind in &rows.kinds {
            for key in keys.by_ref().take(kind.key_count()) {
                let mention: Mention<K> = match self.number(&key) {
                    Some(id) => Mention::Answered(id),
                    None if !self.is_spread() => Mention::Answered(self.answer(kind, key)),
                    None => match (fingerprint(&key) % self.keepers as u64) as usize {
                        keeper if keeper != self.keeper => Mention::Foreign(keeper, key),
                        _ => {
                            let answer: u32 = self.answer(kind, key);
                            answer.write(&mut packet);
                            Mention::Answered(answer)
                        }
                    },
                };
                self.mentions.push(mention);
            }
        }
        packet
    }

    fn answer(&mut self, kind: Kind, key: K) -> u32 {
        let hash: u64 = self.hasher.hash_one(&key);
        match self.table.find_entry(hash, |entry| entry.0 == key) {
            Ok(entry) if kind == Kind::RemoveVertex => entry.remove().0.1,
            Ok(entry) => entry.get().1,
            Err(_) if !kind.creates() => ABSENT,
            Err(_) => {
                let answer: u32 = NEW + self.new_keys.len() as u32;
                self.new_keys.push((hash, self.birth(&key)));
                self.table
                    .insert_unique(hash, (key, answer), |entry| self.hasher.hash_one(&entry.0));
                answer
            }
        }
    }

    /// The id behind an answer. A key that is kept here has moved into the table.
    #[inline]
    fn settle(
        &mut self,
        keeper: usize,
        answer: u32,
        key: Option<&K>,
        ids: &mut Ids,
    ) -> Result<End, Error> {
        let position: usize = match answer {
            ABSENT => return Ok(None),
            ..NEW => return Ok(Some((Slot::new(answer), false))),
            _ => (answer - NEW) as usize,
        };
        if let Some(&v) = self.new_ids[keeper].get(position) {
            return Ok(Some((v, false)));
        }
        let v: Slot =
            ids.create(key.map_or_else(|| self.new_keys[position].1, |key| self.birth(key)))?;
        self.new_ids[keeper].push(v);
        if key.is_none()
            && let Some(entry) =
                self.table.find_mut(self.new_keys[position].0, |entry| entry.1 == answer)
        {
            entry.1 = v.number();
        }
        Ok(Some((v, true)))
    }
}
