use serde_json::Value;

use super::*;
use crate::{Clustering, Matching, Mis};

fn saved<E: Savable>(owner: &Keyed<u32, E>) -> Vec<u8> {
    let mut bytes = Vec::new();
    owner.save(&mut bytes).unwrap();
    bytes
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
    assert!(matches!(error(b"symbreak 3 anything"), LoadError::Newer(3)));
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
