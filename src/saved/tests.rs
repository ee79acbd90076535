//! Tests of the file format and its errors. Each engine's own saving is tested with its problem.

use serde_json::Value;

use super::*;
use crate::engine::saved::Field;
use crate::{Clustering, Matching, Mis, mis};

/// The bytes that `owner` saves.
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
    assert!(matches!(error(b"symbreak 4 anything"), LoadError::Newer(4)));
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

/// Loads a graph of two adjacent vertices under `mis-large`, with these JSON fields added to a
/// sound state of that engine.
fn load_with_fields(fields: &str) -> Result<Keyed<u32, mis::Large>, LoadError> {
    let bytes: Vec<u8> = saved(&Keyed::from_edges([(1, 2)], mis::Large::default()).unwrap());
    let (_, body) = envelope::open(&mut &bytes[..]).unwrap();
    let body: String = String::from_utf8(body).unwrap();
    let forged_body: String = body.replace(r#""solution""#, &format!(r#"{fields},"solution""#));
    let mut forged: Vec<u8> = Vec::new();
    envelope::write(&["mis-large"], forged_body.as_bytes(), &mut forged).unwrap();
    Keyed::load(&forged[..])
}

#[test]
fn an_unknown_repeated_or_mistyped_field_is_an_error_that_says_so() {
    load_with_fields(r#""inertia":5,"weights":[[0,1]],"pins":[]"#).unwrap();
    let cases: [(&str, &str); 16] = [
        (r#""novel":1"#, r#""novel" is unknown"#),
        // This is a field of another engine.
        (r#""heavy":[]"#, r#""heavy" is unknown"#),
        (r#""seed":0"#, r#""seed" is unknown or repeated"#),
        (r#""pins":[],"pins":[]"#, r#""pins" is unknown or repeated"#),
        (r#""solution":[]"#, "duplicate field `solution`"),
        (r#""inertia":"5""#, r#""inertia" has the wrong type"#),
        (r#""inertia":[]"#, r#""inertia" has the wrong type"#),
        (r#""inertia":18446744073709551615"#, "out of range"),
        (r#""inertia":0.5"#, "expected an integer"),
        (r#""weights":1"#, r#""weights" has the wrong type"#),
        (r#""weights":[0,1]"#, r#""weights" has the wrong type"#),
        (r#""weights":[[0,1,1,1]]"#, r#""weights" has the wrong type"#),
        (r#""weights":[[0,-1]]"#, "out of range"),
        (r#""weights":[[0],[1,1,1]]"#, "differ in shape"),
        (r#""weights":[[]]"#, "invalid length 0"),
        (r#""weights":[[[0,1]]]"#, "expected an integer"),
    ];
    for (fields, expected) in cases {
        let error: String = load_with_fields(fields).unwrap_err().to_string();
        assert!(error.contains(expected), "{fields}: {error}");
    }
}

#[test]
fn fields_keep_extreme_integers_and_unused_fields_are_left_out() {
    const EXTREMES: Field<Vec<(u64, i64)>> = Field::new("extremes");
    const UNSET: Field<Option<u32>> = Field::new("unset");
    const EMPTY: Field<Vec<u32>> = Field::new("empty");

    let mut state = State::default();
    state.put(EXTREMES, vec![(u64::MAX, i64::MIN)]);
    state.put(UNSET, None);
    state.put(EMPTY, Vec::new());
    let text: String = serde_json::to_string(&state).unwrap();
    assert_eq!(text, r#"{"extremes":[[18446744073709551615,-9223372036854775808]],"solution":[]}"#);

    let loaded: State = serde_json::from_slice(text.as_bytes()).unwrap();
    assert_eq!(loaded.get(EXTREMES), Some(vec![(u64::MAX, i64::MIN)]));
    assert_eq!(loaded.get(UNSET), Some(None));
    assert_eq!(loaded.get(EMPTY), Some(Vec::new()));
    assert_eq!(loaded.unread_field(), None);
}
