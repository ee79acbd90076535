//! The [`LocalCheck`] of each protocol: the rules of its problem's verifier, stated for one node.
//!
//! A node's *label* is its output, such as its colour or the id of its mate. *Evidence* is a number
//! that a node gives to a neighbour's check where the labels alone are not enough.

use std::num::NonZeroU64;

use super::{LocalCheck, Near};
use crate::graph::Slot;
use crate::network::churn::{self, Churn, Fixable};
use crate::network::protocols::{self as net, Als, Counting};

/// The result of a check at one node. The error describes the rule that is broken.
type Verdict = Result<(), &'static str>;

/// Fails with `broken_rule` unless `holds` is true.
fn require(holds: bool, broken_rule: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(broken_rule) }
}

/// Checks a maximal independent set, whose members are the nodes with a label: a node must be a
/// member exactly if no neighbour is a member.
fn check_maximal_set(near: &Near<'_>) -> Verdict {
    let has_member_neighbor: bool = near.neighbors().iter().any(|&w| near.label(w).is_some());
    match near.label(near.id()) {
        Some(_) => require(!has_member_neighbor, "two members are adjacent"),
        None => require(has_member_neighbor, "a vertex outside the set has no member neighbour"),
    }
}

/// Checks a maximal matching, in which a matched node's label is the id of its mate: mates must be
/// adjacent and name each other, and a free node must have no free neighbour.
fn check_maximal_matching(near: &Near<'_>) -> Verdict {
    match near.label(near.id()).map(Slot::new) {
        Some(mate) => require(
            near.neighbors().contains(&mate) && near.label(mate) == Some(near.id().number()),
            "a vertex is not the mate of its mate, or not next to it",
        ),
        None => require(
            near.neighbors().iter().all(|&w| near.label(w).is_some()),
            "both ends of an edge are free",
        ),
    }
}

/// Checks a proper colouring, in which a node's label is its colour. With `is_bounded_by_degree`,
/// the colour must also be at most the node's degree.
fn check_coloring(near: &Near<'_>, is_bounded_by_degree: bool) -> Verdict {
    let color: u32 = near.label(near.id()).ok_or("a vertex has no colour")?;
    require(
        near.neighbors().iter().all(|&w| near.label(w) != Some(color)),
        "adjacent vertices have the same colour",
    )?;
    require(
        !is_bounded_by_degree || color as usize <= near.neighbors().len(),
        "a colour exceeds its vertex's degree",
    )
}

/// Implements [`LocalCheck`] for protocols whose check needs only labels. Each line has the form
/// `[generic parameters] protocol: check function;`.
macro_rules! impl_label_check {
    ($([$($generics:tt)*] $protocol:ty: $check:expr;)+) => {$(
        impl<$($generics)*> LocalCheck for $protocol {
            const NEIGHBORS_ONLY: bool = true;

            fn check(&self, near: &Near<'_>) -> Verdict {
                $check(near)
            }
        }
    )+};
}

impl_label_check! {
    [const A: bool, const B: bool] Counting<A, B>: check_maximal_set;
    [S, const T: bool] Als<S, T>: check_maximal_set;
    [const F: u32] net::MisAssadi<F>: check_maximal_set;
    [] net::MisImplicit: check_maximal_set;
    [] net::MisLuby: check_maximal_set;
    [] churn::Mis: check_maximal_set;
    [] net::MatchingMaximal: check_maximal_matching;
    [] churn::Matching: check_maximal_matching;
    [] net::Coloring: |near| check_coloring(near, true);
    [const BY_DEGREE: bool] churn::Coloring<BY_DEGREE>: |near| check_coloring(near, BY_DEGREE);
}

/// Gives the label that node `v` must have under a protocol that builds the greedy independent set
/// for a random order. `pivot` is the earliest among `v` and its member neighbours, so `v` is a
/// member exactly if `v` is its own pivot.
type GreedyLabel = fn(v: Slot, pivot: Slot) -> Option<u32>;

/// The [`GreedyLabel`] of an independent set: only the members have a label.
fn membership_label(v: Slot, pivot: Slot) -> Option<u32> {
    if v == pivot { Some(0) } else { None }
}

/// The [`GreedyLabel`] of a clustering: every node is labelled with the id of its pivot.
fn cluster_label(_v: Slot, pivot: Slot) -> Option<u32> {
    Some(pivot.number())
}

/// The evidence of a greedy protocol: a member gives its `priority`, its place in the random order.
/// A non-member gives no evidence.
fn greedy_evidence(near: &Near<'_>, priority: u64, label_for: GreedyLabel) -> Option<u64> {
    let v: Slot = near.id();
    let is_member: bool = near.label(v) == label_for(v, v);
    if is_member { Some(priority) } else { None }
}

/// Checks that a node with this `priority` has the label that the greedy algorithm would give it.
fn check_greedy(near: &Near<'_>, priority: u64, label_for: GreedyLabel) -> Verdict {
    // The pairs compare by priority first, and the id breaks a tie.
    let mut earliest: (u64, Slot) = (priority, near.id());
    for &w in near.neighbors() {
        if let Some(member_priority) = near.evidence(w) {
            earliest = earliest.min((member_priority, w));
        }
    }
    let (_, pivot) = earliest;
    require(
        near.label(near.id()) == label_for(near.id(), pivot),
        "a vertex does not follow its earliest member neighbour",
    )
}

/// Implements [`LocalCheck`] for the greedy protocols. Each line has the form
/// `protocol: [path to the field that holds the priority], GreedyLabel;`.
macro_rules! impl_greedy_check {
    ($($protocol:ty: [$($ranks:tt)+], $label_for:expr;)+) => {$(
        impl LocalCheck for $protocol {
            const NEIGHBORS_ONLY: bool = true;

            fn evidence(&self, near: &Near<'_>, _to: Slot) -> Option<u64> {
                greedy_evidence(near, self$($ranks)+.priority, $label_for)
            }

            fn check(&self, near: &Near<'_>) -> Verdict {
                check_greedy(near, self$($ranks)+.priority, $label_for)
            }
        }
    )+};
}

impl_greedy_check! {
    net::MisTemplate: [.0], membership_label;
    net::MisConstantBroadcast: [.0.ranks], membership_label;
    net::TemplateClustering: [.0], cluster_label;
    net::Clustering: [.0.ranks], cluster_label;
}

/// The result of [`free_neighbor`] for a node with two or more free neighbours.
const SEVERAL: u64 = u64::MAX;

/// Returns the id of the node's only unmatched neighbour, or [`SEVERAL`], or `None` if all its
/// neighbours are matched.
fn free_neighbor(near: &Near<'_>) -> Option<u64> {
    let mut free = near.neighbors().iter().filter(|&&w| near.label(w).is_none());
    let first: &Slot = free.next()?;
    if free.next().is_some() { Some(SEVERAL) } else { Some(first.number().into()) }
}

impl LocalCheck for net::MatchingNeimanSolomon {
    const NEIGHBORS_ONLY: bool = true;

    /// A matched node tells its mate which free neighbour it has.
    fn evidence(&self, near: &Near<'_>, to: Slot) -> Option<u64> {
        let is_mate: bool = near.label(near.id()) == Some(to.number());
        if is_mate { free_neighbor(near) } else { None }
    }

    /// The matching must be maximal, and have no augmenting path of length 3.
    fn check(&self, near: &Near<'_>) -> Verdict {
        check_maximal_matching(near)?;
        let Some(mate) = near.label(near.id()) else { return Ok(()) };
        let has_augmenting_path: bool = match (near.evidence(Slot::new(mate)), free_neighbor(near))
        {
            // The path needs two different free ends. One shared free neighbour is a triangle.
            (Some(at_mate), Some(at_node)) => at_mate != at_node || at_mate == SEVERAL,
            _ => false,
        };
        require(!has_augmenting_path, "a path of length 3 augments")
    }
}

/// The orientation protocol promises out-degrees of at most this factor times √m.
const OUT_DEGREE_FACTOR: u128 = 6;

impl LocalCheck for net::Orientation {
    const NEIGHBORS_ONLY: bool = true;

    /// A node gives evidence to the heads of its outgoing edges, and the value does not matter. The
    /// search costs O(√m) for each link.
    fn evidence(&self, near: &Near<'_>, to: Slot) -> Option<u64> {
        if near.outgoing().contains(&to) { Some(0) } else { None }
    }

    /// Every edge must have exactly one direction, and the out-degree must be within its bound.
    fn check(&self, near: &Near<'_>) -> Verdict {
        let is_incoming = |w: Slot| near.evidence(w).is_some();
        let in_degree: usize = near.neighbors().iter().filter(|&&w| is_incoming(w)).count();
        let out_degree: usize = near.outgoing().len();
        require(!near.outgoing().iter().any(|&w| is_incoming(w)), "an edge is oriented twice")?;
        require(in_degree + out_degree == near.neighbors().len(), "an edge has no direction")?;
        // Both sides are squared, so that the comparison is exact.
        require(
            (out_degree as u128).pow(2) <= OUT_DEGREE_FACTOR.pow(2) * near.edge_count() as u128,
            "an out-degree exceeds 6√m",
        )
    }
}

impl LocalCheck for churn::Cover {
    const NEIGHBORS_ONLY: bool = true;

    /// A node tells each neighbour the price that it has recorded for their edge.
    fn evidence(&self, _near: &Near<'_>, to: Slot) -> Option<u64> {
        self.prices.get(to).copied()
    }

    /// Every edge must be covered. The prices of a node's edges must add up to at most its weight,
    /// with equality exactly at the members. That proves the cover at most twice the optimum.
    fn check(&self, near: &Near<'_>) -> Verdict {
        let neighbors: &[Slot] = near.neighbors();
        let is_member: bool = near.label(near.id()).is_some();
        require(
            neighbors.iter().all(|&w| near.evidence(w) == self.evidence(near, w)),
            "an edge has two prices",
        )?;
        require(
            is_member || neighbors.iter().all(|&w| near.label(w).is_some()),
            "an edge has no end in the cover",
        )?;
        let paid: u128 = neighbors.iter().filter_map(|&w| near.evidence(w)).map(u128::from).sum();
        let weight: u128 = self.weight.into();
        require(
            paid <= weight && is_member == (paid == weight),
            "a vertex's prices do not fit its weight",
        )
    }

    fn set_weight(&mut self, weight: NonZeroU64) {
        *self = Self::weighing(weight.get());
    }
}

/// A node under churn is checked by the rules of its label type `L`, once per epoch.
impl<L: Fixable + LocalCheck> LocalCheck for Churn<L> {
    const NEIGHBORS_ONLY: bool = L::NEIGHBORS_ONLY;

    fn evidence(&self, near: &Near<'_>, to: Slot) -> Option<u64> {
        self.state().evidence(near, to)
    }

    fn check(&self, near: &Near<'_>) -> Verdict {
        self.state().check(near)
    }

    fn set_weight(&mut self, weight: NonZeroU64) {
        let mut label: L = L::new();
        label.set_weight(weight);
        *self = Self::holding(label);
    }

    fn epoch_length(id_bits: u32) -> Option<u64> {
        Some(Self::rounds_per_epoch(id_bits))
    }
}
