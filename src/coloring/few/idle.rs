//! Idle time alternates between *walks*, which are the searches that updates make, and *runs* of the tabu search.
//!
//! The walks are the quicker way on a large, sparse graph, and the tabu search gets much further on a dense one. Each
//! run of the tabu search is as long as all idle time since the last update, so the runs double in length. The engine
//! takes over the colouring of a run only when that is better than its own.

use super::Few;
use super::moves::GAIN_OF_A_COLOR;
use super::tabu::{Original, PartialCol};
use super::walk::step_work;
use crate::coloring::ColoringEngine;
use crate::coloring::palette::BLANK;
use crate::engine::{Context, Meter};
use crate::graph::{Graph, Slot};

/// The most vertices that a run starts with uncoloured. A step looks at every colour of each of them.
const BATCH_SIZE: usize = 32;
/// The work that the tabu search does at a stretch. A run takes at least one stretch.
const STRETCH: usize = 1024;
/// The least work that a walk gets.
const MIN_WALK_WORK: usize = 1024;
/// The most work that a walk gets, apart from its first step. A walk cannot be paused, so this bounds how far a short
/// call overruns.
const MAX_WALK_WORK: usize = 1 << 16;
/// On a tiny graph, a stretch or a walk gets only this much work for each edge, so that a little idle time is enough.
const MAX_STEP_WORK_PER_EDGE: usize = 16;
/// A run gets this many times the work of the walks that follow it. The walks get more for as long as they succeed.
const RUN_WORK_PER_WALK_WORK: usize = 8;
/// The work between two runs is split into about this many walks, since each starts from another vertex.
const WALKS_BETWEEN_RUNS: usize = 4;

/// The state of the search in idle time.
#[derive(Clone, Debug, Default)]
pub(super) struct Idle {
    tabu: PartialCol,
    /// The run of the tabu search that is under way.
    run: Option<Run>,
    /// The walks go on until the idle time since the last update has reached this.
    walk_until: usize,
}

/// What a run of the tabu search has to achieve.
#[derive(Clone, Copy, Debug)]
struct Run {
    /// The run has succeeded when at most this many vertices are waiting.
    goal: usize,
    /// Whether the run empties a colour. Otherwise it colours vertices that have none.
    empties_a_color: bool,
    work_left: usize,
}

impl Few {
    /// Abandons any run that is under way. Every update calls this, since the run's copy would go out of date.
    #[inline(always)]
    pub(super) fn interrupt_idle_search(&mut self) {
        self.idle.walk_until = MIN_WALK_WORK;
        if self.idle.run.take().is_some() {
            self.effort.discard_unused_idle_time();
        }
    }

    /// Takes one step of idle time. Returns `None` if too little time is left, or if nothing could get better.
    pub(super) fn take_idle_step<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> Option<()> {
        if let Some(run) = self.idle.run {
            return self.continue_run(cx, run);
        }
        if self.vertices_to_move().is_empty() {
            self.effort.discard_unused_idle_time();
            return None;
        }
        if self.effort.idle_work_done < self.idle.walk_until {
            self.walk_in_idle_time(cx)
        } else {
            self.start_run(cx.graph())
        }
    }

    /// The vertices that stand in the way of a better colouring: the uncoloured ones, or else those of the last colour.
    fn vertices_to_move(&self) -> &[Slot] {
        match self.color_to_empty() {
            Some(color) => self.classes.members(color),
            None => self.uncolored.slots(),
        }
    }

    /// Up to `count` consecutive vertices to move, from an offset that depends on the idle work done. The choice uses no
    /// random number, so a step that cannot start yet will make the same choice in the next call.
    fn choose_vertices(&self, count: usize) -> Vec<Slot> {
        let vertices: &[Slot] = self.vertices_to_move();
        let (front, back) = vertices.split_at(self.effort.idle_work_done % vertices.len());
        back.iter().chain(front).copied().take(count).collect()
    }

    /// Makes one of the searches that an update makes.
    fn walk_in_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> Option<()> {
        let graph: &Graph = cx.graph();
        let first: Slot = self.choose_vertices(1)[0];
        let least: usize = MIN_WALK_WORK.min(MAX_STEP_WORK_PER_EDGE * graph.edge_count());
        let share: usize =
            self.effort.idle_work_done / (WALKS_BETWEEN_RUNS * RUN_WORK_PER_WALK_WORK);
        let work: usize = share.clamp(least, MAX_WALK_WORK) + 2 * step_work(graph, first);
        self.effort.begin_idle_step(work)?;
        let count_before: usize = self.vertices_to_move().len();
        self.search(cx, Some(first), work);
        if self.vertices_to_move().len() != count_before {
            self.idle.walk_until = self.idle.walk_until.max(self.effort.idle_work_done + 2 * work);
        }
        Some(())
    }

    /// Starts a run of the tabu search on a batch of the vertices to move.
    fn start_run(&mut self, graph: &Graph) -> Option<()> {
        let batch: Vec<Slot> = self.choose_vertices(BATCH_SIZE);
        let color_count = self.classes.count() as usize;
        self.effort
            .begin_idle_step(batch.iter().map(|&v| graph.degree_at(v) + color_count).sum())?;
        let work_left: usize = STRETCH.max(self.effort.idle_work_done);
        self.idle.walk_until =
            self.effort.idle_work_done + work_left + work_left / RUN_WORK_PER_WALK_WORK;
        let color_to_empty: Option<u32> = self.color_to_empty();
        // Under inertia only a colour that is wholly emptied can pay for the changes.
        let can_beat_inertia: bool =
            self.effort.inertia.is_none() || batch.len() == self.vertices_to_move().len();
        if color_count == 0 || color_to_empty.is_some() && !can_beat_inertia {
            return Some(());
        }
        let original =
            Original { graph, nodes: &self.walk.nodes, classes: &self.classes, pins: &self.pins };
        let work: usize = self.idle.tabu.start(original, color_to_empty.unwrap_or(BLANK), &batch);
        self.effort.count_forced_work(work);
        // To empty a colour, every vertex must be placed. Otherwise, one uncoloured vertex fewer is a success.
        let goal: usize = if color_to_empty.is_some() { 0 } else { batch.len() - 1 };
        self.idle.run = Some(Run { goal, empties_a_color: color_to_empty.is_some(), work_left });
        Some(())
    }

    /// Lets the tabu search go on for a stretch, or takes over its colouring if it has succeeded.
    fn continue_run<W: Meter>(&mut self, cx: &mut Context<'_, W>, mut run: Run) -> Option<()> {
        let graph: &Graph = cx.graph();
        let tabu: &mut PartialCol = &mut self.idle.tabu;
        if tabu.waiting_count() <= run.goal {
            self.effort.begin_idle_step(2 * tabu.moved_volume())?;
            self.take_over(cx, run);
            self.end_run(run);
            return Some(());
        }
        let stretch: usize = STRETCH.min(MAX_STEP_WORK_PER_EDGE * graph.edge_count());
        self.effort
            .begin_idle_step(stretch + tabu.waiting_count() * self.classes.count() as usize)?;
        let original =
            Original { graph, nodes: &self.walk.nodes, classes: &self.classes, pins: &self.pins };
        let mut work: usize = 0;
        while work < stretch && tabu.waiting_count() > run.goal {
            work += tabu.step(original, &mut self.effort.rng);
        }
        self.effort.count_forced_work(work);
        run.work_left = run.work_left.saturating_sub(work);
        self.idle.run = Some(run);
        if tabu.waiting_count() > run.goal && (run.work_left == 0 || tabu.is_lost()) {
            self.end_run(run);
        }
        Some(())
    }

    /// Ends a run, and moves `walk_until` back by the run's unused work, so that the walks do not inherit that.
    fn end_run(&mut self, run: Run) {
        self.idle.run = None;
        self.idle.walk_until = self
            .idle
            .walk_until
            .saturating_sub(run.work_left + run.work_left / RUN_WORK_PER_WALK_WORK);
    }

    /// Gives the engine the colouring of a run that has succeeded, unless the inertia forbids that.
    fn take_over<W: Meter>(&mut self, cx: &mut Context<'_, W>, run: Run) {
        // Painting can change the ranks, so all colours are looked up first.
        let color_at = |rank: Option<usize>| rank.map_or(BLANK, |rank| self.classes.color_at(rank));
        let new_colors = self.idle.tabu.moves().map(|(v, rank)| (v, color_at(rank)));
        let changes: Vec<(Slot, u32)> =
            new_colors.filter(|&(v, color)| color != self.color(v)).collect();
        self.effort.count_forced_work(changes.len());
        if run.empties_a_color && !self.effort.beats_inertia(GAIN_OF_A_COLOR, changes.len()) {
            return;
        }
        branch!("few: tabu search gains");
        for (v, color) in changes {
            self.paint(cx, v, color);
            self.uncolored.set(v, color == BLANK);
            self.look_again_at(v);
        }
        self.settle(cx);
    }
}
