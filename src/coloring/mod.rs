//! Proper colourings: adjacent vertices have different colours, numbered from 0.
//!
//! Every engine here keeps each vertex's colour at most its degree, so Δ + 1 colours suffice and Δ
//! need not be known in advance.

mod counts;
mod first_fit;
mod palette;
mod query;
mod random_greedy;
#[cfg(test)]
mod tests;
mod verify;

pub(crate) use counts::ColorCounts;
pub use first_fit::FirstFit;
pub(crate) use query::check;
pub use query::{ColoringEngine, ColoringProblem};
pub use random_greedy::RandomGreedy;
pub use verify::{verify, verify_greedy};

/// The default engine for a colouring.
pub type Coloring = FirstFit;
