//! Neiman and Solomon's matching on the network: Antaki, Liu and Solomon §5.
//!
//! **Idea.** As in the centralized engine, every node knows its free neighbours, and one of high degree
//! is kept matched through a surrogate. But no node knows m, and so what is high. A free end of an
//! update therefore always looks for a surrogate: among its first k neighbours, for one whose mate has
//! degree at most k, with k growing by √2 each time. That must succeed by k = 2√m.
//!
//! **Bound.** The search takes O(log Δ) rounds and O(√m) messages. A node whose search fails has degree
//! O(√m), and only after m has shrunk can a free one have more: O(√m) messages amortized.
//!
//! **Departures.** The far end of an augmenting path must not be its start. The search goes on until k
//! reaches the degree. The updated edge changes the sets of free neighbours. The two ends take turns,
//! and a node announces that it is free only once it has tried everything.

use crate::engine::{SparseSet, Violation};
use crate::graph::{Graph, Slot};
use crate::matching::{MatchingProblem, checked_pairs, verify_two_thirds};
use crate::network::{Event, Io, Network, Program};

/// A probe goes to a neighbour and on to its mate, and a good answer comes back the same way.
const PROBE_ROUNDS: u32 = 4;
/// After a node's last choice: its surrogate is released, probes, augments, and that is announced.
const AFTERMATH_ROUNDS: u32 = 2 + PROBE_ROUNDS + 6;

crate::messages! {
    pub enum Note {
        Free { is_free: bool },
        Matched,
        /// With a limit, is the mate's degree within it? Without, has the mate another free neighbour?
        Probe { limit: Option<u32> },
        ProbeMate { limit: Option<u32>, asker: Slot },
        MateFits { asker: Slot },
        Fits,
        /// The sender takes the receiver from its mate.
        Taken,
        Released { by: Slot },
        YourTurn,
    }
}

/// What a node is waiting for its alarm to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Idle,
    /// It is free, and is about to hear whether the other end of a new edge is.
    Meeting,
    /// It has probed the matched end of a new edge.
    NewEdge,
    /// It has probed for a surrogate, in this step of the doubling.
    Surrogate(u32),
    /// It has probed all neighbours for an augmenting path.
    Augmenting,
    /// It has had its turn, and lets the consequences pass before the other end has its own.
    Aftermath,
}

/// A matching of at least two thirds of the maximum size (`net-matching-ns`).
///
/// O(log Δ) rounds in the worst case and O(√m) messages amortized per edge update, without knowing m.
#[derive(Clone, Debug, Default)]
pub struct MatchingNeimanSolomon {
    mate: Option<Slot>,
    /// What the neighbours have been told.
    is_listed_matched: bool,
    free_neighbors: SparseSet,
    stage: Stage,
    /// A neighbour whose mate fits the current probe.
    fit: Option<Slot>,
    next_turn: Option<Slot>,
}

impl MatchingNeimanSolomon {
    #[inline]
    fn announce(&mut self, io: &mut Io<'_, Note>) {
        if std::mem::replace(&mut self.is_listed_matched, self.mate.is_some())
            != self.mate.is_some()
        {
            io.broadcast(Note::Free { is_free: self.mate.is_none() });
        }
    }

    fn other_free_neighbor(&self, not: Slot) -> Option<Slot> {
        self.free_neighbors.slots().iter().rev().copied().find(|&w| w != not)
    }

    /// Ends its search with this mate, which it tells by `note`, or with none.
    #[inline]
    fn conclude(&mut self, io: &mut Io<'_, Note>, mate: Option<Slot>, note: Note) {
        self.mate = mate;
        mate.map(|mate| io.post(mate, note));
        self.announce(io);
        self.end_turn(io, AFTERMATH_ROUNDS);
    }

    #[inline]
    fn end_turn(&mut self, io: &mut Io<'_, Note>, rounds: u32) {
        self.stage = if self.next_turn.is_some() { Stage::Aftermath } else { Stage::Idle };
        if self.next_turn.is_some() {
            io.wake_in(rounds);
        }
    }

    #[inline]
    fn probe(
        &mut self,
        io: &mut Io<'_, Note>,
        stage: Stage,
        neighbors: &[Slot],
        limit: Option<u32>,
    ) {
        (self.stage, self.fit) = (stage, None);
        neighbors.iter().for_each(|&w| io.send(w, Note::Probe { limit }));
        io.wake_in(PROBE_ROUNDS);
    }

    #[inline]
    fn seek_surrogate(&mut self, io: &mut Io<'_, Note>, step: u32) {
        let limit = |step: u32| (1u64 << step).isqrt() as u32;
        if io.degree() > 1 && limit(step - 1) < io.degree() {
            let asked: &[Slot] = &io.neighbors()[..limit(step).min(io.degree()) as usize];
            self.probe(io, Stage::Surrogate(step), asked, Some(limit(step)));
        } else if self.is_listed_matched {
            self.probe(io, Stage::Augmenting, io.neighbors(), None);
        } else {
            self.end_turn(io, 1); // It was free before, so no path starts at it.
        }
    }

    /// The turn of an end of a deleted edge.
    #[inline]
    fn take_turn(&mut self, io: &mut Io<'_, Note>) {
        match (self.mate, self.other_free_neighbor(io.id())) {
            (Some(_), _) => self.end_turn(io, 1),
            (None, Some(free)) => self.conclude(io, Some(free), Note::Matched),
            (None, None) => self.seek_surrogate(io, 1),
        }
    }

    #[inline]
    fn receive(&mut self, io: &mut Io<'_, Note>, from: Slot, note: Note) {
        match note {
            Note::Free { is_free } => self.free_neighbors.set(from, is_free),
            Note::Matched => {
                self.mate = Some(from);
                self.announce(io);
            }
            Note::Probe { limit } => {
                _ = self.mate.map(|mate| io.send(mate, Note::ProbeMate { limit, asker: from }))
            }
            Note::ProbeMate { limit, asker } => {
                if limit
                    .map_or(self.other_free_neighbor(asker).is_some(), |limit| io.degree() <= limit)
                {
                    io.send(from, Note::MateFits { asker });
                }
            }
            Note::MateFits { asker } => io.send(asker, Note::Fits),
            Note::Fits => self.fit = self.fit.or(Some(from)),
            Note::Taken => {
                _ = self
                    .mate
                    .replace(from)
                    .map(|former| io.post(former, Note::Released { by: from }))
            }
            // On an augmenting path it has a free neighbour. As a surrogate it may have to search.
            Note::Released { by } => match self.other_free_neighbor(by) {
                Some(free) => {
                    self.mate = Some(free).inspect(|&free| _ = io.post(free, Note::Matched))
                }
                None => {
                    self.mate = None;
                    self.probe(io, Stage::Augmenting, io.neighbors(), None);
                }
            },
            Note::YourTurn => self.take_turn(io),
        }
    }

    #[inline]
    fn wake(&mut self, io: &mut Io<'_, Note>) {
        match (self.stage, self.fit) {
            (Stage::Aftermath, _) => {
                self.stage = Stage::Idle;
                self.next_turn.take().map(|other| io.post(other, Note::YourTurn));
            }
            (Stage::Meeting, _) => self.meet(io),
            (_, Some(fit)) => {
                branch!(
                    "net ns: surrogate after doubling",
                    matches!(self.stage, Stage::Surrogate(4..))
                );
                branch!("net ns: augmenting path", self.stage == Stage::Augmenting);
                self.conclude(io, Some(fit), Note::Taken);
            }
            (Stage::NewEdge, None) => self.seek_surrogate(io, 1),
            (Stage::Surrogate(step), None) => self.seek_surrogate(io, step + 1),
            (Stage::Augmenting | Stage::Idle, None) => self.conclude(io, None, Note::Matched),
        }
    }

    /// This free node has a new edge, which is its last, and has heard if the other end is free too.
    #[inline]
    fn meet(&mut self, io: &mut Io<'_, Note>) {
        let newest: &[Slot] = &io.neighbors()[io.neighbors().len() - 1..];
        if self.free_neighbors.contains(newest[0]) {
            (self.mate, self.stage) = (Some(newest[0]), Stage::Idle);
            self.announce(io);
        } else {
            self.probe(io, Stage::NewEdge, newest, None);
        }
    }
}

impl Program for MatchingNeimanSolomon {
    type Problem = MatchingProblem;
    type Message = Note;

    fn new(_id: Slot, _random: u64) -> Self {
        Self::default()
    }

    #[inline]
    fn act(&mut self, io: &mut Io<'_, Note>) {
        // News of free neighbours first, since the rest decides by it.
        for is_news in [true, false] {
            for &(from, note) in
                io.inbox().iter().filter(|(_, note)| matches!(note, Note::Free { .. }) == is_news)
            {
                self.receive(io, from, note);
            }
        }
        match io.event() {
            Some(Event::LinkUp(other)) if self.mate.is_none() => {
                io.send(other, Note::Free { is_free: true });
                self.stage = Stage::Meeting;
                io.wake_in(1);
            }
            Some(Event::LinkDown(other)) => {
                self.free_neighbors.remove(other);
                self.mate.take_if(|mate| *mate == other);
                if io.id() < other {
                    self.next_turn = Some(other);
                    self.take_turn(io);
                }
            }
            Some(Event::Alarm) => self.wake(io),
            _ => {}
        }
    }

    fn label(&self) -> Option<u32> {
        self.mate.map(Slot::number)
    }

    #[inline]
    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        verify_two_thirds(graph, checked_pairs(network, graph)?)
    }
}
