//! Tests of the flow with unit capacities, and of its verifier.
//!
//! In a script, `+u v` inserts an arc, `-u v` removes an arc, and `-v` removes a vertex. Vertex 0
//! is the source and vertex 1 is the sink.

use std::collections::BTreeSet;

use super::*;
use crate::random::Rng;
use crate::testing::{
    Audit, Owner, assert_reached, holds_and_saves, random_edges, replay, run, solution,
};
use crate::{Dynamic, Error, Graph, Keyed, Mis, Update, Vertex};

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

/// The fewest arcs that leave a set of slots with the source and without the sink, by trying every set.
fn smallest_cut(graph: &Graph) -> usize {
    let leaving = |set: u32| {
        let contains = |v: Vertex| set >> v.index() & 1 == 1;
        graph.edges().filter(|&(from, to)| contains(from) && !contains(to)).count()
    };
    (0..1 << graph.slot_bound()).filter(|set| set & 0b11 == 0b01).map(leaving).min().unwrap()
}

/// A batch on these arcs, which removes some, brings some straight back, and removes some vertices.
fn random_batch(rng: &mut Rng, arcs: &[(u32, u32)]) -> Vec<Update<u32>> {
    let mut batch: Vec<Update<u32>> = Vec::new();
    // Some batches mostly remove, so that their repair runs out of budget.
    let kind: usize = rng.below(6);
    for _ in 0..rng.below(arcs.len()) {
        let (from, to) = arcs[rng.below(arcs.len())];
        match rng.below(20) {
            0 if from > 1 => batch.push(Update::RemoveVertex(from)),
            4.. if kind == 0 && from > 1 => batch.push(Update::RemoveVertex(from)),
            4.. if kind == 1 => batch.push(Update::RemoveEdge(from, to)),
            1..4 => batch.push(Update::RemoveEdge(from, to)),
            4..10 => batch.extend([Update::RemoveEdge(from, to), Update::InsertEdge(from, to)]),
            _ => batch.push(Update::InsertEdge(from, to)),
        }
    }
    batch
}

#[test]
fn single_updates_deferred_repair_and_a_bulk_start_give_the_maximum_flow() {
    for seed in 0..200 {
        let mut rng = Rng::new(seed);
        let vertices: u32 = [6, 8, 14, 24][seed as usize % 4];
        let mut arcs: Vec<(u32, u32)> = random_edges(vertices, 3 * vertices as usize, seed);
        // With many arcs at the terminals, the minimum cuts lie inside the graph.
        arcs.extend((2..vertices).map(|v| if v % 2 == 0 { (0, v) } else { (v, 1) }));
        let mut single: Owner<Flow> = run(Flow::default(), 2, "");
        let mut deferred: Owner<Flow> = single.clone();
        let mut replayed = solution(&deferred);
        for _ in 0..15 {
            let batch: Vec<Update<u32>> = random_batch(&mut rng, &arcs);
            for &update in &batch {
                single.update(update).unwrap();
                single.dynamic().engines().audit(single.graph());
            }
            // Single updates and scopes alternate, so that each meets what the other has left.
            if rng.below(4) == 0 {
                deferred.apply(&batch).unwrap();
            } else {
                deferred.apply_deferred(&batch).unwrap();
            }
            replay(&deferred, &mut replayed);
            let mut bulk = Dynamic::from_graph(single.graph().clone(), Flow::default()).unwrap();
            Flow::prepare_loaded(&mut bulk);
            let maximum: usize =
                if vertices < 10 { smallest_cut(bulk.graph()) } else { bulk.flow_value() };
            for owner in [single.dynamic(), deferred.dynamic(), &bulk] {
                assert_eq!((owner.verify(), owner.flow_value()), (Ok(()), maximum));
                owner.engines().audit(owner.graph());
            }
        }
    }
    assert_reached(&[
        "flow: searches meet",
        "flow: cancelled path restored",
        "flow: cut from the ranks",
        "flow: repair starts over",
        "flow: repair goes on in phases",
        "flow: discarded within a scope",
    ]);
}

#[test]
fn the_terminals_can_change_within_a_scope_of_deferred_repair() {
    let mut graph = run(Flow::default(), 2, "+0 2,+2 1,+2 3,+0 4,+4 1");
    let mut replayed = solution(&graph);
    graph
        .with_deferred_repair(|scope| {
            // Vertex 4 is left with flow on an arc that is gone, and with no arc that leaves it.
            scope.remove_edge(&4, &1)?;
            scope.owner.set_terminals(0, 3)?;
            scope.insert_edge(4, 3)
        })
        .unwrap();
    replay(&graph, &mut replayed);
    assert_eq!((graph.verify(), graph.flow_value()), (Ok(()), 2));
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
