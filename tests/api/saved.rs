//! The samples of each format version, which every later release must open. Never change them.

#![cfg(feature = "serde")]

use symbreak::saved::Savable;
use symbreak::{
    Clustering, Coloring, Cover, Dynamic, Flow, Keyed, Matching, Mis, Orientation, Vertex, Weight,
    clustering, coloring, cover, flow, matching, mis, orientation,
};

type Sets = (Mis, mis::Counter, mis::Assadi, mis::Implicit, mis::RandomGreedy, mis::Large);
type Pairs = (Matching, matching::Maximal, matching::RandomGreedy, matching::Exact);
type Others = (Coloring, coloring::RandomGreedy, Cover, Clustering, Orientation);

/// Each sample is a wheel of eight spokes around "hub", of whose rim "r0" was removed.
fn open<E: Savable>(name: &str) -> Keyed<String, E> {
    let path = format!("{}/tests/samples/{name}", env!("CARGO_MANIFEST_DIR"));
    let graph = Keyed::<String, E>::load(std::fs::File::open(path).unwrap()).unwrap();
    assert_eq!(
        (graph.keys().len(), graph.graph().edge_count(), graph.neighbors("hub").len()),
        (8, 13, 7)
    );
    graph
}

fn go_on<E: Savable>(mut graph: Keyed<String, E>) {
    graph.insert_edge("new".into(), "r1".into()).unwrap();
    graph.remove_vertex("r3").unwrap();
    graph.verify().unwrap();
}

#[test]
fn version_1_opens_whole_under_every_engine() {
    let sets = open::<Sets>("v1-sets.state");
    assert!(
        sets.mis::<symbreak::At<4>>().eq(["hub"]) && sets.mis_weight::<symbreak::At<5>>() == 50
    );
    go_on(sets);
    let pairs = open::<Pairs>("v1-pairs.state");
    assert_eq!(pairs.matching_size::<symbreak::At<3>>(), 4);
    go_on(pairs);
    let others = open::<Others>("v1-others.state");
    assert!(others.in_cover("hub") && others.cover_weight() >= 3);
    go_on(others);
    let flow = open::<Flow>("v1-flow.state");
    assert_eq!(flow.flow_value(), 2);
    go_on(flow);

    let plain = Dynamic::<Mis>::load(&include_bytes!("../samples/v1-handles.state")[..]).unwrap();
    assert!(
        plain.mis().map(Vertex::index).eq([0, 2]) && !plain.graph().contains_vertex(Vertex::nth(0))
    );
}

type Searches = (
    mis::Large,
    cover::Small,
    coloring::Few,
    clustering::Local,
    matching::Heavy,
    orientation::Exact,
);

#[test]
fn version_2_opens_whole_with_weights_capacities_and_pins() {
    let searches = open::<Searches>("v2-searches.state");
    assert_eq!(
        (searches.edge_weight("hub", "r2"), searches.capacity("hub")),
        (Weight::new(0.5).ok(), Some(3))
    );
    assert_eq!(
        (searches.rules().count(), searches.uncolored().len(), searches.max_out_degree()),
        (6, 4, 2)
    );
    assert!(searches.in_mis("r2") && searches.in_cover("r5") && searches.color("r1") == Some(1));
    assert!(
        searches.mate("r6") == Some(&"r7".into())
            && searches.cluster_of("r1") == searches.cluster_of("r7")
    );
    go_on(searches);
    let flow = open::<flow::Capacity>("v2-flow.state");
    assert_eq!(flow.total_flow().to_f64(), 2.0);
    go_on(flow);

    let rides = Keyed::<String, matching::Assignment>::load(
        &include_bytes!("../samples/v2-assignment.state")[..],
    )
    .unwrap();
    assert!(rides.mates("van").eq(["r1", "r3"]) && rides.matching_weight().to_f64() == 1.0);
}

#[test]
fn version_3_opens_whole_with_objectives_sides_lasting_bans_and_unbounded_arcs() {
    let mut searches = open::<(clustering::Local, matching::Heavy)>("v3-searches.state");
    // The wheel is one cluster, in which 15 pairs have no edge and cost 0.25 each.
    assert_eq!(searches.weighted_disagreements().to_f64(), 3.75);
    assert_eq!(searches.rules().count(), 1);
    // A vertex that was removed before the save had the number 9.
    searches.insert_vertex("late".into()).unwrap();
    assert_eq!(searches.cluster_number("late"), Some(10));
    go_on(searches);

    let flow = open::<flow::Capacity>("v3-flow.state");
    assert_eq!(flow.edge_weight("hub", "r6"), Some(Weight::UNBOUNDED));
    assert_eq!(flow.total_flow().to_f64(), 3.5);
    go_on(flow);

    let file = include_bytes!("../samples/v3-assignment.state");
    let mut rides = Keyed::<String, matching::Assignment>::load(&file[..]).unwrap();
    assert_eq!(rides.matching_weight().to_f64(), 5.0);
    // The side of "idle" was declared, and its pair with "bo" has a lasting ban.
    rides.insert_weighted_edge("idle".into(), "bo".into(), 0).unwrap();
    assert_eq!(rides.mate("idle"), None);
    // The inertia is 1, and the objective is the least cost.
    for (cost, mate) in [(1.5, "bus"), (-4.0, "idle")] {
        rides.insert_weighted_edge("ada".into(), "idle".into(), cost).unwrap();
        assert_eq!(rides.mate("ada"), Some(&mate.into()));
    }
    rides.verify().unwrap();
}

/// A float as a key, whose `Hash` can be made to differ, as it may on another platform.
#[derive(Debug, serde::Serialize, serde::Deserialize)]
#[serde(tag = "kind")]
enum Point<const SALT: u8> {
    At { x: f64 },
}

impl<const SALT: u8> PartialEq for Point<SALT> {
    fn eq(&self, Self::At { x: other }: &Self) -> bool {
        matches!(self, Self::At { x } if x.to_bits() == other.to_bits())
    }
}

impl<const SALT: u8> Eq for Point<SALT> {}

impl<const SALT: u8> std::hash::Hash for Point<SALT> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let Self::At { x } = self;
        (SALT, x.to_bits()).hash(state);
    }
}

#[test]
fn keys_come_back_exactly_and_keep_their_random_order_under_another_hash() {
    let root = |i: u32| f64::from(i).sqrt();
    let edges = (1..1000).map(|i| (Point::<0>::At { x: root(i) }, Point::At { x: root(i + 1) }));
    let (graph, mut file) =
        (Keyed::from_edges(edges, mis::RandomGreedy::new(1)).unwrap(), Vec::new());
    graph.save_with_note(&0.1, &mut file).unwrap();
    let (again, note) =
        Keyed::<Point<1>, mis::RandomGreedy>::load_with_note::<f64>(&file[..]).unwrap();
    assert_eq!(note, Some(0.1));
    for x in (1..=1000).map(root) {
        assert!(
            again.contains_key(&Point::At { x })
                && again.in_mis(&Point::At { x }) == graph.in_mis(&Point::At { x })
        );
    }
}

#[test]
fn a_key_that_would_not_come_back_is_refused_at_the_save() {
    fn refusal<K: std::hash::Hash + Eq + serde::Serialize>(a: K, b: K) -> String {
        let mut file = Vec::new();
        let error =
            Keyed::from_edges([(a, b)], Mis::default()).unwrap().save(&mut file).unwrap_err();
        assert!(file.is_empty());
        error.to_string()
    }
    #[derive(Hash, PartialEq, Eq, serde::Serialize)]
    struct Partial(u8, #[serde(skip)] u8);
    assert!(refusal(vec![Point::<0>::At { x: f64::INFINITY }], vec![]).contains("inf"));
    assert!(refusal(Some(None), Some(Some(1))).contains("`None`"));
    assert!(refusal(Partial(1, 1), Partial(1, 2)).contains("two keys"));
}
