//! Applies the input's lines to a session's graph, and counts and times them.

use std::time::Instant;

use symbreak::catalog::Setting;
use symbreak::network::Traffic;
use symbreak::stream::{Name, Step};
use symbreak::{Error, Side, Update, Vertex};

use super::Session;
use super::owner::{AttributeLookup, Owner, RefusedUpdate};
use super::self_loops::{Skipped, apply_around_self_loops};
use super::sides::sides_in_row;
use crate::failure::Failure;
use crate::flags::EngineArgs;

impl Session {
    /// Applies `updates` in batches of `batch_size`. `line_numbers` gives the line of each update
    /// for error messages, and may be empty.
    pub fn apply_updates(
        &mut self,
        updates: &[Update<Name>],
        line_numbers: &[u64],
        batch_size: usize,
    ) -> Result<(), Failure> {
        let mut done: usize = 0;
        while let Some(next) = updates.get(done) {
            if self.collector.as_ref().is_some_and(|collector| !collector.takes(next)) {
                self.build_collected_graph()?;
            }
            // Only the real engine can take a pin or a ban.
            if is_constraint(next) {
                self.start_engine()?;
            }
            let outcome: Result<usize, RefusedUpdate> = if self.collector.is_some() {
                self.collect(&updates[done..])
            } else if self.has_engine_started() {
                self.apply_under_engine(&updates[done..], batch_size)
            } else {
                self.apply_under_stand_in(&updates[done..], batch_size)
            };
            let count: usize = outcome.map_err(|RefusedUpdate { index, error }| {
                let line: Option<u64> = line_numbers.get(done + index).copied();
                self.failure_at_update(line, self.tally.updates + index as u64 + 1, error)
            })?;
            self.tally.updates += count as u64;
            done += count;
        }
        Ok(())
    }

    /// Gives `updates` to the collector for as long as it takes them. Returns how many it took.
    fn collect(&mut self, updates: &[Update<Name>]) -> Result<usize, RefusedUpdate> {
        let Some(collector) = &mut self.collector else { return Ok(0) };
        let started = Instant::now();
        let mut index: usize = 0;
        while index < updates.len() && collector.takes(&updates[index]) {
            collector.collect(&updates[index]).map_err(|error| RefusedUpdate { index, error })?;
            index += 1;
        }
        self.tally.time += started.elapsed();
        Ok(index)
    }

    /// Applies `updates` to the starting graph, up to the first pin or ban. Returns how many were
    /// applied.
    fn apply_under_stand_in(
        &mut self,
        updates: &[Update<Name>],
        batch_size: usize,
    ) -> Result<usize, RefusedUpdate> {
        let count: usize = updates.iter().position(is_constraint).unwrap_or(updates.len());
        if !self.entry.needs_sides() {
            self.apply_repairing_each(&updates[..count], batch_size)?;
            return Ok(count);
        }
        // Removing a vertex ends its declaration, so no side is declared ahead of its row.
        for (index, update) in updates[..count].iter().enumerate() {
            for (name, side) in sides_in_row(update).into_iter().flatten() {
                self.owner
                    .declare_side(name, side)
                    .map_err(|error| RefusedUpdate { index, error })?;
            }
            self.apply_repairing_each(&updates[index..=index], 1)
                .map_err(|refused| refused.after(index))?;
        }
        Ok(count)
    }

    /// Applies all `updates` under the real engine, and returns their number.
    fn apply_under_engine(
        &mut self,
        updates: &[Update<Name>],
        batch_size: usize,
    ) -> Result<usize, RefusedUpdate> {
        let side_check: Result<(), RefusedUpdate> =
            if self.has_declared_sides { self.owner.check_sides(updates) } else { Ok(()) };
        // The updates before a row with a wrong side come first, since one of them may be refused.
        let count: usize = side_check.as_ref().err().map_or(updates.len(), |refused| refused.index);
        if self.repairs_by_batch {
            self.apply_repairing_by_batch(&updates[..count], batch_size)?;
        } else {
            self.apply_repairing_each(&updates[..count], batch_size)?;
        }
        side_check?;
        Ok(count)
    }

    /// Applies `updates` with a repair after each, and tallies the time and the skipped updates.
    fn apply_repairing_each(
        &mut self,
        updates: &[Update<Name>],
        batch_size: usize,
    ) -> Result<(), RefusedUpdate> {
        let lookup: AttributeLookup<'_> = &|name| self.attributes.get(name);
        let attribute_of = if self.assigns_attributes() { Some(lookup) } else { None };
        let skipped: Skipped = apply_around_self_loops(updates, |run| {
            let (summary, time) = self.owner.apply(run, batch_size, attribute_of)?;
            self.tally.time += time;
            Ok(summary)
        })?;
        self.tally_skipped(skipped);
        Ok(())
    }

    /// Applies `updates` with one repair for each batch, and tallies the time and the skipped
    /// updates.
    fn apply_repairing_by_batch(
        &mut self,
        updates: &[Update<Name>],
        batch_size: usize,
    ) -> Result<(), RefusedUpdate> {
        for (batch_index, batch) in updates.chunks(batch_size).enumerate() {
            let lookup: AttributeLookup<'_> = &|name| self.attributes.get(name);
            let attribute_of = if self.assigns_attributes() { Some(lookup) } else { None };
            let (skipped, time) = self
                .owner
                .apply_deferred(batch, attribute_of)
                .map_err(|refused| refused.after(batch_index * batch_size))?;
            self.tally.time += time;
            self.tally_skipped(skipped);
        }
        Ok(())
    }

    /// Adds the counts of skipped updates to the tally.
    pub(super) fn tally_skipped(&mut self, skipped: Skipped) {
        self.tally.self_loops += skipped.self_loops as u64;
        self.tally.duplicates += skipped.duplicates as u64;
        self.tally.absent += skipped.absent as u64;
    }

    /// Carries out a line that is no plain update: the arrival of a vertex with its edges, or a
    /// query. The line counts as one update. Returns the answer if the line is a query.
    pub fn apply_step(&mut self, step: Step, line: Option<u64>) -> Result<Option<bool>, Failure> {
        self.build_collected_graph()?;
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
        // The line stands for rows that have `v` first.
        if self.entry.needs_sides() {
            for neighbor in neighbors {
                self.owner.check_side(neighbor, Side::Right)?;
            }
        }
        let assigns_attributes: bool = self.assigns_attributes();
        let attribute_of =
            |name: &Name| if assigns_attributes { self.attributes.get(name) } else { None };
        self.owner.insert_with_edges(v, neighbors, &attribute_of)?;
        if self.entry.needs_sides() && !self.has_engine_started() {
            for neighbor in neighbors {
                self.owner.declare_side(v, Side::Left)?;
                self.owner.declare_side(neighbor, Side::Right)?;
            }
        }
        Ok(())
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

    /// Returns whether the engine is a local search, which may have repairs left after the last update.
    pub fn is_local_search(&self) -> bool {
        self.entry.takes(Setting::Effort)
    }

    /// Lets a local search use the idle time that the flags give it, and finish its repairs, so that its guarantee
    /// holds for the result. Tallies the time, and calls `observe` whenever the solution may have changed.
    pub fn finish_local_search(&mut self, args: &EngineArgs, mut observe: impl FnMut(&Owner)) {
        if !self.is_local_search() {
            return;
        }
        let mut run_timed = |step: &dyn Fn(&mut Owner)| {
            let started = Instant::now();
            step(&mut self.owner);
            self.tally.time += started.elapsed();
            observe(&self.owner);
        };
        if let Some(work) = args.improve {
            run_timed(&|owner| owner.improve(work));
        }
        if let Some(time) = args.improve_for {
            run_timed(&|owner| owner.improve_for(time));
        }
        run_timed(&Owner::complete);
    }

    /// Returns the failure for a refused update, with its line if known and its `number`, from 1.
    fn failure_at_update(&self, line: Option<u64>, number: u64, error: Error) -> Failure {
        let place: String = match line {
            Some(line) => format!("line {line}, update {number}"),
            None => format!("update {number}"),
        };
        Failure::at(&self.input_label, format_args!("{place}: {}", self.explain(error)))
    }

    /// Words `error` for the user, with the input's names in place of handles.
    pub(super) fn explain(&self, error: Error) -> String {
        let name_of = |v: Vertex| match &self.collector {
            Some(collector) => collector.name(v),
            None => self.owner.name(v),
        };
        match error {
            Error::WrongSide(v) => format!(
                "{:?} is on both sides; a row's first name is on the left and its second on the \
                 right, and if they name different things, give --bipartite",
                name_of(v)
            ),
            _ => error.describe_with(|v| name_of(v).to_string()),
        }
    }
}

/// Returns whether `update` pins an item into the solution, bans an item, or lifts a pin or a ban.
fn is_constraint(update: &Update<Name>) -> bool {
    matches!(update, Update::Pin(_) | Update::Ban(_) | Update::Lift(_))
}
