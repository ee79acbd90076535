//! The measures of communication that a network reports: messages, bits, broadcasts and rounds.
//!
//! *Upkeep* is communication that is paid for over many updates rather than by the update during
//! which it happens, such as announcing a new estimate of m, the number of edges.

/// The communication of one update, or of many.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Traffic {
    /// The number of messages, each over one link in one direction. A value that is too wide for
    /// one message counts as several.
    pub messages: u64,
    /// How many of the messages announce the number of edges, or are
    /// [declared to be upkeep](super::Program::is_upkeep) by the protocol.
    pub upkeep_messages: u64,
    /// The number of bits in all messages.
    pub bits: u64,
    /// The width in bits of the widest message.
    pub widest: u32,
    /// The number of broadcasts. A node makes one broadcast in each round in which it sends
    /// anything, to however many neighbours, so there are never more broadcasts than messages.
    pub broadcasts: u64,
    /// The number of rounds until the last message had arrived and the last alarm had rung. With
    /// [changes in every round](super::Network::with_changes_per_round), a round counts only if a
    /// message was under way in that round.
    pub rounds: u64,
    /// How many of the rounds were spent announcing the number of edges and reacting to the
    /// announcement.
    pub upkeep_rounds: u64,
}

impl Traffic {
    /// Replaces each count by `combine` of that count and the same count of `other`. The exception
    /// is `widest`, which always becomes the larger of the two widths.
    #[inline]
    pub(in crate::network) fn merge(&mut self, other: &Self, combine: fn(u64, u64) -> u64) {
        *self = Self {
            messages: combine(self.messages, other.messages),
            upkeep_messages: combine(self.upkeep_messages, other.upkeep_messages),
            bits: combine(self.bits, other.bits),
            widest: self.widest.max(other.widest),
            broadcasts: combine(self.broadcasts, other.broadcasts),
            upkeep_rounds: combine(self.upkeep_rounds, other.upkeep_rounds),
            rounds: combine(self.rounds, other.rounds),
        };
    }
}
