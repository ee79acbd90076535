//! Inserting and removing an edge, and fetching ahead what that will touch.
//!
//! The large functions here are inlined into each engine's batch loop, but only in a build without debug
//! assertions. The tests compile that loop for every engine, and would spend minutes on the copies.

use super::sets::Ends;
use super::{Error, Graph, Slot, Vertex};

impl Graph {
    /// Adds an edge, and returns whether it is new. O(1) amortized.
    #[inline]
    pub fn insert_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        self.try_insert(u, v).ok_or_else(|| self.explain_bad_ends(u, v))
    }

    /// Removes an edge, and returns whether it was there. O(1) amortized.
    #[inline]
    pub fn remove_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        self.try_remove(u, v).ok_or_else(|| self.explain_bad_ends(u, v))
    }

    /// Checks that `u` and `v` are two different vertices of this graph.
    pub(crate) fn check_ends(&self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.slot(u)?;
        self.slot(v)?;
        if u == v { Err(Error::SelfLoop) } else { Ok(()) }
    }

    /// Finds out why the graph has refused an update of the edge between `u` and `v`.
    #[cold]
    pub(crate) fn explain_bad_ends(&self, u: Vertex, v: Vertex) -> Error {
        self.check_ends(u, v).expect_err("the graph refuses an edge only because of its ends")
    }

    #[inline(never)]
    fn try_insert(&mut self, u: Vertex, v: Vertex) -> Option<bool> {
        if self.is_directed() { self.insert_arc(u, v) } else { self.join(u, v) }
    }

    #[inline(never)]
    fn try_remove(&mut self, u: Vertex, v: Vertex) -> Option<bool> {
        if self.is_directed() { self.remove_arc(u, v) } else { self.part(u, v) }
    }

    /// Adds an edge to an undirected graph, and returns whether it is new; `None` if it is refused.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn join(&mut self, u: Vertex, v: Vertex) -> Option<bool> {
        let mut ends: Ends<'_> = self.records.ends(u, v)?;
        if ends.are_joined() {
            return Some(false);
        }
        add_other(&mut ends, 0, u.slot, &mut self.non_isolated);
        add_other(&mut ends, 1, v.slot, &mut self.non_isolated);
        if let Some(weights) = &mut self.weights {
            weights.append(u.slot);
            weights.append(v.slot);
        }
        self.edge_count += 1;
        Some(true)
    }

    /// Removes an edge from an undirected graph, and returns whether it was there; `None` if it is refused.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn part(&mut self, u: Vertex, v: Vertex) -> Option<bool> {
        let mut ends: Ends<'_> = self.records.ends(u, v)?;
        let Some(position) = ends.remove_other(0) else { return Some(false) };
        if let (Some(other_position), Some(weights)) = (ends.remove_other(1), &mut self.weights) {
            weights.remove(u.slot, position);
            weights.remove(v.slot, other_position);
        }
        let (u_is_isolated, v_is_isolated) = (ends.is_empty(0), ends.is_empty(1));
        if u_is_isolated {
            self.unlist(u.slot);
        }
        if v_is_isolated {
            self.unlist(v.slot);
        }
        self.edge_count -= 1;
        self.records.sets.give_back_memory();
        Some(true)
    }

    pub(super) fn forget_neighbor(&mut self, v: Slot, neighbor: Slot) {
        if let (Some(position), Some(weights)) =
            (self.records.sets.take(v, neighbor), &mut self.weights)
        {
            weights.remove(v, position);
        }
        if self.degree_at(v) == 0 {
            self.unlist(v);
        }
    }

    pub(super) fn unlist(&mut self, isolated: Slot) {
        let (sets, listed) = (&mut self.records.sets, &mut self.non_isolated);
        let rank: u32 = sets.mark_mut(isolated).rank;
        sets.mark_mut(listed[listed.len() - 1]).rank = rank;
        listed.swap_remove(rank as usize);
        if listed.capacity() > 4 * listed.len() + 4096 {
            listed.shrink_to(2 * listed.len());
        }
    }

    /// Starts loading a vertex's record.
    #[inline(always)]
    pub(crate) fn prefetch_record(&self, slot: Slot) {
        self.records.sets.prefetch(slot);
    }

    /// Whether prefetching the lists is worth its instructions.
    #[inline(always)]
    pub(crate) fn lists_outgrow_cache(&self) -> bool {
        self.records.sets.words() > (2 << 20) / size_of::<Slot>()
    }

    /// Whether a few bytes for each vertex are too many for the cache.
    #[inline(always)]
    pub(crate) fn states_outgrow_cache(&self) -> bool {
        self.slot_bound() > 1 << 19
    }

    /// Starts loading the lists of an edge's ends. This reads the records, so prefetch them well before.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn prefetch_lists(&self, u: Slot, v: Slot) {
        self.records.sets.prefetch_item(u, v);
        self.records.sets.prefetch_item(v, u);
    }

    /// Starts loading the rest of what removing an edge touches, once its lists have arrived.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn prefetch_removal(&self, u: Slot, v: Slot) {
        self.records.sets.prefetch_removal(u, v);
        self.records.sets.prefetch_removal(v, u);
    }
}

/// Adds the edge at one end, which is in this slot.
#[inline(always)]
pub(super) fn add_other(ends: &mut Ends<'_>, end: usize, slot: Slot, non_isolated: &mut Vec<Slot>) {
    if ends.is_empty(end) {
        ends.mark(end).rank = non_isolated.len() as u32;
        non_isolated.push(slot);
    }
    ends.add_other(end);
}
