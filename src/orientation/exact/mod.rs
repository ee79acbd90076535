//! An orientation with the least possible largest out-degree, by path reversal.
//!
//! Reversing a directed path lowers the out-degree of its first vertex by one, raises that of its
//! last vertex by one, and changes no other out-degree. `digraph.rs` has the search for such paths.
//! A vertex is named by its [`Slot`], which is its index in the graph's arrays.
//!
//! **Idea.** Let D be the largest out-degree. A new edge is directed away from an end whose
//! out-degree is below D. If both ends have out-degree D, reverse a path from either end to a
//! vertex of lower out-degree. If there is no such path, the vertices that the search reached span
//! more than D edges per vertex, counting the new edge. So D must rise, and those vertices are kept
//! as the *witness* that it had to. A removal usually only updates the count of the witness's
//! edges. When too few edges are left, each vertex of out-degree D tries to reverse a path to a
//! vertex of out-degree below D − 1. The searches that fail yield the next witness. If none fails,
//! D falls.
//!
//! **Invariant.** No out-degree exceeds D, and unless D is 0 the witness spans more than D − 1
//! edges per vertex. So in every orientation, some vertex of the witness has out-degree at least D.
//!
//! **Bound.** A search takes O(m). Each successful search after a removal is charged to the
//! insertion that raised the out-degree of its start to D, or to an edge that the start had when D
//! fell. The failed searches of a removal take O(m) together. That makes O(m) amortized per edge.
//!
//! **Departures.** Plain path reversal proves an orientation optimal by a failed search, which
//! would have to be repeated after every removal. We keep the witness between updates instead, and
//! search only when the witness has become too sparse.

mod digraph;
mod query;

use digraph::Digraph;

use super::query::{OrientationEngine, OrientationProblem, all_arcs, report_direction};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{Context, Engine, Meter, PerVertex, Removed, Violation, answers};
use crate::graph::{Graph, Slot};

/// An orientation whose largest out-degree is the least possible, after every update
/// (`orientation-exact`).
///
/// A [dense subgraph](crate::Keyed::dense_subgraph) proves that no orientation does better.
///
/// # Complexity
/// O(m) amortized per edge. Most updates need no search. Long searches occur only while the number
/// of edges per vertex in the densest subgraph is close to an integer.
///
/// # Example
/// ```
/// use symbreak::{Keyed, orientation::Exact};
///
/// let mut links = Keyed::new(Exact::default()); // each link is stored at one of its ends
/// links.extend([(1, 2), (1, 3), (2, 3), (1, 4), (2, 4), (4, 5)]);
/// assert_eq!(links.max_out_degree(), 2); // five edges among the first four
/// assert_eq!(links.dense_subgraph().count(), 4);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Exact {
    /// The edges with their directions.
    digraph: Digraph,
    /// The largest out-degree, D.
    max_out_degree: u32,
    /// The vertices of the witness, the dense subgraph which proves that D cannot be lower. The
    /// list may still have vertices that have since been removed from the graph.
    witness: Vec<Slot>,
    /// Whether each vertex is in the witness now.
    in_witness: PerVertex<bool>,
    /// The number of vertices that are in the witness now.
    witness_size: usize,
    /// The number of edges that have both ends in the witness.
    witness_edges: usize,
}

impl Exact {
    /// Extends the per-vertex arrays to cover every slot of the graph.
    fn grow_to_fit(&mut self, graph: &Graph) {
        self.digraph.grow_to(graph.slot_bound());
        self.in_witness.grow_to(graph.slot_bound(), false);
    }

    /// Whether both `u` and `v` are in the witness.
    #[inline(always)]
    fn witness_spans(&self, u: Slot, v: Slot) -> bool {
        // Unlike `&&`, `&` needs no branch, and this runs for every edge update.
        self.in_witness[u] & self.in_witness[v]
    }

    /// The vertices of the witness.
    fn dense_subgraph(&self) -> impl Iterator<Item = Slot> + Clone + std::fmt::Debug {
        self.witness.iter().copied().filter(|&v| self.in_witness[v])
    }

    /// Replaces the witness by these vertices, and counts the edges among them.
    fn set_witness(&mut self, vertices: Vec<Slot>) {
        for &v in &self.witness {
            self.in_witness[v] = false;
        }
        self.witness = vertices;
        for &v in &self.witness {
            self.in_witness[v] = true;
        }
        self.witness_size = self.witness.len();
        self.witness_edges = 0;
        for &v in &self.witness {
            let successors: &[Slot] = self.digraph.successors.of(v);
            self.witness_edges += successors.iter().filter(|&&w| self.in_witness[w]).count();
        }
    }

    /// Gives a direction to the new edge between `u` and `v`, and raises D only if that is
    /// necessary.
    #[inline]
    fn orient_edge<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let mut from: Slot =
            if self.digraph.out_degree(u) <= self.digraph.out_degree(v) { u } else { v };
        if self.digraph.out_degree(from) == self.max_out_degree {
            from = self.reverse_path_or_raise_max(cx, u, v);
        }
        let to: Slot = if from == u { v } else { u };
        self.digraph.insert(from, to);
        self.witness_edges += usize::from(self.witness_spans(u, v));
        report_direction(cx, u, v, None, Some(from));
    }

    /// Prepares for a new edge whose ends `u` and `v` both have out-degree D: lowers the out-degree
    /// of one end by a path reversal, or else raises D. Returns an end that is now below D.
    #[inline(never)]
    fn reverse_path_or_raise_max<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
    ) -> Slot {
        if let Some(end) = self.digraph.reverse_path(cx, &[u, v], self.max_out_degree) {
            return end;
        }
        // Every reached vertex has D arcs, all of which stay among the reached vertices. With the
        // new edge, those vertices span more than D edges per vertex.
        let reached: Vec<Slot> = self.digraph.take_reached();
        self.set_witness(reached);
        self.max_out_degree += 1;
        u
    }

    /// Removes the edge between `u` and `v`. The witness may be too sparse afterwards.
    #[inline]
    fn remove_edge<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let from: Slot = self.digraph.remove(u, v);
        self.witness_edges -= usize::from(self.witness_spans(u, v));
        report_direction(cx, u, v, Some(from), None);
    }

    /// Whether the witness proves that D cannot be lower. An out-degree of 0 needs no proof.
    #[inline(always)]
    fn is_proved_optimal(&self) -> bool {
        self.max_out_degree == 0
            || self.witness_edges > (self.max_out_degree as usize - 1) * self.witness_size
    }

    /// Restores the invariant after edges have been removed.
    #[inline]
    fn restore_optimality<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        while !self.is_proved_optimal() {
            self.lower_max_or_find_witness(cx);
        }
        self.digraph.compact_buckets(cx);
    }

    /// Tries to lower every out-degree of D by a path reversal. If all attempts succeed, D falls by
    /// one. Otherwise the vertices that the failed searches reached become the witness.
    #[inline(never)]
    fn lower_max_or_find_witness<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for v in self.digraph.vertices_of_max_degree(cx, self.max_out_degree) {
            // The path must end below D − 1, or the reversal would raise its last vertex to D.
            self.digraph.reverse_path(cx, &[v], self.max_out_degree - 1);
        }
        let reached: Vec<Slot> = self.digraph.take_reached();
        branch!("exact orientation: new witness", !reached.is_empty());
        branch!("exact orientation: lowered", reached.is_empty() && self.max_out_degree > 2);
        if !reached.is_empty() {
            // No arc leaves these vertices, each has at least D − 1 arcs, and some vertex has D.
            self.set_witness(reached);
            return;
        }
        // The old witness stays, because it may be dense enough for the lower D.
        self.max_out_degree -= 1;
        if self.max_out_degree == 0 {
            self.set_witness(Vec::new());
        }
    }
}

impl Engine for Exact {
    type Problem = OrientationProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self::default();
        self.grow_to_fit(cx.graph());
        cx.count(cx.graph().edge_count());
        for (u, v) in cx.graph().edges() {
            self.orient_edge(cx, u.slot(), v.slot());
        }
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.grow_to_fit(cx.graph());
        for &w in cx.neighbors(v) {
            self.orient_edge(cx, v, w);
        }
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        cx.count(removed.neighbors().len());
        for &w in removed.neighbors() {
            self.remove_edge(cx, v, w);
        }
        // The vertex leaves the witness last, so that its edges were subtracted from the count.
        if self.in_witness[v] {
            self.in_witness[v] = false;
            self.witness_size -= 1;
        }
        self.restore_optimality(cx);
    }

    #[inline]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.orient_edge(cx, u, v);
    }

    #[inline]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.remove_edge(cx, u, v);
        self.restore_optimality(cx);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.digraph.prefetch(v);
    }

    answers!(|engine| engine.max_out_degree as usize, |engine, graph| {
        let witness = engine.dense_subgraph().map(|v| graph.named(v));
        let optimum: usize = super::verify_least(graph, all_arcs(engine, graph), witness)?;
        Violation::check_size(engine.size(), optimum)
    });
}

impl OrientationEngine for Exact {
    fn points(&self, from: Slot, to: Slot) -> bool {
        self.digraph.successors.contains(from, to)
    }

    fn out_neighbors(&self, v: Slot) -> impl Iterator<Item = Slot> {
        self.digraph.successors.of(v).iter().copied()
    }
}

/// The saved witness: the vertices of the dense subgraph. The file format calls them `heavy`.
const WITNESS: Field<Vec<u32>> = Field::new("heavy");

impl Stored for Exact {
    const NAME: &str = "orientation-exact";

    fn state(&self, _graph: &Graph) -> saved::State {
        let mut state = saved::State::default();
        state.put(WITNESS, self.dense_subgraph().map(Slot::number).collect());
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let mut engine = Self::default();
        engine.grow_to_fit(graph);
        for (from, to) in state.edges(graph)? {
            engine.digraph.insert(from.slot(), to.slot());
            engine.max_out_degree =
                engine.max_out_degree.max(engine.digraph.out_degree(from.slot()));
        }
        engine.set_witness(saved::slots(graph, &state.get(WITNESS)?)?);
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for Exact {
    fn audit(&self, graph: &Graph) {
        self.digraph.audit();
        let edges: usize =
            graph.edges().filter(|(u, v)| self.witness_spans(u.slot(), v.slot())).count();
        assert_eq!((self.witness_size, self.witness_edges), (self.dense_subgraph().count(), edges));
    }
}
