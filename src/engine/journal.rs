//! The *journal*: the log of the labels that one engine has changed since the current batch began.
//!
//! A *label* is an engine's output for a vertex, such as a colour or a mate. The change feed is
//! read from the journal. The journal also counts *adjustments*: for each update, the vertices and
//! edges whose label has changed, apart from those that the update itself inserted or removed.
//!
//! The log has one entry for each vertex that an update reported. It is not an array indexed by
//! vertex, so an ordinary report appends to memory that is already in the cache. The entries of
//! different updates are coalesced only when the feed is read, or when the log has grown long.

use std::fmt::Debug;

use super::edge_journal::{EdgeJournal, Transient};
use super::log::{self, MAX_LINEAR_SEARCH, MIN_COMPACTION_LEN};
use crate::graph::Slot;

/// Stands for "no label" in an entry, in half the space that an `Option<u32>` would take.
const NO_LABEL: u32 = u32::MAX;

/// The net change of the label of one vertex in one update.
type Entry = log::Entry<Slot, u32>;

/// The label changes of one engine in the current batch, and its count of adjustments.
// Public because the sealed `Engines` trait names this type; no path outside the crate leads here.
#[derive(Clone, Debug, Default)]
pub struct Journal {
    /// The changes of vertex labels, oldest first. Each update has at most one entry for a vertex.
    entries: Vec<Entry>,
    /// The position in `entries` where the current update starts.
    update_start: usize,
    /// A Bloom filter of the vertices that the current update has reported; see [`filter_bit`].
    /// Most reports are the first for their vertex, and a clear bit proves that without a search.
    filter: u64,
    /// An index for large updates: for each vertex, the position of its entry, counted from
    /// `update_start`. The index is never cleared, so a look-up must check the entry that it finds.
    positions: Vec<u32>,
    /// The entries of the current update that lie before this position are in `positions`.
    indexed_end: usize,
    /// The number of adjustments in all updates so far. A new batch does not reset the count.
    adjustments: u64,
    /// The changes of edge labels.
    pub(crate) edges: EdgeJournal,
}

/// The bit that stands for `v` in [`Journal::filter`].
#[inline(always)]
fn filter_bit(v: Slot) -> u64 {
    1 << (v.number() % u64::BITS)
}

impl Journal {
    /// Forgets the changes of the previous batch.
    #[inline(always)]
    pub(crate) fn begin_batch(&mut self) {
        self.entries.clear();
        self.update_start = 0;
        self.indexed_end = 0;
        self.edges.clear();
    }

    /// Ends the current update. A later report of the same vertex gets an entry of its own, and
    /// counts as another adjustment.
    #[inline(always)]
    pub(crate) fn end_update(&mut self) {
        self.update_start = self.entries.len();
        self.filter = 0;
    }

    /// Records that the label of `v` went from `before` to `after`.
    #[inline(always)]
    pub(crate) fn record(&mut self, v: Slot, before: Option<u32>, after: Option<u32>) {
        let entry =
            Entry { key: v, before: before.unwrap_or(NO_LABEL), after: after.unwrap_or(NO_LABEL) };
        let may_be_repeated: bool = self.filter & filter_bit(v) != 0;
        // This function is inlined into every engine, so searching and growing stay out of line.
        if may_be_repeated || self.entries.len() == self.entries.capacity() {
            self.record_slow(entry);
        } else {
            self.append(entry);
        }
    }

    /// Records a change when the vertex may already have an entry in the current update, or when
    /// the buffer is full.
    #[inline(never)]
    fn record_slow(&mut self, change: Entry) {
        if let Some(entry) = self.current_entry(change.key) {
            let was_adjusted: bool = entry.after != entry.before;
            entry.after = change.after;
            let is_adjusted: bool = entry.after != entry.before;
            // A vertex that returns to its first label is no longer an adjustment.
            self.adjustments += u64::from(is_adjusted);
            self.adjustments -= u64::from(was_adjusted);
            return;
        }
        let is_full: bool = self.entries.len() == self.entries.capacity();
        if is_full && self.update_start >= MIN_COMPACTION_LEN {
            self.compact();
        }
        self.append(change);
    }

    /// Adds the entry of a vertex that the current update has not reported before.
    #[inline(always)]
    fn append(&mut self, entry: Entry) {
        self.entries.push(entry);
        self.filter |= filter_bit(entry.key);
        self.adjustments += u64::from(entry.before != entry.after);
    }

    /// The entry of `v` in the current update, if the update has reported `v`.
    #[inline(always)]
    fn current_entry(&mut self, v: Slot) -> Option<&mut Entry> {
        if self.entries.len() - self.update_start > MAX_LINEAR_SEARCH {
            return self.current_entry_by_index(v);
        }
        self.entries[self.update_start..].iter_mut().rev().find(|entry| entry.key == v)
    }

    /// Finds the entry of `v` in a large update, in O(1) amortized. The entries that were appended
    /// since the last call are indexed first.
    #[inline(never)]
    fn current_entry_by_index(&mut self, v: Slot) -> Option<&mut Entry> {
        let current: &mut [Entry] = &mut self.entries[self.update_start..];
        // If `indexed_end` was left by an earlier update, nothing of this update is indexed yet.
        let indexed_count: usize = self.indexed_end.saturating_sub(self.update_start);
        for (position, entry) in current.iter().enumerate().skip(indexed_count) {
            if entry.key.index() >= self.positions.len() {
                self.positions.resize(entry.key.index() + 1, 0);
            }
            self.positions[entry.key.index()] = position as u32;
        }
        self.indexed_end = self.update_start + current.len();

        let position: u32 = *self.positions.get(v.index())?;
        let entry: &mut Entry = current.get_mut(position as usize)?;
        // A stale position leads to the entry of another vertex.
        if entry.key == v { Some(entry) } else { None }
    }

    /// Coalesces the updates before the current one, so that the length of the log depends on the
    /// number of vertices reported and not on the length of the batch.
    #[cold]
    fn compact(&mut self) {
        let earlier: Vec<Entry> = log::coalesce(&self.entries[..self.update_start]);
        let earlier_count: usize = earlier.len();
        self.entries.splice(..self.update_start, earlier);
        // The log must double before the next compaction, which keeps the amortized cost O(1).
        self.entries.reserve(self.entries.len());
        self.update_start = earlier_count;
        self.indexed_end = 0;
    }

    /// Takes back the adjustment of a vertex that the current update inserted or removed. Such a
    /// vertex has to gain or lose its label, so the change does not count.
    #[inline]
    pub(crate) fn discount(&mut self, v: Slot) {
        if self.current_entry(v).is_some_and(|entry| entry.after != entry.before) {
            self.adjustments -= 1;
        }
    }

    /// Counts the adjustments of the edges that the engine has just relabelled. Call this after
    /// each call of the engine. `transient` gives the edges that were inserted or removed, and is
    /// evaluated only if the engine has reported an edge.
    #[inline(always)]
    pub(crate) fn count_edge_adjustments(&mut self, transient: impl FnOnce() -> Transient) {
        if self.edges.has_current_reports() {
            self.count_reported_edges(transient());
        }
    }

    /// The part of [`count_edge_adjustments`](Self::count_edge_adjustments) that only engines with edge labels reach.
    #[inline(never)]
    fn count_reported_edges(&mut self, transient: Transient) {
        // The edge journal is moved out because the closure below borrows all of `self`.
        let mut edges: EdgeJournal = std::mem::take(&mut self.edges);
        // A vertex whose mates have changed must count as one adjustment, however many changed. So
        // the vertex is recorded as its own mate, a label that gives no item in the change feed.
        let edge_adjustments: u64 =
            edges.end_event(transient, |v| self.record(v, None, Some(v.number())));
        self.edges = edges;
        self.adjustments += edge_adjustments;
    }

    /// The number of adjustments in all updates so far.
    pub(crate) fn adjustments(&self) -> u64 {
        self.adjustments
    }

    /// Each vertex that was reported, with its labels before and after the batch. The vertices come
    /// in the order of their first reports.
    pub(crate) fn labels(
        &self,
    ) -> impl Iterator<Item = (Slot, Option<u32>, Option<u32>)> + Clone + Debug {
        let label = |raw: u32| (raw != NO_LABEL).then_some(raw);
        log::net_changes(&self.entries)
            .map(move |(v, before, after)| (v, label(before), label(after)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_and_large_updates_are_coalesced_and_a_long_batch_keeps_a_short_log() {
        // An update of 3 vertices is searched linearly, and one of 200 through the index.
        for count in [3, 200] {
            let mut journal = Journal::default();
            let rounds: u32 = 8 * MIN_COMPACTION_LEN as u32 / count;
            for round in 0..rounds {
                // Multiples of 32 share two bits of the filter, so most reports need a search.
                for v in 0..count {
                    journal.record(Slot(32 * v), Some(round), None);
                }
                for v in 0..count {
                    journal.record(Slot(32 * v), None, Some(round + 1));
                }
                journal.record(Slot(1), None, Some(0));
                journal.record(Slot(1), Some(0), None);
                journal.end_update();
            }
            let moved = (0..count).map(|v| (Slot(32 * v), Some(0), Some(rounds)));
            assert!(journal.labels().eq(moved.chain([(Slot(1), None, None)])));
            assert_eq!(journal.adjustments(), u64::from(count * rounds));
            assert!(journal.entries.capacity() <= 2 * MIN_COMPACTION_LEN);
        }
    }
}
