//! The changes of labels on edges, for the problems whose solution is a set of arcs. Like that of the vertices,
//! it is a log that is netted when it is read.

use std::fmt::Debug;

use super::log::{self, Entry, LONG};
use crate::graph::Slot;

type Edge = (Slot, Slot);

const NO_LABEL: u32 = u32::MAX;

/// The edges that an update has inserted or removed.
#[derive(Clone, Copy)]
pub(crate) enum Transient {
    None,
    At(Slot),
    Arc(Slot, Slot),
    Edge(Slot, Slot),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct EdgeJournal {
    entries: Vec<Entry<Edge, u32>>,
    /// Where the entries of the current event start.
    current: usize,
}

impl EdgeJournal {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.current = 0;
    }

    #[inline]
    pub(crate) fn record(&mut self, edge: Edge, before: Option<u32>, now: Option<u32>) {
        if self.entries.len() == self.entries.capacity() && self.entries.len() >= LONG {
            self.shorten();
        }
        self.entries.push(Entry {
            key: edge,
            before: before.unwrap_or(NO_LABEL),
            now: now.unwrap_or(NO_LABEL),
        });
    }

    /// Nets the earlier events and the current one, each by itself.
    #[cold]
    fn shorten(&mut self) {
        let (earlier, own) = self.entries.split_at(self.current);
        let [earlier, own] = [earlier, own].map(log::netted);
        (self.current, self.entries) = (earlier.len(), [earlier, own].concat());
        self.entries.reserve(self.entries.len());
    }

    #[inline(always)]
    pub(super) fn is_touched(&self) -> bool {
        self.current < self.entries.len()
    }

    /// Ends an event, and returns how many of the edges that existed throughout it have changed.
    #[inline]
    pub(super) fn settle(&mut self, transient: Transient) -> u64 {
        let existed = |(a, b): Edge| match transient {
            Transient::None => true,
            Transient::At(v) => a != v && b != v,
            Transient::Arc(u, v) => (a, b) != (u, v),
            Transient::Edge(u, v) => (a, b) != (u, v) && (a, b) != (v, u),
        };
        let own =
            log::net(&self.entries[std::mem::replace(&mut self.current, self.entries.len())..]);
        own.iter().filter(|entry| entry.before != entry.now && existed(entry.key)).count() as u64
    }

    /// Each edge that was reported, with its labels before and after the batch.
    pub(crate) fn labels(
        &self,
    ) -> impl Iterator<Item = (Edge, Option<u32>, Option<u32>)> + Clone + Debug {
        log::labels(&self.entries, NO_LABEL)
    }
}
