//! The template of Censor-Hillel, Haramaty and Karnin, their Algorithm 1, run directly.
//!
//! **Idea.** A node is a member exactly when no earlier neighbour is, and it broadcasts every change.
//! Whatever the timing, the earliest node in error is put right for good, then the next.
//!
//! That holds for any number of changes at once, so it also takes a whole batch in every round.
//!
//! **Bound.** One adjustment and O(1) rounds in expectation. A node may change many times on the way,
//! so the broadcasts are not bounded like that; `constant_broadcast.rs` mends it.
//!
//! **Departure.** To update a state means to work it out anew, not to flip it.

use super::ranks::{Note, Ranks, State, check_greedy, check_pivots};
use crate::clustering::ClusteringProblem;
use crate::engine::Violation;
use crate::graph::{Graph, Slot};
use crate::mis::MisProblem;
use crate::network::{Always, Event, Io, Network, Program};

/// The greedy set for a random order, with or without rounds (`net-mis-template`).
///
/// One adjustment and O(1) rounds in expectation, for every kind of change. With
/// [many changes a round](Network::with_changes_per_round), it reaches the same set O(log n) rounds after
/// the last, with high probability, and promises nothing before.
#[derive(Clone, Debug)]
pub struct MisTemplate(pub(in crate::network) Ranks<()>);

/// Correlation clustering on top of [`MisTemplate`] (`net-clustering --per-round`).
#[derive(Clone, Debug)]
pub struct TemplateClustering(pub(in crate::network) Ranks<u64>);

/// The two protocols differ only in their output.
macro_rules! program {
    ($name:ty, $problem:ty; $($output:item)+) => {
        impl Program for $name {
            type Problem = $problem;
            type Message = Note;

            const ABRUPT_EDGE_DELETION: bool = true;
            const NODE_INSERTION: bool = true;
            const UNMUTING: bool = true;
            const GRACEFUL_NODE_DELETION: bool = true;
            const ABRUPT_NODE_DELETION: bool = true;
            const ASYNCHRONOUS: bool = true;
            const CONCURRENT_CHANGES: bool = true;

            fn new(id: Slot, random: u64) -> Self {
                Self(Ranks::new(id, random))
            }

            #[inline]
            fn notice(&mut self, change: Event) {
                self.0.notice(change);
            }

            #[inline]
            fn act(&mut self, io: &mut Io<'_, Note>) {
                self.0.listen(io, false);
                if self.0.strangers == 0 {
                    self.0.set_state(io, self.0.right_state());
                }
            }

            fn is_settled(&self) -> bool {
                self.0.strangers == 0 && self.0.state == self.0.right_state()
            }

            fn overheard(&self) -> Option<Note> {
                Some(self.0.hello())
            }

            $($output)+
        }
    };
}

program! { MisTemplate, MisProblem;
    fn label(&self) -> Option<u32> {
        (self.0.state == State::Member).then_some(0)
    }

    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        check_greedy(network, graph, |node| node.0.priority)
    }
}

impl Always for MisTemplate {}

program! { TemplateClustering, ClusteringProblem;
    fn label(&self) -> Option<u32> {
        Some(self.0.pivot().number())
    }

    #[inline]
    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        check_pivots(network, graph, |node| node.0.priority)
    }
}
