//! Tests of the flow with capacities, and of its verifier.

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::random::Rng;
use crate::testing::{Audit, Owner, assert_reached, grid_in_two_orders, holds_and_saves, replay};
use crate::{Dynamic, Keyed, Update};

impl Audit for Capacity {
    const WEIGHTS: &[f64] = &[0.0, 1.0, 1.0, 2.0, 0.87, 3.0, 5.5, 1e12];

    fn prepare(owner: &mut Owner<Self>) {
        owner.set_terminals(0, 1).unwrap();
    }

    fn prepare_loaded(owner: &mut Dynamic<Self>) {
        owner.set_terminals(Vertex::nth(0), Vertex::nth(1)).unwrap();
    }

    fn audit(&self, graph: &Graph) {
        let Some(solver) = &self.solver else { return };
        solver.trees.audit();
        let afresh = ResidualGraph::of(graph, solver.residual().terminals);
        assert_eq!(solver.residual().arcs.count(), afresh.arcs.count());
        assert_eq!(solver.residual().totals, afresh.totals);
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
    assert_reached(&[
        "capacity: adoption",
        "capacity: detour",
        "capacity: Dinic gains",
        "capacity: a root changes trees",
    ]);
}

/// The number of vertices in the graphs whose cuts are all tried.
const SMALL: u32 = 7;

/// The capacities of a small graph, kept without the library.
type Model = BTreeMap<(u32, u32), Weight>;

/// The least capacity of a cut between the terminals, by trying all cuts. `None` if the engine must
/// refuse this graph as unbounded.
fn least_cut(model: &Model, [source, sink]: [u32; 2]) -> Option<Total> {
    let contains = |side: u32, v: u32| (side >> v) & 1 == 1;
    let capacity = |side: u32| -> Total {
        let leaving = model.iter().filter(|((u, v), _)| contains(side, *u) && !contains(side, *v));
        leaving.map(|(_, &capacity)| capacity).sum()
    };
    let sides = (0..1 << SMALL).filter(|&side| contains(side, source) && !contains(side, sink));
    let least: Total = sides.map(capacity).min().unwrap();
    let has_unbounded_arc: bool = model
        .iter()
        .any(|(&(from, to), capacity)| capacity.is_unbounded() && from != sink && to != source);
    if has_unbounded_arc && least >= Weight::MAX.into() { None } else { Some(least) }
}

/// Draws an update, and applies it to the model unless it must be refused. Returns it with that verdict.
fn draw_update(
    rng: &mut Rng,
    model: &mut Model,
    terminals: [u32; 2],
    capacities: &[Weight],
) -> (Update<u32>, Result<(), Error>) {
    let from = rng.below(SMALL as usize) as u32;
    let to = (from + 1 + rng.below(SMALL as usize - 1) as u32) % SMALL;
    match rng.below(20) {
        0 if !terminals.contains(&from) => {
            model.retain(|&(u, v), _| u != from && v != from);
            (Update::RemoveVertex(from), Ok(()))
        }
        0..5 => {
            model.remove(&(from, to));
            (Update::RemoveEdge(from, to), Ok(()))
        }
        _ => {
            let capacity: Weight = capacities[rng.below(capacities.len())];
            let update = Update::InsertWeighted(from, to, capacity);
            let mut changed: Model = model.clone();
            changed.insert((from, to), capacity);
            if least_cut(&changed, terminals).is_none() {
                return (update, Err(Error::UnboundedFlow));
            }
            *model = changed;
            (update, Ok(()))
        }
    }
}

/// Compares single updates, deferred repair and a bulk start with the least of all cuts, while arcs get
/// these capacities and the terminals change. Returns how many updates and terminals were refused.
fn compare_with_all_cuts(capacities: &[Weight]) -> [usize; 2] {
    let mut rng = Rng::new(1);
    let mut model = Model::new();
    let mut terminals: [u32; 2] = [0, 1];
    let mut single: Owner<Capacity> = Keyed::new(Capacity::default());
    single.set_terminals(0, 1).unwrap();
    let mut deferred: Owner<Capacity> = single.clone();
    let mut feeds = [BTreeSet::new(), BTreeSet::new()];
    let mut refusals: [usize; 2] = [0, 0];
    let check = |owner: &Owner<Capacity>, model: &Model, terminals: [u32; 2]| {
        assert_eq!(Some(owner.total_flow()), least_cut(model, terminals));
        let arcs = owner.weighted_edges().map(|(&from, &to, capacity)| ((from, to), capacity));
        assert_eq!(arcs.collect::<Model>(), *model);
        owner.verify().unwrap();
        owner.dynamic().engines().audit(owner.graph());
    };
    for length in [1, 3, 10, 100].into_iter().cycle().take(100) {
        let scope = deferred.with_deferred_repair(|scope| {
            for _ in 0..length {
                let (update, verdict) = draw_update(&mut rng, &mut model, terminals, capacities);
                assert_eq!(single.update(update).map(drop), verdict);
                assert_eq!(scope.update(update).map(drop), verdict);
                if rng.below(200) == 0 {
                    // The catalog can choose terminals within a scope.
                    scope.owner.set_terminals(terminals[0], terminals[1]).unwrap();
                }
                check(&single, &model, terminals);
                replay(&single, &mut feeds[0]);
                refusals[0] += usize::from(verdict.is_err());
            }
            Ok(())
        });
        scope.unwrap();
        check(&deferred, &model, terminals);
        replay(&deferred, &mut feeds[1]);

        let arcs = model.iter().map(|(&(from, to), &capacity)| (from, to, capacity));
        let mut bulk = Keyed::from_weighted_edges(arcs, Capacity::default()).unwrap();
        bulk.set_terminals(terminals[0], terminals[1]).unwrap();
        check(&bulk, &model, terminals);

        let source = rng.below(SMALL as usize) as u32;
        let sink: u32 = (source + 1) % SMALL;
        let verdict = least_cut(&model, [source, sink]).map(drop).ok_or(Error::UnboundedFlow);
        // A vertex that the script has removed would come back as a terminal.
        if length == 1 || !single.contains_key(&source) || !single.contains_key(&sink) {
            continue;
        }
        match verdict {
            Ok(()) => terminals = [source, sink],
            Err(_) => refusals[1] += 1,
        }
        for (owner, feed) in [&mut single, &mut deferred].into_iter().zip(&mut feeds) {
            assert_eq!(owner.set_terminals(source, sink), verdict);
            check(owner, &model, terminals);
            replay(owner, feed);
        }
    }
    refusals
}

#[test]
fn all_three_ways_of_solving_find_the_least_cut_and_refuse_exactly_the_unbounded_flows() {
    let small = [0.0, 1.0, 2.0, 0.87, 5.5, 9.0].map(|capacity| Weight::new(capacity).unwrap());
    let with = |more: &[Weight]| compare_with_all_cuts(&[&small, more].concat());
    assert_eq!(with(&[]), [0, 0]);
    assert_eq!(with(&[Weight::MAX; 6]), [0, 0]);
    let large = Weight::new(4e11).unwrap();
    for more in [&[Weight::UNBOUNDED; 2][..], &[Weight::UNBOUNDED, Weight::MAX, large, large]] {
        assert!(with(more).iter().all(|&refusals| refusals > 0));
    }
    assert_reached(&["capacity: from scratch", "capacity: trial"]);
}

#[test]
fn hubs_that_come_and_go_keep_their_arcs_and_give_their_memory_back() {
    /// The number of vertices. A hub has arcs to more of them than a scan is allowed to read.
    const COUNT: u32 = 100;
    let mut owner: Owner<Capacity> = Keyed::new(Capacity::default());
    let mut feed = BTreeSet::new();
    owner.set_terminals(0, 1).unwrap();
    for v in 2..COUNT {
        let (from, to) = if v % 2 == 0 { (0, v) } else { (v, 1) };
        owner.insert_weighted_edge(from, to, v).unwrap();
    }
    for hub in 2..12 {
        let others = (2..COUNT).filter(|&v| v != hub);
        let arcs = others.map(|v| if v % 2 == 0 { (v, hub) } else { (hub, v) });
        let insertions = arcs.clone().map(|(from, to)| Update::InsertEdge(from, to));
        let removals = arcs.map(|(from, to)| Update::RemoveEdge(from, to));
        for batch in insertions.chain(removals).collect::<Vec<_>>().chunks(hub as usize) {
            owner.apply_deferred(batch).unwrap();
            owner.verify().unwrap();
            owner.dynamic().engines().audit(owner.graph());
            replay(&owner, &mut feed);
        }
    }
    let solver: &Solver = owner.dynamic().engines().solver.as_ref().unwrap();
    assert!(solver.residual().arcs.end() <= 6 * COUNT);
    assert_reached(&["capacity: compaction"]);
}

#[test]
fn a_deferred_change_of_all_capacities_costs_a_few_solutions_from_scratch() {
    /// The number of arcs in the path.
    const LENGTH: u32 = 1000;
    let path = (0..LENGTH).map(|v| (v, v + 1, 2 * LENGTH));
    let mut owner = Keyed::from_weighted_edges(path, Capacity::default()).unwrap().counting_work();
    owner.set_terminals(0, LENGTH).unwrap();
    let solving: u64 = owner.dynamic().work().total();
    // Each of these updates lowers the flow along the whole path.
    let lower = |v: u32| Update::InsertWeighted(v, v + 1, Weight::new(LENGTH - v).unwrap());
    owner.apply_deferred(&(0..LENGTH).map(lower).collect::<Vec<_>>()).unwrap();
    assert_eq!(owner.total_flow(), Weight::ONE.into());
    assert!(owner.dynamic().work().total() - solving < 4 * solving);
}

/// Loads a flow from 0 to 1 that saturates all the `arcs`, whether or not the engine would find it.
#[cfg(feature = "serde")]
fn load_saturated(arcs: &[(u32, u32, u32)]) -> Owner<Capacity> {
    let mut owner = Keyed::from_weighted_edges(arcs.iter().copied(), Capacity::default()).unwrap();
    owner.set_terminals(0, 1).unwrap();
    let flows = owner.graph().weighted_edges().map(|(u, v, weight)| (u.slot(), v.slot(), weight));
    let flows: Vec<ArcFlow> = flows.collect();
    owner.edit(|engine: &mut Capacity, _| engine.loaded_flows = Some(flows));
    let mut bytes: Vec<u8> = Vec::new();
    owner.save(&mut bytes).unwrap();
    Owner::load(&bytes[..]).unwrap()
}

#[cfg(feature = "serde")]
#[test]
fn flow_that_runs_in_a_cycle_is_taken_back() {
    /// The last vertex of the cycle, which is too long for the search for a detour.
    const LAST: u32 = 400;
    let mut arcs: Vec<(u32, u32, u32)> = vec![(0, LAST + 1, 1), (LAST + 1, 2, 1), (2, 1, 1)];
    arcs.extend((2..LAST).map(|v| (v, v + 1, 5)).chain([(LAST, 2, 5)]));
    for (from, to, value) in [(2, 1, 0.0), (7, 8, 1.0)] {
        let mut owner: Owner<Capacity> = load_saturated(&arcs);
        owner.remove_edge(&from, &to).unwrap();
        owner.verify().unwrap();
        assert_eq!(owner.total_flow().to_f64(), value);
    }
    assert_reached(&["capacity: cycle", "capacity: the arc lies on a cycle"]);
}

#[cfg(feature = "serde")]
#[test]
fn a_saved_flow_that_runs_both_ways_between_two_vertices_is_loaded_as_it_is() {
    let mut loaded: Owner<Capacity> = load_saturated(&[(0, 2, 1), (2, 3, 3), (3, 2, 2), (3, 1, 1)]);
    assert_eq!(loaded.flow_on(&3, &2).to_f64(), 2.0);
    let mut feed = crate::testing::solution(&loaded);
    loaded.remove_edge(&3, &2).unwrap();
    replay(&loaded, &mut feed);
    loaded.verify().unwrap();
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
    graph.insert_weighted_edge(s, t, Weight::UNBOUNDED).unwrap();
    for amount in [Weight::MAX, Weight::UNBOUNDED] {
        assert!(crate::flow::verify_amounts(&graph, (s, t), [(s, t, amount)], |v| v == s).is_err());
    }
}

#[test]
fn no_other_engine_is_given_an_unbounded_weight() {
    use crate::matching::{Assignment, Heavy};

    let refusal = Some(Error::InvalidWeight);
    let mut heavy = Keyed::new(Heavy::default());
    assert_eq!(heavy.insert_weighted_edge(0, 1, Weight::UNBOUNDED).err(), refusal);
    assert_eq!(
        heavy.insert_with_weighted_neighbors(0, None, [(1, Weight::UNBOUNDED)]).err(),
        refusal
    );
    assert!(heavy.is_empty());
    let edges = [(0, 1, Weight::UNBOUNDED)];
    assert_eq!(Keyed::from_weighted_edges(edges, Assignment::default()).err(), refusal);
    assert_eq!(Heavy::default().with_inertia(Weight::UNBOUNDED).err(), refusal);
    assert_eq!(Assignment::default().with_inertia(Weight::UNBOUNDED).err(), refusal);
}

#[cfg(feature = "serde")]
#[test]
fn unbounded_capacities_are_read_saved_and_loaded() {
    use crate::stream::{ReadOptions, Reader};

    let options = ReadOptions::default().directed(true).edge_weights(true);
    for text in ["+ 0 2 inf\n+ 2 1 3\n", "from,to,capacity\n0,2,Inf\n2,1,3\n"] {
        let mut owner: Owner<Capacity> = Keyed::new(Capacity::default());
        owner.set_terminals(0, 1).unwrap();
        for update in Reader::new(text.as_bytes(), &options).unwrap() {
            owner.update(update.unwrap().map(|name| name.number().unwrap() as u32)).unwrap();
        }
        let mut bytes: Vec<u8> = Vec::new();
        owner.save(&mut bytes).unwrap();
        let mut loaded = Owner::<Capacity>::load(&bytes[..]).unwrap();
        assert_eq!(loaded.edge_weight(&0, &2).unwrap().to_string(), "inf");
        assert_eq!(loaded.total_flow().to_f64(), 3.0);
        assert_eq!(loaded.set_edge_weight(&2, &1, Weight::UNBOUNDED), Err(Error::UnboundedFlow));
    }
}
