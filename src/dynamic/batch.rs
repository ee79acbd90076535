//! Many updates at once. A batch looks ahead, so that the cache misses of later updates overlap with the
//! work of the current one.

use super::group::{Event, Group, end_update};
use super::{BatchError, Dynamic, Engines, Summary, Update};
use crate::engine::{Coming, Meter};
use crate::graph::{Error, Graph, Weight};

/// How many updates ahead the vertex records and the engines' state are fetched.
const RECORDS_AHEAD: usize = 16;
/// How many updates ahead the lists that those records point to are fetched.
const LISTS_AHEAD: usize = 10;
/// How many updates ahead the entries that a removal moves are fetched.
const REMOVALS_AHEAD: usize = 4;
/// How many updates ahead the engines hear of an edge, at each stage.
const STAGES_AHEAD: [usize; 4] = [8, 6, 4, 2];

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
    let (mut done, idle_before) = (0, summary.duplicates + summary.absent);
    while let rest @ &[update, ..] = &updates[done..] {
        if let Some(ahead) = rest.first_chunk() {
            look_ahead(engines, graph, ahead);
        }
        let Some(has_changed) = apply_edge(engines, graph, journals, meter, update) else { break };
        end_update(engines, journals, meter);
        if engines.all_healthy().is_err() {
            break;
        }
        if !has_changed {
            *if update.is_insertion() { &mut summary.duplicates } else { &mut summary.absent } += 1;
        }
        done += 1;
    }
    summary.changed += done + idle_before - (summary.duplicates + summary.absent);
    done
}

/// One edge update by itself. The engines' state is asked for first, so that its misses overlap the graph's.
#[inline(never)]
pub(crate) fn apply_lone_edge<G: Group, W: Meter>(
    engines: &mut G,
    graph: &mut Graph,
    journals: &mut G::Journals,
    meter: &mut W,
    update: &Update,
) -> Option<bool> {
    update.ends()?.into_iter().for_each(|v| engines.prefetch_all(v.slot()));
    apply_edge(engines, graph, journals, meter, *update)
}

/// Returns whether the graph has changed; `None` if this is no edge update, or is refused.
#[inline(always)]
fn apply_edge<G: Group, W: Meter>(
    engines: &mut G,
    graph: &mut Graph,
    journals: &mut G::Journals,
    meter: &mut W,
    update: Update,
) -> Option<bool> {
    match update {
        Update::InsertEdge(u, v) | Update::InsertWeighted(u, v, _) => {
            engines
                .all_permit_edge(graph, [graph.slot(u).ok(), graph.slot(v).ok()], update.weight())
                .ok()?;
            let is_new: bool =
                if engines.need_arcs() { graph.insert_arc(u, v) } else { graph.join(u, v) }?;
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
            let is_gone: bool =
                if engines.need_arcs() { graph.remove_arc(u, v) } else { graph.part(u, v) }?;
            if is_gone {
                engines.notify(graph, journals, meter, Event::EdgeRemoved(u.slot(), v.slot()));
            }
            Some(is_gone)
        }
        _ => None,
    }
}

/// Fetches for each of several later updates what is due at its distance.
#[inline(always)]
fn look_ahead(engines: &impl Group, graph: &Graph, ahead: &[Update; RECORDS_AHEAD + 1]) {
    prefetch_ends(engines, graph, &ahead[RECORDS_AHEAD]);
    if graph.lists_outgrow_cache() {
        if let Some([u, v]) = ahead[LISTS_AHEAD].ends() {
            graph.prefetch_lists(u.slot(), v.slot());
            graph.prefetch_weights(u.slot(), v.slot());
        }
        if let Update::RemoveEdge(u, v) = ahead[REMOVALS_AHEAD] {
            graph.prefetch_removal(u.slot(), v.slot());
        }
    }
    if graph.states_outgrow_cache() {
        announce::<0>(engines, graph, ahead);
        announce::<1>(engines, graph, ahead);
        announce::<2>(engines, graph, ahead);
        announce::<3>(engines, graph, ahead);
    }
}

#[inline(always)]
fn announce<const STAGE: u8>(engines: &impl Group, graph: &Graph, ahead: &[Update]) {
    let update: &Update = &ahead[STAGES_AHEAD[usize::from(STAGE)]];
    if let Some([u, v]) = update.ends() {
        let (ends, is_insertion) = ((u.slot(), v.slot()), update.is_insertion());
        engines.prefetch_edge_all(graph, Coming { ends, is_insertion, stage: STAGE });
    }
}

#[inline(always)]
fn prefetch_ends(engines: &impl Group, graph: &Graph, update: &Update) {
    for v in update.ends().into_iter().flatten() {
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

    /// As [`apply_lone_edge`].
    #[inline(always)]
    pub(super) fn apply_edge(&mut self, update: Update) -> Option<bool> {
        let Self { engines, graph, journals, meter, .. } = self;
        engines
            .take_edge::<W>(graph, journals, &update)
            .unwrap_or_else(|| apply_lone_edge(engines, graph, journals, meter, &update))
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
            prefetch_ends(&self.engines, &self.graph, update);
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
