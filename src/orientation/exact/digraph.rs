//! The edges of an orientation as a directed graph, with the search for a path to reverse.
//!
//! The vertices are also kept in *buckets* by out-degree, so that those of the largest out-degree
//! can be listed without a scan of all vertices. The buckets are lazy: a vertex whose out-degree
//! falls leaves *stale* entries behind. A vertex is named by its [`Slot`], which is its index in
//! the graph's arrays.

use crate::engine::{Context, Meter, PerVertex};
use crate::graph::{Slot, SlotSets};
use crate::orientation::report_direction;

/// The buckets are rebuilt once they have more than this many entries per edge, plus
/// [`BUCKET_SLACK`]. One entry per edge is not stale. A larger number takes more memory and makes
/// rebuilds rarer.
const MAX_ENTRIES_PER_EDGE: usize = 4;
/// The extra entries that the buckets may always have, so that a tiny graph is not rebuilt often.
const BUCKET_SLACK: usize = 16;
/// The `parent` of a vertex at which a search starts.
const NO_PARENT: u32 = u32::MAX;

/// The counters of one vertex.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// The number of arcs that leave the vertex.
    out_degree: u32,
    /// The vertex is listed in the first `bucket_count` buckets. This is at least the out-degree.
    bucket_count: u32,
}

/// An entry in the queue of a breadth-first search.
#[derive(Clone, Copy, Debug)]
struct Visit {
    /// The vertex that the search has reached.
    vertex: Slot,
    /// The position in the queue of the vertex from which the search came, or [`NO_PARENT`].
    parent: u32,
}

/// A directed graph whose paths can be reversed.
#[derive(Clone, Debug, Default)]
pub(super) struct Digraph {
    /// For each vertex, the heads of the arcs that leave it.
    pub(super) successors: SlotSets,
    /// The counters of each vertex.
    nodes: PerVertex<Node>,
    /// Bucket i lists every vertex whose out-degree exceeds i, and may list vertices whose
    /// out-degree has since fallen.
    buckets: Vec<Vec<Slot>>,
    /// The number of entries in all buckets together.
    bucket_entries: usize,
    /// Whether each vertex is listed in `reached`.
    is_reached: PerVertex<bool>,
    /// The vertices that failed searches have reached, followed by the queue of the current search.
    reached: Vec<Visit>,
    /// The number of arcs that searches have scanned since the engine last reset this counter.
    pub(super) search_work: u64,
}

impl Digraph {
    /// Extends the per-vertex arrays to cover all slots below `slot_bound`.
    pub(super) fn grow_to(&mut self, slot_bound: usize) {
        self.nodes.grow_to(slot_bound, Node::default());
        self.is_reached.grow_to(slot_bound, false);
    }

    /// The number of arcs that leave `v`.
    #[inline(always)]
    pub(super) fn out_degree(&self, v: Slot) -> u32 {
        self.nodes[v].out_degree
    }

    /// Asks the processor to load what an update at `v` will read.
    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.nodes.prefetch(v);
        self.successors.prefetch(v);
    }

    /// Adds an arc from `from` to `to`.
    #[inline]
    pub(super) fn insert(&mut self, from: Slot, to: Slot) {
        self.successors.insert(from, to);
        self.nodes[from].out_degree += 1;
        self.add_to_buckets(from);
    }

    /// Lists `v` in each bucket that its out-degree calls for and that does not list `v` yet.
    #[inline(always)]
    fn add_to_buckets(&mut self, v: Slot) {
        let node: &mut Node = &mut self.nodes[v];
        while node.bucket_count < node.out_degree {
            let bucket: usize = node.bucket_count as usize;
            if bucket == self.buckets.len() {
                self.buckets.push(Vec::new());
            }
            self.buckets[bucket].push(v);
            node.bucket_count += 1;
            self.bucket_entries += 1;
        }
    }

    /// Removes the arc between `u` and `v`, whichever way it points, and returns the arc's tail.
    #[inline]
    pub(super) fn remove(&mut self, u: Slot, v: Slot) -> Slot {
        let (from, to) = if self.successors.contains(u, v) { (u, v) } else { (v, u) };
        self.successors.remove(from, to);
        self.nodes[from].out_degree -= 1;
        from
    }

    /// Turns the arc from `from` to `to` around, and reports that.
    #[inline]
    pub(super) fn reverse_arc<W: Meter>(&mut self, cx: &mut Context<'_, W>, from: Slot, to: Slot) {
        self.successors.remove(from, to);
        self.nodes[from].out_degree -= 1;
        self.insert(to, from);
        report_direction(cx, from, to, Some(from), Some(to));
    }

    /// A number that no out-degree exceeds.
    pub(super) fn out_degree_bound(&self) -> u32 {
        self.buckets.len() as u32
    }

    /// Rebuilds the buckets if most of their entries are stale, which keeps their size O(m).
    #[inline]
    pub(super) fn compact_buckets<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        if self.bucket_entries <= MAX_ENTRIES_PER_EDGE * cx.graph().edge_count() + BUCKET_SLACK {
            return;
        }
        branch!("exact orientation: buckets rebuilt");
        cx.count(self.bucket_entries);
        self.bucket_entries = 0;
        // A vertex that is in any bucket is in the first bucket.
        let listed: Vec<Slot> = std::mem::take(&mut self.buckets).swap_remove(0);
        for v in listed {
            self.nodes[v].bucket_count = 0;
            self.add_to_buckets(v);
        }
    }

    /// Returns the vertices whose out-degree exceeds `bound`. The stale entries for such out-degrees
    /// are dropped on the way, so that no stale entry is scanned twice.
    pub(super) fn vertices_above<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        bound: u32,
    ) -> Vec<Slot> {
        let mut vertices: Vec<Slot> = Vec::new();
        let first_bucket: usize = self.buckets.len().min(bound as usize);
        for (offset, bucket) in self.buckets.drain(first_bucket..).enumerate() {
            cx.count(bucket.len());
            self.bucket_entries -= bucket.len();
            // The first of these buckets lists every vertex that the others list.
            if offset == 0 {
                vertices = bucket;
            }
        }
        for &v in &vertices {
            self.nodes[v].bucket_count = bound;
        }
        vertices.retain(|&v| self.out_degree(v) > bound);
        for &v in &vertices {
            self.add_to_buckets(v);
        }
        vertices
    }

    /// Reverses a shortest path from one of the `starts` to a vertex whose out-degree is below
    /// `bound`. Returns the start of the path, whose out-degree has fallen by one.
    ///
    /// If there is no such path, returns `None`, and the vertices that the search reached stay
    /// marked until [`take_reached`](Self::take_reached). No path leads out of the marked vertices,
    /// so later searches with the same bound skip them.
    pub(super) fn reverse_path<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        starts: &[Slot],
        bound: u32,
    ) -> Option<Slot> {
        let first: usize = self.reached.len();
        let (mut to, mut position) = self.breadth_first_search(cx, starts, bound)?;
        branch!(
            "exact orientation: long path",
            self.reached[position as usize].parent != NO_PARENT
        );
        // Working backwards from the end of the path, no out-degree ever rises above its final
        // value.
        while position != NO_PARENT {
            let Visit { vertex: from, parent } = self.reached[position as usize];
            self.reverse_arc(cx, from, to);
            to = from;
            position = parent;
        }
        // Only the marks of this search are cleared. The marks of earlier failed searches stay.
        for visit in self.reached.drain(first..) {
            self.is_reached[visit.vertex] = false;
        }
        Some(to)
    }

    /// Searches from the `starts` for a successor whose out-degree is below `bound`, and appends
    /// the visited vertices to `reached`. Returns that successor, and the position in `reached` of
    /// the vertex from which the search found it.
    #[inline(always)]
    fn breadth_first_search<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        starts: &[Slot],
        bound: u32,
    ) -> Option<(Slot, u32)> {
        let mut position: usize = self.reached.len();
        for &start in starts {
            if !self.is_reached[start] {
                self.is_reached[start] = true;
                self.reached.push(Visit { vertex: start, parent: NO_PARENT });
            }
        }
        while let Some(&Visit { vertex: v, .. }) = self.reached.get(position) {
            let successors: &[Slot] = self.successors.of(v);
            cx.count(1 + successors.len());
            self.search_work += 1 + successors.len() as u64;
            for &w in successors {
                if self.nodes[w].out_degree < bound {
                    return Some((w, position as u32));
                }
                if !self.is_reached[w] {
                    self.is_reached[w] = true;
                    self.successors.prefetch(w);
                    self.reached.push(Visit { vertex: w, parent: position as u32 });
                }
            }
            position += 1;
        }
        None
    }

    /// Returns the vertices that failed searches have reached, and clears their marks. No arc
    /// leaves this set of vertices.
    pub(super) fn take_reached(&mut self) -> Vec<Slot> {
        for visit in &self.reached {
            self.is_reached[visit.vertex] = false;
        }
        self.reached.drain(..).map(|visit| visit.vertex).collect()
    }
}

#[cfg(test)]
impl Digraph {
    /// Asserts that no search has left marks, and that the counters agree with the arcs and
    /// buckets.
    pub(super) fn audit(&self) {
        assert!(self.reached.is_empty());
        assert_eq!(self.bucket_entries, self.buckets.iter().map(Vec::len).sum::<usize>());
        for v in self.nodes.slots() {
            let Node { out_degree, bucket_count } = self.nodes[v];
            assert_eq!(out_degree as usize, self.successors.len_of(v));
            assert!(out_degree <= bucket_count);
            assert!(!self.is_reached[v]);
            for (i, bucket) in self.buckets.iter().enumerate() {
                let times_listed: usize = bucket.iter().filter(|&&w| w == v).count();
                assert_eq!(times_listed, usize::from(i < bucket_count as usize));
            }
        }
    }
}
