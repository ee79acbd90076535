//! The services of the model: what a node may know or use beyond its own links and its inbox.
//!
//! A *graceful* deletion keeps the deleted edge or node usable until the network is quiet. A
//! protocol may also ask for an estimate of the number of edges, and for a number on each edge
//! update. This file holds the state of these services; `changes.rs` and `announcements.rs` set it.

use hashbrown::HashSet;

use crate::graph::Slot;

/// The state of the services, which every node reads through its [`Io`](super::Io).
#[derive(Clone, Debug, Default)]
pub(in crate::network) struct Services {
    /// The edge that is being deleted gracefully, with its smaller end first.
    pub(super) closing_edge: Option<(Slot, Slot)>,
    /// The node that is being deleted gracefully.
    pub(super) leaving_node: Option<LeavingNode>,
    /// The last estimate of the number of edges that has reached all nodes, if the protocol asks
    /// for estimates.
    pub(super) edge_estimate: Option<usize>,
    /// The token that is carrying a new estimate from node to node, during an announcement.
    pub(super) token: Option<Token>,
    /// The number of edge updates so far, if the protocol asks for timestamps.
    pub(in crate::network) timestamp: Option<u64>,
}

/// A node that is being deleted gracefully.
#[derive(Clone, Debug)]
pub(super) struct LeavingNode {
    /// The id of the node.
    pub(super) id: Slot,
    /// The former neighbours. They no longer list the node as a link, but may still send to it.
    pub(super) neighbors: HashSet<Slot>,
}

/// A new estimate of the number of edges, which visits the nodes in order of increasing id.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    /// The new estimate.
    pub(super) estimate: usize,
    /// The largest id that the token has reached.
    pub(super) reached: Slot,
}

impl Services {
    /// Returns the node that is being deleted gracefully, if `v` was one of its neighbours.
    #[inline(always)]
    pub(super) fn leaving_neighbor_of(&self, v: Slot) -> Option<Slot> {
        match &self.leaving_node {
            Some(leaving) if leaving.neighbors.contains(&v) => Some(leaving.id),
            _ => None,
        }
    }

    /// Returns the estimate of the number of edges that `v` knows: the new estimate if the token
    /// has reached `v`, and otherwise the old estimate.
    #[inline]
    pub(super) fn edge_estimate_at(&self, v: Slot) -> Option<usize> {
        match self.token {
            Some(token) if v <= token.reached => Some(token.estimate),
            _ => self.edge_estimate,
        }
    }
}
