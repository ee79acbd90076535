//! Runs the nodes, round by round, until the network is quiet or a given round has passed.

use super::mail::{Delivery, Envelope, Mail};
use super::peers::{Alone, Peers};
use super::{Event, Io, Program};
use crate::engine::PerVertex;
use crate::graph::{Breach, Slot, SlotSets};

/// How many receivers ahead a node's state is fetched.
const NODES_AHEAD: usize = 8;

/// How many changes land in a round, if they do not wait for a repair.
#[derive(Clone, Copy, Debug)]
pub(in crate::network) struct Pace {
    pub(in crate::network) per_round: usize,
    /// The changes that have landed since the last round.
    pub(in crate::network) landed: usize,
}

impl Pace {
    pub(in crate::network) fn restarted(self) -> Self {
        Self { landed: 0, ..self }
    }
}

/// The nodes with their links. It never looks at the owner's graph, which during a vertex update
/// that is carried out edge by edge is ahead of these links.
#[derive(Clone, Debug)]
pub(in crate::network) struct Nodes<P: Program, X = Alone> {
    pub(in crate::network) peers: X,
    /// These two are indexed by a node's [place](Peers::place).
    pub(in crate::network) programs: PerVertex<Option<P>>,
    pub(in crate::network) links: SlotSets,
    pub(in crate::network) mail: Mail<P::Message>,
    pub(in crate::network) round_limit: u64,
    pub(in crate::network) pace: Option<Pace>,
    /// Under a pace, the round in which the last message so far arrives, and the last that was counted.
    silent_from: u64,
    counted_until: u64,
    /// Each change of a label, with the labels before and after, until the engine reports it.
    pub(in crate::network) relabelled: Vec<(Slot, Option<u32>, Option<u32>)>,
    pub(in crate::network) inbox: Vec<(Slot, P::Message)>,
    delivery: Delivery<P::Message>,
    /// Scratch space: the senders of an inbox with their envelopes, so that one sort serves all protocols.
    senders: Vec<(Slot, u32)>,
}

impl<P: Program, X: Peers<P::Message>> Nodes<P, X> {
    pub(in crate::network) fn new(max_nodes: usize, peers: X) -> Self {
        Self {
            peers,
            programs: PerVertex::default(),
            links: SlotSets::default(),
            mail: Mail::new(max_nodes, P::is_upkeep),
            round_limit: 1024 * max_nodes.clamp(256, u32::MAX as usize) as u64,
            pace: None,
            silent_from: 0,
            counted_until: 0,
            relabelled: Vec::new(),
            inbox: Vec::new(),
            delivery: Delivery::default(),
            senders: Vec::new(),
        }
    }

    /// Readies new nodes for their first update.
    pub(in crate::network) fn adopt_settings(&mut self, other: &Nodes<P>) {
        self.round_limit = other.round_limit;
        self.pace = other.pace.map(Pace::restarted);
        self.mail.delays = other.mail.delays.clone();
        self.mail.trace = other.mail.trace.as_ref().map(|_| Default::default());
        self.mail.edge_estimate = P::NEEDS_EDGE_ESTIMATE.then_some(1);
        self.mail.timestamp = P::NEEDS_TIMESTAMPS.then_some(0);
    }

    #[inline(always)]
    pub(in crate::network) fn is_paced(&self) -> bool {
        P::CONCURRENT_CHANGES && self.pace.is_some()
    }

    /// Lets one node act in the current round, on the messages in `inbox`.
    #[inline(never)]
    pub(in crate::network) fn wake(&mut self, id: Slot, event: Option<Event>) {
        if let Some(place) = self.peers.place(id)
            && let Some(program) = &mut self.programs[place]
        {
            let label: Option<u32> = program.label();
            program.act(&mut Io {
                id,
                event,
                inbox: &self.inbox,
                place,
                links: &self.links,
                mail: &mut self.mail,
            });
            if program.label() != label {
                self.relabelled.push((id, label, program.label()));
            }
            let sending_rounds: u64 = std::mem::take(&mut self.mail.sending_rounds);
            self.mail.traffic.broadcasts += sending_rounds;
            if self.is_paced() {
                self.silent_from = self.silent_from.max(self.mail.round + sending_rounds);
            }
        }
        self.inbox.clear();
    }

    #[inline(always)]
    pub(in crate::network) fn run_until_quiet(&mut self) {
        self.run_until(u64::MAX);
    }

    pub(in crate::network) fn step(&mut self, rounds: u32) {
        let last: u64 = self.mail.round + u64::from(rounds);
        self.run_until(last);
        self.mail.round = last;
    }

    /// Costs O(1) for each message and alarm, and nothing for a round in which none arrives.
    #[inline(never)]
    pub(in crate::network) fn run_until(&mut self, last_round: u64) {
        let first_round: u64 = self.mail.round;
        let longest_delay: u32 = self.mail.delays.as_ref().map_or(1, |&(_, most)| most);
        let limit: u64 = self.round_limit.saturating_mul(longest_delay.into());
        while self.peers.deliver(&mut self.mail, &mut self.delivery, last_round) {
            if self.mail.round - first_round > limit {
                self.mail.breach = Some(Breach::NotQuiet(limit));
                break;
            }
            self.delivery.receivers.iter().take(NODES_AHEAD).for_each(|&(v, _)| self.prefetch(v));
            for i in 0..self.delivery.receivers.len() {
                if let Some(&(ahead, _)) = self.delivery.receivers.get(i + NODES_AHEAD) {
                    self.prefetch(ahead);
                }
                let (id, last) = self.delivery.receivers[i];
                let event: Option<Event> = self.fill_inbox(id, last);
                self.wake(id, event);
            }
            if self.is_paced() {
                let counted: u64 = self.counted_until.max(self.mail.round);
                self.counted_until = counted.max(self.peers.latest(self.silent_from));
                self.mail.traffic.rounds += self.counted_until - counted;
            }
        }
        if self.is_paced() {
            self.pace = self.pace.map(Pace::restarted);
            self.mail.forget_past_losses();
        } else {
            self.mail.traffic.rounds += self.mail.round - first_round;
        }
    }

    #[inline(always)]
    pub(in crate::network) fn prefetch(&self, v: Slot) {
        if let Some(place) = self.peers.place(v) {
            self.programs.prefetch(place);
            self.links.prefetch(place);
        }
    }

    /// Sorted, so that nothing depends on the order in which the senders acted.
    #[inline(always)]
    fn fill_inbox(&mut self, id: Slot, mut at: u32) -> Option<Event> {
        let mut event: Option<Event> = None;
        while let Some(Envelope { from, message, previous }) =
            self.delivery.envelopes.get(at as usize)
        {
            match message {
                Some(_)
                    if P::CONCURRENT_CHANGES && self.mail.is_lost(*from, id, self.mail.round) =>
                {
                    branch!("network: message lost");
                }
                Some(_) => self.senders.push((*from, at)),
                None => event = Some(Event::Alarm),
            }
            at = *previous;
        }
        self.senders.sort_unstable();
        for (from, at) in self.senders.drain(..) {
            let message: Option<P::Message> = self.delivery.envelopes[at as usize].message.take();
            self.inbox.extend(message.map(|message| (from, message)));
        }
        event
    }
}
