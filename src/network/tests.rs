//! The executor's counts, and its checks of the model.

use super::*;
use crate::engine::Violation;
use crate::graph::Slot;
use crate::mis::MisProblem;
use crate::{Breach, Dynamic, Error, Graph, Keyed, Vertex};

crate::messages! {
    pub enum Note { Short, Long { value: u64 }, Fitted { value: u32 } }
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
    const GRACEFUL_NODE_DELETION: bool = matches!(DEED, 10..=12);
    const CONCURRENT_CHANGES: bool = DEED == 13;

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
            (7, Some(Event::LinkUp(w))) => io.send(w, Note::Fitted { value: (1 << 30) - 1 }),
            (8, Some(Event::LinkUp(w))) => io.send(w, Note::Fitted { value: 1 << 30 }),
            (9, Some(Event::LinkUp(w))) => {
                assert_eq!((io.post(w, long), io.post(w, long)), (3, 6));
                io.wake_in(4);
            }
            (9 | 12, Some(Event::Alarm)) => io.send(Slot(1), Note::Short),
            (10, Some(Event::NeighborLeaving(w))) => io.send(w, Note::Short),
            (11, Some(Event::NeighborLeaving(_))) => io.send(Slot(2), Note::Short),
            (12, Some(Event::NeighborGone(_))) => io.wake_in(1),
            (13, Some(Event::Alarm)) => _ = io.broadcast(long),
            (14, Some(Event::LinkUp(_))) => (1..=4).for_each(|rounds| io.wake_in(rounds)),
            (14, Some(Event::Alarm)) => _ = io.broadcast(long),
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
    assert_breach::<2>(Breach::TooWide(Slot(0), 66));
    assert_breach::<3>(Breach::NotQuiet(100));
    assert_breach::<5>(Breach::LinkBusy(Slot(0), Slot(1))); // A long value is still on the link.
    assert_breach::<9>(Breach::LinkBusy(Slot(0), Slot(1))); // The second of two is.
}

#[test]
fn a_message_may_have_exactly_four_words() {
    let mut graph = start::<7>();
    assert_eq!((graph.insert_edge(A, B), graph.engines().last().rounds), (Ok(true), 1));
    assert_breach::<8>(Breach::TooWide(Slot(0), 33));
}

#[test]
fn counts_and_the_limit_on_rounds_start_anew_with_each_update() {
    let mut graph = start::<4>();
    for _ in 0..60 {
        graph.insert_edge(A, B).unwrap();
        let last = graph.engines().last();
        assert_eq!((last.rounds, last.broadcasts), (4, 4));
        graph.remove_edge(A, B).unwrap();
    }
}

#[test]
fn under_a_pace_only_rounds_with_a_message_under_way_count() {
    let network = Network::<Rogue<13>>::new(256).with_changes_per_round(1).unwrap();
    let mut graph = Dynamic::from_graph(Graph::with_vertices(3).unwrap(), network).unwrap();
    for (v, rounds) in [(B, 3), (Vertex::nth(2), 6)] {
        graph.insert_edge(A, v).unwrap();
        graph.step(20).unwrap();
        assert_eq!(graph.engines().total().rounds, rounds);
    }
}

#[test]
fn a_leaving_node_opens_no_link_but_its_own_and_only_until_it_is_gone() {
    fn leave<const DEED: u8>() -> Result<(), Error> {
        let mut graph = start::<DEED>();
        graph.insert_edge(A, B).unwrap();
        graph.edit(|network, _| network.set_deletion(Deletion::Graceful)).unwrap();
        graph.remove_vertex(B)
    }
    assert_eq!(leave::<10>(), Ok(()));
    assert_eq!(leave::<11>(), Err(Error::Breach(Breach::NotANeighbor(Slot(0), Slot(2)))));
    assert_eq!(leave::<12>(), Err(Error::Breach(Breach::NotANeighbor(Slot(0), Slot(1)))));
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
        bits: 68,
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
}

#[test]
fn starting_from_a_graph_with_edges_is_counted_apart() {
    let path: Graph = [(0, 1), (1, 2)].into_iter().collect();
    let mut graph =
        Dynamic::from_graph(path.clone(), Network::<Rogue<4>>::new(256).with_log()).unwrap();
    let (start, network) = (graph.engines().start_cost(), graph.engines());
    assert_eq!([network.last(), network.total(), network.max()], [Traffic::default(); 3]);
    assert!((start.messages, start.rounds) == (4, 4) && network.log().is_empty());
    graph.insert_edge(A, Vertex::nth(2)).unwrap();
    assert_eq!([graph.engines().total(), graph.engines().start_cost()], [start; 2]);
    assert!(matches!(
        Dynamic::from_graph(path, Network::<Rogue<2>>::new(256)),
        Err(Error::Breach(_))
    ));
}

/// When the token comes, it asks its neighbours what they think m is.
#[derive(Clone, Debug, Default)]
struct Peeker {
    told: u32,
    stale_answers: u32,
}

impl Program for Peeker {
    type Problem = MisProblem;
    type Message = Note;

    const NEEDS_EDGE_ESTIMATE: bool = true;

    fn new(_: Slot, _: u64) -> Self {
        Self::default()
    }

    fn act(&mut self, io: &mut Io<'_, Note>) {
        let estimate = io.edge_estimate().unwrap() as u32;
        match io.event() {
            Some(Event::Estimate) => {
                self.told = estimate;
                io.broadcast(Note::Short);
            }
            Some(Event::LinkUp(_)) if self.told == 0 => self.told = estimate,
            _ => {}
        }
        assert_eq!(estimate, self.told);
        for &(from, note) in io.inbox() {
            match note {
                Note::Fitted { value } => self.stale_answers += u32::from(value < estimate),
                _ => io.send(from, Note::Fitted { value: estimate }),
            }
        }
    }

    fn label(&self) -> Option<u32> {
        None
    }

    fn verify(_: &Network<Self>, _: &Graph) -> Result<(), Violation> {
        Ok(())
    }
}

#[test]
fn a_node_has_a_new_estimate_only_once_the_token_has_brought_it() {
    let mut star = Keyed::new(Network::<Peeker>::new(9));
    (1..=4).for_each(|leaf| assert_eq!(star.insert_edge(0, leaf), Ok(true)));
    let hub = star.dynamic().engines().node(Slot(0)).unwrap();
    assert_eq!((hub.told, hub.stale_answers), (4, 2 + 4));
}

#[test]
fn a_link_that_flaps_builds_no_queue() {
    let network = Network::<protocols::MisTemplate>::new(256).with_changes_per_round(1).unwrap();
    let mut graph = Keyed::new(network);
    for _ in 0..1000 {
        assert!(graph.insert_edge(0, 1).unwrap() && graph.remove_edge(&0, &1).unwrap());
    }
    graph.insert_edge(0, 1).unwrap();
    let before = graph.dynamic().engines().round();
    graph.run_until_quiet().unwrap();
    let (network, total) = (graph.dynamic().engines(), graph.dynamic().engines().total());
    // Of an introduction's three pieces, only the first leaves before the link goes.
    assert_eq!((network.round() - before, total.messages, total.broadcasts), (4, 2007, 2007));
}

#[test]
fn a_delayed_message_counts_its_rounds_until_it_arrives_or_is_lost() {
    let network =
        Network::<protocols::MisTemplate>::new(1 << 20).with_changes_per_round(1).unwrap();
    let mut graph = Keyed::new(network.with_delays(1, 1_000_000).unwrap());
    graph.insert_edge(0, 1).unwrap();
    graph.step(10).unwrap();
    graph.remove_edge(&0, &1).unwrap();
    assert!(graph.dynamic().engines().is_quiet() && graph.dynamic().engines().total().rounds == 11);
    graph.insert_edge(0, 1).unwrap();
    graph.run_until_quiet().unwrap();
    // All but the round of the removal and that of the last arrival.
    assert_eq!(graph.dynamic().engines().total().rounds, graph.dynamic().engines().round() - 2);
}

#[test]
fn waiting_in_a_queue_is_no_broadcast() {
    let mut graph = start::<14>();
    graph.insert_edge(A, B).unwrap();
    let last = graph.engines().last();
    assert_eq!((last.messages, last.broadcasts, last.rounds), (12, 12, 13));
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
