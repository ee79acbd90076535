//! Where the other nodes are. The same code runs a whole network, or one worker's share of it.

use super::Message;
use super::delivery::Delivery;
use super::mail::Mail;
use crate::graph::Slot;

/// With several workers, all of them make the same calls in the same order.
pub(in crate::network) trait Peers<M> {
    /// The position of `v` among the nodes that are here, if it is one of them.
    fn place(&self, v: Slot) -> Option<Slot>;

    /// The same for a prefetch: any position will do for a node that is elsewhere.
    fn place_or_any(&self, v: Slot) -> Slot;

    /// Moves on to the next round in which anything arrives anywhere, and puts what arrives here into
    /// `delivery`. Returns `false` after a breach, or if there is no such round up to `last`.
    fn deliver(&mut self, mail: &mut Mail<M>, delivery: &mut Delivery<M>, last: u64) -> bool;

    /// Combines a number with those that the other workers give.
    fn combine(&mut self, own: u64, combine: fn(u64, u64) -> u64) -> u64;
}

/// All nodes are here.
#[derive(Clone, Debug)]
pub(in crate::network) struct Alone;

impl<M: Message> Peers<M> for Alone {
    #[inline(always)]
    fn place(&self, v: Slot) -> Option<Slot> {
        Some(v)
    }

    #[inline(always)]
    fn place_or_any(&self, v: Slot) -> Slot {
        v
    }

    #[inline(always)]
    fn deliver(&mut self, mail: &mut Mail<M>, delivery: &mut Delivery<M>, last: u64) -> bool {
        let next: Option<u64> =
            mail.next_arrival().filter(|&round| round <= last && mail.breach.is_none());
        next.map(|round| mail.open(round, delivery)).is_some()
    }

    fn combine(&mut self, own: u64, _: fn(u64, u64) -> u64) -> u64 {
        own
    }
}
