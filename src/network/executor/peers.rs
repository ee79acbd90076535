//! How the executor reaches nodes that it does not hold itself.
//!
//! A *worker* is a thread or process that holds some of the nodes. The same executor runs a whole
//! network, with [`SingleWorker`], or one worker's part of a network, with the implementation of
//! [`Peers`] in `network::cluster`.

use super::Message;
use super::delivery::Delivery;
use super::mail::Mail;
use crate::graph::Slot;

/// One worker's connection to the other workers, for messages of type `M`.
///
/// All workers must call [`deliver`](Self::deliver) and [`combine`](Self::combine) in the same
/// order, because each such call waits for the other workers.
pub(in crate::network) trait Peers<M> {
    /// Returns the *local index* of `v`, which is its position in this worker's arrays of nodes, or
    /// `None` if `v` belongs to another worker.
    fn local_index(&self, v: Slot) -> Option<Slot>;

    /// Returns the local index of `v`, or an arbitrary index if `v` belongs to another worker. That
    /// is good enough for a prefetch, and needs no branch.
    fn local_index_or_any(&self, v: Slot) -> Slot;

    /// Advances to the next round in which anything arrives at any worker, and moves what arrives
    /// at this worker into `delivery`. Returns `false` if there is no such round up to
    /// `last_round`, or if a program has broken the model.
    fn deliver(&mut self, mail: &mut Mail<M>, delivery: &mut Delivery<M>, last_round: u64) -> bool;

    /// Reduces the numbers of all workers to one number with `combine` (an all-reduce). `own` is
    /// the number of this worker.
    fn combine(&mut self, own: u64, combine: fn(u64, u64) -> u64) -> u64;
}

/// The case of one worker that holds all nodes, so that a node's local index is its id.
#[derive(Clone, Debug)]
pub(in crate::network) struct SingleWorker;

impl<M: Message> Peers<M> for SingleWorker {
    #[inline(always)]
    fn local_index(&self, v: Slot) -> Option<Slot> {
        Some(v)
    }

    #[inline(always)]
    fn local_index_or_any(&self, v: Slot) -> Slot {
        v
    }

    #[inline(always)]
    fn deliver(&mut self, mail: &mut Mail<M>, delivery: &mut Delivery<M>, last_round: u64) -> bool {
        let Some(round) = mail.next_arrival() else { return false };
        if round > last_round || mail.breach.is_some() {
            return false;
        }
        mail.open(round, delivery);
        true
    }

    fn combine(&mut self, own: u64, _: fn(u64, u64) -> u64) -> u64 {
        own
    }
}
