//! What the nodes send. `O` and `N` are the static MIS's own orders and notes.

use crate::network::static_mis::StaticMis;
use crate::network::tree::Wave;
use crate::network::{Count, Field, Io, Nested};

pub(super) type Post<'a, S> = Io<'a, Note<<S as StaticMis>::Order, <S as StaticMis>::Note>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stance {
    pub(super) is_high: bool,
    pub(super) is_member: bool,
}

impl Stance {
    pub(super) const LOW_OUTSIDE: Self = Self { is_high: false, is_member: false };
    pub(super) const LOW_MEMBER: Self = Self { is_high: false, is_member: true };
    pub(super) const HIGH_OUTSIDE: Self = Self { is_high: true, is_member: false };
    pub(super) const HIGH_MEMBER: Self = Self { is_high: true, is_member: true };
}

impl Field for Stance {
    fn bits(&self, _word: u32) -> u32 {
        2
    }
}

crate::network::executor::wire::wire_as!(
    Stance => (bool, bool),
    |stance| (stance.is_high, stance.is_member),
    |(is_high, is_member)| Some(Self { is_high, is_member })
);

crate::messages! {
    pub enum Note<O, N> {
        /// Over the updated edge.
        Greeting { is_new: bool, stance: Stance, changes_class: bool },
        /// The sender is no longer a low member.
        Vacated { now: Stance, timestamp: Option<Count> },
        /// Any other move, and a high member's answer to a promoted node.
        Moved { was_high: bool, now: Stance },
        Applies { applies: bool },
        Invitation,
        Token,
        /// A probe's label is the receiver's reach.
        Tree { wave: Nested<Wave<u32, Nested<Order<O>>>> },
        Rival { is_high: bool },
        LowContest { has_won: bool },
        HighContest { note: N },
    }
}

crate::messages! {
    /// A leader's waves. The contest of the demoted nodes comes before that of the high ones.
    pub enum Order<O> {
        Restart { degree_sum: Count, timestamp: Option<Count> },
        FindRivals { are_high: bool },
        LowContest,
        HighContest { order: O },
        Enter { are_high: bool },
    }
}

impl<O, N> From<Wave<u32, Nested<Order<O>>>> for Note<O, N> {
    fn from(wave: Wave<u32, Nested<Order<O>>>) -> Self {
        Self::Tree { wave: Nested(wave) }
    }
}
