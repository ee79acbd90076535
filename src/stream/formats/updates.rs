//! `+ a b`, `+ a b 2.5`, `- a b`, `+ a` and `- a`; `= ITEM`, `! ITEM` and `~ ITEM`; and as steps, `* a b c` and `? a`.

use super::Next;
use crate::stream::name::parse_number;
use crate::stream::text::Lines;
use crate::stream::time::parse_decimal;
use crate::stream::{Name, ReadError, Step};
use crate::{Item, Pinnable, Update};

pub(super) fn next(lines: &mut Lines<'_>, wants_weights: bool, pinnable: Option<Pinnable>) -> Next {
    if !lines.advance_to_data()? {
        return Ok(None);
    }
    update(lines, wants_weights, pinnable).map(Some)
}

pub(in crate::stream) fn next_step(
    lines: &mut Lines<'_>,
    wants_weights: bool,
    pinnable: Option<Pinnable>,
) -> Result<Option<Step>, ReadError> {
    if !lines.advance_to_data()? {
        return Ok(None);
    }
    let mut fields = lines.fields();
    Ok(Some(match (fields.next(), fields.next()) {
        (Some(b"*"), Some(v)) => {
            Step::Arrival(lines.name(v)?, fields.map(|w| lines.name(w)).collect::<Result<_, _>>()?)
        }
        (Some(b"?"), Some(v)) if fields.next().is_none() => Step::Query(lines.name(v)?),
        (Some(b"*" | b"?"), _) => {
            return Err(lines.error("expected `? a`, or `* a` and the neighbours of a"));
        }
        _ => Step::Update(update(lines, wants_weights, pinnable)?),
    }))
}

fn update(
    lines: &Lines<'_>,
    wants_weights: bool,
    pinnable: Option<Pinnable>,
) -> Result<Update<Name>, ReadError> {
    let mut fields = lines.fields();
    let name = |field: &[u8]| lines.name(field);
    Ok(match (fields.next(), fields.next(), fields.next(), fields.next()) {
        (Some(b"+"), Some(a), Some(b), None) => Update::InsertEdge(name(a)?, name(b)?),
        (Some(b"+"), Some(a), Some(b), Some(weight))
            if fields.next().is_none()
                && (parse_decimal(weight).is_some() || lines.is_unbounded(weight)) =>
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
                wants_weights.then(|| lines.weight_or_unbounded(weight)).transpose()?,
            )
        }
        (Some(b"-"), Some(a), Some(b), None) => Update::RemoveEdge(name(a)?, name(b)?),
        (Some(b"+"), Some(a), None, _) => Update::InsertVertex(name(a)?),
        (Some(b"-"), Some(a), None, _) => Update::RemoveVertex(name(a)?),
        (Some(b"="), ..) => Update::Pin(item(lines, pinnable)?),
        (Some(b"!"), ..) => Update::Ban(item(lines, pinnable)?),
        (Some(b"~"), ..) => Update::Lift(item(lines, pinnable)?),
        (Some(b"*" | b"?"), ..) => {
            return Err(lines.error(
                "a line with `*` or `?` is no plain update, and cannot be windowed, given sides, compared or sent to workers",
            ));
        }
        _ => {
            return Err(lines
                .error("expected `+` or `-` and then one or two names, or `+ a b` and a weight"));
        }
    })
}

/// The fields after the sign.
#[cold]
fn item(lines: &Lines<'_>, kind: Option<Pinnable>) -> Result<Item<Name>, ReadError> {
    let kind: Pinnable =
        kind.ok_or_else(|| lines.error("expected `+` or `-`, since this engine takes no pins"))?;
    let (count, expected): (usize, &str) = match kind {
        Pinnable::Member | Pinnable::Covering => (1, "one name"),
        Pinnable::Pair | Pinnable::Cluster => (2, "two names"),
        Pinnable::Color => (2, "a name and a colour from 0"),
    };
    let (fields, wrong) = (lines.fields().skip(1).collect::<Vec<&[u8]>>(), || {
        lines.error(format_args!("expected {expected} after the sign"))
    });
    if fields.len() != count {
        return Err(wrong());
    }
    let color =
        || parse_number(fields[1]).and_then(|color| color.try_into().ok()).ok_or_else(wrong);
    kind.item(lines.name(fields[0])?, || lines.name(fields[1]), color)
}
