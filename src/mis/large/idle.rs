//! Idle time: tabu searches on one region after another, with a sweep of ordinary walks between them.
//!
//! The tabu search's set differs from the engine's in some vertices. These fall into connected groups, and each
//! group can be taken over by itself. The engine takes just the groups that gain. So a search that is worse in one
//! corner of a region still contributes what it has found in another, and the engine's set never gets lighter.

use super::search::Search;
use super::set::Set;
use super::tabu::TabuSearch;
use crate::engine::{DEFAULT_EFFORT, Lists, Region, begin_sweep_step};
use crate::graph::{Graph, Slot, Total};

/// How long a region is searched, as a multiple of its volume. Copying it then takes a few percent of the time.
const WORK_PER_VOLUME: usize = 128;
/// The most that one action on a region can pay, as a multiple of its volume.
const STEP_WORK_PER_VOLUME: usize = 4;
/// The work that the tabu search does at a stretch, unless it finds a better set first.
const STRETCH: usize = 512;
/// The sweep between two regions gets this fraction of the work of the last region.
const SWEEP_SHARE: usize = 4;
/// A region grows through the vertices that have at most this many blockers. Others are unlikely to enter.
const MAX_BLOCKERS: u32 = 3;

/// The state of the search in idle time.
#[derive(Clone, Debug, Default)]
pub(super) struct Idle {
    region: Region,
    /// The search on that region, if one is under way.
    run: Option<Box<Run>>,
    /// The sweep goes on until the idle time since the last update has reached this.
    sweep_until: usize,
}

/// One tabu search on one region.
#[derive(Clone, Debug)]
struct Run {
    graph: Lists<u32>,
    tabu: TabuSearch,
    /// The tabu search's set is worth a look when it weighs more than this.
    weight_to_beat: u128,
    work_left: usize,
}

impl Idle {
    /// Abandons any search that is under way. Call this whenever the graph or the set changes in an update.
    #[inline(always)]
    pub(super) fn interrupt(&mut self, search: &mut Search) {
        // After an update, the sweep goes first. It is the quicker way to gains that are near at hand.
        self.sweep_until = STRETCH;
        if self.run.is_some() {
            self.run = None;
            search.effort.discard_unused_idle_time();
        }
    }

    /// Takes one step of idle time, or returns `None` if too little is left.
    pub(super) fn step(&mut self, graph: &Graph, search: &mut Search) -> Option<()> {
        if self.run.is_some() {
            self.continue_run(graph, search)
        } else if search.effort.idle_work_done < self.sweep_until {
            sweep(graph, search)
        } else {
            self.start_run(graph, search)
        }
    }

    /// Chooses the next region, and copies it with its part of the set.
    fn start_run(&mut self, graph: &Graph, search: &mut Search) -> Option<()> {
        let max_volume: usize = self.region.next_volume(graph, &search.effort);
        search.effort.begin_idle_step(STEP_WORK_PER_VOLUME / 2 * max_volume)?;
        let start: Slot = graph.non_isolated()[search.effort.rng.below(graph.non_isolated().len())];
        self.grow_region(graph, &search.set, start, max_volume);

        let region: &Region = &self.region;
        let nodes = &search.set.nodes;
        // A vertex with a blocker outside the region could never enter, and is dropped.
        let is_blocker_outside = |&w: &Slot| nodes[w].is_member() && region.number_of(w).is_none();
        let can_enter: Vec<bool> = region
            .vertices()
            .iter()
            .map(|&v| !graph.adjacent(v).iter().any(is_blocker_outside))
            .collect();
        let usable: Vec<Slot> = region
            .vertices()
            .iter()
            .zip(can_enter)
            .filter_map(|(&v, can_enter)| can_enter.then_some(v))
            .collect();
        search.effort.count_forced_work(2 * region.volume());
        self.region.keep_only(graph, usable);

        let region: &Region = &self.region;
        let mut lists: Lists<u32> = Lists::new();
        for &v in region.vertices() {
            lists.push(graph.adjacent(v).iter().filter_map(|&w| region.number_of(w)));
        }
        let mut tabu =
            TabuSearch::new(region.vertices().iter().map(|&v| nodes[v].weight).collect());
        for (number, &v) in (0..).zip(region.vertices()) {
            if nodes[v].is_member() {
                tabu.add(&lists, number);
            }
        }
        search.effort.count_forced_work(region.volume());
        let work_left: usize = WORK_PER_VOLUME * region.volume();
        self.sweep_until =
            search.effort.idle_work_done + work_left + STRETCH.max(work_left / SWEEP_SHARE);
        if region.vertices().len() > 1 {
            self.run =
                Some(Box::new(Run { graph: lists, weight_to_beat: tabu.weight, tabu, work_left }));
        }
        Some(())
    }

    /// Makes the region the whole graph if that fits in `max_volume`. Otherwise grows it from `start` by a
    /// breadth-first search. Barred vertices are left out, and so a pinned member never has a reason to leave.
    fn grow_region(&mut self, graph: &Graph, set: &Set, start: Slot, max_volume: usize) {
        let region: &mut Region = &mut self.region;
        region.restart(graph);
        if max_volume >= 2 * graph.edge_count() {
            for &v in graph.non_isolated() {
                if !set.nodes[v].is_barred() {
                    region.insert(graph, v);
                }
            }
            return;
        }
        let admit = |region: &mut Region, v: Slot| {
            let is_useful: bool = set.nodes[v].is_member() || set.nodes[v].blockers <= MAX_BLOCKERS;
            if is_useful
                && region.number_of(v).is_none()
                && region.volume() + graph.degree_at(v) <= max_volume
            {
                region.insert(graph, v);
            }
        };
        admit(region, start);
        let mut scanned: usize = 0;
        while let Some(&v) = region.vertices().get(scanned) {
            for &neighbor in graph.adjacent(v) {
                admit(region, neighbor);
            }
            scanned += 1;
        }
    }

    /// Lets the tabu search go on for a stretch. If it has found a heavier set or is at its end, takes its gains.
    fn continue_run(&mut self, graph: &Graph, search: &mut Search) -> Option<()> {
        let stretch: usize = STRETCH.min(self.region.volume());
        search.effort.begin_idle_step(stretch + STEP_WORK_PER_VOLUME * self.region.volume())?;
        let mut run: Box<Run> = self.run.take()?;
        let mut work: usize = 0;
        while work < stretch && run.tabu.weight <= run.weight_to_beat {
            work += run.tabu.step(&run.graph, &mut search.effort.rng);
        }
        search.effort.count_forced_work(work);
        run.work_left = run.work_left.saturating_sub(work.max(1));
        if run.tabu.weight <= run.weight_to_beat && run.work_left > 0 {
            self.run = Some(run);
            return Some(());
        }

        run.weight_to_beat = run.weight_to_beat.max(run.tabu.weight);
        take_gains(graph, search, &self.region, &run);
        // The new set may leave vertices free. Once they have entered, the copy of the region may be wrong.
        let size_before: usize = search.set.size;
        search.make_maximal(graph);
        search.candidates.clear();
        if run.work_left > 0 && search.set.size == size_before {
            self.run = Some(run);
        } else {
            self.sweep_until -= run.work_left.min(self.sweep_until);
        }
        Some(())
    }
}

/// Visits the next vertex of the sweep, and searches near it as an update would.
fn sweep(graph: &Graph, search: &mut Search) -> Option<()> {
    let v: Slot = begin_sweep_step(&mut search.effort, graph)?;
    let neighbor: Slot = graph.adjacent(v)[search.effort.rng.below(graph.degree_at(v))];
    search.postponed.remove(v);
    search.candidates.push(v);
    search.climb(graph);
    search.perturb_near(graph, [v, neighbor], DEFAULT_EFFORT.into());
    Some(())
}

/// Takes over each connected group of differences between the two sets that gains more than its inertia.
fn take_gains(graph: &Graph, search: &mut Search, region: &Region, run: &Run) {
    let slot = |number: u32| region.vertices()[number as usize];
    let numbers = 0..region.vertices().len() as u32;
    let mut differs: Vec<bool> = numbers
        .clone()
        .map(|v| run.tabu.is_member(v) != search.set.nodes[slot(v)].is_member())
        .collect();
    search.effort.count_forced_work(differs.len());
    let mut group: Vec<u32> = Vec::new();
    for first in numbers {
        if !std::mem::take(&mut differs[first as usize]) {
            continue;
        }
        group.clear();
        group.push(first);
        let mut gain: i128 = 0;
        let mut scanned: usize = 0;
        while let Some(&v) = group.get(scanned) {
            let weight: i128 = Total::whole(search.set.nodes[slot(v)].weight.into()).0;
            gain += if run.tabu.is_member(v) { weight } else { -weight };
            search.effort.count_forced_work(run.graph.of(v).len());
            for &neighbor in run.graph.of(v) {
                if std::mem::take(&mut differs[neighbor as usize]) {
                    group.push(neighbor);
                }
            }
            scanned += 1;
        }
        if gain <= 0 || !search.effort.beats_inertia(gain, group.len()) {
            continue;
        }
        branch!("large: tabu search gains");
        // All members of the group must leave before any of the others is free to enter.
        group.sort_by_key(|&v| run.tabu.is_member(v));
        for &v in &group {
            let neighbors: &[Slot] = graph.adjacent(slot(v));
            search.effort.count_forced_work(neighbors.len());
            if run.tabu.is_member(v) {
                search.set.enter(slot(v), neighbors);
            } else {
                search.evict(slot(v), neighbors.iter().copied());
                search.freed.push(slot(v));
            }
        }
    }
}
