//! A maximal matching on the network: Antaki, Liu and Solomon §4.3.
//!
//! **Idea.** A node that loses its mate takes a free neighbour that points at it, which it knows
//! without asking, or else asks those that it points at. The two ends of the deleted edge do so one
//! after the other, by the clock, so that they cannot take the same neighbour.
//!
//! **Departures.** A new edge between two free nodes is matched. A node says that it is free only
//! once it has failed to find a new mate.

use super::oriented::{Note, Oriented, SETTLED_AFTER, Summary};
use crate::engine::{SparseSet, Violation};
use crate::graph::{Graph, Slot};
use crate::matching::{MatchingProblem, checked_pairs, verify_maximal};
use crate::network::{Event, Io, Network, Program};

const FREE: u32 = 0;
const MATCHED: u32 = 1;
/// A question, its answer, the proposal, and the new mate's news.
const TURN: u32 = 4;

/// A maximal matching (`net-matching-maximal`).
///
/// O(1) rounds and O(√m) messages per edge update in the worst case, without knowing m.
#[derive(Clone, Debug, Default)]
pub struct MatchingMaximal {
    /// Its summary is the free neighbours that point at it.
    node: Oriented<SparseSet>,
    mate: Option<Slot>,
    has_asked: bool,
}

impl Summary for SparseSet {
    fn replace(&mut self, neighbor: Slot, _before: Option<u32>, now: Option<u32>) {
        self.set(neighbor, now == Some(FREE));
    }
}

impl Program for MatchingMaximal {
    type Problem = MatchingProblem;
    type Message = Note;

    const ABRUPT_EDGE_DELETION: bool = true;

    fn new(_id: Slot, _random: u64) -> Self {
        Self::default()
    }

    #[inline]
    fn act(&mut self, io: &mut Io<'_, Note>) {
        if let Some((other, FREE)) = self.node.act(io)
            && self.mate.is_none()
        {
            self.mate = Some(other);
            io.wake_in(SETTLED_AFTER - 1);
        }
        if let Some(&(suitor, _)) = io.inbox().iter().find(|(_, note)| *note == Note::Matched) {
            self.mate = Some(suitor);
            self.node.publish(io, MATCHED);
        }
        match io.event() {
            Some(Event::LinkDown(other)) if self.mate == Some(other) => {
                self.mate = None;
                io.wake_in(SETTLED_AFTER + if io.id() < other { 0 } else { TURN });
            }
            Some(Event::Alarm) if self.mate.is_some() => self.node.publish(io, MATCHED),
            Some(Event::Alarm) if !self.has_asked && self.node.summary.slots().is_empty() => {
                self.has_asked = true;
                self.node.ask(io);
            }
            Some(Event::Alarm) => {
                let answered =
                    self.node.answers.iter().find(|answer| answer.1 == FREE).map(|answer| answer.0);
                self.mate = if self.has_asked {
                    answered
                } else {
                    self.node.summary.slots().last().copied()
                };
                self.has_asked = false;
                match self.mate {
                    Some(mate) => io.send(mate, Note::Matched),
                    None => self.node.publish(io, FREE),
                }
            }
            _ => {}
        }
    }

    fn label(&self) -> Option<u32> {
        self.mate.map(Slot::number)
    }

    #[inline]
    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        verify_maximal(graph, checked_pairs(network, graph)?)
    }
}
