//! Applies the changes of the graph to one worker's nodes.
//!
//! By default the network runs after each change until it is *quiet*, with no message or alarm due.
//! A *paced* network instead runs one round after every so many changes. An edge update is
//! *effective* unless it inserts a present edge or removes an absent edge, and only a worker that
//! holds an end of the edge can tell which.

use std::num::NonZeroU64;

use super::Worker;
use crate::graph::Slot;
use crate::network::cluster::LocalCheck;
use crate::network::cluster::message_batch::Change;
use crate::network::executor::rounds::Pace;
use crate::network::{Program, Wire};

/// How many changes ahead the state of an edge's ends is prefetched. The distance must cover a
/// cache miss, yet be short enough that the state is still in the cache when it is used.
const NODE_PREFETCH_DISTANCE: usize = 12;
/// How many changes ahead an edge's entries in long lists of links are prefetched. Finding those
/// entries reads the nodes' state, so this prefetch has to come later than the first.
const LINK_PREFETCH_DISTANCE: usize = NODE_PREFETCH_DISTANCE / 3;

/// The number of edge updates with each outcome: duplicate insertions, effective insertions,
/// removals of absent edges, and effective removals.
type EdgeCounts = [u64; 4];

/// The position in [`EdgeCounts`] that counts an edge update with this outcome.
fn outcome_index(is_insertion: bool, is_effective: bool) -> usize {
    2 * usize::from(!is_insertion) + usize::from(is_effective)
}

/// The ends of an edge that its update has created. Any other end is replaced by [`Slot::NONE`].
fn new_ends(ends: [Slot; 2], is_new: [bool; 2]) -> [Slot; 2] {
    [0, 1].map(|i| if is_new[i] { ends[i] } else { Slot::NONE })
}

impl<P: Program<Message: Wire> + LocalCheck> Worker<'_, '_, P> {
    /// Applies `changes` in order, until all are done or the workers are stopped.
    pub(super) fn apply_changes(&mut self, mut changes: &[Change]) {
        while !changes.is_empty() && !self.exchange().has_stopped() {
            changes = self.apply_next(changes);
        }
    }

    /// Applies the first change, or in a paced network up to a round's worth of changes. Returns
    /// the changes that remain.
    fn apply_next<'c>(&mut self, changes: &'c [Change]) -> &'c [Change] {
        match changes[0] {
            Change::InsertNode { v, random, weight } => self.insert_node(v, random, weight),
            Change::RemoveNode(v) => self.remove_node(v),
            Change::Edge { is_insertion, ends, is_new } => match self.nodes.pace {
                Some(pace) => return self.apply_paced_changes(changes, pace),
                None => self.apply_edge_update(is_insertion, ends, is_new),
            },
        }
        &changes[1..]
    }

    /// Creates the isolated node `v`. Only the worker that holds `v` keeps the node's program.
    fn insert_node(&mut self, v: Slot, random: u64, weight: u64) {
        let mut program: P = P::new(v, random);
        if let Some(weight) = NonZeroU64::new(weight)
            && weight.get() > 1
            && self.nodes.peers.local_index(v).is_some()
        {
            program.set_weight(weight);
            self.weights.insert(v, weight.get());
        }
        self.id_bound = self.id_bound.max(v.number() + 1);
        self.nodes.insert_node(v, program, &[], false);
        // The first label of a new node is not an adjustment.
        self.nodes.label_changes.clear();
    }

    /// Removes node `v` with all its edges, as one update.
    fn remove_node(&mut self, v: Slot) {
        // Only the worker that holds `v` knows its neighbours, and all workers need them.
        let known: Option<Vec<Slot>> = self.neighbors_of(v).map(<[Slot]>::to_vec);
        let neighbors: Vec<Slot> = self.exchange().all_gather(known).concat();
        self.figures.edges = self.figures.edges.saturating_sub(neighbors.len());
        self.weights.remove(&v);
        self.nodes.delete_node(v, &neighbors, self.deletion);
        for &w in &neighbors {
            self.forget_direction(v, w);
        }
        self.update_non_isolated(&neighbors);
        self.update_non_isolated(&[v]);
        self.finish_update(&[v]);
    }

    /// Applies one edge update in a network that is not paced, and runs until the network is quiet.
    fn apply_edge_update(&mut self, is_insertion: bool, ends: [Slot; 2], is_new: [bool; 2]) {
        // All workers take part in the rounds that follow, so all must know whether there are any.
        let is_present_here: bool = self.has_edge(ends) == Some(true);
        let [workers_with_edge] = self.exchange().all_sum([is_present_here.into()]);
        let is_present: bool = workers_with_edge != 0;
        let is_effective: bool = is_insertion != is_present;

        let mut counts: EdgeCounts = [0; 4];
        counts[outcome_index(is_insertion, is_effective)] = 1;
        self.add_edge_counts(counts);
        if is_effective {
            self.change_link(is_insertion, ends);
            self.finish_update(&new_ends(ends, is_new));
        }
    }

    /// Applies as many edge updates as still fit into the current round of a paced network, with
    /// any node insertions between them, and runs the round if it is full. A node removal ends the
    /// sequence early. Returns the changes that remain.
    ///
    /// Each worker applies the updates at its own nodes without communicating. The workers add up
    /// only afterwards how many updates were effective, because only those fill the round.
    fn apply_paced_changes<'c>(&mut self, mut changes: &'c [Change], pace: Pace) -> &'c [Change] {
        let mut spare_capacity: usize = pace.per_round - pace.applied;
        let mut counts: EdgeCounts = [0; 4];
        let mut latest_new_ends: [Slot; 2] = [Slot::NONE; 2];
        // Each worker sees a different number of effective updates. An unlimited pace keeps the
        // executor from starting a round on its own count.
        self.nodes.pace = Some(Pace { per_round: usize::MAX, applied: 0 });
        while spare_capacity > 0
            && let Some((&change, rest)) = changes.split_first()
        {
            // Adjustments are counted per update, so those of the previous update are closed here.
            self.count_adjustments(&latest_new_ends);
            self.prefetch_ahead(rest);
            match change {
                Change::InsertNode { v, random, weight } => self.insert_node(v, random, weight),
                Change::RemoveNode(_) => break,
                Change::Edge { is_insertion, ends, is_new } => {
                    spare_capacity -= 1;
                    latest_new_ends = new_ends(ends, is_new);
                    let is_effective: bool = self.has_edge(ends) == Some(!is_insertion);
                    // Two workers may hold an end, so only the worker of the first end counts.
                    let holds_first_end: bool = self.neighbors_of(ends[0]).is_some();
                    counts[outcome_index(is_insertion, is_effective)] += u64::from(holds_first_end);
                    if is_effective {
                        self.change_link(is_insertion, ends);
                    }
                }
            }
            changes = rest;
        }
        let counts: EdgeCounts = self.exchange().all_sum(counts);
        self.add_edge_counts(counts);
        let [_, inserted, _, removed] = counts;
        self.nodes.pace = Some(pace);
        self.nodes.count_changes((inserted + removed) as usize);
        self.finish_update(&latest_new_ends);
        changes
    }

    /// Starts to load the memory that some of the `upcoming` edge updates will touch.
    #[inline(always)]
    fn prefetch_ahead(&self, upcoming: &[Change]) {
        if let Some(&Change::Edge { ends: [u, v], .. }) = upcoming.get(NODE_PREFETCH_DISTANCE) {
            self.nodes.prefetch(u);
            self.nodes.prefetch(v);
        }
        if let Some(&Change::Edge { ends: [u, v], .. }) = upcoming.get(LINK_PREFETCH_DISTANCE) {
            self.nodes.prefetch_link(u, v);
        }
    }

    /// The neighbours of node `v`, or `None` if another worker holds `v`.
    fn neighbors_of(&self, v: Slot) -> Option<&[Slot]> {
        let local_index: Slot = self.nodes.peers.local_index(v)?;
        Some(self.nodes.links.of(local_index))
    }

    /// Whether the edge between `u` and `v` exists, or `None` if this worker holds neither end.
    #[inline]
    fn has_edge(&self, [u, v]: [Slot; 2]) -> Option<bool> {
        if let Some(local_u) = self.nodes.peers.local_index(u) {
            return Some(self.nodes.links.contains(local_u, v));
        }
        let local_v: Slot = self.nodes.peers.local_index(v)?;
        Some(self.nodes.links.contains(local_v, u))
    }

    /// Adds the outcomes of some edge updates, summed over all workers, to the figures.
    fn add_edge_counts(&mut self, [duplicates, inserted, absent, removed]: EdgeCounts) {
        self.figures.duplicates += duplicates;
        self.figures.absent += absent;
        // After a stop the counts of other workers may be missing, so the difference may be
        // negative.
        self.figures.edges =
            (self.figures.edges + inserted as usize).saturating_sub(removed as usize);
    }

    /// Inserts or removes the link between `u` and `v`, and notifies the ends that this worker
    /// holds. Unless the network is paced, the executor then runs until the network is quiet.
    fn change_link(&mut self, is_insertion: bool, [u, v]: [Slot; 2]) {
        if is_insertion {
            self.nodes.insert_edge(u, v);
        } else {
            self.nodes.delete_edge(u, v, self.deletion);
            self.forget_direction(u, v);
        }
        self.update_non_isolated(&[u, v]);
    }

    /// Brings the set of non-isolated nodes up to date after the links of `nodes` have changed.
    #[inline]
    fn update_non_isolated(&mut self, nodes: &[Slot]) {
        if !(P::NEEDS_EDGE_ESTIMATE || P::SOLVES_ANEW) {
            return;
        }
        for &v in nodes {
            let has_link: bool = self.neighbors_of(v).is_some_and(|links| !links.is_empty());
            self.non_isolated.set(v, has_link);
        }
    }

    /// Removes the deleted edge between `u` and `v` from the orientation, whichever way it pointed.
    #[inline]
    fn forget_direction(&mut self, u: Slot, v: Slot) {
        for (tail, head) in [(u, v), (v, u)] {
            if let Some(local_tail) = self.nodes.peers.local_index(tail) {
                self.out_neighbors.remove(local_tail, head);
            }
        }
    }
}
