//! Maximal independent sets: no two members are adjacent, and every other vertex has a member
//! neighbour. Maximal is not maximum: a larger independent set may exist.

mod counter;
mod counters;
mod gupta_khan;
mod query;
#[cfg(test)]
mod tests;
mod verify;

pub use counter::Counter;
pub use counters::Eviction;
pub use gupta_khan::GuptaKhan;
pub use query::{Explicit, MisEngine, MisProblem};
pub use verify::verify;

/// The default engine for a maximal independent set.
pub type Mis = GuptaKhan;
