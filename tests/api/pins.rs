//! Pins and bans, across engines and batches.

use symbreak::clustering::Local;
use symbreak::coloring::Few;
use symbreak::matching::Heavy;
use symbreak::mis::Large;
use symbreak::{Attempt, Error, Item, Keyed, Mis, Rule, Update};

#[test]
fn an_edge_that_one_engine_refuses_changes_no_other() {
    let mut graph =
        Keyed::new((Heavy::default(), Local::default(), Few::default(), Large::default()));
    graph.extend([('a', 'a'), ('b', 'b')]);
    graph.apply(&['a', 'b'].map(|key| Update::Pin(Item::Color(key, 1)))).unwrap();
    let before: Vec<Item<char>> = graph.items().map(|item| item.map(|&key| key)).collect();
    let Err(Error::Contradiction(refusal)) = graph.insert_edge('a', 'b') else { panic!() };
    let named = refusal.map(|v| *graph.key(v).unwrap());
    assert_eq!(
        (named.attempt, named.rule, named.item),
        (Attempt::Edge('a', 'b'), Rule::Pin, Item::Color('a', 1))
    );
    assert!(graph.insert_with_neighbors('a', ['c', 'b']).is_err() && graph.len() == 2);
    assert!(
        graph.items().map(|item| item.map(|&key| key)).eq(before) && graph.changes().count() == 0
    );
}

#[test]
fn a_batch_counts_repeated_and_absent_rules_and_stops_at_a_contradiction() {
    let (mut graph, item) = (Keyed::new((Mis::default(), Large::default())), Item::Member('a'));
    let batch = [
        Update::InsertEdge('a', 'b'),
        Update::Ban(item),
        Update::Ban(item),
        Update::Lift(Item::Member('z')),
        Update::Pin(item),
    ];
    let error = graph.apply(&batch).unwrap_err();
    assert_eq!((error.index(), error.summary().duplicates, error.summary().absent), (4, 1, 1));
    assert!(graph.rules().eq([(Rule::Ban, Item::Member(&'a'))]));
    assert_eq!([&'a', &'b'].map(|key| graph.rule_on(Item::Member(key))), [Some(Rule::Ban), None]);
}

#[test]
fn a_pin_that_no_engine_takes_or_that_names_nothing_is_an_error() {
    let mut graph = Keyed::new((Mis::default(), Heavy::default()));
    graph.extend([('a', 'b'), ('b', 'c')]);
    assert!(matches!(graph.pin(Item::Member(&'a')), Err(Error::Unsupported(_))));
    for (other, error) in
        [('c', Error::NothingToPin), ('z', Error::NothingToPin), ('a', Error::SelfLoop)]
    {
        assert_eq!(graph.ban(Item::Pair(&'a', &other)), Err(error));
    }
}
