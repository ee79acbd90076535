//! The channels between the *reader*, the thread that reads a process's input, and that process's
//! workers. Every worker receives every message batch, and all workers reply on one channel.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};

use super::message_batch::{Change, MessageBatch, digest};
use super::outcome::{ClusterError, WorkerResult};

/// How many batches may wait for a worker before the reader blocks. The queue lets reading overlap
/// with the workers' rounds, and its limit keeps a fast reader from filling the memory.
const QUEUED_BATCHES: usize = 2;

/// What a worker sends back to the reader.
pub(super) enum Reply {
    /// The packet that the reader of each process has sent to this reader, by process.
    Packets(Vec<Vec<u8>>),
    /// The worker's result, after the stream has ended.
    Result(Box<WorkerResult>),
}

/// One worker's end of the channels.
pub(super) struct WorkerEnd {
    /// The batches from the reader.
    pub(super) batches: Receiver<Arc<MessageBatch>>,
    /// The replies to the reader.
    pub(super) replies: Sender<Reply>,
}

/// The reader's end of the channels. Once the workers have stopped, every method fails.
pub(super) struct ReaderEnd {
    /// The number of this process.
    pub(super) process: usize,
    /// The number of processes in the cluster.
    pub(super) process_count: usize,
    /// The channel to each worker of this process.
    workers: Vec<SyncSender<Arc<MessageBatch>>>,
    /// The replies of all those workers.
    replies: Receiver<Reply>,
}

/// The error for a packet from another reader that cannot be decoded.
pub(super) fn malformed_packet() -> ClusterError {
    ClusterError::Peer("another process has sent something unreadable".into())
}

/// The error with which the reader ends when the workers have stopped. The caller of the run never
/// sees this error, because the workers' own cause is reported instead.
fn workers_stopped() -> ClusterError {
    ClusterError::Peer("the workers have stopped".into())
}

impl ReaderEnd {
    /// Creates the channels for `threads` workers, and returns the reader's and the workers' ends.
    pub(super) fn new(
        process: usize,
        process_count: usize,
        threads: usize,
    ) -> (Self, Vec<WorkerEnd>) {
        let (reply_sender, replies) = channel();
        let mut workers: Vec<SyncSender<Arc<MessageBatch>>> = Vec::new();
        let mut worker_ends: Vec<WorkerEnd> = Vec::new();
        for _ in 0..threads {
            let (batch_sender, batches) = sync_channel(QUEUED_BATCHES);
            workers.push(batch_sender);
            worker_ends.push(WorkerEnd { batches, replies: reply_sender.clone() });
        }
        (Self { process, process_count, workers, replies }, worker_ends)
    }

    /// Sends `batch` to every worker of this process. Blocks while a worker's queue is full.
    fn broadcast(&self, batch: MessageBatch) -> Result<(), ClusterError> {
        let batch = Arc::new(batch);
        for worker in &self.workers {
            worker.send(Arc::clone(&batch)).map_err(|_| workers_stopped())?;
        }
        Ok(())
    }

    /// Sends `changes` to the workers. An empty list would be taken for an end marker.
    pub(super) fn send_changes(&self, changes: Vec<Change>) -> Result<(), ClusterError> {
        // A lone process has no other input to differ from, so it saves the hashing.
        let digest: u64 = if self.process_count > 1 {
            digest(changes.iter().map(|change| change.digest_word()))
        } else {
            0
        };
        self.broadcast(MessageBatch { digest, changes, packets: Vec::new() })
    }

    /// Sends the empty batch, which ends the stream the first time and the run the second time.
    pub(super) fn send_end_marker(&self) -> Result<(), ClusterError> {
        self.send_changes(Vec::new())
    }

    /// Sends `packets[i]` to the reader of process i, and returns the packet that each reader has
    /// sent to this reader. The run fails unless all readers pass the same `digest`.
    pub(super) fn all_to_all(
        &self,
        digest: u64,
        packets: Vec<Vec<u8>>,
    ) -> Result<Vec<Vec<u8>>, ClusterError> {
        // The digest is inverted so that packets do not match changes that have the same digest.
        self.broadcast(MessageBatch { digest: !digest, changes: Vec::new(), packets })?;
        match self.replies.recv() {
            Ok(Reply::Packets(packets)) => Ok(packets),
            _ => Err(workers_stopped()),
        }
    }

    /// Sends `packet` to all readers, and returns the packets of all readers, by process. The run
    /// fails unless all readers pass the same `digest`.
    pub(super) fn all_gather(
        &self,
        digest: u64,
        packet: Vec<u8>,
    ) -> Result<Vec<Vec<u8>>, ClusterError> {
        self.all_to_all(digest, vec![packet; self.process_count])
    }

    /// Ends the stream, and returns the merged results of this process's workers.
    pub(super) fn collect_results(&self) -> Result<WorkerResult, ClusterError> {
        self.send_end_marker()?;
        // Every worker reports the figures of the whole network, so only the items need merging.
        let mut merged: WorkerResult = self.receive_result()?;
        for _ in 1..self.workers.len() {
            merged.items.extend(self.receive_result()?.items);
        }
        Ok(merged)
    }

    /// Waits for the result of whichever worker finishes next.
    fn receive_result(&self) -> Result<WorkerResult, ClusterError> {
        match self.replies.recv() {
            Ok(Reply::Result(result)) => Ok(*result),
            _ => Err(workers_stopped()),
        }
    }
}
