//! Two search trees that last between updates, after Boykov and Kolmogorov: all that the source reaches in the
//! residual graph, and all that reaches the sink.
//!
//! **Invariant.** Each residual arc that leaves the source's tree, or enters the sink's, is among the `open` ones.
//! So once there is none, the trees are closed and apart, and the flow is maximum. An *orphan*, which has lost the arc
//! to its parent, does not harm that. So orphans wait until a path is needed, which most updates never do.

use std::collections::VecDeque;

use super::arcs::{Arcs, Half};
use crate::engine::PerVertex;
use crate::graph::Slot;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tree {
    #[default]
    Neither,
    Source,
    Sink,
}

impl Tree {
    /// Of the half that leads from a vertex to its parent and the one back, that along which flow goes.
    #[inline(always)]
    fn downstream(self, up: Half) -> Half {
        up ^ Half::from(self == Self::Source)
    }
}

/// The work for each arc and vertex after which the trees are worn.
const WEAR: u64 = 8;
/// In place of the half that leads to a parent.
const ROOT: Half = Half::MAX;
const ORPHAN: Half = Half::MAX - 1;

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    tree: Tree,
    up: Half,
    /// It was this deep in the round of adoptions that `checked` names.
    depth: u32,
    checked: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Trees {
    pub(super) arcs: Arcs,
    nodes: PerVertex<Node>,
    open: VecDeque<Half>,
    orphans: VecDeque<Slot>,
    round: u64,
    /// All work so far, and what it was when the trees were planted.
    pub(super) work: u64,
    planted: u64,
}

impl Trees {
    pub(super) fn admit(&mut self, slot_bound: usize) {
        self.arcs.admit(slot_bound);
        self.nodes.grow_to(slot_bound, Node::default());
    }

    #[inline(always)]
    pub(super) fn tree(&self, v: Slot) -> Tree {
        self.nodes[v].tree
    }

    /// Starts both trees anew, from these roots.
    pub(super) fn plant(&mut self, roots: Option<[Slot; 2]>) {
        self.open.clear();
        self.orphans.clear();
        for v in self.nodes.slots() {
            (self.nodes[v], self.work) = (Node::default(), self.work + 1);
        }
        self.planted = self.work;
        for (root, tree) in roots.into_iter().flatten().zip([Tree::Source, Tree::Sink]) {
            self.attach(root, tree, ROOT);
        }
    }

    /// Whether the trees have cost much more than new ones would. Adoptions make them ever deeper.
    pub(super) fn are_worn(&self, slot_bound: usize) -> bool {
        self.work - self.planted > WEAR * (self.arcs.count() + slot_bound) as u64
    }

    /// The arc's flow must be within the capacity.
    pub(super) fn set_capacity(&mut self, arc: Half, capacity: i64) {
        self.arcs.set_capacity(arc, capacity);
        if self.arcs.room(arc) > 0 { self.open.push_back(arc) } else { self.cut(arc) }
    }

    #[inline]
    pub(super) fn send(&mut self, half: Half, amount: i64) {
        self.work += 1;
        if self.arcs.room(half ^ 1) == 0 {
            self.open.push_back(half ^ 1);
        }
        self.arcs.send(half, amount);
        if self.arcs.room(half) == 0 {
            self.cut(half);
        }
    }

    /// The half has no room any more, so nothing can hang by it.
    fn cut(&mut self, half: Half) {
        for (v, tree, up) in
            [(self.arcs.to(half), Tree::Source, half ^ 1), (self.arcs.from(half), Tree::Sink, half)]
        {
            if (self.nodes[v].tree, self.nodes[v].up) == (tree, up) {
                self.nodes[v].up = ORPHAN;
                self.orphans.push_back(v);
            }
        }
    }

    fn attach(&mut self, v: Slot, tree: Tree, up: Half) {
        self.nodes[v] = Node { tree, up, ..Node::default() };
        self.work += self.arcs.leaving(v).len() as u64;
        for &half in self.arcs.leaving(v) {
            let onward: Half = tree.downstream(half ^ 1);
            if self.arcs.room(onward) > 0 && self.tree(self.arcs.to(half)) != tree {
                self.open.push_back(onward);
            }
        }
    }

    /// Mends and grows the trees until a residual arc joins them, and sends what fits through that. Returns the
    /// amount, or `None` if the flow is maximum.
    pub(super) fn augment(&mut self) -> Option<i64> {
        let bridge: Half = loop {
            let half: Half = self.open.pop_front()?;
            let (from, to) = (self.arcs.from(half), self.arcs.to(half));
            self.work += 1;
            match (self.tree(from), self.tree(to)) {
                _ if self.arcs.room(half) == 0 => {}
                (Tree::Source, Tree::Neither) => self.attach(to, Tree::Source, half ^ 1),
                (Tree::Neither, Tree::Sink) => self.attach(from, Tree::Sink, half),
                (Tree::Source, Tree::Sink) if self.orphans.is_empty() => break half,
                (Tree::Source, Tree::Sink) => {
                    self.open.push_front(half);
                    self.adopt_orphans();
                }
                _ => {}
            }
        };
        self.open.push_front(bridge);
        let mut path: Vec<Half> = vec![bridge];
        for mut v in [self.arcs.from(bridge), self.arcs.to(bridge)] {
            while let Node { tree, up: up @ ..ORPHAN, .. } = self.nodes[v] {
                path.push(tree.downstream(up));
                v = self.arcs.to(up);
            }
        }
        let amount: i64 = path.iter().map(|&half| self.arcs.room(half)).min()?;
        // Those nearest to a root are orphaned first, so the others can hang on them again.
        path.into_iter().rev().for_each(|half| self.send(half, amount));
        Some(amount)
    }

    /// Each orphan takes the neighbour nearest to its root as a parent. If it finds none, it leaves the tree, and its
    /// children are orphans.
    fn adopt_orphans(&mut self) {
        self.round += 1;
        while let Some(v) = self.orphans.pop_front() {
            let (tree, degree) = (self.tree(v), self.arcs.leaving(v).len());
            let mut best: (u32, Half) = (u32::MAX, ORPHAN);
            for i in 0..degree {
                let up: Half = self.arcs.leaving(v)[i];
                if self.arcs.room(tree.downstream(up)) > 0 && self.tree(self.arcs.to(up)) == tree {
                    best = self.depth(self.arcs.to(up)).map_or(best, |depth| best.min((depth, up)));
                }
            }
            self.work += 1 + degree as u64;
            branch!("capacity: adoption", best.1 != ORPHAN);
            self.nodes[v].up = best.1;
            if best.1 == ORPHAN {
                self.release(v, tree);
            }
        }
    }

    fn release(&mut self, v: Slot, tree: Tree) {
        self.nodes[v].tree = Tree::Neither;
        for &half in self.arcs.leaving(v) {
            let neighbor: &mut Node = &mut self.nodes[self.arcs.to(half)];
            if neighbor.tree == tree && self.arcs.room(tree.downstream(half)) > 0 {
                self.open.push_back(tree.downstream(half));
            }
            if neighbor.tree == tree && neighbor.up == half ^ 1 {
                neighbor.up = ORPHAN;
                self.orphans.push_back(self.arcs.to(half));
            }
        }
    }

    /// `None` if the way up ends at an orphan. Otherwise that way is remembered for this round.
    fn depth(&mut self, start: Slot) -> Option<u32> {
        let (mut v, mut steps) = (start, 0);
        let depth: u32 = loop {
            self.work += 1;
            match self.nodes[v] {
                Node { up: ROOT, .. } => break steps,
                Node { up: ORPHAN, .. } => return None,
                Node { depth, checked, .. } if checked == self.round => break depth + steps,
                Node { up, .. } => (v, steps) = (self.arcs.to(up), steps + 1),
            }
        };
        v = start;
        for step in 0..steps {
            (self.nodes[v].depth, self.nodes[v].checked) = (depth - step, self.round);
            v = self.arcs.to(self.nodes[v].up);
        }
        Some(depth)
    }

    /// Each vertex hangs from its root or from an orphan, by residual arcs.
    #[cfg(test)]
    pub(super) fn audit(&self) {
        assert!(self.open.is_empty());
        for v in self.nodes.slots().filter(|&v| self.tree(v) != Tree::Neither) {
            let parent =
                |&w: &Slot| (self.nodes[w].up < ORPHAN).then(|| self.arcs.to(self.nodes[w].up));
            assert!(
                std::iter::successors(Some(v), parent).nth(self.nodes.slots().count()).is_none()
            );
            assert_eq!(
                self.orphans.iter().filter(|&&w| w == v).count(),
                usize::from(self.nodes[v].up == ORPHAN)
            );
            if let Some(parent) = parent(&v) {
                assert!(
                    self.tree(parent) == self.tree(v)
                        && self.arcs.room(self.tree(v).downstream(self.nodes[v].up)) > 0
                );
            }
        }
    }
}
