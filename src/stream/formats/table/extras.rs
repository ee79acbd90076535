//! The columns that say what a row is: an insertion or a removal, and an arc or an edge.

use super::cells::Cells;
use super::names::named_action;
use super::shape::Shape;
use crate::Update;
use crate::stream::text::Lines;
use crate::stream::{Columns, Name, ReadError};

/// Whether the cell says to insert.
pub(super) fn action(cell: &[u8]) -> Option<bool> {
    match &cell.to_ascii_lowercase()[..] {
        b"+" | b"add" | b"added" | b"insert" | b"inserted" | b"create" | b"created" => Some(true),
        b"-" | b"remove" | b"removed" | b"del" | b"delete" | b"deleted" => Some(false),
        _ => None,
    }
}

/// Whether the cell says that the row goes both ways, as Gephi's `Type` does.
pub(super) fn direction(cell: &[u8]) -> Option<bool> {
    match &cell.to_ascii_lowercase()[..] {
        b"undirected" | b"mutual" => Some(true),
        b"directed" => Some(false),
        _ => None,
    }
}

#[derive(Default)]
pub(super) struct Extras {
    action: Option<usize>,
    direction: Option<usize>,
    /// The second arc of the last row.
    pub(super) reverse: Option<Update<Name>>,
}

impl Extras {
    /// A column of signs may as well say who likes whom, so it needs a name.
    pub(super) fn of(lines: &Lines<'_>, shape: &Shape, columns: Columns, wants_arcs: bool) -> Self {
        let named: Option<usize> = shape.header.as_ref().and_then(named_action);
        let others = || {
            (0..columns.count)
                .filter(|&i| i != columns.u && i != columns.v && !shape.rows.is_empty())
        };
        let is_action = |&i: &usize| {
            shape.rows.iter().all(|row| {
                action(row.get(i)).is_some() && (row.get(i).len() > 1 || named == Some(i))
            })
        };
        let action: Option<usize> = others().find(is_action);
        if let Some(ignored) =
            named.filter(|&i| action.is_none() && others().any(|other| other == i))
        {
            lines.warn("action", format_args!("column {} is ignored, since not all of it says `add` or `remove`; every row inserts", ignored + 1));
        }
        let has_direction =
            |&i: &usize| wants_arcs && shape.rows.iter().any(|row| direction(row.get(i)).is_some());
        Self { action, direction: others().find(has_direction), reverse: None }
    }

    pub(super) fn describe(&self) -> impl Iterator<Item = String> {
        let uses = [(self.action, "insertions and removals"), (self.direction, "directions")];
        uses.into_iter()
            .filter_map(|(column, what)| Some(format!("{what} by column {}", column? + 1)))
    }

    #[inline]
    pub(super) fn apply(
        &mut self,
        lines: &Lines<'_>,
        cells: &Cells,
        mut update: Update<Name>,
    ) -> Result<Update<Name>, ReadError> {
        if let (Some(column), Some([u, v])) = (self.action, update.ends())
            && !action(cells.get(column)).ok_or_else(|| {
                lines.error(format_args!("expected `add` or `remove` in column {}", column + 1))
            })?
        {
            update = Update::RemoveEdge(u.clone(), v.clone());
        }
        if self.direction.is_some_and(|column| direction(cells.get(column)) == Some(true)) {
            self.reverse = update
                .ends()
                .filter(|[u, v]| u != v)
                .map(|[u, v]| update.with_ends(v.clone(), u.clone()));
        }
        Ok(update)
    }
}
