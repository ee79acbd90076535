use super::*;
use crate::engine::saved::Stored;
use crate::testing::{
    Audit, assert_history_independent, assert_reached, for_each_order_of_k4, holds_and_saves, run,
};
use crate::{Graph, Vertex};

fn solves_every_case<E: Audit + Stored + ColoringEngine>(engine: E) {
    for (count, script, colors) in
        [(0, "", 0), (1, "", 1), (2, "+0 1,+1 0,-0 1", 1), (6, "+0 1,+2 3,+4 5,-0,-1,-2", 2)]
    {
        assert_eq!(run(engine.clone(), count, script).color_count(), colors, "{script}");
    }
    for_each_order_of_k4(|script| assert_eq!(run(engine.clone(), 4, script).color_count(), 4));
    // More colours than one word of the search has bits.
    let clique: Vec<(u32, u32)> = (0..130).flat_map(|u| (0..u).map(move |v| (u, v))).collect();
    assert_eq!(crate::Keyed::from_edges(clique, engine.clone()).unwrap().color_count(), 130);
    holds_and_saves(engine, |_| {});
}

#[test]
fn first_fit_stays_proper_through_all_its_branches() {
    solves_every_case(FirstFit::default());
    assert_reached(&["coloring: hub recoloured", "hubs: demotion"]);
}

#[test]
fn the_end_with_fewer_neighbours_takes_a_new_colour() {
    for script in ["+0 1,+2 0", "+0 1,+0 2"] {
        assert_eq!(run(FirstFit::default(), 3, script).color(&0), Some(0));
    }
}

#[test]
fn the_random_greedy_colouring_does_not_depend_on_the_history() {
    solves_every_case(RandomGreedy::new(1));
    assert_history_independent(RandomGreedy::new(2));
}

#[test]
fn the_local_search_solves_every_case() {
    solves_every_case(Few::default());
}

#[test]
fn the_verifiers_name_what_is_wrong() {
    let mut graph = Graph::with_vertices(3).unwrap();
    let [a, b, c] = [0, 1, 2].map(Vertex::nth);
    graph.insert_edge(a, b).unwrap();
    let of = |colors: [u32; 3]| move |v: Vertex| colors[v.index()];
    assert_eq!(verify(&graph, of([1, 0, 0])), Ok(()));
    assert_eq!(verify(&graph, of([1, 1, 0])).unwrap_err().vertices(), [a, b]);
    assert_eq!(verify(&graph, of([1, 0, 1])).unwrap_err().vertices(), [c]);
    assert_eq!(verify_greedy(&graph, of([0, 1, 0]), |v| v), Ok(()));
    assert_eq!(verify_greedy(&graph, of([1, 0, 0]), |v| v).unwrap_err().vertices(), [a]);
}

#[test]
fn the_verifier_allows_a_gap_or_a_waiting_vertex_only_where_it_is_forced() {
    use crate::Rule::{Ban, Pin};
    let (graph, [a, b]) = (Graph::from_iter([(0, 1)]), [0, 1].map(Vertex::nth));
    for (colors, limit, rule, fault) in [
        ([Some(1), Some(0)], 2, None, None),
        ([Some(1), Some(0)], 1, None, Some(a)),
        ([Some(2), Some(0)], 9, None, Some(a)),
        ([Some(2), Some(0)], 9, Some((a, 2, Pin)), None),
        ([Some(2), Some(0)], 9, Some((a, 1, Ban)), None),
        ([Some(0), None], 1, None, None),
        ([Some(0), None], 2, None, Some(b)),
        ([Some(0), None], 2, Some((b, 1, Ban)), None),
    ] {
        let rule_on =
            |v, color| rule.filter(|rule| (rule.0, rule.1) == (v, color)).map(|rule| rule.2);
        let outcome = verify_without_gaps(&graph, |v| colors[v.index()], limit, rule_on);
        assert_eq!(
            outcome.err().map(|violation| violation.vertices()[0]),
            fault,
            "{colors:?} {rule:?}"
        );
    }
}
