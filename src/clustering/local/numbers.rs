//! The lasting numbers of the clusters.
//!
//! An *id* is a cluster's index in the partition, and is reused freely. A *number* is what the user sees.
//!
//! The search moves vertices freely, and may take a cluster apart only to put it together again. So numbers are
//! given out afterwards, by comparing the clusters with what they were. A *share* is the set of vertices that had
//! the same number before and are in one cluster now. The shares claim their old numbers in the order of their sizes, and
//! each number and each cluster is used once. A cluster that gets none in that way gets a new number.

use std::cmp::Reverse;

use super::partition::Partition;
use crate::clustering::query::numbered;
use crate::engine::{Context, Meter, PerVertex};
use crate::graph::Slot;

/// All numbers are below this. The change feed reserves the top bit of a label, and the value 2³¹ − 1.
pub(super) const NUMBER_BOUND: u32 = (1 << 31) - 1;
/// The number of a vertex or a cluster that has none yet.
const NO_NUMBER: u32 = u32::MAX;

/// The vertices that had the same number before, and are in one cluster now. The order of the fields is the order in
/// which shares claim: the larger first, then that of the older number, then that with the older vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Share {
    size: Reverse<u32>,
    number: u32,
    first_arrival: u64,
    id: u32,
}

/// The number of each vertex's cluster, as the user sees it.
#[derive(Clone, Debug, Default)]
pub(super) struct Numbers {
    of_vertex: PerVertex<u32>,
    /// The number of each cluster, by its id.
    of_cluster: Vec<u32>,
    /// How many vertices had arrived before each vertex.
    arrivals: PerVertex<u64>,
    arrival_count: u64,
    /// The next number to give out.
    pub(super) next: u32,
    /// After the numbers have run out and started again: those from `next` on that may be in use, the highest first.
    reserved: Vec<u32>,
    /// Scratch space: the cluster's id, the old number and the vertex, for each vertex that has moved.
    movers: Vec<(u32, u32, Slot)>,
    /// Scratch space: the id of each cluster that has changed, with its old number, or `NO_NUMBER` if no member stayed.
    changed: Vec<(u32, u32)>,
    shares: Vec<Share>,
    /// Scratch space: the old numbers in ascending order, each with whether it has been claimed.
    claimed: Vec<(u32, bool)>,
}

impl Numbers {
    /// The number of the cluster of `v`.
    #[inline]
    pub(super) fn of(&self, v: Slot) -> u32 {
        self.of_vertex[v]
    }

    /// Adds a vertex that has no number yet.
    pub(super) fn insert_vertex(&mut self, v: Slot) {
        self.of_vertex.init(v, NO_NUMBER);
        self.arrivals.init(v, self.arrival_count);
        self.arrival_count += 1;
    }

    /// Tells the change feed that the removed vertex `v` has no number any more.
    pub(super) fn remove_vertex<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        cx.report(v, Some(numbered(self.of_vertex[v])), None);
    }

    /// Adds a vertex from a saved state, with the id and the number of its cluster.
    pub(super) fn restore_vertex(&mut self, v: Slot, id: u32, number: u32) {
        self.insert_vertex(v);
        self.of_vertex[v] = number;
        self.of_cluster.resize(self.of_cluster.len().max(id as usize + 1), NO_NUMBER);
        self.of_cluster[id as usize] = number;
    }

    /// Goes on counting from `next`, and skips the numbers that clusters have now.
    pub(super) fn continue_from(&mut self, next: u32) {
        self.next = next;
        self.reserved = self
            .of_cluster
            .iter()
            .copied()
            .filter(|number| (next..NUMBER_BOUND).contains(number))
            .collect();
        self.reserved.sort_unstable_by_key(|&number| Reverse(number));
        self.reserved.dedup();
    }

    /// A number that no cluster has had, unless all have been given out. Then it is one that no cluster has now.
    fn new_number(&mut self) -> u32 {
        loop {
            if self.next == NUMBER_BOUND {
                branch!("local: numbers start again");
                self.continue_from(0);
            }
            let number: u32 = self.next;
            self.next += 1;
            if self.reserved.pop_if(|reserved| *reserved == number).is_none() {
                return number;
            }
        }
    }

    /// Numbers the clusters that the partition's moves have changed, and tells the change feed.
    #[inline]
    pub(super) fn update<W: Meter>(&mut self, cx: &mut Context<'_, W>, partition: &mut Partition) {
        if partition.moves.is_empty() {
            return;
        }
        self.find_shares(partition);
        self.claim_numbers(partition);
        for i in 0..self.changed.len() {
            let (id, old_number) = self.changed[i];
            if old_number != NO_NUMBER && old_number != self.of_cluster[id as usize] {
                branch!("local: stayers renumbered");
                for v in partition.members(id) {
                    self.renumber(cx, v, id);
                }
            }
        }
        for i in 0..self.movers.len() {
            let (id, _, v) = self.movers[i];
            self.renumber(cx, v, id);
        }
    }

    /// Gives `v` the number of its cluster, which has this id.
    #[inline]
    fn renumber<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, id: u32) {
        let now: u32 = self.of_cluster[id as usize];
        let before: u32 = std::mem::replace(&mut self.of_vertex[v], now);
        if before != now {
            cx.report(v, (before != NO_NUMBER).then(|| numbered(before)), Some(numbered(now)));
        }
    }

    /// Takes the partition's moves, and lists the movers, the changed clusters and their shares.
    fn find_shares(&mut self, partition: &mut Partition) {
        self.of_cluster.resize(partition.clusters.len(), NO_NUMBER);
        self.movers.clear();
        self.changed.clear();
        self.shares.clear();
        for (v, old_id) in partition.moves.drain(..) {
            self.movers.push((partition.ids[v], self.of_vertex[v], v));
            self.changed.extend([(old_id, NO_NUMBER), (partition.ids[v], NO_NUMBER)]);
        }
        self.movers.sort_unstable();
        self.movers.dedup();
        self.changed.sort_unstable();
        self.changed.dedup();

        let mut later_movers: &[(u32, u32, Slot)] = &self.movers;
        for (id, old_number) in &mut self.changed {
            let (joined, rest) =
                later_movers.split_at(later_movers.partition_point(|mover| mover.0 == *id));
            later_movers = rest;
            // The members that have not moved all have the cluster's old number. A vertex that left and came back
            // has it too, and joins their share.
            let mut own_share_size: u32 = partition.cluster(*id).size - joined.len() as u32;
            if own_share_size > 0 {
                *old_number = self.of_cluster[*id as usize];
            }
            for group in joined.chunk_by(|a, b| a.1 == b.1) {
                let number: u32 = group[0].1;
                if number == *old_number && own_share_size > 0 {
                    own_share_size += group.len() as u32;
                } else if number != NO_NUMBER {
                    let first_arrival: u64 =
                        group.iter().map(|mover| self.arrivals[mover.2]).min().unwrap_or(0);
                    self.shares.push(Share {
                        size: Reverse(group.len() as u32),
                        number,
                        first_arrival,
                        id: *id,
                    });
                }
            }
            if own_share_size > 0 {
                // The first arrival only breaks ties. A rival share consists of movers, so the scan is skipped if
                // this share outnumbers them.
                let mut first_arrival: u64 = 0;
                if own_share_size as usize <= self.movers.len() {
                    let in_share =
                        partition.members(*id).filter(|&v| self.of_vertex[v] == *old_number);
                    first_arrival = in_share.map(|v| self.arrivals[v]).min().unwrap_or(0);
                }
                self.shares.push(Share {
                    size: Reverse(own_share_size),
                    number: *old_number,
                    first_arrival,
                    id: *id,
                });
            }
            self.of_cluster[*id as usize] = NO_NUMBER;
        }
    }

    /// Lets the shares claim their old numbers, and gives each changed cluster without one a new number.
    fn claim_numbers(&mut self, partition: &Partition) {
        self.claimed.clear();
        self.claimed.extend(self.shares.iter().map(|share| (share.number, false)));
        self.claimed.sort_unstable();
        self.shares.sort_unstable();
        for share in &self.shares {
            let position: usize =
                self.claimed.partition_point(|&(number, _)| number < share.number);
            let (_, is_claimed) = &mut self.claimed[position];
            if !*is_claimed && self.of_cluster[share.id as usize] == NO_NUMBER {
                *is_claimed = true;
                self.of_cluster[share.id as usize] = share.number;
            }
        }
        for i in 0..self.changed.len() {
            let (id, _) = self.changed[i];
            if self.of_cluster[id as usize] == NO_NUMBER && partition.cluster(id).size > 0 {
                self.of_cluster[id as usize] = self.new_number();
            }
        }
    }
}
