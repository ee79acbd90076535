//! Runs the node programs round by round, until a given round has passed or the network is *quiet*,
//! with no message under way and no alarm set.
//!
//! Only the nodes that have a message or an alarm act in a round, and rounds in which nothing
//! arrives are skipped. A *paced* network does not run until it is quiet after each change of
//! topology, but runs one round after every k changes. The nodes may be divided among
//! several *workers*, which are threads or processes: see `peers.rs`.

use super::delays::Delays;
use super::delivery::Delivery;
use super::mail::Mail;
use super::peers::{Peers, SingleWorker};
use super::services::Services;
use super::{Event, Io, Program, Record};
use crate::engine::PerVertex;
use crate::graph::{Breach, Slot, SlotSets};

/// How many messages ahead the state of a receiver is prefetched. A longer distance hides more of
/// the latency of memory, but keeps more loads in flight at once.
const PREFETCH_DISTANCE: usize = 12;

/// The default limit on the rounds of one repair, for each node that the network may have. A higher
/// limit leaves more room for a slow protocol, but takes longer to stop a protocol that never ends.
const DEFAULT_ROUNDS_PER_NODE: u64 = 1024;

/// The default round limit treats a smaller network as having this many nodes, because a protocol
/// may need a fixed number of rounds however few the nodes are.
const MIN_NODES_FOR_ROUND_LIMIT: usize = 256;

/// How many changes of topology a paced network applies between two rounds.
#[derive(Clone, Copy, Debug)]
pub(in crate::network) struct Pace {
    /// The number of changes after which one round runs.
    pub(in crate::network) per_round: usize,
    /// The number of changes that have been applied since the last round.
    pub(in crate::network) applied: usize,
}

impl Pace {
    /// Returns the same pace with no change applied yet.
    pub(in crate::network) fn restarted(self) -> Self {
        Self { applied: 0, ..self }
    }
}

/// The nodes that one worker holds, with their links and their messages.
///
/// The links are a separate copy of the graph's edges. When a vertex update is carried out edge by
/// edge, the graph already shows the whole update, while the nodes must see one edge at a time.
#[derive(Clone, Debug)]
pub(in crate::network) struct Nodes<P: Program, X = SingleWorker> {
    /// Says which nodes this worker holds, and exchanges messages with the other workers.
    pub(in crate::network) peers: X,
    /// The program of each node by [local index](Peers::place), or `None` where there is no node.
    pub(in crate::network) programs: PerVertex<Option<P>>,
    /// The ids of the neighbours of each node, by the node's [local index](Peers::place).
    pub(in crate::network) links: SlotSets,
    /// The messages under way, the alarms, the number of the round and the counters.
    pub(in crate::network) mail: Mail<P::Message>,
    /// What the nodes may know beyond their links and their inboxes.
    pub(in crate::network) services: Services,
    /// The number of rounds after which a run that is not yet quiet ends with `Breach::NotQuiet`.
    pub(in crate::network) round_limit: u64,
    /// The pace at which changes arrive, if the network is paced.
    pub(in crate::network) pace: Option<Pace>,
    /// Whether a link has been added or removed since the last [restart](Self::restart).
    pub(super) links_changed: bool,
    /// The changes of labels that have not been reported yet, as (node, old label, new label).
    pub(in crate::network) label_changes: Vec<(Slot, Option<u32>, Option<u32>)>,
    /// The buffer for the inbox of the acting node, which is kept to avoid allocations.
    inbox: Vec<(Slot, P::Message)>,
    /// The messages and alarms that arrive in the current round.
    delivery: Delivery<P::Message>,
}

impl<P: Program, X: Peers<P::Message>> Nodes<P, X> {
    /// Creates a synchronous network without nodes, whose ids will be below `max_nodes`.
    pub(in crate::network) fn new(max_nodes: usize, peers: X) -> Self {
        let node_bound: usize = max_nodes.clamp(MIN_NODES_FOR_ROUND_LIMIT, u32::MAX as usize);
        Self {
            peers,
            programs: PerVertex::default(),
            links: SlotSets::default(),
            mail: Mail::new(max_nodes, P::is_upkeep),
            round_limit: DEFAULT_ROUNDS_PER_NODE * node_bound as u64,
            pace: None,
            services: Services::default(),
            links_changed: false,
            label_changes: Vec::new(),
            inbox: Vec::new(),
            delivery: Delivery::default(),
        }
    }

    /// Prepares a new network for its first update: copies the settings of `other`, and turns on
    /// the services that the protocol asks for.
    pub(in crate::network) fn adopt_settings(&mut self, other: &Nodes<P>) {
        self.round_limit = other.round_limit;
        self.pace = other.pace.map(Pace::restarted);
        self.mail.delays = other.mail.delays.as_ref().map(Delays::with_same_settings);
        self.mail.counters = other.mail.counters.with_same_settings();
        self.services.edge_estimate = if P::NEEDS_EDGE_ESTIMATE { Some(1) } else { None };
        self.services.timestamp = if P::NEEDS_TIMESTAMPS { Some(0) } else { None };
    }

    /// Whether changes are applied without waiting for the network to be quiet.
    #[inline(always)]
    pub(in crate::network) fn is_paced(&self) -> bool {
        // The constant lets the compiler drop the paced code for all other protocols.
        P::CONCURRENT_CHANGES && self.pace.is_some()
    }

    /// Lets the node `id` act on `event` and `inbox` in the current round. Does nothing if the node
    /// has been deleted or belongs to another worker.
    #[inline(never)]
    pub(in crate::network) fn wake(
        &mut self,
        id: Slot,
        event: Option<Event>,
        inbox: &[(Slot, P::Message)],
    ) {
        let Some(local_index) = self.peers.local_index(id) else { return };
        let Some(program) = &mut self.programs[local_index] else { return };
        let before: Option<u32> = program.label();
        program.act(&mut Io {
            id,
            event,
            inbox,
            local_index,
            links: &self.links,
            mail: &mut self.mail,
            services: &self.services,
        });
        let after: Option<u32> = program.label();
        self.record_label_change(id, before, after);
        self.mail.end_turn(id);
    }

    /// Wakes all of `nodes` with `event` in the current round, and runs until the network is quiet.
    pub(in crate::network) fn wake_all_and_run(&mut self, nodes: &[Slot], event: Event) {
        for &v in nodes {
            self.wake(v, Some(event), &[]);
        }
        self.run_until_quiet();
    }

    /// If the label of `node` has changed, keeps the change for the next report and for the log.
    #[inline(always)]
    pub(super) fn record_label_change(
        &mut self,
        node: Slot,
        before: Option<u32>,
        after: Option<u32>,
    ) {
        if before != after {
            self.label_changes.push((node, before, after));
            if let Some(log) = &mut self.mail.counters.log {
                log.push(Record::Label { round: self.mail.round, node, before, after });
            }
        }
    }

    /// Runs rounds until the network is quiet or a program has caused a `Breach`.
    #[inline(always)]
    pub(in crate::network) fn run_until_quiet(&mut self) {
        self.run_until(u64::MAX);
    }

    /// Lets exactly `rounds` rounds pass, even if the network is quiet sooner.
    pub(in crate::network) fn step(&mut self, rounds: u32) {
        let last_round: u64 = self.mail.round + u64::from(rounds);
        self.run_until(last_round);
        // Nothing arrives in the remaining rounds, but they count if a delayed message is under
        // way.
        if self.mail.has_delayed_messages() {
            self.mail.counters.current.rounds += last_round - self.mail.round;
        }
        self.mail.round = last_round;
    }

    /// Runs every round up to `last_round` in which anything arrives, and counts the rounds. Stops
    /// early if a program breaks the model.
    ///
    /// The cost is O(1) for each message and alarm, and nothing for a round in which none arrives.
    #[inline(never)]
    pub(in crate::network) fn run_until(&mut self, last_round: u64) {
        let first_round: u64 = self.mail.round;
        let round_limit: u64 = self.round_limit_with_delays();
        let mut previous_round: u64 = first_round;
        let mut was_in_flight: bool = self.is_paced() && self.mail.has_delayed_messages();
        // The buffer is moved out so that a node can read its inbox while `self` is borrowed.
        let mut inbox: Vec<(Slot, P::Message)> = std::mem::take(&mut self.inbox);
        while self.peers.deliver(&mut self.mail, &mut self.delivery, last_round) {
            if self.mail.round - first_round > round_limit {
                self.mail.breach = Some(Breach::NotQuiet(round_limit));
                break;
            }
            self.run_round(&mut inbox);
            if self.is_paced() {
                was_in_flight = self.count_busy_rounds(previous_round, was_in_flight);
                previous_round = self.mail.round;
            }
        }
        self.inbox = inbox;
        if self.is_paced() {
            self.pace = self.pace.map(Pace::restarted);
        } else {
            self.mail.counters.current.rounds += self.mail.round - first_round;
        }
    }

    /// Returns the round limit multiplied by the longest delay, since one synchronous round can
    /// take that many rounds in an asynchronous network.
    #[inline(always)]
    fn round_limit_with_delays(&self) -> u64 {
        let max_delay: u32 = self.mail.delays.as_ref().map_or(1, |delays| delays.max_delay);
        self.round_limit.saturating_mul(max_delay.into())
    }

    /// In a paced network, counts the rounds after `previous_round`, up to the current round, in
    /// which a message was under way. `was_in_flight` says whether a delayed message was under way
    /// at the end of `previous_round`; the return value says the same for the current round.
    ///
    /// Rounds are counted as they pass, because deleting a link drops its delayed messages.
    #[inline(always)]
    fn count_busy_rounds(&mut self, previous_round: u64, was_in_flight: bool) -> bool {
        if was_in_flight {
            let skipped_rounds: u64 = self.mail.round - previous_round - 1;
            self.mail.counters.current.rounds += skipped_rounds;
        }
        let is_in_flight: bool = self.mail.has_delayed_messages();
        let has_sent: bool = std::mem::take(&mut self.mail.has_sent);
        let is_busy: bool = has_sent || is_in_flight;
        // The current round counts once if any worker is busy.
        self.mail.counters.current.rounds += self.peers.combine(is_busy.into(), u64::max);
        is_in_flight
    }

    /// Wakes each node that has a message or an alarm in the current round, in order of increasing
    /// id. `inbox` is a buffer that is empty before and after the call.
    #[inline(always)]
    fn run_round(&mut self, inbox: &mut Vec<(Slot, P::Message)>) {
        let mut position: usize = 0;
        let mut prefetched: usize = 0;
        while let Some((id, has_alarm)) = self.delivery.fill_next_inbox(&mut position, inbox) {
            // A large inbox can take `position` past everything that has been prefetched.
            prefetched = prefetched.max(position);
            while let Some(receiver) = self.delivery.prefetch_message(prefetched)
                && prefetched < position + PREFETCH_DISTANCE
            {
                self.prefetch(receiver);
                prefetched += 1;
            }
            // A listed node has an empty inbox if its message was dropped with a deleted link.
            if has_alarm || !inbox.is_empty() {
                let event: Option<Event> = if has_alarm { Some(Event::Alarm) } else { None };
                self.wake(id, event, inbox);
                inbox.clear();
            }
        }
    }

    /// Starts loading the program of `v` and the head of its list of links into the cache.
    #[inline(always)]
    pub(in crate::network) fn prefetch(&self, v: Slot) {
        let local_index: Slot = self.peers.local_index_or_any(v);
        self.programs.prefetch_all_of(local_index);
        self.links.prefetch(local_index);
    }

    /// Starts loading the entries for the link between `u` and `v` in both their lists of
    /// links. Call [`prefetch`](Self::prefetch) on both ends some time earlier, since this function
    /// reads the heads of their lists.
    #[inline(always)]
    pub(in crate::network) fn prefetch_link(&self, u: Slot, v: Slot) {
        self.links.prefetch_item(self.peers.local_index_or_any(u), v);
        self.links.prefetch_item(self.peers.local_index_or_any(v), u);
    }

    /// Frees the buffers, which have grown to the size of the largest round. Call this function
    /// only after the last round.
    #[cfg(feature = "timely")]
    pub(in crate::network) fn drop_buffers(&mut self) {
        self.delivery = Delivery::default();
        self.mail.next = Delivery::default();
        self.label_changes = Vec::new();
    }
}
