//! Moves of whole clusters, which get past the local optima of single vertices.
//!
//! A cluster *merges* with the neighbouring cluster that gains most, as in greedy edge contraction. If none gains, it
//! is *rebuilt*: its members stand alone, choose again in a random order, and go back unless the result is better.
//! That is a ruin-and-recreate step, and it is how a cluster splits.
//!
//! Both scan all edges of the cluster. So a cluster, like a vertex, is due for them only when the changes at its
//! members are in proportion to those edges.

use super::Local;
use super::partition::Cluster;
use super::vertex_moves::Destination;
use crate::graph::{Graph, Slot};

/// How often the members choose their clusters in a rebuild. The second time corrects the early choices, which were
/// made among vertices that stood alone.
const CHOICES_PER_REBUILD: usize = 2;
/// The most scans of a cluster's edges that trying to merge and to rebuild it can take: one for the merge, one to
/// dissolve it, two for each round of choices, and one to go back or to tell the neighbours.
const SCANS_PER_TRY: usize = 3 + 2 * CHOICES_PER_REBUILD;
/// The countdown of a cluster starts at a multiple of its edges within these limits, and each change takes off the
/// effort. A higher multiple saves time, and leaves a cluster longer in a shape that no longer fits.
const MIN_COUNTDOWN_PER_EDGE: usize = 2;
const MAX_COUNTDOWN_PER_EDGE: usize = 16;

impl Local {
    /// Counts a change at the edges of `v` against the countdown of its cluster.
    #[inline(always)]
    pub(super) fn note_change_in_cluster_of(&mut self, v: Slot) {
        let id: u32 = self.partition.ids[v];
        let cluster: &mut Cluster = &mut self.partition.clusters[id as usize];
        // For a vertex that is alone, the move of that vertex is the merge.
        if cluster.size < 2 || self.effort.level == 0 {
            return;
        }
        cluster.has_changed = true;
        cluster.countdown = cluster.countdown.saturating_sub(self.effort.level.into());
        if cluster.countdown == 0 && !std::mem::replace(&mut cluster.is_due, true) {
            self.due_clusters.push_back(id);
        }
    }

    /// Tries the moves of the clusters that are due. One that the work budget does not cover misses its turn.
    #[inline]
    pub(super) fn try_due_clusters(&mut self, graph: &Graph) {
        while self.effort.budget > 0
            && let Some(id) = self.due_clusters.pop_front()
        {
            self.partition.clusters[id as usize].is_due = false;
            self.try_cluster_moves(graph, id);
        }
    }

    /// Merges or rebuilds a cluster if that gains. Returns `None` if the work budget does not cover trying.
    #[inline(never)]
    pub(super) fn try_cluster_moves(&mut self, graph: &Graph, id: u32) -> Option<()> {
        let size = self.partition.cluster(id).size as usize;
        if size < 2 {
            return Some(());
        }
        self.effort.pay(size)?;
        // A vertex with a pin or a ban stays where it is. Its group moves when it is visited.
        let mut movers: Vec<Slot> = Vec::with_capacity(size);
        let mut anchor: Option<Slot> = None;
        let mut volume: usize = 0;
        for v in self.partition.members(id) {
            if self.rules.any_at(v) {
                anchor = Some(v);
            } else {
                movers.push(v);
                volume += 1 + graph.degree_at(v);
            }
        }
        // If a cluster has many more edges than pairs of members, those edges are mostly scattered over other
        // clusters, and a move of the whole cluster seldom gains.
        let countdown_per_edge: usize =
            (2 * volume / size / size).clamp(MIN_COUNTDOWN_PER_EDGE, MAX_COUNTDOWN_PER_EDGE);
        let countdown: usize = countdown_per_edge * volume.max(size);
        self.partition.clusters[id as usize].countdown = countdown.try_into().unwrap_or(u32::MAX);
        if self.effort.budget < SCANS_PER_TRY * volume {
            return None;
        }
        self.partition.clusters[id as usize].has_changed = false;
        let has_merged: bool = anchor.is_none() && self.try_merge(graph, &movers, volume)?;
        // With two members, the only split is the move of one vertex.
        if !has_merged && movers.len() > 2 {
            self.try_rebuild(graph, movers, volume, anchor)?;
        }
        self.eject_losers(graph);
        Some(())
    }

    /// Merges the cluster of these members into the neighbour that gains most, and returns whether any does.
    fn try_merge(&mut self, graph: &Graph, members: &[Slot], volume: usize) -> Option<bool> {
        self.effort.pay(volume)?;
        let own: u32 = self.partition.ids[members[0]];
        let destination: Option<Destination> =
            self.best_destination(graph, members, |_, id| id == own, &[]);
        let Some(Destination { target: Some(target), gain: gain @ 1.. }) = destination else {
            return Some(false);
        };
        // The inertia counts the members of the smaller cluster, since only their number changes.
        let target_size = self.partition.cluster(target).size as usize;
        if !self.effort.beats_inertia(gain, members.len().min(target_size)) {
            return Some(false);
        }
        branch!("local: clusters merged");
        // A large cluster takes a small one in, and is not tried again at once. Otherwise it could pay for all its
        // edges once for each small neighbour.
        let is_target_much_smaller: bool = 2 * target_size < members.len();
        let is_target_much_larger: bool = target_size > 2 * members.len();
        if is_target_much_smaller && !self.partition.members(target).any(|v| self.rules.any_at(v)) {
            let newcomers: Vec<Slot> = self.partition.members(target).collect();
            self.merge_into(graph, &newcomers, own)?;
        } else {
            self.merge_into(graph, members, target)?;
            // Two clusters of similar size form a cluster of a new shape, which is worth trying again at once.
            if !is_target_much_smaller && !is_target_much_larger {
                self.partition.clusters[target as usize].countdown = 0;
            }
        }
        self.note_change_in_cluster_of(members[0]);
        Some(true)
    }

    /// Moves all `members` of one cluster to the cluster `target`, if the work budget covers that.
    fn merge_into(&mut self, graph: &Graph, members: &[Slot], target: u32) -> Option<()> {
        self.effort.pay(members.iter().map(|&v| 1 + graph.degree_at(v)).sum())?;
        for &v in members {
            self.move_vertex(graph, v, Some(target));
        }
        // If either cluster had fallen apart, the merged one may have too.
        self.partition.queue_for_checks(target);
        Some(())
    }

    /// Lets these members of one cluster choose again, and undoes that unless it gains. `anchor` is a member that
    /// stays behind, if any does.
    fn try_rebuild(
        &mut self,
        graph: &Graph,
        mut movers: Vec<Slot>,
        volume: usize,
        anchor: Option<Slot>,
    ) -> Option<()> {
        let before: Cluster = *self.partition.cluster_of(movers[0]);
        let gain_before: i128 = self.partition.total_gain;
        let moves_before: usize = self.partition.moves.len();
        let old_id: u32 = self.partition.ids[movers[0]];
        for i in 1..movers.len() {
            movers.swap(i, self.effort.rng.below(i + 1));
        }
        self.effort.pay(volume)?;
        // Without an anchor, one mover is left behind alone, so the cluster keeps its id for the undo.
        for &v in &movers[usize::from(anchor.is_none())..] {
            self.partition.move_vertex(graph, v, None, |_, _| {});
        }
        for _ in 0..CHOICES_PER_REBUILD {
            self.effort.pay(volume)?;
            for &v in &movers {
                if let Some(Destination { target, gain: 1.. }) =
                    self.best_destination(graph, &[v], |_, _| false, &[])
                {
                    self.effort.pay(graph.degree_at(v))?;
                    self.partition.move_vertex(graph, v, target, |_, _| {});
                }
            }
        }

        self.effort.pay(volume)?;
        let gain: i128 = self.partition.total_gain - gain_before;
        if gain > 0 && self.effort.beats_inertia(gain, movers.len()) {
            branch!("local: cluster rebuilt");
            let countdown_per_member: u32 = before.countdown / before.size;
            for &v in &movers {
                // Each part takes its share of the countdown. Otherwise a large part would be rebuilt again at once.
                let part: &mut Cluster =
                    &mut self.partition.clusters[self.partition.ids[v] as usize];
                part.countdown = part.countdown.max(countdown_per_member.saturating_mul(part.size));
                self.note_change_in_cluster_of(v);
                for &neighbor in graph.adjacent(v) {
                    self.schedule.count_down(neighbor, self.effort.level.into());
                }
            }
            return Some(());
        }
        // The old id is either still that of some of the members, or was freed and may have been taken by some.
        let home: u32 = match self.partition.cluster(old_id).size {
            0 => self.partition.open(),
            _ => old_id,
        };
        for &v in &movers {
            if self.partition.ids[v] != home {
                self.partition.move_vertex(graph, v, Some(home), |_, _| {});
            }
        }
        self.partition.clusters[home as usize].countdown = before.countdown;
        if home == old_id {
            // Everything is as it was, so there is nothing to renumber.
            self.partition.moves.truncate(moves_before);
        } else {
            self.partition.queue_for_checks(home);
        }
        Some(())
    }
}
