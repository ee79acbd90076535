//! The work budget that all local searches share.
//!
//! *Work* is the number of adjacency entries and table slots that an engine touches. A search pays for each
//! scan before it makes the scan, and stops when it cannot pay.
//!
//! - **Earning.** Each update adds work to the budget, in proportion to the *effort* that the user has set.
//!   What is not used carries forward, up to a size that grows with the graph. This is a token bucket, so the
//!   amortized cost of an update is O(effort).
//! - **The cap.** One update may use only so much of the budget, and the rest is held in reserve. Only a move at
//!   a vertex of very high degree may raise the cap, in proportion to that degree.
//! - **Exploration.** Searches that answer no particular change, such as a sweep over the graph, could use any
//!   amount of work. They get only a share of the budget, which grows when they succeed.
//! - **Idle time** is work that the program offers outside any update. It is spent in steps, and a remainder too
//!   small for the next step is kept for the next call. So many short calls do what one long call does.
//!
//! **Inertia** is a switching cost. A move that is not forced must gain more than the inertia for each vertex
//! whose output it changes.

use super::saved::{self, Field, State};
use super::{Context, Meter};
use crate::graph::{Error, Graph, Slot, Weight};
use crate::random::Rng;

/// The effort of a new engine. More effort gives better solutions and slower updates.
pub(crate) const DEFAULT_EFFORT: u16 = 8;
/// The cap on the work of one update, for a new engine. That much takes a few milliseconds.
pub(crate) const DEFAULT_MAX_WORK: usize = 500_000;

/// The size of the token bucket, for each edge and unit of effort. At effort 1 this pays for a move that
/// touches the whole graph.
const MAX_BUDGET_PER_EDGE: usize = 8;
/// What a move at a vertex may cost for each of its edges, even beyond the cap. That covers scanning the
/// vertex a few times, and moving each of its neighbours if they have few other edges.
const HUB_WORK_PER_EDGE: usize = 8;
/// The most unused idle time that is kept when an update interrupts a search. Without a limit, the work that
/// was saved for a large step would all be spent in some later, short call.
const MAX_KEPT_IDLE_WORK: usize = 1 << 14;

/// The saved level of effort.
const EFFORT: Field<u16> = Field::new("effort");
/// The saved inertia in millionths, if the engine has an inertia.
const INERTIA: Field<Option<i64>> = Field::new("inertia");
/// The saved cap on the work of one update, unless it is the default.
const MAX_WORK: Field<Option<u64>> = Field::new("max_work");

/// The settings, the work budget and the random numbers of one local search.
#[derive(Clone, Debug)]
pub(crate) struct Effort {
    /// The seed that `rng` started from, which is kept for restarting and saving.
    seed: u64,
    /// The effort that the user has set. It multiplies what each update adds to the budget.
    pub(crate) level: u16,
    /// The gain that an unforced move must exceed, for each vertex whose output the move changes.
    /// `None` allows the moves that gain nothing, and zero forbids them.
    pub(crate) inertia: Option<Weight>,
    /// The user's cap on the work of one update.
    pub(crate) max_work: usize,
    /// The source of the search's random choices.
    pub(crate) rng: Rng,
    /// The work that the search may still do in this update, or in this step of idle time.
    pub(crate) budget: usize,
    /// The part of the budget that is held back by the cap.
    reserve: usize,
    /// The search's share of the cap in this update. A move at a hub may raise it.
    update_limit: usize,
    /// How much of the budget may go into exploration. It is negative after a search that took more.
    pub(crate) exploration: i64,
    /// The idle time that has been offered and not yet used.
    idle_budget: usize,
    /// The idle time that has been used since the last update.
    pub(crate) idle_work_done: usize,
    /// The work that has been done since the last call of [`report_work`](Self::report_work).
    unreported_work: usize,
    /// Where [`next_vertex`](Self::next_vertex) last was in the list of non-isolated vertices.
    cursor: usize,
}

impl Effort {
    /// The default effort and cap, with no inertia and an empty budget.
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            seed,
            level: DEFAULT_EFFORT,
            inertia: None,
            max_work: DEFAULT_MAX_WORK,
            rng: Rng::new(seed),
            budget: 0,
            reserve: 0,
            update_limit: 0,
            exploration: 0,
            idle_budget: 0,
            idle_work_done: 0,
            unreported_work: 0,
            cursor: 0,
        }
    }

    /// A fresh start with the same settings: the budget is empty, and the random numbers begin again.
    pub(crate) fn restarted(&self) -> Self {
        Self {
            level: self.level,
            inertia: self.inertia,
            max_work: self.max_work,
            ..Self::new(self.seed)
        }
    }

    /// Sets the inertia. A negative inertia is an error.
    pub(crate) fn set_inertia(&mut self, inertia: Weight) -> Result<(), Error> {
        if inertia < Weight::ZERO {
            return Err(Error::Unsupported("inertia cannot be negative"));
        }
        if inertia.is_unbounded() {
            return Err(Error::InvalidWeight);
        }
        self.inertia = Some(inertia);
        Ok(())
    }

    /// The inertia in millionths, or 0 if no inertia is set.
    #[inline(always)]
    pub(crate) fn inertia_millionths(&self) -> i64 {
        self.inertia.map_or(0, Weight::millionths)
    }

    /// Whether the inertia permits a move that gains `gain` millionths and changes the output of
    /// `changed` vertices. Without inertia every move is permitted.
    #[inline(always)]
    pub(crate) fn beats_inertia(&self, gain: i128, changed: usize) -> bool {
        self.inertia.is_none_or(|inertia| gain > i128::from(inertia.0) * changed as i128)
    }

    /// Multiplies `work` by the level of effort.
    #[inline(always)]
    pub(crate) fn scaled(&self, work: usize) -> usize {
        usize::from(self.level).saturating_mul(work)
    }

    /// Starts an update, which earns `rate` for each unit of effort. Returns whether the token bucket is full.
    #[inline(always)]
    pub(crate) fn begin_update(&mut self, graph: &Graph, rate: usize) -> bool {
        self.begin_update_at(self.level, graph, rate)
    }

    /// As [`begin_update`](Self::begin_update), at this level of effort in place of the user's.
    #[inline(always)]
    pub(crate) fn begin_update_at(&mut self, level: u16, graph: &Graph, rate: usize) -> bool {
        let level = usize::from(level);
        // The size includes `rate`, so that even a tiny graph keeps what one update earns.
        let size_per_level: usize =
            graph.edge_count().saturating_mul(MAX_BUDGET_PER_EDGE).saturating_add(rate);
        let bucket_size: usize = level.saturating_mul(size_per_level);
        let total: usize = (self.budget + self.reserve)
            .saturating_add(level.saturating_mul(rate))
            .min(bucket_size);
        // Two fifths of the cap are for moves, two fifths for undoing them, and one fifth for forced repairs.
        self.update_limit = self.max_work / 5 * 2;
        self.budget = total.min(self.update_limit);
        self.reserve = total - self.budget;
        self.idle_work_done = 0;
        total == bucket_size
    }

    /// Raises the cap of this update, if a move at a vertex of this degree would not fit under it.
    #[inline(always)]
    pub(crate) fn admit_hub(&mut self, degree: usize) {
        let limit: usize = degree.saturating_mul(HUB_WORK_PER_EDGE);
        if limit > self.update_limit {
            let extra: usize = self.reserve.min(limit - self.update_limit);
            branch!("effort: hub exceeds the cap", extra > 0);
            self.update_limit = limit;
            self.reserve -= extra;
            self.budget += extra;
        }
    }

    /// Takes `work` from the budget, before that work is done. If the budget is too small, this
    /// takes nothing and returns `None`, so that a move can give up with `?`.
    #[inline(always)]
    pub(crate) fn pay(&mut self, work: usize) -> Option<()> {
        branch!("effort: out of budget", work > self.budget);
        self.budget = self.budget.checked_sub(work)?;
        self.unreported_work += work;
        Some(())
    }

    /// Counts work that must be done whatever the budget, such as a repair or an undo. The budget
    /// stays as it is.
    #[inline(always)]
    pub(crate) fn count_forced_work(&mut self, work: usize) {
        self.unreported_work += work;
    }

    /// Lowers the budget to at most `limit`, so that one search cannot use all of it. Returns the
    /// work that was withheld, which the caller adds back to the budget after that search.
    #[inline(always)]
    #[must_use]
    pub(crate) fn limit_budget(&mut self, limit: usize) -> usize {
        let withheld: usize = self.budget.saturating_sub(limit);
        self.budget -= withheld;
        withheld
    }

    /// Allows this much more exploration, up to a total of `limit`.
    #[inline(always)]
    pub(crate) fn allow_exploration(&mut self, work: usize, limit: usize) {
        let as_signed = |work: usize| i64::try_from(work).unwrap_or(i64::MAX);
        self.exploration = self.exploration.saturating_add(as_signed(work)).min(as_signed(limit));
    }

    /// Books as exploration the work that has been paid for since the budget stood at `budget_before`.
    #[inline(always)]
    pub(crate) fn count_exploration(&mut self, budget_before: usize) {
        self.exploration -= budget_before.saturating_sub(self.budget) as i64;
    }

    /// The vertex that [`next_vertex`](Self::next_vertex) will return. The graph must have an edge.
    #[inline]
    pub(crate) fn upcoming_vertex(&self, graph: &Graph) -> Slot {
        let vertices: &[Slot] = graph.non_isolated();
        vertices.get(self.cursor + 1).copied().unwrap_or(vertices[0])
    }

    /// The next vertex in a round-robin over the vertices that have an edge. The graph must have an edge.
    #[inline]
    pub(crate) fn next_vertex(&mut self, graph: &Graph) -> Slot {
        let v: Slot = self.upcoming_vertex(graph);
        // The list may have shrunk since the last call, so the cursor can be far past its end.
        self.cursor =
            if self.cursor + 1 < graph.non_isolated().len() { self.cursor + 1 } else { 0 };
        v
    }

    /// Passes the work done since the last call to the work meter. Collecting the work here lets
    /// the moves of a search do without a [`Context`], and so be compiled once for all meters.
    #[inline(always)]
    pub(crate) fn report_work<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        cx.count(std::mem::take(&mut self.unreported_work));
    }

    /// Adds the settings to a saved state. The budget is not saved.
    pub(crate) fn save_to(&self, state: &mut State) {
        state.put(saved::SEED, self.seed);
        state.put(EFFORT, self.level);
        state.put(INERTIA, self.inertia.map(Weight::millionths));
        state.put(MAX_WORK, (self.max_work != DEFAULT_MAX_WORK).then_some(self.max_work as u64));
    }

    /// The settings in a saved state, with an empty budget. Returns `None` if the seed or the level
    /// is missing, or if a setting is out of range.
    pub(crate) fn load_from(state: &State) -> Option<Self> {
        let mut effort = Self::new(state.get(saved::SEED)?);
        effort.level = state.get(EFFORT)?;
        if let Some(millionths) = state.get(INERTIA)? {
            let inertia: Weight = Weight::from_millionths(millionths).ok()?;
            effort.set_inertia(inertia).ok()?;
        }
        if let Some(max_work) = state.get(MAX_WORK)? {
            effort.max_work = max_work.try_into().unwrap_or(usize::MAX);
        }
        Some(effort)
    }
}

/// Work outside the updates.
impl Effort {
    /// Sets the earned budget aside and grants `work` instead, for a first solution, for `complete` or for a step
    /// of idle time. Call [`end_extra_work`](Self::end_extra_work) afterwards.
    pub(crate) fn begin_extra_work(&mut self, work: usize) {
        self.reserve += self.budget;
        self.budget = work;
        // The reserve belongs to the updates, so no hub may draw on it now.
        self.update_limit = usize::MAX;
    }

    /// Drops what is left of the extra work.
    pub(crate) fn end_extra_work(&mut self) {
        self.budget = 0;
    }

    /// Adds idle time that the program has offered.
    pub(crate) fn add_idle_time(&mut self, work: usize) {
        self.idle_budget = self.idle_budget.saturating_add(work);
    }

    /// Starts a step of idle time with a budget of `work`. Returns `None` unless twice that much idle time is
    /// left, since the step may have to be undone.
    #[inline]
    pub(crate) fn begin_idle_step(&mut self, work: usize) -> Option<()> {
        if self.idle_budget / 2 < work {
            return None;
        }
        self.begin_extra_work(work);
        Some(())
    }

    /// Ends a step of idle time, and charges the work that the step has really done. That is at least 1, so that
    /// idle time always runs out.
    #[inline]
    pub(crate) fn end_idle_step<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.end_extra_work();
        self.unreported_work = self.unreported_work.max(1);
        self.idle_budget = self.idle_budget.saturating_sub(self.unreported_work);
        self.idle_work_done = self.idle_work_done.saturating_add(self.unreported_work);
        self.report_work(cx);
    }

    /// Discards most of the idle time that was kept for a step which will not be taken, because an update has
    /// interrupted the search or nothing is left to improve.
    pub(crate) fn discard_unused_idle_time(&mut self) {
        self.idle_budget = self.idle_budget.min(MAX_KEPT_IDLE_WORK);
    }
}
