//! Counted work against each engine's bound, at sizes 16-fold apart.

use symbreak::engine::Engine;
use symbreak::mis::{Assadi, Counter, Eviction, GuptaKhan, Implicit, RandomGreedy};
use symbreak::stream::Workload;
use symbreak::{
    Clustering, Coloring, Cover, Dynamic, Flow, Graph, Keyed, Matching, Mis, Orientation, Update,
    Vertex, Work, coloring, matching,
};

const SIZES: [usize; 2] = [1000, 16_000];

/// One run, from the end of the workload's setup.
#[derive(Debug)]
struct Measured {
    /// The largest edge count.
    m: f64,
    /// The largest degree.
    delta: f64,
    mean: f64,
    max: f64,
    mean_adjustments: f64,
}

fn measure<E: Engine>(engine: E, workload: Workload, edges: usize) -> Measured {
    let stream = workload.generate(edges, 1);
    let (setup, updates) = stream.split();
    let mut graph = Dynamic::from_graph(stream.empty_graph(), engine).unwrap();
    graph.apply(setup).unwrap();
    let mut graph = graph.counting_work();
    let (mut m, mut delta, adjustments) = (0, max_degree(graph.graph()), graph.adjustments());
    for &update in updates {
        graph.update(update).unwrap();
        m = m.max(graph.graph().edge_count());
        if let Update::InsertEdge(u, v) = update {
            delta = [u, v]
                .map(|end| graph.graph().degree(end).unwrap())
                .into_iter()
                .fold(delta, usize::max);
        }
    }
    graph.verify().unwrap();
    let mean = |total: u64| total as f64 / updates.len() as f64;
    Measured {
        m: m as f64,
        delta: delta as f64,
        mean: mean(graph.work().total()),
        max: graph.work().max() as f64,
        mean_adjustments: mean(graph.adjustments() - adjustments),
    }
}

fn insertions_only<E: Engine>(engine: E, workload: Workload, edges: usize) -> Dynamic<E, Work> {
    let stream = workload.generate(edges, 1);
    let mut graph = Dynamic::from_graph(stream.empty_graph(), engine).unwrap().counting_work();
    graph
        .apply(&stream.updates().iter().copied().filter(Update::is_insertion).collect::<Vec<_>>())
        .unwrap();
    graph
}

fn max_degree(graph: &Graph) -> usize {
    graph.vertices().map(|v| graph.degree(v).unwrap()).max().unwrap_or(0)
}

/// Asserts the bound on every workload, under its eviction rule, at both sizes.
fn everywhere<E: Engine>(engine: impl Fn(Eviction) -> E, holds: impl Fn(&Measured) -> bool) {
    for &workload in Workload::ALL {
        for edges in SIZES {
            let run = measure(engine(workload.eviction()), workload, edges);
            assert!(holds(&run), "{workload:?}: {run:?}");
        }
    }
}

/// Asserts that the mean work grows at least like m to this power. A low power shows only on larger
/// graphs, where constant terms no longer hide it.
fn approaches<E: Engine>(engine: impl Fn(Eviction) -> E, workload: Workload, exponent: f64) {
    let scale = if exponent < 1.0 { 8 } else { 1 };
    let [small, large] =
        SIZES.map(|edges| measure(engine(workload.eviction()), workload, edges * scale));
    let measured = (large.mean / small.mean).ln() / (large.m / small.m).ln();
    assert!(measured >= exponent - 0.1, "{workload:?}: m^{measured}");
}

#[test]
fn counters_cost_at_most_twice_the_largest_degree_and_can_cost_that_degree() {
    everywhere(Counter::new, |run| run.mean <= 2.0 * run.delta && run.mean_adjustments <= 2.0);
    approaches(Counter::new, Workload::HubToggle, 1.0);
    approaches(Counter::new, Workload::EvictAny, 1.0);
}

#[test]
fn evicting_the_lower_degree_costs_root_m_under_insertions_and_can_cost_that() {
    for &workload in Workload::ALL {
        for edges in SIZES {
            let graph = insertions_only(Counter::incremental(), workload, edges);
            let m = graph.graph().edge_count() as f64;
            assert!(graph.work().total() as f64 <= m * m.sqrt(), "{workload:?}");
        }
    }
    approaches(|_| Counter::incremental(), Workload::EvictLower, 0.5);
}

#[test]
fn the_heavy_light_engine_stays_within_m_to_the_two_thirds_and_can_reach_it() {
    everywhere(GuptaKhan::new, |run| run.mean <= 2.0 * run.delta.min(run.m.powf(2.0 / 3.0)));
    approaches(GuptaKhan::new, Workload::HeavyToggle, 2.0 / 3.0);
}

#[test]
fn the_four_class_engine_stays_within_m_to_the_three_quarters() {
    let holds = |run: &Measured| {
        run.mean <= 5.0 * run.delta.min(run.m.powf(0.75)) && run.mean_adjustments <= 2.0
    };
    everywhere(Assadi::new, holds);
    assert!(holds(&measure(Assadi::default(), Workload::UncheckedEntry, 256_000)));
    approaches(Assadi::new, Workload::MediumToggle, 0.75);
}

#[test]
fn no_single_update_or_query_of_the_implicit_engine_exceeds_root_m() {
    for &workload in Workload::ALL {
        for edges in SIZES {
            let stream = workload.generate(edges, 1);
            let engine = Implicit::new(workload.eviction());
            let mut graph =
                Dynamic::from_graph(stream.empty_graph(), engine).unwrap().counting_work();
            for (i, &update) in stream.updates().iter().enumerate() {
                let (Update::InsertEdge(u, v) | Update::RemoveEdge(u, v)) = update else {
                    unreachable!()
                };
                let before = graph.work().total();
                graph.update(update).unwrap();
                for asked in [u, v, Vertex::nth((i % stream.vertex_count()) as u32)] {
                    graph.query_mis(asked).unwrap();
                }
                let bound = 12.0 + 8.0 * (graph.graph().edge_count() as f64).sqrt();
                assert!((graph.work().total() - before) as f64 <= bound, "{workload:?} at {i}");
            }
        }
    }
}

#[test]
fn the_random_order_costs_at_most_twice_the_largest_degree() {
    let mean_of_seeds =
        |workload, edges| (0..8).map(move |seed| measure(RandomGreedy::new(seed), workload, edges));
    for (&workload, edges) in Workload::ALL.iter().zip(SIZES.into_iter().cycle()) {
        let ratio: f64 = mean_of_seeds(workload, edges).map(|run| run.mean / run.delta / 8.0).sum();
        assert!(ratio <= 2.0, "{workload:?}: {ratio}");
    }
}

#[test]
fn neiman_solomon_stays_within_root_m_and_can_reach_it() {
    everywhere(|_| Matching::default(), |run| run.mean <= 2.0 * run.m.sqrt());
    approaches(|_| Matching::default(), Workload::MatchedMedium, 0.5);
}

#[test]
fn toggling_at_a_hub_costs_the_sublinear_engines_a_constant() {
    for workload in [Workload::HubToggle, Workload::MatchedHub] {
        for edges in SIZES {
            let runs = [
                measure(Mis::default(), workload, edges),
                measure(Assadi::default(), workload, edges),
                measure(Matching::default(), workload, edges),
            ];
            assert!(runs.iter().all(|run| run.mean <= 16.0), "{workload:?}: {runs:?}");
        }
    }
}

#[test]
fn one_update_can_force_a_quarter_of_all_vertices_to_move() {
    fn check<E: Engine>(engine: E, edges: usize) {
        let stream = Workload::MassEntry.generate(edges, 0);
        let (&last, setup) = stream.updates().split_last().unwrap();
        let mut graph = Dynamic::from_graph(stream.empty_graph(), engine).unwrap();
        graph.apply(setup).unwrap();
        graph.update(last).unwrap();
        assert_eq!(graph.changes().count(), stream.vertex_count() / 4 + 1);
    }
    for edges in SIZES {
        check(Counter::new(Eviction::SmallerId), edges);
        check(Assadi::new(Eviction::SmallerId), edges);
    }
}

/// The largest graph of each workload, near enough, at both sizes.
fn graphs() -> impl Iterator<Item = Graph> {
    Workload::ALL.iter().flat_map(|workload| SIZES.map(|edges| workload.generate(edges, 1))).map(
        |stream| {
            let mut graph = stream.empty_graph();
            for update in stream.updates() {
                if let &Update::InsertEdge(u, v) = update {
                    graph.insert_edge(u, v).unwrap();
                }
            }
            graph
        },
    )
}

#[test]
fn counters_cost_a_constant_amortized_while_edges_are_only_removed() {
    for graph in graphs() {
        let edges: Vec<Update> = graph.edges().map(|(u, v)| Update::RemoveEdge(u, v)).collect();
        let mut graph = Dynamic::from_graph(graph, Counter::default()).unwrap().counting_work();
        graph.apply(&edges).unwrap();
        assert!(graph.work().total() as usize <= 3 * edges.len());
    }
}

#[test]
fn counters_cost_linear_work_in_total_under_vertex_updates() {
    for whole in graphs() {
        let mut graph: Dynamic<Counter, Work> = Dynamic::default().counting_work();
        for v in whole.vertices() {
            let earlier: Vec<Vertex> = whole.neighbors(v).unwrap().filter(|&w| w < v).collect();
            graph.insert_vertex_with_edges(&earlier).unwrap();
        }
        whole.vertices().for_each(|v| graph.remove_vertex(v).unwrap());
        assert!(graph.work().total() as usize <= 2 * whole.vertex_count() + 5 * whole.edge_count());
    }
}

#[test]
fn a_bulk_load_is_linear() {
    fn check<E: Engine + Default>(graph: &Graph) {
        let loaded = Dynamic::from_graph_counting_work(graph.clone(), E::default()).unwrap();
        loaded.verify().unwrap();
        let bound = 8 * (graph.vertex_count() + graph.edge_count());
        assert!(loaded.work().total() as usize <= bound, "{}", std::any::type_name::<E>());
    }
    for graph in &graphs().collect::<Vec<_>>() {
        check::<GuptaKhan>(graph);
        check::<Counter>(graph);
        check::<Assadi>(graph);
        check::<Implicit>(graph);
        check::<RandomGreedy>(graph);
        check::<Clustering>(graph);
        check::<Matching>(graph);
        check::<matching::Maximal>(graph);
        check::<matching::RandomGreedy>(graph);
        check::<Coloring>(graph);
        check::<coloring::RandomGreedy>(graph);
        check::<Cover>(graph);
        check::<Orientation>(graph);
    }
}

#[test]
fn isolated_vertices_cost_nothing_when_phases_change() {
    let engines = (Mis::default(), Matching::default(), Assadi::default(), Implicit::default());
    let mut graph = Dynamic::from_graph(Graph::with_vertices(50_000).unwrap(), engines)
        .unwrap()
        .counting_work();
    graph.apply(Workload::Dense.generate(16, 1).updates()).unwrap();
    for (u, v) in graph.graph().edges().collect::<Vec<_>>() {
        graph.remove_edge(u, v).unwrap();
    }
    assert!((1..500).contains(&graph.work().max()));
}

#[test]
fn the_maximal_matching_and_the_colouring_stay_within_root_m() {
    everywhere(|_| matching::Maximal::default(), |run| run.mean <= run.m.sqrt());
    approaches(|_| matching::Maximal::default(), Workload::MatchedMedium, 0.5);
    everywhere(|_| Coloring::default(), |run| run.mean <= run.m.sqrt());
}

/// A star's centre has a partner that comes and goes. Its other neighbours are matched, covered and
/// coloured around it, so an engine that scans pays the whole degree, and only the cover may.
#[test]
fn a_hub_that_loses_its_partner_costs_only_the_cover_its_degree() {
    for edges in SIZES {
        assert!(measure(matching::Maximal::default(), Workload::MatchedHub, edges).mean <= 8.0);
        let run = measure(Cover::default(), Workload::MatchedHub, edges);
        assert!(run.max >= run.delta - 1.0, "{run:?}");
    }
    everywhere(|_| Cover::default(), |run| run.max <= 2.0 * run.delta + 1.0);
}

/// A star's centre is joined in turn to larger ones of colours 0 and 2, so it keeps changing colour.
#[test]
fn recolouring_costs_the_degree_up_to_root_m_and_a_constant_at_a_hub() {
    let work_per_change = |edges: u32, degree: u32| {
        let star = |centre: u32, size| (0..size).map(move |leaf| (centre, 10 + 3 * leaf + centre));
        let stars = star(0, degree).chain(star(1, edges / 2)).chain(star(2, edges / 2));
        let mut graph = Keyed::from_edges(stars, Coloring::default()).unwrap();
        graph.insert_edge(1, 2).unwrap();
        let (before, mut graph) = (graph.dynamic().adjustments(), graph.counting_work());
        for other in [1, 2].repeat(10) {
            graph.apply(&[Update::InsertEdge(0, other), Update::RemoveEdge(0, other)]).unwrap();
        }
        assert_eq!(graph.dynamic().adjustments() - before, 20);
        graph.dynamic().work().total() as u32 / 20
    };
    for edges in SIZES.map(|edges| edges as u32) {
        assert!(
            (edges.isqrt()..2 * edges.isqrt()).contains(&work_per_change(edges, edges.isqrt()))
        );
        assert!(work_per_change(edges, edges / 4) <= 8);
    }
}

#[test]
fn the_orientation_checks_at_most_forty_edges_in_any_update() {
    everywhere(|_| Orientation::default(), |run| run.max <= 41.0 && run.mean_adjustments <= 1.0);
}

#[test]
fn the_random_matching_moves_a_constant_number_of_vertices() {
    let mean = |workload, edges| {
        (0..8)
            .map(|seed| {
                measure(matching::RandomGreedy::new(seed), workload, edges).mean_adjustments / 8.0
            })
            .sum::<f64>()
    };
    for workload in [Workload::PowerLaw, Workload::Dense, Workload::MatchedHub, Workload::EvictAny]
    {
        assert!(SIZES.iter().all(|&edges| mean(workload, edges) <= 4.0), "{workload:?}");
    }
}

#[test]
fn the_exact_matching_is_linear_per_update_and_follows_its_size_under_insertions() {
    everywhere(|_| matching::Exact::default(), |run| run.max <= 8.0 * run.m);
    for &workload in Workload::ALL {
        for edges in SIZES {
            let graph = insertions_only(matching::Exact::default(), workload, edges);
            let bound = 2 * graph.graph().edge_count() * (graph.matching_size() + 1);
            assert!(graph.work().total() as usize <= bound, "{workload:?}");
        }
    }
}

#[test]
fn an_update_that_touches_no_tree_costs_the_exact_matching_one_unit() {
    let pairs = (0..1000).map(|i| (2 * i, 2 * i + 1));
    let mut graph = Keyed::from_edges(pairs, matching::Exact::default()).unwrap().counting_work();
    (2..2000).for_each(|v| assert_eq!(graph.insert_edge(0, v), Ok(true)));
    (2..2000).for_each(|v| assert_eq!(graph.remove_edge(&0, &v), Ok(true)));
    assert_eq!(graph.dynamic().work().max(), 1);
}

#[test]
fn the_flow_is_linear_per_update_and_follows_its_value_under_insertions() {
    for workload in [Workload::Dense, Workload::PowerLaw, Workload::HubToggle] {
        for edges in SIZES {
            let stream = workload.generate(edges, 1);
            let engine = Flow::default();
            let mut graph =
                Dynamic::from_graph(Graph::directed(stream.vertex_count()).unwrap(), engine)
                    .unwrap()
                    .counting_work();
            graph.set_terminals(Vertex::nth(0), Vertex::nth(1)).unwrap();
            let arcs: Vec<Update> = stream.as_arcs().collect();
            let (setup, rest) = arcs.split_at(stream.split().0.len());
            graph.apply(setup).unwrap();
            assert!(graph.work().total() as usize <= 2 * setup.len() * (graph.flow_value() + 1));
            graph.apply(rest).unwrap();
            assert!(graph.work().max() as usize <= 6 * edges, "{workload:?}");
        }
    }
}
