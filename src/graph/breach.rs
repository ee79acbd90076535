//! How a protocol can break the network model. This lies here because [`Error`](super::Error) holds it.

use std::fmt;

use super::Slot;

/// A node program broke the network model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Breach {
    /// The first node sent to the second, with which it has no link.
    NotANeighbor(Slot, Slot),
    /// The first node sent to the second twice in one round.
    LinkBusy(Slot, Slot),
    /// The node sent a message of this many bits, which is more than fit.
    TooWide(Slot, u32),
    /// The network was not quiet after this many rounds.
    NotQuiet(u64),
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotANeighbor(u, v) => {
                write!(f, "node {} sent to {}, which is no neighbour", u.0, v.0)
            }
            Self::LinkBusy(u, v) => write!(f, "node {} sent to {} twice in one round", u.0, v.0),
            Self::TooWide(v, bits) => {
                write!(f, "node {} sent {bits} bits, too many for one message", v.0)
            }
            Self::NotQuiet(rounds) => write!(f, "the network is not quiet after {rounds} rounds"),
        }
    }
}

impl std::error::Error for Breach {}
