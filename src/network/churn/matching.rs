//! A maximal matching under churn: Lemma 1 and Theorem 2.
//!
//! **Idea.** A free node beside a free one takes it as its mate.
//!
//! **Bound.** A fix adds a pair, and a change of an edge or a node breaks at most one.
//!
//! **Departures.** The ends of a matched edge are free from the moment that it goes. A node takes any free
//! neighbour, whichever change made it dirty.

use super::{Churn, Fixable, View, verify};
use crate::engine::Violation;
use crate::graph::{Graph, Slot};
use crate::matching::MatchingProblem;
use crate::network::Network;

/// A maximal matching (`churn-matching`). Its nodes are a vertex cover of at most twice the least size.
///
/// A node insertion or deletion is one change.
#[derive(Clone, Debug)]
pub struct Matching(Option<Slot>);

impl Fixable for Matching {
    type Problem = MatchingProblem;
    /// Whether it is free.
    type Excerpt = bool;
    type Write = ();

    const NODE_INSERTION: bool = true;
    const NODE_DELETION: bool = true;

    fn new() -> Self {
        Self(None)
    }

    fn label(&self) -> Option<u32> {
        self.0.map(Slot::number)
    }

    fn excerpt(&self) -> bool {
        self.0.is_none()
    }

    fn is_valid(&self, view: &View<bool>) -> bool {
        self.0.is_some() || view.count(true) == 0
    }

    fn fix(&mut self, view: &View<bool>, mut write: impl FnMut(Slot, ())) {
        self.0 = view.iter().find_map(|(w, is_free)| is_free.then_some(w));
        self.0.inspect(|&mate| write(mate, ()));
    }

    fn accept(&mut self, from: Slot, (): ()) {
        self.0 = Some(from);
    }

    fn unlink(&mut self, neighbor: Slot) {
        self.0.take_if(|mate| *mate == neighbor);
    }

    #[inline]
    fn verify(network: &Network<Churn<Self>>, graph: &Graph) -> Result<(), Violation> {
        verify::matching(network, graph)
    }
}
