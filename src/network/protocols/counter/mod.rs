//! The counter algorithm on the network: Assadi, Onak, Schieber and Solomon §5; Gupta and Khan §3.5.
//!
//! **Idea.** A node counts its light member neighbours. One that leaves tells them all, and runs a
//! [`Ballot`] among those whose count that takes to 0. Without degree classes every node is light.
//!
//! **Bound.** Each node that moves costs O(1) rounds and messages in proportion to its degree, and
//! O(1) move per update, amortized. With classes, the light ones cost O(m^(2/3)) messages, and
//! `heavy.rs` has the rest.
//!
//! **Departures.** Gupta and Khan's cheaper repair for small updates loses maximality, so the light
//! nodes always have their way, as in their §3.2. That takes O(m^(1/3)) rounds, not O(1). The two ends
//! of an edge take turns, so that only one ballot runs at a time.

mod heavy;
mod note;

use heavy::HeavyPart;
use note::{Note, Stance};

use super::ballot::Ballot;
use super::estimate_to_the;
use crate::engine::Violation;
use crate::graph::{Graph, Slot};
use crate::mis::{MisProblem, check};
use crate::network::{Always, Event, Io, Network, Program};

/// The counter algorithm, evicting the higher degree (`net-mis-counter`).
///
/// O(1) rounds and adjustments and O(Δ) messages per update, all amortized.
pub type MisCounter = Counting<false, false>;

/// The counter algorithm, evicting the lower degree (`net-mis-incremental`).
///
/// As [`MisCounter`], and O(√m) messages amortized while edges are only inserted.
pub type MisIncremental = Counting<true, false>;

/// The heavy/light algorithm (`net-mis-gk`). It needs the estimate of m.
///
/// O(m^(2/3)) messages and O(m^(1/3)) rounds per update, amortized.
pub type MisGuptaKhan = Counting<false, true>;

#[derive(Clone, Debug)]
pub struct Counting<const EVICT_LOWER: bool, const CLASSES: bool> {
    light_member_count: u32,
    is_member: bool,
    /// The neighbour at whose ballot this node has applied.
    applied_at: Slot,
    /// The other end of the updated edge, if that is waiting for its turn.
    next_turn: Slot,
    ballot: Ballot,
    heavy: HeavyPart,
}

impl<const EVICT_LOWER: bool, const CLASSES: bool> Counting<EVICT_LOWER, CLASSES> {
    fn is_light(&self) -> bool {
        !CLASSES || self.heavy.own().is_none()
    }

    fn stance(&self) -> Stance {
        self.heavy.own().unwrap_or(if self.is_member {
            Stance::LightMember
        } else {
            Stance::LightOutside
        })
    }

    fn may_enter(&self) -> bool {
        self.is_light() && !self.is_member && self.light_member_count == 0
    }

    fn try_to_enter(&mut self, io: &mut Io<'_, Note>) {
        self.applied_at = Slot::NONE;
        if self.may_enter() {
            self.is_member = true;
            io.broadcast(Note::Entered);
        }
    }

    /// The applications are here one round after `note` has arrived.
    fn open_ballot(&mut self, io: &mut Io<'_, Note>, note: Note) {
        self.is_member = false;
        let rounds: u32 = io.broadcast(note);
        io.wake_in(rounds + 1);
    }

    /// An invitation, the entrant's broadcast and the withdrawals take one round each.
    fn continue_ballot(&mut self, io: &mut Io<'_, Note>) {
        match self.ballot.draw() {
            Some(candidate) => {
                let rounds: u32 = io.post(candidate, Note::Invitation);
                io.wake_in(rounds + 2);
            }
            None => self.take_turn(io),
        }
    }

    /// What an end of the updated edge does after any eviction: its class, then its own entry.
    fn take_turn(&mut self, io: &mut Io<'_, Note>) {
        if CLASSES {
            let (degree, threshold) = (io.degree(), estimate_to_the(io, 2, 3).max(2));
            if self.is_light() && degree >= threshold {
                branch!("net gk: member promoted", self.is_member);
                self.heavy.promote(self.is_member);
                if self.is_member {
                    return self.open_ballot(io, Note::MemberPromoted);
                }
                io.broadcast(Note::Stands { stance: self.stance() });
            } else if !self.is_light() && 2 * degree < threshold {
                branch!("net gk: demoted");
                self.heavy.demote();
                io.broadcast(Note::Stands { stance: Stance::LightOutside });
            }
        }
        self.try_to_enter(io);
        if self.next_turn != Slot::NONE {
            let other: Slot = std::mem::replace(&mut self.next_turn, Slot::NONE);
            io.post(other, Note::YourTurn);
        }
    }

    /// Both ends know both stances now, so both see who goes first.
    fn meet(&mut self, io: &mut Io<'_, Note>, other: Slot, conflict: Option<u32>) {
        let goes_first: bool = match conflict {
            Some(degree) if degree != io.degree() => (io.degree() < degree) == EVICT_LOWER,
            _ => io.id() < other,
        };
        if CLASSES && goes_first {
            self.next_turn = other;
        }
        if goes_first && conflict.is_some() {
            self.open_ballot(io, Note::Left);
        } else if goes_first || !CLASSES {
            self.take_turn(io);
        }
    }

    #[inline]
    fn receive(&mut self, io: &mut Io<'_, Note>, from: Slot, note: Note) {
        match note {
            Note::Hello { stance, degree } => {
                let is_counted: bool = stance == Stance::LightMember;
                self.light_member_count += u32::from(is_counted);
                if CLASSES {
                    self.heavy.note(from, stance);
                }
                self.meet(io, from, (is_counted && self.is_member).then_some(degree));
            }
            Note::Goodbye { stance } => {
                self.light_member_count -= u32::from(stance == Stance::LightMember);
                self.meet(io, from, None);
            }
            Note::Entered => {
                self.light_member_count += 1;
                if self.applied_at != Slot::NONE {
                    io.post(
                        std::mem::replace(&mut self.applied_at, Slot::NONE),
                        Note::Applies { applies: false },
                    );
                }
            }
            Note::Left | Note::MemberPromoted => {
                self.light_member_count -= 1;
                if note == Note::MemberPromoted {
                    self.heavy.note(from, Stance::HeavyMember);
                }
                if self.may_enter() {
                    self.applied_at = from;
                    io.post(from, Note::Applies { applies: true });
                }
            }
            Note::Applies { applies } => self.ballot.set(from, applies),
            Note::Invitation => self.try_to_enter(io),
            Note::YourTurn => self.take_turn(io),
            Note::Stands { stance } => {
                self.heavy.note(from, stance);
                if stance == Stance::HeavyWanting {
                    io.post(from, Note::Noted);
                }
            }
            Note::Noted => self.heavy.acknowledged(),
        }
    }
}

impl<const EVICT_LOWER: bool, const CLASSES: bool> Program for Counting<EVICT_LOWER, CLASSES> {
    type Problem = MisProblem;
    type Message = Note;

    const NODE_INSERTION: bool = !CLASSES;
    const GRACEFUL_NODE_DELETION: bool = !CLASSES;
    const NEEDS_EDGE_ESTIMATE: bool = CLASSES;

    fn new(_id: Slot, _random: u64) -> Self {
        Self {
            light_member_count: 0,
            is_member: true,
            applied_at: Slot::NONE,
            next_turn: Slot::NONE,
            ballot: Ballot::default(),
            heavy: HeavyPart::default(),
        }
    }

    #[inline]
    fn act(&mut self, io: &mut Io<'_, Note>) {
        // A turn or an invitation must see all the news of its round.
        let is_prompt = |note: Note| matches!(note, Note::YourTurn | Note::Invitation);
        for prompts in [false, true] {
            for &(from, note) in io.inbox().iter().filter(|&&(_, note)| is_prompt(note) == prompts)
            {
                self.receive(io, from, note);
            }
        }
        match io.event() {
            Some(Event::LinkUp(w)) => {
                io.send(w, Note::Hello { stance: self.stance(), degree: io.degree() })
            }
            Some(Event::LinkDown(w)) if CLASSES || self.is_member => {
                self.heavy.note(w, Stance::LightOutside);
                io.send(w, Note::Goodbye { stance: self.stance() });
            }
            Some(Event::Joined) => {
                self.is_member = false;
                io.wake_in(1);
            }
            Some(Event::NeighborJoined(w)) if self.is_member => io.send(w, Note::Entered),
            Some(Event::Leaving) if self.is_member => {
                self.light_member_count = 1; // So that it does not return after its ballot.
                self.open_ballot(io, Note::Left);
            }
            Some(Event::Estimate) => self.take_turn(io),
            Some(Event::Alarm) => self.continue_ballot(io),
            _ => {}
        }
        if CLASSES {
            self.heavy.act(io, self.light_member_count > 0);
        }
    }

    #[inline]
    fn label(&self) -> Option<u32> {
        (self.is_member || CLASSES && self.stance() == Stance::HeavyMember).then_some(0)
    }

    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        check(network, graph)
    }
}

impl<const EVICT_LOWER: bool, const CLASSES: bool> Always for Counting<EVICT_LOWER, CLASSES> {}
