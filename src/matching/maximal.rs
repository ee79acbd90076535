//! A maximal matching, in the centralized form of Antaki, Liu and Solomon §4.3.
//!
//! **Idea.** A vertex that loses its mate needs a free neighbour. It asks those of about its own
//! degree or more, and has been told by the rest. With m known, two degree classes do that: a vertex
//! of degree O(√m) asks everybody, and a hub has been told by everybody.
//!
//! **Invariants.** No edge has two free ends. A hub's stack holds all its free neighbours.
//!
//! **Bound.** A vertex that turns free tells only the O(√m) hubs, and one that turns matched tells
//! nobody. So an update costs O(√m), amortized because of class changes and the lazy stacks.
//!
//! **Departures.** Degree classes replace the paper's edge orientation, whose upkeep alone takes
//! longer than this whole engine. A new edge between two free vertices is matched, which the printed
//! algorithm forgets.

use super::free_stack::FreeStack;
use super::mates::Mates;
use super::query::{self, MatchingEngine, MatchingProblem};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Hubs, Meter, Removed, answers};
use crate::graph::Slot;

/// The fastest matching: maximal, and so at least half the maximum size (`matching-maximal`).
///
/// A matched edge stays matched until it is removed.
///
/// # Complexity
/// O(√m) amortized per edge that an update inserts or removes.
///
/// # Example
/// ```
/// use symbreak::Keyed;
/// use symbreak::matching::Maximal;
///
/// let mut graph = Keyed::new(Maximal::default());
/// for (u, v) in [('b', 'c'), ('a', 'b'), ('c', 'd')] {
///     graph.insert_edge(u, v)?;
/// }
/// assert_eq!(graph.matching_size(), 1); // maximal is not maximum
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Maximal {
    mates: Mates,
    hubs: Hubs<FreeStack>,
}

impl Maximal {
    #[inline(always)]
    fn maintain_hubs<W: Meter>(&mut self, cx: &mut Context<'_, W>, touched: &[Slot]) {
        self.hubs
            .maintain(cx, touched, |cx, hub| FreeStack::of(cx, hub, |w| self.mates.is_free(w)));
    }

    /// These vertices have lost an edge.
    #[inline(always)]
    fn shrink_hubs<W: Meter>(&mut self, cx: &mut Context<'_, W>, touched: &[Slot]) {
        self.maintain_hubs(cx, touched);
        for &v in touched {
            if let Some(stack) = self.hubs.summary(cx, v) {
                stack.trim(cx, v, |w| self.mates.is_free(w));
            }
        }
    }

    /// Matches the free vertex `z` to a free neighbour, or tells the hubs next to it.
    #[inline(never)]
    fn settle<W: Meter>(&mut self, cx: &mut Context<'_, W>, z: Slot) {
        let is_free = |w: Slot| self.mates.is_free(w);
        let found: Option<Slot> = match self.hubs.summary(cx, z) {
            Some(stack) => stack.find(cx, z, is_free),
            None => cx.find_neighbor(z, is_free),
        };
        match found {
            Some(w) => self.mates.pair(cx, z, w),
            None => {
                self.hubs.for_each_next_to(cx, z, |cx, hub, stack| stack.push(cx, hub, z, is_free))
            }
        }
    }
}

impl Engine for Maximal {
    type Problem = MatchingProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.mates = Mates::all_free(cx.graph().slot_bound());
        self.mates.extend_greedily(cx);
        self.hubs = Hubs::new(cx, |cx, hub| FreeStack::of(cx, hub, |w| self.mates.is_free(w)));
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.mates.insert_vertex(v);
        self.hubs.reset(v);
        self.maintain_hubs(cx, &[v]);
        self.maintain_hubs(cx, cx.graph().adjacent(v));
        self.settle(cx, v);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        self.hubs.reset(removed.slot());
        self.shrink_hubs(cx, removed.neighbors());
        if let Some(mate) = self.mates.split(cx, removed.slot()) {
            self.settle(cx, mate);
        }
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.maintain_hubs(cx, &[u, v]);
        if self.mates.is_free(u) & self.mates.is_free(v) {
            return self.mates.pair(cx, u, v);
        }
        for (hub, w) in [(u, v), (v, u)] {
            if let Some(stack) = self.hubs.summary(cx, hub)
                && self.mates.is_free(w)
            {
                stack.push(cx, hub, w, |w| self.mates.is_free(w));
            }
        }
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.shrink_hubs(cx, &[u, v]);
        if self.mates.of(u) == Some(v) {
            self.mates.split(cx, u);
            self.settle(cx, u);
            self.settle(cx, v);
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.mates.prefetch(v);
    }

    answers!(|engine| engine.mates.matched_edges(), |engine, graph| super::verify_maximal(
        graph,
        query::checked_pairs(engine, graph)?
    ));
}

impl MatchingEngine for Maximal {
    #[inline]
    fn mate(&self, v: Slot) -> Option<Slot> {
        self.mates.of(v)
    }
}

impl Stored for Maximal {
    const NAME: &str = "matching-maximal";

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let mates = Mates::load_from(state, cx)?;
        let hubs = Hubs::new(cx, |cx, hub| FreeStack::of(cx, hub, |w| mates.is_free(w)));
        Some(Self { hubs, mates })
    }
}

#[cfg(test)]
impl crate::testing::Audit for Maximal {
    fn audit(&self, graph: &crate::Graph) {
        self.hubs
            .audit(graph)
            .for_each(|(hub, stack)| stack.audit(graph, hub, |w| self.mates.is_free(w)));
    }
}
