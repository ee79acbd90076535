use super::*;
use crate::testing::{
    Audit, assert_reached, for_random_scripts, grid_in_two_orders, holds_at_every_effort,
    random_edges, run,
};
use crate::{Coloring, Keyed};

impl Audit for Few {
    fn audit(&self, graph: &Graph) {
        for v in graph.vertices().map(Vertex::slot) {
            let price = if self.pins.is_pinned(v) { FORBIDDEN } else { graph.degree_at(v) as u32 };
            assert_eq!(self.walk.nodes[v].price, price);
            assert!(self.classes.members(self.color(v)).contains(&v) != self.uncolored.contains(v));
        }
        let listed: usize =
            self.classes.colors().map(|color| self.classes.members(color).len()).sum();
        assert_eq!(listed + self.uncolored.slots().len(), graph.vertex_count());
        assert!(self.walk.moved.is_empty() && self.undo_log.is_empty());
    }
}

#[test]
fn it_stays_proper_and_without_gaps_at_every_effort() {
    holds_at_every_effort(
        |effort| Few::new(1).with_effort(effort),
        |owner| owner.color_count() as i128,
    );
    assert_reached(&[
        "few: neighbours made room",
        "few: gap",
        "few: colour given back",
        "effort: out of budget",
    ]);
}

#[test]
fn there_is_at_most_one_colour_more_than_the_largest_degree_so_far() {
    for effort in [0, 8] {
        for_random_scripts(|updates| {
            let (mut graph, mut largest) = (Keyed::new(Few::default().with_effort(effort)), 0);
            for &update in updates {
                graph.update(update).unwrap();
                largest =
                    graph.keys().filter_map(|key| graph.degree(key)).fold(largest, usize::max);
                assert!(graph.color_count() <= largest + 1);
            }
        });
    }
}

#[test]
fn bipartite_graphs_get_two_colours_and_an_odd_cycle_three_until_it_is_cut() {
    let two_sided =
        random_edges(500, 3000, 1).into_iter().map(|(u, v)| (2 * u, 2 * v + 1)).collect();
    let star = (1..3000).map(|leaf| (0, leaf)).collect();
    for edges in grid_in_two_orders(50).into_iter().chain([two_sided, star]) {
        assert_eq!(edges.iter().copied().collect::<Keyed<u32, Few>>().color_count(), 2);
        assert_eq!(Keyed::from_edges(edges, Few::default()).unwrap().color_count(), 2);
    }
    let cycle = "+0 1,+1 2,+2 3,+3 4,+4 0";
    for (more, colors) in [("", 3), (",-2 3", 2), (",-1", 2), (",-0,-2,-3 4", 1)] {
        assert_eq!(run(Few::default(), 5, &format!("{cycle}{more}")).color_count(), colors);
    }
}

#[test]
fn it_beats_first_fit_and_follows_a_graph_that_thins_at_a_cost_in_proportion_to_its_effort() {
    let edges = random_edges(300, 12_000, 1);
    let mut graph = Keyed::new(Few::default()).counting_work();
    graph.extend(edges.iter().copied());
    assert!(
        4 * graph.color_count()
            <= 3 * edges.iter().copied().collect::<Keyed<u32, Coloring>>().color_count()
    );
    edges[1500..].iter().for_each(|(u, v)| _ = graph.remove_edge(u, v));
    let anew = Keyed::from_edges(graph.edges().map(|(&u, &v)| (u, v)), Few::default()).unwrap();
    assert!(graph.color_count() <= anew.color_count() + 1 && graph.color_count() <= 5);
    assert!(graph.dynamic().work().total() <= 22_500 * (8 * WORK_PER_EDGE as u64 + 20));
}

#[test]
fn pins_bans_and_the_limit_hold() {
    use crate::testing::pins::{Model, Solutions, holds_with_many_pins, obeys_pins};
    // Two bits for each key; 3 is no colour.
    fn color(code: u32, v: u32) -> Option<u32> {
        Some(code >> (2 * v) & 3).filter(|&color| color < 3)
    }
    let value = |code: u32, model: &Model| {
        let is_proper = model
            .edges
            .keys()
            .all(|&(u, v)| color(code, u).is_none() || color(code, u) != color(code, v));
        is_proper.then(|| model.keys.iter().filter_map(|&v| color(code, v)).count() as i64)
    };
    let holds =
        |code, item| matches!(item, Item::Color(v, wanted) if color(code, v) == Some(wanted));
    let colorings =
        Solutions { count: 1024, value, holds, item: |v, other| Item::Color(v, other % 4) };
    let colored = |owner: &Keyed<u32, Few>| (owner.len() - owner.uncolored().len()) as i64;
    assert!(obeys_pins(Few::default().with_max_colors(3), &colorings, colored) > 0.98);
    for limit in [1, 2, 4, u32::MAX] {
        let engine = || Few::default().with_max_colors(limit);
        for engine in [engine(), engine().with_effort(0), engine().with_inertia(0.2).unwrap()] {
            holds_with_many_pins(engine, |v, other| Item::Color(v, other % 7));
        }
    }
    assert_reached(&["few: room again"]);
}

#[test]
fn under_a_limit_idle_time_leaves_no_more_waiting() {
    let cost =
        |owner: &Keyed<u32, Few>| (100 * owner.uncolored().len() + owner.color_count()) as i128;
    holds_at_every_effort(|effort| Few::new(1).with_effort(effort).with_max_colors(3), cost);
    let fan = (1..9).flat_map(|v| [(0, v), (v, v + 1)]);
    let mut fan_in_two = Keyed::new(Few::default().with_max_colors(2));
    fan_in_two.extend(fan);
    fan_in_two.improve(100_000);
    assert!(fan_in_two.uncolored().eq([&0]));
    assert_reached(&["few: trade"]);
    let mut none = Keyed::new(Few::default().with_max_colors(0));
    none.insert_vertex('a').unwrap();
    let v = none.vertex(&'a').unwrap();
    assert_eq!((none.dynamic().color(v), none.items().count()), (Err(Error::Uncolored(v)), 0));
}

#[test]
fn a_far_pin_forces_a_gap_and_no_further_colour() {
    let [edges, _] = grid_in_two_orders(10);
    let mut grid: Keyed<u32, Few> = edges.into_iter().collect();
    grid.pin(Item::Color(&0, 9)).unwrap();
    grid.improve(100_000);
    assert_eq!((grid.color(&0), grid.color_count()), (Some(9), 2));
    assert!(matches!(grid.pin(Item::Color(&1, u32::MAX)), Err(Error::Unsupported(_))));
    grid.lift(Item::Color(&0, 9)).unwrap();
    assert!(grid.keys().all(|key| grid.color(key) < Some(2)));
}

#[test]
fn a_pin_on_a_high_colour_costs_the_other_vertices_no_work_and_no_colour() {
    let [plain, pinned] = [None, Some(65_535)].map(|color| {
        let mut graph = Keyed::new(Few::default()).counting_work();
        graph.insert_vertex(u32::MAX).unwrap();
        if let Some(color) = color {
            graph.pin(Item::Color(&u32::MAX, color)).unwrap();
        }
        graph.extend(random_edges(1000, 5000, 1));
        graph.verify().unwrap();
        (graph.color_count(), graph.dynamic().work().total())
    });
    assert!(pinned.0 <= plain.0 && pinned.1 <= plain.1 * 5 / 4, "{pinned:?} {plain:?}");
}

#[test]
fn inertia_leaves_no_vertex_uncoloured_that_a_walk_can_place() {
    let edges = random_edges(200, 3000, 1);
    let limit = Keyed::from_edges(edges.iter().copied(), Few::default()).unwrap().color_count() + 1;
    let mut graph =
        Keyed::new(Few::default().with_max_colors(limit as u32).with_inertia(1).unwrap());
    graph.extend(edges);
    assert_eq!(graph.uncolored().len(), 0);
}

#[test]
fn the_tabu_search_saves_colours_and_colours_waiting_vertices_on_a_dense_graph() {
    let edges = random_edges(80, 2000, 1);
    let idle = |engine: Few| {
        let mut graph = Keyed::from_edges(edges.iter().copied(), engine.with_effort(0)).unwrap();
        let before = (graph.color_count(), graph.uncolored().len());
        graph.ban(Item::Color(&0, 1)).and(graph.pin(Item::Color(&1, 2))).unwrap();
        for _ in 0..20 {
            graph.improve(200_000);
            graph.verify().unwrap();
            graph.dynamic().engines().audit(graph.graph());
        }
        assert_reached(&["few: tabu search gains"]);
        (before, (graph.color_count(), graph.uncolored().len()))
    };
    let ((colors_before, _), (colors, _)) = idle(Few::default());
    assert!(colors + 3 <= colors_before, "{colors} {colors_before}");
    let ((_, waiting_before), (_, waiting)) =
        idle(Few::default().with_max_colors(colors as u32 - 2));
    assert!(2 * waiting < waiting_before, "{waiting} {waiting_before}");
}

#[test]
fn complete_gives_two_colours_to_a_bipartite_graph_whose_swap_exceeds_the_cap() {
    let mut paths = Keyed::new(Few::default().with_max_work(500));
    paths.extend((0..2000).filter(|&v| v != 1000).map(|v| (v, v + 1)));
    let same_color = [1001, 1002].into_iter().find(|v| paths.color(v) == paths.color(&1000));
    paths.insert_edge(1000, same_color.unwrap()).unwrap();
    assert_eq!(paths.color_count(), 3);
    paths.complete();
    assert_eq!(paths.color_count(), 2);
}

#[test]
fn under_inertia_a_colour_is_given_back_only_if_few_enough_move() {
    for (inertia, colors) in [(0.0, 2), (0.9, 2), (1.0, 3)] {
        let engine = Few::default().with_inertia(inertia).unwrap();
        let mut triangle = run(engine, 3, "+0 1,+1 2,+2 0");
        let ends = [0, 2]
            .map(|color| *triangle.keys().find(|key| triangle.color(*key) == Some(color)).unwrap());
        triangle.remove_edge(&ends[0], &ends[1]).unwrap();
        assert_eq!(
            (triangle.color_count(), triangle.changes().count()),
            (colors, 2 * (3 - colors))
        );
    }
    crate::testing::holds_and_saves(Few::default().with_inertia(0.1).unwrap(), |_| {});
}
