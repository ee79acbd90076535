//! Engines that are chosen at run time.

#![cfg(feature = "catalog")]

use std::collections::BTreeSet;

use symbreak::catalog::{self, AnyEngine, Attribute, BuildError, Setting, Settings, Solver};
use symbreak::mis::{Counter, Eviction};
use symbreak::stream::Workload;
use symbreak::{Change, Dynamic, Error, Item, Update, Weight};

fn solver(entry: &'static catalog::Entry) -> Solver<u32> {
    let mut graph = Solver::new(entry.build(&Settings::default().with_max_nodes(500)).unwrap());
    graph.extend([(0, 0), (1, 1)]);
    let ends = graph.assign(&0, Attribute::Source).and(graph.assign(&1, Attribute::Sink));
    assert_eq!(ends.is_ok(), entry.takes(Setting::Terminals));
    graph
}

/// From an even key to an odd one, as an assignment needs, and with a weight.
fn two_sided(update: Update<u32>) -> Update<u32> {
    let [&u, &v] = update.ends().unwrap();
    let (left, right, weight) = (u.min(v) & !1, u.max(v) | 1, Weight::new((u + v) % 5).unwrap());
    if update.is_insertion() {
        Update::InsertWeighted(left, right, weight)
    } else {
        Update::RemoveEdge(left, right)
    }
}

fn updates() -> Vec<Update<u32>> {
    let stream = Workload::Window.generate(300, 2);
    let mut updates: Vec<_> =
        stream.updates().iter().map(|u| two_sided(u.map(|v| v.index() as u32))).collect();
    (2..9).for_each(|v| updates.insert(200 * v as usize, Update::RemoveVertex(v)));
    updates
}

fn solution(graph: &Solver<u32>) -> BTreeSet<Item<u32>> {
    graph.items().map(|item| item.map(|&key| key).normalized()).collect()
}

#[test]
fn every_engine_gives_one_solution_in_batches_singly_and_while_work_is_counted() {
    for entry in catalog::all() {
        let (mut batched, updates) = (solver(entry), updates());
        let (mut single, mut replayed) = (batched.clone(), solution(&batched));
        single.count_work();
        updates.iter().for_each(|&update| _ = single.update(update).unwrap());
        batched.as_batch(|graph| {
            graph.apply(&updates).unwrap();
            graph.complete();
        });
        single.complete();
        for change in batched.changes().map(|change| change.map(|&key| key)) {
            assert!(match change {
                Change::Added(item) => replayed.insert(item.normalized()),
                Change::Removed(item) => replayed.remove(&item.normalized()),
            });
        }
        batched.verify().unwrap();
        assert_eq!([&solution(&batched), &solution(&single)], [&replayed; 2], "{}", entry.name());

        let (mut figures, weight) = (single.figures(), Attribute::Weight(7.try_into().unwrap()));
        assert!(figures.work.take().unwrap().total() > updates.len() as u64 / 2);
        assert_eq!(figures, batched.figures());
        assert_eq!(figures.traffic.is_some(), entry.is_network());
        let has_weight = entry.takes(Setting::Weights) || entry.takes(Setting::EdgeWeights);
        assert_eq!(figures.weight.is_some(), has_weight && entry.problem() != "clustering");
        assert_eq!(
            single.assign(&0, Attribute::Capacity(2)).is_ok(),
            entry.takes(Setting::Capacities)
        );
        assert_eq!(single.assign(&0, weight).is_ok(), entry.takes(Setting::Weights));

        let at_keys = batched.keys().filter_map(|key| batched.item_at(key));
        replayed.retain(|item| !matches!(item, Item::Arc(..) | Item::Flow(..)));
        assert_eq!(
            at_keys.map(|item| item.map(|&key| key).normalized()).collect::<BTreeSet<_>>(),
            replayed
        );
    }
}

#[test]
fn it_equals_the_static_type_in_solution_feed_and_work() {
    let stream = Workload::PowerLaw.generate(3000, 1);
    let settings = Settings::default().with_eviction(Eviction::SmallerId);
    let engine = AnyEngine::new("mis-counter", &settings).unwrap();
    let mut any = Dynamic::from_graph(stream.empty_graph(), engine).unwrap().counting_work();
    let typed = Dynamic::from_graph(stream.empty_graph(), Counter::new(Eviction::SmallerId));
    let mut typed = typed.unwrap().counting_work();
    any.count_work();
    for batch in stream.updates().chunks(100) {
        assert_eq!(any.apply(batch), typed.apply(batch));
        assert!(any.changes().eq(typed.changes()));
    }
    assert_eq!((any.work(), any.figures().work), (typed.work(), Some(*typed.work())));
}

#[test]
fn a_wrong_name_or_setting_is_an_error_that_says_which() {
    let error = |name, settings| Solver::<u8>::named(name, &settings).unwrap_err();
    assert_eq!(error("mis-", Settings::default()), BuildError::UnknownName("mis-".into()));
    let idle = error("matching", Settings::default().with_effort(3));
    assert_eq!(idle.to_string(), "matching-ns takes no effort");
    let refused = error("churn-mis", Settings::default().with_changes_per_round(0));
    assert!(matches!(refused, BuildError::Refused(Error::Unsupported(_))));
}

#[test]
fn a_solver_moves_to_another_thread_and_a_paced_one_runs_its_rounds_there() {
    let mut graph = Solver::named("churn-matching", &Settings::default()).unwrap();
    graph.insert_edge('a', 'b').unwrap();
    assert!(!graph.dynamic().engines().is_quiet());
    let graph = std::thread::spawn(move || graph.run_rounds(50).map(|()| graph)).join().unwrap();
    assert_eq!(graph.unwrap().item_at(&'b'), Some(Item::Pair(&'b', &'a')));
}

#[cfg(feature = "serde")]
#[test]
fn a_saved_state_names_its_engine_and_a_network_cannot_be_saved() {
    for entry in catalog::all() {
        let (mut graph, mut file) = (solver(entry), Vec::new());
        graph.apply(&updates()).unwrap();
        assert_eq!(graph.save(&mut file).is_err(), entry.is_network());
        if let Some(name) = entry.saved_name() {
            let loaded = Solver::<u32>::load(&file[..]).unwrap();
            assert_eq!(loaded.dynamic().engines().entry().name(), name);
            assert_eq!(solution(&loaded), solution(&graph));
        }
    }
    let several = Solver::<String>::load(&include_bytes!("../samples/v1-pairs.state")[..]);
    assert!(matches!(several, Err(symbreak::saved::LoadError::OtherEngines(_))));
    let read = |text| serde_json::from_str::<Settings>(text).ok();
    let settings = Settings::default().with_seed(4).with_eviction(Eviction::LowerDegree);
    assert_eq!(read(r#"{"seed": 4, "eviction": "lower-degree"}"#), Some(settings));
    assert_eq!(read(r#"{"sead": 4}"#), None);
}
