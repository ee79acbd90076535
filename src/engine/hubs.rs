//! Two degree classes split at √m, for engines that let a vertex of low degree scan its neighbours
//! and keep a summary of them for a hub.

use super::{Context, Meter, PerVertex, Phase, SparseMap};
use crate::graph::Slot;

/// The hubs with their summaries. A vertex becomes one above 2√m and stays one down to √m, so there
/// are O(√m), and building a summary in O(degree) costs O(1) amortized.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hubs<T> {
    is_hub: PerVertex<bool>,
    summaries: SparseMap<T>,
    phase: Phase,
    /// √m at the start of the phase.
    root: usize,
}

impl<T: Default> Hubs<T> {
    pub(crate) fn new<W: Meter>(
        cx: &mut Context<'_, W>,
        summarize: impl Fn(&mut Context<'_, W>, Slot) -> T,
    ) -> Self {
        let mut hubs =
            Self { is_hub: PerVertex::filled(cx.graph().slot_bound(), false), ..Self::default() };
        hubs.begin_phase(cx, &summarize);
        hubs
    }

    /// Starts a new vertex as no hub, or forgets a removed one.
    pub(crate) fn reset(&mut self, v: Slot) {
        self.is_hub.init(v, false);
        self.summaries.remove(v);
    }

    /// The degree is at hand and the flag is not, so that rules most vertices out.
    #[inline(always)]
    pub(crate) fn get<W: Meter>(&mut self, cx: &Context<'_, W>, v: Slot) -> Option<&mut T> {
        (cx.degree(v) + 1 >= self.root && self.is_hub[v]).then(|| &mut self.summaries[v])
    }

    /// Visits the hubs next to `v` in O(√m), through the shorter of the two lists.
    #[inline]
    pub(crate) fn for_each_next_to<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        mut visit: impl FnMut(&mut Context<'_, W>, Slot, &mut T),
    ) {
        let hub_count: usize = self.summaries.slots().len();
        if cx.degree(v) <= 4 * hub_count {
            for &w in cx.neighbors(v).iter().filter(|&&w| self.is_hub[w]) {
                visit(cx, w, &mut self.summaries[w]);
            }
            return;
        }
        for i in 0..hub_count {
            let hub: Slot = self.summaries.slots()[i];
            if cx.has_edge(v, hub) {
                visit(cx, hub, &mut self.summaries[hub]);
            }
        }
    }

    /// Call after the degrees of `touched` have changed, and before asking about any of them.
    #[inline(always)]
    pub(crate) fn maintain<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        touched: &[Slot],
        summarize: impl Fn(&mut Context<'_, W>, Slot) -> T,
    ) {
        for &v in touched {
            if cx.degree(v) + 1 >= self.root {
                self.classify(cx, v, &summarize);
            }
        }
        if self.phase.is_over(cx.graph().edge_count()) {
            self.begin_phase(cx, &summarize);
        }
    }

    #[cold]
    fn begin_phase<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        summarize: &impl Fn(&mut Context<'_, W>, Slot) -> T,
    ) {
        self.phase = Phase::starting_at(cx.graph().edge_count());
        let old_root: usize = std::mem::replace(&mut self.root, self.phase.power(1, 2));
        let rose: bool = (1..=self.root).contains(&old_root);
        let affected: Vec<Slot> =
            if rose { self.summaries.slots() } else { cx.graph().non_isolated() }.to_vec();
        cx.count(affected.len());
        affected.into_iter().for_each(|v| self.classify(cx, v, summarize));
    }

    #[inline]
    fn classify<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        summarize: &impl Fn(&mut Context<'_, W>, Slot) -> T,
    ) {
        if self.is_hub[v] && cx.degree(v) < self.root {
            branch!("hubs: demotion");
            self.reset(v);
        } else if !self.is_hub[v] && cx.degree(v) > 2 * self.root {
            self.is_hub[v] = true;
            self.summaries.insert(v, summarize(cx, v));
        }
    }
}

#[cfg(test)]
impl<T> Hubs<T> {
    /// Checks the classes, and returns the hubs.
    pub(crate) fn audit(&self, graph: &crate::Graph) -> impl Iterator<Item = (Slot, &T)> {
        for v in graph.vertices().map(|v| v.slot()) {
            assert_eq!(self.is_hub[v], self.summaries.slots().contains(&v));
            assert!(if self.is_hub[v] {
                graph.degree_at(v) >= self.root
            } else {
                graph.degree_at(v) <= 2 * self.root
            });
        }
        self.summaries.slots().iter().map(|&v| (v, &self.summaries[v]))
    }
}
