//! The owners' query that only [`Exact`] answers.

use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use super::Exact;
use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::Meter;
use crate::graph::Vertex;
use crate::orientation::OrientationProblem;

/// For [`Exact`].
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Vertices that have more than D − 1 edges each among themselves, where D is the
    /// [largest out-degree](Self::max_out_degree). No set has more than D, so this one is within 1 of the densest.
    /// O(n).
    pub fn dense_subgraph<I>(&self) -> impl Iterator<Item = Vertex> + Clone + Debug
    where
        E: Solves<OrientationProblem, I, Engine = Exact>,
    {
        self.engines().pick().dense_subgraph().map(|v| self.graph().handle(v))
    }
}

/// For [`Exact`].
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// As [`Dynamic::dense_subgraph`].
    pub fn dense_subgraph<I>(&self) -> impl Iterator<Item = &K> + Clone + Debug
    where
        E: Solves<OrientationProblem, I, Engine = Exact>,
    {
        self.dynamic().dense_subgraph().map(|v| self.key_at(v.slot()))
    }
}
