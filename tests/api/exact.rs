//! The two exact engines against petgraph, and on paths far too long for recursion.

use petgraph::algo::{ford_fulkerson, maximum_matching};
use petgraph::graph::{DiGraph, UnGraph};
use symbreak::matching::Exact;
use symbreak::stream::Workload;
use symbreak::{Dynamic, Flow, Graph, Keyed, Update, Vertex};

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
