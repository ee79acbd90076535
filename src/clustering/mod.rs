//! Correlation clustering: a partition of the vertices with few *disagreements*, which are edges
//! between clusters and missing edges within them.

mod local;
mod query;
mod random_pivots;
#[cfg(test)]
mod tests;
mod verify;

pub use local::Local;
#[cfg(feature = "catalog")]
pub(crate) use query::disagreements;
pub use query::{ClusteringEngine, ClusteringProblem};
pub use random_pivots::RandomPivots;
pub use verify::{verify, verify_worthwhile};

/// The default engine for correlation clustering.
pub type Clustering = RandomPivots;
