//! The messages and alarms that are under way, and the rules of the model for sending.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use hashbrown::{HashMap, HashSet};
use slab::Slab;

use super::{Message, Traffic, WORDS_PER_MESSAGE};
use crate::engine::PerVertex;
use crate::graph::{Breach, Slot};
use crate::random::Rng;

const NO_ENVELOPE: u32 = u32::MAX;

/// One of a list for one receiver. An alarm has no message.
#[derive(Clone, Debug)]
pub(in crate::network) struct Envelope<M> {
    pub(in crate::network) from: Slot,
    pub(in crate::network) message: Option<M>,
    pub(in crate::network) previous: u32,
}

/// What arrives in one round: each receiver, with the last envelope of its list.
#[derive(Clone, Debug)]
pub(in crate::network) struct Delivery<M> {
    pub(in crate::network) envelopes: Vec<Envelope<M>>,
    pub(in crate::network) receivers: Vec<(Slot, u32)>,
}

impl<M> Default for Delivery<M> {
    fn default() -> Self {
        Self { envelopes: Vec::new(), receivers: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub(in crate::network) struct Mail<M> {
    /// The bits of an id.
    pub(in crate::network) word: u32,
    is_upkeep: fn(&M) -> bool,
    pub(in crate::network) round: u64,
    next: Delivery<M>,
    /// For each node, its last envelope in `next`.
    pub(in crate::network) last_envelopes: PerVertex<u32>,
    /// What arrives after the next round: sender, receiver and message, with a queue of their rounds.
    later: Slab<(Slot, Slot, Option<M>)>,
    due: BinaryHeap<Reverse<(u64, usize)>>,
    /// For each link with a message in `later`, the round in which the last of those arrives.
    busy_until: HashMap<(Slot, Slot), u64>,
    /// For each link that was cut with messages on it, the round in which the last was to arrive.
    lost_until: HashMap<(Slot, Slot), u64>,
    /// The source of delays and their maximum, if the network is asynchronous.
    pub(in crate::network) delays: Option<(Rng, u32)>,

    /// The edge, smaller end first, or the node, that is being deleted gracefully.
    pub(in crate::network) closing: Option<(Slot, Slot)>,
    pub(in crate::network) leaving: Option<Slot>,
    /// The neighbours of that node.
    pub(in crate::network) left_behind: HashSet<Slot>,
    pub(in crate::network) edge_estimate: Option<usize>,
    pub(in crate::network) timestamp: Option<u64>,

    /// The rounds that the acting node needs to put its messages on their links.
    pub(in crate::network) sending_rounds: u64,
    pub(in crate::network) turned_arcs: Vec<(Slot, Slot)>,
    pub(in crate::network) traffic: Traffic,
    pub(in crate::network) trace: Option<BTreeMap<&'static str, u64>>,
    pub(in crate::network) breach: Option<Breach>,
}

impl<M: Message> Mail<M> {
    /// A bound below 256 counts as 256, so that a message has room for more than its tag.
    pub(in crate::network) fn new(max_nodes: usize, is_upkeep: fn(&M) -> bool) -> Self {
        Self {
            word: (max_nodes.max(256) - 1).ilog2() + 1,
            is_upkeep,
            round: 0,
            next: Delivery::default(),
            last_envelopes: PerVertex::default(),
            later: Slab::new(),
            due: BinaryHeap::new(),
            busy_until: HashMap::new(),
            lost_until: HashMap::new(),
            delays: None,
            closing: None,
            leaving: None,
            left_behind: HashSet::new(),
            edge_estimate: None,
            timestamp: None,
            sending_rounds: 0,
            turned_arcs: Vec::new(),
            traffic: Traffic::default(),
            trace: None,
            breach: None,
        }
    }

    /// What is still addressed to an earlier node in this slot stays on its list.
    pub(in crate::network) fn insert_node(&mut self, v: Slot) {
        self.last_envelopes.grow_to(v.index() + 1, NO_ENVELOPE);
    }

    /// Loses what is on a link, between two rounds.
    pub(in crate::network) fn cut(&mut self, u: Slot, v: Slot) {
        for (from, to) in [(u, v), (v, u)] {
            let soon: Option<u64> =
                (self.last_envelopes[to] != NO_ENVELOPE).then_some(self.round + 1);
            if let Some(round) = self.busy_until.get(&(from, to)).copied().or(soon) {
                self.lost_until.insert((from, to), round);
            }
        }
    }

    #[inline]
    pub(in crate::network) fn is_lost(&self, from: Slot, to: Slot, arrival: u64) -> bool {
        !self.lost_until.is_empty()
            && self.lost_until.get(&(from, to)).is_some_and(|&until| arrival <= until)
    }

    pub(in crate::network) fn forget_past_losses(&mut self) {
        self.lost_until.retain(|_, until| *until > self.round);
        self.lost_until.shrink_to(64);
    }

    /// An alarm for the coming round, set between two rounds.
    pub(in crate::network) fn ring_next(&mut self, v: Slot) {
        self.enclose(v, v, None);
    }

    #[inline(always)]
    pub(in crate::network) fn bit_limit(&self) -> u32 {
        WORDS_PER_MESSAGE * self.word
    }

    #[inline]
    pub(in crate::network) fn send(&mut self, from: Slot, to: Slot, message: M) {
        let bits: u32 = message.bits(self.word);
        if bits > self.bit_limit() {
            self.breach.get_or_insert(Breach::TooWide(from, bits));
        } else if self.delays.is_none() && self.free_from(from, to) > self.round {
            self.breach.get_or_insert(Breach::LinkBusy(from, to));
        } else {
            self.post(from, to, message);
        }
    }

    #[inline]
    pub(in crate::network) fn post(&mut self, from: Slot, to: Slot, message: M) -> u32 {
        let bits: u32 = message.bits(self.word);
        let pieces: u32 =
            if bits <= self.bit_limit() { 1 } else { bits.div_ceil(self.bit_limit()) };
        self.count(message.kind(), pieces.into(), bits.into(), (self.is_upkeep)(&message));
        let delay: usize = self.delays.as_mut().map_or(0, |(rng, most)| rng.below(*most as usize));
        let arrival: u64 = self.free_from(from, to) + u64::from(pieces) + delay as u64;
        let sending: u64 = if self.delays.is_some() { pieces.into() } else { arrival - self.round };
        self.sending_rounds = self.sending_rounds.max(sending);
        if arrival == self.round + 1 {
            self.enclose(from, to, Some(message));
        } else {
            self.busy_until.insert((from, to), arrival);
            self.defer(arrival, (from, to, Some(message)));
        }
        (arrival - self.round) as u32
    }

    #[inline(always)]
    pub(in crate::network) fn count(
        &mut self,
        kind: &'static str,
        messages: u64,
        bits: u64,
        is_upkeep: bool,
    ) {
        self.traffic.messages += messages;
        self.traffic.upkeep_messages += messages * u64::from(is_upkeep);
        self.traffic.bits += bits;
        self.traffic.widest = self.traffic.widest.max(bits.min(self.bit_limit().into()) as u32);
        if let Some(trace) = &mut self.trace {
            *trace.entry(kind).or_default() += messages;
        }
    }

    /// The first round in which `from` may put something on the link. A node does all its sending of a
    /// round at once, so an earlier message of this round is the receiver's last.
    #[inline(always)]
    fn free_from(&self, from: Slot, to: Slot) -> u64 {
        if !self.busy_until.is_empty()
            && let Some(&round) = self.busy_until.get(&(from, to))
        {
            return round;
        }
        let last: Option<&Envelope<M>> = self.next.envelopes.get(self.last_envelopes[to] as usize);
        self.round + u64::from(last.is_some_and(|envelope| envelope.from == from))
    }

    pub(in crate::network) fn set_alarm(&mut self, v: Slot, rounds: u32) {
        self.defer(self.round + u64::from(rounds), (v, v, None));
    }

    #[inline(never)]
    fn defer(&mut self, round: u64, item: (Slot, Slot, Option<M>)) {
        self.due.push(Reverse((round, self.later.insert(item))));
    }

    #[inline(always)]
    pub(in crate::network) fn enclose(&mut self, from: Slot, to: Slot, message: Option<M>) {
        let previous: u32 =
            std::mem::replace(&mut self.last_envelopes[to], self.next.envelopes.len() as u32);
        if previous == NO_ENVELOPE {
            self.next.receivers.push((to, NO_ENVELOPE));
        }
        self.next.envelopes.push(Envelope { from, message, previous });
    }

    /// The next round in which anything of this mail arrives.
    #[inline(always)]
    pub(in crate::network) fn next_arrival(&self) -> Option<u64> {
        match self.next.receivers.is_empty() {
            true => self.due.peek().map(|due| due.0.0),
            false => Some(self.round + 1),
        }
    }

    #[inline]
    fn enclose_due(&mut self, round: u64) {
        while let Some(&Reverse((_, key))) = self.due.peek().filter(|due| due.0.0 == round) {
            self.due.pop();
            let (from, to, message) = self.later.remove(key);
            if message.is_some() && self.busy_until.get(&(from, to)) == Some(&round) {
                self.busy_until.remove(&(from, to));
            }
            self.enclose(from, to, message);
        }
    }

    /// Moves on to this round, before which nothing arrives, and puts its mail into `delivery`.
    #[inline]
    pub(in crate::network) fn open(&mut self, round: u64, delivery: &mut Delivery<M>) {
        self.round = round;
        self.enclose_due(round);
        for (v, last) in &mut self.next.receivers {
            *last = std::mem::replace(&mut self.last_envelopes[*v], NO_ENVELOPE);
        }
        delivery.envelopes.clear();
        delivery.receivers.clear();
        std::mem::swap(delivery, &mut self.next);
    }

    /// Takes out the next round's messages for nodes that are elsewhere, apart from lost ones.
    #[cfg(feature = "timely")]
    pub(in crate::network) fn export(
        &mut self,
        is_here: impl Fn(Slot) -> bool,
        mut ship: impl FnMut(Slot, Slot, M),
    ) {
        self.enclose_due(self.round + 1);
        let mut receivers: Vec<(Slot, u32)> = std::mem::take(&mut self.next.receivers);
        for (to, _) in receivers.extract_if(.., |&mut (to, _)| !is_here(to)) {
            let mut at: u32 = std::mem::replace(&mut self.last_envelopes[to], NO_ENVELOPE);
            while let Some(envelope) = self.next.envelopes.get_mut(at as usize) {
                let (from, message) = (envelope.from, envelope.message.take());
                at = envelope.previous;
                if let Some(message) = message.filter(|_| !self.is_lost(from, to, self.round + 1)) {
                    ship(from, to, message);
                }
            }
        }
        self.next.receivers = receivers;
    }
}
