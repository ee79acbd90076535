//! The three ways of solving an assignment, under every objective, against brute force and each other.

use std::collections::BTreeSet;

use super::Assignment;
use crate::matching::weighted::brute_force::{KEYS, best_score, random_update, score};
use crate::matching::weighted::verify::{Claim, verify_prices};
use crate::matching::{Heavy, Objective};
use crate::random::Rng;
use crate::testing::{Audit, Owner, assert_reached, holds_and_saves, replay};
use crate::{Change, Dynamic, Error, Graph, Item, Keyed, Side, Update, Vertex, Weight};

impl Audit for Assignment {
    const WEIGHTS: &[f64] = &[-1.0, 0.0, 1.0, 1.0, 1.0, 2.0, 2.5, 3.0, 0.87, 7.0];

    /// The even keys are on the left.
    fn adapt(update: Update<u32>) -> Option<Update<u32>> {
        Some(update.ends().map_or(update, |[&u, &v]| update.with_ends(u & !1, v | 1)))
    }

    fn audit(&self, graph: &Graph) {
        self.pairs.audit(graph);
        assert!(self.pending.is_deferring || graph.vertices().all(|v| self.is_settled(v.slot())));
    }
}

fn assert_within(owner: &Owner<Assignment>, objective: Objective, inertia: i128) {
    owner.verify().unwrap();
    let (pairs, value) = score(owner, objective);
    let (best_pairs, best_value) = best_score(owner, objective);
    assert_eq!(pairs, best_pairs);
    assert!(value <= best_value && value >= best_value - inertia * owner.matching_size() as i128);
}

#[test]
fn single_updates_deferred_repair_and_a_bulk_start_all_equal_brute_force() {
    for seed in 0..360 {
        let objective = Objective::ALL[seed as usize % 3];
        let inertia = [0, 0, 0, 2, 1_000_000_000_000_i64][seed as usize % 5];
        let mut engine = Assignment::new(objective).with_inertia(inertia).unwrap();
        if seed % 7 < 3 {
            engine = engine.with_lasting_bans();
        }
        let inertia = i128::from(inertia) * 1_000_000;
        let mut rng = Rng::new(seed);
        let mut single = Keyed::new(engine.clone());
        let mut deferred = single.clone();
        let mut replayed = BTreeSet::new();
        for _round in 1..24 {
            let steps: Vec<_> = (0..1 + rng.below(12))
                .map(|_| {
                    let update = Assignment::adapt(random_update(&mut rng, seed)).unwrap();
                    let capacity = (rng.below(6) == 0)
                        .then(|| (rng.below(KEYS) as u32, [0, 1, 2, 3, u32::MAX][rng.below(5)]));
                    (update, capacity)
                })
                .collect();
            let mut outcomes = Vec::new();
            for &(update, capacity) in &steps {
                outcomes.push(single.update(update).is_ok());
                outcomes.extend(
                    capacity.map(|(key, capacity)| single.set_capacity(&key, capacity).is_ok()),
                );
                assert_within(&single, objective, inertia);
            }
            let deferred_outcomes = deferred.with_deferred_repair(|scope| {
                let mut outcomes = Vec::new();
                for &(update, capacity) in &steps {
                    outcomes.push(scope.update(update).is_ok());
                    outcomes.extend(
                        capacity.map(|(key, capacity)| scope.set_capacity(&key, capacity).is_ok()),
                    );
                }
                Ok(outcomes)
            });
            assert_eq!(deferred_outcomes, Ok(outcomes));
            assert_within(&deferred, objective, inertia);
            replay(&deferred, &mut replayed);
            assert_within(&single.clone().with_engines(engine.clone()).unwrap(), objective, 0);
            #[cfg(feature = "serde")]
            crate::testing::check_saving(&deferred, _round);
        }
    }
    assert_reached(&["assignment: long path", "assignment: price raised over several edges"]);
}

#[test]
fn every_objective_holds_on_the_shared_table() {
    holds_and_saves(Assignment::new(Objective::MinCost), |_| {});
    holds_and_saves(Assignment::new(Objective::MaxPairs).with_inertia(0.5).unwrap(), |_| {});
}

/// Matrices with ties, with one column that all rows prefer, with forbidden cells, and with both signs.
fn cell(kind: u64, rng: &mut Rng, row: usize, column: usize) -> Option<i64> {
    match kind % 6 {
        0 => Some(rng.below(3) as i64),
        1 => Some((row * column) as i64),
        2 => Some(rng.below(1000) as i64 - 990),
        3 => (rng.below(8) > 0 && (row > 20 || column < 10)).then(|| rng.below(100_000) as i64),
        4 => Some((rng.below(20) + 50 * column) as i64),
        _ => Some([-1_000_000_000_000, 999_999_999_999, 1_000_000_000_000][rng.below(3)]),
    }
}

#[test]
fn a_dense_matrix_is_solved_on_its_candidates_as_well_as_row_by_row() {
    for seed in 0..54 {
        let objective = Objective::ALL[seed as usize / 6 % 3];
        let (rows, columns) = [(110, 110), (60, 120), (120, 55)][seed as usize / 18];
        let mut rng = Rng::new(seed);
        let cells: Vec<Vec<_>> =
            (0..rows).map(|i| (0..columns).map(|j| cell(seed, &mut rng, i, j)).collect()).collect();
        let keys = |count: usize, parity: u32| (0..count as u32).map(move |i| 2 * i + parity);
        let engine = Assignment::new(objective);
        let bulk =
            Keyed::from_matrix(keys(rows, 0), keys(columns, 1), |i, j| cells[i][j], engine.clone())
                .unwrap();
        bulk.verify().unwrap();

        let mut by_rows = Keyed::new(engine);
        for (key, row) in keys(rows, 0).zip(&cells) {
            let edges =
                keys(columns, 1).zip(row).filter_map(|(column, &cell)| Some((column, cell?)));
            by_rows.insert_with_weighted_neighbors(key, None, edges).unwrap();
        }
        assert_eq!(score(&bulk, objective), score(&by_rows, objective));

        // Half of the rows are replaced, around capacities, a pin and a ban.
        let mut replayed = crate::testing::solution(&by_rows);
        let outcome = by_rows.with_deferred_repair(|scope| {
            scope.set_capacity(&1, 30)?;
            scope.set_capacity(&0, 20)?;
            _ = (scope.pin(Item::Pair(&2, &3)), scope.ban(Item::Pair(&4, &3)));
            for row in rows / 2..rows {
                for column in 0..columns {
                    if let Some(weight) = cell(seed + 1, &mut rng, row, column) {
                        scope.insert_weighted_edge(
                            2 * row as u32,
                            2 * column as u32 + 1,
                            weight,
                        )?;
                    }
                }
            }
            Ok(())
        });
        assert_eq!((outcome, by_rows.verify()), (Ok(()), Ok(())));
        replay(&by_rows, &mut replayed);
    }
    assert_reached(&[
        "assignment: rescan",
        "assignment: row outgrows its candidates",
        "assignment: priced column left free",
        "assignment: repair starts over",
        "assignment: repair gives up",
    ]);
}

#[test]
fn the_product_matrix_takes_cubic_work_row_by_row_under_deferred_repair() {
    let n: u32 = 80;
    let mut graph = Keyed::new(Assignment::default()).counting_work();
    for i in 1..=n {
        let row =
            (1..=n).map(|j| Update::InsertWeighted(2 * i, 2 * j + 1, Weight::new(i * j).unwrap()));
        graph.apply_deferred(&row.collect::<Vec<_>>()).unwrap();
    }
    assert_eq!(graph.matching_weight().to_f64(), f64::from(n * (n + 1) * (2 * n + 1) / 6));
    assert!(graph.dynamic().work().total() < u64::from(n * n * n));
}

#[test]
fn declared_sides_let_an_edge_name_its_ends_in_either_order() {
    let mut graph = Keyed::new(Assignment::default());
    assert_eq!(
        (graph.declare_side("van", Side::Right), graph.declare_side("van", Side::Right)),
        (Ok(true), Ok(false))
    );
    graph.insert_edge("van", "ada").unwrap();
    assert!(graph.changes().eq([Change::Added(Item::Pair(&"ada", &"van"))]));
    graph.insert_with_weighted_neighbors("bus", Side::Right, [("ada", 5), ("bo", 1)]).unwrap();
    assert_eq!(graph.mate("ada"), Some(&"bus"));
    graph.declare_side("cy", Side::Left).unwrap();
    // The declared neighbour puts the new vertex on the right.
    graph.insert_with_neighbors("taxi", ["di", "cy"]).unwrap();
    graph.insert_edge("di", "bus").unwrap();

    let [ada, van] = ["ada", "van"].map(|key| Err(Error::WrongSide(graph.vertex(key).unwrap())));
    let size = (graph.len(), graph.edge_count());
    assert_eq!(graph.declare_side("ada", Side::Right), ada);
    assert_eq!(graph.declare_side("van", Side::Left), van);
    assert_eq!(graph.insert_edge("bus", "van"), van);
    assert_eq!(graph.insert_with_neighbors("new", ["newer", "cy", "van"]), van);
    assert_eq!(
        graph.insert_with_weighted_neighbors("new", Side::Left, [("bus", 1), ("ada", 1)]),
        ada
    );
    assert_eq!(((graph.len(), graph.edge_count()), graph.verify()), (size, Ok(())));

    let again = graph.clone().with_engines(Assignment::default()).unwrap();
    assert!(again.matching().all(|(_, right)| ["van", "bus", "taxi"].contains(right)));
    // The next vertex in the slot has no declared side.
    graph.remove_vertex("van").unwrap();
    graph.insert_edge("eve", "bus").unwrap();
    graph.verify().unwrap();
}

#[test]
fn a_lasting_ban_outlives_its_edge_but_not_its_vertices() {
    fn check<E: crate::matching::WeightedMatchingEngine>(engine: E) {
        let mut graph = Keyed::new(engine);
        graph.extend([(0, 1), (2, 3)]);
        assert_eq!(graph.pin(Item::Pair(&0, &3)), Err(Error::NothingToPin));
        assert_eq!(
            (graph.ban(Item::Pair(&0, &3)), graph.ban(Item::Pair(&0, &1))),
            (Ok(true), Ok(true))
        );
        graph.remove_edge(&0, &1).unwrap();
        graph.verify().unwrap();
        graph.insert_weighted_edge(0, 1, 9).unwrap();
        graph.insert_weighted_edge(0, 3, 9).unwrap();
        assert_eq!((graph.mate(&0), graph.verify()), (None, Ok(())));
        graph.remove_edge(&0, &3).unwrap();
        assert_eq!(graph.lift(Item::Pair(&0, &3)), Ok(true));
        graph.remove_vertex(&1).unwrap();
        graph.insert_edge(0, 1).unwrap();
        assert_eq!((graph.mate(&0), graph.rules().count(), graph.verify()), (Some(&1), 0, Ok(())));
    }
    check(Assignment::default().with_lasting_bans());
    check(Heavy::default().with_lasting_bans());

    let mut mixed = Keyed::new((Assignment::default(), Heavy::default().with_lasting_bans()));
    mixed.insert_edge(0, 1).unwrap();
    assert!(matches!(mixed.ban(Item::Pair(&0, &1)), Err(Error::Unsupported(_))));
}

#[test]
fn the_verifier_rejects_too_few_pairs_a_small_bonus_and_too_much_slack() {
    let graph =
        Graph::from_matrix(2, 2, |i, j| [[Some(1), Some(5)], [Some(5), None]][i][j]).unwrap();
    let [a, b, x, y] = [0, 1, 2, 3].map(Vertex::nth);
    let (unit, bonus) = (1_000_000, 1_i128 << 70);
    let check = |pairs: &[(Vertex, Vertex)], pair_bonus, inertia: i32, prices: [i128; 4]| {
        let claim = Claim {
            objective: Objective::MinCost,
            pair_bonus,
            inertia: Weight::new(inertia).unwrap(),
        };
        verify_prices(&graph, &mut pairs.iter().copied(), &|_| 1, &|_, _| false, claim, &|v| {
            prices[v.index()]
        })
    };
    let best = [(a, y), (b, x)];
    assert!(check(&best, bonus, 0, [bonus - 5 * unit, bonus - 9 * unit, 4 * unit, 0]).is_ok());
    assert!(check(&[(a, x)], bonus, 0, [bonus - unit, 0, 0, 0]).is_err());
    assert!(check(&[(a, x)], 2 * unit, 0, [unit, 0, 0, 0]).unwrap_err().rule().contains("bonus"));
    let slack = [bonus - 3 * unit, bonus - 7 * unit, 2 * unit, 0];
    assert!(check(&best, bonus, 2, slack).is_ok() && check(&best, bonus, 1, slack).is_err());

    let cheapest = Dynamic::from_graph(graph.clone(), Assignment::new(Objective::MinCost)).unwrap();
    assert!(matches!(cheapest.price(a), Err(Error::Unsupported(_))));
}
