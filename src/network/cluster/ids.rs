//! Gives out node ids, and turns *rows*, the entries of the input, into changes for the workers.
//!
//! Ids are given out in the same order as a [`Graph`] gives out its slots, the indices of its
//! vertices. A run on a cluster therefore uses the same ids as a run on one thread. This file knows
//! neither keys nor edges.

use super::message_batch::Change;
use super::outcome::Figures;
use super::rows::RowKind;
use crate::graph::{Error, Graph, Slot};
use crate::random::priority;

/// What a new node derives from its key.
#[derive(Clone, Copy)]
pub(super) struct NodeAttributes {
    /// A hash of the key that is the same in every process.
    pub(super) fingerprint: u64,
    /// The weight of the vertex.
    pub(super) weight: u64,
}

/// The node that a key in a row stands for.
#[derive(Clone, Copy)]
pub(super) struct ResolvedKey {
    /// The id of the node.
    pub(super) id: Slot,
    /// Whether this row has created the node.
    pub(super) is_new: bool,
}

/// Tracks which ids are in use, and collects the changes for the workers.
pub(super) struct IdAllocator {
    /// The seed from which each node's random number is derived.
    seed: u64,
    /// The largest number of nodes that may exist at one time.
    max_nodes: usize,
    /// The ids of removed nodes. The id that was freed last is reused first.
    free_ids: Vec<Slot>,
    /// The changes that have not been sent to the workers yet.
    pub(super) changes: Vec<Change>,
    /// The counts that need no worker: the vertices, all updates, and the updates that were skipped
    /// without becoming a change.
    pub(super) figures: Figures,
}

impl IdAllocator {
    /// An allocator for a network without nodes.
    pub(super) fn new(seed: u64, max_nodes: usize) -> Self {
        Self {
            seed,
            max_nodes,
            free_ids: Vec::new(),
            changes: Vec::new(),
            figures: Figures::default(),
        }
    }

    /// Gives out an id, and queues the change that creates its node. Fails if the network is full
    /// or the weight is zero.
    pub(super) fn create_node(&mut self, attributes: NodeAttributes) -> Result<Slot, Error> {
        let NodeAttributes { fingerprint, weight } = attributes;
        let node_count: usize = self.figures.vertices;
        if node_count >= self.max_nodes {
            return Err(Error::NetworkFull(self.max_nodes));
        }
        if node_count >= Graph::MAX_VERTICES {
            return Err(Error::TooManyVertices);
        }
        if weight == 0 {
            return Err(Error::ZeroWeight);
        }
        // If no id is free, the ids in use are exactly those below `node_count`.
        let v: Slot = self.free_ids.pop().unwrap_or(Slot::new(node_count as u32));
        self.figures.vertices += 1;
        let random: u64 = priority(self.seed, fingerprint);
        self.changes.push(Change::InsertNode { v, random, weight });
        Ok(v)
    }

    /// Queues the change for one row, or counts the row as skipped. `nodes` has the node of each
    /// key in the row, or `None` for a key that names no vertex.
    #[inline]
    pub(super) fn apply_row(&mut self, kind: RowKind, nodes: [Option<ResolvedKey>; 2]) {
        match (kind, nodes) {
            (RowKind::InsertEdge | RowKind::RemoveEdge, [Some(u), Some(v)]) => {
                self.changes.push(Change::Edge {
                    is_insertion: kind == RowKind::InsertEdge,
                    ends: [u.id, v.id],
                    is_new: [u.is_new, v.is_new],
                });
            }
            (RowKind::RemoveVertex, [Some(v), _]) => {
                self.figures.vertices -= 1;
                self.free_ids.push(v.id);
                self.changes.push(Change::RemoveNode(v.id));
            }
            (RowKind::RemoveEdge | RowKind::RemoveVertex, _) => self.figures.absent += 1,
            (RowKind::InsertLoop | RowKind::RemoveLoop, _) => self.figures.self_loops += 1,
            (RowKind::InsertVertex, [Some(v), _]) if !v.is_new => self.figures.duplicates += 1,
            // Any other row only adds a vertex, which resolving its key has already done.
            _ => {}
        }
    }
}
