use super::*;
use crate::testing::{assert_reached, holds_and_saves, run};
use crate::{Graph, Vertex};

#[test]
fn edges_keep_pointing_roughly_uphill() {
    holds_and_saves(Orientation::default(), |_| {});
    assert_reached(&["orientation: checks left over"]);
}

#[test]
fn an_edge_turns_when_its_start_outgrows_its_end() {
    let mut graph = run(Orientation::default(), 2, "+1 2,+0 1");
    assert!(graph.points(&0, &1) && !graph.points(&1, &0));
    graph.extend((3..40).map(|leaf| (0, leaf)));
    assert!(graph.points(&1, &0) && !graph.points(&0, &1));
}

#[test]
fn the_ratio_of_degrees_can_exceed_the_printed_four() {
    let leaves = |sign, hub, range: std::ops::Range<u32>| {
        range.map(move |leaf| format!("{sign}{hub} {leaf}"))
    };
    let script: Vec<String> = (leaves('+', 0, 10..17).chain(leaves('-', 0, 10..13)))
        .chain(leaves('+', 1, 20..24).chain(["+1 0".into()]))
        .chain(leaves('+', 0, 30..34).chain(leaves('-', 1, 20..23)))
        .collect();
    let graph = run(Orientation::default(), 2, &script.join(","));
    assert_eq!(
        (graph.points(&0, &1), graph.neighbors(&0).len(), graph.neighbors(&1).len()),
        (true, 9, 2)
    );
}

#[test]
fn the_exact_out_degree_is_the_highest_density_rounded_up() {
    holds_and_saves(Exact::default(), |owner| {
        let graph = owner.graph();
        let density = |set: u32| {
            let edges = graph.edges().filter(|(u, v)| set >> u.index() & set >> v.index() & 1 == 1);
            edges.count().div_ceil(set.count_ones() as usize)
        };
        if graph.slot_bound() < 8 {
            assert_eq!(owner.max_out_degree(), (1..128).map(density).max().unwrap());
        }
    });
    let pairs = |sign| (5..45).map(move |v| format!(",{sign}{v} {}", v + 40));
    let passing: String = pairs('+').chain(pairs('-')).collect();
    run(Exact::default(), 4, &format!("+0 1,+0 2,+0 3,+1 2,+1 3,+2 3{passing},-0 1,-0 2"));
    assert_reached(&[
        "exact orientation: long path",
        "exact orientation: new witness",
        "exact orientation: lowered",
        "exact orientation: buckets rebuilt",
    ]);
}

#[test]
fn a_small_core_that_comes_and_goes_costs_nothing_for_the_rest_of_the_graph() {
    let mut graph =
        crate::Keyed::from_edges((10..20_000).map(|v| (v, v + 1)), Exact::default()).unwrap();
    graph.extend((0..6).flat_map(|u| (0..u).map(move |v| (u, v))).skip(2));
    let mut graph = graph.counting_work();
    for _ in 0..100 {
        assert_eq!((graph.remove_edge(&4, &5), graph.max_out_degree()), (Ok(true), 2));
        assert_eq!((graph.insert_edge(4, 5), graph.max_out_degree()), (Ok(true), 3));
    }
    assert!(graph.dynamic().work().max() < 200 && graph.dense_subgraph().all(|&v| v < 6));
}

#[test]
fn the_verifier_wants_a_proof_that_is_dense_enough() {
    let graph: Graph = [(0, 1), (1, 2), (2, 0)].into_iter().collect();
    let all @ [a, b, c] = [0, 1, 2].map(Vertex::nth);
    assert_eq!(verify_least(&graph, [(a, b), (b, c), (c, a)], [a, b]), Ok(1));
    assert!(verify_least(&graph, [(a, b), (b, c), (c, a)], [a]).is_err());
    assert_eq!(
        verify_least(&graph, [(a, b), (b, c), (c, a)], [a, b, a]).unwrap_err().vertices(),
        [a]
    );
    assert_eq!(verify_least(&graph, [(a, b), (b, c), (a, c)], all).unwrap_err().vertices(), all);
}

#[test]
fn the_verifier_names_what_is_wrong() {
    let mut graph = Graph::with_vertices(41).unwrap();
    let (hub, leaves) = (Vertex::nth(0), (1..41).map(Vertex::nth));
    leaves.clone().for_each(|leaf| assert_eq!(graph.insert_edge(hub, leaf), Ok(true)));
    let (inwards, [a, b]) = (leaves.clone().map(|leaf| (leaf, hub)), [1, 2].map(Vertex::nth));
    assert_eq!(verify(&graph, inwards.clone()), Ok(1));
    assert_eq!(verify(&graph, leaves.map(|leaf| (hub, leaf))).unwrap_err().vertices(), [hub]);
    // 6√40 lies between 37 and 38.
    let turned = |count| {
        inwards
            .clone()
            .enumerate()
            .map(move |(i, (leaf, hub))| if i < count { (hub, leaf) } else { (leaf, hub) })
    };
    assert!(verify(&graph, turned(37)) == Ok(37) && verify(&graph, turned(38)).is_err());
    assert_eq!(verify(&graph, inwards.clone().skip(1)).unwrap_err().vertices(), [hub, a]);
    assert_eq!(
        verify(&graph, inwards.clone().skip(1).chain([(hub, b)])).unwrap_err().vertices(),
        [hub, b]
    );
    assert_eq!(verify(&graph, inwards.chain([(a, b)])).unwrap_err().vertices(), [a, b]);
}
