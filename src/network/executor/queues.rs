//! The messages that wait at their senders, in a first-in, first-out queue for each link.
//!
//! A message waits if its link is in use, or if it is too wide for one round and so is sent in
//! *pieces*. Each queue sends one piece per round.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::counters::Metadata;
use crate::graph::Slot;

/// A link in one direction, as (sender, receiver).
pub(super) type Link = (Slot, Slot);

/// What a link carries in one round: a whole message, or a part of a wide message.
#[derive(Clone, Debug)]
pub(super) struct Piece<M> {
    /// The kind of the message and the width of this piece, for the counters.
    pub(super) metadata: Metadata,
    /// The whole message if this piece is its last, and otherwise `None`. The message is not really
    /// cut up, since the receiver sees nothing until the last piece arrives.
    pub(super) message: Option<M>,
}

/// The queues of all links that have one.
///
/// An emptied queue is kept until the next round begins. So a link that has carried its last queued
/// piece in this round still has a queue, which shows that the link is in use.
#[derive(Clone, Debug)]
pub(super) struct Queues<M> {
    /// The pieces that wait for each link.
    by_link: HashMap<Link, VecDeque<Piece<M>>>,
    /// The keys of `by_link`, oldest first. The queues send in this order, so that no result
    /// depends on the order of a hash table.
    links: Vec<Link>,
    /// The nodes whose queues have sent in this round, sorted by id.
    senders: Vec<Slot>,
}

// A derived implementation would require `M: Default`.
impl<M> Default for Queues<M> {
    fn default() -> Self {
        Self { by_link: HashMap::new(), links: Vec::new(), senders: Vec::new() }
    }
}

impl<M> Queues<M> {
    /// Whether no link has a queue.
    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    /// Whether `link` has a queue, which may be empty.
    #[inline(always)]
    pub(super) fn has_queue(&self, link: Link) -> bool {
        // Usually no link has a queue, and then the first test saves computing a hash.
        !self.is_empty() && self.by_link.contains_key(&link)
    }

    /// Whether any queue of the node `v` has sent a piece in this round.
    #[inline(always)]
    pub(super) fn has_sent_this_round(&self, v: Slot) -> bool {
        !self.is_empty() && self.senders.binary_search(&v).is_ok()
    }

    /// Returns the queue of `link`, after creating an empty queue if the link has none.
    pub(super) fn get_or_create(&mut self, link: Link) -> &mut VecDeque<Piece<M>> {
        self.by_link.entry(link).or_insert_with(|| {
            self.links.push(link);
            VecDeque::new()
        })
    }

    /// Discards the pieces that wait for `link`. The next round removes the emptied queue.
    #[inline]
    pub(super) fn discard(&mut self, link: Link) {
        if self.has_queue(link) {
            let queue: &mut VecDeque<Piece<M>> = self.get_or_create(link);
            branch!("network: queue dropped", !queue.is_empty());
            queue.clear();
        }
    }

    /// Begins a round: passes the first piece of each queue to `send`, and removes the queues that
    /// were empty already. Returns the number of distinct nodes that have sent a piece.
    pub(super) fn advance(&mut self, mut send: impl FnMut(Link, Piece<M>)) -> u64 {
        self.senders.clear();
        let mut kept: usize = 0;
        for position in 0..self.links.len() {
            let link @ (from, _) = self.links[position];
            let Some(piece) = self.by_link.get_mut(&link).and_then(VecDeque::pop_front) else {
                self.by_link.remove(&link);
                continue;
            };
            send(link, piece);
            self.senders.push(from);
            // The links that keep their queues move up in the list, and stay in order.
            self.links[kept] = link;
            kept += 1;
        }
        self.links.truncate(kept);
        self.senders.sort_unstable();
        self.senders.dedup();
        self.senders.len() as u64
    }
}
