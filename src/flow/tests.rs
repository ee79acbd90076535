//! Tests of the flow with unit capacities, and of its verifier.
//!
//! In a script, `+u v` inserts an arc, `-u v` removes an arc, and `-v` removes a vertex. Vertex 0
//! is the source and vertex 1 is the sink.

use std::collections::BTreeSet;

use super::*;
use crate::testing::{assert_reached, holds_and_saves, run};
use crate::{Dynamic, Error, Graph, Keyed, Mis, Vertex};

#[test]
fn small_cases_give_the_right_value() {
    for (script, value) in [
        ("", 0),
        ("+0 1,+1 0,-0 1", 0),
        ("+0 1,+1 0,-1 0", 1),
        ("+0 1,+0 2,+2 1,-2 1", 1),
        ("+0 2,+2 0,+2 1,-2 1", 0),
        ("+0 2,+2 1,+0 3,+3 1,-2", 1),
        ("+0 2,+2 3,+3 1,+0 4,+4 3,+2 5,+5 1", 2),
    ] {
        assert_eq!(run(Flow::default(), 2, script).flow_value(), value, "{script}");
    }
    assert!(run(Flow::default(), 2, "+0 1,+1 0,-0 1").contains_edge(&1, &0));
    let forked = run(Flow::default(), 2, "+0 1,+0 2");
    assert!(forked.carries_flow(&0, &1) && !forked.carries_flow(&0, &2));
}

#[test]
fn the_cut_and_the_paths_match_the_value_after_every_update() {
    holds_and_saves(Flow::default(), |owner| {
        let paths = owner.disjoint_paths();
        let mut used = BTreeSet::new();
        assert_eq!(paths.len(), owner.flow_value());
        for path in paths {
            assert_eq!((path[0], path[path.len() - 1]), (&0, &1));
            assert_eq!(path.iter().collect::<BTreeSet<_>>().len(), path.len());
            for arc in path.windows(2) {
                assert!(owner.carries_flow(arc[0], arc[1]));
                assert!(used.insert((arc[0], arc[1])), "two paths share an arc");
            }
        }
        assert_eq!(owner.min_cut().filter(|arc| used.contains(arc)).count(), owner.flow_value());
        assert_eq!(owner.min_cut().count(), owner.flow_value());
    });
    assert_reached(&[
        "flow: stale side",
        "flow: budget spent",
        "flow: no way around",
        "flow: way around through a terminal",
        "flow: removed vertex carried several units",
    ]);
}

#[test]
fn what_a_flow_cannot_do_is_an_error_that_says_so() {
    let mut graph = Keyed::from_edges([("s", "t")], Flow::default()).unwrap();
    assert!(graph.set_terminals("a", "a").unwrap_err().to_string().contains("the same vertex"));
    graph.set_terminals("s", "t").unwrap();
    for terminal in ["s", "t"] {
        assert!(
            graph.remove_vertex(terminal).unwrap_err().to_string().contains("cannot be removed")
        );
    }
    assert_eq!((graph.flow_value(), graph.keys().count()), (1, 2));
    assert!(matches!(
        Dynamic::from_graph(Graph::new(), Flow::default()),
        Err(Error::WrongDirectedness)
    ));
    assert!(matches!(
        Dynamic::from_graph(graph.graph().clone(), Mis::default()),
        Err(Error::WrongDirectedness)
    ));
}

#[test]
fn new_terminals_replace_the_flow() {
    let mut graph = run(Flow::default(), 2, "+0 2,+2 1,+2 3");
    graph.set_terminals(0, 3).unwrap();
    assert_eq!((graph.disjoint_paths(), graph.changes().count()), (vec![vec![&0, &2, &3]], 2));
    assert_eq!((graph.remove_vertex(&1), graph.verify()), (Ok(true), Ok(())));
}

#[test]
fn the_verifier_names_what_is_wrong() {
    let mut graph = Graph::directed(3).unwrap();
    let [s, t, a] = [0, 1, 2].map(Vertex::nth);
    for (from, to) in [(s, a), (a, t), (s, t)] {
        graph.insert_edge(from, to).unwrap();
    }
    let check =
        |arcs: &[(Vertex, Vertex)]| verify(&graph, (s, t), arcs.iter().copied(), |v| v == s);
    assert_eq!(check(&[(s, a), (a, t), (s, t)]), Ok(2));
    assert_eq!(check(&[(s, t)]).unwrap_err().vertices(), [s, a]);
    assert_eq!(check(&[(s, a), (s, t)]).unwrap_err().vertices(), [a]);
    assert_eq!(check(&[(s, t), (s, t)]).unwrap_err().vertices(), [s, t]);
    assert_eq!(check(&[(t, s)]).unwrap_err().vertices(), [t, s]);
    let gone = Vertex::nth(7);
    for (ends, side) in [((gone, t), gone), ((s, gone), s), ((s, t), a)] {
        assert!(verify(&graph, ends, [], |v| v == side).unwrap_err().rule().contains("separate"));
    }
    assert!(verify(&graph, (s, t), [], |_| true).unwrap_err().rule().contains("separate"));
}
