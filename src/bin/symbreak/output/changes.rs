//! Writes the file of `--changes`: for each update, one JSON line with the items that left the
//! solution and the items that entered. An *item* is a member, a matched pair, a colour or the
//! like.

use std::collections::BTreeMap;

use symbreak::stream::Name;
use symbreak::{Change, Item};

use super::json::Object;
use super::json_lines::JsonLines;
use super::solution::item_fields;
use crate::failure::Failure;

/// The writer of `--changes`. A line stays *open*, and can take more changes, until it is ended.
pub struct ChangeLog {
    /// The file.
    out: JsonLines,
    /// The line that has been begun and not yet written.
    open_line: Option<Line>,
    /// The number of the latest update that has a line.
    latest_update: Option<u64>,
}

/// The contents of one line.
struct Line {
    /// The number of the update, from 1.
    update: u64,
    /// The changes to the solution, in the order in which they were reported.
    changes: Vec<Change<Name>>,
    /// The answer, if the update is a query.
    answer: Option<bool>,
}

impl ChangeLog {
    /// Returns a log that writes to `out`.
    pub fn new(out: JsonLines) -> Self {
        Self { out, open_line: None, latest_update: None }
    }

    /// Ends any open line, and opens the line for the update with the number `update`.
    pub fn begin_line(
        &mut self,
        update: u64,
        changes: Vec<Change<Name>>,
        answer: Option<bool>,
    ) -> Result<(), Failure> {
        self.end_line()?;
        self.open_line = Some(Line { update, changes, answer });
        self.latest_update = Some(update);
        Ok(())
    }

    /// Adds `changes` to the open line. If the latest update's line has been written, they get a second line
    /// with the same number. Before the first update they are dropped.
    pub fn extend_line(&mut self, changes: Vec<Change<Name>>) {
        if let Some(line) = &mut self.open_line {
            line.changes.extend(changes);
        } else if let Some(update) = self.latest_update
            && !changes.is_empty()
        {
            self.open_line = Some(Line { update, changes, answer: None });
        }
    }

    /// Writes the open line, if a line is open.
    pub fn end_line(&mut self) -> Result<(), Failure> {
        let Some(line) = self.open_line.take() else { return Ok(()) };
        let mut removed: Vec<Vec<String>> = Vec::new();
        let mut added: Vec<Vec<String>> = Vec::new();
        for change in line.changes {
            match change {
                Change::Removed(item) => removed.push(item_fields(item)),
                Change::Added(item) => added.push(item_fields(item)),
            }
        }
        let mut object = Object::default()
            .with("update", line.update)
            .with("removed", removed)
            .with("added", added);
        if let Some(answer) = line.answer {
            object = object.with("answer", answer);
        }
        self.out.write([object])
    }

    /// Writes the last line, and flushes the file.
    pub fn close(mut self) -> Result<(), Failure> {
        // Only the last line is ever extended, so only its changes can undo each other.
        if let Some(line) = &mut self.open_line {
            line.changes = net_changes(std::mem::take(&mut line.changes));
        }
        self.end_line()?;
        self.out.flush()
    }
}

/// Cancels the additions and removals of each item against each other. Returns the changes that
/// remain, sorted by item.
fn net_changes(changes: Vec<Change<Name>>) -> Vec<Change<Name>> {
    // The key ignores the order of a pair's ends. That order means something in an assignment, so
    // the value keeps the item as it was last reported, beside its additions minus its removals.
    let mut net_counts: BTreeMap<Item<Name>, (i64, Item<Name>)> = BTreeMap::new();
    for change in changes {
        let (difference, item) = match change {
            Change::Removed(item) => (-1, item),
            Change::Added(item) => (1, item),
        };
        let key: Item<Name> = item.clone().normalized();
        let count: i64 = net_counts.get(&key).map_or(0, |&(count, _)| count);
        net_counts.insert(key, (count + difference, item));
    }
    let mut remaining: Vec<Change<Name>> = Vec::new();
    for (count, item) in net_counts.into_values() {
        match count {
            ..0 => remaining.push(Change::Removed(item)),
            0 => {}
            1.. => remaining.push(Change::Added(item)),
        }
    }
    remaining
}
