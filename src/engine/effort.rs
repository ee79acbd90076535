//! What all local searches share: an allowance of work, inertia, and a way to spend idle time.
//!
//! Each update earns work in proportion to the *effort*. What is not spent is saved, up to
//! [`SAVED_PER_EDGE`] for each edge and unit of effort. So a search can afford a hub now and then, while its
//! amortized cost stays O(effort).

use super::{Context, Meter, saved};
use crate::graph::{Error, Graph, Slot, Weight};
use crate::random::Rng;

pub(crate) const DEFAULT_EFFORT: u16 = 8;
/// At effort 1 this pays for a move that touches the whole graph.
const SAVED_PER_EDGE: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Effort {
    seed: u64,
    pub(crate) level: u16,
    /// What a move that is not forced must beat, for each vertex whose output it changes.
    pub(crate) inertia: Option<Weight>,
    pub(crate) rng: Rng,
    /// The work that moves may still take.
    pub(crate) balance: usize,
    /// The work that has not been counted yet.
    work: usize,
    cursor: usize,
}

impl Effort {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            seed,
            level: DEFAULT_EFFORT,
            inertia: None,
            rng: Rng::new(seed),
            balance: 0,
            work: 0,
            cursor: 0,
        }
    }

    /// The same settings, and nothing else.
    pub(crate) fn restarted(&self) -> Self {
        Self { level: self.level, inertia: self.inertia, ..Self::new(self.seed) }
    }

    pub(crate) fn set_inertia(&mut self, inertia: Weight) -> Result<(), Error> {
        if inertia < Weight::ZERO {
            return Err(Error::Unsupported("inertia cannot be negative"));
        }
        self.inertia = Some(inertia);
        Ok(())
    }

    /// The inertia in millionths, or 0.
    #[inline(always)]
    pub(crate) fn toll(&self) -> i64 {
        self.inertia.map_or(0, Weight::millionths)
    }

    /// Whether a move that gains this many millionths may change this many vertices.
    #[inline(always)]
    pub(crate) fn is_worth(&self, gain: i128, changed: usize) -> bool {
        self.inertia.is_none_or(|inertia| gain > i128::from(inertia.0) * changed as i128)
    }

    /// Adds `rate` for each unit of effort. Returns whether the savings are full.
    #[inline(always)]
    pub(crate) fn earn(&mut self, graph: &Graph, rate: usize) -> bool {
        self.earn_at(self.level, graph, rate)
    }

    /// The same at another effort.
    #[inline(always)]
    pub(crate) fn earn_at(&mut self, level: u16, graph: &Graph, rate: usize) -> bool {
        let level = usize::from(level);
        let most: usize = level
            .saturating_mul(graph.edge_count().saturating_mul(SAVED_PER_EDGE).saturating_add(rate));
        self.balance = self.balance.saturating_add(level.saturating_mul(rate)).min(most);
        self.balance == most
    }

    /// Takes work from the balance, before it is done.
    #[inline(always)]
    pub(crate) fn pay(&mut self, work: usize) -> Option<()> {
        branch!("effort: out of budget", work > self.balance);
        self.balance = self.balance.checked_sub(work)?;
        self.work += work;
        Some(())
    }

    /// Work that must be done whatever the balance.
    #[inline(always)]
    pub(crate) fn note(&mut self, work: usize) {
        self.work += work;
    }

    /// Leaves at most `limit` of the balance. Add the result to it afterwards.
    #[inline(always)]
    #[must_use]
    pub(crate) fn set_aside(&mut self, limit: usize) -> usize {
        let rest: usize = self.balance.saturating_sub(limit);
        self.balance -= rest;
        rest
    }

    /// Each vertex with an edge in turn. There must be one.
    #[inline]
    pub(crate) fn next_vertex(&mut self, graph: &Graph) -> Slot {
        self.cursor =
            if self.cursor + 1 < graph.non_isolated().len() { self.cursor + 1 } else { 0 };
        graph.non_isolated()[self.cursor]
    }

    #[inline(always)]
    pub(crate) fn count<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        cx.count(std::mem::take(&mut self.work));
    }

    pub(crate) fn state(&self) -> saved::State {
        saved::State {
            effort: Some(self.level),
            inertia: self.inertia.map(Weight::millionths),
            ..saved::State::seeded(self.seed)
        }
    }

    pub(crate) fn saved_in(state: &saved::State) -> Option<Self> {
        let mut effort = Self { level: state.effort?, ..Self::new(state.seed?) };
        state
            .inertia
            .into_iter()
            .try_for_each(|inertia| effort.set_inertia(Weight::from_millionths(inertia)?))
            .ok()?;
        Some(effort)
    }
}

pub(crate) trait LocalSearch {
    fn effort(&mut self) -> &mut Effort;

    /// Searches near `v`, which has an edge, and leaves the solution no worse. It pays for its moves, and may do
    /// as much work again to undo them.
    fn polish<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot);

    /// Goes on through the graph from where the last call stopped. The savings stay as they are.
    fn spend<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        let savings: usize = std::mem::replace(&mut self.effort().balance, work / 2);
        while cx.graph().edge_count() > 0 && self.effort().pay(1).is_some() {
            let v: Slot = self.effort().next_vertex(cx.graph());
            self.polish(cx, v);
        }
        self.effort().balance = savings;
    }
}

/// Writes the constructors of a [`LocalSearch`] that has `fn with(effort: Effort) -> Self`.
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

            /// Sets how hard it searches: each update earns work in proportion, and what it does not spend
            /// carries forward.
            ///
            $(#[$about_effort])+
            pub fn with_effort(mut self, effort: u16) -> Self {
                $crate::engine::LocalSearch::effort(&mut self).level = effort;
                self
            }

            /// Makes the solution stay put: a move that is not forced must gain more than this for each vertex whose
            /// output it changes. That does not bind the first solution of an existing graph. By default
            /// there is no such rule. It is an error if this is negative or no
            /// [`Weight`](crate::Weight).
            ///
            $(#[$about_inertia])+
            pub fn with_inertia(mut self, inertia: impl $crate::IntoWeight) -> Result<Self, $crate::Error> {
                $crate::engine::LocalSearch::effort(&mut self).set_inertia(inertia.into_weight()?)?;
                Ok(self)
            }
        }
    };
}
pub(crate) use local_search;
