//! The list of all engines. An entry here brings an engine to the command line, the fuzzer, the
//! benchmarks and the tests that run on every engine.

use super::build::{centralized, churn, local_search, network, with_extras};
use super::entry::Entry;
use super::entry::Property::{NeedsSides, Networked, RecomputesFromScratch};
use super::extras;
use super::settings::Setting::{
    self, Capacities, ChangesPerRound, EdgeWeights, Effort, Eviction, Inertia, LastingBans,
    MaxColors, MaxDelay, MissingCost, Objective, Terminals, Unmuting, Weights,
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

/// The first engine of each problem is that problem's default.
// A constant and not a static. The compiler builds all that a static refers to, and so would build every
// engine into the unit tests, which use none of this.
const ENGINES: &[Entry] = &[
    Entry {
        name: "mis-gk",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(min{Δ, m^(2/3)}) amortized",
        settings: &[Eviction],
        properties: &[],
        build: |s| centralized(mis::GuptaKhan::new(s.eviction())),
    },
    Entry {
        name: "mis-counter",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(Δ) amortized",
        settings: &[Eviction],
        properties: &[],
        build: |s| centralized(mis::Counter::new(s.eviction())),
    },
    Entry {
        name: "mis-incremental",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(min{Δ, √m}) amortized without removals",
        settings: &[],
        properties: &[],
        build: |_| centralized(mis::Counter::incremental()),
    },
    Entry {
        name: "mis-aoss",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(min{Δ, m^(3/4)}) amortized",
        settings: &[Eviction],
        properties: &[],
        build: |s| centralized(mis::Assadi::new(s.eviction())),
    },
    Entry {
        name: "mis-implicit",
        problem: "mis",
        guarantee: "maximal independent set, on demand",
        bound: "O(min{Δ, √m}) worst case",
        settings: &[Eviction],
        properties: &[],
        build: |s| centralized(mis::Implicit::new(s.eviction())),
    },
    Entry {
        name: "mis-random",
        problem: "mis",
        guarantee: "the greedy set for a random order",
        bound: "1 adjustment expected",
        settings: &[],
        properties: &[],
        build: |s| centralized(mis::RandomGreedy::new(s.seed)),
    },
    Entry {
        name: "mis-large",
        problem: "mis",
        guarantee: "maximal, and improved by local search",
        bound: "O(Δ + effort) amortized",
        settings: &[Effort, Weights],
        properties: &[],
        build: |s| with_extras(local_search(mis::Large::new(s.seed), s)?, extras::weighted_set()),
    },
    Entry {
        name: "matching-ns",
        problem: "matching",
        guarantee: "at least 2/3 of the maximum matching",
        bound: "O(√m) amortized",
        settings: &[],
        properties: &[],
        build: |_| centralized(matching::NeimanSolomon::default()),
    },
    Entry {
        name: "matching-maximal",
        problem: "matching",
        guarantee: "maximal matching",
        bound: "O(√m) amortized",
        settings: &[],
        properties: &[],
        build: |_| centralized(matching::Maximal::default()),
    },
    Entry {
        name: "matching-random",
        problem: "matching",
        guarantee: "the greedy matching for a random order",
        bound: "O(1) adjustments expected",
        settings: &[],
        properties: &[],
        build: |s| centralized(matching::RandomGreedy::new(s.seed)),
    },
    Entry {
        name: "matching-exact",
        problem: "matching",
        guarantee: "maximum matching",
        bound: "O(m α(n)) worst case",
        settings: &[],
        properties: &[],
        build: |_| centralized(matching::Exact::default()),
    },
    Entry {
        name: "matching-heavy",
        problem: "matching",
        guarantee: "half the best weight, and improved by local search",
        bound: "O(effort) amortized",
        settings: &[Effort, EdgeWeights, Capacities, LastingBans],
        properties: &[],
        build: |s| {
            let mut heavy = local_search(matching::Heavy::new(s.seed), s)?;
            if s.lasting_bans {
                heavy = heavy.with_lasting_bans();
            }
            with_extras(heavy, extras::weighted_matching())
        },
    },
    Entry {
        name: "assignment",
        problem: "assignment",
        guarantee: "the heaviest or cheapest matching of a bipartite graph",
        bound: "O(m log n) worst case",
        settings: &[EdgeWeights, Capacities, Objective, Inertia, LastingBans],
        properties: &[NeedsSides],
        build: |s| {
            let mut assignment = matching::Assignment::new(s.objective.unwrap_or_default())
                .with_inertia(s.inertia.unwrap_or(0.0))?;
            if s.lasting_bans {
                assignment = assignment.with_lasting_bans();
            }
            with_extras(assignment, extras::weighted_matching())
        },
    },
    Entry {
        name: "coloring",
        problem: "coloring",
        guarantee: "proper, at most Δ + 1 colours",
        bound: "O(√m) amortized",
        settings: &[],
        properties: &[],
        build: |_| centralized(Coloring::default()),
    },
    Entry {
        name: "coloring-random",
        problem: "coloring",
        guarantee: "the greedy colouring for a random order",
        bound: "O(Δ), plus O(Δ²) per adjustment",
        settings: &[],
        properties: &[],
        build: |s| centralized(coloring::RandomGreedy::new(s.seed)),
    },
    Entry {
        name: "coloring-few",
        problem: "coloring",
        guarantee: "proper, with few colours by local search",
        bound: "O(Δ), plus O(effort) amortized",
        settings: &[Effort, MaxColors],
        properties: &[],
        build: |s| {
            let few = coloring::Few::new(s.seed).with_max_colors(s.max_colors.unwrap_or(u32::MAX));
            with_extras(local_search(few, s)?, extras::limited_coloring())
        },
    },
    Entry {
        name: "cover",
        problem: "cover",
        guarantee: "at most twice the least weight",
        bound: "O(Δ) worst case",
        settings: &[Weights],
        properties: &[],
        build: |_| centralized(Cover::default()),
    },
    Entry {
        name: "cover-small",
        problem: "cover",
        guarantee: "minimal, and improved by local search",
        bound: "O(Δ + effort) amortized",
        settings: &[Effort, Weights],
        properties: &[],
        build: |s| centralized(local_search(cover::Small::new(s.seed), s)?),
    },
    Entry {
        name: "orientation",
        problem: "orientation",
        guarantee: "out-degree at most 6√m",
        bound: "O(1) worst case",
        settings: &[],
        properties: &[],
        build: |_| centralized(Orientation::default()),
    },
    Entry {
        name: "orientation-exact",
        problem: "orientation",
        guarantee: "the least possible largest out-degree",
        bound: "O(m) amortized",
        settings: &[],
        properties: &[],
        build: |_| centralized(orientation::Exact::default()),
    },
    Entry {
        name: "flow",
        problem: "flow",
        guarantee: "maximum flow with unit capacities",
        bound: "O(m) worst case",
        settings: &[Terminals],
        properties: &[],
        build: |_| centralized(Flow::default()),
    },
    Entry {
        name: "flow-capacity",
        problem: "flow",
        guarantee: "maximum flow with capacities",
        bound: "O(n² m + m²) worst case",
        settings: &[Terminals, EdgeWeights],
        properties: &[],
        build: |_| with_extras(flow::Capacity::default(), extras::flow_with_capacities()),
    },
    Entry {
        name: "clustering",
        problem: "clustering",
        guarantee: "3-approximation in expectation",
        bound: "O(Δ² + Δ log n) expected",
        settings: &[],
        properties: &[],
        build: |s| centralized(Clustering::new(s.seed)),
    },
    Entry {
        name: "clustering-local",
        problem: "clustering",
        guarantee: "no worse than all alone, and improved by local search",
        bound: "O(Δ + effort) amortized",
        settings: &[Effort, EdgeWeights, LastingBans, MissingCost],
        properties: &[],
        build: |s| {
            let local =
                clustering::Local::new(s.seed).with_missing_cost(s.missing_cost.unwrap_or(1.0))?;
            centralized(local_search(local, s)?)
        },
    },
    Entry {
        name: "net-mis-counter",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(Δ) messages, O(1) rounds, amortized",
        settings: &[],
        properties: &[Networked],
        build: network::<net::MisCounter>,
    },
    Entry {
        name: "net-mis-incremental",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(√m) messages amortized without removals",
        settings: &[],
        properties: &[Networked],
        build: network::<net::MisIncremental>,
    },
    Entry {
        name: "net-mis-implicit",
        problem: "mis",
        guarantee: "maximal independent set, on demand",
        bound: "O(√m) messages, O(1) rounds, and upkeep",
        settings: &[],
        properties: &[Networked],
        build: network::<net::MisImplicit>,
    },
    Entry {
        name: "net-mis-gk",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(m^(2/3)) messages, O(m^(1/3)) rounds, amortized",
        settings: &[],
        properties: &[Networked],
        build: network::<net::MisGuptaKhan>,
    },
    Entry {
        name: "net-mis-aoss",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(m^(3/4)) messages, O(1) rounds, amortized",
        settings: &[],
        properties: &[Networked],
        build: network::<net::MisAssadi>,
    },
    Entry {
        name: "net-mis-als",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(m^(2/3) log² n) messages, O(log² n) rounds, amortized; average m",
        settings: &[Setting::StaticRule],
        properties: &[Networked],
        build: |s| match s.static_rule() {
            StaticRule::Ghaffari => network::<net::MisAls>(s),
            StaticRule::LowestId => network::<net::MisAls<LowestIdFirst>>(s),
        },
    },
    Entry {
        name: "net-mis-als-max",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(m^(2/3) log² n) messages, O(log² n) rounds, amortized; largest m",
        settings: &[Setting::StaticRule],
        properties: &[Networked],
        build: |s| match s.static_rule() {
            StaticRule::Ghaffari => network::<net::MisAlsMax>(s),
            StaticRule::LowestId => network::<net::MisAlsMax<LowestIdFirst>>(s),
        },
    },
    Entry {
        name: "net-mis-template",
        problem: "mis",
        guarantee: "the greedy set for a random order",
        bound: "O(1) rounds expected",
        settings: &[ChangesPerRound, MaxDelay, Unmuting],
        properties: &[Networked],
        build: network::<net::MisTemplate>,
    },
    Entry {
        name: "net-mis-chk",
        problem: "mis",
        guarantee: "the greedy set for a random order",
        bound: "O(1) broadcasts and rounds expected",
        settings: &[Unmuting],
        properties: &[Networked],
        build: network::<net::MisConstantBroadcast>,
    },
    Entry {
        name: "net-mis-luby",
        problem: "mis",
        guarantee: "maximal independent set, solved anew",
        bound: "O(m) messages, O(log n) rounds, expected",
        settings: &[],
        properties: &[Networked, RecomputesFromScratch],
        build: network::<net::MisLuby>,
    },
    Entry {
        name: "net-clustering",
        problem: "clustering",
        guarantee: "3-approximation in expectation",
        bound: "O(1) broadcasts and rounds expected",
        settings: &[ChangesPerRound, MaxDelay, Unmuting],
        properties: &[Networked],
        build: |s| match (s.changes_per_round, s.max_delay) {
            (None, None) => network::<net::Clustering>(s),
            _ => network::<net::TemplateClustering>(s),
        },
    },
    Entry {
        name: "net-orientation",
        problem: "orientation",
        guarantee: "out-degree at most 6√m",
        bound: "O(1) messages and rounds, worst case",
        settings: &[],
        properties: &[Networked],
        build: network::<net::Orientation>,
    },
    Entry {
        name: "net-coloring",
        problem: "coloring",
        guarantee: "proper, at most Δ + 1 colours",
        bound: "O(√m) messages, O(1) rounds, worst case",
        settings: &[],
        properties: &[Networked],
        build: network::<net::Coloring>,
    },
    Entry {
        name: "net-matching-maximal",
        problem: "matching",
        guarantee: "maximal matching",
        bound: "O(√m) messages, O(1) rounds, worst case",
        settings: &[],
        properties: &[Networked],
        build: network::<net::MatchingMaximal>,
    },
    Entry {
        name: "net-matching-ns",
        problem: "matching",
        guarantee: "at least 2/3 of the maximum matching",
        bound: "O(√m) messages amortized, O(log Δ) rounds",
        settings: &[],
        properties: &[Networked],
        build: network::<net::MatchingNeimanSolomon>,
    },
    Entry {
        name: "churn-mis",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: CONSTANT_ROUNDS,
        settings: &[ChangesPerRound],
        properties: &[Networked],
        build: churn::<fixable::Mis>,
    },
    Entry {
        name: "churn-matching",
        problem: "matching",
        guarantee: "maximal matching",
        bound: CONSTANT_ROUNDS,
        settings: &[ChangesPerRound],
        properties: &[Networked],
        build: churn::<fixable::Matching>,
    },
    Entry {
        name: "churn-coloring",
        problem: "coloring",
        guarantee: "proper, each colour at most its degree",
        bound: CONSTANT_ROUNDS,
        settings: &[ChangesPerRound],
        properties: &[Networked],
        build: churn::<fixable::Coloring>,
    },
    Entry {
        name: "churn-coloring-delta",
        problem: "coloring",
        guarantee: "proper, at most Δ + 1 colours; largest Δ",
        bound: CONSTANT_ROUNDS,
        settings: &[ChangesPerRound],
        properties: &[Networked],
        build: churn::<fixable::DeltaColoring>,
    },
    Entry {
        name: "churn-cover",
        problem: "cover",
        guarantee: "at most twice the least weight",
        bound: CONSTANT_ROUNDS,
        settings: &[ChangesPerRound, Weights],
        properties: &[Networked],
        build: churn::<fixable::Cover>,
    },
];

/// All engines, the centralized ones first.
#[inline(never)] // So that no other crate compiles its own copy of the engines.
pub fn all() -> &'static [Entry] {
    ENGINES
}

/// The engine of this name, or the default engine of the problem of this name.
pub fn find(name: &str) -> Option<&'static Entry> {
    all().iter().find(|entry| entry.name() == name || entry.problem() == name)
}

impl Entry {
    /// Whether this engine is the one that the bare name of its problem chooses.
    pub fn is_default(&self) -> bool {
        find(self.problem()).is_some_and(|default| default.name() == self.name())
    }
}
