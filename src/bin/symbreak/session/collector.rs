//! Collects the insertions with which a starting graph begins, and builds their graph in one pass.
//!
//! The result is the graph that inserting one edge after another would give, with the same counts
//! of skipped updates and the same errors. A *collector* stops at the first update that it cannot
//! take, such as a removal, and the session then goes on with ordinary updates.

use std::collections::HashSet;
use std::hash::BuildHasher;

use symbreak::catalog::{AnyEngine, Entry};
use symbreak::stream::Name;
use symbreak::{Builder, Dynamic, Error, Graph, KeyHasher, Side, Update, Vertex, Weight};

use super::owner::{Owner, graph_without_edges, numbered_handle};
use super::self_loops::{Skipped, is_self_loop};
use super::sides::sides_in_row;

/// A list of up to this many edges is never too long. A larger number wastes more memory on
/// repeats. A smaller one gives up the single pass for inputs that merely begin with repeats.
const ALWAYS_COLLECTED: usize = 1 << 17;
/// Beyond that, the list may be this many times as long as its number of distinct edges. The
/// trade-off is the same.
const MAX_ROWS_PER_EDGE: usize = 4;
/// One in this many distinct edges is sampled. A denser sample gives a better estimate of the
/// number of distinct edges, and takes more time and memory.
const EDGES_PER_SAMPLE: usize = 256;

/// The vertices and the edges of a graph that has yet to be built.
pub struct Collector {
    /// The vertices, and the edges with their repeats.
    list: List,
    /// Whether a row is an arc, whose weight is a capacity.
    is_directed: bool,
    /// Whether each row declares the sides of its two names.
    declares_sides: bool,
    /// The number of edges in the list, with repeats.
    edge_count: usize,
    /// The hashes of edges that are multiples of `EDGES_PER_SAMPLE`. A repeat has the same hash, so
    /// the size of this set estimates the number of distinct edges.
    sample: HashSet<u64>,
    /// Hashes the edges for the sample.
    hasher: KeyHasher,
    /// The self-loops and the repeated vertices. Repeated edges are found by building the graph.
    skipped: Skipped,
}

/// The collected edges, for each kind of [`Owner`].
enum List {
    /// The edges between the vertices 0 to n − 1. The format that numbers its vertices has no edge
    /// weights.
    Numbered {
        /// The vertices, with any declared sides.
        graph: Graph,
        /// The two ends of each edge.
        ends: Vec<[u32; 2]>,
    },
    /// The edges between vertices with arbitrary names.
    Named(Builder<Name>),
}

impl Collector {
    /// Returns a collector with `count` numbered vertices.
    pub fn numbered(entry: &Entry, count: usize) -> Result<Self, Error> {
        let graph: Graph = graph_without_edges(entry, count)?;
        Ok(Self::new(entry, List::Numbered { graph, ends: Vec::new() }))
    }

    /// Returns a collector with a vertex for each of the `names`.
    pub fn named(entry: &Entry, names: impl Iterator<Item = Name>) -> Result<Self, Error> {
        let mut builder = if entry.is_directed() { Builder::directed() } else { Builder::new() };
        for name in names {
            builder.insert_vertex(name)?;
        }
        Ok(Self::new(entry, List::Named(builder)))
    }

    /// Returns a collector for the engine of `entry`, with a `list` that has no edges.
    fn new(entry: &Entry, list: List) -> Self {
        Self {
            list,
            is_directed: entry.is_directed(),
            declares_sides: entry.needs_sides(),
            edge_count: 0,
            sample: HashSet::new(),
            hasher: KeyHasher::default(),
            skipped: Skipped::default(),
        }
    }

    /// Returns whether `update` can be collected.
    pub fn takes(&self, update: &Update<Name>) -> bool {
        // Memory must follow the graph and not the stream, and a built graph stores no repeat.
        let distinct_edges: usize = self.sample.len() * EDGES_PER_SAMPLE;
        if self.edge_count > ALWAYS_COLLECTED.max(MAX_ROWS_PER_EDGE * distinct_edges) {
            return false;
        }
        match (update, &self.list) {
            (Update::RemoveEdge(u, v), _) => u == v,
            (Update::InsertEdge(..), _) => true,
            (Update::InsertVertex(_) | Update::InsertWeighted(..), List::Named(_)) => true,
            _ => false,
        }
    }

    /// Collects an update that this collector [takes](Self::takes).
    pub fn collect(&mut self, update: &Update<Name>) -> Result<(), Error> {
        if is_self_loop(update) {
            self.skipped.self_loops += 1;
        }
        if self.declares_sides {
            for (name, side) in sides_in_row(update).into_iter().flatten() {
                self.declare_side(name, side)?;
            }
        }
        match update {
            Update::InsertEdge(u, v) => self.insert_edge(u, v, None)?,
            Update::InsertWeighted(u, v, weight) => self.insert_edge(u, v, Some(*weight))?,
            Update::InsertVertex(v) => {
                let is_new: bool = self.insert_vertex(v)?;
                self.skipped.duplicates += usize::from(!is_new);
            }
            _ => {}
        }
        Ok(())
    }

    /// Returns the input's name for the handle `v`.
    pub fn name(&self, v: Vertex) -> Name {
        match &self.list {
            List::Named(builder) if let Some(name) = builder.key(v) => name.clone(),
            _ => Name::from(v.index() as u64),
        }
    }

    /// Builds the graph under `stand_in`. Returns its owner, and the counts of skipped updates.
    pub fn build(self, stand_in: AnyEngine) -> Result<(Owner, Skipped), Error> {
        let (owner, changed) = match self.list {
            List::Numbered { mut graph, ends } => {
                let edges = ends.into_iter().map(|[u, v]| (Vertex::nth(u), Vertex::nth(v)));
                let changed: usize = graph.insert_edges(edges)?;
                (Owner::Numbered(Dynamic::from_graph(graph, stand_in)?), changed)
            }
            List::Named(builder) => {
                let (graph, summary) = builder.solve_with_summary(stand_in)?;
                (Owner::Named(graph), summary.changed)
            }
        };
        let mut skipped: Skipped = self.skipped;
        skipped.duplicates += self.edge_count - changed;
        Ok((owner, skipped))
    }

    /// Adds a vertex, and returns whether it is new. A numbered vertex must exist already.
    fn insert_vertex(&mut self, name: &Name) -> Result<bool, Error> {
        match &mut self.list {
            List::Numbered { graph, .. } => graph.slot(numbered_handle(name)).map(|_| false),
            List::Named(builder) => builder.insert_vertex(name.clone()),
        }
    }

    /// Declares the side of a vertex, and adds a named vertex if it is new.
    fn declare_side(&mut self, name: &Name, side: Side) -> Result<bool, Error> {
        match &mut self.list {
            List::Numbered { graph, .. } => graph.declare_side(numbered_handle(name), side),
            List::Named(builder) => builder.declare_side(name.clone(), side),
        }
    }

    /// Adds an edge to the list. A self-loop adds only its vertex.
    fn insert_edge(&mut self, u: &Name, v: &Name, weight: Option<Weight>) -> Result<(), Error> {
        if u == v {
            self.insert_vertex(u)?;
            return Ok(());
        }
        // The engine would refuse the finished graph, but could no longer name the line.
        if self.is_directed && weight.is_some_and(|capacity| capacity < Weight::ZERO) {
            return Err(Error::NegativeCapacity);
        }
        match (&mut self.list, weight) {
            (List::Numbered { graph, ends }, _) => {
                let first: usize = graph.slot(numbered_handle(u))?.index();
                let second: usize = graph.slot(numbered_handle(v))?.index();
                ends.push([first as u32, second as u32]);
            }
            (List::Named(builder), Some(weight)) => {
                builder.insert_weighted_edge(u.clone(), v.clone(), weight)?;
            }
            (List::Named(builder), None) => builder.insert_edge(u.clone(), v.clone())?,
        }
        self.edge_count += 1;
        let hash: u64 = self.hasher.hash_one((u, v));
        if hash.is_multiple_of(EDGES_PER_SAMPLE as u64) {
            self.sample.insert(hash);
        }
        Ok(())
    }
}
