//! The report that `run` prints at the end, as text or as JSON. `compare` has one for each engine.

use std::io::{self, Write};
use std::time::Duration;

use symbreak::Total;
use symbreak::catalog::{Entry, Figures};

use super::json::Object;

/// The counts of a stream's updates, and the time that they took.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// All updates, including skipped updates and queries.
    pub updates: u64,
    /// The updates that were skipped because their edge joins a vertex to itself.
    pub self_loops: u64,
    /// The insertions of something that was already there.
    pub duplicates: u64,
    /// The removals of something that was not there, and the queries about unknown vertices.
    pub absent: u64,
    /// The time spent on the updates, without reading the input.
    pub time: Duration,
    /// The queries, which are the lines `? a`.
    pub queries: u64,
    /// The messages that a network sent to answer the queries.
    pub query_messages: u64,
    /// The rounds that a network ran to answer the queries.
    pub query_rounds: u64,
}

impl Tally {
    /// Divides `total` by the number of updates. An empty stream counts as one update.
    pub fn per_update(&self, total: f64) -> f64 {
        total / self.updates.max(1) as f64
    }
}

/// The outcome of running one engine on one stream.
pub struct Report {
    /// The engine that was run.
    pub engine: &'static Entry,
    /// The counts of the updates, and their time.
    pub tally: Tally,
    /// The library's figures for the final graph, the solution and the engine's costs.
    pub figures: Figures,
    /// The bytes that worker threads sent to each other, if the run had workers.
    pub exchanged_bytes: Option<u64>,
    /// Whether the solution was verified. A run whose verification fails has no report.
    pub verified: bool,
}

impl Report {
    /// Returns the size of the solution as text. For a flow, the size is the value of the flow,
    /// which need not be a whole number.
    pub fn size(&self) -> String {
        match self.figures.weight {
            Some(flow_value) if self.engine.is_directed() => flow_value.to_string(),
            _ => self.figures.size.to_string(),
        }
    }

    /// Returns the figure with this name in the JSON report, among those that only some runs have.
    pub fn optional_figure(&self, name: &str) -> Option<Total> {
        let (_, value) = self.optional_figures().into_iter().find(|&(field, _)| field == name)?;
        Some(value)
    }

    /// Returns the names and the values of the figures that this run has and other runs may lack,
    /// in the order in which they are printed.
    fn optional_figures(&self) -> Vec<(&'static str, Total)> {
        let Self { figures, tally, .. } = self;
        let count = |value: u64| Total::whole(value.into());
        let mut present: Vec<(&'static str, Total)> = Vec::new();
        if let Some(disagreements) = figures.disagreements {
            present.push(("disagreements", disagreements));
        }
        if let Some(vertices) = figures.uncolored {
            present.push(("uncolored", count(vertices as u64)));
        }
        if let Some(total) = figures.traffic {
            present.push(("messages", count(total.messages)));
            present.push(("upkeep_messages", count(total.upkeep_messages)));
            present.push(("rounds", count(total.rounds)));
            present.push(("upkeep_rounds", count(total.upkeep_rounds)));
            present.push(("broadcasts", count(total.broadcasts)));
            present.push(("bits", count(total.bits)));
        }
        if let Some(max) = figures.max_traffic {
            present.push(("max_messages", count(max.messages)));
            present.push(("max_rounds", count(max.rounds)));
            present.push(("max_bits", count(max.widest.into())));
        }
        if let Some(start) = figures.start_traffic {
            present.push(("start_messages", count(start.messages)));
            present.push(("start_rounds", count(start.rounds)));
        }
        if tally.queries > 0 {
            present.push(("queries", count(tally.queries)));
            if figures.traffic.is_some() {
                present.push(("query_messages", count(tally.query_messages)));
                present.push(("query_rounds", count(tally.query_rounds)));
            }
        }
        if let Some(weight) = figures.weight {
            present.push(("weight", weight));
        }
        if let Some(bytes) = self.exchanged_bytes {
            present.push(("exchanged_bytes", count(bytes)));
        }
        present
    }

    /// Writes the report as one line of JSON.
    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}", self.to_json())
    }

    /// Returns the report as a JSON object.
    pub fn to_json(&self) -> Object {
        let Self { engine, tally, figures, .. } = self;
        let skipped = Object::default()
            .with("self_loops", tally.self_loops)
            .with("duplicates", tally.duplicates)
            .with("absent", tally.absent);
        // An unchecked solution gets `null`, since `false` would read as a failed check.
        let verified: Option<bool> = if self.verified { Some(true) } else { None };
        let mut report = Object::default()
            .with("algo", engine.name())
            .with("updates", tally.updates)
            .with_raw("skipped", skipped)
            .with("vertices", figures.vertices)
            .with("edges", figures.edges)
            .with_raw("size", self.size())
            .with("adjustments", figures.adjustments)
            .with("verified", verified)
            .with("update_seconds", tally.time.as_secs_f64());
        for (name, value) in self.optional_figures() {
            report = report.with_raw(name, value);
        }
        if let Some(work) = figures.work {
            report = report.with("work", work.total()).with("max_work", work.max());
        }
        report
    }

    /// Writes the report for a person to read, with a name and a value on each line.
    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let Self { engine, tally, figures, .. } = self;
        let Tally { updates, self_loops, duplicates, absent, time, .. } = tally;
        writeln!(out, "engine           {} ({})", engine.name(), engine.guarantee())?;
        writeln!(out, "updates          {updates}")?;
        writeln!(
            out,
            "skipped          {self_loops} self-loops, {duplicates} duplicates, {absent} absent"
        )?;
        writeln!(out, "graph            {} vertices, {} edges", figures.vertices, figures.edges)?;
        writeln!(out, "size             {}", self.size())?;
        for (name, value) in self.optional_figures() {
            writeln!(out, "{name:<16} {value}")?;
        }
        writeln!(out, "adjustments      {}", figures.adjustments)?;
        if let Some(work) = figures.work {
            let total = work.total();
            let mean: f64 = tally.per_update(total as f64);
            let max = work.max();
            writeln!(out, "work             {total} ({mean:.1} per update, at most {max})")?;
        }
        let seconds: f64 = time.as_secs_f64();
        let mean_nanos: f64 = tally.per_update(seconds * 1e9);
        writeln!(out, "update time      {seconds:.3} s ({mean_nanos:.0} ns per update)")?;
        writeln!(out, "verified         {}", if self.verified { "yes" } else { "not checked" })
    }
}
