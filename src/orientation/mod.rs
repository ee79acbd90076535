//! Orientations of low out-degree: a direction for every edge, with few edges leaving any vertex.

mod by_degree;
mod query;
#[cfg(test)]
mod tests;
mod verify;

pub use by_degree::ByDegree;
pub use query::{OrientationEngine, OrientationProblem};
pub use verify::verify;

/// The default engine for an orientation.
pub type Orientation = ByDegree;
