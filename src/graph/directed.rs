//! What differs when edges are arcs: a record lists the successors only, and the predecessors are
//! kept beside the records.

use super::edges::add_other;
use super::{Error, Graph, Slot, SlotSets, Vertex};

impl Graph {
    /// A directed graph of `count` isolated vertices, as [`Flow`](crate::Flow) needs. O(count).
    ///
    /// Its edge `(u, v)` is the arc from `u` to `v`, and another edge than `(v, u)`. A vertex's
    /// neighbours and degree are those of its outgoing arcs.
    pub fn directed(count: usize) -> Result<Self, Error> {
        Ok(Self { incoming: Some(SlotSets::default()), ..Self::with_vertices(count)? })
    }

    /// Whether the edges are arcs.
    #[inline(always)]
    pub fn is_directed(&self) -> bool {
        self.incoming.is_some()
    }

    /// The slots of the vertices with an arc to this one; none in an undirected graph. O(1).
    #[inline]
    pub fn predecessors(&self, slot: Slot) -> &[Slot] {
        self.incoming.as_ref().map_or(&[], |incoming| incoming.of(slot))
    }

    pub(crate) fn empty(directed: bool) -> Self {
        Self { incoming: directed.then(SlotSets::default), ..Self::default() }
    }

    /// Returns whether the arc is new; `None` if it is refused.
    #[inline(never)]
    pub(crate) fn insert_arc(&mut self, u: Vertex, v: Vertex) -> Option<bool> {
        let is_new: bool = self.add_entry(u, v)?;
        if is_new {
            self.incoming.get_or_insert_default().insert(v.slot, u.slot);
        }
        Some(is_new)
    }

    /// Appends `v` to the list of `u` alone, unless it is there.
    pub(super) fn add_entry(&mut self, u: Vertex, v: Vertex) -> Option<bool> {
        let is_new: bool = !self.records.sets.contains(u.slot, v.slot);
        let mut ends = self.records.ends(u, v)?;
        if is_new {
            add_other(&mut ends, 0, u.slot, &mut self.non_isolated);
            self.weights.iter_mut().for_each(|weights| weights.append(u.slot));
            self.edge_count += 1;
        }
        Some(is_new)
    }

    /// Returns whether the arc was there; `None` if it is refused.
    #[inline(never)]
    pub(crate) fn remove_arc(&mut self, u: Vertex, v: Vertex) -> Option<bool> {
        self.records.ends(u, v)?;
        let removed: bool = self.incoming.get_or_insert_default().remove(v.slot, u.slot);
        if removed {
            self.forget_neighbor(u.slot, v.slot);
            self.edge_count -= 1;
        }
        Some(removed)
    }
}
