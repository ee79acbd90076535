//! A best-first search for an alternating path that gains weight, from a *root* that has spare capacity.
//!
//! A step matches an edge, and the path goes on from the mate that this displaces. The step with the best gain so far
//! is expanded first. No vertex is visited twice, which misses some paths around odd cycles and keeps all others
//! valid. A search that fails marks its vertices as dead ends, so that the next searches need not repeat it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::matching::LoggedMatching;
use crate::engine::{Effort, PerVertex};
use crate::graph::{Graph, Slot, Weight};

/// The work of expanding a step, apart from its scan. It stands for the operations on the heap.
const STEP_WORK: usize = 6;
/// A path is dropped when it has lost more than this many eighths of the pair that it displaces last. Few paths
/// recover from that, and following them would take most of the time.
const MAX_LOSS_IN_EIGHTHS: i64 = 3;
/// The position of the step that stands for the root.
const ROOT: usize = 0;

/// One edge of a path.
#[derive(Clone, Copy, Debug)]
struct Step {
    /// The position of the previous step. The edge starts at the mate that the previous step displaced.
    previous: u32,
    /// The other end of the edge.
    end: Slot,
    weight: i64,
    /// The mate that `end` gives up, or `Slot::NONE` if `end` has spare capacity.
    displaced: Slot,
    /// The gain of the whole path up to here.
    gain: i64,
}

/// A record that a search displaced a vertex, on a path with this gain, and found nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Failure {
    /// A failure counts only while this is the search's current epoch.
    epoch: u64,
    gain: i64,
}

const NO_FAILURE: Failure = Failure { epoch: 0, gain: i64::MIN };

/// What one search looks for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    /// The vertex at which the path starts. Its edges must have been paid for, and are all looked at.
    pub(super) root: Slot,
    /// The inertia of the root, unless the caller has counted that already.
    pub(super) root_inertia: i64,
    /// The search ends at the first path that gains this much.
    pub(super) enough: i64,
    /// The most work that the search may take.
    pub(super) work: usize,
}

/// The memory of the search, which is kept from one search to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct PathSearch {
    /// The tree of steps. The first stands for the root, as if that had been displaced.
    steps: Vec<Step>,
    /// The steps that can be expanded, by their gains and positions. The oldest wins a tie.
    frontier: BinaryHeap<(i64, Reverse<u32>)>,
    /// The positions of the steps that have been expanded. Their vertices count as visited.
    expanded: Vec<u32>,
    is_visited: PerVertex<bool>,
    failures: PerVertex<Failure>,
    epoch: u64,
}

impl PathSearch {
    /// Makes all dead ends worth a visit again. O(1).
    pub(super) fn forget_failures(&mut self) {
        self.epoch += 1;
    }

    /// Makes `v` worth a visit again, because it has a new edge.
    #[inline(always)]
    pub(super) fn forget_failure(&mut self, v: Slot) {
        if let Some(failure) = self.failures.get_mut(v) {
            *failure = NO_FAILURE;
        }
    }

    /// Whether it is not worth displacing `v` on a path that has gained this much.
    #[inline(always)]
    pub(super) fn is_dead_end(&self, graph: &Graph, v: Slot, gain: i64) -> bool {
        let attempt = Failure { epoch: self.epoch, gain };
        self.failures.get(v).is_some_and(|&failure| failure >= attempt) || graph.degree_at(v) <= 1
    }

    /// Augments the matching along the best path that the search finds. Returns the gain after inertia, which is 0
    /// if no path gains.
    pub(super) fn augment(
        &mut self,
        graph: &Graph,
        matching: &mut LoggedMatching,
        effort: &mut Effort,
        goal: Goal,
    ) -> i64 {
        self.is_visited.grow_to(graph.slot_bound(), false);
        self.failures.grow_to(graph.slot_bound(), NO_FAILURE);
        self.steps.push(Step {
            previous: u32::MAX,
            end: goal.root,
            weight: 0,
            displaced: goal.root,
            gain: 0,
        });
        // With this limit no gain exceeds twice the largest weight, so none overflows.
        let enough: i64 = goal.enough.min(Weight::MAX.0);
        let withheld: usize = effort.limit_budget(goal.work);
        let mut best: usize = self.expand(graph, matching, ROOT as u32, ROOT, goal.root_inertia);
        while self.steps[best].gain < enough && effort.budget > STEP_WORK {
            let Some((_, Reverse(position))) = self.frontier.pop() else { break };
            let Step { end, displaced, .. } = self.steps[position as usize];
            if self.is_visited[end] || self.is_visited[displaced] {
                continue;
            }
            if effort.pay(STEP_WORK + graph.degree_at(displaced)).is_some() {
                best = self.expand(graph, matching, position, best, 0);
            }
        }
        effort.budget += withheld;
        let gain: i64 = self.steps[best].gain;
        self.apply_path(matching, best);
        self.clear(matching, best == ROOT);
        gain
    }

    /// Adds the steps that can follow the step at `position`. `best` is the position of the step with the highest
    /// gain so far, and the result is that position afterwards.
    #[inline]
    fn expand(
        &mut self,
        graph: &Graph,
        matching: &LoggedMatching,
        position: u32,
        mut best: usize,
        root_inertia: i64,
    ) -> usize {
        let Step { end, displaced: v, gain: gain_so_far, .. } = self.steps[position as usize];
        self.is_visited[end] = true;
        self.is_visited[v] = true;
        self.expanded.push(position);
        let may_have_other_mates: bool = matching.pairs.usable_capacity(v) > 1;
        let mut best_gain: i64 = self.steps[best].gain;
        for (w, Weight(weight)) in graph.adjacent_with_weights(v) {
            let displaced_weight: i64 = matching.displaced_weight[w];
            // An edge from the root that displaces nothing is exempt from inertia.
            let is_exempt: bool = root_inertia > 0 && displaced_weight == 0;
            let inertia: i64 = if is_exempt { 0 } else { root_inertia + matching.inertia_at(w) };
            let gain: i64 = gain_so_far + weight - displaced_weight - inertia;
            if gain < -(displaced_weight / 8 * MAX_LOSS_IN_EIGHTHS)
                || weight <= 0
                || self.is_visited[w]
            {
                continue;
            }
            if matching.pairs.rule_on(v, w).is_some()
                || may_have_other_mates && matching.pairs.contains(v, w)
            {
                continue;
            }
            let displaced: Slot = match matching.displaced_mate(w) {
                Some(mate) if !self.is_visited[mate] => mate,
                None if displaced_weight == 0 => Slot::NONE,
                _ => continue,
            };
            let can_go_on: bool =
                displaced != Slot::NONE && !self.is_dead_end(graph, displaced, gain);
            if can_go_on {
                self.frontier.push((gain, Reverse(self.steps.len() as u32)));
            }
            if gain > best_gain {
                best = self.steps.len();
                best_gain = gain;
            } else if !can_go_on {
                continue;
            }
            self.steps.push(Step { previous: position, end: w, weight, displaced, gain });
        }
        best
    }

    /// Matches the edges of the path that ends with the step at `last`. It goes from the last step back to the
    /// root, so that each vertex has spare capacity when it takes its edge.
    fn apply_path(&self, matching: &mut LoggedMatching, last: usize) {
        if last == ROOT {
            return;
        }
        let mut step: Step = self.steps[last];
        branch!(
            "heavy: long path",
            step.previous > 0 && self.steps[step.previous as usize].previous > 0
        );
        if step.displaced != Slot::NONE {
            matching.unmatch(step.end, step.displaced);
        }
        while let Some(&previous) = self.steps.get(step.previous as usize) {
            if step.previous as usize != ROOT {
                matching.unmatch(previous.end, previous.displaced);
            }
            matching.match_edge(previous.displaced, step.end, step.weight);
            step = previous;
        }
    }

    /// Ends a search. If it has failed, the mates that it displaced become dead ends.
    fn clear(&mut self, matching: &LoggedMatching, has_failed: bool) {
        for position in self.expanded.drain(..) {
            let Step { end, displaced, gain, .. } = self.steps[position as usize];
            self.is_visited[end] = false;
            self.is_visited[displaced] = false;
            if has_failed {
                // A path that arrives with a slightly higher gain would most likely fail too.
                let margin: i64 = matching.displaced_weight[displaced] / 8;
                self.failures[displaced] = Failure { epoch: self.epoch, gain: gain + margin };
            }
        }
        self.steps.clear();
        self.frontier.clear();
    }
}
