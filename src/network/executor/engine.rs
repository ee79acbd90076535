//! A network as an [`Engine`], the interface through which a solution hears of a graph's updates.
//!
//! Each update is handed to the nodes as a change of topology. When they have reacted, the outputs
//! that have changed are reported to the [`Context`], and the update's traffic is added to the
//! totals. A node's output is its *label* or, for an orientation, the directions of its edges.

use super::{Event, Network, Outputs, Program};
use crate::engine::{
    Context, Engine, Item, Meter, Phase, Problem, Removed, UpcomingEdge, Violation,
};
use crate::graph::{Error, Graph, Slot, Vertex};
use crate::orientation::report_direction;
use crate::random::priority;

impl<P: Program> Engine for Network<P> {
    type Problem = P::Problem;

    fn accepts(&self, graph: &Graph) -> Result<(), Error> {
        self.permits_slots(graph.slot_bound())
    }

    /// The slot of a vertex is the id of its node, so every slot must be below the bound on nodes.
    fn permits_slots(&self, count: usize) -> Result<(), Error> {
        if count <= self.max_nodes { Ok(()) } else { Err(Error::NetworkFull(self.max_nodes)) }
    }

    /// Fails once a program has broken a rule of the model.
    #[inline(always)]
    fn health(&self) -> Result<(), Error> {
        match self.nodes.mail.breach {
            Some(breach) => Err(Error::Breach(breach)),
            None => Ok(()),
        }
    }

    /// Inserts the nodes one after the other, each with its edges to the earlier nodes.
    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = self.without_nodes();
        let graph: &Graph = cx.graph();
        // The nodes know the final number of edges from the outset, so no estimate is announced.
        self.phase = Phase::starting_at(graph.edge_count());
        if P::NEEDS_EDGE_ESTIMATE {
            self.nodes.services.edge_estimate = Some(self.phase.edges());
        }
        let mut earlier_neighbors: Vec<Slot> = Vec::new();
        for v in graph.vertices().map(Vertex::slot) {
            earlier_neighbors.clear();
            earlier_neighbors.extend(graph.adjacent(v).iter().filter(|&&w| w < v));
            self.insert_node(graph, v, &earlier_neighbors, false);
            self.report_outputs(cx);
        }
        // A network that takes changes in every round may still be repairing.
        self.nodes.run_until_quiet();
        self.finish_update(cx);
        if graph.edge_count() > 0 {
            self.count_as_start();
        }
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.insert_node(cx.graph(), v, cx.graph().adjacent(v), self.unmuting);
        self.finish_update(cx);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        self.nodes.delete_node(removed.slot(), removed.neighbors(), self.deletion);
        self.finish_update(cx);
        for &w in removed.neighbors() {
            self.forget_direction(cx, removed.slot(), w);
        }
    }

    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.nodes.insert_edge(u, v);
        self.finish_update(cx);
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.nodes.delete_edge(u, v, self.deletion);
        self.finish_update(cx);
        // The direction goes last, since a node may still reverse an edge that closes gracefully.
        self.forget_direction(cx, u, v);
    }

    /// Finishes the repairs that are under way, and queries every node that decides on demand.
    fn complete<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        if self.nodes.is_paced() {
            self.nodes.run_until_quiet();
            self.finish_update(cx);
        }
        if P::DECIDES_ON_DEMAND {
            for v in cx.graph().vertices() {
                self.query_node(cx, v.slot());
            }
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.nodes.prefetch(v);
    }

    #[inline(always)]
    fn prefetch_edge(
        &self,
        _graph: &Graph,
        UpcomingEdge { ends: (u, v), stage, .. }: UpcomingEdge,
    ) {
        if stage == 0 {
            self.nodes.prefetch_link(u, v);
        }
    }

    fn size(&self) -> usize {
        P::Problem::size(self)
    }

    fn items(&self, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        let labelled = self.labels().filter_map(|(v, label)| P::Problem::item(v, label));
        let arcs = graph
            .non_isolated()
            .iter()
            .flat_map(|&v| self.arcs.of(v).iter().map(move |&w| Item::Arc(v, w)));
        labelled.chain(arcs)
    }

    fn verify(&self, graph: &Graph) -> Result<(), Violation> {
        self.check_settled_if_quiet(graph)?;
        P::verify(self, graph)
    }
}

impl<P: Program> Network<P> {
    /// Creates the node for the vertex `v`, and inserts that node with its edges to `neighbors`.
    fn insert_node(&mut self, graph: &Graph, v: Slot, neighbors: &[Slot], unmuting: bool) {
        // The centralized engines order their vertices by the same number, so results can be
        // compared.
        let random: u64 = priority(self.seed, graph.fingerprint(v));
        self.nodes.insert_node(v, P::new(v, random), neighbors, unmuting);
    }

    /// If the protocol decides labels on demand, makes the node `v` decide its label. The query is
    /// counted as an update.
    pub(super) fn query_node<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        if P::DECIDES_ON_DEMAND && self.nodes.mail.breach.is_none() {
            self.nodes.wake_all_and_run(&[v], Event::Query);
            self.finish_update(cx);
        }
    }

    /// Ends an update: announces a new estimate of the number of edges or restarts the protocol if
    /// either is due, reports the changed outputs, and adds the update's traffic to the totals.
    #[inline(never)]
    pub(in crate::network) fn finish_update<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let edges: usize = cx.graph().edge_count();
        if P::NEEDS_EDGE_ESTIMATE && self.phase.is_over(edges) {
            self.phase = Phase::starting_at(edges);
            self.nodes.announce_edge_estimate(edges.max(1), cx.graph().non_isolated());
        }
        if P::SOLVES_ANEW {
            self.nodes.restart(cx.graph().non_isolated());
        }
        self.report_outputs(cx);
        self.counters_mut().end_update();
        // The work of a network is its number of messages.
        cx.count(self.last().messages as usize);
    }

    /// Reports the labels and the directions of edges that have changed since the last report.
    #[inline]
    fn report_outputs<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        if self.nodes.label_changes.is_empty() && self.nodes.mail.oriented_edges.is_empty() {
            return;
        }
        for (v, before, after) in self.nodes.label_changes.drain(..) {
            cx.report(v, before, after);
        }
        for (from, to) in self.nodes.mail.oriented_edges.drain(..) {
            // A node may output the direction that an edge has already.
            if self.arcs.contains(from, to) {
                continue;
            }
            let is_reversal: bool = self.arcs.remove(to, from);
            let old_tail: Option<Slot> = if is_reversal { Some(to) } else { None };
            report_direction(cx, from, to, old_tail, Some(from));
            self.arcs.insert(from, to);
        }
    }

    /// Removes the deleted edge between `u` and `v` from the orientation, if the edge had a
    /// direction, and reports the removal.
    #[inline]
    fn forget_direction<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        for (from, to) in [(u, v), (v, u)] {
            if self.arcs.remove(from, to) {
                report_direction(cx, u, v, Some(from), None);
            }
        }
    }

    /// For a protocol that takes changes in every round, checks that no node of a quiet network has
    /// work left. Nothing would wake such a node, and the protocol's verifier may skip it.
    fn check_settled_if_quiet(&self, graph: &Graph) -> Result<(), Violation> {
        if !P::CONCURRENT_CHANGES || !self.is_quiet() {
            return Ok(());
        }
        match graph.vertices().find(|v| !self.is_settled(v.slot())) {
            Some(v) => Err(Violation::new("a node of a quiet network is not settled", [v])),
            None => Ok(()),
        }
    }
}
