//! The template of Censor-Hillel, Haramaty and Karnin, their Algorithm 1, run directly.
//!
//! **Idea.** A node is a member exactly when no earlier neighbour is, and it broadcasts every change.
//! Whatever the timing, the earliest node in error is put right for good, then the next.
//!
//! **Bound.** One adjustment and O(1) rounds in expectation. A node may change many times on the way,
//! so the broadcasts are not bounded like that; `constant_broadcast.rs` mends it.
//!
//! **Departure.** To update a state means to work it out anew, not to flip it.

use super::ranks::{Note, Ranks, State, check_greedy};
use crate::engine::Violation;
use crate::graph::{Graph, Slot};
use crate::mis::MisProblem;
use crate::network::{Always, Io, Network, Program};

/// The greedy set for a random order, with or without rounds (`net-mis-template`).
///
/// One adjustment and O(1) rounds in expectation, for every kind of change.
#[derive(Clone, Debug)]
pub struct MisTemplate(Ranks);

impl Program for MisTemplate {
    type Problem = MisProblem;
    type Message = Note;

    const ABRUPT_EDGE_DELETION: bool = true;
    const NODE_INSERTION: bool = true;
    const UNMUTING: bool = true;
    const GRACEFUL_NODE_DELETION: bool = true;
    const ABRUPT_NODE_DELETION: bool = true;
    const ASYNCHRONOUS: bool = true;

    fn new(id: Slot, random: u64) -> Self {
        Self(Ranks::new(id, random))
    }

    fn act(&mut self, io: &mut Io<'_, Note>) {
        self.0.listen(io);
        if self.0.strangers == 0 {
            self.0.set_state(io, self.0.right_state());
        }
    }

    fn label(&self) -> Option<u32> {
        (self.0.state == State::Member).then_some(0)
    }

    fn overheard(&self) -> Option<Note> {
        Some(self.0.hello())
    }

    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        check_greedy(network, graph, |node| &node.0)
    }
}

impl Always for MisTemplate {}
