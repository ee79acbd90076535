//! The moves that raise the weight of the set, each paid for out of the work budget.

use std::cmp::Reverse;

use super::set::{BARRED, Node, Set};
use crate::engine::{Effort, SparseSet};
use crate::graph::{Graph, Slot, Total};

/// How many neighbours a walk looks at for its next step.
const LOOKS: usize = 16;
/// A walk ends after this many steps in a row below the best weight; a bold one, after one more.
const PATIENCE: u32 = 2;
/// More effort than this makes more walks, not longer ones.
const EFFORT_PER_WALK: usize = 8;
/// The work that each unit of effort gives to a walk, and on average to a kick.
const WALK_WORK: usize = 64;
const KICK_WORK: usize = 32;
/// The profit that each unit of effort makes of a gain, and the most that it keeps for each edge.
const GAIN_WORK: usize = 512;
const MOST_PROFIT: usize = 64;
/// While there is profit, this much effort makes one more walk, elsewhere in the graph.
const EFFORT_PER_TRIP: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Search {
    pub(super) set: Set,
    pub(super) effort: Effort,
    /// Work that the gains of walks have earned for more and bolder walks. So a mesh, where they pay, gets many, and
    /// a social network few.
    profit: usize,
    /// Outsiders whose entry may gain something.
    pub(super) candidates: Vec<Slot>,
    /// Those that an update could not afford to try.
    pub(super) postponed: SparseSet,
    /// Outsiders that have lost their last member neighbour.
    pub(super) freed: Vec<Slot>,
}

impl Search {
    pub(super) fn new(effort: Effort) -> Self {
        let set = Set { changed: effort.inertia.map(|_| SparseSet::default()), ..Set::default() };
        let (candidates, postponed, freed) = Default::default();
        Self { set, effort, profit: 0, candidates, postponed, freed }
    }

    /// Takes a member out, and notes what that opens up.
    #[inline]
    pub(super) fn evict(&mut self, v: Slot, neighbors: impl Iterator<Item = Slot>) {
        let Self { set, candidates, freed, .. } = self;
        set.leave(v, neighbors, |w, node| {
            if node.blockers == 0 {
                freed.push(w);
            } else if node.blockers == 1 || node.surplus() > 0 {
                candidates.push(w);
            }
        });
    }

    /// Lets the freed vertices in, heavy ones and low degrees first. It fails only if it must pay.
    #[inline]
    pub(super) fn refill(&mut self, graph: &Graph, must_pay: bool) -> Option<()> {
        if self.freed.len() > 1 {
            let nodes = &self.set.nodes;
            self.freed.sort_unstable_by_key(|&v| (nodes[v].weight, Reverse(graph.degree_at(v)), v));
        }
        while let Some(v) = self.freed.pop() {
            if self.set.nodes[v].blockers == 0 {
                let work: usize = 1 + graph.degree_at(v);
                if must_pay {
                    self.effort.pay(work)?
                } else {
                    self.effort.count_forced_work(work)
                }
                self.set.enter(v, graph.adjacent(v));
            } else {
                self.candidates.push(v);
            }
        }
        Some(())
    }

    /// Puts the outsider `v` in whatever it costs in weight, and makes the set maximal again. If the work budget
    /// runs out, it fails half way. Returns a vertex that had to leave.
    fn force(&mut self, graph: &Graph, v: Slot) -> Option<Slot> {
        let neighbors: &[Slot] = graph.adjacent(v);
        self.effort.pay(1 + neighbors.len())?;
        let mut evicted: Slot = v;
        let mut displace = |search: &mut Self, member: Slot| {
            search.effort.pay(graph.degree_at(member))?;
            search.evict(member, graph.adjacent(member).iter().copied());
            evicted = member;
            Some(())
        };
        if let Some(member) = self.set.nodes[v].only_blocker() {
            displace(self, member)?;
        } else {
            self.effort.pay(neighbors.len())?;
            for &w in neighbors {
                if self.set.nodes[w].is_member() {
                    displace(self, w)?;
                }
            }
        }
        self.set.enter(v, neighbors);
        self.refill(graph, true).map(|()| evicted)
    }

    fn undo(&mut self, graph: &Graph, kept: usize) {
        self.effort.count_forced_work(self.set.undo(kept, |v| graph.adjacent(v)));
        self.freed.clear();
    }

    /// For a tight vertex, the most that its entry can gain; for another that may enter, the least.
    #[inline(always)]
    fn promise(&self, v: Slot) -> i128 {
        let node: &Node = &self.set.nodes[v];
        match node.only_blocker() {
            Some(member) => -self.set.nodes[member].surplus(),
            None if node.blockers >= BARRED => 0,
            None => node.surplus(),
        }
    }

    /// What the moves must raise: the weight, less any inertia for each vertex that this update has changed.
    #[inline(always)]
    fn value(&self) -> i128 {
        let Some(changed) = &self.set.changed else { return self.set.weight as i128 };
        Total::whole(self.set.weight).0
            - i128::from(self.effort.inertia_millionths()) * changed.slots().len() as i128
    }

    /// Tries each candidate, and keeps the moves that gain. It does not swap `fresh` straight out again.
    /// Without one this is no part of a walk, and what it cannot afford is postponed.
    pub(super) fn climb(&mut self, graph: &Graph, fresh: Slot) {
        while let Some(v) = self.candidates.pop() {
            if self.promise(v) <= 0 || self.set.nodes[v].only_blocker() == Some(fresh) {
                continue;
            }
            // Trying it again and again would keep the work budget from ever covering it.
            if fresh == Slot::NONE && self.postponed.contains(v) {
                continue;
            }
            let (value, moves, waiting) =
                (self.value(), self.set.moves.len(), self.candidates.len());
            let is_done: bool = self.force(graph, v).is_some();
            if !is_done && fresh == Slot::NONE {
                branch!("large: postponed");
                self.postponed.set(v, true);
            }
            if !is_done || self.value() <= value {
                self.undo(graph, moves);
                self.candidates.truncate(waiting);
            }
        }
    }

    #[inline]
    pub(super) fn resume_postponed(&mut self) {
        while let Some(&v) = self.postponed.slots().last() {
            self.postponed.remove(v);
            self.candidates.push(v);
        }
    }

    /// Looks for gains that no single candidate promises, near two vertices.
    #[inline]
    pub(super) fn explore(&mut self, graph: &Graph, near: [Slot; 2], effort: usize) {
        self.kick(graph, near[0], near[1], effort);
        self.kick(graph, near[1], near[0], effort);
        let first: usize = self.effort.rng.below(2);
        for i in 0..effort.div_ceil(EFFORT_PER_WALK) {
            self.invest(graph, near[(first + i) % 2], effort.min(EFFORT_PER_WALK));
        }
        self.profit =
            (self.profit + effort / 2).min(graph.edge_count().saturating_mul(effort * MOST_PROFIT));
        // What an update leaves behind may be improved only once later ones have filled in around it.
        for _ in 0..effort / EFFORT_PER_TRIP {
            if self.profit >= effort * GAIN_WORK {
                branch!("large: trip");
                let far: Slot = self.effort.next_vertex(graph);
                self.invest(graph, far, effort.min(EFFORT_PER_WALK));
            }
        }
    }

    /// One walk. While there is profit it is a bold one, and is paid from that.
    #[inline]
    fn invest(&mut self, graph: &Graph, at: Slot, effort: usize) {
        let (value, budget, is_bold) = (self.value(), self.effort.budget, self.profit >= WALK_WORK);
        let rest: usize = self.effort.limit_budget(effort * WALK_WORK);
        self.walk(graph, at, 2 * effort, is_bold);
        self.effort.budget += rest;
        if is_bold {
            self.profit = self.profit.saturating_sub(1 + budget - self.effort.budget);
        }
        if self.value() > value {
            self.profit += effort * GAIN_WORK;
        }
    }

    /// Members of high degree can shield each other: each of their neighbours has several of them, so no
    /// small swap gains. Forcing one neighbour in evicts them all. That is dear, and so is tried with a
    /// probability that falls with its cost.
    #[inline]
    fn kick(&mut self, graph: &Graph, member: Slot, v: Slot, effort: usize) {
        let (blockers, degree) = (self.set.nodes[v].blockers as usize, graph.degree_at(member));
        if self.set.nodes[member].is_member()
            && (2..degree / 2).contains(&blockers)
            && graph.degree_at(v) < degree
            && self.effort.rng.below(blockers.saturating_mul(degree)) < effort * KICK_WORK
        {
            let (value, moves) = (self.value(), self.set.moves.len());
            let is_done: bool = self.force(graph, v).inspect(|_| self.climb(graph, v)).is_some();
            branch!("large: kick gains", is_done && self.value() > value);
            if !is_done || self.value() <= value {
                self.undo(graph, moves);
            }
            self.candidates.clear();
        }
    }

    /// A neighbour of `at` that is tight, but not through `last`. A bold walk makes do with one that has two
    /// member neighbours.
    #[inline]
    fn next_step(&mut self, graph: &Graph, at: Slot, last: Slot, is_bold: bool) -> Option<Slot> {
        let neighbors: &[Slot] = graph.adjacent(at);
        let looks: usize = neighbors.len().min(LOOKS);
        self.effort.pay(looks + 1)?;
        let (behind, ahead) = neighbors.split_at(self.effort.rng.below(neighbors.len()));
        let mut seen = ahead.iter().chain(behind).take(looks).copied();
        let (nodes, mut again) = (&self.set.nodes, seen.clone());
        let tight = seen.find(|&w| nodes[w].only_blocker().is_some_and(|member| member != last));
        tight.or_else(|| is_bold.then(|| again.find(|&w| nodes[w].blockers == 2))?)
    }

    /// Swaps along an alternating path from `at`, and climbs after each step. It ends at the best set that
    /// it has seen. Of two equally heavy ones, that with the lower degrees leaves more room for later gains.
    fn walk(&mut self, graph: &Graph, mut at: Slot, steps: usize, is_bold: bool) {
        let (mut best, mut kept, mut last) = (self.value(), self.set.moves.len(), Slot::NONE);
        let (mut added_degree, mut steps_below): (isize, u32) = (0, 0);
        for i in 0..steps {
            let starts_here: bool = i == 0 && self.set.nodes[at].blockers <= 2;
            let Some(v) =
                starts_here.then_some(at).or_else(|| self.next_step(graph, at, last, is_bold))
            else {
                break;
            };
            let Some(evicted) = self.force(graph, v) else { break };
            self.climb(graph, v);
            (at, last) = (evicted, v);
            added_degree += graph.degree_at(v) as isize - graph.degree_at(evicted) as isize;
            branch!("large: walk gains", i > 0 && self.value() > best);
            let is_tie: bool =
                self.value() == best && added_degree <= 0 && self.effort.inertia.is_none();
            if self.value() > best || is_tie {
                (best, kept, added_degree, steps_below) =
                    (self.value(), self.set.moves.len(), 0, 0);
            }
            steps_below += u32::from(self.value() < best);
            if steps_below == PATIENCE + u32::from(is_bold) {
                break;
            }
        }
        self.undo(graph, kept);
        self.candidates.clear();
    }
}
