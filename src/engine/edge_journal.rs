//! The log of the edge labels that one engine has changed since the current batch began.
//!
//! Orientations, flows and matchings with capacities put their output, the *labels*, on edges. As
//! in the [journal of vertices](super::journal), reports are appended to a log, and the entries of
//! one edge are coalesced into its net change later. An *event* is one call of the engine, such as
//! `edge_inserted`.

use std::fmt::Debug;

use super::log::{self, MIN_COMPACTION_LEN};
use crate::graph::hint::prefer_huge_pages;
use crate::graph::{Slot, Weight};

/// The ends of an edge, in the order in which the engine reports them.
type Edge = (Slot, Slot);

/// One change of the label of an edge. An edge without a label is not in the solution.
type Entry = log::Entry<Edge, Option<EdgeLabel>>;

/// An engine's output for one edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgeLabel {
    /// A number whose meaning the problem defines, in [`edge_item`](super::Problem::edge_item).
    Own(u32),
    /// The edge is matched. A change counts as an adjustment of the two ends, not of the edge.
    Pair,
    /// The arc carries this positive amount of flow.
    Flow(Weight),
}

/// The edges that an event has inserted or removed. Such an edge has to gain or lose its label, so
/// that change does not count as an adjustment.
#[derive(Clone, Copy)]
pub(crate) enum Transient {
    /// The event inserted and removed no edge.
    None,
    /// All edges at this vertex, which was itself inserted or removed.
    At(Slot),
    /// The arc from the first vertex to the second.
    Arc(Slot, Slot),
    /// The undirected edge between the two vertices.
    Edge(Slot, Slot),
}

impl Transient {
    /// Whether the event has inserted or removed this edge.
    #[inline]
    fn contains(self, (from, to): Edge) -> bool {
        match self {
            Self::None => false,
            Self::At(v) => from == v || to == v,
            Self::Arc(u, v) => (from, to) == (u, v),
            Self::Edge(u, v) => (from, to) == (u, v) || (from, to) == (v, u),
        }
    }
}

/// The changes of edge labels in the current batch.
#[derive(Clone, Debug, Default)]
pub(crate) struct EdgeJournal {
    /// The reports, oldest first. An edge may occur many times, even within one event.
    entries: Vec<Entry>,
    /// The position in `entries` where the current event starts.
    event_start: usize,
    /// If `entries` has this length, no edge occurs twice in the current event. Otherwise it is 0 or stale.
    distinct_end: usize,
}

impl EdgeJournal {
    /// Forgets all changes, and keeps the buffer.
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.event_start = 0;
    }

    /// Records that the label of `edge` went from `before` to `after`.
    #[inline]
    pub(crate) fn record(
        &mut self,
        edge: Edge,
        before: Option<EdgeLabel>,
        after: Option<EdgeLabel>,
    ) {
        let is_full: bool = self.entries.len() == self.entries.capacity();
        if is_full && self.entries.len() >= MIN_COMPACTION_LEN {
            self.compact();
        }
        self.entries.push(Entry { key: edge, before, after });
    }

    /// Lets `report` record at most `bound` changes, all of different edges. If the event reports nothing
    /// else, they need not be coalesced, which for a large event takes longer than computing them.
    #[inline]
    pub(super) fn record_distinct(&mut self, bound: usize, report: impl FnOnce(&mut Self)) {
        if self.entries.capacity() - self.entries.len() < bound {
            if self.entries.len() >= MIN_COMPACTION_LEN {
                self.compact();
            }
            self.entries.reserve(bound);
            prefer_huge_pages(self.entries.as_ptr(), self.entries.capacity());
        }
        let is_first: bool = !self.has_current_reports();
        report(self);
        self.distinct_end =
            if is_first && self.has_current_reports() { self.entries.len() } else { 0 };
    }

    /// Records that the flow on an arc went from `before` to `after`. An arc without flow has no label.
    #[inline(always)]
    pub(crate) fn record_flow(&mut self, arc: Edge, before: Weight, after: Weight) {
        let label = |amount: Weight| (amount > Weight::ZERO).then_some(EdgeLabel::Flow(amount));
        self.record(arc, label(before), label(after));
    }

    /// Coalesces the log, so that its length depends on the number of edges and not of reports.
    #[cold]
    fn compact(&mut self) {
        // The current event stays apart, because its adjustments have yet to be counted.
        let (earlier, current) = self.entries.split_at(self.event_start);
        let earlier: Vec<Entry> = log::coalesce(earlier);
        let current: Vec<Entry> = log::coalesce(current);
        self.event_start = earlier.len();
        self.distinct_end = 0;
        self.entries = [earlier, current].concat();
        // The log must double before the next compaction, which keeps the amortized cost O(1).
        self.entries.reserve(self.entries.len());
    }

    /// Whether the current event has reported any edge.
    #[inline(always)]
    pub(super) fn has_current_reports(&self) -> bool {
        self.event_start < self.entries.len()
    }

    /// Ends the current event, and returns its number of adjustments: the edges, other than the
    /// `transient` ones, whose label now differs from the label before the event.
    ///
    /// An edge that entered or left a matching is not counted. `on_rematched` is called for each of
    /// its ends instead.
    #[inline]
    pub(super) fn end_event(
        &mut self,
        transient: Transient,
        mut on_rematched: impl FnMut(Slot),
    ) -> u64 {
        let start: usize = std::mem::replace(&mut self.event_start, self.entries.len());
        let reports: &[Entry] = &self.entries[start..];
        let are_distinct: bool = std::mem::take(&mut self.distinct_end) == self.entries.len();
        let changes = if are_distinct { reports.into() } else { log::coalesce_if_needed(reports) };
        let mut adjustments: u64 = 0;
        for &Entry { key: (u, v), before, after } in changes.iter() {
            if before == after {
                continue;
            }
            if before.or(after) == Some(EdgeLabel::Pair) {
                on_rematched(u);
                on_rematched(v);
            } else if !transient.contains((u, v)) {
                adjustments += 1;
            }
        }
        adjustments
    }

    /// Each edge that was reported, with its labels before and after the batch.
    pub(crate) fn labels(
        &self,
    ) -> impl Iterator<Item = (Edge, Option<EdgeLabel>, Option<EdgeLabel>)> + Clone + Debug {
        log::net_changes(&self.entries)
    }
}
