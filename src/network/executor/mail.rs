//! The rules of the model for sending: a link takes one narrow message a round, which is counted as it leaves.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashSet;

use super::delays::Delays;
use super::delivery::Delivery;
use super::ledger::{Ledger, Stamp};
use super::queues::{Link, Piece, Queues};
use super::{Message, WORDS_PER_MESSAGE};
use crate::graph::{Breach, Slot};

#[derive(Clone, Debug)]
pub(in crate::network) struct Mail<M> {
    /// The bits of an id.
    pub(in crate::network) word: u32,
    is_upkeep: fn(&M) -> bool,
    pub(in crate::network) round: u64,
    pub(in crate::network) next: Delivery<M>,
    /// Those that ring after the next round.
    alarms: BinaryHeap<Reverse<(u64, Slot)>>,
    queues: Queues<M>,
    pub(in crate::network) delays: Option<Delays<M>>,
    used: Receivers,
    /// A message has left since this was last reset.
    pub(super) has_sent: bool,
    pub(crate) ledger: Ledger,
    pub(in crate::network) turned_arcs: Vec<(Slot, Slot)>,
    pub(in crate::network) breach: Option<Breach>,
}

/// Those to whom the acting node has sent in this round.
#[derive(Clone, Debug, Default)]
struct Receivers {
    list: Vec<Slot>,
    /// The start of a long list, as far as a search has needed it.
    index: HashSet<Slot>,
}

impl Receivers {
    #[inline(always)]
    fn contains(&mut self, v: Slot) -> bool {
        if self.list.len() <= 16 { self.list.contains(&v) } else { self.look_up(v) }
    }

    #[inline(never)]
    fn look_up(&mut self, v: Slot) -> bool {
        self.index.extend(&self.list[self.index.len()..]);
        self.index.contains(&v)
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.list.clear();
        if !self.index.is_empty() {
            self.index = HashSet::new();
        }
    }
}

impl<M: Message> Mail<M> {
    /// A bound below 256 counts as 256, so that a message has room for more than its tag.
    pub(super) fn new(max_nodes: usize, is_upkeep: fn(&M) -> bool) -> Self {
        Self {
            word: (max_nodes.max(256) - 1).ilog2() + 1,
            is_upkeep,
            round: 0,
            next: Delivery::default(),
            alarms: BinaryHeap::new(),
            queues: Queues::default(),
            delays: None,
            used: Receivers::default(),
            has_sent: false,
            ledger: Ledger::default(),
            turned_arcs: Vec::new(),
            breach: None,
        }
    }

    #[inline(always)]
    pub(in crate::network) fn bit_limit(&self) -> u32 {
        WORDS_PER_MESSAGE * self.word
    }

    #[inline(always)]
    fn stamp(&self, message: &M) -> Stamp {
        let is_upkeep: bool = (self.is_upkeep)(message);
        Stamp { kind: message.kind(), bits: message.bits(self.word), is_upkeep }
    }

    #[inline(always)]
    fn is_busy(&mut self, link: Link) -> bool {
        self.used.contains(link.1) || self.queues.has(link)
    }

    #[inline]
    pub(super) fn send(&mut self, from: Slot, to: Slot, message: M) {
        let bits: u32 = message.bits(self.word);
        if bits > self.bit_limit() {
            self.breach.get_or_insert(Breach::TooWide(from, bits));
        } else if self.post(from, to, message) > 1 && self.delays.is_none() {
            self.breach.get_or_insert(Breach::LinkBusy(from, to));
        }
    }

    /// Returns the rounds until all of it has left.
    #[inline]
    pub(super) fn post(&mut self, from: Slot, to: Slot, message: M) -> u32 {
        let stamp: Stamp = self.stamp(&message);
        if stamp.bits > self.bit_limit() || self.is_busy((from, to)) {
            return self.enqueue((from, to), stamp, message);
        }
        self.used.list.push(to);
        self.depart((from, to), (stamp, Some(message)));
        1
    }

    #[inline]
    pub(super) fn post_to_all(&mut self, from: Slot, receivers: &[Slot], message: M) -> u32 {
        let stamp: Stamp = self.stamp(&message);
        let are_free: bool = self.used.list.is_empty() && !self.queues.has_sent(from);
        if !are_free
            || stamp.bits > self.bit_limit()
            || self.delays.is_some()
            || receivers.is_empty()
        {
            return self.post_to_each(from, receivers, message);
        }
        self.used.list.extend(receivers);
        self.ledger.count(self.round, from, receivers, stamp);
        self.next.add_for_all(from, receivers, message);
        self.has_sent = true;
        1
    }

    #[inline(never)]
    fn post_to_each(&mut self, from: Slot, receivers: &[Slot], message: M) -> u32 {
        receivers.iter().fold(0, |rounds, &to| rounds.max(self.post(from, to, message.clone())))
    }

    #[inline(never)]
    fn enqueue(&mut self, link: Link, mut stamp: Stamp, message: M) -> u32 {
        let full = Stamp { bits: self.bit_limit(), ..stamp };
        if !self.is_busy(link) {
            self.used.list.push(link.1);
            self.depart(link, (full, None));
            stamp.bits -= full.bits;
        }
        let queue = self.queues.of(link);
        while stamp.bits > full.bits {
            queue.push_back((full, None));
            stamp.bits -= full.bits;
        }
        queue.push_back((stamp, Some(message)));
        1 + queue.len() as u32
    }

    #[inline(always)]
    fn depart(&mut self, (from, to): Link, (stamp, message): Piece<M>) {
        self.ledger.count(self.round, from, &[to], stamp);
        self.has_sent = true;
        match (message, &mut self.delays) {
            (Some(message), None) => self.next.add(from, to, message),
            (Some(message), Some(delays)) => delays.launch(self.round, (from, to), message),
            (None, _) => {}
        }
    }

    /// Whether a delayed message is on its way.
    pub(super) fn is_in_transit(&self) -> bool {
        self.delays.as_ref().and_then(Delays::next_arrival).is_some()
    }

    /// Call when a node has acted.
    #[inline(always)]
    pub(super) fn end_turn(&mut self, v: Slot) {
        if !self.used.list.is_empty() {
            self.ledger.current.broadcasts += u64::from(!self.queues.has_sent(v));
            self.used.clear();
        }
    }

    #[inline]
    pub(super) fn set_alarm(&mut self, v: Slot, rounds: u32) {
        match rounds {
            ..=1 => self.next.ring(v),
            _ => self.alarms.push(Reverse((self.round + u64::from(rounds), v))),
        }
    }

    /// Between two rounds, drops what `from` has queued for `to`, or has sent under a delay.
    #[inline]
    pub(super) fn cut(&mut self, from: Slot, to: Slot) {
        self.queues.cut((from, to));
        self.delays.iter_mut().for_each(|delays| delays.cut((from, to)));
    }

    /// The next round in which anything of this mail arrives or leaves.
    #[inline(always)]
    pub(in crate::network) fn next_arrival(&self) -> Option<u64> {
        if !self.next.is_empty() || !self.queues.is_empty() {
            return Some(self.round + 1);
        }
        let alarm: Option<u64> = self.alarms.peek().map(|due| due.0.0);
        match self.delays.as_ref().and_then(Delays::next_arrival) {
            Some(arrival) => Some(alarm.map_or(arrival, |alarm| alarm.min(arrival))),
            None => alarm,
        }
    }

    /// Moves on to this round, before which nothing arrives, and puts its mail into `delivery`.
    #[inline]
    pub(in crate::network) fn open(&mut self, round: u64, delivery: &mut Delivery<M>) {
        self.round = round;
        while let Some(&Reverse((_, v))) = self.alarms.peek().filter(|due| due.0.0 == round) {
            self.alarms.pop();
            self.next.ring(v);
        }
        while let Some(((from, to), message)) =
            self.delays.as_mut().and_then(|delays| delays.land(round))
        {
            self.next.add(from, to, message);
        }
        delivery.take_over(&mut self.next);
        if !self.queues.is_empty() {
            self.advance_queues();
        }
    }

    #[inline(never)]
    fn advance_queues(&mut self) {
        let mut queues: Queues<M> = std::mem::take(&mut self.queues);
        self.ledger.current.broadcasts += queues.advance(|link, piece| self.depart(link, piece));
        self.queues = queues;
    }
}
