//! The loop of `run`: from the input into a session, and after each update to whoever watches.

use std::path::PathBuf;

use symbreak::network::Record;
use symbreak::stream::{Name, Step};
use symbreak::{Change, Update};

use crate::failure::Failure;
use crate::flags::{RunArgs, Verify};
use crate::input::Input;
use crate::output::{ChangeLog, Episode, JsonLines};
use crate::session::Session;

/// The fewest updates read between two looks at the clock.
const BLOCK: usize = 4096;

pub struct Replay<'a> {
    args: &'a RunArgs,
    session: &'a mut Session,
    changes: Option<ChangeLog>,
    trace: Option<JsonLines>,
    /// The network's last update, if that is traced or drawn.
    episode: Option<Episode>,
    /// The last checkpoint at which a paced network was verified.
    checked: Option<u64>,
}

impl<'a> Replay<'a> {
    pub fn new(
        args: &'a RunArgs,
        input: &Input,
        session: &'a mut Session,
    ) -> Result<Self, Failure> {
        let create = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| JsonLines::create(path, input.is_live)).transpose()
        };
        let (changes, trace) = (create(&args.changes)?.map(ChangeLog::new), create(&args.trace)?);
        let episode: Option<Episode> =
            (trace.is_some() || args.picture.is_some()).then(Episode::default);
        Ok(Self { args, session, changes, trace, episode, checked: None })
    }

    /// Returns the last update of a network that is watched.
    pub fn run(mut self, input: &mut Input) -> Result<Episode, Failure> {
        let one_by_one: bool =
            self.changes.is_some() || self.episode.is_some() || self.args.verify == Verify::Each;
        let batch: usize = if one_by_one { 1 } else { self.args.batch.get() };
        let limit: usize = if one_by_one { 1 } else { BLOCK.next_multiple_of(batch) };
        if self.args.count_work {
            self.session.count_work();
        }
        let mut block: Vec<Update<Name>> = Vec::new();
        loop {
            input.read(&mut block, self.session.start_if_due()?.min(limit))?;
            let step: Option<Step> = input.step.take();
            if block.is_empty() && step.is_none() {
                break;
            }
            if matches!(step, Some(Step::Query(_))) {
                // The updates before it still belong to the starting graph.
                self.session.feed(&std::mem::take(&mut block), &input.lines, batch)?;
                self.session.start()?;
            }
            if let Some(episode) = self.episode.as_mut().filter(|_| self.session.has_started()) {
                *episode = Episode::begin(
                    &mut self.session.owner,
                    self.session.tally.updates + 1,
                    block.first(),
                );
            }
            self.session.feed(&block, &input.lines, batch)?;
            let answer = step
                .map(|step| self.session.take(step, input.lines.last().copied()))
                .transpose()?;
            self.watch()?;
            self.log_update(block.last(), answer.flatten())?;
        }
        self.session.start()?;
        while self.session.step()? {
            self.watch()?;
            self.log_more();
        }
        if let Some(work) = self.args.engine.improve {
            self.session.improve(work);
            self.log_more();
        }
        self.trace.map_or(Ok(()), |mut trace| trace.flush())?;
        self.changes.map_or(Ok(()), ChangeLog::close)?;
        Ok(self.episode.unwrap_or_default())
    }

    fn watch(&mut self) -> Result<(), Failure> {
        let session: &mut Session = self.session;
        if let Some(episode) = &mut self.episode {
            let records: Vec<Record> = session.owner.take_log();
            if let Some(trace) = &mut self.trace {
                trace.write(episode.trace(&session.owner, &records))?;
            }
            episode.records.extend(records);
        }
        let is_due: bool = !session.engine().is_paced()
            || session
                .engine()
                .checkpoint()
                .is_some_and(|now| self.checked.replace(now) != Some(now));
        if self.args.verify == Verify::Each && is_due && session.has_started() {
            session.verify()
        } else {
            Ok(())
        }
    }

    fn log_update(
        &mut self,
        update: Option<&Update<Name>>,
        answer: Option<bool>,
    ) -> Result<(), Failure> {
        let (Some(log), session) = (&mut self.changes, &*self.session) else { return Ok(()) };
        let changes: Vec<Change<Name>> = match update {
            // A header's vertices bring a solution with them, and a replay of the log needs it.
            _ if session.tally.updates == 1 => session.owner.items().map(Change::Added).collect(),
            Some(Update::RemoveEdge(u, v)) if u == v => Vec::new(),
            _ => session.owner.changes(),
        };
        log.begin(session.tally.updates, changes, answer)?;
        // The last line of a network at work must wait for its last repairs, and so for improving.
        if session.engine().is_paced() || self.args.engine.improve.is_some() {
            Ok(())
        } else {
            log.end()
        }
    }

    fn log_more(&mut self) {
        self.changes.iter_mut().for_each(|log| log.extend(self.session.owner.changes()));
    }
}
