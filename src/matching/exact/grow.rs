//! Edmonds' search forwards: trees grow from their roots into the unlabelled part of the graph.
//!
//! There are three ways to grow. One or two free vertices grow their trees in turns. A matched vertex
//! grows a tree to give labels back to a blossom that was dissolved. And all free vertices together
//! grow the complete forest.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::Exact;
use super::forest::Label;
use crate::engine::{Context, Engine, Meter};
use crate::graph::{Graph, Slot};

/// The number of edges that a tree may examine before the engine looks for a way to do without the
/// tree. A larger number labels more vertices in vain, and a smaller one changes more pairs. The
/// tests use 4 so that small graphs get there too.
pub(super) const LONG_SEARCH: usize = if cfg!(test) { 4 } else { 48 };

/// How many scans ahead the adjacency list of a queued vertex is prefetched. The list must have
/// arrived one scan ahead, when it is first read.
const RECORD_PREFETCH_DISTANCE: usize = 4;

/// The most neighbours of a queued vertex whose state is prefetched. These fit in the vertex's record,
/// and more would push each other out of the cache.
const MAX_PREFETCHED_NEIGHBORS: usize = 12;

/// The trees that are being grown.
#[derive(Clone, Debug, Default)]
pub(super) struct Growth {
    /// The even vertices that have yet to be scanned. Every edge that breaks the invariant has an end
    /// in a queue. When two trees grow in turns, each has its own queue.
    queues: [VecDeque<Slot>; 2],
    /// The roots of the trees.
    roots: SmallVec<[Slot; 4]>,
    /// The other vertices of the trees, as matched pairs. This is quicker to go through than the
    /// trees' own lists.
    grown: Vec<[Slot; 2]>,
}

impl Growth {
    /// Forgets the trees, and keeps the buffers.
    fn clear(&mut self) {
        for queue in &mut self.queues {
            queue.clear();
        }
        self.roots.clear();
        self.grown.clear();
    }
}

impl Exact {
    /// Starts a tree at `v`, for [`grow_in_turns`](Self::grow_in_turns) or
    /// [`grow_from_matched_roots`](Self::grow_from_matched_roots).
    pub(super) fn start_tree(&mut self, v: Slot) {
        self.forest.make_root(v);
        self.growth.roots.push(v);
        let queue: usize = if self.growth.queues[0].is_empty() { 0 } else { 1 };
        self.growth.queues[queue].push_back(v);
    }

    /// Restores the invariant on the edge from the even vertex `v` to `w`, and adds any new even
    /// vertices to this `queue`. Returns whether the edge joined two trees and so augmented the
    /// matching. The caller must then remove those trees.
    #[inline(always)]
    fn examine_edge<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        queue: usize,
        v: Slot,
        w: Slot,
    ) -> bool {
        if self.spare == Some(w) {
            // As a tree of its own, the spare ends an augmenting path like any other root.
            branch!("exact: path to the spare");
            self.spare = None;
            self.start_tree(w);
        }
        match self.label(w) {
            Label::Odd => {}
            Label::Unlabelled => {
                let even: Slot = self.mates.of(w).expect("every free vertex but the spare is even");
                self.forest.extend_tree(v, w, even);
                self.growth.queues[queue].push_back(even);
                self.growth.grown.push([w, even]);
            }
            Label::Even if self.forest.root(v) != self.forest.root(w) => {
                self.forest.rematch(cx, &mut self.mates, v, Some(w));
                self.forest.rematch(cx, &mut self.mates, w, Some(v));
                return true;
            }
            Label::Even if self.forest.base(v) != self.forest.base(w) => {
                let enqueue = |even: Slot| self.growth.queues[queue].push_back(even);
                self.forest.form_blossom(cx, &self.mates, (v, w), enqueue);
            }
            Label::Even => {}
        }
        false
    }

    /// Examines the edges of the even vertex `v`, which came from this `queue`. Stops at an edge that
    /// augments the matching, and returns its other end.
    #[inline(always)]
    fn scan<W: Meter>(&mut self, cx: &mut Context<'_, W>, queue: usize, v: Slot) -> Option<Slot> {
        self.prefetch_next_scans(cx.graph(), queue);
        for &w in cx.graph().adjacent(v) {
            cx.count(1);
            if self.examine_edge(cx, queue, v, w) {
                return Some(w);
            }
        }
        None
    }

    /// Asks the processor to load what the next scans will read. Each stage follows one more pointer:
    /// to a vertex's adjacency list, to its neighbours' mates, and to the nodes of those mates.
    #[inline(always)]
    fn prefetch_next_scans(&self, graph: &Graph, queue: usize) {
        let queue: &VecDeque<Slot> = &self.growth.queues[queue];
        if let Some(&v) = queue.get(RECORD_PREFETCH_DISTANCE) {
            graph.prefetch_record(v);
        }
        if let Some(&v) = queue.get(1) {
            for &w in graph.adjacent(v).iter().take(MAX_PREFETCHED_NEIGHBORS) {
                self.prefetch(w);
                self.forest.prefetch(w);
            }
        }
        if let Some(&v) = queue.front() {
            for &w in graph.adjacent(v).iter().take(MAX_PREFETCHED_NEIGHBORS) {
                if let Some(mate) = self.mates.of(w) {
                    self.forest.prefetch(mate);
                }
            }
        }
    }

    /// The queue whose tree will have cost less after its next scan, and that cost, given what each
    /// tree has `spent` so far. Returns `None` if both queues are empty.
    #[inline(always)]
    fn cheaper_queue(&self, graph: &Graph, spent: [usize; 2]) -> Option<(usize, usize)> {
        let cost = |queue: usize| {
            let &v = self.growth.queues[queue].front()?;
            Some(spent[queue] + 1 + graph.degree_at(v))
        };
        match (cost(0), cost(1)) {
            (Some(first), Some(second)) if second < first => Some((1, second)),
            (Some(first), _) => Some((0, first)),
            (None, Some(second)) => Some((1, second)),
            (None, None) => None,
        }
    }

    /// Grows the started trees, of which there are at most two, in turns and at equal cost. So the
    /// trees meet half way, or the smaller is complete before the larger has cost more. A large tree
    /// that is left over takes turns with a tree from the spare, or else its root becomes the spare.
    #[inline(never)]
    pub(super) fn grow_in_turns<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let mut spent: [usize; 2] = [0; 2];
        // The cost up to which a tree may grow alone.
        let mut limit: usize = LONG_SEARCH;
        while let Some((queue, cost)) = self.cheaper_queue(cx.graph(), spent) {
            let other_queue: usize = 1 - queue;
            if cost <= limit || !self.growth.queues[other_queue].is_empty() {
                let v: Slot = self.growth.queues[queue].pop_front().expect("the queue has a cost");
                self.work += (cost - spent[queue]) as u64;
                spent[queue] = cost;
                if self.scan(cx, queue, v).is_some() {
                    self.restart_trees(cx);
                    spent = [0; 2];
                }
            } else if let Some(spare) = self.spare.take() {
                self.start_tree(spare);
                spent[other_queue] = 0;
            } else {
                self.replace_tree_by_spare(cx, queue, limit > LONG_SEARCH);
                spent = [0; 2];
                // Doubling the limit keeps the cost of all restarts within that of the last.
                limit = 2 * cost;
            }
        }
        self.growth.clear();
    }

    /// Gives up the only tree that is still growing, which can reach no other free vertex, and makes
    /// its root the spare.
    ///
    /// If that `has_happened_before` in this update, the trees share a narrow way into a large part of
    /// the graph, and the other tree would only take this tree's place. So the path to the newest
    /// vertex of the tree is flipped, and that vertex, beyond the narrow way, becomes the spare.
    #[cold]
    fn replace_tree_by_spare<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        queue: usize,
        has_happened_before: bool,
    ) {
        let newest: Slot = *self.growth.queues[queue].back().expect("the tree is still growing");
        if has_happened_before {
            branch!("exact: spare beyond a shared way");
            self.forest.rematch(cx, &mut self.mates, newest, None);
            self.spare = Some(newest);
        } else {
            self.spare = Some(self.forest.root(newest));
        }
        self.restart_trees(cx);
    }

    /// Removes all growing trees, and starts new ones at those roots that are free and not the spare.
    /// No tree can be kept, because each may have stopped at the odd vertices of another.
    fn restart_trees<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let roots = std::mem::take(&mut self.growth.roots);
        cx.count(self.growth.grown.len());
        for &v in self.growth.grown.as_flattened().iter().chain(&roots) {
            self.forest.labels[v] = Label::Unlabelled;
        }
        self.growth.clear();
        for root in roots {
            if self.mates.is_free(root) && self.spare != Some(root) {
                self.start_tree(root);
            }
        }
    }

    /// Grows the started trees, whose roots are matched and so must not augment, and returns `true`.
    /// If the trees reach the spare or have more edges than the `limit`, removes them and returns `false`.
    pub(super) fn grow_from_matched_roots<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        limit: usize,
    ) -> bool {
        let mut spent: usize = 0;
        while let Some(v) = self.growth.queues.iter_mut().find_map(VecDeque::pop_front) {
            spent += cx.degree(v);
            if spent > limit || self.spare.is_some_and(|spare| cx.has_edge(v, spare)) {
                self.restart_trees(cx);
                return false;
            }
            self.scan(cx, 0, v);
        }
        self.growth.clear();
        self.work += spent as u64;
        true
    }

    /// Grows the complete forest on from these vertices, and from those that are queued already. Each
    /// is even, or is an *orphan*: a vertex whose tree was removed and that may join another tree.
    pub(super) fn continue_complete_forest<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        vertices: impl IntoIterator<Item = Slot>,
    ) {
        self.growth.queues[0].extend(vertices);
        while let Some(v) = self.growth.queues[0].pop_front() {
            if self.label(v) == Label::Even
                && let Some(w) = self.scan(cx, 0, v)
            {
                self.remove_trees_of(cx, v, w);
            }
            // This is an orphan, or an even vertex whose tree went before all its edges were examined.
            if self.label(v) == Label::Unlabelled
                && let Some(parent) = cx.find_neighbor(v, |w| self.label(w) == Label::Even)
            {
                branch!("exact: adoption");
                self.examine_edge(cx, 0, parent, v);
            }
            // The complete forest is never restarted, so it needs no list of its vertices.
            self.growth.grown.clear();
        }
    }

    /// Grows the complete forest on through a new edge from the even vertex `v` to `w`.
    pub(super) fn add_edge_to_complete_forest<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        w: Slot,
    ) {
        let has_augmented: bool = self.examine_edge(cx, 0, v, w);
        if has_augmented {
            self.remove_trees_of(cx, v, w);
        }
        self.continue_complete_forest(cx, []);
    }

    /// Removes the trees of `v` and `w` from the complete forest, and queues their odd vertices as
    /// orphans. No other vertex of a tree can have a scanned even neighbour in another tree.
    fn remove_trees_of<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, w: Slot) {
        for root in [self.forest.root(v), self.forest.root(w)] {
            self.forest.remove_tree(cx, root, |orphan| self.growth.queues[0].push_back(orphan));
        }
    }
}
