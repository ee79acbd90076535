//! The interface of a local check: a verifier that sees only one node and its neighbourhood.
//!
//! A node's *label* is its output, such as its colour or the id of its mate. Where the labels do
//! not prove a solution right, each node may also give each neighbour one number as *evidence*.

use std::num::NonZeroU64;

use hashbrown::HashMap;

use super::placement::Placement;
use crate::graph::Slot;

/// The entry in [`Labels::local`] for a node that has no label.
pub(super) const NO_LABEL: u32 = u32::MAX;

/// One piece of evidence, as ((receiver, sender), value). Sorting groups the pieces by receiver.
pub(super) type Evidence = ((Slot, Slot), u64);

/// The labels that one worker knows during a check.
#[derive(Debug)]
pub(super) struct Labels {
    /// Tells which nodes this worker holds.
    pub(super) placement: Placement,
    /// The labels of this worker's nodes, by their position in the worker's arrays.
    pub(super) local: Vec<u32>,
    /// The labels that other workers have sent, by node id.
    pub(super) remote: HashMap<Slot, u32>,
}

impl Labels {
    /// The label of node `v`, or `None` if `v` has no label or this worker was not sent the label.
    #[inline]
    pub(super) fn of(&self, v: Slot) -> Option<u32> {
        let label: u32 = match self.placement.local_index(v) {
            Some(local) => *self.local.get(local.index())?,
            None => *self.remote.get(&v)?,
        };
        if label == NO_LABEL { None } else { Some(label) }
    }
}

/// A verifier that looks at one node and its neighbours.
///
/// A program needs a local check to run on a cluster. A [`Churn`](crate::network::churn::Churn)
/// has a local check if its label type does.
pub trait LocalCheck {
    /// Whether the check reads only the [labels](Near::label) of the node and its neighbours. If
    /// not, every worker has to be sent the labels of all nodes.
    const NEIGHBORS_ONLY: bool = false;

    /// Returns what the check at the neighbour `to` needs to know of this node, beyond its label.
    fn evidence(&self, _near: &Near<'_>, _to: Slot) -> Option<u64> {
        None
    }

    /// Checks the solution at this node, and returns the broken rule as the error. The check runs
    /// only if this node and its neighbours are settled, which means that they know of nothing to
    /// repair.
    fn check(&self, near: &Near<'_>) -> Result<(), &'static str>;

    /// Gives a new node its weight. Only a protocol with vertex weights needs this method.
    fn set_weight(&mut self, _weight: NonZeroU64) {}

    /// The number of rounds between two checks, for a protocol whose rules hold at regular times
    /// before the network is quiet. `id_bits` is the number of bits in a node's id.
    fn epoch_length(_id_bits: u32) -> Option<u64> {
        None
    }
}

/// The neighbourhood of one node, as a [`LocalCheck`] sees it.
#[derive(Clone, Copy, Debug)]
pub struct Near<'a> {
    /// The node that is being checked.
    pub(super) id: Slot,
    /// The node's neighbours.
    pub(super) neighbors: &'a [Slot],
    /// The heads of the edges that are oriented away from the node.
    pub(super) outgoing: &'a [Slot],
    /// The number of edges in the whole network.
    pub(super) edges: usize,
    /// The labels that the node's worker knows.
    pub(super) labels: &'a Labels,
    /// The evidence that the node has received, sorted by sender.
    pub(super) evidence: &'a [Evidence],
}

impl<'a> Near<'a> {
    /// The node that is being checked.
    pub fn id(&self) -> Slot {
        self.id
    }

    /// The neighbours of the node that is being checked.
    pub fn neighbors(&self) -> &'a [Slot] {
        self.neighbors
    }

    /// For an orientation, the neighbours whose edges point away from the node being checked.
    pub fn outgoing(&self) -> &'a [Slot] {
        self.outgoing
    }

    /// The number of edges in the whole network.
    pub fn edge_count(&self) -> usize {
        self.edges
    }

    /// The label of node `v`, in O(1). Under [`NEIGHBORS_ONLY`](LocalCheck::NEIGHBORS_ONLY), a node
    /// outside the neighbourhood may seem to have no label.
    pub fn label(&self, v: Slot) -> Option<u32> {
        self.labels.of(v)
    }

    /// The evidence that the neighbour `from` has given to the node being checked. Inside
    /// [`LocalCheck::evidence`] no evidence has arrived yet, so the result is always `None` there.
    pub fn evidence(&self, from: Slot) -> Option<u64> {
        let position: usize =
            self.evidence.binary_search_by_key(&from, |&((_, sender), _)| sender).ok()?;
        let (_, value) = self.evidence[position];
        Some(value)
    }
}
