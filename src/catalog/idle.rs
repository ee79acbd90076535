//! The engine that keeps no solution.

use super::erased::Erased;
use super::problems::Extras;
use crate::dynamic::{Summary, Update, apply_edges};
use crate::engine::{
    Answers, Context, Engine, Item, Journal, Meter, NoWork, Problem, Removed, Violation,
};
use crate::graph::{Error, Graph, Slot, Weight};

#[derive(Clone, Copy, Debug)]
pub(super) struct Idle;

impl Problem for Idle {}
impl Answers<Self> for Idle {}
impl Extras<Self> for Idle {}

impl Engine for Idle {
    type Problem = Self;

    /// The weight of an arc is its capacity. This refuses it where it comes, and not only at the end.
    fn permits_edge(
        &self,
        graph: &Graph,
        _: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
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

impl Erased for Idle {
    fn boxed_clone(&self) -> Box<dyn Erased> {
        Box::new(Self)
    }

    fn take_edges(
        &mut self,
        graph: &mut Graph,
        journals: &mut [Journal; 1],
        updates: &[Update],
        summary: &mut Summary,
    ) -> Option<usize> {
        // The loop takes the kind of graph from the engine's problem.
        (!graph.is_directed())
            .then(|| apply_edges(self, graph, journals, &mut NoWork, updates, summary))
    }
}
