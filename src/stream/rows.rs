//! One line of each format, as an update.

use super::lines::Lines;
use super::name::parse_number;
use super::{Columns, Name, ReadError};
use crate::Update;

pub(super) fn seq(lines: &Lines<'_>, vertices: usize) -> Result<Update<Name>, ReadError> {
    let mut numbers = lines.fields().map(parse_number);
    match (numbers.next(), numbers.next(), numbers.next(), numbers.next()) {
        (Some(Some(kind)), Some(Some(u)), Some(Some(v)), None) => {
            seq_numbers(lines, [kind, u, v], vertices)
        }
        _ => Err(lines.error(SEQ_LINE)),
    }
}

const SEQ_LINE: &str = "expected `1 u v` or `0 u v` with whole numbers u and v";

#[inline(always)]
pub(super) fn seq_numbers(
    lines: &Lines<'_>,
    [kind, u, v]: [u64; 3],
    vertices: usize,
) -> Result<Update<Name>, ReadError> {
    if kind > 1 {
        return Err(lines.error(SEQ_LINE));
    }
    if u.max(v) >= vertices as u64 {
        return Err(lines.error(format_args!("expected ids below {vertices}, the header's count")));
    }
    Ok(if kind == 1 {
        Update::InsertEdge(u.into(), v.into())
    } else {
        Update::RemoveEdge(u.into(), v.into())
    })
}

pub(super) fn updates(lines: &Lines<'_>) -> Result<Update<Name>, ReadError> {
    let mut fields = lines.fields();
    let name = |field: &[u8]| name(lines, field);
    match (fields.next(), fields.next(), fields.next(), fields.next()) {
        (Some(b"+"), Some(a), Some(b), None) => Ok(Update::InsertEdge(name(a)?, name(b)?)),
        (Some(b"-"), Some(a), Some(b), None) => Ok(Update::RemoveEdge(name(a)?, name(b)?)),
        (Some(b"+"), Some(a), None, _) => Ok(Update::InsertVertex(name(a)?)),
        (Some(b"-"), Some(a), None, _) => Ok(Update::RemoveVertex(name(a)?)),
        _ => Err(lines.error("expected `+` or `-` and then one or two names")),
    }
}

pub(super) fn edge(lines: &Lines<'_>, columns: Columns) -> Result<Update<Name>, ReadError> {
    let (mut u, mut v, mut count): (&[u8], &[u8], usize) = (&[], &[], 0);
    for field in lines.fields() {
        u = if count == columns.u { field } else { u };
        v = if count == columns.v { field } else { v };
        count += 1;
    }
    if count != columns.count {
        return Err(lines.error(format_args!("expected {} columns", columns.count)));
    }
    Ok(Update::InsertEdge(name(lines, u)?, name(lines, v)?))
}

/// A positive whole number.
pub(super) fn weight(field: &[u8]) -> Option<u64> {
    parse_number(field).filter(|&weight| weight > 0)
}

#[inline]
pub(super) fn name(lines: &Lines<'_>, field: &[u8]) -> Result<Name, ReadError> {
    let text: Option<Name> =
        Name::from_bytes(field).filter(|_| !field.iter().any(u8::is_ascii_control));
    text.ok_or_else(|| lines.error("expected names in UTF-8, without control characters"))
}
