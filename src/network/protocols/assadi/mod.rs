//! The four-class algorithm on the network: Assadi, Onak, Schieber and Solomon §5. This file is the
//! update algorithm of §5.2, and `view.rs` the data structure.
//!
//! **Idea.** A node that leaves the set coordinates the cases of the centralized engine. It runs one
//! [`Ballot`] among its neighbours that are not low, and one among the low. A member that an unchecked
//! entrant displaces leaves at once. When the ballots are over it is called, through that entrant, to
//! coordinate in its turn, so only one node coordinates at any time.
//!
//! **Bound.** Each node that moves costs O(1) rounds and O(m^(3/4)) messages, and O(1) move per update,
//! amortized.
//!
//! **Departures.** Those of the centralized engine. Also, dominated candidates withdraw, so that the
//! coordinator need not ask them all again after every entrant.

mod view;

use view::{Standing, View};

use super::ballot::Ballot;
use super::estimate_to_the;
use crate::engine::Violation;
use crate::graph::{Graph, Slot};
use crate::mis::{DegreeClass as Class, MisProblem, check};
use crate::network::{Always, Event, Field, Io, Network, Program};

/// Enough for a standing, the answers that it draws, and a queue on each link.
const SETTLING_ROUNDS: u32 = 6;

impl Field for Class {
    fn bits(&self, _word: u32) -> u32 {
        2
    }
}

crate::network::executor::wire::wire_as!(Class => u32, |value| value as u32, |number| {
    [Self::Low, Self::MediumLow, Self::MediumHigh, Self::High].get(number as usize).copied()
});

crate::messages! {
    pub enum Note {
        Stands { standing: Standing },
        /// Apply if no member neighbour has this class or a lower one. `High` is meant for the nodes
        /// that are not low, and the others for the low ones.
        Offer { up_to: Class },
        Applies { applies: bool },
        /// Case 1-a: withdraw if a high neighbour is a member.
        Check,
        Question,
        Objection,
        Invitation,
        /// The sender must be called: it was displaced, or has displaced somebody.
        CallMe,
        Call,
        Return,
    }
}

/// What a node is waiting for its alarm to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Idle,
    /// The tables are settling after an update, with the other end of a new edge.
    Updated(Option<Slot>),
    /// It is low, and has asked its high neighbours before entering by itself.
    Asking,
    /// It is out of the set, and the tables are settling.
    Left,
    NotLowBallot,
    /// It is collecting L_1-hop.
    LowOffer,
    LowBallot,
}

/// The four-class algorithm (`net-mis-aoss`). It needs the estimate of m.
///
/// O(1) rounds and adjustments and O(m^(3/4)) messages per edge update, all amortized. A
/// vertex update counts as one more than its degree.
///
/// `CASE_FACTOR`, in
/// tenths, is where the cases split; any value is correct, and the bound needs the default.
#[derive(Clone, Debug, Default)]
pub struct MisAssadi<const CASE_FACTOR: u32 = 200> {
    view: View,
    stage: Stage,
    ballot: Ballot,
    /// Where it has applied, and on what terms.
    application: Option<(Slot, Class)>,
    /// The coordinator that last invited it.
    inviter: Option<Slot>,
    is_displaced: bool,
    is_leaving: bool,
    to_call: Vec<Slot>,
    /// For each call that it is serving: the caller, and those that it has yet to call itself.
    frames: Vec<(Option<Slot>, Vec<Slot>)>,
}

impl<const CASE_FACTOR: u32> MisAssadi<CASE_FACTOR> {
    fn wait(&mut self, io: &mut Io<'_, Note>, stage: Stage) {
        self.stage = stage;
        io.wake_in(SETTLING_ROUNDS);
    }

    fn offer(&mut self, io: &mut Io<'_, Note>, up_to: Class, stage: Stage) {
        let receivers: &[Slot] = match (self.view.own.class, up_to) {
            (Class::High, Class::High) if !self.is_leaving => self.view.not_low.slots(),
            (Class::High, _) if !self.is_leaving => self.view.candidates.slots(),
            _ => io.neighbors(),
        };
        receivers.iter().for_each(|&w| _ = io.post(w, Note::Offer { up_to }));
        self.wait(io, stage);
    }

    fn exceeds(io: &Io<'_, Note>, count: usize, quarters: u32) -> bool {
        10 * count as u64 > u64::from(CASE_FACTOR) * u64::from(estimate_to_the(io, quarters, 4))
    }

    /// Returns whether there was anyone left to invite.
    fn invite_next(&mut self, io: &mut Io<'_, Note>) -> bool {
        let Some(candidate) = self.ballot.draw() else { return false };
        io.post(candidate, Note::Invitation);
        self.wait(io, self.stage);
        true
    }

    fn wake(&mut self, io: &mut Io<'_, Note>) {
        match std::mem::take(&mut self.stage) {
            Stage::Updated(Some(other))
                if self.view.own.is_member && self.view.knows_member(other) && io.id() < other =>
            {
                self.view.own.is_member = false;
                self.frames.push((None, Vec::new()));
                self.wait(io, Stage::Left);
            }
            Stage::Updated(None) if self.view.own.class != Class::Low => {
                self.view.own.is_member |= self.view.is_free_up_to(Class::High);
            }
            Stage::Updated(None) if self.view.is_free_up_to(Class::MediumHigh) => {
                self.view.high.slots().iter().for_each(|&w| _ = io.post(w, Note::Question));
                self.wait(io, Stage::Asking);
            }
            Stage::Asking => self.view.own.is_member = true,
            Stage::Left => self.offer(io, Class::High, Stage::NotLowBallot),
            stage @ (Stage::NotLowBallot | Stage::LowBallot) => {
                self.stage = stage;
                if self.invite_next(io) {
                } else if stage == Stage::LowBallot {
                    self.stage = Stage::Idle;
                    self.make_calls(io);
                } else if Self::exceeds(io, self.view.candidates.slots().len(), 3) {
                    branch!("net aoss: case 2");
                    self.offer(io, Class::MediumLow, Stage::LowBallot);
                } else {
                    self.offer(io, Class::MediumHigh, Stage::LowOffer);
                }
            }
            Stage::LowOffer => {
                let is_case_1a: bool = !Self::exceeds(io, self.ballot.candidates().len(), 2);
                branch!("net aoss: case 1-b", !is_case_1a);
                self.ballot
                    .candidates()
                    .iter()
                    .filter(|_| is_case_1a)
                    .for_each(|&w| _ = io.post(w, Note::Check));
                self.wait(io, Stage::LowBallot);
            }
            Stage::Idle | Stage::Updated(_) => {}
        }
    }

    /// Goes on with the call that it is serving: calls the next node, or returns.
    fn make_calls(&mut self, io: &mut Io<'_, Note>) {
        let Some((caller, waiting)) = self.frames.last_mut() else { return };
        waiting.append(&mut self.to_call);
        if let Some(next) = waiting.pop() {
            io.post(next, Note::Call);
        } else {
            caller.map(|caller| io.post(caller, Note::Return));
            self.frames.pop();
        }
    }

    fn withdraw(&mut self, io: &mut Io<'_, Note>) {
        self.application
            .take()
            .map(|(coordinator, _)| io.post(coordinator, Note::Applies { applies: false }));
    }

    fn receive(&mut self, io: &mut Io<'_, Note>, from: Slot, note: Note) {
        match note {
            Note::Stands { standing } => {
                self.view.note(from, standing);
                if standing.is_member
                    && self.view.own.is_member
                    && self.stage != Stage::Updated(Some(from))
                {
                    branch!("net aoss: displaced");
                    (self.view.own.is_member, self.is_displaced) = (false, true);
                    io.post(from, Note::CallMe);
                }
                if self.application.is_some_and(|(_, up_to)| !self.view.is_free_up_to(up_to)) {
                    self.withdraw(io);
                }
            }
            Note::Offer { up_to } => {
                if (up_to == Class::High) != (self.view.own.class == Class::Low)
                    && self.view.is_free_up_to(up_to)
                {
                    self.application = Some((from, up_to));
                    io.post(from, Note::Applies { applies: true });
                }
            }
            Note::Applies { applies } => self.ballot.set(from, applies),
            Note::Check => {
                self.view.high.slots().iter().for_each(|&w| _ = io.post(w, Note::Question))
            }
            Note::Question if self.view.own.is_member => _ = io.post(from, Note::Objection),
            Note::Question => {}
            Note::Objection if self.stage == Stage::Asking => self.stage = Stage::Idle,
            Note::Objection => self.withdraw(io),
            Note::Invitation => {
                self.view.own.is_member |= self.application.take().is_some();
                self.inviter = Some(from);
            }
            Note::CallMe => {
                self.to_call.push(from);
                if self.view.own.is_member {
                    self.inviter.take().map(|coordinator| io.post(coordinator, Note::CallMe));
                }
            }
            Note::Call => {
                self.frames.push((Some(from), Vec::new()));
                if std::mem::take(&mut self.is_displaced) && !self.view.own.is_member {
                    self.offer(io, Class::High, Stage::NotLowBallot);
                } else {
                    self.make_calls(io);
                }
            }
            Note::Return => self.make_calls(io),
        }
    }
}

impl<const CASE_FACTOR: u32> Program for MisAssadi<CASE_FACTOR> {
    type Problem = MisProblem;
    type Message = Note;

    const ABRUPT_EDGE_DELETION: bool = true;
    const NODE_INSERTION: bool = true;
    const GRACEFUL_NODE_DELETION: bool = true;
    const NEEDS_EDGE_ESTIMATE: bool = true;

    fn new(_id: Slot, _random: u64) -> Self {
        Self { view: View::isolated(), ..Self::default() }
    }

    fn act(&mut self, io: &mut Io<'_, Note>) {
        io.inbox().iter().for_each(|&(from, note)| self.receive(io, from, note));
        match io.event() {
            Some(Event::LinkUp(w)) => {
                self.view.owed.push(w);
                if self.view.own.is_member {
                    self.wait(io, Stage::Updated(Some(w)));
                }
            }
            Some(Event::LinkDown(w)) => {
                self.view.note(w, Standing::default());
                if self.view.is_free_up_to(Class::MediumHigh) {
                    self.wait(io, Stage::Updated(None));
                }
            }
            Some(Event::Joined) => {
                self.view.own.is_member = false;
                self.wait(io, Stage::Updated(None));
            }
            Some(Event::NeighborJoined(w)) => self.view.owed.push(w),
            Some(Event::NeighborLeaving(w)) => self.view.note(w, Standing::default()),
            Some(Event::Leaving) => {
                self.is_leaving = true;
                if std::mem::take(&mut self.view.own.is_member) {
                    self.frames.push((None, Vec::new()));
                    self.wait(io, Stage::Left);
                }
            }
            Some(Event::Alarm) => self.wake(io),
            _ => {}
        }
        if !self.is_leaving {
            self.view.classify(io, io.event() == Some(Event::Estimate));
            self.view.publish(io);
        }
    }

    fn label(&self) -> Option<u32> {
        self.view.own.is_member.then_some(0)
    }

    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        check(network, graph)
    }
}

impl<const CASE_FACTOR: u32> Always for MisAssadi<CASE_FACTOR> {}
