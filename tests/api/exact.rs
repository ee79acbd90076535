//! The exact matching, flow and orientation: against petgraph, on paths far too long for recursion,
//! and with their work counted.

use petgraph::algo::{ford_fulkerson, maximum_matching};
use petgraph::graph::{DiGraph, UnGraph};
use symbreak::engine::Engine;
use symbreak::matching::Exact;
use symbreak::stream::Workload;
use symbreak::{Dynamic, Flow, Graph, Keyed, Update, Vertex, orientation};

fn edges(graph: &Graph) -> impl Iterator<Item = (u32, u32, u32)> {
    graph.edges().map(|(u, v)| (u.index() as u32, v.index() as u32, 1))
}

/// Sparse graphs have the longest augmenting paths and the most nested blossoms.
#[test]
fn the_matching_has_the_size_of_petgraphs() {
    for (seed, workload) in
        (0..24).zip([Workload::Uniform, Workload::PowerLaw, Workload::Window].into_iter().cycle())
    {
        let stream = workload.generate(1000, seed);
        let mut graph = Dynamic::from_graph(stream.empty_graph(), Exact::default()).unwrap();
        let kept = |update: &&Update| matches!(update, Update::InsertEdge(u, v) | Update::RemoveEdge(u, v) if (u.index() + v.index()) % 3 == 0 || seed % 2 == 0);
        for (i, &update) in stream.updates().iter().filter(kept).enumerate() {
            graph.update(update).unwrap();
            graph.verify().unwrap();
            if i % 100 == 0 {
                let theirs = UnGraph::<(), u32>::from_edges(edges(graph.graph()));
                assert_eq!(graph.matching_size(), maximum_matching(&theirs).len());
            }
        }
    }
}

#[test]
fn the_flow_has_the_value_of_petgraphs() {
    let mut largest = 0;
    for seed in 0..8 {
        let stream = Workload::Dense.generate(900, seed);
        let mut graph =
            Dynamic::from_graph(Graph::directed(stream.vertex_count()).unwrap(), Flow::default())
                .unwrap();
        graph.set_terminals(Vertex::nth(0), Vertex::nth(1)).unwrap();
        for (i, update) in stream.as_arcs().enumerate() {
            graph.update(update).unwrap();
            graph.verify().unwrap();
            if i % 100 == 99 {
                let theirs = DiGraph::<(), u32>::from_edges(edges(graph.graph()));
                assert_eq!(
                    graph.flow_value(),
                    ford_fulkerson(&theirs, 0.into(), 1.into()).0 as usize
                );
                largest = largest.max(graph.flow_value());
            }
        }
    }
    assert!(largest >= 5);
}

#[test]
fn a_path_through_a_million_vertices_needs_no_deep_stack() {
    const LAST: u32 = 999_999;
    let on_a_small_stack = || {
        let mut matching = Keyed::new(Exact::default());
        for first in [1, 2] {
            (first..LAST - 1)
                .step_by(2)
                .for_each(|v| assert_eq!(matching.insert_edge(v, v + 1), Ok(true)));
        }
        matching.insert_edge(0, 1).unwrap();
        matching.insert_edge(LAST - 1, LAST).unwrap();
        assert!(matching.matching_size() == 500_000 && matching.changes().count() > 999_000);
        matching.verify().unwrap();

        let mut flow = Keyed::new(Flow::default());
        flow.set_terminals(0, LAST).unwrap();
        (0..LAST).for_each(|v| assert_eq!(flow.insert_edge(v, v + 1), Ok(true)));
        assert_eq!(flow.disjoint_paths()[0].len(), 1_000_000);
        flow.remove_vertex(&(LAST / 2)).unwrap();
        assert_eq!((flow.flow_value(), flow.verify()), (0, Ok(())));
    };
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(on_a_small_stack)
        .unwrap()
        .join()
        .unwrap();
}

/// The work and the adjustments for each of these insertions.
fn costs<E: symbreak::Engines>(
    graph: Keyed<u32, E>,
    edges: impl Iterator<Item = (u32, u32)>,
) -> [u64; 2] {
    let mut graph = graph.counting_work();
    edges.for_each(|(u, v)| _ = graph.insert_edge(u, v).unwrap());
    graph.verify().unwrap();
    [graph.dynamic().work().total(), graph.dynamic().adjustments()]
        .map(|total| total / graph.edge_count() as u64)
}

#[test]
fn a_growing_path_is_not_flipped_for_nothing() {
    let [work, adjustments] = costs(Keyed::new(Exact::default()), (0..8000).map(|v| (v, v + 1)));
    assert!(work < 8 && adjustments <= 1, "{work}, {adjustments}");
}

#[test]
fn the_flow_scans_neither_terminal() {
    let mut graph = Keyed::new(Flow::default());
    graph.set_terminals(0, 1).unwrap();
    assert!(costs(graph, (2..4000).flat_map(|v| [(0, v), (v, 1)]))[0] < 8);
}

#[test]
fn the_matchings_work_grows_like_the_root_of_a_random_graph() {
    for workload in [Workload::Uniform, Workload::PowerLaw, Workload::Window] {
        let [small, large] = [4000, 64_000].map(|edges| {
            let stream = workload.generate(edges, 1);
            let mut graph = Dynamic::from_graph(stream.empty_graph(), Exact::default())
                .unwrap()
                .counting_work();
            graph.apply(stream.updates()).unwrap();
            graph.work().total() as f64 / stream.updates().len() as f64
        });
        assert!(large < 5.0 * small, "{workload:?}: {small}, {large}");
    }
}

/// The edges of a square grid, each pointing right or down. Its vertices are numbered from 2.
fn grid(side: u32) -> Vec<(u32, u32)> {
    let right = (0..side * side).filter(|v| v % side + 1 < side).map(|v| (v, v + 1));
    let down = (0..side * side - side).map(|v| (v, v + side));
    right.chain(down).map(|(u, v)| (u + 2, v + 2)).collect()
}

/// The insertions of these edges.
fn insertions(edges: &[(u32, u32)]) -> Vec<Update> {
    edges.iter().map(|&(u, v)| Update::InsertEdge(Vertex::nth(u), Vertex::nth(v))).collect()
}

/// A pseudo-random number below `bound`, from a linear congruential generator with this `state`.
fn random_below(state: &mut u64, bound: u32) -> u32 {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
    (*state >> 33) as u32 % bound
}

/// Updates that remove `count` random ones of these edges, each followed by its insertion.
fn going_and_coming_back(edges: &[(u32, u32)], count: usize, seed: u64) -> Vec<Update> {
    let mut updates: Vec<Update> = Vec::new();
    let mut state: u64 = seed;
    for _ in 0..count {
        let (u, v) = edges[random_below(&mut state, edges.len() as u32) as usize];
        let (u, v) = (Vertex::nth(u), Vertex::nth(v));
        updates.extend([Update::RemoveEdge(u, v), Update::InsertEdge(u, v)]);
    }
    updates
}

/// A flow from vertex 0 to vertex 1 in a graph without arcs.
fn empty_flow(vertices: u32) -> Dynamic<Flow> {
    let graph: Graph = Graph::directed(vertices as usize).unwrap();
    let mut flow = Dynamic::from_graph(graph, Flow::default()).unwrap();
    flow.set_terminals(Vertex::nth(0), Vertex::nth(1)).unwrap();
    flow
}

/// The work of the updates as single updates, and with deferred repair. Both results are verified.
fn single_and_deferred_work<E: Engine + Clone>(start: &Dynamic<E>, updates: &[Update]) -> [u64; 2] {
    let mut single = start.clone().counting_work();
    let mut deferred = single.clone();
    single.apply(updates).unwrap();
    deferred.apply_deferred(updates).unwrap();
    [single, deferred].map(|owner| {
        owner.verify().unwrap();
        owner.work().total()
    })
}

/// Arcs that make a flow from vertex 0 to vertex 1 match two sides with `side` vertices each. The
/// arcs at the terminals come first, and then 5 random arcs per vertex, so nearly all can be matched.
fn matching_as_flow(side: u32, mut seed: u64) -> Vec<(u32, u32)> {
    let mut arcs: Vec<(u32, u32)> = (2..2 + side).flat_map(|v| [(0, v), (side + v, 1)]).collect();
    for _ in 0..5 * side {
        arcs.push((2 + random_below(&mut seed, side), 2 + side + random_below(&mut seed, side)));
    }
    arcs
}

/// The work depends much on how often the larger side changes, so several seeds are added up.
#[test]
fn the_flows_work_grows_like_the_root_of_a_random_bipartite_graph() {
    let [small, large] = [200, 3200].map(|side: u32| {
        let work = |seed: u64| {
            let updates: Vec<Update> = insertions(&matching_as_flow(side, seed));
            single_and_deferred_work(&empty_flow(2 + 2 * side), &updates)[0]
        };
        (1..=8).map(work).sum::<u64>() as f64 / f64::from(side)
    });
    assert!(large < 4.0 * small, "{small}, {large}");
}

/// Every column of the grid is a minimum cut, and a removal leaves only the cuts through its arc.
#[test]
fn an_arc_of_a_grid_that_goes_and_comes_back_costs_the_flow_about_one_path() {
    for (seed, has_both_directions) in [(1, false), (2, false), (3, true), (4, true)] {
        let [small, large] = [12, 48].map(|side: u32| {
            let mut arcs: Vec<(u32, u32)> = grid(side);
            if has_both_directions {
                arcs.extend(grid(side).into_iter().map(|(u, v)| (v, u)));
            }
            arcs.extend((0..side).flat_map(|row| [(0, 2 + row * side), (1 + (row + 1) * side, 1)]));
            let mut flow: Dynamic<Flow> = empty_flow(2 + side * side);
            flow.apply(&insertions(&arcs)).unwrap();
            let updates: Vec<Update> = going_and_coming_back(&arcs, arcs.len(), seed);
            single_and_deferred_work(&flow, &updates)[0] as f64 / updates.len() as f64
        });
        assert!(large < 6.0 * small, "{small}, {large}");
    }
}

#[test]
fn cutting_and_joining_a_path_within_a_scope_costs_nothing_for_its_length() {
    let path: Vec<(u32, u32)> = (2..1999).map(|v| (v, v + 1)).chain([(0, 2), (1999, 1)]).collect();
    let updates: Vec<Update> = going_and_coming_back(&path, 50, 1);
    let mut matching =
        Dynamic::from_graph(Graph::with_vertices(2000).unwrap(), Exact::default()).unwrap();
    matching.apply(&insertions(&path)).unwrap();
    let mut flow: Dynamic<Flow> = empty_flow(2000);
    flow.apply(&insertions(&path)).unwrap();
    for [single, deferred] in
        [single_and_deferred_work(&matching, &updates), single_and_deferred_work(&flow, &updates)]
    {
        assert!(deferred < 10_000 && 4 * deferred < single, "{single}, {deferred}");
    }
}

#[test]
fn building_a_random_graph_within_a_scope_costs_less_than_single_updates() {
    let stream = Workload::Uniform.generate(60_000, 1);
    let updates: &[Update] = stream.split().0;
    let matching = Dynamic::from_graph(stream.empty_graph(), Exact::default()).unwrap();
    let orientation =
        Dynamic::from_graph(stream.empty_graph(), orientation::Exact::default()).unwrap();
    let arcs: Vec<(u32, u32)> = matching_as_flow(8000, 1);
    for [single, deferred] in [
        single_and_deferred_work(&matching, updates),
        single_and_deferred_work(&orientation, updates),
        single_and_deferred_work(&empty_flow(2 + 2 * 8000), &insertions(&arcs)),
    ] {
        assert!(3 * deferred < 2 * single, "{single}, {deferred}");
    }
}

/// With 4 edges per vertex, the largest out-degree only just has to be 5.
#[test]
fn no_update_of_a_random_graph_costs_the_orientation_more_than_solving_from_scratch() {
    for seed in 1..4 {
        let stream = Workload::Uniform.generate(40_000, seed);
        let engine = orientation::Exact::default();
        let mut streamed =
            Dynamic::from_graph(stream.empty_graph(), engine.clone()).unwrap().counting_work();
        streamed.apply(stream.updates()).unwrap();
        let bulk = Dynamic::from_graph_counting_work(streamed.graph().clone(), engine).unwrap();
        assert_eq!((streamed.verify(), bulk.verify()), (Ok(()), Ok(())));
        let (update, from_scratch) = (streamed.work().max(), bulk.work().total());
        assert!(update < from_scratch && from_scratch < 15 * 40_000, "{update}, {from_scratch}");
    }
}
