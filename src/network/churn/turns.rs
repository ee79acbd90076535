//! Whose turn it is to repair. Each node grants one to the oldest claim that it knows of, its own
//! included, and a node that holds the grants of all its neighbours is the oldest within two hops.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use crate::graph::{Graph, Slot};
use crate::random::mix;

/// No claim stands for n epochs, so its epoch modulo 3n is enough to send.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub(super) epoch: u64,
    modulus: u64,
}

impl Clock {
    pub(super) fn new(epoch: u64, id_bits: u32) -> Self {
        Self { epoch, modulus: 3 << id_bits.min(Graph::MAX_VERTICES.ilog2()) }
    }

    pub(super) fn hash(self, epoch: u64) -> u32 {
        (epoch % self.modulus) as u32
    }

    /// The latest epoch with this hash.
    pub(super) fn unhash(self, timestamp: u32) -> u64 {
        branch!("churn: a claim from before the wrap", timestamp > self.hash(self.epoch));
        let age: u64 = (self.epoch + self.modulus - u64::from(timestamp)) % self.modulus;
        debug_assert!(3 * age <= self.modulus);
        self.epoch - age
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Turns {
    /// The epoch of each standing claim, and the same in order. Ties go by a scrambled id, so that a path
    /// with rising ids is not mended one node an epoch.
    claims: HashMap<Slot, u64>,
    queue: BTreeSet<(u64, u64, Slot)>,
    /// Who holds this node's grant.
    pub(super) granted: Option<Slot>,
}

impl Turns {
    /// Replaces or withdraws a claim, and with it any grant for it.
    pub(super) fn record(&mut self, claimant: Slot, since: Option<u64>) {
        let entry = |since: u64| (since, mix(claimant.number().into()), claimant);
        if let Some(before) = self.claims.remove(&claimant) {
            self.queue.remove(&entry(before));
        }
        self.claims.extend(since.map(|since| (claimant, since)));
        self.queue.extend(since.map(entry));
        self.granted.take_if(|holder| *holder == claimant);
    }

    pub(super) fn oldest(&self) -> Option<Slot> {
        self.queue.first().map(|&(_, _, claimant)| claimant)
    }
}
