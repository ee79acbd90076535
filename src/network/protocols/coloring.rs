//! A (Δ + 1)-colouring on the network: Antaki, Liu and Solomon §4.2.
//!
//! **Idea.** When a new edge joins two equal colours, its tail asks the neighbours that it points at
//! for theirs, knows all the others, takes the smallest that is free, and tells the former.
//!
//! **Departure.** As in the centralized engine, the end of a deleted edge does the same if its colour
//! would exceed its degree. The two ends are no longer adjacent, so both may do it at once.

use super::oriented::{Note, Oriented, SETTLED_AFTER, Summary};
use crate::coloring::{ColorCounts, ColoringProblem, check};
use crate::engine::Violation;
use crate::graph::{Graph, Slot};
use crate::network::{Event, Io, Network, Program};

/// A colouring in which no colour exceeds its node's degree (`net-coloring`).
///
/// O(1) rounds and O(√m) messages per edge update in the worst case, without knowing m.
#[derive(Clone, Debug, Default)]
pub struct Coloring {
    node: Oriented<ColorCounts>,
    has_asked: bool,
}

impl Summary for ColorCounts {
    fn replace(&mut self, _neighbor: Slot, before: Option<u32>, now: Option<u32>) {
        self.replace(before.unwrap_or(Self::BLANK), now.unwrap_or(Self::BLANK));
    }
}

impl Program for Coloring {
    type Problem = ColoringProblem;
    type Message = Note;

    const ABRUPT_EDGE_DELETION: bool = true;

    fn new(_id: Slot, _random: u64) -> Self {
        Self::default()
    }

    #[inline]
    fn act(&mut self, io: &mut Io<'_, Note>) {
        let node: &mut Oriented<ColorCounts> = &mut self.node;
        if node
            .act(io)
            .is_some_and(|(other, color)| color == node.value && node.outgoing.contains(other))
        {
            io.wake_in(SETTLED_AFTER - 1);
        }
        match io.event() {
            Some(Event::LinkDown(_)) if node.value > io.degree() => io.wake_in(SETTLED_AFTER),
            Some(Event::Alarm) if self.has_asked => {
                self.has_asked = false;
                node.answers.sort_unstable_by_key(|&(_, color)| color);
                let is_answered = |color: &u32| {
                    node.answers.binary_search_by_key(color, |answer| answer.1).is_ok()
                };
                let taken =
                    (0..).take_while(|color| node.summary.contains(*color) || is_answered(color));
                node.publish(io, taken.count() as u32);
            }
            Some(Event::Alarm) => {
                self.has_asked = true;
                node.ask(io);
            }
            _ => {}
        }
    }

    fn label(&self) -> Option<u32> {
        Some(self.node.value)
    }

    #[inline]
    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        check(network, graph)
    }
}
