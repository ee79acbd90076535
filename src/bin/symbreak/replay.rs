//! The main loop of `symbreak run`.
//!
//! The loop passes the updates from the input to a session, which holds the graph and its engine.
//! After each repair it writes `--changes` and `--trace`, and verifies under `--verify each`. A
//! repair follows each update, or under `--repair batch` each batch.
//!
//! A *network* is an engine that simulates a message-passing protocol in rounds. A network is
//! *paced* if its updates arrive at a fixed rate, without waiting for the repairs to finish.

use std::path::Path;

use symbreak::network::Record;
use symbreak::stream::{Name, Step};
use symbreak::{Change, Update};

use crate::failure::Failure;
use crate::flags::{RunArgs, Verify};
use crate::input::Input;
use crate::output::{ChangeLog, JsonLines, UpdateTrace};
use crate::session::Session;

/// How many updates are read at a time, before rounding up to whole batches. The clock is read for
/// each block, so a larger block makes timing cheaper, and takes more of the cache.
pub const MIN_BLOCK_SIZE: usize = 4096;

/// One pass of a stream through a session, with the outputs that are written along the way.
pub struct Replay<'a> {
    /// The flags of the run.
    args: &'a RunArgs,
    /// The graph and its engine.
    session: &'a mut Session,
    /// The file of `--changes`.
    change_log: Option<ChangeLog>,
    /// Whether a local search's line in `--changes` stays open for changes after the last update. A program that
    /// waits for each line gets it at once, unless it has asked for idle time.
    keeps_lines_open: bool,
    /// The file of `--trace`.
    trace_file: Option<JsonLines>,
    /// What the network did in its latest update, if `--trace` or `--picture` needs that.
    latest_update: Option<UpdateTrace>,
    /// The latest checkpoint that a paced network has reached. A *checkpoint* numbers the moments
    /// at which the network's solution is worth verifying again.
    latest_checkpoint: Option<u64>,
}

impl<'a> Replay<'a> {
    /// Creates the files of `--changes` and `--trace`, if those flags are given.
    pub fn new(
        args: &'a RunArgs,
        input: &Input,
        session: &'a mut Session,
    ) -> Result<Self, Failure> {
        let change_log = create_if_given(args.changes.as_deref(), input)?.map(ChangeLog::new);
        let trace_file = create_if_given(args.trace.as_deref(), input)?;
        let is_traced: bool = trace_file.is_some() || args.picture.is_some();
        let latest_update = if is_traced { Some(UpdateTrace::default()) } else { None };
        let has_idle_time: bool =
            args.engine.improve.is_some() || args.engine.improve_for.is_some();
        let keeps_lines_open: bool = session.is_local_search() && (has_idle_time || !input.is_live);
        Ok(Self {
            args,
            session,
            change_log,
            keeps_lines_open,
            trace_file,
            latest_update,
            latest_checkpoint: None,
        })
    }

    /// Applies all updates of `input`, and lets the engine finish. Returns what a network did in
    /// the last update, which is empty without `--trace` or `--picture`.
    pub fn run(mut self, input: &mut Input) -> Result<UpdateTrace, Failure> {
        if self.args.count_work {
            self.session.count_work();
        }
        self.apply_all(input)?;
        self.finish_engine()?;
        if let Some(trace_file) = &mut self.trace_file {
            trace_file.flush()?;
        }
        if let Some(change_log) = self.change_log {
            change_log.close()?;
        }
        Ok(self.latest_update.unwrap_or_default())
    }

    /// Reads and applies one block of updates after another, until the input ends.
    fn apply_all(&mut self, input: &mut Input) -> Result<(), Failure> {
        let observes_each_repair: bool = self.change_log.is_some()
            || self.latest_update.is_some()
            || self.args.verify == Verify::Each;
        let observes_each_update: bool = observes_each_repair && !self.session.repairs_by_batch;
        let batch_size: usize = if observes_each_update { 1 } else { self.args.batch.get() };
        let block_size: usize = if observes_each_repair {
            batch_size
        } else {
            MIN_BLOCK_SIZE.next_multiple_of(batch_size)
        };

        let mut block: Vec<Update<Name>> = Vec::new();
        loop {
            // Under `--start`, a block must end exactly where the engine is due to start.
            let updates_until_start: usize = self.session.start_engine_if_due()?;
            input.read_block(&mut block, block_size.min(updates_until_start))?;
            let step: Option<Step> = input.pending_step.take();
            if block.is_empty() && step.is_none() {
                return Ok(());
            }
            if !block.is_empty() {
                self.begin_trace(block.first());
                self.session.apply_updates(&block, &input.line_numbers, batch_size)?;
                self.observe(&block, None)?;
            }
            if let Some(step) = step {
                // A query needs a solution, so an engine that still waits must start now.
                if matches!(step, Step::Query(_)) {
                    self.session.start_engine()?;
                }
                self.begin_trace(None);
                let line: Option<u64> = input.line_numbers.last().copied();
                let answer: Option<bool> = self.session.apply_step(step, line)?;
                self.observe(&[], answer)?;
            }
        }
    }

    /// Traces, verifies and logs the `block` that was just applied, as far as the flags ask for
    /// that. For a step, `block` is empty, and for a query, `answer` is its answer.
    fn observe(&mut self, block: &[Update<Name>], answer: Option<bool>) -> Result<(), Failure> {
        self.record_messages()?;
        self.verify_if_due()?;
        self.log_changes(block, answer)
    }

    /// Does the work that follows the last update: starting an engine that still waits, the
    /// remaining rounds of a paced network, and the idle time and last repairs of a local search.
    fn finish_engine(&mut self) -> Result<(), Failure> {
        self.session.start_engine()?;
        while self.session.run_round_if_busy()? {
            self.record_messages()?;
            self.verify_if_due()?;
            self.log_late_changes();
        }
        self.session.finish_local_search(&self.args.engine, |owner| {
            if let Some(change_log) = &mut self.change_log {
                change_log.extend_line(owner.changes());
            }
        });
        Ok(())
    }

    /// Starts the trace of the coming update, if the run is traced and the network has started.
    fn begin_trace(&mut self, update: Option<&Update<Name>>) {
        if self.latest_update.is_some() && self.session.has_engine_started() {
            let number: u64 = self.session.tally.updates + 1;
            self.latest_update = Some(UpdateTrace::begin(&mut self.session.owner, number, update));
        }
    }

    /// Moves the network's new records into the trace of the latest update, and writes the messages
    /// among them to `--trace`.
    fn record_messages(&mut self) -> Result<(), Failure> {
        let Some(update) = &mut self.latest_update else { return Ok(()) };
        let records: Vec<Record> = self.session.owner.take_log();
        if let Some(trace_file) = &mut self.trace_file {
            trace_file.write(update.message_lines(&self.session.owner, &records))?;
        }
        update.records.extend(records);
        Ok(())
    }

    /// Under `--verify each`, verifies the solution if the engine promises a valid solution now.
    fn verify_if_due(&mut self) -> Result<(), Failure> {
        if self.args.verify != Verify::Each {
            return Ok(());
        }
        // A paced network is usually in the middle of a repair, so it is verified only once at each
        // checkpoint.
        if self.session.engine().is_paced() {
            let checkpoint: Option<u64> = self.session.engine().checkpoint();
            if checkpoint.is_none() || checkpoint == self.latest_checkpoint {
                return Ok(());
            }
            self.latest_checkpoint = checkpoint;
        }
        if self.session.has_engine_started() {
            self.session.verify()?;
        }
        Ok(())
    }

    /// Gives each update that was just applied its line in `--changes`. The arguments are those of
    /// [`observe`](Self::observe).
    fn log_changes(&mut self, block: &[Update<Name>], answer: Option<bool>) -> Result<(), Failure> {
        let Some(change_log) = &mut self.change_log else { return Ok(()) };
        let session: &Session = self.session;
        let first_update: u64 = session.tally.updates + 1 - block.len().max(1) as u64;
        // The solution changes only with the repair, which follows the last update of a batch.
        for update in first_update..session.tally.updates {
            change_log.begin_line(update, Vec::new(), None)?;
        }
        let changes: Vec<Change<Name>> = if first_update == 1 {
            // The vertices of a header or a saved state bring a solution with them. The first repair
            // adds the whole solution, so that a reader of the log can start from nothing.
            session.owner.items().map(Change::Added).collect()
        } else if matches!(block, [Update::RemoveEdge(u, v)] if u == v) {
            // The library never saw this self-loop, and still holds the previous update's changes.
            Vec::new()
        } else {
            session.owner.changes()
        };
        change_log.begin_line(session.tally.updates, changes, answer)?;

        // Changes that come after the last update go into that update's line. Any update could be
        // the last, so each line then stays open until the next update arrives.
        if !session.engine().is_paced() && !self.keeps_lines_open {
            change_log.end_line()?;
        }
        Ok(())
    }

    /// Adds changes that came after the last update to that update's line in `--changes`.
    fn log_late_changes(&mut self) {
        if let Some(change_log) = &mut self.change_log {
            change_log.extend_line(self.session.owner.changes());
        }
    }
}

/// Creates a file of JSON lines at `path`, if a path is given. The file is flushed after each
/// update if the writer of the input may be waiting for the answer.
fn create_if_given(path: Option<&Path>, input: &Input) -> Result<Option<JsonLines>, Failure> {
    match path {
        Some(path) => Ok(Some(JsonLines::create(path, input.is_live)?)),
        None => Ok(None),
    }
}
