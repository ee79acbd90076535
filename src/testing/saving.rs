//! Checks that an engine comes back from a save as it was, and that no forged state harms it.

use crate::engine::saved::Stored;
use crate::saved::{Savable, envelope};
use crate::testing::{Audit, Owner};
use crate::{Item, Keyed, Update};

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
        .chain(insertions.into_iter().filter_map(E::adapt))
        .chain([Update::RemoveVertex(2)])
    {
        assert!(matches!(owner.update(update), Ok(_) | Err(crate::Error::Contradiction(_))));
        check(owner);
    }
}

/// Every number in the body is changed in turn, under a right checksum.
fn forge<E: Audit + Stored>(owner: &Owner<E>) {
    let bytes = envelope::open(&mut &saved(owner)[..]).unwrap().1;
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

/// Call after each update, with their count so far. It looks at some of them.
pub(crate) fn check<E: Audit + Stored>(owner: &Owner<E>, count: usize) {
    if count == 0 || !count.is_multiple_of(23) {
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
    if count.is_multiple_of(16) && owner.graph().vertex_count() < 9 {
        forge(owner);
    }
}
