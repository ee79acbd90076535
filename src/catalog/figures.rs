//! What can be measured of any engine's solution.

use crate::engine::Work;
use crate::graph::Total;
use crate::network::Traffic;

/// The state of a graph and its solution, in numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Figures {
    /// The number of vertices.
    pub vertices: usize,
    /// The number of edges.
    pub edges: usize,
    /// Members, pairs, colours in use, clusters, the whole part of the flow's value, or the largest out-degree.
    pub size: usize,
    /// As [`Dynamic::adjustments`](crate::Dynamic::adjustments) counts them.
    pub adjustments: u64,
    /// The solution's total weight, or the value of a flow, if the engine takes weights.
    pub weight: Option<Total>,
    /// For a clustering, its [disagreements by weight](crate::Dynamic::weighted_disagreements).
    pub disagreements: Option<Total>,
    /// Under a limit on colours, the vertices that have none.
    pub uncolored: Option<usize>,
    /// The work since [`count_work`](super::Solver::count_work), if that was called.
    pub work: Option<Work>,
    /// For a network, all its communication.
    pub traffic: Option<Traffic>,
    /// For a network, the largest value of each count for one update.
    pub max_traffic: Option<Traffic>,
    /// For a network that has started from a graph with edges, [what that took](crate::network::Network::start_cost).
    pub start_traffic: Option<Traffic>,
}
