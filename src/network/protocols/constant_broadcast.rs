//! The random-greedy set in O(1) broadcasts: Censor-Hillel, Haramaty and Karnin's Algorithm 2.
//!
//! **Idea.** A wave of *changing* runs forwards through the order over all nodes that the update may
//! affect, and a wave of *ready* runs back. Only then do they decide, earliest first, once each.
//!
//! **Bound.** In expectation one node is affected, and each makes three broadcasts of 4 bits. An abrupt
//! deletion starts several waves, so a node may go through more than one. The ends of a new edge need only their
//! order, and find it from O(1) bits of their priorities in expectation (§1.2). A new node and its neighbours
//! introduce themselves in full.
//!
//! **Departures.** In rule 2, "not in M" includes the changing and the ready. A node that leaves
//! gracefully decides to stay outside. After an abrupt deletion every neighbour in error starts a wave. A node
//! that unmutes sends its whole priority, since no broadcast of O(1) bits tells all its neighbours where it stands.

use super::ranks::{Kept, Note, Ranks, State, check_greedy, check_pivots};
use crate::clustering::ClusteringProblem;
use crate::engine::Violation;
use crate::graph::{Graph, Slot};
use crate::mis::MisProblem;
use crate::network::{Always, Event, Io, Network, Program};

/// The greedy set for a random order, in few broadcasts (`net-mis-chk`).
///
/// One adjustment, O(1) rounds and O(1) broadcasts in expectation; O(min{log n, degree}) broadcasts
/// for an abrupt node deletion, and O(degree) for a node insertion. A broadcast has at most 8 bits, unless it
/// introduces a new node or answers that.
#[derive(Clone, Debug)]
pub struct MisConstantBroadcast(pub(in crate::network) Waves<()>);

/// Correlation clustering on top of [`MisConstantBroadcast`] (`net-clustering`).
///
/// Neighbours exchange their whole priorities, so a node finds its pivot with no further message.
#[derive(Clone, Debug)]
pub struct Clustering(pub(in crate::network) Waves<u64>);

#[derive(Clone, Debug)]
pub(in crate::network) struct Waves<K> {
    pub(in crate::network) ranks: Ranks<K>,
    /// It has been changing for two rounds, so it has heard from all that follow it.
    has_waited: bool,
    is_leaving: bool,
}

impl<K: Kept> Waves<K> {
    #[inline]
    fn step(&mut self, io: &mut Io<'_, Note>) {
        let is_disturbed: bool = self.ranks.listen(io, !K::IS_WHOLE);
        match io.event() {
            Some(Event::Unmuted) => return, // Its own introduction must arrive first.
            Some(Event::Leaving) => self.is_leaving = true,
            Some(Event::Alarm) => self.has_waited = true,
            _ => {}
        }
        let ranks: &Ranks<K> = &self.ranks;
        let right: State = if self.is_leaving { State::Outside } else { ranks.right_state() };
        let can_decide: bool = ranks.strangers == 0 && ranks.earlier_unsettled == 0;
        let next: State = match ranks.state {
            State::Member if is_disturbed => State::Changing,
            State::Outside if is_disturbed && right == State::Member => State::Changing,
            State::Member | State::Outside if can_decide && ranks.state != right => State::Changing,
            State::Changing if self.has_waited && ranks.later_changing == 0 => State::Ready,
            State::Ready if can_decide => right,
            _ => return,
        };
        self.ranks.set_state(io, next);
        match next {
            State::Changing => {
                self.has_waited = false;
                io.wake_in(2);
            }
            State::Ready if can_decide => io.wake_in(1),
            _ => {}
        }
    }
}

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

            fn new(id: Slot, random: u64) -> Self {
                Self(Waves { ranks: Ranks::new(id, random), has_waited: false, is_leaving: false })
            }

            fn act(&mut self, io: &mut Io<'_, Note>) {
                self.0.step(io);
            }

            fn overheard(&self) -> Option<Note> {
                Some(self.0.ranks.hello())
            }

            $($output)+
        }
    };
}

program! { MisConstantBroadcast, MisProblem;
    fn label(&self) -> Option<u32> {
        (self.0.ranks.state == State::Member).then_some(0)
    }

    #[inline]
    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        check_greedy(network, graph, |node| node.0.ranks.priority)
    }
}

impl Always for MisConstantBroadcast {}

program! { Clustering, ClusteringProblem;
    fn label(&self) -> Option<u32> {
        Some(self.0.ranks.pivot().number())
    }

    #[inline]
    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        check_pivots(network, graph, |node| node.0.ranks.priority)
    }
}
