//! The clusters, what each of them gains, and the move of one vertex.
//!
//! A *gain* is counted against leaving every vertex alone. Any two vertices in one cluster cost the *missing cost*.
//! An edge between them refunds that and adds its weight, and the two together are the edge's *pull*. All amounts
//! are in millionths.
//!
//! A cluster's *id* is its position in an array here, and is used again as soon as the cluster is empty. Users see
//! the lasting numbers of `numbers.rs` instead.

use std::collections::VecDeque;

use crate::engine::PerVertex;
use crate::graph::{Graph, Slot, Weight};

/// One vertex in its cluster. The members of a cluster form a ring.
#[derive(Clone, Copy, Debug, Default)]
struct Member {
    previous: Slot,
    next: Slot,
    /// The total pull of its edges within the cluster.
    pull_inside: i128,
    /// Whether it is pinned to another vertex.
    is_pinned: bool,
}

/// One cluster, or an unused id if it has no member.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cluster {
    pub(super) size: u32,
    /// The member that has been there longest.
    pub(super) first: Slot,
    /// What the cluster gains against its members alone.
    pub(super) gain: i128,
    /// How many members are pinned to another.
    pub(super) pinned: u32,
    /// Whether the cluster waits for a check that it is connected.
    pub(super) is_unchecked: bool,
    /// Whether a member's edges have changed since the cluster last tried to merge or to split.
    pub(super) has_changed: bool,
    /// Whether the cluster waits in the queue for such a try.
    pub(super) is_due: bool,
    /// How much more must change before the cluster is due.
    pub(super) countdown: u32,
}

/// A partition of the vertices into clusters.
#[derive(Clone, Debug, Default)]
pub(super) struct Partition {
    /// The id of each vertex's cluster.
    pub(super) ids: PerVertex<u32>,
    members: PerVertex<Member>,
    pub(super) clusters: Vec<Cluster>,
    /// The ids of the empty clusters.
    unused: Vec<u32>,
    /// What two vertices in one cluster cost if they have no edge.
    pub(super) missing_cost: i64,
    /// The sum of all clusters' gains.
    pub(super) total_gain: i128,
    /// Each vertex that has moved since the numbers were last brought up to date, with the id that it left. A new
    /// vertex counts as having left its own first cluster.
    pub(super) moves: Vec<(Slot, u32)>,
    /// The clusters whose gain may have fallen below 0.
    pub(super) weakened: Vec<u32>,
    /// The clusters that [are unchecked](Cluster::is_unchecked).
    pub(super) unchecked: VecDeque<u32>,
}

impl Partition {
    /// The pull of an edge of this weight.
    #[inline(always)]
    pub(super) fn pull(&self, weight: Weight) -> i128 {
        (weight.0 + self.missing_cost).into()
    }

    /// What this many pairs of vertices cost in one cluster, before their edges are counted.
    #[inline(always)]
    pub(super) fn cost_of_pairs(&self, count: u64) -> i128 {
        i128::from(self.missing_cost) * i128::from(count)
    }

    /// The number of clusters.
    pub(super) fn count(&self) -> usize {
        self.clusters.len() - self.unused.len()
    }

    /// The cluster with this id.
    #[inline(always)]
    pub(super) fn cluster(&self, id: u32) -> &Cluster {
        &self.clusters[id as usize]
    }

    /// The cluster of `v`.
    #[inline(always)]
    pub(super) fn cluster_of(&self, v: Slot) -> &Cluster {
        self.cluster(self.ids[v])
    }

    /// Whether `u` and `v` are in one cluster.
    #[inline(always)]
    pub(super) fn are_together(&self, u: Slot, v: Slot) -> bool {
        self.ids[u] == self.ids[v]
    }

    /// The members of a cluster, in the order in which they joined.
    pub(super) fn members(&self, id: u32) -> impl Iterator<Item = Slot> {
        let Cluster { size, first, .. } = *self.cluster(id);
        std::iter::successors(Some(first), |&v| Some(self.members[v].next)).take(size as usize)
    }

    /// What `v` gains by being in its cluster, against being alone.
    #[inline(always)]
    pub(super) fn gain_of(&self, v: Slot) -> i128 {
        self.members[v].pull_inside - self.cost_of_pairs(u64::from(self.cluster_of(v).size - 1))
    }

    /// The id of an empty cluster, which some vertex must join at once.
    pub(super) fn open(&mut self) -> u32 {
        self.unused.pop().unwrap_or_else(|| {
            self.clusters.push(Cluster::default());
            self.clusters.len() as u32 - 1
        })
    }

    /// Changes the pull between two members of one cluster.
    #[inline(always)]
    pub(super) fn add_pull(&mut self, u: Slot, v: Slot, pull: i128) {
        self.members[u].pull_inside += pull;
        self.members[v].pull_inside += pull;
        self.add_gain(self.ids[v], pull);
    }

    /// Changes the gain of a cluster.
    #[inline(always)]
    fn add_gain(&mut self, id: u32, gain: i128) {
        self.clusters[id as usize].gain += gain;
        self.total_gain += gain;
    }

    /// Records whether `v` is pinned to another vertex.
    pub(super) fn set_pinned(&mut self, v: Slot, is_pinned: bool) {
        let was_pinned: bool = std::mem::replace(&mut self.members[v].is_pinned, is_pinned);
        let cluster: &mut Cluster = &mut self.clusters[self.ids[v] as usize];
        cluster.pinned = cluster.pinned + u32::from(is_pinned) - u32::from(was_pinned);
    }

    /// Queues a cluster that has lost a member or some weight, since it may now have a negative gain or be disconnected.
    #[inline]
    pub(super) fn queue_for_checks(&mut self, id: u32) {
        let cluster: &mut Cluster = &mut self.clusters[id as usize];
        if cluster.size < 2 {
            return;
        }
        if cluster.gain < 0 {
            self.weakened.push(id);
        }
        if !std::mem::replace(&mut cluster.is_unchecked, true) {
            self.unchecked.push_back(id);
        }
    }

    /// Adds a new vertex to a cluster. Its edges within that cluster are for the caller to add.
    pub(super) fn insert_vertex(&mut self, v: Slot, id: u32) {
        self.ids.init(v, id);
        self.members.init(v, Member::default());
        self.join(v, id);
        self.moves.push((v, id));
    }

    /// Moves `v` to another cluster, or with `None` to one of its own. Calls `touched` with each neighbour, and
    /// with whether that neighbour was in the cluster that `v` has left.
    #[inline]
    pub(super) fn move_vertex(
        &mut self,
        graph: &Graph,
        v: Slot,
        target: Option<u32>,
        mut touched: impl FnMut(Slot, bool),
    ) {
        let old: u32 = self.ids[v];
        let new: u32 = target.unwrap_or_else(|| self.open());
        let mut pull_in_new: i128 = 0;
        for (neighbor, weight) in graph.adjacent_with_weights(v) {
            let id: u32 = self.ids[neighbor];
            let pull: i128 = self.pull(weight);
            if id == old {
                self.members[neighbor].pull_inside -= pull;
            } else if id == new {
                self.members[neighbor].pull_inside += pull;
                pull_in_new += pull;
            }
            touched(neighbor, id == old);
        }
        let pull_in_old: i128 = std::mem::replace(&mut self.members[v].pull_inside, pull_in_new);
        self.add_gain(old, -pull_in_old);
        self.add_gain(new, pull_in_new);
        self.leave(v);
        self.join(v, new);
        self.moves.push((v, old));
    }

    /// Links `v` into the ring of a cluster, and charges the cluster for its new pairs.
    #[inline]
    fn join(&mut self, v: Slot, id: u32) {
        let Cluster { size, first, .. } = *self.cluster(id);
        let (previous, next) =
            if size == 0 { (v, v) } else { (self.members[first].previous, first) };
        self.ids[v] = id;
        self.members[v].previous = previous;
        self.members[v].next = next;
        self.members[previous].next = v;
        self.members[next].previous = v;
        self.add_gain(id, -self.cost_of_pairs(size.into()));
        let cluster: &mut Cluster = &mut self.clusters[id as usize];
        cluster.first = next;
        cluster.size += 1;
        cluster.pinned += u32::from(self.members[v].is_pinned);
    }

    /// Unlinks `v` from the ring of its cluster, and refunds its pairs. The pull of its edges must have been taken
    /// out.
    #[inline]
    pub(super) fn leave(&mut self, v: Slot) {
        let id: u32 = self.ids[v];
        let Member { previous, next, is_pinned, .. } = self.members[v];
        self.members[previous].next = next;
        self.members[next].previous = previous;
        let cluster: &mut Cluster = &mut self.clusters[id as usize];
        cluster.size -= 1;
        cluster.pinned -= u32::from(is_pinned);
        if cluster.first == v {
            cluster.first = next;
        }
        let remaining: u32 = cluster.size;
        if remaining == 0 {
            cluster.countdown = 0;
            self.unused.push(id);
        }
        self.add_gain(id, self.cost_of_pairs(remaining.into()));
        self.queue_for_checks(id);
    }
}
