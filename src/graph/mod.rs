//! The changing graph: vertices, adjacency and errors.

mod adjacency;
mod arena;
mod breach;
mod directed;
mod error;
mod handle;
pub(crate) mod hint;
mod index;
mod iterators;
mod records;
#[cfg(feature = "serde")]
mod saved;
mod slot_sets;

use std::fmt::Debug;

use std::hint::select_unpredictable;

use adjacency::{List, Lists};
pub use breach::Breach;
pub use error::Error;
pub use handle::{Slot, Vertex};
pub(crate) use iterators::{Counted, Restarting};
use records::{Record, Records};

#[cfg(feature = "serde")]
pub(crate) use saved::SavedGraph;
pub(crate) use slot_sets::SlotSets;

use crate::random;

/// A simple graph with O(1) edge operations. It is undirected unless made by [`Graph::directed`].
///
/// A `Graph` keeps no solution. Fill one to start [`Dynamic::from_graph`](crate::Dynamic::from_graph)
/// from it, or read the one that an owner holds.
///
/// # Example
/// ```
/// use symbreak::Graph;
///
/// let mut graph = Graph::new();
/// let (a, b) = (graph.insert_vertex()?, graph.insert_vertex()?);
/// assert!(graph.insert_edge(a, b)?);
/// assert!(!graph.insert_edge(b, a)?); // already there
/// graph.remove_vertex(a)?;
/// assert_eq!(graph.degree(b)?, 0);
/// assert!(graph.degree(a).is_err());
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Graph {
    records: Records,
    lists: Lists,
    /// The vertices that have an edge, so that a new phase of an engine costs O(m), not O(n).
    non_isolated: Vec<Slot>,
    edge_count: usize,
    /// The predecessors, if the graph is directed.
    incoming: Option<SlotSets>,
    /// By slot, as far as any vertex has had a key.
    fingerprints: Vec<u64>,
}

impl Graph {
    /// The largest number of vertices. Engines keep two flag bits beside a 30-bit count.
    pub const MAX_VERTICES: usize = 1 << 30;

    /// A graph with no vertices.
    pub fn new() -> Self {
        Self::default()
    }

    /// A graph of `count` isolated vertices, [`Vertex::nth(0)`](Vertex::nth) and up. O(count).
    pub fn with_vertices(count: usize) -> Result<Self, Error> {
        let mut graph = Self::new();
        graph.ensure_room(count)?;
        graph.records.reserve(count);
        for _ in 0..count {
            graph.insert_vertex()?;
        }
        Ok(graph)
    }

    /// A graph with no vertices, and room for this many.
    pub fn with_capacity(vertices: usize) -> Self {
        let mut graph = Self::new();
        graph.reserve(vertices);
        graph
    }

    pub(crate) fn reserve(&mut self, vertices: usize) {
        self.records.reserve(vertices.min(Self::MAX_VERTICES));
    }

    /// Gives back the memory that is not in use. A removed vertex keeps its slot for the next. O(n + m).
    pub fn shrink_to_fit(&mut self) {
        self.compact();
        self.lists.shrink_to_fit();
        self.records.shrink_to_fit();
        self.non_isolated.shrink_to_fit();
        self.fingerprints.shrink_to_fit();
    }

    /// The number of vertices. It is no bound on their indices: see [`slot_bound`](Self::slot_bound).
    pub fn vertex_count(&self) -> usize {
        self.records.len()
    }

    /// The number of edges.
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.edge_count
    }

    /// A length for arrays indexed by [`Slot`]: the largest vertex count so far.
    pub fn slot_bound(&self) -> usize {
        self.records.slot_bound()
    }

    /// The handle that the next inserted vertex will get. O(1).
    pub fn next_vertex(&self) -> Vertex {
        self.records.next_vertex()
    }

    /// Adds an isolated vertex. O(1) amortized.
    pub fn insert_vertex(&mut self) -> Result<Vertex, Error> {
        self.insert_keyed_vertex(None)
    }

    /// Removes a vertex and its edges. O(degree).
    pub fn remove_vertex(&mut self, v: Vertex) -> Result<(), Error> {
        self.take_vertex(v, &mut Vec::new())
    }

    /// Adds an edge, and returns whether it is new. O(1) amortized.
    #[inline(never)]
    pub fn insert_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        self.insert_edge_inline(u, v)
    }

    #[inline(always)]
    pub(crate) fn insert_edge_inline(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        if self.is_directed() {
            return self.insert_arc(u, v);
        }
        let [at_u, at_v] = self.records.ends_mut(u, v)?;
        if adjacent(&self.lists, (at_u, u.slot), (at_v, v.slot)) {
            return Ok(false);
        }
        at_u.enlist(u.slot, &mut self.non_isolated);
        at_v.enlist(v.slot, &mut self.non_isolated);
        self.lists.push(&mut at_u.neighbors, v.slot);
        self.lists.push(&mut at_v.neighbors, u.slot);
        self.edge_count += 1;
        Ok(true)
    }

    /// Removes an edge, and returns whether it was there. O(1) amortized.
    #[inline(never)]
    pub fn remove_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        self.remove_edge_inline(u, v)
    }

    #[inline(always)]
    pub(crate) fn remove_edge_inline(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        if self.is_directed() {
            return self.remove_arc(u, v);
        }
        let [at_u, at_v] = self.records.ends_mut(u, v)?;
        if !self.lists.remove(&mut at_u.neighbors, v.slot) {
            return Ok(false);
        }
        self.lists.remove(&mut at_v.neighbors, u.slot);
        let (u_isolated, v_isolated) = (at_u.neighbors.len() == 0, at_v.neighbors.len() == 0);
        if u_isolated {
            self.unlist(u.slot);
        }
        if v_isolated {
            self.unlist(v.slot);
        }
        self.edge_count -= 1;
        self.give_back_memory();
        Ok(true)
    }

    /// Whether the handle names a vertex of this graph. O(1).
    #[inline]
    pub fn contains_vertex(&self, v: Vertex) -> bool {
        self.records.get(v).is_ok()
    }

    /// Whether the two vertices are adjacent. O(1).
    pub fn contains_edge(&self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        Ok(self.has_edge(self.slot(u)?, self.slot(v)?))
    }

    /// The number of neighbours. O(1).
    pub fn degree(&self, v: Vertex) -> Result<usize, Error> {
        Ok(self.records.get(v)?.neighbors.len())
    }

    /// The neighbours, in an order that depends only on the updates so far. O(1) for each.
    pub fn neighbors(
        &self,
        v: Vertex,
    ) -> Result<impl ExactSizeIterator<Item = Vertex> + Clone + Debug, Error> {
        Ok(self.adjacent(self.slot(v)?).iter().map(|&w| self.handle(w)))
    }

    /// All vertices, in the order of their slots. O([`slot_bound`](Self::slot_bound)).
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex> + Clone + Debug {
        let occupied = (0..self.slot_bound() as u32).filter_map(|index| self.vertex(Slot(index)));
        Counted::new(occupied, self.vertex_count())
    }

    /// Every edge once: the end with the smaller slot first, or the start of an arc. O(m).
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (Vertex, Vertex)> + Clone + Debug {
        let edges = self.non_isolated.iter().flat_map(move |&u| {
            let later = self.adjacent(u).iter().filter(move |&&v| u < v || self.is_directed());
            later.map(move |&v| (self.handle(u), self.handle(v)))
        });
        Counted::new(edges, self.edge_count)
    }

    /// The slot of a vertex, if the handle is valid. O(1).
    #[inline]
    pub fn slot(&self, v: Vertex) -> Result<Slot, Error> {
        self.records.get(v).map(|_| v.slot)
    }

    /// The vertex that occupies a slot now. O(1).
    #[inline]
    pub fn vertex(&self, slot: Slot) -> Option<Vertex> {
        self.records.vertex(slot)
    }

    /// The slots of the neighbours; none for a vacant slot. O(1).
    #[inline(always)]
    pub fn adjacent(&self, slot: Slot) -> &[Slot] {
        self.records.at(slot).map_or(&[], |record| self.lists.items(&record.neighbors))
    }

    /// A hash of the vertex's key, or of its handle if it has none. O(1).
    ///
    /// It is the same in every run, so an order derived from it does not depend on when vertices
    /// came, as long as the key's `Hash` tells keys apart. The integer key `i`, of up to 64 bits, has
    /// the fingerprint of `Vertex::nth(i)`. Keys that hold slices of multi-byte integers hash
    /// differently on big-endian machines.
    #[inline]
    pub fn fingerprint(&self, slot: Slot) -> u64 {
        let stored: Option<u64> = self.fingerprints.get(slot.index()).copied();
        stored.unwrap_or_else(|| self.vertex(slot).map_or(0, |v| random::fingerprint(&v)))
    }

    /// The slots of the vertices that have an edge; if directed, an outgoing one. O(1).
    pub fn non_isolated(&self) -> &[Slot] {
        &self.non_isolated
    }

    #[inline(always)]
    pub(crate) fn degree_at(&self, slot: Slot) -> usize {
        self.records.at(slot).map_or(0, |record| record.neighbors.len())
    }

    #[inline]
    pub(crate) fn has_edge(&self, u: Slot, v: Slot) -> bool {
        if let Some(incoming) = &self.incoming {
            return self.records.at(u).is_some() && incoming.contains(v, u);
        }
        let ends: Option<(&Record, &Record)> = self.records.at(u).zip(self.records.at(v));
        ends.is_some_and(|(at_u, at_v)| adjacent(&self.lists, (at_u, u), (at_v, v)))
    }

    /// The vertex in a slot, or else a handle that is not valid, for a verifier to object to.
    pub(crate) fn named(&self, slot: Slot) -> Vertex {
        self.vertex(slot).unwrap_or(Vertex::nth(slot.0))
    }

    /// The vertex in a slot that is known to be occupied.
    #[inline]
    pub(crate) fn handle(&self, slot: Slot) -> Vertex {
        self.vertex(slot).expect("the slot is occupied")
    }

    pub(crate) fn insert_keyed_vertex(
        &mut self,
        fingerprint: Option<u64>,
    ) -> Result<Vertex, Error> {
        let v: Vertex = self.records.insert()?;
        while fingerprint.is_some() && self.fingerprints.len() <= v.index() {
            self.fingerprints.push(self.fingerprint(Slot(self.fingerprints.len() as u32)));
        }
        if let Some(stored) = self.fingerprints.get_mut(v.index()) {
            *stored = fingerprint.unwrap_or_else(|| random::fingerprint(&v));
        }
        Ok(v)
    }

    pub(crate) fn ensure_room(&self, additional: usize) -> Result<(), Error> {
        self.records.ensure_room(additional)
    }

    /// Removes a vertex, and fills the empty `former` with its neighbours, then its predecessors.
    pub(crate) fn take_vertex(&mut self, v: Vertex, former: &mut Vec<Slot>) -> Result<(), Error> {
        let slot: Slot = self.slot(v)?;
        former.extend_from_slice(self.adjacent(slot));
        former.extend_from_slice(self.predecessors(slot));
        let (neighbors, predecessors) = former.split_at(self.degree_at(slot));
        for &w in predecessors {
            self.remove_arc(self.handle(w), v)?;
        }
        let list: List =
            std::mem::replace(&mut self.records.occupied_mut(slot).neighbors, List::EMPTY);
        self.lists.discard(&list);
        for &w in neighbors {
            match &mut self.incoming {
                Some(incoming) => _ = incoming.remove(w, slot),
                None => self.forget_neighbor(w, slot),
            }
        }
        if !neighbors.is_empty() {
            self.unlist(slot);
        }
        self.edge_count -= neighbors.len();
        self.records.remove(v);
        self.give_back_memory();
        Ok(())
    }

    #[inline(always)]
    fn give_back_memory(&mut self) {
        if self.lists.is_wasteful(self.non_isolated.len()) {
            self.compact();
        }
    }

    #[cold]
    fn compact(&mut self) {
        let mut lists: Lists = self.lists.successor();
        for &v in &self.non_isolated {
            lists.move_from(&self.lists, &mut self.records.occupied_mut(v).neighbors);
        }
        self.lists = lists;
        self.non_isolated.shrink_to(2 * self.non_isolated.len());
    }

    fn forget_neighbor(&mut self, v: Slot, neighbor: Slot) {
        let list: &mut List = &mut self.records.occupied_mut(v).neighbors;
        self.lists.remove(list, neighbor);
        if list.len() == 0 {
            self.unlist(v);
        }
    }

    fn unlist(&mut self, isolated: Slot) {
        let rank: u32 = self.records.occupied_mut(isolated).rank;
        self.non_isolated.swap_remove(rank as usize);
        if let Some(&moved) = self.non_isolated.get(rank as usize) {
            self.records.occupied_mut(moved).rank = rank;
        }
    }

    /// Starts loading a vertex's record.
    #[inline(always)]
    pub(crate) fn prefetch_record(&self, slot: Slot) {
        self.records.prefetch(slot);
    }

    /// Whether prefetching the lists is worth its instructions.
    #[inline(always)]
    pub(crate) fn lists_outgrow_cache(&self) -> bool {
        self.lists.words() > (2 << 20) / size_of::<Slot>()
    }

    /// Starts loading the lists of an edge's ends. This reads the records, so prefetch them well
    /// before.
    #[inline(always)]
    pub(crate) fn prefetch_lists(&self, u: Slot, v: Slot) {
        if let Some((at_u, at_v)) = self.records.at(u).zip(self.records.at(v)) {
            self.lists.prefetch(&at_u.neighbors, v);
            self.lists.prefetch(&at_v.neighbors, u);
        }
    }

    /// Starts loading the rest of what removing an edge touches, once its lists have arrived.
    #[inline(always)]
    pub(crate) fn prefetch_removal(&self, u: Slot, v: Slot) {
        if let Some((at_u, at_v)) = self.records.at(u).zip(self.records.at(v)) {
            self.lists.prefetch_removal(&at_u.neighbors, v);
            self.lists.prefetch_removal(&at_v.neighbors, u);
        }
    }
}

/// Searches the shorter list.
#[inline(always)]
fn adjacent(lists: &Lists, (at_u, u): (&Record, Slot), (at_v, v): (&Record, Slot)) -> bool {
    let u_is_shorter: bool = at_u.neighbors.len() <= at_v.neighbors.len();
    let record: &Record = select_unpredictable(u_is_shorter, at_u, at_v);
    lists.contains(&record.neighbors, select_unpredictable(u_is_shorter, v, u))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hub_gives_its_memory_back_as_it_shrinks() {
        let mut graph = Graph::with_vertices(200_001).unwrap();
        let hub = Vertex::nth(200_000);
        for i in 0..200_000 {
            graph.insert_edge(hub, Vertex::nth(i)).unwrap();
        }
        for i in 0..200_000 {
            assert_eq!(graph.remove_edge(hub, Vertex::nth(i * 7 % 200_000)), Ok(true));
            assert!(graph.lists.words() <= 40 * graph.edge_count() + 17_000);
        }
        assert!(graph.non_isolated.capacity() < 10_000);
    }
}
