//! Keeping each cluster connected by edges of positive weight.
//!
//! Splitting a cluster that has fallen apart never loses. But if a missing edge costs nothing it does not gain
//! either, and so no other move would do it. A cluster is therefore checked after it has lost a member or an edge.

use std::cmp::Reverse;

use smallvec::{SmallVec, smallvec};

use super::Local;
use super::partition::Cluster;
use crate::graph::{Graph, Slot, Weight};

/// A cluster of at most this size is checked within the update that changed it. A larger one waits until
/// exploration is allowed, because it may lose a member in every update.
const MAX_SIZE_CHECKED_AT_ONCE: u32 = 16;

/// The vertices of one part of a cluster.
type Part = SmallVec<[Slot; MAX_SIZE_CHECKED_AT_ONCE as usize]>;
/// The connected parts of a cluster. Usually there is just one.
type Parts = SmallVec<[Part; 1]>;

impl Local {
    /// Whether every cluster without a pin is known to be connected.
    pub(super) fn has_caught_up(&self) -> bool {
        self.partition.unchecked.is_empty() && self.large_unchecked.is_empty()
    }

    /// Checks the small clusters that wait for it as far as the work budget lasts, and the large ones as far as
    /// exploration is allowed.
    #[inline]
    pub(super) fn check_waiting_clusters(&mut self, graph: &Graph) {
        while let Some(id) = self.partition.unchecked.pop_front() {
            if self.partition.cluster(id).size > MAX_SIZE_CHECKED_AT_ONCE {
                self.large_unchecked.push_back(id);
            } else if self.split_if_disconnected(graph, id).is_none() {
                self.partition.unchecked.push_back(id);
                return;
            }
        }
        while self.effort.exploration > 0
            && let Some(id) = self.large_unchecked.pop_front()
        {
            let budget_before: usize = self.effort.budget;
            let outcome: Option<()> = self.split_if_disconnected(graph, id);
            self.effort.count_exploration(budget_before);
            if outcome.is_none() {
                self.large_unchecked.push_back(id);
                return;
            }
        }
    }

    /// Checks a cluster that has been taken from its queue, and splits it into its connected parts. Returns `None` if
    /// the work budget runs out, and the cluster must then go back into a queue.
    pub(super) fn split_if_disconnected(&mut self, graph: &Graph, id: u32) -> Option<()> {
        let Cluster { size, pinned, .. } = *self.partition.cluster(id);
        let mut parts: Parts = Parts::new();
        if size >= 2 && pinned == 0 {
            let outcome: Option<()> = self.find_parts(graph, id, &mut parts);
            for &v in parts.iter().flatten() {
                self.is_reached[v] = false;
            }
            outcome?;
        }
        self.partition.clusters[id as usize].is_unchecked = false;
        if parts.len() > 1 {
            branch!("local: disconnected cluster split");
            // The largest part stays.
            parts.sort_by_key(|part| Reverse(part.len()));
            for part in &parts[1..] {
                self.move_together(graph, part, None);
            }
            self.eject_losers(graph);
        }
        Some(())
    }

    /// Lists the connected parts of a cluster in `parts`, and marks their vertices as reached.
    fn find_parts(&mut self, graph: &Graph, id: u32, parts: &mut Parts) -> Option<()> {
        let Cluster { first, size, .. } = *self.partition.cluster(id);
        parts.push(smallvec![first]);
        self.grow_part(graph, &mut parts[0])?;
        if parts[0].len() == size as usize {
            return Some(());
        }
        self.effort.pay(size as usize)?;
        for v in self.partition.members(id).collect::<Part>() {
            if !self.is_reached[v] {
                parts.push(smallvec![v]);
                self.grow_part(graph, parts.last_mut()?)?;
            }
        }
        Some(())
    }

    /// Extends `part`, which holds one vertex, to all members of its cluster that edges of positive weight lead to.
    /// It marks them as reached.
    fn grow_part(&mut self, graph: &Graph, part: &mut Part) -> Option<()> {
        let Self { partition, is_reached, effort, .. } = self;
        let id: u32 = partition.ids[part[0]];
        let size = partition.cluster(id).size as usize;
        is_reached.grow_to(graph.slot_bound(), false);
        is_reached[part[0]] = true;
        let mut scanned: usize = 0;
        while part.len() < size
            && let Some(&v) = part.get(scanned)
        {
            scanned += 1;
            effort.pay(1 + size.min(graph.degree_at(v)))?;
            // A hub in a small cluster is asked about each member, and its edges are not scanned.
            if size < graph.degree_at(v) {
                for member in partition.members(id) {
                    if !is_reached[member] && graph.weight_between(v, member) > Some(Weight::ZERO) {
                        is_reached[member] = true;
                        part.push(member);
                    }
                }
                continue;
            }
            for (neighbor, weight) in graph.adjacent_with_weights(v) {
                if weight > Weight::ZERO && partition.ids[neighbor] == id && !is_reached[neighbor] {
                    is_reached[neighbor] = true;
                    part.push(neighbor);
                }
            }
        }
        Some(())
    }

    /// Takes a cluster from a queue of unchecked ones, if any waits.
    pub(super) fn pop_unchecked_cluster(&mut self) -> Option<u32> {
        self.partition.unchecked.pop_front().or_else(|| self.large_unchecked.pop_front())
    }

    /// Whether a cluster without a pin is connected. It is not changed.
    pub(super) fn is_connected(&mut self, graph: &Graph, id: u32) -> bool {
        let mut part: Part = smallvec![self.partition.cluster(id).first];
        self.grow_part(graph, &mut part);
        for &v in &part {
            self.is_reached[v] = false;
        }
        part.len() == self.partition.cluster(id).size as usize
    }
}
