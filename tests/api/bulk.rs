//! Many updates at once: building a graph in one pass, and deferred repair.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use symbreak::engine::{Context, Engine, Meter, Problem, Removed, Slot};
use symbreak::matching::{Assignment, Exact, Objective};
use symbreak::{
    Builder, Change, Dynamic, Error, Graph, Item, Keyed, Mis, Side, Update, Vertex, Violation,
    Weight,
};

/// The number of vertices of a random graph. A hub then has more than 256 neighbours, beyond which a
/// list gets an index.
const VERTICES: u32 = 400;

/// An edge between two numbers, with its weight if it is given one.
type Row = (u32, u32, Option<i32>);

/// A seeded source of numbers: a linear congruential generator.
struct Numbers(u64);

impl Numbers {
    /// Returns the next number below `bound`.
    fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as u32 % bound
    }

    /// Returns rows with many repeats in both directions. Vertex 0 is a hub in both directions.
    /// `weighted_in_four` of four rows have a weight, which may be 1, 0 or negative.
    fn rows(&mut self, count: usize, weighted_in_four: u32) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        while rows.len() < count {
            let (u, v) = match self.below(4) {
                0 => (0, self.below(VERTICES)),
                1 => (self.below(VERTICES), 0),
                2 => (self.below(12), self.below(12)),
                _ => (self.below(VERTICES), self.below(VERTICES)),
            };
            let weight = (self.below(4) < weighted_in_four).then(|| self.below(4) as i32 - 1);
            if u != v {
                rows.push((u, v, weight));
            }
        }
        rows
    }
}

/// An engine that keeps no solution, knows nothing of deferring, and notes the graph's number of
/// edges at each event.
#[derive(Default)]
struct Recorder {
    edge_counts: Vec<usize>,
}

impl Problem for Recorder {}

impl Engine for Recorder {
    type Problem = Self;

    fn start<W: Meter>(&mut self, _: &mut Context<'_, W>) {}
    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, _: Slot) {
        self.edge_counts.push(cx.graph().edge_count());
    }
    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, _: &Removed<'_>) {
        self.edge_counts.push(cx.graph().edge_count());
    }
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, _: Slot, _: Slot) {
        self.edge_counts.push(cx.graph().edge_count());
    }
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, _: Slot, _: Slot) {
        self.edge_counts.push(cx.graph().edge_count());
    }
    fn size(&self) -> usize {
        0
    }
    fn items(&self, _: &Graph) -> impl Iterator<Item = Item<Slot>> {
        std::iter::empty()
    }
    fn verify(&self, _: &Graph) -> Result<(), Violation> {
        Ok(())
    }
}

/// Inserts one edge in the ordinary way, and returns whether that changed the graph.
fn insert(graph: &mut Graph, u: Vertex, v: Vertex, weight: Option<i32>) -> bool {
    match weight {
        Some(weight) => graph.insert_weighted_edge(u, v, weight).unwrap(),
        None => graph.insert_edge(u, v).unwrap(),
    }
}

/// Asserts that each vertex has the same neighbours, weights and predecessors in both graphs, in the
/// same order, and that the look-up of an edge finds each of them.
fn assert_same_lists(built: &Graph, expected: &Graph) {
    assert!(built.vertices().eq(expected.vertices()));
    assert_eq!(built.edge_count(), expected.edge_count());
    for v in expected.vertices() {
        let slot: Slot = expected.slot(v).unwrap();
        assert!(built.adjacent_with_weights(slot).eq(expected.adjacent_with_weights(slot)), "{v}");
        assert_eq!(built.predecessors(slot), expected.predecessors(slot), "{v}");
    }
    for (u, v, weight) in expected.weighted_edges() {
        assert_eq!(built.edge_weight(u, v), Ok(Some(weight)));
        assert_eq!(built.edge_weight(v, u), expected.edge_weight(v, u));
    }
}

/// Asserts that both graphs have the same lists, and give their edges in the same order.
fn assert_same_graph(built: &Graph, expected: &Graph) {
    assert_same_lists(built, expected);
    assert!(built.edges().eq(expected.edges()));
    assert!(built.weighted_edges().eq(expected.weighted_edges()));
}

/// Applies the same random updates to both graphs, which must answer alike and keep the same lists.
fn assert_same_after_updates(built: &mut Graph, expected: &mut Graph, numbers: &mut Numbers) {
    let mut live: Vec<Vertex> = expected.vertices().collect();
    for (u, v, weight) in numbers.rows(1500, 1) {
        let position: usize = u as usize % live.len();
        let (u, v) = (live[position], live[v as usize % live.len()]);
        match numbers.below(40) {
            // The hub stays until the end, so that its index is used throughout.
            0 if position > 0 => {
                assert_eq!(built.remove_vertex(u), expected.remove_vertex(u));
                live[position] = expected.insert_vertex().unwrap();
                assert_eq!(built.insert_vertex(), Ok(live[position]));
            }
            _ if u == v => {}
            ..20 => assert_eq!(built.remove_edge(u, v), expected.remove_edge(u, v)),
            _ => assert_eq!(insert(built, u, v, weight), insert(expected, u, v, weight)),
        }
    }
    assert_same_lists(built, expected);
    assert_eq!(built.remove_vertex(live[0]), expected.remove_vertex(live[0]));
    assert_same_lists(built, expected);
}

/// Returns a graph of `VERTICES` vertices without edges, but with a past: it has vacant slots, a
/// reused slot, and has had a hub with weighted edges.
fn used_graph(mut graph: Graph) -> Graph {
    let all: Vec<Vertex> = (0..VERTICES + 2).map(|_| graph.insert_vertex().unwrap()).collect();
    for &v in &all[1..] {
        graph.insert_weighted_edge(all[0], v, 7).unwrap();
    }
    for &v in &all[1..] {
        graph.remove_edge(all[0], v).unwrap();
    }
    for position in [3, 100, all.len() - 1] {
        graph.remove_vertex(all[position]).unwrap();
    }
    graph.insert_vertex().unwrap();
    graph
}

#[test]
fn one_pass_by_handle_gives_the_graph_of_single_insertions() {
    let mut numbers = Numbers(1);
    let empty_graphs: [Graph; 4] = [
        Graph::with_vertices(VERTICES as usize).unwrap(),
        Graph::directed(VERTICES as usize).unwrap(),
        used_graph(Graph::new()),
        used_graph(Graph::directed(0).unwrap()),
    ];
    for empty in empty_graphs {
        for is_weighted in [false, true] {
            let mut built: Graph = empty.clone();
            let mut expected: Graph = empty.clone();
            let live: Vec<Vertex> = empty.vertices().collect();
            // The second list meets a graph that has edges already.
            for count in [3000, 300] {
                let rows: Vec<Row> = numbers.rows(count, if is_weighted { 4 } else { 0 });
                let edges = rows.iter().map(|&(u, v, w)| (live[u as usize], live[v as usize], w));
                let mut changes: usize = 0;
                for (u, v, weight) in edges.clone() {
                    changes += usize::from(insert(&mut expected, u, v, weight));
                }
                let outcome = if is_weighted {
                    built.insert_weighted_edges(edges.map(|(u, v, w)| (u, v, w.unwrap())))
                } else {
                    built.insert_edges(edges.map(|(u, v, _)| (u, v)))
                };
                assert_eq!(outcome, Ok(changes));
                assert!(changes < count && expected.degree(live[0]).unwrap() > 256);
                assert_same_graph(&built, &expected);
            }
            assert_same_after_updates(&mut built, &mut expected, &mut numbers);
            assert_same_graph(&built, &expected);
        }
    }
}

/// Asserts that a builder gives the graph and the counts of single updates, with none, some and all
/// of the edges weighted.
fn assert_builder_equals_updates<E: symbreak::Engines>(
    new_builder: fn() -> Builder<u32>,
    new_engine: fn() -> E,
) {
    let mut numbers = Numbers(2);
    for weighted_in_four in [0, 2, 4] {
        let mut builder: Builder<u32> = new_builder();
        let mut expected: Keyed<u32, E> = Keyed::new(new_engine());
        assert_eq!(builder.insert_vertex(0), expected.insert_vertex(0));
        let mut updates: Vec<Update<u32>> = Vec::new();
        for (u, v, weight) in numbers.rows(3000, weighted_in_four) {
            if let Some(weight) = weight {
                builder.insert_weighted_edge(u, v, weight).unwrap();
                updates.push(Update::InsertWeighted(u, v, Weight::new(weight).unwrap()));
            } else {
                builder.insert_edge(u, v).unwrap();
                updates.push(Update::InsertEdge(u, v));
            }
        }
        let (built, summary) = builder.solve_with_summary(new_engine()).unwrap();
        assert_eq!(summary, expected.apply(&updates).unwrap());
        assert!(summary.duplicates > 0 && built.keys().eq(expected.keys()));
        assert_same_graph(built.graph(), expected.graph());
        built.verify().unwrap();

        let mut built: Graph = built.graph().clone();
        let mut expected: Graph = expected.graph().clone();
        assert_same_after_updates(&mut built, &mut expected, &mut numbers);
    }
}

#[test]
fn a_builder_gives_the_graph_and_the_counts_of_single_updates() {
    assert_builder_equals_updates(Builder::new, Mis::default);
    assert_builder_equals_updates(Builder::directed, symbreak::Flow::default);
}

#[test]
fn a_matrix_gives_the_graph_of_its_allowed_cells() {
    let mut numbers = Numbers(3);
    for (rows, columns) in [(0, 0), (0, 3), (3, 0), (1, 1), (5, 37), (33, 16), (2, 400), (400, 2)] {
        // Row 1 and column 1 are forbidden altogether, and other cells here and there.
        let cell = |row: usize, column: usize| -> Option<i32> {
            let is_allowed = row != 1 && column != 1 && (row * 3 + column) % 7 != 6;
            is_allowed.then_some((row * 5 + column * 3) as i32 % 11 - 4)
        };
        let mut built: Graph = Graph::from_matrix(rows, columns, cell).unwrap();
        let mut expected: Graph = Graph::with_vertices(rows + columns).unwrap();
        for row in 0..rows {
            for column in (0..columns).filter(|&column| cell(row, column).is_some()) {
                let (u, v) = (Vertex::nth(row as u32), Vertex::nth((rows + column) as u32));
                insert(&mut expected, u, v, cell(row, column));
            }
        }
        assert_same_lists(&built, &expected);
        assert_eq!(built.edges().count(), expected.edge_count());
        for v in built.vertices() {
            let side: Side = if v.index() < rows { Side::Left } else { Side::Right };
            assert_eq!(built.declared_side(v), Ok(Some(side)));
        }

        let engine = Assignment::new(Objective::MinCost);
        let keyed = Keyed::from_matrix(0..rows, rows..rows + columns, cell, engine).unwrap();
        assert_same_graph(keyed.graph(), &built);
        keyed.verify().unwrap();
        if rows + columns > 0 {
            assert_same_after_updates(&mut built, &mut expected, &mut numbers);
        }
    }
}

#[test]
fn a_matrix_with_a_bad_weight_or_a_repeated_key_is_refused() {
    for (weight, error) in [
        (f64::NAN, Error::InvalidWeight),
        (f64::INFINITY, Error::InvalidWeight),
        (0.123_456_7, Error::WeightTooPrecise),
    ] {
        let cell = |row, column| Some(if (row, column) == (1, 2) { weight } else { 1.0 });
        assert_eq!(Graph::from_matrix(2, 3, cell).err(), Some(error));
    }
    let too_large = Graph::from_matrix(usize::MAX, 1, |_, _| Some(1));
    assert_eq!(too_large.err(), Some(Error::TooManyVertices));
    for (rows, columns) in
        [(["a", "a"], ["x", "y"]), (["a", "b"], ["x", "x"]), (["a", "b"], ["x", "a"])]
    {
        let outcome = Keyed::from_matrix(rows, columns, |_, _| Some(1), Assignment::default());
        assert!(matches!(outcome, Err(Error::Unsupported(reason)) if reason.contains("differ")));
    }
}

#[test]
fn a_refused_edge_inserts_nothing() {
    let [a, b, c, unknown] = [0, 1, 2, 3].map(Vertex::nth);
    let mut graph = Graph::with_vertices(3).unwrap();
    // A graph that has an edge takes another path through the code.
    for edge_count in [0, 1] {
        assert_eq!(graph.insert_edges([(a, b), (c, c)]), Err(Error::SelfLoop));
        assert_eq!(graph.insert_edges([(a, b), (a, unknown)]), Err(Error::UnknownVertex(unknown)));
        let weighted = [(a, b, 2.0), (b, c, f64::NAN)];
        assert_eq!(graph.insert_weighted_edges(weighted), Err(Error::InvalidWeight));
        assert_eq!(graph.edge_count(), edge_count);
        graph.insert_edge(a, c).unwrap();
    }

    let mut builder = Builder::new();
    assert_eq!(builder.insert_edge("a", "a"), Err(Error::SelfLoop));
    assert_eq!(builder.insert_weighted_edge("b", "c", f64::NAN), Err(Error::InvalidWeight));
    assert!(builder.solve(Mis::default()).unwrap().is_empty());
}

#[test]
fn an_error_or_a_panic_within_a_scope_leaves_repaired_solutions() {
    for panics in [false, true] {
        let engines = (Assignment::new(Objective::MinCost), Exact::default());
        let mut jobs = Keyed::from_weighted_edges([("a", "x", 5)], engines).unwrap();
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            jobs.with_deferred_repair(|scope| {
                scope.remove_edge("a", "x")?;
                scope.insert_weighted_edge("a", "y", 2)?;
                scope.insert_weighted_edge("b", "x", 1)?;
                if panics {
                    resume_unwind(Box::new("the program's own bug"));
                }
                scope.insert_edge("x", "y")
            })
        }));
        assert_eq!(outcome.is_err(), panics);
        assert!(matches!(outcome, Err(_) | Ok(Err(Error::WrongSide(_)))));
        assert!(!jobs.is_poisoned() && jobs.edge_count() == 2);
        jobs.verify().unwrap();
        assert!(jobs.changes().any(|change| change == Change::Added(Item::Pair(&"b", &"x"))));

        // The scope is over, so the next update is repaired at once and has a feed of its own.
        jobs.insert_weighted_edge("c", "z", 1).unwrap();
        jobs.verify().unwrap();
        assert_eq!(jobs.changes().count(), 2);
    }
}

#[test]
fn a_refused_update_of_a_deferred_batch_keeps_the_earlier_ones() {
    let [a, b, c] = [0, 1, 2].map(Vertex::nth);
    let graph = Graph::with_vertices(3).unwrap();
    let mut pairs = Dynamic::from_graph(graph, Assignment::default()).unwrap();
    let batch = [Update::InsertEdge(a, b), Update::InsertEdge(b, c), Update::InsertEdge(a, c)];
    let refusal = pairs.apply_deferred(&batch).unwrap_err();
    assert_eq!((refusal.index(), refusal.error()), (1, Error::WrongSide(b)));
    assert_eq!((pairs.graph().edge_count(), pairs.matching_size()), (1, 1));
    pairs.verify().unwrap();
}

#[test]
fn an_engine_of_your_own_hears_of_each_update_at_once_within_a_scope() {
    let updates = [
        Update::InsertEdge(0, 1),
        Update::InsertEdge(1, 2),
        Update::RemoveEdge(0, 1),
        Update::InsertEdge(0, 1),
        Update::RemoveVertex(1),
    ];
    let mut plain = Keyed::new(Recorder::default());
    let mut deferred = Keyed::new(Recorder::default());
    assert_eq!(deferred.apply_deferred(&updates).unwrap(), plain.apply(&updates).unwrap());
    for graph in [plain, deferred] {
        assert_eq!(graph.dynamic().engines().edge_counts, [0, 0, 1, 1, 2, 1, 2, 0]);
    }
}
