//! Counted messages and rounds against each protocol's bound, at sizes 16-fold apart.

use symbreak::network::protocols::*;
use symbreak::network::{Deletion, Network, Program, Traffic};
use symbreak::stream::Workload;
use symbreak::{Dynamic, Graph, Update, Vertex};

pub const SIZES: [usize; 2] = [250, 4000];

/// Means per update, and the worst cases with m at that moment.
#[derive(Debug, Default)]
pub struct Run {
    pub m: f64,
    pub mean_m: f64,
    delta: f64,
    pub messages: f64,
    upkeep: f64,
    pub rounds: f64,
    adjustments: f64,
    max_rounds: f64,
    max_rounds_without_upkeep: f64,
    max_messages: f64,
    /// The most messages of one update, without upkeep and beyond 90, over √m.
    max_over_root_m: f64,
}

pub fn network<P: Program>(vertices: usize) -> Dynamic<Network<P>> {
    Dynamic::from_graph(Graph::with_vertices(vertices).unwrap(), Network::new(1 << 20)).unwrap()
}

/// `after` may query each end of an update.
fn measure<P: Program>(
    vertices: usize,
    updates: &[Update],
    after: impl Fn(&mut Dynamic<Network<P>>, Vertex),
) -> Run {
    let (mut graph, mut run) = (network::<P>(vertices), Run::default());
    for &update in updates {
        let (Update::InsertEdge(u, v) | Update::RemoveEdge(u, v)) = update else { unreachable!() };
        graph.update(update).unwrap();
        let m = graph.graph().edge_count() as f64;
        run.m = run.m.max(m);
        run.mean_m += m / updates.len() as f64;
        for end in [u, v] {
            let last: Traffic = graph.engines().last();
            run.max_over_root_m = run
                .max_over_root_m
                .max(((last.messages - last.upkeep_messages) as f64 - 90.0) / m.max(1.0).sqrt());
            run.max_rounds_without_upkeep =
                run.max_rounds_without_upkeep.max((last.rounds - last.upkeep_rounds) as f64);
            run.delta = run.delta.max(graph.graph().degree(end).unwrap() as f64);
            after(&mut graph, end);
        }
    }
    graph.verify().unwrap();
    let (total, max, mean) = (graph.engines().total(), graph.engines().max(), |sum: u64| {
        sum as f64 / updates.len() as f64
    });
    Run {
        messages: mean(total.messages),
        upkeep: mean(total.upkeep_messages),
        rounds: mean(total.rounds),
        adjustments: mean(graph.adjustments()),
        max_rounds: max.rounds as f64,
        max_messages: max.messages as f64,
        ..run
    }
}

pub fn on<P: Program>(workload: Workload, edges: usize) -> Run {
    let stream = workload.generate(edges, 1);
    measure::<P>(stream.vertex_count(), stream.updates(), |_, _| {})
}

fn everywhere<P: Program>(holds: impl Fn(&Run) -> bool) {
    for (&workload, edges) in Workload::ALL.iter().flat_map(|w| SIZES.map(|edges| (w, edges))) {
        let run = on::<P>(workload, edges);
        assert!(holds(&run), "{workload:?}: {run:?}");
    }
}

#[test]
fn the_counter_protocols_take_constant_rounds_and_messages_by_the_degree() {
    let holds =
        |run: &Run| run.rounds <= 8.0 && run.adjustments <= 2.0 && run.messages <= 2.0 * run.delta;
    everywhere::<MisCounter>(holds);
    everywhere::<MisIncremental>(holds);
    let [small, large] = SIZES.map(|edges| on::<MisCounter>(Workload::HubToggle, edges).messages);
    assert!(large >= 12.0 * small);
}

#[test]
fn the_incremental_protocol_sends_root_m_while_edges_only_come() {
    for (&workload, edges) in Workload::ALL.iter().flat_map(|w| SIZES.map(|edges| (w, edges))) {
        let stream = workload.generate(edges, 1);
        let insertions: Vec<Update> =
            stream.updates().iter().copied().filter(Update::is_insertion).collect();
        let run = measure::<MisIncremental>(stream.vertex_count(), &insertions, |_, _| {});
        assert!(run.messages <= run.m.sqrt(), "{workload:?}: {run:?}");
    }
}

#[test]
fn the_implicit_protocol_bounds_every_update_and_query_apart_from_upkeep() {
    for (&workload, edges) in Workload::ALL.iter().flat_map(|w| SIZES.map(|edges| (w, edges))) {
        let stream = workload.generate(edges, 1);
        let run = measure::<MisImplicit>(stream.vertex_count(), stream.updates(), |graph, v| {
            graph.query_mis(v).unwrap();
            let (last, m) = (graph.engines().last(), graph.graph().edge_count() as f64);
            assert!(last.rounds <= 3 && last.messages as f64 <= 4.0 * m.sqrt());
        });
        assert!(
            run.max_over_root_m <= 4.0
                && run.upkeep <= 12.0
                && run.max_rounds_without_upkeep <= 4.0,
            "{workload:?}: {run:?}"
        );
    }
}

#[test]
fn the_heavy_light_protocol_stays_within_m_to_the_two_thirds() {
    everywhere::<MisGuptaKhan>(|run| {
        run.messages <= 2.0 * run.m.powf(2.0 / 3.0) && run.rounds <= 4.0 * run.m.cbrt()
    });
    assert!(
        SIZES.iter().all(|&edges| on::<MisGuptaKhan>(Workload::HubToggle, edges).messages <= 16.0)
    );
}

#[test]
fn the_four_class_protocol_takes_constant_rounds_and_m_to_the_three_quarters() {
    everywhere::<MisAssadi>(|run| {
        run.messages <= 6.0 * run.m.powf(0.75) && run.rounds <= 60.0 && run.adjustments <= 2.0
    });
    assert!(
        SIZES.iter().all(|&edges| on::<MisAssadi>(Workload::HubToggle, edges).messages <= 24.0)
    );
}

/// The vertices of each instance come with their edges, and then go.
#[test]
fn under_vertex_updates_the_four_class_protocol_keeps_its_bounds_for_each_edge() {
    for (&workload, edges) in Workload::ALL.iter().flat_map(|w| SIZES.map(|edges| (w, edges))) {
        let stream = workload.generate(edges, 1);
        let mut whole =
            Dynamic::from_graph(stream.empty_graph(), symbreak::Cover::default()).unwrap();
        whole
            .apply(
                &stream.updates().iter().copied().filter(Update::is_insertion).collect::<Vec<_>>(),
            )
            .unwrap();
        let (whole, mut graph) = (whole.graph(), network::<MisAssadi>(0));
        for v in whole.vertices() {
            graph
                .insert_vertex_with_edges(
                    &whole.neighbors(v).unwrap().filter(|&w| w < v).collect::<Vec<_>>(),
                )
                .unwrap();
        }
        graph.verify().unwrap();
        whole.vertices().for_each(|v| graph.remove_vertex(v).unwrap());
        let (total, m) = (graph.engines().total(), whole.edge_count() as f64);
        let updates = 2.0 * (m + whole.vertex_count() as f64);
        assert!(
            total.rounds as f64 <= 30.0 * updates && graph.adjustments() as f64 <= updates,
            "{workload:?}"
        );
        assert!(total.messages as f64 <= updates * m.powf(0.75), "{workload:?}");
    }
}

#[test]
fn the_protocols_on_the_orientation_bound_every_single_update() {
    everywhere::<Orientation>(|run| run.max_rounds <= 2.0 && run.max_messages <= 82.0);
    everywhere::<Coloring>(|run| run.max_rounds <= 5.0 && run.max_over_root_m <= 6.0);
    everywhere::<MatchingMaximal>(|run| run.max_rounds <= 10.0 && run.max_over_root_m <= 6.0);
}

#[test]
fn the_neiman_solomon_protocol_takes_logarithmic_rounds_and_root_m() {
    everywhere::<MatchingNeimanSolomon>(|run| {
        run.max_rounds <= 40.0 + 16.0 * run.delta.log2() && run.messages <= 12.0 * run.m.sqrt()
    });
}

/// The mean over seeds of the adjustments, rounds and broadcasts of the last change to a fixed graph.
/// The counts have heavy tails, so each mean is lowered by three standard errors.
fn expected<P: Program>(edges: usize, change: impl Fn(&mut Dynamic<Network<P>>)) -> [f64; 3] {
    const SEEDS: u64 = 400;
    let stream = Workload::Dense.generate(edges, 1);
    let mut samples = Vec::new();
    for seed in 0..SEEDS {
        let mut graph =
            Dynamic::from_graph(stream.empty_graph(), Network::<P>::new(1 << 20).with_seed(seed))
                .unwrap();
        graph.apply(stream.split().0).unwrap();
        change(&mut graph);
        graph.verify().unwrap();
        let last = graph.engines().last();
        samples.push(
            [graph.changes().count() as u64, last.rounds, last.broadcasts]
                .map(|count| count as f64),
        );
    }
    [0, 1, 2].map(|i| {
        let moment =
            |power| samples.iter().map(|sample| sample[i].powi(power)).sum::<f64>() / SEEDS as f64;
        moment(1) - 3.0 * ((moment(2) - moment(1).powi(2)) / SEEDS as f64).sqrt()
    })
}

/// Theorem 7, for each kind of change. `broadcasts` says whether the protocol bounds those.
fn assert_constant_in_expectation<P: Program>(broadcasts: bool) {
    const DEGREE: usize = 10;
    let neighbors: Vec<Vertex> = (0..DEGREE as u32).map(Vertex::nth).collect();
    let first_edge = |graph: &Dynamic<Network<P>>| graph.graph().edges().next().unwrap();
    for edges in [60, 960] {
        let remove_node = |deletion| {
            expected::<P>(edges, |graph| {
                graph.edit(|network, _| network.set_deletion(deletion)).unwrap();
                graph.remove_vertex(first_edge(graph).0).unwrap();
            })
        };
        let insert_node = |unmuting| {
            expected::<P>(edges, |graph| {
                graph.edit(|network, _| network.set_unmuting(unmuting)).unwrap();
                graph.insert_vertex_with_edges(&neighbors).unwrap();
            })
        };
        let toggle_edge = |times| {
            expected::<P>(edges, |graph| {
                let (u, v) = first_edge(graph);
                for &update in &[Update::RemoveEdge(u, v), Update::InsertEdge(u, v)][..times] {
                    graph.update(update).unwrap();
                }
            })
        };
        for ([adjustments, rounds, sent], most_sent) in [
            (toggle_edge(1), 4.0),
            (toggle_edge(2), 6.0),
            (remove_node(Deletion::Graceful), 4.0),
            (remove_node(Deletion::Abrupt), 4.0),
            (insert_node(true), 5.0),
            (insert_node(false), 5.0 + DEGREE as f64),
        ] {
            assert!(adjustments <= 1.0 && rounds <= 5.0, "{adjustments} {rounds}");
            assert!(!broadcasts || sent <= most_sent, "{sent}");
        }
    }
}

#[test]
fn the_template_makes_one_adjustment_in_constant_rounds() {
    assert_constant_in_expectation::<MisTemplate>(false);
}

#[test]
fn algorithm_2_also_bounds_the_broadcasts_and_needs_a_few_bits_for_each() {
    assert_constant_in_expectation::<MisConstantBroadcast>(true);
    let mut graph = network::<MisConstantBroadcast>(3);
    let [a, b, c] = [0, 1, 2].map(Vertex::nth);
    graph
        .apply(&[Update::InsertEdge(a, b), Update::InsertEdge(b, c), Update::InsertEdge(a, c)])
        .unwrap();
    assert_eq!(graph.engines().total().widest, 8);
    let member = graph.mis().next().unwrap();
    graph.remove_vertex(member).unwrap();
    assert_eq!(graph.engines().last().widest, 4);
}

#[test]
fn solving_anew_costs_the_whole_graph_in_logarithmic_rounds() {
    for edges in [60, 960] {
        let run = on::<MisLuby>(Workload::Uniform, edges);
        assert!((2.0..=4.0).contains(&(run.messages / run.mean_m)), "{run:?}");
        assert!(run.max_rounds <= 2.0 * run.m.log2(), "{run:?}");
    }
}

#[test]
fn the_four_class_protocol_starts_from_any_graph_within_its_bounds() {
    for (&workload, edges) in Workload::ALL.iter().flat_map(|w| SIZES.map(|edges| (w, edges))) {
        let stream = workload.generate(edges, 1);
        let (first, rest) = stream.updates().split_at(stream.updates().len() / 2);
        let mut built =
            Dynamic::from_graph(stream.empty_graph(), symbreak::Cover::default()).unwrap();
        built.apply(first).unwrap();
        let mut graph =
            Dynamic::from_graph(built.into_graph(), Network::<MisAssadi>::new(1 << 20)).unwrap();
        let (start, m) = (graph.engines().start_cost(), graph.graph().edge_count() as f64);
        assert!(
            start.messages as f64 <= m.powf(1.75) && start.rounds as f64 <= 30.0 * m,
            "{workload:?}: {start:?}"
        );
        graph.verify().unwrap();
        graph.apply(rest).unwrap();
        graph.verify().unwrap();
        assert!(
            graph.engines().total().rounds as f64 <= 60.0 * (m + rest.len() as f64),
            "{workload:?}"
        );
    }
}
