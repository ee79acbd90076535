//! The changes of labels on edges, for the problems whose solution is a set of arcs. Like that of the vertices,
//! it is a log that is netted when it is read.

use std::fmt::Debug;

use super::log::{self, Entry, LONG};
use crate::graph::{Slot, Weight};

type Edge = (Slot, Slot);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgeLabel {
    /// The problem says what it means.
    Own(u32),
    /// The edge is matched. A change adjusts its ends, and not the edge.
    Pair,
    Flow(Weight),
}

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
    entries: Vec<Entry<Edge, Option<EdgeLabel>>>,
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
    pub(crate) fn record(&mut self, edge: Edge, before: Option<EdgeLabel>, now: Option<EdgeLabel>) {
        if self.entries.len() == self.entries.capacity() && self.entries.len() >= LONG {
            self.shorten();
        }
        self.entries.push(Entry { key: edge, before, now });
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

    /// Ends an event, and returns how many of the edges that existed throughout it have changed. Where a pair has,
    /// its ends go to `repaired` instead.
    #[inline]
    pub(super) fn settle(&mut self, transient: Transient, mut repaired: impl FnMut(Slot)) -> u64 {
        let existed = |(a, b): Edge| match transient {
            Transient::None => true,
            Transient::At(v) => a != v && b != v,
            Transient::Arc(u, v) => (a, b) != (u, v),
            Transient::Edge(u, v) => (a, b) != (u, v) && (a, b) != (v, u),
        };
        let own =
            log::net(&self.entries[std::mem::replace(&mut self.current, self.entries.len())..]);
        let mut changed: u64 = 0;
        for &Entry { key: (u, v), before, now } in
            own.iter().filter(|entry| entry.before != entry.now)
        {
            if before.or(now) == Some(EdgeLabel::Pair) {
                [u, v].into_iter().for_each(&mut repaired);
            } else {
                changed += u64::from(existed((u, v)));
            }
        }
        changed
    }

    /// Each edge that was reported, with its labels before and after the batch.
    pub(crate) fn labels(
        &self,
    ) -> impl Iterator<Item = (Edge, Option<EdgeLabel>, Option<EdgeLabel>)> + Clone + Debug {
        log::changes(&self.entries)
    }
}
