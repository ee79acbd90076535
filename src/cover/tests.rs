use super::*;
use crate::testing::{
    Audit, Owner, assert_reached, holds_and_saves, holds_at_every_effort, random_edges, run,
};
use crate::{Error, Graph, Keyed, Update, Vertex};

#[test]
fn refunds_reach_every_vertex() {
    for (script, members) in [
        ("+0 1,-0 1", &[][..]),
        ("+0 1,+0 2,-0 2", &[0, 1]),
        ("+0 1,+2 3,+1 2,+1 3", &[0, 1, 2, 3]),
    ] {
        assert!(run(Cover::default(), 4, script).cover().eq(members), "{script}");
    }
}

fn least_weight(owner: &Owner<Cover>) -> u128 {
    let (graph, engine) = (owner.graph(), owner.dynamic().engines());
    let has = |set: u32, v: Vertex| set >> v.index() & 1 == 1;
    let covers = (0..1 << graph.slot_bound())
        .filter(|&set| graph.edges().all(|(u, v)| has(set, u) || has(set, v)));
    let weight = |set| {
        graph.vertices().filter(|&v| has(set, v)).map(|v| u128::from(engine.weight(v.slot()))).sum()
    };
    covers.map(weight).min().unwrap()
}

#[test]
fn the_cover_is_within_twice_the_optimum_while_edges_and_weights_change() {
    holds_and_saves(Cover::default(), |owner| {
        let mut owner = owner.clone();
        let keys: Vec<u32> = owner.keys().copied().collect();
        for key in &keys {
            owner.set_cover_weight(key, 1 + u64::from(key * key % 11)).unwrap();
        }
        for update in keys
            .windows(2)
            .flat_map(|w| [Update::InsertEdge(w[0], w[1]), Update::RemoveEdge(0, w[1] + 1)])
        {
            owner.update(update).unwrap();
        }
        owner.remove_vertex(&4).unwrap();
        let step = owner.graph().edge_count() as u32;
        for (key, weight) in
            [(step % 3, 1), (step % 5, 40), (step % 5, 7), (1, u64::MAX), (2, u64::MAX)]
        {
            assert_eq!(owner.set_cover_weight(&key, weight), Ok(owner.vertex(&key).is_some()));
            owner.verify().unwrap();
            owner.dynamic().engines().audit(owner.graph());
            assert!(
                owner.graph().slot_bound() > 6 || owner.cover_weight() <= 2 * least_weight(&owner)
            );
        }
    });
    assert_reached(&["cover: refund for a lower weight"]);
}

#[test]
fn a_new_weight_moves_the_cover_and_its_size() {
    let mut star = run(Cover::default(), 3, "+0 1,+0 2");
    for (weight, members, total) in [(5, &[1, 2][..], 2), (2, &[0, 1, 2], 4)] {
        star.set_cover_weight(&0, weight).unwrap();
        assert!(star.cover().eq(members) && star.cover().len() == members.len());
        assert_eq!(star.cover_weight(), total);
    }
}

#[test]
fn the_small_cover_is_minimal_at_every_effort() {
    holds_at_every_effort(
        |effort| Small::new(1).with_effort(effort),
        |owner| owner.cover_weight() as i128,
    );
}

#[test]
fn the_small_cover_is_what_the_large_set_leaves_under_any_weights() {
    let mut graph = Keyed::new((Small::new(3), crate::mis::Large::new(3)));
    for (u, v) in random_edges(40, 600, 1) {
        graph.insert_edge(u, v).unwrap();
        let weight = [1, 9, u64::MAX][(u + v) as usize % 3];
        assert_eq!(graph.set_cover_weight(&u, weight), graph.set_mis_weight(&u, weight));
        graph.remove_vertex(&(u * v % 200)).unwrap();
        graph.verify().unwrap();
        assert!(graph.keys().all(|key| graph.in_cover(key) != graph.in_mis(key)));
    }
}

#[test]
fn a_weight_of_zero_is_an_error() {
    let mut graph = Keyed::from_edges([("a", "b")], Cover::default()).unwrap();
    assert_eq!((graph.set_cover_weight("a", 0), graph.cover_weight()), (Err(Error::ZeroWeight), 2));
}

#[test]
fn the_verifier_names_what_is_wrong() {
    let mut graph = Graph::with_vertices(3).unwrap();
    let [a, b, c] = [0, 1, 2].map(Vertex::nth);
    graph.insert_edge(a, b).unwrap();
    let check = |members: &[Vertex], price| {
        verify(&graph, members.iter().copied(), |v| 2 + v.index() as u64, [price])
    };
    assert_eq!(verify_minimal(&graph, [a], |_| true), Ok(()));
    assert_eq!(verify_minimal(&graph, [a, c], |_| true).unwrap_err().vertices(), [c]);
    assert_eq!(verify_minimal(&graph, [], |_| true).unwrap_err().vertices(), [a, b]);
    assert_eq!(check(&[a], (a, b, 2)), Ok(()));
    assert_eq!(check(&[], (a, b, 2)).unwrap_err().vertices(), [a, b]);
    assert_eq!(check(&[a, b], (a, b, 2)).unwrap_err().vertices(), [b]);
    assert_eq!(check(&[b], (a, b, 3)).unwrap_err().vertices(), [a]);
    assert_eq!(check(&[a], (a, c, 2)).unwrap_err().vertices(), [a, c]);
}
