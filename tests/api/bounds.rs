//! Counted work against each engine's bound, at sizes 16-fold apart.

use symbreak::engine::Engine;
use symbreak::stream::Workload;
use symbreak::{Dynamic, Graph, Matching, Mis, mis};

const SIZES: [usize; 2] = [750, 12_000];

/// Work per update after the setup of the workload, at each size.
fn work<E: Engine + Clone>(engine: &E, workload: Workload) -> [f64; 2] {
    SIZES.map(|edges| {
        let stream = workload.generate(edges, 1);
        let (setup, measured) = stream.split();
        let mut graph = Dynamic::from_graph(stream.empty_graph(), engine.clone()).unwrap();
        graph.apply(setup).unwrap();
        let mut graph = graph.counting_work();
        graph.apply(measured).unwrap();
        graph.verify().unwrap();
        graph.work().total() as f64 / measured.len() as f64
    })
}

#[test]
fn plain_counters_pay_the_degree_on_the_hub_toggle_and_the_default_engines_do_not() {
    let [small, large] = work(&mis::Counter::default(), Workload::HubToggle);
    assert!(small >= 250.0 && large >= 15.0 * small, "{small} {large}");
    for workload in [Workload::HubToggle, Workload::MatchedHub] {
        for per_update in
            [work(&Mis::default(), workload), work(&Matching::default(), workload)].concat()
        {
            assert!(per_update <= 16.0, "{workload:?}: {per_update}");
        }
    }
}

#[test]
fn a_bulk_load_is_linear() {
    fn check<E: Engine + Default>(graph: &Graph) {
        let loaded = Dynamic::from_graph_counting_work(graph.clone(), E::default()).unwrap();
        loaded.verify().unwrap();
        assert!(loaded.work().total() as usize <= 8 * (graph.vertex_count() + graph.edge_count()));
    }
    for &workload in Workload::ALL {
        for edges in SIZES {
            let stream = workload.generate(edges, 1);
            let mut graph = Dynamic::from_graph(stream.empty_graph(), Mis::default()).unwrap();
            graph.apply(stream.updates()).unwrap();
            check::<Mis>(graph.graph());
            check::<mis::Counter>(graph.graph());
            check::<Matching>(graph.graph());
        }
    }
}

#[test]
fn isolated_vertices_cost_nothing_when_phases_change() {
    let graph = Graph::with_vertices(50_000).unwrap();
    let mut graph =
        Dynamic::from_graph(graph, (Mis::default(), Matching::default())).unwrap().counting_work();
    let stream = Workload::Dense.generate(16, 1);
    graph.apply(stream.updates()).unwrap();
    for (u, v) in graph.graph().edges().collect::<Vec<_>>() {
        graph.remove_edge(u, v).unwrap();
    }
    assert!((1..200).contains(&graph.work().max()));
}
