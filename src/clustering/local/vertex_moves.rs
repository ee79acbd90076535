//! Moving single vertices to the cluster where they gain most, and deciding when a vertex is worth a look.
//!
//! A *visit* scans all edges of a vertex. So a vertex counts the changes around it, and is *due* for a visit only
//! when they are in proportion to its degree. The amortized cost of a change is then constant, even at a hub.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::Local;
use super::partition::Cluster;
use crate::engine::PerVertex;
use crate::graph::{Graph, Slot, Weight};

/// What a change at a vertex's own edges or cluster takes off its countdown, for each unit of effort. A neighbour's
/// move between two other clusters matters less, and takes 1.
pub(super) const NEAR_CHANGE: u32 = 2;
/// After a visit, the countdown of a vertex starts at this multiple of its degree. Halving it gives about 0.2% fewer
/// disagreements, for half as much time again.
const VISIT_COUNTDOWN_PER_EDGE: u32 = 2;

/// When each vertex is due for a visit.
#[derive(Clone, Debug, Default)]
pub(super) struct Schedule {
    /// How much more must change before each vertex is due. It is 0 exactly if the vertex is in the queue.
    pub(super) countdowns: PerVertex<u32>,
    /// The vertices that are due. Some may have been removed since.
    pub(super) due: VecDeque<Slot>,
}

impl Schedule {
    /// Takes `amount` off the countdown of `v`.
    #[inline(always)]
    pub(super) fn count_down(&mut self, v: Slot, amount: u32) {
        let before: u32 = self.countdowns[v];
        self.countdowns[v] = before.saturating_sub(amount);
        if before > 0 && before <= amount {
            self.due.push_back(v);
        }
    }

    /// Makes `v` due now.
    pub(super) fn make_due(&mut self, v: Slot) {
        self.count_down(v, u32::MAX);
    }
}

/// The pull of one cluster on the vertices that are about to move.
#[derive(Clone, Copy, Debug)]
struct Attraction {
    id: u32,
    pull: i128,
    /// Whether an edge of positive weight leads to the cluster. Without one, joining it would disconnect it.
    is_linked: bool,
}

/// Scratch space that sums up the pull of each neighbouring cluster.
#[derive(Clone, Debug, Default)]
pub(super) struct Attractions {
    list: Vec<Attraction>,
    /// The position of each cluster in the list, by its id. A stale entry is one that the list does not confirm.
    positions: Vec<u32>,
}

impl Attractions {
    /// The entry for a cluster, which is added if it is new.
    #[inline(always)]
    fn entry(&mut self, id: u32) -> &mut Attraction {
        let mut position = self.positions[id as usize] as usize;
        if self.list.get(position).is_none_or(|entry| entry.id != id) {
            position = self.list.len();
            self.positions[id as usize] = position as u32;
            self.list.push(Attraction { id, pull: 0, is_linked: false });
        }
        &mut self.list[position]
    }
}

/// Where some vertices should move.
#[derive(Clone, Copy, Debug)]
pub(super) struct Destination {
    /// The id of the cluster, or `None` for a cluster of their own.
    pub(super) target: Option<u32>,
    /// What the move gains, which is not negative.
    pub(super) gain: i128,
}

impl Local {
    /// The best other place for `movers`, which are members of one cluster and move together. Returns `None` if
    /// every other place is worse than staying. `is_mover` tells them from their neighbours, and they may not go to
    /// the `barred` clusters. Ties are broken at random.
    #[inline]
    pub(super) fn best_destination(
        &mut self,
        graph: &Graph,
        movers: &[Slot],
        is_mover: impl Fn(Slot, u32) -> bool,
        barred: &[u32],
    ) -> Option<Destination> {
        let Self { partition, attractions, effort, .. } = self;
        attractions.positions.resize(partition.clusters.len(), 0);
        attractions.list.clear();
        for &v in movers {
            for (neighbor, weight) in graph.adjacent_with_weights(v) {
                let id: u32 = partition.ids[neighbor];
                if !is_mover(neighbor, id) {
                    let entry: &mut Attraction = attractions.entry(id);
                    entry.pull += partition.pull(weight);
                    entry.is_linked |= weight > Weight::ZERO;
                }
            }
        }
        for &id in barred {
            attractions.entry(id).is_linked = false;
        }

        let own: u32 = partition.ids[movers[0]];
        let mover_count = movers.len() as u64;
        let others: u64 = u64::from(partition.cluster(own).size) - mover_count;
        let gain_of_staying: i128 =
            attractions.entry(own).pull - partition.cost_of_pairs(mover_count * others);
        // Being alone gains 0. It is another place only if the movers have company now.
        let is_staying_best: bool = gain_of_staying > 0 || others == 0;
        let mut best_target: Option<u32> = is_staying_best.then_some(own);
        let mut best_gain: i128 = gain_of_staying.max(0);
        let mut ties: usize = 1;
        for &Attraction { id, pull, is_linked } in &attractions.list {
            // Most clusters are ruled out by their pull alone, without a look at their size.
            if id == own || !is_linked || pull < best_gain {
                continue;
            }
            let gain: i128 =
                pull - partition.cost_of_pairs(mover_count * u64::from(partition.cluster(id).size));
            if gain >= best_gain {
                ties = if gain > best_gain { 1 } else { ties + 1 };
                if effort.rng.below(ties) == 0 {
                    best_target = Some(id);
                    best_gain = gain;
                }
            }
        }
        (best_target != Some(own))
            .then_some(Destination { target: best_target, gain: best_gain - gain_of_staying })
    }

    /// Moves `v` to a cluster, or with `None` to one of its own, and tells its neighbours' countdowns.
    pub(super) fn move_vertex(&mut self, graph: &Graph, v: Slot, target: Option<u32>) {
        let level = u32::from(self.effort.level);
        self.partition.move_vertex(graph, v, target, |neighbor, was_together| {
            self.schedule
                .count_down(neighbor, if was_together { NEAR_CHANGE * level } else { level });
        });
    }

    /// Moves `v` to where it gains most. A move that gains nothing is made only if `allows_tie`.
    ///
    /// Returns whether it made such a move, or `None` if the work budget does not cover the visit.
    pub(super) fn visit(&mut self, graph: &Graph, v: Slot, allows_tie: bool) -> Option<bool> {
        if self.rules.any_at(v) {
            self.visit_group(graph, v);
            return Some(false);
        }
        let degree: usize = graph.degree_at(v);
        self.effort.admit_hub(degree);
        // The budget must also cover the second scan that a move takes.
        if self.effort.budget <= 2 * degree {
            return None;
        }
        self.effort.pay(1 + degree)?;
        let Some(Destination { target, gain }) =
            self.best_destination(graph, &[v], |_, _| false, &[])
        else {
            return Some(false);
        };
        if gain == 0 && !allows_tie || !self.effort.beats_inertia(gain, 1) {
            return Some(false);
        }
        self.effort.pay(degree)?;
        self.move_vertex(graph, v, target);
        self.eject_losers(graph);
        Some(gain == 0)
    }

    /// Visits the vertices that are due, for as long as the work budget lasts. At most `max_ties` of their moves may
    /// gain nothing.
    #[inline]
    pub(super) fn visit_due_vertices(&mut self, graph: &Graph, mut max_ties: usize) {
        while let Some(&v) = self.schedule.due.front() {
            if graph.vertex(v).is_some() {
                let Some(was_tie) = self.visit(graph, v, max_ties > 0) else { break };
                max_ties -= usize::from(was_tie);
            }
            self.schedule.countdowns[v] =
                (graph.degree_at(v) as u32).saturating_mul(VISIT_COUNTDOWN_PER_EDGE).max(1);
            self.schedule.due.pop_front();
        }
    }

    /// Restores the invariant that no cluster without a pin has a negative gain, whatever the work budget.
    ///
    /// If a cluster's gain is below zero, so is that of one of its members. Such members are ejected, the worst first.
    #[inline]
    pub(super) fn eject_losers(&mut self, graph: &Graph) {
        while let Some(id) = self.partition.weakened.pop() {
            let is_losing = |engine: &Self| {
                matches!(engine.partition.cluster(id), Cluster { gain: ..0, pinned: 0, .. })
            };
            if !is_losing(self) {
                continue;
            }
            let mut members: SmallVec<[Slot; 8]> = self.partition.members(id).collect();
            members.sort_by_key(|&v| self.partition.gain_of(v));
            self.effort.count_forced_work(members.len());
            // A cluster that still loses after an ejection is noted as weakened again.
            for v in members {
                if is_losing(self) && self.partition.gain_of(v) < 0 {
                    branch!("local: member ejected", self.partition.cluster(id).size > 2);
                    self.effort.count_forced_work(graph.degree_at(v));
                    self.move_vertex(graph, v, None);
                    self.schedule.make_due(v);
                }
            }
        }
    }
}
