//! Maximum flow from a source to a sink in a directed graph: [`Flow`] where all arcs have capacity 1, and
//! [`Capacity`] where each has its own.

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
