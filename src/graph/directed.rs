//! What differs when edges are arcs: a record lists the successors only, and the predecessors are
//! kept beside the records.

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

    #[inline(never)]
    pub(super) fn insert_arc(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        let [at_u, _] = self.records.ends_mut(u, v)?;
        if self.lists.contains(&at_u.neighbors, v.slot) {
            return Ok(false);
        }
        at_u.enlist(u.slot, &mut self.non_isolated);
        self.lists.push(&mut at_u.neighbors, v.slot);
        self.incoming.get_or_insert_default().insert(v.slot, u.slot);
        self.edge_count += 1;
        Ok(true)
    }

    #[inline(never)]
    pub(super) fn remove_arc(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        self.records.ends_mut(u, v)?;
        let removed: bool = self.incoming.get_or_insert_default().remove(v.slot, u.slot);
        if removed {
            self.forget_neighbor(u.slot, v.slot);
            self.edge_count -= 1;
            self.give_back_memory();
        }
        Ok(removed)
    }
}
