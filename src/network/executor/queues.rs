//! The messages that wait for their link, because it is in use or they come in pieces.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::ledger::Stamp;
use crate::graph::Slot;

/// A link in one direction.
pub(super) type Link = (Slot, Slot);

/// What a link carries in one round. The last piece of a value brings the whole of it.
pub(super) type Piece<M> = (Stamp, Option<M>);

/// A link has a queue for as long as something waits for it, or has left that queue in this round.
#[derive(Clone, Debug)]
pub(super) struct Queues<M> {
    waiting: HashMap<Link, VecDeque<Piece<M>>>,
    /// The same links, oldest first.
    links: Vec<Link>,
    /// The nodes whose queues have sent in this round, in order.
    senders: Vec<Slot>,
}

impl<M> Default for Queues<M> {
    fn default() -> Self {
        Self { waiting: HashMap::new(), links: Vec::new(), senders: Vec::new() }
    }
}

impl<M> Queues<M> {
    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    #[inline(always)]
    pub(super) fn has(&self, link: Link) -> bool {
        !self.is_empty() && self.waiting.contains_key(&link)
    }

    #[inline(always)]
    pub(super) fn has_sent(&self, v: Slot) -> bool {
        !self.is_empty() && self.senders.binary_search(&v).is_ok()
    }

    pub(super) fn of(&mut self, link: Link) -> &mut VecDeque<Piece<M>> {
        self.waiting.entry(link).or_insert_with(|| {
            self.links.push(link);
            VecDeque::new()
        })
    }

    #[inline]
    pub(super) fn cut(&mut self, link: Link) {
        if self.has(link) {
            branch!("network: queue dropped", !self.of(link).is_empty());
            self.of(link).clear();
        }
    }

    /// Begins a round: each queue sends its first piece. Returns how many nodes that makes send.
    pub(super) fn advance(&mut self, mut send: impl FnMut(Link, Piece<M>)) -> u64 {
        self.senders.clear();
        self.links.retain(|link| match self.waiting.get_mut(link).and_then(VecDeque::pop_front) {
            Some(piece) => {
                send(*link, piece);
                self.senders.push(link.0);
                true
            }
            None => {
                self.waiting.remove(link);
                false
            }
        });
        self.senders.sort_unstable();
        self.senders.dedup();
        self.senders.len() as u64
    }
}
