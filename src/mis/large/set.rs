//! An independent set with the counters that a local search needs, and with an undo log.
//!
//! A member *blocks* its neighbours. A non-member is *free* if no member blocks it, and *tight* if exactly one
//! member does.

use crate::engine::{PerVertex, SparseSet};
use crate::graph::{Graph, Slot};

/// What the set knows about one vertex. Two nodes fill a cache line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(32))]
pub(super) struct Node {
    /// For a non-member, the number of members that block it, plus [`BARRED`] if a pin or a ban keeps it out.
    /// For a member, [`MEMBER`].
    pub(super) blockers: u32,
    /// The XOR of the slots of those members. For a tight vertex, that is the slot of its one blocker.
    blocker: u32,
    pub(super) weight: u64,
    /// For a non-member, the weight of its blockers. For a member, the weight of its tight neighbours.
    pub(super) opposing_weight: u128,
}

/// The count of blockers that marks a member.
const MEMBER: u32 = u32::MAX;
/// Is added to the blockers of a vertex that must stay out. It exceeds any degree, so no move takes such a vertex
/// for tight or free.
pub(super) const BARRED: u32 = 1 << 30;

impl Node {
    /// A free non-member of weight 1.
    pub(super) const NEW: Self = Self { blockers: 0, blocker: 0, weight: 1, opposing_weight: 0 };

    /// Whether the vertex is in the set.
    #[inline(always)]
    pub(super) fn is_member(&self) -> bool {
        self.blockers == MEMBER
    }

    /// Whether a pin or a ban keeps the vertex out of the set.
    #[inline(always)]
    pub(super) fn is_barred(&self) -> bool {
        self.blockers >= BARRED && !self.is_member()
    }

    /// The one member that blocks the vertex, if the vertex is tight.
    #[inline(always)]
    pub(super) fn only_blocker(&self) -> Option<Slot> {
        (self.blockers == 1).then_some(Slot::new(self.blocker))
    }

    /// How much more the vertex weighs than the vertices that oppose it.
    #[inline(always)]
    pub(super) fn surplus(&self) -> i128 {
        i128::from(self.weight) - self.opposing_weight as i128
    }
}

/// An independent set.
#[derive(Clone, Debug, Default)]
pub(super) struct Set {
    pub(super) nodes: PerVertex<Node>,
    /// The number of members.
    pub(super) size: usize,
    /// The total weight of the members.
    pub(super) weight: u128,
    /// The undo log: each vertex that has moved since the last report, and whether it entered.
    pub(super) moves: Vec<(Slot, bool)>,
    /// The vertices whose membership those moves have changed. They are tracked only under inertia.
    pub(super) changed: Option<SparseSet>,
}

impl Set {
    /// Records that `member`, which has this weight, now blocks the non-member `v`.
    #[inline(always)]
    pub(super) fn block(&mut self, v: Slot, member: Slot, weight: u64) {
        let before: Node = self.nodes[v];
        let node: &mut Node = &mut self.nodes[v];
        node.blockers += 1;
        node.blocker ^= member.number();
        node.opposing_weight += u128::from(weight);
        match before.blockers {
            // `v` has become tight.
            0 => self.nodes[member].opposing_weight += u128::from(before.weight),
            // `v` is no longer tight.
            1 => self.nodes[Slot::new(before.blocker)].opposing_weight -= u128::from(before.weight),
            _ => {}
        }
    }

    /// Records that `member`, which has this weight, no longer blocks `v`. Returns the new state of `v`.
    #[inline(always)]
    pub(super) fn unblock(&mut self, v: Slot, member: Slot, weight: u64) -> Node {
        let node: &mut Node = &mut self.nodes[v];
        node.blockers -= 1;
        node.blocker ^= member.number();
        node.opposing_weight -= u128::from(weight);
        let now: Node = *node;
        match now.blockers {
            // `v` is no longer tight.
            0 => self.nodes[member].opposing_weight -= u128::from(now.weight),
            // `v` has become tight.
            1 => self.nodes[Slot::new(now.blocker)].opposing_weight += u128::from(now.weight),
            _ => {}
        }
        now
    }

    /// Adds the free vertex `v` to the set.
    #[inline]
    pub(super) fn enter(&mut self, v: Slot, neighbors: &[Slot]) {
        let weight: u64 = self.nodes[v].weight;
        self.nodes[v].blockers = MEMBER;
        for &neighbor in neighbors {
            self.block(neighbor, v, weight);
        }
        self.size += 1;
        self.weight += u128::from(weight);
        self.log(v, true);
    }

    /// Takes the member `v` out of the set. Calls `unblocked` with each neighbour and its new state.
    #[inline(always)]
    pub(super) fn leave(
        &mut self,
        v: Slot,
        neighbors: impl Iterator<Item = Slot>,
        mut unblocked: impl FnMut(Slot, Node),
    ) {
        let weight: u64 = self.nodes[v].weight;
        for neighbor in neighbors {
            unblocked(neighbor, self.unblock(neighbor, v, weight));
        }
        self.nodes[v].blockers = 0;
        self.size -= 1;
        self.weight -= u128::from(weight);
        self.log(v, false);
    }

    /// Appends a move to the undo log.
    #[inline(always)]
    fn log(&mut self, v: Slot, has_entered: bool) {
        self.moves.push((v, has_entered));
        if let Some(changed) = &mut self.changed {
            changed.set(v, !changed.contains(v));
        }
    }

    /// Empties the undo log without reporting it, and frees its memory.
    pub(super) fn forget_moves(&mut self) {
        self.moves = Vec::new();
        if let Some(changed) = &mut self.changed {
            *changed = SparseSet::default();
        }
    }

    /// Sets whether a pin or a ban keeps the non-member `v` out. A barred vertex does not count as tight.
    pub(super) fn set_barred(&mut self, v: Slot, is_barred: bool) {
        let weight = u128::from(self.nodes[v].weight);
        if let Some(member) = self.nodes[v].only_blocker() {
            self.nodes[member].opposing_weight -= weight;
        }
        self.nodes[v].blockers &= !BARRED;
        if is_barred {
            self.nodes[v].blockers |= BARRED;
        }
        if let Some(member) = self.nodes[v].only_blocker() {
            self.nodes[member].opposing_weight += weight;
        }
    }

    /// Takes back all moves after the first `kept`, and returns the work that this took.
    pub(super) fn undo(&mut self, graph: &Graph, kept: usize) -> usize {
        let mut work: usize = 0;
        while self.moves.len() > kept {
            let (v, has_entered) = self.moves[self.moves.len() - 1];
            if has_entered {
                self.leave(v, graph.adjacent(v).iter().copied(), |_, _| {});
            } else {
                self.enter(v, graph.adjacent(v));
            }
            // The reverse move has been logged too, so two entries go.
            self.moves.truncate(self.moves.len() - 2);
            work += 1 + graph.degree_at(v);
        }
        work
    }
}
