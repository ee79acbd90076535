//! What an engine can be told before it starts.

use std::fmt;

use crate::engine::DEFAULT_EFFORT;
use crate::matching::Objective;
use crate::mis::Eviction;
use crate::network::Deletion;

/// Something that only some engines take: see [`Entry::takes`](super::Entry::takes).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// [`Settings::with_eviction`].
    Eviction,
    /// [`Settings::with_effort`], [`Settings::with_max_work`], and idle time to [`improve`](crate::Keyed::improve).
    Effort,
    /// [`Settings::with_max_nodes`].
    MaxNodes,
    /// [`Settings::with_changes_per_round`].
    ChangesPerRound,
    /// [`Settings::with_static_rule`].
    StaticRule,
    /// [`Attribute::Weight`](super::Attribute::Weight).
    Weights,
    /// [`Attribute::Source`](super::Attribute::Source) and [`Sink`](super::Attribute::Sink).
    Terminals,
    /// [Weights](crate::Weight) on edges. Any other engine ignores them.
    EdgeWeights,
    /// [`Attribute::Capacity`](super::Attribute::Capacity).
    Capacities,
    /// [`Settings::with_inertia`].
    Inertia,
    /// [`Settings::with_max_colors`].
    MaxColors,
    /// [`Settings::with_max_delay`].
    MaxDelay,
    /// [`Settings::with_deletion`].
    Deletion,
    /// [`Settings::with_unmuting`].
    Unmuting,
    /// [`Settings::with_objective`].
    Objective,
    /// [`Settings::with_lasting_bans`].
    LastingBans,
    /// [`Settings::with_missing_cost`].
    MissingCost,
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Eviction => "eviction rule",
            Self::Effort => "effort",
            Self::MaxNodes => "bound on nodes",
            Self::ChangesPerRound => "changes per round",
            Self::StaticRule => "static rule",
            Self::Weights => "vertex weights",
            Self::Terminals => "source or sink",
            Self::EdgeWeights => "edge weights",
            Self::Capacities => "capacities",
            Self::Inertia => "inertia",
            Self::MaxColors => "limit on colours",
            Self::MaxDelay => "delays",
            Self::Deletion => "kind of deletion",
            Self::Unmuting => "unmuting",
            Self::Objective => "objective",
            Self::LastingBans => "lasting bans",
            Self::MissingCost => "cost of a missing edge",
        })
    }
}

/// The static algorithm by which `net-mis-als` and `net-mis-als-max` choose among nodes of high degree
/// that have all lost their last neighbour in the set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum StaticRule {
    /// Ghaffari's algorithm, derandomized, which takes O(log² n) rounds.
    #[default]
    Ghaffari,
    /// The lowest id goes first. That usually takes fewer rounds, but has no such bound.
    LowestId,
}

/// The settings of an engine. Each method also takes `None`, for the default.
///
/// With the feature `serde` they can come from a configuration file, under the names of the methods
/// without `with_`.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
pub struct Settings {
    pub(super) seed: u64,
    eviction: Option<Eviction>,
    effort: Option<u16>,
    pub(super) inertia: Option<f64>,
    pub(super) max_colors: Option<u32>,
    max_nodes: Option<usize>,
    pub(super) changes_per_round: Option<usize>,
    static_rule: Option<StaticRule>,
    pub(super) max_delay: Option<u32>,
    pub(super) deletion: Option<Deletion>,
    pub(super) unmuting: bool,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(super) objective: Option<Objective>,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "std::ops::Not::not"))]
    pub(super) lasting_bans: bool,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(super) max_work: Option<usize>,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(super) missing_cost: Option<f64>,
}

impl Settings {
    /// The seed of a randomized engine, by default 0. Every engine accepts one.
    pub fn with_seed(self, seed: impl Into<Option<u64>>) -> Self {
        Self { seed: seed.into().unwrap_or(0), ..self }
    }

    /// Which end leaves when an edge joins two members of an independent set.
    pub fn with_eviction(self, rule: impl Into<Option<Eviction>>) -> Self {
        Self { eviction: rule.into(), ..self }
    }

    /// How hard a local search tries, by default 8.
    pub fn with_effort(self, effort: impl Into<Option<u16>>) -> Self {
        Self { effort: effort.into(), ..self }
    }

    /// The inertia of a [local search](crate::mis::Large::with_inertia) or of an
    /// [assignment](crate::matching::Assignment::with_inertia). By default there is none.
    pub fn with_inertia(self, inertia: impl Into<Option<f64>>) -> Self {
        Self { inertia: inertia.into(), ..self }
    }

    /// The [limit on colours](crate::coloring::Few::with_max_colors) of `coloring-few`. By default it has none.
    pub fn with_max_colors(self, count: impl Into<Option<u32>>) -> Self {
        Self { max_colors: count.into(), ..self }
    }

    /// A network's [bound n](crate::network::Network::new), by default 2^24.
    pub fn with_max_nodes(self, nodes: impl Into<Option<usize>>) -> Self {
        Self { max_nodes: nodes.into(), ..self }
    }

    /// How many changes [land in each round](crate::network::Network::with_changes_per_round). By default
    /// a `churn-` engine takes 1, and any other network runs until it is quiet after each.
    pub fn with_changes_per_round(self, changes: impl Into<Option<usize>>) -> Self {
        Self { changes_per_round: changes.into(), ..self }
    }

    /// The [`StaticRule`] of `net-mis-als` and `net-mis-als-max`.
    pub fn with_static_rule(self, rule: impl Into<Option<StaticRule>>) -> Self {
        Self { static_rule: rule.into(), ..self }
    }

    /// Makes a network [asynchronous](crate::network::Network::with_delays), with delays that follow the seed.
    pub fn with_max_delay(self, rounds: impl Into<Option<u32>>) -> Self {
        Self { max_delay: rounds.into(), ..self }
    }

    /// How a network's edges and nodes are deleted: by default abruptly, if its protocol allows that.
    pub fn with_deletion(self, deletion: impl Into<Option<Deletion>>) -> Self {
        Self { deletion: deletion.into(), ..self }
    }

    /// Whether a node that comes with edges [has been listening](crate::network::Network::set_unmuting). By default not.
    pub fn with_unmuting(self, unmuting: impl Into<Option<bool>>) -> Self {
        Self { unmuting: unmuting.into().unwrap_or(false), ..self }
    }

    /// What an exact matching by weight optimizes. By default it is the heaviest matching.
    pub fn with_objective(self, objective: impl Into<Option<Objective>>) -> Self {
        Self { objective: objective.into(), ..self }
    }

    /// Whether a ban on a pair [outlasts its edge](crate::matching::Assignment::with_lasting_bans). By
    /// default it does not, except in a clustering, whose bans never need an edge.
    pub fn with_lasting_bans(self, lasting_bans: impl Into<Option<bool>>) -> Self {
        Self { lasting_bans: lasting_bans.into().unwrap_or(false), ..self }
    }

    /// A local search's [cap on the work of one update](crate::mis::Large::with_max_work), by default 500,000.
    pub fn with_max_work(self, work: impl Into<Option<usize>>) -> Self {
        Self { max_work: work.into(), ..self }
    }

    /// The [cost of a missing edge](crate::clustering::Local::with_missing_cost) in `clustering-local`, by default 1.
    pub fn with_missing_cost(self, cost: impl Into<Option<f64>>) -> Self {
        Self { missing_cost: cost.into(), ..self }
    }

    /// The settings that have been given a value.
    pub(super) fn given(&self) -> impl Iterator<Item = Setting> {
        let all = [
            self.eviction.map(|_| Setting::Eviction),
            self.effort.map(|_| Setting::Effort),
            self.inertia.map(|_| Setting::Inertia),
            self.max_colors.map(|_| Setting::MaxColors),
            self.max_nodes.map(|_| Setting::MaxNodes),
            self.changes_per_round.map(|_| Setting::ChangesPerRound),
            self.static_rule.map(|_| Setting::StaticRule),
            self.max_delay.map(|_| Setting::MaxDelay),
            self.deletion.map(|_| Setting::Deletion),
            self.unmuting.then_some(Setting::Unmuting),
            self.objective.map(|_| Setting::Objective),
            self.lasting_bans.then_some(Setting::LastingBans),
            self.max_work.map(|_| Setting::Effort),
            self.missing_cost.map(|_| Setting::MissingCost),
        ];
        all.into_iter().flatten()
    }

    /// The eviction rule, or its default.
    pub(super) fn eviction(&self) -> Eviction {
        self.eviction.unwrap_or_default()
    }

    /// The effort of a local search, or its default.
    pub(super) fn effort(&self) -> u16 {
        self.effort.unwrap_or(DEFAULT_EFFORT)
    }

    /// The bound on a network's nodes, or its default.
    pub(super) fn max_nodes(&self) -> usize {
        self.max_nodes.unwrap_or(1 << 24)
    }

    /// The static rule, or its default.
    pub(super) fn static_rule(&self) -> StaticRule {
        self.static_rule.unwrap_or_default()
    }
}
