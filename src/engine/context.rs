//! What an engine is given during one update.
//!
//! The *owner*, a [`Dynamic`](crate::Dynamic) or a [`Keyed`](crate::Keyed), changes the graph and
//! then calls each engine with a [`Context`]. Engines name a vertex by its *slot*, which is its
//! index in the graph's arrays. An engine's output is a *label* on some vertices or edges, such as
//! a colour or a mate, and the engine reports each change of a label through the context.

use super::edge_journal::EdgeJournal;
use super::{EdgeLabel, Journal, Meter};
use crate::graph::{Graph, Slot, Weight};

/// What an engine may use during an update: the graph, the change feed and the work meter.
#[derive(Debug)]
pub struct Context<'a, W> {
    /// The graph, with the update already applied.
    pub(crate) graph: &'a Graph,
    /// The log of this engine's label changes, from which the change feed is read.
    pub(crate) journal: &'a mut Journal,
    /// The counter of work, which does nothing unless the owner counts work.
    pub(crate) meter: &'a mut W,
}

impl<'a, W: Meter> Context<'a, W> {
    /// The graph, with the update applied. Reading the graph this way counts no work.
    #[inline(always)]
    pub fn graph(&self) -> &'a Graph {
        self.graph
    }

    /// The neighbours of `v`, for a full scan. Counts one unit of work for each neighbour.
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

    /// Whether the graph has an edge from `u` to `v`. Counts one unit of work.
    #[inline]
    pub fn has_edge(&mut self, u: Slot, v: Slot) -> bool {
        self.count(1);
        self.graph.has_edge(u, v)
    }

    /// The weight of the edge between `u` and `v`.
    ///
    /// # Panics
    /// If the graph has no such edge.
    #[inline]
    pub fn weight(&self, u: Slot, v: Slot) -> Weight {
        self.graph.weight_between(u, v).expect("the edge is there")
    }

    /// The weight that the removed edge had. Call this only in
    /// [`edge_removed`](super::Engine::edge_removed).
    #[inline]
    pub fn removed_weight(&self) -> Weight {
        // The graph pairs the weights of the last removal with a list of former neighbours. Only
        // the weight is wanted here, so a placeholder stands in for the neighbour.
        let mut removed_edges = self.graph.with_removed_weights(&[Slot::NONE]);
        removed_edges.next().map_or(Weight::ONE, |(_, weight)| weight)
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

    /// Counts work: the adjacency entries and table slots that the engine has touched. The call
    /// costs nothing unless the owner counts work.
    #[inline(always)]
    pub fn count(&mut self, units: usize) {
        self.meter.add(units);
    }

    /// Tells the change feed that the label of `v` went from `before` to `after`.
    ///
    /// A vertex may be reported many times in one update; the feed keeps the net change. A new
    /// vertex starts with no label, and a removed vertex must end with none. `u32::MAX` is not a
    /// label.
    #[inline(always)]
    pub fn report(&mut self, v: Slot, before: Option<u32>, after: Option<u32>) {
        self.journal.record(v, before, after);
    }

    /// Tells the change feed that the label of the edge from `u` to `v` went from `before` to
    /// `after`, as [`report`](Self::report) does for a vertex. Give the ends of an edge in the same
    /// order each time.
    #[inline(always)]
    pub fn report_edge(&mut self, u: Slot, v: Slot, before: Option<u32>, after: Option<u32>) {
        self.journal.edges.record((u, v), before.map(EdgeLabel::Own), after.map(EdgeLabel::Own));
    }

    /// Tells the change feed that the edge has entered or left a matching. This is for matchings
    /// with capacities, where a vertex can have several mates and so one label cannot name them.
    #[inline(always)]
    pub(crate) fn report_pair(&mut self, u: Slot, v: Slot, is_matched: bool) {
        let label = |is_pair: bool| is_pair.then_some(EdgeLabel::Pair);
        self.journal.edges.record((u, v), label(!is_matched), label(is_matched));
    }

    /// Tells the change feed that the flow on an arc went from `before` to `after`. An arc without
    /// flow is not part of the solution.
    #[inline(always)]
    pub(crate) fn report_flow(&mut self, from: Slot, to: Slot, before: Weight, after: Weight) {
        self.journal.edges.record_flow((from, to), before, after);
    }

    /// Lets `report` record at most `bound` changes, all of different edges. That is much cheaper than
    /// reporting them one by one.
    #[inline(always)]
    pub(crate) fn report_distinct(&mut self, bound: usize, report: impl FnOnce(&mut EdgeJournal)) {
        self.journal.edges.record_distinct(bound, report);
    }

    /// The first neighbour of `v` for which `is_wanted` holds. Counts one unit of work for each
    /// neighbour that the search reads.
    #[inline(always)]
    pub(crate) fn find_neighbor(
        &mut self,
        v: Slot,
        mut is_wanted: impl FnMut(Slot) -> bool,
    ) -> Option<Slot> {
        let neighbors: &[Slot] = self.graph.adjacent(v);
        let Some(position) = neighbors.iter().position(|&w| is_wanted(w)) else {
            self.count(neighbors.len());
            return None;
        };
        self.count(position + 1);
        Some(neighbors[position])
    }
}

/// A vertex that has just been removed, with the edges that it had.
#[derive(Clone, Copy, Debug)]
pub struct Removed<'a> {
    /// The slot that the vertex occupied.
    pub(crate) slot: Slot,
    /// The former neighbours; in a directed graph, the former successors.
    pub(crate) neighbors: &'a [Slot],
    /// The former predecessors. The list is empty in an undirected graph.
    pub(crate) predecessors: &'a [Slot],
}

impl<'a> Removed<'a> {
    /// The slot that the vertex occupied, which is vacant now.
    pub fn slot(&self) -> Slot {
        self.slot
    }

    /// The former neighbours; in a directed graph, the former successors.
    pub fn neighbors(&self) -> &'a [Slot] {
        self.neighbors
    }

    /// The vertices that had an arc to the removed vertex. An undirected graph has none.
    pub fn predecessors(&self) -> &'a [Slot] {
        self.predecessors
    }
}

/// An edge update that a batch will reach soon. The owner announces the update several times as it
/// comes nearer, so that an engine can prefetch the memory that the update will read.
// Public because `Engine` names this type; no path outside the crate leads here.
#[derive(Clone, Copy, Debug)]
pub struct UpcomingEdge {
    /// The ends of the edge. They have not been checked yet, so they may be vacant or out of range.
    pub(crate) ends: (Slot, Slot),
    /// Whether the update inserts the edge.
    pub(crate) is_insertion: bool,
    /// How often the update has been announced before. What one stage prefetches should be in the
    /// cache by the next stage, which can therefore follow one more pointer.
    pub(crate) stage: u8,
}
