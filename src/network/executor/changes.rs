//! Changes of topology: which links an update adds or removes, and which nodes it wakes.
//!
//! Normally a change wakes the affected nodes, and the network then runs until it is *quiet*, with
//! no message under way and no alarm set. In a *paced* network changes do not wait for that: the
//! affected nodes take note of each change, and one round runs after a fixed number of changes.
//!
//! The nodes may be divided among several *workers*, which are threads or processes. Every worker
//! makes every call in this file, and skips the steps for nodes that it does not hold.

use super::peers::Peers;
use super::rounds::Nodes;
use super::services::LeavingNode;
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
    /// The deleted edge or node still carries messages until the network is quiet.
    Graceful,
    /// The deleted edge or node is gone at once.
    Abrupt,
}

impl<P: Program, X: Peers<P::Message>> Nodes<P, X> {
    /// Adds the link between `u` and `v` at both ends, without waking either node.
    #[inline]
    fn add_link(&mut self, u: Slot, v: Slot) {
        self.links_changed = true;
        for (end, other) in [(u, v), (v, u)] {
            if let Some(local_index) = self.peers.local_index(end) {
                self.links.insert(local_index, other);
            }
        }
    }

    /// Removes `other` from the links of `end`, without waking `end`. The links of `other` stay as
    /// they are.
    #[inline]
    fn remove_link_at(&mut self, end: Slot, other: Slot) {
        self.links_changed = true;
        let Some(local_index) = self.peers.local_index(end) else { return };
        self.links.remove(local_index, other);
        // Only in a paced network can a link be deleted while it carries messages. Queued and
        // delayed messages are kept with their sender, and those of the next round are delivered
        // by the receiver's worker, so this end discards some messages of each direction.
        if self.is_paced() {
            self.mail.discard_pending(end, other);
            self.mail.next.mark_lost(other, end);
        }
    }

    /// Inserts the edge between `u` and `v`, and lets both ends react.
    #[inline(never)]
    pub(in crate::network) fn insert_edge(&mut self, u: Slot, v: Slot) {
        self.add_link(u, v);
        self.inform_ends(u, v, Event::LinkUp);
    }

    /// Deletes the edge between `u` and `v`, and lets both ends react.
    #[inline(never)]
    pub(in crate::network) fn delete_edge(&mut self, u: Slot, v: Slot, deletion: Deletion) {
        self.remove_link_at(u, v);
        self.remove_link_at(v, u);
        self.services.closing_edge = match deletion {
            Deletion::Graceful => Some((u.min(v), u.max(v))),
            Deletion::Abrupt => None,
        };
        self.inform_ends(u, v, Event::LinkDown);
        self.services.closing_edge = None;
    }

    /// Gives each end of a changed edge the `event` that names the other end. Then the network runs
    /// until it is quiet or, if it is paced, counts one change.
    #[inline(never)]
    fn inform_ends(&mut self, u: Slot, v: Slot, event: fn(Slot) -> Event) {
        if self.is_paced() {
            self.notify(u, event(v));
            self.notify(v, event(u));
            self.count_changes(1);
            return;
        }
        if P::NEEDS_TIMESTAMPS
            && let Some(timestamp) = &mut self.services.timestamp
        {
            *timestamp += 1;
        }
        self.wake(u, Some(event(v)), &[]);
        self.wake(v, Some(event(u)), &[]);
        self.run_until_quiet();
    }

    /// Inserts the node `v`, which runs `program`, with an edge to each of `neighbors`. With
    /// `unmuting`, the node has been listening to those neighbours before its insertion.
    pub(in crate::network) fn insert_node(
        &mut self,
        v: Slot,
        program: P,
        neighbors: &[Slot],
        unmuting: bool,
    ) {
        if let Some(local_index) = self.peers.local_index(v) {
            self.record_label_change(v, None, program.label());
            self.programs.grow_to(local_index.index() + 1, None);
            self.programs[local_index] = Some(program);
            self.links.admit(local_index);
        }
        let is_one_change: bool = P::NODE_INSERTION || (P::UNMUTING && unmuting);
        if is_one_change && !neighbors.is_empty() {
            self.insert_edges_at_once(v, neighbors, unmuting);
        } else {
            for &w in neighbors {
                self.insert_edge(v, w);
            }
        }
    }

    /// Gives the new node `v` its edges to all `neighbors` as one change, and lets the nodes react.
    fn insert_edges_at_once(&mut self, v: Slot, neighbors: &[Slot], unmuting: bool) {
        for &w in neighbors {
            self.add_link(v, w);
        }
        if self.is_paced() {
            self.notify(v, Event::Joined);
            for &w in neighbors {
                // `Program::notice` cannot see a node's links, so `v` is told of each link.
                self.notify(v, Event::LinkUp(w));
                self.notify(w, Event::NeighborJoined(v));
            }
            self.count_changes(1);
        } else if unmuting {
            let inbox: Vec<(Slot, P::Message)> = self.overheard_from(neighbors);
            self.wake(v, Some(Event::Unmuted), &inbox);
            self.wake_all_and_run(neighbors, Event::NeighborUnmuted(v));
        } else {
            self.wake(v, Some(Event::Joined), &[]);
            self.wake_all_and_run(neighbors, Event::NeighborJoined(v));
        }
    }

    /// Returns what a muted node has overheard from `neighbors`, as an inbox sorted by sender. The
    /// neighbours send nothing new for this, so no message is counted.
    fn overheard_from(&self, neighbors: &[Slot]) -> Vec<(Slot, P::Message)> {
        let mut inbox: Vec<(Slot, P::Message)> = Vec::new();
        if !P::UNMUTING {
            return inbox;
        }
        let mut senders: Vec<Slot> = neighbors.to_vec();
        senders.sort_unstable();
        for sender in senders {
            if let Some(local_index) = self.peers.local_index(sender)
                && let Some(program) = &self.programs[local_index]
                && let Some(message) = program.overheard()
            {
                inbox.push((sender, message));
            }
        }
        inbox
    }

    /// Deletes the node `v` with its edges to `neighbors`. The edges go as one change if the
    /// protocol supports this kind of node deletion, and otherwise one after the other.
    pub(in crate::network) fn delete_node(
        &mut self,
        v: Slot,
        neighbors: &[Slot],
        deletion: Deletion,
    ) {
        let is_one_change: bool = match deletion {
            Deletion::Graceful => P::GRACEFUL_NODE_DELETION,
            Deletion::Abrupt => P::ABRUPT_NODE_DELETION,
        };
        if is_one_change {
            self.delete_edges_at_once(v, neighbors, deletion);
        } else {
            for &w in neighbors {
                self.delete_edge(v, w, deletion);
            }
        }
        if let Some(local_index) = self.peers.local_index(v)
            && let Some(program) = self.programs[local_index].take()
        {
            self.record_label_change(v, program.label(), None);
        }
        // Counting the change may run a round, in which `v` must no longer act. Deleting an
        // isolated node does not count as a change.
        if self.is_paced() && is_one_change && !neighbors.is_empty() {
            self.count_changes(1);
        }
    }

    /// Deletes the edges between `v` and all its `neighbors` as one change, and informs the nodes.
    fn delete_edges_at_once(&mut self, v: Slot, neighbors: &[Slot], deletion: Deletion) {
        // The neighbours lose their links first, since a node that leaves gracefully keeps its own
        // links until the network is quiet.
        for &w in neighbors {
            self.remove_link_at(w, v);
        }
        if deletion == Deletion::Graceful {
            self.services.leaving_node =
                Some(LeavingNode { id: v, neighbors: neighbors.iter().copied().collect() });
            self.wake(v, Some(Event::Leaving), &[]);
            self.wake_all_and_run(neighbors, Event::NeighborLeaving(v));
            self.services.leaving_node = None;
        }
        for &w in neighbors {
            self.remove_link_at(v, w);
        }
        if self.is_paced() {
            for &w in neighbors {
                self.notify(w, Event::NeighborGone(v));
            }
        } else {
            self.wake_all_and_run(neighbors, Event::NeighborGone(v));
        }
    }

    /// In a paced network, lets the node `id` take note of a change between two rounds, and sets an
    /// alarm so that the node acts in the next round.
    fn notify(&mut self, id: Slot, change: Event) {
        let Some(local_index) = self.peers.local_index(id) else { return };
        let Some(program) = &mut self.programs[local_index] else { return };
        let before: Option<u32> = program.label();
        program.notice(change);
        let after: Option<u32> = program.label();
        self.record_label_change(id, before, after);
        self.mail.next.add_alarm(id);
    }

    /// In a paced network, counts `count` more changes, and runs one round if the number of changes
    /// per round has now been reached.
    pub(in crate::network) fn count_changes(&mut self, count: usize) {
        let Some(pace) = &mut self.pace else { return };
        pace.applied += count;
        if pace.applied == pace.per_round {
            self.step(1);
        }
    }
}
