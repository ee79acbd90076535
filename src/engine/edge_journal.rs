//! The net changes of labels on edges, for the problems whose solution is a set of arcs.

use std::fmt::Debug;

use hashbrown::HashMap;

use crate::graph::Slot;

type Edge = (Slot, Slot);

#[derive(Clone, Copy, Debug)]
struct Entry {
    edge: Edge,
    before_batch: Option<u32>,
    before_update: Option<u32>,
    now: Option<u32>,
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
    entries: Vec<Entry>,
    positions: HashMap<Edge, usize>,
    /// The entries that the current update has written, some perhaps twice.
    touched: Vec<usize>,
}

impl EdgeJournal {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        if !self.entries.is_empty() {
            clear_cheaply(&mut self.positions);
            let keep: usize = 4 * self.entries.len() + 64;
            self.entries.clear();
            self.entries.shrink_to(keep);
            self.touched.shrink_to(keep);
        }
    }

    pub(crate) fn record(&mut self, edge: Edge, before: Option<u32>, now: Option<u32>) {
        let at: usize = *self.positions.entry(edge).or_insert(self.entries.len());
        if at == self.entries.len() {
            self.entries.push(Entry { edge, before_batch: before, before_update: before, now });
        }
        self.entries[at].now = now;
        self.touched.push(at);
    }

    #[inline(always)]
    pub(super) fn is_touched(&self) -> bool {
        !self.touched.is_empty()
    }

    /// Ends an update, and returns how many of the edges that existed throughout it have changed.
    pub(super) fn settle(&mut self, transient: Transient) -> u64 {
        let existed = |a: Slot, b: Slot| match transient {
            Transient::None => true,
            Transient::At(v) => a != v && b != v,
            Transient::Arc(u, v) => (a, b) != (u, v),
            Transient::Edge(u, v) => (a, b) != (u, v) && (a, b) != (v, u),
        };
        let mut changed: u64 = 0;
        for at in self.touched.drain(..) {
            let Entry { edge: (u, v), before_update, now, .. } = &mut self.entries[at];
            changed += u64::from(std::mem::replace(before_update, *now) != *now && existed(*u, *v));
        }
        changed
    }

    /// Each edge that was reported, with its labels before and after the batch.
    pub(crate) fn labels(
        &self,
    ) -> impl Iterator<Item = (Edge, Option<u32>, Option<u32>)> + Clone + Debug {
        self.entries.iter().map(|entry| (entry.edge, entry.before_batch, entry.now))
    }
}

/// Clearing a table costs its capacity, so this keeps only as much as its contents have paid for.
pub(crate) fn clear_cheaply<K: std::hash::Hash + Eq, V>(map: &mut HashMap<K, V>) {
    let used: usize = map.len();
    map.clear();
    map.shrink_to(4 * used + 64);
}
