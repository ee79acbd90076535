//! Applies the input's lines to a session's graph, and counts and times them.

use std::time::Instant;

use symbreak::network::Traffic;
use symbreak::stream::{Name, Step};
use symbreak::{Error, Summary, Update};

use super::Session;
use super::owner::{AttributeLookup, RefusedUpdate};
use crate::failure::Failure;

impl Session {
    /// Applies `updates` in batches of `batch_size`. `line_numbers` gives the line of each update
    /// for error messages, and may be empty.
    pub fn apply_updates(
        &mut self,
        updates: &[Update<Name>],
        line_numbers: &[u64],
        batch_size: usize,
    ) -> Result<(), Failure> {
        // Only the real engine can take a pin or a ban, so the first of them ends the deferral.
        if !self.has_engine_started()
            && let Some(first) = updates.iter().position(is_constraint)
        {
            self.apply_skipping_self_loops(&updates[..first], line_numbers, batch_size)?;
            self.start_engine()?;
            let later_lines: &[u64] = line_numbers.get(first..).unwrap_or_default();
            return self.apply_skipping_self_loops(&updates[first..], later_lines, batch_size);
        }
        self.apply_skipping_self_loops(updates, line_numbers, batch_size)
    }

    /// Applies `updates`, except that self-loops are only counted. The library refuses self-loops,
    /// but real data sets have them.
    fn apply_skipping_self_loops(
        &mut self,
        updates: &[Update<Name>],
        line_numbers: &[u64],
        batch_size: usize,
    ) -> Result<(), Failure> {
        let updates_before: u64 = self.tally.updates;
        // The index of a refused update counts from the first update that is not yet in the tally.
        let failure = |session: &Self, refused: RefusedUpdate| {
            let position: u64 = session.tally.updates + refused.index as u64;
            let line: Option<u64> = line_numbers.get((position - updates_before) as usize).copied();
            session.failure_at_update(line, position + 1, refused.error)
        };
        for piece in updates.split_inclusive(is_self_loop) {
            let (ordinary, self_loop) = match piece.split_last() {
                Some((last, before)) if is_self_loop(last) => (before, Some(last)),
                _ => (piece, None),
            };
            let summary: Summary =
                self.apply_timed(ordinary, batch_size).map_err(|refused| failure(self, refused))?;
            self.tally.duplicates += summary.duplicates as u64;
            self.tally.absent += summary.absent as u64;
            self.tally.updates += ordinary.len() as u64;

            let Some(self_loop) = self_loop else { continue };
            // The vertex of an inserted self-loop belongs to the graph, even without other edges.
            if let Update::InsertEdge(v, _) | Update::InsertWeighted(v, ..) = self_loop {
                self.apply_timed(&[Update::InsertVertex(v.clone())], 1)
                    .map_err(|refused| failure(self, refused))?;
            }
            self.tally.self_loops += 1;
            self.tally.updates += 1;
        }
        Ok(())
    }

    /// Passes updates without self-loops to the library, and adds the time to the tally.
    fn apply_timed(
        &mut self,
        updates: &[Update<Name>],
        batch_size: usize,
    ) -> Result<Summary, RefusedUpdate> {
        let lookup: AttributeLookup<'_> = &|name| self.attributes.get(name);
        let attribute_of = if self.assigns_attributes() { Some(lookup) } else { None };
        let (summary, time) = self.owner.apply(updates, batch_size, attribute_of)?;
        self.tally.time += time;
        Ok(summary)
    }

    /// Carries out a line that is no plain update: the arrival of a vertex with its edges, or a
    /// query. The line counts as one update. Returns the answer if the line is a query.
    pub fn apply_step(&mut self, step: Step, line: Option<u64>) -> Result<Option<bool>, Failure> {
        let started = Instant::now();
        let outcome: Result<Option<bool>, Error> = match &step {
            Step::Arrival(v, neighbors) => self.insert_with_edges(v, neighbors).map(|()| None),
            Step::Query(v) => self.query(v).map(Some),
            _ => Err(Error::Unsupported("this line is not understood")),
        };
        self.tally.time += started.elapsed();
        self.tally.updates += 1;
        outcome.map_err(|error| self.failure_at_update(line, self.tally.updates, error))
    }

    /// Inserts the new vertex `v` with its edges, and gives each new vertex its attribute.
    fn insert_with_edges(&mut self, v: &Name, neighbors: &[Name]) -> Result<(), Error> {
        let assigns_attributes: bool = self.assigns_attributes();
        let attribute_of =
            |name: &Name| if assigns_attributes { self.attributes.get(name) } else { None };
        self.owner.insert_with_edges(v, neighbors, &attribute_of)
    }

    /// Returns whether `v` is in the independent set, and tallies what a network spent on the
    /// answer. An unknown vertex is not in the set, and counts as absent.
    fn query(&mut self, v: &Name) -> Result<bool, Error> {
        let before: Traffic = self.engine().traffic().unwrap_or_default();
        let answer: Option<bool> = self.owner.query(v)?;
        let after: Traffic = self.engine().traffic().unwrap_or_default();
        self.tally.queries += 1;
        self.tally.query_messages += after.messages - before.messages;
        self.tally.query_rounds += after.rounds - before.rounds;
        if answer.is_none() {
            self.tally.absent += 1;
        }
        Ok(answer.unwrap_or(false))
    }

    /// Runs one more round if the engine is a network that is still repairing its solution. Returns
    /// whether a round was run.
    pub fn run_round_if_busy(&mut self) -> Result<bool, Failure> {
        if self.engine().is_quiet() {
            return Ok(false);
        }
        let started = Instant::now();
        self.owner.run_round().map_err(|error| Failure::at(&self.input_label, error))?;
        self.tally.time += started.elapsed();
        Ok(true)
    }

    /// Lets a local search spend `work` units on improving its solution, and tallies the time.
    pub fn improve(&mut self, work: usize) {
        let started = Instant::now();
        self.owner.improve(work);
        self.tally.time += started.elapsed();
    }

    /// Returns the failure for a refused update, with its line if known and its `number`, from 1.
    fn failure_at_update(&self, line: Option<u64>, number: u64, error: Error) -> Failure {
        let place: String = match line {
            Some(line) => format!("line {line}, update {number}"),
            None => format!("update {number}"),
        };
        Failure::at(&self.input_label, format_args!("{place}: {}", self.owner.explain(error)))
    }
}

/// Returns whether `update` inserts or removes an edge from a vertex to itself.
fn is_self_loop(update: &Update<Name>) -> bool {
    update.ends().is_some_and(|[u, v]| u == v)
}

/// Returns whether `update` pins an item into the solution, bans an item, or lifts a pin or a ban.
fn is_constraint(update: &Update<Name>) -> bool {
    matches!(update, Update::Pin(_) | Update::Ban(_) | Update::Lift(_))
}
