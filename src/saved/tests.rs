use serde_json::Value;

use super::*;
use crate::engine::saved::Persist;
use crate::testing::{Audit, Owner, holds_on_random_scripts};
use crate::{
    Clustering, Coloring, Cover, Flow, Graph, Item, Matching, Mis, Orientation, Update, coloring,
    matching, mis,
};

fn saved<E: Savable>(owner: &Keyed<u32, E>) -> Vec<u8> {
    let mut bytes = Vec::new();
    owner.save(&mut bytes).unwrap();
    bytes
}

fn solution<E: Savable>(owner: &Keyed<u32, E>) -> std::collections::BTreeSet<Item<u32>> {
    owner.items().map(|item| item.map(|&key| key).normalized()).collect()
}

/// Some updates of every kind. A flow's terminals, 0 and 1, stay.
fn go_on<E: Audit>(owner: &mut Owner<E>, mut check: impl FnMut(&Owner<E>)) {
    let first: Vec<(u32, u32)> = owner
        .graph()
        .edges()
        .take(3)
        .map(|(u, v)| [u, v].map(|end| *owner.key(end).unwrap()).into())
        .collect();
    let insertions = [(2, 3), (0, 99), (99, 1), (4, 2)].map(|(u, v)| Update::InsertEdge(u, v));
    for update in first
        .into_iter()
        .map(|(u, v)| Update::RemoveEdge(u, v))
        .chain(insertions)
        .chain([Update::RemoveVertex(2)])
    {
        owner.update(update).unwrap();
        check(owner);
    }
}

/// Every number in the body is changed in turn, under a right checksum.
fn forge<E: Audit + Persist>(owner: &Owner<E>) {
    let bytes = envelope::read(&[E::NAME], &mut &saved(owner)[..]).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let is_digit = |i: usize| text.as_bytes()[i].is_ascii_digit();
    for start in (1..text.len()).filter(|&i| is_digit(i) && !is_digit(i - 1)) {
        let end = (start..).find(|&i| !is_digit(i)).unwrap();
        for number in ["0", "1", "3", "4294967295", "2,2"] {
            let mut forged = Vec::new();
            envelope::write(
                &[E::NAME],
                [&text[..start], number, &text[end..]].concat().as_bytes(),
                &mut forged,
            )
            .unwrap();
            if let Ok(mut loaded) = Owner::<E>::load(&forged[..]) {
                loaded.verify().unwrap();
                for key in 0..8 {
                    _ = (loaded.insert_edge(key, key + 2), loaded.remove_vertex(&(7 - key)));
                    loaded.verify().unwrap();
                }
            }
        }
    }
}

fn holds<E: Audit + Persist>(engine: E) {
    let count = std::cell::Cell::new(0);
    holds_on_random_scripts(engine, |owner| {
        if count.replace(count.get() + 1) % 23 > 0 {
            return;
        }
        let check = |owner: &Owner<E>| {
            owner.verify().unwrap();
            owner.dynamic().engines().audit(owner.graph());
        };
        let mut loaded = Owner::<E>::load(&saved(owner)[..]).unwrap();
        assert_eq!((solution(&loaded), saved(&loaded)), (solution(owner), saved(owner)));
        assert!(loaded.graph().vertices().eq(owner.graph().vertices()));
        assert_eq!(loaded.graph().next_vertex(), owner.graph().next_vertex());
        check(&loaded);
        go_on(&mut loaded, check);
        if count.get() % 16 == 0 && owner.graph().vertex_count() < 9 {
            forge(owner);
        }
    });
}

#[test]
fn every_independent_set_comes_back_the_same_and_goes_on() {
    holds(mis::Counter::incremental());
    holds(Mis::default());
    holds(mis::Assadi::default());
    holds(mis::Implicit::default());
    holds(mis::RandomGreedy::new(3));
    holds(mis::Large::new(3));
}

#[test]
fn every_other_solution_comes_back_the_same_and_goes_on() {
    holds(Matching::default());
    holds(matching::Maximal::default());
    holds(matching::RandomGreedy::new(3));
    holds(matching::Exact::default());
    holds(Coloring::default());
    holds(coloring::RandomGreedy::new(3));
    holds(Cover::default());
    holds(Clustering::new(3));
    holds(Orientation::default());
    holds(Flow::default());
}

#[test]
fn a_cut_altered_newer_or_foreign_state_is_an_error_that_says_so() {
    let bytes = saved(&Keyed::from_edges([(1, 2), (2, 3)], Mis::default()).unwrap());
    let error = |bytes: &[u8]| Keyed::<u32, Mis>::load(bytes).unwrap_err();
    for cut in 0..bytes.len() {
        assert!(matches!(error(&bytes[..cut]), LoadError::Truncated | LoadError::NotSaved));
        for bit in 0..8 {
            let mut altered = bytes.clone();
            altered[cut] ^= 1 << bit;
            assert!(!matches!(error(&altered), LoadError::Invalid(_) | LoadError::OtherEngines(_)));
        }
    }
    assert!(matches!(error(&[&bytes[..], b" "].concat()), LoadError::Altered));
    assert!(matches!(error(b"symbreak 2 anything"), LoadError::Newer(2)));
    assert_eq!(
        Keyed::<u32, Matching>::load(&bytes[..]).unwrap_err().to_string(),
        "the state was saved under mis-gk"
    );
    assert!(matches!(Keyed::<String, Mis>::load(&bytes[..]), Err(LoadError::Invalid(_))));
    assert!(Dynamic::<Mis>::load(&bytes[..]).unwrap_err().to_string().contains("`Keyed`"));
}

#[test]
fn handles_and_foreign_fingerprints_survive_inside_other_serde_data() {
    let keyed = Keyed::from_edges([("a", "b"), ("b", "c"), ("c", "d")], Mis::default()).unwrap();
    let graph: Graph = keyed.graph().clone();
    let mut owner = Dynamic::from_graph(graph, Clustering::new(1)).unwrap();
    owner.remove_vertex(Vertex::nth(1)).unwrap();
    let reused = owner.insert_vertex().unwrap();
    let value: Value = serde_json::to_value([&owner]).unwrap();
    let [loaded]: [Dynamic<Clustering>; 1] = serde_json::from_value(value).unwrap();
    assert!(loaded.items().eq(owner.items()));
    assert!(
        loaded.graph().contains_vertex(reused) && !loaded.graph().contains_vertex(Vertex::nth(1))
    );
    assert!(
        owner
            .graph()
            .vertices()
            .all(|v| loaded.graph().fingerprint(v.slot()) == owner.graph().fingerprint(v.slot()))
    );
}
