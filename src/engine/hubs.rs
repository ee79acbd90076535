//! Splits the vertices by degree at about √m, where m is the number of edges.
//!
//! A vertex of low degree can afford to scan its neighbours. A vertex of high degree, a *hub*,
//! cannot, so the engine keeps a *summary* of the hub's neighbours instead, such as the colours
//! that they use. There are only O(√m) hubs, so a vertex that changes can afford to update the
//! summaries of all the hubs next to it.

use super::{Context, Meter, PerVertex, Phase, SparseMap};
use crate::graph::Slot;

/// About how many neighbours can be scanned in the time of one look-up of an edge. This decides
/// between the two ways to find the hubs next to a vertex.
const EDGE_LOOKUP_COST: usize = 4;

/// The hubs, each with a summary of type `T`.
///
/// A vertex becomes a hub above degree 2√m, and stays a hub down to degree √m. Crossing that gap
/// takes Ω(√m) updates, so building a summary in O(degree) costs O(1) amortized.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hubs<T> {
    /// Whether each vertex is a hub. This is faster to read than `summaries`, which is hashed.
    is_hub: PerVertex<bool>,
    /// The summary of each hub.
    summaries: SparseMap<T>,
    /// The stretch of updates during which `threshold` stays fixed.
    phase: Phase,
    /// The least degree that a hub may have: ⌈√m⌉ at the start of the phase, or 0 before the first.
    threshold: usize,
}

impl<T: Default> Hubs<T> {
    /// Finds the hubs of the graph, and builds the summary of each with `summarize`.
    pub(crate) fn new<W: Meter>(
        cx: &mut Context<'_, W>,
        summarize: impl Fn(&mut Context<'_, W>, Slot) -> T,
    ) -> Self {
        let is_hub: PerVertex<bool> = PerVertex::filled(cx.graph().slot_bound(), false);
        let mut hubs = Self { is_hub, ..Self::default() };
        hubs.begin_phase(cx, &summarize);
        hubs
    }

    /// Makes `v` a non-hub without a summary. Call this for each inserted or removed vertex.
    pub(crate) fn reset(&mut self, v: Slot) {
        self.is_hub.init(v, false);
        self.summaries.remove(v);
    }

    /// Whether the degree of `v` is high enough for a hub, even a hub that has just lost an edge.
    /// An update has the degrees of its ends in the cache, but not their flags in `is_hub`, so
    /// this test saves a cache miss for most vertices.
    #[inline(always)]
    fn may_be_hub<W: Meter>(&self, cx: &Context<'_, W>, v: Slot) -> bool {
        cx.degree(v) + 1 >= self.threshold
    }

    /// The summary of `v`, if `v` is a hub.
    #[inline(always)]
    pub(crate) fn summary<W: Meter>(&mut self, cx: &Context<'_, W>, v: Slot) -> Option<&mut T> {
        if self.may_be_hub(cx, v) && self.is_hub[v] { Some(&mut self.summaries[v]) } else { None }
    }

    /// Calls `visit` with each hub next to `v`, and with that hub's summary. This takes O(√m),
    /// because it scans either the neighbours of `v` or the hubs, whichever is cheaper.
    #[inline]
    pub(crate) fn for_each_next_to<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        mut visit: impl FnMut(&mut Context<'_, W>, Slot, &mut T),
    ) {
        let hub_count: usize = self.summaries.slots().len();
        if cx.degree(v) <= EDGE_LOOKUP_COST * hub_count {
            for &w in cx.neighbors(v) {
                if self.is_hub[w] {
                    visit(cx, w, &mut self.summaries[w]);
                }
            }
        } else {
            for i in 0..hub_count {
                let hub: Slot = self.summaries.slots()[i];
                if cx.has_edge(v, hub) {
                    visit(cx, hub, &mut self.summaries[hub]);
                }
            }
        }
    }

    /// Promotes or demotes the vertices in `touched`, and begins a new phase if one is due. Call
    /// this after an update has changed their degrees, and before asking for their summaries.
    #[inline(always)]
    pub(crate) fn maintain<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        touched: &[Slot],
        summarize: impl Fn(&mut Context<'_, W>, Slot) -> T,
    ) {
        for &v in touched {
            if self.may_be_hub(cx, v) {
                self.classify(cx, v, &summarize);
            }
        }
        if self.phase.is_over(cx.graph().edge_count()) {
            self.begin_phase(cx, &summarize);
        }
    }

    /// Sets the threshold from the current number of edges, and promotes or demotes the vertices
    /// that the new threshold puts in the other class.
    #[cold]
    fn begin_phase<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        summarize: &impl Fn(&mut Context<'_, W>, Slot) -> T,
    ) {
        let old_threshold: usize = self.threshold;
        self.phase = Phase::starting_at(cx.graph().edge_count());
        self.threshold = self.phase.power(1, 2);

        let is_first_phase: bool = old_threshold == 0;
        let affected: Vec<Slot> = if is_first_phase || self.threshold < old_threshold {
            cx.graph().non_isolated().to_vec()
        } else {
            // A threshold that has not fallen can promote no vertex, so only hubs need a look.
            self.summaries.slots().to_vec()
        };
        cx.count(affected.len());
        for v in affected {
            self.classify(cx, v, summarize);
        }
    }

    /// Demotes `v` if it is a hub below the threshold, and promotes `v` if it is a non-hub above
    /// twice the threshold.
    #[inline]
    fn classify<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        summarize: &impl Fn(&mut Context<'_, W>, Slot) -> T,
    ) {
        if self.is_hub[v] && cx.degree(v) < self.threshold {
            branch!("hubs: demotion");
            self.reset(v);
        } else if !self.is_hub[v] && cx.degree(v) > 2 * self.threshold {
            self.is_hub[v] = true;
            self.summaries.insert(v, summarize(cx, v));
        }
    }
}

#[cfg(test)]
impl<T> Hubs<T> {
    /// Asserts that the degree of each vertex fits its class. Returns the hubs with their
    /// summaries, for the engine to check.
    pub(crate) fn audit(&self, graph: &crate::Graph) -> impl Iterator<Item = (Slot, &T)> {
        for v in graph.vertices().map(|v| v.slot()) {
            assert_eq!(self.is_hub[v], self.summaries.slots().contains(&v));
            if self.is_hub[v] {
                assert!(graph.degree_at(v) >= self.threshold);
            } else {
                assert!(graph.degree_at(v) <= 2 * self.threshold);
            }
        }
        self.summaries.slots().iter().map(|&v| (v, &self.summaries[v]))
    }
}
