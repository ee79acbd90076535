//! Two search trees in the residual graph, after Boykov and Kolmogorov, kept from one update to
//! the next.
//!
//! The *source tree* grows along residual arcs away from the source, and the *sink tree* grows
//! backwards from the sink. A vertex in neither tree is *free*. A residual arc from the source tree
//! to the sink tree, a *bridge*, completes an augmenting path. A vertex becomes an *orphan* when it
//! loses the residual arc that joins it to its parent. *Adoption* finds the orphan a new parent.
//!
//! **Invariant.** Every arc with residual capacity that leaves the source tree, or enters the sink
//! tree, is in the queue of *active* arcs. So when the queue is empty, no residual arc leaves the
//! source tree, and the flow is maximum. A cut needs only the set of vertices, and not their parents. Orphans
//! therefore stay
//! in their tree until an augmenting path must be traced, which most updates never need.

use std::collections::VecDeque;

use super::residual::{ArcId, ResidualGraph, reverse};
use crate::engine::PerVertex;
use crate::graph::Slot;

/// The trees are rebuilt once the work exceeds this factor times the arcs and vertices.
/// Adoptions make the trees deeper,
/// and so make augmenting paths longer. A lower number keeps the trees shallower, but pays the
/// O(n + m) of growing new trees more often.
const REBUILD_WORK_FACTOR: u64 = 8;
/// The value of `parent_arc` for the source and the sink.
const ROOT: ArcId = ArcId::MAX;
/// The value of `parent_arc` for a vertex that has lost its parent.
const ORPHAN: ArcId = ArcId::MAX - 1;

/// The search tree to which a vertex belongs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tree {
    /// The vertex is in neither tree.
    #[default]
    Free,
    /// The vertex is in the tree whose root is the source.
    Source,
    /// The vertex is in the tree whose root is the sink.
    Sink,
}

impl Tree {
    /// Given the arc from a child to its parent, returns the arc between the two that an augmenting
    /// path uses: from parent to child in the source tree, and from child to parent in the sink
    /// tree.
    #[inline(always)]
    fn path_arc(self, parent_arc: ArcId) -> ArcId {
        if self == Self::Source { reverse(parent_arc) } else { parent_arc }
    }
}

/// The place of one vertex in the search trees.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// The tree to which the vertex belongs. The other fields mean nothing for a free vertex.
    tree: Tree,
    /// The arc from the vertex to its parent, or [`ROOT`] or [`ORPHAN`].
    parent_arc: ArcId,
    /// The cached number of arcs between the vertex and its root.
    depth: u32,
    /// The round of adoptions in which `depth` was computed. The depth is valid only in that round.
    depth_round: u64,
}

impl Node {
    /// Whether the vertex, which must be in a tree, is neither a root nor an orphan.
    #[inline(always)]
    fn has_parent(&self) -> bool {
        self.parent_arc != ROOT && self.parent_arc != ORPHAN
    }
}

/// A residual graph with its source tree and its sink tree.
#[derive(Clone, Debug, Default)]
pub(super) struct SearchTrees {
    /// The residual graph. After pushing flow in it directly, call [`rebuild`](Self::rebuild).
    pub(super) residual: ResidualGraph,
    /// The place of each vertex in the trees.
    nodes: PerVertex<Node>,
    /// The arcs that may extend a tree or be a bridge. Each is checked when it leaves the queue.
    active_arcs: VecDeque<ArcId>,
    /// The orphans that wait for adoption.
    orphans: VecDeque<Slot>,
    /// The number of the latest round of adoptions. A new round invalidates all cached depths.
    adoption_round: u64,
    /// The engine's work so far, counted in arcs and vertices touched.
    pub(super) work: u64,
    /// The value of `work` when the trees were last rebuilt.
    work_at_rebuild: u64,
}

impl SearchTrees {
    /// Extends the per-vertex arrays to cover all vertex indices below `slot_bound`.
    pub(super) fn grow_to(&mut self, slot_bound: usize) {
        self.residual.grow_to(slot_bound);
        self.nodes.grow_to(slot_bound, Node::default());
    }

    /// The tree to which `v` belongs.
    #[inline(always)]
    pub(super) fn tree(&self, v: Slot) -> Tree {
        self.nodes[v].tree
    }

    /// Discards both trees, and starts new trees at the source and the sink if these are given. The
    /// new trees grow during the next calls of [`augment`](Self::augment).
    pub(super) fn rebuild(&mut self, terminals: Option<[Slot; 2]>) {
        self.active_arcs.clear();
        self.orphans.clear();
        for v in self.nodes.slots() {
            self.nodes[v] = Node::default();
            self.work += 1;
        }
        self.work_at_rebuild = self.work;
        if let Some([source, sink]) = terminals {
            self.attach(source, Tree::Source, ROOT);
            self.attach(sink, Tree::Sink, ROOT);
        }
    }

    /// Whether the work since the last rebuild is much more than growing new trees would take.
    pub(super) fn should_rebuild(&self, slot_bound: usize) -> bool {
        let graph_size: u64 = (self.residual.arc_count() + slot_bound) as u64;
        self.work - self.work_at_rebuild > REBUILD_WORK_FACTOR * graph_size
    }

    /// Sets the capacity of the forward arc `arc`, and keeps the invariant of the trees. The arc's
    /// flow must not exceed `capacity`.
    pub(super) fn set_capacity(&mut self, arc: ArcId, capacity: i64) {
        self.residual.set_capacity(arc, capacity);
        if self.residual.residual_capacity(arc) > 0 {
            self.active_arcs.push_back(arc);
        } else {
            self.orphan_child_of(arc);
        }
    }

    /// Pushes `amount` along `arc`, and keeps the invariant of the trees.
    #[inline]
    pub(super) fn push_flow(&mut self, arc: ArcId, amount: i64) {
        self.work += 1;
        // The opposite arc is about to gain residual capacity, and so may extend a tree.
        if self.residual.residual_capacity(reverse(arc)) == 0 {
            self.active_arcs.push_back(reverse(arc));
        }
        self.residual.push_flow(arc, amount);
        if self.residual.residual_capacity(arc) == 0 {
            self.orphan_child_of(arc);
        }
    }

    /// If the arc `saturated` joins a child to its parent in either tree, makes the child an
    /// orphan.
    fn orphan_child_of(&mut self, saturated: ArcId) {
        // The child is the head of the arc in the source tree, and the tail in the sink tree.
        for (child, tree, parent_arc) in [
            (self.residual.head(saturated), Tree::Source, reverse(saturated)),
            (self.residual.tail(saturated), Tree::Sink, saturated),
        ] {
            let node: &mut Node = &mut self.nodes[child];
            if node.tree == tree && node.parent_arc == parent_arc {
                node.parent_arc = ORPHAN;
                self.orphans.push_back(child);
            }
        }
    }

    /// Adds the free vertex `v` to `tree`, and activates the arcs by which the tree can grow from
    /// `v`.
    fn attach(&mut self, v: Slot, tree: Tree, parent_arc: ArcId) {
        self.nodes[v] = Node { tree, parent_arc, ..Node::default() };
        self.work += self.residual.outgoing(v).len() as u64;
        for &arc in self.residual.outgoing(v) {
            let neighbor: Slot = self.residual.head(arc);
            // As a child of `v`, the neighbour would have the reverse of `arc` as its parent arc.
            let path_arc: ArcId = tree.path_arc(reverse(arc));
            if self.residual.residual_capacity(path_arc) > 0 && self.tree(neighbor) != tree {
                self.active_arcs.push_back(path_arc);
            }
        }
    }

    /// Finds an augmenting path, and pushes as much along the path as fits. Returns the amount, or
    /// `None` if the flow is maximum.
    pub(super) fn augment(&mut self) -> Option<i64> {
        let bridge: ArcId = self.grow_until_bridge()?;
        // The bridge may have residual capacity left afterwards, so it stays active.
        self.active_arcs.push_front(bridge);
        let mut path: Vec<ArcId> = vec![bridge];
        for mut v in [self.residual.tail(bridge), self.residual.head(bridge)] {
            while self.nodes[v].has_parent() {
                let Node { tree, parent_arc, .. } = self.nodes[v];
                path.push(tree.path_arc(parent_arc));
                v = self.residual.head(parent_arc);
            }
        }
        let amount: i64 = self.residual.bottleneck(&path);
        // Within each tree, the orphans nearest to the root are queued first. Once those are adopted, the
        // vertices below them are valid parents for the later orphans.
        for &arc in path.iter().rev() {
            self.push_flow(arc, amount);
        }
        Some(amount)
    }

    /// Grows the trees along the active arcs until it finds a bridge, and returns the bridge. There
    /// are no orphans at that point. Returns `None` if the active arcs run out.
    #[inline(always)]
    fn grow_until_bridge(&mut self) -> Option<ArcId> {
        while let Some(arc) = self.active_arcs.pop_front() {
            self.work += 1;
            if self.residual.residual_capacity(arc) == 0 {
                continue;
            }
            let tail: Slot = self.residual.tail(arc);
            let head: Slot = self.residual.head(arc);
            match (self.tree(tail), self.tree(head)) {
                (Tree::Source, Tree::Free) => self.attach(head, Tree::Source, reverse(arc)),
                (Tree::Free, Tree::Sink) => self.attach(tail, Tree::Sink, arc),
                (Tree::Source, Tree::Sink) if self.orphans.is_empty() => return Some(arc),
                (Tree::Source, Tree::Sink) => {
                    // An end may be cut off from its root. Repair the trees, then look again.
                    self.active_arcs.push_front(arc);
                    self.adopt_orphans();
                }
                _ => {}
            }
        }
        None
    }

    /// Gives every orphan a new parent in its tree, or else makes the orphan free.
    fn adopt_orphans(&mut self) {
        self.adoption_round += 1;
        while let Some(v) = self.orphans.pop_front() {
            let parent_arc: Option<ArcId> = self.best_parent_arc(v);
            branch!("capacity: adoption", parent_arc.is_some());
            match parent_arc {
                Some(arc) => self.nodes[v].parent_arc = arc,
                None => self.make_free(v),
            }
        }
    }

    /// Returns the arc from `orphan` to its possible parent of least depth; the lower arc id breaks a
    /// tie. A possible parent is in the same tree, is still connected to the root, and is joined to
    /// the orphan by an arc with residual capacity in the direction of an augmenting path.
    #[inline]
    fn best_parent_arc(&mut self, orphan: Slot) -> Option<ArcId> {
        let tree: Tree = self.tree(orphan);
        let degree: usize = self.residual.outgoing(orphan).len();
        self.work += 1 + degree as u64;
        let mut best: Option<(u32, ArcId)> = None;
        for i in 0..degree {
            let arc: ArcId = self.residual.outgoing(orphan)[i];
            let parent: Slot = self.residual.head(arc);
            if self.residual.residual_capacity(tree.path_arc(arc)) <= 0 || self.tree(parent) != tree
            {
                continue;
            }
            // `depth` returns `None` for the orphan's descendants, so adoption cannot create a cycle.
            let Some(depth) = self.depth(parent) else { continue };
            if best.is_none_or(|best| (depth, arc) < best) {
                best = Some((depth, arc));
            }
        }
        best.map(|(_, arc)| arc)
    }

    /// Takes the orphan `v` out of its tree, and makes its children orphans.
    fn make_free(&mut self, v: Slot) {
        let tree: Tree = self.tree(v);
        self.nodes[v].tree = Tree::Free;
        for &arc in self.residual.outgoing(v) {
            let w: Slot = self.residual.head(arc);
            let neighbor: &mut Node = &mut self.nodes[w];
            if neighbor.tree != tree {
                continue;
            }
            // The tree could grow back from `w` to `v`, so the invariant needs that arc active.
            if self.residual.residual_capacity(tree.path_arc(arc)) > 0 {
                self.active_arcs.push_back(tree.path_arc(arc));
            }
            if neighbor.parent_arc == reverse(arc) {
                neighbor.parent_arc = ORPHAN;
                self.orphans.push_back(w);
            }
        }
    }

    /// Returns the number of arcs between `start` and its root, or `None` if the chain of parents
    /// ends at an orphan. The depths along the chain are cached for this round of adoptions.
    fn depth(&mut self, start: Slot) -> Option<u32> {
        let mut v: Slot = start;
        let mut steps: u32 = 0;
        let depth: u32 = loop {
            self.work += 1;
            let node: Node = self.nodes[v];
            match node.parent_arc {
                ROOT => break steps,
                ORPHAN => return None,
                _ if node.depth_round == self.adoption_round => break node.depth + steps,
                parent_arc => v = self.residual.head(parent_arc),
            }
            steps += 1;
        };
        // Caching the depths lets later walks of this round stop as soon as they meet this chain.
        v = start;
        for step in 0..steps {
            self.nodes[v].depth = depth - step;
            self.nodes[v].depth_round = self.adoption_round;
            v = self.residual.head(self.nodes[v].parent_arc);
        }
        Some(depth)
    }

    /// Asserts that no arc is active, that each orphan is queued once, and that every vertex of a
    /// tree is connected to a root or an orphan by arcs with residual capacity.
    #[cfg(test)]
    pub(super) fn audit(&self) {
        assert!(self.active_arcs.is_empty());
        let parent_of = |&v: &Slot| -> Option<Slot> {
            let node: Node = self.nodes[v];
            if node.has_parent() { Some(self.residual.head(node.parent_arc)) } else { None }
        };
        for v in self.nodes.slots() {
            let Node { tree, parent_arc, .. } = self.nodes[v];
            if tree == Tree::Free {
                continue;
            }
            // A chain of parents with more entries than there are vertices would be a cycle.
            let mut ancestors = std::iter::successors(Some(v), parent_of);
            assert!(ancestors.nth(self.nodes.slots().count()).is_none());
            let times_queued: usize = self.orphans.iter().filter(|&&w| w == v).count();
            assert_eq!(times_queued, usize::from(parent_arc == ORPHAN));
            if let Some(parent) = parent_of(&v) {
                assert_eq!(self.tree(parent), tree);
                assert!(self.residual.residual_capacity(tree.path_arc(parent_arc)) > 0);
            }
        }
    }
}
