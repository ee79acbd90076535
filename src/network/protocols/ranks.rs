//! What a node knows of its neighbours under a random order, for Censor-Hillel, Haramaty and Karnin's
//! two protocols.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::clustering;
use crate::engine::Violation;
use crate::graph::{Graph, Slot, Vertex};
use crate::mis::{MisProblem, verify_greedy};
use crate::network::{Event, Field, Io, Network, Program};

type Rank = (u64, Slot);

/// The paper's M, M̄, C and R. The template uses only the first two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Member,
    Outside,
    Changing,
    Ready,
}

impl Field for State {
    fn bits(&self, _word: u32) -> u32 {
        2
    }
}

crate::network::executor::wire::wire_as!(State => u32, |value| value as u32, |number| {
    [Self::Member, Self::Outside, Self::Changing, Self::Ready].get(number as usize).copied()
});

crate::messages! {
    pub enum Note {
        /// The priority has 64 bits, so in a small network this takes several messages.
        Hello { priority: u64, state: State },
        Now { state: State },
    }
}

#[derive(Clone, Debug)]
pub(in crate::network) struct Ranks {
    pub(in crate::network) own: Rank,
    pub(super) state: State,
    neighbors: HashMap<Slot, (u64, State)>,
    earlier_members: BTreeSet<Rank>,
    /// Earlier neighbours that are changing or ready.
    pub(super) earlier_unsettled: u32,
    pub(super) later_changing: u32,
    /// The neighbours that have yet to introduce themselves.
    pub(super) strangers: u32,
    /// The links that came (`true`) and went since the last round.
    noticed: SmallVec<[(Slot, bool); 2]>,
}

impl Ranks {
    pub(super) fn new(id: Slot, priority: u64) -> Self {
        Self {
            own: (priority, id),
            state: State::Member,
            neighbors: HashMap::new(),
            earlier_members: BTreeSet::new(),
            earlier_unsettled: 0,
            later_changing: 0,
            strangers: 0,
            noticed: SmallVec::new(),
        }
    }

    pub(super) fn hello(&self) -> Note {
        Note::Hello { priority: self.own.0, state: self.state }
    }

    /// The earliest member among this node and its neighbours.
    pub(super) fn pivot(&self) -> Slot {
        self.earlier_members.first().unwrap_or(&self.own).1
    }

    /// Takes a change between two rounds. A link can go before its introductions have crossed it.
    pub(super) fn notice(&mut self, change: Event) {
        match change {
            Event::LinkUp(w) | Event::NeighborJoined(w) => {
                self.strangers += 1;
                self.noticed.push((w, true));
            }
            Event::LinkDown(w) | Event::NeighborGone(w) if self.neighbors.contains_key(&w) => {
                self.record(w, None)
            }
            Event::LinkDown(w) | Event::NeighborGone(w) => {
                self.strangers -= 1;
                self.noticed.push((w, false));
            }
            _ => {}
        }
    }

    #[inline]
    fn greet_noticed(&mut self, io: &mut Io<'_, Note>) {
        let mut noticed = std::mem::take(&mut self.noticed);
        noticed.sort_by_key(|&(w, _)| w);
        for changes in noticed.chunk_by(|a, b| a.0 == b.0) {
            if let [.., (w, true)] = *changes {
                io.post(w, self.hello());
            }
        }
    }

    /// The state that the greedy rule gives this node.
    pub(super) fn right_state(&self) -> State {
        if self.earlier_members.is_empty() { State::Member } else { State::Outside }
    }

    #[inline]
    pub(super) fn set_state(&mut self, io: &mut Io<'_, Note>, state: State) {
        if std::mem::replace(&mut self.state, state) != state {
            io.broadcast(Note::Now { state });
        }
    }

    /// Introduces this node to new neighbours, and takes in the round's news. Returns whether an earlier
    /// neighbour has begun to change.
    #[inline]
    pub(super) fn listen(&mut self, io: &mut Io<'_, Note>) -> bool {
        match io.event() {
            Some(Event::LinkUp(w) | Event::NeighborJoined(w)) => {
                self.strangers += 1;
                io.post(w, self.hello());
            }
            Some(Event::NeighborUnmuted(_)) => self.strangers += 1,
            // A new node starts outside: as a member it could be content, and never wake a later one.
            Some(Event::Joined | Event::Unmuted) => {
                (self.state, self.strangers) = (State::Outside, io.degree());
                let rounds: u32 = io.broadcast(self.hello());
                io.wake_in(rounds);
            }
            Some(Event::LinkDown(w) | Event::NeighborGone(w)) => self.record(w, None),
            Some(Event::Alarm) if !self.noticed.is_empty() => self.greet_noticed(io),
            _ => {}
        }
        let mut is_disturbed: bool = false;
        for &(from, note) in io.inbox() {
            let (priority, state) = match note {
                Note::Hello { priority, state } => (priority, state),
                Note::Now { state } => (self.neighbors[&from].0, state),
            };
            self.strangers -= u32::from(matches!(note, Note::Hello { .. }));
            self.record(from, Some((priority, state)));
            is_disturbed |= state == State::Changing && (priority, from) < self.own;
        }
        is_disturbed
    }

    fn record(&mut self, neighbor: Slot, now: Option<(u64, State)>) {
        let before: Option<(u64, State)> = match now {
            Some(known) => self.neighbors.insert(neighbor, known),
            None => self.neighbors.remove(&neighbor),
        };
        for (known, change) in [(before, -1), (now, 1)] {
            let Some((priority, state)) = known else { continue };
            let count = |counter: &mut u32| *counter = counter.strict_add_signed(change);
            match ((priority, neighbor) < self.own, state) {
                (true, State::Member) if change > 0 => {
                    _ = self.earlier_members.insert((priority, neighbor))
                }
                (true, State::Member) => _ = self.earlier_members.remove(&(priority, neighbor)),
                (true, State::Changing | State::Ready) => count(&mut self.earlier_unsettled),
                (false, State::Changing) => count(&mut self.later_changing),
                _ => {}
            }
        }
    }
}

/// The order of a network's nodes, for a verifier.
fn order<P: Program>(
    network: &Network<P>,
    ranks: fn(&P) -> &Ranks,
) -> impl Fn(Vertex) -> Option<Rank> {
    move |v| network.node(v.slot()).map(|node| ranks(node).own)
}

pub(super) fn check_greedy<P: Program<Problem = MisProblem>>(
    network: &Network<P>,
    graph: &Graph,
    ranks: fn(&P) -> &Ranks,
) -> Result<(), Violation> {
    verify_greedy(graph, network.labels().map(|(v, _)| graph.named(v)), order(network, ranks))
}

pub(super) fn check_pivots<P: Program>(
    network: &Network<P>,
    graph: &Graph,
    ranks: fn(&P) -> &Ranks,
) -> Result<(), Violation> {
    let pivot_of = |v: Vertex| graph.vertex(Slot::new(network.label(v.slot())?));
    clustering::verify(graph, pivot_of, order(network, ranks))
}
