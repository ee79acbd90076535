//! A maximal independent set under churn: Theorem 3.
//!
//! **Idea.** A member beside a member leaves, and a node without a member neighbour enters.
//!
//! **Bound.** One exit can make many nodes dirty. But each exit is paid for by a new edge or node, and
//! each entry by the exit before it.
//!
//! **Departure.** Validity replaces the paper's five rules, under which an exit makes nobody dirty.

use super::{Churn, Fixable, View, verify};
use crate::engine::Violation;
use crate::graph::{Graph, Slot};
use crate::mis::MisProblem;
use crate::network::{Always, Network};

/// A maximal independent set (`churn-mis`).
///
/// A node insertion or deletion is one change.
#[derive(Clone, Debug)]
pub struct Mis {
    is_member: bool,
}

impl Fixable for Mis {
    type Problem = MisProblem;
    type Excerpt = bool;
    type Write = ();

    const NODE_INSERTION: bool = true;
    const NODE_DELETION: bool = true;

    fn new() -> Self {
        Self { is_member: true }
    }

    fn label(&self) -> Option<u32> {
        self.is_member.then_some(0)
    }

    fn excerpt(&self) -> bool {
        self.is_member
    }

    fn is_valid(&self, view: &View<bool>) -> bool {
        self.is_member == (view.count(true) == 0)
    }

    fn fix(&mut self, _view: &View<bool>, _write: impl FnMut(Slot, ())) {
        self.is_member = !self.is_member;
    }

    #[inline]
    fn verify(network: &Network<Churn<Self>>, graph: &Graph) -> Result<(), Violation> {
        verify::mis(network, graph)
    }
}

impl Always for Churn<Mis> {}
