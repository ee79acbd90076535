//! Maximum flow from a source to a sink in a directed graph whose arcs all have capacity 1.

mod augmenting;
mod query;
mod residual;
#[cfg(test)]
mod tests;
mod verify;

pub use augmenting::AugmentingPaths;
pub use query::{FlowEngine, FlowProblem};
pub use verify::verify;

/// The default engine for a unit flow.
pub type Flow = AugmentingPaths;
