//! Checks an engine after every update.

use std::collections::{BTreeMap, BTreeSet};

use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::script::{parse, scripts};
use crate::engine::saved::Stored;
use crate::engine::{Engine, Problem};
use crate::random::mix;
use crate::{Change, Dynamic, Graph, Item, Keyed, Update, Vertex, Weight};

pub(crate) type Owner<E> = Keyed<u32, E>;

/// An engine whose inner state can be compared with a count from scratch.
pub(crate) trait Audit: Engine + Clone {
    /// Whether a solution for two isolated vertices stays valid when they get an edge.
    const MAY_IGNORE_AN_EDGE: bool = false;

    /// The weights that the insertions of a random script get, if any.
    const WEIGHTS: &[f64] = &[];

    /// What becomes of an update of a random script.
    fn adapt(update: Update<u32>) -> Option<Update<u32>> {
        // The tests of the flows take keys 0 and 1 for the source and the sink.
        (!Self::Problem::DIRECTED || !matches!(update, Update::RemoveVertex(0 | 1)))
            .then_some(update)
    }

    /// The engine, set to keep what its audit reads.
    fn watched(self) -> Self {
        self
    }

    /// What an empty graph needs before its first update.
    fn prepare(_owner: &mut Owner<Self>) {}

    /// The same after a bulk load.
    fn prepare_loaded(_owner: &mut Dynamic<Self>) {}

    /// Panics unless the invariants in the header of the engine's file hold.
    fn audit(&self, graph: &Graph);
}

/// Runs a hand-written script on the vertices `0..count`, whose slots equal their keys.
pub(crate) fn run<E: Audit>(engine: E, count: u32, script: &str) -> Owner<E> {
    let updates: Vec<Update<u32>> =
        (0..count).map(Update::InsertVertex).chain(parse(script)).collect();
    exercise(engine, &updates, &|_| {})
}

pub(crate) fn holds_on_random_scripts<E: Audit>(engine: E, extra: impl Fn(&Owner<E>)) {
    holds_with(engine, &extra);
}

/// Not generic in `extra`, so that each engine's harness is compiled once.
fn holds_with<E: Audit>(engine: E, extra: &dyn Fn(&Owner<E>)) {
    let apart: Owner<E> = run(engine.clone(), 2, "");
    let mut joined: Graph = apart.graph().clone();
    joined.insert_edge(Vertex::nth(0), Vertex::nth(1)).unwrap();
    assert_eq!(apart.dynamic().engines().verify(&joined).is_ok(), E::MAY_IGNORE_AN_EDGE);

    for_random_scripts(|updates| {
        exercise(engine.clone(), &adapted(updates, E::adapt, E::WEIGHTS), extra);
    });
}

/// A random script as one engine needs it: changed by `adapt`, and with any `weights` on its insertions.
fn adapted(
    updates: &[Update<u32>],
    adapt: fn(Update<u32>) -> Option<Update<u32>>,
    weights: &[f64],
) -> Vec<Update<u32>> {
    let mut adapted: Vec<Update<u32>> = updates.iter().copied().filter_map(adapt).collect();
    for (i, update) in (0..).zip(&mut adapted) {
        if let Update::InsertEdge(u, v) = *update
            && !weights.is_empty()
        {
            let weight: f64 = weights[(mix(i) % weights.len() as u64) as usize];
            *update = Update::InsertWeighted(u, v, Weight::new(weight).unwrap());
        }
    }
    adapted
}

/// The same for a centralized engine, which must also come back from a save.
pub(crate) fn holds_and_saves<E: Audit + Stored>(engine: E, extra: impl Fn(&Owner<E>)) {
    let count = std::cell::Cell::new(0);
    holds_on_random_scripts(engine, |owner| {
        extra(owner);
        count.set(count.get() + 1);
        #[cfg(feature = "serde")]
        super::saving::check(owner, count.get());
    });
}

pub(crate) fn for_random_scripts(check: impl Fn(&[Update<u32>])) {
    run_random_scripts(&check);
}

/// Not generic, so that proptest is compiled once.
fn run_random_scripts(check: &dyn Fn(&[Update<u32>])) {
    let cases: u32 = std::env::var("PROPTEST_CASES").map_or(120, |cases| cases.parse().unwrap());
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&scripts(), |(keys, steps)| {
        check(&steps.iter().flat_map(|step| step.updates(keys)).collect::<Vec<_>>());
        Ok(())
    });
    outcome.unwrap();
}

/// After each update: the verifier, the invariants, the change feed and the adjustments. Then the
/// same updates in batches, with deferred repair, and by handle from a bulk load.
fn exercise<E: Audit>(engine: E, updates: &[Update<u32>], extra: &dyn Fn(&Owner<E>)) -> Owner<E> {
    let engine: E = engine.watched();
    let mut owner: Owner<E> = Keyed::new(engine.clone());
    E::prepare(&mut owner);
    let mut batched: Owner<E> = owner.clone();
    let mut deferred: Owner<E> = owner.clone();
    let mut replayed_deferred: BTreeSet<Item<u32>> = BTreeSet::new();
    let mut replayed: BTreeSet<Item<u32>> = BTreeSet::new();
    let mut replayed_batches: BTreeSet<Item<u32>> = BTreeSet::new();
    let mut rest: &[Update<u32>] = updates;
    for size in [1, 2, 7, 40, 3].into_iter().cycle() {
        let batch: &[Update<u32>] = rest.split_off(..size.min(rest.len())).unwrap();
        for &update in batch {
            let (before, adjustments) = (outputs(&owner), owner.dynamic().adjustments());
            owner.update(update).unwrap();
            check(owner.dynamic());
            replay(&owner, &mut replayed);
            let adjusted: u64 = count_differences(&before, &outputs(&owner));
            assert_eq!(owner.dynamic().adjustments() - adjustments, adjusted);
            extra(&owner);
        }
        batched.apply(batch).unwrap();
        replay(&batched, &mut replayed_batches);
        assert_eq!(replayed_batches, replayed);
        assert_eq!(batched.dynamic().adjustments(), owner.dynamic().adjustments());
        deferred.apply_deferred(batch).unwrap();
        check(deferred.dynamic());
        replay(&deferred, &mut replayed_deferred);
        if size == 40 || rest.is_empty() {
            load_and_go_on(
                owner.dynamic(),
                if rest.is_empty() { &engine } else { owner.dynamic().engines() },
            );
        }
        if rest.is_empty() {
            break;
        }
    }
    owner
}

fn check<E: Audit>(owner: &Dynamic<E>) {
    owner.verify().unwrap();
    owner.engines().audit(owner.graph());
}

/// Starts a new or a used engine on a graph, then brings in a hub with all its edges and takes vertices out.
fn load_and_go_on<E: Audit>(used: &Dynamic<E>, engine: &E) {
    let (graph, mut owner): (&Graph, Dynamic<E>) = (used.graph(), used.clone());
    if engine.accepts(graph).is_ok() {
        owner = Dynamic::from_graph(graph.clone(), engine.clone()).unwrap();
        assert_all_added(&mut owner.changes(), &mut owner.items());
        E::prepare_loaded(&mut owner);
        check(&owner);
    }
    let vertices: Vec<Vertex> = graph.vertices().collect();
    for stride in [3, 1, 2] {
        let permits = |w: Vertex| {
            owner.engines().permits_edge(owner.graph(), [None, Some(w.slot())], None).is_ok()
        };
        let neighbors: Vec<Vertex> = every_nth_vertex(owner.graph(), stride, &permits);
        if stride == 2 && !E::WEIGHTS.is_empty() {
            let weights = E::WEIGHTS.iter().copied().cycle();
            owner
                .insert_vertex_with_weighted_edges(None, neighbors.into_iter().zip(weights))
                .unwrap();
        } else {
            owner.insert_vertex_with_edges(&neighbors).unwrap();
        }
        check(&owner);
    }
    for &v in vertices.iter().step_by(2) {
        let is_permitted: bool = owner.engines().permits_removal(v.slot()).is_ok();
        assert_eq!(owner.remove_vertex(v).is_ok(), is_permitted);
        check(&owner);
    }
}

// The functions from here on take trait objects where they can. Their code is then compiled once, and not
// for each of some fifty engines.

/// Every `stride`-th vertex of the graph, if it `is_wanted`.
fn every_nth_vertex(
    graph: &Graph,
    stride: usize,
    is_wanted: &dyn Fn(Vertex) -> bool,
) -> Vec<Vertex> {
    graph.vertices().step_by(stride).filter(|&v| is_wanted(v)).collect()
}

/// Checks that the feed adds exactly these items.
fn assert_all_added(
    feed: &mut dyn Iterator<Item = Change<Vertex>>,
    items: &mut dyn Iterator<Item = Item<Vertex>>,
) {
    assert!(feed.eq(items.map(Change::Added)));
}

/// The owner's solution, in the form in which equal items compare equal.
pub(crate) fn solution<E: Engine>(owner: &Owner<E>) -> BTreeSet<Item<u32>> {
    normalized_set(&mut owner.items())
}

fn normalized_set(items: &mut dyn Iterator<Item = Item<&u32>>) -> BTreeSet<Item<u32>> {
    items.map(|item| item.cloned().normalized()).collect()
}

/// Applies the feed to `replayed`, which must then be the owner's solution.
pub(crate) fn replay<E: Engine>(owner: &Owner<E>, replayed: &mut BTreeSet<Item<u32>>) {
    apply_feed(&mut owner.changes(), replayed);
    assert_eq!(*replayed, solution(owner));
}

/// Applies a feed to a solution. A change that is not net fails.
fn apply_feed(feed: &mut dyn Iterator<Item = Change<&u32>>, solution: &mut BTreeSet<Item<u32>>) {
    let mut seen: BTreeSet<Item<u32>> = BTreeSet::new();
    for change in feed.map(Change::cloned) {
        let (Change::Added(item) | Change::Removed(item)) = change;
        assert!(seen.insert(item.normalized()), "{item:?} is listed twice");
        match change {
            Change::Added(item) => assert!(solution.insert(item.normalized())),
            Change::Removed(item) => assert!(solution.remove(&item.normalized())),
        }
    }
}

/// Each edge, and each vertex as a loop, with its part of the solution.
type Outputs = BTreeMap<(u32, u32), Option<Item<u32>>>;

/// The number of vertices and edges that are in both, with different outputs.
fn count_differences(before: &Outputs, after: &Outputs) -> u64 {
    let differing =
        before.iter().filter(|&(key, old)| after.get(key).is_some_and(|new| new != old));
    differing.count() as u64
}

fn outputs<E: Engine>(owner: &Owner<E>) -> Outputs {
    outputs_of(owner.graph(), &|v| *owner.key(v).unwrap(), &mut owner.items())
}

fn outputs_of(
    graph: &Graph,
    key: &dyn Fn(Vertex) -> u32,
    items: &mut dyn Iterator<Item = Item<&u32>>,
) -> Outputs {
    let mut outputs: Outputs = graph.vertices().map(|v| ((key(v), key(v)), None)).collect();
    let edge = |u: u32, v: u32| if graph.is_directed() { (u, v) } else { (u.min(v), u.max(v)) };
    outputs.extend(graph.edges().map(|(u, v)| (edge(key(u), key(v)), None)));
    for item in items.map(|item| item.cloned().normalized()) {
        match item {
            Item::Arc(u, v) | Item::Flow(u, v, _) => outputs.extend([(edge(u, v), Some(item))]),
            Item::Pair(u, v) => outputs.extend([((u, u), Some(item)), ((v, v), Some(item))]),
            Item::Member(v)
            | Item::Covering(v)
            | Item::Color(v, _)
            | Item::Cluster(v, _)
            | Item::InCluster(v, _) => outputs.extend([((v, v), Some(item))]),
        }
    }
    outputs
}

/// After every update, the solution must be that of the same graph built afresh in another order.
pub(crate) fn assert_history_independent<E: Audit>(engine: E) {
    holds_on_random_scripts(engine.clone(), |owner| {
        let key = |v: Vertex| *owner.key(v).unwrap();
        let edges: Vec<(u32, u32)> = owner.graph().edges().map(|(u, v)| (key(v), key(u))).collect();
        let mut afresh: Owner<E> =
            Keyed::from_edges(edges.into_iter().rev(), engine.clone()).unwrap();
        afresh
            .apply(&owner.keys().map(|&key| Update::InsertVertex(key)).collect::<Vec<_>>())
            .unwrap();
        assert_eq!(outputs(owner), outputs(&afresh));
    });
}

/// The shared table of a local search: at each effort, and with idle time after some updates, which must not raise
/// the `cost`.
pub(crate) fn holds_at_every_effort<E: Audit + Stored>(
    engine: impl Fn(u16) -> E,
    cost: impl Fn(&Owner<E>) -> i128,
) {
    for effort in [0, 1, 8, 20] {
        holds_and_saves(engine(effort), |owner| {
            let work: usize = [0, 30, 2000].get(owner.edge_count() % 16).copied().unwrap_or(0);
            if work > 0 {
                let mut idle: Owner<E> = owner.clone();
                let mut solution: BTreeSet<Item<u32>> = solution(&idle);
                idle.improve(work);
                check(idle.dynamic());
                replay(&idle, &mut solution);
                assert!(cost(&idle) <= cost(owner));
            }
        });
    }
}
