//! Orientations of low out-degree: a direction for every edge, with few edges leaving any vertex.

mod by_degree;
mod exact;
mod query;
mod recheck;
#[cfg(test)]
mod tests;
mod verify;

pub use by_degree::ByDegree;
pub use exact::Exact;
pub use query::{OrientationEngine, OrientationProblem};
pub(crate) use query::{check, report_direction};
pub(crate) use recheck::Recheck;
pub use verify::{verify, verify_least};

/// The default engine for an orientation.
pub type Orientation = ByDegree;
