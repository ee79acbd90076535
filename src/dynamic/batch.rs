//! Many updates at once. A batch looks ahead, so that the cache misses of later updates overlap with the
//! work of the current one.

use super::group::{Event, Group, end_update};
use super::{BatchError, Dynamic, Engines, Summary, Update};
use crate::engine::Meter;
use crate::graph::{Error, Graph};

/// How many updates ahead the vertex records and the engines' state are fetched.
const RECORDS_AHEAD: usize = 10;
/// How many updates ahead the lists that those records point to are fetched.
const LISTS_AHEAD: usize = 5;
/// How many updates ahead the entries that a removal moves are fetched.
const REMOVALS_AHEAD: usize = 2;

/// How many updates are taken from an iterator, or have their keys looked up, at a time.
pub(super) const BLOCK: usize = 256;

/// The hot loop. It applies edge updates until it meets anything else: a vertex update, or one that is
/// refused or leaves an engine failed. Returns how many it has counted in `summary`.
#[inline(never)]
pub(crate) fn apply_edges<G: Group, W: Meter>(
    engines: &mut G,
    graph: &mut Graph,
    journals: &mut G::Journals,
    meter: &mut W,
    updates: &[Update],
    summary: &mut Summary,
) -> usize {
    if engines.all_healthy().is_err() {
        return 0;
    }
    for (i, &update) in updates.iter().enumerate() {
        prefetch_ends(engines, graph, updates.get(i + RECORDS_AHEAD));
        if graph.lists_outgrow_cache() {
            if let Some([u, v]) = updates.get(i + LISTS_AHEAD).and_then(Update::ends) {
                graph.prefetch_lists(u.slot(), v.slot());
            }
            if let Some(Update::RemoveEdge(u, v)) = updates.get(i + REMOVALS_AHEAD) {
                graph.prefetch_removal(u.slot(), v.slot());
            }
        }
        let count: &mut usize = match update {
            Update::InsertEdge(u, v) => match graph.insert_edge_inline(u, v) {
                Ok(true) => {
                    engines.notify(graph, journals, meter, Event::EdgeInserted(u.slot(), v.slot()));
                    &mut summary.changed
                }
                Ok(false) => &mut summary.duplicates,
                Err(_) => return i,
            },
            Update::RemoveEdge(u, v) => match graph.remove_edge_inline(u, v) {
                Ok(true) => {
                    engines.notify(graph, journals, meter, Event::EdgeRemoved(u.slot(), v.slot()));
                    &mut summary.changed
                }
                Ok(false) => &mut summary.absent,
                Err(_) => return i,
            },
            _ => return i,
        };
        end_update(engines, journals, meter);
        if engines.all_healthy().is_err() {
            return i;
        }
        *count += 1;
    }
    updates.len()
}

#[inline(always)]
fn prefetch_ends(engines: &impl Group, graph: &Graph, update: Option<&Update>) {
    for v in update.and_then(Update::ends).into_iter().flatten() {
        graph.prefetch_record(v.slot());
        engines.prefetch_all(v.slot());
    }
}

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
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn apply(&mut self, updates: &[Update]) -> Result<Summary, BatchError> {
        self.begin_batch();
        self.go_on(Summary::default(), updates, &mut |owner, i| owner.perform(updates[i]))
    }

    /// As [`apply`](Self::apply), from any iterator. It reads a few hundred updates ahead, so that many
    /// may have been taken beyond a refused one.
    pub fn apply_iter(
        &mut self,
        updates: impl IntoIterator<Item = Update>,
    ) -> Result<Summary, BatchError> {
        self.begin_batch();
        in_blocks(updates, |summary, block| {
            self.go_on(summary, block, &mut |owner, i| owner.perform(block[i]))
        })
    }

    /// Goes on with a batch that has done `summary` so far. What the hot loop stops at goes to `perform`,
    /// by its position in `updates`.
    pub(super) fn go_on(
        &mut self,
        mut summary: Summary,
        updates: &[Update],
        perform: &mut dyn FnMut(&mut Self, usize) -> Result<bool, Error>,
    ) -> Result<Summary, BatchError> {
        for update in updates.iter().take(RECORDS_AHEAD) {
            prefetch_ends(&self.engines, &self.graph, Some(update));
        }
        let mut done: usize = 0;
        loop {
            let (Self { engines, graph, journals, meter, .. }, rest) =
                (&mut *self, &updates[done..]);
            done +=
                engines.take_edges::<W>(graph, journals, rest, &mut summary).unwrap_or_else(|| {
                    apply_edges(engines, graph, journals, meter, rest, &mut summary)
                });
            let Some(update) = updates.get(done) else { return Ok(summary) };
            summary.count(update, self.guarded(|owner| perform(owner, done)))?;
            done += 1;
        }
    }
}

/// Hands the updates on a block at a time, with the summary of the blocks before.
pub(super) fn in_blocks<V>(
    updates: impl IntoIterator<Item = Update<V>>,
    mut apply: impl FnMut(Summary, &mut Vec<Update<V>>) -> Result<Summary, BatchError>,
) -> Result<Summary, BatchError> {
    let (mut updates, mut block, mut summary) =
        (updates.into_iter(), Vec::new(), Summary::default());
    loop {
        block.clear();
        block.extend(updates.by_ref().take(BLOCK));
        let is_last: bool = block.len() < BLOCK;
        summary = apply(summary, &mut block)?;
        if is_last {
            return Ok(summary);
        }
    }
}
