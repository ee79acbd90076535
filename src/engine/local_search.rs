//! What makes an engine a local search: a work budget, settings for it, and a use for idle time.

use super::{Context, Effort, Meter};
use crate::graph::{Graph, Slot};

/// The work that one visit of a sweep may take in idle time, apart from scanning its own vertex. More work lets a
/// visit look farther, and less gets the sweep around the graph sooner.
const VISIT_WORK: usize = 1024;
/// How often a visit may scan the edges of its own vertex. That covers trying a few moves there.
const SCANS_PER_VISIT: usize = 6;
/// The most work that a visit gets for each edge of the graph. Only a tiny graph reaches this limit.
const MAX_VISIT_WORK_PER_EDGE: usize = 32;

/// An engine that improves its solution by local moves, within a work budget.
pub(crate) trait LocalSearch {
    /// The engine's settings and work budget.
    fn effort(&mut self) -> &mut Effort;

    /// Takes one step towards a better solution, and leaves the solution no worse. The graph has an edge.
    ///
    /// The step starts with [`Effort::begin_idle_step`], and returns `None` without doing anything if that fails.
    fn idle_step<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> Option<()>;

    /// Takes steps for as long as the idle time lasts.
    fn spend_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        if cx.graph().edge_count() == 0 {
            return;
        }
        self.effort().add_idle_time(work);
        while self.idle_step(cx).is_some() {
            self.effort().end_idle_step(cx);
        }
    }
}

/// Lowers the work of one visit on a tiny graph, so that a little idle time is enough for a step there.
pub(crate) fn limit_visit_work(graph: &Graph, work: usize) -> usize {
    work.min(MAX_VISIT_WORK_PER_EDGE * graph.edge_count())
}

/// Starts a step of idle time that visits the next vertex of a sweep over the graph, and returns that vertex.
pub(crate) fn begin_sweep_step(effort: &mut Effort, graph: &Graph) -> Option<Slot> {
    let degree: usize = graph.degree_at(effort.upcoming_vertex(graph));
    effort.begin_idle_step(limit_visit_work(graph, VISIT_WORK) + SCANS_PER_VISIT * degree)?;
    Some(effort.next_vertex(graph))
}

/// Writes the public constructors of a [`LocalSearch`]: `default`, `new`, `with_effort`, `with_max_work`
/// and `with_inertia`. The engine must have `fn with(effort: Effort) -> Self`.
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

            /// The [cap on the work of one update](Self::with_max_work), for a new engine.
            pub const DEFAULT_MAX_WORK: usize = $crate::engine::DEFAULT_MAX_WORK;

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

            /// Caps the [work](crate::Work) of one update, so that no update stalls the program. Searches
            /// that do not fit go on in later updates, or in idle time.
            ///
            /// Two things can exceed the cap, both only in proportion to a vertex's degree: a repair that
            /// keeps the solution valid, and a move at a vertex of very high degree.
            pub fn with_max_work(mut self, work: usize) -> Self {
                $crate::engine::LocalSearch::effort(&mut self).max_work = work;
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
