//! An engine's view of one update.

use super::{EdgeLabel, Journal, Meter};
use crate::graph::{Graph, Slot, Weight};

/// What an engine may use during an update: the graph, the change feed and the work meter.
#[derive(Debug)]
pub struct Context<'a, W> {
    pub(crate) graph: &'a Graph,
    pub(crate) journal: &'a mut Journal,
    pub(crate) meter: &'a mut W,
}

impl<'a, W: Meter> Context<'a, W> {
    /// The graph, with the update applied. Reading it this way counts no work.
    #[inline(always)]
    pub fn graph(&self) -> &'a Graph {
        self.graph
    }

    /// The neighbours of `v`, for a full scan: counts one unit of work for each.
    #[inline(always)]
    pub fn neighbors(&mut self, v: Slot) -> &'a [Slot] {
        let neighbors: &[Slot] = self.graph.adjacent(v);
        self.count(neighbors.len());
        neighbors
    }

    /// The degree of `v`.
    #[inline(always)]
    pub fn degree(&self, v: Slot) -> usize {
        self.graph.degree_at(v)
    }

    /// Whether the edge exists. Counts one unit of work.
    #[inline]
    pub fn has_edge(&mut self, u: Slot, v: Slot) -> bool {
        self.count(1);
        self.graph.has_edge(u, v)
    }

    /// The weight of the edge between `u` and `v`, which must be there.
    #[inline]
    pub fn weight(&self, u: Slot, v: Slot) -> Weight {
        self.graph.weight_between(u, v).expect("the edge is there")
    }

    /// The weight that the edge had, in [`edge_removed`](super::Engine::edge_removed).
    #[inline]
    pub fn removed_weight(&self) -> Weight {
        self.graph
            .with_removed_weights(&[Slot::NONE])
            .next()
            .map_or(Weight::ONE, |(_, weight)| weight)
    }

    /// The former neighbours of a removed vertex, with the weights that their edges had.
    #[inline]
    pub fn removed_edges<'r>(
        &self,
        removed: &Removed<'r>,
    ) -> impl Iterator<Item = (Slot, Weight)> + use<'r, W>
    where
        'a: 'r,
    {
        self.graph.with_removed_weights(removed.neighbors)
    }

    /// Counts work: adjacency entries and table slots touched. Free unless the owner counts.
    #[inline(always)]
    pub fn count(&mut self, units: usize) {
        self.meter.add(units);
    }

    /// Tells the change feed that the label of `v` went from `before` to `after`.
    ///
    /// A vertex may be reported many times in one update; the feed keeps the net change. A new
    /// vertex starts with no label, and a removed one must end with none. `u32::MAX` is not a
    /// label.
    #[inline(always)]
    pub fn report(&mut self, v: Slot, before: Option<u32>, after: Option<u32>) {
        self.journal.record(v, before, after);
    }

    /// As [`report`](Self::report), for the label of an edge. Always give its ends in one order.
    #[inline(always)]
    pub fn report_edge(&mut self, u: Slot, v: Slot, before: Option<u32>, after: Option<u32>) {
        self.journal.edges.record((u, v), before.map(EdgeLabel::Own), after.map(EdgeLabel::Own));
    }

    /// The edge has been matched, or is no longer, where a vertex can be in several pairs.
    #[inline(always)]
    pub(crate) fn report_pair(&mut self, u: Slot, v: Slot, is_matched: bool) {
        let label = |is_pair: bool| is_pair.then_some(EdgeLabel::Pair);
        self.journal.edges.record((u, v), label(!is_matched), label(is_matched));
    }

    /// The arc carries another amount of flow.
    #[inline(always)]
    pub(crate) fn report_flow(&mut self, from: Slot, to: Slot, before: Weight, after: Weight) {
        let label = |amount: Weight| (amount > Weight::ZERO).then_some(EdgeLabel::Flow(amount));
        self.journal.edges.record((from, to), label(before), label(after));
    }

    /// The first neighbour of `v` for which `wanted` holds. Counts the entries that it reads.
    #[inline(always)]
    pub(crate) fn find_neighbor(
        &mut self,
        v: Slot,
        mut wanted: impl FnMut(Slot) -> bool,
    ) -> Option<Slot> {
        let neighbors: &[Slot] = self.graph.adjacent(v);
        let found: Option<usize> = neighbors.iter().position(|&w| wanted(w));
        self.count(found.map_or(neighbors.len(), |at| at + 1));
        found.map(|at| neighbors[at])
    }
}

/// A vertex that has just been removed.
#[derive(Clone, Copy, Debug)]
pub struct Removed<'a> {
    pub(crate) slot: Slot,
    pub(crate) neighbors: &'a [Slot],
    pub(crate) predecessors: &'a [Slot],
}

impl<'a> Removed<'a> {
    /// The slot, which is vacant now.
    pub fn slot(&self) -> Slot {
        self.slot
    }

    /// The former neighbours; in a directed graph, the successors.
    pub fn neighbors(&self) -> &'a [Slot] {
        self.neighbors
    }

    /// The vertices that had an arc to it; none in an undirected graph.
    pub fn predecessors(&self) -> &'a [Slot] {
        self.predecessors
    }
}

/// An edge update that is some way ahead in a batch.
// Public because `Engine` names it; no path outside the crate leads here.
#[derive(Clone, Copy, Debug)]
pub struct Coming {
    /// They may be any slots at all.
    pub(crate) ends: (Slot, Slot),
    pub(crate) is_insertion: bool,
    /// How often it has been announced before. What one stage prefetches has arrived by the next.
    pub(crate) stage: u8,
}
