//! petgraph's visit traits. A handle that is not valid has no neighbours.

use petgraph::visit::*;
use petgraph::{Direction, Undirected};

use crate::graph::{Graph, Slot, Vertex};

/// An edge as petgraph sees it. Its id is its ends, in an undirected graph the smaller first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    source: Vertex,
    target: Vertex,
    is_arc: bool,
}

impl EdgeRef for Edge {
    type NodeId = Vertex;
    type EdgeId = (Vertex, Vertex);
    type Weight = ();

    fn source(&self) -> Vertex {
        self.source
    }

    fn target(&self) -> Vertex {
        self.target
    }

    fn weight(&self) -> &() {
        &()
    }

    fn id(&self) -> (Vertex, Vertex) {
        let Self { source, target, is_arc } = *self;
        if is_arc || source < target { (source, target) } else { (target, source) }
    }
}

/// A vertex is its own weight, so DOT output labels it.
impl NodeRef for Vertex {
    type NodeId = Self;
    type Weight = Self;

    fn id(&self) -> Self {
        *self
    }

    fn weight(&self) -> &Self {
        self
    }
}

/// The neighbours of one vertex.
#[derive(Clone, Debug)]
pub struct Neighbors<'a>(&'a Graph, std::slice::Iter<'a, Slot>);

impl Iterator for Neighbors<'_> {
    type Item = Vertex;

    fn next(&mut self) -> Option<Vertex> {
        self.1.next().map(|&w| self.0.handle(w))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.1.size_hint()
    }
}

/// The edges at one vertex.
#[derive(Clone, Debug)]
pub struct Edges<'a>(Vertex, Direction, Neighbors<'a>);

impl Iterator for Edges<'_> {
    type Item = Edge;

    fn next(&mut self) -> Option<Edge> {
        let Self(own, direction, neighbors) = self;
        let other: Vertex = neighbors.next()?;
        let (source, target) =
            if *direction == Direction::Outgoing { (*own, other) } else { (other, *own) };
        Some(Edge { source, target, is_arc: neighbors.0.is_directed() })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.2.size_hint()
    }
}

/// The vertices that a traversal has seen. It grows if the graph does meanwhile.
#[derive(Clone, Debug, Default)]
pub struct Visited(Vec<bool>);

impl VisitMap<Vertex> for Visited {
    fn visit(&mut self, v: Vertex) -> bool {
        self.0.resize(self.0.len().max(v.index() + 1), false);
        !std::mem::replace(&mut self.0[v.index()], true)
    }

    fn is_visited(&self, v: &Vertex) -> bool {
        self.0.get(v.index()) == Some(&true)
    }

    fn unvisit(&mut self, v: Vertex) -> bool {
        self.0.get_mut(v.index()).is_some_and(std::mem::take)
    }
}

impl GraphBase for Graph {
    type NodeId = Vertex;
    type EdgeId = (Vertex, Vertex);
}

impl Data for Graph {
    type NodeWeight = Vertex;
    type EdgeWeight = ();
}

impl GraphProp for Graph {
    type EdgeType = Undirected;
}

impl NodeCount for Graph {
    fn node_count(&self) -> usize {
        self.vertex_count()
    }
}

impl EdgeCount for Graph {
    fn edge_count(&self) -> usize {
        Graph::edge_count(self)
    }
}

impl NodeIndexable for Graph {
    fn node_bound(&self) -> usize {
        self.slot_bound()
    }

    fn to_index(&self, v: Vertex) -> usize {
        v.index()
    }

    fn from_index(&self, index: usize) -> Vertex {
        self.named(Slot::new(index as u32))
    }
}

impl Visitable for Graph {
    type Map = Visited;

    fn visit_map(&self) -> Visited {
        Visited::default()
    }

    fn reset_map(&self, map: &mut Visited) {
        map.0.clear();
    }
}

impl GetAdjacencyMatrix for Graph {
    type AdjMatrix = ();

    fn adjacency_matrix(&self) {}

    fn is_adjacent(&self, (): &(), u: Vertex, v: Vertex) -> bool {
        self.contains_edge(u, v) == Ok(true)
    }
}

impl<'a> IntoNeighbors for &'a Graph {
    type Neighbors = Neighbors<'a>;

    fn neighbors(self, v: Vertex) -> Neighbors<'a> {
        self.neighbors_directed(v, Direction::Outgoing)
    }
}

impl<'a> IntoNeighborsDirected for &'a Graph {
    type NeighborsDirected = Neighbors<'a>;

    fn neighbors_directed(self, v: Vertex, direction: Direction) -> Neighbors<'a> {
        let slots: &[Slot] = match self.slot(v) {
            Ok(v) if direction == Direction::Incoming && Graph::is_directed(self) => {
                self.predecessors(v)
            }
            Ok(v) => self.adjacent(v),
            Err(_) => &[],
        };
        Neighbors(self, slots.iter())
    }
}

impl<'a> IntoEdges for &'a Graph {
    type Edges = Edges<'a>;

    fn edges(self, v: Vertex) -> Edges<'a> {
        self.edges_directed(v, Direction::Outgoing)
    }
}

impl<'a> IntoEdgesDirected for &'a Graph {
    type EdgesDirected = Edges<'a>;

    fn edges_directed(self, v: Vertex, direction: Direction) -> Edges<'a> {
        Edges(v, direction, self.neighbors_directed(v, direction))
    }
}

impl<'a> IntoEdgeReferences for &'a Graph {
    type EdgeRef = Edge;
    type EdgeReferences = Box<dyn Iterator<Item = Edge> + 'a>;

    fn edge_references(self) -> Self::EdgeReferences {
        let is_arc: bool = Graph::is_directed(self);
        Box::new(Graph::edges(self).map(move |(source, target)| Edge { source, target, is_arc }))
    }
}

impl<'a> IntoNodeIdentifiers for &'a Graph {
    type NodeIdentifiers = Box<dyn Iterator<Item = Vertex> + 'a>;

    fn node_identifiers(self) -> Self::NodeIdentifiers {
        Box::new(self.vertices())
    }
}

impl IntoNodeReferences for &Graph {
    type NodeRef = Vertex;
    type NodeReferences = Self::NodeIdentifiers;

    fn node_references(self) -> Self::NodeReferences {
        self.node_identifiers()
    }
}
