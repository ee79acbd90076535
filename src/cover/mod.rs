//! Weighted vertex covers: sets of vertices that hold an end of every edge.

mod local_ratio;
mod query;
#[cfg(test)]
mod tests;
mod verify;

pub use local_ratio::LocalRatio;
pub use query::{CoverEngine, CoverProblem};
pub use verify::verify;

/// The default engine for a weighted vertex cover.
pub type Cover = LocalRatio;
