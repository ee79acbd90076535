//! Correlation clustering from the random-greedy set: Censor-Hillel, Haramaty and Karnin §1.2,
//! after Ailon, Charikar and Newman.
//!
//! **Idea.** The members of the random-greedy independent set are the pivots, and every other
//! vertex joins its earliest pivot neighbour. In expectation that has at most three times the
//! fewest possible disagreements.
//!
//! **Bound.** An update moves at most one pivot in expectation. Each neighbour that loses its pivot
//! scans its own neighbours for the next, which gives O(Δ²).

use super::query::{self, ClusteringEngine, ClusteringProblem};
use crate::engine::saved;
use crate::engine::{Context, Engine, Meter, PerVertex, Removed, answers};
use crate::graph::{Slot, Vertex};
use crate::mis::Greedy;

/// A 3-approximation in expectation that depends on the graph and not on its past (`clustering`).
///
/// The pivots are the set that [`RandomGreedy`](crate::mis::RandomGreedy) keeps for the same seed.
///
/// # Complexity
/// O(Δ² + Δ log n) per update in expectation, if the updates do not depend on the clusters.
///
/// # Example
/// ```
/// use symbreak::{Clustering, Keyed};
///
/// let mut records = Keyed::new(Clustering::new(7)); // an edge says "probably the same"
/// records.insert_edge("J. Doe", "Jane Doe")?;
/// records.insert_vertex("R. Roe")?;
/// assert_eq!(records.cluster_of("J. Doe"), records.cluster_of("Jane Doe"));
/// assert_eq!((records.cluster_count(), records.disagreements()), (2, 0));
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct RandomPivots {
    pivots: Greedy,
    links: PerVertex<Link>,
}

/// A cluster is a ring of vertices through its pivot.
#[derive(Clone, Copy, Debug)]
struct Link {
    /// `Slot::NONE` while the vertex is in no cluster.
    pivot: Slot,
    next: Slot,
    previous: Slot,
}

impl Link {
    fn alone(v: Slot) -> Self {
        Self { pivot: Slot::NONE, next: v, previous: v }
    }
}

impl RandomPivots {
    /// An engine for the order that this seed selects.
    pub fn new(seed: u64) -> Self {
        Self { pivots: Greedy::new(seed), links: PerVertex::default() }
    }

    /// Moves `v` to the cluster of `pivot`, which must have its own cluster already or be `v`.
    fn assign<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, pivot: Slot) {
        let Link { pivot: before, next, previous } = self.links[v];
        if before == pivot {
            return;
        }
        self.links[next].previous = previous;
        self.links[previous].next = next;
        self.links[v] = Link { pivot, ..Link::alone(v) };
        if pivot != v && pivot != Slot::NONE {
            let next: Slot = std::mem::replace(&mut self.links[pivot].next, v);
            self.links[next].previous = v;
            self.links[v] = Link { pivot, next, previous: pivot };
        }
        let label = |pivot: Slot| (pivot != Slot::NONE).then_some(pivot.number());
        cx.report(v, label(before), label(pivot));
    }

    fn choose_pivot<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        if !self.pivots.contains(v) {
            let pivots = cx.neighbors(v).iter().filter(|&&w| self.pivots.contains(w));
            let (_, earliest) =
                pivots.map(|&w| self.pivots.rank(w)).min().expect("the set is maximal");
            self.assign(cx, v, earliest);
        }
    }

    /// Lets `v` react to its neighbour `w`, whose membership or edge to `v` is new.
    #[inline(always)]
    fn reconsider<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, w: Slot) {
        let current: Slot = self.links[v].pivot;
        if !self.pivots.contains(current) {
            self.choose_pivot(cx, v);
        } else if self.pivots.contains(w) && self.pivots.rank(w) < self.pivots.rank(current) {
            self.assign(cx, v, w);
        }
    }

    /// Follows the pivots that came and went. The new ones found their clusters first.
    #[inline(always)]
    fn follow_pivots<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for i in 0..self.pivots.moved.len() {
            let v: Slot = self.pivots.moved[i];
            self.assign(cx, v, if self.pivots.contains(v) { v } else { Slot::NONE });
        }
        while let Some(v) = self.pivots.moved.pop() {
            if cx.graph().vertex(v).is_some() {
                self.choose_pivot(cx, v);
                cx.neighbors(v).iter().for_each(|&w| self.reconsider(cx, w, v));
            }
        }
    }
}

impl Engine for RandomPivots {
    type Problem = ClusteringProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.pivots.start(cx);
        self.links = PerVertex::default();
        for v in cx.graph().vertices().map(Vertex::slot) {
            self.links.init(v, Link::alone(v));
            if self.pivots.contains(v) {
                self.assign(cx, v, v);
            }
        }
        cx.graph().vertices().for_each(|v| self.choose_pivot(cx, v.slot()));
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.links.init(v, Link::alone(v));
        self.pivots.vertex_inserted(cx, v);
        self.follow_pivots(cx);
        self.choose_pivot(cx, v);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        self.pivots.vertex_removed(cx, removed);
        self.assign(cx, removed.slot(), Slot::NONE);
        self.follow_pivots(cx);
        removed.neighbors().iter().for_each(|&w| self.reconsider(cx, w, removed.slot()));
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.pivots.edge_changed(cx, u, v, 1);
        self.follow_pivots(cx);
        for (end, other) in [(u, v), (v, u)] {
            if self.pivots.contains(other) {
                self.reconsider(cx, end, other);
            }
        }
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        for (end, other) in [(u, v), (v, u)] {
            if self.links[end].pivot == other {
                self.assign(cx, end, Slot::NONE);
            }
        }
        self.pivots.edge_changed(cx, u, v, -1);
        self.follow_pivots(cx);
        for end in [u, v] {
            if self.links[end].pivot == Slot::NONE {
                self.choose_pivot(cx, end);
            }
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.pivots.prefetch(v);
        self.links.prefetch(v);
    }

    answers!(|engine| engine.pivots.size(), |engine, graph| {
        let pivot_of = |v: Vertex| graph.vertex(engine.pivot(v.slot()));
        super::verify(graph, pivot_of, |v| engine.pivots.rank(v.slot()))?;
        query::check_queries(engine, graph)
    });
}

impl ClusteringEngine for RandomPivots {
    #[inline]
    fn pivot(&self, v: Slot) -> Slot {
        self.links[v].pivot
    }

    fn cluster(&self, v: Slot) -> impl Iterator<Item = Slot> {
        let pivot: Slot = self.pivot(v);
        std::iter::successors(Some(pivot), move |&w| {
            Some(self.links[w].next).filter(|&next| next != pivot)
        })
    }
}

saved::stored_by_seed!(RandomPivots, "clustering", pivots.seed);

#[cfg(test)]
impl crate::testing::Audit for RandomPivots {
    fn audit(&self, graph: &crate::Graph) {
        self.pivots.audit(graph);
        let all = graph.vertices().map(Vertex::slot);
        for pivot in all.clone().filter(|&v| self.pivot(v) == v) {
            let mut ring: Vec<Slot> = self.cluster(pivot).take(graph.vertex_count() + 1).collect();
            ring.sort();
            assert!(all.clone().filter(|&v| self.pivot(v) == pivot).eq(ring));
        }
    }
}
