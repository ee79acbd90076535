//! How a run on a cluster ends.

use std::fmt::{self, Display};
use std::time::Duration;

use crate::Item;
use crate::graph::{Breach, Error, Slot};
use crate::network::Traffic;

/// The figures of the whole network. They are the same in every process, apart from the time.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Figures {
    /// All updates, with the skipped ones.
    pub updates: u64,
    /// Updates of an edge from a vertex to itself.
    pub self_loops: u64,
    /// Insertions of something that was there.
    pub duplicates: u64,
    /// Removals of something that was not there.
    pub absent: u64,
    /// The final number of vertices.
    pub vertices: usize,
    /// The final number of edges.
    pub edges: usize,
    /// The size of the solution, as [`Engine::size`](crate::engine::Engine::size) gives it.
    pub size: usize,
    /// The weight of the vertices that have a label.
    pub weight: u128,
    /// For a clustering, the edges between clusters and the missing edges within them.
    pub disagreements: u64,
    /// As [`Dynamic::adjustments`](crate::Dynamic::adjustments) counts them.
    pub adjustments: u64,
    /// All communication between nodes.
    pub total: Traffic,
    /// The largest value of each count for one update.
    pub max: Traffic,
    /// The bytes that workers gave each other for the updates, without timely's own.
    pub exchanged_bytes: u64,
    /// The time from the first update until the network was quiet, without waiting for input.
    pub time: Duration,
}

/// One worker's result.
pub(super) struct Part {
    pub(super) figures: Figures,
    pub(super) items: Vec<Item<Slot>>,
}

/// Why a worker has stopped.
#[derive(Clone, Debug)]
pub(super) enum Stop {
    /// The stream has broken off, for a reason that its reader knows.
    Starved,
    Setup(String),
    Peer(String),
    Breach(Breach),
    /// The id is that of a vertex that is still there if the stream has ended.
    Unverified {
        rule: String,
        id: Slot,
        has_ended: bool,
    },
}

/// The result of a run: the figures, and this process's part of the solution.
#[derive(Clone, Debug)]
pub struct Outcome<K> {
    pub(super) figures: Figures,
    pub(super) items: Vec<Item<Slot>>,
    /// Those that the items name, by rising id.
    pub(super) keys: Vec<(Slot, K)>,
}

impl<K> Outcome<K> {
    /// The figures of the whole network.
    pub fn figures(&self) -> &Figures {
        &self.figures
    }

    /// The items at this process's nodes. Those of all processes are the solution, each item once.
    pub fn items(&self) -> impl Iterator<Item = Item<&K>> + Clone + fmt::Debug {
        let position = |v: Slot| self.keys.binary_search_by_key(&v, |entry| entry.0);
        let key =
            move |v: Slot| &self.keys[position(v).expect("a label names a vertex that exists")].1;
        self.items.iter().map(move |item| item.map(key))
    }
}

/// Why a run on a cluster failed. If it fails in one process, it does in all.
#[derive(Debug)]
#[non_exhaustive]
pub enum ClusterError {
    /// The cluster cannot be set up as asked.
    Setup(String),
    /// Another process is missing, has gone, is silent, or runs something else.
    Peer(String),
    /// The stream could not be read.
    Input(Box<dyn std::error::Error + Send + Sync>),
    /// An update was refused.
    Refused {
        /// Its position, from 1; 0 for a vertex before the stream.
        update: u64,
        /// Why.
        error: Error,
    },
    /// The protocol broke the model.
    Breach(Breach),
    /// The solution is wrong: the rule, and the vertex at which it is broken.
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
