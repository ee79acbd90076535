//! The implicit independent set on the network: Gupta and Khan §3.4 and §3.5.
//!
//! **Idea.** A heavy node counts its member neighbours, so a node that moves tells only its heavy
//! neighbours. A light node that is asked about itself asks all its neighbours.
//!
//! **Bound.** An update or a query takes O(1) rounds and O(√m) messages in the worst case, apart from
//! the upkeep: changes of class and announcements of m. Those cost O(1) messages amortized.
//!
//! **Departure.** No node can see which others are due to change class, so that cannot be spread over
//! updates as in the centralized engine.

use super::estimate_to_the;
use crate::engine::{SparseSet, Violation};
use crate::graph::{Graph, Slot};
use crate::mis::{MisProblem, check_by_queries};
use crate::network::{Event, Io, Network, Program};

crate::messages! {
    pub enum Note {
        Hello { is_member: bool, is_heavy: bool, degree: u32 },
        Entered,
        Left,
        Question,
        Objection,
        Class { is_heavy: bool },
        /// From a member to a node that has turned heavy.
        Counted,
    }
}

/// An independent set that a query extends (`net-mis-implicit`). It needs the estimate of m.
///
/// O(1) rounds and O(√m) messages per edge update or query in the worst case, apart from the
/// [upkeep](crate::network::Traffic::upkeep_messages).
#[derive(Clone, Debug, Default)]
pub struct MisImplicit {
    is_member: bool,
    is_heavy: bool,
    /// Exact at a heavy node. At a light one, the objections to its current question.
    member_count: u32,
    is_asking: bool,
    heavy_neighbors: SparseSet,
}

impl MisImplicit {
    #[inline]
    fn flip(&mut self, io: &mut Io<'_, Note>) {
        self.is_member = !self.is_member;
        let note: Note = if self.is_member { Note::Entered } else { Note::Left };
        self.heavy_neighbors.slots().iter().for_each(|&w| io.send(w, note));
    }

    #[inline]
    fn changes_class(&self, io: &Io<'_, Note>) -> bool {
        self.is_heavy != (io.degree() > estimate_to_the(io, 1, 2) >> u32::from(self.is_heavy))
    }

    #[inline]
    fn classify(&mut self, io: &mut Io<'_, Note>) {
        if self.changes_class(io) {
            (self.is_heavy, self.member_count) = (!self.is_heavy, 0);
            io.broadcast(Note::Class { is_heavy: self.is_heavy });
        }
    }
}

impl Program for MisImplicit {
    type Problem = MisProblem;
    type Message = Note;

    const NEEDS_EDGE_ESTIMATE: bool = true;
    const DECIDES_ON_DEMAND: bool = true;

    fn new(_id: Slot, _random: u64) -> Self {
        Self { is_member: true, ..Self::default() }
    }

    #[inline]
    fn act(&mut self, io: &mut Io<'_, Note>) {
        for &(from, note) in io.inbox() {
            match note {
                Note::Hello { is_member, is_heavy, degree } => {
                    self.member_count += u32::from(is_member && self.is_heavy);
                    self.heavy_neighbors.set(from, is_heavy);
                    if is_member && self.is_member && (io.degree(), from) > (degree, io.id()) {
                        self.flip(io);
                    }
                }
                Note::Entered | Note::Counted | Note::Objection => self.member_count += 1,
                Note::Left => self.member_count -= 1,
                Note::Question if self.is_member => io.send(from, Note::Objection),
                Note::Question => {}
                Note::Class { is_heavy } => {
                    self.heavy_neighbors.set(from, is_heavy);
                    if is_heavy && self.is_member {
                        io.send(from, Note::Counted);
                    }
                }
            }
        }
        match io.event() {
            Some(Event::LinkUp(w)) => {
                io.send(
                    w,
                    Note::Hello {
                        is_member: self.is_member,
                        is_heavy: self.is_heavy,
                        degree: io.degree(),
                    },
                );
            }
            Some(Event::LinkDown(w)) => {
                let was_heavy: bool = self.heavy_neighbors.remove(w).is_some();
                if was_heavy && self.is_member {
                    io.send(w, Note::Left);
                }
            }
            Some(Event::Query) if !self.is_member && !self.is_heavy => {
                (self.is_asking, self.member_count) = (true, 0);
                io.broadcast(Note::Question);
                io.wake_in(2);
            }
            Some(Event::Query) if !self.is_member && self.member_count == 0 => self.flip(io),
            Some(Event::Alarm) if self.is_asking => {
                self.is_asking = false;
                if self.member_count == 0 {
                    self.flip(io);
                }
            }
            Some(Event::Alarm | Event::Estimate) => self.classify(io),
            _ => {}
        }
        // The edge is dealt with under the old classes first.
        if matches!(io.event(), Some(Event::LinkUp(_) | Event::LinkDown(_)))
            && self.changes_class(io)
        {
            io.wake_in(2);
        }
    }

    fn label(&self) -> Option<u32> {
        self.is_member.then_some(0)
    }

    fn is_upkeep(note: &Note) -> bool {
        matches!(note, Note::Class { .. } | Note::Counted)
    }

    #[inline]
    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        check_by_queries(network, graph)
    }
}
