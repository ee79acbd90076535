//! One table of cases for every engine, and the verifiers' own tests.

use super::*;
use crate::engine::saved::Stored;
use crate::random::Rng;
use crate::testing::{
    Audit, Owner, assert_history_independent, assert_reached, holds_and_saves, random_edges,
    replay, run, solution,
};
use crate::{Dynamic, Graph, Keyed, Update, Vertex};

/// The vertex count, a script, and the maximum matching after it. The longer scripts each break one
/// step of the printed algorithms.
pub(crate) const CASES: [(u32, &str, usize); 18] = [
    (0, "", 0),
    (1, "", 0),
    (2, "+0 1", 1),
    (2, "+0 1,+1 0,-0 1", 0),
    (6, "+0 1,+2 3,+4 5,-0,-1,-2", 1),
    (4, "+1 2,+0 1,+2 3", 2),
    (3, "+0 1,+0 2,-0 1", 1),
    (3, "+0 1,+0 2,+1 2", 1),
    (4, "+0 1,+0 2,+0 3,+1 2", 2),
    (4, "+0 1,+2 3,+1 2,+0 3,-0 1", 2),
    (6, "+4 1,+2 4,+5 3,+0 2,+0 5,+0 1,-2 0,-1 0", 2),
    (5, "+0 1,+0 2,+0 3,+1 2,+1 4,+2 4,+3 4,-2 4", 2),
    (5, "+0 1,+0 2,+1 2,+1 3,+2 3,+2 4,+3 4", 2),
    (6, "+0 1,+0 2,+1 2,+1 3,+2 3,+2 4,+3 4,+4 5", 3),
    (6, "+1 2,+3 4,+0 1,+4 5,+2 3", 3),
    (6, "+0 1,+2 3,+0 4,+1 4,+2 5,+3 5,+0 2", 3),
    (4, "+0 1,+2 3,+1 2,+1 3", 2),
    (4, "+0 1,+1 2,+2 3,-1", 1),
];

/// `holds` relates the engine's size to the maximum.
fn solves_every_case<E: Audit + Stored + MatchingEngine>(
    engine: E,
    holds: fn(usize, usize) -> bool,
) {
    for (count, script, maximum) in CASES {
        assert!(holds(run(engine.clone(), count, script).matching_size(), maximum), "{script}");
    }
    crate::testing::for_each_order_of_k4(|script| {
        assert_eq!(run(engine.clone(), 4, script).matching_size(), 2)
    });
    let reused = run(engine.clone(), 4, "+0 1,+0 2,+0 3,-0,+9");
    assert_eq!(reused.mate(&9), None);
    holds_and_saves(engine, |owner| {
        if owner.graph().slot_bound() <= 9 {
            assert!(holds(owner.matching_size(), brute_force(owner)));
        }
    });
}

fn brute_force<E: MatchingEngine>(owner: &Owner<E>) -> usize {
    let graph = owner.graph();
    let mut best = vec![0; 1 << graph.slot_bound()];
    for set in 1..best.len() {
        let (v, rest) = (set.trailing_zeros(), set & (set - 1));
        let mates =
            graph.adjacent(Vertex::nth(v).slot()).iter().filter(|w| rest >> w.index() & 1 == 1);
        best[set] = mates.map(|w| 1 + best[rest ^ 1 << w.index()]).fold(best[rest], usize::max);
    }
    best[best.len() - 1]
}

#[test]
fn neiman_solomon_keeps_two_thirds_through_all_its_branches() {
    solves_every_case(NeimanSolomon::default(), |size, maximum| {
        size <= maximum && 3 * size >= 2 * maximum
    });
    assert_reached(&[
        "ns: surrogate",
        "ns: free hub",
        "free stack: stale entry",
        "free stack: overflow",
    ]);
}

#[test]
fn a_new_phase_matches_a_free_vertex_that_no_update_touches() {
    // Vertex 0 stays free beside 20 matched pairs, until 100 unrelated edges go.
    let ballast = |sign| (100..200).map(move |i| format!("{sign}{} {}", 2 * i, 2 * i + 1));
    let star = (1..=20).map(|i| format!("+{} {},+0 {}", 2 * i, 2 * i + 1, 2 * i));
    let build: Vec<String> = ballast('+').chain(star).collect();
    assert_eq!(run(NeimanSolomon::default(), 1, &build.join(",")).mate(&0), None);
    let script: Vec<String> = build.into_iter().chain(ballast('-')).collect();
    assert!(run(NeimanSolomon::default(), 1, &script.join(",")).mate(&0).is_some());
}

#[test]
fn the_verifiers_name_what_is_wrong() {
    let mut graph = Graph::with_vertices(5).unwrap();
    let [a, b, c, d, gone] = [0, 1, 2, 3, 4].map(Vertex::nth);
    graph.remove_vertex(gone).unwrap();
    for (u, v) in [(a, b), (b, c), (a, c)] {
        graph.insert_edge(u, v).unwrap();
    }
    assert_eq!(verify_two_thirds(&graph, [(b, c)]), Ok(()), "a triangle has no augmenting path");
    graph.insert_edge(b, d).unwrap();
    assert_eq!(verify_maximal(&graph, [(b, c)]), Ok(()));
    assert_eq!(verify_two_thirds(&graph, [(b, c)]).unwrap_err().vertices(), [d, b, c, a]);
    for (pairs, fault, word) in [
        (&[(a, c)][..], &[b, d][..], "free"),
        (&[(a, d)], &[a, d], "not an edge"),
        (&[(a, a)], &[a, a], "not an edge"),
        (&[(a, gone)], &[a, gone], "not an edge"),
        (&[(a, b), (b, c)], &[b], "twice"),
    ] {
        let pairs = || pairs.iter().copied();
        for violation in [verify_maximal(&graph, pairs()), verify_two_thirds(&graph, pairs())]
            .map(Result::unwrap_err)
        {
            assert_eq!(violation.vertices(), fault);
            assert!(violation.rule().contains(word), "{violation}");
        }
    }
}

#[test]
fn the_maximal_engine_keeps_half_through_all_its_branches() {
    solves_every_case(Maximal::default(), |size, maximum| size <= maximum && 2 * size >= maximum);
    assert_reached(&["free stack: stale entry", "free stack: overflow", "hubs: demotion"]);
}

#[test]
fn the_random_greedy_matching_does_not_depend_on_the_history() {
    solves_every_case(RandomGreedy::new(1), |size, maximum| size <= maximum && 2 * size >= maximum);
    assert_history_independent(RandomGreedy::new(2));
    assert_reached(&["random matching: outbid"]);
}

#[test]
fn the_exact_engine_keeps_the_maximum_through_all_its_branches() {
    solves_every_case(Exact::default(), |size, maximum| size == maximum);
    assert_reached(&[
        "exact: adoption",
        "exact: blossom on the way back",
        "exact: budget spent",
        "exact: spare beyond a shared way",
        "exact: stale labels",
        "exact: path to the spare",
        "exact: path through a blossom",
    ]);
}

#[test]
fn single_updates_deferred_repair_and_a_bulk_start_give_the_maximum_matching() {
    for seed in 0..200 {
        let mut rng = Rng::new(seed);
        let vertices: u32 = [6, 9, 20, 40][seed as usize % 4];
        // Few distinct edges keep the graph sparse, and let removed edges come back.
        let edges: Vec<(u32, u32)> = random_edges(vertices, 2 * vertices as usize, seed);
        let mut single: Owner<Exact> = Keyed::new(Exact::default());
        let mut deferred: Owner<Exact> = single.clone();
        let mut replayed = solution(&deferred);
        for _ in 0..20 {
            let length: usize = rng.below(vertices as usize);
            let draw = |_| {
                let (u, v) = edges[rng.below(edges.len())];
                match rng.below(20) {
                    0 => Update::RemoveVertex(u),
                    1..8 => Update::RemoveEdge(u, v),
                    _ => Update::InsertEdge(u, v),
                }
            };
            let batch: Vec<Update<u32>> = (0..length).map(draw).collect();
            single.apply(&batch).unwrap();
            deferred.apply_deferred(&batch).unwrap();
            replay(&deferred, &mut replayed);
            let bulk = Dynamic::from_graph(single.graph().clone(), Exact::default()).unwrap();
            let maximum: usize =
                if vertices < 10 { brute_force(&single) } else { bulk.matching_size() };
            for owner in [single.dynamic(), deferred.dynamic(), &bulk] {
                assert_eq!((owner.verify(), owner.matching_size()), (Ok(()), maximum));
                owner.engines().audit(owner.graph());
            }
        }
    }
    assert_reached(&["exact: pair removed at the end of a scope", "exact: labels abandoned"]);
}

/// An odd clique hangs by one matched edge below free vertices. Solving at once labels all of it.
#[test]
fn the_exact_engine_keeps_the_maximum_when_a_large_blossom_loses_any_edge() {
    let clique = (1..=9).flat_map(|u| (1..u).map(move |v| (u, v)));
    let whole: Graph = [(0, 1), (0, 10), (0, 11)].into_iter().chain(clique).collect();
    for (u, v) in whole.edges() {
        let mut graph = Dynamic::from_graph(whole.clone(), Exact::default()).unwrap();
        graph.remove_edge(u, v).unwrap();
        graph.verify().unwrap();
    }
    assert_reached(&["exact: large blossom cut loose"]);
}

#[test]
fn the_verifiers_of_order_and_of_optimality_reject_other_maximal_matchings() {
    let mut graph = Graph::with_vertices(4).unwrap();
    let [a, b, c, d] = [0, 1, 2, 3].map(Vertex::nth);
    for (u, v) in [(a, b), (b, c), (c, d)] {
        graph.insert_edge(u, v).unwrap();
    }
    assert_eq!(verify_greedy(&graph, [(a, b), (c, d)], Ord::min), Ok(()));
    assert_eq!(verify_greedy(&graph, [(b, c)], Ord::min).unwrap_err().vertices(), [a, b]);
    assert_eq!(verify_maximum(&graph, [(a, b), (c, d)], []), Ok(()));
    for set in 0..16 {
        let witness = graph.vertices().filter(|v| set >> v.index() & 1 == 1);
        assert_eq!(verify_maximum(&graph, [(b, c)], witness).unwrap_err().vertices(), [a, d]);
    }
    let star: Graph = [(0, 1), (0, 2), (0, 3)].into_iter().collect();
    assert!(
        verify_maximum(&star, [(a, b)], [a]).is_ok()
            && verify_maximum(&star, [(a, b)], []).is_err()
    );
    assert_eq!(verify_maximum(&graph, [(b, c)], [b, b]).unwrap_err().vertices(), [b]);
}
