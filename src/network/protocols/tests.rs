//! Every protocol after every update, under every kind of change that it declares.

use super::*;
use crate::engine::Engine;
use crate::network::{Deletion, Network, Program};
use crate::testing::{Audit, Owner, assert_reached, holds_on_random_scripts, run};
use crate::{Dynamic, Keyed, mis};

fn variants<P: Program>() -> Vec<Network<P>> {
    let mut networks = Vec::new();
    for (deletion, unmuting, max_nodes) in
        [(Deletion::Graceful, P::UNMUTING, 100), (Deletion::Abrupt, false, 1 << 20)]
    {
        let mut network = Network::<P>::new(max_nodes).with_seed(3);
        network.set_unmuting(unmuting).unwrap();
        if network.set_deletion(deletion).is_ok() {
            networks.extend(network.clone().with_delays(1, 5));
            networks.push(network);
        }
    }
    networks
}

fn holds<P: Program>() {
    variants::<P>().into_iter().for_each(|network| holds_on_random_scripts(network, |_| {}));
}

/// Also compares the solution with that of a centralized engine, solving the same keys afresh.
fn holds_and_equals<P: Program, E: Engine + Clone>(engine: E) {
    for network in variants::<P>() {
        holds_on_random_scripts(network, |owner: &Owner<Network<P>>| {
            let twin = Dynamic::from_graph(owner.graph().clone(), engine.clone()).unwrap();
            assert!(twin.items().eq(owner.dynamic().items()));
        });
    }
}

#[test]
fn the_counter_protocols_keep_an_mis() {
    holds::<MisCounter>();
    holds::<MisIncremental>();
}

#[test]
fn the_heavy_light_protocol_keeps_an_mis_through_all_its_branches() {
    holds::<MisGuptaKhan>();
    assert_reached(&[
        "net gk: member promoted",
        "net gk: demoted",
        "net gk: heavy waits for another",
    ]);
    let script = "+1 2,+3 5,+4 5,+0 1,+0 3,+0 4,-1 2,+0 2"; // Breaks the printed light update.
    assert!(run(Network::<MisGuptaKhan>::new(100), 6, script).in_mis(&1));
}

#[test]
fn the_four_class_protocol_keeps_an_mis_in_every_case() {
    holds::<MisAssadi>();
    holds::<MisAssadi<3>>();
    holds::<MisAssadi<0>>();
    assert_reached(&["net aoss: case 1-b", "net aoss: case 2", "net aoss: displaced"]);
}

#[test]
fn the_implicit_protocol_answers_consistently_between_updates() {
    holds::<MisImplicit>();
    let stream = crate::stream::Workload::Window.generate(200, 1);
    let mut graph = Keyed::new(Network::<MisImplicit>::new(100));
    for (i, update) in stream.updates().iter().enumerate() {
        graph.update(update.map(|v| v.index())).unwrap();
        graph.query_mis(&(i * 7 % stream.vertex_count())).unwrap();
        graph.verify().unwrap();
    }
}

#[test]
fn the_template_gives_the_random_greedy_set_with_and_without_rounds() {
    holds_and_equals::<MisTemplate, _>(mis::RandomGreedy::new(3));
}

#[test]
fn the_template_settles_on_the_same_solutions_whatever_lands_in_a_round() {
    fn holds<P: Program, E: Engine + Clone>(engine: E) {
        crate::testing::for_random_scripts(|updates| {
            for (per_round, max_nodes) in [(1, 100), (2, 100), (3, 1 << 20), (1000, 100)] {
                let network =
                    Network::<P>::new(max_nodes).with_seed(3).with_changes_per_round(per_round);
                let network = network.unwrap().watched();
                let mut owner = Keyed::new(if per_round == 2 {
                    network.with_delays(1, 4).unwrap()
                } else {
                    network
                });
                for &update in updates {
                    owner.update(update).unwrap();
                    owner.dynamic().engines().audit(owner.graph());
                }
                owner.run_until_quiet().unwrap();
                owner.dynamic().engines().audit(owner.graph());
                owner.verify().unwrap();
                let twin = Dynamic::from_graph(owner.graph().clone(), engine.clone()).unwrap();
                assert!(twin.items().eq(owner.dynamic().items()));
            }
        });
    }
    holds::<MisTemplate, _>(mis::RandomGreedy::new(3));
    holds::<TemplateClustering, _>(crate::Clustering::new(3));
    assert_reached(&["network: message lost", "network: queue dropped"]);
}

#[test]
fn large_rounds_and_a_hub_that_comes_and_goes_leave_the_same_clustering() {
    let stream = crate::stream::Workload::PowerLaw.generate(6000, 1);
    let network = Network::<TemplateClustering>::new(1 << 20).with_changes_per_round(3000).unwrap();
    let mut owner = Dynamic::from_graph(stream.empty_graph(), network.watched()).unwrap();
    owner.apply(stream.updates()).unwrap();
    for half in [2, 1] {
        let edges: Vec<_> = owner.graph().edges().step_by(half).collect();
        owner.run_until_quiet().unwrap();
        owner.verify().unwrap();
        owner.engines().audit(owner.graph());
        edges.into_iter().for_each(|(u, v)| assert_eq!(owner.remove_edge(u, v), Ok(true)));
    }
    assert_reached(&["network: a large round", "net ranks: small again"]);
}

#[test]
fn solving_anew_keeps_an_mis() {
    holds::<MisLuby>();
    assert_reached(&["net luby: another phase"]);
}

#[test]
fn the_constant_broadcast_protocols_equal_the_centralized_engines() {
    holds_and_equals::<MisConstantBroadcast, _>(mis::RandomGreedy::new(3));
    holds_and_equals::<Clustering, _>(crate::Clustering::new(3));
    assert_reached(&["net ranks: equal digits"]);
}

#[test]
fn the_protocols_on_the_orientation_keep_their_solutions() {
    holds::<Orientation>();
    holds::<Coloring>();
    holds::<MatchingMaximal>();
    assert_reached(&["net orientation: flip"]);
}

#[test]
fn the_neiman_solomon_protocol_keeps_two_thirds_through_all_its_branches() {
    holds::<MatchingNeimanSolomon>();
    assert_reached(&["net ns: surrogate after doubling", "net ns: augmenting path"]);
}

#[test]
fn the_matching_protocols_solve_the_shared_cases() {
    for (count, script, maximum) in crate::matching::tests::CASES {
        assert!(
            2 * run(Network::<MatchingMaximal>::new(100), count, script).matching_size() >= maximum
        );
        assert!(
            3 * run(Network::<MatchingNeimanSolomon>::new(100), count, script).matching_size()
                >= 2 * maximum
        );
    }
}
