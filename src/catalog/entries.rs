//! The engines by name.

use super::entry::{Entry, central, churn, entry, local, network};
use super::settings::Setting::{
    self, Capacities, ChangesPerRound, EdgeWeights, Effort, Eviction, MaxColors, MaxDelay,
    Terminals, Unmuting, Weights,
};
use super::settings::StaticRule;
use crate::network::static_mis::LowestIdFirst;
use crate::network::{churn as fixable, protocols as net};
use crate::{
    Clustering, Coloring, Cover, Flow, Orientation, clustering, coloring, cover, flow, matching,
    mis, orientation,
};

const MAXIMAL_SET: &str = "maximal independent set";
const CONSTANT_ROUNDS: &str = "O(1) rounds amortized, with any number of changes a round";

/// The name, the guarantee and the bound, the settings that it takes, and how it is built. A name starts with
/// that of the problem, and the first engine of a problem is its default.
#[rustfmt::skip]
static ENGINES: &[Entry] = &[
    entry("mis-gk", [MAXIMAL_SET, "O(min{Δ, m^(2/3)}) amortized"], &[Eviction],
        |s| central(mis::GuptaKhan::new(s.eviction()))),
    entry("mis-counter", [MAXIMAL_SET, "O(Δ) amortized"], &[Eviction],
        |s| central(mis::Counter::new(s.eviction()))),
    entry("mis-incremental", [MAXIMAL_SET, "O(min{Δ, √m}) amortized without removals"], &[],
        |_| central(mis::Counter::incremental())),
    entry("mis-aoss", [MAXIMAL_SET, "O(min{Δ, m^(3/4)}) amortized"], &[Eviction],
        |s| central(mis::Assadi::new(s.eviction()))),
    entry("mis-implicit", ["maximal independent set, on demand", "O(min{Δ, √m}) worst case"], &[Eviction],
        |s| central(mis::Implicit::new(s.eviction()))),
    entry("mis-random", ["the greedy set for a random order", "1 adjustment expected"], &[],
        |s| central(mis::RandomGreedy::new(s.seed))),
    entry("mis-large", ["maximal, and improved by local search", "O(Δ + effort) amortized"], &[Effort, Weights],
        |s| local(mis::Large::new(s.seed), s)),
    entry("matching-ns", ["at least 2/3 of the maximum matching", "O(√m) amortized"], &[],
        |_| central(matching::NeimanSolomon::default())),
    entry("matching-maximal", ["maximal matching", "O(√m) amortized"], &[],
        |_| central(matching::Maximal::default())),
    entry("matching-random", ["the greedy matching for a random order", "O(1) adjustments expected"], &[],
        |s| central(matching::RandomGreedy::new(s.seed))),
    entry("matching-exact", ["maximum matching", "O(m α(n)) worst case"], &[],
        |_| central(matching::Exact::default())),
    entry("matching-heavy", ["half the best weight, and improved by local search", "O(effort) amortized"], &[Effort, EdgeWeights, Capacities],
        |s| local(matching::Heavy::new(s.seed), s)),
    entry("assignment", ["the heaviest matching of a bipartite graph", "O(m log n) worst case"], &[EdgeWeights, Capacities],
        |_| central(matching::Assignment::default())),
    entry("coloring", ["proper, at most Δ + 1 colours", "O(√m) amortized"], &[],
        |_| central(Coloring::default())),
    entry("coloring-random", ["the greedy colouring for a random order", "O(Δ), plus O(Δ²) per adjustment"], &[],
        |s| central(coloring::RandomGreedy::new(s.seed))),
    entry("coloring-few", ["proper, with few colours by local search", "O(Δ), plus O(effort) amortized"], &[Effort, MaxColors],
        |s| local(coloring::Few::new(s.seed).with_max_colors(s.max_colors.unwrap_or(u32::MAX)), s)),
    entry("cover", ["at most twice the least weight", "O(Δ) worst case"], &[Weights],
        |_| central(Cover::default())),
    entry("cover-small", ["minimal, and improved by local search", "O(Δ + effort) amortized"], &[Effort, Weights],
        |s| local(cover::Small::new(s.seed), s)),
    entry("orientation", ["out-degree at most 6√m", "O(1) worst case"], &[],
        |_| central(Orientation::default())),
    entry("orientation-exact", ["the least possible largest out-degree", "O(m) amortized"], &[],
        |_| central(orientation::Exact::default())),
    entry("flow", ["maximum flow with unit capacities", "O(m) worst case"], &[Terminals],
        |_| central(Flow::default())),
    entry("flow-capacity", ["maximum flow with capacities", "O(n² m + m²) worst case"], &[Terminals, EdgeWeights],
        |_| central(flow::Capacity::default())),
    entry("clustering", ["3-approximation in expectation", "O(Δ² + Δ log n) expected"], &[],
        |s| central(Clustering::new(s.seed))),
    entry("clustering-local", ["no worse than all alone, and improved by local search", "O(Δ + effort) amortized"], &[Effort, EdgeWeights],
        |s| local(clustering::Local::new(s.seed), s)),
    entry("net-mis-counter", [MAXIMAL_SET, "O(Δ) messages, O(1) rounds, amortized"], &[],
        network::<net::MisCounter>),
    entry("net-mis-incremental", [MAXIMAL_SET, "O(√m) messages amortized without removals"], &[],
        network::<net::MisIncremental>),
    entry("net-mis-implicit", ["maximal independent set, on demand", "O(√m) messages, O(1) rounds, and upkeep"], &[],
        network::<net::MisImplicit>),
    entry("net-mis-gk", [MAXIMAL_SET, "O(m^(2/3)) messages, O(m^(1/3)) rounds, amortized"], &[],
        network::<net::MisGuptaKhan>),
    entry("net-mis-aoss", [MAXIMAL_SET, "O(m^(3/4)) messages, O(1) rounds, amortized"], &[],
        network::<net::MisAssadi>),
    entry("net-mis-als", [MAXIMAL_SET, "O(m^(2/3) log² n) messages, O(log² n) rounds, amortized; average m"], &[Setting::StaticRule],
        |s| match s.static_rule() {
            StaticRule::Ghaffari => network::<net::MisAls>(s),
            StaticRule::LowestId => network::<net::MisAls<LowestIdFirst>>(s),
        }),
    entry("net-mis-als-max", [MAXIMAL_SET, "O(m^(2/3) log² n) messages, O(log² n) rounds, amortized; largest m"], &[Setting::StaticRule],
        |s| match s.static_rule() {
            StaticRule::Ghaffari => network::<net::MisAlsMax>(s),
            StaticRule::LowestId => network::<net::MisAlsMax<LowestIdFirst>>(s),
        }),
    entry("net-mis-template", ["the greedy set for a random order", "O(1) rounds expected"], &[ChangesPerRound, MaxDelay, Unmuting],
        network::<net::MisTemplate>),
    entry("net-mis-chk", ["the greedy set for a random order", "O(1) broadcasts and rounds expected"], &[Unmuting],
        network::<net::MisConstantBroadcast>),
    entry("net-mis-luby", ["maximal independent set, solved anew", "O(m) messages, O(log n) rounds, expected"], &[],
        network::<net::MisLuby>),
    entry("net-clustering", ["3-approximation in expectation", "O(1) broadcasts and rounds expected"], &[ChangesPerRound, MaxDelay, Unmuting],
        |s| match (s.changes_per_round, s.max_delay) {
            (None, None) => network::<net::Clustering>(s),
            _ => network::<net::TemplateClustering>(s),
        }),
    entry("net-orientation", ["out-degree at most 6√m", "O(1) messages and rounds, worst case"], &[],
        network::<net::Orientation>),
    entry("net-coloring", ["proper, at most Δ + 1 colours", "O(√m) messages, O(1) rounds, worst case"], &[],
        network::<net::Coloring>),
    entry("net-matching-maximal", ["maximal matching", "O(√m) messages, O(1) rounds, worst case"], &[],
        network::<net::MatchingMaximal>),
    entry("net-matching-ns", ["at least 2/3 of the maximum matching", "O(√m) messages amortized, O(log Δ) rounds"], &[],
        network::<net::MatchingNeimanSolomon>),
    entry("churn-mis", [MAXIMAL_SET, CONSTANT_ROUNDS], &[ChangesPerRound],
        churn::<fixable::Mis>),
    entry("churn-matching", ["maximal matching", CONSTANT_ROUNDS], &[ChangesPerRound],
        churn::<fixable::Matching>),
    entry("churn-coloring", ["proper, each colour at most its degree", CONSTANT_ROUNDS], &[ChangesPerRound],
        churn::<fixable::Coloring>),
    entry("churn-coloring-delta", ["proper, at most Δ + 1 colours; largest Δ", CONSTANT_ROUNDS], &[ChangesPerRound],
        churn::<fixable::DeltaColoring>),
    entry("churn-cover", ["at most twice the least weight", CONSTANT_ROUNDS], &[ChangesPerRound, Weights],
        churn::<fixable::Cover>),
];

/// All engines, the centralized ones first.
pub fn all() -> &'static [Entry] {
    ENGINES
}

/// The engine of this name, or the default engine of the problem of this name.
pub fn find(name: &str) -> Option<&'static Entry> {
    ENGINES.iter().find(|entry| entry.name() == name || entry.problem() == name)
}

impl Entry {
    /// Whether the name of its problem stands for it.
    pub fn is_default(&self) -> bool {
        find(self.problem()).is_some_and(|default| default.name() == self.name())
    }
}
