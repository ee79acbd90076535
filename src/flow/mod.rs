//! Maximum flow from a source to a sink in a directed graph.
//!
//! There are two engines, each of which keeps a maximum flow and a minimum cut current under
//! updates. Use [`Flow`] if all arcs have capacity 1, and [`Capacity`] if each arc has its own
//! capacity. [`verify()`] and [`verify_amounts`] check a flow without relying on either engine.

mod augmenting;
mod capacity;
mod query;
mod residual;
#[cfg(test)]
mod tests;
mod verify;

pub use augmenting::AugmentingPaths;
pub use capacity::Capacity;
#[cfg(feature = "catalog")]
pub(crate) use query::Cut;
pub use query::{FlowEngine, FlowProblem};
pub use verify::{verify, verify_amounts};

/// The default engine for a unit flow.
pub type Flow = AugmentingPaths;
