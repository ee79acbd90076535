//! petgraph, on graphs with holes.

#![cfg(feature = "petgraph")]

use petgraph::algo::articulation_points::articulation_points;
use petgraph::algo::{
    bridges, connected_components, dijkstra, is_bipartite_undirected, k_shortest_path,
    kosaraju_scc, maximal_cliques, maximum_matching, min_spanning_tree, page_rank, toposort,
};
use petgraph::data::Element;
use petgraph::dot::{Config, Dot};
use petgraph::graphmap::UnGraphMap;
use petgraph::stable_graph::StableUnGraph;
use petgraph::visit::{Bfs, EdgeCount, NodeIndexable, Walker};
use symbreak::interop::Loops;
use symbreak::{Error, Flow, Graph, Keyed, Matching, Vertex};

#[test]
fn its_algorithms_run_on_a_graph_with_removed_vertices() {
    let mut graph: Graph = [(0, 1), (2, 3), (3, 4), (4, 5), (5, 6), (7, 8)].into_iter().collect();
    [0, 1, 2].into_iter().for_each(|v| graph.remove_vertex(Vertex::nth(v)).unwrap());
    let [start, end] = [3, 6].map(Vertex::nth);
    assert_eq!((graph.node_bound(), Bfs::new(&graph, start).iter(&graph).count()), (9, 4));
    assert_eq!(dijkstra(&graph, start, None, |_| 2)[&end], 6);
    assert_eq!((maximum_matching(&graph).len(), kosaraju_scc(&graph).len()), (3, 2));
    assert_eq!(
        min_spanning_tree(&graph).filter(|element| matches!(element, Element::Edge { .. })).count(),
        4
    );
    assert!(is_bipartite_undirected(&graph, start));
    let dot = format!("{:?}", Dot::with_config(&graph, &[Config::EdgeNoLabel]));
    assert!(
        dot.starts_with("graph")
            && dot.contains("7 -- 8")
            && dot.contains("\"v3\"")
            && !dot.contains("v2")
    );
    assert_eq!(Bfs::new(&graph, Vertex::nth(2)).iter(&graph).count(), 1);
}

#[test]
fn a_directed_graph_shows_its_arcs() {
    let mut graph = Graph::directed(3).unwrap();
    graph.extend([(2, 0), (0, 1)].map(|(u, v)| (Vertex::nth(u), Vertex::nth(v))));
    assert_eq!(toposort(&graph, None).unwrap(), [2, 0, 1].map(Vertex::nth));
    assert!(format!("{:?}", Dot::new(&graph)).contains("2 -- 0"));
}

#[test]
fn conversions_keep_the_ids_through_holes_and_parallel_edges() {
    let mut stable = StableUnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 1), (2, 3)]);
    stable.remove_node(0.into());
    let (graph, ids) = Graph::from_petgraph(&stable).unwrap();
    assert_eq!((graph.vertex_count(), graph.edge_count()), (3, 2));
    assert_eq!(graph.contains_edge(ids[&2.into()], ids[&3.into()]), Ok(true));

    let mut keyed = Keyed::from_petgraph(
        &UnGraphMap::<_, ()>::from_edges([("a", "b"), ("b", "c")]),
        Matching::default(),
    )
    .unwrap();
    keyed.remove_vertex("a").unwrap();
    let back = keyed.to_petgraph();
    assert_eq!(keyed.mate("b"), Some(&"c"));
    assert!(back.node_weights().eq(&["b", "c"]) && back.contains_edge(0.into(), 1.into()));
    stable.add_edge(3.into(), 3.into(), ());
    assert_eq!(Graph::from_petgraph(&stable).unwrap_err(), Error::SelfLoop);
}

#[test]
fn a_view_has_no_holes_for_the_algorithms_that_count_on_that() {
    let mut graph: Graph = [(0, 1), (2, 3), (3, 4), (4, 5), (6, 7)].into_iter().collect();
    [0, 1, 2].into_iter().for_each(|v| graph.remove_vertex(Vertex::nth(v)).unwrap());
    let (view, [start, middle, end]) = (graph.undirected_view(), [3, 4, 5].map(Vertex::nth));
    assert!(articulation_points(&view).into_iter().eq([middle]));
    assert_eq!(k_shortest_path(&view, start, None, 1, |_| 1)[&end], 2);
    assert_eq!(connected_components(&view), 2);
    assert_eq!(
        page_rank(&graph.directed_view(), 0.85, 9),
        page_rank(&graph.to_petgraph_directed(), 0.85, 9)
    );
    assert_eq!((view.edge_count(), graph.directed_view().edge_count()), (3, 6));
}

#[test]
fn the_views_of_a_directed_graph_have_arrows_or_merge_its_arcs() {
    let mut graph = Graph::directed(4).unwrap();
    graph.extend(
        [(0, 1), (1, 0), (2, 1), (2, 0), (3, 2)].map(|(u, v)| (Vertex::nth(u), Vertex::nth(v))),
    );
    let dot = format!("{:?}", Dot::new(&graph.directed_view()));
    assert!(dot.starts_with("digraph") && dot.contains("3 -> 2") && !dot.contains("2 -> 3"));
    let view = graph.undirected_view();
    let mut sizes: Vec<usize> = maximal_cliques(&view).iter().map(|clique| clique.len()).collect();
    sizes.sort();
    assert_eq!((view.edge_count(), bridges(&view).count(), sizes), (4, 1, vec![2, 3]));
}

#[test]
fn a_flow_converts_both_ways_and_loops_can_be_skipped() {
    let arcs = petgraph::graph::DiGraph::<(), ()>::from_edges([(0, 1), (1, 1), (1, 2), (2, 0)]);
    assert_eq!(Keyed::from_petgraph(&arcs, Flow::default()).unwrap_err(), Error::SelfLoop);
    let wrong = Keyed::from_petgraph_with(&arcs, Matching::default(), Loops::Skip);
    assert_eq!(wrong.unwrap_err(), Error::WrongDirectedness);
    let mut flow = Keyed::from_petgraph_with(&arcs, Flow::default(), Loops::Skip).unwrap();
    flow.set_terminals(0.into(), 2.into()).unwrap();
    let back = flow.to_petgraph_directed();
    assert_eq!((flow.flow_value(), back.edge_count()), (1, 3));
    assert!(back.contains_edge(2.into(), 0.into()) && !back.contains_edge(0.into(), 2.into()));
}
