//! The side of each vertex of an assignment.
//!
//! A vertex gets its side with its first edge, and keeps it. The graph may have a *declared* side for the
//! vertex even before that. An edge takes its direction from a declared side at either end, and
//! otherwise has its first end on the left.

use crate::engine::{PerVertex, Violation};
use crate::graph::{Error, Graph, Side, Slot, Vertex};

/// The side of each vertex that has ever had an edge.
#[derive(Clone, Debug, Default)]
pub(super) struct Sides(PerVertex<Option<Side>>);

impl Sides {
    /// No side for any vertex of the graph.
    pub(super) fn none(graph: &Graph) -> Self {
        Self(PerVertex::filled(graph.slot_bound(), None))
    }

    /// Checks that the graph is bipartite, in a way that agrees with its declared sides.
    pub(super) fn check_bipartite(graph: &Graph) -> Result<(), Error> {
        // If all sides are declared, as in a matrix, reading the edges from the left is enough. Should they
        // all lead to the right and be all the edges that there are, none lies within a side.
        let is_right = |&v: &Slot| graph.declared_side_at(v) == Some(Side::Right);
        let mut edges_across: usize = 0;
        for &v in graph.non_isolated() {
            if graph.declared_side_at(v) == Some(Side::Left)
                && graph.adjacent(v).iter().all(is_right)
            {
                edges_across += graph.degree_at(v);
            }
        }
        if edges_across < graph.edge_count() {
            Self::two_color(graph)?;
        }
        Ok(())
    }

    /// The sides of a graph that has passed [`check_bipartite`](Self::check_bipartite).
    pub(super) fn of_accepted_graph(graph: &Graph) -> Self {
        let mut sides = Self::none(graph);
        for &v in graph.non_isolated() {
            let Some(side) = graph.declared_side_at(v) else {
                return Self::two_color(graph).expect("the graph was accepted");
            };
            sides.set(v, side);
        }
        sides
    }

    /// Finds the sides by a depth-first search of each component.
    fn two_color(graph: &Graph) -> Result<Self, Error> {
        let mut sides = Self::none(graph);
        let with_edges = || graph.vertices().map(Vertex::slot).filter(|&v| graph.degree_at(v) > 0);
        let mut stack: Vec<(Slot, Side)> = Vec::new();
        for v in with_edges() {
            if let Some(side) = graph.declared_side_at(v) {
                sides.set(v, side);
                stack.push((v, side));
            }
        }
        sides.spread(graph, &mut stack)?;
        for v in with_edges() {
            if sides.of(v).is_none() {
                sides.set(v, Side::Left);
                stack.push((v, Side::Left));
                sides.spread(graph, &mut stack)?;
            }
        }
        Ok(sides)
    }

    /// Gives a side to every vertex that can be reached from those on the stack.
    fn spread(&mut self, graph: &Graph, stack: &mut Vec<(Slot, Side)>) -> Result<(), Error> {
        while let Some((v, side)) = stack.pop() {
            for &neighbor in graph.adjacent(v) {
                if self.of(neighbor) == Some(side.opposite()) {
                    continue;
                }
                if self.of(neighbor).is_some() {
                    return Err(Error::WrongSide(graph.handle(neighbor)));
                }
                self.set(neighbor, side.opposite());
                stack.push((neighbor, side.opposite()));
            }
        }
        Ok(())
    }

    /// The side of `v`, if it has ever had an edge.
    #[inline(always)]
    pub(super) fn of(&self, v: Slot) -> Option<Side> {
        self.0[v]
    }

    /// Puts `v` on this side.
    #[inline(always)]
    pub(super) fn set(&mut self, v: Slot, side: Side) {
        self.0[v] = Some(side);
    }

    /// Checks that `v` is not on the other side.
    #[inline(always)]
    pub(super) fn permit(&self, graph: &Graph, v: Slot, side: Side) -> Result<(), Error> {
        if self.of(v).or_else(|| graph.declared_side_at(v)) == Some(side.opposite()) {
            return Err(Error::WrongSide(graph.handle(v)));
        }
        Ok(())
    }

    /// Checks that an edge between these ends would join the two sides. A new end is `None`.
    #[inline(always)]
    pub(super) fn permit_edge(&self, graph: &Graph, ends: [Option<Slot>; 2]) -> Result<(), Error> {
        let first_side: Side = side_of_first_end(graph, ends);
        if let Some(u) = ends[0] {
            self.permit(graph, u, first_side)?;
        }
        if let Some(v) = ends[1] {
            self.permit(graph, v, first_side.opposite())?;
        }
        Ok(())
    }

    /// Gives the ends of a new edge their sides.
    #[inline(always)]
    pub(super) fn insert_edge(&mut self, graph: &Graph, u: Slot, v: Slot) {
        let first_side: Side = side_of_first_end(graph, [Some(u), Some(v)]);
        self.set(u, first_side);
        self.set(v, first_side.opposite());
    }

    /// Gives a new vertex and its neighbours their sides.
    pub(super) fn insert_vertex(&mut self, graph: &Graph, v: Slot) {
        self.0.init(v, None);
        let neighbors: &[Slot] = graph.adjacent(v);
        let from_neighbor =
            || neighbors.iter().find_map(|&w| graph.declared_side_at(w)).map(Side::opposite);
        let side: Side = graph.declared_side_at(v).or_else(from_neighbor).unwrap_or(Side::Left);
        for &neighbor in neighbors {
            self.set(v, side);
            self.set(neighbor, side.opposite());
        }
    }

    /// Starts loading the side of `v`.
    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.0.prefetch(v);
    }

    /// Checks that every edge joins the two sides, and that no side contradicts a declared one.
    pub(super) fn verify(&self, graph: &Graph) -> Result<(), Violation> {
        for (u, v) in graph.edges() {
            match (self.of(u.slot()), self.of(v.slot())) {
                (Some(of_u), Some(of_v)) if of_u != of_v => {}
                _ => return Err(Violation::new("an edge does not join the two sides", [u, v])),
            }
        }
        for v in graph.vertices() {
            if let (Some(side), Ok(Some(declared))) = (self.of(v.slot()), graph.declared_side(v))
                && side != declared
            {
                return Err(Violation::new("a vertex is not on its declared side", [v]));
            }
        }
        Ok(())
    }
}

/// The side on which an edge puts its first end.
#[inline(always)]
fn side_of_first_end(graph: &Graph, [u, v]: [Option<Slot>; 2]) -> Side {
    let declared = |end: Option<Slot>| graph.declared_side_at(end?);
    declared(u).or_else(|| declared(v).map(Side::opposite)).unwrap_or(Side::Left)
}
