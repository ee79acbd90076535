//! What a cluster is given to run, and how that is read.

use std::error::Error as StdError;
use std::hash::Hash;

use super::outcome::ClusterError;
use crate::Update;
use crate::graph::Error;
use crate::network::Wire;
use crate::network::executor::wire::wire_as;

type Updates<K> =
    Box<dyn Iterator<Item = Result<Update<K>, Box<dyn StdError + Send + Sync>>> + Send>;

/// What a cluster is to run: a stream of updates, with any vertices that exist before it.
///
/// A self-loop is skipped and counted; inserting one creates its vertex.
pub struct Job<K> {
    pub(super) source: Source<K>,
    pub(super) weight: Box<dyn Fn(&K) -> u64 + Send>,
    pub(super) numbering: Option<Numbering<K>>,
    /// It is there if each process keeps only its share of the keys.
    pub(super) codec: Option<Codec<K>>,
    pub(super) is_part: bool,
}

pub(super) struct Source<K> {
    vertices: Box<dyn Iterator<Item = K> + Send>,
    updates: Updates<K>,
    read: u64,
}

/// The keys that are their own ids.
pub(super) struct Numbering<K> {
    pub(super) count: usize,
    pub(super) number: fn(&K) -> Option<u64>,
    pub(super) key: fn(u64) -> K,
}

pub(super) struct Codec<K> {
    pub(super) write: fn(&K, &mut Vec<u8>),
    pub(super) read: fn(&mut &[u8]) -> Option<K>,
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
        let updates = Box::new(updates.map(|update| update.map_err(Into::into)).fuse());
        let source = Source { vertices: Box::new(std::iter::empty()), updates, read: 0 };
        Self { source, weight: Box::new(|_| 1), numbering: None, codec: None, is_part: false }
    }

    /// Starts from these isolated vertices.
    pub fn with_vertices(mut self, vertices: impl Iterator<Item = K> + Send + 'static) -> Self {
        self.source.vertices = Box::new(vertices.fuse());
        self
    }

    /// Starts from the isolated vertices 0 to `count` − 1, before any others. `number` tells which of them a key is,
    /// so they need no table. They cannot be removed.
    pub fn with_numbered_vertices(self, count: usize, number: fn(&K) -> Option<u64>) -> Self
    where
        K: From<u64>,
    {
        Self { numbering: Some(Numbering { count, number, key: K::from }), ..self }
    }

    /// Gives each vertex a positive weight as it is created.
    pub fn with_weights(self, weight: impl Fn(&K) -> u64 + Send + 'static) -> Self {
        Self { weight: Box::new(weight), ..self }
    }

    /// Lets each process keep only its share of the keys. Otherwise each keeps all of them.
    pub fn with_keys_spread(self) -> Self
    where
        K: Wire,
    {
        Self { codec: Some(Codec { write: K::write, read: K::read }), ..self }
    }

    /// Says that this is only this process's part of the stream, and [spreads the keys](Self::with_keys_spread).
    /// Each part keeps its order. The parts take turns, some thousand updates at a time.
    pub fn into_part(self) -> Self
    where
        K: Wire,
    {
        Self { is_part: true, ..self.with_keys_spread() }
    }
}

/// What a row of the stream does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A vertex from before the stream, which is no update.
    Declare,
    InsertVertex,
    RemoveVertex,
    InsertEdge,
    RemoveEdge,
    InsertLoop,
    RemoveLoop,
}

wire_as!(Kind => u32, |kind| kind as u32, |number| {
    use Kind::*;
    [Declare, InsertVertex, RemoveVertex, InsertEdge, RemoveEdge, InsertLoop, RemoveLoop].get(number as usize).copied()
});

impl Kind {
    #[inline]
    pub(super) fn key_count(self) -> usize {
        1 + usize::from(matches!(self, Self::InsertEdge | Self::RemoveEdge))
    }

    #[inline]
    pub(super) fn creates(self) -> bool {
        matches!(self, Self::Declare | Self::InsertVertex | Self::InsertEdge | Self::InsertLoop)
    }
}

/// A stretch of the stream. Each row takes as many of the keys as its kind says.
pub(super) struct Rows<K> {
    pub(super) kinds: Vec<Kind>,
    pub(super) keys: Vec<K>,
}

impl<K: Eq> Source<K> {
    /// Adds rows until there are `limit`, or the stream ends.
    pub(super) fn read(&mut self, rows: &mut Rows<K>, limit: usize) -> Result<(), ClusterError> {
        for key in self.vertices.by_ref().take(limit) {
            rows.kinds.push(Kind::Declare);
            rows.keys.push(key);
        }
        for update in self.updates.by_ref().take(limit - rows.kinds.len()) {
            self.read += 1;
            let (kind, first, second) = match update.map_err(ClusterError::Input)?.unweighted() {
                Update::InsertEdge(a, b) if a == b => (Kind::InsertLoop, a, None),
                Update::RemoveEdge(a, b) if a == b => (Kind::RemoveLoop, a, None),
                Update::InsertEdge(a, b) => (Kind::InsertEdge, a, Some(b)),
                Update::RemoveEdge(a, b) => (Kind::RemoveEdge, a, Some(b)),
                Update::InsertVertex(key) => (Kind::InsertVertex, key, None),
                Update::RemoveVertex(key) => (Kind::RemoveVertex, key, None),
                _ => {
                    let error = Error::Unsupported("a network takes no pins");
                    return Err(ClusterError::Refused { update: self.read, error });
                }
            };
            rows.kinds.push(kind);
            rows.keys.push(first);
            rows.keys.extend(second);
        }
        Ok(())
    }
}
