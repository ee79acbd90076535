use super::*;
use crate::testing::{Audit, assert_reached, holds_at_every_effort, random_edges};
use crate::{Change, Item, Keyed, Update};

impl Audit for Local {
    const MAY_IGNORE_AN_EDGE: bool = true;
    const WEIGHTS: &[f64] = &[1.0, 1.0, 1.0, 1.0, 0.87, 3.0, 0.0, -1.0, -2.5, 1e12];

    fn audit(&self, graph: &Graph) {
        for v in graph.vertices().map(Vertex::slot) {
            let members: Vec<Slot> = self.cluster(v).collect();
            assert!(members.contains(&v) && members.iter().all(|&w| self.pivot(w) == members[0]));
            let others = members.iter().filter(|&&w| w != v);
            assert_eq!(
                self.partition.gain_of(v),
                others
                    .map(|&w| i128::from(
                        graph
                            .weight_between(v, w)
                            .map_or(-self.partition.missing_cost, |weight| weight.0)
                    ))
                    .sum::<i128>()
            );
            assert_eq!(
                2 * self.partition.cluster_of(v).gain,
                members.iter().map(|&w| self.partition.gain_of(w)).sum::<i128>()
            );
            assert_eq!(
                self.schedule.due.iter().filter(|&&w| w == v).count(),
                usize::from(self.schedule.countdowns[v] == 0)
            );
            let has_its_number = |w: &Vertex| self.numbers.of(w.slot()) == self.numbers.of(v);
            assert_eq!(graph.vertices().filter(has_its_number).count(), members.len());
        }
    }
}

#[test]
fn it_is_never_worse_than_all_alone_at_any_effort() {
    holds_at_every_effort(
        |effort| Local::new(1).with_effort(effort),
        |owner| {
            let alone: crate::Total =
                owner.weighted_edges().map(|edge| edge.2.max(Weight::ZERO)).sum();
            assert!(owner.weighted_disagreements() <= alone);
            owner.weighted_disagreements().millionths()
        },
    );
    assert_reached(&[
        "local: member ejected",
        "local: clusters merged",
        "local: cluster rebuilt",
        "local: stayers renumbered",
    ]);
}

#[test]
fn a_cluster_keeps_its_number_while_all_its_members_are_replaced() {
    let mut graph = Keyed::new(Local::default());
    graph.extend((0..6).flat_map(|u| (0..u).map(move |v| (u, v))));
    let number = graph.cluster_number(&0).unwrap();
    for v in 6..30 {
        graph.insert_with_neighbors(v, v - 6..v).unwrap();
        assert!(graph.changes().eq([Change::Added(Item::InCluster(&v, number))]));
        graph.remove_vertex(&(v - 6)).unwrap();
        assert!(graph.changes().eq([Change::Removed(Item::InCluster(&(v - 6), number))]));
    }
}

#[test]
fn it_finds_planted_clusters_under_noise_at_a_cost_in_proportion_to_its_effort() {
    let pairs = (0..600).flat_map(|u| (u / 20 * 20..u).map(move |v| (u, v)));
    let mut edges: Vec<(u32, u32)> = pairs.filter(|(u, v)| (u * 7 + v * 3) % 5 != 0).collect();
    edges.extend(random_edges(600, 1500, 1));
    let mut grown = Keyed::new(Local::default()).counting_work();
    grown.extend(edges.iter().copied());
    assert!(grown.dynamic().work().total() <= edges.len() as u64 * 8 * WORK_PER_EDGE as u64);
    let loaded = Keyed::from_edges(edges, Local::default()).unwrap();
    for clusters in [grown.clusters().collect::<Vec<_>>(), loaded.clusters().collect()] {
        assert_eq!(clusters.len(), 30);
        assert!(clusters.iter().all(|members| members.iter().all(|&v| v / 20 == members[0] / 20)));
    }
}

#[test]
fn scores_decide_who_belongs_together() {
    let mut graph = Keyed::new(Local::default());
    graph.extend([('a', 'b'), ('b', 'c'), ('a', 'c')]);
    for (ends, score, clusters, cost) in
        [(['a', 'c'], -0.5, 1, 0.5), (['a', 'b'], 2.0, 1, 0.5), (['a', 'c'], -3.0, 2, 1.0)]
    {
        assert_eq!(graph.set_edge_weight(&ends[0], &ends[1], score), Ok(true));
        assert_eq!(
            (graph.cluster_count(), graph.weighted_disagreements().to_f64()),
            (clusters, cost)
        );
    }
    assert_eq!((graph.cluster_of(&'a'), graph.disagreements()), (graph.cluster_of(&'b'), 2));
}

#[test]
fn pins_are_transitive_and_bans_hold() {
    use crate::testing::pins::{KEYS, Model, Solutions, holds_with_many_pins, obeys_pins};
    // Key v is in one of the first v + 1 clusters.
    fn cluster(code: u32, v: u32) -> u32 {
        code / (1..=v).product::<u32>() % (v + 1)
    }
    let value = |code: u32, model: &Model| {
        let pairs = model.keys.iter().flat_map(|&v| model.keys.range(..v).map(move |&u| (u, v)));
        let cost = |(u, v): (u32, u32)| {
            let score: i64 = model.edges.get(&(u, v)).copied().unwrap_or(-1);
            (if cluster(code, u) == cluster(code, v) { -score } else { score }).max(0)
        };
        Some(-pairs.map(cost).sum::<i64>())
    };
    let holds =
        |code, item| matches!(item, Item::Cluster(u, v) if cluster(code, u) == cluster(code, v));
    let partitions = Solutions { count: (1..=KEYS).product(), value, holds, item: Item::Cluster };
    let share = obeys_pins(Local::default(), &partitions, |owner| {
        -owner.weighted_disagreements().to_f64() as i64
    });
    assert!(share > 0.9, "{share}");
    for engine in [
        Local::default().with_effort(0),
        Local::default(),
        Local::default().with_inertia(1).unwrap(),
    ] {
        holds_with_many_pins(engine, Item::Cluster);
    }
    assert_reached(&["local: pin against a banned cluster", "local: group moved"]);
}

#[test]
fn a_long_chain_of_pins_costs_a_constant_for_each() {
    let mut graph = Keyed::new(Local::default()).counting_work();
    graph.extend((0..20_000).map(|v| (v, v)));
    (1..20_000).for_each(|v| assert_eq!(graph.pin(Item::Cluster(&(v - 1), &v)), Ok(true)));
    assert!(graph.cluster_count() == 1 && graph.dynamic().work().total() < 20_000 * 400);
    assert!(matches!(graph.ban(Item::Cluster(&0, &19_999)), Err(Error::Contradiction(_))));
}

#[test]
fn under_inertia_a_vertex_moves_only_for_more_than_that() {
    for (score, clusters) in [(0.5, 2), (0.500001, 1)] {
        let mut graph = Keyed::new(Local::default().with_inertia(0.5).unwrap());
        graph.insert_weighted_edge('a', 'b', score).unwrap();
        assert_eq!(graph.cluster_count(), clusters);
    }
}

fn clique(keys: std::ops::Range<u32>) -> impl Iterator<Item = (u32, u32)> {
    keys.clone().flat_map(move |v| (keys.start..v).map(move |u| (u, v)))
}

#[test]
fn whole_clusters_merge_and_split() {
    let mut pairs = Keyed::new(Local::default());
    for (u, v, score) in [(0, 1, 10), (2, 3, 10), (0, 2, 4), (0, 3, 4), (1, 2, 4), (1, 3, 4)] {
        pairs.insert_weighted_edge(u, v, score).unwrap();
    }
    assert_eq!(pairs.weighted_disagreements().to_f64(), 0.0);

    let between =
        || (0..10).flat_map(|u| (0..10).filter(move |&v| u != v).map(move |v| (u, 10 + v)));
    let mut growing: Keyed<u32, Local> =
        clique(0..10).chain(clique(10..20)).chain(between()).collect();
    assert_eq!((growing.disagreements(), growing.cluster_count()), (10, 1));
    growing.extend(clique(0..20));
    growing.apply_iter(between().map(|(u, v)| Update::RemoveEdge(u, v))).unwrap();
    assert_eq!((growing.disagreements(), growing.cluster_count()), (10, 2));
}

#[test]
fn a_large_cluster_that_no_small_one_grows_into_is_found_by_the_first_solution_and_in_idle_time() {
    // Each of 25 vertices prefers its own partner to any one of the others, but not to all of them together.
    let weight = |u: u32, v: u32| match (u < 25 && v < 25, v == u + 25) {
        (true, _) => 2,
        (_, true) => 21,
        _ => -100,
    };
    let mut edges: Vec<_> =
        clique(0..50).map(|(u, v)| (u, v, weight(u.min(v), u.max(v)))).collect();
    let solved = Keyed::from_weighted_edges(edges.clone(), Local::default()).unwrap();
    assert_eq!(solved.weighted_disagreements().to_f64(), 25.0 * 21.0);

    edges.sort_by_key(|&(.., weight)| std::cmp::Reverse(i32::abs(weight)));
    let mut streamed = Keyed::new(Local::default());
    for (u, v, weight) in edges {
        streamed.insert_weighted_edge(u, v, weight).unwrap();
    }
    assert_eq!(streamed.weighted_disagreements().to_f64(), 25.0 * 24.0);
    streamed.improve(20_000_000);
    assert_eq!(streamed.weighted_disagreements().to_f64(), 25.0 * 21.0);
    assert_reached(&["local: top-down start wins", "local: annealing gains"]);
}

#[test]
fn catching_up_with_a_long_path_or_a_star_that_has_lost_its_hub_takes_nearly_linear_work() {
    const SIZE: u32 = 8000;
    let engine = || Local::default().with_missing_cost(0).unwrap().with_max_work(1000);
    let mut path = Keyed::new(engine()).counting_work();
    path.extend((0..SIZE).map(|i| i * 4999 % SIZE).map(|v| (v, v + 1)));
    let mut star = Keyed::new(engine()).counting_work();
    star.extend((1..SIZE).map(|leaf| (0, leaf)));
    star.remove_vertex(&0).unwrap();
    for graph in [&mut path, &mut star] {
        let before = graph.dynamic().work().total();
        graph.complete();
        graph.verify().unwrap();
        assert!(graph.dynamic().work().total() - before <= 100 * u64::from(SIZE));
    }
    assert_eq!(star.cluster_count(), SIZE as usize - 1);
}

#[test]
fn without_a_missing_cost_a_cluster_splits_when_it_falls_apart() {
    let engine = || Local::new(1).with_missing_cost(0).unwrap();
    for length in [6, 400] {
        let mut path = Keyed::new(engine());
        path.extend((1..length).map(|v| (v - 1, v)));
        path.complete();
        let number = path.cluster_number(&0);
        assert_eq!(path.cluster_count(), 1);
        path.remove_edge(&1, &2).unwrap();
        assert!(length > 16 || path.clustering_has_caught_up());
        path.complete();
        assert!(path.clustering_has_caught_up() && path.cluster_count() == 2);
        assert!(path.cluster_number(&2) == number && path.cluster_number(&0) > number);
    }
    assert_reached(&["local: disconnected cluster split"]);
    crate::testing::holds_and_saves(engine(), |_| {});
    crate::testing::holds_and_saves(
        Local::new(1).with_missing_cost(0.25).unwrap().with_max_work(300),
        |_| {},
    );
    assert!(Local::default().with_missing_cost(-1).is_err());
}

#[test]
fn the_verifier_finds_a_cluster_that_only_a_negative_edge_connects() {
    let mut graph = Graph::with_vertices(3).unwrap();
    let [a, b, c] = [0, 1, 2].map(Vertex::nth);
    graph.insert_weighted_edges([(a, b, 5), (b, c, -1)]).unwrap();
    assert_eq!(verify_connected(&graph, &|_| 7, &|_| false).unwrap_err().vertices(), [c]);
    assert!(verify_connected(&graph, &|_| 7, &|v| v == a).is_ok());
    assert!(verify_connected(&graph, &|v| u32::from(v == c), &|_| false).is_ok());
}

#[test]
fn on_a_tie_the_older_part_keeps_the_number() {
    for (a, b) in [("old", "new"), ("new", "old")] {
        let mut graph = Keyed::new(Local::default());
        graph.insert_vertex("old").unwrap();
        let number = graph.cluster_number("old").unwrap();
        graph.insert_weighted_edge(a, b, 0.9).unwrap();
        assert!(graph.changes().eq([Change::Added(Item::InCluster(&"new", number))]));
        graph.remove_edge(a, b).unwrap();
        assert!(
            graph.cluster_number("old") == Some(number)
                && graph.cluster_number("new") > Some(number)
        );
    }
}

#[test]
fn a_number_that_has_lost_its_cluster_never_returns() {
    use std::collections::BTreeSet;
    crate::testing::for_random_scripts(|updates| {
        let mut graph = Keyed::new(Local::default());
        let mut in_use: BTreeSet<u32> = BTreeSet::new();
        let mut ever_used: BTreeSet<u32> = BTreeSet::new();
        for (_count, &update) in updates.iter().enumerate() {
            graph.update(update).unwrap();
            #[cfg(feature = "serde")]
            if _count % 40 == 0 {
                let mut file = Vec::new();
                graph.save(&mut file).unwrap();
                graph = Keyed::load(&file[..]).unwrap();
            }
            let now: BTreeSet<u32> =
                graph.keys().map(|key| graph.cluster_number(key).unwrap()).collect();
            assert!(now.difference(&in_use).all(|&number| ever_used.insert(number)));
            in_use = now;
        }
    });
}

#[test]
fn numbers_that_run_out_start_again_and_skip_those_in_use() {
    let mut graph = Keyed::new(Local::default());
    graph.extend([(0, 0), (1, 1), (2, 2)]);
    graph.remove_vertex(&1).unwrap();
    graph.edit(|engine, _| engine.numbers.continue_from(numbers::NUMBER_BOUND - 1));
    graph.extend([(3, 3), (4, 4), (5, 5)]);
    assert_eq!(
        [3, 4, 5].map(|key| graph.cluster_number(&key).unwrap()),
        [numbers::NUMBER_BOUND - 1, 1, 3]
    );
    assert_reached(&["local: numbers start again"]);
}
