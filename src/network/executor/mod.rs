//! What runs the node programs and counts what they send.
//!
//! `program.rs` and `message.rs` are what a protocol sees. An owner's update comes in here, where a network
//! is an engine, and goes down through `changes.rs` and `rounds.rs` to `mail.rs`. A message may wait in `queues.rs`, is
//! counted in `ledger.rs`, may travel in `delays.rs`, and arrives by `delivery.rs`.

mod changes;
mod delays;
pub(super) mod delivery;
pub(crate) mod ledger;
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
use delays::Delays;
use ledger::Ledger;
pub use ledger::Record;
pub use message::{Count, Field, Message, Nested, Payload, WORDS_PER_MESSAGE};
pub use outputs::Always;
use peers::Alone;
pub use program::{Event, Io, Outputs, Program};
use rounds::Nodes;
pub use traffic::Traffic;
pub use wire::Wire;

use crate::engine::{Coming, Context, Engine, Item, Meter, Phase, Problem, Removed, Violation};
use crate::graph::{Error, Graph, Slot, SlotSets, Vertex};
use crate::orientation::report_direction;
use crate::random::{Rng, priority};

/// A network whose nodes run the program `P`.
///
/// Unless [told otherwise](Self::with_changes_per_round), it runs after each update until it is quiet.
/// The cost follows the messages and not the number of nodes; its *work* is the number of messages. Queries of a
/// solution's size look at every node, in O(n).
///
/// To start from a graph with edges, its nodes come one after the other, each with its edges to the earlier ones.
/// That is [counted apart](Self::start_cost).
///
/// If a program breaks the model, that update returns [`Error::Breach`] and leaves the solution
/// unfinished, and every later update is refused.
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
    pub(in crate::network) nodes: Nodes<P>,
    pub(in crate::network) max_nodes: usize,
    pub(in crate::network) seed: u64,
    pub(in crate::network) deletion: Deletion,
    unmuting: bool,
    phase: Phase,
    /// The directions that the nodes have output, for an orientation.
    pub(in crate::network) arcs: SlotSets,
}

impl<P: Program> Network<P> {
    /// A network of at most `max_nodes` nodes. That is the n of the model: it sets the width of an id,
    /// and so of a message. Deletions are abrupt if the protocol allows it.
    pub fn new(max_nodes: usize) -> Self {
        Self {
            nodes: Nodes::new(max_nodes, Alone),
            max_nodes,
            seed: 0,
            deletion: if P::ABRUPT_EDGE_DELETION { Deletion::Abrupt } else { Deletion::Graceful },
            unmuting: false,
            phase: Phase::default(),
            arcs: SlotSets::default(),
        }
    }

    /// Sets the seed of the nodes' random bits. They match the centralized engines' order for that seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets after how many rounds the protocol has failed to go quiet. It applies anew to each edge of a
    /// vertex update that goes edge by edge. The default is 1024 for each possible node, and under
    /// [delays](Self::with_delays) a round counts as the longest delay.
    pub fn with_round_limit(mut self, rounds: u64) -> Self {
        self.nodes.round_limit = rounds;
        self
    }

    /// Makes the network asynchronous: each message takes from 1 to `max_delay` rounds, as this seed
    /// decides, and waits for the ones before it on its link.
    pub fn with_delays(mut self, seed: u64, max_delay: u32) -> Result<Self, Error> {
        require(P::ASYNCHRONOUS, "this protocol needs synchronous rounds")?;
        self.nodes.mail.delays = Some(Delays::new(Rng::new(seed), max_delay.max(1)));
        Ok(self)
    }

    /// Counts the messages by kind, for [`trace`](Self::trace).
    pub fn with_trace(mut self) -> Self {
        self.ledger_mut().kinds = Some(BTreeMap::new());
        self
    }

    /// Keeps a [log](Self::log) of every message and every change of a label.
    pub fn with_log(mut self) -> Self {
        self.ledger_mut().log = Some(Vec::new());
        self
    }

    /// Sets how later deletions happen. In an owner, reach it through [`edit`](crate::Dynamic::edit).
    pub fn set_deletion(&mut self, deletion: Deletion) -> Result<(), Error> {
        require(
            deletion == Deletion::Graceful || P::ABRUPT_EDGE_DELETION,
            "this protocol needs graceful deletions",
        )?;
        require(deletion == Deletion::Abrupt || !self.nodes.is_paced(), NO_WAITING)?;
        self.deletion = deletion;
        Ok(())
    }

    /// Sets whether a vertex that is inserted with edges has been listening to its neighbours.
    pub fn set_unmuting(&mut self, unmuting: bool) -> Result<(), Error> {
        require(!unmuting || P::UNMUTING, "this protocol does not take unmuting")?;
        require(!unmuting || !self.nodes.is_paced(), NO_WAITING)?;
        self.unmuting = unmuting;
        Ok(())
    }

    /// The communication of the last edge update, vertex update or query that reached the network.
    pub fn last(&self) -> Traffic {
        self.ledger().last
    }

    /// All communication so far, apart from the [start](Self::start_cost).
    pub fn total(&self) -> Traffic {
        self.ledger().total
    }

    /// The largest value that each count has had for one update.
    pub fn max(&self) -> Traffic {
        self.ledger().max
    }

    /// The number of messages of each kind, if [asked for](Self::with_trace).
    pub fn trace(&self) -> impl Iterator<Item = (&'static str, u64)> + Clone + std::fmt::Debug {
        self.ledger().kinds.iter().flatten().map(|(&kind, &count)| (kind, count))
    }

    /// What has happened since the log was last [cleared](Self::clear_log), in order, if one is
    /// [kept](Self::with_log).
    pub fn log(&self) -> &[Record] {
        self.ledger().log.as_deref().unwrap_or_default()
    }

    /// Empties the log. In an owner, reach it through [`edit`](crate::Dynamic::edit).
    pub fn clear_log(&mut self) {
        self.ledger_mut().log.iter_mut().for_each(Vec::clear);
    }

    /// The communication that it took to start from a graph with edges. It is in no other count, nor in the log.
    pub fn start_cost(&self) -> Traffic {
        self.ledger().start.unwrap_or_default()
    }

    /// Adds all communication so far to the [cost of starting](Self::start_cost), and counts from zero.
    pub fn count_as_start(&mut self) {
        self.ledger_mut().count_as_start();
    }

    pub(crate) fn ledger(&self) -> &Ledger {
        &self.nodes.mail.ledger
    }

    pub(crate) fn ledger_mut(&mut self) -> &mut Ledger {
        &mut self.nodes.mail.ledger
    }

    /// The bits of an id: ⌈log₂ n⌉, and at least 8.
    pub fn id_bits(&self) -> u32 {
        self.nodes.mail.word
    }

    /// The most bits that one message may have.
    pub fn bit_limit(&self) -> u32 {
        self.nodes.mail.bit_limit()
    }

    /// The state of a node, for a verifier or a curious user.
    pub fn node(&self, v: Slot) -> Option<&P> {
        self.nodes.programs.get(v)?.as_ref()
    }

    /// The output of a node.
    #[inline]
    pub fn label(&self, v: Slot) -> Option<u32> {
        self.node(v)?.label()
    }

    /// Every node that has a label, with it. O(n).
    pub fn labels(&self) -> impl Iterator<Item = (Slot, u32)> + Clone + std::fmt::Debug {
        self.nodes.programs.slots().filter_map(|v| Some((v, self.label(v)?)))
    }

    /// The number of rounds that have passed, silent ones included. O(1).
    pub fn round(&self) -> u64 {
        self.nodes.mail.round
    }

    /// Whether no message is under way and no node waits for a round. O(1).
    pub fn is_quiet(&self) -> bool {
        self.nodes.mail.next_arrival().is_none()
    }

    /// Whether `v` is a node that knows of nothing to repair or to tell. O(1).
    pub fn is_settled(&self, v: Slot) -> bool {
        self.node(v).is_some_and(P::is_settled)
    }

    fn check_settled_if_quiet(&self, graph: &Graph) -> Result<(), Violation> {
        if !P::CONCURRENT_CHANGES || !self.is_quiet() {
            return Ok(());
        }
        match graph.vertices().find(|v| !self.is_settled(v.slot())) {
            Some(v) => Err(Violation::new("a node of a quiet network is not settled", [v])),
            None => Ok(()),
        }
    }

    /// A network with the same settings, ready for its first update.
    pub(in crate::network) fn without_nodes(&self) -> Self {
        let Self { seed, deletion, unmuting, .. } = *self;
        let mut fresh = Self { seed, deletion, unmuting, ..Self::new(self.max_nodes) };
        fresh.nodes.adopt_settings(&self.nodes);
        fresh
    }

    /// Asks a node that decides on demand.
    pub(in crate::network) fn ask<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        if P::DECIDES_ON_DEMAND && self.nodes.mail.breach.is_none() {
            self.nodes.tell(&[v], Event::Query);
            self.finish(cx);
        }
    }

    /// Takes the direction of a deleted edge out of the output.
    #[inline]
    fn forget_direction<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        for (from, to) in [(u, v), (v, u)] {
            if self.arcs.remove(from, to) {
                report_direction(cx, u, v, Some(from), None);
            }
        }
    }

    #[inline]
    fn report<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        if self.nodes.relabelled.is_empty() && self.nodes.mail.turned_arcs.is_empty() {
            return;
        }
        self.nodes.relabelled.drain(..).for_each(|(v, before, now)| cx.report(v, before, now));
        for (from, to) in self.nodes.mail.turned_arcs.drain(..) {
            if !self.arcs.contains(from, to) {
                report_direction(
                    cx,
                    from,
                    to,
                    self.arcs.remove(to, from).then_some(to),
                    Some(from),
                );
                self.arcs.insert(from, to);
            }
        }
    }

    /// Ends an update: the services that are due, then the outputs and the counts.
    #[inline(never)]
    pub(in crate::network) fn finish<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let edges: usize = cx.graph().edge_count();
        if P::NEEDS_EDGE_ESTIMATE && self.phase.is_over(edges) {
            self.phase = Phase::starting_at(edges);
            self.nodes.announce(edges.max(1), cx.graph().non_isolated());
        }
        if P::SOLVES_ANEW {
            self.nodes.restart(cx.graph().non_isolated());
        }
        self.report(cx);
        self.ledger_mut().end_update();
        cx.count(self.last().messages as usize);
    }

    fn insert_node(&mut self, graph: &Graph, v: Slot, neighbors: &[Slot], unmuting: bool) {
        let program: P = P::new(v, priority(self.seed, graph.fingerprint(v)));
        self.nodes.insert_node(v, program, neighbors, unmuting);
    }
}

const NO_WAITING: &str = "graceful deletion and unmuting need one update at a time";

fn require(holds: bool, otherwise: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Unsupported(otherwise)) }
}

impl<P: Program> Engine for Network<P> {
    type Problem = P::Problem;

    fn accepts(&self, graph: &Graph) -> Result<(), Error> {
        self.permits_slots(graph.slot_bound())
    }

    fn permits_slots(&self, count: usize) -> Result<(), Error> {
        if count <= self.max_nodes { Ok(()) } else { Err(Error::NetworkFull(self.max_nodes)) }
    }

    #[inline(always)]
    fn health(&self) -> Result<(), Error> {
        self.nodes.mail.breach.map_or(Ok(()), |breach| Err(Error::Breach(breach)))
    }

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = self.without_nodes();
        let (graph, mut earlier) = (cx.graph(), Vec::new());
        self.phase = Phase::starting_at(graph.edge_count());
        self.nodes.services.edge_estimate = P::NEEDS_EDGE_ESTIMATE.then_some(self.phase.edges());
        for v in graph.vertices().map(Vertex::slot) {
            earlier.clear();
            earlier.extend(graph.adjacent(v).iter().filter(|&&w| w < v));
            self.insert_node(graph, v, &earlier, false);
            self.report(cx);
        }
        self.nodes.run_until_quiet();
        self.finish(cx);
        if graph.edge_count() > 0 {
            self.count_as_start();
        }
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.insert_node(cx.graph(), v, cx.graph().adjacent(v), self.unmuting);
        self.finish(cx);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        self.nodes.delete_node(removed.slot(), removed.neighbors(), self.deletion);
        self.finish(cx);
        removed.neighbors().iter().for_each(|&w| self.forget_direction(cx, removed.slot(), w));
    }

    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.nodes.insert_edge(u, v);
        self.finish(cx);
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.nodes.delete_edge(u, v, self.deletion);
        self.finish(cx);
        self.forget_direction(cx, u, v);
    }

    fn complete<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        if self.nodes.is_paced() {
            self.nodes.run_until_quiet();
            self.finish(cx);
        }
        if P::DECIDES_ON_DEMAND {
            cx.graph().vertices().for_each(|v| self.ask(cx, v.slot()));
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.nodes.prefetch(v);
    }

    #[inline(always)]
    fn prefetch_edge(&self, _graph: &Graph, Coming { ends: (u, v), stage, .. }: Coming) {
        if stage == 0 {
            self.nodes.prefetch_link(u, v);
        }
    }

    fn size(&self) -> usize {
        P::Problem::size(self)
    }

    fn items(&self, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        let arcs = graph
            .non_isolated()
            .iter()
            .flat_map(|&v| self.arcs.of(v).iter().map(move |&w| Item::Arc(v, w)));
        self.labels().filter_map(|(v, label)| P::Problem::item(v, label)).chain(arcs)
    }

    fn verify(&self, graph: &Graph) -> Result<(), Violation> {
        self.check_settled_if_quiet(graph)?;
        P::verify(self, graph)
    }
}
