//! A panic in the program's own code poisons the graph, and the program can start again from it.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

use symbreak::Update::{InsertEdge, InsertVertex, RemoveEdge, RemoveVertex};
use symbreak::engine::{Context, Engine, Meter, Problem, Removed, Slot};
use symbreak::{Error, Graph, Item, Keyed, Mis, Update, Violation};

thread_local! {
    /// How many more calls of the program's own code succeed before one panics.
    static CALLS_LEFT: Cell<Option<u32>> = const { Cell::new(None) };
}

fn maybe_panic() {
    let left = CALLS_LEFT.take();
    if left == Some(0) {
        std::panic::resume_unwind(Box::new("the program's own bug"));
    }
    CALLS_LEFT.set(left.map(|left| left - 1));
}

#[derive(Clone, Copy, Debug)]
struct Key(u32);

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        maybe_panic();
        self.0.hash(state);
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        maybe_panic();
        self.0 == other.0
    }
}

impl Eq for Key {}

/// An engine that keeps no solution, and may panic at any event.
struct Fragile;

impl Problem for Fragile {}

impl Engine for Fragile {
    type Problem = Self;

    fn start<W: Meter>(&mut self, _: &mut Context<'_, W>) {}
    fn vertex_inserted<W: Meter>(&mut self, _: &mut Context<'_, W>, _: Slot) {
        maybe_panic();
    }
    fn vertex_removed<W: Meter>(&mut self, _: &mut Context<'_, W>, _: &Removed<'_>) {
        maybe_panic();
    }
    fn edge_inserted<W: Meter>(&mut self, _: &mut Context<'_, W>, _: Slot, _: Slot) {
        maybe_panic();
    }
    fn edge_removed<W: Meter>(&mut self, _: &mut Context<'_, W>, _: Slot, _: Slot) {
        maybe_panic();
    }
    fn size(&self) -> usize {
        0
    }
    fn items(&self, _: &Graph) -> impl Iterator<Item = Item<Slot>> {
        std::iter::empty()
    }
    fn verify(&self, _: &Graph) -> Result<(), Violation> {
        Ok(())
    }
}

const SCRIPT: [Update<u32>; 9] = [
    InsertEdge(0, 1),
    InsertEdge(1, 2),
    InsertEdge(0, 2),
    InsertVertex(3),
    InsertEdge(2, 3),
    RemoveEdge(0, 1),
    RemoveVertex(2),
    InsertEdge(4, 1),
    RemoveVertex(0),
];

#[test]
fn a_panic_at_any_call_leaves_an_error_or_the_right_graph() {
    let updates = SCRIPT.map(|update| update.map(Key));
    let inserted: BTreeSet<(u32, u32)> = [(0, 1), (1, 2), (0, 2), (2, 3), (1, 4)].into();
    let mut poisonings = 0;
    for batch_len in [1, 2, SCRIPT.len()] {
        for calls in 0.. {
            let mut graph = Keyed::new((Fragile, Mis::default()));
            CALLS_LEFT.set(Some(calls));
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                for batch in updates.chunks(batch_len) {
                    match batch {
                        &[update] => _ = graph.update(update).unwrap(),
                        _ => _ = graph.apply(batch).unwrap(),
                    }
                }
            }));
            CALLS_LEFT.set(None);
            if outcome.is_ok() {
                break;
            }

            if graph.is_poisoned() {
                poisonings += 1;
                assert_eq!(graph.insert_edge(Key(7), Key(8)), Err(Error::Poisoned));
                assert_eq!(graph.remove_vertex(&Key(1)), Err(Error::Poisoned));
                assert_eq!(graph.apply(&updates).unwrap_err().error(), Error::Poisoned);
                assert_eq!(graph.clear(), Err(Error::Poisoned));
                assert_eq!(graph.query_mis(&Key(1)), Err(Error::Poisoned));
                graph.verify().unwrap_err();
            } else {
                // The panic came while a batch looked up its keys, and so before any change.
                graph.verify().unwrap();
            }

            let mut again = graph.with_engines(Mis::default()).unwrap();
            assert!(again.keys().all(|key| again.key(again.vertex(key).unwrap()) == Some(key)));
            assert!(again.edges().all(|(a, b)| inserted.contains(&(a.0.min(b.0), a.0.max(b.0)))));
            again.apply(&updates).unwrap();
            again.verify().unwrap();
        }
    }
    assert!(poisonings > 50, "{poisonings}");
}
