//! A network answers through the same traits as the centralized engines, from its nodes' labels.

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

    fn query<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> bool {
        self.ask(cx, v);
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
    fn size<P: Program>(network: &Network<P>) -> usize {
        network.labels().map(|(_, color)| color).collect::<HashSet<u32>>().len()
    }
}

impl<P: Program<Problem = ColoringProblem>> ColoringEngine for Network<P> {
    fn color(&self, v: Slot) -> u32 {
        self.label(v).unwrap_or(u32::MAX)
    }
}

impl Outputs for ClusteringProblem {
    fn size<P: Program>(network: &Network<P>) -> usize {
        network.labels().filter(|&(v, pivot)| v.number() == pivot).count()
    }
}

impl<P: Program<Problem = ClusteringProblem>> ClusteringEngine for Network<P> {
    fn pivot(&self, v: Slot) -> Slot {
        self.label(v).map_or(v, Slot::new)
    }

    /// Looks at all neighbours of the pivot.
    fn cluster(&self, v: Slot) -> impl Iterator<Item = Slot> {
        let pivot: Slot = self.pivot(v);
        let neighbors = self.nodes.links.of(pivot).iter().copied();
        [pivot].into_iter().chain(neighbors.filter(move |&w| self.pivot(w) == pivot))
    }
}

impl Outputs for OrientationProblem {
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
