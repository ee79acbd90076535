//! What `run` prints at the end.

use std::io::{self, Write};
use std::time::Duration;

use symbreak::Total;
use symbreak::catalog::{Entry, Figures};

use super::json::Object;

/// What became of a stream's updates.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub updates: u64,
    pub self_loops: u64,
    pub duplicates: u64,
    pub absent: u64,
    pub time: Duration,
    /// The lines `? a`, with their messages and rounds.
    pub queries: [u64; 3],
}

pub struct Report {
    pub engine: &'static Entry,
    pub tally: Tally,
    pub figures: Figures,
    pub exchanged_bytes: Option<u64>,
    pub verified: bool,
}

impl Report {
    /// A flow's value need not be whole.
    pub fn size(&self) -> String {
        let value: Option<Total> = self.figures.weight.filter(|_| self.engine.is_directed());
        value.map_or(self.figures.size.to_string(), |value| value.to_string())
    }

    /// The figures that only some runs have, by the names of their fields.
    pub fn extras(&self) -> Vec<(&'static str, Total)> {
        let Figures {
            disagreements, traffic, max_traffic: max, start_traffic: start, weight, ..
        } = self.figures;
        let asked: Option<[u64; 3]> = Some(self.tally.queries).filter(|queries| queries[0] > 0);
        let count = |count: u64| Total::whole(count.into());
        let all: [(&str, Option<Total>); _] = [
            ("disagreements", disagreements),
            ("uncolored", self.figures.uncolored.map(|vertices| count(vertices as u64))),
            ("messages", traffic.map(|total| count(total.messages))),
            ("upkeep_messages", traffic.map(|total| count(total.upkeep_messages))),
            ("rounds", traffic.map(|total| count(total.rounds))),
            ("upkeep_rounds", traffic.map(|total| count(total.upkeep_rounds))),
            ("broadcasts", traffic.map(|total| count(total.broadcasts))),
            ("bits", traffic.map(|total| count(total.bits))),
            ("max_messages", max.map(|max| count(max.messages))),
            ("max_rounds", max.map(|max| count(max.rounds))),
            ("max_bits", max.map(|max| count(max.widest.into()))),
            ("start_messages", start.map(|start| count(start.messages))),
            ("start_rounds", start.map(|start| count(start.rounds))),
            ("queries", asked.map(|asked| count(asked[0]))),
            ("query_messages", traffic.and(asked).map(|asked| count(asked[1]))),
            ("query_rounds", traffic.and(asked).map(|asked| count(asked[2]))),
            ("weight", weight),
            ("exchanged_bytes", self.exchanged_bytes.map(count)),
        ];
        all.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}", self.to_json())
    }

    pub fn to_json(&self) -> Object {
        let Self { engine, tally, figures, verified, .. } = self;
        let skipped = Object::default()
            .with("self_loops", tally.self_loops)
            .with("duplicates", tally.duplicates)
            .with("absent", tally.absent);
        let report: Object = Object::default()
            .with("algo", engine.name())
            .with("updates", tally.updates)
            .with_text("skipped", skipped)
            .with("vertices", figures.vertices)
            .with("edges", figures.edges)
            .with_text("size", self.size())
            .with("adjustments", figures.adjustments)
            .with("verified", verified.then_some(true))
            .with("update_seconds", tally.time.as_secs_f64());
        let report: Object = self
            .extras()
            .into_iter()
            .fold(report, |report, (name, value)| report.with_text(name, value));
        figures.work.into_iter().fold(report, |report, work| {
            report.with("work", work.total()).with("max_work", work.max())
        })
    }

    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let Self { engine, tally, figures, verified, .. } = self;
        let Tally { updates, self_loops, duplicates, absent, time, .. } = tally;
        let per_update = |total: f64| total / (*updates).max(1) as f64;
        writeln!(out, "engine           {} ({})", engine.name(), engine.guarantee())?;
        writeln!(out, "updates          {updates}")?;
        writeln!(
            out,
            "skipped          {self_loops} self-loops, {duplicates} duplicates, {absent} absent"
        )?;
        writeln!(out, "graph            {} vertices, {} edges", figures.vertices, figures.edges)?;
        writeln!(out, "size             {}", self.size())?;
        for (name, value) in self.extras() {
            writeln!(out, "{name:<16} {value}")?;
        }
        writeln!(out, "adjustments      {}", figures.adjustments)?;
        if let Some(work) = figures.work {
            let (total, mean, max) = (work.total(), per_update(work.total() as f64), work.max());
            writeln!(out, "work             {total} ({mean:.1} per update, at most {max})")?;
        }
        let seconds: f64 = time.as_secs_f64();
        writeln!(
            out,
            "update time      {seconds:.3} s ({:.0} ns per update)",
            per_update(seconds * 1e9)
        )?;
        writeln!(out, "verified         {}", if *verified { "yes" } else { "not checked" })
    }
}
