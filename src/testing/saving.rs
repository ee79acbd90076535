//! Checks that an engine comes back from a save as it was, and that no forged state harms it.
//!
//! A *forged* state has been edited and then given a correct checksum, so only the checks in the
//! loader and in the engine stand between the edit and a panic or a wrong solution.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::engine::saved::Stored;
use crate::saved::{Savable, envelope};
use crate::testing::{Audit, Owner};
use crate::{Error, Item, Keyed, Update};

/// The state is saved and loaded after every this many updates. More often would slow the tests.
const SAVE_INTERVAL: usize = 23;

/// A state is forged after every this many updates. Forging loads the state five times for each
/// number in it, so it is done much less often than saving.
const FORGERY_INTERVAL: usize = 16 * SAVE_INTERVAL;

/// The most vertices that a graph may have for its state to be forged, since the cost is quadratic.
const MAX_FORGED_VERTICES: usize = 8;

/// What replaces a number in a forged state: small numbers that are likely to be vertices, the
/// largest `u32`, and two numbers, which change the length of a list.
const FORGED_NUMBERS: [&str; 5] = ["0", "1", "3", "4294967295", "2,2"];

/// Checks that `owner` comes back from a save as it was, and stays correct under further updates.
/// Call this after each update, with the number of updates so far. Most calls do nothing.
pub(crate) fn check<E: Audit + Stored>(owner: &Owner<E>, update_count: usize) {
    if update_count == 0 || !update_count.is_multiple_of(SAVE_INTERVAL) {
        return;
    }
    let bytes: Vec<u8> = saved(owner);
    let mut loaded = Owner::<E>::load(&bytes[..]).unwrap();
    assert_eq!(solution(&loaded), solution(owner));
    assert_eq!(saved(&loaded), bytes);
    assert!(loaded.graph().vertices().eq(owner.graph().vertices()));
    assert_eq!(loaded.graph().next_vertex(), owner.graph().next_vertex());
    verify_and_audit(&loaded);
    check_further_updates(&mut loaded);

    let is_small: bool = owner.graph().vertex_count() <= MAX_FORGED_VERTICES;
    if is_small && update_count.is_multiple_of(FORGERY_INTERVAL) {
        check_forgeries::<E>(&bytes);
    }
}

/// The bytes that `owner` saves.
fn saved<E: Savable>(owner: &Keyed<u32, E>) -> Vec<u8> {
    let mut bytes: Vec<u8> = Vec::new();
    owner.save(&mut bytes).unwrap();
    bytes
}

/// The solution by keys, in a form in which equal solutions compare equal.
fn solution<E: Savable>(owner: &Keyed<u32, E>) -> BTreeSet<Item<u32>> {
    owner.items().map(|item| item.map(|&key| key).normalized()).collect()
}

/// Asserts that the solution is valid and that the engine's inner invariants hold.
fn verify_and_audit<E: Audit>(owner: &Owner<E>) {
    owner.verify().unwrap();
    owner.dynamic().engines().audit(owner.graph());
}

/// Applies a few updates of every kind, and checks the engine after each update.
fn check_further_updates<E: Audit>(owner: &mut Owner<E>) {
    let mut updates: Vec<Update<u32>> = Vec::new();
    for (u, v) in owner.graph().edges().take(3) {
        updates.push(Update::RemoveEdge(*owner.key(u).unwrap(), *owner.key(v).unwrap()));
    }
    for (u, v) in [(2, 3), (0, 99), (99, 1), (4, 2)] {
        updates.extend(E::adapt(Update::InsertEdge(u, v)));
    }
    // The vertices 0 and 1 must stay, because they are the source and the sink of a flow.
    updates.push(Update::RemoveVertex(2));

    for update in updates {
        // A pin or a ban may rightly refuse an update.
        assert!(matches!(owner.update(update), Ok(_) | Err(Error::Contradiction(_))));
        verify_and_audit(owner);
    }
}

/// Forges each number of a saved state in turn. Each forged state must either be refused, or give
/// a valid solution that stays valid under updates.
fn check_forgeries<E: Audit + Stored>(mut bytes: &[u8]) {
    let (_, body) = envelope::open(&mut bytes).unwrap();
    let body: String = String::from_utf8(body).unwrap();
    for range in digit_runs(&body) {
        for number in FORGED_NUMBERS {
            let forged_body: String = [&body[..range.start], number, &body[range.end..]].concat();
            let mut forged: Vec<u8> = Vec::new();
            envelope::write(&[E::NAME], forged_body.as_bytes(), &mut forged).unwrap();

            let Ok(mut loaded) = Owner::<E>::load(&forged[..]) else { continue };
            loaded.verify().unwrap();
            for key in 0..8 {
                // The engine may refuse these updates, as long as its solution stays valid.
                _ = loaded.insert_edge(key, key + 2);
                _ = loaded.remove_vertex(&(7 - key));
                loaded.verify().unwrap();
            }
        }
    }
}

/// The position of each maximal run of digits in `text`.
fn digit_runs(text: &str) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    let mut start: usize = 0;
    for run in text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            runs.push(start..start + run.len());
        }
        start += run.len();
    }
    runs
}
