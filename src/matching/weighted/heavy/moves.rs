//! The moves of the search. Each starts with an empty undo log, and leaves the log empty unless it has gained.

use super::Heavy;
use super::paths::Goal;
use crate::graph::{Graph, Slot, Weight};

/// What each unit of effort gives to a search for a path near an update.
pub(super) const SHORT_PATH_WORK: usize = 8;
/// A displaced mate with at most this many edges is so cheap to scan that any edge is worth a try.
const LOW_DEGREE: usize = 3;

impl Heavy {
    /// Matches an available edge if that gains: by itself, in a cycle of four, or with paths from the mates that the
    /// edge displaces.
    #[inline]
    pub(super) fn offer_edge(&mut self, graph: &Graph, u: Slot, v: Slot, weight: i64) {
        let displaced_weight = &self.matching.displaced_weight;
        let (u, v) = if displaced_weight[u] >= displaced_weight[v] { (u, v) } else { (v, u) };
        let heavier: i64 = displaced_weight[u];
        let lighter: i64 = displaced_weight[v];
        // A pair that displaces nothing is exempt from inertia.
        let inertia: i64 = if heavier == 0 {
            0
        } else {
            self.matching.inertia_at(u) + self.matching.inertia_at(v)
        };
        let shortfall: i64 = heavier + lighter + inertia - weight;
        if shortfall < 0 {
            self.matching.force(u, v, weight);
            return;
        }
        if weight <= 0 || self.effort.level == 0 {
            return;
        }
        if lighter > 0
            && shortfall < self.max_weight_seen
            && self.try_cycle_of_four(graph, u, v, weight, shortfall).is_some()
        {
            return;
        }
        // Trying every edge would double the time, for a gain of a fraction of a percent.
        let comes_near: bool =
            weight >= heavier / 8 * 7 && weight >= heavier.midpoint(lighter) / 16 * 15;
        let is_cheap = || {
            lighter == 0
                && self
                    .matching
                    .displaced_mate(u)
                    .is_some_and(|mate| graph.degree_at(mate) <= LOW_DEGREE)
        };
        if comes_near || is_cheap() {
            self.try_with_paths(graph, u, v, weight);
        }
    }

    /// Matches `u` with `v`, and their two mates with each other, if the mates' edge weighs more than `shortfall`.
    fn try_cycle_of_four(
        &mut self,
        graph: &Graph,
        u: Slot,
        v: Slot,
        weight: i64,
        shortfall: i64,
    ) -> Option<()> {
        let mate_of_u: Slot = self.matching.displaced_mate(u)?;
        let mate_of_v: Slot = self.matching.displaced_mate(v)?;
        self.effort.pay(1)?;
        let Weight(closing_weight) = graph.weight_between(mate_of_u, mate_of_v)?;
        if closing_weight <= shortfall || !self.matching.is_available(mate_of_u, mate_of_v) {
            return None;
        }
        branch!("heavy: cycle of four");
        self.matching.force(u, v, weight);
        self.matching.match_edge(mate_of_u, mate_of_v, closing_weight);
        Some(())
    }

    /// Forces an edge in, and lets the displaced mates look for paths. All is undone unless the whole gains. The pair
    /// that `u` gives up is at least as heavy as that of `v`.
    #[inline(never)]
    fn try_with_paths(&mut self, graph: &Graph, u: Slot, v: Slot, weight: i64) {
        for end in [u, v] {
            let needs_path: bool = weight <= self.matching.displaced_weight[end];
            let may_find_path = |mate: Slot| !self.paths.is_dead_end(graph, mate, 0);
            if needs_path && !self.matching.displaced_mate(end).is_some_and(may_find_path) {
                return;
            }
        }
        let loss_at_u: i64 = self.matching.displaced_weight[u];
        let loss_at_v: i64 = self.matching.displaced_weight[v];
        let inertia: i64 = self.matching.inertia_at(u) + self.matching.inertia_at(v);
        let [mate_of_u, mate_of_v] = self.matching.force(u, v, weight);
        // The gain leaves out the loss at `v`, and must exceed that in the end.
        let mut gain: i64 = weight - loss_at_u - inertia;
        gain += self.rematch(graph, mate_of_u, (loss_at_v - gain + 1).min(loss_at_u));
        // A displaced mate can seldom do better than it did, so the first must have made up for its own end.
        if gain > 0 && gain <= loss_at_v {
            gain += self.rematch(graph, mate_of_v, loss_at_v - gain + 1);
            branch!("heavy: both mates replaced", gain > loss_at_v);
        }
        if gain <= loss_at_v {
            self.matching.undo();
        }
    }

    /// Looks for a short path from a displaced mate, and returns its gain. The search ends once it gains `enough`.
    fn rematch(&mut self, graph: &Graph, displaced: Option<Slot>, enough: i64) -> i64 {
        let Some(root) = displaced else { return 0 };
        let work: usize = self.effort.scaled(SHORT_PATH_WORK);
        // A leaf has no other edge, and a hub is not worth its scan for a move that may be undone.
        let is_worth_a_scan: bool = (2..=4 * work).contains(&graph.degree_at(root));
        if !is_worth_a_scan
            || !self.matching.has_spare_capacity(root)
            || self.effort.pay(graph.degree_at(root)).is_none()
        {
            return 0;
        }
        let goal = Goal { root, root_inertia: 0, enough, work };
        self.paths.augment(graph, &mut self.matching, &mut self.effort, goal)
    }

    /// Makes one move at `v` that gains, and returns whether there was one. The edges of `v` must have been paid for,
    /// and a search for a path may take `work` more.
    pub(super) fn improve_at(&mut self, graph: &Graph, v: Slot, work: usize) -> bool {
        if self.matching.has_spare_capacity(v) {
            let goal = Goal { root: v, root_inertia: self.matching.inertia, enough: 1, work };
            return self.paths.augment(graph, &mut self.matching, &mut self.effort, goal) > 0;
        }
        let mut best: Option<(Slot, i64)> = None;
        let mut best_surplus: i64 = 0;
        for (w, Weight(weight)) in graph.adjacent_with_weights(v) {
            let surplus: i64 = weight - self.matching.displaced_weight[w];
            if surplus > best_surplus && self.matching.is_available(v, w) {
                best = Some((w, weight));
                best_surplus = surplus;
            }
        }
        if let Some((w, weight)) = best {
            self.offer_edge(graph, v, w, weight);
        }
        !self.matching.moves.is_empty()
    }

    /// Forces a random edge of `v` in, however much that loses, and lets the displaced mates take the best paths that
    /// they find. All is undone unless the whole gains. A path from one of the mates to the other closes an
    /// alternating cycle, which no search from a single root can find.
    pub(super) fn perturb_at(&mut self, graph: &Graph, v: Slot) -> Option<()> {
        self.effort.pay(graph.degree_at(v))?;
        let choice: usize = self.effort.rng.below(graph.degree_at(v));
        let (w, Weight(weight)) = graph.adjacent_with_weights(v).nth(choice)?;
        let has_capacity = |end: Slot| self.matching.pairs.usable_capacity(end) > 0;
        if weight <= 0 || !has_capacity(v) || !has_capacity(w) || !self.matching.is_available(v, w)
        {
            return None;
        }
        let loss: i64 = self.matching.displaced_weight[v] + self.matching.displaced_weight[w];
        let mut gain: i64 =
            weight - loss - self.matching.inertia_at(v) - self.matching.inertia_at(w);
        for root in self.matching.force(v, w, weight).into_iter().flatten() {
            if gain > 0
                || !self.matching.has_spare_capacity(root)
                || self.effort.pay(graph.degree_at(root)).is_none()
            {
                continue;
            }
            // The dead ends were found for another matching.
            self.paths.forget_failures();
            let goal =
                Goal { root, root_inertia: 0, enough: 1 - gain, work: self.effort.budget / 2 };
            gain += self.paths.augment(graph, &mut self.matching, &mut self.effort, goal);
        }
        branch!("heavy: perturbation gains", gain > 0);
        if gain <= 0 {
            self.matching.undo();
        }
        Some(())
    }
}
