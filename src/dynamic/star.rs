//! Updates of one vertex together with many of its edges. These form a *star*, whose *centre* is that
//! vertex.
//!
//! A star is applied whole or not at all, so the engines are asked about all its edges first.

use super::group::Request;
use super::{Dynamic, Engines};
use crate::engine::Meter;
use crate::graph::{Error, Graph, IntoWeight, Side, Slot, Vertex, Weight};

/// An edge of a star: its other end, and its weight if one is given.
pub(super) type StarEdge<V = Vertex> = (V, Option<Weight>);

/// Converts the weights of a star's edges.
pub(super) fn weighted_star<V>(
    edges: impl IntoIterator<Item = (V, impl IntoWeight)>,
) -> Result<Vec<StarEdge<V>>, Error> {
    edges.into_iter().map(|(end, weight)| Ok((end, Some(weight.into_weight()?)))).collect()
}

/// Vertices that come with weighted edges, and sides.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Inserts a vertex with weighted edges, as one update. In a directed graph they are its outgoing
    /// arcs. A neighbour that is listed twice gets its last weight.
    ///
    /// If `side` is given, the vertex is [declared](Self::declare_side) to be on that side. Only an
    /// [assignment](crate::matching::Assignment) needs that, so for any other engine give `None`.
    pub fn insert_vertex_with_weighted_edges(
        &mut self,
        side: impl Into<Option<Side>>,
        edges: impl IntoIterator<Item = (Vertex, impl IntoWeight)>,
    ) -> Result<Vertex, Error> {
        let side: Option<Side> = side.into();
        let edges: Result<Vec<StarEdge>, Error> = weighted_star(edges);
        self.run_single_update(|owner| owner.add_vertex(side, &edges?))
    }

    /// Declares on which side of a bipartite graph `v` is, as one update, and returns whether that is
    /// news. The edges of `v` may then name their ends in either order.
    ///
    /// A vertex keeps its side for as long as it exists. So it is an [`Error::WrongSide`] if `v` has
    /// been declared to be on the other side, or if an assignment has put it there because of an edge.
    pub fn declare_side(&mut self, v: Vertex, side: Side) -> Result<bool, Error> {
        self.run_single_update(|owner| {
            owner.permit_side(owner.graph.slot(v)?, side)?;
            owner.graph.declare_side(v, side)
        })
    }
}

// The steps that stars are made of.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Checks that neither the graph nor an engine has `v` on the other side.
    fn permit_side(&self, v: Slot, side: Side) -> Result<(), Error> {
        if self.graph.declared_side_at(v) == Some(side.opposite()) {
            return Err(Error::WrongSide(self.graph.handle(v)));
        }
        self.engines.permit(&self.graph, Request::Side(v, side))
    }

    /// Checks that all edges of a star may be inserted, and that its centre may be declared to be on
    /// `side`. A vertex that has yet to be created is `None`.
    ///
    /// Returns whether the edges must name the centre second, as they must if it is on the right.
    pub(super) fn permit_star(
        &self,
        center: Option<Vertex>,
        side: Option<Side>,
        edges: &[StarEdge<Option<Vertex>>],
    ) -> Result<bool, Error> {
        for &(end, _) in edges {
            if let Some(end) = end {
                self.graph.slot(end)?;
            }
        }
        if let (Some(center), Some(side)) = (center, side) {
            self.permit_side(center.slot(), side)?;
        }
        // Each edge may be acceptable by itself, and yet two of them put the centre on different sides.
        // So if a declaration fixes the side of the centre, the engines are asked about all sides.
        let side: Option<Side> = side.or_else(|| implied_side(&self.graph, center, edges));
        let is_center_second: bool = side == Some(Side::Right) && !self.graph.is_directed();
        for &(end, weight) in edges {
            if let (Some(end), Some(side)) = (end, side) {
                self.engines.permit(&self.graph, Request::Side(end.slot(), side.opposite()))?;
            }
            self.permit_edge(if is_center_second { [end, center] } else { [center, end] }, weight)?;
        }
        Ok(is_center_second)
    }

    /// Gives the existing vertex `center` its side and its edges, which [`permit_star`](Self::permit_star)
    /// has accepted. Returns whether the graph has changed.
    pub(super) fn extend_star(
        &mut self,
        center: Vertex,
        side: Option<Side>,
        edges: &[StarEdge],
        is_center_second: bool,
    ) -> Result<bool, Error> {
        let mut has_changed: bool = false;
        if let Some(side) = side {
            has_changed = self.graph.declare_side(center, side)?;
        }
        self.repairing_once(|owner| {
            for &(end, weight) in edges {
                let [u, v] = if is_center_second { [end, center] } else { [center, end] };
                has_changed |= owner.add_edge(u, v, weight)?;
            }
            Ok(has_changed)
        })
    }
}

/// The side that follows for the centre of a star from the declared side of the centre or a neighbour.
fn implied_side(
    graph: &Graph,
    center: Option<Vertex>,
    edges: &[StarEdge<Option<Vertex>>],
) -> Option<Side> {
    let declared = |v: Option<Vertex>| graph.declared_side_at(v?.slot());
    declared(center)
        .or_else(|| edges.iter().find_map(|&(end, _)| declared(end)).map(Side::opposite))
}
