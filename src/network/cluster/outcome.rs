//! The result of a run on a cluster: its figures and its solution, or the error that ended the run.
//!
//! A solution is a set of *items*, such as the members of a set or the pairs of a matching.

use std::fmt::{self, Display};
use std::time::Duration;

use crate::Item;
use crate::graph::{Breach, Error, Slot};
use crate::network::Traffic;

/// The counts of a run over the whole network. They are the same in every process, apart from
/// the time.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Figures {
    /// The number of updates, including those that were skipped.
    pub updates: u64,
    /// The number of updates that named an edge from a vertex to itself.
    pub self_loops: u64,
    /// The number of insertions of an edge or a vertex that was already present.
    pub duplicates: u64,
    /// The number of removals of an edge or a vertex that was not present.
    pub absent: u64,
    /// The final number of vertices.
    pub vertices: usize,
    /// The final number of edges.
    pub edges: usize,
    /// The size of the solution, as [`Engine::size`](crate::engine::Engine::size) gives it.
    pub size: usize,
    /// The total weight of the vertices that have a label, such as the members of a cover.
    pub weight: u128,
    /// For a clustering, the number of edges between clusters plus missing edges within clusters.
    pub disagreements: u64,
    /// The number of changes to the solution, as
    /// [`Dynamic::adjustments`](crate::Dynamic::adjustments) counts them.
    pub adjustments: u64,
    /// All communication between nodes.
    pub total: Traffic,
    /// The largest value of each count for one update.
    pub max: Traffic,
    /// The bytes that the workers sent each other for the updates, without timely's own headers.
    pub exchanged_bytes: u64,
    /// The time from the first update until the network was quiet, excluding waits for input.
    pub time: Duration,
}

/// What a worker has found at the end of a run.
pub(super) struct WorkerResult {
    /// The figures of the whole network, except for those that only the input's reader counts.
    pub(super) figures: Figures,
    /// The items of the solution at this worker's nodes.
    pub(super) items: Vec<Item<Slot>>,
}

/// The result of a run: the figures, and this process's part of the solution.
#[derive(Clone, Debug)]
pub struct Outcome<K> {
    /// The figures of the whole network.
    pub(super) figures: Figures,
    /// The items at this process's nodes, in which the vertices are named by id.
    pub(super) items: Vec<Item<Slot>>,
    /// The caller's key for each id that occurs in `items`, sorted by id.
    pub(super) keys: Vec<(Slot, K)>,
}

impl<K> Outcome<K> {
    /// The figures of the whole network.
    pub fn figures(&self) -> &Figures {
        &self.figures
    }

    /// The items at this process's nodes. The items of all processes together are the solution,
    /// and each item occurs in exactly one process.
    pub fn items(&self) -> impl Iterator<Item = Item<&K>> + Clone + fmt::Debug {
        self.items.iter().map(move |item| item.map(|v| self.key_of(v)))
    }

    /// The key of node `v`, which must occur in an item.
    fn key_of(&self, v: Slot) -> &K {
        let position = self.keys.binary_search_by_key(&v, |&(id, _)| id);
        let (_, key) = &self.keys[position.expect("a label names a vertex that exists")];
        key
    }
}

/// Why a run on a cluster failed. A run that fails in one process fails in all processes.
#[derive(Debug)]
#[non_exhaustive]
pub enum ClusterError {
    /// The cluster cannot be set up as asked.
    Setup(String),
    /// Another process is missing, has gone, does not answer, or has other input or settings.
    Peer(String),
    /// The stream could not be read.
    Input(Box<dyn std::error::Error + Send + Sync>),
    /// An update was refused.
    Refused {
        /// The update's position in the stream, counted from 1. The position is 0 for a vertex
        /// that was to exist before the stream.
        update: u64,
        /// Why the update was refused.
        error: Error,
    },
    /// The protocol broke a rule of the network model.
    Breach(Breach),
    /// The solution is wrong. The text names the broken rule and the vertex that breaks it.
    Unverified(String),
}

impl Display for ClusterError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Setup(cause) | Self::Peer(cause) => f.write_str(cause),
            Self::Input(error) => error.fmt(f),
            Self::Refused { update, error } => write!(f, "update {update}: {error}"),
            Self::Breach(breach) => Error::Breach(*breach).fmt(f),
            Self::Unverified(fault) => write!(f, "verification failed: {fault}"),
        }
    }
}

impl std::error::Error for ClusterError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Input(error) => Some(&**error),
            Self::Refused { error, .. } => Some(error),
            Self::Breach(breach) => Some(breach),
            Self::Setup(_) | Self::Peer(_) | Self::Unverified(_) => None,
        }
    }
}
