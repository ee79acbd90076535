//! A weighted vertex cover under churn: Lemma 2 and Corollary 2.
//!
//! **Idea.** Both ends of an edge pay its price out of their weight, and the cover is the nodes with
//! nothing left. The label holds all of a node's prices, and it offers what is left. Its excerpt is 0 in the cover,
//! and otherwise the length of its weight in bits. Of an edge that is not covered, only the lighter end is invalid.
//! So a heavy hub can pay for one leaf after the other without a word to the rest.
//!
//! **Bound.** A fix puts at least one node into the cover, unless it meets a refund. A deleted edge takes at most
//! two out.
//!
//! **Departures.** A refund is made the moment that its edge goes. A charge adds to the price. A write is
//! the amount to pay and not the new remainder, which a refund may have raised meanwhile. The paper shows the
//! remainder to all neighbours, and blames both ends, which is quadratic in messages on a weighted star.

use std::num::NonZeroU64;

use super::{Churn, Fixable, View, verify};
use crate::cover::{CoverEngine, CoverProblem};
use crate::engine::{Context, Meter, SparseMap, Violation};
use crate::graph::{Graph, Slot};
use crate::network::{Count, Network};

/// A vertex cover of at most twice the least weight (`churn-cover`). A new node weighs 1.
///
/// A node insertion is one change; a node deletion is one for each edge. A node that gets a new weight
/// is deleted and inserted again.
#[derive(Clone, Debug)]
pub struct Cover {
    pub(in crate::network) weight: u64,
    remaining: u64,
    pub(in crate::network) prices: SparseMap<u64>,
}

impl Cover {
    pub(in crate::network) fn weighing(weight: u64) -> Self {
        Self { weight, remaining: weight, prices: SparseMap::default() }
    }
}

impl Fixable for Cover {
    type Problem = CoverProblem;
    type Excerpt = Count;
    type Write = Count;

    const NODE_INSERTION: bool = true;
    const OFFERS: bool = true;

    fn new() -> Self {
        Self::weighing(1)
    }

    fn label(&self) -> Option<u32> {
        (self.remaining == 0).then_some(0)
    }

    fn excerpt(&self) -> Count {
        Count(if self.remaining == 0 { 0 } else { 1 + u64::from(self.weight.ilog2()) })
    }

    fn offer(&self) -> Count {
        Count(self.remaining)
    }

    fn is_valid(&self, view: &View<Count>) -> bool {
        // A new node answers for all its edges, so that one fix covers them.
        let lightest_blamed: u64 = if view.is_hidden { 1 } else { self.excerpt().0 };
        let harmless = (0..lightest_blamed).map(|length| view.count(Count(length)));
        self.remaining == 0 || harmless.sum::<u32>() == view.degree()
    }

    fn fix(&mut self, view: &View<Count>, mut write: impl FnMut(Slot, Count)) {
        for (w, Count(theirs)) in view.iter().filter_map(|(w, _)| Some((w, view.offer(w)?))) {
            let amount = Count(self.remaining.min(theirs));
            if amount.0 > 0 {
                self.accept(w, amount);
                write(w, amount);
            }
        }
    }

    fn accept(&mut self, from: Slot, Count(amount): Count) {
        self.remaining -= amount;
        self.prices.insert(from, 0);
        self.prices[from] += amount;
    }

    fn unlink(&mut self, neighbor: Slot) {
        self.remaining += self.prices.remove(neighbor).unwrap_or(0);
    }

    fn widest(_id_bits: u32) -> u32 {
        u64::BITS
    }

    #[inline]
    fn verify(network: &Network<Churn<Self>>, graph: &Graph) -> Result<(), Violation> {
        verify::cover(network, graph, |node| &node.label.prices)
    }
}

impl CoverEngine for Network<Churn<Cover>> {
    fn contains(&self, v: Slot) -> bool {
        self.label(v).is_some()
    }

    fn weight(&self, v: Slot) -> u64 {
        self.node(v).map_or(0, |node| node.label.weight)
    }

    fn total_weight(&self) -> u128 {
        self.labels().map(|(v, _)| u128::from(self.weight(v))).sum()
    }

    fn set_weight<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, weight: NonZeroU64) {
        let (neighbors, label) = (cx.graph().adjacent(v), Cover::weighing(weight.get()));
        self.nodes.delete_node(v, neighbors, self.deletion);
        self.nodes.insert_node(v, Churn::holding(label), neighbors, false);
        self.finish_update(cx);
    }
}
