//! The query for a dense subgraph, which only the exact orientation answers.
//!
//! The query is a method of the two types that own a graph and its solutions: [`Dynamic`] names a
//! vertex by a [`Vertex`] handle, and [`Keyed`] by the user's own key.

use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use super::Exact;
use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::Meter;
use crate::graph::Vertex;
use crate::orientation::OrientationProblem;

/// Queries that need the engine [`Exact`].
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// The vertices of a subgraph that has more than D − 1 edges per vertex, where D is the
    /// [largest out-degree](Self::max_out_degree). No subgraph has more than D edges per vertex, so
    /// the density of this subgraph is within 1 of the highest. O(n).
    pub fn dense_subgraph<I>(&self) -> impl Iterator<Item = Vertex> + Clone + Debug
    where
        E: Solves<OrientationProblem, I, Engine = Exact>,
    {
        self.engines().pick().dense_subgraph().map(|v| self.graph().handle(v))
    }
}

/// Queries that need the engine [`Exact`].
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// The keys of a nearly densest subgraph. See [`Dynamic::dense_subgraph`].
    pub fn dense_subgraph<I>(&self) -> impl Iterator<Item = &K> + Clone + Debug
    where
        E: Solves<OrientationProblem, I, Engine = Exact>,
    {
        self.dynamic().dense_subgraph().map(|v| self.key_at(v.slot()))
    }
}
