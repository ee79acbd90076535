//! The papers' protocols, as programs for a [`Network`](super::Network).
//!
//! The types of their messages are not part of the interface; a trace shows them by name.

// What is not generic is `#[inline]` here, so that only a program that uses a protocol compiles it.

mod als;
mod assadi;
mod ballot;
mod coloring;
mod constant_broadcast;
mod counter;
mod implicit;
mod luby;
mod maximal_matching;
mod neiman_solomon;
mod orientation;
mod oriented;
mod ranks;
mod small_map;
mod template;
#[cfg(test)]
mod tests;

pub use als::{MisAls, MisAlsMax};
pub use assadi::MisAssadi;
pub use coloring::Coloring;
pub use constant_broadcast::{Clustering, MisConstantBroadcast};
pub use counter::{MisCounter, MisGuptaKhan, MisIncremental};
pub use implicit::MisImplicit;
pub use luby::MisLuby;
pub use maximal_matching::MatchingMaximal;
pub use neiman_solomon::MatchingNeimanSolomon;
pub use orientation::Orientation;
pub use template::{MisTemplate, TemplateClustering};
#[cfg(feature = "timely")]
pub(super) use {als::Als, counter::Counting};

use super::{Io, Message};
use crate::engine::Phase;

/// The estimate of m to this power, for a protocol that has asked for it.
fn estimate_to_the<M: Message>(io: &Io<'_, M>, numerator: u32, denominator: u32) -> u32 {
    Phase::starting_at(io.edge_estimate().unwrap_or(1)).power(numerator, denominator) as u32
}
