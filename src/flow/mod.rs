//! Maximum flow from a source to a sink in a directed graph.
//!
//! There are two engines, each of which keeps a maximum flow and a minimum cut current under
//! updates. Use [`Flow`] if all arcs have capacity 1, and [`Capacity`] if each arc has its own
//! capacity. [`verify()`] and [`verify_amounts`] check a flow without relying on either engine.

mod augmenting;
mod capacity;
mod query;
#[cfg(test)]
mod tests;
mod verify;

pub use augmenting::AugmentingPaths;
pub use capacity::Capacity;
#[cfg(feature = "catalog")]
pub(crate) use query::AnyFlowEngine;
pub use query::{FlowEngine, FlowProblem};
pub use verify::{verify, verify_amounts};

use crate::engine::saved::Field;

/// The default engine for a unit flow.
pub type Flow = AugmentingPaths;

/// The saved source of either engine, if a source has been chosen.
const SOURCE: Field<Option<u32>> = Field::new("source");
/// The saved sink of either engine, if a sink has been chosen.
const SINK: Field<Option<u32>> = Field::new("sink");
