//! Luby's algorithm, run from scratch after every update: the baseline that the dynamic protocols set out to beat.
//!
//! **Idea.** A phase has two rounds. Each undecided node sends a random number to its undecided neighbours. One
//! that has drawn less than all of them enters and says so, which decides them too.
//!
//! **Bound.** A phase takes away half the undecided edges in expectation. So an update costs O(m) messages in
//! expectation, O(log n) rounds with high probability, and may adjust any node.
//!
//! **Departure.** That all nodes learn of an update at once costs nothing here, which flatters the baseline.

use crate::engine::Violation;
use crate::graph::{Graph, Slot};
use crate::mis::{MisProblem, check};
use crate::network::{Always, Count, Event, Io, Network, Program};
use crate::random::Rng;

crate::messages! {
    pub enum Note { Draw { number: Count }, Entered }
}

#[derive(Clone, Debug)]
enum Stage {
    Member,
    Outside,
    Drawn(Count),
    /// It has lost a draw among these neighbours, and waits to hear whether one has entered.
    Beaten(Vec<Slot>),
}

/// A maximal independent set that is found anew after each update (`net-mis-luby`).
///
/// O(m) messages and O(log n) rounds for every update, in expectation.
#[derive(Clone, Debug)]
pub struct MisLuby {
    rng: Rng,
    stage: Stage,
}

impl MisLuby {
    /// With two words, ties are too rare to slow it down. They go by id.
    #[inline]
    fn draw(&mut self, io: &mut Io<'_, Note>) -> Note {
        let number = Count(self.rng.next() >> u64::BITS.saturating_sub(2 * io.id_bits()));
        self.stage = Stage::Drawn(number);
        io.wake_in(1);
        Note::Draw { number }
    }
}

impl Program for MisLuby {
    type Problem = MisProblem;
    type Message = Note;

    const ABRUPT_EDGE_DELETION: bool = true;
    const NODE_INSERTION: bool = true;
    const GRACEFUL_NODE_DELETION: bool = true;
    const ABRUPT_NODE_DELETION: bool = true;
    const SOLVES_ANEW: bool = true;

    fn new(_id: Slot, random: u64) -> Self {
        Self { rng: Rng::new(random), stage: Stage::Member }
    }

    #[inline]
    fn act(&mut self, io: &mut Io<'_, Note>) {
        let rivals = io.inbox().iter().map(|&(from, _)| from);
        match (io.event(), &mut self.stage) {
            _ if io.degree() == 0 => self.stage = Stage::Member,
            (Some(Event::Restart), _) => {
                let note: Note = self.draw(io);
                io.broadcast(note);
            }
            (Some(Event::Alarm), &mut Stage::Drawn(own)) => {
                let beats_it = |&(from, note): &(Slot, Note)| matches!(note, Note::Draw { number } if (number, from) < (own, io.id()));
                if io.inbox().iter().any(beats_it) {
                    self.stage = Stage::Beaten(rivals.collect());
                    io.wake_in(1);
                } else {
                    self.stage = Stage::Member;
                    rivals.for_each(|w| io.send(w, Note::Entered));
                }
            }
            (Some(Event::Alarm), Stage::Beaten(_)) if !io.inbox().is_empty() => {
                self.stage = Stage::Outside
            }
            (Some(Event::Alarm), Stage::Beaten(earlier_rivals)) => {
                branch!("net luby: another phase");
                let (receivers, note) = (std::mem::take(earlier_rivals), self.draw(io));
                receivers.into_iter().for_each(|w| io.send(w, note));
            }
            _ => {}
        }
    }

    fn label(&self) -> Option<u32> {
        matches!(self.stage, Stage::Member).then_some(0)
    }

    #[inline]
    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        check(network, graph)
    }
}

impl Always for MisLuby {}
