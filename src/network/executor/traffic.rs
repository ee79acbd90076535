//! What a network counts.

/// The communication of one update, or of many.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Traffic {
    /// Messages, each over one link in one direction. A value too wide for one counts as several.
    pub messages: u64,
    /// Those of the messages that announce m, or that the protocol declares to be upkeep.
    pub upkeep_messages: u64,
    /// The bits in all messages.
    pub bits: u64,
    /// The width of the widest message.
    pub widest: u32,
    /// One for each node and round in which it puts anything on its links, to however many neighbours. So
    /// there are never more than messages.
    pub broadcasts: u64,
    /// Rounds until the last message had arrived and the last alarm had rung. With several changes a
    /// round, only those in which a message was under way.
    pub rounds: u64,
    /// Those of the rounds that were spent announcing m, and reacting to it.
    pub upkeep_rounds: u64,
}

impl Traffic {
    /// Combines each count with that of `other`.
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
