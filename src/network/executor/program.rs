//! What a node is, and all that it can see and do.

use std::fmt::Debug;

use super::mail::Mail;
use super::services::Services;
use super::{Message, Network};
use crate::engine::{Problem, Violation};
use crate::graph::{Breach, Graph, Slot, SlotSets};

/// The state and the behaviour of one node: plain owned data, with nothing shared.
///
/// The constants declare what the protocol copes with. Every protocol must take the insertion and the
/// graceful deletion of an edge. A vertex update that it does not declare is carried out as edge
/// updates, one after the other.
pub trait Program: Clone + Debug + Send + Sync + 'static {
    /// What the labels of the nodes solve.
    type Problem: Outputs;
    /// What the nodes send.
    type Message: Message;

    /// It needs no deleted edge to carry messages.
    const ABRUPT_EDGE_DELETION: bool = false;
    /// It takes [`Event::Joined`] and [`Event::NeighborJoined`].
    const NODE_INSERTION: bool = false;
    /// It takes [`Event::Unmuted`] and [`Event::NeighborUnmuted`].
    const UNMUTING: bool = false;
    /// It takes [`Event::Leaving`] and [`Event::NeighborLeaving`].
    const GRACEFUL_NODE_DELETION: bool = false;
    /// It takes [`Event::NeighborGone`] without those.
    const ABRUPT_NODE_DELETION: bool = false;
    /// It works whatever the delay of each message, as long as a link keeps their order.
    const ASYNCHRONOUS: bool = false;
    /// It takes [changes in every round](Network::with_changes_per_round), through
    /// [`notice`](Self::notice).
    const CONCURRENT_CHANGES: bool = false;
    /// It asks for the service behind [`Io::edge_estimate`], and pays for it.
    const NEEDS_EDGE_ESTIMATE: bool = false;
    /// It asks for the numbers behind [`Io::timestamp`].
    const NEEDS_TIMESTAMPS: bool = false;
    /// It decides a node's label only at an [`Event::Query`].
    const DECIDES_ON_DEMAND: bool = false;
    /// After each update, every node with a link gets an [`Event::Restart`], free of charge.
    const SOLVES_ANEW: bool = false;

    /// An isolated node. Its random bits follow from the network's seed and the vertex's key.
    fn new(id: Slot, random: u64) -> Self;

    /// One round. A node acts only in a round in which it has an event or a message.
    fn act(&mut self, io: &mut Io<'_, Self::Message>);

    /// The node's output, with the meaning that its problem gives it.
    fn label(&self) -> Option<u32>;

    /// A link or a neighbour has come or gone between two rounds. The node acts in the next, on an
    /// [`Event::Alarm`]. A new node gets [`Event::Joined`], and then an [`Event::LinkUp`] for each link.
    fn notice(&mut self, _change: Event) {}

    /// Whether the node knows of nothing to repair or to tell.
    fn is_settled(&self) -> bool {
        true
    }

    /// What a muted neighbour would know from all that this node has broadcast.
    fn overheard(&self) -> Option<Self::Message> {
        None
    }

    /// Whether a message serves upkeep that is paid for over many updates, to be counted apart.
    fn is_upkeep(_message: &Self::Message) -> bool {
        false
    }

    /// Checks the labels of a quiet network; under concurrent changes, also what holds before it is
    /// quiet. No node runs this, so it may see everything.
    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation>;
}

/// A problem that the outputs of nodes can solve.
pub trait Outputs: Problem {
    /// The size of the solution; by default, the number of its items.
    fn size<P: Program>(network: &Network<P>) -> usize {
        network.labels().filter_map(|(v, label)| Self::item(v, label)).count()
    }
}

/// What wakes a node, other than a message. Its links have changed already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Event {
    /// There is a new edge to this node.
    LinkUp(Slot),
    /// The edge to this node is deleted. If that is graceful, it still carries what is sent to that
    /// node, though no broadcast, until the network is quiet.
    LinkDown(Slot),
    /// This node is new, with all its links.
    Joined,
    /// That node is new.
    NeighborJoined(Slot),
    /// This node is new to its neighbours, but its inbox holds what it has overheard from them.
    Unmuted,
    /// That node is new, and knows this one already.
    NeighborUnmuted(Slot),
    /// This node is deleted gracefully: it keeps its links until the network is quiet.
    Leaving,
    /// That node is leaving. It is no longer a neighbour, but still hears broadcasts.
    NeighborLeaving(Slot),
    /// That node is gone, abruptly or at the end of its leaving.
    NeighborGone(Slot),
    /// There is a new [`Io::edge_estimate`].
    Estimate,
    /// The user asks for this node's label.
    Query,
    /// The round that this node asked for has come.
    Alarm,
    /// The graph has changed somewhere, and the protocol [solves it anew](Program::SOLVES_ANEW).
    Restart,
}

/// A node's view of one round. It offers no way to the graph, to another node or to m.
pub struct Io<'a, M> {
    pub(in crate::network) id: Slot,
    pub(in crate::network) event: Option<Event>,
    pub(in crate::network) inbox: &'a [(Slot, M)],
    /// Where this node's are in `links`.
    pub(in crate::network) place: Slot,
    pub(in crate::network) links: &'a SlotSets,
    pub(in crate::network) mail: &'a mut Mail<M>,
    pub(in crate::network) services: &'a Services,
}

/// Shows only what the node may see.
impl<M: Message> Debug for Io<'_, M> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut view = f.debug_struct("Io");
        view.field("id", &self.id).field("event", &self.event).field("inbox", &self.inbox);
        view.field("neighbors", &self.neighbors()).finish()
    }
}

impl<'a, M: Message> Io<'a, M> {
    /// This node's id, which is below the network's bound n.
    #[inline]
    pub fn id(&self) -> Slot {
        self.id
    }

    /// The bits of an id: ⌈log₂ n⌉, and at least 8.
    #[inline]
    pub fn id_bits(&self) -> u32 {
        self.mail.word
    }

    /// The number of the current round, which is the same at all nodes of a synchronous network.
    #[inline]
    pub fn round(&self) -> u64 {
        self.mail.round
    }

    /// The number of edge updates so far, this one included. Only its two ends read it, in the round
    /// of their event, and only if the protocol [asks for it](Program::NEEDS_TIMESTAMPS).
    pub fn timestamp(&self) -> Option<u64> {
        let is_end: bool = matches!(self.event, Some(Event::LinkUp(_) | Event::LinkDown(_)));
        self.services.timestamp.filter(|_| is_end)
    }

    /// What woke this node, if not only its messages.
    #[inline]
    pub fn event(&self) -> Option<Event> {
        self.event
    }

    /// The messages that have just arrived, with their senders, in the order of those.
    #[inline]
    pub fn inbox(&self) -> &'a [(Slot, M)] {
        self.inbox
    }

    /// The other ends of this node's links. A new one comes last, and a deleted one is replaced by the last.
    #[inline]
    pub fn neighbors(&self) -> &'a [Slot] {
        self.links.of(self.place)
    }

    /// The number of links.
    #[inline]
    pub fn degree(&self) -> u32 {
        self.neighbors().len() as u32
    }

    /// The edge count at the start of the phase, as this node was last told it; `None` unless the protocol
    /// [asks for it](Program::NEEDS_EDGE_ESTIMATE). Between two updates it is within a factor of two of m.
    pub fn edge_estimate(&self) -> Option<usize> {
        self.services.edge_estimate_at(self.id)
    }

    /// Sends a message that arrives in the next round. It is a [`Breach`] if there is no such link, if
    /// the link is in use in this round, or if the message is too wide. Without rounds, in an
    /// asynchronous network, it waits for the link instead.
    #[inline]
    pub fn send(&mut self, to: Slot, message: M) {
        if self.is_linked(to) {
            self.mail.send(self.id, to, message);
        }
    }

    /// Queues a message behind the others for that link, in as many pieces as its width needs, at one a
    /// round. Returns in how many rounds it arrives, if the network is synchronous.
    #[inline]
    pub fn post(&mut self, to: Slot, message: M) -> u32 {
        if self.is_linked(to) { self.mail.post(self.id, to, message) } else { 0 }
    }

    /// [Posts](Self::post) a message on all links. Returns when the last arrives.
    #[inline]
    pub fn broadcast(&mut self, message: M) -> u32 {
        let leaver: Option<Slot> = self.services.leaver_at(self.id);
        let rounds: u32 = leaver.map_or(0, |to| self.mail.post(self.id, to, message.clone()));
        rounds.max(self.mail.post_to_all(self.id, self.neighbors(), message))
    }

    /// Asks for an [`Event::Alarm`] in this many rounds, at least 1. Two for one round ring once.
    pub fn wake_in(&mut self, rounds: u32) {
        self.mail.set_alarm(self.id, rounds);
    }

    /// Outputs that the edge to this neighbour now points away from this node, for an orientation.
    pub fn point_at(&mut self, neighbor: Slot) {
        if self.is_linked(neighbor) {
            self.mail.turned_arcs.push((self.id, neighbor));
        }
    }

    #[inline]
    fn is_linked(&mut self, to: Slot) -> bool {
        let is_linked: bool = self.event == Some(Event::LinkUp(to))
            || to != Slot::NONE && self.links.contains(self.place, to)
            || self.services.closing == Some((self.id.min(to), self.id.max(to)))
            || self.services.leaver_at(self.id) == Some(to);
        if !is_linked {
            self.mail.breach.get_or_insert(Breach::NotANeighbor(self.id, to));
        }
        is_linked
    }
}
