use std::collections::BTreeSet;

use super::*;
use crate::engine::saved::Stored;
use crate::matching::Exact;
use crate::random::Rng;
use crate::testing::{
    Audit, Owner, assert_reached, grid_in_two_orders, holds_and_saves, holds_at_every_effort,
    random_edges, replay,
};
use crate::{Change, Dynamic, Error, Graph, Item, Keyed, Update, Vertex, Weight};

/// Shows `judge` the owner and the best weight after each update: of edges, weights, capacities or vertices.
fn against_brute_force<E: Audit + Stored + WeightedMatchingEngine>(
    engine: E,
    mut judge: impl FnMut(&Owner<E>, i128),
) {
    let kinds: [&[i64]; 4] = [
        &[1],
        &[-1, 0, 1, 2, 3],
        &[17, 30, 44, 58, 71, 99],
        &[1, 999_999_999_999, 1_000_000_000_000],
    ];
    for seed in 0..80 {
        let (mut rng, weights) = (Rng::new(seed), kinds[seed as usize % 4]);
        let (mut owner, mut solution) = (Keyed::new(engine.clone()), BTreeSet::new());
        for _count in 1..120 {
            let ([u, v], adjustments) =
                ([(); 2].map(|()| rng.below(8) as u32), owner.dynamic().adjustments());
            let all_mates = |owner: &Owner<E>| -> Vec<Option<BTreeSet<u32>>> {
                (0..8)
                    .map(|key| {
                        owner.contains_key(&key).then(|| owner.mates(&key).copied().collect())
                    })
                    .collect()
            };
            let before = all_mates(&owner);
            let update = match rng.below(12) {
                _ if u == v => Some(Update::RemoveVertex(u)),
                0..6 => E::adapt(Update::InsertWeighted(
                    u,
                    v,
                    Weight::new(weights[rng.below(weights.len())]).unwrap(),
                )),
                6..10 => E::adapt(Update::RemoveEdge(u, v)),
                _ => None,
            };
            match update {
                Some(update) => owner.update(update).unwrap(),
                None => owner.set_capacity(&u, [0, 1, 1, 2, 3, u32::MAX][rng.below(6)]).unwrap(),
            };
            owner.verify().unwrap();
            owner.dynamic().engines().audit(owner.graph());
            replay(&owner, &mut solution);
            let adjusted = before
                .iter()
                .zip(all_mates(&owner))
                .filter(|(old, new)| old.is_some() && new.is_some() && *old != new);
            assert_eq!(owner.dynamic().adjustments() - adjustments, adjusted.count() as u64);
            #[cfg(feature = "serde")]
            crate::testing::check_saving(&owner, _count);
            judge(&owner, brute_force::best_score(&owner, Objective::MaxWeight).1);
        }
    }
}

#[test]
fn the_assignment_is_the_best_and_its_prices_are_tight() {
    against_brute_force(Assignment::default(), |owner, best| {
        assert_eq!(owner.matching_weight().millionths(), best);
        let solved = owner.dynamic();
        let (capacity, price) = (|v| solved.capacity(v).unwrap(), |v| solved.price(v).unwrap());
        verify_heaviest(owner.graph(), solved.matching(), capacity, |_, _| false, price).unwrap();
        for (left, right) in owner.matching() {
            let prices = owner.price(left).unwrap().0 + owner.price(right).unwrap().0;
            let are_wide = owner.capacity(left) > Some(1) && owner.capacity(right) > Some(1);
            assert!(
                left % 2 == 0 && (are_wide || prices == owner.edge_weight(left, right).unwrap().0)
            );
        }
    });
    holds_and_saves(Assignment::default(), |_| {});
    assert_reached(&["assignment: long path"]);
}

#[test]
fn the_heavy_matching_has_half_the_best_weight_once_caught_up_and_nearly_all_of_it_in_the_mean() {
    for (effort, least_mean) in [(0, 0.9), (8, 0.99)] {
        let mut shares: Vec<f64> = Vec::new();
        against_brute_force(Heavy::new(1).with_effort(effort), |owner, best| {
            let weight = owner.matching_weight().millionths();
            assert!(weight <= best && (2 * weight >= best || !owner.matching_has_caught_up()));
            shares.extend((best > 0).then(|| weight as f64 / best as f64));
        });
        let mean = shares.iter().sum::<f64>() / shares.len() as f64;
        assert!(mean >= least_mean, "{mean}");
    }
}

#[test]
fn the_heavy_matching_holds_at_every_effort() {
    holds_at_every_effort(
        |effort| Heavy::new(1).with_effort(effort),
        |owner| -owner.matching_weight().millionths(),
    );
    assert_reached(&["heavy: long path", "heavy: both mates replaced", "heavy: cycle of four"]);
}

#[test]
fn with_equal_weights_the_heavy_matching_is_nearly_maximum_at_a_cost_in_proportion_to_its_effort() {
    let [path, star] = [1, 0].map(|step| (1..3000).map(|v| ((v - 1) * step, v)).collect());
    for edges in grid_in_two_orders(60).into_iter().chain([path, star, random_edges(3000, 7000, 1)])
    {
        let mut heavy = Keyed::new(Heavy::default()).counting_work();
        heavy.extend(edges.iter().copied());
        assert!(heavy.dynamic().work().total() <= edges.len() as u64 * 8 * 64);
        assert!(
            100 * heavy.matching_size()
                >= 99 * Keyed::from_edges(edges, Exact::default()).unwrap().matching_size()
        );
    }
    assert_reached(&["heavy: sweep gains"]);
}

#[test]
fn a_hub_that_is_too_expensive_waits_and_idle_time_catches_up() {
    let mut star =
        Keyed::from_edges((1..5000).map(|leaf| (0, leaf)), Heavy::default().with_effort(1))
            .unwrap();
    while let Some(&mate) = star.mate(&0) {
        star.remove_edge(&0, &mate).unwrap();
    }
    assert!(!star.matching_has_caught_up() && star.edge_count() > 4900 && star.verify().is_ok());
    star.improve(100_000);
    assert!(star.matching_has_caught_up() && star.matching_size() == 1);
}

#[test]
fn a_waiting_hub_holds_up_no_other_repair_and_complete_finishes_all() {
    let mut graph = Keyed::new(Heavy::default());
    graph.extend((10..2010).map(|leaf| (0, leaf)));
    while graph.matching_has_caught_up() {
        graph.insert_weighted_edge(0, 1, 5).and(graph.remove_edge(&0, &1)).unwrap();
    }
    graph.insert_weighted_edge(2, 3, 1000).and(graph.insert_weighted_edge(2, 4, 1001)).unwrap();
    graph.remove_edge(&2, &4).unwrap();
    assert_eq!(graph.mate(&2), Some(&3));
    graph.complete();
    assert!(graph.matching_has_caught_up());
    assert_eq!(graph.matching_weight().to_f64(), 1001.0);
}

#[test]
fn an_update_finds_a_cycle_of_four_and_idle_time_a_longer_one() {
    let mut four = Keyed::new(Heavy::default());
    for (u, v, weight) in [('b', 'c', 6), ('c', 'd', 1), ('a', 'b', 7), ('d', 'a', 6)] {
        four.insert_weighted_edge(u, v, weight).unwrap();
    }
    assert_eq!(four.matching_weight().to_f64(), 12.0);

    let mut eight = Keyed::new(Heavy::default().with_effort(0));
    for (u, weight) in [(0, 10), (2, 10), (4, 10), (6, 10), (1, 11), (3, 11), (5, 11), (7, 11)] {
        eight.insert_weighted_edge(u, (u + 1) % 8, weight).unwrap();
    }
    assert_eq!(eight.matching_weight().to_f64(), 40.0);
    eight.improve(10_000);
    assert_eq!(eight.matching_weight().to_f64(), 44.0);
    assert_reached(&["heavy: perturbation gains"]);
}

#[test]
fn inertia_never_stops_a_pair_that_displaces_nothing() {
    let mut graph = Keyed::new(Heavy::default().with_inertia(0.5).unwrap());
    graph
        .insert_weighted_edge('a', 'b', 0.9)
        .and(graph.insert_weighted_edge('b', 'c', 0.1))
        .unwrap();
    assert_eq!(graph.mate(&'b'), Some(&'a'));
    graph.remove_vertex(&'a').unwrap();
    assert_eq!(graph.mate(&'b'), Some(&'c'));
}

#[test]
fn an_edge_within_one_side_is_refused_and_changes_nothing() {
    let mut graph = Keyed::new((Assignment::default(), crate::Mis::default()));
    graph.insert_vertex("van").unwrap();
    graph.insert_edge("ada", "van").unwrap();
    assert!(graph.changes_of(0).eq([Change::Added(Item::Pair(&"ada", &"van"))]));
    let [ada, van] = ["ada", "van"].map(|key| Err(Error::WrongSide(graph.vertex(key).unwrap())));
    assert_eq!([graph.insert_edge("bo", "ada"), graph.insert_edge("van", "ada")], [ada, van]);
    assert_eq!(graph.insert_with_neighbors("bo", ["bus", "ada"]), ada);
    let batch = [Update::InsertEdge("ada", "van"), Update::InsertEdge("van", "bus")];
    assert_eq!(
        graph.apply(&batch).map_err(|error| (error.index(), Err(error.error()))),
        Err((1, van))
    );
    assert_eq!((graph.len(), graph.edge_count(), graph.changes().count()), (2, 1, 0));
    let triangle: Graph = [(0, 1), (1, 2), (2, 0)].into_iter().collect();
    assert!(matches!(
        Dynamic::from_graph(triangle, Assignment::default()),
        Err(Error::WrongSide(_))
    ));
}

#[test]
fn the_verifiers_name_what_is_wrong() {
    let mut graph = Graph::with_vertices(4).unwrap();
    let [a, b, c, d] = [0, 1, 2, 3].map(Vertex::nth);
    for (u, v, weight) in [(a, b, 2), (b, c, 3), (c, d, 2), (a, d, 0)] {
        graph.insert_weighted_edge(u, v, weight).unwrap();
    }
    let half = |pairs: &[(Vertex, Vertex)], waiting| {
        verify_half_weight(
            &graph,
            pairs.iter().copied(),
            |_| 1,
            |_, _| false,
            |v| v == waiting,
            Weight::ZERO,
        )
    };
    assert_eq!(half(&[(b, c)], a).unwrap().to_f64(), 3.0);
    assert_eq!(half(&[(a, b)], a).unwrap_err().vertices(), [b, c]);
    assert!(half(&[(a, b)], c).is_ok());
    assert_eq!(half(&[(b, c), (a, d)], a).unwrap_err().vertices(), [a, d]);
    assert_eq!(half(&[(a, b), (b, c)], a).unwrap_err().vertices(), [b]);
    let best = |pairs: &[(Vertex, Vertex)], prices: [i32; 4]| {
        verify_heaviest(
            &graph,
            pairs.iter().copied(),
            |_| 1,
            |_, _| false,
            |v| Weight::new(prices[v.index()]).unwrap(),
        )
    };
    assert_eq!(best(&[(a, b), (c, d)], [0, 2, 1, 1]).unwrap().to_f64(), 4.0);
    assert_eq!(best(&[(b, c)], [0, 2, 1, 1]).unwrap_err().vertices(), [d]);
    assert_eq!(best(&[(b, c)], [0, 2, 1, 0]).unwrap_err().vertices(), [c, d]);
    assert_eq!(best(&[(b, c)], [0, 2, 2, 0]).unwrap_err().vertices(), [b, c]);
    assert_eq!(best(&[(a, b), (c, d)], [-1, 3, 0, 2]).unwrap_err().vertices(), [a]);
}

#[test]
fn the_assignment_is_the_best_around_pins_and_bans_and_the_heavy_matching_nearly_always() {
    use crate::testing::pins::{Model, Solutions, holds_with_many_pins, obeys_pins};
    // One bit for each of the ten pairs of keys.
    fn has(code: u32, (u, v): (u32, u32)) -> bool {
        code >> (v * (v - 1) / 2 + u) & 1 == 1
    }
    let value = |code: u32, model: &Model| {
        let chosen = model.edges.iter().filter(|&(&edge, &weight)| has(code, edge) && weight > 0);
        let ends: u32 = chosen.clone().fold(0, |ends, (&(u, v), _)| ends | 1 << u | 1 << v);
        (ends.count_ones() == 2 * code.count_ones()).then(|| chosen.map(|(_, weight)| weight).sum())
    };
    let holds = |code, item| matches!(item, Item::Pair(u, v) if has(code, (u, v)));
    let matchings = Solutions { count: 1024, value, holds, item: Item::Pair };
    assert_eq!(
        obeys_pins(Assignment::default(), &matchings, |owner| owner.matching_weight().to_f64()
            as i64),
        1.0
    );
    let share =
        obeys_pins(Heavy::default(), &matchings, |owner| owner.matching_weight().to_f64() as i64);
    assert!(share > 0.97, "{share}");
    holds_with_many_pins(Assignment::default(), |v, u| Item::Pair(u & !1, v | 1));
    for engine in [
        Heavy::default().with_effort(0),
        Heavy::default(),
        Heavy::default().with_inertia(0.1).unwrap(),
    ] {
        holds_with_many_pins(engine, Item::Pair);
    }
}

#[test]
fn pinned_pairs_take_places_of_a_capacity_that_cannot_fall_below_them() {
    fn check<E: WeightedMatchingEngine>(engine: E) {
        let mut van =
            Keyed::from_weighted_edges((1..=4).map(|rider| (rider, 0, rider)), engine).unwrap();
        van.set_capacity(&0, 3).unwrap();
        [1, 2].iter().for_each(|rider| assert_eq!(van.pin(Item::Pair(rider, &0)), Ok(true)));
        assert!(van.mates(&0).eq(&[1, 2, 4]) && van.capacity(&0) == Some(3));
        let Err(Error::Contradiction(refusal)) = van.set_capacity(&0, 1) else { panic!() };
        let text = refusal.map(|v| van.key(v).unwrap()).to_string();
        assert_eq!(text, "so low a capacity for `0` contradicts the pin `0 1`");
        assert_eq!((van.set_capacity(&0, 2), van.matching_weight().to_f64()), (Ok(true), 3.0));
        assert_eq!(
            (van.remove_vertex(&1), van.matching_weight().to_f64(), van.verify()),
            (Ok(true), 6.0, Ok(()))
        );
    }
    check(Assignment::default());
    check(Heavy::default());
}

#[test]
fn under_inertia_a_pair_is_broken_only_for_more_than_the_price_of_three_vertices() {
    for (weight, mate) in [(1.3, 'b'), (1.300001, 'c')] {
        let mut graph = Keyed::new(Heavy::default().with_inertia(0.1).unwrap());
        graph.insert_edge('a', 'b').and(graph.insert_weighted_edge('a', 'c', weight)).unwrap();
        graph.improve(1000);
        assert_eq!(graph.mate(&'a'), Some(&mate));
    }
    holds_and_saves(Heavy::default().with_inertia(0.2).unwrap(), |_| {});
}
