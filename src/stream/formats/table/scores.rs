//! Which column has the weights of the edges, and the weight in a cell.

use super::cells::Cells;
use super::names::named_weight;
use super::shape::Shape;
use crate::Weight;
use crate::stream::text::Lines;
use crate::stream::time::{EPOCH, Time, parse_decimal};
use crate::stream::{Columns, ReadError};

/// So many rows do not rise by chance.
const RISING: usize = 20;

/// NetworkX's attributes, as in `{'weight': 4}`.
fn is_dictionary(cell: &[u8]) -> bool {
    cell.starts_with(b"{") && cell.ends_with(b"}")
}

/// By its name, or without a header the first other column of numbers. One that was taken for the time will do if it
/// does not look like one, and no time is needed.
pub(super) fn column(
    lines: &Lines<'_>,
    shape: &Shape,
    header: Option<&Cells>,
    columns: Columns,
    needs_time: bool,
) -> Option<usize> {
    let is_other = |&i: &usize| i != columns.u && i != columns.v;
    if let Some(header) = header {
        return named_weight(header).filter(is_other);
    }
    (0..columns.count).filter(is_other).find(|&i| {
        let cells = || shape.rows.iter().map(|row| row.get(i)).filter(|cell| !cell.is_empty());
        // An unbounded capacity is a number too, and any small one will do in its place.
        let number =
            |cell: &[u8]| if lines.is_unbounded(cell) { Some(0) } else { parse_decimal(cell) };
        let Some(numbers) = cells().map(number).collect::<Option<Vec<Time>>>() else {
            return cells().all(is_dictionary);
        };
        let rises: bool =
            numbers.len() >= RISING && numbers.is_sorted() && numbers.first() < numbers.last();
        let is_time: bool = needs_time || rises || i < columns.u;
        numbers.iter().any(|&number| number < EPOCH) && !(columns.t == Some(i) && is_time)
    })
}

/// `None` for a dictionary that has no weight.
pub(super) fn read(lines: &Lines<'_>, cell: &[u8]) -> Result<Option<Weight>, ReadError> {
    if !is_dictionary(cell) {
        return lines.weight_or_unbounded(cell).map(Some);
    }
    let value_of = |key: &[u8]| {
        let mut pairs = cell[1..cell.len() - 1].split(|&byte| byte == b',').map(<[u8]>::trim_ascii);
        pairs.find_map(|pair| pair.get(1..)?.strip_prefix(key)?.get(1..)?.strip_prefix(b":"))
    };
    let value: Option<&[u8]> = value_of(b"weight").or_else(|| value_of(b"capacity"));
    value.map(|value| lines.weight_or_unbounded(value.trim_ascii())).transpose()
}
