//! The edge orientation of Antaki, Liu and Solomon §4.1 by itself. `oriented.rs` has the steps.

use super::oriented::{Note, Oriented, Summary};
use crate::engine::Violation;
use crate::graph::{Graph, Slot};
use crate::network::{Io, Network, Program};
use crate::orientation::{OrientationProblem, check};

/// An orientation with out-degrees of at most 6√m (`net-orientation`).
///
/// O(1) rounds and messages per edge update in the worst case, without knowing m.
#[derive(Clone, Debug)]
pub struct Orientation(Oriented<()>);

impl Summary for () {
    fn replace(&mut self, _neighbor: Slot, _before: Option<u32>, _now: Option<u32>) {}
}

impl Program for Orientation {
    type Problem = OrientationProblem;
    type Message = Note;

    const ABRUPT_EDGE_DELETION: bool = true;

    fn new(_id: Slot, _random: u64) -> Self {
        let mut node: Oriented<()> = Oriented::default();
        node.is_visible = true;
        Self(node)
    }

    #[inline]
    fn act(&mut self, io: &mut Io<'_, Note>) {
        self.0.act(io);
    }

    fn label(&self) -> Option<u32> {
        None
    }

    #[inline]
    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        check(network, graph)
    }
}
