//! Sending under the rules of the CONGEST model: in each round a link carries at most one message
//! of O(log n) bits in each direction.
//!
//! A message whose link is in use waits in a queue, and a value that is too wide for one message is
//! sent in *pieces*, one per round. A message is counted when it leaves its sender. A node's *turn*
//! is one call of its program, and an *alarm* is a node's request to be woken in a later round.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use hashbrown::HashSet;

use super::counters::{Metadata, TrafficCounters};
use super::delays::Delays;
use super::delivery::Delivery;
use super::queues::{Link, Piece, Queues};
use super::{Message, WORDS_PER_MESSAGE};
use crate::graph::{Breach, Slot};

/// The fewest bits that an id takes. With narrower ids, a message in a tiny network would have
/// little room for more than the tag of its kind.
const MIN_ID_BITS: u32 = 8;

/// Up to this many receivers, scanning their list is cheaper than building a hash set.
const MAX_RECEIVERS_TO_SCAN: usize = 16;

/// Everything that nodes have sent or asked for and that has not taken effect yet, with the clock
/// and the counters.
#[derive(Clone, Debug)]
pub(in crate::network) struct Mail<M> {
    /// The number of bits in a node's id, which is the model's word size.
    pub(in crate::network) word: u32,
    /// The protocol's [test for upkeep messages](super::Program::is_upkeep).
    is_upkeep: fn(&M) -> bool,
    /// The number of the current round.
    pub(in crate::network) round: u64,
    /// The messages and alarms that arrive in the next round.
    pub(in crate::network) next: Delivery<M>,
    /// The alarms that were set two or more rounds ahead, as (round, node) with the earliest on
    /// top.
    alarms: BinaryHeap<Reverse<(u64, Slot)>>,
    /// The messages that wait at their senders for a link to be free.
    queues: Queues<M>,
    /// The messages that are travelling along links, if the network is asynchronous.
    pub(in crate::network) delays: Option<Delays<M>>,
    /// The nodes to which the acting node has sent in its current turn.
    receivers_this_turn: ReceiverSet,
    /// Whether a message has left its sender since this flag was last cleared. A network that takes
    /// changes in every round uses the flag to decide which rounds count.
    pub(super) has_sent: bool,
    /// The counters of messages, bits and rounds.
    pub(crate) counters: TrafficCounters,
    /// For an orientation, the directions (from, to) that nodes have given to their edges and that
    /// have not been reported yet.
    pub(in crate::network) oriented_edges: Vec<(Slot, Slot)>,
    /// The rule of the model that a program has broken, if any. No round runs after a breach.
    pub(in crate::network) breach: Option<Breach>,
}

/// A set of nodes that is cheap to fill and to clear. The nodes are hashed only if a long list is
/// searched, so a broadcast to many neighbours costs no more than a copy of their ids.
#[derive(Clone, Debug, Default)]
struct ReceiverSet {
    /// All nodes of the set, each listed once.
    list: Vec<Slot>,
    /// The first `hashed.len()` nodes of `list`.
    hashed: HashSet<Slot>,
}

impl ReceiverSet {
    /// Whether `v` is in the set. O(1) amortized.
    #[inline(always)]
    fn contains(&mut self, v: Slot) -> bool {
        if self.list.len() <= MAX_RECEIVERS_TO_SCAN {
            self.list.contains(&v)
        } else {
            self.contains_by_hashing(v)
        }
    }

    /// Hashes the nodes that were added since the last search, and then looks up `v`.
    #[inline(never)]
    fn contains_by_hashing(&mut self, v: Slot) -> bool {
        self.hashed.extend(&self.list[self.hashed.len()..]);
        self.hashed.contains(&v)
    }

    /// Removes all nodes.
    #[inline(always)]
    fn clear(&mut self) {
        self.list.clear();
        if !self.hashed.is_empty() {
            // Clearing a table costs its capacity, which one hub could make large for good.
            self.hashed = HashSet::new();
        }
    }
}

impl<M: Message> Mail<M> {
    /// Creates the mail of a synchronous network whose ids are below `max_nodes`, at round 0.
    pub(super) fn new(max_nodes: usize, is_upkeep: fn(&M) -> bool) -> Self {
        let largest_id: usize = max_nodes.max(1 << MIN_ID_BITS) - 1;
        Self {
            word: largest_id.ilog2() + 1,
            is_upkeep,
            round: 0,
            next: Delivery::default(),
            alarms: BinaryHeap::new(),
            queues: Queues::default(),
            delays: None,
            receivers_this_turn: ReceiverSet::default(),
            has_sent: false,
            counters: TrafficCounters::default(),
            oriented_edges: Vec::new(),
            breach: None,
        }
    }

    /// Returns the most bits that one message may have.
    #[inline(always)]
    pub(in crate::network) fn bit_limit(&self) -> u32 {
        WORDS_PER_MESSAGE * self.word
    }

    /// Returns what the counters need to know about `message`.
    #[inline(always)]
    fn metadata(&self, message: &M) -> Metadata {
        let is_upkeep: bool = (self.is_upkeep)(message);
        Metadata { kind: message.kind(), bits: message.bits(self.word), is_upkeep }
    }

    /// Whether a link of the acting node has carried a message in this round or has one waiting.
    #[inline(always)]
    fn is_busy(&mut self, (from, to): Link) -> bool {
        self.receivers_this_turn.contains(to) || self.queues.has_queue((from, to))
    }

    /// Sends a message that must leave in this round and in one piece, and records a breach of the
    /// model if the message is too wide or its link is busy.
    #[inline]
    pub(super) fn send(&mut self, from: Slot, to: Slot, message: M) {
        let bits: u32 = message.bits(self.word);
        if bits > self.bit_limit() {
            self.breach.get_or_insert(Breach::TooWide(from, bits));
            return;
        }
        let rounds: u32 = self.post(from, to, message);
        // An asynchronous protocol cannot tell rounds apart, so its messages may wait for a link.
        if rounds > 1 && self.delays.is_none() {
            self.breach.get_or_insert(Breach::LinkBusy(from, to));
        }
    }

    /// Sends a message of any width as soon as its link is free. Returns the number of rounds, this
    /// round included, until the last piece has left.
    #[inline]
    pub(super) fn post(&mut self, from: Slot, to: Slot, message: M) -> u32 {
        let metadata: Metadata = self.metadata(&message);
        if metadata.bits > self.bit_limit() || self.is_busy((from, to)) {
            return self.enqueue((from, to), metadata, message);
        }
        self.receivers_this_turn.list.push(to);
        self.transmit((from, to), Piece { metadata, message: Some(message) });
        1
    }

    /// [Posts](Self::post) a message to all `receivers`. Returns the number of rounds until the
    /// last piece has left, which is 0 if there is no receiver.
    #[inline]
    pub(super) fn post_to_all(&mut self, from: Slot, receivers: &[Slot], message: M) -> u32 {
        let metadata: Metadata = self.metadata(&message);
        let are_links_free: bool =
            self.receivers_this_turn.list.is_empty() && !self.queues.has_sent_this_round(from);
        if !are_links_free
            || metadata.bits > self.bit_limit()
            || self.delays.is_some()
            || receivers.is_empty()
        {
            return self.post_to_each(from, receivers, message);
        }
        // All copies leave now and arrive in the next round, so the message is stored only once.
        self.receivers_this_turn.list.extend(receivers);
        self.counters.count(self.round, from, receivers, metadata);
        self.next.add_broadcast(from, receivers, message);
        self.has_sent = true;
        1
    }

    /// The general case of [`post_to_all`](Self::post_to_all), with a copy for each receiver.
    #[inline(never)]
    fn post_to_each(&mut self, from: Slot, receivers: &[Slot], message: M) -> u32 {
        let mut most_rounds: u32 = 0;
        for &to in receivers {
            let rounds: u32 = self.post(from, to, message.clone());
            most_rounds = most_rounds.max(rounds);
        }
        most_rounds
    }

    /// Queues a message that is too wide or whose link is busy, in as many pieces as its width
    /// needs. Returns the number of rounds, this round included, until the last piece has left.
    #[inline(never)]
    fn enqueue(&mut self, (from, to): Link, metadata: Metadata, message: M) -> u32 {
        let full_width = Metadata { bits: self.bit_limit(), ..metadata };
        let mut remaining_bits: u32 = metadata.bits;
        if !self.is_busy((from, to)) {
            // The link is free, so the message is too wide, and its first piece can leave now.
            self.receivers_this_turn.list.push(to);
            self.transmit((from, to), Piece { metadata: full_width, message: None });
            remaining_bits -= full_width.bits;
        }
        let queue: &mut VecDeque<Piece<M>> = self.queues.get_or_create((from, to));
        while remaining_bits > full_width.bits {
            queue.push_back(Piece { metadata: full_width, message: None });
            remaining_bits -= full_width.bits;
        }
        let remainder = Metadata { bits: remaining_bits, ..metadata };
        queue.push_back(Piece { metadata: remainder, message: Some(message) });
        1 + queue.len() as u32
    }

    /// Puts one piece on its link in this round, and counts the piece as a message.
    #[inline(always)]
    fn transmit(&mut self, (from, to): Link, piece: Piece<M>) {
        self.counters.count(self.round, from, &[to], piece.metadata);
        self.has_sent = true;
        // The earlier pieces of a wide value only occupy the link, and wake nobody.
        let Some(message) = piece.message else { return };
        match &mut self.delays {
            None => self.next.add(from, to, message),
            Some(delays) => delays.schedule(self.round, (from, to), message),
        }
    }

    /// Whether the network is asynchronous and a message is travelling along a link.
    pub(super) fn has_delayed_messages(&self) -> bool {
        self.delays.as_ref().and_then(Delays::next_arrival).is_some()
    }

    /// Ends the turn of `v`, and counts a broadcast if `v` has sent anything in its turn.
    #[inline(always)]
    pub(super) fn end_turn(&mut self, v: Slot) {
        if !self.receivers_this_turn.list.is_empty() {
            // If a queue of `v` has sent in this round, the broadcast has been counted already.
            self.counters.current.broadcasts += u64::from(!self.queues.has_sent_this_round(v));
            self.receivers_this_turn.clear();
        }
    }

    /// Sets an alarm that wakes `v` in `rounds` rounds, or in the next round if `rounds` is 0.
    #[inline]
    pub(super) fn set_alarm(&mut self, v: Slot, rounds: u32) {
        if rounds <= 1 {
            self.next.add_alarm(v);
        } else {
            self.alarms.push(Reverse((self.round + u64::from(rounds), v)));
        }
    }

    /// Discards the queued and the delayed messages from `from` to `to`. Call this function between
    /// two rounds, when their link is deleted.
    #[inline]
    pub(super) fn discard_pending(&mut self, from: Slot, to: Slot) {
        self.queues.discard((from, to));
        if let Some(delays) = &mut self.delays {
            delays.discard((from, to));
        }
    }

    /// Returns the next round in which a message arrives, an alarm rings or a queue advances, or
    /// `None` if nothing is pending.
    #[inline(always)]
    pub(in crate::network) fn next_arrival(&self) -> Option<u64> {
        if !self.next.is_empty() || !self.queues.is_empty() {
            return Some(self.round + 1);
        }
        let alarm: Option<u64> = self.alarms.peek().map(|&Reverse((round, _))| round);
        let arrival: Option<u64> = self.delays.as_ref().and_then(Delays::next_arrival);
        match (alarm, arrival) {
            (Some(alarm), Some(arrival)) => Some(alarm.min(arrival)),
            _ => alarm.or(arrival),
        }
    }

    /// Begins `round`: moves the messages and alarms of that round into `delivery`, and lets each
    /// queue send one piece. Nothing may be due in an earlier round.
    #[inline]
    pub(in crate::network) fn open(&mut self, round: u64, delivery: &mut Delivery<M>) {
        self.round = round;
        while let Some(&Reverse((due, v))) = self.alarms.peek()
            && due == round
        {
            self.alarms.pop();
            self.next.add_alarm(v);
        }
        if let Some(delays) = &mut self.delays {
            while let Some(((from, to), message)) = delays.pop_arrival(round) {
                self.next.add(from, to, message);
            }
        }
        delivery.take_and_sort(&mut self.next);
        // The queues come last, because what they send now must not arrive in this round.
        if !self.queues.is_empty() {
            self.advance_queues();
        }
    }

    /// Transmits the first piece of every queue, and counts a broadcast for each node that sends.
    #[inline(never)]
    fn advance_queues(&mut self) {
        // The queues are moved out so that the closure can borrow the rest of `self`.
        let mut queues: Queues<M> = std::mem::take(&mut self.queues);
        let sender_count: u64 = queues.advance(|link, piece| self.transmit(link, piece));
        self.counters.current.broadcasts += sender_count;
        self.queues = queues;
    }
}
