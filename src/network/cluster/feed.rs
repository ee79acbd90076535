//! Turns a stream of updates by key into blocks of changes by id. It needs the vertices, but no edge.

use std::error::Error as StdError;
use std::hash::Hash;
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::outcome::{ClusterError, Fed, Figures};
use crate::Update;
use crate::graph::{Error, Graph, Slot};
use crate::random::{fingerprint, mix, priority};

const BLOCK: usize = 1 << 15;
const LOOKED_UP_TOGETHER: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) enum Change {
    Create {
        v: Slot,
        random: u64,
        weight: u64,
    },
    /// `fresh` marks the ends that this update has created.
    Edge {
        is_insertion: bool,
        ends: [Slot; 2],
        fresh: [bool; 2],
    },
    Destroy(Slot),
}

impl Change {
    fn digest(self, before: u64) -> u64 {
        let word: u64 = match self {
            Self::Create { random, weight, .. } => random.wrapping_add(weight),
            Self::Edge { is_insertion, ends: [u, v], .. } => {
                u64::from(u.number()) << 32 | u64::from(v.number()) << 1 | u64::from(is_insertion)
            }
            Self::Destroy(v) => !u64::from(v.number()),
        };
        mix(before.wrapping_add(word) ^ 1)
    }
}

/// An empty one ends the stream. The digest lets processes see that they read the same.
pub(super) struct Block {
    pub(super) changes: Vec<Change>,
    pub(super) digest: u64,
}

type Updates<K> =
    Box<dyn Iterator<Item = Result<Update<K>, Box<dyn StdError + Send + Sync>>> + Send>;

/// What a cluster is to run: a stream of updates, with any vertices that exist before it.
///
/// A self-loop is skipped and counted; inserting one creates its vertex.
pub struct Job<K> {
    vertices: Box<dyn Iterator<Item = K> + Send>,
    updates: Updates<K>,
    weight: Box<dyn Fn(&K) -> u64 + Send>,
}

impl<K> std::fmt::Debug for Job<K> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Job").finish_non_exhaustive()
    }
}

impl<K: Hash + Eq + Send + 'static> Job<K> {
    /// These updates, from an empty graph.
    pub fn new(updates: impl Iterator<Item = Update<K>> + Send + 'static) -> Self {
        Self::reading(updates.map(Ok::<_, std::convert::Infallible>))
    }

    /// Updates from a source that can fail, such as a [`Reader`](crate::stream::Reader).
    pub fn reading<E: Into<Box<dyn StdError + Send + Sync>>>(
        updates: impl Iterator<Item = Result<Update<K>, E>> + Send + 'static,
    ) -> Self {
        let updates = Box::new(updates.map(|update| update.map_err(Into::into)));
        Self { vertices: Box::new(std::iter::empty()), updates, weight: Box::new(|_| 1) }
    }

    /// Starts from these isolated vertices.
    pub fn with_vertices(self, vertices: impl Iterator<Item = K> + Send + 'static) -> Self {
        Self { vertices: Box::new(vertices), ..self }
    }

    /// Gives each vertex a positive weight as it is created.
    pub fn with_weights(self, weight: impl Fn(&K) -> u64 + Send + 'static) -> Self {
        Self { weight: Box::new(weight), ..self }
    }

    /// Runs until the stream ends or no worker listens.
    pub(super) fn feed(
        self,
        seed: u64,
        max_nodes: usize,
        workers: Vec<SyncSender<Arc<Block>>>,
    ) -> Result<Fed<K>, ClusterError> {
        let Self { vertices, updates, weight } = self;
        let fed = Fed { ids: HashMap::new(), figures: Figures::default() };
        let mut feeder = Feeder {
            fed,
            vacant: Vec::new(),
            changes: Vec::new(),
            seed,
            max_nodes,
            weight,
            workers,
        };
        let mut all = vertices
            .map(|key| (0, Ok(Update::InsertVertex(key))))
            .chain(updates.map(|update| (1, update)));
        let mut chunk = Vec::new();
        loop {
            chunk.extend(all.by_ref().take(LOOKED_UP_TOGETHER));
            if chunk.is_empty() {
                break;
            }
            // A first look at every key, whose cache misses overlap.
            for update in chunk.iter().flat_map(|(_, update)| update) {
                update.as_ref().map(|key| std::hint::black_box(feeder.fed.ids.contains_key(key)));
            }
            for (count, update) in chunk.drain(..) {
                feeder.fed.figures.updates += count;
                let number: u64 = feeder.fed.figures.updates;
                let refused = |error: Error| ClusterError::Refused { update: number, error };
                feeder.take(update.map_err(ClusterError::Input)?).map_err(refused)?;
            }
            if feeder.changes.len() >= BLOCK && !feeder.send() {
                break;
            }
        }
        _ = (feeder.changes.is_empty() || feeder.send()) && feeder.send();
        Ok(feeder.fed)
    }
}

struct Feeder<K> {
    fed: Fed<K>,
    /// Ids are reused as a graph reuses its slots: the last freed first.
    vacant: Vec<Slot>,
    changes: Vec<Change>,
    seed: u64,
    max_nodes: usize,
    weight: Box<dyn Fn(&K) -> u64 + Send>,
    workers: Vec<SyncSender<Arc<Block>>>,
}

impl<K: Hash + Eq> Feeder<K> {
    fn take(&mut self, update: Update<K>) -> Result<(), Error> {
        match update {
            Update::InsertWeighted(a, b, _) => return self.take(Update::InsertEdge(a, b)),
            Update::Pin(_) | Update::Ban(_) | Update::Lift(_) => {
                return Err(Error::Unsupported("a network takes no pins"));
            }
            Update::InsertEdge(a, b) if a == b => {
                self.fed.figures.self_loops += 1;
                self.ensure(a)?;
            }
            Update::RemoveEdge(a, b) if a == b => self.fed.figures.self_loops += 1,
            Update::InsertEdge(a, b) => {
                let [(u, is_u_fresh), (v, is_v_fresh)] = [self.ensure(a)?, self.ensure(b)?];
                self.changes.push(Change::Edge {
                    is_insertion: true,
                    ends: [u, v],
                    fresh: [is_u_fresh, is_v_fresh],
                });
            }
            Update::RemoveEdge(a, b) => match self.fed.ids.get(&a).zip(self.fed.ids.get(&b)) {
                Some((&u, &v)) => self.changes.push(Change::Edge {
                    is_insertion: false,
                    ends: [u, v],
                    fresh: [false; 2],
                }),
                None => self.fed.figures.absent += 1,
            },
            Update::InsertVertex(key) => {
                self.fed.figures.duplicates += u64::from(!self.ensure(key)?.1)
            }
            Update::RemoveVertex(key) => match self.fed.ids.remove(&key) {
                Some(v) => {
                    self.vacant.push(v);
                    self.changes.push(Change::Destroy(v));
                }
                None => self.fed.figures.absent += 1,
            },
        }
        Ok(())
    }

    /// The id of a key, and whether it is new.
    #[inline]
    fn ensure(&mut self, key: K) -> Result<(Slot, bool), Error> {
        let count: usize = self.fed.ids.len();
        let entry = match self.fed.ids.entry(key) {
            Entry::Occupied(known) => return Ok((*known.get(), false)),
            Entry::Vacant(_) if count >= self.max_nodes => {
                return Err(Error::NetworkFull(self.max_nodes));
            }
            Entry::Vacant(_) if count >= Graph::MAX_VERTICES => return Err(Error::TooManyVertices),
            Entry::Vacant(entry) => entry,
        };
        let weight @ 1.. = (self.weight)(entry.key()) else { return Err(Error::ZeroWeight) };
        let v: Slot = self.vacant.pop().unwrap_or(Slot::new(count as u32));
        self.changes.push(Change::Create {
            v,
            random: priority(self.seed, fingerprint(entry.key())),
            weight,
        });
        Ok((*entry.insert(v), true))
    }

    fn send(&mut self) -> bool {
        let changes: Vec<Change> = std::mem::replace(
            &mut self.changes,
            Vec::with_capacity(BLOCK + 3 * LOOKED_UP_TOGETHER),
        );
        let block = Arc::new(Block {
            digest: changes.iter().fold(0, |digest, change| change.digest(digest)),
            changes,
        });
        self.workers.iter().all(|worker| worker.send(Arc::clone(&block)).is_ok())
    }
}
