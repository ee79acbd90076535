//! `+ a b`, `+ a b 2.5`, `- a b`, `+ a` and `- a`.

use super::Next;
use crate::Update;
use crate::stream::text::Lines;
use crate::stream::time::parse_decimal;

pub(super) fn next(lines: &mut Lines<'_>, wants_weights: bool) -> Next {
    if !lines.advance_to_data()? {
        return Ok(None);
    }
    let mut fields = lines.fields();
    let name = |field: &[u8]| lines.name(field);
    Ok(Some(match (fields.next(), fields.next(), fields.next(), fields.next()) {
        (Some(b"+"), Some(a), Some(b), None) => Update::InsertEdge(name(a)?, name(b)?),
        (Some(b"+"), Some(a), Some(b), Some(weight))
            if fields.next().is_none() && parse_decimal(weight).is_some() =>
        {
            if !wants_weights {
                lines.warn(
                    "weights",
                    format_args!("line {}: edge weights are ignored", lines.number()),
                );
            }
            Update::insertion(
                name(a)?,
                name(b)?,
                wants_weights.then(|| lines.weight(weight)).transpose()?,
            )
        }
        (Some(b"-"), Some(a), Some(b), None) => Update::RemoveEdge(name(a)?, name(b)?),
        (Some(b"+"), Some(a), None, _) => Update::InsertVertex(name(a)?),
        (Some(b"-"), Some(a), None, _) => Update::RemoveVertex(name(a)?),
        _ => {
            return Err(lines
                .error("expected `+` or `-` and then one or two names, or `+ a b` and a weight"));
        }
    }))
}
