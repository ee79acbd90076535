//! Weights on edges, in the graph and its owners.

use std::collections::BTreeMap;

use symbreak::{Error, Graph, Keyed, Mis, Update, Vertex, Weight};

#[test]
fn weights_stay_with_their_edges_in_short_and_long_lists() {
    for mut graph in [Graph::with_vertices(700).unwrap(), Graph::directed(700).unwrap()] {
        let (mut live, mut model) = (graph.vertices().collect::<Vec<Vertex>>(), BTreeMap::new());
        for i in 0..40_000u64 {
            let x = (i.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ i << 30)
                .wrapping_mul(0xbf58_476d_1ce4_e5b9)
                >> 20;
            let (a, b) = ((x % 4) as usize, 4 + (x / 4 % 696) as usize);
            let (u, v) = if x / 3000 % 3 == 0 { (live[b], live[a]) } else { (live[a], live[b]) };
            let edge = if graph.is_directed() { (u, v) } else { (u.min(v), u.max(v)) };
            // The first weight comes when the lists are long already.
            let weight = Weight::new(if i < 3000 { 1 } else { x % 7 }).unwrap();
            match x / 9000 % 100 {
                0 if i % 50 > 0 || i > 10_000 => {
                    let gone = if i % 50 > 0 { b } else { a };
                    graph.remove_vertex(live[gone]).unwrap();
                    model.retain(|&(p, q), _| p != live[gone] && q != live[gone]);
                    live[gone] = graph.insert_vertex().unwrap();
                    continue;
                }
                1..30 => assert_eq!(graph.remove_edge(u, v), Ok(model.remove(&edge).is_some())),
                30..50 => _ = (graph.insert_edge(u, v), model.entry(edge).or_insert(Weight::ONE)),
                _ => assert_eq!(
                    graph.insert_weighted_edge(u, v, weight),
                    Ok(model.insert(edge, weight) != Some(weight))
                ),
            }
            assert_eq!(graph.edge_weight(u, v), Ok(model.get(&edge).copied()));
        }
        graph.shrink_to_fit();
        assert_eq!(
            graph
                .weighted_edges()
                .map(|(u, v, weight)| ((u, v), weight))
                .collect::<BTreeMap<_, _>>(),
            model
        );
    }
}

#[test]
fn a_batch_counts_a_new_weight_as_a_change_and_a_plain_insertion_keeps_the_weight() {
    let (mut graph, weight) = (Keyed::new(Mis::default()), Weight::new(0.87).unwrap());
    let [plain, weighted] =
        [Update::InsertEdge('a', 'b'), Update::InsertWeighted('b', 'a', weight)];
    let summary = graph.apply(&[plain, weighted, weighted, plain]).unwrap();
    assert_eq!(
        (summary.changed, summary.duplicates, graph.edge_weight(&'a', &'b')),
        (2, 2, Some(weight))
    );
    assert_eq!(
        (graph.set_edge_weight(&'a', &'c', 2), graph.edge_weight(&'a', &'c')),
        (Ok(false), None)
    );
}

#[test]
fn a_bad_weight_is_an_error_that_changes_nothing() {
    let mut graph = Keyed::from_weighted_edges([('a', 'b', 2)], Mis::default()).unwrap();
    for (number, error) in [
        (f64::NAN, Error::InvalidWeight),
        (2e12, Error::InvalidWeight),
        (1e-9, Error::WeightTooPrecise),
    ] {
        assert_eq!(
            [
                graph.insert_weighted_edge('a', 'c', number),
                graph.set_edge_weight(&'a', &'b', number)
            ],
            [Err(error); 2]
        );
    }
    assert_eq!((graph.len(), graph.edge_weight(&'a', &'b')), (2, Weight::new(2).ok()));
}
