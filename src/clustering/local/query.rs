//! The owners' query that only [`Local`] answers.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::Local;
use crate::clustering::ClusteringProblem;
use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::Meter;
use crate::graph::{Error, Vertex};

/// For [`Local`].
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// The number of the cluster of `v`, which lasts for as long as that cluster has a member. O(1).
    pub fn cluster_number<I>(&self, v: Vertex) -> Result<u32, Error>
    where
        E: Solves<ClusteringProblem, I, Engine = Local>,
    {
        Ok(self.engines().pick().partition.numbers[self.graph().slot(v)?])
    }
}

/// For [`Local`].
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// As [`Dynamic::cluster_number`].
    pub fn cluster_number<I, Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<u32>
    where
        K: Borrow<Q>,
        E: Solves<ClusteringProblem, I, Engine = Local>,
    {
        self.dynamic().cluster_number(self.vertex(key)?).ok()
    }
}
