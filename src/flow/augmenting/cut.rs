//! A cut: the side that each vertex is on.
//!
//! Usually the side is one bit per vertex. But where a graph has many minimum cuts, as a grid has,
//! each removal of an arc can move the only minimum cut across half of the graph. So the cut can also
//! be described by *ranks*, which are numbers such that no residual arc leads to a higher rank. The
//! vertices below any rank between the source's and the sink's are then the source side of a minimum
//! cut, and choosing another such *threshold* moves them all in O(1). A vertex's bit says that it is
//! on the other side than its rank would put it.

use crate::engine::PerVertex;
use crate::graph::Slot;

/// The flag of a vertex that is not on the side on which the threshold puts it.
const MOVED: u8 = 1;
/// The flag of a vertex that is in [`Cut::moved`].
const LISTED: u8 = 2;

/// The flag with which a running search marks the vertices that it has visited. The two searches
/// that can run on one side have different flags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mark {
    /// The search began at some vertex, and may end at the terminal.
    #[default]
    FromVertex = 4,
    /// The search began at the terminal.
    FromTerminal = 8,
}

/// The rank of a vertex that is newer than the ranks. It is below no threshold.
const UNRANKED: u32 = u32::MAX;

/// The sides of the vertices, and the marks of the searches, which are read together.
#[derive(Clone, Debug, Default)]
pub(super) struct Cut {
    /// The flags of each vertex.
    flags: PerVertex<u8>,
    /// The rank of each vertex. The array is empty until ranks are computed.
    ranks: PerVertex<u32>,
    /// A vertex of lower rank is on the source side unless it has moved. It is 0 without ranks.
    threshold: u32,
    /// While there are ranks, this lists every vertex that has moved since the threshold was chosen.
    moved: Vec<Slot>,
    /// The number of residual arcs that lead to a higher rank, or `None` if they are not being
    /// counted. The ranks describe minimum cuts only while this is 0.
    rising_arcs: Option<usize>,
}

impl Cut {
    /// A cut with all slots below `slot_bound` on the sink side.
    pub(super) fn new(slot_bound: usize) -> Self {
        Self { flags: PerVertex::filled(slot_bound, 0), ..Self::default() }
    }

    /// The cut whose source side has the ranks up to that of `source`. No residual arc may lead to
    /// a higher rank.
    pub(super) fn from_ranks(slot_bound: usize, ranks: PerVertex<u32>, source: Slot) -> Self {
        let threshold: u32 = ranks[source] + 1;
        Self { ranks, threshold, rising_arcs: Some(0), ..Self::new(slot_bound) }
    }

    /// Puts a new vertex on the sink side.
    pub(super) fn insert_vertex(&mut self, v: Slot) {
        self.flags.grow_to(v.index() + 1, 0);
        // A reused slot may still be listed.
        self.flags[v] &= LISTED;
        if let Some(rank) = self.ranks.get_mut(v) {
            *rank = UNRANKED;
        }
    }

    /// Asks the processor to load what an update at `v` will read.
    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.flags.prefetch(v);
    }

    /// The rank of `v`.
    #[inline(always)]
    fn rank(&self, v: Slot) -> u32 {
        self.ranks.get(v).copied().unwrap_or(UNRANKED)
    }

    /// Whether `v` is a slot of the graph, and on the source side.
    #[inline(always)]
    pub(super) fn is_on_source_side(&self, v: Slot) -> bool {
        let has_moved: bool = self.flags.get(v).is_some_and(|flags| flags & MOVED != 0);
        has_moved != (self.rank(v) < self.threshold)
    }

    /// Whether an arc from `from` to `to` leads from the source side to the sink side.
    #[inline(always)]
    pub(super) fn is_crossed_by(&self, from: Slot, to: Slot) -> bool {
        self.is_on_source_side(from) && !self.is_on_source_side(to)
    }

    /// Moves `v` to the other side.
    #[inline]
    pub(super) fn move_across(&mut self, v: Slot) {
        self.flags[v] ^= MOVED;
        if self.threshold > 0 && self.flags[v] & LISTED == 0 {
            self.flags[v] |= LISTED;
            self.moved.push(v);
        }
    }

    /// Moves `v` to the sink side, unless it is there.
    pub(super) fn move_to_sink_side(&mut self, v: Slot) {
        if self.is_on_source_side(v) {
            self.move_across(v);
        }
    }

    /// Whether `v` has this mark.
    #[inline(always)]
    pub(super) fn has_mark(&self, v: Slot, mark: Mark) -> bool {
        self.flags[v] & mark as u8 != 0
    }

    /// Whether `v` has any mark.
    #[inline(always)]
    pub(super) fn is_marked(&self, v: Slot) -> bool {
        self.has_mark(v, Mark::FromVertex) | self.has_mark(v, Mark::FromTerminal)
    }

    /// Gives `v` this mark, or takes the mark away again.
    #[inline(always)]
    pub(super) fn toggle_mark(&mut self, v: Slot, mark: Mark) {
        self.flags[v] ^= mark as u8;
    }

    /// Notes that the residual graph has gained an arc from `from` to `to`.
    #[inline(always)]
    pub(super) fn add_residual_arc(&mut self, from: Slot, to: Slot) {
        if let Some(count) = self.rising_arcs {
            self.rising_arcs = Some(count + usize::from(self.rank(from) < self.rank(to)));
        }
    }

    /// Notes that the residual graph has lost an arc from `from` to `to`.
    #[inline(always)]
    pub(super) fn remove_residual_arc(&mut self, from: Slot, to: Slot) {
        if let Some(count) = self.rising_arcs {
            self.rising_arcs = Some(count - usize::from(self.rank(from) < self.rank(to)));
        }
    }

    /// Stops counting the rising arcs, so that the threshold stays as it is until there are new ranks.
    pub(super) fn freeze_threshold(&mut self) {
        self.rising_arcs = None;
    }

    /// Whether the ranks describe a minimum cut that has the arc from `from` to `to`.
    #[inline(always)]
    pub(super) fn has_ranked_cut_through(&self, from: Slot, to: Slot) -> bool {
        self.rising_arcs == Some(0) && self.rank(from) < self.rank(to)
    }

    /// Makes the ranks up to that of `v` the source side. The searches that moved vertices since
    /// the last call have paid for moving them back.
    pub(super) fn cut_above(&mut self, v: Slot) {
        for moved in self.moved.drain(..) {
            self.flags[moved] = 0;
        }
        self.threshold = self.rank(v) + 1;
    }
}

#[cfg(test)]
impl Cut {
    /// Asserts that no search has left marks, and that the count of rising arcs is right.
    pub(super) fn audit(&self, residual_arcs: impl Iterator<Item = (Slot, Slot)>) {
        assert!(self.flags.slots().all(|v| !self.is_marked(v)));
        if let Some(count) = self.rising_arcs {
            assert_eq!(count, residual_arcs.filter(|&(u, v)| self.rank(u) < self.rank(v)).count());
        }
    }
}
