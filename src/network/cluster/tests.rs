//! Tests how a cluster fails, and the local checks. Successful runs are tested in
//! `tests/cli/workers.rs`, which compares every protocol with the executor on one thread.

use super::*;
use crate::coloring::ColoringProblem;
use crate::graph::{Breach, Graph, Slot};
use crate::network::protocols::{
    Coloring, MatchingNeimanSolomon, MisCounter, MisTemplate, Orientation,
};
use crate::network::{Event, Io, churn};
use crate::{Error, Update, Violation};

crate::messages! {
    enum Note { Ping }
}

/// A program whose label is always its id, and that misbehaves once it has a link: node 1 fails its
/// check, node 2 sends to node 0 whether or not they are adjacent, and node 3 panics.
#[derive(Clone, Debug)]
struct Rogue(Slot);

impl Program for Rogue {
    type Problem = ColoringProblem;
    type Message = Note;

    fn new(id: Slot, _: u64) -> Self {
        Self(id)
    }

    fn act(&mut self, io: &mut Io<'_, Note>) {
        match io.event() {
            Some(Event::LinkUp(_)) if self.0.number() == 2 => io.send(Slot::new(0), Note::Ping),
            Some(Event::LinkUp(_)) if self.0.number() == 3 => panic!("a rogue program"),
            _ => {}
        }
    }

    fn label(&self) -> Option<u32> {
        Some(self.0.number())
    }

    fn verify(_: &Network<Self>, _: &Graph) -> Result<(), Violation> {
        unreachable!()
    }
}

impl LocalCheck for Rogue {
    fn check(&self, near: &Near<'_>) -> Result<(), &'static str> {
        // This check does not declare `NEIGHBORS_ONLY`, so it must see the labels of all nodes.
        assert!((0..4).all(|v| near.label(Slot::new(v)) == Some(v)));
        if near.id().number() == 1 && !near.neighbors().is_empty() { Err("a rule") } else { Ok(()) }
    }
}

/// Inserts `edge` among the [`Rogue`] nodes "a" to "d", which have the ids 0 to 3, and returns the
/// error with which the run fails.
fn run_rogues(edge: (&'static str, &'static str), max_nodes: usize) -> ClusterError {
    let job = Job::new([Update::InsertEdge(edge.0, edge.1)].into_iter())
        .with_vertices(["a", "b", "c", "d"].into_iter());
    Cluster::threads(3).run(&Network::<Rogue>::new(max_nodes), job).unwrap_err()
}

#[test]
fn a_fault_at_one_worker_ends_them_all_with_its_cause() {
    assert_eq!(run_rogues(("a", "b"), 9).to_string(), "verification failed: a rule: b");
    assert!(matches!(run_rogues(("b", "c"), 9), ClusterError::Breach(Breach::NotANeighbor(..))));
    assert!(matches!(
        run_rogues(("a", "e"), 4),
        ClusterError::Refused { update: 1, error: Error::NetworkFull(4) }
    ));
    assert!(std::panic::catch_unwind(|| run_rogues(("a", "d"), 9)).is_err());
    let broken = Job::reading([Ok(Update::InsertEdge(0, 1)), Err("a bad line")].into_iter());
    assert_eq!(
        Cluster::threads(2).run(&Network::<Rogue>::new(9), broken).unwrap_err().to_string(),
        "a bad line"
    );
}

/// The entry for a node without a label.
const NONE: u32 = near::NO_LABEL;

/// The priority of the node that is checked.
const PRIORITY: u64 = 50;

/// A new program for node 0.
fn node<P: Program>() -> P {
    P::new(Slot::new(0), PRIORITY)
}

/// Runs the check of `node` as node 0, whose neighbours are 1 and 2. `labels` has the labels of the
/// nodes 0 to 3, and `evidence` has the senders and values of the evidence for node 0.
fn check_node_0(
    node: impl LocalCheck,
    labels: [u32; 4],
    outgoing: &[Slot],
    evidence: &[(u32, u64)],
) -> Result<(), &'static str> {
    let evidence: Vec<_> =
        evidence.iter().map(|&(from, value)| ((Slot::new(0), Slot::new(from)), value)).collect();
    node.check(&Near {
        id: Slot::new(0),
        neighbors: &[Slot::new(1), Slot::new(2)],
        outgoing,
        edges: 3,
        labels: &near::Labels {
            placement: placement::Placement { worker_index: 0, worker_count: 1 },
            local: labels.into(),
            remote: Default::default(),
        },
        evidence: &evidence,
    })
}

#[test]
fn the_set_check_needs_independence_and_maximality() {
    let passes = |labels| check_node_0(node::<MisCounter>(), labels, &[], &[]).is_ok();
    assert!(passes([0, NONE, NONE, 0]));
    assert!(passes([NONE, NONE, 0, 0]));
    assert!(!passes([0, NONE, 0, 0]), "two members are adjacent");
    assert!(!passes([NONE, NONE, NONE, 0]), "node 0 could join");
}

#[test]
fn the_greedy_check_lets_only_an_earlier_member_exclude_a_node() {
    let passes = |own_label, member_priority| {
        let labels: [u32; 4] = [own_label, 0, NONE, NONE];
        check_node_0(node::<MisTemplate>(), labels, &[], &[(1, member_priority)]).is_ok()
    };
    assert!(passes(NONE, PRIORITY - 1));
    assert!(!passes(NONE, PRIORITY + 1));
    assert!(!passes(0, PRIORITY - 1));
}

#[test]
fn the_coloring_check_needs_a_proper_color_within_the_degree() {
    let passes = |labels| check_node_0(node::<Coloring>(), labels, &[], &[]).is_ok();
    assert!(passes([2, 0, 1, 2]));
    assert!(!passes([1, 0, 1, 0]), "node 2 has the same colour");
    assert!(!passes([3, 0, 1, 0]), "the colour exceeds the degree");
}

#[test]
fn the_matching_check_finds_wrong_mates_and_short_augmenting_paths() {
    let passes = |labels, evidence: &[_]| {
        check_node_0(node::<MatchingNeimanSolomon>(), labels, &[], evidence).is_ok()
    };
    assert!(passes([1, 0, NONE, NONE], &[]));
    assert!(passes([1, 0, NONE, NONE], &[(1, 2)]), "a triangle does not augment");
    assert!(!passes([1, 0, NONE, NONE], &[(1, 3)]), "the path 2, 0, 1, 3 augments");
    assert!(!passes([1, 2, 1, NONE], &[]), "the mate has another mate");
    assert!(!passes([3, 2, 1, 0], &[]), "the mate is not a neighbour");
    assert!(!passes([NONE, 3, NONE, 1], &[]), "nodes 0 and 2 are both free");
}

#[test]
fn the_orientation_check_needs_one_direction_for_each_edge() {
    let passes = |evidence: &[_]| {
        check_node_0(node::<Orientation>(), [NONE; 4], &[Slot::new(1)], evidence).is_ok()
    };
    assert!(passes(&[(2, 0)]));
    assert!(!passes(&[]), "the edge to node 2 has no direction");
    assert!(!passes(&[(1, 0)]), "the edge to node 1 has two directions");
}

#[test]
fn the_cover_check_needs_covered_edges_and_fitting_prices() {
    let passes = |labels, evidence: &[_]| {
        check_node_0(<churn::Cover as churn::Fixable>::new(), labels, &[], evidence).is_ok()
    };
    assert!(passes([NONE, 0, 0, NONE], &[]));
    assert!(!passes([NONE, 0, NONE, NONE], &[]), "the edge to node 2 is not covered");
    assert!(!passes([0; 4], &[]), "a member has not paid its weight");
    assert!(!passes([0; 4], &[(1, 1)]), "the ends of an edge disagree on its price");
}

#[test]
fn a_check_that_does_not_say_otherwise_sees_the_label_of_any_node() {
    let job = Job::new([Update::InsertEdge(0u64, 4)].into_iter())
        .with_numbered_vertices(7, |&key| Some(key));
    let outcome = Cluster::threads(3).run(&Network::<Rogue>::new(9), job).unwrap();
    let items = outcome.items().map(|item| item.map(|&key| key));
    assert!(items.eq((0..7).map(|v| crate::Item::Color(v, v as u32))));
}

#[test]
fn a_numbered_vertex_cannot_be_removed() {
    let job = Job::new([Update::RemoveVertex(1u64)].into_iter())
        .with_numbered_vertices(2, |&key| Some(key));
    let refusal = Cluster::threads(1).run(&Network::<Rogue>::new(9), job).unwrap_err();
    assert_eq!(refusal.to_string(), "update 1: a numbered vertex cannot be removed");
}

#[test]
fn a_name_that_does_not_resolve_yet_is_tried_again_until_the_timeout() {
    let address = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let cluster = |first: String, process| {
        Cluster::threads(1).with_hosts(vec![first, "second:1".into()], process)
    };
    let unknown = || Err(std::io::Error::other("no such name"));
    let hasty = cluster("first:1".into(), 1).with_timeout(Duration::from_secs(1));
    let refusal = sockets::connect(&hasty, &|_| unknown()).unwrap_err().to_string();
    assert_eq!(refusal, "process 0 at first:1 did not appear within 1s: no such name");

    // Process 0 only accepts calls, so it never looks a name up.
    let first: Cluster = cluster(address.to_string(), 0);
    let first = std::thread::spawn(move || sockets::connect(&first, &|_| unreachable!()).is_ok());
    let attempts = std::cell::Cell::new(0);
    let resolve_late = |_: &str| {
        attempts.set(attempts.get() + 1);
        if attempts.get() <= 3 { unknown() } else { Ok(vec![address]) }
    };
    assert!(sockets::connect(&cluster("first:1".into(), 1), &resolve_late).is_ok());
    assert!(first.join().unwrap());
}
