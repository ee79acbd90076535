//! The searches that answer no particular update: the first solution, the slow sweep, and idle time.
//!
//! A *sweep* visits the vertices in turn, and looks for a long path from each that has spare capacity. The dead ends
//! of its failed searches hold for one *round* over all vertices, so a round scans each edge only a few times.

use std::cmp::Reverse;

use super::Heavy;
use crate::engine::{Context, DEFAULT_EFFORT, Meter, limit_visit_work};
use crate::graph::{Graph, Slot};

/// What each unit of effort gives to one search of the sweep.
const LONG_PATH_WORK: usize = 256;
/// The most work that the first solution may take, for each edge and unit of effort.
const START_WORK_PER_EDGE: usize = 32;
/// The first solution is done when a round raises the weight by less than one part in this many.
const MIN_GAIN_OF_A_ROUND: i128 = 1000;

/// How far the sweep has got.
#[derive(Clone, Debug, Default)]
pub(super) struct Sweep {
    /// The number of visits until the round is over.
    visits_left: usize,
    /// In idle time, every other round perturbs the matching at each vertex, in place of the search for a path.
    is_perturbing: bool,
}

impl Heavy {
    /// Matches the heaviest edges first. On a tie, an edge with an end of low degree goes first, since that end has
    /// few other choices.
    pub(super) fn match_greedily(&mut self, graph: &Graph) {
        let mut edges: Vec<(Reverse<i64>, u32, Slot, Slot)> =
            Vec::with_capacity(graph.edge_count());
        for &u in graph.non_isolated() {
            for (v, weight) in graph.adjacent_with_weights(u) {
                if u < v && weight.0 > 0 {
                    let lower_degree: usize = graph.degree_at(u).min(graph.degree_at(v));
                    edges.push((Reverse(weight.0), lower_degree as u32, u, v));
                }
            }
        }
        self.effort.count_forced_work(edges.len());
        edges.sort_unstable_by_key(|&(weight, lower_degree, ..)| (weight, lower_degree));
        for (Reverse(weight), _, u, v) in edges {
            if self.matching.has_spare_capacity(u) && self.matching.has_spare_capacity(v) {
                self.matching.match_edge(u, v, weight);
                self.matching.moves.clear();
            }
        }
    }

    /// Improves the greedy matching by whole rounds, for as long as they pay.
    pub(super) fn improve_first_solution<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        self.effort.begin_extra_work(
            self.effort.scaled(START_WORK_PER_EDGE).saturating_mul(graph.edge_count()),
        );
        while self.effort.budget > 0 {
            let weight_before: i128 = self.matching.pairs.weight;
            self.paths.forget_failures();
            for &v in graph.non_isolated() {
                self.visit(cx, v, self.effort.scaled(LONG_PATH_WORK));
            }
            if self.matching.pairs.weight - weight_before <= weight_before / MIN_GAIN_OF_A_ROUND {
                break;
            }
        }
        self.effort.end_extra_work();
    }

    /// Makes a move at `v` if one gains, and then the repairs that this calls for.
    #[inline]
    fn visit<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, work: usize) {
        if self.effort.pay(cx.degree(v)).is_some() && self.improve_at(cx.graph(), v, work) {
            self.catch_up(cx);
        }
    }

    /// The next vertex of the sweep.
    #[inline]
    fn advance_sweep(&mut self, graph: &Graph) -> Slot {
        if self.sweep.visits_left == 0 {
            self.sweep.visits_left = graph.non_isolated().len();
            self.sweep.is_perturbing = !self.sweep.is_perturbing;
            self.paths.forget_failures();
        }
        self.sweep.visits_left -= 1;
        self.effort.next_vertex(graph)
    }

    /// Carries the sweep on after an update of this many edges. For each of them, a unit of effort allows one unit of
    /// exploration. A path that gains most of a pair's weight allows two more long searches, so the sweep speeds up
    /// for as long as it succeeds.
    #[inline]
    pub(super) fn sweep_after_update<W: Meter>(&mut self, cx: &mut Context<'_, W>, edges: usize) {
        let graph: &Graph = cx.graph();
        let work: usize = self.effort.scaled(LONG_PATH_WORK);
        let max_exploration: usize = work.saturating_mul(graph.edge_count());
        self.effort.allow_exploration(self.effort.scaled(edges), max_exploration);
        let min_budget: usize = work.min(self.effort.scaled(graph.edge_count())).max(2);
        while self.effort.exploration > 0 && self.has_caught_up() && self.effort.budget > min_budget
        {
            let budget_before: usize = self.effort.budget;
            let weight_before: i128 = self.matching.pairs.weight;
            let v: Slot = self.advance_sweep(graph);
            self.effort.pay(2);
            if self.matching.has_spare_capacity(v) {
                self.visit(cx, v, work);
            }
            self.effort.count_exploration(budget_before);
            let gain: i128 = self.matching.pairs.weight - weight_before;
            if 2 * gain > self.matching.displaced_weight[v].into() {
                branch!("heavy: sweep gains");
                self.effort.allow_exploration(2 * work, max_exploration);
            }
        }
    }

    /// Takes one step of idle time: a repair if any is pending, and otherwise the next visit of the sweep.
    pub(super) fn take_idle_step<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> Option<()> {
        let graph: &Graph = cx.graph();
        let work: usize = limit_visit_work(graph, usize::from(DEFAULT_EFFORT) * LONG_PATH_WORK);
        if let Some(v) = self.repair_queue.first(graph) {
            self.effort.begin_idle_step(work + graph.degree_at(v))?;
            self.catch_up(cx);
            return Some(());
        }
        self.effort
            .begin_idle_step(work + 2 * graph.degree_at(self.effort.upcoming_vertex(graph)))?;
        let v: Slot = self.advance_sweep(graph);
        if self.sweep.is_perturbing {
            self.perturb_at(graph, v);
            self.catch_up(cx);
        } else {
            self.visit(cx, v, work);
        }
        Some(())
    }
}
