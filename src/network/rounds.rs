//! Runs the nodes, round by round, until the network is quiet.

use super::mail::{Delivery, Envelope, Mail};
use super::{Event, Io, Program};
use crate::engine::PerVertex;
use crate::graph::{Breach, Slot, SlotSets};

/// How many receivers ahead a node's state is fetched.
const NODES_AHEAD: usize = 8;

/// The nodes with their links. It never looks at the owner's graph, which during a vertex update
/// that is carried out edge by edge is ahead of these links.
#[derive(Clone, Debug)]
pub(super) struct Nodes<P: Program> {
    pub(super) programs: PerVertex<Option<P>>,
    pub(super) links: SlotSets,
    pub(super) mail: Mail<P::Message>,
    pub(super) round_limit: u64,
    /// Each change of a label, with the labels before and after, until the engine reports it.
    pub(super) relabelled: Vec<(Slot, Option<u32>, Option<u32>)>,
    pub(super) inbox: Vec<(Slot, P::Message)>,
    delivery: Delivery<P::Message>,
}

impl<P: Program> Nodes<P> {
    pub(super) fn new(max_nodes: usize) -> Self {
        Self {
            programs: PerVertex::default(),
            links: SlotSets::default(),
            mail: Mail::new(max_nodes, P::is_upkeep),
            round_limit: 1024 * max_nodes.clamp(256, u32::MAX as usize) as u64,
            relabelled: Vec::new(),
            inbox: Vec::new(),
            delivery: Delivery::default(),
        }
    }

    /// Lets one node act in the current round, on the messages in `inbox`.
    #[inline(never)]
    pub(super) fn wake(&mut self, id: Slot, event: Option<Event>) {
        if let Some(program) = &mut self.programs[id] {
            let label: Option<u32> = program.label();
            program.act(&mut Io {
                id,
                event,
                inbox: &self.inbox,
                links: &self.links,
                mail: &mut self.mail,
            });
            self.mail.traffic.broadcasts += std::mem::take(&mut self.mail.sending_rounds);
            if program.label() != label {
                self.relabelled.push((id, label, program.label()));
            }
        }
        self.inbox.clear();
    }

    /// Costs O(1) for each message and alarm, and nothing for a round in which none arrives.
    pub(super) fn run_until_quiet(&mut self) {
        let first_round: u64 = self.mail.round;
        let longest_delay: u32 = self.mail.delays.as_ref().map_or(1, |&(_, most)| most);
        let limit: u64 = self.round_limit.saturating_mul(longest_delay.into());
        while self.mail.breach.is_none() && self.mail.deliver(&mut self.delivery) {
            if self.mail.round - first_round > limit {
                self.mail.breach = Some(Breach::NotQuiet(limit));
                break;
            }
            self.delivery
                .receivers
                .iter()
                .take(NODES_AHEAD)
                .for_each(|&(v, _)| self.programs.prefetch(v));
            for i in 0..self.delivery.receivers.len() {
                if let Some(&(ahead, _)) = self.delivery.receivers.get(i + NODES_AHEAD) {
                    self.programs.prefetch(ahead);
                }
                let (id, last) = self.delivery.receivers[i];
                let event: Option<Event> = self.fill_inbox(last);
                self.wake(id, event);
            }
        }
        self.mail.traffic.rounds += self.mail.round - first_round;
    }

    /// Sorted, so that nothing depends on the order in which the senders acted.
    #[inline(always)]
    fn fill_inbox(&mut self, mut at: u32) -> Option<Event> {
        let mut event: Option<Event> = None;
        while let Some(Envelope { from, message, previous }) =
            self.delivery.envelopes.get_mut(at as usize)
        {
            match message.take() {
                Some(message) => self.inbox.push((*from, message)),
                None => event = Some(Event::Alarm),
            }
            at = *previous;
        }
        self.inbox.sort_unstable_by_key(|&(from, _)| from);
        event
    }
}
