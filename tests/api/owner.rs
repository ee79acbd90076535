use std::fmt::Debug;
use std::hash::RandomState;

use symbreak::Update::{InsertEdge, InsertVertex, RemoveEdge, RemoveVertex};
use symbreak::mis::{Counter, Eviction};
use symbreak::stream::Workload;
use symbreak::{At, Change, Dynamic, Error, Graph, Item, Keyed, Matching, Mis, Vertex, Work};

#[test]
fn owners_are_send_sync_clone_and_debug() {
    fn debug_of_clone<T: Send + Sync + Clone + Debug>(value: T) -> String {
        format!("{:?}", value.clone())
    }
    let owner: Keyed<String, _, Work> =
        Keyed::new((Mis::default(), Matching::default())).counting_work();
    assert!(debug_of_clone(owner).starts_with("Keyed"));
}

#[test]
fn a_self_loop_is_refused_and_creates_nothing() {
    let mut graph = Keyed::new(Matching::default());
    assert_eq!(graph.insert_edge("a", "a"), Err(Error::SelfLoop));
    assert_eq!(graph.remove_edge("a", "a"), Err(Error::SelfLoop));
    assert_eq!(graph.graph().vertex_count(), 0);
    assert_eq!(graph.insert_edge("a", "b"), Ok(true));
    assert_eq!(graph.apply(&[InsertEdge("a", "a")]).unwrap_err().error(), Error::SelfLoop);
    assert_eq!(graph.mate("a"), Some(&"b"));
}

#[test]
fn updates_that_change_nothing_say_so_and_leave_an_empty_feed() {
    let mut graph = Keyed::new(Mis::default());
    graph.insert_edge("a", "b").unwrap();
    for update in [InsertEdge("b", "a"), InsertVertex("a"), RemoveEdge("a", "c"), RemoveVertex("c")]
    {
        assert_eq!(graph.update(update), Ok(false));
        assert_eq!((graph.changes().count(), graph.keys().count()), (0, 2));
    }
}

#[test]
fn a_refused_update_ends_a_batch_and_keeps_what_came_before() {
    let mut graph =
        Dynamic::from_graph(Graph::with_vertices(4).unwrap(), Matching::default()).unwrap();
    let [a, b, c, d, unknown] = [0, 1, 2, 3, 9].map(Vertex::nth);
    let batch = [InsertEdge(a, b), InsertEdge(a, b), InsertEdge(c, unknown), InsertEdge(c, d)];
    let refused = graph.apply(&batch).unwrap_err();
    assert_eq!((refused.index(), refused.error()), (2, Error::UnknownVertex(unknown)));
    assert_eq!((refused.summary().changed, graph.graph().edge_count()), (1, 1));
    assert!(graph.changes().eq([Change::Added(Item::Pair(a, b))]));
    graph.verify().unwrap();
}

#[test]
fn a_batch_with_handles_far_out_of_range_is_an_error() {
    let stream = Workload::Dense.generate(300_000, 1);
    let mut graph = Dynamic::from_graph(stream.empty_graph(), Mis::default()).unwrap();
    graph.apply(stream.split().0).unwrap();
    let mut batch = stream.split().1[..40].to_vec();
    batch[30] = RemoveEdge(Vertex::nth(u32::MAX), Vertex::nth(1 << 31));
    assert_eq!(graph.apply(&batch).unwrap_err().index(), 30);
}

#[test]
fn a_vertex_with_one_unknown_neighbour_is_not_inserted() {
    let mut graph = Dynamic::new(Mis::default());
    let (a, unknown) = (graph.insert_vertex().unwrap(), Vertex::nth(1));
    assert_eq!(graph.insert_vertex_with_edges(&[a, unknown]), Err(Error::UnknownVertex(unknown)));
    assert_eq!((graph.graph().vertex_count(), graph.graph().edge_count()), (1, 0));
    assert_eq!(
        graph.update(InsertVertex(Vertex::nth(2))),
        Err(Error::UnknownVertex(Vertex::nth(2)))
    );
    assert_eq!(graph.update(InsertVertex(Vertex::nth(1))), Ok(true));
}

#[test]
fn the_feed_tells_a_reused_slot_from_its_former_vertex() {
    let mut graph =
        Dynamic::from_graph(Graph::with_vertices(2).unwrap(), Matching::default()).unwrap();
    let (a, old) = (Vertex::nth(0), Vertex::nth(1));
    graph.insert_edge(a, old).unwrap();
    let mut preview = graph.graph().clone();
    preview.remove_vertex(old).unwrap();
    let new = preview.next_vertex();
    graph.apply(&[RemoveVertex(old), InsertVertex(new), InsertEdge(a, new)]).unwrap();
    assert!(
        graph
            .changes()
            .eq([Change::Removed(Item::Pair(a, old)), Change::Added(Item::Pair(a, new))])
    );
    assert_eq!(graph.mate(old), Err(Error::UnknownVertex(old)));
}

#[test]
fn several_solutions_share_a_graph_and_equal_their_lone_twins() {
    let stream = Workload::PowerLaw.generate(3000, 5);
    let by_id = Counter::new(Eviction::SmallerId);
    let engines = (Mis::default(), Matching::default(), by_id.clone());
    let mut all = Dynamic::from_graph(stream.empty_graph(), engines).unwrap();
    let mut lone = Dynamic::from_graph(stream.empty_graph(), by_id).unwrap();
    for batch in stream.updates().chunks(100) {
        assert_eq!(all.apply(batch), lone.apply(batch));
        assert!(all.changes_of(2).eq(lone.changes()));
    }
    all.verify().unwrap();
    assert!(all.mis::<At<2>>().eq(lone.mis()));
    assert_eq!(
        all.items().count(),
        all.mis_size::<At<0>>() + all.matching_size() + lone.mis_size()
    );
    assert_eq!(all.matching().count(), all.matching_size());
}

#[test]
fn the_hasher_does_not_affect_the_solution() {
    let stream = Workload::Window.generate(2000, 3);
    let updates: Vec<_> = stream.updates().iter().map(|u| u.map(|v| v.to_string())).collect();
    let mut fast = Keyed::new((Mis::default(), Matching::default()));
    let mut safe = Keyed::with_hasher((Mis::default(), Matching::default()), RandomState::new());
    assert_eq!(fast.apply(&updates), safe.apply(&updates));
    assert!(fast.items().eq(safe.items()) && fast.changes().eq(safe.changes()));
}

#[test]
fn a_bulk_load_by_keys_counts_repeats_once_and_refuses_loops() {
    let graph =
        Keyed::from_edges([("b", "c"), ("a", "b"), ("c", "d"), ("c", "b")], Matching::default())
            .unwrap();
    assert_eq!(
        (graph.graph().edge_count(), graph.mate("a"), graph.changes().count()),
        (3, Some(&"b"), 2)
    );
    assert_eq!(Keyed::from_edges([(1, 1)], Mis::default()).unwrap_err(), Error::SelfLoop);
}
