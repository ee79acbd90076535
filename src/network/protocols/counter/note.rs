//! What the nodes of the counter protocol tell each other.

use crate::network::Field;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stance {
    #[default]
    LightOutside,
    LightMember,
    HeavyOutside,
    HeavyWanting,
    HeavyMember,
}

impl Field for Stance {
    fn bits(&self, _word: u32) -> u32 {
        3
    }
}

crate::network::executor::wire::wire_as!(Stance => u32, |value| value as u32, |number| {
    [Self::LightOutside, Self::LightMember, Self::HeavyOutside, Self::HeavyWanting, Self::HeavyMember].get(number as usize).copied()
});

crate::messages! {
    pub enum Note {
        /// Over a new edge.
        Hello { stance: Stance, degree: u32 },
        /// Over a deleted edge.
        Goodbye { stance: Stance },
        /// From a light node, and from a light member to a new node.
        Entered,
        Left,
        Applies { applies: bool },
        Invitation,
        YourTurn,
        /// From a node that changes class, and among the heavy ones.
        Stands { stance: Stance },
        /// A light member turns heavy: `Stands` and `Left` in one.
        MemberPromoted,
        /// The answer to a node that wants to enter.
        Noted,
    }
}
