//! The changing graph: vertices, adjacency and errors.

mod breach;
mod bulk;
mod directed;
mod edges;
mod error;
mod handle;
pub(crate) mod hint;
mod item;
mod iterators;
mod matrix;
mod records;
mod rule;
#[cfg(feature = "serde")]
mod saved;
mod sets;
mod sides;
mod weight;
mod weights;

use std::fmt::Debug;

pub use breach::Breach;
pub(crate) use bulk::EdgeList;
pub use error::Error;
pub use handle::{Slot, Vertex};
pub use item::Item;
pub(crate) use iterators::{Counted, Restarting};
use records::Records;
pub use rule::{Attempt, Contradiction, Pinnable, Rule};

#[cfg(feature = "serde")]
pub(crate) use saved::SavedGraph;
pub(crate) use sets::SlotSets;
pub use sides::Side;
pub use weight::{IntoWeight, Total, Weight};
use weights::Weights;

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
    /// The vertices that have an edge, so that a new phase of an engine costs O(m), not O(n).
    non_isolated: Vec<Slot>,
    edge_count: usize,
    /// The predecessors, if the graph is directed.
    incoming: Option<SlotSets>,
    /// By slot, as far as any vertex has had a key.
    fingerprints: Vec<u64>,
    weights: Option<Box<Weights>>,
    /// By slot, as far as any vertex has had a declared side.
    sides: Vec<Option<Side>>,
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
        graph.records.sets.try_reserve(count).map_err(|_| Error::OutOfMemory(count))?;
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
        self.records
            .sets
            .reserve(vertices.min(Self::MAX_VERTICES).saturating_sub(self.records.vacant.len()));
    }

    /// Gives back the memory that is not in use. A removed vertex keeps its slot for the next. O(n + m).
    pub fn shrink_to_fit(&mut self) {
        self.records.sets.shrink_to_fit();
        self.non_isolated.shrink_to_fit();
        self.fingerprints.shrink_to_fit();
        self.weights.iter_mut().for_each(|weights| weights.shrink_to_fit());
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
    #[inline]
    pub fn slot_bound(&self) -> usize {
        self.records.sets.bound()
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

    /// Whether the handle names a vertex of this graph. O(1).
    #[inline]
    pub fn contains_vertex(&self, v: Vertex) -> bool {
        self.records.vertex(v.slot) == Some(v)
    }

    /// Whether the two vertices are adjacent. O(1).
    pub fn contains_edge(&self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        Ok(self.has_edge(self.slot(u)?, self.slot(v)?))
    }

    /// The number of neighbours. O(1).
    pub fn degree(&self, v: Vertex) -> Result<usize, Error> {
        Ok(self.degree_at(self.slot(v)?))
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
        if self.contains_vertex(v) { Ok(v.slot) } else { Err(Error::UnknownVertex(v)) }
    }

    /// The vertex that occupies a slot now. O(1).
    #[inline]
    pub fn vertex(&self, slot: Slot) -> Option<Vertex> {
        self.records.vertex(slot)
    }

    /// The slots of the neighbours; none for a vacant slot. O(1).
    #[inline(always)]
    pub fn adjacent(&self, slot: Slot) -> &[Slot] {
        self.records.sets.of(slot)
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
        self.records.sets.len_of(slot)
    }

    #[inline]
    pub(crate) fn has_edge(&self, u: Slot, v: Slot) -> bool {
        match &self.incoming {
            Some(incoming) => incoming.contains(v, u),
            None => self.records.sets.are_joined(u, v),
        }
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

    /// The same item with handles in place of slots, which must be occupied.
    pub(crate) fn with_handles(&self, item: Item<Slot>) -> Item<Vertex> {
        item.map(|v| self.handle(v))
    }

    /// The slots of an item's vertices, if all its handles are valid.
    pub(crate) fn with_slots(&self, item: Item<Vertex>) -> Result<Item<Slot>, Error> {
        item.try_map(|v| self.slot(v))
    }

    pub(crate) fn insert_keyed_vertex(
        &mut self,
        fingerprint: Option<u64>,
    ) -> Result<Vertex, Error> {
        let v: Vertex = self.records.insert()?;
        if let Some(stored) = self.fingerprints.get_mut(v.index()) {
            *stored = fingerprint.unwrap_or_else(|| random::fingerprint(&v));
        } else if let Some(fingerprint) = fingerprint {
            for earlier in self.fingerprints.len()..v.index() {
                self.fingerprints.push(self.fingerprint(Slot(earlier as u32)));
            }
            self.fingerprints.push(fingerprint);
        }
        Ok(v)
    }

    #[inline]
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
            self.remove_arc(self.handle(w), v);
        }
        self.records.sets.clear(slot);
        for &w in neighbors {
            match &mut self.incoming {
                Some(incoming) => _ = incoming.remove(w, slot),
                None => self.forget_neighbor(w, slot),
            }
        }
        if !neighbors.is_empty() {
            self.unlist(slot);
        }
        self.weights.iter_mut().for_each(|weights| weights.remove_all(slot));
        self.forget_side(slot);
        self.edge_count -= neighbors.len();
        self.records.remove(v);
        Ok(())
    }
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
            assert!(
                graph.records.sets.words() <= 40 * graph.edge_count() + graph.slot_bound() + 17_000
            );
        }
        assert!(graph.non_isolated.capacity() < 10_000);
    }
}
