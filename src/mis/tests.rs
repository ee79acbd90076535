//! One table of cases for every engine, and the verifier's own tests.

use super::*;
use crate::engine::saved::Stored;
use crate::random::Rng;
use crate::stream::Workload;
use crate::testing::{Audit, assert_history_independent, assert_reached, holds_and_saves, run};
use crate::{Change, Dynamic, Graph, Keyed, Update, Vertex};

/// The vertex count, a script, and the size of every maximal independent set after it.
const CASES: [(u32, &str, usize); 7] = [
    (0, "", 0),
    (1, "", 1),
    (2, "+0 1", 1),
    (2, "+0 1,+1 0,-0 1", 2),
    (3, "+0 1,+0 2,-0 1", 2),
    (3, "+0 2,+1 2,-1 2", 2),
    (6, "+0 1,+2 3,+4 5,-0,-1,-2", 2),
];

fn solves_every_case<E: Audit + Stored + Explicit>(engine: E) {
    for (count, script, size) in CASES {
        assert_eq!(run(engine.clone(), count, script).mis_size(), size, "{script}");
    }
    crate::testing::for_each_order_of_k4(|script| {
        assert_eq!(run(engine.clone(), 4, script).mis_size(), 1)
    });
    let reused = run(engine.clone(), 4, "+0 1,+0 2,+0 3,-0,+9");
    assert!(reused.in_mis(&9) && reused.neighbors(&9).len() == 0);
    holds_and_saves(engine, |_| {});
}

const RULES: [Eviction; 3] = [Eviction::HigherDegree, Eviction::LowerDegree, Eviction::SmallerId];

#[test]
fn the_counter_engine_keeps_an_mis_under_every_rule() {
    RULES.map(Counter::new).into_iter().for_each(solves_every_case);
}

#[test]
fn the_heavy_light_engine_keeps_an_mis_through_all_its_branches() {
    RULES.map(GuptaKhan::new).into_iter().for_each(solves_every_case);
    assert_reached(&[
        "gk: promotion",
        "gk: demotion",
        "gk: lower threshold",
        "gk: heavy conflict",
        "gk: heavy edge removed",
        "gk: heavy vertex removed",
        "gk: heavy member displaced",
    ]);
}

#[test]
fn each_rule_evicts_the_end_that_it_names() {
    // Members 1 and 2 have degrees 1 and 2 once they are joined; then 2 and 1.
    let evicted = |rule, script| {
        let graph = run(Counter::new(rule), 3, script);
        [1, 2].into_iter().find(|v| !graph.in_mis(v)).unwrap()
    };
    assert_eq!(RULES.map(|rule| evicted(rule, "+0 2,+1 2")), [2, 1, 1]);
    assert_eq!(RULES.map(|rule| evicted(rule, "+0 1,+1 2")), [1, 2, 1]);
}

#[test]
fn new_phases_do_not_reshuffle_the_set() {
    let mut graph = run(GuptaKhan::default(), 0, "");
    for i in 0..2000 {
        graph.insert_edge(2 * i, 2 * i + 1).unwrap();
    }
    assert_eq!(graph.dynamic().adjustments(), 0);
    for i in 0..2000 {
        graph.remove_edge(&(2 * i), &(2 * i + 1)).unwrap();
        assert_eq!(graph.changes().count(), 1);
    }
}

#[test]
fn the_verifier_names_what_is_wrong() {
    let mut graph = Graph::with_vertices(4).unwrap();
    let [a, b, c, gone] = [0, 1, 2, 3].map(Vertex::nth);
    graph.insert_edge(a, b).unwrap();
    graph.remove_vertex(gone).unwrap();
    assert_eq!(verify(&graph, [b, c]), Ok(()));
    for (members, fault, word) in [
        (&[a, b, c][..], &[a, b][..], "adjacent"),
        (&[a], &[c], "no member neighbour"),
        (&[c], &[a], "no member neighbour"),
        (&[a, c, gone], &[gone], "not in the graph"),
        (&[a, c, c], &[c], "twice"),
    ] {
        let violation = verify(&graph, members.iter().copied()).unwrap_err();
        assert_eq!(violation.vertices(), fault);
        assert!(violation.rule().contains(word), "{violation}");
    }
}

#[test]
fn the_four_class_engine_keeps_its_invariants_in_every_case() {
    for (factor, rule) in [(20.0, 0), (0.3, 1), (0.1, 2), (0.0, 1), (0.3, 2)] {
        solves_every_case(Assadi::new(RULES[rule]).with_case_factor(factor));
    }
    assert_reached(&[
        "aoss: case 1-a",
        "aoss: case 1-b evicts",
        "aoss: case 2 evicts",
        "aoss: no longer high",
    ]);
}

#[test]
fn a_hub_that_arrives_at_once_is_classified_under_the_new_phase() {
    let mut graph = Keyed::new(Assadi::default());
    let leaves: Vec<u32> = (1..70_000).collect();
    leaves.iter().for_each(|&leaf| assert_eq!(graph.insert_vertex(leaf), Ok(true)));
    assert_eq!(graph.insert_vertex_with_edges(0, [&1, &99_999]), Ok(false));
    assert_eq!(graph.insert_vertex_with_edges(0, &leaves), Ok(true));
    assert_eq!((graph.verify(), graph.graph().edge_count()), (Ok(()), leaves.len()));
}

#[test]
fn with_the_real_factor_twice_as_many_enter_as_leave() {
    let stream = Workload::UncheckedEntry.generate(200_000, 0);
    let mut graph = Dynamic::from_graph(stream.empty_graph(), Assadi::default()).unwrap();
    let mut mass_evictions = 0;
    for &update in stream.updates() {
        graph.update(update).unwrap();
        let left = graph.changes().filter(|change| matches!(change, Change::Removed(_))).count();
        if left > 1 {
            assert!(graph.changes().count() - left >= 2 * left);
            graph.verify().unwrap();
            graph.engines().audit(graph.graph());
            mass_evictions += 1;
        }
    }
    assert_eq!(mass_evictions, 2);
    assert_reached(&["aoss: case 1-b evicts", "aoss: case 2 evicts"]);
}

#[test]
fn the_implicit_engine_answers_consistently_in_any_order() {
    holds_and_saves(Implicit::default(), |owner| {
        let mut copy = owner.clone();
        let keys: Vec<u32> = owner.keys().copied().collect();
        let answers: Vec<u32> =
            keys.iter().rev().copied().filter(|key| copy.query_mis(key).unwrap()).collect();
        verify(copy.graph(), answers.iter().map(|key| copy.vertex(key).unwrap())).unwrap();
        assert!(keys.iter().all(|key| copy.query_mis(key).unwrap() == answers.contains(key)));
        copy.dynamic().engines().audit(copy.graph());
    });
    for (count, script, size) in CASES {
        let mut graph = run(Implicit::default(), count, script);
        graph.complete();
        assert_eq!(graph.items().count(), size);
    }
    assert!(!run(Implicit::new(Eviction::SmallerId), 4, "+0 2,+1 2,+2 3").query_mis(&2).unwrap());
}

#[test]
fn the_implicit_engine_keeps_its_classes_while_queries_and_updates_mix() {
    for &workload in Workload::ALL {
        let stream = workload.generate(300, 1);
        let mut graph = Dynamic::from_graph(stream.empty_graph(), Implicit::default()).unwrap();
        let mut rng = Rng::new(1);
        for &update in stream.updates() {
            graph.update(update).unwrap();
            graph.query_mis(Vertex::nth(rng.below(stream.vertex_count()) as u32)).unwrap();
            graph.engines().audit(graph.graph());
            graph.verify().unwrap();
        }
    }
}

#[test]
fn the_random_greedy_set_does_not_depend_on_the_history() {
    solves_every_case(RandomGreedy::new(1));
    assert_history_independent(RandomGreedy::new(2));
}

#[test]
fn the_random_order_is_fixed_for_a_seed_and_the_same_for_handles_and_numbers() {
    let cycle = || (0..12u32).map(|i| (i, (i + 1) % 12));
    let members = |seed| {
        Keyed::from_edges(cycle(), RandomGreedy::new(seed))
            .unwrap()
            .mis()
            .copied()
            .collect::<Vec<_>>()
    };
    assert_eq!(members(0), [0, 3, 5, 7, 10], "stored results depend on this order");
    assert_ne!(members(0), members(1));
    let mut graph =
        Dynamic::from_graph(Graph::with_vertices(12).unwrap(), RandomGreedy::new(0)).unwrap();
    graph
        .apply(
            &cycle()
                .map(|(u, v)| Update::InsertEdge(Vertex::nth(u), Vertex::nth(v)))
                .collect::<Vec<_>>(),
        )
        .unwrap();
    assert!(graph.mis().eq(members(0).into_iter().map(Vertex::nth)));
}

#[test]
fn priorities_replace_the_random_order() {
    for (script, expected) in [
        ("+1 2,+1 3,+2 3,+0 1", &[0, 2, 4, 5, 6][..]),
        ("+0 1,+1 2,+1 3,+2 4,+3 4,-0 1", &[0, 1, 4, 5, 6]),
        ("+0 1,+1 2,+2 3,+3 4,+4 5,+5 6,+0 6,-0", &[1, 3, 5]),
    ] {
        let mut graph = run(RandomGreedy::new(5), 7, script);
        let mut at_once = graph.clone();
        at_once.set_mis_priorities(|&key| key.into());
        let moved = graph.keys().filter(|key| graph.in_mis(key) != at_once.in_mis(key));
        assert!(at_once.mis().eq(expected) && at_once.changes().count() == moved.count());
        at_once.dynamic().engines().audit(at_once.graph());
        for key in (0..7).rev() {
            graph.set_mis_priority(&key, key.into());
            graph.verify().unwrap();
            graph.dynamic().engines().audit(graph.graph());
        }
        assert!(graph.mis().eq(expected), "{script}");
    }
}

/// On these instances a deterministic rule moves a quarter of all vertices, or a hub every time.
#[test]
fn one_update_makes_at_most_one_adjustment_on_average_over_seeds() {
    const SEEDS: u64 = 3000;
    let mut highest_mean: f64 = 0.0;
    for workload in [Workload::MassEntry, Workload::HubToggle, Workload::Dense, Workload::EvictAny]
    {
        let stream = workload.generate(72, 1);
        let mut totals = vec![0; stream.updates().len() + 1];
        for seed in 0..SEEDS {
            let mut graph =
                Dynamic::from_graph(stream.empty_graph(), RandomGreedy::new(seed)).unwrap();
            for (total, &update) in totals
                .iter_mut()
                .zip(stream.updates().iter().chain([&Update::RemoveVertex(Vertex::nth(0))]))
            {
                let before = graph.adjustments();
                graph.update(update).unwrap();
                *total += graph.adjustments() - before;
            }
        }
        highest_mean = highest_mean.max(*totals.iter().max().unwrap() as f64 / SEEDS as f64);
    }
    assert!((0.9..1.1).contains(&highest_mean), "{highest_mean}"); // 1, up to sampling error
}

#[test]
fn the_greedy_verifier_rejects_another_maximal_set() {
    let mut graph = Graph::with_vertices(2).unwrap();
    let [a, b] = [0, 1].map(Vertex::nth);
    graph.insert_edge(a, b).unwrap();
    assert_eq!(verify_greedy(&graph, [a], |v| v), Ok(()));
    assert_eq!(verify_greedy(&graph, [b], |v| v).unwrap_err().vertices(), [a]);
}
