//! The executor's counts, and its checks of the model.

use super::*;
use crate::engine::Violation;
use crate::graph::Slot;
use crate::mis::MisProblem;
use crate::{Breach, Dynamic, Error, Graph, Keyed, Vertex};

crate::messages! {
    pub enum Note { Short, Long { value: u64 } }
}

/// When node 0 gets a link, it does what `DEED` says.
#[derive(Clone, Debug)]
struct Rogue<const DEED: u8> {
    heard: u32,
}

impl<const DEED: u8> Program for Rogue<DEED> {
    type Problem = MisProblem;
    type Message = Note;

    const ABRUPT_EDGE_DELETION: bool = true;

    fn new(_: Slot, _: u64) -> Self {
        Self { heard: 0 }
    }

    fn act(&mut self, io: &mut Io<'_, Note>) {
        self.heard += io.inbox().len() as u32;
        assert!(io.edge_estimate().is_none() && !format!("{io:?}").contains("mail"));
        let long = Note::Long { value: 0 };
        match (DEED, io.event().filter(|_| io.id() == Slot(0))) {
            (0, Some(Event::LinkUp(_))) => io.send(Slot(2), Note::Short),
            (1, Some(Event::LinkUp(w))) => (0..2).for_each(|_| io.send(w, Note::Short)),
            (2, Some(Event::LinkUp(w))) => io.send(w, long),
            (3, Some(_)) => io.wake_in(7),
            (4, Some(Event::LinkUp(w))) => {
                assert_eq!((io.post(w, long), io.post(w, Note::Short)), (3, 4))
            }
            (5, Some(Event::LinkUp(w))) => io.wake_in(io.id().number() + w.number()),
            (5, Some(Event::Alarm)) => io.send(Slot(1), Note::Short),
            (6, Some(Event::LinkDown(w))) => io.send(w, Note::Short),
            _ => {}
        }
        if DEED == 5 && io.event() == Some(Event::LinkUp(Slot(1))) {
            io.post(Slot(1), long);
        }
    }

    fn label(&self) -> Option<u32> {
        None
    }

    fn verify(_: &Network<Self>, _: &Graph) -> Result<(), Violation> {
        Ok(())
    }
}

const A: Vertex = Vertex::nth(0);
const B: Vertex = Vertex::nth(1);

fn start<const DEED: u8>() -> Dynamic<Network<Rogue<DEED>>> {
    Dynamic::from_graph(
        Graph::with_vertices(3).unwrap(),
        Network::new(256).with_round_limit(100).with_trace(),
    )
    .unwrap()
}

fn assert_breach<const DEED: u8>(breach: Breach) {
    let mut graph = start::<DEED>();
    assert_eq!(graph.insert_edge(A, B), Err(Error::Breach(breach)));
    assert_eq!(graph.remove_edge(A, B), Err(Error::Breach(breach)));
    assert_eq!(graph.insert_vertex(), Err(Error::Breach(breach)));
    assert_eq!((graph.graph().vertex_count(), graph.graph().edge_count()), (3, 1));
}

#[test]
fn each_breach_of_the_model_is_an_error_that_stops_the_network() {
    assert_breach::<0>(Breach::NotANeighbor(Slot(0), Slot(2)));
    assert_breach::<1>(Breach::LinkBusy(Slot(0), Slot(1)));
    assert_breach::<2>(Breach::TooWide(Slot(0), 65));
    assert_breach::<3>(Breach::NotQuiet(100));
    assert_breach::<5>(Breach::LinkBusy(Slot(0), Slot(1))); // A long value is still on the link.
}

#[test]
fn a_query_reports_the_breach_that_it_causes() {
    let mut graph = Keyed::new(Network::<protocols::MisImplicit>::new(9).with_round_limit(1));
    graph.insert_edge(0, 1).unwrap();
    assert_eq!(graph.query_mis(&0), Err(Error::Breach(Breach::NotQuiet(1))));
}

#[test]
fn a_wide_value_takes_several_messages_and_rounds() {
    let mut graph = start::<4>();
    graph.insert_edge(A, B).unwrap();
    let expected = Traffic {
        messages: 4,
        upkeep_messages: 0,
        bits: 66,
        widest: 32,
        broadcasts: 4,
        upkeep_rounds: 0,
        rounds: 4,
    };
    let network = graph.engines();
    assert_eq!([network.last(), network.total(), network.max()], [expected; 3]);
    assert!(network.trace().eq([("Long", 3), ("Short", 1)]));
    assert_eq!(network.node(B.slot()).unwrap().heard, 2);
}

#[test]
fn only_a_graceful_deletion_lets_the_edge_carry_a_last_message() {
    let mut graph = start::<6>();
    graph.insert_edge(A, B).unwrap();
    let mut graceful = graph.clone();
    graceful.edit(|network, _| network.set_deletion(Deletion::Graceful)).unwrap();
    assert_eq!((graceful.remove_edge(A, B), graceful.engines().last().messages), (Ok(true), 1));
    assert_eq!(graph.remove_vertex(B), Err(Error::Breach(Breach::NotANeighbor(Slot(0), Slot(1)))));
}

#[test]
fn what_a_protocol_does_not_declare_is_refused() {
    let mut network = Network::<protocols::MisCounter>::new(3);
    assert!(network.set_deletion(Deletion::Abrupt).is_err() && network.set_unmuting(true).is_err());
    assert!(network.clone().with_delays(1, 2).is_err());
    let mut graph = Keyed::new(network.clone());
    graph.insert_edge(1, 2).unwrap();
    assert_eq!(graph.insert_edge(3, 4), Err(Error::NetworkFull(3)));
    assert_eq!((graph.keys().count(), graph.insert_edge(2, 3)), (2, Ok(true)));
    assert!(matches!(
        Dynamic::from_graph(graph.graph().clone(), network),
        Err(Error::Unsupported(_))
    ));
}

#[test]
fn delays_change_the_rounds_and_follow_their_seed() {
    let rounds = |seed, max_delay| {
        let network =
            Network::<protocols::MisTemplate>::new(1 << 20).with_delays(seed, max_delay).unwrap();
        let mut graph = Keyed::new(network);
        (1..50).for_each(|v| assert_eq!(graph.insert_edge(v - 1, v), Ok(true)));
        graph.dynamic().engines().total().rounds
    };
    assert!(rounds(1, u32::MAX) > 1 << 32, "long delays are no breach");
    assert!(
        rounds(1, 9) == rounds(1, 9)
            && rounds(1, 9) != rounds(2, 9)
            && rounds(1, 9) > 3 * rounds(1, 1)
    );
}
