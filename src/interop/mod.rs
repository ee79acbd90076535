//! Works with [petgraph](https://docs.rs/petgraph) 0.8: conversions both ways, and its algorithms directly on a [`Graph`].
//!
//! A `Graph` is undirected by type. On a directed one, traversals and shortest paths follow the arcs, but
//! DOT output draws no arrows. Its node indices have holes where vertices were removed, so it is not
//! `NodeCompactIndexable`.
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

mod visit;

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};

use petgraph::Undirected;
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers};
pub use visit::{Edge, Edges, Neighbors, Visited};

use crate::engine::Meter;
use crate::{Dynamic, Engines, Error, Graph, KeyHasher, Keyed, Vertex};

/// Conversions from and to petgraph.
impl Graph {
    /// Copies any undirected graph of petgraph's, and returns the vertex for each of its ids. Parallel
    /// edges count once, and a self-loop is an error. O(n + m).
    pub fn from_petgraph<G>(source: G) -> Result<(Self, HashMap<G::NodeId, Vertex>), Error>
    where
        G: IntoNodeIdentifiers + IntoEdgeReferences + GraphProp<EdgeType = Undirected>,
        G::NodeId: Hash + Eq,
    {
        Self::copy_of(source, |_| None)
    }

    fn copy_of<G>(
        source: G,
        fingerprint: impl Fn(&G::NodeId) -> Option<u64>,
    ) -> Result<(Self, HashMap<G::NodeId, Vertex>), Error>
    where
        G: IntoNodeIdentifiers + IntoEdgeReferences,
        G::NodeId: Hash + Eq,
    {
        let (mut graph, mut vertices) = (Self::new(), HashMap::new());
        for id in source.node_identifiers() {
            vertices.insert(id, graph.insert_keyed_vertex(fingerprint(&id))?);
        }
        for edge in source.edge_references() {
            // A filtered graph can list an edge without its ends.
            if let Some((&u, &v)) = vertices.get(&edge.source()).zip(vertices.get(&edge.target())) {
                graph.insert_edge(u, v)?;
            }
        }
        Ok((graph, vertices))
    }

    /// A copy in which each node's weight is its vertex here, in the order of [`vertices`](Self::vertices).
    /// An arc becomes an edge from its start to its end. O(n + m).
    pub fn to_petgraph(&self) -> UnGraph<Vertex, ()> {
        let mut copy = UnGraph::with_capacity(self.vertex_count(), self.edge_count());
        let mut nodes: Vec<NodeIndex> = vec![NodeIndex::end(); self.slot_bound()];
        self.vertices().for_each(|v| nodes[v.index()] = copy.add_node(v));
        self.edges().for_each(|(u, v)| _ = copy.add_edge(nodes[u.index()], nodes[v.index()], ()));
        copy
    }
}

/// Conversion from petgraph.
impl<K: Hash + Eq, E: Engines> Keyed<K, E> {
    /// Copies and solves any undirected graph of petgraph's, with its ids as the keys. Otherwise as
    /// [`Graph::from_petgraph`].
    pub fn from_petgraph<G>(source: G, engines: E) -> Result<Self, Error>
    where
        G: IntoNodeIdentifiers<NodeId = K> + IntoEdgeReferences + GraphProp<EdgeType = Undirected>,
    {
        let (graph, _) = Graph::copy_of(source, |id| Some(crate::random::fingerprint(id)))?;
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
}
