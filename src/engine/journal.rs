//! The label changes of one engine since the current batch began.
//!
//! This is a log with one entry for each vertex that an update reported, so recording touches no memory that
//! depends on the vertex. The entries of several updates are netted only when the feed is read, or when
//! the log has grown long.

use std::fmt::Debug;

use super::edge_journal::{EdgeJournal, Transient};
use super::log::{self, LONG, SCANNED};
use crate::graph::Slot;

const NO_LABEL: u32 = u32::MAX;

type Entry = log::Entry<Slot, u32>;

// Public because the sealed `Engines` trait names it; no path outside the crate leads here.
#[derive(Clone, Debug, Default)]
pub struct Journal {
    entries: Vec<Entry>,
    /// Where the entries of the current update start.
    current: usize,
    /// A bit for each of those, by its slot modulo 64. Most reports are the first for their vertex, and this
    /// shows it.
    filter: u64,
    /// For a large update, the position of each entry before `located`. A stale value leads elsewhere.
    positions: Vec<u32>,
    located: usize,
    adjustments: u64,
    pub(crate) edges: EdgeJournal,
}

impl Journal {
    #[inline(always)]
    pub(crate) fn begin_batch(&mut self) {
        self.entries.clear();
        (self.current, self.located) = (0, 0);
        self.edges.clear();
    }

    #[inline(always)]
    pub(crate) fn end_update(&mut self) {
        (self.current, self.filter) = (self.entries.len(), 0);
    }

    #[inline(always)]
    pub(crate) fn record(&mut self, slot: Slot, before: Option<u32>, after: Option<u32>) {
        let (before, now) = (before.unwrap_or(NO_LABEL), after.unwrap_or(NO_LABEL));
        let bit: u64 = 1 << (slot.number() % 64);
        if self.filter & bit != 0 || self.entries.len() == self.entries.capacity() {
            return self.record_again(Entry { key: slot, before, now });
        }
        self.entries.push(Entry { key: slot, before, now });
        self.filter |= bit;
        self.adjustments += u64::from(before != now);
    }

    #[inline(never)]
    fn record_again(&mut self, new: Entry) {
        if let Some(entry) = self.entry_of(new.key) {
            let (before, earlier) = (entry.before, std::mem::replace(&mut entry.now, new.now));
            self.adjustments += u64::from(new.now != before);
            self.adjustments -= u64::from(earlier != before);
            return;
        }
        if self.entries.len() == self.entries.capacity() && self.current >= LONG {
            self.shorten();
        }
        self.entries.push(new);
        self.filter |= 1 << (new.key.number() % 64);
        self.adjustments += u64::from(new.before != new.now);
    }

    /// The entry of the current update for this vertex.
    #[inline(always)]
    fn entry_of(&mut self, v: Slot) -> Option<&mut Entry> {
        if self.entries.len() - self.current > SCANNED {
            return self.located_entry_of(v);
        }
        self.entries[self.current..].iter_mut().rev().find(|entry| entry.key == v)
    }

    #[inline(never)]
    fn located_entry_of(&mut self, v: Slot) -> Option<&mut Entry> {
        let own: &mut [Entry] = &mut self.entries[self.current..];
        for (at, entry) in own.iter().enumerate().skip(self.located.saturating_sub(self.current)) {
            if entry.key.index() >= self.positions.len() {
                self.positions.resize(entry.key.index() + 1, 0);
            }
            self.positions[entry.key.index()] = at as u32;
        }
        self.located = self.current + own.len();
        own.get_mut(*self.positions.get(v.index())? as usize).filter(|entry| entry.key == v)
    }

    /// Nets the updates before the current one. That bounds the log by the vertices that it names.
    #[cold]
    fn shorten(&mut self) {
        let earlier: Vec<Entry> = log::netted(&self.entries[..self.current]);
        let count: usize = earlier.len();
        self.entries.splice(..self.current, earlier);
        self.entries.reserve(self.entries.len());
        (self.current, self.located) = (count, 0);
    }

    /// Takes back the adjustment of a vertex that the current update created or removed.
    #[inline]
    pub(crate) fn discount(&mut self, v: Slot) {
        if self.entry_of(v).is_some_and(|entry| entry.now != entry.before) {
            self.adjustments -= 1;
        }
    }

    /// Counts the edges that an engine has just relabelled, apart from those that came or went.
    #[inline(always)]
    pub(crate) fn count_edges(&mut self, transient: impl FnOnce() -> Transient) {
        if self.edges.is_touched() {
            self.settle_edges(transient());
        }
    }

    /// A vertex whose pairs have changed gets itself as its label, which for a matching is no item.
    #[inline(never)]
    fn settle_edges(&mut self, transient: Transient) {
        let mut edges: EdgeJournal = std::mem::take(&mut self.edges);
        let changed: u64 = edges.settle(transient, |v| self.record(v, None, Some(v.number())));
        (self.edges, self.adjustments) = (edges, self.adjustments + changed);
    }

    pub(crate) fn adjustments(&self) -> u64 {
        self.adjustments
    }

    /// Each vertex that was reported, with its labels before and after the batch, in the order of the first
    /// reports.
    pub(crate) fn labels(
        &self,
    ) -> impl Iterator<Item = (Slot, Option<u32>, Option<u32>)> + Clone + Debug {
        let label = |raw: u32| (raw != NO_LABEL).then_some(raw);
        log::changes(&self.entries).map(move |(v, before, now)| (v, label(before), label(now)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_and_large_updates_are_netted_and_a_long_batch_keeps_a_short_log() {
        for count in [3, 200] {
            let mut journal = Journal::default();
            let rounds = 8 * LONG as u32 / count;
            for round in 0..rounds {
                (0..count).for_each(|v| journal.record(Slot(32 * v), Some(round), None));
                (0..count).for_each(|v| journal.record(Slot(32 * v), None, Some(round + 1)));
                journal.record(Slot(1), None, Some(0));
                journal.record(Slot(1), Some(0), None);
                journal.end_update();
            }
            let moved = (0..count).map(|v| (Slot(32 * v), Some(0), Some(rounds)));
            assert!(journal.labels().eq(moved.chain([(Slot(1), None, None)])));
            assert_eq!(journal.adjustments(), u64::from(count * rounds));
            assert!(journal.entries.capacity() <= 2 * LONG);
        }
    }
}
