//! The input of a run on a cluster: a stream of updates, and how to treat the *keys* in it, which
//! are the caller's names for the vertices.

use std::error::Error as StdError;
use std::hash::Hash;

use super::rows::RowSource;
use crate::Update;
use crate::network::Wire;

/// What a cluster is to run: a stream of updates, with any vertices that exist before the stream.
///
/// A self-loop is skipped and counted, but inserting a self-loop still creates its vertex.
pub struct Job<K> {
    /// The initial vertices and the updates.
    pub(super) source: RowSource<K>,
    /// Gives the weight of a key's vertex.
    pub(super) weight_of: WeightFn<K>,
    /// The keys that are their own ids, if there are any.
    pub(super) numbering: Option<Numbering<K>>,
    /// How keys travel between processes. It is `None` if every process is to store all keys.
    pub(super) codec: Option<KeyCodec<K>>,
    /// Whether `source` is only this process's part of the stream.
    pub(super) is_part: bool,
}

/// A function from a key to the weight of its vertex.
pub(super) type WeightFn<K> = Box<dyn Fn(&K) -> u64 + Send>;

/// Describes the *numbered vertices*, whose keys are numbers that serve directly as node ids.
pub(super) struct Numbering<K> {
    /// The numbered vertices have the ids from 0 to `count` − 1.
    pub(super) count: usize,
    /// Gives the number that a key stands for, or `None` if the key is not a number.
    pub(super) number_of: fn(&K) -> Option<u64>,
    /// Gives the key for a number.
    pub(super) key_of: fn(u64) -> K,
}

/// The [`Wire`] methods of a key type. They are stored as function pointers so that only a job
/// that spreads its keys needs `K: Wire`.
pub(super) struct KeyCodec<K> {
    /// Appends a key to a packet.
    pub(super) write: fn(&K, &mut Vec<u8>),
    /// Takes a key off the front of a packet, or returns `None` if the packet is malformed.
    pub(super) read: fn(&mut &[u8]) -> Option<K>,
}

impl<K> std::fmt::Debug for Job<K> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Job").finish_non_exhaustive()
    }
}

impl<K: Hash + Eq + Send + 'static> Job<K> {
    /// A job that applies `updates` to an empty graph.
    pub fn new(updates: impl Iterator<Item = Update<K>> + Send + 'static) -> Self {
        Self::reading(updates.map(Ok::<_, std::convert::Infallible>))
    }

    /// A job whose updates come from a source that can fail, such as a
    /// [`Reader`](crate::stream::Reader). The first error ends the run.
    pub fn reading<E: Into<Box<dyn StdError + Send + Sync>>>(
        updates: impl Iterator<Item = Result<Update<K>, E>> + Send + 'static,
    ) -> Self {
        let updates = updates.map(|update| update.map_err(Into::into));
        Self {
            source: RowSource::new(updates),
            weight_of: Box::new(|_| 1),
            numbering: None,
            codec: None,
            is_part: false,
        }
    }

    /// Creates `vertices`, without any edges, before the first update.
    pub fn with_vertices(mut self, vertices: impl Iterator<Item = K> + Send + 'static) -> Self {
        self.source.set_initial_vertices(vertices);
        self
    }

    /// Creates the isolated vertices 0 to `count` − 1 before all other vertices. `number` tells
    /// which number a key stands for, so these vertices need no entry in the table of keys. They
    /// cannot be removed.
    pub fn with_numbered_vertices(self, count: usize, number: fn(&K) -> Option<u64>) -> Self
    where
        K: From<u64>,
    {
        Self { numbering: Some(Numbering { count, number_of: number, key_of: K::from }), ..self }
    }

    /// Gives each vertex the weight `weight(key)` when the vertex is created. Weights must be
    /// positive, and are 1 by default.
    pub fn with_weights(self, weight: impl Fn(&K) -> u64 + Send + 'static) -> Self {
        Self { weight_of: Box::new(weight), ..self }
    }

    /// Lets each process store only its share of the keys. By default each process stores all keys.
    pub fn with_keys_spread(self) -> Self
    where
        K: Wire,
    {
        Self { codec: Some(KeyCodec { write: K::write, read: K::read }), ..self }
    }

    /// Declares that the job holds only this process's part of the stream, and
    /// [spreads the keys](Self::with_keys_spread). Each part keeps its order. The parts take turns,
    /// some thousand updates at a time.
    pub fn into_part(self) -> Self
    where
        K: Wire,
    {
        Self { is_part: true, ..self.with_keys_spread() }
    }
}
