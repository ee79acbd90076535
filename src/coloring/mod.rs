//! Proper colourings: adjacent vertices have different colours, numbered from 0.
//!
//! [`Few`] searches for few colours. The other engines keep each vertex's colour at most its degree, so Δ + 1
//! colours suffice and Δ need not be known in advance.

mod counts;
mod few;
mod first_fit;
mod palette;
mod query;
mod random_greedy;
#[cfg(test)]
mod tests;
mod verify;

pub(crate) use counts::ColorCounts;
pub use few::Few;
pub use first_fit::FirstFit;
pub(crate) use query::check;
pub use query::{ColoringEngine, ColoringProblem};
pub use random_greedy::RandomGreedy;
pub use verify::{verify, verify_greedy, verify_without_gaps};

/// The default engine for a colouring.
pub type Coloring = FirstFit;
