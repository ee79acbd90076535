//! Runs the nodes, round by round, until the network is quiet or a given round has passed.

use super::delays::Delays;
use super::delivery::Delivery;
use super::mail::Mail;
use super::peers::{Alone, Peers};
use super::services::Services;
use super::{Event, Io, Program, Record};
use crate::engine::PerVertex;
use crate::graph::{Breach, Slot, SlotSets};

/// How many messages ahead their receiver is fetched.
const AHEAD: usize = 12;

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
    pub(in crate::network) services: Services,
    pub(in crate::network) round_limit: u64,
    pub(in crate::network) pace: Option<Pace>,
    /// A link has come or gone since the last [restart](Self::restart).
    pub(super) has_changed: bool,
    /// Each change of a label, with the labels before and after, until the engine reports it.
    pub(in crate::network) relabelled: Vec<(Slot, Option<u32>, Option<u32>)>,
    /// Scratch space.
    inbox: Vec<(Slot, P::Message)>,
    delivery: Delivery<P::Message>,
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
            services: Services::default(),
            has_changed: false,
            relabelled: Vec::new(),
            inbox: Vec::new(),
            delivery: Delivery::default(),
        }
    }

    /// Readies new nodes for their first update.
    pub(in crate::network) fn adopt_settings(&mut self, other: &Nodes<P>) {
        self.round_limit = other.round_limit;
        self.pace = other.pace.map(Pace::restarted);
        self.mail.delays = other.mail.delays.as_ref().map(Delays::blank);
        self.mail.ledger = other.mail.ledger.blank();
        self.services.edge_estimate = P::NEEDS_EDGE_ESTIMATE.then_some(1);
        self.services.timestamp = P::NEEDS_TIMESTAMPS.then_some(0);
    }

    #[inline(always)]
    pub(in crate::network) fn is_paced(&self) -> bool {
        P::CONCURRENT_CHANGES && self.pace.is_some()
    }

    /// Lets one node act in the current round.
    #[inline(never)]
    pub(in crate::network) fn wake(
        &mut self,
        id: Slot,
        event: Option<Event>,
        inbox: &[(Slot, P::Message)],
    ) {
        if let Some(place) = self.peers.place(id)
            && let Some(program) = &mut self.programs[place]
        {
            let label: Option<u32> = program.label();
            program.act(&mut Io {
                id,
                event,
                inbox,
                place,
                links: &self.links,
                mail: &mut self.mail,
                services: &self.services,
            });
            let now: Option<u32> = program.label();
            self.note_label(id, label, now);
            self.mail.end_turn(id);
        }
    }

    #[inline(always)]
    pub(super) fn note_label(&mut self, node: Slot, before: Option<u32>, after: Option<u32>) {
        if before != after {
            self.relabelled.push((node, before, after));
            if let Some(log) = &mut self.mail.ledger.log {
                log.push(Record::Label { round: self.mail.round, node, before, after });
            }
        }
    }

    #[inline(always)]
    pub(in crate::network) fn run_until_quiet(&mut self) {
        self.run_until(u64::MAX);
    }

    pub(in crate::network) fn step(&mut self, rounds: u32) {
        let last: u64 = self.mail.round + u64::from(rounds);
        self.run_until(last);
        self.mail.ledger.current.rounds +=
            u64::from(self.mail.is_in_transit()) * (last - self.mail.round);
        self.mail.round = last;
    }

    /// Costs O(1) for each message and alarm, and nothing for a round in which none arrives.
    #[inline(never)]
    pub(in crate::network) fn run_until(&mut self, last_round: u64) {
        let first_round: u64 = self.mail.round;
        let longest_delay: u32 = self.mail.delays.as_ref().map_or(1, |delays| delays.longest);
        let limit: u64 = self.round_limit.saturating_mul(longest_delay.into());
        let (mut previous, mut was_in_transit) =
            (first_round, self.is_paced() && self.mail.is_in_transit());
        let mut inbox: Vec<(Slot, P::Message)> = std::mem::take(&mut self.inbox);
        while self.peers.deliver(&mut self.mail, &mut self.delivery, last_round) {
            if self.mail.round - first_round > limit {
                self.mail.breach = Some(Breach::NotQuiet(limit));
                break;
            }
            self.run_round(&mut inbox);
            if self.is_paced() {
                // Only the rounds count in which a message is under way, and one may yet be lost.
                let skipped: u64 = u64::from(was_in_transit) * (self.mail.round - previous - 1);
                (previous, was_in_transit) = (self.mail.round, self.mail.is_in_transit());
                let is_busy: bool = std::mem::take(&mut self.mail.has_sent) || was_in_transit;
                self.mail.ledger.current.rounds +=
                    skipped + self.peers.combine(is_busy.into(), u64::max);
            }
        }
        self.inbox = inbox;
        if self.is_paced() {
            self.pace = self.pace.map(Pace::restarted);
        } else {
            self.mail.ledger.current.rounds += self.mail.round - first_round;
        }
    }

    #[inline(always)]
    fn run_round(&mut self, inbox: &mut Vec<(Slot, P::Message)>) {
        let (mut at, mut fetched) = (0, 0);
        while let Some((id, rings)) = self.delivery.hand_out(&mut at, inbox) {
            fetched = at.max(fetched);
            while let Some(ahead) = self.delivery.expect(fetched).filter(|_| fetched < at + AHEAD) {
                self.prefetch(ahead);
                fetched += 1;
            }
            if rings || !inbox.is_empty() {
                self.wake(id, rings.then_some(Event::Alarm), inbox);
                inbox.clear();
            }
        }
    }

    #[inline(always)]
    pub(in crate::network) fn prefetch(&self, v: Slot) {
        let place: Slot = self.peers.place_or_any(v);
        self.programs.prefetch_all_of(place);
        self.links.prefetch(place);
    }

    /// What a change of this link touches in a long list. This reads what [`prefetch`](Self::prefetch) loads.
    #[inline(always)]
    pub(in crate::network) fn prefetch_link(&self, u: Slot, v: Slot) {
        self.links.prefetch_item(self.peers.place_or_any(u), v);
        self.links.prefetch_item(self.peers.place_or_any(v), u);
    }

    /// Gives back the memory of the largest round, once there will be no more.
    #[cfg(feature = "timely")]
    pub(in crate::network) fn drop_buffers(&mut self) {
        (self.delivery, self.mail.next, self.relabelled) = Default::default();
    }
}
