//! Reads a job's input as *rows*. A row is an update, or a vertex that exists before the first
//! update. Rows name their vertices by *keys*, the caller's names for them.

use std::error::Error as StdError;

use super::outcome::ClusterError;
use crate::Update;
use crate::graph::Error;
use crate::network::executor::wire::wire_as;

/// An update from the caller's stream, or the error with which reading the stream failed.
type ReadResult<K> = Result<Update<K>, Box<dyn StdError + Send + Sync>>;

/// What a row does to the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RowKind {
    /// Creates a vertex before the stream begins. Such a row does not count as an update.
    InitialVertex,
    /// Inserts a vertex.
    InsertVertex,
    /// Removes a vertex with all its edges.
    RemoveVertex,
    /// Inserts an edge between two different vertices, and creates any end that is missing.
    InsertEdge,
    /// Removes an edge between two different vertices.
    RemoveEdge,
    /// Asks to insert a self-loop. The edge is skipped, but its vertex is created.
    InsertLoop,
    /// Asks to remove a self-loop, which changes nothing.
    RemoveLoop,
}

wire_as!(RowKind => u32, |kind| kind as u32, |number| RowKind::ALL.get(number as usize).copied());

impl RowKind {
    /// All kinds in the order of their declaration, so that `ALL[kind as usize]` is `kind`.
    const ALL: [Self; 7] = [
        Self::InitialVertex,
        Self::InsertVertex,
        Self::RemoveVertex,
        Self::InsertEdge,
        Self::RemoveEdge,
        Self::InsertLoop,
        Self::RemoveLoop,
    ];

    /// The number of keys in a row of this kind: two for a proper edge, and otherwise one.
    #[inline]
    pub(super) fn key_count(self) -> usize {
        1 + usize::from(matches!(self, Self::InsertEdge | Self::RemoveEdge))
    }

    /// Whether a row of this kind creates a vertex for a key that has none.
    #[inline]
    pub(super) fn creates_vertices(self) -> bool {
        matches!(
            self,
            Self::InitialVertex | Self::InsertVertex | Self::InsertEdge | Self::InsertLoop
        )
    }
}

/// A block of consecutive rows.
pub(super) struct Rows<K> {
    /// The kind of each row.
    pub(super) kinds: Vec<RowKind>,
    /// The keys of all rows in order. Each row has [`key_count`](RowKind::key_count) of them.
    pub(super) keys: Vec<K>,
}

/// The unread rest of a job's input. Both iterators are fused, because they are polled again after
/// their end.
pub(super) struct RowSource<K> {
    /// The vertices that exist before the first update.
    initial_vertices: Box<dyn Iterator<Item = K> + Send>,
    /// The stream of updates.
    updates: Box<dyn Iterator<Item = ReadResult<K>> + Send>,
    /// The number of updates read so far, by which an error names its update.
    updates_read: u64,
}

impl<K: Send + 'static> RowSource<K> {
    /// A source of `updates` without initial vertices.
    pub(super) fn new(updates: impl Iterator<Item = ReadResult<K>> + Send + 'static) -> Self {
        Self {
            initial_vertices: Box::new(std::iter::empty()),
            updates: Box::new(updates.fuse()),
            updates_read: 0,
        }
    }

    /// Replaces the vertices that exist before the first update.
    pub(super) fn set_initial_vertices(
        &mut self,
        vertices: impl Iterator<Item = K> + Send + 'static,
    ) {
        self.initial_vertices = Box::new(vertices.fuse());
    }
}

impl<K: Eq> RowSource<K> {
    /// Fills the empty `rows` with the next `limit` rows, or with fewer if the input ends. The
    /// initial vertices come first, and edge weights are dropped. Fails if the stream cannot be
    /// read, or has an update that a network does not support.
    pub(super) fn read(&mut self, rows: &mut Rows<K>, limit: usize) -> Result<(), ClusterError> {
        for key in self.initial_vertices.by_ref().take(limit) {
            rows.kinds.push(RowKind::InitialVertex);
            rows.keys.push(key);
        }
        for update in self.updates.by_ref().take(limit - rows.kinds.len()) {
            self.updates_read += 1;
            let (kind, first, second) = match update.map_err(ClusterError::Input)?.unweighted() {
                Update::InsertEdge(a, b) if a == b => (RowKind::InsertLoop, a, None),
                Update::RemoveEdge(a, b) if a == b => (RowKind::RemoveLoop, a, None),
                Update::InsertEdge(a, b) => (RowKind::InsertEdge, a, Some(b)),
                Update::RemoveEdge(a, b) => (RowKind::RemoveEdge, a, Some(b)),
                Update::InsertVertex(key) => (RowKind::InsertVertex, key, None),
                Update::RemoveVertex(key) => (RowKind::RemoveVertex, key, None),
                _ => {
                    let error = Error::Unsupported("a network takes no pins");
                    return Err(ClusterError::Refused { update: self.updates_read, error });
                }
            };
            rows.kinds.push(kind);
            rows.keys.push(first);
            if let Some(second) = second {
                rows.keys.push(second);
            }
        }
        Ok(())
    }
}
