//! Many updates at once. An update is bound by cache misses, so a batch looks ahead and lets the
//! misses of later updates overlap with the work of the current one.

use super::{BatchError, Dynamic, Engines, Event, Summary, Update};
use crate::engine::Meter;
use crate::graph::{Error, Slot};

/// How many updates ahead the vertex records and the engines' state are fetched.
pub(super) const RECORDS_AHEAD: usize = 10;
/// How many updates ahead the lists that those records point to are fetched.
const LISTS_AHEAD: usize = 5;
/// How many updates ahead the entries that a removal moves are fetched.
const REMOVALS_AHEAD: usize = 2;

impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Applies the updates in order. This is the fast path for many updates.
    ///
    /// The solutions end exactly as after one call for each update. The
    /// [change feed](Self::changes) holds the net changes of the whole batch. A refused update
    /// stops the batch and leaves the earlier ones applied: see [`BatchError`].
    ///
    /// # Example
    /// ```
    /// use symbreak::{Dynamic, Graph, Mis, Update, Vertex};
    ///
    /// let mut graph = Dynamic::from_graph(Graph::with_vertices(2)?, Mis::default())?;
    /// let (a, b) = (Vertex::nth(0), Vertex::nth(1));
    /// let summary = graph.apply(&[Update::InsertEdge(a, b), Update::InsertEdge(b, a)])?;
    /// assert_eq!((summary.changed, summary.duplicates), (1, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn apply(&mut self, updates: &[Update]) -> Result<Summary, BatchError> {
        self.begin_batch();
        let mut summary = Summary::default();
        for (i, update) in updates.iter().enumerate() {
            if let Some([u, v]) = updates.get(i + RECORDS_AHEAD).and_then(Update::ends) {
                self.prefetch(u.slot());
                self.prefetch(v.slot());
            }
            if self.graph.lists_outgrow_cache() {
                if let Some([u, v]) = updates.get(i + LISTS_AHEAD).and_then(Update::ends) {
                    self.graph.prefetch_lists(u.slot(), v.slot());
                }
                if let Some(Update::RemoveEdge(u, v)) = updates.get(i + REMOVALS_AHEAD) {
                    self.graph.prefetch_removal(u.slot(), v.slot());
                }
            }
            let outcome = self.engines.all_healthy().and_then(|()| self.perform_inline(*update));
            self.end_update();
            summary.count(update, self.engines.all_healthy().and(outcome))?;
        }
        Ok(summary)
    }

    /// `perform` with the graph's code in line. Doing that everywhere would slow the build a lot.
    #[inline(always)]
    fn perform_inline(&mut self, update: Update) -> Result<bool, Error> {
        match update {
            Update::InsertEdge(u, v) => {
                let is_new: bool = self.graph.insert_edge_inline(u, v)?;
                Ok(self.tell(is_new, Event::EdgeInserted(u.slot(), v.slot())))
            }
            Update::RemoveEdge(u, v) => {
                let is_gone: bool = self.graph.remove_edge_inline(u, v)?;
                Ok(self.tell(is_gone, Event::EdgeRemoved(u.slot(), v.slot())))
            }
            _ => self.perform(update),
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.graph.prefetch_record(v);
        self.engines.prefetch_all(v);
    }
}
