//! The stand-in engine behind [`AnyEngine::idle`](super::AnyEngine::idle). It keeps no solution, so
//! that a graph can be built under it at no cost and solved once at the end.

use super::erased::{Erased, Listed};
use super::extras::HasExtras;
use crate::dynamic::{Summary, Update, apply_edge_updates};
use crate::engine::{
    Answers, Context, Engine, Item, Journal, Meter, NoWork, Problem, Removed, Violation,
};
use crate::graph::{Error, Graph, Slot, Weight};

/// An engine that does nothing. It is also its own problem, which has no items.
#[derive(Clone, Copy, Debug)]
pub(super) struct Idle;

impl Problem for Idle {}
impl Answers<Self> for Idle {}
impl HasExtras<Self> for Idle {}

impl Engine for Idle {
    type Problem = Self;

    const TAKES_UNBOUNDED: bool = true;

    /// Only a flow has arcs, and the weight of an arc is its capacity. A negative capacity is refused
    /// here, so that the error can name the update and does not wait until the graph is solved. So is
    /// an unbounded weight on an undirected edge.
    fn permits_edge(
        &self,
        graph: &Graph,
        _: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        if weight == Some(Weight::UNBOUNDED) && !graph.is_directed() {
            return Err(Error::InvalidWeight);
        }
        let is_negative: bool = weight.is_some_and(|weight| weight < Weight::ZERO);
        if is_negative && graph.is_directed() { Err(Error::NegativeCapacity) } else { Ok(()) }
    }

    fn start<W: Meter>(&mut self, _: &mut Context<'_, W>) {}
    fn vertex_inserted<W: Meter>(&mut self, _: &mut Context<'_, W>, _: Slot) {}
    fn vertex_removed<W: Meter>(&mut self, _: &mut Context<'_, W>, _: &Removed<'_>) {}
    fn edge_inserted<W: Meter>(&mut self, _: &mut Context<'_, W>, _: Slot, _: Slot) {}
    fn edge_removed<W: Meter>(&mut self, _: &mut Context<'_, W>, _: Slot, _: Slot) {}

    fn size(&self) -> usize {
        0
    }

    fn items(&self, _: &Graph) -> impl Iterator<Item = Item<Slot>> {
        std::iter::empty()
    }

    fn verify(&self, _: &Graph) -> Result<(), Violation> {
        Err(Violation::new("the graph has not been solved", []))
    }
}

impl Erased for Listed<Idle> {
    fn boxed_clone(&self) -> Box<dyn Erased> {
        Box::new(self.clone())
    }

    fn run_edge_loop(
        &mut self,
        graph: &mut Graph,
        journals: &mut [Journal; 1],
        updates: &[Update],
        summary: &mut Summary,
    ) -> Option<usize> {
        // The compiled loop takes the kind of graph from the engine's problem, which is undirected.
        if graph.is_directed() {
            return None;
        }
        Some(apply_edge_updates(&mut self.engine, graph, journals, &mut NoWork, updates, summary))
    }
}
