//! The free neighbours of a hub, which cannot afford to scan for one.

use crate::engine::{Context, Meter};
use crate::graph::Slot;

/// A lazy stack: a neighbour is pushed when it turns free, and thrown out only when it is found to
/// be matched or gone. That costs O(1) amortized for each push, and O(degree) memory.
#[derive(Clone, Debug, Default)]
pub(super) struct FreeStack(Vec<Slot>);

impl FreeStack {
    pub(super) fn of<W: Meter>(
        cx: &mut Context<'_, W>,
        hub: Slot,
        is_free: impl Fn(Slot) -> bool,
    ) -> Self {
        Self(cx.neighbors(hub).iter().copied().filter(|&w| is_free(w)).collect())
    }

    pub(super) fn push<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        hub: Slot,
        free: Slot,
        is_free: impl Fn(Slot) -> bool,
    ) {
        self.0.push(free);
        self.trim(cx, hub, is_free);
    }

    /// Call when the hub has lost an edge, so that the stack shrinks with it.
    #[inline]
    pub(super) fn trim<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        hub: Slot,
        is_free: impl Fn(Slot) -> bool,
    ) {
        if self.0.capacity() > 4 * cx.degree(hub) + 4 {
            branch!("free stack: overflow");
            *self = Self::of(cx, hub, is_free);
        }
    }

    pub(super) fn find<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        hub: Slot,
        is_free: impl Fn(Slot) -> bool,
    ) -> Option<Slot> {
        while let Some(&w) = self.0.last() {
            if cx.has_edge(hub, w) && is_free(w) {
                return Some(w);
            }
            branch!("free stack: stale entry");
            self.0.pop();
        }
        None
    }

    #[cfg(test)]
    pub(super) fn audit(&self, graph: &crate::Graph, hub: Slot, is_free: impl Fn(Slot) -> bool) {
        assert!(self.0.capacity() <= 8 * graph.degree_at(hub) + 4);
        assert!(graph.adjacent(hub).iter().all(|&w| !is_free(w) || self.0.contains(&w)));
    }
}
