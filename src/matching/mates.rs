//! The mate of each vertex, with every change reported.

use crate::engine::{Context, Meter, PerVertex};
use crate::graph::Slot;

#[derive(Clone, Debug, Default)]
pub(super) struct Mates {
    mates: PerVertex<Slot>,
    matched_vertices: usize,
}

impl Mates {
    pub(super) fn all_free(slot_bound: usize) -> Self {
        Self { mates: PerVertex::filled(slot_bound, Slot::NONE), matched_vertices: 0 }
    }

    /// The mates in a saved state. Returns `None` unless the saved solution is a maximal matching.
    pub(super) fn load_from<W: Meter>(
        state: &crate::engine::saved::State,
        cx: &mut Context<'_, W>,
    ) -> Option<Self> {
        let pairs = state.edges(cx.graph())?;
        super::verify_maximal(cx.graph(), pairs.iter().copied()).ok()?;
        let mut mates = Self::all_free(cx.graph().slot_bound());
        for (u, v) in pairs {
            mates.pair(cx, u.slot(), v.slot());
        }
        Some(mates)
    }

    pub(super) fn insert_vertex(&mut self, v: Slot) {
        self.mates.init(v, Slot::NONE);
    }

    pub(super) fn matched_edges(&self) -> usize {
        self.matched_vertices / 2
    }

    #[inline(always)]
    pub(super) fn of(&self, v: Slot) -> Option<Slot> {
        self.mates.get(v).copied().filter(|&mate| mate != Slot::NONE)
    }

    #[inline(always)]
    pub(super) fn is_free(&self, v: Slot) -> bool {
        self.mates[v] == Slot::NONE
    }

    /// Changes one end only.
    #[inline]
    pub(super) fn set<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, mate: Option<Slot>) {
        let before: Option<Slot> = self.of(v);
        self.mates[v] = mate.unwrap_or(Slot::NONE);
        self.matched_vertices += usize::from(mate.is_some());
        self.matched_vertices -= usize::from(before.is_some());
        cx.report(v, before.map(Slot::number), mate.map(Slot::number));
    }

    #[inline]
    pub(super) fn pair<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.set(cx, u, Some(v));
        self.set(cx, v, Some(u));
    }

    /// Frees `v` and its mate, and returns the mate.
    #[inline]
    pub(super) fn split<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> Option<Slot> {
        let mate: Slot = self.of(v)?;
        self.set(cx, v, None);
        self.set(cx, mate, None);
        Some(mate)
    }

    /// Matches each free vertex to its first free neighbour, in O(n + m).
    pub(super) fn extend_greedily<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for &v in cx.graph().non_isolated() {
            if self.is_free(v)
                && let Some(w) = cx.find_neighbor(v, |w| self.is_free(w))
            {
                self.pair(cx, v, w);
            }
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.mates.prefetch(v);
    }
}
