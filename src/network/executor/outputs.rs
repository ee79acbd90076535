//! The queries of each problem, which a network answers through the same traits as the centralized
//! engines.
//!
//! The answers come from the nodes' *labels*, the optional numbers that the nodes output:
//!
//! | Problem | A node's label |
//! |---|---|
//! | Independent set, vertex cover | Present if the node is a member |
//! | Matching | The id of the node's mate |
//! | Colouring | The node's colour |
//! | Clustering | The id of the pivot of the node's cluster |
//! | Orientation | Unused: the nodes output directions with [`Io::point_at`](super::Io::point_at) |

use hashbrown::HashSet;

use super::{Network, Outputs, Program};
use crate::clustering::{ClusteringEngine, ClusteringProblem};
use crate::coloring::{ColoringEngine, ColoringProblem};
use crate::cover::CoverProblem;
use crate::engine::{Context, Meter};
use crate::graph::Slot;
use crate::matching::{MatchingEngine, MatchingProblem};
use crate::mis::{Explicit, MisEngine, MisProblem};
use crate::orientation::{OrientationEngine, OrientationProblem};

/// A protocol whose independent set is maximal whenever the network is quiet, without any query.
pub trait Always: Program<Problem = MisProblem> {}

impl Outputs for MisProblem {}

impl<P: Program<Problem = MisProblem>> MisEngine for Network<P> {
    fn contains(&self, v: Slot) -> bool {
        self.label(v).is_some()
    }

    /// Makes `v` decide its membership first, if the protocol decides on demand.
    fn query<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> bool {
        self.query_node(cx, v);
        self.contains(v)
    }
}

impl<P: Always> Explicit for Network<P> {}

impl Outputs for CoverProblem {}

impl Outputs for MatchingProblem {}

impl<P: Program<Problem = MatchingProblem>> MatchingEngine for Network<P> {
    fn mate(&self, v: Slot) -> Option<Slot> {
        self.label(v).map(Slot::new)
    }
}

impl Outputs for ColoringProblem {
    /// Returns the number of distinct colours.
    fn size<P: Program>(network: &Network<P>) -> usize {
        let colors: HashSet<u32> = network.labels().map(|(_, color)| color).collect();
        colors.len()
    }
}

impl<P: Program<Problem = ColoringProblem>> ColoringEngine for Network<P> {
    /// Returns `u32::MAX` for a node that has no colour.
    fn color(&self, v: Slot) -> u32 {
        self.label(v).unwrap_or(u32::MAX)
    }
}

impl Outputs for ClusteringProblem {
    /// Returns the number of clusters, which is the number of nodes that are their own pivot.
    fn size<P: Program>(network: &Network<P>) -> usize {
        network.labels().filter(|&(v, pivot)| v.number() == pivot).count()
    }
}

impl<P: Program<Problem = ClusteringProblem>> ClusteringEngine for Network<P> {
    /// A node without a label counts as its own pivot.
    fn pivot(&self, v: Slot) -> Slot {
        self.label(v).map_or(v, Slot::new)
    }

    /// Scans the neighbours of the pivot, since every other member of a cluster is among them.
    fn cluster(&self, v: Slot) -> impl Iterator<Item = Slot> {
        let pivot: Slot = self.pivot(v);
        let neighbors = self.nodes.links.of(pivot).iter().copied();
        let other_members = neighbors.filter(move |&w| self.pivot(w) == pivot);
        [pivot].into_iter().chain(other_members)
    }
}

impl Outputs for OrientationProblem {
    /// Returns the largest out-degree.
    fn size<P: Program>(network: &Network<P>) -> usize {
        network.nodes.programs.slots().map(|v| network.arcs.of(v).len()).max().unwrap_or(0)
    }
}

impl<P: Program<Problem = OrientationProblem>> OrientationEngine for Network<P> {
    fn points(&self, from: Slot, to: Slot) -> bool {
        self.arcs.contains(from, to)
    }

    fn out_neighbors(&self, v: Slot) -> impl Iterator<Item = Slot> {
        self.arcs.of(v).iter().copied()
    }
}
