use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::*;
use crate::random::Rng;
use crate::testing::{Audit, assert_reached, holds_on_random_scripts};
use crate::{Dynamic, Keyed, Update, Vertex};

type Owner<L> = Dynamic<Network<Churn<L>>>;

fn manual<L: Fixable>(nodes: usize) -> Owner<L> {
    let network = Network::new(256).with_changes_per_round(usize::MAX).unwrap();
    Dynamic::from_graph(Graph::with_vertices(nodes).unwrap(), network).unwrap()
}

fn toggle<L: Fixable>(owner: &mut Owner<L>, u: Vertex, v: Vertex) {
    if u != v && !owner.insert_edge(u, v).unwrap() {
        owner.remove_edge(u, v).unwrap();
    }
}

fn step<L: Fixable>(owner: &mut Owner<L>) {
    owner.step(1).unwrap();
    owner.verify().unwrap();
}

fn settle<L: Fixable>(owner: &mut Owner<L>) {
    while !owner.engines().is_quiet() {
        step(owner);
    }
}

/// A label whose nodes can be given weights.
trait Tested: Fixable {
    fn weigh(_owner: &mut Owner<Self>, _v: Vertex, _weight: u64) {}
}

impl Tested for Mis {}
impl Tested for Matching {}
impl<const BY_DEGREE: bool> Tested for Coloring<BY_DEGREE> {}
impl Tested for Cover {
    fn weigh(owner: &mut Owner<Self>, v: Vertex, weight: u64) {
        owner.set_cover_weight(v, weight).unwrap();
    }
}

macro_rules! for_each_label {
    ($test:ident) => {
        $test::<Mis>();
        $test::<Matching>();
        $test::<Coloring>();
        $test::<DeltaColoring>();
        $test::<Cover>();
    };
}

#[test]
fn the_guarantee_holds_in_every_round_whatever_lands_in_it() {
    fn holds<L: Tested>() {
        let actions = prop::collection::vec((0..16u8, 0..60usize, 0..60usize), 1..300);
        let config = Config {
            cases: 150,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        };
        let outcome = TestRunner::new(config).run(&(3..14usize, actions), |(nodes, actions)| {
            let network = manual::<L>(0).engines().clone().watched();
            let mut owner =
                Dynamic::from_graph(Graph::with_vertices(nodes).unwrap(), network).unwrap();
            for (kind, a, b) in actions {
                let all: Vec<Vertex> = owner.graph().vertices().collect();
                let (u, v) = (all[a % nodes], all[b % nodes]);
                match kind {
                    0..5 => toggle(&mut owner, u, v),
                    5 => (0..2).for_each(|_| toggle(&mut owner, u, v)),
                    6 => {
                        toggle(&mut owner, u, v);
                        step(&mut owner);
                        toggle(&mut owner, u, v);
                    }
                    7 => {
                        owner.remove_vertex(u).unwrap();
                        let others: Vec<Vertex> =
                            owner.graph().vertices().step_by(1 + b % 3).collect();
                        owner.insert_vertex_with_edges(&others).unwrap();
                    }
                    8 => L::weigh(
                        &mut owner,
                        u,
                        if b % 9 == 0 { u64::MAX } else { 1 + b as u64 % 7 },
                    ),
                    _ => step(&mut owner),
                }
                owner.verify().unwrap();
                owner.engines().audit(owner.graph());
            }
            settle(&mut owner);
            Ok(())
        });
        outcome.unwrap();
    }
    for_each_label!(holds);
    assert_reached(&[
        "network: message lost",
        "churn: mended by a neighbour",
        "churn: grant taken back",
    ]);
}

#[test]
fn one_update_at_a_time_leaves_the_solution_and_the_feed_right_after_each() {
    holds_on_random_scripts(Network::<Churn<Mis>>::new(100), |_| {});
    holds_on_random_scripts(Network::<Churn<Matching>>::new(100), |_| {});
    holds_on_random_scripts(Network::<Churn<Coloring>>::new(100), |_| {});
    holds_on_random_scripts(Network::<Churn<Cover>>::new(100), |_| {});
}

#[test]
fn an_adversary_that_always_hits_the_repairing_node_gains_constant_rounds_per_change() {
    fn holds<L: Tested>() {
        let (mut owner, mut rng, mut changes, mut hits) = (manual::<L>(40), Rng::new(1), 0, 0);
        let mut any = || Vertex::nth(rng.below(40) as u32);
        (0..40).for_each(|v| L::weigh(&mut owner, Vertex::nth(v), 1 + u64::from(v % 5)));
        for _ in 0..6000 {
            let is_repairing = |v: &Vertex| owner.engines().node(v.slot()).unwrap().is_repairing();
            let targets: Vec<Vertex> = owner.graph().vertices().filter(is_repairing).collect();
            hits += targets.len();
            for v in targets.into_iter().chain(owner.engines().is_quiet().then(&mut any)) {
                // It cuts a link that the repair may use, or adds one that it cannot know of.
                let linked =
                    owner.graph().neighbors(v).unwrap().next().filter(|_| changes % 3 == 0);
                toggle(&mut owner, v, linked.unwrap_or_else(&mut any));
                changes += 1;
            }
            step(&mut owner);
        }
        settle(&mut owner);
        let rounds = owner.engines().total().rounds;
        assert!(hits > 100 && rounds <= 8 * changes, "{hits} {rounds} {changes}");
    }
    for_each_label!(holds);
}

#[test]
fn no_node_waits_for_n_epochs_while_the_timestamps_wrap_again_and_again() {
    const NODES: usize = 24;
    let (mut owner, mut rng) = (manual::<Coloring>(NODES), Rng::new(2));
    // An epoch has 4 rounds, and timestamps wrap after 3 · 256 epochs.
    for round in 0..20 * 4 * 3 * 256 {
        for _ in 0..3 {
            let [u, v] = [(); 2].map(|()| Vertex::nth(rng.below(NODES) as u32));
            toggle(&mut owner, u, v);
        }
        step(&mut owner);
        for v in owner.graph().vertices() {
            let since = owner.engines().node(v.slot()).unwrap().dirty_since;
            assert!(since.is_none_or(|since| round / 4 <= since + NODES as u64));
        }
    }
    settle(&mut owner);
    assert_reached(&["churn: a claim from before the wrap"]);
}

/// Each stream breaks a printed rule. All ways to space its changes up to two epochs apart are tried.
#[test]
fn the_streams_that_break_the_printed_rules_give_right_solutions_at_any_timing() {
    fn holds<L: Fixable>() {
        let streams: [&[(u32, u32)]; 5] = [
            &[(0, 1), (1, 2)],
            &[(0, 1), (0, 1)],
            &[(0, 1), (0, 1), (0, 2)],
            &[(0, 1), (0, 2), (0, 2)],
            &[(0, 1), (2, 3), (1, 2), (1, 3)],
        ];
        for stream in streams {
            for mut gaps in 0..10u32.pow(stream.len() as u32) {
                let mut owner = manual::<L>(4);
                for &(u, v) in stream {
                    owner.step(if gaps % 10 == 9 { 30 } else { gaps % 10 }).unwrap();
                    toggle(&mut owner, Vertex::nth(u), Vertex::nth(v));
                    gaps /= 10;
                }
                owner.run_until_quiet().unwrap();
                owner.verify().unwrap();
            }
        }
    }
    for_each_label!(holds);
}

#[test]
fn a_node_with_many_edges_comes_in_constant_rounds() {
    fn holds<L: Fixable>() {
        let mut owner = manual::<L>(200);
        let all: Vec<Vertex> = owner.graph().vertices().collect();
        let hub = owner.insert_vertex_with_edges(&all).unwrap();
        settle(&mut owner);
        assert!(owner.engines().round() <= 4 * owner.engines().epoch_length());
        if L::NODE_DELETION {
            owner.remove_vertex(hub).unwrap();
            settle(&mut owner);
            assert!(owner.engines().round() <= 8 * owner.engines().epoch_length());
        }
    }
    for_each_label!(holds);
}

#[test]
fn colours_stay_within_the_largest_degree_so_far() {
    let largest = std::cell::Cell::new(0);
    holds_on_random_scripts(Network::<Churn<DeltaColoring>>::new(100), |owner| {
        let degrees = owner.keys().map(|key| owner.neighbors(key).len());
        let is_fresh = owner.dynamic().engines().round() == 0;
        largest.set(degrees.fold(if is_fresh { 0 } else { largest.get() }, usize::max));
        assert!(owner.keys().all(|key| owner.color(key).unwrap() as usize <= largest.get()));
    });
}

#[test]
fn a_change_that_leaves_the_labels_valid_costs_two_messages_and_quiet_rounds_none() {
    let mut owner =
        Keyed::new(Network::<Churn<Matching>>::new(9).with_changes_per_round(1).unwrap());
    owner.apply(&[Update::InsertEdge(0, 1), Update::InsertEdge(2, 3)]).unwrap();
    owner.run_until_quiet().unwrap();
    let before = owner.dynamic().engines().total();
    owner.insert_edge(1, 2).unwrap();
    (0..1000).for_each(|_| owner.step(u32::MAX).unwrap());
    let after = owner.dynamic().engines().total();
    assert_eq!((after.messages - before.messages, after.rounds - before.rounds), (2, 1));
    assert!(owner.is_settled(&1) && owner.dynamic().engines().round() > 1 << 40);
}

#[test]
fn the_verifier_rejects_wrong_settled_nodes_while_others_are_at_work() {
    fn holds<L: Fixable>() {
        let mut owner = manual::<L>(4);
        toggle(&mut owner, Vertex::nth(0), Vertex::nth(1));
        settle(&mut owner);
        toggle(&mut owner, Vertex::nth(2), Vertex::nth(3));
        owner.edit(|network, _| {
            (0..2).for_each(|v| {
                network.nodes.programs[Slot::new(v)] = Some(Churn::holding(L::new()))
            });
        });
        assert_eq!(owner.verify().unwrap_err().vertices(), [0, 1].map(Vertex::nth));
    }
    for_each_label!(holds);
}

#[test]
fn settings_that_need_one_update_at_a_time_are_refused() {
    use crate::network::{Deletion, protocols::MisCounter};
    assert!(Network::<MisCounter>::new(9).with_changes_per_round(1).is_err());
    assert!(Network::<Churn<Mis>>::new(9).with_changes_per_round(0).is_err());
    let mut network = Network::<Churn<Mis>>::new(9).with_changes_per_round(1).unwrap();
    assert!(network.set_deletion(Deletion::Graceful).is_err());
}
