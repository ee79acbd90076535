//! The engines by name.

use std::io::{self, Write};

use serde_json::{Value, json};
use symbreak::network::churn::{self, Churn};
use symbreak::network::protocols;
use symbreak::network::static_mis::LowestIdFirst;
use symbreak::{Clustering, Coloring, Cover, Flow, Orientation, coloring, matching, mis};

use crate::args::StaticRule;
use crate::failure::Failure;
use crate::setup::{Setup, Started};

#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    pub problem: &'static str,
    pub guarantee: &'static str,
    pub bound: &'static str,
    /// The flags that it takes, of those that not every engine does.
    flags: &'static [&'static str],
    pub start: fn(&Setup) -> Result<Started, Failure>,
}

const MAXIMAL_SET: &str = "maximal independent set";
const CONSTANT_ROUNDS: &str = "O(1) rounds amortized, with any number of changes a round";

/// The first engine of each problem is its default.
const ENGINES: &[Entry] = &[
    Entry {
        name: "mis-gk",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(min{Δ, m^(2/3)}) amortized",
        flags: &["--evict"],
        start: |setup| setup.start(mis::GuptaKhan::new(setup.eviction())),
    },
    Entry {
        name: "mis-counter",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(Δ) amortized",
        flags: &["--evict"],
        start: |setup| setup.start(mis::Counter::new(setup.eviction())),
    },
    Entry {
        name: "mis-incremental",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(min{Δ, √m}) amortized without removals",
        flags: &[],
        start: |setup| setup.start(mis::Counter::incremental()),
    },
    Entry {
        name: "mis-aoss",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(min{Δ, m^(3/4)}) amortized",
        flags: &["--evict"],
        start: |setup| setup.start(mis::Assadi::new(setup.eviction())),
    },
    Entry {
        name: "mis-implicit",
        problem: "mis",
        guarantee: "maximal independent set, on demand",
        bound: "O(min{Δ, √m}) worst case",
        flags: &["--evict"],
        start: |setup| setup.start(mis::Implicit::new(setup.eviction())),
    },
    Entry {
        name: "mis-random",
        problem: "mis",
        guarantee: "the greedy set for a random order",
        bound: "1 adjustment expected",
        flags: &[],
        start: |setup| setup.start(mis::RandomGreedy::new(setup.settings.seed)),
    },
    Entry {
        name: "mis-large",
        problem: "mis",
        guarantee: "maximal, and improved by local search",
        bound: "O(Δ) amortized, plus O(effort)",
        flags: &["--effort"],
        start: |setup| {
            setup.start(mis::Large::new(setup.settings.seed).with_effort(setup.effort()))
        },
    },
    Entry {
        name: "matching-ns",
        problem: "matching",
        guarantee: "at least 2/3 of the maximum matching",
        bound: "O(√m) amortized",
        flags: &[],
        start: |setup| setup.start(matching::NeimanSolomon::default()),
    },
    Entry {
        name: "matching-maximal",
        problem: "matching",
        guarantee: "maximal matching",
        bound: "O(√m) amortized",
        flags: &[],
        start: |setup| setup.start(matching::Maximal::default()),
    },
    Entry {
        name: "matching-random",
        problem: "matching",
        guarantee: "the greedy matching for a random order",
        bound: "O(1) adjustments expected",
        flags: &[],
        start: |setup| setup.start(matching::RandomGreedy::new(setup.settings.seed)),
    },
    Entry {
        name: "matching-exact",
        problem: "matching",
        guarantee: "maximum matching",
        bound: "O(m α(n)) worst case",
        flags: &[],
        start: |setup| setup.start(matching::Exact::default()),
    },
    Entry {
        name: "coloring",
        problem: "coloring",
        guarantee: "proper, at most Δ + 1 colours",
        bound: "O(√m) amortized",
        flags: &[],
        start: |setup| setup.start(Coloring::default()),
    },
    Entry {
        name: "coloring-random",
        problem: "coloring",
        guarantee: "the greedy colouring for a random order",
        bound: "O(Δ²) per adjustment",
        flags: &[],
        start: |setup| setup.start(coloring::RandomGreedy::new(setup.settings.seed)),
    },
    Entry {
        name: "cover",
        problem: "cover",
        guarantee: "at most twice the least weight",
        bound: "O(Δ) worst case",
        flags: &[],
        start: |setup| setup.start(Cover::default()),
    },
    Entry {
        name: "orientation",
        problem: "orientation",
        guarantee: "out-degree at most 6√m",
        bound: "O(1) worst case",
        flags: &[],
        start: |setup| setup.start(Orientation::default()),
    },
    Entry {
        name: "flow",
        problem: "flow",
        guarantee: "maximum flow with unit capacities",
        bound: "O(m) worst case",
        flags: &["--source"],
        start: |setup| setup.start(Flow::default()),
    },
    Entry {
        name: "clustering",
        problem: "clustering",
        guarantee: "3-approximation in expectation",
        bound: "O(Δ² + Δ log n) expected",
        flags: &[],
        start: |setup| setup.start(Clustering::new(setup.settings.seed)),
    },
    Entry {
        name: "net-mis-counter",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(Δ) messages, O(1) rounds, amortized",
        flags: &[],
        start: |setup| setup.start_network::<protocols::MisCounter>(),
    },
    Entry {
        name: "net-mis-incremental",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(√m) messages amortized without removals",
        flags: &[],
        start: |setup| setup.start_network::<protocols::MisIncremental>(),
    },
    Entry {
        name: "net-mis-implicit",
        problem: "mis",
        guarantee: "maximal independent set, on demand",
        bound: "O(√m) messages, O(1) rounds, and upkeep",
        flags: &[],
        start: |setup| setup.start_network::<protocols::MisImplicit>(),
    },
    Entry {
        name: "net-mis-gk",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(m^(2/3)) messages, O(m^(1/3)) rounds, amortized",
        flags: &[],
        start: |setup| setup.start_network::<protocols::MisGuptaKhan>(),
    },
    Entry {
        name: "net-mis-aoss",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(m^(3/4)) messages, O(1) rounds, amortized",
        flags: &[],
        start: |setup| setup.start_network::<protocols::MisAssadi>(),
    },
    Entry {
        name: "net-mis-als",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(m^(2/3) log² n) messages, O(log² n) rounds, amortized; average m",
        flags: &["--static-mis"],
        start: |setup| match setup.settings.static_mis.unwrap_or_default() {
            StaticRule::Ghaffari => setup.start_network::<protocols::MisAls>(),
            StaticRule::LowestId => setup.start_network::<protocols::MisAls<LowestIdFirst>>(),
        },
    },
    Entry {
        name: "net-mis-als-max",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(m^(2/3) log² n) messages, O(log² n) rounds, amortized; largest m",
        flags: &["--static-mis"],
        start: |setup| match setup.settings.static_mis.unwrap_or_default() {
            StaticRule::Ghaffari => setup.start_network::<protocols::MisAlsMax>(),
            StaticRule::LowestId => setup.start_network::<protocols::MisAlsMax<LowestIdFirst>>(),
        },
    },
    Entry {
        name: "net-mis-template",
        problem: "mis",
        guarantee: "the greedy set for a random order",
        bound: "O(1) rounds expected",
        flags: &["--per-round"],
        start: |setup| setup.start_network::<protocols::MisTemplate>(),
    },
    Entry {
        name: "net-mis-chk",
        problem: "mis",
        guarantee: "the greedy set for a random order",
        bound: "O(1) broadcasts and rounds expected",
        flags: &[],
        start: |setup| setup.start_network::<protocols::MisConstantBroadcast>(),
    },
    Entry {
        name: "net-clustering",
        problem: "clustering",
        guarantee: "3-approximation in expectation",
        bound: "O(1) broadcasts and rounds expected",
        flags: &["--per-round"],
        start: |setup| match setup.settings.per_round {
            None => setup.start_network::<protocols::Clustering>(),
            Some(_) => setup.start_network::<protocols::TemplateClustering>(),
        },
    },
    Entry {
        name: "net-orientation",
        problem: "orientation",
        guarantee: "out-degree at most 6√m",
        bound: "O(1) messages and rounds, worst case",
        flags: &[],
        start: |setup| setup.start_network::<protocols::Orientation>(),
    },
    Entry {
        name: "net-coloring",
        problem: "coloring",
        guarantee: "proper, at most Δ + 1 colours",
        bound: "O(√m) messages, O(1) rounds, worst case",
        flags: &[],
        start: |setup| setup.start_network::<protocols::Coloring>(),
    },
    Entry {
        name: "net-matching-maximal",
        problem: "matching",
        guarantee: "maximal matching",
        bound: "O(√m) messages, O(1) rounds, worst case",
        flags: &[],
        start: |setup| setup.start_network::<protocols::MatchingMaximal>(),
    },
    Entry {
        name: "net-matching-ns",
        problem: "matching",
        guarantee: "at least 2/3 of the maximum matching",
        bound: "O(√m) messages amortized, O(log Δ) rounds",
        flags: &[],
        start: |setup| setup.start_network::<protocols::MatchingNeimanSolomon>(),
    },
    Entry {
        name: "churn-mis",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: CONSTANT_ROUNDS,
        flags: &["--per-round"],
        start: |setup| setup.start_network::<Churn<churn::Mis>>(),
    },
    Entry {
        name: "churn-matching",
        problem: "matching",
        guarantee: "maximal matching",
        bound: CONSTANT_ROUNDS,
        flags: &["--per-round"],
        start: |setup| setup.start_network::<Churn<churn::Matching>>(),
    },
    Entry {
        name: "churn-coloring",
        problem: "coloring",
        guarantee: "proper, each colour at most its degree",
        bound: CONSTANT_ROUNDS,
        flags: &["--per-round"],
        start: |setup| setup.start_network::<Churn<churn::Coloring>>(),
    },
    Entry {
        name: "churn-coloring-delta",
        problem: "coloring",
        guarantee: "proper, at most Δ + 1 colours; largest Δ",
        bound: CONSTANT_ROUNDS,
        flags: &["--per-round"],
        start: |setup| setup.start_network::<Churn<churn::DeltaColoring>>(),
    },
    Entry {
        name: "churn-cover",
        problem: "cover",
        guarantee: "at most twice the least weight",
        bound: CONSTANT_ROUNDS,
        flags: &["--per-round"],
        start: |setup| setup.start_network::<Churn<churn::Cover>>(),
    },
];

pub fn find(name: &str) -> Option<&'static Entry> {
    ENGINES.iter().find(|entry| entry.name == name || entry.problem == name)
}

/// All that [`find`] finds.
pub fn names() -> impl Iterator<Item = &'static str> {
    let problems = ENGINES.iter().filter(|entry| entry.is_default() && entry.problem != entry.name);
    ENGINES.iter().map(|entry| entry.name).chain(problems.map(|entry| entry.problem))
}

impl Entry {
    pub fn takes(&self, flag: &str) -> bool {
        match flag {
            "--weights" => self.has_members(),
            "--max-nodes" | "--workers" | "--hosts" => self.is_network(),
            "--save" | "--resume" => !self.is_network(),
            _ => self.flags.contains(&flag),
        }
    }

    fn is_network(&self) -> bool {
        self.name.starts_with("net-") || self.name.starts_with("churn-")
    }

    /// Whether the solution is a set of vertices, which can be weighed.
    pub fn has_members(&self) -> bool {
        matches!(self.problem, "mis" | "cover")
    }

    fn is_default(&self) -> bool {
        find(self.problem).is_some_and(|default| default.name == self.name)
    }
}

pub fn list(as_json: bool) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if as_json {
        let describe = |entry: &Entry| {
            json!({
                "name": entry.name,
                "problem": entry.problem,
                "default": entry.is_default(),
                "guarantee": entry.guarantee,
                "bound": entry.bound,
            })
        };
        return writeln!(out, "{}", ENGINES.iter().map(describe).collect::<Value>());
    }
    writeln!(out, "{:<22}{:<13}{:<42}COST PER UPDATE", "ENGINE", "DEFAULT FOR", "GUARANTEE")?;
    for entry @ Entry { name, guarantee, bound, .. } in ENGINES {
        let default_for: &str = if entry.is_default() { entry.problem } else { "" };
        writeln!(out, "{name:<22}{default_for:<13}{guarantee:<42}{bound}")?;
    }
    Ok(())
}
