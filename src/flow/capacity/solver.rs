//! A maximum flow between two given terminals: how it is first computed, and how it is repaired.
//!
//! A change of a capacity leaves the flow feasible, and [`Solver::maximize`] makes it maximum again.
//! Any number of changes may come between two calls of `maximize`, which is all that deferred repair
//! needs. *Work* is a count of the arcs and vertices that are touched.

use super::arcs::{Arc, ArcId};
use super::dinic;
use super::reroute::Rerouter;
use super::residual::{Place, ResidualGraph, TerminalArcs};
use super::trees::SearchTrees;
use crate::engine::{Context, Meter};
use crate::graph::{Slot, Weight};

/// The flow, and all that is needed to keep it maximum.
#[derive(Clone, Debug)]
pub(super) struct Solver {
    /// The two search trees. They hold the residual graph, and so the flow itself.
    pub(super) trees: SearchTrees,
    /// The buffers and the work budget for taking flow off an arc whose capacity falls.
    rerouter: Rerouter,
    /// The number of times that one repair may rebuild the trees before Dinic's algorithm takes over.
    max_rebuilds: u32,
    /// An estimate of the work of solving from scratch: that of the latest such solution, or of any
    /// later search for augmenting paths that took more.
    solving_work: u64,
    /// The work when the flow was last maximum.
    work_when_maximum: u64,
    /// Whether the inner arcs have been emptied, so that the next repair solves from scratch.
    has_given_up: bool,
    /// The part of the work that has been passed on to the owner's meter.
    reported_work: u64,
}

impl Solver {
    /// Takes over the flow in `residual`, which may not be maximum.
    pub(super) fn new(residual: ResidualGraph, max_rebuilds: u32) -> Self {
        let mut rerouter = Rerouter::default();
        rerouter.grow_to(residual.slot_bound);
        Self {
            trees: SearchTrees::new(residual),
            rerouter,
            max_rebuilds,
            solving_work: 0,
            work_when_maximum: 0,
            has_given_up: true,
            reported_work: 0,
        }
    }

    /// The capacities and the flow.
    #[inline(always)]
    pub(super) fn residual(&self) -> &ResidualGraph {
        &self.trees.residual
    }

    /// Extends the per-vertex arrays to cover all slots below `slot_bound`.
    pub(super) fn grow_to(&mut self, slot_bound: usize) {
        self.trees.grow_to(slot_bound);
        self.rerouter.grow_to(slot_bound);
    }

    /// Sets the capacity of the arc from `from` to `to`, which may be new. A new arc can make others
    /// move, so the changes of the flow must have been [reported](Self::report) before it comes.
    #[inline]
    pub(super) fn set_capacity(&mut self, from: Slot, to: Slot, capacity: Weight) {
        match self.residual().place(from, to) {
            Place::Inner => {
                let found: Option<ArcId> = self.residual().arcs.find(from, to);
                let arc: ArcId = found.unwrap_or_else(|| self.trees.insert_twins(from, to));
                self.rerouter.set_inner_capacity(&mut self.trees, arc, capacity);
            }
            Place::FromSource => {
                let TerminalArcs { to_sink, .. } = self.residual().terminal_arcs(to);
                self.rerouter.set_terminal_capacities(&mut self.trees, to, [capacity, to_sink]);
            }
            Place::ToSink => {
                let TerminalArcs { from_source, .. } = self.residual().terminal_arcs(from);
                let capacities: [Weight; 2] = [from_source, capacity];
                self.rerouter.set_terminal_capacities(&mut self.trees, from, capacities);
            }
            Place::Direct => self.trees.residual.set_direct_capacity(capacity),
            Place::Unused => {}
        }
    }

    /// Removes the arc from `from` to `to`, which has left the graph, and reports its loss of flow.
    pub(super) fn remove_arc<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        self.set_capacity(from, to, Weight::ZERO);
        self.report(cx);
        // The twins stay for as long as the graph has the opposite arc.
        if let Some(arc) = self.residual().arcs.find(from, to)
            && !cx.graph().has_edge(to, from)
        {
            self.trees.remove_twins(arc);
        }
    }

    /// Removes all arcs at `v`, and reports their loss of flow.
    pub(super) fn isolate<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        for arc in self.residual().arcs.outgoing(v) {
            let twin: ArcId = self.residual().arcs.get(arc).twin;
            self.rerouter.set_inner_capacity(&mut self.trees, arc, Weight::ZERO);
            self.rerouter.set_inner_capacity(&mut self.trees, twin, Weight::ZERO);
        }
        self.rerouter.set_terminal_capacities(&mut self.trees, v, [Weight::ZERO; 2]);
        self.report(cx);
        for arc in self.residual().arcs.outgoing(v).rev() {
            self.trees.work += 1;
            self.trees.remove_twins(arc);
        }
    }

    /// Empties the inner arcs if keeping the flow feasible has cost as much as solving from scratch.
    /// Later changes then have no flow to reroute, and the whole repair costs at most about two
    /// solutions.
    #[inline]
    pub(super) fn give_up_if_expensive(&mut self) {
        let spent: u64 = self.trees.work - self.work_when_maximum;
        if spent > self.solving_work + self.residual().size() && !self.has_given_up {
            branch!("capacity: from scratch");
            self.has_given_up = true;
            self.trees.residual.clear_inner_flow();
            self.trees.work += self.residual().size();
            self.trees.rebuild();
        }
    }

    /// Augments the flow until it is maximum.
    #[inline]
    pub(super) fn maximize(&mut self) {
        if self.has_given_up {
            self.solve_from_scratch();
        } else {
            self.trees.limit_orphans();
            let work_before: u64 = self.trees.work;
            self.augment_fully();
            self.solving_work = self.solving_work.max(self.trees.work - work_before);
        }
        self.rerouter.finish_update(&self.trees);
        self.work_when_maximum = self.trees.work;
    }

    /// Makes the flow maximum without the help of the old trees.
    #[cold]
    fn solve_from_scratch(&mut self) {
        let work_before: u64 = self.trees.work;
        self.augment_between_neighbors();
        self.trees.rebuild();
        self.augment_fully();
        self.solving_work = self.trees.work - work_before;
        self.has_given_up = false;
    }

    /// Augments along all paths with a single inner arc, in one sweep through memory. Where most vertices
    /// have arcs to the terminals, as in a picture, that spares the trees most of their work.
    fn augment_between_neighbors(&mut self) {
        let residual: &mut ResidualGraph = &mut self.trees.residual;
        for v in residual.slots() {
            for id in residual.arcs.outgoing(v) {
                if residual.excess(v) <= 0 {
                    break;
                }
                let arc: Arc = residual.arcs.get(id);
                let amount: i64 =
                    residual.excess(v).min(arc.residual).min(-residual.excess(arc.head));
                if amount > 0 {
                    residual.push(id, amount);
                    residual.add_excess(v, -amount);
                    residual.add_excess(arc.head, amount);
                }
            }
        }
        self.trees.work += residual.size();
    }

    /// Augments along the paths that the trees find, until none is left.
    #[inline]
    fn augment_fully(&mut self) {
        let mut rebuilds: u32 = 0;
        while self.trees.augment() {
            if rebuilds == self.max_rebuilds {
                self.trees.work += dinic::maximize(&mut self.trees.residual);
                // Dinic's algorithm has changed the residual graph without telling the trees.
                self.trees.rebuild();
            } else if self.trees.should_rebuild() {
                self.trees.rebuild();
                rebuilds += 1;
            }
        }
    }

    /// Gives back the memory of removed arcs, if there is enough of it to pay for that.
    #[inline]
    pub(super) fn compact_if_sparse<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let slot_bound: usize = self.residual().slot_bound;
        if self.residual().arcs.is_sparse(slot_bound) {
            branch!("capacity: compaction");
            // The log and the trees name arcs by their ids, which all change.
            self.report(cx);
            self.trees.residual.arcs.compact(slot_bound);
            self.trees.residual.start_logging();
            self.trees.work += self.residual().size();
            self.trees.rebuild();
        }
    }

    /// Tells `cx` of the work and of the changes of the flow since the last report.
    #[inline]
    pub(super) fn report<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        cx.count((self.trees.work - self.reported_work) as usize);
        self.reported_work = self.trees.work;
        let residual: &mut ResidualGraph = &mut self.trees.residual;
        let bound: usize = residual.change_bound();
        if bound > 0 {
            cx.report_distinct(bound, |feed| {
                residual
                    .drain_changes(|(from, to, old, new)| feed.record_flow((from, to), old, new));
            });
        }
    }
}
