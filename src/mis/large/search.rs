//! The local search that runs within an update. Each of its moves is paid for from the work budget.
//!
//! There is one basic move, *forcing* a non-member in: its blockers leave, and the vertices that only they
//! blocked enter too. Three searches are built from it.
//!
//! | Search | What it does |
//! |---|---|
//! | Hill climbing | Forces in each vertex that promises a gain, and undoes the move if there is none |
//! | Random walk | Swaps tight vertices in along an alternating path, which crosses plateaus |
//! | Kick | Forces in a vertex that has many blockers, which is the perturbation of an iterated local search |

use std::cmp::Reverse;

use super::set::{Node, Set};
use crate::engine::{Effort, SparseSet};
use crate::graph::{Graph, Slot, Total};

/// How many neighbours a walk looks at for its next step. More would seldom find a tight one that these miss.
const NEIGHBORS_PER_STEP: usize = 16;
/// A walk ends after this many steps in a row below its best weight, and an exploring walk after one more.
const PATIENCE: u32 = 2;
/// Effort beyond this level makes more walks, and not longer ones.
const EFFORT_PER_WALK: usize = 8;
/// The work that each unit of effort gives to one walk.
const WALK_WORK: usize = 64;
/// The work that each unit of effort gives to a kick, on average.
const KICK_WORK: usize = 32;
/// The exploration that each unit of effort allows after a walk has gained. Walks pay on a mesh and hardly on a
/// social network, so this reward puts the time where it helps.
const EXPLORATION_PER_GAIN: usize = 512;
/// The most exploration that can be saved up, for each edge and unit of effort.
const MAX_EXPLORATION_PER_EDGE: usize = 64;
/// While exploration is allowed, this much effort makes one more walk somewhere else in the graph.
const EFFORT_PER_DISTANT_WALK: usize = 4;

/// The set, with the state of the search for a heavier one.
#[derive(Clone, Debug)]
pub(super) struct Search {
    pub(super) set: Set,
    pub(super) effort: Effort,
    /// Non-members whose entry may gain weight.
    pub(super) candidates: Vec<Slot>,
    /// Candidates that an earlier update could not afford to try.
    pub(super) postponed: SparseSet,
    /// Non-members that may have lost their last blocker.
    pub(super) freed: Vec<Slot>,
}

impl Search {
    /// An empty set.
    pub(super) fn new(effort: Effort) -> Self {
        Self {
            set: Set::default(),
            effort,
            candidates: Vec::new(),
            postponed: SparseSet::default(),
            freed: Vec::new(),
        }
    }

    /// Takes the member `v` out, and notes the neighbours that this frees or makes promising.
    #[inline]
    pub(super) fn evict(&mut self, v: Slot, neighbors: impl Iterator<Item = Slot>) {
        let Self { set, candidates, freed, .. } = self;
        set.leave(v, neighbors, |neighbor, node| {
            if node.blockers == 0 {
                freed.push(neighbor);
            } else if node.blockers == 1 || node.surplus() > 0 {
                candidates.push(neighbor);
            }
        });
    }

    /// Makes the set maximal, whatever the work budget.
    #[inline]
    pub(super) fn make_maximal(&mut self, graph: &Graph) {
        self.add_freed_vertices(graph, false);
    }

    /// Adds the freed vertices to the set, the heavy ones and those of low degree first. If it `must_pay`, it
    /// returns `None` when the work budget runs out.
    #[inline]
    fn add_freed_vertices(&mut self, graph: &Graph, must_pay: bool) -> Option<()> {
        if self.freed.len() > 1 {
            let nodes = &self.set.nodes;
            self.freed.sort_unstable_by_key(|&v| (nodes[v].weight, Reverse(graph.degree_at(v)), v));
        }
        while let Some(v) = self.freed.pop() {
            if self.set.nodes[v].blockers > 0 {
                self.candidates.push(v);
                continue;
            }
            let work: usize = 1 + graph.degree_at(v);
            if must_pay {
                self.effort.pay(work)?;
            } else {
                self.effort.count_forced_work(work);
            }
            self.set.enter(v, graph.adjacent(v));
        }
        Some(())
    }

    /// Puts the non-member `v` in, whatever that costs in weight, and makes the set maximal again. Returns a
    /// vertex that had to leave, or `None` if the work budget ran out half way. The caller must then undo the move.
    fn force(&mut self, graph: &Graph, v: Slot) -> Option<Slot> {
        let neighbors: &[Slot] = graph.adjacent(v);
        self.effort.pay(1 + neighbors.len())?;
        let mut evicted: Slot = v;
        if let Some(member) = self.set.nodes[v].only_blocker() {
            evicted = self.pay_and_evict(graph, member)?;
        } else {
            self.effort.pay(neighbors.len())?;
            for &neighbor in neighbors {
                if self.set.nodes[neighbor].is_member() {
                    evicted = self.pay_and_evict(graph, neighbor)?;
                }
            }
        }
        self.set.enter(v, neighbors);
        self.add_freed_vertices(graph, true)?;
        Some(evicted)
    }

    /// Evicts `member` and returns it, if the work budget covers that.
    #[inline(always)]
    fn pay_and_evict(&mut self, graph: &Graph, member: Slot) -> Option<Slot> {
        self.effort.pay(graph.degree_at(member))?;
        self.evict(member, graph.adjacent(member).iter().copied());
        Some(member)
    }

    /// Takes back all moves after the first `kept`.
    fn undo(&mut self, graph: &Graph, kept: usize) {
        let work: usize = self.set.undo(graph, kept);
        self.effort.count_forced_work(work);
        self.freed.clear();
    }

    /// Whether forcing `v` in could gain weight. For a tight vertex, the tight neighbours of its blocker must
    /// outweigh that blocker. Any other vertex must outweigh its blockers by itself.
    #[inline(always)]
    fn is_promising(&self, v: Slot) -> bool {
        let node: &Node = &self.set.nodes[v];
        match node.only_blocker() {
            Some(member) => self.set.nodes[member].surplus() < 0,
            None => !node.is_member() && !node.is_barred() && node.surplus() > 0,
        }
    }

    /// What the moves must raise: the weight, less any inertia for each vertex that this update has changed.
    #[inline(always)]
    fn value(&self) -> i128 {
        let Some(changed) = &self.set.changed else { return self.set.weight as i128 };
        Total::whole(self.set.weight).0
            - i128::from(self.effort.inertia_millionths()) * changed.slots().len() as i128
    }

    /// Tries each candidate, and keeps the moves that gain. A move that the work budget does not cover is postponed.
    pub(super) fn climb(&mut self, graph: &Graph) {
        while let Some(v) = self.candidates.pop() {
            // Trying a postponed move again and again would keep the budget from ever growing enough for it.
            if !self.is_promising(v) || self.postponed.contains(v) {
                continue;
            }
            let blocker: Slot = self.set.nodes[v].only_blocker().unwrap_or(v);
            self.effort.admit_hub(graph.degree_at(v).max(graph.degree_at(blocker)));
            if self.try_candidate(graph, v).is_none() {
                branch!("large: postponed");
                self.postponed.set(v, true);
            }
        }
    }

    /// As [`climb`](Self::climb), after a walk or a kick has forced `newcomer` in. Swapping that vertex straight
    /// out again would only undo the step, so it is not tried.
    fn climb_after(&mut self, graph: &Graph, newcomer: Slot) {
        while let Some(v) = self.candidates.pop() {
            if self.is_promising(v) && self.set.nodes[v].only_blocker() != Some(newcomer) {
                self.try_candidate(graph, v);
            }
        }
    }

    /// Forces `v` in, and undoes that unless it gains. Returns `None` if the work budget ran out.
    #[inline]
    fn try_candidate(&mut self, graph: &Graph, v: Slot) -> Option<()> {
        let value_before: i128 = self.value();
        let moves_before: usize = self.set.moves.len();
        let candidates_before: usize = self.candidates.len();
        let outcome: Option<Slot> = self.force(graph, v);
        if outcome.is_none() || self.value() <= value_before {
            self.undo(graph, moves_before);
            self.candidates.truncate(candidates_before);
        }
        outcome.map(drop)
    }

    /// Makes candidates of the postponed vertices again.
    #[inline]
    pub(super) fn resume_postponed(&mut self) {
        while let Some(&v) = self.postponed.slots().last() {
            self.postponed.remove(v);
            self.candidates.push(v);
        }
    }

    /// Looks near two vertices for gains that no single candidate promises, at this level of effort.
    #[inline]
    pub(super) fn perturb_near(&mut self, graph: &Graph, near: [Slot; 2], level: usize) {
        self.kick(graph, near[0], near[1], level);
        self.kick(graph, near[1], near[0], level);
        let first: usize = self.effort.rng.below(2);
        for i in 0..level.div_ceil(EFFORT_PER_WALK) {
            self.walk_from(graph, near[(first + i) % 2], level.min(EFFORT_PER_WALK));
        }
    }

    /// Whether enough exploration is allowed for walks that no change calls for.
    #[inline(always)]
    pub(super) fn may_explore(&self) -> bool {
        self.effort.exploration >= self.effort.scaled(EXPLORATION_PER_GAIN) as i64
    }

    /// Walks from vertices all over the graph, as far as exploration is allowed. What an update leaves behind can
    /// often be improved only after later updates have filled in around it.
    #[inline]
    pub(super) fn explore(&mut self, graph: &Graph, level: usize) {
        let limit: usize = graph.edge_count().saturating_mul(level * MAX_EXPLORATION_PER_EDGE);
        self.effort.allow_exploration(level / 2, limit);
        for _ in 0..level / EFFORT_PER_DISTANT_WALK {
            if self.may_explore() {
                branch!("large: distant walk");
                let start: Slot = self.effort.next_vertex(graph);
                self.walk_from(graph, start, level.min(EFFORT_PER_WALK));
            }
        }
    }

    /// Makes one walk within its share of the budget. While exploration is allowed, the walk counts as that and
    /// goes deeper.
    #[inline]
    fn walk_from(&mut self, graph: &Graph, start: Slot, level: usize) {
        let value_before: i128 = self.value();
        let budget_before: usize = self.effort.budget;
        let is_exploring: bool = self.effort.exploration >= WALK_WORK as i64;
        let withheld: usize = self.effort.limit_budget(level * WALK_WORK);
        self.walk(graph, start, 2 * level, is_exploring);
        self.effort.budget += withheld;
        if is_exploring {
            // Even a walk that finds no step counts, or exploration could go on for ever.
            self.effort.count_exploration(budget_before + 1);
            self.effort.exploration = self.effort.exploration.max(0);
        }
        if self.value() > value_before {
            self.effort.allow_exploration(level * EXPLORATION_PER_GAIN, usize::MAX);
        }
    }

    /// Forces in `v`, a neighbour of `member`, and climbs from there.
    ///
    /// Members of high degree can shield each other: each of their neighbours has several of them as blockers, so
    /// no small swap gains. Forcing one neighbour in evicts them all. That is expensive, and so is tried with a
    /// probability that falls with its cost.
    #[inline]
    fn kick(&mut self, graph: &Graph, member: Slot, v: Slot, level: usize) {
        let blockers = self.set.nodes[v].blockers as usize;
        let degree: usize = graph.degree_at(member);
        let may_be_shielded: bool = self.set.nodes[member].is_member()
            && (2..degree / 2).contains(&blockers)
            && graph.degree_at(v) < degree;
        if !may_be_shielded
            || self.effort.rng.below(blockers.saturating_mul(degree)) >= level * KICK_WORK
        {
            return;
        }
        let value_before: i128 = self.value();
        let moves_before: usize = self.set.moves.len();
        self.effort.admit_hub(degree);
        let is_complete: bool = self.force(graph, v).is_some();
        if is_complete {
            self.climb_after(graph, v);
        }
        branch!("large: kick gains", is_complete && self.value() > value_before);
        if !is_complete || self.value() <= value_before {
            self.undo(graph, moves_before);
        }
        self.candidates.clear();
    }

    /// A neighbour of `at` for a walk to force in next: a tight vertex whose blocker is not `newcomer`. If there
    /// is none, an exploring walk takes a vertex with two blockers.
    #[inline]
    fn next_step(
        &mut self,
        graph: &Graph,
        at: Slot,
        newcomer: Slot,
        is_exploring: bool,
    ) -> Option<Slot> {
        let neighbors: &[Slot] = graph.adjacent(at);
        let count: usize = neighbors.len().min(NEIGHBORS_PER_STEP);
        self.effort.pay(count + 1)?;
        let (before, after) = neighbors.split_at(self.effort.rng.below(neighbors.len()));
        let mut with_two_blockers: Option<Slot> = None;
        for &neighbor in after.iter().chain(before).take(count) {
            let node: &Node = &self.set.nodes[neighbor];
            if node.only_blocker().is_some_and(|member| member != newcomer) {
                return Some(neighbor);
            }
            if is_exploring && node.blockers == 2 {
                with_two_blockers = with_two_blockers.or(Some(neighbor));
            }
        }
        with_two_blockers
    }

    /// Swaps along an alternating path from `start`, and climbs after each step. The walk ends at the best set that
    /// it has seen. Of two equally heavy sets it prefers the one of lower degrees, which blocks fewer vertices.
    fn walk(&mut self, graph: &Graph, start: Slot, max_steps: usize, is_exploring: bool) {
        let mut best_value: i128 = self.value();
        let mut moves_of_best: usize = self.set.moves.len();
        let mut degree_above_best: isize = 0;
        let mut steps_below_best: u32 = 0;
        let mut at: Slot = start;
        let mut newcomer: Slot = Slot::NONE;
        for step in 0..max_steps {
            let starts_with_itself: bool = step == 0 && self.set.nodes[start].blockers <= 2;
            let next: Option<Slot> = if starts_with_itself {
                Some(start)
            } else {
                self.next_step(graph, at, newcomer, is_exploring)
            };
            let Some(v) = next else { break };
            let Some(evicted) = self.force(graph, v) else { break };
            self.climb_after(graph, v);
            at = evicted;
            newcomer = v;
            degree_above_best += graph.degree_at(v) as isize - graph.degree_at(evicted) as isize;

            branch!("large: walk gains", step > 0 && self.value() > best_value);
            let is_as_good: bool = self.value() == best_value
                && degree_above_best <= 0
                && self.effort.inertia.is_none();
            if self.value() > best_value || is_as_good {
                best_value = self.value();
                moves_of_best = self.set.moves.len();
                degree_above_best = 0;
                steps_below_best = 0;
            }
            steps_below_best += u32::from(self.value() < best_value);
            if steps_below_best == PATIENCE + u32::from(is_exploring) {
                break;
            }
        }
        self.undo(graph, moves_of_best);
        self.candidates.clear();
    }
}
