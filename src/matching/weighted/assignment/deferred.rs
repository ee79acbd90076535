//! One repair after many updates.
//!
//! While repairs are deferred, no price changes and no search runs. The engine only notes the unmatched
//! edges that are worth more than their ends' prices, and the vertices that may be unsettled.
//!
//! A single update would match such a *violated* edge by force, and search from both its ends. For a new row
//! of costs that is a thousand searches. The repair instead raises the price of the row until it covers all
//! its edges, and then needs only one search from the row and one from its former mate.

use super::Assignment;
use crate::engine::{Context, Meter, PerVertex};
use crate::graph::{Graph, Slot, Weight};

/// The least that solving from scratch is assumed to cost, in scans of each edge and vertex. With a lower
/// number the repair would give up too early on the pairs that it has, and with a higher one too late.
const MIN_COST_OF_SOLVING: usize = 4;

/// What the updates of a scope of deferred repair have broken. The lists may have repeats, and entries that
/// later updates have made obsolete.
#[derive(Clone, Debug, Default)]
pub(super) struct Pending {
    /// Whether a scope is open.
    pub(super) is_deferring: bool,
    /// The edges that were violated when they were inserted or changed.
    edges: Vec<(Slot, Slot)>,
    /// The vertices that may be unsettled.
    vertices: Vec<Slot>,
    /// Scratch space: the number of violated edges at each vertex. It is all 0 between repairs.
    violations: PerVertex<u32>,
    /// What the last solution from scratch cost, in scans of each edge and vertex.
    cost_of_solving: usize,
}

impl Pending {
    /// Notes that the edge between `u` and `v` is violated.
    #[inline]
    pub(super) fn note_edge(&mut self, graph: &Graph, u: Slot, v: Slot) {
        // A scope can change the same edges for ever, so the list is kept in proportion to the graph.
        if self.edges.len() > 2 * size_of_graph(graph) {
            self.edges.retain(|&(u, v)| graph.has_edge(u, v));
            self.edges.sort_unstable();
            self.edges.dedup();
        }
        self.edges.push((u.min(v), u.max(v)));
    }

    /// Notes that `v` may be unsettled.
    pub(super) fn note_vertex(&mut self, graph: &Graph, v: Slot) {
        if self.vertices.len() > 2 * size_of_graph(graph) {
            self.vertices.sort_unstable();
            self.vertices.dedup();
        }
        self.vertices.push(v);
    }

    /// Remembers that solving this graph from scratch took this much work.
    pub(super) fn record_cost_of_solving(&mut self, graph: &Graph, work: usize) {
        self.cost_of_solving = work / size_of_graph(graph).max(1);
    }

    /// The work that solving the graph from scratch is expected to take.
    fn expected_work_of_solving(&self, graph: &Graph) -> usize {
        self.cost_of_solving.max(MIN_COST_OF_SOLVING).saturating_mul(size_of_graph(graph))
    }
}

/// The number of edges and slots.
#[inline]
fn size_of_graph(graph: &Graph) -> usize {
    graph.edge_count() + graph.slot_bound()
}

impl Assignment {
    /// Restores the invariant at the end of a scope of deferred repair.
    pub(super) fn repair_pending<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        // Solving from scratch would move the pairs that inertia is meant to keep.
        let may_start_over: bool = self.inertia == 0 || self.pairs.count == 0;
        let is_mostly_new: bool = 2 * self.pending.edges.len() > size_of_graph(cx.graph());
        let mut is_repaired: bool = false;
        if !(may_start_over && is_mostly_new) {
            let forced_pairs: Vec<(Slot, Slot, Weight)> = self.cover_violated_edges(cx);
            for &(u, v, weight) in &forced_pairs {
                self.withhold_inertia(u, v, weight);
            }
            is_repaired = self.settle_pending_vertices(cx, may_start_over);
            for (u, v, _) in forced_pairs {
                self.grant_inertia(cx, u, v);
            }
        }
        if !is_repaired {
            branch!("assignment: repair starts over");
            self.solve_from_scratch(cx);
        }
        self.pending.edges = Vec::new();
        self.pending.vertices = Vec::new();
    }

    /// Makes every violated edge obey the invariant, and notes the vertices which that may unsettle.
    /// Returns the edges that were matched by force.
    fn cover_violated_edges<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
    ) -> Vec<(Slot, Slot, Weight)> {
        let mut forced_pairs: Vec<(Slot, Slot, Weight)> = Vec::new();
        let edges: Vec<(Slot, Slot)> = std::mem::take(&mut self.pending.edges);
        cx.count(edges.len());
        self.pending.violations.grow_to(cx.graph().slot_bound(), 0);
        for &(u, v) in &edges {
            for end in [u, v] {
                self.pending.violations[end] = self.pending.violations[end].saturating_add(1);
            }
        }
        for &(u, v) in &edges {
            let Some(weight) = self.weight_if_violated(cx.graph(), u, v) else { continue };
            let busier_end: Slot =
                if self.pending.violations[u] >= self.pending.violations[v] { u } else { v };
            if self.pending.violations[busier_end] == 1 {
                // The edge is alone at both ends, and is treated as a single update would treat it.
                self.add_pair(cx, u, v, weight);
                forced_pairs.push((u, v, weight));
                self.pending.vertices.extend([u, v]);
            } else {
                branch!("assignment: price raised over several edges");
                self.prices[busier_end] += self.surplus(u, v, weight);
                self.pending.vertices.push(busier_end);
            }
        }
        for &(u, v) in &edges {
            self.pending.violations[u] = 0;
            self.pending.violations[v] = 0;
        }

        self.pending.vertices.sort_unstable();
        self.pending.vertices.dedup();
        // The loop appends the former mates. Their prices have not risen, so they need no turn here.
        for i in 0..self.pending.vertices.len() {
            self.drop_overpriced_pairs(cx, self.pending.vertices[i]);
        }
        forced_pairs
    }

    /// The weight of the edge between `u` and `v`, if that edge still exists and is violated.
    fn weight_if_violated(&self, graph: &Graph, u: Slot, v: Slot) -> Option<Weight> {
        let weight: Weight = graph.weight_between(u, v)?;
        let is_violated: bool = self.surplus(u, v, weight) > 0
            && !self.pairs.contains(u, v)
            && self.pairs.rule_on(u, v).is_none();
        is_violated.then_some(weight)
    }

    /// Unmatches the pairs of `v` that are no longer worth their ends' prices, and notes the former mates.
    fn drop_overpriced_pairs<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        cx.count(1 + self.pairs.of(v).len());
        // Going backwards, a removal moves only pairs that have been looked at.
        for i in (0..self.pairs.of(v).len()).rev() {
            let (mate, weight) = self.pairs.of(v)[i];
            if !self.may_be_matched(v, mate, weight) {
                self.remove_pair(cx, v, mate);
                self.pending.vertices.push(mate);
            }
        }
    }

    /// Settles the noted vertices, and returns `true`. If `may_give_up`, it stops and returns `false` once
    /// solving from scratch looks cheaper than going on.
    fn settle_pending_vertices<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        may_give_up: bool,
    ) -> bool {
        let mut unsettled: Vec<Slot> = std::mem::take(&mut self.pending.vertices);
        unsettled.retain(|&v| cx.graph().vertex(v).is_some() && !self.is_settled(v));
        // The vertices of one side go before those of the other. Most of their paths end at unsettled
        // vertices of that other side, which then need no search of their own.
        unsettled.sort_by_key(|&v| (self.pairs.spare_capacity(v) > 0, self.sides.of(v)));

        let work_of_solving: usize = self.pending.expected_work_of_solving(cx.graph());
        let work_before: usize = self.search.total_work;
        for (done, &v) in unsettled.iter().enumerate() {
            let spent: usize = self.search.total_work - work_before;
            if may_give_up && spent > work_of_solving / 4 && !self.is_settled(v) {
                // The searches so far are a fair sample by now. Each may settle two vertices.
                let remaining_searches: usize = (unsettled.len() - done) / 2;
                if (spent / done).saturating_mul(remaining_searches) > work_of_solving {
                    branch!("assignment: repair gives up");
                    return false;
                }
            }
            self.settle(cx, v, None);
        }
        true
    }
}
