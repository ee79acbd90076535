//! What Rust's collections lead a user to expect.

use std::collections::BTreeSet;
use std::error::Error as _;
use std::fmt::Debug;

use symbreak::network::{Network, protocols::MisCounter};
use symbreak::{
    Change, Clustering, Cover, Dynamic, Error, Flow, Graph, Item, Keyed, Matching, Mis,
    Orientation, Update, Vertex,
};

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

#[test]
fn it_counts_lists_retains_and_clears_as_a_collection_does() {
    let mut graph: Keyed<char, (Mis, Matching)> =
        [('a', 'b'), ('b', 'c'), ('c', 'd')].into_iter().collect();
    graph.reserve(100);
    assert_eq!(
        (graph.len(), graph.edge_count(), graph.degree(&'b'), graph.degree(&'z')),
        (4, 3, Some(2), None)
    );
    assert_eq!(graph.items_of(1).count(), 2);
    graph.retain(|&key| key > 'b').unwrap();
    assert!(graph.edges().eq([(&'c', &'d')]) && !graph.contains_key(&'a'));
    assert!(graph.changes_of(1).eq([Change::Removed(Item::Pair(&'a', &'b'))]));
    let old = graph.vertex(&'c').unwrap();
    graph.clear().unwrap();
    assert!(graph.is_empty() && graph.changes().count() == 2);
    graph.extend([('x', 'y')]);
    assert_eq!(graph.key(old), None);

    let mut flow = Keyed::new(Flow::default());
    flow.extend([(0, 1), (1, 2)]);
    flow.set_terminals(1, 2).unwrap();
    assert_eq!((flow.clear(), flow.len()), (Err(Error::TerminalRemoved), 3));
}

#[test]
fn extend_and_a_scope_each_leave_one_net_feed() {
    let mut graph = Keyed::new(Matching::default());
    graph.extend([(1, 2), (3, 4), (5, 6)]);
    assert_eq!(graph.changes().count(), 3);
    let mut copy = graph.as_batch(|graph| {
        graph.remove_vertex(&1).unwrap();
        graph.as_batch(|graph| graph.remove_vertex(&3)).unwrap();
        graph.insert_edge(7, 7).unwrap_err();
        graph.insert_edge(2, 1).unwrap();
        graph.complete();
        graph.clone()
    });
    assert!(graph.changes().eq([Change::Removed(Item::Pair(&3, &4))]));
    let panics = std::panic::AssertUnwindSafe(|| {
        graph.as_batch(|graph| graph.extend([(8, 9)].map(|_| panic!())))
    });
    std::panic::catch_unwind(panics).unwrap_err();
    for graph in [&mut graph, &mut copy] {
        graph.insert_edge(8, 9).unwrap();
        graph.insert_vertex(10).unwrap();
        assert_eq!(graph.changes().count(), 0);
    }
}

#[test]
fn a_batch_from_an_iterator_moves_its_keys_and_counts_positions_across_blocks() {
    #[derive(PartialEq, Eq, Hash)]
    struct Unique(u32);
    let edge = |i: u32| Update::InsertEdge(Unique(i), Unique(i + u32::from(i != 700)));
    let mut graph = Keyed::new(Matching::default());
    let refused = graph.apply_iter((0..1000).map(edge)).unwrap_err();
    assert_eq!((refused.index(), graph.edge_count(), graph.changes().count()), (700, 700, 350));
    assert_eq!(refused.source().unwrap().downcast_ref(), Some(&Error::from(refused)));

    let mut owner =
        Dynamic::from_graph(Graph::with_vertices(600).unwrap(), Mis::default()).unwrap();
    let path = (1..600).map(|v| Update::InsertEdge(Vertex::nth(v - 1), Vertex::nth(v)));
    let summary = owner.apply_iter(path.clone().chain(path)).unwrap();
    assert_eq!((summary.changed, summary.duplicates), (599, 599));
}

#[test]
fn a_vertex_brings_its_unknown_neighbours_whole_or_not_at_all() {
    let mut graph = Keyed::new(Network::<MisCounter>::new(4));
    assert_eq!(graph.insert_with_neighbors('a', ['b', 'c', 'b']), Ok(true));
    assert_eq!((graph.len(), graph.edge_count(), graph.dynamic().adjustments()), (3, 2, 0));
    assert_eq!(graph.insert_with_neighbors('d', ['a', 'e']), Err(Error::NetworkFull(4)));
    assert_eq!(graph.insert_with_neighbors('d', ['a', 'd']), Err(Error::SelfLoop));
    assert_eq!((graph.insert_with_neighbors('b', ['a']), graph.len()), (Ok(false), 3));
    assert_eq!(graph.insert_with_neighbors('b', ['d', 'c', 'd']), Ok(true));
    assert_eq!((graph.degree(&'b'), graph.verify()), (Some(3), Ok(())));
}

#[test]
fn a_clone_of_an_iterator_goes_on_from_the_same_place_and_clusters_hold_each_key_once() {
    fn forks(mut items: impl Iterator<Item: PartialEq> + Clone + Debug) {
        assert!(items.next().is_some() && !format!("{items:?}").is_empty());
        assert!(items.clone().eq(items));
    }
    let mut graph = Keyed::new((Clustering::new(1), Orientation::default()));
    graph.extend((0..12).flat_map(|v| (v / 4 * 4..v).map(move |w| (v, w))));
    forks(graph.items());
    forks(graph.changes());
    forks(graph.edges());
    forks(graph.clusters());
    forks(graph.cluster_members(&0));
    let sets = graph.clusters().map(|keys| keys.into_iter().copied().collect::<BTreeSet<i32>>());
    assert_eq!(sets.collect::<BTreeSet<_>>(), [0..4, 4..8, 8..12].map(BTreeSet::from_iter).into());
}

#[cfg(feature = "serde")]
#[test]
fn plain_data_goes_through_serde() {
    let data =
        (Update::RemoveEdge(Vertex::nth(3), Vertex::nth(4)), Change::Added(Item::Color('a', 2)));
    let text = serde_json::to_string(&data).unwrap();
    assert!(text.ends_with(r#"{"Added":{"Color":["a",2]}}]"#));
    assert_eq!(serde_json::from_str::<(Update, Change<char>)>(&text).unwrap(), data);
}

#[test]
fn a_file_that_cannot_be_opened_keeps_the_error_of_the_system() {
    let error = symbreak::stream::Reader::open("no/such/file", &Default::default()).unwrap_err();
    let cause = error.source().unwrap().downcast_ref::<std::io::Error>().unwrap();
    assert_eq!(cause.kind(), std::io::ErrorKind::NotFound);
}

#[test]
fn no_verifier_accepts_a_graph_of_the_other_kind() {
    use symbreak::{Graph, Vertex, clustering, coloring, cover, flow, matching, mis, orientation};
    let [a, b] = [0, 1].map(Vertex::nth);
    let (mut arc, edge) = (Graph::directed(2).unwrap(), Graph::from_iter([(0, 1)]));
    arc.insert_edge(b, a).unwrap();
    for outcome in [
        flow::verify(&edge, (b, a), [], |v| v == b).map(drop),
        flow::verify_amounts(&edge, (b, a), [], |v| v == b).map(drop),
        matching::verify_maximum(&arc, [], []),
        matching::verify_maximal(&arc, [(b, a)]),
        mis::verify(&arc, [a]),
        cover::verify_minimal(&arc, [b], |_| true),
        coloring::verify(&arc, |v| v.index() as u32),
        orientation::verify(&arc, [(b, a)]).map(drop),
        clustering::verify(&arc, |_| Some(a), |v| v),
        clustering::verify_worthwhile(&arc, |_| 0, |_| false),
    ] {
        assert!(outcome.unwrap_err().rule().contains("directed"));
    }
}
