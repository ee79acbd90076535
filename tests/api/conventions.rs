//! What Rust's collections lead a user to expect.

use symbreak::{Cover, Dynamic, Graph, Keyed, Matching, Mis, Vertex};

#[test]
fn edges_collect_and_extend_and_a_loop_leaves_its_vertex() {
    let mut keyed: Keyed<char, Mis> = [('a', 'b'), ('c', 'c')].into_iter().collect();
    keyed.extend([('b', 'a'), ('a', 'd')]);
    assert_eq!((keyed.keys().len(), keyed.graph().edge_count(), keyed.mis().len()), (4, 2, 3));
    let graph: Graph = [(0, 3), (5, 5)].into_iter().collect();
    let mut owner = Dynamic::from_graph(graph, Matching::default()).unwrap();
    owner.extend([(1, 2), (2, 2)].map(|(u, v)| (Vertex::nth(u), Vertex::nth(v))));
    assert_eq!((owner.graph().vertices().len(), owner.matching().len()), (6, 2));
}

#[test]
fn iterators_know_their_length_at_every_step_and_shrinking_keeps_handles_and_keys() {
    fn counts_down(mut items: impl ExactSizeIterator) {
        for left in (1..=items.len()).rev() {
            assert!(items.len() == left && items.next().is_some());
        }
        assert!(items.next().is_none());
    }
    let mut graph =
        Keyed::with_capacity((Mis::default(), Matching::default(), Cover::default()), 1000);
    graph.extend((1..300).flat_map(|v| [(0, v), (v - 1, v)]));
    let gone = graph.vertex(&299).unwrap();
    (100..300).for_each(|v| assert!(graph.remove_vertex(&v).unwrap()));
    let next = graph.graph().next_vertex();
    graph.shrink_to_fit();
    counts_down(graph.keys());
    counts_down(graph.graph().edges());
    counts_down(graph.mis());
    counts_down(graph.matching());
    counts_down(graph.cover());
    graph.extend((1000..1300).map(|v| (0, v)));
    assert!(graph.vertex(&1000) == Some(next) && !graph.graph().contains_vertex(gone));
    assert_eq!(graph.neighbors(&0).len(), 399);
    graph.verify().unwrap();
}
