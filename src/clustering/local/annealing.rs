//! One cycle of simulated annealing, on the copy of one region.
//!
//! The vertices take turns. Each finds the best cluster other than its own, and moves there if that gains, or if it
//! loses less than a random multiple of the *temperature*. The temperature falls to 0 in the course of the cycle. So
//! the clusters first melt, and then freeze again in what may be a better shape.
//!
//! Vertices are named by their numbers in the region, and clusters by numbers of this file's own. All arithmetic is
//! on integers, so that every platform takes the same steps.

use crate::engine::Lists;
use crate::random::Rng;

/// How many sweeps at the end of a cycle have the temperature 0.
const COLD_SWEEPS: u32 = 2;
/// The binary places of the random multiple of the temperature.
const FRACTION_BITS: u32 = 8;

/// A neighbour, and the pull of the edge to it.
pub(super) type Edge = (u32, i64);

/// The state of one cycle.
#[derive(Clone, Debug)]
pub(super) struct Annealing {
    edges: Lists<Edge>,
    /// What two vertices in one cluster cost, on the scale of the pulls.
    missing_cost: i64,
    /// Whether each vertex has a pin or a ban, and so stays in its cluster.
    is_fixed: Vec<bool>,
    /// The cluster of each vertex.
    pub(super) labels: Vec<u32>,
    sizes: Vec<u32>,
    /// The clusters without a member.
    empty: Vec<u32>,
    /// Scratch space: the pull of each cluster on one vertex, and the clusters that have any.
    pulls: Vec<i64>,
    pulling: Vec<u32>,
    first_temperature: i64,
    sweeps: u32,
    sweeps_done: u32,
    /// The vertex whose turn is next.
    next: u32,
}

impl Annealing {
    /// A cycle that starts from these labels, which are below the number of vertices.
    pub(super) fn new(
        edges: Lists<Edge>,
        missing_cost: i64,
        is_fixed: Vec<bool>,
        labels: Vec<u32>,
        first_temperature: i64,
        sweeps: u32,
    ) -> Self {
        let mut sizes: Vec<u32> = vec![0; labels.len()];
        for &label in &labels {
            sizes[label as usize] += 1;
        }
        let empty: Vec<u32> =
            (0..labels.len() as u32).filter(|&label| sizes[label as usize] == 0).collect();
        let pulls: Vec<i64> = vec![0; labels.len()];
        Self {
            edges,
            missing_cost,
            is_fixed,
            labels,
            sizes,
            empty,
            pulls,
            pulling: Vec::new(),
            first_temperature,
            sweeps,
            sweeps_done: 0,
            next: 0,
        }
    }

    /// Whether the cycle is over.
    pub(super) fn is_frozen(&self) -> bool {
        self.sweeps_done >= self.sweeps + COLD_SWEEPS
    }

    /// Gives the next vertex its turn, and returns the work.
    #[inline]
    pub(super) fn step(&mut self, rng: &mut Rng) -> usize {
        let v: u32 = self.next;
        let temperature: i64 = self.first_temperature
            * i64::from(self.sweeps.saturating_sub(self.sweeps_done))
            / i64::from(self.sweeps);
        self.next += 1;
        if self.next as usize == self.labels.len() {
            self.next = 0;
            self.sweeps_done += 1;
        }
        if self.is_fixed[v as usize] {
            return 1;
        }
        if let Some((target, gain)) = self.best_other_cluster(v, rng)
            && (gain >= 0 || -gain <= random_multiple(temperature, rng))
        {
            self.move_vertex(v, target);
        }
        2 + self.edges.of(v).len()
    }

    /// The best cluster for `v` apart from its own, or `None` for one of its own, with what moving there gains.
    #[inline]
    fn best_other_cluster(&mut self, v: u32, rng: &mut Rng) -> Option<(Option<u32>, i64)> {
        for &(neighbor, pull) in self.edges.of(v) {
            let label: u32 = self.labels[neighbor as usize];
            // A sum that passes through 0 lists its cluster twice. The second entry finds no pull, and is skipped.
            if self.pulls[label as usize] == 0 {
                self.pulling.push(label);
            }
            self.pulls[label as usize] += pull;
        }
        let own: u32 = self.labels[v as usize];
        let others: u32 = self.sizes[own as usize] - 1;
        let gain_of_staying: i64 = self.pulls[own as usize] - self.missing_cost * i64::from(others);
        let mut best: Option<(Option<u32>, i64)> = (others > 0).then_some((None, 0));
        let mut ties: usize = 1;
        for label in self.pulling.drain(..) {
            let pull: i64 = std::mem::take(&mut self.pulls[label as usize]);
            let gain: i64 = pull - self.missing_cost * i64::from(self.sizes[label as usize]);
            let best_gain: i64 = best.map_or(i64::MIN, |(_, gain)| gain);
            if label != own && pull != 0 && gain >= best_gain {
                ties = if gain > best_gain { 1 } else { ties + 1 };
                if ties == 1 || rng.below(ties) == 0 {
                    best = Some((Some(label), gain));
                }
            }
        }
        best.map(|(target, gain)| (target, gain - gain_of_staying))
    }

    /// Moves `v` to a cluster, or with `None` to one of its own.
    #[inline]
    fn move_vertex(&mut self, v: u32, target: Option<u32>) {
        let old: u32 = self.labels[v as usize];
        self.sizes[old as usize] -= 1;
        if self.sizes[old as usize] == 0 {
            self.empty.push(old);
        }
        let new: u32 =
            target.or_else(|| self.empty.pop()).expect("there are as many labels as vertices");
        self.sizes[new as usize] += 1;
        self.labels[v as usize] = new;
    }
}

/// The temperature times a random number that exceeds x with a probability of about 2⁻ˣ. A move is then accepted with
/// a probability that falls exponentially with its loss, which is Metropolis's rule.
#[inline]
fn random_multiple(temperature: i64, rng: &mut Rng) -> i64 {
    let bits: u64 = rng.next();
    // Each leading zero has half the probability of the one before. The low bits fill in the fraction.
    let multiple: u64 =
        (u64::from(bits.leading_zeros()) << FRACTION_BITS) | (bits % (1 << FRACTION_BITS));
    (temperature * multiple as i64) >> FRACTION_BITS
}
