//! Colouring under churn: Lemma 1 and Theorem 2.
//!
//! **Idea.** A node that clashes with a neighbour takes the least colour that none has.
//!
//! **Bound.** A fix spoils no other label, and an edge change spoils at most two. A deleted node can leave
//! every neighbour with a colour above its degree, so it is one change only if that is allowed.

use super::{Churn, Fixable, View, verify};
use crate::coloring::ColoringProblem;
use crate::engine::Violation;
use crate::graph::{Graph, Slot};
use crate::network::Network;

/// A proper colouring in which no colour exceeds its node's degree (`churn-coloring`).
///
/// A node insertion is one change; a node deletion is one for each edge.
#[derive(Clone, Debug)]
pub struct Coloring<const BY_DEGREE: bool = true>(u32);

/// A proper colouring in which no colour exceeds the largest degree so far (`churn-coloring-delta`).
///
/// A node insertion or deletion is one change.
pub type DeltaColoring = Coloring<false>;

impl<const BY_DEGREE: bool> Fixable for Coloring<BY_DEGREE> {
    type Problem = ColoringProblem;
    type Excerpt = u32;
    type Write = ();

    const NODE_INSERTION: bool = true;
    const NODE_DELETION: bool = !BY_DEGREE;

    fn new() -> Self {
        Self(0)
    }

    fn label(&self) -> Option<u32> {
        Some(self.0)
    }

    fn excerpt(&self) -> u32 {
        self.0
    }

    fn is_valid(&self, view: &View<u32>) -> bool {
        view.count(self.0) == 0 && (!BY_DEGREE || self.0 <= view.degree())
    }

    fn fix(&mut self, view: &View<u32>, _write: impl FnMut(Slot, ())) {
        self.0 = (0..view.degree()).find(|&color| view.count(color) == 0).unwrap_or(view.degree());
    }

    fn verify(network: &Network<Churn<Self>>, graph: &Graph) -> Result<(), Violation> {
        verify::coloring(network, graph, BY_DEGREE)
    }
}
