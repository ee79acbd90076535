//! The file of `--changes`.

use std::collections::BTreeMap;

use symbreak::stream::Name;
use symbreak::{Change, Item};

use super::json::Object;
use super::json_lines::JsonLines;
use super::solution::fields;
use crate::failure::Failure;

/// One JSON line for each update.
pub struct ChangeLog {
    out: JsonLines,
    /// The update whose line is not written yet, with its changes so far.
    open: Option<(u64, Vec<Change<Name>>)>,
    /// If that update is a query.
    answer: Option<bool>,
}

impl ChangeLog {
    pub fn new(out: JsonLines) -> Self {
        Self { out, open: None, answer: None }
    }

    /// Ends the line before, and starts that of this update.
    pub fn begin(
        &mut self,
        update: u64,
        changes: Vec<Change<Name>>,
        answer: Option<bool>,
    ) -> Result<(), Failure> {
        self.end()?;
        (self.open, self.answer) = (Some((update, changes)), answer);
        Ok(())
    }

    pub fn extend(&mut self, later: Vec<Change<Name>>) {
        if let Some((_, changes)) = &mut self.open {
            changes.extend(later);
        }
    }

    pub fn end(&mut self) -> Result<(), Failure> {
        let Some((update, changes)) = self.open.take() else { return Ok(()) };
        let (mut removed, mut added): (Vec<Vec<String>>, Vec<Vec<String>>) = Default::default();
        for change in changes {
            match change {
                Change::Removed(item) => removed.push(fields(item)),
                Change::Added(item) => added.push(fields(item)),
            }
        }
        let line =
            Object::default().with("update", update).with("removed", removed).with("added", added);
        let line: Object =
            self.answer.into_iter().fold(line, |line, answer| line.with("answer", answer));
        self.out.write([line])
    }

    /// Ends the last line, without the changes that an [extension](Self::extend) has undone.
    pub fn close(mut self) -> Result<(), Failure> {
        if let Some((_, changes)) = &mut self.open {
            // The order of a pair's ends may mean something, so each is kept as it was last written.
            let mut balance: BTreeMap<Item<Name>, (i64, Item<Name>)> = BTreeMap::new();
            for change in changes.drain(..) {
                let (step, item) = match change {
                    Change::Removed(item) => (-1, item),
                    Change::Added(item) => (1, item),
                };
                let before: i64 =
                    balance.get(&item.clone().normalized()).map_or(0, |entry| entry.0);
                balance.insert(item.clone().normalized(), (before + step, item));
            }
            changes.extend(balance.into_values().filter_map(|(count, item)| match count {
                0 => None,
                1.. => Some(Change::Added(item)),
                _ => Some(Change::Removed(item)),
            }));
        }
        self.end()?;
        self.out.flush()
    }
}
