//! Signs that a table without a header is not the plain list of edges that it is read as.

use super::cells::{Cells, Separator};
use super::roles::Roles;
use super::shape::{Shape, is_number, is_word};
use crate::stream::text::Lines;
use crate::stream::time::{Time, UNIT, parse_decimal};
use crate::stream::{Columns, ReadError};

/// `is_all` says whether the shape's rows are the whole file.
pub(super) fn examine(
    lines: &Lines<'_>,
    shape: &Shape,
    roles: &Roles,
    is_all: bool,
) -> Result<(), ReadError> {
    let Columns { u, v, .. } = roles.columns;
    roles.doubt_of_ends.into_iter().for_each(|doubt| lines.warn("columns", doubt));
    let (Some((first, rest)), None) = (shape.rows.split_first(), &shape.header) else {
        return Ok(());
    };
    let ends =
        |row: &'_ Cells| -> [Option<Time>; 2] { [u, v].map(|end| parse_decimal(row.get(end))) };
    let names: [&[u8]; 2] = [first.get(u), first.get(v)];
    if matches!(names[0], [b'+' | b'-', _, ..]) && shape.separator == Separator::Blanks && u == 0 {
        let message =
            "expected a space after the sign of an update; for an edge list, give --format edges";
        return Err(ReadError::new(Some(first.line), message));
    }

    let is_cut: bool = matches!(names[0], b"+" | b"-" | b"=" | b"!" | b"~" | [.., b':'])
        || names[0].starts_with(b"(") && !names[0].ends_with(b")");
    if is_cut {
        let name = String::from_utf8_lossy(names[0]);
        lines.warn(
            "name",
            format_args!("line {}: {name:?} is read as the name of a vertex", first.line),
        );
    }

    let recurs = |row: &Cells| names.contains(&row.get(u)) || names.contains(&row.get(v));
    let are_alone: bool = names.into_iter().all(is_word) && !rest.iter().any(recurs);
    let counts_the_rest: bool = is_all
        && rest.len() > 3
        && ends(first)[1] == Some(rest.len() as Time * UNIT)
        && rest.iter().flat_map(ends).all(|id| id <= ends(first)[0]);
    let has_numbers = |row: &Cells| is_number(row.get(u)) && is_number(row.get(v));
    let (words, numbers) =
        shape.rows.split_at(shape.rows.iter().take_while(|row| !has_numbers(row)).count());
    let heads_numbers: bool =
        !words.is_empty() && !numbers.is_empty() && numbers.iter().all(has_numbers);
    if !rest.is_empty() && (are_alone || counts_the_rest || heads_numbers) {
        lines.warn(
            "header",
            format_args!(
                "line {} is read as an edge; if it is a header, give --header yes",
                first.line
            ),
        );
    }
    Ok(())
}
