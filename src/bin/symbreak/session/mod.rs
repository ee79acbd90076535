//! One engine on one stream, from the first update to the report.

mod owner;

use std::time::Instant;

pub use owner::Owner;
use owner::{AttributeOf, Refused};
use symbreak::catalog::{AnyEngine, Entry, Figures, Setting, Solver};
use symbreak::network::Traffic;
use symbreak::stream::{Name, Step};
use symbreak::{Error, Item, Summary, Total, Update};

use crate::attributes::Attributes;
use crate::failure::{Failure, note};
use crate::flags::{EngineArgs, has_members};
use crate::input::Input;
use crate::output::{Report, Tally};

pub struct Session {
    pub owner: Owner,
    pub tally: Tally,
    /// The edges have weights, by which any matching can be judged.
    pub weighs_pairs: bool,
    entry: &'static Entry,
    /// The engine, while it waits for the graph of this many updates.
    deferred: Option<(AnyEngine, u64)>,
    attributes: Attributes,
    /// That of the input.
    label: String,
    /// Those made while setting up.
    early_adjustments: u64,
}

/// What a session starts from.
pub enum Start {
    Empty,
    /// Empty, with the vertices by name, as a saved state has them.
    Savable,
    Resumed(Box<Solver<Name>>),
}

impl Session {
    pub fn new(
        entry: &'static Entry,
        args: &EngineArgs,
        input: &Input,
        start: Start,
        starts_after: Option<u64>,
    ) -> Result<Self, Failure> {
        let attributes = Attributes::gather(entry, args, input)?;
        let has_terminals: bool =
            !attributes.by_name.is_empty() || matches!(start, Start::Resumed(_));
        if entry.takes(Setting::Terminals) && !has_terminals {
            return Err(Failure::WrongFlags("flow needs --source and --sink".into()));
        }
        let (engine, names) = (input.engine(entry, args)?, input.reader.vertices());
        // Only the rows say on which side of an assignment a vertex is.
        let (engine, deferred) = match starts_after.filter(|_| entry.name() != "assignment") {
            Some(updates) => (engine.idle(), Some((engine, updates))),
            None => (engine, None),
        };
        let refused = |error: Error| Failure::at(&input.label, error);
        let owner: Owner = match (start, input.reader.declared_vertices()) {
            (Start::Empty, Some(count)) => Owner::numbered(engine, count),
            (Start::Resumed(graph), _) => Owner::named(*graph, names),
            _ => Owner::named(Solver::new(engine), names),
        }
        .map_err(refused)?;
        let mut session = Self {
            owner,
            tally: Tally::default(),
            weighs_pairs: false,
            entry,
            deferred,
            attributes,
            label: input.label.clone(),
            early_adjustments: 0,
        };
        session.assign_attributes()?;
        Ok(session)
    }

    fn has_attributes(&self) -> bool {
        self.deferred.is_none() && self.attributes.apply_to(self.entry)
    }

    fn assign_attributes(&mut self) -> Result<(), Failure> {
        if self.has_attributes() {
            let assigned =
                self.owner.assign_all(&|name| self.attributes.by_name.get(name).copied());
            assigned.map_err(|error| Failure::at(&self.label, self.owner.explain(error)))?;
        }
        self.early_adjustments = self.owner.dynamic().adjustments();
        Ok(())
    }

    /// Solves the graph, if that has been put off.
    pub fn start(&mut self) -> Result<(), Failure> {
        let (Some((engine, _)), start) = (self.deferred.take(), Instant::now()) else {
            return Ok(());
        };
        self.owner.solve_with(engine).map_err(|error| Failure::at(&self.label, error))?;
        self.assign_attributes()?;
        if self.entry.is_network() {
            self.owner.end_start();
            self.early_adjustments = self.owner.dynamic().adjustments();
        }
        self.tally.time += start.elapsed();
        Ok(())
    }

    /// Returns how many updates may come before this is called again.
    pub fn start_if_due(&mut self) -> Result<usize, Failure> {
        match self
            .deferred
            .as_ref()
            .map_or(0, |(_, after)| after.saturating_sub(self.tally.updates))
        {
            0 => self.start().map(|()| usize::MAX),
            left => Ok(left.try_into().unwrap_or(usize::MAX)),
        }
    }

    pub fn has_started(&self) -> bool {
        self.deferred.is_none()
    }

    pub fn count_work(&mut self) {
        self.deferred
            .as_mut()
            .map_or_else(|| self.owner.count_work(), |(engine, _)| engine.count_work());
    }

    pub fn engine(&self) -> &AnyEngine {
        self.owner.dynamic().engines()
    }

    /// Applies updates in batches of this size. The library refuses self-loops, so they are cut out.
    pub fn feed(
        &mut self,
        updates: &[Update<Name>],
        lines: &[u64],
        batch: usize,
    ) -> Result<(), Failure> {
        let is_rule = |update: &Update<Name>| {
            matches!(update, Update::Pin(_) | Update::Ban(_) | Update::Lift(_))
        };
        if let Some(at) = self.deferred.as_ref().and_then(|_| updates.iter().position(is_rule)) {
            self.feed(&updates[..at], lines, batch)?;
            self.start()?;
            return self.feed(&updates[at..], lines.get(at..).unwrap_or_default(), batch);
        }
        let (is_loop, first) = (
            |update: &Update<Name>| update.ends().is_some_and(|[u, v]| u == v),
            self.tally.updates,
        );
        let refused = |session: &Self, (i, error): Refused| {
            let before: u64 = session.tally.updates + i as u64;
            session.refusal(lines.get((before - first) as usize).copied(), before + 1, error)
        };
        for piece in updates.split_inclusive(is_loop) {
            let (plain, self_loop) =
                piece.split_at(piece.len() - usize::from(piece.last().is_some_and(is_loop)));
            let summary: Summary =
                self.apply(plain, batch).map_err(|error| refused(self, error))?;
            self.tally.duplicates += summary.duplicates as u64;
            self.tally.absent += summary.absent as u64;
            self.tally.updates += plain.len() as u64;
            if let [Update::InsertEdge(v, _) | Update::InsertWeighted(v, ..)] = self_loop {
                self.apply(&[Update::InsertVertex(v.clone())], 1)
                    .map_err(|error| refused(self, error))?;
            }
            self.tally.self_loops += self_loop.len() as u64;
            self.tally.updates += self_loop.len() as u64;
        }
        Ok(())
    }

    fn refusal(&self, line: Option<u64>, update: u64, error: Error) -> Failure {
        let line: String = line.map(|line| format!("line {line}, ")).unwrap_or_default();
        Failure::at(
            &self.label,
            format_args!("{line}update {update}: {}", self.owner.explain(error)),
        )
    }

    /// Takes what is no plain update, and returns its answer if it has one.
    pub fn take(&mut self, step: Step, line: Option<u64>) -> Result<Option<bool>, Failure> {
        let (start, before) = (Instant::now(), self.engine().traffic().unwrap_or_default());
        let outcome: Result<Option<bool>, Error> = match &step {
            Step::Arrival(v, neighbors) => {
                let takes_any: bool = self.has_attributes();
                let attribute_of =
                    |name: &Name| self.attributes.by_name.get(name).copied().filter(|_| takes_any);
                self.owner.arrive(v, neighbors, &attribute_of).map(|()| None)
            }
            Step::Query(v) => self.owner.query(v).map(|answer| {
                self.tally.absent += u64::from(answer.is_none());
                Some(answer == Some(true))
            }),
            _ => Err(Error::Unsupported("this line is not understood")),
        };
        self.tally.time += start.elapsed();
        self.tally.updates += 1;
        if let (Step::Query(_), [queries, messages, rounds]) = (step, self.tally.queries) {
            let after: Traffic = self.engine().traffic().unwrap_or_default();
            self.tally.queries = [
                queries + 1,
                messages + after.messages - before.messages,
                rounds + after.rounds - before.rounds,
            ];
        }
        outcome.map_err(|error| self.refusal(line, self.tally.updates, error))
    }

    fn apply(&mut self, updates: &[Update<Name>], batch: usize) -> Result<Summary, Refused> {
        let attribute_of: AttributeOf<'_> = &|name| self.attributes.by_name.get(name).copied();
        let attribute_of = self.has_attributes().then_some(attribute_of);
        let (summary, time) = self.owner.apply(updates, batch, attribute_of)?;
        self.tally.time += time;
        Ok(summary)
    }

    /// Runs one more round of a network that is still at work, and returns whether there was one.
    pub fn step(&mut self) -> Result<bool, Failure> {
        if self.engine().is_quiet() {
            return Ok(false);
        }
        let start = Instant::now();
        self.owner.run_round().map_err(|error| Failure::at(&self.label, error))?;
        self.tally.time += start.elapsed();
        Ok(true)
    }

    pub fn verify(&self) -> Result<(), Failure> {
        self.owner.dynamic().verify().map_err(|violation| {
            let names = violation.vertices().iter().map(|&v| format!(" {}", self.owner.name(v)));
            let (update, rule, names) =
                (self.tally.updates, violation.rule(), names.collect::<String>());
            Failure::Unverified(format!(
                "verification failed after update {update}: {rule}:{names}"
            ))
        })
    }

    pub fn improve(&mut self, work: usize) {
        let start = Instant::now();
        self.owner.improve(work);
        self.tally.time += start.elapsed();
    }

    /// They have a weight only if weights were given, or came with a saved state.
    pub fn figures(&self) -> Figures {
        let mut figures: Figures = self.owner.dynamic().figures();
        figures.adjustments -= self.early_adjustments;
        let is_weighted: bool = self.attributes.are_weights;
        figures.weight.take_if(|weight| {
            has_members(self.entry) && !is_weighted && *weight == Total::whole(figures.size as u128)
        });
        if is_weighted && figures.weight.is_none() {
            let mut total: u128 = 0;
            for member in self.owner.items() {
                member.map(|v| total += u128::from(self.attributes.weight_of(&v)));
            }
            figures.weight = Some(Total::whole(total));
        } else if self.weighs_pairs && self.entry.problem() == "matching" {
            let solved = self.owner.dynamic();
            let weight = |item| {
                if let Item::Pair(u, v) = item {
                    solved.graph().edge_weight(u, v).ok()?
                } else {
                    None
                }
            };
            figures.weight = Some(solved.items().filter_map(weight).sum());
        }
        figures
    }

    /// Call once the session has had all its updates.
    pub fn conclude(&mut self, verified: bool) -> Result<Report, Failure> {
        // What an engine has put off is done now, and is not counted.
        let mut figures: Figures = self.figures();
        self.owner.complete();
        if self.engine().size() != figures.size {
            Figures { size: figures.size, weight: figures.weight, .. } = self.figures();
        }
        self.attributes.warn_of_strays(self.owner.names());
        for doubt in self.owner.doubts_about_names() {
            note(format_args!("warning: {}: {doubt}", self.label));
        }
        if verified {
            self.verify()?;
        }
        Ok(Report {
            engine: self.entry,
            tally: self.tally,
            figures,
            exchanged_bytes: None,
            verified,
        })
    }
}
