//! Faults. `tests/cli/workers.rs` compares every protocol with the executor on one thread.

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

/// A node that never changes its label, which is its id, and misbehaves at the ids 2 and 3.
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
        assert!((0..4).all(|v| near.label(Slot::new(v)) == Some(v)));
        if near.id().number() == 1 && !near.neighbors().is_empty() { Err("a rule") } else { Ok(()) }
    }
}

fn rogue(edge: (&'static str, &'static str), max_nodes: usize) -> ClusterError {
    let job = Job::new([Update::InsertEdge(edge.0, edge.1)].into_iter())
        .with_vertices(["a", "b", "c", "d"].into_iter());
    Cluster::threads(3).run(&Network::<Rogue>::new(max_nodes), job).unwrap_err()
}

#[test]
fn a_fault_at_one_worker_ends_them_all_with_its_cause() {
    assert_eq!(rogue(("a", "b"), 9).to_string(), "verification failed: a rule: b");
    assert!(matches!(rogue(("b", "c"), 9), ClusterError::Breach(Breach::NotANeighbor(..))));
    assert!(matches!(
        rogue(("a", "e"), 4),
        ClusterError::Refused { update: 1, error: Error::NetworkFull(4) }
    ));
    assert!(std::panic::catch_unwind(|| rogue(("a", "d"), 9)).is_err());
    let broken = Job::reading([Ok(Update::InsertEdge(0, 1)), Err("a bad line")].into_iter());
    assert_eq!(
        Cluster::threads(2).run(&Network::<Rogue>::new(9), broken).unwrap_err().to_string(),
        "a bad line"
    );
}

/// The check at node 0, whose neighbours are 1 and 2.
fn verdict(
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
fn each_local_check_tells_right_from_wrong() {
    const NONE: u32 = u32::MAX;
    fn node<P: Program>() -> P {
        P::new(Slot::new(0), 50)
    }
    let set = |labels| verdict(node::<MisCounter>(), labels, &[], &[]).is_ok();
    assert!(
        set([0, NONE, NONE, 0])
            && set([NONE, NONE, 0, 0])
            && !set([0, NONE, 0, 0])
            && !set([NONE, NONE, NONE, 0])
    );
    let greedy = |own, theirs| {
        verdict(node::<MisTemplate>(), [own, 0, NONE, NONE], &[], &[(1, theirs)]).is_ok()
    };
    assert!(greedy(NONE, 49) && !greedy(NONE, 51) && !greedy(0, 49));
    let colors = |labels| verdict(node::<Coloring>(), labels, &[], &[]).is_ok();
    assert!(colors([2, 0, 1, 2]) && !colors([1, 0, 1, 0]) && !colors([3, 0, 1, 0]));
    let pairs = |labels, evidence: &[_]| {
        verdict(node::<MatchingNeimanSolomon>(), labels, &[], evidence).is_ok()
    };
    assert!(
        pairs([1, 0, NONE, NONE], &[])
            && pairs([1, 0, NONE, NONE], &[(1, 2)])
            && !pairs([1, 0, NONE, NONE], &[(1, 3)])
    );
    assert!(
        !pairs([1, 2, 1, NONE], &[])
            && !pairs([3, 2, 1, 0], &[])
            && !pairs([NONE, 3, NONE, 1], &[])
    );
    let arcs = |evidence: &[_]| {
        verdict(node::<Orientation>(), [NONE; 4], &[Slot::new(1)], evidence).is_ok()
    };
    assert!(arcs(&[(2, 0)]) && !arcs(&[]) && !arcs(&[(1, 0)]));
    let cover = |labels, evidence: &[_]| {
        verdict(<churn::Cover as churn::Fixable>::new(), labels, &[], evidence).is_ok()
    };
    assert!(
        cover([NONE, 0, 0, NONE], &[])
            && !cover([NONE, 0, NONE, NONE], &[])
            && !cover([0; 4], &[])
            && !cover([0; 4], &[(1, 1)])
    );
}

#[test]
fn a_check_that_does_not_say_otherwise_sees_the_label_of_any_node() {
    let job = Job::new([Update::InsertEdge(0u64, 4)].into_iter())
        .with_numbered_vertices(7, |&key| Some(key));
    let outcome = Cluster::threads(3).run(&Network::<Rogue>::new(9), job).unwrap();
    assert!(
        outcome
            .items()
            .map(|item| item.map(|&key| key))
            .eq((0..7).map(|v| crate::Item::Color(v, v as u32)))
    );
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

    let (first, attempts) = (cluster(address.to_string(), 0), std::cell::Cell::new(0));
    let first = std::thread::spawn(move || sockets::connect(&first, &|_| unreachable!()).is_ok());
    let late = |_: &str| {
        if attempts.replace(attempts.get() + 1) < 3 { unknown() } else { Ok(vec![address]) }
    };
    assert!(
        sockets::connect(&cluster("first:1".into(), 1), &late).is_ok() && first.join().unwrap()
    );
}
