//! The changes of topology: which links change, and whom that wakes.

use super::peers::Peers;
use super::rounds::Nodes;
use super::{Event, Program};
use crate::graph::Slot;

/// How edges and nodes are deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Deletion {
    /// What is deleted still carries messages until the network is quiet.
    Graceful,
    /// It is gone at once.
    Abrupt,
}

impl<P: Program, X: Peers<P::Message>> Nodes<P, X> {
    fn connect(&mut self, u: Slot, v: Slot) {
        for (end, other) in [(u, v), (v, u)] {
            if let Some(place) = self.peers.place(end) {
                self.links.insert(place, other);
            }
        }
    }

    /// Takes the link away at `end` only.
    fn disconnect(&mut self, end: Slot, other: Slot) {
        if let Some(place) = self.peers.place(end) {
            self.links.remove(place, other);
        }
    }

    #[inline(never)]
    pub(in crate::network) fn insert_edge(&mut self, u: Slot, v: Slot) {
        self.connect(u, v);
        self.tell_ends(u, v, Event::LinkUp);
    }

    #[inline(never)]
    pub(in crate::network) fn delete_edge(&mut self, u: Slot, v: Slot, deletion: Deletion) {
        self.disconnect(u, v);
        self.disconnect(v, u);
        if self.is_paced() {
            self.mail.cut(u, v);
        }
        self.mail.closing = (deletion == Deletion::Graceful).then_some((u.min(v), u.max(v)));
        self.tell_ends(u, v, Event::LinkDown);
        self.mail.closing = None;
    }

    #[inline(never)]
    fn tell_ends(&mut self, u: Slot, v: Slot, event: fn(Slot) -> Event) {
        if self.is_paced() {
            self.notice(u, event(v));
            self.notice(v, event(u));
            return self.end_changes(1);
        }
        if P::NEEDS_TIMESTAMPS {
            self.mail.timestamp = self.mail.timestamp.map(|count| count + 1);
        }
        self.wake(u, Some(event(v)));
        self.wake(v, Some(event(u)));
        self.run_until_quiet();
    }

    pub(in crate::network) fn insert_node(
        &mut self,
        v: Slot,
        program: P,
        neighbors: &[Slot],
        unmuting: bool,
    ) {
        if let Some(place) = self.peers.place(v) {
            self.relabelled.push((v, None, program.label()));
            self.programs.grow_to(place.index() + 1, None);
            self.programs[place] = Some(program);
            self.links.admit(place);
        }
        self.mail.insert_node(v);
        if (P::NODE_INSERTION || P::UNMUTING && unmuting) && !neighbors.is_empty() {
            return self.join(v, neighbors, unmuting);
        }
        neighbors.iter().for_each(|&w| self.insert_edge(v, w));
    }

    /// A new node gets all its links as one change.
    fn join(&mut self, v: Slot, neighbors: &[Slot], unmuting: bool) {
        neighbors.iter().for_each(|&w| self.connect(v, w));
        if self.is_paced() {
            self.notice(v, Event::Joined);
            for &w in neighbors {
                self.notice(v, Event::LinkUp(w));
                self.notice(w, Event::NeighborJoined(v));
            }
            return self.end_changes(1);
        }
        if P::UNMUTING && unmuting {
            let overheard =
                |&w: &Slot| Some((w, self.programs[self.peers.place(w)?].as_ref()?.overheard()?));
            let mut senders: Vec<Slot> = neighbors.to_vec();
            senders.sort_unstable();
            self.inbox = senders.iter().filter_map(overheard).collect();
        }
        let (own, theirs) = match unmuting {
            true => (Event::Unmuted, Event::NeighborUnmuted(v)),
            false => (Event::Joined, Event::NeighborJoined(v)),
        };
        self.wake(v, Some(own));
        self.tell(neighbors, theirs);
    }

    pub(in crate::network) fn delete_node(
        &mut self,
        v: Slot,
        neighbors: &[Slot],
        deletion: Deletion,
    ) {
        let is_graceful: bool = deletion == Deletion::Graceful;
        let is_declared: bool =
            if is_graceful { P::GRACEFUL_NODE_DELETION } else { P::ABRUPT_NODE_DELETION };
        if is_declared {
            neighbors.iter().for_each(|&w| self.disconnect(w, v));
            if is_graceful {
                self.mail.leaving = Some(v);
                self.mail.left_behind = neighbors.iter().copied().collect();
                self.wake(v, Some(Event::Leaving));
                self.tell(neighbors, Event::NeighborLeaving(v));
                self.mail.leaving = None;
            }
            neighbors.iter().for_each(|&w| self.disconnect(v, w));
            if self.is_paced() {
                for &w in neighbors {
                    self.mail.cut(v, w);
                    self.notice(w, Event::NeighborGone(v));
                }
            } else {
                self.tell(neighbors, Event::NeighborGone(v));
            }
        } else {
            neighbors.iter().for_each(|&w| self.delete_edge(v, w, deletion));
        }
        if let Some(program) = self.peers.place(v).and_then(|place| self.programs[place].take()) {
            self.relabelled.push((v, program.label(), None));
        }
        if self.is_paced() && is_declared && !neighbors.is_empty() {
            self.end_changes(1);
        }
    }

    /// Tells a node of a change now, and wakes it in the coming round.
    fn notice(&mut self, id: Slot, change: Event) {
        if let Some(program) = self.peers.place(id).and_then(|place| self.programs[place].as_mut())
        {
            let label: Option<u32> = program.label();
            program.notice(change);
            if program.label() != label {
                self.relabelled.push((id, label, program.label()));
            }
            self.mail.ring_next(id);
        }
    }

    /// Runs a round if those were its last changes.
    pub(in crate::network) fn end_changes(&mut self, count: usize) {
        let Some(pace) = &mut self.pace else { return };
        pace.landed += count;
        if pace.landed == pace.per_round {
            self.step(1);
        }
    }

    /// The service for the estimate of m: a token visits the nodes one after the other, and each reacts
    /// before it moves on. It costs two messages and two rounds for each, as a walk around a tree does.
    pub(in crate::network) fn announce(&mut self, edges: usize, nodes: &[Slot]) {
        self.mail.edge_estimate = Some(edges);
        let bits: u32 = usize::BITS - edges.leading_zeros();
        let rounds_before: u64 = self.mail.traffic.rounds;
        for &v in nodes {
            if self.peers.place(v).is_some() {
                (0..2).for_each(|_| self.mail.count("Estimate", 1, bits.into(), true));
                self.mail.traffic.broadcasts += 2;
            }
            self.mail.traffic.rounds += 2;
            self.tell(&[v], Event::Estimate);
        }
        self.mail.traffic.upkeep_rounds += self.mail.traffic.rounds - rounds_before;
    }

    /// Wakes these nodes in one round, and runs until the network is quiet.
    pub(in crate::network) fn tell(&mut self, nodes: &[Slot], event: Event) {
        nodes.iter().for_each(|&v| self.wake(v, Some(event)));
        self.run_until_quiet();
    }
}
