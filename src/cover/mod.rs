//! Weighted vertex covers: sets of vertices that hold an end of every edge.

mod local_ratio;
mod query;
mod small;
#[cfg(test)]
mod tests;
mod verify;

pub use local_ratio::LocalRatio;
pub use query::{CoverEngine, CoverProblem};
pub use small::Small;
pub use verify::{verify, verify_minimal};

/// The default engine for a weighted vertex cover.
pub type Cover = LocalRatio;
