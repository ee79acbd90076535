//! What the *reader*, the thread that reads a process's input, sends to that process's workers.
//!
//! The readers of all processes must send the same batches in the same order. Each batch carries a
//! *digest*, a short hash of its content, which the workers compare to detect different inputs.

use crate::graph::Slot;
use crate::random::mix;

/// A change of the graph in which the vertices are named by their node ids.
#[derive(Clone, Copy, Debug)]
pub(super) enum Change {
    /// A new node without links.
    InsertNode {
        /// The id of the node.
        v: Slot,
        /// The random number that the node's program starts with.
        random: u64,
        /// The weight of the vertex, which is positive.
        weight: u64,
    },
    /// The insertion or removal of an edge. The reader knows no edges, so the edge may turn out
    /// to be present, or absent, already.
    Edge {
        /// Whether the edge is inserted rather than removed.
        is_insertion: bool,
        /// The ids of the two ends.
        ends: [Slot; 2],
        /// For each end, whether the same update has created that node.
        is_new: [bool; 2],
    },
    /// The removal of a node with all its edges.
    RemoveNode(Slot),
}

impl Change {
    /// The word that stands for this change in a digest.
    pub(super) fn digest_word(self) -> u64 {
        match self {
            // The id is left out because it follows from the earlier changes.
            Self::InsertNode { random, weight, .. } => random.wrapping_add(weight),
            Self::Edge { is_insertion, ends: [u, v], .. } => {
                u64::from(u.number()) << 32 | u64::from(v.number()) << 1 | u64::from(is_insertion)
            }
            Self::RemoveNode(v) => !u64::from(v.number()),
        }
    }
}

/// Hashes a sequence of words. The result depends on their order, and is 0 for no words.
pub(super) fn digest(words: impl Iterator<Item = u64>) -> u64 {
    // `mix` maps 0 to 0, so without the flipped bit any leading zeros would go unnoticed.
    words.fold(0, |hash, word| mix(hash.wrapping_add(word) ^ 1))
}

/// One delivery from the reader to its workers: either changes to apply or packets to relay.
///
/// A batch with neither is an end marker. The first such batch ends the stream, and the second ends
/// the run.
pub(super) struct MessageBatch {
    /// A hash that must be equal for the corresponding batches of all processes.
    pub(super) digest: u64,
    /// The changes that the workers are to apply, in order.
    pub(super) changes: Vec<Change>,
    /// One packet of bytes for the reader of each process. Only the workers have links to other
    /// processes, so they relay these packets.
    pub(super) packets: Vec<Vec<u8>>,
}
