//! Works with [petgraph](https://docs.rs/petgraph) 0.8: conversions both ways, and its algorithms directly on a [`Graph`].
//!
//! For petgraph's algorithms, take a [`View`]. A `Graph` can be given to them as it is, in O(1), but with two
//! catches:
//!
//! - **Its indices have holes** where vertices were removed. Some algorithms take the count of nodes for a
//!   bound on their indices: then `articulation_points` and `k_shortest_path` panic, and `page_rank` is wrong.
//! - **It is undirected by type**, even if it has arcs. Traversals and shortest paths follow the arcs, but DOT
//!   has no arrows, and `bridges` and `maximal_cliques` answer wrongly.
//!
//! # Example
//! ```
//! use petgraph::{algo::dijkstra, graph::UnGraph};
//! use symbreak::{Keyed, Matching};
//!
//! let roads = UnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 3)]);
//! let mut graph = Keyed::from_petgraph(&roads, Matching::default())?; // the keys are petgraph's ids
//! assert_eq!(graph.mate(&0.into()), Some(&1.into()));
//!
//! graph.remove_vertex(&0.into())?;
//! let [start, end] = [1, 3].map(|id| graph.vertex(&id.into()).unwrap());
//! assert_eq!(dijkstra(graph.graph(), start, None, |_| 1)[&end], 2);
//! assert_eq!(graph.to_petgraph().edge_count(), 2);
//! # Ok::<(), symbreak::Error>(())
//! ```

mod view;
mod visit;

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};

use petgraph::EdgeType;
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers};
pub use view::View;
pub use visit::{Edge, Edges, Neighbors, Visited};

use crate::engine::Meter;
use crate::{Dynamic, Engines, Error, Graph, IntoWeight, KeyHasher, Keyed, Vertex, Weight};

/// What a conversion does with an edge from a node to itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loops {
    /// Fail with [`Error::SelfLoop`].
    #[default]
    Refuse,
    /// Keep the node and leave the edge out.
    Skip,
}

/// Conversions from and to petgraph.
impl Graph {
    /// Copies any graph of petgraph's, directed or not, and returns the vertex for each of its ids. Parallel
    /// edges count once, and a self-loop is an error. O(n + m).
    pub fn from_petgraph<G>(source: G) -> Result<(Self, HashMap<G::NodeId, Vertex>), Error>
    where
        G: IntoNodeIdentifiers + IntoEdgeReferences + GraphProp,
        G::NodeId: Hash + Eq,
    {
        Self::from_petgraph_with(source, Loops::Refuse)
    }

    /// As [`from_petgraph`](Self::from_petgraph), with a choice about self-loops.
    pub fn from_petgraph_with<G>(
        source: G,
        loops: Loops,
    ) -> Result<(Self, HashMap<G::NodeId, Vertex>), Error>
    where
        G: IntoNodeIdentifiers + IntoEdgeReferences + GraphProp,
        G::NodeId: Hash + Eq,
    {
        Self::from_petgraph_weighted(source, loops, |_| Weight::ONE)
    }

    /// The same, with the weight that `weight` gives each edge. Of parallel edges, the last counts.
    pub fn from_petgraph_weighted<G, N: IntoWeight>(
        source: G,
        loops: Loops,
        weight: impl FnMut(G::EdgeRef) -> N,
    ) -> Result<(Self, HashMap<G::NodeId, Vertex>), Error>
    where
        G: IntoNodeIdentifiers + IntoEdgeReferences + GraphProp,
        G::NodeId: Hash + Eq,
    {
        Self::copy_of(source, loops, weight, |_| None)
    }

    fn copy_of<G, N: IntoWeight>(
        source: G,
        loops: Loops,
        mut weight: impl FnMut(G::EdgeRef) -> N,
        fingerprint: impl Fn(&G::NodeId) -> Option<u64>,
    ) -> Result<(Self, HashMap<G::NodeId, Vertex>), Error>
    where
        G: IntoNodeIdentifiers + IntoEdgeReferences + GraphProp,
        G::NodeId: Hash + Eq,
    {
        let (mut graph, mut vertices) = (Self::empty(source.is_directed()), HashMap::new());
        for id in source.node_identifiers() {
            vertices.insert(id, graph.insert_keyed_vertex(fingerprint(&id))?);
        }
        for edge in source.edge_references() {
            // A filtered graph can list an edge without its ends.
            let ends = vertices.get(&edge.source()).zip(vertices.get(&edge.target()));
            if let Some((&u, &v)) = ends.filter(|(u, v)| u != v || loops == Loops::Refuse) {
                graph.insert_weighted_edge(u, v, weight(edge))?;
            }
        }
        Ok((graph, vertices))
    }

    /// A copy in which each node's weight is its vertex here, in the order of [`vertices`](Self::vertices).
    /// An arc becomes an edge from its start to its end. O(n + m).
    pub fn to_petgraph(&self) -> UnGraph<Vertex, ()> {
        self.copy_as(self.edges())
    }

    /// The same as a directed graph. An edge that is no arc becomes one each way. O(n + m).
    pub fn to_petgraph_directed(&self) -> DiGraph<Vertex, ()> {
        let back = self.edges().map(|(u, v)| (v, u)).take_while(|_| !self.is_directed());
        self.copy_as(self.edges().chain(back))
    }

    fn copy_as<Ty: EdgeType>(
        &self,
        edges: impl Iterator<Item = (Vertex, Vertex)>,
    ) -> petgraph::Graph<Vertex, (), Ty> {
        let mut copy = petgraph::Graph::with_capacity(self.vertex_count(), self.edge_count());
        let mut nodes: Vec<NodeIndex> = vec![NodeIndex::end(); self.slot_bound()];
        self.vertices().for_each(|v| nodes[v.index()] = copy.add_node(v));
        edges.for_each(|(u, v)| _ = copy.add_edge(nodes[u.index()], nodes[v.index()], ()));
        copy
    }
}

/// Conversion from petgraph.
impl<K: Hash + Eq, E: Engines> Keyed<K, E> {
    /// Copies and solves a graph of petgraph's, with its ids as the keys. A [`Flow`](crate::Flow) needs a
    /// directed one, and any other engine an undirected one. Otherwise as [`Graph::from_petgraph`].
    pub fn from_petgraph<G>(source: G, engines: E) -> Result<Self, Error>
    where
        G: IntoNodeIdentifiers<NodeId = K> + IntoEdgeReferences + GraphProp,
    {
        Self::from_petgraph_with(source, engines, Loops::Refuse)
    }

    /// As [`from_petgraph`](Self::from_petgraph), with a choice about self-loops.
    pub fn from_petgraph_with<G>(source: G, engines: E, loops: Loops) -> Result<Self, Error>
    where
        G: IntoNodeIdentifiers<NodeId = K> + IntoEdgeReferences + GraphProp,
    {
        Self::from_petgraph_weighted(source, engines, loops, |_| Weight::ONE)
    }

    /// The same with weights, as in [`Graph::from_petgraph_weighted`].
    ///
    /// # Example
    /// ```
    /// use petgraph::graph::UnGraph;
    /// use symbreak::{Keyed, interop::Loops, matching::Heavy};
    ///
    /// let scores = UnGraph::<(), f64>::from_edges([(0, 1, 0.4), (1, 2, 0.87)]);
    /// let graph = Keyed::from_petgraph_weighted(&scores, Heavy::default(), Loops::Skip, |edge| *edge.weight())?;
    /// assert_eq!(graph.matching_weight().to_f64(), 0.87);
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn from_petgraph_weighted<G, N: IntoWeight>(
        source: G,
        engines: E,
        loops: Loops,
        weight: impl FnMut(G::EdgeRef) -> N,
    ) -> Result<Self, Error>
    where
        G: IntoNodeIdentifiers<NodeId = K> + IntoEdgeReferences + GraphProp,
    {
        let (graph, _) =
            Graph::copy_of(source, loops, weight, |id| Some(crate::random::fingerprint(id)))?;
        let owner = Dynamic::from_graph(graph, engines)?;
        Self::assemble(owner, source.node_identifiers().collect(), KeyHasher::default())
            .ok_or(Error::Unsupported("the graph lists a node twice"))
    }
}

/// Conversion to petgraph.
impl<K: Hash + Eq + Clone, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// A copy in which each node's weight is its key. O(n + m).
    pub fn to_petgraph(&self) -> UnGraph<K, ()> {
        self.graph().to_petgraph().map(|_, v| self.key_at(v.slot()).clone(), |_, _| ())
    }

    /// The same, as [`Graph::to_petgraph_directed`] makes it.
    pub fn to_petgraph_directed(&self) -> DiGraph<K, ()> {
        self.graph().to_petgraph_directed().map(|_, v| self.key_at(v.slot()).clone(), |_, _| ())
    }
}
