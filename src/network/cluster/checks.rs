//! The [`LocalCheck`] of each protocol. The rules are those of the problems' verifiers.

use std::num::NonZeroU64;

use super::{LocalCheck, Near};
use crate::graph::Slot;
use crate::network::churn::{self, Churn, Fixable};
use crate::network::protocols::{self as net, Als, Counting};

type Verdict = Result<(), &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise) }
}

fn maximal_set(near: &Near<'_>) -> Verdict {
    let is_blocked: bool = near.neighbors().iter().any(|&w| near.label(w).is_some());
    match near.label(near.id()) {
        Some(_) => require(!is_blocked, "two members are adjacent"),
        None => require(is_blocked, "a vertex outside the set has no member neighbour"),
    }
}

/// Members give their priority as evidence.
fn earliest_member(near: &Near<'_>, priority: u64) -> Slot {
    let members = near.neighbors().iter().filter_map(|&w| Some((near.evidence(w)?, w)));
    members.fold((priority, near.id()), Ord::min).1
}

fn maximal_matching(near: &Near<'_>) -> Verdict {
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

fn coloring(near: &Near<'_>, by_degree: bool) -> Verdict {
    let color: u32 = near.label(near.id()).ok_or("a vertex has no colour")?;
    require(
        near.neighbors().iter().all(|&w| near.label(w) != Some(color)),
        "adjacent vertices have the same colour",
    )?;
    require(
        !by_degree || color as usize <= near.neighbors().len(),
        "a colour exceeds its vertex's degree",
    )
}

macro_rules! by_rule {
    ($([$($generics:tt)*] $name:ty: $rule:expr;)+) => {$(
        impl<$($generics)*> LocalCheck for $name {
            const NEIGHBORS_ONLY: bool = true;

            fn check(&self, near: &Near<'_>) -> Verdict {
                $rule(near)
            }
        }
    )+};
}

by_rule! {
    [const A: bool, const B: bool] Counting<A, B>: maximal_set;
    [S, const T: bool] Als<S, T>: maximal_set;
    [const F: u32] net::MisAssadi<F>: maximal_set;
    [] net::MisImplicit: maximal_set;
    [] net::MisLuby: maximal_set;
    [] churn::Mis: maximal_set;
    [] net::MatchingMaximal: maximal_matching;
    [] churn::Matching: maximal_matching;
    [] net::Coloring: |near| coloring(near, true);
    [const BY_DEGREE: bool] churn::Coloring<BY_DEGREE>: |near| coloring(near, BY_DEGREE);
}

/// `$label` gives the label of a node from its id and its earliest member.
macro_rules! greedy {
    ($($name:ty: [$($ranks:tt)+], $label:expr;)+) => {$(
        impl LocalCheck for $name {
            const NEIGHBORS_ONLY: bool = true;

            fn evidence(&self, near: &Near<'_>, _to: Slot) -> Option<u64> {
                (near.label(near.id()) == $label(near.id(), near.id())).then_some(self$($ranks)+.priority)
            }

            fn check(&self, near: &Near<'_>) -> Verdict {
                let right: Option<u32> = $label(near.id(), earliest_member(near, self$($ranks)+.priority));
                require(near.label(near.id()) == right, "a vertex does not follow its earliest member neighbour")
            }
        }
    )+};
}

fn membership(v: Slot, earliest: Slot) -> Option<u32> {
    (v == earliest).then_some(0)
}

fn pivot(_v: Slot, earliest: Slot) -> Option<u32> {
    Some(earliest.number())
}

greedy! {
    net::MisTemplate: [.0], membership;
    net::MisConstantBroadcast: [.0.ranks], membership;
    net::TemplateClustering: [.0], pivot;
    net::Clustering: [.0.ranks], pivot;
}

/// The one free neighbour, or [`SEVERAL`].
fn free_neighbor(near: &Near<'_>) -> Option<u64> {
    let free = near.neighbors().iter().filter(|&&w| near.label(w).is_none());
    free.map(|w| w.number().into()).reduce(|_, _| SEVERAL)
}

const SEVERAL: u64 = u64::MAX;

impl LocalCheck for net::MatchingNeimanSolomon {
    const NEIGHBORS_ONLY: bool = true;

    fn evidence(&self, near: &Near<'_>, to: Slot) -> Option<u64> {
        (near.label(near.id()) == Some(to.number())).then(|| free_neighbor(near))?
    }

    fn check(&self, near: &Near<'_>) -> Verdict {
        maximal_matching(near)?;
        let theirs: Option<u64> =
            near.label(near.id()).and_then(|mate| near.evidence(Slot::new(mate)));
        let augments: bool =
            theirs.zip(free_neighbor(near)).is_some_and(|(a, b)| a != b || a == SEVERAL);
        require(!augments, "a path of length 3 augments")
    }
}

impl LocalCheck for net::Orientation {
    const NEIGHBORS_ONLY: bool = true;

    /// A look at O(√m) entries for each link.
    fn evidence(&self, near: &Near<'_>, to: Slot) -> Option<u64> {
        near.outgoing().contains(&to).then_some(0)
    }

    fn check(&self, near: &Near<'_>) -> Verdict {
        let (outgoing, is_incoming) = (near.outgoing(), |w: &&Slot| near.evidence(**w).is_some());
        let incoming: usize = near.neighbors().iter().filter(is_incoming).count();
        require(outgoing.iter().find(is_incoming).is_none(), "an edge is oriented twice")?;
        require(incoming + outgoing.len() == near.neighbors().len(), "an edge has no direction")?;
        require(
            (outgoing.len() as u128).pow(2) <= 36 * near.edge_count() as u128,
            "an out-degree exceeds 6√m",
        )
    }
}

impl LocalCheck for churn::Cover {
    const NEIGHBORS_ONLY: bool = true;

    fn evidence(&self, _near: &Near<'_>, to: Slot) -> Option<u64> {
        self.prices.get(to).copied()
    }

    fn check(&self, near: &Near<'_>) -> Verdict {
        let (neighbors, is_member) = (near.neighbors().iter(), near.label(near.id()).is_some());
        require(
            neighbors.clone().all(|&w| near.evidence(w) == self.evidence(near, w)),
            "an edge has two prices",
        )?;
        require(
            is_member || neighbors.clone().all(|&w| near.label(w).is_some()),
            "an edge has no end in the cover",
        )?;
        let (paid, weight): (u128, u128) =
            (neighbors.filter_map(|&w| near.evidence(w)).map(u128::from).sum(), self.weight.into());
        require(
            paid <= weight && is_member == (paid == weight),
            "a vertex's prices do not fit its weight",
        )
    }

    fn set_weight(&mut self, weight: NonZeroU64) {
        *self = Self::weighing(weight.get());
    }
}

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
