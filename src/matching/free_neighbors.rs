//! The mates, and for each vertex its free neighbours: the sets F_v of Neiman and Solomon.
//!
//! A vertex of low degree keeps only the size of its set, and scans its neighbours on the rare
//! occasion that it needs an element. A hub cannot afford that scan, so it also keeps a
//! [`FreeStack`].

use super::free_stack::FreeStack;
use crate::engine::{Context, Meter, PerVertex, SparseMap};
use crate::graph::Slot;

/// In place of a mate: free, and in the set of every neighbour.
const FREE: Slot = Slot::NONE;
/// In place of a mate: unmatched, but no neighbour knows. Only during an update.
const UNANNOUNCED: Slot = Slot(u32::MAX - 1);

#[derive(Clone, Copy, Debug)]
struct State {
    mate: Slot,
    /// The number of free neighbours, plus `HUB` if the vertex has a stack.
    free_count: u32,
}

const HUB: u32 = 1 << 31;
const NEW: State = State { mate: UNANNOUNCED, free_count: 0 };

#[derive(Clone, Debug, Default)]
pub(super) struct FreeNeighbors {
    states: PerVertex<State>,
    stacks: SparseMap<FreeStack>,
    matched_vertices: usize,
}

impl FreeNeighbors {
    /// All vertices unmatched and unannounced.
    pub(super) fn new(slot_bound: usize) -> Self {
        Self { states: PerVertex::filled(slot_bound, NEW), ..Self::default() }
    }

    /// Starts a new vertex as unmatched and unannounced.
    pub(super) fn insert_vertex<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let free_count = cx.neighbors(v).iter().filter(|&&w| self.is_free(w)).count() as u32;
        self.states.init(v, State { free_count, ..NEW });
    }

    pub(super) fn matched_edges(&self) -> usize {
        self.matched_vertices / 2
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.states.prefetch(v);
    }

    #[inline(always)]
    pub(super) fn mate(&self, v: Slot) -> Option<Slot> {
        self.states.get(v).map(|state| state.mate).filter(|&mate| mate < UNANNOUNCED)
    }

    #[inline(always)]
    pub(super) fn is_free(&self, v: Slot) -> bool {
        self.states[v].mate == FREE
    }

    /// The same for any slot at all.
    #[inline(always)]
    pub(super) fn is_known_free(&self, v: Slot) -> bool {
        self.states.get(v).is_some_and(|state| state.mate == FREE)
    }

    #[inline(always)]
    pub(super) fn count(&self, v: Slot) -> u32 {
        self.states[v].free_count & !HUB
    }

    /// Gives a mate to a vertex that is matched or unannounced, or makes it unannounced.
    #[inline(always)]
    pub(super) fn set_mate<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        mate: Option<Slot>,
    ) {
        let before: Option<Slot> = self.mate(v);
        self.states[v].mate = mate.unwrap_or(UNANNOUNCED);
        self.matched_vertices += usize::from(mate.is_some());
        self.matched_vertices -= usize::from(before.is_some());
        cx.report(v, before.map(Slot::number), mate.map(Slot::number));
    }

    /// Tells all neighbours that `v` is free.
    #[inline]
    pub(super) fn announce<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.states[v].mate = FREE;
        for &w in cx.neighbors(v) {
            self.add(cx, w, v);
        }
    }

    /// Tells these neighbours that `v` is free no longer, which leaves it unannounced.
    #[inline]
    pub(super) fn withdraw<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        neighbors: &[Slot],
    ) {
        self.states[v].mate = UNANNOUNCED;
        cx.count(neighbors.len());
        for &w in neighbors {
            self.states[w].free_count -= 1;
        }
    }

    /// Adds a free neighbour to the set of `v`.
    #[inline(always)]
    pub(super) fn add<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, free: Slot) {
        self.states[v].free_count += 1;
        if self.is_hub(v) {
            self.push(cx, v, free);
        }
    }

    /// Takes the ends of a removed edge out of each other's set. Returns whether they are mates, and whether
    /// either is a hub.
    #[inline(always)]
    pub(super) fn remove_edge(&mut self, u: Slot, v: Slot) -> (bool, bool) {
        let (at_u, at_v) = (self.states[u], self.states[v]);
        self.states[u].free_count = at_u.free_count - u32::from(at_v.mate == FREE);
        self.states[v].free_count = at_v.free_count - u32::from(at_u.mate == FREE);
        (at_u.mate == v, (at_u.free_count | at_v.free_count) & HUB != 0)
    }

    /// Some free neighbour of `v`.
    #[inline]
    pub(super) fn find<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> Option<Slot> {
        if self.count(v) == 0 {
            return None;
        }
        if !self.is_hub(v) {
            return cx.find_neighbor(v, |w| self.is_free(w));
        }
        self.stacks[v].find(cx, v, |w| self.states[w].mate == FREE)
    }

    #[inline(always)]
    pub(super) fn is_hub(&self, v: Slot) -> bool {
        self.states[v].free_count & HUB != 0
    }

    pub(super) fn make_hub<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.states[v].free_count |= HUB;
        self.stacks.insert(v, FreeStack::of(cx, v, |w| self.is_free(w)));
    }

    pub(super) fn trim_hub<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.stacks[v].trim(cx, v, |w| self.states[w].mate == FREE);
    }

    pub(super) fn drop_hub(&mut self, v: Slot) {
        self.states[v].free_count &= !HUB;
        self.stacks.remove(v);
    }

    #[inline(never)]
    fn push<W: Meter>(&mut self, cx: &mut Context<'_, W>, hub: Slot, free: Slot) {
        self.stacks[hub].push(cx, hub, free, |w| self.states[w].mate == FREE);
    }
}

#[cfg(test)]
impl FreeNeighbors {
    pub(super) fn audit(&self, graph: &crate::Graph) {
        for v in graph.vertices().map(|v| v.slot()) {
            let free = || graph.adjacent(v).iter().filter(|&&w| self.is_free(w));
            assert_ne!(self.states[v].mate, UNANNOUNCED);
            assert_eq!(self.count(v) as usize, free().count());
            if self.is_hub(v) {
                self.stacks[v].audit(graph, v, |w| self.is_free(w));
            }
        }
    }
}
