//! The change feed: the items that the last batch removed from the solutions and added to them.
//!
//! An engine describes its solution by a *label* on each vertex or edge, such as a mate or a colour,
//! and its journal records the labels that changed. This file turns those records into items, and
//! does so only when the feed is read.

use std::fmt::Debug;

use hashbrown::HashMap;

use super::{Dynamic, Engines};
use crate::engine::{EdgeLabel, Item, Journal, Meter, Problem};
use crate::graph::{Graph, Restarting, Slot, Vertex};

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

impl<V: Clone> Change<&V> {
    /// The same change with its own copies of the keys, so that it can outlive the next update.
    ///
    /// # Example
    /// ```
    /// use symbreak::{Change, Item, Keyed, Mis};
    ///
    /// let mut graph = Keyed::new(Mis::default());
    /// graph.insert_vertex("a".to_string())?;
    /// let kept: Vec<Change<String>> = graph.changes().map(Change::cloned).collect();
    /// graph.clear()?;
    /// assert_eq!(kept, [Change::Added(Item::Member("a".to_string()))]);
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn cloned(self) -> Change<V> {
        self.map(V::clone)
    }
}

/// The handles or keys of the vertices that the current batch has removed, by their slots.
///
/// A batch may fill and vacate a slot many times. Only the first vertex to leave the slot is kept,
/// because only that vertex can have been in the solution before the batch.
#[derive(Clone, Debug)]
pub(super) struct RemovedVertices<T> {
    by_slot: HashMap<Slot, T>,
}

impl<T> Default for RemovedVertices<T> {
    fn default() -> Self {
        Self { by_slot: HashMap::new() }
    }
}

impl<T> RemovedVertices<T> {
    /// Records that the vertex of this name has left `slot`, unless another has left it before.
    pub(super) fn record(&mut self, slot: Slot, name: T) {
        self.by_slot.entry(slot).or_insert(name);
    }

    /// The name of the first vertex that has left `slot`.
    pub(super) fn get(&self, slot: Slot) -> Option<&T> {
        self.by_slot.get(&slot)
    }

    /// All recorded names, in no particular order.
    pub(super) fn names(&self) -> impl Iterator<Item = &T> {
        self.by_slot.values()
    }

    /// Forgets all vertices.
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        if !self.by_slot.is_empty() {
            self.clear_and_shrink();
        }
    }

    /// Clearing a hash table takes time in proportion to its capacity. The table is therefore shrunk
    /// to a few times its last contents, so that one large batch does not slow down all later ones.
    fn clear_and_shrink(&mut self) {
        let used: usize = self.by_slot.len();
        self.by_slot.clear();
        self.by_slot.shrink_to(4 * used + 64);
    }
}

/// The change feed, and the solutions as items.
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
        let source: Option<FeedSource<'_>> =
            self.journals.as_ref().get(position).map(|journal| FeedSource {
                graph: &self.graph,
                removed: &self.removed,
                journal,
                reader: self.engines.label_reader(position),
            });
        let mut first_solution: Vec<Item<Vertex>> = Vec::new();
        if self.is_before_first_update {
            for item in self.engines.items_of(position, &self.graph) {
                first_solution.push(self.graph.with_handles(item));
            }
        }
        read_feed(source, first_solution)
    }

    /// All solutions, as the items that the change feed speaks of. O(n) for each solution, or
    /// O(m) if it is made of arcs.
    pub fn items(&self) -> impl Iterator<Item = Item<Vertex>> + Clone + Debug {
        (0..self.engine_count()).flat_map(|position| self.items_of(position))
    }

    /// The [`items`](Self::items) of the engine at this position in the tuple.
    pub fn items_of(&self, position: usize) -> impl Iterator<Item = Item<Vertex>> + Clone + Debug {
        let named = |item: Item<Slot>| self.graph.with_handles(item);
        Restarting::new(move || self.engines.items_of(position, &self.graph).map(named))
    }

    /// The number of vertices whose output differed after an update, summed over all updates and
    /// solutions. A vertex that an update creates or removes is not counted for that update.
    /// For an orientation or a flow, edges are counted in the same way. O(1).
    pub fn adjustments(&self) -> u64 {
        self.journals.as_ref().iter().map(|journal| journal.adjustments()).sum()
    }

    /// The number of engines, and so of solutions.
    pub(super) fn engine_count(&self) -> usize {
        self.journals.as_ref().len()
    }
}

/// Turns the labels of one problem into items.
///
/// It holds plain function pointers, so that the code which reads a feed is compiled once and not for
/// each engine.
// Public because `Engines` names it; no path outside the crate leads here.
#[derive(Clone, Copy, Debug)]
pub struct LabelReader {
    /// See [`Problem::item`].
    pub(crate) vertex_item: fn(Slot, u32) -> Option<Item<Slot>>,
    /// See [`Problem::edge_item`].
    edge_item: fn(Slot, Slot, u32) -> Option<Item<Slot>>,
}

impl LabelReader {
    /// The reader for the labels of problem `P`.
    pub(crate) fn of<P: Problem>() -> Self {
        Self { vertex_item: P::item, edge_item: P::edge_item }
    }
}

/// Everything that the feed of one engine is read from.
#[derive(Clone, Copy, Debug)]
struct FeedSource<'a> {
    graph: &'a Graph,
    removed: &'a RemovedVertices<Vertex>,
    journal: &'a Journal,
    reader: LabelReader,
}

/// The item of one vertex or edge before the batch, and its item now.
type Difference = (Option<Item<Vertex>>, Option<Item<Vertex>>);

/// The changes that `source` has recorded, removals first, and then the additions of `first_solution`.
#[inline]
fn read_feed(
    source: Option<FeedSource<'_>>,
    first_solution: Vec<Item<Vertex>>,
) -> impl Iterator<Item = Change<Vertex>> + Clone + Debug {
    let differences = move || source.into_iter().flat_map(FeedSource::differences);
    let removed = differences().filter_map(|(before, _)| before);
    let added = differences().filter_map(|(_, now)| now).chain(first_solution);
    removed.map(Change::Removed).chain(added.map(Change::Added))
}

impl FeedSource<'_> {
    /// One entry for each vertex or edge whose item the batch has changed.
    fn differences(self) -> impl Iterator<Item = Difference> + Clone + Debug {
        let vertex_items = self.journal.labels().map(move |(v, before, now)| {
            [before, now].map(|label| (self.reader.vertex_item)(v, label?))
        });
        let edge_items = self.journal.edges.labels().map(move |((u, v), before, now)| {
            [before, now].map(|label| self.edge_item(u, v, label?))
        });
        // Items are compared by handle and not by slot. Equal labels can stand for different items,
        // because the batch may have put a new vertex into the slot of a removed one.
        let by_handle = vertex_items.chain(edge_items).map(move |[before, now]| {
            let before = before.map(|item| item.map(|v| self.handle_before_batch(v)));
            let now = now.map(|item| self.graph.with_handles(item));
            (before, now)
        });
        by_handle.filter(|(before, now)| before != now)
    }

    /// The item that the label of an edge stands for.
    fn edge_item(&self, u: Slot, v: Slot, label: EdgeLabel) -> Option<Item<Slot>> {
        match label {
            EdgeLabel::Own(label) => (self.reader.edge_item)(u, v, label),
            EdgeLabel::Pair => Some(Item::Pair(u, v)),
            EdgeLabel::Flow(amount) => Some(Item::Flow(u, v, amount)),
        }
    }

    /// The vertex that was in this slot when the batch began.
    fn handle_before_batch(&self, slot: Slot) -> Vertex {
        match self.removed.get(slot) {
            Some(&removed) => removed,
            None => self.graph.handle(slot),
        }
    }
}
