//! The trait that every clustering engine answers through, and the owners' queries built on it.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::{Answers, Engine, Item, Meter, Problem, Violation};
use crate::graph::{Counted, Error, Graph, Restarting, Slot, Total, Vertex, Weight};

/// The problem of correlation clustering. A vertex's label is the slot number of its pivot, or 2^31 plus the
/// [lasting number](ClusteringEngine::lasting_number) of its cluster.
#[derive(Debug)]
pub enum ClusteringProblem {}

const NUMBERED: u32 = 1 << 31;

/// The label for a lasting number.
pub(super) fn numbered(number: u32) -> u32 {
    NUMBERED | number
}

impl Problem for ClusteringProblem {
    fn item(v: Slot, label: u32) -> Option<Item<Slot>> {
        Some(
            label
                .checked_sub(NUMBERED)
                .map_or(Item::Cluster(v, Slot(label)), |number| Item::InCluster(v, number)),
        )
    }
}

/// An engine that keeps a partition of the vertices. One vertex of each cluster, its *pivot*, names
/// it.
#[diagnostic::on_unimplemented(
    message = "this needs an engine for a clustering, and `{Self}` is none"
)]
pub trait ClusteringEngine: Engine<Problem = ClusteringProblem> {
    /// The pivot of the cluster of `v`, which must be a vertex.
    fn pivot(&self, v: Slot) -> Slot;

    /// The vertices in the cluster of `v`, the pivot first.
    fn cluster(&self, v: Slot) -> impl Iterator<Item = Slot>;

    /// The number that names the cluster of `v` in the feed, in place of its pivot, if the engine has such numbers.
    fn lasting_number(&self, _v: Slot) -> Option<u32> {
        None
    }

    /// What two vertices in one cluster cost if they have no edge.
    fn missing_cost(&self) -> Weight {
        Weight::ONE
    }
}

impl<E: ClusteringEngine> Answers<E> for ClusteringProblem {
    fn label(engine: &E, v: Slot) -> Option<u32> {
        Some(engine.lasting_number(v).map_or_else(|| engine.pivot(v).number(), numbered))
    }
}

fn pivots(
    engine: &impl ClusteringEngine,
    graph: &Graph,
) -> impl Iterator<Item = Slot> + Clone + Debug {
    graph.vertices().map(Vertex::slot).filter(|&v| engine.pivot(v) == v)
}

/// Checks what the queries answer against the pivots.
pub(super) fn check_queries(
    engine: &impl ClusteringEngine,
    graph: &Graph,
) -> Result<(), Violation> {
    let (clusters, counted) = super::verify::verify_members(
        graph,
        |v| graph.vertex(engine.pivot(v.slot())),
        |v| engine.cluster(v.slot()).map(|w| graph.vertex(w)),
    )?;
    if disagreements(engine, graph, |_| Weight::ONE) != Total::whole(counted.into()) {
        return Err(Violation::new("the reported disagreements are not those of the clusters", []));
    }
    Violation::check_size(engine.size(), clusters)
}

/// The disagreements, with each weight and the cost of a missing edge as `scale` gives them.
pub(crate) fn disagreements(
    engine: &impl ClusteringEngine,
    graph: &Graph,
    scale: fn(Weight) -> Weight,
) -> Total {
    let sizes = pivots(engine, graph).map(|v| engine.cluster(v).count() as u128);
    let missing_cost: i64 = scale(engine.missing_cost()).0;
    // Every pair within a cluster is first counted as missing, and its edge then takes that back.
    let pairs: u128 = sizes.map(|n| n * (n - 1) / 2).sum();
    let mut total = Total(pairs as i128 * i128::from(missing_cost));
    for (u, v, weight) in graph.weighted_edges() {
        let (is_within, weight) =
            (engine.pivot(u.slot()) == engine.pivot(v.slot()), scale(weight).0);
        total.0 +=
            i128::from(if is_within { (-weight).max(0) - missing_cost } else { weight.max(0) });
    }
    total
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
    ) -> Result<impl Iterator<Item = Vertex> + Clone + Debug, Error>
    where
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        let v: Slot = self.graph().slot(v)?;
        Ok(Restarting::new(move || {
            self.engines().pick().cluster(v).map(|w| self.graph().handle(w))
        }))
    }

    /// Each cluster's vertices, the pivot first. O(n).
    pub fn clusters<I: 'static>(&self) -> impl ExactSizeIterator<Item = Vec<Vertex>> + Clone + Debug
    where
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        let (graph, engine) = (self.graph(), self.engines().pick());
        let members = |pivot: Slot| engine.cluster(pivot).map(|v| graph.handle(v)).collect();
        Counted::new(pivots(engine, graph).map(members), engine.size())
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
        (disagreements(self.engines().pick(), self.graph(), |_| Weight::ONE).0
            / i128::from(Weight::ONE.0)) as u64
    }

    /// The same by weight: the positive edges between clusters, the negative ones within them, and the
    /// [missing cost](super::Local::with_missing_cost) for each missing one there. O(n + m).
    pub fn weighted_disagreements<I>(&self) -> Total
    where
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        disagreements(self.engines().pick(), self.graph(), |weight| weight)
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
    ) -> impl Iterator<Item = &K> + Clone + Debug + use<'_, I, Q, K, E, W, S>
    where
        K: Borrow<Q>,
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        let members = self.vertex(key).and_then(|v| self.dynamic().cluster_members(v).ok());
        members.into_iter().flatten().map(|v| self.key_at(v.slot()))
    }

    /// Each cluster's keys, the pivot first. O(n).
    pub fn clusters<I: 'static>(&self) -> impl ExactSizeIterator<Item = Vec<&K>> + Clone + Debug
    where
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        let keys = |members: Vec<Vertex>| members.iter().map(|v| self.key_at(v.slot())).collect();
        self.dynamic().clusters().map(keys)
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

    /// As [`Dynamic::weighted_disagreements`].
    pub fn weighted_disagreements<I>(&self) -> Total
    where
        E: Solves<ClusteringProblem, I, Engine: ClusteringEngine>,
    {
        self.dynamic().weighted_disagreements()
    }
}
