//! A graph as petgraph's algorithms expect it: directed or undirected by type, and with no holes in its indices.

use std::marker::PhantomData;

use petgraph::visit::*;
use petgraph::{Directed, Direction, EdgeType, Undirected};

use super::visit::{Edge, Edges, Neighbors, Visited, visit_as_graph};
use crate::graph::{Graph, Vertex};

/// A graph for petgraph's algorithms. It copies no edge, and numbers the vertices from 0 without gaps, in the
/// order of [`Graph::vertices`].
///
/// # Example
/// ```
/// use petgraph::algo::connected_components;
/// use symbreak::{Graph, Vertex};
///
/// let mut path: Graph = [(0, 1), (1, 2)].into_iter().collect();
/// path.remove_vertex(Vertex::nth(1))?;
/// assert_eq!(connected_components(&path.undirected_view()), 2);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct View<'g, Ty> {
    graph: &'g Graph,
    vertices: Vec<Vertex>,
    /// By slot.
    indices: Vec<u32>,
    kind: PhantomData<Ty>,
}

/// Views for petgraph's algorithms.
impl Graph {
    /// The graph as an undirected one. An arc is an edge, and so are two opposite arcs together.
    /// O([`slot_bound`](Self::slot_bound)).
    pub fn undirected_view(&self) -> View<'_, Undirected> {
        View::of(self)
    }

    /// The graph as a directed one. An edge that is no arc is one each way. O([`slot_bound`](Self::slot_bound)).
    pub fn directed_view(&self) -> View<'_, Directed> {
        View::of(self)
    }
}

impl<'g, Ty> View<'g, Ty> {
    fn of(graph: &'g Graph) -> Self {
        let mut indices: Vec<u32> = vec![u32::MAX; graph.slot_bound()];
        graph.vertices().zip(0..).for_each(|(v, index)| indices[v.index()] = index);
        Self { graph, vertices: graph.vertices().collect(), indices, kind: PhantomData }
    }

    fn graph(&self) -> &'g Graph {
        self.graph
    }
}

visit_as_graph!([Ty: EdgeType] View<'_, Ty>, View::graph);

impl<Ty: EdgeType> GraphProp for View<'_, Ty> {
    type EdgeType = Ty;
}

impl<Ty: EdgeType> EdgeCount for View<'_, Ty> {
    /// O(m) for the undirected view of a directed graph, and otherwise O(1).
    fn edge_count(&self) -> usize {
        match (self.graph.is_directed(), Ty::is_directed()) {
            (true, false) => self.edge_references().count(),
            (false, true) => 2 * self.graph.edge_count(),
            _ => self.graph.edge_count(),
        }
    }
}

impl<Ty: EdgeType> NodeIndexable for View<'_, Ty> {
    fn node_bound(&self) -> usize {
        self.vertices.len()
    }

    fn to_index(&self, v: Vertex) -> usize {
        self.indices[v.index()] as usize
    }

    fn from_index(&self, index: usize) -> Vertex {
        self.vertices[index]
    }
}

impl<Ty: EdgeType> NodeCompactIndexable for View<'_, Ty> {}

impl<Ty: EdgeType> GetAdjacencyMatrix for View<'_, Ty> {
    type AdjMatrix = ();

    fn adjacency_matrix(&self) {}

    fn is_adjacent(&self, (): &(), u: Vertex, v: Vertex) -> bool {
        self.graph.is_adjacent(&(), u, v) || !Ty::is_directed() && self.graph.is_adjacent(&(), v, u)
    }
}

impl<'a, Ty: EdgeType> IntoNeighborsDirected for &'a View<'_, Ty> {
    type NeighborsDirected = Neighbors<'a>;

    fn neighbors_directed(self, v: Vertex, direction: Direction) -> Neighbors<'a> {
        Neighbors::new(self.graph, v, Ty::is_directed().then_some(direction))
    }
}

impl<'a, Ty: EdgeType> IntoEdgesDirected for &'a View<'_, Ty> {
    type EdgesDirected = Edges<'a>;

    fn edges_directed(self, v: Vertex, direction: Direction) -> Edges<'a> {
        Edges {
            neighbors: self.neighbors_directed(v, direction),
            direction,
            are_arcs: Ty::is_directed(),
        }
    }
}

impl<'a, Ty: EdgeType> IntoEdgeReferences for &'a View<'_, Ty> {
    type EdgeRef = Edge;
    type EdgeReferences = Box<dyn Iterator<Item = Edge> + 'a>;

    fn edge_references(self) -> Self::EdgeReferences {
        let edges = self.vertices.iter().flat_map(|&v| self.edges(v));
        Box::new(edges.filter(|edge| edge.is_arc || edge.source < edge.target))
    }
}
