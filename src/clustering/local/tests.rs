use super::*;
use crate::testing::{Audit, assert_reached, holds_at_every_effort, random_edges};
use crate::{Change, Item, Keyed};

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
                    .map(|&w| graph.weight_between(v, w).map_or(-ONE, |weight| weight.0.into()))
                    .sum::<i128>()
            );
            assert_eq!(
                2 * self.partition.around(v).gain,
                members.iter().map(|&w| self.partition.gain_of(w)).sum::<i128>()
            );
            assert_eq!(
                self.due.iter().filter(|&&w| w == v).count(),
                usize::from(self.lacking[v] == 0)
            );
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
    assert_reached(&["local: shed"]);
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
    assert!(grown.dynamic().work().total() <= edges.len() as u64 * 8 * RATE as u64);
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
