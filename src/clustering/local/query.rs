//! The owners' queries that only [`Local`] answers.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::Local;
use crate::clustering::ClusteringProblem;
use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::Meter;
use crate::graph::{Error, Vertex};

/// For [`Local`].
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// The number of the cluster of `v`, which is [never given to another cluster](Local#cluster-numbers). O(1).
    pub fn cluster_number<I>(&self, v: Vertex) -> Result<u32, Error>
    where
        E: Solves<ClusteringProblem, I, Engine = Local>,
    {
        Ok(self.engines().pick().numbers.of(self.graph().slot(v)?))
    }

    /// Whether every cluster without a pin is known to be connected. A large cluster that has lost an edge or a
    /// member may wait some updates for that check; [`complete`](Self::complete) makes all checks at once. O(1).
    pub fn clustering_has_caught_up<I>(&self) -> bool
    where
        E: Solves<ClusteringProblem, I, Engine = Local>,
    {
        self.engines().pick().has_caught_up()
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

    /// As [`Dynamic::clustering_has_caught_up`].
    pub fn clustering_has_caught_up<I>(&self) -> bool
    where
        E: Solves<ClusteringProblem, I, Engine = Local>,
    {
        self.dynamic().clustering_has_caught_up()
    }
}
