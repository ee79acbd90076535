//! An independent set with what a local search asks of it in O(1), and with an undo.

use crate::engine::{PerVertex, SparseSet};
use crate::graph::Slot;

/// A vertex is *tight* if exactly one member keeps it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(32))]
pub(super) struct Node {
    /// Its member neighbours, plus [`BARRED`] if a rule keeps it out; [`MEMBER`] for a member.
    pub(super) blockers: u32,
    /// The XOR of those, which names the one of a tight vertex.
    blocker: u32,
    pub(super) weight: u64,
    /// The weight of its member neighbours; for a member, that of its tight ones.
    pub(super) against: u128,
}

const MEMBER: u32 = u32::MAX;
/// More than any degree, so no move takes such a vertex for tight or free.
pub(super) const BARRED: u32 = 1 << 30;

impl Node {
    pub(super) const NEW: Self = Self { blockers: 0, blocker: 0, weight: 1, against: 0 };

    #[inline(always)]
    pub(super) fn is_member(&self) -> bool {
        self.blockers == MEMBER
    }

    #[inline(always)]
    pub(super) fn only_blocker(&self) -> Option<Slot> {
        (self.blockers == 1).then_some(Slot::new(self.blocker))
    }

    /// What it weighs beyond those that it stands against.
    #[inline(always)]
    pub(super) fn surplus(&self) -> i128 {
        i128::from(self.weight) - self.against as i128
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Set {
    pub(super) nodes: PerVertex<Node>,
    pub(super) size: usize,
    pub(super) weight: u128,
    /// Each move since the last report, and whether it was an entry.
    pub(super) moves: Vec<(Slot, bool)>,
    /// Under inertia, the vertices that those moves have changed.
    pub(super) changed: Option<SparseSet>,
}

impl Set {
    /// The member `by` becomes a neighbour of the outsider `v`.
    #[inline(always)]
    pub(super) fn block(&mut self, v: Slot, by: Slot, weight: u64) {
        let before: Node = self.nodes[v];
        let node: &mut Node = &mut self.nodes[v];
        (node.blockers, node.blocker) = (before.blockers + 1, before.blocker ^ by.number());
        node.against += u128::from(weight);
        match before.blockers {
            0 => self.nodes[by].against += u128::from(before.weight),
            1 => self.nodes[Slot::new(before.blocker)].against -= u128::from(before.weight),
            _ => {}
        }
    }

    /// The reverse. Returns what `v` has become.
    #[inline(always)]
    pub(super) fn unblock(&mut self, v: Slot, by: Slot, weight: u64) -> Node {
        let node: &mut Node = &mut self.nodes[v];
        (node.blockers, node.blocker) = (node.blockers - 1, node.blocker ^ by.number());
        node.against -= u128::from(weight);
        let now: Node = *node;
        match now.blockers {
            0 => self.nodes[by].against -= u128::from(now.weight),
            1 => self.nodes[Slot::new(now.blocker)].against += u128::from(now.weight),
            _ => {}
        }
        now
    }

    /// `v` has no member neighbour.
    #[inline]
    pub(super) fn enter(&mut self, v: Slot, neighbors: &[Slot]) {
        let weight: u64 = self.nodes[v].weight;
        self.nodes[v].blockers = MEMBER;
        neighbors.iter().for_each(|&w| self.block(w, v, weight));
        (self.size, self.weight) = (self.size + 1, self.weight + u128::from(weight));
        self.note(v, true);
    }

    /// Shows `loosened` each neighbour with what it has become.
    #[inline(always)]
    pub(super) fn leave(
        &mut self,
        v: Slot,
        neighbors: impl Iterator<Item = Slot>,
        mut loosened: impl FnMut(Slot, Node),
    ) {
        let weight: u64 = self.nodes[v].weight;
        neighbors.for_each(|w| loosened(w, self.unblock(w, v, weight)));
        self.nodes[v].blockers = 0;
        (self.size, self.weight) = (self.size - 1, self.weight - u128::from(weight));
        self.note(v, false);
    }

    #[inline(always)]
    fn note(&mut self, v: Slot, has_entered: bool) {
        self.moves.push((v, has_entered));
        if let Some(changed) = &mut self.changed {
            changed.set(v, !changed.contains(v));
        }
    }

    pub(super) fn forget_moves(&mut self) {
        self.moves = Vec::new();
        self.changed.iter_mut().for_each(|changed| *changed = SparseSet::default());
    }

    /// Whether a rule keeps the outsider `v` out.
    pub(super) fn bar(&mut self, v: Slot, is_barred: bool) {
        let weight = u128::from(self.nodes[v].weight);
        self.nodes[v]
            .only_blocker()
            .into_iter()
            .for_each(|member| self.nodes[member].against -= weight);
        self.nodes[v].blockers =
            self.nodes[v].blockers & !BARRED | if is_barred { BARRED } else { 0 };
        self.nodes[v]
            .only_blocker()
            .into_iter()
            .for_each(|member| self.nodes[member].against += weight);
    }

    /// Takes back the moves after the first `kept`. Returns the work.
    pub(super) fn undo<'g>(
        &mut self,
        kept: usize,
        neighbors: impl Fn(Slot) -> &'g [Slot],
    ) -> usize {
        let mut work: usize = 0;
        while self.moves.len() > kept {
            let (v, has_entered) = self.moves[self.moves.len() - 1];
            match has_entered {
                true => self.leave(v, neighbors(v).iter().copied(), |_, _| {}),
                false => self.enter(v, neighbors(v)),
            }
            self.moves.truncate(self.moves.len() - 2);
            work += 1 + neighbors(v).len();
        }
        work
    }
}
