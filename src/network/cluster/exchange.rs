//! The collective operations by which workers communicate: all-to-all, all-gather and all-reduce.
//!
//! Every worker must call the same operations in the same order. Each operation is one *step*, in
//! which every worker may send every other worker one *packet* of bytes. A step is a timestamp of a
//! single timely dataflow, and is over when timely's progress tracking says that no packet with
//! that timestamp is still under way.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::RecvTimeoutError;

use timely::container::CapacityContainerBuilder;
use timely::dataflow::operators::{Exchange as _, Input, Inspect, Probe};
use timely::dataflow::{InputHandle, ProbeHandle};
use timely::worker::Worker as TimelyWorker;

use super::channels::{Reply, WorkerEnd};
use super::faults::{FaultMonitor, POLL_INTERVAL, StopCause};
use super::message_batch::MessageBatch;
use super::outcome::WorkerResult;
use crate::network::Wire;

/// A packet as it travels through timely: the receiving worker, the step, the sending worker and
/// the bytes. timely can serialize a tuple without any help from us.
type Envelope = (u64, u64, usize, Vec<u8>);

/// One worker's connection to all other workers, and to the *reader*, the thread that reads this
/// process's input.
///
/// Once the workers are stopped, every operation returns at once, and its result may lack the data
/// of the other workers.
pub(super) struct Exchange<'w> {
    /// The number of this worker among the workers of all processes.
    pub(super) worker_index: usize,
    /// The number of workers in all processes together.
    pub(super) worker_count: usize,
    /// The bytes of all packets that this worker has sent to other workers.
    pub(super) sent_bytes: u64,
    /// The timely worker, which moves packets only while we step it.
    timely: &'w mut TimelyWorker,
    /// The dataflow's input. Its current time is the number of the next step.
    input: InputHandle<u64, CapacityContainerBuilder<Vec<Envelope>>>,
    /// Tells which steps may still have packets under way.
    probe: ProbeHandle<u64>,
    /// The packets that the dataflow has delivered to this worker and that no step has taken yet.
    arrived: Rc<RefCell<Vec<Envelope>>>,
    /// The state of failure that the workers of this process share.
    monitor: &'w FaultMonitor,
    /// The channels from and to the reader.
    reader: WorkerEnd,
}

impl<'w> Exchange<'w> {
    /// Builds the dataflow, which routes each packet to its receiver and stores it there.
    pub(super) fn new(
        timely: &'w mut TimelyWorker,
        monitor: &'w FaultMonitor,
        reader: WorkerEnd,
    ) -> Self {
        let mut input = InputHandle::new();
        let probe = ProbeHandle::new();
        let arrived: Rc<RefCell<Vec<Envelope>>> = Rc::default();
        let sink = Rc::clone(&arrived);
        timely.dataflow(|scope| {
            scope
                .input_from(&mut input)
                .container::<Vec<Envelope>>()
                .exchange(|&(receiver, ..)| receiver)
                .inspect(move |envelope| sink.borrow_mut().push(envelope.clone()))
                .probe_with(&probe);
        });
        Self {
            worker_index: timely.index(),
            worker_count: timely.peers(),
            sent_bytes: 0,
            timely,
            input,
            probe,
            arrived,
            monitor,
            reader,
        }
    }

    /// Stops all workers of this process, for a cause that this worker may have found alone.
    pub(super) fn stop(&self, cause: StopCause) {
        self.monitor.stop(cause);
    }

    /// Stops the workers for a cause that all workers have just found in the same step.
    pub(super) fn stop_together(&mut self, cause: StopCause) {
        if self.has_stopped() {
            return;
        }
        self.monitor.record_root_cause(&cause);
        // One more empty step ensures that the other processes have read the packets that reveal
        // the cause before our links close. Otherwise they would report only a closed link.
        self.all_gather(None::<u64>);
        self.stop(cause);
    }

    /// Whether the workers of this process have been stopped.
    pub(super) fn has_stopped(&self) -> bool {
        self.monitor.has_stopped()
    }

    /// Returns whether every worker has supplied a digest, all digests are equal, and the run goes
    /// on. If two digests differ, all workers stop with "another process has `difference`".
    pub(super) fn all_agree(&mut self, digest: Option<u64>, difference: &str) -> bool {
        let digests: Vec<u64> = self.all_gather(digest);
        if digests.iter().any(|&other| other != digests[0]) {
            self.stop_together(StopCause::Peer(format!("another process has {difference}")));
        }
        digests.len() == self.worker_count && !self.has_stopped()
    }

    /// Waits until every worker has the next batch of changes from its reader, and returns that
    /// batch. Meanwhile the workers relay any packets that the readers send each other. Returns
    /// `None` if the workers are stopped.
    pub(super) fn next_batch(&mut self) -> Option<Arc<MessageBatch>> {
        let mut pending: Option<Arc<MessageBatch>> = None;
        while !self.has_stopped() {
            if pending.is_none() {
                match self.reader.batches.recv_timeout(POLL_INTERVAL) {
                    Ok(batch) => pending = Some(batch),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => self.stop(StopCause::ReaderGone),
                }
            }
            // A worker takes this step even without a batch, so that a slow input does not look
            // like a dead process to the other workers.
            let digest: Option<u64> = pending.as_ref().map(|batch| batch.digest);
            if self.all_agree(digest, "another input or other weights")
                && let Some(batch) = pending.take()
            {
                if batch.packets.is_empty() {
                    return Some(batch);
                }
                self.relay(&batch.packets);
            }
        }
        None
    }

    /// Carries out an all-to-all between the readers, which have no links of their own. The first
    /// worker of each process sends `reader_packets[i]` to the first worker of process i, and hands
    /// the packets that it receives to its reader. The other workers only take part in the step.
    fn relay(&mut self, reader_packets: &[Vec<u8>]) {
        let threads: usize = self.monitor.cluster.threads;
        let is_first_in_process: bool = self.worker_index.is_multiple_of(threads);
        let mut packets: Vec<Vec<u8>> = vec![Vec::new(); self.worker_count];
        if is_first_in_process {
            for (packet, from_reader) in packets.iter_mut().step_by(threads).zip(reader_packets) {
                packet.clone_from(from_reader);
            }
        }
        let received: Vec<Vec<u8>> =
            self.all_to_all(packets).into_iter().step_by(threads).collect();
        if is_first_in_process && !self.has_stopped() {
            // If the reader has gone, the next wait for a batch finds that out.
            _ = self.reader.replies.send(Reply::Packets(received));
        }
    }

    /// Hands this worker's result to the reader, and waits until the readers end the run.
    pub(super) fn submit_result(&mut self, result: WorkerResult) {
        _ = self.reader.replies.send(Reply::Result(Box::new(result)));
        // The readers still have to ask each other for the keys of the solution's vertices, and
        // need the workers to relay those packets.
        self.next_batch();
    }

    /// Sends `packets[i]` to worker i, and returns the packet that each worker has sent to this
    /// worker, by sender. This worker's packet to itself stays in place.
    pub(super) fn all_to_all(&mut self, mut packets: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        let step: u64 = *self.input.time();
        for (receiver, packet) in packets.iter_mut().enumerate() {
            if receiver != self.worker_index && !packet.is_empty() {
                self.sent_bytes += packet.len() as u64;
                let bytes: Vec<u8> = std::mem::take(packet);
                self.input.send((receiver as u64, step, self.worker_index, bytes));
            }
        }
        self.input.advance_to(step + 1);
        self.monitor.step_while(self.timely, |_| self.probe.less_equal(&step));
        // A faster worker may already have sent its packet for the next step, which must stay.
        let mut arrived = self.arrived.borrow_mut();
        for (_, _, sender, bytes) in arrived.extract_if(.., |(_, sent_in, ..)| *sent_in == step) {
            packets[sender] = bytes;
        }
        packets
    }

    /// Decodes the values in `packet`, and passes each to `receive`. Stops the workers if the
    /// packet is malformed.
    pub(super) fn decode<T: Wire>(&self, mut packet: &[u8], mut receive: impl FnMut(T)) {
        while !packet.is_empty() {
            let Some(value) = T::read(&mut packet) else {
                self.stop(StopCause::Peer("another worker has sent something unreadable".into()));
                return;
            };
            receive(value);
        }
    }

    /// Sends `own`, if there is a value, to all workers. Returns the values of all workers that
    /// have supplied one, in the order of the workers.
    pub(super) fn all_gather<T: Wire>(&mut self, own: Option<T>) -> Vec<T> {
        let mut packet: Vec<u8> = Vec::new();
        if let Some(own) = own {
            own.write(&mut packet);
        }
        let mut values: Vec<T> = Vec::new();
        for packet in self.all_to_all(vec![packet; self.worker_count]) {
            self.decode(&packet, |value| values.push(value));
        }
        values
    }

    /// Combines the arrays of all workers element by element. Every worker gets the same result.
    pub(super) fn all_reduce<const N: usize>(
        &mut self,
        own: [u64; N],
        combine: fn(u64, u64) -> u64,
    ) -> [u64; N] {
        let arrays: Vec<Vec<u64>> = self.all_gather(Some(own.to_vec()));
        std::array::from_fn(|i| {
            let column = arrays.iter().filter_map(|numbers| numbers.get(i).copied());
            column.reduce(combine).unwrap_or(own[i])
        })
    }

    /// Adds up the arrays of all workers element by element. Every worker gets the same result.
    pub(super) fn all_sum<const N: usize>(&mut self, own: [u64; N]) -> [u64; N] {
        self.all_reduce(own, u64::wrapping_add)
    }
}
