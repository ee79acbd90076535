//! Idle time: cycles of simulated annealing on one region after another, with a sweep of ordinary moves between them.
//!
//! A region consists of whole clusters. At the end of a cycle, the old and the new clusters fall into *blocks*: sets
//! of vertices that both clusterings keep among themselves. Each block can be taken over by itself, and the engine
//! takes just the blocks that gain. So its clustering never gets worse.

use super::Local;
use super::annealing::{Annealing, Edge};
use crate::engine::{Lists, Region, begin_sweep_step};
use crate::graph::{Graph, Slot, Weight};

/// A cycle has at least this many sweeps, and up to eight times as many. Slower cooling finds better clusters, and
/// quicker cooling tries more often.
const MIN_SWEEPS: u32 = 16;
/// The first temperature of a cycle is the mean size of a weight, times a random power of two from 1/4 to 8. The best
/// choice depends on the graph, so all are tried.
const TEMPERATURE_CHOICES: usize = 6;
/// The pulls are scaled down to this many bits, so that no sum over a region can overflow.
const PULL_BITS: u32 = 34;
/// The most that one action on a region can pay, as a multiple of its volume.
const STEP_WORK_PER_VOLUME: usize = 4;
/// The work that annealing does at a stretch.
const STRETCH: usize = 512;
/// The sweep between two cycles gets this multiple of the region's volume.
const SWEEP_WORK_PER_VOLUME: usize = 8;

/// The state of the search in idle time.
#[derive(Clone, Debug, Default)]
pub(super) struct Idle {
    region: Region,
    /// The cycle on that region, if one is under way.
    cycle: Option<Box<Annealing>>,
    /// The sweep goes on until the idle time since the last update has reached this.
    sweep_until: usize,
}

impl Local {
    /// Abandons any cycle that is under way. Call this whenever the graph or the clustering changes in an update.
    #[inline(always)]
    pub(super) fn interrupt_idle_search(&mut self) {
        // After an update, the sweep goes first. It is the quicker way to gains that are near at hand.
        self.idle.sweep_until = STRETCH;
        if self.idle.cycle.is_some() {
            self.idle.cycle = None;
            self.effort.discard_unused_idle_time();
        }
    }

    /// Takes one step of idle time, or returns `None` if too little is left.
    pub(super) fn take_idle_step(&mut self, graph: &Graph) -> Option<()> {
        if self.idle.cycle.is_some() {
            self.continue_cycle(graph)
        } else if !self.has_caught_up() {
            self.check_next_cluster(graph)
        } else if self.effort.idle_work_done < self.idle.sweep_until {
            let v: Slot = begin_sweep_step(&mut self.effort, graph)?;
            self.visit(graph, v, true);
            if self.partition.cluster_of(v).first == v {
                self.try_cluster_moves(graph, self.partition.ids[v]);
            }
            Some(())
        } else {
            self.start_cycle(graph)
        }
    }

    /// Checks that the next waiting cluster is connected.
    fn check_next_cluster(&mut self, graph: &Graph) -> Option<()> {
        let id: u32 = self.pop_unchecked_cluster()?;
        // The check scans each member's edges, and goes through the members twice.
        let work: usize = self.partition.members(id).map(|v| 2 + graph.degree_at(v)).sum();
        if self.effort.begin_idle_step(work).is_none() {
            self.partition.unchecked.push_front(id);
            return None;
        }
        self.split_if_disconnected(graph, id).expect("the step pays for all edges of the cluster");
        Some(())
    }

    /// Chooses the next region, and starts a cycle on a copy of it.
    fn start_cycle(&mut self, graph: &Graph) -> Option<()> {
        let max_volume: usize = self.idle.region.next_volume(graph, &self.effort);
        self.effort.begin_idle_step(STEP_WORK_PER_VOLUME / 2 * max_volume)?;
        self.grow_region(graph, max_volume);
        let region: &Region = &self.idle.region;
        self.effort.count_forced_work(3 * region.volume());
        if region.vertices().len() < 2 {
            self.idle.sweep_until = self.effort.idle_work_done + STRETCH;
            return Some(());
        }

        let weights = region
            .vertices()
            .iter()
            .flat_map(|&v| graph.adjacent_with_weights(v))
            .map(|(_, weight)| weight.0.abs());
        let mut largest: i64 = self.partition.missing_cost;
        let mut total: i128 = 0;
        for weight in weights {
            largest = largest.max(weight);
            total += i128::from(weight);
        }
        let shift: u32 = (i64::BITS - largest.leading_zeros()).saturating_sub(PULL_BITS);
        let mean_weight = (total / region.volume().max(1) as i128) as i64 >> shift;
        let mut edges: Lists<Edge> = Lists::new();
        for &v in region.vertices() {
            edges.push(graph.adjacent_with_weights(v).filter_map(|(neighbor, weight)| {
                Some((region.number_of(neighbor)?, (self.partition.pull(weight) >> shift) as i64))
            }));
        }
        let is_fixed: Vec<bool> = region.vertices().iter().map(|&v| self.rules.any_at(v)).collect();
        let labels: Vec<u32> = region.vertices().iter().map(|&v| self.first_label(v)).collect();
        let temperature: i64 = (mean_weight << self.effort.rng.below(TEMPERATURE_CHOICES)) / 4;
        let sweeps: u32 = MIN_SWEEPS << self.effort.rng.below(4);
        let missing_cost: i64 = self.partition.missing_cost >> shift;
        self.idle.cycle = Some(Box::new(Annealing::new(
            edges,
            missing_cost,
            is_fixed,
            labels,
            temperature,
            sweeps,
        )));
        Some(())
    }

    /// The label with which `v` enters a cycle: the number in the region of its cluster's first member.
    fn first_label(&self, v: Slot) -> u32 {
        self.idle
            .region
            .number_of(self.partition.cluster_of(v).first)
            .expect("a region has whole clusters")
    }

    /// Makes the region the whole graph if that fits in `max_volume`. Otherwise grows it from a random vertex, one
    /// cluster at a time, by a breadth-first search along the edges of positive weight.
    fn grow_region(&mut self, graph: &Graph, max_volume: usize) {
        let Self { partition, effort, idle: Idle { region, .. }, .. } = self;
        region.restart(graph);
        // Looking at a cluster that proves too large is work too, and is limited like the volume.
        let mut members_seen: usize = 0;
        let mut admit_cluster_of = |region: &mut Region, v: Slot| {
            let size = partition.cluster_of(v).size as usize;
            if region.number_of(v).is_some() || members_seen + size > 2 * max_volume {
                return;
            }
            members_seen += size;
            let volume: usize =
                partition.members(partition.ids[v]).map(|member| graph.degree_at(member)).sum();
            if region.volume() + volume <= max_volume {
                for member in partition.members(partition.ids[v]) {
                    region.insert(graph, member);
                }
            }
        };
        if max_volume >= 2 * graph.edge_count() {
            for &v in graph.non_isolated() {
                admit_cluster_of(region, v);
            }
        } else {
            admit_cluster_of(
                region,
                graph.non_isolated()[effort.rng.below(graph.non_isolated().len())],
            );
            let mut scanned: usize = 0;
            while let Some(&v) = region.vertices().get(scanned) {
                for (neighbor, weight) in graph.adjacent_with_weights(v) {
                    if weight > Weight::ZERO {
                        admit_cluster_of(region, neighbor);
                    }
                }
                scanned += 1;
            }
        }
        effort.count_forced_work(members_seen);
    }

    /// Lets the cycle go on for a stretch. If it has ended, takes its gains.
    fn continue_cycle(&mut self, graph: &Graph) -> Option<()> {
        let volume: usize = self.idle.region.volume() + self.idle.region.vertices().len();
        let stretch: usize = STRETCH.min(volume);
        self.effort.begin_idle_step(stretch + STEP_WORK_PER_VOLUME * volume)?;
        let mut cycle: Box<Annealing> = self.idle.cycle.take()?;
        let mut work: usize = 0;
        while work < stretch && !cycle.is_frozen() {
            work += cycle.step(&mut self.effort.rng);
        }
        self.effort.count_forced_work(work);
        if cycle.is_frozen() {
            self.take_gains(graph, &cycle.labels);
            self.idle.sweep_until = self.effort.idle_work_done + SWEEP_WORK_PER_VOLUME * volume;
        } else {
            self.idle.cycle = Some(cycle);
        }
        Some(())
    }

    /// Takes over each block of the new clustering that gains more than its inertia. The gains are computed again
    /// here, with the exact weights.
    fn take_gains(&mut self, graph: &Graph, labels: &[u32]) {
        let region: Region = std::mem::take(&mut self.idle.region);
        let vertices: &[Slot] = region.vertices();
        let old_label = |v: Slot| {
            region
                .number_of(self.partition.cluster_of(v).first)
                .expect("a region has whole clusters")
        };
        // A block is a connected set of labels, where each vertex joins its old label to its new one.
        let mut blocks = DisjointSets::new(vertices.len());
        let mut sizes: Vec<u64> = vec![0; vertices.len()];
        for (&v, &label) in vertices.iter().zip(labels) {
            blocks.unite(old_label(v), label);
            sizes[label as usize] += 1;
        }

        // For each block: twice its gain, since each pair counts at both ends, and how many vertices move.
        let mut totals: Vec<(i128, usize)> = vec![(0, 0); vertices.len()];
        for (&v, &label) in vertices.iter().zip(labels) {
            let mut new_gain: i128 = -self.partition.cost_of_pairs(sizes[label as usize] - 1);
            for (neighbor, weight) in graph.adjacent_with_weights(v) {
                if region.number_of(neighbor).is_some_and(|number| labels[number as usize] == label)
                {
                    new_gain += self.partition.pull(weight);
                }
            }
            let (double_gain, moved) = &mut totals[blocks.find(label) as usize];
            *double_gain += new_gain - self.partition.gain_of(v);
            *moved += usize::from(label != old_label(v));
        }
        self.effort.count_forced_work(region.volume());

        let mut new_ids: Vec<Option<u32>> = vec![None; vertices.len()];
        for (&v, &label) in vertices.iter().zip(labels) {
            let (double_gain, moved) = totals[blocks.find(label) as usize];
            if double_gain > 0 && self.effort.beats_inertia(double_gain / 2, moved) {
                branch!("local: annealing gains");
                self.effort.count_forced_work(graph.degree_at(v));
                self.partition.move_vertex(graph, v, new_ids[label as usize], |_, _| {});
                new_ids[label as usize] = Some(self.partition.ids[v]);
            }
        }
        for id in new_ids.into_iter().flatten() {
            self.partition.queue_for_checks(id);
        }
        self.eject_losers(graph);
        self.idle.region = region;
    }
}

/// A union-find structure on the numbers below some bound.
struct DisjointSets {
    parents: Vec<u32>,
}

impl DisjointSets {
    /// Each number in a set of its own.
    fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    /// The number that stands for the set of `x`. The path to it is halved on the way.
    fn find(&mut self, mut x: u32) -> u32 {
        while self.parents[x as usize] != x {
            self.parents[x as usize] = self.parents[self.parents[x as usize] as usize];
            x = self.parents[x as usize];
        }
        x
    }

    /// Joins the sets of `x` and `y`.
    fn unite(&mut self, x: u32, y: u32) {
        let root: u32 = self.find(x);
        self.parents[root as usize] = self.find(y);
    }
}
