use super::*;
use crate::testing::{assert_reached, holds_and_saves, run};
use crate::{Graph, Vertex};

#[test]
fn edges_keep_pointing_roughly_uphill() {
    holds_and_saves(Orientation::default(), |_| {});
    assert_reached(&["orientation: checks left over"]);
}

#[test]
fn an_edge_turns_when_its_start_outgrows_its_end() {
    let mut graph = run(Orientation::default(), 2, "+1 2,+0 1");
    assert!(graph.points(&0, &1) && !graph.points(&1, &0));
    graph.extend((3..40).map(|leaf| (0, leaf)));
    assert!(graph.points(&1, &0) && !graph.points(&0, &1));
}

#[test]
fn the_ratio_of_degrees_can_exceed_the_printed_four() {
    let leaves = |sign, hub, range: std::ops::Range<u32>| {
        range.map(move |leaf| format!("{sign}{hub} {leaf}"))
    };
    let script: Vec<String> = (leaves('+', 0, 10..17).chain(leaves('-', 0, 10..13)))
        .chain(leaves('+', 1, 20..24).chain(["+1 0".into()]))
        .chain(leaves('+', 0, 30..34).chain(leaves('-', 1, 20..23)))
        .collect();
    let graph = run(Orientation::default(), 2, &script.join(","));
    assert_eq!(
        (graph.points(&0, &1), graph.neighbors(&0).len(), graph.neighbors(&1).len()),
        (true, 9, 2)
    );
}

#[test]
fn the_verifier_names_what_is_wrong() {
    let mut graph = Graph::with_vertices(41).unwrap();
    let (hub, leaves) = (Vertex::nth(0), (1..41).map(Vertex::nth));
    leaves.clone().for_each(|leaf| assert_eq!(graph.insert_edge(hub, leaf), Ok(true)));
    let (inwards, [a, b]) = (leaves.clone().map(|leaf| (leaf, hub)), [1, 2].map(Vertex::nth));
    assert_eq!(verify(&graph, inwards.clone()), Ok(1));
    assert_eq!(verify(&graph, leaves.map(|leaf| (hub, leaf))).unwrap_err().vertices(), [hub]);
    // 6√40 lies between 37 and 38.
    let turned = |count| {
        inwards
            .clone()
            .enumerate()
            .map(move |(i, (leaf, hub))| if i < count { (hub, leaf) } else { (leaf, hub) })
    };
    assert!(verify(&graph, turned(37)) == Ok(37) && verify(&graph, turned(38)).is_err());
    assert_eq!(verify(&graph, inwards.clone().skip(1)).unwrap_err().vertices(), [hub, a]);
    assert_eq!(
        verify(&graph, inwards.clone().skip(1).chain([(hub, b)])).unwrap_err().vertices(),
        [hub, b]
    );
    assert_eq!(verify(&graph, inwards.chain([(a, b)])).unwrap_err().vertices(), [a, b]);
}
