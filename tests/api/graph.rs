use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use symbreak::{Error, Graph, Vertex};

type Model = BTreeMap<Vertex, BTreeSet<Vertex>>;

fn assert_equal(graph: &Graph, model: &Model) {
    assert!(graph.vertices().eq(model.keys().copied()));
    assert_eq!(graph.vertex_count(), model.len());
    for (&v, neighbors) in model {
        assert_eq!(graph.degree(v), Ok(neighbors.len()));
        assert_eq!(&graph.neighbors(v).unwrap().collect::<BTreeSet<_>>(), neighbors);
        assert!(neighbors.iter().all(|&w| graph.contains_edge(v, w) == Ok(true)));
    }
    let mut edges: Vec<_> = graph.edges().collect();
    edges.sort();
    let expected = model.iter().flat_map(|(&u, set)| set.range(u..).map(move |&v| (u, v)));
    assert_eq!(edges, expected.collect::<Vec<_>>());
    assert_eq!(graph.edge_count(), edges.len());
    assert_eq!(graph.non_isolated().len(), model.values().filter(|set| !set.is_empty()).count());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// Runs of edges at 40 hubs take their lists through every layout, and the arena through
    /// compaction.
    #[test]
    fn the_graph_agrees_with_a_map_of_sets(
        steps in prop::collection::vec((0..9u8, 0..40usize, 0..700usize, 1..700usize), 1..120),
    ) {
        let mut graph = Graph::with_vertices(700).unwrap();
        let mut live: Vec<Vertex> = graph.vertices().collect();
        let mut model: Model = live.iter().map(|&v| (v, BTreeSet::new())).collect();
        let teardown = (0..40).map(|hub| (5, hub, 0, 690));
        for (kind, hub, first, count) in steps.into_iter().chain(teardown) {
            let u = live[hub];
            if kind == 8 {
                graph.remove_vertex(u).unwrap();
                for w in model.remove(&u).unwrap() {
                    model.get_mut(&w).unwrap().remove(&u);
                }
                live[hub] = graph.insert_vertex().unwrap();
                model.insert(live[hub], BTreeSet::new());
                prop_assert_eq!(graph.degree(u), Err(Error::UnknownVertex(u)));
                continue;
            }
            for v in (first..first + count).map(|i| live[i * 3 % 700]).filter(|&v| v != u) {
                let changed = if kind < 5 { graph.insert_edge(u, v) } else { graph.remove_edge(v, u) };
                for (a, b) in [(u, v), (v, u)] {
                    let set = model.get_mut(&a).unwrap();
                    prop_assert_eq!(changed, Ok(if kind < 5 { set.insert(b) } else { set.remove(&b) }));
                }
            }
            if count % 8 == 0 {
                assert_equal(&graph.clone(), &model);
            }
        }
        assert_equal(&graph, &model);
    }
}

#[test]
fn a_hub_of_a_million_neighbours_takes_edges_in_and_out() {
    let mut graph = Graph::with_vertices(1_100_001).unwrap();
    let (hub, leaf) = (Vertex::nth(0), |i: u32| Vertex::nth(1 + i % 1_100_000));
    for i in 0..1_000_000 {
        assert_eq!(graph.insert_edge(hub, leaf(i)), Ok(true));
    }
    for i in 0..1_000_000 {
        assert_eq!(graph.remove_edge(hub, leaf(i)), Ok(true));
        assert_eq!(graph.insert_edge(leaf(i + 1_000_000), hub), Ok(true));
    }
    assert_eq!(graph.remove_edge(hub, leaf(999_999)), Ok(false));
    assert_eq!(graph.degree(hub), Ok(1_000_000));
}

#[test]
fn an_old_handle_is_an_error_after_its_slot_is_reused() {
    let mut graph = Graph::with_vertices(2).unwrap();
    let (old, other) = (Vertex::nth(0), Vertex::nth(1));
    graph.remove_vertex(old).unwrap();
    let expected = graph.next_vertex();
    let new = graph.insert_vertex().unwrap();
    assert_eq!((new, new.slot()), (expected, old.slot()));
    let unknown = Error::UnknownVertex(old);
    assert_eq!(graph.insert_edge(other, old), Err(unknown));
    assert_eq!(graph.insert_edge(new, old), Err(unknown));
    assert_eq!(graph.remove_edge(old, other), Err(unknown));
    assert_eq!(graph.contains_edge(old, other), Err(unknown));
    assert_eq!(graph.remove_vertex(old), Err(unknown));
    assert_eq!((graph.vertex_count(), graph.edge_count()), (2, 0));
}

#[test]
fn a_graph_beyond_the_limit_is_refused_at_once() {
    assert_eq!(Graph::with_vertices(Graph::MAX_VERTICES + 1).unwrap_err(), Error::TooManyVertices);
}
