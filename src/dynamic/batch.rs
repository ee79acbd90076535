//! Many updates at once.
//!
//! On a large graph, an update spends most of its time waiting for memory. A batch knows the updates
//! that come next, so it prefetches their data while it works on the current update.

use super::group::{Event, Group, Request, end_update};
use super::{BatchError, Dynamic, Engines, Summary, Update};
use crate::engine::{Meter, UpcomingEdge};
use crate::graph::{Error, Graph, Slot, Vertex, Weight};

// Each of these prefetches reads what the one before has fetched, so the distances fall. A longer
// distance hides more of the wait, but leaves more updates at the end of a batch without prefetching.

/// How many updates ahead the vertex records and the engines' state are fetched.
const RECORDS_AHEAD: usize = 16;
/// How many updates ahead the adjacency lists that those records point to are fetched.
const LISTS_AHEAD: usize = 10;
/// How many updates ahead the list entries that a removal moves are fetched.
const REMOVALS_AHEAD: usize = 4;
/// How many updates ahead the engines are told of an edge, for each stage of their own prefetching.
const STAGES_AHEAD: [usize; 4] = [8, 6, 4, 2];

/// How many updates are taken from an iterator, or have their keys looked up, at a time. A larger
/// block restarts the prefetching less often, and a smaller one stays in the fastest cache.
pub(super) const BLOCK_LEN: usize = 256;

/// The hot loop: applies updates from the front of `updates` for as long as they are edge updates
/// that succeed. Adds them to `summary`, and returns how many there were.
///
/// The loop stops at any other kind of update, at an update that is refused, and when an engine has
/// failed. The caller then sends that update down the slower path, which can name the error.
#[inline(never)]
pub(crate) fn apply_edge_updates<G: Group, W: Meter>(
    engines: &mut G,
    graph: &mut Graph,
    journals: &mut G::Journals,
    meter: &mut W,
    updates: &[Update],
    summary: &mut Summary,
) -> usize {
    if engines.check_health().is_err() {
        return 0;
    }
    let skipped_before: usize = summary.duplicates + summary.absent;
    let mut applied: usize = 0;
    while let rest @ &[update, ..] = &updates[applied..] {
        if let Some(window) = rest.first_chunk() {
            prefetch_ahead(engines, graph, window);
        }
        let Some(has_changed) = change_edge(engines, graph, journals, meter, update) else { break };
        end_update(engines, journals, meter);
        if engines.check_health().is_err() {
            break;
        }
        if !has_changed {
            summary.count_skipped(&update);
        }
        applied += 1;
    }
    // Most updates change the graph, so they are counted here and not inside the loop.
    let skipped: usize = summary.duplicates + summary.absent - skipped_before;
    summary.changed += applied - skipped;
    applied
}

/// Applies one edge update outside a batch, with the result of [`change_edge`].
#[inline(never)]
pub(crate) fn apply_single_edge_update<G: Group, W: Meter>(
    engines: &mut G,
    graph: &mut Graph,
    journals: &mut G::Journals,
    meter: &mut W,
    update: &Update,
) -> Option<bool> {
    // The engines' state then arrives while the graph waits for its own records.
    for end in update.ends()? {
        engines.prefetch_all(end.slot());
    }
    change_edge(engines, graph, journals, meter, *update)
}

/// Applies an edge update to the graph, and tells the engines. Returns whether the graph has changed,
/// or `None` if the update is refused or is not about an edge.
#[inline(always)]
fn change_edge<G: Group, W: Meter>(
    engines: &mut G,
    graph: &mut Graph,
    journals: &mut G::Journals,
    meter: &mut W,
    update: Update,
) -> Option<bool> {
    let is_directed: bool = engines.need_directed_graph();
    match update {
        Update::InsertEdge(u, v) | Update::InsertWeighted(u, v, _) => {
            let ends: [Option<Slot>; 2] = [graph.slot(u).ok(), graph.slot(v).ok()];
            engines.permit(graph, Request::Edge(ends, update.weight())).ok()?;
            let is_new: bool =
                if is_directed { graph.insert_arc(u, v)? } else { graph.join(u, v)? };
            let (u, v) = (u.slot(), v.slot());
            if let Some(weight) = update.weight() {
                let before: Weight = graph.weigh(u, v, weight, is_new);
                if !is_new && before != weight {
                    engines.notify(graph, journals, meter, Event::EdgeReweighted(u, v, before));
                    return Some(true);
                }
            }
            if is_new {
                engines.notify(graph, journals, meter, Event::EdgeInserted(u, v));
            }
            Some(is_new)
        }
        Update::RemoveEdge(u, v) => {
            let was_there: bool =
                if is_directed { graph.remove_arc(u, v)? } else { graph.part(u, v)? };
            if was_there {
                engines.notify(graph, journals, meter, Event::EdgeRemoved(u.slot(), v.slot()));
            }
            Some(was_there)
        }
        _ => None,
    }
}

/// Starts the prefetches that are due. `window` begins with the current update.
#[inline(always)]
fn prefetch_ahead(engines: &impl Group, graph: &Graph, window: &[Update; RECORDS_AHEAD + 1]) {
    prefetch_ends(engines, graph, &window[RECORDS_AHEAD]);
    // While the data fits in the cache, the later stages would cost instructions and gain nothing.
    if graph.lists_outgrow_cache() {
        if let Some([u, v]) = window[LISTS_AHEAD].ends() {
            graph.prefetch_lists(u.slot(), v.slot());
            graph.prefetch_weights(u.slot(), v.slot());
        }
        if let Update::RemoveEdge(u, v) = window[REMOVALS_AHEAD] {
            graph.prefetch_removal(u.slot(), v.slot());
        }
    }
    if graph.states_outgrow_cache() {
        prefetch_for_engines::<0>(engines, graph, window);
        prefetch_for_engines::<1>(engines, graph, window);
        prefetch_for_engines::<2>(engines, graph, window);
        prefetch_for_engines::<3>(engines, graph, window);
    }
}

/// Tells the engines of the edge update that has reached this stage of their prefetching.
#[inline(always)]
fn prefetch_for_engines<const STAGE: u8>(engines: &impl Group, graph: &Graph, window: &[Update]) {
    let update: &Update = &window[STAGES_AHEAD[usize::from(STAGE)]];
    if let Some([u, v]) = update.ends() {
        let ends: (Slot, Slot) = (u.slot(), v.slot());
        let coming = UpcomingEdge { ends, is_insertion: update.is_insertion(), stage: STAGE };
        engines.prefetch_edge_all(graph, coming);
    }
}

/// Starts loading the records of an edge's two ends, and what the engines keep for them.
#[inline(always)]
fn prefetch_ends(engines: &impl Group, graph: &Graph, update: &Update) {
    let Some(ends): Option<[&Vertex; 2]> = update.ends() else { return };
    for end in ends {
        graph.prefetch_record(end.slot());
        engines.prefetch_all(end.slot());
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
        self.continue_batch(Summary::default(), updates, &mut |owner, i| owner.perform(updates[i]))
    }

    /// As [`apply`](Self::apply), from any iterator. It reads a few hundred updates ahead, so that
    /// many updates beyond a refused one may have been taken from the iterator.
    pub fn apply_iter(
        &mut self,
        updates: impl IntoIterator<Item = Update>,
    ) -> Result<Summary, BatchError> {
        self.begin_batch();
        apply_in_blocks(updates, |summary, block| {
            self.continue_batch(summary, block, &mut |owner, i| owner.perform(block[i]))
        })
    }

    /// Applies one edge update, with the result of [`change_edge`].
    #[inline(always)]
    pub(super) fn apply_edge_update(&mut self, update: Update) -> Option<bool> {
        let Self { engines, graph, journals, meter, .. } = self;
        match engines.run_own_edge_update::<W>(graph, journals, &update) {
            Some(outcome) => outcome,
            None => apply_single_edge_update(engines, graph, journals, meter, &update),
        }
    }

    /// Applies `updates` as the next part of a batch whose earlier parts `summary` describes. Each
    /// update at which the hot loop stops is handed to `slow_path`, by its position in `updates`.
    pub(super) fn continue_batch(
        &mut self,
        mut summary: Summary,
        updates: &[Update],
        slow_path: &mut dyn FnMut(&mut Self, usize) -> Result<bool, Error>,
    ) -> Result<Summary, BatchError> {
        // The hot loop prefetches only for updates that are this far ahead, so it would miss these.
        for update in updates.iter().take(RECORDS_AHEAD) {
            prefetch_ends(&self.engines, &self.graph, update);
        }
        let mut position: usize = 0;
        loop {
            position += self.run_hot_loop(&updates[position..], &mut summary);
            let Some(update) = updates.get(position) else { return Ok(summary) };
            let outcome: Result<bool, Error> = self.run_update(|owner| slow_path(owner, position));
            summary.count(update, outcome)?;
            position += 1;
        }
    }

    /// Runs [`apply_edge_updates`], and returns how many updates it applied.
    #[inline(always)]
    fn run_hot_loop(&mut self, updates: &[Update], summary: &mut Summary) -> usize {
        if self.is_poisoned() {
            return 0;
        }
        // One flag covers the whole loop, so noticing a panic costs a single update nothing.
        self.is_in_update = true;
        let Self { engines, graph, journals, meter, .. } = self;
        let applied: usize = match engines.run_own_edge_loop::<W>(graph, journals, updates, summary)
        {
            Some(applied) => applied,
            None => apply_edge_updates(engines, graph, journals, meter, updates, summary),
        };
        self.is_in_update = false;
        applied
    }
}

/// Collects `updates` into blocks, and calls `apply_block` with each block and the summary of the
/// blocks before it.
pub(super) fn apply_in_blocks<V>(
    updates: impl IntoIterator<Item = Update<V>>,
    mut apply_block: impl FnMut(Summary, &mut Vec<Update<V>>) -> Result<Summary, BatchError>,
) -> Result<Summary, BatchError> {
    let mut updates = updates.into_iter();
    let mut block: Vec<Update<V>> = Vec::new();
    let mut summary = Summary::default();
    loop {
        block.clear();
        block.extend(updates.by_ref().take(BLOCK_LEN));
        let is_last: bool = block.len() < BLOCK_LEN;
        summary = apply_block(summary, &mut block)?;
        if is_last {
            return Ok(summary);
        }
    }
}
