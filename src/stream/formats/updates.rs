//! `+ a b`, `- a b`, `+ a` and `- a`.

use super::Next;
use crate::Update;
use crate::stream::text::Lines;

pub(super) fn next(lines: &mut Lines<'_>) -> Next {
    if !lines.advance_to_data()? {
        return Ok(None);
    }
    let mut fields = lines.fields();
    let name = |field: &[u8]| lines.name(field);
    Ok(Some(match (fields.next(), fields.next(), fields.next(), fields.next()) {
        (Some(b"+"), Some(a), Some(b), None) => Update::InsertEdge(name(a)?, name(b)?),
        (Some(b"-"), Some(a), Some(b), None) => Update::RemoveEdge(name(a)?, name(b)?),
        (Some(b"+"), Some(a), None, _) => Update::InsertVertex(name(a)?),
        (Some(b"-"), Some(a), None, _) => Update::RemoveVertex(name(a)?),
        _ => return Err(lines.error("expected `+` or `-` and then one or two names")),
    }))
}
