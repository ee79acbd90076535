//! The clusters, what each gains, and the move of one vertex.
//!
//! Gains are counted against leaving every vertex alone. Two vertices in one cluster cost 1, and an edge between
//! them brings its [`pull`]. All is in millionths.

use std::collections::VecDeque;

use crate::clustering::query::numbered;
use crate::engine::{Context, Meter, PerVertex};
use crate::graph::{Slot, Weight};

pub(super) const ONE: i128 = Weight::ONE.0 as i128;

#[inline(always)]
pub(super) fn pull(weight: Weight) -> i128 {
    (weight.0 + Weight::ONE.0).into()
}

/// The members of a cluster form a ring.
#[derive(Clone, Copy, Debug, Default)]
struct Member {
    previous: Slot,
    next: Slot,
    /// The pull of its edges within the cluster.
    inside: i128,
    is_pinned: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cluster {
    pub(super) size: u32,
    /// The member that has been there longest.
    pub(super) first: Slot,
    pub(super) gain: i128,
    /// How many members are pinned to another.
    pub(super) pinned: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Partition {
    pub(super) numbers: PerVertex<u32>,
    members: PerVertex<Member>,
    pub(super) clusters: Vec<Cluster>,
    /// The numbers of the empty clusters. The one that has been empty longest is used again first.
    unused: VecDeque<u32>,
}

impl Partition {
    /// Empty clusters up to the highest of these numbers, for the vertices to [`join`](Self::join).
    pub(super) fn for_numbers(numbers: impl Iterator<Item = u32> + Clone) -> Self {
        let mut is_used: Vec<bool> =
            vec![false; numbers.clone().max().map_or(0, |last| last as usize + 1)];
        numbers.for_each(|number| is_used[number as usize] = true);
        let unused =
            (0..is_used.len() as u32).filter(|&number| !is_used[number as usize]).collect();
        Self { clusters: vec![Cluster::default(); is_used.len()], unused, ..Self::default() }
    }

    pub(super) fn count(&self) -> usize {
        self.clusters.len() - self.unused.len()
    }

    #[inline(always)]
    pub(super) fn around(&self, v: Slot) -> &Cluster {
        &self.clusters[self.numbers[v] as usize]
    }

    pub(super) fn members(&self, number: u32) -> impl Iterator<Item = Slot> {
        let Cluster { size, first, .. } = self.clusters[number as usize];
        std::iter::successors(Some(first), |&v| Some(self.members[v].next)).take(size as usize)
    }

    /// What `v` gains by being where it is.
    #[inline(always)]
    pub(super) fn gain_of(&self, v: Slot) -> i128 {
        self.members[v].inside - ONE * i128::from(self.around(v).size - 1)
    }

    /// The number of an empty cluster, which must be joined at once.
    pub(super) fn open(&mut self) -> u32 {
        self.unused.pop_front().unwrap_or_else(|| {
            self.clusters.push(Cluster::default());
            self.clusters.len() as u32 - 1
        })
    }

    /// Changes the pull between two members of one cluster.
    #[inline(always)]
    pub(super) fn add_pull(&mut self, u: Slot, v: Slot, pull: i128) {
        self.members[u].inside += pull;
        self.members[v].inside += pull;
        self.clusters[self.numbers[v] as usize].gain += pull;
    }

    pub(super) fn set_pinned(&mut self, v: Slot, is_pinned: bool) {
        let pinned: &mut u32 = &mut self.clusters[self.numbers[v] as usize].pinned;
        *pinned = *pinned + u32::from(is_pinned)
            - u32::from(std::mem::replace(&mut self.members[v].is_pinned, is_pinned));
    }

    /// Its edges are for the caller to add.
    pub(super) fn join<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, number: u32) {
        let cluster: &mut Cluster = &mut self.clusters[number as usize];
        self.numbers.init(v, number);
        let is_pinned: bool = self.members.get(v).is_some_and(|member| member.is_pinned);
        self.members.init(v, Member { previous: v, next: v, inside: 0, is_pinned });
        cluster.pinned += u32::from(is_pinned);
        if cluster.size == 0 {
            cluster.first = v;
        }
        let (previous, next) = (self.members[cluster.first].previous, cluster.first);
        self.members[v] = Member { previous, next, inside: 0, is_pinned };
        (self.members[previous].next, self.members[next].previous) = (v, v);
        (cluster.gain, cluster.size) =
            (cluster.gain - ONE * i128::from(cluster.size), cluster.size + 1);
        cx.report(v, None, Some(numbered(number)));
    }

    /// Its edges must have been taken out.
    pub(super) fn leave<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let (number, Member { previous, next, .. }) = (self.numbers[v], self.members[v]);
        let cluster: &mut Cluster = &mut self.clusters[number as usize];
        (self.members[previous].next, self.members[next].previous) = (next, previous);
        cluster.size -= 1;
        cluster.pinned -= u32::from(self.members[v].is_pinned);
        cluster.gain += ONE * i128::from(cluster.size);
        if cluster.first == v {
            cluster.first = next;
        }
        if cluster.size == 0 {
            self.unused.push_back(number);
        }
        cx.report(v, Some(numbered(number)), None);
    }
}
