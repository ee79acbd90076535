//! What the model tells a node beyond its links and its inbox.

use hashbrown::HashSet;

use crate::graph::Slot;

#[derive(Clone, Debug, Default)]
pub(in crate::network) struct Services {
    /// The edge, smaller end first, that is being deleted gracefully.
    pub(super) closing: Option<(Slot, Slot)>,
    /// The node that is, with its neighbours.
    pub(super) leaving: Option<(Slot, HashSet<Slot>)>,
    pub(super) edge_estimate: Option<usize>,
    /// A new estimate that is on its way, and the last node that has it. The token goes by rising id.
    pub(super) token: Option<(usize, Slot)>,
    pub(in crate::network) timestamp: Option<u64>,
}

impl Services {
    /// The leaving node, if `v` is next to it.
    #[inline(always)]
    pub(super) fn leaver_at(&self, v: Slot) -> Option<Slot> {
        self.leaving
            .as_ref()
            .filter(|(_, neighbors)| neighbors.contains(&v))
            .map(|leaving| leaving.0)
    }

    #[inline]
    pub(super) fn edge_estimate_at(&self, v: Slot) -> Option<usize> {
        self.token.filter(|&(_, reached)| v <= reached).map(|token| token.0).or(self.edge_estimate)
    }
}
