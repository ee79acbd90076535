//! A tabu search for a heavy independent set, on the copy of one region.
//!
//! Each step adds a free vertex if there is one, and otherwise swaps a tight vertex in for its blocker. A vertex
//! that has left is *tabu* for a few steps, and may not come back. So the search cannot simply undo a step, and
//! moves on across plateaus and through worse sets. Now and then it forces a random vertex in.
//!
//! Vertices are named by their numbers in the region.

use crate::engine::Lists;
use crate::random::Rng;

/// A vertex stays tabu for this many steps, plus a random number below [`TENURE_SPREAD`]. The randomness breaks
/// cycles that a fixed tenure would repeat.
const MIN_TENURE: u64 = 2;
const TENURE_SPREAD: usize = 10;
/// One step in this many forces a random vertex in. More often would leave no time to climb back up.
const STEPS_PER_KICK: usize = 200;
/// How many vertices of a list a step looks at, at most. It takes the best of them that is not tabu.
const SAMPLE_SIZE: usize = 16;

/// One vertex of the region.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// The number of its neighbours in the set.
    blockers: u32,
    /// The XOR of those neighbours.
    blocker: u32,
    /// Its position in the list of free or of tight vertices, if it is in either.
    position: u32,
    is_member: bool,
}

/// The state of the search.
#[derive(Clone, Debug)]
pub(super) struct TabuSearch {
    nodes: Vec<Node>,
    weights: Vec<u64>,
    are_weights_equal: bool,
    /// The step at which each vertex may enter again.
    tabu_until: Vec<u64>,
    /// The non-members with no blocker, and those with one.
    by_blockers: [Vec<u32>; 2],
    steps: u64,
    /// The weight of the set.
    pub(super) weight: u128,
}

impl TabuSearch {
    /// A search with an empty set, on vertices with these weights.
    pub(super) fn new(weights: Vec<u64>) -> Self {
        let all = 0..weights.len() as u32;
        Self {
            nodes: all.clone().map(|position| Node { position, ..Node::default() }).collect(),
            are_weights_equal: weights.iter().all(|&weight| weight == weights[0]),
            tabu_until: vec![0; weights.len()],
            weights,
            by_blockers: [all.collect(), Vec::new()],
            steps: 0,
            weight: 0,
        }
    }

    /// Whether `v` is in the search's present set.
    #[inline]
    pub(super) fn is_member(&self, v: u32) -> bool {
        self.nodes[v as usize].is_member
    }

    /// Takes one step, and returns its work. That is at most a small constant more than the region's volume.
    #[inline]
    pub(super) fn step(&mut self, graph: &Lists<u32>, rng: &mut Rng) -> usize {
        self.steps += 1;
        let mut chosen: Option<u32> = None;
        if rng.below(STEPS_PER_KICK) > 0 {
            chosen = self.choose(0, rng).or_else(|| self.choose(1, rng));
        }
        let v: u32 = chosen.unwrap_or_else(|| rng.below(self.nodes.len()) as u32);
        if self.is_member(v) {
            return 1;
        }
        let mut work: usize = SAMPLE_SIZE + graph.of(v).len();
        let Node { blockers, blocker, .. } = self.nodes[v as usize];
        if blockers == 1 {
            work += self.evict(graph, blocker, rng);
        } else if blockers > 1 {
            for &neighbor in graph.of(v) {
                if self.is_member(neighbor) {
                    work += self.evict(graph, neighbor, rng);
                }
            }
        }
        self.add(graph, v);
        work
    }

    /// The vertex that gains most, of a sample of those that have this many blockers and are not tabu.
    #[inline]
    fn choose(&self, blockers: usize, rng: &mut Rng) -> Option<u32> {
        let list: &[u32] = &self.by_blockers[blockers];
        let mut best: Option<(i128, u32)> = None;
        for _ in 0..SAMPLE_SIZE.min(2 * list.len()) {
            let v: u32 = list[rng.below(list.len())];
            if self.tabu_until[v as usize] > self.steps {
                continue;
            }
            if self.are_weights_equal {
                return Some(v);
            }
            let mut gain = i128::from(self.weights[v as usize]);
            if blockers == 1 {
                gain -= i128::from(self.weights[self.nodes[v as usize].blocker as usize]);
            }
            if best.is_none_or(|(most, _)| gain > most) {
                best = Some((gain, v));
            }
        }
        best.map(|(_, v)| v)
    }

    /// Adds the free vertex `v` to the set.
    #[inline]
    pub(super) fn add(&mut self, graph: &Lists<u32>, v: u32) {
        self.unlist(v, 0);
        self.nodes[v as usize].is_member = true;
        self.weight += u128::from(self.weights[v as usize]);
        for &neighbor in graph.of(v) {
            let node: &mut Node = &mut self.nodes[neighbor as usize];
            node.blockers += 1;
            node.blocker ^= v;
            match node.blockers {
                1 => self.relist(neighbor, 0, 1),
                2 => self.unlist(neighbor, 1),
                _ => {}
            }
        }
    }

    /// Takes the member `v` out and makes it tabu. Returns the work.
    #[inline]
    fn evict(&mut self, graph: &Lists<u32>, v: u32, rng: &mut Rng) -> usize {
        self.nodes[v as usize].is_member = false;
        self.weight -= u128::from(self.weights[v as usize]);
        self.tabu_until[v as usize] = self.steps + MIN_TENURE + rng.below(TENURE_SPREAD) as u64;
        self.list(v, 0);
        for &neighbor in graph.of(v) {
            let node: &mut Node = &mut self.nodes[neighbor as usize];
            node.blockers -= 1;
            node.blocker ^= v;
            match node.blockers {
                0 => self.relist(neighbor, 1, 0),
                1 => self.list(neighbor, 1),
                _ => {}
            }
        }
        graph.of(v).len()
    }

    /// Puts `v` into the list for this many blockers.
    #[inline(always)]
    fn list(&mut self, v: u32, blockers: usize) {
        self.nodes[v as usize].position = self.by_blockers[blockers].len() as u32;
        self.by_blockers[blockers].push(v);
    }

    /// Takes `v` out of the list for this many blockers.
    #[inline(always)]
    fn unlist(&mut self, v: u32, blockers: usize) {
        let list: &mut Vec<u32> = &mut self.by_blockers[blockers];
        let position: u32 = self.nodes[v as usize].position;
        self.nodes[list[list.len() - 1] as usize].position = position;
        list.swap_remove(position as usize);
    }

    /// Moves `v` from one list to the other.
    #[inline(always)]
    fn relist(&mut self, v: u32, old_blockers: usize, new_blockers: usize) {
        self.unlist(v, old_blockers);
        self.list(v, new_blockers);
    }
}
