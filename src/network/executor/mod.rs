//! The executor, which runs the node programs and counts what they send. This file has [`Network`],
//! with its settings and its accessors.
//!
//! | Files | Job |
//! |---|---|
//! | `program.rs`, `io.rs`, `message.rs` | What a protocol implements, and what its nodes can do |
//! | `engine.rs`, `pace.rs`, `outputs.rs` | Updates and queries from the user |
//! | `changes.rs` | Turns an update into changed links and events |
//! | `services.rs`, `announcements.rs` | What nodes are told beyond their links and inboxes |
//! | `rounds.rs` | Wakes the nodes, round by round |
//! | `mail.rs` | Sends messages under the rules of the model |
//! | `queues.rs`, `delays.rs` | Messages that wait for a link, or travel for several rounds |
//! | `delivery.rs` | Sorts the messages of one round into inboxes |
//! | `counters.rs`, `traffic.rs` | Count messages, bits and rounds |
//! | `peers.rs`, `wire.rs` | Let several threads or processes share one network |
//!
//! A node's id is the [`Slot`] of its vertex, which is the vertex's index in the graph. Its *label*
//! is its output. An *owner*, [`Dynamic`](crate::Dynamic) or [`Keyed`](crate::Keyed), holds the
//! graph and the network, and passes each update on to the network.

mod announcements;
mod changes;
pub(crate) mod counters;
mod delays;
pub(super) mod delivery;
mod engine;
mod io;
pub(super) mod mail;
mod message;
mod outputs;
mod pace;
pub(super) mod peers;
mod program;
mod queues;
pub(super) mod rounds;
mod services;
mod traffic;
pub(super) mod wire;

use std::collections::BTreeMap;

pub use changes::Deletion;
pub use counters::Record;
use counters::TrafficCounters;
use delays::Delays;
pub use io::Io;
pub use message::{Count, Field, Message, Nested, Payload, WORDS_PER_MESSAGE};
pub use outputs::Always;
use peers::SingleWorker;
pub use program::{Event, Outputs, Program};
use rounds::Nodes;
pub use traffic::Traffic;
pub use wire::Wire;

use crate::engine::Phase;
use crate::graph::{Error, Slot, SlotSets};
use crate::random::Rng;

/// The error message for a setting that cannot be combined with changes in every round.
const NEEDS_ONE_UPDATE_AT_A_TIME: &str = "graceful deletion and unmuting need one update at a time";

/// A network with one node for each vertex, in which every node runs the program `P`.
///
/// After each update the network runs until it [is quiet](Self::is_quiet), unless it takes
/// [changes in every round](Self::with_changes_per_round). The running time follows the number of
/// messages and not the number of nodes, and the *work* that the network reports is its number of
/// messages. A query for the size of the solution looks at every node, in O(n).
///
/// To start from a graph with edges, the network inserts the nodes one after the other, each with
/// its edges to the earlier nodes. That communication is [counted separately](Self::start_cost).
///
/// If a program breaks a rule of the model, the update returns [`Error::Breach`] and leaves the
/// solution unfinished, and every later update is refused.
///
/// # Example
/// ```
/// use symbreak::Keyed;
/// use symbreak::network::{Network, protocols};
///
/// let mut graph = Keyed::new(Network::<protocols::MisCounter>::new(1000));
/// graph.insert_edge("a", "b")?;
/// assert_ne!(graph.in_mis("a"), graph.in_mis("b"));
/// assert_eq!(graph.dynamic().engines().last().messages, 3);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Network<P: Program> {
    /// The programs of the nodes, with their links and their messages.
    pub(in crate::network) nodes: Nodes<P>,
    /// The bound n on the number of nodes. Every id is below this bound.
    pub(in crate::network) max_nodes: usize,
    /// The seed of the nodes' random bits.
    pub(in crate::network) seed: u64,
    /// How edges and nodes are deleted.
    pub(in crate::network) deletion: Deletion,
    /// Whether a node that is inserted with edges has been listening to its neighbours.
    unmuting: bool,
    /// The number of edges behind the nodes' current estimate. When the true number has doubled or
    /// halved, the phase is over and a new estimate is announced.
    phase: Phase,
    /// For an orientation, the out-neighbours of each node, as the nodes have output them.
    pub(in crate::network) arcs: SlotSets,
}

impl<P: Program> Network<P> {
    /// Creates a network of at most `max_nodes` nodes. That bound is the n of the model: it sets
    /// the width of an id, and so the width of a message. Deletions are abrupt if the protocol
    /// allows abrupt deletions, and otherwise graceful.
    pub fn new(max_nodes: usize) -> Self {
        Self {
            nodes: Nodes::new(max_nodes, SingleWorker),
            max_nodes,
            seed: 0,
            deletion: if P::ABRUPT_EDGE_DELETION { Deletion::Abrupt } else { Deletion::Graceful },
            unmuting: false,
            phase: Phase::default(),
            arcs: SlotSets::default(),
        }
    }

    /// Sets the seed of the nodes' random bits. The bits order the nodes as the centralized engines
    /// order their vertices under the same seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of rounds after which a network that is not yet quiet has broken the model.
    ///
    /// The default is 1024 rounds for each possible node. When a vertex update is carried out edge
    /// by edge, each edge gets the full limit. Under [delays](Self::with_delays), the limit is
    /// multiplied by the longest delay.
    pub fn with_round_limit(mut self, rounds: u64) -> Self {
        self.nodes.round_limit = rounds;
        self
    }

    /// Makes the network asynchronous. Each message takes from 1 to `max_delay` rounds, drawn at
    /// random from `seed`, and never overtakes an earlier message on its link.
    ///
    /// Fails unless the protocol is [asynchronous](Program::ASYNCHRONOUS).
    pub fn with_delays(mut self, seed: u64, max_delay: u32) -> Result<Self, Error> {
        require(P::ASYNCHRONOUS, "this protocol needs synchronous rounds")?;
        self.nodes.mail.delays = Some(Delays::new(Rng::new(seed), max_delay.max(1)));
        Ok(self)
    }

    /// Makes the network count its messages by kind, for [`trace`](Self::trace).
    pub fn with_trace(mut self) -> Self {
        self.counters_mut().messages_by_kind = Some(BTreeMap::new());
        self
    }

    /// Makes the network keep a [log](Self::log) of every message and every change of a label.
    pub fn with_log(mut self) -> Self {
        self.counters_mut().log = Some(Vec::new());
        self
    }

    /// Sets how later deletions happen. Once a `Dynamic` or `Keyed` holds the network, call this
    /// method through [`edit`](crate::Dynamic::edit).
    ///
    /// Abrupt deletions need a protocol that [allows them](Program::ABRUPT_EDGE_DELETION). Graceful
    /// deletions cannot be combined with [changes in every round](Self::with_changes_per_round).
    pub fn set_deletion(&mut self, deletion: Deletion) -> Result<(), Error> {
        match deletion {
            Deletion::Abrupt => {
                require(P::ABRUPT_EDGE_DELETION, "this protocol needs graceful deletions")?;
            }
            Deletion::Graceful => require(!self.nodes.is_paced(), NEEDS_ONE_UPDATE_AT_A_TIME)?,
        }
        self.deletion = deletion;
        Ok(())
    }

    /// Sets whether a vertex that is inserted with edges has been listening to its neighbours, and
    /// so already knows what they have broadcast.
    ///
    /// Unmuting needs a protocol that [handles it](Program::UNMUTING), and cannot be combined with
    /// [changes in every round](Self::with_changes_per_round).
    pub fn set_unmuting(&mut self, unmuting: bool) -> Result<(), Error> {
        if unmuting {
            require(P::UNMUTING, "this protocol does not take unmuting")?;
            require(!self.nodes.is_paced(), NEEDS_ONE_UPDATE_AT_A_TIME)?;
        }
        self.unmuting = unmuting;
        Ok(())
    }

    /// Returns the communication of the last edge update, vertex update or query that reached the
    /// network.
    pub fn last(&self) -> Traffic {
        self.counters().last
    }

    /// Returns all communication so far, apart from the [cost of starting](Self::start_cost).
    pub fn total(&self) -> Traffic {
        self.counters().total
    }

    /// Returns the largest value that each count has had for one update.
    pub fn max(&self) -> Traffic {
        self.counters().max
    }

    /// Returns the number of messages of each kind, or nothing unless the network
    /// [keeps a trace](Self::with_trace).
    pub fn trace(&self) -> impl Iterator<Item = (&'static str, u64)> + Clone + std::fmt::Debug {
        self.counters().messages_by_kind.iter().flatten().map(|(&kind, &count)| (kind, count))
    }

    /// Returns the messages and the changes of labels since the log was last
    /// [cleared](Self::clear_log), in order, or nothing unless the network
    /// [keeps a log](Self::with_log).
    pub fn log(&self) -> &[Record] {
        self.counters().log.as_deref().unwrap_or_default()
    }

    /// Empties the log. Once a `Dynamic` or `Keyed` holds the network, call this method through
    /// [`edit`](crate::Dynamic::edit).
    pub fn clear_log(&mut self) {
        if let Some(log) = &mut self.counters_mut().log {
            log.clear();
        }
    }

    /// Returns the communication that it took to start from a graph with edges. That communication
    /// is in no other count, and not in the log.
    pub fn start_cost(&self) -> Traffic {
        self.counters().start.unwrap_or_default()
    }

    /// Adds all communication so far to the [cost of starting](Self::start_cost), and resets the
    /// other counts, the trace and the log.
    pub fn count_as_start(&mut self) {
        self.counters_mut().count_as_start();
    }

    /// Returns the counters of messages, bits and rounds.
    pub(crate) fn counters(&self) -> &TrafficCounters {
        &self.nodes.mail.counters
    }

    /// Returns the counters of messages, bits and rounds, for changing them.
    pub(crate) fn counters_mut(&mut self) -> &mut TrafficCounters {
        &mut self.nodes.mail.counters
    }

    /// Returns the number of bits in an id: ⌈log₂ n⌉, and at least 8.
    pub fn id_bits(&self) -> u32 {
        self.nodes.mail.word
    }

    /// Returns the most bits that one message may have.
    pub fn bit_limit(&self) -> u32 {
        self.nodes.mail.bit_limit()
    }

    /// Returns the state of the node `v`, or `None` if there is no such node.
    pub fn node(&self, v: Slot) -> Option<&P> {
        self.nodes.programs.get(v)?.as_ref()
    }

    /// Returns the output of the node `v`, or `None` if it has no label or there is no such node.
    #[inline]
    pub fn label(&self, v: Slot) -> Option<u32> {
        self.node(v)?.label()
    }

    /// Returns every node that has a label, as (node, label). O(n).
    pub fn labels(&self) -> impl Iterator<Item = (Slot, u32)> + Clone + std::fmt::Debug {
        self.nodes.programs.slots().filter_map(|v| Some((v, self.label(v)?)))
    }

    /// Returns the number of rounds that have passed, including rounds without a message. O(1).
    pub fn round(&self) -> u64 {
        self.nodes.mail.round
    }

    /// Whether no message is under way and no node waits for an alarm. O(1).
    pub fn is_quiet(&self) -> bool {
        self.nodes.mail.next_arrival().is_none()
    }

    /// Whether `v` is a node that knows of nothing that it still has to repair or to tell its
    /// neighbours. O(1).
    pub fn is_settled(&self, v: Slot) -> bool {
        self.node(v).is_some_and(P::is_settled)
    }

    /// Returns a network with the same settings but no nodes, ready for its first update.
    pub(in crate::network) fn without_nodes(&self) -> Self {
        let Self { seed, deletion, unmuting, .. } = *self;
        let mut empty = Self { seed, deletion, unmuting, ..Self::new(self.max_nodes) };
        empty.nodes.adopt_settings(&self.nodes);
        empty
    }
}

/// Returns [`Error::Unsupported`] with `message` unless `condition` holds.
fn require(condition: bool, message: &'static str) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::Unsupported(message)) }
}
