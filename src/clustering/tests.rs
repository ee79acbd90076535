use super::*;
use crate::mis::RandomGreedy;
use crate::random::Rng;
use crate::testing::{holds_and_saves, run};
use crate::{Dynamic, Graph, Vertex};

#[test]
fn clusters_follow_the_pivots_after_every_update() {
    holds_and_saves(RandomPivots::new(3), |_| {});
    let graph = run(RandomPivots::new(3), 6, "+0 1,+2 3,+4 5,-0,-1,-2");
    assert_eq!((graph.cluster_count(), graph.cluster_members(&4).count()), (2, 2));
    assert_eq!((graph.cluster_of(&0), graph.cluster_members(&0).count()), (None, 0));
}

fn disagreements(graph: &Graph, cluster: &[usize]) -> u64 {
    let pairs = (0..cluster.len()).flat_map(|u| (0..u).map(move |v| (u, v)));
    let adjacent =
        |u, v| graph.contains_edge(Vertex::nth(u as u32), Vertex::nth(v as u32)).unwrap();
    pairs.filter(|&(u, v)| adjacent(u, v) != (cluster[u] == cluster[v])).count() as u64
}

/// Tries every way to put the remaining vertices into clusters.
fn optimum(graph: &Graph, cluster: &mut Vec<usize>) -> u64 {
    if cluster.len() == graph.vertex_count() {
        return disagreements(graph, cluster);
    }
    let fresh = cluster.iter().max().map_or(0, |last| last + 1);
    let extend = |choice| {
        cluster.push(choice);
        let best = optimum(graph, cluster);
        cluster.pop();
        best
    };
    (0..=fresh).map(extend).min().unwrap()
}

#[test]
fn the_mean_over_seeds_is_within_three_times_the_optimum() {
    let mut rng = Rng::new(1);
    let mut worst_ratio: f64 = 0.0;
    for density in (0..60).map(|i| 2 + i % 8) {
        let mut graph = Graph::with_vertices(7).unwrap();
        for (u, v) in
            (0..7).flat_map(|u| (0..u).map(move |v| (u, v))).filter(|_| rng.below(10) < density)
        {
            graph.insert_edge(Vertex::nth(u), Vertex::nth(v)).unwrap();
        }
        let for_seed = |seed| {
            let both = Dynamic::from_graph(
                graph.clone(),
                (RandomPivots::new(seed), RandomGreedy::new(seed)),
            )
            .unwrap();
            assert!(both.mis().eq(graph.vertices().filter(|&v| both.cluster_of(v) == Ok(v))));
            let cluster: Vec<usize> =
                graph.vertices().map(|v| both.cluster_of(v).unwrap().index()).collect();
            assert_eq!(both.disagreements(), disagreements(&graph, &cluster));
            both.disagreements()
        };
        let (mean, best) =
            ((0..400).map(for_seed).sum::<u64>() as f64 / 400.0, optimum(&graph, &mut Vec::new()));
        assert!(mean <= 3.0 * best as f64, "{mean} against {best}");
        worst_ratio = worst_ratio.max(mean / best.max(1) as f64);
    }
    assert!(worst_ratio > 2.0, "no graph came near the bound: {worst_ratio}");
}

#[test]
fn the_verifier_rejects_a_later_pivot_and_a_pivot_out_of_order() {
    let mut graph = Graph::with_vertices(3).unwrap();
    let [a, b, c] = [0, 1, 2].map(Vertex::nth);
    graph.insert_edge(a, c).unwrap();
    graph.insert_edge(b, c).unwrap();
    let check = |pivots: [Vertex; 3]| verify(&graph, |v| Some(pivots[v.index()]), |v| v);
    assert_eq!(check([a, b, a]), Ok(()));
    assert_eq!(check([a, b, b]).unwrap_err().vertices(), [c]);
    assert_eq!(check([c, c, c]).unwrap_err().vertices(), [a]);
}

#[test]
fn the_verifier_rejects_a_cluster_with_more_missing_edges_than_edges() {
    let path: Graph = [(0, 1), (1, 2), (3, 4)].into_iter().collect();
    let check = |clusters: [u32; 5]| verify_worthwhile(&path, |v| clusters[v.index()], |_| false);
    assert_eq!(check([0, 0, 0, 1, 1]), Ok(()));
    assert_eq!(check([0, 1, 1, 1, 2]).unwrap_err().vertices(), [Vertex::nth(1)]);
}

#[test]
fn the_lists_of_members_are_checked_against_the_pivots() {
    let graph: crate::Graph = [(0, 1), (1, 2), (2, 3)].into_iter().collect();
    let check = |first: &[u32]| {
        let pivot_of = |v: crate::Vertex| Some(crate::Vertex::nth(v.index() as u32 / 3 * 3));
        let listed = |v: crate::Vertex| if v.index() == 0 { first } else { &[3] };
        let members_of = |v| listed(v).iter().map(|&w| graph.vertex(crate::graph::Slot::new(w)));
        super::verify::verify_members(&graph, pivot_of, members_of).ok()
    };
    assert_eq!(check(&[0, 2, 1]), Some((2, 2)));
    for wrong in [&[0, 1][..], &[1, 0, 2], &[0, 1, 1, 2], &[0, 1, 2, 3], &[0, 1, 2, 9]] {
        assert_eq!(check(wrong), None, "{wrong:?}");
    }
}
