use super::*;
use crate::random::Rng;
use crate::testing::{Audit, assert_reached, holds_and_saves, random_edges, run};
use crate::{Dynamic, Graph, Update, Vertex};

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

/// The most edges per vertex in any subgraph, rounded up, by trying every set of slots.
fn highest_density(graph: &Graph) -> usize {
    let edges: Vec<u32> = graph.edges().map(|(u, v)| 1 << u.index() | 1 << v.index()).collect();
    let density = |set: u32| {
        let spanned: usize = edges.iter().filter(|&&ends| ends & set == ends).count();
        spanned.div_ceil(set.count_ones() as usize)
    };
    (1..1 << graph.slot_bound()).map(density).max().unwrap_or(0)
}

#[test]
fn the_exact_out_degree_is_the_highest_density_rounded_up() {
    holds_and_saves(Exact::default(), |owner| {
        if owner.graph().slot_bound() < 8 {
            assert_eq!(owner.max_out_degree(), highest_density(owner.graph()));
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
        "exact orientation: budget spent",
        "exact orientation: dense core",
        "exact orientation: relieved by peeling",
        "exact orientation: phase",
    ]);
}

#[test]
fn single_updates_deferred_repair_and_a_bulk_start_give_the_least_out_degree() {
    for seed in 0..200 {
        let mut rng = Rng::new(seed);
        let vertices: usize = [6, 9, 30, 60][seed as usize % 4];
        let graph: Graph = Graph::with_vertices(vertices).unwrap();
        let mut single = Dynamic::from_graph(graph, Exact::default()).unwrap();
        let mut deferred = single.clone();
        for round in 0..8 {
            // Each batch is about some of the vertices, so that the density is uneven.
            let ends: u32 = 2 + rng.below(vertices - 1) as u32;
            let edges = random_edges(ends, rng.below(3 * vertices), 8 * seed + round);
            let update = if rng.below(3) == 0 { Update::RemoveEdge } else { Update::InsertEdge };
            let batch: Vec<Update> =
                edges.into_iter().map(|(u, v)| update(Vertex::nth(u), Vertex::nth(v))).collect();
            single.apply(&batch).unwrap();
            deferred.apply_deferred(&batch).unwrap();
            let bulk = Dynamic::from_graph(single.graph().clone(), Exact::default()).unwrap();
            let optimum: usize =
                if vertices < 10 { highest_density(bulk.graph()) } else { bulk.max_out_degree() };
            for owner in [&single, &deferred, &bulk] {
                assert_eq!((owner.verify(), owner.max_out_degree()), (Ok(()), optimum));
                owner.engines().audit(owner.graph());
            }
        }
    }
}

/// Every vertex has at least 3 neighbours, so peeling cannot tell the clique from the sparser rest.
#[test]
fn a_dense_subgraph_that_is_no_core_is_found_by_path_reversals() {
    let clique = (0..6).flat_map(|u| (0..u).map(move |v| (u, v)));
    let cycle = (0..20).map(|v| (6 + v, 6 + (v + 1) % 20));
    let chords = (6..16).map(|v| (v, v + 10));
    let graph: Graph = clique.chain(cycle).chain(chords).chain([(0, 6)]).collect();
    let owner = Dynamic::from_graph(graph, Exact::default()).unwrap();
    assert_eq!((owner.verify(), owner.max_out_degree()), (Ok(()), 3));
    assert_reached(&["exact orientation: phases find a witness"]);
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
