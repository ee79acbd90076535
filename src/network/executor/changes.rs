//! The changes of topology: which links change, and whom that wakes.

use super::ledger::Stamp;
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
    #[inline]
    fn connect(&mut self, u: Slot, v: Slot) {
        self.has_changed = true;
        for (end, other) in [(u, v), (v, u)] {
            if let Some(place) = self.peers.place(end) {
                self.links.insert(place, other);
            }
        }
    }

    /// Takes the link away at `end` only.
    #[inline]
    fn disconnect(&mut self, end: Slot, other: Slot) {
        self.has_changed = true;
        if let Some(place) = self.peers.place(end) {
            self.links.remove(place, other);
            if self.is_paced() {
                self.mail.cut(end, other);
                self.mail.next.cut(other, end);
            }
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
        self.services.closing = (deletion == Deletion::Graceful).then_some((u.min(v), u.max(v)));
        self.tell_ends(u, v, Event::LinkDown);
        self.services.closing = None;
    }

    #[inline(never)]
    fn tell_ends(&mut self, u: Slot, v: Slot, event: fn(Slot) -> Event) {
        if self.is_paced() {
            self.notice(u, event(v));
            self.notice(v, event(u));
            return self.end_changes(1);
        }
        if P::NEEDS_TIMESTAMPS {
            self.services.timestamp = self.services.timestamp.map(|count| count + 1);
        }
        self.wake(u, Some(event(v)), &[]);
        self.wake(v, Some(event(u)), &[]);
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
            self.note_label(v, None, program.label());
            self.programs.grow_to(place.index() + 1, None);
            self.programs[place] = Some(program);
            self.links.admit(place);
        }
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
        let mut inbox: Vec<(Slot, P::Message)> = Vec::new();
        if P::UNMUTING && unmuting {
            let overheard =
                |&w: &Slot| Some((w, self.programs[self.peers.place(w)?].as_ref()?.overheard()?));
            let mut senders: Vec<Slot> = neighbors.to_vec();
            senders.sort_unstable();
            inbox = senders.iter().filter_map(overheard).collect();
        }
        let (own, theirs) = match unmuting {
            true => (Event::Unmuted, Event::NeighborUnmuted(v)),
            false => (Event::Joined, Event::NeighborJoined(v)),
        };
        self.wake(v, Some(own), &inbox);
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
                self.services.leaving = Some((v, neighbors.iter().copied().collect()));
                self.wake(v, Some(Event::Leaving), &[]);
                self.tell(neighbors, Event::NeighborLeaving(v));
                self.services.leaving = None;
            }
            neighbors.iter().for_each(|&w| self.disconnect(v, w));
            if self.is_paced() {
                neighbors.iter().for_each(|&w| self.notice(w, Event::NeighborGone(v)));
            } else {
                self.tell(neighbors, Event::NeighborGone(v));
            }
        } else {
            neighbors.iter().for_each(|&w| self.delete_edge(v, w, deletion));
        }
        if let Some(program) = self.peers.place(v).and_then(|place| self.programs[place].take()) {
            self.note_label(v, program.label(), None);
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
            let now: Option<u32> = program.label();
            self.note_label(id, label, now);
            self.mail.next.ring(id);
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

    /// The service for the estimate of m: a token visits the nodes by rising id, and each reacts before it moves
    /// on. It costs two messages and two rounds for each, as a walk around a tree does. `linked` has those nodes
    /// that are here.
    pub(in crate::network) fn announce(&mut self, edges: usize, linked: &[Slot]) {
        let stamp =
            Stamp { kind: "Estimate", bits: usize::BITS - edges.leading_zeros(), is_upkeep: true };
        let mut waiting: Vec<u64> = linked.iter().map(|v| v.number().into()).collect();
        waiting.sort_unstable();
        self.run_until_quiet();
        let (mut waiting, rounds_before) = (&waiting[..], self.mail.ledger.current.rounds);
        while let Ok(id) =
            self.peers.combine(*waiting.first().unwrap_or(&u64::MAX), u64::min).try_into()
        {
            let v = Slot::new(id);
            self.services.token = Some((edges, v));
            self.pass_token(v, [Slot::NONE, v], stamp);
            self.tell(&[v], Event::Estimate);
            self.pass_token(v, [v, Slot::NONE], stamp);
            waiting = &waiting[usize::from(self.peers.place(v).is_some())..];
        }
        (self.services.edge_estimate, self.services.token) = (Some(edges), None);
        let traffic = &mut self.mail.ledger.current;
        traffic.upkeep_rounds += traffic.rounds - rounds_before;
    }

    fn pass_token(&mut self, at: Slot, [from, to]: [Slot; 2], stamp: Stamp) {
        if self.peers.place(at).is_some() {
            self.mail.ledger.count(self.mail.round, from, &[to], stamp);
            self.mail.ledger.current.broadcasts += 1;
        }
        self.mail.round += 1;
        self.mail.ledger.current.rounds += 1;
    }

    /// The service for a protocol that solves anew.
    pub(in crate::network) fn restart(&mut self, linked: &[Slot]) {
        if std::mem::take(&mut self.has_changed) {
            self.tell(linked, Event::Restart);
        }
    }

    /// Wakes these nodes in one round, and runs until the network is quiet.
    pub(in crate::network) fn tell(&mut self, nodes: &[Slot], event: Event) {
        nodes.iter().for_each(|&v| self.wake(v, Some(event), &[]));
        self.run_until_quiet();
    }
}
