//! Matchings: sets of edges of which no two share an end.
//!
//! A *maximal* matching is one to which no edge can be added, and has at least half the edges of a
//! *maximum* one. The default engine guarantees more: at least two thirds. [`Heavy`] and [`Assignment`] go by the
//! weights of the edges, and let a vertex be in several pairs.

mod exact;
mod free_neighbors;
mod free_stack;
mod mates;
mod maximal;
mod neiman_solomon;
mod query;
mod random_greedy;
#[cfg(test)]
pub(crate) mod tests;
mod verify;
mod weighted;

pub use exact::Exact;
pub use maximal::Maximal;
pub use neiman_solomon::NeimanSolomon;
pub(crate) use query::checked_pairs;
pub use query::{MatchingEngine, MatchingProblem};
pub use random_greedy::RandomGreedy;
pub use verify::{verify_greedy, verify_maximal, verify_maximum, verify_two_thirds};
pub use weighted::{
    Assignment, Heavy, Objective, WeightedMatchingEngine, verify_half_weight, verify_heaviest,
};

/// The default engine for a matching.
pub type Matching = NeimanSolomon;
