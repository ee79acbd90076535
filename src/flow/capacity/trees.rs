//! Two search trees in the residual graph, after Boykov and Kolmogorov, kept from one update to
//! the next.
//!
//! The *source tree* grows along residual arcs away from the source, and the *sink tree* grows
//! backwards from the sink. The terminals themselves are not stored. A vertex that has residual
//! capacity from the source or to the sink is called a *root* of that tree. A vertex in neither tree is
//! *free*. A residual arc from the source tree to the sink tree, a *bridge*, completes an augmenting
//! path. A vertex becomes an *orphan* when it loses the residual arc that joins it to its parent.
//! *Adoption* finds the orphan a new parent.
//!
//! **Invariant.** Every arc with residual capacity that leaves the source tree, or enters the sink
//! tree, is in the queue of *active* arcs. So when the queue is empty, no residual arc leaves the
//! source tree, and the flow is maximum. A cut needs only the set of vertices, and not their parents.
//! Orphans therefore stay in their tree until an augmenting path must be traced, which most updates
//! never need.

use std::collections::VecDeque;

use super::arcs::{Arc, ArcId, Move};
use super::residual::ResidualGraph;
use crate::engine::PerVertex;
use crate::graph::{Slot, Weight};

/// The trees are rebuilt once the work exceeds this factor times the arcs and vertices. Adoptions
/// make the trees deeper, and so make augmenting paths longer. A lower number keeps the trees
/// shallower, but pays the O(n + m) of growing new trees more often.
const REBUILD_WORK_FACTOR: u64 = 8;
/// The value of `parent_arc` for a root.
const ROOT: ArcId = ArcId::MAX;
/// The value of `parent_arc` for a vertex that has lost its parent, and for a free vertex.
const ORPHAN: ArcId = ArcId::MAX - 1;

/// The search tree to which a vertex belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tree {
    /// The vertex is in neither tree.
    Free,
    /// The vertex is in the tree of the source.
    Source,
    /// The vertex is in the tree of the sink.
    Sink,
}

impl Tree {
    /// The tree of which a vertex with this excess is a root.
    #[inline(always)]
    fn of_excess(excess: i64) -> Self {
        match excess {
            0 => Self::Free,
            1.. => Self::Source,
            _ => Self::Sink,
        }
    }

    /// Given the twins between a child and its parent, returns the one that an augmenting path uses:
    /// from parent to child in the source tree, and from child to parent in the sink tree.
    #[inline(always)]
    fn path_arc(self, to_parent: ArcId, to_child: ArcId) -> ArcId {
        if self == Self::Source { to_child } else { to_parent }
    }
}

/// The place of one vertex in its search tree.
#[derive(Clone, Copy, Debug)]
struct Node {
    /// The arc from the vertex to its parent, or [`ROOT`] or [`ORPHAN`].
    parent_arc: ArcId,
    /// The head of `parent_arc`. With this copy, a walk to the root reads no arc.
    parent: Slot,
    /// The cached number of arcs between the vertex and its root.
    depth: u32,
    /// The round of adoptions in which `depth` was computed. The depth is valid only in that round.
    depth_round: u32,
}

impl Node {
    /// A vertex that is joined to `parent` by `parent_arc`.
    #[inline(always)]
    const fn new(parent_arc: ArcId, parent: Slot) -> Self {
        Self { parent_arc, parent, depth: 0, depth_round: 0 }
    }

    /// A root.
    const ROOT: Self = Self::new(ROOT, Slot::NONE);
    /// An orphan or a free vertex.
    const ORPHAN: Self = Self::new(ORPHAN, Slot::NONE);
}

/// A residual graph with its source tree and its sink tree.
#[derive(Clone, Debug)]
pub(super) struct SearchTrees {
    /// The residual graph. After pushing flow in it directly, call [`rebuild`](Self::rebuild).
    pub(super) residual: ResidualGraph,
    /// The tree of each vertex. It lies apart from the nodes, so that a scan reads one byte for each
    /// neighbour.
    trees: PerVertex<Tree>,
    /// The place of each vertex in its tree.
    nodes: PerVertex<Node>,
    /// The arcs that may extend a tree or be a bridge. Each is checked when it leaves the queue, so
    /// an id that has gone stale does no harm.
    active_arcs: VecDeque<ArcId>,
    /// The orphans that wait for adoption, and some vertices that have ceased to be orphans.
    orphans: VecDeque<Slot>,
    /// The number of the latest round of adoptions. A new round invalidates all cached depths.
    adoption_round: u32,
    /// Scratch space for an augmenting path: each arc of the trees, with the child at that arc.
    path: Vec<(ArcId, Slot)>,
    /// The engine's work so far, counted in arcs and vertices touched.
    pub(super) work: u64,
    /// The value of `work` when the trees were last rebuilt.
    work_at_rebuild: u64,
}

impl SearchTrees {
    /// Empty trees. Call [`rebuild`](Self::rebuild) before anything else.
    pub(super) fn new(residual: ResidualGraph) -> Self {
        Self {
            trees: PerVertex::filled(residual.slot_bound, Tree::Free),
            nodes: PerVertex::filled(residual.slot_bound, Node::ORPHAN),
            active_arcs: VecDeque::new(),
            orphans: VecDeque::new(),
            adoption_round: 0,
            path: Vec::new(),
            work: residual.size(),
            work_at_rebuild: 0,
            residual,
        }
    }

    /// Extends the per-vertex arrays to cover all slots below `slot_bound`.
    pub(super) fn grow_to(&mut self, slot_bound: usize) {
        self.residual.grow_to(slot_bound);
        self.trees.grow_to(slot_bound, Tree::Free);
        self.nodes.grow_to(slot_bound, Node::ORPHAN);
    }

    /// The tree to which `v` belongs. The terminals count as free.
    #[inline(always)]
    pub(super) fn tree(&self, v: Slot) -> Tree {
        self.trees[v]
    }

    /// Whether an arc between these ends leaves the source tree or enters the sink tree.
    #[inline(always)]
    pub(super) fn crosses_cut(&self, tail: Slot, head: Slot) -> bool {
        let tail_tree: Tree = self.tree(tail);
        let head_tree: Tree = self.tree(head);
        tail_tree != head_tree && (tail_tree == Tree::Source || head_tree == Tree::Sink)
    }

    /// Cuts both trees back to their roots. They grow again during the next calls of
    /// [`augment`](Self::augment). O(n + m).
    pub(super) fn rebuild(&mut self) {
        self.active_arcs.clear();
        self.orphans.clear();
        for v in self.residual.slots() {
            self.trees[v] = Tree::of_excess(self.residual.excess(v));
            self.nodes[v] = if self.trees[v] == Tree::Free { Node::ORPHAN } else { Node::ROOT };
        }
        for v in self.residual.slots() {
            if self.tree(v) != Tree::Free {
                self.activate_arcs_at(v);
            }
        }
        self.work += self.residual.slot_bound as u64;
        self.work_at_rebuild = self.work;
    }

    /// Whether the work since the last rebuild is much more than growing new trees would take.
    #[inline]
    pub(super) fn should_rebuild(&self) -> bool {
        self.work - self.work_at_rebuild > REBUILD_WORK_FACTOR * self.residual.size()
    }

    /// Adds twins of capacity 0, and returns the arc from `tail` to `head`.
    pub(super) fn insert_twins(&mut self, tail: Slot, head: Slot) -> ArcId {
        let on_move = |step: Move| follow_move(&mut self.nodes, &mut self.active_arcs, step);
        let arc: ArcId = self.residual.arcs.insert(tail, head, on_move);
        self.residual.fit_log();
        arc
    }

    /// Removes `arc` and its twin, which must both have capacity 0.
    pub(super) fn remove_twins(&mut self, arc: ArcId) {
        let on_move = |step: Move| follow_move(&mut self.nodes, &mut self.active_arcs, step);
        self.residual.arcs.remove(arc, on_move);
    }

    /// Sets the capacity of an inner arc, whose flow must fit, and keeps the invariant.
    #[inline]
    pub(super) fn set_capacity(&mut self, arc: ArcId, capacity: Weight) {
        self.residual.set_inner_capacity(arc, capacity);
        self.arc_changed(arc);
    }

    /// Pushes `amount` along an inner arc, and keeps the invariant.
    #[inline]
    pub(super) fn push(&mut self, arc: ArcId, amount: i64) {
        self.work += 1;
        self.residual.push(arc, amount);
        let Arc { twin, residual, .. } = self.residual.arcs.get(arc);
        if residual == 0 {
            self.arc_changed(arc);
        }
        if self.residual.arcs.get(twin).residual == amount {
            self.arc_changed(twin);
        }
    }

    /// Restores the invariant after `arc` may have gained its first residual capacity, or lost its last.
    #[inline]
    fn arc_changed(&mut self, arc: ArcId) {
        let Arc { head, twin, residual } = self.residual.arcs.get(arc);
        let tail: Slot = self.residual.arcs.tail(arc);
        if residual > 0 {
            if self.crosses_cut(tail, head) {
                self.active_arcs.push_back(arc);
            }
        } else if self.tree(head) == Tree::Source && self.nodes[head].parent_arc == twin {
            self.make_orphan(head);
        } else if self.tree(tail) == Tree::Sink && self.nodes[tail].parent_arc == arc {
            self.make_orphan(tail);
        }
    }

    /// Restores the invariant after the excess of `v` has changed.
    #[inline]
    pub(super) fn excess_changed(&mut self, v: Slot) {
        let tree: Tree = Tree::of_excess(self.residual.excess(v));
        if tree == Tree::Free {
            if self.nodes[v].parent_arc == ROOT {
                self.make_orphan(v);
            }
        } else if tree == self.tree(v) {
            self.nodes[v] = Node::ROOT;
        } else {
            branch!("capacity: a root changes trees", self.tree(v) != Tree::Free);
            if self.tree(v) != Tree::Free {
                self.make_free(v);
            }
            self.attach(v, tree, Node::ROOT);
        }
    }

    /// Cuts `v` off from its parent or its terminal.
    #[inline(always)]
    fn make_orphan(&mut self, v: Slot) {
        self.nodes[v] = Node::ORPHAN;
        self.orphans.push_back(v);
    }

    /// Adds the free vertex `v` to `tree`.
    #[inline(always)]
    fn attach(&mut self, v: Slot, tree: Tree, node: Node) {
        self.trees[v] = tree;
        self.nodes[v] = node;
        self.activate_arcs_at(v);
    }

    /// Activates the arcs by which the tree of `v` can grow from `v`.
    #[inline(always)]
    fn activate_arcs_at(&mut self, v: Slot) {
        let tree: Tree = self.tree(v);
        let outgoing = self.residual.arcs.scan(v);
        self.work += outgoing.len() as u64;
        for (id, arc) in outgoing {
            let path_arc: ArcId = tree.path_arc(arc.twin, id);
            if self.trees[arc.head] != tree && self.residual.arcs.get(path_arc).residual > 0 {
                self.active_arcs.push_back(path_arc);
            }
        }
    }

    /// Finds an augmenting path, and pushes as much along the path as fits. Returns `false` if there
    /// is none, so that the flow is maximum.
    #[inline]
    pub(super) fn augment(&mut self) -> bool {
        let Some(bridge) = self.grow_until_bridge() else { return false };
        self.augment_through(bridge);
        true
    }

    /// Pushes as much as fits along the path that `bridge` completes. There must be no orphan.
    fn augment_through(&mut self, bridge: ArcId) {
        let Arc { head, residual: mut amount, .. } = self.residual.arcs.get(bridge);
        self.path.clear();
        let first: Slot = self.trace(self.residual.arcs.tail(bridge), Tree::Source, &mut amount);
        let last: Slot = self.trace(head, Tree::Sink, &mut amount);
        amount = amount.min(self.residual.excess(first)).min(-self.residual.excess(last));
        self.work += 1 + self.path.len() as u64;

        // The orphans nearest to a root are queued first. Once those are adopted, the vertices below
        // them are valid parents for the later orphans.
        for (root, change) in [(first, -amount), (last, amount)] {
            self.residual.add_excess(root, change);
            if self.residual.excess(root) == 0 {
                self.make_orphan(root);
            }
        }
        // The twins that gain residual capacity need not be activated, because none of them leaves
        // the source tree or enters the sink tree.
        while let Some((arc, child)) = self.path.pop() {
            self.residual.push(arc, amount);
            if self.residual.arcs.get(arc).residual == 0 {
                self.make_orphan(child);
            }
        }
        self.residual.push(bridge, amount);
        if self.residual.arcs.get(bridge).residual > 0 {
            self.active_arcs.push_front(bridge);
        }
    }

    /// Appends the arcs between `v` and its root to the path, and lowers `amount` to what fits through
    /// them. Returns the root.
    #[inline(always)]
    fn trace(&mut self, mut v: Slot, tree: Tree, amount: &mut i64) -> Slot {
        while self.nodes[v].parent_arc != ROOT {
            let Node { parent_arc, parent, .. } = self.nodes[v];
            let arc: ArcId = tree.path_arc(parent_arc, self.residual.arcs.get(parent_arc).twin);
            *amount = self.residual.arcs.get(arc).residual.min(*amount);
            self.path.push((arc, v));
            v = parent;
        }
        v
    }

    /// Grows the trees along the active arcs until it finds a bridge, and returns the bridge. There
    /// are no orphans at that point. Returns `None` if the active arcs run out.
    #[inline(always)]
    fn grow_until_bridge(&mut self) -> Option<ArcId> {
        while let Some(arc) = self.active_arcs.pop_front() {
            self.work += 1;
            let Arc { head, twin, residual } = self.residual.arcs.get(arc);
            if residual == 0 {
                continue;
            }
            let tail: Slot = self.residual.arcs.get(twin).head;
            match (self.tree(tail), self.tree(head)) {
                (Tree::Source, Tree::Free) => {
                    self.attach(head, Tree::Source, Node::new(twin, tail))
                }
                (Tree::Free, Tree::Sink) => self.attach(tail, Tree::Sink, Node::new(arc, head)),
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

    /// Adopts the orphans if their queue is longer than there are vertices. A vertex that keeps
    /// becoming a root and an orphan in turns would otherwise lengthen the queue without end.
    #[inline]
    pub(super) fn limit_orphans(&mut self) {
        if self.orphans.len() > self.residual.slot_bound {
            self.adopt_orphans();
        }
    }

    /// Gives every orphan a new parent in its tree, or else makes the orphan free.
    fn adopt_orphans(&mut self) {
        if self.adoption_round == u32::MAX {
            // The numbers of the rounds start again, so no old number may be left.
            self.adoption_round = 0;
            for v in self.nodes.slots() {
                self.nodes[v].depth_round = 0;
            }
        }
        self.adoption_round += 1;
        while let Some(v) = self.orphans.pop_front() {
            if self.nodes[v].parent_arc != ORPHAN || self.tree(v) == Tree::Free {
                continue;
            }
            let adopted: Option<Node> = self.best_parent(v);
            branch!("capacity: adoption", adopted.is_some());
            match adopted {
                Some(node) => self.nodes[v] = node,
                None => self.make_free(v),
            }
        }
    }

    /// Returns the node that `orphan` has under its possible parent of least depth. A possible parent
    /// is in the same tree, is still connected to a root, and is joined to the orphan by an arc with
    /// residual capacity in the direction of an augmenting path.
    #[inline(always)]
    fn best_parent(&mut self, orphan: Slot) -> Option<Node> {
        let tree: Tree = self.tree(orphan);
        let depth_round: u32 = self.adoption_round;
        let outgoing = self.residual.arcs.scan(orphan);
        self.work += 1 + outgoing.len() as u64;
        let mut best: Option<Node> = None;
        for (id, Arc { head: parent, twin, .. }) in outgoing {
            let path_arc: ArcId = tree.path_arc(id, twin);
            if self.trees[parent] != tree || self.residual.arcs.get(path_arc).residual == 0 {
                continue;
            }
            // The orphan's descendants have no depth, so adoption cannot create a cycle.
            let Some(depth) = depth(&mut self.nodes, parent, depth_round, &mut self.work) else {
                continue;
            };
            if best.is_none_or(|best| depth + 1 < best.depth) {
                best = Some(Node { parent_arc: id, parent, depth: depth + 1, depth_round });
            }
        }
        best
    }

    /// Takes `v` out of its tree, and makes its children orphans.
    fn make_free(&mut self, v: Slot) {
        let tree: Tree = std::mem::replace(&mut self.trees[v], Tree::Free);
        let outgoing = self.residual.arcs.scan(v);
        self.work += outgoing.len() as u64;
        for (id, Arc { head: neighbor, twin, .. }) in outgoing {
            if self.trees[neighbor] != tree {
                continue;
            }
            // The tree could grow back from the neighbour, so the invariant needs that arc active.
            let path_arc: ArcId = tree.path_arc(id, twin);
            if self.residual.arcs.get(path_arc).residual > 0 {
                self.active_arcs.push_back(path_arc);
            }
            if self.nodes[neighbor].parent_arc == twin {
                self.nodes[neighbor] = Node::ORPHAN;
                self.orphans.push_back(neighbor);
            }
        }
    }

    /// Asserts that no arc is active, that the roots are the vertices with an excess, that each orphan
    /// is queued, and that every other vertex of a tree hangs on its parent by a residual arc.
    #[cfg(test)]
    pub(super) fn audit(&self) {
        assert!(self.active_arcs.is_empty());
        let parent_of =
            |&v: &Slot| Some(self.nodes[v].parent).filter(|&parent| parent != Slot::NONE);
        for v in self.nodes.slots() {
            let tree: Tree = self.tree(v);
            let Node { parent_arc, parent, .. } = self.nodes[v];
            let root_of: Tree = if parent_arc == ROOT { tree } else { Tree::Free };
            assert_eq!(Tree::of_excess(self.residual.excess(v)), root_of);
            // A chain of parents with more entries than there are vertices would be a cycle.
            let mut ancestors = std::iter::successors(Some(v), parent_of);
            assert!(ancestors.nth(self.residual.slot_bound).is_none());
            if parent_arc == ORPHAN {
                assert!(tree == Tree::Free || self.orphans.contains(&v));
            } else if parent_arc != ROOT {
                assert_eq!(self.residual.arcs.find(v, parent), Some(parent_arc));
                assert!(tree != Tree::Free && self.tree(parent) == tree);
                let twin: ArcId = self.residual.arcs.get(parent_arc).twin;
                assert!(self.residual.arcs.get(tree.path_arc(parent_arc, twin)).residual > 0);
            }
        }
    }
}

/// Keeps the trees in step with an arc that has changed its id.
#[inline]
fn follow_move(nodes: &mut PerVertex<Node>, active_arcs: &mut VecDeque<ArcId>, step: Move) {
    if nodes[step.tail].parent_arc == step.old {
        nodes[step.tail].parent_arc = step.new;
    }
    // The arc may be in the queue under its old id.
    if !active_arcs.is_empty() {
        active_arcs.push_back(step.new);
    }
}

/// Returns the number of arcs between `start` and its root, or `None` if the chain of parents ends at
/// an orphan. The depths along the chain are cached for this `round` of adoptions.
#[inline(always)]
fn depth(nodes: &mut PerVertex<Node>, start: Slot, round: u32, work: &mut u64) -> Option<u32> {
    let mut v: Slot = start;
    let mut steps: u32 = 0;
    while nodes[v].depth_round != round && nodes[v].parent != Slot::NONE {
        v = nodes[v].parent;
        steps += 1;
    }
    *work += 1 + u64::from(steps);
    if nodes[v].parent_arc == ORPHAN {
        return None;
    }
    let depth: u32 = nodes[v].depth + steps;
    // Caching the depths lets later walks of this round stop as soon as they meet this chain.
    v = start;
    for step in 0..steps {
        nodes[v].depth = depth - step;
        nodes[v].depth_round = round;
        v = nodes[v].parent;
    }
    Some(depth)
}
