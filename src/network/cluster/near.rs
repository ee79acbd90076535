//! A verifier that needs no more of the graph than one node's neighbourhood.

use std::num::NonZeroU64;

use hashbrown::HashMap;

use super::placement::Placement;
use crate::graph::Slot;

pub(super) const NO_LABEL: u32 = u32::MAX;

/// The labels that one worker knows.
#[derive(Debug)]
pub(super) struct Labels {
    pub(super) placement: Placement,
    /// By place.
    pub(super) own: Vec<u32>,
    pub(super) foreign: HashMap<Slot, u32>,
}

impl Labels {
    #[inline]
    pub(super) fn of(&self, v: Slot) -> Option<u32> {
        let label: &u32 = match self.placement.here(v) {
            Some(place) => self.own.get(place.index())?,
            None => self.foreign.get(&v)?,
        };
        (*label != NO_LABEL).then_some(*label)
    }
}

/// A verifier that looks at one node and its neighbours. A program needs one to run on a cluster; a
/// [`Churn`](crate::network::churn::Churn) has one if its label does.
pub trait LocalCheck {
    /// It reads the [labels](Near::label) of the node and its neighbours only. Otherwise each worker needs all.
    const NEIGHBORS_ONLY: bool = false;

    /// What the check at the neighbour `to` needs to know of this node, beyond its label.
    fn evidence(&self, _near: &Near<'_>, _to: Slot) -> Option<u64> {
        None
    }

    /// The rule that is broken here, if any. It runs only if this node and its neighbours are settled.
    fn check(&self, near: &Near<'_>) -> Result<(), &'static str>;

    /// Gives a new node its weight, if the protocol has weights.
    fn set_weight(&mut self, _weight: NonZeroU64) {}

    /// After how many rounds a check is due, if the rules hold before the network is quiet.
    fn epoch_length(_id_bits: u32) -> Option<u64> {
        None
    }
}

/// What a [`LocalCheck`] sees.
#[derive(Clone, Copy, Debug)]
pub struct Near<'a> {
    pub(super) id: Slot,
    pub(super) neighbors: &'a [Slot],
    pub(super) outgoing: &'a [Slot],
    pub(super) edges: usize,
    pub(super) labels: &'a Labels,
    /// For this node, by sender.
    pub(super) evidence: &'a [((Slot, Slot), u64)],
}

impl<'a> Near<'a> {
    /// The node that is being checked.
    pub fn id(&self) -> Slot {
        self.id
    }

    /// Its neighbours.
    pub fn neighbors(&self) -> &'a [Slot] {
        self.neighbors
    }

    /// Those that it points at, for an orientation.
    pub fn outgoing(&self) -> &'a [Slot] {
        self.outgoing
    }

    /// The number of edges in the whole network.
    pub fn edge_count(&self) -> usize {
        self.edges
    }

    /// The label of a node. Under [`NEIGHBORS_ONLY`](LocalCheck::NEIGHBORS_ONLY), one that is further away may seem to have
    /// none. O(1).
    pub fn label(&self, v: Slot) -> Option<u32> {
        self.labels.of(v)
    }

    /// The [evidence](LocalCheck::evidence) from a neighbour; none while evidence is being made.
    pub fn evidence(&self, from: Slot) -> Option<u64> {
        self.evidence
            .binary_search_by_key(&from, |&((_, sender), _)| sender)
            .ok()
            .map(|at| self.evidence[at].1)
    }
}
