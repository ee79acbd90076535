//! What a node knows of its neighbours under a random order, for Censor-Hillel, Haramaty and Karnin's
//! two protocols. Only the earlier ones decide its state, so it remembers no others.

use std::fmt::Debug;

use smallvec::SmallVec;

use super::small_map::SmallMap;
use crate::clustering;
use crate::engine::Violation;
use crate::graph::{Graph, Slot, Vertex};
use crate::mis::{MisProblem, verify_greedy};
use crate::network::executor::wire::wire_as;
use crate::network::{Event, Field, Io, Network, Program};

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

wire_as!(State => u32, |value| value as u32, |number| {
    [Self::Member, Self::Outside, Self::Changing, Self::Ready].get(number as usize).copied()
});

/// Four bits of a priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Digit(u8);

impl Digit {
    const LAST: u8 = 15;

    fn of(priority: u64, position: u8) -> Self {
        Self((priority >> (4 * (Self::LAST - position))) as u8 & 0xf)
    }
}

impl Field for Digit {
    fn bits(&self, _word: u32) -> u32 {
        4
    }
}

wire_as!(Digit => u32, |digit| digit.0.into(), |number| number.try_into().ok().map(Self));

crate::messages! {
    pub enum Note {
        /// The priority has 64 bits, so in a small network this takes several messages.
        Hello { priority: u64, state: State },
        /// In place of that, both ends of a new edge send digits from the highest on, until two differ.
        Digit { digit: Digit, state: State },
        Now { state: State },
    }
}

/// What a node keeps of an earlier neighbour's priority: nothing for a set, and all of it to find a pivot.
pub(in crate::network) trait Kept: Copy + Debug + Default + Ord {
    const IS_WHOLE: bool;

    fn of(priority: u64) -> Self;
}

impl Kept for () {
    const IS_WHOLE: bool = false;

    fn of(_priority: u64) {}
}

impl Kept for u64 {
    const IS_WHOLE: bool = true;

    fn of(priority: u64) -> Self {
        priority
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Known {
    /// The link has come since the last round.
    #[default]
    Ungreeted,
    /// It has come between two rounds, and the neighbour's introduction is due.
    Greeted,
    Earlier(State),
}

#[derive(Clone, Debug)]
pub(in crate::network) struct Ranks<K> {
    pub(in crate::network) priority: u64,
    id: Slot,
    pub(super) state: State,
    neighbors: SmallMap<(Known, K)>,
    earlier_members: u32,
    /// Earlier neighbours that are changing or ready.
    pub(super) earlier_unsettled: u32,
    pub(super) later_changing: u32,
    /// The neighbours that have yet to introduce themselves.
    pub(super) strangers: u32,
    /// The position of the digit that it has last sent.
    digit: u8,
    /// The earliest member among this node and its neighbours, if priorities are kept.
    pivot: (K, Slot),
    /// The last link that came since the last round, and any before it. Two fields are smaller than a vector.
    noticed: Slot,
    noticed_before: Option<Box<SmallVec<[Slot; 4]>>>,
}

impl Ranks<u64> {
    pub(super) fn pivot(&self) -> Slot {
        self.pivot.1
    }
}

impl<K: Kept> Ranks<K> {
    pub(super) fn new(id: Slot, priority: u64) -> Self {
        Self {
            priority,
            id,
            state: State::Member,
            neighbors: SmallMap::new(),
            earlier_members: 0,
            earlier_unsettled: 0,
            later_changing: 0,
            strangers: 0,
            digit: 0,
            pivot: (K::of(priority), id),
            noticed: Slot::NONE,
            noticed_before: None,
        }
    }

    pub(super) fn hello(&self) -> Note {
        Note::Hello { priority: self.priority, state: self.state }
    }

    /// The state that the greedy rule gives this node.
    pub(super) fn right_state(&self) -> State {
        if self.earlier_members == 0 { State::Member } else { State::Outside }
    }

    #[inline]
    pub(super) fn set_state(&mut self, io: &mut Io<'_, Note>, state: State) {
        if std::mem::replace(&mut self.state, state) != state {
            io.broadcast(Note::Now { state });
        }
    }

    /// Takes a change between two rounds. A link can go before its introductions have crossed it.
    #[inline]
    pub(super) fn notice(&mut self, change: Event) {
        match change {
            Event::LinkUp(w) | Event::NeighborJoined(w) => {
                self.strangers += 1;
                if self.noticed != Slot::NONE {
                    self.noticed_before.get_or_insert_default().push(self.noticed);
                }
                self.noticed = w;
                self.neighbors.replace(w, Some((Known::Ungreeted, K::default())));
            }
            Event::LinkDown(w) | Event::NeighborGone(w) => {
                let before: Option<Known> = self.record(w, None);
                self.strangers -=
                    u32::from(matches!(before, Some(Known::Ungreeted | Known::Greeted)));
            }
            _ => {}
        }
    }

    #[inline]
    fn greet_noticed(&mut self, io: &mut Io<'_, Note>) {
        let (before, last) =
            (self.noticed_before.take(), std::mem::replace(&mut self.noticed, Slot::NONE));
        for &w in before.as_deref().map_or(&[][..], SmallVec::as_slice).iter().chain([&last]) {
            if let Some((Known::Ungreeted, kept)) = self.neighbors.get(w) {
                self.neighbors.replace(w, Some((Known::Greeted, kept)));
                io.post(w, self.hello());
            }
        }
    }

    fn send_digit(&mut self, io: &mut Io<'_, Note>, to: Slot, position: u8) {
        self.digit = position;
        io.post(to, Note::Digit { digit: Digit::of(self.priority, position), state: self.state });
    }

    /// Introduces this node to new neighbours, and takes in the round's news. Returns whether an earlier
    /// neighbour has begun to change. Meeting `by_digits` needs rounds, and one update at a time.
    #[inline]
    pub(super) fn listen(&mut self, io: &mut Io<'_, Note>, by_digits: bool) -> bool {
        match io.event() {
            Some(Event::LinkUp(w)) if by_digits => {
                self.strangers += 1;
                self.send_digit(io, w, 0);
            }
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
            Some(Event::LinkDown(w) | Event::NeighborGone(w)) => _ = self.record(w, None),
            Some(Event::Alarm) if self.noticed != Slot::NONE => self.greet_noticed(io),
            _ => {}
        }
        let mut is_disturbed: bool = false;
        for &(from, note) in io.inbox() {
            match note {
                Note::Hello { priority, state } => self.meet(
                    from,
                    (priority, from) < (self.priority, self.id),
                    state,
                    K::of(priority),
                ),
                Note::Digit { digit, state } => match Digit::of(self.priority, self.digit) {
                    own if own == digit && self.digit < Digit::LAST => {
                        branch!("net ranks: equal digits");
                        self.send_digit(io, from, self.digit + 1);
                    }
                    own => self.meet(from, (digit, from) < (own, self.id), state, K::default()),
                },
                Note::Now { state } => match self.neighbors.get(from) {
                    Some((_, kept)) => {
                        self.record(from, Some((Known::Earlier(state), kept)));
                        is_disturbed |= state == State::Changing;
                    }
                    // It is a later one. After changing, a node is always ready.
                    None if state == State::Changing => self.later_changing += 1,
                    None => self.later_changing -= u32::from(state == State::Ready),
                },
            }
        }
        is_disturbed
    }

    #[inline]
    fn meet(&mut self, neighbor: Slot, is_earlier: bool, state: State, kept: K) {
        self.strangers -= 1;
        self.record(neighbor, is_earlier.then_some((Known::Earlier(state), kept)));
    }

    /// Returns what was known before.
    #[inline]
    fn record(&mut self, neighbor: Slot, now: Option<(Known, K)>) -> Option<Known> {
        let before: Option<Known> = self.neighbors.replace(neighbor, now).map(|entry| entry.0);
        let is =
            |known: Option<Known>, state: State| u32::from(known == Some(Known::Earlier(state)));
        let unsettled = |known: Option<Known>| is(known, State::Changing) + is(known, State::Ready);
        let known: Option<Known> = now.map(|entry| entry.0);
        self.earlier_members =
            self.earlier_members + is(known, State::Member) - is(before, State::Member);
        self.earlier_unsettled = self.earlier_unsettled + unsettled(known) - unsettled(before);
        match now {
            _ if !K::IS_WHOLE => {}
            Some((Known::Earlier(State::Member), kept)) => {
                self.pivot = self.pivot.min((kept, neighbor))
            }
            _ if self.pivot.1 == neighbor => self.find_pivot(),
            _ => {}
        }
        before
    }

    fn find_pivot(&mut self) {
        self.pivot = (K::of(self.priority), self.id);
        if self.earlier_members > 0 {
            self.neighbors.for_each(|w, (known, kept)| {
                if known == Known::Earlier(State::Member) {
                    self.pivot = self.pivot.min((kept, w));
                }
            });
        }
    }
}

/// The order of a network's nodes, for a verifier.
fn order<P: Program>(
    network: &Network<P>,
    priority: fn(&P) -> u64,
) -> impl Fn(Vertex) -> Option<(u64, Slot)> {
    move |v| network.node(v.slot()).map(|node| (priority(node), v.slot()))
}

pub(super) fn check_greedy<P: Program<Problem = MisProblem>>(
    network: &Network<P>,
    graph: &Graph,
    priority: fn(&P) -> u64,
) -> Result<(), Violation> {
    verify_greedy(graph, network.labels().map(|(v, _)| graph.named(v)), order(network, priority))
}

pub(super) fn check_pivots<P: Program>(
    network: &Network<P>,
    graph: &Graph,
    priority: fn(&P) -> u64,
) -> Result<(), Violation> {
    let pivot_of = |v: Vertex| graph.vertex(Slot::new(network.label(v.slot())?));
    clustering::verify(graph, pivot_of, order(network, priority))
}
