//! Looks for an alternating path that gains weight, from a vertex with room.
//!
//! A step takes an edge, and goes on from the mate that this displaces. The step with the best gain so far goes
//! first. No vertex is passed twice, which misses some paths around odd cycles and keeps all others valid. A
//! search that fails leaves word of that, so the next ones need not go over the same ground.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::board::Board;
use crate::engine::{Effort, PerVertex};
use crate::graph::{Graph, Slot, Weight};

/// The work of a step, beside its scan.
const STEP_WORK: usize = 6;
const NO_FAILURE: (u64, i64) = (0, i64::MIN);

#[derive(Clone, Copy, Debug)]
struct Step {
    /// The position of the step whose displaced mate takes the edge.
    before: u32,
    taken: Slot,
    weight: i64,
    /// `Slot::NONE` if the taken vertex has room.
    displaced: Slot,
    /// That of the whole path up to here.
    gain: i64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Paths {
    /// The first stands for the root, as if that had been displaced.
    steps: Vec<Step>,
    queue: BinaryHeap<(i64, Reverse<u32>)>,
    /// The steps that were followed up, whose vertices are passed.
    followed: Vec<u32>,
    is_passed: PerVertex<bool>,
    /// For each vertex, an age and the gain with which it was displaced in vain during that.
    futile: PerVertex<(u64, i64)>,
    age: u64,
}

impl Paths {
    pub(super) fn forget_failures(&mut self) {
        self.age += 1;
    }

    /// It has a new edge.
    #[inline(always)]
    pub(super) fn forget_failure(&mut self, v: Slot) {
        self.futile.get_mut(v).into_iter().for_each(|failure| *failure = NO_FAILURE);
    }

    /// Whether it is not worth displacing `v` on a path that has gained this much.
    #[inline(always)]
    pub(super) fn is_dead_end(&self, graph: &Graph, v: Slot, gain: i64) -> bool {
        self.futile.get(v).is_some_and(|&failure| failure >= (self.age, gain))
            || graph.degree_at(v) <= 1
    }

    /// Takes the best path that `work` can find, or the first that gains `enough`. The root's own edges must have been
    /// paid for, and are all looked at. The root itself costs this `inertia`.
    /// Returns the gain, which is 0 if there is no path.
    pub(super) fn extend(
        &mut self,
        (graph, board, effort): (&Graph, &mut Board, &mut Effort),
        (root, inertia): (Slot, i64),
        enough: i64,
        work: usize,
    ) -> i64 {
        self.is_passed.grow_to(graph.slot_bound(), false);
        self.futile.grow_to(graph.slot_bound(), NO_FAILURE);
        self.steps.push(Step {
            before: u32::MAX,
            taken: root,
            weight: 0,
            displaced: root,
            gain: 0,
        });
        // So no gain exceeds twice the largest weight.
        let enough: i64 = enough.min(Weight::MAX.0);
        let (rest, mut best) =
            (effort.limit_budget(work), self.follow(graph, board, 0, 0, inertia));
        while self.steps[best].gain < enough && effort.budget > STEP_WORK {
            let Some((_, Reverse(at))) = self.queue.pop() else { break };
            let Step { taken, displaced, .. } = self.steps[at as usize];
            let is_open: bool = !self.is_passed[taken] && !self.is_passed[displaced];
            if is_open && effort.pay(STEP_WORK + graph.degree_at(displaced)).is_some() {
                best = self.follow(graph, board, at, best, 0);
            }
        }
        effort.budget += rest;
        let gain: i64 = self.steps[best].gain;
        self.take(board, best);
        gain
    }

    /// Adds the steps that can come after this one. Returns the best of all steps.
    #[inline]
    fn follow(
        &mut self,
        graph: &Graph,
        board: &Board,
        at: u32,
        mut best: usize,
        inertia: i64,
    ) -> usize {
        let Step { taken, displaced: v, gain: so_far, .. } = self.steps[at as usize];
        (self.is_passed[taken], self.is_passed[v]) = (true, true);
        self.followed.push(at);
        let (has_mates, mut most) = (board.pairs.usable_capacity(v) > 1, self.steps[best].gain);
        for (w, Weight(weight)) in graph.adjacent_with_weights(v) {
            let gain: i64 = so_far - inertia + weight - board.floors[w] - board.inertia_at(w);
            // Few paths recover from a loss of more than three eighths of a pair.
            if gain < -(board.floors[w] / 8 * 3)
                || weight <= 0
                || self.is_passed[w]
                || board.pairs.rule_on(v, w).is_some()
                || has_mates && board.pairs.contains(v, w)
            {
                continue;
            }
            let displaced: Slot = match board.displaced(w) {
                Some(mate) if !self.is_passed[mate] => mate,
                None if board.floors[w] == 0 => Slot::NONE,
                _ => continue,
            };
            let goes_on: bool =
                displaced != Slot::NONE && !self.is_dead_end(graph, displaced, gain);
            if goes_on {
                self.queue.push((gain, Reverse(self.steps.len() as u32)));
            }
            if gain > most {
                (best, most) = (self.steps.len(), gain);
            } else if !goes_on {
                continue;
            }
            self.steps.push(Step { before: at, taken: w, weight, displaced, gain });
        }
        best
    }

    /// From the last step back, so that each vertex has room when it takes its edge.
    fn take(&mut self, board: &mut Board, last: usize) {
        let mut step: Step = self.steps[last];
        branch!(
            "heavy: long path",
            last > 0 && step.before > 0 && self.steps[step.before as usize].before > 0
        );
        if last > 0 && step.displaced != Slot::NONE {
            board.split(step.taken, step.displaced);
        }
        while let Some(&before) = self.steps.get(step.before as usize) {
            if step.before > 0 {
                board.split(before.taken, before.displaced);
            }
            board.pair(before.displaced, step.taken, step.weight);
            step = before;
        }
        for at in self.followed.drain(..) {
            let Step { taken, displaced, gain, .. } = self.steps[at as usize];
            (self.is_passed[taken], self.is_passed[displaced]) = (false, false);
            if last == 0 {
                // A slightly better start would most likely fail too.
                self.futile[displaced] = (self.age, gain + board.floors[displaced] / 8);
            }
        }
        self.steps.clear();
        self.queue.clear();
    }
}
