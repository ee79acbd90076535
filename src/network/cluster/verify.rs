//! Verifies a solution without bringing it together in one place.
//!
//! The workers first exchange the nodes' *labels*, which are their outputs, and then any *evidence*
//! that a node gives to a neighbour's check. Each worker then runs the [`LocalCheck`] at its own
//! nodes. A node is *settled* if it knows of nothing to repair, and its *local index* is its
//! position in its worker's arrays.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::faults::StopCause;
use super::near::{Evidence, Labels, LocalCheck, NO_LABEL, Near};
use super::outcome::Figures;
use super::partition::Partition;
use crate::graph::{Slot, SlotSets};
use crate::network::Wire;

/// The number of nodes per worker whose labels or evidence are sent in one step. More nodes need
/// fewer steps, and more memory for the packets.
const NODES_PER_STEP: u32 = 1 << 14;

/// What a node tells the workers that check its neighbours: (id, (label, whether it is settled)).
type LabelReport = (Slot, (Option<u32>, bool));

/// What the verifier needs of one node's program.
pub(super) struct NodeState<'a> {
    /// The node's output.
    pub(super) label: Option<u32>,
    /// Whether the node knows of nothing to repair.
    pub(super) is_settled: bool,
    /// The node's program, as a local check.
    pub(super) checker: &'a dyn DynLocalCheck,
}

/// One of this worker's nodes.
pub(super) struct LocalNode<'a> {
    /// The node's position in this worker's arrays.
    pub(super) local_index: Slot,
    /// The node's id in the whole network.
    pub(super) id: Slot,
    /// What the node's program says of itself.
    pub(super) state: NodeState<'a>,
}

/// The methods of a [`LocalCheck`] that can be called through a trait object. With this trait the
/// verifier is compiled once, and not once for each protocol.
pub(super) trait DynLocalCheck {
    /// Calls [`LocalCheck::evidence`].
    fn evidence(&self, near: &Near<'_>, to: Slot) -> Option<u64>;

    /// Calls [`LocalCheck::check`].
    fn check(&self, near: &Near<'_>) -> Result<(), &'static str>;
}

impl<P: LocalCheck> DynLocalCheck for P {
    fn evidence(&self, near: &Near<'_>, to: Slot) -> Option<u64> {
        LocalCheck::evidence(self, near, to)
    }

    fn check(&self, near: &Near<'_>) -> Result<(), &'static str> {
        LocalCheck::check(self, near)
    }
}

/// One worker's part of the solution, in a form that does not depend on the protocol's type.
///
/// The methods that take `self` mutably communicate, so all workers must call them together.
pub(super) struct LocalSolution<'a, 'e, 'w> {
    /// Tells which nodes this worker holds, and reaches the other workers.
    pub(super) partition: &'a mut Partition<'e, 'w>,
    /// Gives the state of the node at a local index, or `None` if there is no node.
    pub(super) state_at: &'a dyn Fn(Slot) -> Option<NodeState<'a>>,
    /// The neighbours of each node, by local index.
    pub(super) links: &'a SlotSets,
    /// For an orientation, the heads of each node's outgoing edges, by local index.
    pub(super) out_neighbors: &'a SlotSets,
    /// The vertex weights that are not 1, by node id.
    pub(super) weights: &'a HashMap<Slot, u64>,
    /// One more than the largest id that any node in the network has had.
    pub(super) id_bound: u32,
    /// The protocol's [`LocalCheck::NEIGHBORS_ONLY`].
    pub(super) reads_neighbors_only: bool,
    /// The figures that the worker has counted so far.
    pub(super) figures: Figures,
}

impl LocalSolution<'_, '_, '_> {
    /// The local indices at which this worker may have a node. The range is the same at every
    /// worker, so all workers need the same number of steps to go through it.
    pub(super) fn local_indices(&self) -> Range<u32> {
        0..self.id_bound.div_ceil(self.partition.placement.worker_count)
    }

    /// This worker's nodes at the local `indices`, by rising id.
    pub(super) fn nodes_in(&self, indices: Range<u32>) -> impl Iterator<Item = LocalNode<'_>> {
        indices.map(Slot::new).filter_map(move |local_index| {
            let state: NodeState<'_> = (self.state_at)(local_index)?;
            let id: Slot = self.partition.placement.id_at(local_index);
            Some(LocalNode { local_index, id, state })
        })
    }

    /// Checks every node, and stops all workers if a rule is broken anywhere. Returns the labels
    /// that were exchanged for the check.
    ///
    /// `is_final_check` says that the stream has ended and the network is quiet.
    pub(super) fn verify(&mut self, is_final_check: bool) -> Labels {
        let (labels, unsettled) = self.exchange_labels();
        let evidence: Vec<Evidence> = self.exchange_evidence(&labels);
        let own_violation: Option<(Slot, String)> =
            self.first_violation(&labels, &unsettled, &evidence, is_final_check);
        let violations: Vec<(Slot, String)> = self.partition.exchange.all_gather(own_violation);
        // Taking the lowest id makes the report independent of the number of workers.
        if let Some((id, rule)) = violations.into_iter().min() {
            let cause = StopCause::Unverified { rule, id, is_final_check };
            self.partition.exchange.stop_together(cause);
        }
        labels
    }

    /// Sends each node's label to the workers that need it. Returns the labels that this worker
    /// needs, and the set of the unsettled nodes among those that it has heard of.
    pub(super) fn exchange_labels(&mut self) -> (Labels, HashSet<Slot>) {
        let placement = self.partition.placement;
        let local: Vec<u32> = vec![NO_LABEL; self.local_indices().len()];
        let mut labels = Labels { placement, local, remote: HashMap::new() };
        let mut unsettled: HashSet<Slot> = HashSet::new();
        self.exchange_per_node(
            |solution, node, packets| solution.write_label(&node, packets),
            |(v, (label, is_settled)): LabelReport| {
                if !is_settled {
                    unsettled.insert(v);
                }
                let Some(label) = label else { return };
                if let Some(local) = placement.local_index(v) {
                    labels.local[local.index()] = label;
                } else {
                    labels.remote.insert(v, label);
                }
            },
        );
        (labels, unsettled)
    }

    /// Appends the [`LabelReport`] of `node` to the packet of each worker whose checks may read the
    /// label. That includes this worker.
    fn write_label(&self, node: &LocalNode<'_>, packets: &mut [Vec<u8>]) {
        let NodeState { label, is_settled, .. } = node.state;
        // A worker that hears nothing of a node takes it to be settled and without a label.
        if label.is_none() && is_settled {
            return;
        }
        let mut receivers: Vec<usize> = if self.reads_neighbors_only {
            let neighborhood = self.links.of(node.local_index).iter().chain([&node.id]);
            neighborhood.map(|&w| self.partition.placement.worker_of(w)).collect()
        } else {
            (0..packets.len()).collect()
        };
        receivers.sort_unstable();
        receivers.dedup();
        let report: LabelReport = (node.id, (label, is_settled));
        for receiver in receivers {
            report.write(&mut packets[receiver]);
        }
    }

    /// Lets each node give evidence to its neighbours. Returns the evidence for this worker's
    /// nodes, sorted by receiver and then by sender.
    fn exchange_evidence(&mut self, labels: &Labels) -> Vec<Evidence> {
        let mut received: Vec<Evidence> = Vec::new();
        self.exchange_per_node(
            |solution, node, packets| {
                let near: Near<'_> = solution.near(node.local_index, labels, &[]);
                for &to in near.neighbors {
                    if let Some(value) = node.state.checker.evidence(&near, to) {
                        let evidence: Evidence = ((to, node.id), value);
                        evidence.write(&mut packets[labels.placement.worker_of(to)]);
                    }
                }
            },
            |evidence| received.push(evidence),
        );
        received.sort_unstable();
        received
    }

    /// Calls `write` for each of this worker's nodes with one packet per worker, sends the packets,
    /// and calls `receive` for each value that any worker has written for this worker.
    fn exchange_per_node<T: Wire>(
        &mut self,
        write: impl Fn(&Self, LocalNode<'_>, &mut [Vec<u8>]),
        mut receive: impl FnMut(T),
    ) {
        let indices: Range<u32> = self.local_indices();
        for start in indices.clone().step_by(NODES_PER_STEP as usize) {
            let end: u32 = indices.end.min(start + NODES_PER_STEP);
            let mut packets: Vec<Vec<u8>> = vec![Vec::new(); self.partition.exchange.worker_count];
            for node in self.nodes_in(start..end) {
                write(self, node, &mut packets);
            }
            for packet in self.partition.exchange.all_to_all(packets) {
                self.partition.exchange.decode(&packet, &mut receive);
            }
        }
    }

    /// Returns the lowest id among this worker's nodes that break a rule, with that rule.
    fn first_violation(
        &self,
        labels: &Labels,
        unsettled: &HashSet<Slot>,
        mut evidence: &[Evidence],
        is_final_check: bool,
    ) -> Option<(Slot, String)> {
        for LocalNode { local_index, id, state } in self.nodes_in(self.local_indices()) {
            // The nodes and the evidence are both sorted by id, so this node's evidence comes next.
            let count: usize = evidence.iter().take_while(|&&((to, _), _)| to <= id).count();
            let (own_evidence, rest) = evidence.split_at(count);
            evidence = rest;

            let near: Near<'_> = self.near(local_index, labels, own_evidence);
            if unsettled.contains(&id) {
                if is_final_check {
                    return Some((id, "a node of a quiet network is not settled".into()));
                }
                continue;
            }
            // A protocol promises nothing next to a node that is still repairing.
            if near.neighbors.iter().any(|w| unsettled.contains(w)) {
                continue;
            }
            if let Err(rule) = state.checker.check(&near) {
                return Some((id, rule.into()));
            }
        }
        None
    }

    /// The neighbourhood of the node at `local_index`, which has received `evidence`.
    fn near<'a>(
        &'a self,
        local_index: Slot,
        labels: &'a Labels,
        evidence: &'a [Evidence],
    ) -> Near<'a> {
        Near {
            id: self.partition.placement.id_at(local_index),
            neighbors: self.links.of(local_index),
            outgoing: self.out_neighbors.of(local_index),
            edges: self.figures.edges,
            labels,
            evidence,
        }
    }
}
