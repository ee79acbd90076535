//! The trait that every clustering engine answers through, and the owners' queries built on it.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::{Engine, Item, Meter, Problem};
use crate::graph::{Error, Slot, Vertex};

/// The problem of correlation clustering. A vertex's label is the slot number of its pivot.
#[derive(Debug)]
pub enum ClusteringProblem {}

impl Problem for ClusteringProblem {
    fn item(v: Slot, pivot: u32) -> Option<Item<Slot>> {
        Some(Item::Cluster(v, Slot(pivot)))
    }
}

/// An engine that keeps a partition of the vertices. One vertex of each cluster, its *pivot*, names
/// it.
pub trait ClusteringEngine: Engine<Problem = ClusteringProblem> {
    /// The pivot of the cluster of `v`, which must be a vertex.
    fn pivot(&self, v: Slot) -> Slot;

    /// The vertices in the cluster of `v`, the pivot first.
    fn cluster(&self, v: Slot) -> impl Iterator<Item = Slot>;
}

/// Queries of the clustering.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// The pivot that names the cluster of `v`. O(1).
    pub fn cluster_of<I>(&self, v: Vertex) -> Result<Vertex, Error>
    where
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        Ok(self.graph().handle(self.engines().pick().pivot(self.graph().slot(v)?)))
    }

    /// The vertices in the cluster of `v`, the pivot first. O(1) for each.
    pub fn cluster_members<I: 'static>(
        &self,
        v: Vertex,
    ) -> Result<impl Iterator<Item = Vertex>, Error>
    where
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        Ok(self.engines().pick().cluster(self.graph().slot(v)?).map(|w| self.graph().handle(w)))
    }

    /// The number of clusters. O(1).
    pub fn cluster_count<I>(&self) -> usize
    where
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        self.engines().pick().size()
    }

    /// The edges between clusters plus the missing edges within them. O(n + m).
    pub fn disagreements<I>(&self) -> u64
    where
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        let (graph, engine) = (self.graph(), self.engines().pick());
        let pivots = graph.vertices().map(Vertex::slot).filter(|&v| engine.pivot(v) == v);
        let pairs: u64 =
            pivots.map(|v| engine.cluster(v).count() as u64).map(|n| n * (n - 1) / 2).sum();
        let within =
            graph.edges().filter(|(u, v)| engine.pivot(u.slot()) == engine.pivot(v.slot())).count();
        (graph.edge_count() - within) as u64 + (pairs - within as u64)
    }
}

/// Queries of the clustering.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// The pivot that names the cluster of this key. O(1).
    pub fn cluster_of<I, Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&K>
    where
        K: Borrow<Q>,
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        Some(self.key_at(self.dynamic().engines().pick().pivot(self.vertex(key)?.slot())))
    }

    /// The keys in the cluster of this key, the pivot first. O(1) for each.
    pub fn cluster_members<I: 'static, Q: Hash + Eq + ?Sized>(
        &self,
        key: &Q,
    ) -> impl Iterator<Item = &K> + use<'_, I, Q, K, E, W, S>
    where
        K: Borrow<Q>,
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        let members = self.vertex(key).and_then(|v| self.dynamic().cluster_members(v).ok());
        members.into_iter().flatten().map(|v| self.key_at(v.slot()))
    }

    /// The number of clusters. O(1).
    pub fn cluster_count<I>(&self) -> usize
    where
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        self.dynamic().cluster_count()
    }

    /// The edges between clusters plus the missing edges within them. O(n + m).
    pub fn disagreements<I>(&self) -> u64
    where
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        self.dynamic().disagreements()
    }
}
