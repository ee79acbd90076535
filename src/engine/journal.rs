//! The net label changes of one engine since the current batch began.
//!
//! This is a sparse set: one entry per vertex that changed, found in O(1) through a position
//! array that never needs clearing. So it holds at most n entries however long the batch is.

use std::fmt::Debug;

use super::PerVertex;
use super::edge_journal::EdgeJournal;
use crate::graph::{Graph, Slot};

const NO_LABEL: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// The last update that touched this vertex.
    update: u64,
    slot: Slot,
    before_batch: u32,
    before_update: u32,
    now: u32,
}

// Public because the sealed `Engines` trait names it; no path outside the crate leads here.
#[derive(Clone, Debug, Default)]
pub struct Journal {
    entries: Vec<Entry>,
    /// `first_position` plus the index of the vertex's entry. A stale value usually falls outside
    /// the entries, and otherwise points at an entry of another vertex.
    positions: PerVertex<u32>,
    first_position: u32,
    update: u64,
    adjustments: u64,
    pub(crate) edges: EdgeJournal,
}

impl Journal {
    pub(crate) fn for_graph(graph: &Graph) -> Self {
        Self { positions: PerVertex::filled(graph.slot_bound(), 0), ..Self::default() }
    }

    #[inline(always)]
    pub(crate) fn begin_batch(&mut self) {
        self.first_position = self.first_position.wrapping_add(self.entries.len() as u32);
        self.entries.clear();
        self.edges.clear();
    }

    #[inline(always)]
    pub(crate) fn end_update(&mut self) {
        self.update += 1;
    }

    /// Makes room to record `v`.
    pub(crate) fn admit(&mut self, v: Slot) {
        self.positions.grow_to(v.index() + 1, 0);
    }

    #[inline(always)]
    fn entry_of(&mut self, v: Slot) -> Option<&mut Entry> {
        let index: u32 = self.positions[v].wrapping_sub(self.first_position);
        self.entries.get_mut(index as usize).filter(|entry| entry.slot == v)
    }

    #[inline]
    pub(crate) fn record(&mut self, slot: Slot, before: Option<u32>, after: Option<u32>) {
        let (before, now) = (before.unwrap_or(NO_LABEL), after.unwrap_or(NO_LABEL));
        let update: u64 = self.update;
        let mut before_update: u32 = before;
        if let Some(entry) = self.entry_of(slot) {
            if entry.update == update {
                before_update = entry.before_update;
            }
            *entry = Entry { update, before_update, now, ..*entry };
        } else {
            self.positions[slot] = self.first_position.wrapping_add(self.entries.len() as u32);
            self.entries.push(Entry { update, slot, before_batch: before, before_update, now });
        }
        self.adjustments += u64::from(now != before_update);
        self.adjustments -= u64::from(before != before_update);
    }

    /// Takes back the adjustment of a vertex that the current update created or removed.
    pub(crate) fn discount(&mut self, v: Slot) {
        let update: u64 = self.update;
        let entry: Option<&mut Entry> = self.entry_of(v);
        if entry.is_some_and(|entry| entry.update == update && entry.now != entry.before_update) {
            self.adjustments -= 1;
        }
    }

    /// Counts the edges that an engine has just relabelled, if they `existed` before and still do.
    #[inline(always)]
    pub(crate) fn count_edges(&mut self, existed: impl Fn(Slot, Slot) -> bool) {
        if self.edges.is_touched() {
            self.adjustments += self.edges.settle(&existed);
        }
    }

    pub(crate) fn adjustments(&self) -> u64 {
        self.adjustments
    }

    /// Forgets what was recorded, adjustments included.
    pub(crate) fn reset(&mut self) {
        self.entries = Vec::new();
        self.edges = EdgeJournal::default();
        self.adjustments = 0;
    }

    /// Each vertex that was reported, with its labels before and after the batch.
    pub(crate) fn labels(
        &self,
    ) -> impl Iterator<Item = (Slot, Option<u32>, Option<u32>)> + Clone + Debug {
        let label = |raw: u32| (raw != NO_LABEL).then_some(raw);
        self.entries.iter().map(move |e| (e.slot, label(e.before_batch), label(e.now)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_are_found_while_positions_wrap_around() {
        let mut journal = Journal { first_position: u32::MAX - 1, ..Journal::default() };
        journal.admit(Slot(4));
        for round in 0..3 {
            for v in 0..5 {
                journal.record(Slot(v), Some(round), Some(round + 1));
            }
            journal.end_update();
        }
        assert!(journal.labels().eq((0..5).map(|v| (Slot(v), Some(0), Some(3)))));
        assert_eq!(journal.adjustments(), 15);
    }
}
