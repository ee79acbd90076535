//! The engines by name.

use std::io::{self, Write};

use serde_json::{Value, json};
use symbreak::{Clustering, Error, matching, mis};

use crate::session::{Session, Setup};

#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    pub problem: &'static str,
    pub guarantee: &'static str,
    pub bound: &'static str,
    /// The flags that it takes, of those that not every engine does.
    pub flags: &'static [&'static str],
    pub start: fn(&Setup) -> Result<Box<dyn Session>, Error>,
}

const MAXIMAL_SET: &str = "maximal independent set";

/// The first engine of each problem is its default.
const ENGINES: &[Entry] = &[
    Entry {
        name: "mis-gk",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(min{Δ, m^(2/3)}) amortized",
        flags: &["--evict"],
        start: |setup| setup.start(mis::GuptaKhan::new(setup.eviction)),
    },
    Entry {
        name: "mis-counter",
        problem: "mis",
        guarantee: MAXIMAL_SET,
        bound: "O(Δ) amortized",
        flags: &["--evict"],
        start: |setup| setup.start(mis::Counter::new(setup.eviction)),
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
        start: |setup| setup.start(mis::Assadi::new(setup.eviction)),
    },
    Entry {
        name: "mis-implicit",
        problem: "mis",
        guarantee: "maximal independent set, on demand",
        bound: "O(min{Δ, √m}) worst case",
        flags: &["--evict"],
        start: |setup| setup.start(mis::Implicit::new(setup.eviction)),
    },
    Entry {
        name: "mis-random",
        problem: "mis",
        guarantee: "the greedy set for a random order",
        bound: "1 adjustment expected",
        flags: &[],
        start: |setup| setup.start(mis::RandomGreedy::new(setup.seed)),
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
        name: "clustering",
        problem: "clustering",
        guarantee: "3-approximation in expectation",
        bound: "O(Δ² + Δ log n) expected",
        flags: &[],
        start: |setup| setup.start(Clustering::new(setup.seed)),
    },
];

pub fn find(name: &str) -> Result<&'static Entry, String> {
    ENGINES.iter().find(|entry| entry.name == name || entry.problem == name).ok_or_else(|| {
        let names: Vec<&str> = ENGINES.iter().map(|entry| entry.name).collect();
        format!("expected a problem or one of: {}", names.join(", "))
    })
}

impl Entry {
    fn is_default(&self) -> bool {
        find(self.problem).is_ok_and(|default| default.name == self.name)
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
    writeln!(out, "{:<18}{:<13}{:<42}COST PER UPDATE", "ENGINE", "DEFAULT FOR", "GUARANTEE")?;
    for entry @ Entry { name, guarantee, bound, .. } in ENGINES {
        let default_for: &str = if entry.is_default() { entry.problem } else { "" };
        writeln!(out, "{name:<18}{default_for:<13}{guarantee:<42}{bound}")?;
    }
    Ok(())
}
