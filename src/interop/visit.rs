//! petgraph's visit traits. A handle that is not valid has no neighbours.

use petgraph::visit::*;
use petgraph::{Direction, Undirected};

use crate::graph::{Graph, Slot, Vertex};

/// An edge as petgraph sees it. Its id is its ends, in an undirected graph the smaller first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub(super) source: Vertex,
    pub(super) target: Vertex,
    pub(super) is_arc: bool,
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
pub struct Neighbors<'a> {
    graph: &'a Graph,
    own: Vertex,
    slots: std::slice::Iter<'a, Slot>,
    /// Where arcs count as edges, the predecessors. Those that are successors too are left out.
    predecessors: std::slice::Iter<'a, Slot>,
}

impl<'a> Neighbors<'a> {
    /// Along the arcs in this direction, or with `None` in either.
    pub(super) fn new(graph: &'a Graph, own: Vertex, direction: Option<Direction>) -> Self {
        let (slots, predecessors): (&[Slot], &[Slot]) = match (graph.slot(own), direction) {
            (Err(_), _) => (&[], &[]),
            (Ok(v), None) => (graph.adjacent(v), graph.predecessors(v)),
            (Ok(v), Some(Direction::Incoming)) if graph.is_directed() => {
                (graph.predecessors(v), &[])
            }
            (Ok(v), Some(_)) => (graph.adjacent(v), &[]),
        };
        Self { graph, own, slots: slots.iter(), predecessors: predecessors.iter() }
    }
}

impl Iterator for Neighbors<'_> {
    type Item = Vertex;

    fn next(&mut self) -> Option<Vertex> {
        let Self { graph, own, slots, predecessors } = self;
        let next = slots.next().or_else(|| predecessors.find(|&&w| !graph.has_edge(own.slot(), w)));
        next.map(|&w| graph.handle(w))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.slots.len(), Some(self.slots.len() + self.predecessors.len()))
    }
}

/// The edges at one vertex.
#[derive(Clone, Debug)]
pub struct Edges<'a> {
    pub(super) neighbors: Neighbors<'a>,
    pub(super) direction: Direction,
    pub(super) are_arcs: bool,
}

impl Iterator for Edges<'_> {
    type Item = Edge;

    fn next(&mut self) -> Option<Edge> {
        let (own, other) = (self.neighbors.own, self.neighbors.next()?);
        let (source, target) =
            if self.direction == Direction::Outgoing { (own, other) } else { (other, own) };
        Some(Edge { source, target, is_arc: self.are_arcs })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.neighbors.size_hint()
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

/// Implements the traits that are the same for a graph and a view of it, from `$graph`, which leads to the graph.
macro_rules! visit_as_graph {
    ([$($generics:tt)*] $type:ty, $graph:expr) => {
        impl<$($generics)*> GraphBase for $type {
            type NodeId = Vertex;
            type EdgeId = (Vertex, Vertex);
        }

        impl<$($generics)*> Data for $type {
            type NodeWeight = Vertex;
            type EdgeWeight = ();
        }

        impl<$($generics)*> NodeCount for $type {
            fn node_count(&self) -> usize {
                Graph::vertex_count($graph(self))
            }
        }

        impl<$($generics)*> Visitable for $type {
            type Map = Visited;

            fn visit_map(&self) -> Visited {
                Visited::default()
            }

            fn reset_map(&self, map: &mut Visited) {
                *map = Visited::default();
            }
        }

        impl<'a, $($generics)*> IntoNeighbors for &'a $type {
            type Neighbors = Neighbors<'a>;

            fn neighbors(self, v: Vertex) -> Neighbors<'a> {
                self.neighbors_directed(v, Direction::Outgoing)
            }
        }

        impl<'a, $($generics)*> IntoEdges for &'a $type {
            type Edges = Edges<'a>;

            fn edges(self, v: Vertex) -> Edges<'a> {
                self.edges_directed(v, Direction::Outgoing)
            }
        }

        impl<'a, $($generics)*> IntoNodeIdentifiers for &'a $type {
            type NodeIdentifiers = Box<dyn Iterator<Item = Vertex> + 'a>;

            fn node_identifiers(self) -> Self::NodeIdentifiers {
                Box::new(Graph::vertices($graph(self)))
            }
        }

        impl<$($generics)*> IntoNodeReferences for &$type {
            type NodeRef = Vertex;
            type NodeReferences = Self::NodeIdentifiers;

            fn node_references(self) -> Self::NodeReferences {
                self.node_identifiers()
            }
        }
    };
}
pub(super) use visit_as_graph;

visit_as_graph!([] Graph, std::convert::identity);

impl GraphProp for Graph {
    type EdgeType = Undirected;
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

impl GetAdjacencyMatrix for Graph {
    type AdjMatrix = ();

    fn adjacency_matrix(&self) {}

    fn is_adjacent(&self, (): &(), u: Vertex, v: Vertex) -> bool {
        self.contains_edge(u, v) == Ok(true)
    }
}

impl<'a> IntoNeighborsDirected for &'a Graph {
    type NeighborsDirected = Neighbors<'a>;

    fn neighbors_directed(self, v: Vertex, direction: Direction) -> Neighbors<'a> {
        Neighbors::new(self, v, Some(direction))
    }
}

impl<'a> IntoEdgesDirected for &'a Graph {
    type EdgesDirected = Edges<'a>;

    fn edges_directed(self, v: Vertex, direction: Direction) -> Edges<'a> {
        let neighbors: Neighbors<'a> = self.neighbors_directed(v, direction);
        Edges { neighbors, direction, are_arcs: Graph::is_directed(self) }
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
