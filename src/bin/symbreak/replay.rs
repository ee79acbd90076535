//! Feeds a stream to a session and keeps the tally.

use std::time::{Duration, Instant};

use symbreak::stream::Name;
use symbreak::{Change, Update};

use crate::args::{RunArgs, Verify};
use crate::failure::Failure;
use crate::input::Input;
use crate::output::ChangeLog;
use crate::session::{Applied, Refused, Session};

/// The fewest updates read between two looks at the clock.
const BLOCK: usize = 4096;

#[derive(Default)]
pub struct Tally {
    pub updates: u64,
    pub self_loops: u64,
    pub duplicates: u64,
    pub absent: u64,
    pub time: Duration,
}

pub fn replay(
    args: &RunArgs,
    mut input: Input,
    session: &mut dyn Session,
    mut log: Option<ChangeLog>,
) -> Result<Tally, Failure> {
    let one_by_one: bool = log.is_some() || args.verify == Verify::Each;
    let batch: usize = if one_by_one { 1 } else { args.batch.get() };
    let limit: usize = if one_by_one { 1 } else { BLOCK.next_multiple_of(batch) };
    let mut tally = Tally::default();
    let mut block: Vec<Update<Name>> = Vec::new();
    let mut checked: Option<u64> = None;
    let mut verify_if_due = |session: &dyn Session, update: u64| {
        let is_due: bool = !session.is_paced()
            || session.checkpoint().is_some_and(|now| checked.replace(now) != Some(now));
        if args.verify == Verify::Each && is_due { verify(session, update) } else { Ok(()) }
    };
    loop {
        input.read(&mut block, limit)?;
        let Some(last) = block.last() else { break };
        tally.feed(session, &block, batch, &input.label)?;
        verify_if_due(session, tally.updates)?;
        if let Some(log) = &mut log {
            let changes: Vec<Change<Name>> = match last {
                // A header's vertices bring a solution with them, and a replay of the log needs it.
                _ if tally.updates == 1 => session.items().map(Change::Added).collect(),
                Update::RemoveEdge(u, v) if u == v => Vec::new(),
                _ => session.changes(),
            };
            log.begin(tally.updates, changes)?;
            // The last line of a network at work must wait for its last repairs.
            if !session.is_paced() {
                log.end()?;
            }
        }
    }
    while tally.step(session, &input.label)? {
        verify_if_due(session, tally.updates)?;
        log.iter_mut().for_each(|log| log.extend(session.changes()));
    }
    log.map_or(Ok(()), ChangeLog::close)?;
    Ok(tally)
}

pub fn verify(session: &dyn Session, update: u64) -> Result<(), Failure> {
    let failure = |fault: String| format!("verification failed after update {update}: {fault}");
    session.verify().map_err(|fault| Failure::Unverified(failure(fault)))
}

impl Tally {
    pub fn feed(
        &mut self,
        session: &mut dyn Session,
        block: &[Update<Name>],
        batch: usize,
        label: &str,
    ) -> Result<(), Failure> {
        let outcome: Result<(), Refused> = self.feed_around_loops(session, block, batch);
        outcome.map_err(|(i, error)| {
            Failure::at(label, format_args!("update {}: {error}", self.updates + i as u64 + 1))
        })
    }

    /// Runs one more round of a network that is still at work, and returns whether there was one.
    pub fn step(&mut self, session: &mut dyn Session, label: &str) -> Result<bool, Failure> {
        let start = Instant::now();
        let stepped: Option<()> =
            session.step().transpose().map_err(|error| Failure::at(label, error))?;
        self.time += start.elapsed();
        Ok(stepped.is_some())
    }

    /// The library refuses self-loops, so the block is cut at each.
    fn feed_around_loops(
        &mut self,
        session: &mut dyn Session,
        block: &[Update<Name>],
        batch: usize,
    ) -> Result<(), Refused> {
        let is_loop = |update: &Update<Name>| matches!(update, Update::InsertEdge(u, v) | Update::RemoveEdge(u, v) if u == v);
        for piece in block.split_inclusive(is_loop) {
            let (plain, self_loop) =
                piece.split_at(piece.len() - usize::from(piece.last().is_some_and(is_loop)));
            let Applied { duplicates, absent, time } = session.feed(plain, batch)?;
            self.duplicates += duplicates;
            self.absent += absent;
            self.time += time;
            self.self_loops += self_loop.len() as u64;
            if let [Update::InsertEdge(v, _)] = self_loop {
                self.time += session.feed(&[Update::InsertVertex(v.clone())], 1)?.time;
            }
            self.updates += piece.len() as u64;
        }
        Ok(())
    }
}
