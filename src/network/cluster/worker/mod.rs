//! One *worker*: a thread that simulates its own partition of the network's nodes.
//!
//! Every worker sees every change of the graph, and makes the same calls to the round executor as a
//! network on one thread would, but stores and wakes only its own nodes. No worker has the whole
//! graph, so the workers ask each other for facts such as whether an edge exists.
//!
//! A node's *label* is its output, and its *local index* is its position in its worker's arrays.
//! The network is *quiet* when no message or alarm is due. This file has the main loop and what
//! follows each update, and `changes.rs` applies the changes.

mod adjustments;
mod changes;

use std::sync::Arc;
use std::time::Instant;

use hashbrown::HashMap;

use super::exchange::Exchange;
use super::faults::StopCause;
use super::message_batch::MessageBatch;
use super::outcome::WorkerResult;
use super::partition::Partition;
use super::summary::summarize;
use super::verify::{LocalSolution, NodeState};
use super::{Checks, Figures, LocalCheck};
use crate::engine::{Phase, Problem, SparseSet};
use crate::graph::{Slot, SlotSets};
use crate::network::executor::rounds::Nodes;
use crate::network::{Deletion, Event, Network, Program, Traffic, Wire};
use crate::random::fingerprint;

/// The state of one worker that runs the protocol `P`.
pub(super) struct Worker<'e, 'w, P: Program> {
    /// The round executor, with the programs and links of this worker's nodes.
    nodes: Nodes<P, Partition<'e, 'w>>,
    /// For an orientation, the heads of the outgoing edges of this worker's nodes, by local index.
    out_neighbors: SlotSets,
    /// The weights of this worker's nodes, by id. A weight of 1 is not stored.
    weights: HashMap<Slot, u64>,
    /// One more than the largest id that any node in the network has had.
    id_bound: u32,
    /// The figures so far. Until the end of the run, the adjustments and the width of the widest
    /// message cover only this worker's nodes.
    figures: Figures,
    /// Whether a deleted edge or node may still carry messages.
    deletion: Deletion,
    /// When to check the solution.
    checks: Checks,
    /// For a protocol with epochs, the epoch in which the solution was last checked.
    checked_epoch: u64,
    /// A hash of the protocol and the settings, which must be equal at all workers.
    settings_digest: u64,
    /// The range of edge counts for which the nodes' current estimate of that count is good enough.
    estimate_phase: Phase,
    /// The ids of this worker's nodes that have a link. The set is maintained only for a protocol
    /// that needs an estimate of the edge count, or that recomputes from scratch.
    non_isolated: SparseSet,
}

impl<'e, 'w, P: Program<Message: Wire> + LocalCheck> Worker<'e, 'w, P> {
    /// A worker without nodes that has the settings of `network`.
    pub(super) fn new(
        network: &Network<P>,
        checks: Checks,
        exchange: &'e mut Exchange<'w>,
    ) -> Self {
        let mut nodes = Nodes::new(network.max_nodes, Partition::new(exchange));
        nodes.adopt_settings(&network.nodes);
        let protocol = (env!("CARGO_PKG_VERSION"), std::any::type_name::<P>());
        let changes_per_round: Option<usize> = nodes.pace.map(|pace| pace.per_round);
        let is_abrupt: bool = network.deletion == Deletion::Abrupt;
        let settings =
            (protocol, network.seed, network.max_nodes, changes_per_round, is_abrupt, checks);
        Self {
            nodes,
            out_neighbors: SlotSets::default(),
            weights: HashMap::new(),
            id_bound: 0,
            figures: Figures::default(),
            deletion: network.deletion,
            checks,
            checked_epoch: 0,
            settings_digest: fingerprint(&settings),
            estimate_phase: Phase::default(),
            non_isolated: SparseSet::default(),
        }
    }

    /// The connection to the other workers.
    fn exchange(&mut self) -> &mut Exchange<'w> {
        self.nodes.peers.exchange
    }

    /// Applies the whole stream, and returns this worker's part of the solution. Returns `None` if
    /// the workers are stopped.
    pub(super) fn run(mut self) -> Option<WorkerResult> {
        let digest: u64 = self.settings_digest;
        let difference = "another engine, release, seed, setting or declared number of vertices";
        if !self.exchange().all_agree(Some(digest), difference) {
            return None;
        }
        loop {
            let batch: Arc<MessageBatch> = self.exchange().next_batch()?;
            // The clock starts only now, so that the time excludes the wait for input.
            let start = Instant::now();
            let is_end_of_stream: bool = batch.changes.is_empty();
            if is_end_of_stream {
                self.run_until_quiet();
            } else {
                self.apply_changes(&batch.changes);
            }
            self.figures.time += start.elapsed();
            if is_end_of_stream {
                return self.into_result();
            }
        }
    }

    /// Runs the rounds that remain after the last change. For the traffic and the adjustments, each
    /// round is treated as one update.
    fn run_until_quiet(&mut self) {
        while !self.is_quiet() {
            self.nodes.step(1);
            self.finish_update(&[]);
        }
    }

    /// Completes the figures, checks the solution if asked to, and lists this worker's items.
    /// Returns `None` if the workers are stopped.
    fn into_result(mut self) -> Option<WorkerResult> {
        let own_counts: [u64; 2] = [self.figures.adjustments, self.exchange().sent_bytes];
        let [adjustments, exchanged_bytes] = self.exchange().all_sum(own_counts);
        self.figures.adjustments = adjustments;
        self.figures.exchanged_bytes = exchanged_bytes;
        // Such a protocol has no labels until it is queried. As on one thread, these last queries
        // do not count towards the figures.
        if P::DECIDES_ON_DEMAND {
            for v in 0..self.id_bound {
                self.nodes.wake_all_and_run(&[Slot::new(v)], Event::Query);
            }
        }
        // No more rounds will run, so their buffers can make room for the check.
        self.nodes.drop_buffers();
        let should_verify: bool = self.checks != Checks::Never;
        self.with_solution(|solution| summarize(solution, should_verify, P::Problem::item))
    }

    /// Calls `action` with a view of this worker's part of the solution.
    fn with_solution<R>(&mut self, action: impl FnOnce(LocalSolution<'_, 'e, 'w>) -> R) -> R {
        let Nodes { peers: partition, programs, links, .. } = &mut self.nodes;
        let programs = &*programs;
        let state_at = &|local_index: Slot| {
            let program: &P = programs.get(local_index)?.as_ref()?;
            Some(NodeState {
                label: program.label(),
                is_settled: program.is_settled(),
                checker: program,
            })
        };
        action(LocalSolution {
            partition,
            state_at,
            links,
            out_neighbors: &self.out_neighbors,
            weights: &self.weights,
            id_bound: self.id_bound,
            reads_neighbors_only: P::NEIGHBORS_ONLY,
            figures: self.figures,
        })
    }

    /// Asks all workers whether the network is quiet. A stopped network counts as quiet, so that
    /// no loop waits for it.
    fn is_quiet(&mut self) -> bool {
        let is_busy: bool = self.nodes.mail.next_arrival().is_some();
        let [busy_workers] = self.exchange().all_sum([is_busy.into()]);
        busy_workers == 0 || self.exchange().has_stopped()
    }

    /// Ends an update: runs the services that the protocol asks for, adds the update to the
    /// figures, and checks the solution if a check is due.
    ///
    /// `uncounted` has the nodes that the update created or removed. A change of their labels is
    /// not an adjustment.
    fn finish_update(&mut self, uncounted: &[Slot]) {
        if P::NEEDS_EDGE_ESTIMATE && self.estimate_phase.is_over(self.figures.edges) {
            self.estimate_phase = Phase::starting_at(self.figures.edges);
            self.nodes.announce_edge_estimate(self.figures.edges.max(1), self.non_isolated.slots());
        }
        if P::SOLVES_ANEW {
            self.nodes.restart(self.non_isolated.slots());
        }
        if let Some(breach) = self.nodes.mail.breach {
            self.exchange().stop(StopCause::Breach(breach));
        }
        self.count_adjustments(uncounted);
        self.figures.adjustments += adjustments::apply_orientations(
            &mut self.nodes.peers,
            &self.nodes.links,
            &mut self.out_neighbors,
        );
        self.count_traffic();
        if self.start_check_if_due() {
            self.with_solution(|mut solution| solution.verify(false));
        }
    }

    /// Adds the label changes since the last call to the adjustments, except those of the
    /// `uncounted` nodes.
    #[inline]
    fn count_adjustments(&mut self, uncounted: &[Slot]) {
        if !self.nodes.label_changes.is_empty() {
            self.figures.adjustments +=
                adjustments::drain_label_changes(&mut self.nodes.label_changes, uncounted);
        }
    }

    /// Adds up the current update's traffic over all workers, and merges the sum into the totals
    /// and the maxima per update.
    fn count_traffic(&mut self) {
        let own: Traffic = std::mem::take(&mut self.nodes.mail.counters.current);
        // The rounds are the same at every worker, and the widest message is combined at the end.
        let [messages, upkeep_messages, bits, broadcasts] =
            self.exchange().all_sum([own.messages, own.upkeep_messages, own.bits, own.broadcasts]);
        let update = Traffic { messages, upkeep_messages, bits, broadcasts, ..own };
        self.figures.total.merge(&update, u64::wrapping_add);
        self.figures.max.merge(&update, u64::max);
    }

    /// Returns whether the solution must be checked after the current update, and if so records
    /// the current epoch as checked. A protocol with epochs is checked once per epoch, and any
    /// other protocol whenever the network is quiet.
    fn start_check_if_due(&mut self) -> bool {
        // A protocol that decides on demand has no complete solution between updates.
        if self.checks != Checks::Always || P::DECIDES_ON_DEMAND {
            return false;
        }
        let Some(epoch_length) = P::epoch_length(self.nodes.mail.word) else {
            return self.is_quiet();
        };
        let epoch: u64 = self.nodes.mail.round / epoch_length;
        let is_new_epoch: bool = epoch != self.checked_epoch;
        self.checked_epoch = epoch;
        is_new_epoch
    }
}
