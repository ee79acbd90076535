//! What all local searches share: a work budget, inertia, and a way to use idle time.
//!
//! **Work budget.** *Work* is the number of adjacency entries and table slots that an engine
//! touches. Each update adds work to the budget, in proportion to the *effort* that the user has
//! set, and a search pays for each scan before it makes the scan. The unused budget carries
//! forward, up to a cap that grows with the graph. This is a token bucket: a search can afford to
//! move a vertex of high degree now and then, while its amortized cost stays O(effort).
//!
//! **Inertia** is a switching cost. A move that is not forced must gain more than the inertia for
//! each vertex whose output it changes.

use super::saved::{self, Field, State};
use super::{Context, Meter};
use crate::graph::{Error, Graph, Slot, Weight};
use crate::random::Rng;

/// The effort of a new engine. More effort gives better solutions and slower updates.
pub(crate) const DEFAULT_EFFORT: u16 = 8;

/// The cap on the work budget, for each edge and unit of effort. At effort 1 this pays for a move
/// that touches the whole graph. A higher cap would let a single update take longer.
const MAX_BUDGET_PER_EDGE: usize = 8;

/// The saved level of effort.
const EFFORT: Field<u16> = Field::new("effort");
/// The saved inertia in millionths, if the engine has an inertia.
const INERTIA: Field<Option<i64>> = Field::new("inertia");

/// The settings, the work budget and the random numbers of one local search.
#[derive(Clone, Debug)]
pub(crate) struct Effort {
    /// The seed that `rng` started from, which is kept for restarting and saving.
    seed: u64,
    /// The effort that the user has set. It multiplies what each update adds to the budget.
    pub(crate) level: u16,
    /// The gain that an unforced move must exceed, for each vertex whose output the move changes.
    /// `None` differs from zero, which already forbids the moves that gain nothing.
    pub(crate) inertia: Option<Weight>,
    /// The source of the search's random choices.
    pub(crate) rng: Rng,
    /// The work budget: the work that the search may still do.
    pub(crate) budget: usize,
    /// The work that has been done since the last call of [`report_work`](Self::report_work).
    unreported_work: usize,
    /// Where [`next_vertex`](Self::next_vertex) last was in the list of non-isolated vertices.
    cursor: usize,
}

impl Effort {
    /// The default effort, with no inertia and an empty budget.
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            seed,
            level: DEFAULT_EFFORT,
            inertia: None,
            rng: Rng::new(seed),
            budget: 0,
            unreported_work: 0,
            cursor: 0,
        }
    }

    /// A fresh start with the same seed, level and inertia: the budget is empty, and the random
    /// numbers begin again.
    pub(crate) fn restarted(&self) -> Self {
        Self { level: self.level, inertia: self.inertia, ..Self::new(self.seed) }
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

    /// Adds `rate` to the budget for each unit of effort. Returns whether the budget is at its cap.
    #[inline(always)]
    pub(crate) fn earn(&mut self, graph: &Graph, rate: usize) -> bool {
        self.earn_at(self.level, graph, rate)
    }

    /// Adds `rate` × `level` to the budget, whatever effort the user has set. Returns whether the
    /// budget is at its cap.
    #[inline(always)]
    pub(crate) fn earn_at(&mut self, level: u16, graph: &Graph, rate: usize) -> bool {
        let level = usize::from(level);
        // The cap includes `rate`, so that even a tiny graph keeps what one update earns.
        let cap_per_level: usize =
            graph.edge_count().saturating_mul(MAX_BUDGET_PER_EDGE).saturating_add(rate);
        let cap: usize = level.saturating_mul(cap_per_level);
        let earned: usize = level.saturating_mul(rate);
        self.budget = self.budget.saturating_add(earned).min(cap);
        self.budget == cap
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

    /// The next vertex in a round-robin over the vertices that have an edge. The graph must have
    /// an edge.
    #[inline]
    pub(crate) fn next_vertex(&mut self, graph: &Graph) -> Slot {
        let vertices: &[Slot] = graph.non_isolated();
        self.cursor += 1;
        // The list may have shrunk since the last call, so the cursor can be far past its end.
        if self.cursor >= vertices.len() {
            self.cursor = 0;
        }
        vertices[self.cursor]
    }

    /// Passes the work done since the last call to the work meter. Collecting the work here lets
    /// the moves of a search do without a [`Context`], and so be compiled once for all meters.
    #[inline(always)]
    pub(crate) fn report_work<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        cx.count(std::mem::take(&mut self.unreported_work));
    }

    /// Adds the seed, the level and the inertia to a saved state. The budget is not saved.
    pub(crate) fn save_to(&self, state: &mut State) {
        state.put(saved::SEED, self.seed);
        state.put(EFFORT, self.level);
        state.put(INERTIA, self.inertia.map(Weight::millionths));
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
        Some(effort)
    }
}

/// An engine that improves its solution by local moves, within a work budget.
pub(crate) trait LocalSearch {
    /// The engine's settings and work budget.
    fn effort(&mut self) -> &mut Effort;

    /// Searches near `v`, which has an edge, and leaves the solution no worse. The search pays for
    /// its moves from the budget, and may do as much work again to undo them.
    fn improve_near<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot);

    /// Searches near one vertex after another until `work` is used up, going on from where the
    /// last call stopped. The budget that updates have earned stays as it is.
    fn improve_everywhere<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        // Only half of the work goes to moves, because undoing them may take the other half.
        let earned_budget: usize = std::mem::replace(&mut self.effort().budget, work / 2);
        // Each visit costs at least 1, so the loop ends even if the search pays for nothing.
        while cx.graph().edge_count() > 0 && self.effort().pay(1).is_some() {
            let v: Slot = self.effort().next_vertex(cx.graph());
            self.improve_near(cx, v);
        }
        self.effort().budget = earned_budget;
    }
}

/// Writes the public constructors of a [`LocalSearch`]: `default`, `new`, `with_effort` and
/// `with_inertia`. The engine must have `fn with(effort: Effort) -> Self`.
///
/// The doc comments before the words `effort` and `inertia` say what each setting means for this
/// engine. They are appended to the documentation of `with_effort` and `with_inertia`.
macro_rules! local_search {
    ($engine:ty, $(#[$about_effort:meta])+ effort, $(#[$about_inertia:meta])+ inertia) => {
        impl Default for $engine {
            fn default() -> Self {
                Self::new(0)
            }
        }

        impl $engine {
            /// The effort of a new engine.
            pub const DEFAULT_EFFORT: u16 = $crate::engine::DEFAULT_EFFORT;

            /// An engine whose random choices follow this seed.
            pub fn new(seed: u64) -> Self {
                Self::with($crate::engine::Effort::new(seed))
            }

            /// Sets how hard the engine searches. Each update adds to the work budget in proportion
            /// to the effort, and the unused budget carries forward.
            ///
            $(#[$about_effort])+
            pub fn with_effort(mut self, effort: u16) -> Self {
                $crate::engine::LocalSearch::effort(&mut self).level = effort;
                self
            }

            /// Makes the solution change less often: a move that is not forced must gain more than
            /// `inertia` for each vertex whose output it changes. The inertia does not apply to the
            /// first solution of an existing graph, and by default there is none. It is an error if
            /// `inertia` is negative or is not a valid [`Weight`](crate::Weight).
            ///
            $(#[$about_inertia])+
            pub fn with_inertia(
                mut self,
                inertia: impl $crate::IntoWeight,
            ) -> Result<Self, $crate::Error> {
                let inertia: $crate::Weight = inertia.into_weight()?;
                $crate::engine::LocalSearch::effort(&mut self).set_inertia(inertia)?;
                Ok(self)
            }
        }
    };
}
pub(crate) use local_search;
