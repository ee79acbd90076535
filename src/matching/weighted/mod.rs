//! Matchings by weight, in which a vertex can be in several pairs.

mod assignment;
#[cfg(test)]
mod brute_force;
mod heavy;
mod objective;
mod pairs;
mod query;
#[cfg(test)]
mod tests;
mod verify;

pub use assignment::Assignment;
pub use heavy::Heavy;
pub use objective::Objective;
pub use query::WeightedMatchingEngine;
pub use verify::{verify_half_weight, verify_heaviest};
