use super::*;
use crate::network::static_mis::LowestIdFirst;
use crate::stream::Workload;
use crate::testing::{assert_reached, holds_on_random_scripts, run};
use crate::{Dynamic, Update, Vertex};

/// Recounts what every node keeps, and checks the two rules for membership.
fn audit<S: StaticMis, const T: bool>(owner: &Dynamic<Network<Als<S, T>>>, most_edges: usize) {
    let (graph, node) = (owner.graph(), |v: Slot| owner.engines().node(v).unwrap());
    for v in graph.vertices().map(|v| v.slot()) {
        let own = node(v);
        let those = |wanted: fn(Stance) -> bool| -> BTreeSet<Slot> {
            graph.adjacent(v).iter().copied().filter(|&w| wanted(node(w).stance)).collect()
        };
        let listed = |set: &SparseSet| set.slots().iter().copied().collect::<BTreeSet<Slot>>();
        assert_eq!(own.low_member_count as usize, those(|s| s == Stance::LOW_MEMBER).len());
        assert_eq!(listed(&own.high_neighbors), those(|s| s.is_high));
        let degree = graph.adjacent(v).len() as u32;
        if own.stance.is_high {
            assert_eq!(listed(&own.high_members), those(|s| s == Stance::HIGH_MEMBER));
            assert_eq!(own.stance.is_member, those(|s| s.is_member).is_empty());
            assert!(T || degree > own.degree_bound);
        } else {
            assert_eq!(own.stance.is_member, own.low_member_count == 0);
            assert!(degree <= own.degree_bound);
        }
        assert!(f64::from(own.degree_bound) < 4.0 * (most_edges.max(1) as f64).powf(2.0 / 3.0));
        assert!(own.estimate <= 2 * most_edges as u64);
        assert!(own.restart.is_idle() && own.tasks.is_empty() && own.applicants.is_empty());
        assert!(own.applied_at.is_none());
    }
}

fn holds<S: StaticMis, const T: bool>(network: Network<Als<S, T>>) {
    let most_edges = std::cell::Cell::new(0);
    holds_on_random_scripts(network, |owner| {
        most_edges.set(most_edges.get().max(owner.graph().edge_count()));
        audit(owner.dynamic(), most_edges.get());
    });
}

const CLASS_CHANGES: [&str; 4] = [
    "als: member promoted",
    "als: member demoted",
    "als: two high members meet",
    "als: a restart causes another",
];

#[test]
fn without_timestamps_every_node_keeps_its_invariants() {
    holds(Network::<MisAlsMax>::new(100));
    assert_reached(&CLASS_CHANGES);
    assert_reached(&["als: demoted by a deletion"]);
}

#[test]
fn with_timestamps_every_node_keeps_its_invariants() {
    holds(Network::<MisAls>::new(100));
    holds(Network::<MisAls<LowestIdFirst>>::new(1 << 20));
    assert_reached(&CLASS_CHANGES);
    assert_reached(&["als: stale"]);
}

fn replay<S: StaticMis, const T: bool>(updates: &[Update], vertices: usize, first_timestamp: u64) {
    let network = Network::<Als<S, T>>::new(vertices);
    let mut owner = Dynamic::from_graph(Graph::with_vertices(vertices).unwrap(), network).unwrap();
    owner.edit(|network, _| network.nodes.services.timestamp = T.then_some(first_timestamp));
    let mut most_edges = 0;
    for &update in updates {
        owner.update(update).unwrap();
        most_edges = owner.graph().edge_count().max(most_edges);
        audit(&owner, most_edges);
    }
}

#[test]
fn timestamps_that_take_several_messages_keep_the_turns_apart() {
    for &workload in Workload::ALL {
        let stream = workload.generate(150, 1);
        replay::<Ghaffari, true>(stream.updates(), stream.vertex_count(), 1 << 62);
    }
}

#[test]
fn the_rival_hubs_make_the_derandomization_fix_bits() {
    let stream = Workload::RivalHubs.generate(300, 1);
    replay::<Ghaffari, true>(stream.updates(), stream.vertex_count(), 0);
    assert_reached(&["ghaffari: a bit is fixed"]);
}

/// A few hubs, too large to be demoted, are all kept out by one switch and then freed together.
#[test]
fn freed_high_nodes_enter_through_a_static_mis_of_several_phases() {
    const HUBS: u32 = 9;
    const PADDING: u32 = 130;
    let edge = |u: u32, v: u32| Update::InsertEdge(Vertex::nth(u), Vertex::nth(v));
    let (switch, finger, first_padding) = (HUBS, HUBS + 1, HUBS + 2);
    let mut rng = crate::random::Rng::new(1);
    for density in [2, 4, 9] {
        let mut updates: Vec<Update> = (0..HUBS).map(|hub| edge(hub, switch)).collect();
        for padding in (first_padding..).step_by(2).take(PADDING as usize) {
            updates.push(edge(padding, padding + 1));
            updates.extend((0..HUBS).map(|hub| edge(padding, hub)));
        }
        let pairs = (0..HUBS).flat_map(|u| (0..u).map(move |v| edge(u, v)));
        updates.extend(pairs.filter(|_| rng.below(10) < density));
        updates.push(edge(switch, finger));
        replay::<Ghaffari, false>(&updates, (first_padding + 2 * PADDING) as usize, 0);
    }
    assert_reached(&["ghaffari: a second phase", "ghaffari: golden through its rivals"]);
}

/// Each breaks the printed algorithm in another place.
#[test]
fn the_streams_that_break_the_printed_algorithm_give_the_right_sets() {
    for (script, members) in [
        ("+0 1,+0 2,+0 3,+1 2,-0 2,-0 3", &[0, 2, 3][..]),
        ("+0 1,+1 2,-0 1,-1 2", &[0, 1, 2]),
        ("+0 1,+0 2,+0 3,+1 4,+2 4,+3 5", &[0, 4, 5]),
        ("+0 1,+0 2,+0 3,+1 4,+2 4,+3 4,+1 2", &[2, 3]),
        ("+0 1,+0 2,+0 3,+1 2,+2 3", &[1, 3]),
        ("+0 1,+0 2,+0 4,+1 3,+3 4,+2 4,+2 3", &[1, 2]),
        ("+3 4,+2 6,+1 6,+4 5,+0 5,+2 4,+1 3,+3 5", &[0, 3, 6]),
    ] {
        let count = script.chars().filter_map(|c| c.to_digit(10)).max().unwrap() + 1;
        let owner = run(Network::<MisAlsMax>::new(100), count, script);
        audit(owner.dynamic(), 8);
        assert_eq!(owner.mis().copied().collect::<Vec<u32>>(), members, "{script}");
        audit(run(Network::<MisAls>::new(100), count, script).dynamic(), 8);
    }
}

#[test]
fn a_tree_passes_through_an_evicted_node_that_has_turned_low() {
    let script = "+4 2,+9 15,+1 3,+10 1,+14 13,+2 0,+10 12,+6 3,+7 9,+2 8,+2 5,+12 2,+15 11,+10 6,\
        +8 12,-11 15,+0 7,+13 6,+6 2,+14 2,+14 8";
    audit(run(Network::<MisAlsMax>::new(100), 16, script).dynamic(), 20);
    assert_reached(&["als: relayed by a lapsed node"]);
}
