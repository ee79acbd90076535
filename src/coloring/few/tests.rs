use super::*;
use crate::testing::{
    Audit, assert_reached, for_random_scripts, grid_in_two_orders, holds_at_every_effort,
    random_edges, run,
};
use crate::{Coloring, Keyed};

impl Audit for Few {
    fn audit(&self, graph: &Graph) {
        for v in graph.vertices().map(Vertex::slot) {
            assert_eq!(self.walk.nodes[v].price as usize, graph.degree_at(v));
            assert!(self.classes.of(self.color(v)).contains(&v));
        }
        let listed = (0..self.classes.count()).map(|color| self.classes.of(color).len());
        assert_eq!((listed.sum::<usize>(), self.walk.moved.len()), (graph.vertex_count(), 0));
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
    assert!(graph.dynamic().work().total() <= 22_500 * (8 * RATE as u64 + 20));
}
