//! Tests of the flow with capacities, and of its verifier.

use super::*;
use crate::random::Rng;
use crate::testing::{Audit, Owner, assert_reached, grid_in_two_orders, holds_and_saves};
use crate::{Dynamic, Keyed};

impl Audit for Capacity {
    const WEIGHTS: &[f64] = &[0.0, 1.0, 1.0, 2.0, 0.87, 3.0, 5.5, 1e12];

    fn prepare(owner: &mut Owner<Self>) {
        owner.set_terminals(0, 1).unwrap();
    }

    fn prepare_loaded(owner: &mut Dynamic<Self>) {
        owner.set_terminals(Vertex::nth(0), Vertex::nth(1)).unwrap();
    }

    fn audit(&self, graph: &Graph) {
        self.trees.audit();
        assert_eq!(self.trees.residual.arc_count(), graph.edge_count());
    }
}

#[test]
fn the_value_is_that_of_the_least_of_all_cuts_with_the_trees_and_with_dinic() {
    // With a limit of 0, Dinic's algorithm takes over after the first augmenting path.
    for max_rebuilds in [MAX_REBUILDS, 0] {
        holds_and_saves(Capacity { max_rebuilds, ..Capacity::default() }, |owner| {
            let cut = owner.min_cut().map(|(from, to)| owner.edge_weight(from, to).unwrap());
            assert_eq!(cut.sum::<Total>(), owner.total_flow());
            // The capacity of the cut whose source side is this bit set of vertices.
            let capacity = |source_side: u32| -> Total {
                let leaving = owner.weighted_edges().filter(|&(from, to, _)| {
                    (source_side >> from) & 1 == 1 && (source_side >> to) & 1 == 0
                });
                leaving.map(|arc| arc.2).sum()
            };
            // On a small graph, try every cut that has vertex 0 but not vertex 1 on its source
            // side.
            if owner.keys().all(|&key| key < 8) {
                assert_eq!(
                    (0..64).map(|others| capacity(others << 2 | 1)).min(),
                    Some(owner.total_flow())
                );
            }
        });
    }
    assert_reached(&["capacity: adoption", "capacity: detour", "capacity: Dinic gains"]);
}

#[test]
fn flow_that_runs_in_a_cycle_is_taken_back() {
    let mut graph = Keyed::new(Capacity::default());
    let mut rng = Rng::new(1);
    graph.set_terminals(0, 1).unwrap();
    for _ in 0..20_000 {
        let from = rng.below(9);
        let step = 1 + rng.below(8);
        graph
            .insert_weighted_edge(from, (from + step) % 9, rng.below(8).saturating_sub(3))
            .unwrap();
        graph.verify().unwrap();
    }
    assert_reached(&["capacity: cycle"]);
}

/// Returns the work of computing a maximum flow from the left side of a grid to its right side, and
/// the mean work of then changing one capacity. All capacities are multiples of `scale`.
fn work_on_a_grid(scale: usize) -> (u64, u64) {
    /// The number of vertices along each side of the grid.
    const SIDE: u32 = 40;
    let [edges, _] = grid_in_two_orders(SIDE);
    let mut rng = Rng::new(1);
    let arcs: Vec<(u32, u32)> = edges.into_iter().flat_map(|(u, v)| [(u, v), (v, u)]).collect();
    let ends = (0..SIDE).flat_map(|row| [(9000, row * SIDE), (row * SIDE + SIDE - 1, 9001)]);
    let all =
        arcs.iter().copied().chain(ends).map(|(from, to)| (from, to, scale * (1 + rng.below(100))));
    let mut graph = Keyed::from_weighted_edges(all, Capacity::default()).unwrap().counting_work();
    graph.set_terminals(9000, 9001).unwrap();
    let solving = graph.dynamic().work().total();
    for i in 0..2000 {
        let (from, to) = arcs[rng.below(arcs.len())];
        graph.set_edge_weight(&from, &to, scale * rng.below(100)).unwrap();
        assert!(i % 20 > 0 || graph.verify().is_ok());
    }
    (solving, (graph.dynamic().work().total() - solving) / 2000)
}

#[test]
fn an_update_costs_a_small_part_of_solving_from_scratch_whatever_the_size_of_the_capacities() {
    let (solving, update) = work_on_a_grid(1);
    assert!(100 * update < solving, "{update} {solving}");
    assert_eq!(work_on_a_grid(1_000_000_000), (solving, update));
}

#[test]
fn a_negative_capacity_is_refused_and_changes_nothing() {
    let mut graph = Keyed::from_weighted_edges([('s', 't', 2)], Capacity::default()).unwrap();
    graph.set_terminals('s', 't').unwrap();
    for to in ['t', 'x'] {
        assert_eq!(graph.insert_weighted_edge('s', to, -1), Err(Error::NegativeCapacity));
    }
    assert_eq!(
        (graph.len(), graph.flow_on(&'s', &'t').to_f64(), graph.carries_flow(&'t', &'s')),
        (2, 2.0, false)
    );
    assert_eq!(graph.remove_vertex(&'t'), Err(Error::TerminalRemoved));
    assert!(Keyed::from_weighted_edges([('s', 't', -2)], Capacity::default()).is_err());
}

#[test]
fn the_verifier_rejects_too_much_and_too_little() {
    let mut graph = Graph::directed(2).unwrap();
    let [s, t] = [0, 1].map(Vertex::nth);
    graph.insert_weighted_edge(s, t, 2.5).unwrap();
    let check = |amount: f64| {
        crate::flow::verify_amounts(&graph, (s, t), [(s, t, Weight::new(amount).unwrap())], |v| {
            v == s
        })
    };
    assert_eq!(
        [2.5, 2.6, 2.4, -1.0].map(|amount| check(amount).is_ok()),
        [true, false, false, false]
    );
}
