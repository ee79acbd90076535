//! What can be set for a single vertex.

use std::num::NonZeroU64;

/// Something that an engine can be told about one vertex. An attribute lasts as long as the vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Attribute {
    /// The vertex's weight, in an independent set or a cover. A new vertex weighs 1.
    Weight(NonZeroU64),
    /// The vertex is the source of the flow, in place of any other. If it was the sink, the flow has no sink now.
    Source,
    /// The vertex is the sink of the flow, in place of any other. If it was the source, the flow has no source now.
    Sink,
    /// In how many pairs of a matching the vertex may be. A new vertex may be in one.
    Capacity(u32),
}
