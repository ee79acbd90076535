//! Maximal independent sets: no two members are adjacent, and every other vertex has a member
//! neighbour. Maximal is not maximum: a larger independent set may exist.

mod assadi;
mod counter;
mod counters;
mod greedy;
mod gupta_khan;
mod implicit;
mod large;
mod query;
mod random_greedy;
#[cfg(test)]
mod tests;
mod verify;

pub use assadi::Assadi;
pub(crate) use assadi::Class as DegreeClass;
pub use counter::Counter;
pub use counters::Eviction;
pub(crate) use greedy::Greedy;
pub use gupta_khan::GuptaKhan;
pub use implicit::Implicit;
pub use large::Large;
pub use query::{Explicit, MisEngine, MisProblem};
pub(crate) use query::{check, check_by_queries};
pub use random_greedy::RandomGreedy;
pub use verify::{verify, verify_among, verify_greedy};

/// The default engine for a maximal independent set.
pub type Mis = GuptaKhan;
