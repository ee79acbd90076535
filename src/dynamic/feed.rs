//! The change feed: from the labels in the journals to items that came and went.

use std::fmt::Debug;

use hashbrown::HashMap;

use super::{Dynamic, Engines};
use crate::engine::{EdgeLabel, Item, Journal, Meter};
use crate::graph::{Restarting, Slot, Vertex};

/// An item that left a solution or joined it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Change<V> {
    /// The item is no longer in the solution. It may name a vertex that is gone.
    Removed(Item<V>),
    /// The item is now in the solution.
    Added(Item<V>),
}

impl<V> Change<V> {
    /// The same change under other names for its vertices.
    pub fn map<U>(self, rename: impl FnMut(V) -> U) -> Change<U> {
        match self {
            Self::Removed(item) => Change::Removed(item.map(rename)),
            Self::Added(item) => Change::Added(item.map(rename)),
        }
    }
}

/// For each slot that the current batch vacated, something about the first vertex to leave it.
/// That is the one which the solution from before the batch can name.
#[derive(Clone, Debug)]
pub(super) struct Departed<T>(pub(super) HashMap<Slot, T>);

impl<T> Default for Departed<T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<T> Departed<T> {
    pub(super) fn note(&mut self, slot: Slot, value: T) {
        self.0.entry(slot).or_insert(value);
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        if !self.0.is_empty() {
            self.forget();
        }
    }

    /// Clearing a table costs its capacity, so this keeps only as much as its contents have paid for.
    fn forget(&mut self) {
        let used: usize = self.0.len();
        self.0.clear();
        self.0.shrink_to(4 * used + 64);
    }
}

impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// The net changes that the last update or batch made to all solutions. O(1) for each vertex or
    /// edge whose output it touched, which also bounds the feed's memory.
    ///
    /// Before any update they are the whole first solution, so replaying the feed from the start
    /// reproduces the solutions. For each solution the removals come first. The next update
    /// replaces the feed, so it needs no reading.
    ///
    /// # Example
    /// ```
    /// use symbreak::{Change, Dynamic, Item, Matching};
    ///
    /// let mut graph = Dynamic::new(Matching::default());
    /// let (a, b) = (graph.insert_vertex()?, graph.insert_vertex()?);
    /// graph.insert_edge(a, b)?;
    /// assert!(graph.changes().eq([Change::Added(Item::Pair(a, b))]));
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn changes(&self) -> impl Iterator<Item = Change<Vertex>> + Clone + Debug {
        (0..self.engine_count()).flat_map(|position| self.changes_of(position))
    }

    /// The [`changes`](Self::changes) of the engine at this position in the tuple.
    pub fn changes_of(
        &self,
        position: usize,
    ) -> impl Iterator<Item = Change<Vertex>> + Clone + Debug {
        let first = self.untouched.then(|| self.items_of(position)).into_iter().flatten();
        let removed = self.differences(position).filter_map(|(before, _)| before);
        let added = self.differences(position).filter_map(|(_, now)| now);
        removed.map(Change::Removed).chain(added.chain(first).map(Change::Added))
    }

    /// All solutions, as the items that the change feed speaks of. O(n) for each solution, or
    /// O(m) if it is made of arcs.
    pub fn items(&self) -> impl Iterator<Item = Item<Vertex>> + Clone + Debug {
        (0..self.engine_count()).flat_map(|position| self.items_of(position))
    }

    /// The [`items`](Self::items) of the engine at this position in the tuple.
    pub fn items_of(&self, position: usize) -> impl Iterator<Item = Item<Vertex>> + Clone + Debug {
        let named = |item: Item<Slot>| item.map(|v| self.graph.handle(v));
        Restarting::new(move || self.engines.items_of(position, &self.graph).map(named))
    }

    /// The number of vertices whose output differed after an update, summed over all updates and
    /// solutions. A vertex that an update creates or removes is not counted for that update.
    /// For an orientation or a flow, edges are counted in the same way. O(1).
    pub fn adjustments(&self) -> u64 {
        self.journals.as_ref().iter().map(|journal| journal.adjustments()).sum()
    }

    pub(super) fn engine_count(&self) -> usize {
        self.journals.as_ref().len()
    }

    /// What each slot put into the solution before the batch and what it does now, if they differ.
    /// The handles must be compared, not the labels: a slot may have a new vertex by now.
    fn differences(
        &self,
        position: usize,
    ) -> impl Iterator<Item = (Option<Item<Vertex>>, Option<Item<Vertex>>)> + Clone + Debug {
        let current = |v: Slot| self.graph.handle(v);
        let former = move |v: Slot| self.departed.0.get(&v).copied().unwrap_or_else(|| current(v));
        let journal: Option<&Journal> = self.journals.as_ref().get(position);
        let of_vertices =
            journal.into_iter().flat_map(Journal::labels).map(move |(v, before, now)| {
                [before, now].map(|label| self.engines.item_of(position, v, label?))
            });
        let of_edges =
            journal.into_iter().flat_map(|j| j.edges.labels()).map(move |((u, v), before, now)| {
                [before, now].map(|label| match label? {
                    EdgeLabel::Own(label) => self.engines.edge_item_of(position, u, v, label),
                    EdgeLabel::Pair => Some(Item::Pair(u, v)),
                    EdgeLabel::Flow(amount) => Some(Item::Flow(u, v, amount)),
                })
            });
        let items = of_vertices.chain(of_edges);
        items
            .map(move |[before, now]| {
                (before.map(|item| item.map(former)), now.map(|item| item.map(current)))
            })
            .filter(|(before, now)| before != now)
    }
}
