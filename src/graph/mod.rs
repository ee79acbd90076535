//! The changing graph: vertices, adjacency and errors.

mod adjacency;
mod error;
mod handle;
pub(crate) mod hint;
mod records;

pub(crate) use adjacency::Adjacency;
pub use error::Error;
pub use handle::{Slot, Vertex};
use records::{Record, Records};

/// A simple undirected graph with O(1) edge operations.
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
        self.records.insert()
    }

    /// Removes a vertex and its edges. O(degree).
    pub fn remove_vertex(&mut self, v: Vertex) -> Result<(), Error> {
        self.take_vertex(v).map(drop)
    }

    /// Adds an edge, and returns whether it is new. O(1) amortized.
    #[inline(always)]
    pub fn insert_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        let [at_u, at_v] = self.records.ends_mut(u, v)?;
        if adjacent(at_u, u.slot, at_v, v.slot) {
            return Ok(false);
        }
        for (record, end, other) in [(at_u, u.slot, v.slot), (at_v, v.slot, u.slot)] {
            if record.neighbors.len() == 0 {
                record.rank = self.non_isolated.len() as u32;
                self.non_isolated.push(end);
            }
            record.neighbors.push(other);
        }
        self.edge_count += 1;
        Ok(true)
    }

    /// Removes an edge, and returns whether it was there. O(1) amortized.
    #[inline(always)]
    pub fn remove_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        let [at_u, at_v] = self.records.ends_mut(u, v)?;
        if !at_u.neighbors.remove(v.slot) {
            return Ok(false);
        }
        at_v.neighbors.remove(u.slot);
        let (u_isolated, v_isolated) = (at_u.neighbors.len() == 0, at_v.neighbors.len() == 0);
        if u_isolated {
            self.unlist(u.slot);
        }
        if v_isolated {
            self.unlist(v.slot);
        }
        self.edge_count -= 1;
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
    pub fn neighbors(&self, v: Vertex) -> Result<impl ExactSizeIterator<Item = Vertex>, Error> {
        Ok(self.records.get(v)?.neighbors.as_slice().iter().map(|&w| self.handle(w)))
    }

    /// All vertices, in the order of their slots. O([`slot_bound`](Self::slot_bound)).
    pub fn vertices(&self) -> impl Iterator<Item = Vertex> + Clone {
        (0..self.slot_bound() as u32).filter_map(|index| self.vertex(Slot(index)))
    }

    /// Every edge once, the end with the smaller slot first. O(m).
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex)> {
        self.non_isolated.iter().flat_map(move |&u| {
            let later = self.adjacent(u).iter().filter(move |&&v| u < v);
            later.map(move |&v| (self.handle(u), self.handle(v)))
        })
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
        self.records.at(slot).map_or(&[], |record| record.neighbors.as_slice())
    }

    /// The slots of the vertices that have an edge. O(1).
    pub fn non_isolated(&self) -> &[Slot] {
        &self.non_isolated
    }

    #[inline(always)]
    pub(crate) fn degree_at(&self, slot: Slot) -> usize {
        self.records.at(slot).map_or(0, |record| record.neighbors.len())
    }

    #[inline]
    pub(crate) fn has_edge(&self, u: Slot, v: Slot) -> bool {
        let ends: Option<(&Record, &Record)> = self.records.at(u).zip(self.records.at(v));
        ends.is_some_and(|(at_u, at_v)| adjacent(at_u, u, at_v, v))
    }

    /// The vertex in a slot that is known to be occupied.
    #[inline]
    pub(crate) fn handle(&self, slot: Slot) -> Vertex {
        self.vertex(slot).expect("the slot is occupied")
    }

    pub(crate) fn ensure_room(&self, additional: usize) -> Result<(), Error> {
        self.records.ensure_room(additional)
    }

    /// Removes a vertex and returns its former neighbours.
    pub(crate) fn take_vertex(&mut self, v: Vertex) -> Result<Adjacency, Error> {
        let slot: Slot = self.slot(v)?;
        let neighbors: Adjacency = std::mem::take(&mut self.records.occupied_mut(slot).neighbors);
        for &w in neighbors.as_slice() {
            let of_w: &mut Adjacency = &mut self.records.occupied_mut(w).neighbors;
            of_w.remove(slot);
            if of_w.len() == 0 {
                self.unlist(w);
            }
        }
        if neighbors.len() > 0 {
            self.unlist(slot);
        }
        self.edge_count -= neighbors.len();
        self.records.remove(v);
        Ok(neighbors)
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

    /// Starts loading a vertex's list. This reads the record, so prefetch that well before.
    #[inline(always)]
    pub(crate) fn prefetch_list(&self, slot: Slot) {
        if let Some(record) = self.records.at(slot) {
            record.neighbors.prefetch();
        }
    }
}

/// Searches the shorter list.
#[inline(always)]
fn adjacent(at_u: &Record, u: Slot, at_v: &Record, v: Slot) -> bool {
    let u_is_shorter: bool = at_u.neighbors.len() <= at_v.neighbors.len();
    let (record, wanted) = std::hint::select_unpredictable(u_is_shorter, (at_u, v), (at_v, u));
    record.neighbors.contains(wanted)
}
