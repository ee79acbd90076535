use super::*;
use crate::random::Rng;
use crate::stream::Workload;
use crate::testing::{Audit, assert_reached, holds_and_saves, holds_at_every_effort, run};
use crate::{Dynamic, Keyed, mis::Counter};

impl Audit for Large {
    fn audit(&self, graph: &Graph) {
        let nodes = &self.search.set.nodes;
        for v in graph.vertices().map(Vertex::slot) {
            let opposes = |w: &&Slot| match nodes[v].is_member() {
                true => nodes[**w].only_blocker() == Some(v),
                false => nodes[**w].is_member(),
            };
            let opponents: Vec<Slot> = graph.adjacent(v).iter().filter(opposes).copied().collect();
            assert_eq!(
                nodes[v].opposing_weight,
                opponents.iter().map(|&w| u128::from(nodes[w].weight)).sum()
            );
            if !nodes[v].is_member() {
                let is_barred = self.pins.rules.any_at(v)
                    || opponents.iter().any(|&w| self.pins.must_stay_in(w));
                assert_eq!(
                    nodes[v].blockers,
                    opponents.len() as u32 + u32::from(is_barred) * set::BARRED
                );
                assert!(nodes[v].only_blocker().is_none_or(|member| member == opponents[0]));
            }
        }
        let search = &self.search;
        assert!(
            search.candidates.is_empty() && search.freed.is_empty() && search.set.moves.is_empty()
        );
    }
}

#[test]
fn the_set_and_its_tallies_are_right_at_every_effort() {
    holds_at_every_effort(
        |effort| Large::new(1).with_effort(effort),
        |owner| -(owner.mis_weight() as i128),
    );
    assert_reached(&["large: walk gains", "large: distant walk", "effort: out of budget"]);
}

#[test]
fn a_member_is_swapped_for_two_as_soon_as_an_update_allows_it() {
    let engine = || Large::new(0).with_effort(1);
    holds_and_saves(engine(), |owner| {
        for member in owner.mis() {
            let is_tight = |w: &&u32| owner.neighbors(*w).filter(|&x| owner.in_mis(x)).count() == 1;
            let tight: Vec<&u32> = owner.neighbors(member).filter(is_tight).collect();
            let is_clique =
                tight.iter().all(|a| tight.iter().all(|b| a == b || owner.contains_edge(*a, *b)));
            // A dense part can use up the budget.
            assert!(is_clique || owner.graph().edge_count() > 40);
        }
    });
    assert_eq!(run(engine(), 3, "+0 1,+1 2,+0 2,-0 1").mis_size(), 2);
}

#[test]
fn a_vertex_displaces_lighter_members_and_gives_way_to_heavier_neighbours() {
    let mut star =
        Keyed::from_edges([(0, 1), (0, 2), (0, 3)], Large::default().with_effort(1)).unwrap();
    for (v, weight, members, total) in
        [(0, 4, 1, 4), (1, 3, 3, 5), (0, u64::MAX, 1, u64::MAX.into()), (0, 1, 3, 5)]
    {
        assert_eq!(star.set_mis_weight(&v, weight), Ok(true));
        assert_eq!((star.mis_size(), star.mis_weight()), (members, total));
    }
    assert_eq!(star.set_mis_weight(&0, 0), Err(crate::Error::ZeroWeight));
}

#[test]
fn members_that_shield_each_other_are_evicted_together() {
    let mut graph =
        Keyed::from_edges((0..4).flat_map(|hub| (4..30).map(move |v| (hub, v))), Large::default())
            .unwrap();
    for weight in [100, 1] {
        (0..4).for_each(|hub| _ = graph.set_mis_weight(&hub, weight).unwrap());
        assert_eq!(graph.mis_size(), 4);
    }
    graph.improve_mis(10_000);
    assert_eq!(graph.mis_size(), 26);
    assert_reached(&["large: kick gains"]);
}

fn optimum(graph: &Graph, weight: impl Fn(Vertex) -> u64) -> u128 {
    let edges: Vec<u32> = graph.edges().map(|(u, v)| 1 << u.index() | 1 << v.index()).collect();
    let sets = (0..1u32 << graph.vertex_count())
        .filter(|set| edges.iter().all(|edge| set & edge != *edge));
    let total = |set: u32| {
        graph.vertices().filter(|v| set >> v.index() & 1 == 1).map(|v| u128::from(weight(v))).sum()
    };
    sets.map(total).max().unwrap()
}

#[test]
fn it_is_near_the_optimum_of_small_graphs_and_idle_time_only_brings_it_nearer() {
    for heaviest in [1, 100] {
        let (mut rng, [mut found, mut improved, mut best]) = (Rng::new(5), [0; 3]);
        for seed in 0..150 {
            let mut owner =
                Dynamic::from_graph(Graph::with_vertices(12).unwrap(), Large::new(seed)).unwrap();
            for _ in 0..20 + seed {
                let [u, v] = [(); 2].map(|()| Vertex::nth(rng.below(12) as u32));
                if u == v || rng.below(4) == 0 {
                    owner.set_mis_weight(u, 1 + rng.below(heaviest) as u64).unwrap();
                } else if !owner.insert_edge(u, v).unwrap() {
                    owner.remove_edge(u, v).unwrap();
                }
                owner.verify().unwrap();
                owner.engines().audit(owner.graph());
            }
            found += owner.mis_weight();
            for work in [0, 7, 100, 5000] {
                let before = owner.mis_weight();
                owner.improve_mis(work);
                owner.verify().unwrap();
                assert!(owner.mis_weight() >= before);
            }
            improved += owner.mis_weight();
            best += optimum(owner.graph(), |v| owner.engines().weight(v.slot()));
        }
        assert!(
            100 * found >= 98 * best && 1000 * improved >= 995 * best && improved <= best,
            "{found} {improved} {best}"
        );
    }
}

#[test]
fn the_effort_bounds_the_extra_work_of_all_updates_so_far_and_of_idle_time() {
    for (&workload, effort) in Workload::ALL.iter().flat_map(|w| [(w, 1), (w, 3)]) {
        let stream = workload.generate(12_000, 1);
        let mut owner =
            Dynamic::from_graph(stream.empty_graph(), Large::default().with_effort(effort))
                .unwrap()
                .counting_work();
        let mut extra = 0;
        for (count, &update) in (1..).zip(stream.updates().iter().take(14_000)) {
            let before = owner.work().total();
            let (crate::Update::InsertEdge(u, v) | crate::Update::RemoveEdge(u, v)) = update else {
                unreachable!()
            };
            let graph = owner.graph();
            let around =
                |v: Slot| graph.adjacent(v).iter().map(|&w| 2 + graph.degree_at(w)).sum::<usize>();
            let members = [u, v].map(|end| owner.engines().contains(end.slot()));
            // Maximality moves one end, and after a conflict the neighbours of the one that left.
            let upkeep = match members {
                [true, true] => around(u.slot()).max(around(v.slot())),
                _ => graph.degree_at(u.slot()).max(graph.degree_at(v.slot())),
            };
            owner.update(update).unwrap();
            extra += (owner.work().total() - before).saturating_sub(upkeep as u64 + 3);
            assert!(
                extra <= count * u64::from(effort) * Large::WORK_PER_EFFORT as u64,
                "{workload:?}: {extra}"
            );
        }
        let before = owner.work().total();
        owner.improve_mis(300_000);
        let idle_work = owner.work().total() - before;
        assert!((1..=300_000).contains(&idle_work), "{workload:?}: {idle_work}");
    }
}

#[test]
fn it_beats_the_counters_on_a_random_graph_by_a_tenth() {
    let stream = Workload::Uniform.generate(4000, 1);
    let mut owner =
        Dynamic::from_graph(stream.empty_graph(), (Large::default(), Counter::default())).unwrap();
    owner.apply(stream.updates()).unwrap();
    assert!(10 * owner.engines().0.size() >= 11 * owner.engines().1.size());
}

#[test]
fn unused_budget_moves_a_hub_that_is_too_expensive_for_one_update() {
    const HUB: u32 = u32::MAX;
    for effort in [1, 8] {
        let engine = || Keyed::new(Large::default().with_effort(effort));
        let mut late = engine();
        late.extend(
            (0..20_000).map(|i| (2 * i, 2 * i + 1)).chain((0..20_000).map(|i| (HUB, 2 * i))),
        );
        (0..20_000).for_each(|i| _ = late.remove_vertex(&(2 * i + 1)));
        assert_eq!(late.mis_size(), 20_000);

        let mut star = engine();
        star.extend((0..20_000).map(|i| (HUB, i)));
        star.set_mis_weight(&HUB, 1 << 30).unwrap();
        assert!(star.mis().eq([&HUB]));
    }
}

#[test]
fn a_move_that_the_budget_does_not_cover_is_made_once_it_does() {
    let mut star = Keyed::new(Large::default().with_effort(1));
    star.extend((1..20_000).map(|leaf| (0, leaf)));
    (0..9).for_each(|i| _ = star.set_mis_weight(&0, if i % 2 == 0 { 1 << 30 } else { 1 }));
    assert_reached(&["large: postponed"]);
    (0..200).for_each(|_| _ = star.set_mis_weight(&1, 1));
    assert_eq!(star.mis_size(), 1);
}

#[test]
fn it_is_within_a_fortieth_of_the_optimum_on_a_grid_in_any_order() {
    for edges in crate::testing::grid_in_two_orders(60) {
        assert!(40 * edges.into_iter().collect::<Keyed<u32, Large>>().mis_size() >= 39 * 1800);
    }
}

#[test]
fn pins_and_bans_hold_in_a_set_and_in_a_cover() {
    use crate::testing::pins::{Model, Solutions, holds_with_many_pins, obeys_pins};
    let value = |set: u32, model: &Model| {
        let is_independent = model.edges.keys().all(|&(u, v)| set >> u & set >> v & 1 == 0);
        is_independent.then(|| model.keys.iter().filter(|&key| set >> key & 1 == 1).count() as i64)
    };
    let holds = |set: u32, item: Item<u32>| {
        (set >> item.vertices().0 & 1 == 1) == matches!(item, Item::Member(_))
    };
    let sets = Solutions { count: 32, value, holds, item: |v, _| Item::Member(v) };
    assert!(obeys_pins(Large::default(), &sets, |owner| owner.mis_size() as i64) > 0.98);
    let covers = Solutions { item: |v, _| Item::Covering(v), ..sets };
    assert!(
        obeys_pins(crate::cover::Small::default(), &covers, |owner| (owner.len()
            - owner.cover().len())
            as i64)
            > 0.98
    );
    for engine in [
        Large::default().with_effort(0),
        Large::default(),
        Large::default().with_inertia(0.1).unwrap(),
    ] {
        holds_with_many_pins(engine, sets.item);
    }
}

#[test]
fn a_pin_beats_any_weight_at_any_degree() {
    let mut star = Keyed::new(Large::default().with_effort(0));
    star.extend((1..30_000).map(|leaf| (0, leaf)));
    star.set_mis_weight(&1, u64::MAX).unwrap();
    assert_eq!((star.pin(Item::Member(&0)), star.mis_size()), (Ok(true), 1));
    assert_eq!(
        (star.remove_vertex(&0), star.insert_edge(0, 1), star.rules().count()),
        (Ok(true), Ok(true), 0)
    );
}

#[test]
fn inertia_prices_each_vertex_that_a_swap_changes() {
    for (inertia, members) in [(0.0, 2), (0.333333, 2), (0.333334, 1)] {
        let mut path = Keyed::new(Large::default().with_inertia(inertia).unwrap());
        path.extend([(0, 1), (0, 2)]);
        path.pin(Item::Member(&0)).and(path.lift(Item::Member(&0))).unwrap();
        path.improve(1000);
        assert_eq!(path.mis_size(), members);
    }
    assert!(
        Large::default().with_inertia(-1).is_err()
            && Large::default().with_inertia(f64::NAN).is_err()
    );
    holds_and_saves(Large::new(1).with_inertia(0.3).unwrap(), |_| {});
}

#[test]
fn inertia_halves_the_adjustments_on_a_window_and_keeps_nearly_all_of_the_size() {
    let stream = Workload::Window.generate(4000, 1);
    let [free, inert] =
        [Large::default(), Large::default().with_inertia(0.3).unwrap()].map(|engine| {
            let mut owner = Dynamic::from_graph(stream.empty_graph(), engine).unwrap();
            owner.apply(stream.updates()).unwrap();
            (owner.adjustments(), owner.mis_size())
        });
    assert!(2 * inert.0 <= free.0 && 100 * inert.1 >= 96 * free.1, "{free:?} {inert:?}");
}

#[test]
fn without_effort_nothing_is_postponed() {
    let mut graph = crate::Keyed::new(Large::new(1).with_effort(0));
    graph.extend([(0, 1), (1, 2), (0, 3), (3, 4), (3, 5), (6, 1), (6, 7), (6, 8)]);
    (1..9).step_by(3).for_each(|v| _ = graph.remove_vertex(&v));
    graph.extend((10..40).flat_map(|v| [(v, v + 1), (v, v + 7)]));
    assert!(graph.dynamic().engines().search.postponed.slots().is_empty());
}
