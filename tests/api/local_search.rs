//! What all local searches promise about the cap on an update's work, and about idle time.

use std::collections::BTreeSet;
use std::time::Duration;

use symbreak::catalog::{self, AnyEngine, Entry, Setting, Settings};
use symbreak::stream::Workload;
use symbreak::{Change, Dynamic, Item, Vertex};

fn local_searches() -> Vec<&'static Entry> {
    let entries: Vec<_> =
        catalog::all().iter().filter(|entry| entry.takes(Setting::Effort)).collect();
    assert_eq!(entries.len(), 5);
    entries
}

/// A graph on which the search has had no effort, so that idle time has much to gain.
fn poorly_solved(entry: &'static Entry) -> Dynamic<AnyEngine> {
    let stream = Workload::Uniform.generate(1500, 1);
    let engine = entry.build(&Settings::default().with_effort(0)).unwrap();
    let mut graph = Dynamic::from_graph(stream.empty_graph(), engine).unwrap();
    graph.apply(stream.updates()).unwrap();
    graph
}

fn solution(graph: &Dynamic<AnyEngine>) -> BTreeSet<Item<Vertex>> {
    graph.items().map(Item::normalized).collect()
}

#[test]
fn no_update_does_more_work_than_the_cap() {
    const CAP: usize = 3000;
    let stream = Workload::Uniform.generate(6000, 1);
    let mut most_without_the_cap = 0;
    for entry in local_searches() {
        let [capped, uncapped] = [CAP, usize::MAX].map(|cap| {
            let mut engine = entry.build(&Settings::default().with_max_work(cap)).unwrap();
            engine.count_work();
            let mut graph = Dynamic::from_graph(stream.empty_graph(), engine).unwrap();
            let mut most = 0;
            for &update in stream.updates() {
                let before = graph.engines().work().unwrap().total();
                graph.update(update).unwrap();
                most = most.max(graph.engines().work().unwrap().total() - before);
            }
            graph.verify().unwrap();
            most
        });
        assert!(capped <= CAP as u64, "{}: {capped}", entry.name());
        most_without_the_cap = most_without_the_cap.max(uncapped);
    }
    assert!(most_without_the_cap > 10 * CAP as u64);
}

#[test]
fn many_short_calls_give_the_solution_of_one_long_call() {
    for entry in local_searches() {
        let mut long = poorly_solved(entry);
        let mut short = poorly_solved(entry);
        let before = solution(&long);
        long.improve(2_000_000);
        for _ in 0..4000 {
            short.improve(500);
        }
        short.verify().unwrap();
        assert!(solution(&long) != before, "{}", entry.name());
        assert!(solution(&long) == solution(&short), "{}", entry.name());
    }
}

#[test]
fn idle_time_by_the_clock_is_one_update_of_the_feed() {
    for entry in local_searches() {
        let mut graph = poorly_solved(entry);
        let mut copy = solution(&graph);
        let before = copy.clone();
        graph.improve_for(Duration::ZERO);
        assert_eq!(graph.changes().count(), 0);
        while copy == before {
            graph.improve_for(Duration::from_millis(5));
            for change in graph.changes() {
                match change {
                    Change::Removed(item) => assert!(copy.remove(&item.normalized())),
                    Change::Added(item) => assert!(copy.insert(item.normalized())),
                }
            }
            assert!(copy == solution(&graph), "{}", entry.name());
        }
        graph.verify().unwrap();
    }
}
