//! What passes between the thread that reads a process's input and that process's workers.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};

use super::outcome::{ClusterError, Part};
use crate::graph::Slot;
use crate::random::mix;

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
    fn digest(self) -> u64 {
        match self {
            Self::Create { random, weight, .. } => random.wrapping_add(weight),
            Self::Edge { is_insertion, ends: [u, v], .. } => {
                u64::from(u.number()) << 32 | u64::from(v.number()) << 1 | u64::from(is_insertion)
            }
            Self::Destroy(v) => !u64::from(v.number()),
        }
    }
}

/// A digest of words in their order.
pub(super) fn digest(words: impl Iterator<Item = u64>) -> u64 {
    words.fold(0, |before, word| mix(before.wrapping_add(word) ^ 1))
}

/// The readers of all processes send the same parcels in the same order, and the digest shows whether they do.
pub(super) struct Parcel {
    pub(super) digest: u64,
    /// With neither these nor packets, it ends the stream, and after that the run.
    pub(super) changes: Vec<Change>,
    /// One for the reader of each process, whom only the workers can reach.
    pub(super) packets: Vec<Vec<u8>>,
}

pub(super) enum Reply {
    Packets(Vec<Vec<u8>>),
    Part(Box<Part>),
}

/// A worker's end.
pub(super) struct Feed {
    pub(super) parcels: Receiver<Arc<Parcel>>,
    pub(super) replies: Sender<Reply>,
}

/// The reader's end. Once the workers have stopped, every call fails.
pub(super) struct Crew {
    pub(super) process: usize,
    pub(super) processes: usize,
    workers: Vec<SyncSender<Arc<Parcel>>>,
    replies: Receiver<Reply>,
}

pub(super) fn unreadable() -> ClusterError {
    ClusterError::Peer("another process has sent something unreadable".into())
}

/// Nobody sees this, since the workers know the cause.
fn stopped() -> ClusterError {
    ClusterError::Peer("the workers have stopped".into())
}

impl Crew {
    pub(super) fn new(process: usize, processes: usize, threads: usize) -> (Self, Vec<Feed>) {
        let (replier, replies) = channel();
        let pair = |_| {
            let (sender, parcels) = sync_channel(2);
            (sender, Feed { parcels, replies: replier.clone() })
        };
        let (workers, feeds) = (0..threads).map(pair).unzip();
        (Self { process, processes, workers, replies }, feeds)
    }

    fn hand_over(&self, parcel: Parcel) -> Result<(), ClusterError> {
        let parcel = Arc::new(parcel);
        self.workers
            .iter()
            .try_for_each(|worker| worker.send(Arc::clone(&parcel)).map_err(|_| stopped()))
    }

    pub(super) fn send(&self, changes: Vec<Change>) -> Result<(), ClusterError> {
        let compared = changes.iter().filter(|_| self.processes > 1);
        let digest: u64 = digest(compared.map(|change| change.digest()));
        self.hand_over(Parcel { digest, changes, packets: Vec::new() })
    }

    /// Gives packet i to process i, and returns what each has given to this one.
    pub(super) fn swap(
        &self,
        digest: u64,
        packets: Vec<Vec<u8>>,
    ) -> Result<Vec<Vec<u8>>, ClusterError> {
        self.hand_over(Parcel { digest: !digest, changes: Vec::new(), packets })?;
        match self.replies.recv() {
            Ok(Reply::Packets(packets)) => Ok(packets),
            _ => Err(stopped()),
        }
    }

    /// The packets of all processes, in their order.
    pub(super) fn gather(
        &self,
        digest: u64,
        packet: Vec<u8>,
    ) -> Result<Vec<Vec<u8>>, ClusterError> {
        self.swap(digest, vec![packet; self.processes])
    }

    /// Ends the stream, and returns the result of this process's workers.
    pub(super) fn conclude(&self) -> Result<Part, ClusterError> {
        self.send(Vec::new())?;
        let part = || {
            if let Ok(Reply::Part(part)) = self.replies.recv() { Ok(*part) } else { Err(stopped()) }
        };
        let mut whole: Part = part()?;
        for _ in 1..self.workers.len() {
            whole.items.extend(part()?.items);
        }
        Ok(whole)
    }
}
