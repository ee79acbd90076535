//! What a protocol implements: the [`Program`] that every node runs, and the [`Event`]s that wake a
//! node.
//!
//! A node's id is a [`Slot`], the index of its vertex in the graph. Its *label* is its output, such
//! as its colour or its mate. A network is *quiet* when no message is under way and no alarm is
//! set.

use std::fmt::Debug;

use super::{Io, Message, Network};
use crate::engine::{Problem, Violation};
use crate::graph::{Graph, Slot};

/// The state and the behaviour of one node. The state is plain owned data, with nothing shared
/// between nodes.
///
/// The constants declare which changes the protocol handles and which services it needs. Every
/// protocol must handle the insertion of an edge, and its [graceful](super::Deletion::Graceful)
/// deletion. A vertex update that the protocol does not declare is carried out as edge updates, one
/// after the other.
pub trait Program: Clone + Debug + Send + Sync + 'static {
    /// The problem that the labels of the nodes solve.
    type Problem: Outputs;
    /// The messages that the nodes send.
    type Message: Message;

    /// Whether the protocol works without sending anything over a deleted edge.
    const ABRUPT_EDGE_DELETION: bool = false;
    /// Whether the protocol handles a new node with all its edges as one change, through
    /// [`Event::Joined`] and [`Event::NeighborJoined`].
    const NODE_INSERTION: bool = false;
    /// Whether the protocol handles a new node that has been listening to its neighbours, through
    /// [`Event::Unmuted`] and [`Event::NeighborUnmuted`].
    const UNMUTING: bool = false;
    /// Whether the protocol handles the graceful deletion of a node as one change, through
    /// [`Event::Leaving`] and [`Event::NeighborLeaving`].
    const GRACEFUL_NODE_DELETION: bool = false;
    /// Whether the protocol handles an [`Event::NeighborGone`] that no [`Event::NeighborLeaving`]
    /// has announced.
    const ABRUPT_NODE_DELETION: bool = false;
    /// Whether the protocol works whatever the delay of each message, as long as each link keeps
    /// its messages in order.
    const ASYNCHRONOUS: bool = false;
    /// Whether the protocol handles [changes in every round](Network::with_changes_per_round),
    /// through [`notice`](Self::notice).
    const CONCURRENT_CHANGES: bool = false;
    /// Whether the protocol reads [`Io::edge_estimate`]. The messages and rounds that announce each
    /// new estimate are added to the protocol's counts.
    const NEEDS_EDGE_ESTIMATE: bool = false;
    /// Whether the protocol reads [`Io::timestamp`].
    const NEEDS_TIMESTAMPS: bool = false;
    /// Whether the protocol decides a node's label only when the node gets an [`Event::Query`].
    const DECIDES_ON_DEMAND: bool = false;
    /// Whether the protocol recomputes its solution from scratch. After each update that changes a
    /// link, every node with a link then gets an [`Event::Restart`], which costs no message.
    const SOLVES_ANEW: bool = false;

    /// Creates an isolated node. Its `random` bits follow from the network's seed and the key of
    /// the vertex.
    fn new(id: Slot, random: u64) -> Self;

    /// Runs the node for one round. A node acts only in a round in which it has an event or a
    /// message.
    fn act(&mut self, io: &mut Io<'_, Self::Message>);

    /// Returns the node's output, whose meaning depends on the [problem](Self::Problem).
    fn label(&self) -> Option<u32>;

    /// Under [changes in every round](Network::with_changes_per_round), tells the node between two
    /// rounds that a link or a neighbour has come or gone. The node then acts in the next round, on
    /// an [`Event::Alarm`]. A new node gets [`Event::Joined`], and then an [`Event::LinkUp`] for
    /// each of its links.
    fn notice(&mut self, _change: Event) {}

    /// Whether the node knows of nothing that it still has to repair or to tell its neighbours.
    fn is_settled(&self) -> bool {
        true
    }

    /// Returns one message that sums up all that this node has broadcast. A neighbour that is
    /// [unmuted](Event::Unmuted) finds that message in its inbox.
    fn overheard(&self) -> Option<Self::Message> {
        None
    }

    /// Whether a message is upkeep, which is paid for over many updates. Such messages are also
    /// counted in [`upkeep_messages`](super::Traffic::upkeep_messages).
    fn is_upkeep(_message: &Self::Message) -> bool {
        false
    }

    /// Checks the labels of a quiet network. Under changes in every round, also checks what must
    /// hold before the network is quiet. No node runs this check, so it may read all nodes and the
    /// whole graph.
    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation>;
}

/// A problem whose solution can be read from the outputs of the nodes.
pub trait Outputs: Problem {
    /// Returns the size of the solution, which by default is the number of its items.
    fn size<P: Program>(network: &Network<P>) -> usize {
        network.labels().filter_map(|(v, label)| Self::item(v, label)).count()
    }
}

/// A reason, other than a message, for which a node is woken. When a node hears of a change of
/// topology, its links have changed already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Event {
    /// An edge to the given node has been inserted.
    LinkUp(Slot),
    /// The edge to the given node has been deleted. After a graceful deletion, the edge still
    /// carries messages that are addressed to that node, but no broadcasts, until the network is
    /// quiet.
    LinkDown(Slot),
    /// The woken node has been inserted, with all its links.
    Joined,
    /// The given node has been inserted, with a link to the woken node.
    NeighborJoined(Slot),
    /// The woken node is new to its neighbours, but has been listening to them. Its inbox holds
    /// what it has [overheard](Program::overheard).
    Unmuted,
    /// The given node is a new neighbour, and has already overheard the woken node.
    NeighborUnmuted(Slot),
    /// The woken node is being deleted gracefully, and keeps its links until the network is quiet.
    Leaving,
    /// The given node is being deleted gracefully. It is no longer a neighbour, but still hears
    /// broadcasts.
    NeighborLeaving(Slot),
    /// The given neighbour is gone, either abruptly or at the end of its graceful deletion.
    NeighborGone(Slot),
    /// There is a new [`Io::edge_estimate`].
    Estimate,
    /// The user asks for the label of the woken node.
    Query,
    /// The round has come that the node [asked for](Io::wake_in), or that follows a change which
    /// the node has [noticed](Program::notice).
    Alarm,
    /// The graph has changed somewhere, and the protocol must
    /// [recompute its solution from scratch](Program::SOLVES_ANEW).
    Restart,
}
