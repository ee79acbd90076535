//! What `run` prints at the end.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use serde_json::{Value, json};
use symbreak::stream::Name;

use crate::catalog::Entry;
use crate::extras::Preset;
use crate::failure::Failure;
use crate::replay::{Tally, verify};
use crate::session::{Figures, Session};

pub struct Report {
    pub engine: &'static Entry,
    pub tally: Tally,
    pub figures: Figures,
    pub verified: bool,
}

impl Report {
    /// Finishes a session that has had all its updates.
    pub fn conclude(
        engine: &'static Entry,
        session: &mut dyn Session,
        tally: Tally,
        presets: &HashMap<Name, Preset>,
        is_weighted: bool,
        verified: bool,
    ) -> Result<Self, Failure> {
        // What an engine has put off is done now, and is not counted.
        let mut figures: Figures = session.figures();
        session.complete();
        figures.size = session.size();
        // A saved state brings its own weights.
        let kept: Option<u128> =
            session.weight().filter(|&weight| is_weighted || weight != figures.size as u128);
        let summed = || {
            let mut total: u128 = 0;
            session.items().for_each(|member| {
                _ = member.map(|v| total += u128::from(Preset::weight_of(presets, &v)))
            });
            total
        };
        figures
            .extras
            .extend(kept.or_else(|| is_weighted.then(summed)).map(|weight| ("weight", weight)));
        let terminals = presets.iter().filter(|(_, preset)| !matches!(preset, Preset::Weight(_)));
        if let Some(absent) = terminals
            .map(|(name, _)| name)
            .filter(|&name| session.vertices().all(|v| v != *name))
            .min()
        {
            crate::note(format_args!(
                "warning: the input has no vertex {absent}, so nothing flows"
            ));
        }
        let is_weighed = |name: &Name| matches!(presets.get(name), Some(Preset::Weight(_)));
        let weighed: HashSet<Name> =
            session.vertices().take_while(|_| is_weighted).filter(is_weighed).collect();
        if let Some(unknown) =
            presets.keys().filter(|&name| is_weighted && !weighed.contains(name)).min()
        {
            let count: usize = presets.len() - weighed.len();
            crate::note(format_args!(
                "warning: {count} of the weighted names, such as {unknown:?}, are not in the final graph"
            ));
        }
        if verified {
            verify(session, tally.updates)?;
        }
        Ok(Self { engine, tally, figures, verified })
    }

    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}", self.to_json())
    }

    pub fn to_json(&self) -> Value {
        let Self { engine, tally, figures, verified } = self;
        let mut report: Value = json!({
            "algo": engine.name,
            "updates": tally.updates,
            "skipped": {
                "self_loops": tally.self_loops,
                "duplicates": tally.duplicates,
                "absent": tally.absent,
            },
            "vertices": figures.vertices,
            "edges": figures.edges,
            "size": figures.size,
            "adjustments": figures.adjustments,
            "verified": verified.then_some(true),
            "update_seconds": tally.time.as_secs_f64(),
        });
        for &(name, value) in &figures.extras {
            report[name] = json!(value);
        }
        if let Some(work) = figures.work {
            report["work"] = work.total().into();
            report["max_work"] = work.max().into();
        }
        report
    }

    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let Self { engine, tally, figures, verified } = self;
        let Tally { updates, self_loops, duplicates, absent, time } = tally;
        let per_update = |total: f64| total / (*updates).max(1) as f64;
        writeln!(out, "engine           {} ({})", engine.name, engine.guarantee)?;
        writeln!(out, "updates          {updates}")?;
        writeln!(
            out,
            "skipped          {self_loops} self-loops, {duplicates} duplicates, {absent} absent"
        )?;
        writeln!(out, "graph            {} vertices, {} edges", figures.vertices, figures.edges)?;
        writeln!(out, "size             {}", figures.size)?;
        for (name, value) in &figures.extras {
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
