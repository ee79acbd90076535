//! A node's share of the edge orientation of Antaki, Liu and Solomon §4.1, with a value on top.
//!
//! A node tells its value, such as its colour, to the O(√m) neighbours that it points at. So it always
//! knows the values of those that point at it, and need only ask the others. The centralized
//! orientation says why out-degrees stay within 6√m. No node needs to know m for that.
//!
//! All of this is over two rounds after an update, and takes at most 82 messages.
//!
//! **Departure.** The value also crosses a new edge, not only a flipped one.

use hashbrown::HashMap;

use crate::engine::SparseSet;
use crate::graph::Slot;
use crate::network::{Event, Io};
use crate::orientation::Recheck;

/// The rounds after which every edge has its direction, and its head the tail's value.
pub(super) const SETTLED_AFTER: u32 = 2;

crate::messages! {
    pub enum Note {
        /// Over a new edge, or one that is being checked.
        Degree { degree: u32, value: u32 },
        /// The answer if the checked edge has turned round.
        Flipped { value: u32 },
        Value { value: u32 },
        Question,
        Answer { value: u32 },
        /// The sender has matched itself to the receiver.
        Matched,
    }
}

/// What a protocol keeps about the values of the neighbours that point at a node.
pub(super) trait Summary: Default {
    fn replace(&mut self, neighbor: Slot, before: Option<u32>, now: Option<u32>);
}

#[derive(Clone, Debug, Default)]
pub(super) struct Oriented<S> {
    pub(super) value: u32,
    pub(super) outgoing: SparseSet,
    incoming: HashMap<Slot, u32>,
    pub(super) summary: S,
    recheck: Recheck,
    /// The answers to its last question.
    pub(super) answers: Vec<(Slot, u32)>,
    /// Whether it outputs the directions.
    pub(super) is_visible: bool,
}

impl<S: Summary> Oriented<S> {
    /// Keeps the orientation. Returns the other end of a new edge with its value, when that arrives.
    pub(super) fn act(&mut self, io: &mut Io<'_, Note>) -> Option<(Slot, u32)> {
        let own = Note::Degree { degree: io.degree(), value: self.value };
        if let Some(Event::LinkUp(other) | Event::LinkDown(other)) = io.event() {
            if io.event() == Some(Event::LinkUp(other)) {
                io.send(other, own);
            }
            self.outgoing.remove(other);
            self.learn(other, None);
            self.recheck.note_degree(io.degree());
            let due: &[Slot] = &io.neighbors()[self.recheck.next_positions(io.degree())];
            due.iter().filter(|&&w| w != other).for_each(|&w| io.send(w, own));
        }
        let mut newcomer: Option<(Slot, u32)> = None;
        for &(from, note) in io.inbox() {
            let points_there: bool = self.outgoing.contains(from);
            match note {
                Note::Degree { degree, value }
                    if !points_there && !self.incoming.contains_key(&from) =>
                {
                    self.direct(io, from, value, (io.degree(), io.id()) < (degree, from));
                    newcomer = Some((from, value));
                }
                Note::Degree { degree, value }
                    if degree != io.degree() && points_there != (io.degree() < degree) =>
                {
                    branch!("net orientation: flip");
                    self.direct(io, from, value, !points_there);
                    io.send(from, Note::Flipped { value: self.value });
                }
                Note::Flipped { value } => self.direct(io, from, value, !points_there),
                Note::Value { value } => self.learn(from, Some(value)),
                Note::Question => io.send(from, Note::Answer { value: self.value }),
                Note::Answer { value } => self.answers.push((from, value)),
                Note::Degree { .. } | Note::Matched => {}
            }
        }
        newcomer
    }

    fn direct(&mut self, io: &mut Io<'_, Note>, neighbor: Slot, value: u32, outwards: bool) {
        self.outgoing.set(neighbor, outwards);
        self.learn(neighbor, (!outwards).then_some(value));
        if outwards && self.is_visible {
            io.point_at(neighbor);
        }
    }

    fn learn(&mut self, neighbor: Slot, now: Option<u32>) {
        let before: Option<u32> = match now {
            Some(value) => self.incoming.insert(neighbor, value),
            None => self.incoming.remove(&neighbor),
        };
        self.summary.replace(neighbor, before, now);
    }

    /// Asks the neighbours that it points at for their values. The answers take two rounds.
    pub(super) fn ask(&mut self, io: &mut Io<'_, Note>) {
        self.answers.clear();
        self.outgoing.slots().iter().for_each(|&w| io.send(w, Note::Question));
        io.wake_in(2);
    }

    pub(super) fn publish(&mut self, io: &mut Io<'_, Note>, value: u32) {
        if std::mem::replace(&mut self.value, value) != value {
            self.outgoing.slots().iter().for_each(|&w| io.send(w, Note::Value { value }));
        }
    }
}
