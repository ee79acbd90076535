//! One table of cases for every engine, and the verifier's own tests.

use super::*;
use crate::testing::{Audit, assert_reached, holds_on_random_scripts, run};
use crate::{Graph, Vertex};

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

fn solves_every_case<E: Audit + Explicit>(engine: E) {
    for (count, script, size) in CASES {
        assert_eq!(run(engine.clone(), count, script).mis_size(), size, "{script}");
    }
    crate::testing::for_each_order_of_k4(|script| {
        assert_eq!(run(engine.clone(), 4, script).mis_size(), 1)
    });
    let reused = run(engine.clone(), 4, "+0 1,+0 2,+0 3,-0,+9");
    assert!(reused.in_mis(&9) && reused.neighbors(&9).len() == 0);
    holds_on_random_scripts(engine, |_| {});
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
