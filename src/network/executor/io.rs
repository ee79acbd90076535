//! All that a node can see and do in one round.
//!
//! A node's program reaches the network only through [`Io`], which is how the executor enforces the
//! model. Breaking a rule of the model, such as sending to a non-neighbour, is called a *breach*.

use std::fmt::Debug;

use super::mail::Mail;
use super::services::Services;
use super::{Event, Message};
use crate::graph::{Breach, Slot, SlotSets};

/// A node's view of one round. It gives no access to the graph, to the state of another node or to
/// the exact number of edges.
pub struct Io<'a, M> {
    /// The id of the acting node.
    pub(super) id: Slot,
    /// The event that woke the node, if any.
    pub(super) event: Option<Event>,
    /// The messages that have arrived for the node, as (sender, message), sorted by sender.
    pub(super) inbox: &'a [(Slot, M)],
    /// The index in `links` of the node's own neighbours.
    pub(super) local_index: Slot,
    /// The neighbours of all nodes, of which the acting node may read only its own.
    pub(super) links: &'a SlotSets,
    /// Takes the messages, alarms and edge directions that the node produces.
    pub(in crate::network) mail: &'a mut Mail<M>,
    /// What the model tells the node beyond its links and its inbox.
    pub(super) services: &'a Services,
}

/// Shows only what the node may see.
impl<M: Message> Debug for Io<'_, M> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Io")
            .field("id", &self.id)
            .field("event", &self.event)
            .field("inbox", &self.inbox)
            .field("neighbors", &self.neighbors())
            .finish()
    }
}

impl<'a, M: Message> Io<'a, M> {
    /// Returns this node's id, which is below n, the network's bound on the number of nodes.
    #[inline]
    pub fn id(&self) -> Slot {
        self.id
    }

    /// Returns the number of bits in an id: ⌈log₂ n⌉, and at least 8.
    #[inline]
    pub fn id_bits(&self) -> u32 {
        self.mail.word
    }

    /// Returns the number of the current round, which is the same at all nodes of a synchronous
    /// network.
    #[inline]
    pub fn round(&self) -> u64 {
        self.mail.round
    }

    /// Returns the number of edge updates so far, the current update included. Only the two ends of
    /// the updated edge get the number, in the round of their event, and only if the protocol
    /// [asks for timestamps](super::Program::NEEDS_TIMESTAMPS).
    pub fn timestamp(&self) -> Option<u64> {
        match self.event {
            Some(Event::LinkUp(_) | Event::LinkDown(_)) => self.services.timestamp,
            _ => None,
        }
    }

    /// Returns the event that woke this node, or `None` if only messages did.
    #[inline]
    pub fn event(&self) -> Option<Event> {
        self.event
    }

    /// Returns the messages that have just arrived, as (sender, message), sorted by sender.
    #[inline]
    pub fn inbox(&self) -> &'a [(Slot, M)] {
        self.inbox
    }

    /// Returns the ids of this node's neighbours. A new neighbour is appended to the list, and a
    /// deleted neighbour is replaced by the last of the list.
    #[inline]
    pub fn neighbors(&self) -> &'a [Slot] {
        self.links.of(self.local_index)
    }

    /// Returns the number of this node's neighbours.
    #[inline]
    pub fn degree(&self) -> u32 {
        self.neighbors().len() as u32
    }

    /// Returns the last estimate of the number of edges that this node was told, or `None` unless
    /// the protocol [asks for estimates](super::Program::NEEDS_EDGE_ESTIMATE).
    ///
    /// The true number is announced whenever it has doubled or halved, so between two updates the
    /// estimate is right within a factor of two.
    pub fn edge_estimate(&self) -> Option<usize> {
        self.services.edge_estimate_at(self.id)
    }

    /// Sends a message that arrives in the next round.
    ///
    /// It is a [`Breach`] of the model if there is no link to `to`, if the link is already in use
    /// in this round, or if the message is too wide. In an asynchronous network, a message waits
    /// for a link that is in use instead.
    #[inline]
    pub fn send(&mut self, to: Slot, message: M) {
        if self.check_link(to) {
            self.mail.send(self.id, to, message);
        }
    }

    /// Queues a message behind the other messages for `to`. A wide message is cut into as many
    /// pieces as it needs, and the link carries one piece per round.
    ///
    /// Returns in how many rounds the message arrives, if the network is synchronous. Posting to a
    /// node without a link is a [`Breach`] of the model, and returns 0.
    #[inline]
    pub fn post(&mut self, to: Slot, message: M) -> u32 {
        if self.check_link(to) { self.mail.post(self.id, to, message) } else { 0 }
    }

    /// [Posts](Self::post) a message on all links. Returns in how many rounds the last copy
    /// arrives, or 0 if there is no link.
    #[inline]
    pub fn broadcast(&mut self, message: M) -> u32 {
        // A node that leaves gracefully is no longer listed as a neighbour, but still listens.
        let rounds_to_leaving: u32 = match self.services.leaving_neighbor_of(self.id) {
            Some(leaving) => self.mail.post(self.id, leaving, message.clone()),
            None => 0,
        };
        let rounds_to_neighbors: u32 = self.mail.post_to_all(self.id, self.neighbors(), message);
        rounds_to_leaving.max(rounds_to_neighbors)
    }

    /// Asks for an [`Event::Alarm`] in `rounds` rounds, where 0 counts as 1. Several alarms for the
    /// same round wake the node once.
    pub fn wake_in(&mut self, rounds: u32) {
        self.mail.set_alarm(self.id, rounds);
    }

    /// For an orientation, outputs that the edge to `neighbor` now points away from this node.
    pub fn point_at(&mut self, neighbor: Slot) {
        if self.check_link(neighbor) {
            self.mail.oriented_edges.push((self.id, neighbor));
        }
    }

    /// Returns whether this node may use a link to `to`, and records a breach if it may not. A link
    /// that is being deleted gracefully may still be used.
    #[inline]
    fn check_link(&mut self, to: Slot) -> bool {
        // The first test spares a search of the list when a node greets its new neighbour.
        let is_linked: bool = self.event == Some(Event::LinkUp(to))
            || (to != Slot::NONE && self.links.contains(self.local_index, to))
            || self.services.closing_edge == Some((self.id.min(to), self.id.max(to)))
            || self.services.leaving_neighbor_of(self.id) == Some(to);
        if !is_linked {
            self.mail.breach.get_or_insert(Breach::NotANeighbor(self.id, to));
        }
        is_linked
    }
}
