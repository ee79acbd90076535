//! Matchings: sets of edges of which no two share an end.
//!
//! A *maximal* matching is one to which no edge can be added, and has at least half the edges of a
//! *maximum* one. The default engine guarantees more: at least two thirds.

mod free_neighbors;
mod neiman_solomon;
mod query;
#[cfg(test)]
mod tests;
mod verify;

pub use neiman_solomon::NeimanSolomon;
pub use query::{MatchingEngine, MatchingProblem};
pub use verify::{verify_maximal, verify_two_thirds};

/// The default engine for a matching.
pub type Matching = NeimanSolomon;
