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
//! Separate searches are slow when thousands of vertices compete for little spare capacity. So once
//! they have done O(n + m) work, the engine turns to the method that also computes the first
//! solution: peel the graph (`peeling.rs`), which often finds a witness at once, and then reverse
//! many paths in each pass over the graph (`phases.rs`). Under deferred repair a new edge is directed
//! without a search, and the same steps restore the invariant at the end of the scope.
//!
//! **Invariant.** No out-degree exceeds D, and unless D is 0 the witness spans more than D − 1
//! edges per vertex. So in every orientation, some vertex of the witness has out-degree at least D.
//!
//! **Bound.** A search takes O(m). Each successful search after a removal is charged to the
//! insertion that raised the out-degree of its start to D, or to an edge that the start had when D
//! fell. The failed searches of a removal take O(m) together. Peeling is paid for by the searches
//! before it, and a phase takes O(m) and reverses a path. That makes O(m) amortized per edge.
//!
//! **Departures.** Plain path reversal proves an orientation optimal by a failed search, which
//! would have to be repeated after every removal. We keep the witness between updates instead, and
//! search only when the witness has become too sparse.

mod digraph;
mod peeling;
mod phases;
mod query;

use digraph::Digraph;
use peeling::Peeling;

use super::query::{OrientationEngine, OrientationProblem, all_arcs, report_direction};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{Context, Engine, Meter, PerVertex, Removed, Violation, answers};
use crate::graph::{Graph, Slot};

/// The work per edge that the separate searches of one repair may do. With a smaller number, repairs
/// that are local would pay for passes over the whole graph. With a larger one, a repair could cost
/// more than the first solution, which spends this much on directing the edges at all.
const SEARCH_BUDGET_PER_EDGE: usize = 2;

/// An orientation whose largest out-degree is the least possible, after every update
/// (`orientation-exact`).
///
/// A [dense subgraph](crate::Keyed::dense_subgraph) proves that no orientation does better.
///
/// # Complexity
/// O(m) amortized per edge. Most updates need no search. Long searches occur only while the number
/// of edges per vertex in the densest subgraph is close to an integer. The first solution, and a
/// [deferred repair](crate::Dynamic::with_deferred_repair), typically take a few passes over the graph.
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
    /// Whether a scope of deferred repair is open. Out-degrees may then exceed D.
    is_deferring: bool,
    /// The number of edges that the graph had when the scope began.
    edges_before_scope: usize,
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
    fn set_witness<W: Meter>(&mut self, cx: &mut Context<'_, W>, vertices: Vec<Slot>) {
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
            cx.count(successors.len());
            self.witness_edges += successors.iter().filter(|&&w| self.in_witness[w]).count();
        }
    }

    /// The vertex among `u` and `v` that has the lower out-degree.
    #[inline(always)]
    fn end_of_lower_out_degree(&self, u: Slot, v: Slot) -> Slot {
        if self.digraph.out_degree(u) <= self.digraph.out_degree(v) { u } else { v }
    }

    /// Gives a direction to the new edge between `u` and `v`, and raises D only if that is
    /// necessary.
    #[inline]
    fn orient_edge<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let mut from: Slot = self.end_of_lower_out_degree(u, v);
        if self.digraph.out_degree(from) == self.max_out_degree && !self.is_deferring {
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
        self.set_witness(cx, reached);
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

    /// The out-degree that the witness proves necessary: its edges per vertex, rounded up.
    fn lower_bound(&self) -> u32 {
        self.witness_edges.div_ceil(self.witness_size.max(1)) as u32
    }

    /// Restores the invariant after edges have been removed.
    #[inline]
    fn repair_after_removal<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        if !self.is_proved_optimal() && !self.is_deferring {
            self.repair(cx, self.max_out_degree - 1);
        }
        self.digraph.compact_buckets(cx);
    }

    /// Restores the invariant from any orientation. `bound` is the first guess at the new D.
    #[inline(never)]
    fn repair<W: Meter>(&mut self, cx: &mut Context<'_, W>, mut bound: u32) {
        // The passes over the whole graph take O(n) too, and the searches must have paid for that.
        let budget: usize =
            (SEARCH_BUDGET_PER_EDGE * cx.graph().edge_count()).max(cx.graph().slot_bound());
        self.digraph.search_work = 0;
        loop {
            let is_within_budget: bool = self.search_from_each_vertex_above(cx, bound, budget);
            let reached: Vec<Slot> = self.digraph.take_reached();
            if !reached.is_empty() {
                // No arc leaves these vertices, each has at least `bound` arcs, and some have more.
                branch!("exact orientation: new witness");
                self.set_witness(cx, reached);
                bound = self.lower_bound();
            } else if !is_within_budget {
                branch!("exact orientation: budget spent");
                self.solve_whole_graph(cx);
                break;
            } else if bound > self.lower_bound() {
                // The old witness stays, because it may be dense enough for a lower D.
                bound -= 1;
            } else {
                branch!("exact orientation: lowered", 1 < bound && bound < self.max_out_degree);
                self.max_out_degree = bound;
                break;
            }
        }
        if self.max_out_degree == 0 {
            self.set_witness(cx, Vec::new());
        }
    }

    /// Tries to lower every out-degree to `bound`, with one search for each path. Returns `false` if
    /// it stopped because the searches of this repair have exceeded the `budget`.
    fn search_from_each_vertex_above<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        bound: u32,
        budget: usize,
    ) -> bool {
        for v in self.digraph.vertices_above(cx, bound) {
            while self.digraph.out_degree(v) > bound {
                if self.digraph.search_work > budget as u64 {
                    return false;
                }
                if self.digraph.reverse_path(cx, &[v], bound).is_none() {
                    break;
                }
            }
        }
        true
    }

    /// Restores the invariant from any orientation, by passes over the whole graph. D approaches
    /// the optimum from below, since each bound that proves impossible yields a denser witness.
    #[cold]
    fn solve_whole_graph<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let achievable: u32 = self.digraph.out_degree_bound();
        let mut peeling = Peeling::new(cx);
        if let Some(core) = peeling.find_dense_core(cx, self.lower_bound(), achievable) {
            branch!("exact orientation: dense core");
            self.set_witness(cx, core);
        }
        while self.lower_bound() < self.digraph.out_degree_bound() {
            let bound: u32 = self.lower_bound();
            peeling.peel(cx, bound);
            peeling.relieve_vertices(cx, &mut self.digraph, bound);
            match phases::limit_out_degrees(cx, &mut self.digraph, bound) {
                Ok(()) => break,
                Err(dense_subgraph) => self.set_witness(cx, dense_subgraph),
            }
        }
        self.max_out_degree = self.lower_bound();
    }
}

impl Engine for Exact {
    type Problem = OrientationProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self::default();
        self.grow_to_fit(cx.graph());
        for &u in cx.graph().non_isolated() {
            for &v in cx.neighbors(u) {
                if u < v {
                    let from: Slot = self.end_of_lower_out_degree(u, v);
                    self.digraph.insert(from, if from == u { v } else { u });
                }
            }
        }
        self.solve_whole_graph(cx);
    }

    fn begin_deferring<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.is_deferring = true;
        self.edges_before_scope = cx.graph().edge_count();
    }

    fn end_deferring<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.is_deferring = false;
        let added_edges: usize = cx.graph().edge_count().saturating_sub(self.edges_before_scope);
        if added_edges > self.edges_before_scope.max(cx.graph().slot_bound()) {
            // The graph is mostly new, so separate searches would only use up their budget.
            self.solve_whole_graph(cx);
        } else {
            // Insertions may have made the witness so dense that it rules out the old D.
            self.repair(cx, self.max_out_degree.max(self.lower_bound()));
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
        self.repair_after_removal(cx);
    }

    #[inline]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.orient_edge(cx, u, v);
    }

    #[inline]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.remove_edge(cx, u, v);
        self.repair_after_removal(cx);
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
        engine.set_witness(cx, saved::slots(graph, &state.get(WITNESS)?)?);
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
