//! Which columns are the ends and which is the time: by their names, or else by their values.

use hashbrown::HashSet;

use super::cells::Cells;
use super::names::{named_ends, named_times, names_no_vertex};
use super::shape::{Shape, is_word};
use crate::stream::time::{EPOCH, Time, UNIT, is_date, parse_decimal};
use crate::stream::{Columns, ReadError};

/// The columns, and what there is to doubt about the time if it is used.
pub(super) struct Roles {
    pub(super) columns: Columns,
    /// A time of day that goes with the date in the time column.
    pub(super) clock: Option<usize>,
    pub(super) doubt: Option<&'static str>,
    /// The first column rises, and the next two look like the ends.
    pub(super) may_start_with_time: bool,
}

impl From<Columns> for Roles {
    fn from(columns: Columns) -> Self {
        Self { columns, clock: None, doubt: None, may_start_with_time: false }
    }
}

/// One column of the sample.
struct Values<'s> {
    index: usize,
    distinct: HashSet<&'s [u8]>,
    /// Empty unless all are numbers.
    numbers: Vec<Time>,
    are_dates: bool,
}

impl<'s> Values<'s> {
    fn of(rows: &'s [Cells], index: usize) -> Self {
        let cells = rows.iter().map(|row| row.get(index)).filter(|cell| !cell.is_empty());
        let numbers: Vec<Time> =
            cells.clone().map(parse_decimal).collect::<Option<_>>().unwrap_or_default();
        let are_dates: bool = cells.clone().next().is_some()
            && numbers.is_empty()
            && cells.clone().take(20).all(is_date);
        Self { index, distinct: cells.collect(), numbers, are_dates }
    }

    fn largest(&self) -> Time {
        self.numbers.iter().copied().max().unwrap_or(0)
    }

    fn is_epoch(&self) -> bool {
        self.are_dates || self.numbers.iter().min().is_some_and(|&least| least >= EPOCH)
    }

    fn is_rising(&self) -> bool {
        !self.numbers.is_empty() && self.numbers.is_sorted()
    }

    /// The share of its values that the other column has too.
    fn share_in(&self, other: &Self) -> f64 {
        self.distinct.intersection(&other.distinct).count() as f64 / self.distinct.len() as f64
    }

    fn is_like(&self, other: &Self) -> bool {
        self.share_in(other).min(other.share_in(self)) >= 0.3
    }
}

/// `header` may be one that stood in a comment.
pub(super) fn infer(shape: &Shape, header: Option<&Cells>) -> Result<Roles, ReadError> {
    let mut rest: Vec<Values<'_>> = (0..shape.width).map(|i| Values::of(&shape.rows, i)).collect();
    rest.retain(|values| !values.distinct.is_empty() || shape.rows.is_empty() || shape.width == 2);
    let named: Vec<usize> = header.map(named_times).unwrap_or_default();
    let mut leading_time: Option<usize> = None;
    let [u, v] = match header.and_then(named_ends) {
        Some(ends) => ends,
        None => {
            let is_no_end = |values: &Values<'_>| {
                values.are_dates
                    || named.contains(&values.index)
                    || header.is_some_and(|header| names_no_vertex(header, values.index))
            };
            let mut ends: Vec<&Values<'_>> =
                rest.iter().filter(|values| !is_no_end(values)).collect();
            if ends.len() < 2 && header.is_some() && rest.len() > 2 {
                return Err(unclear(shape));
            } else if ends.len() < 2 {
                ends = rest.iter().collect();
            }
            let has_time: bool = !named.is_empty() || rest.iter().any(|values| values.are_dates);
            match ends[..] {
                [first, u, v, ..] if starts_with_time([first, u, v], shape, has_time)? => {
                    leading_time = Some(first.index);
                    [u.index, v.index]
                }
                [u, v, ..] => [u.index, v.index],
                _ => [0, 1],
            }
        }
    };
    let may_start_with_time: bool = header.is_none()
        && leading_time.is_none()
        && matches!(&rest[..], [first, u, v, ..] if shape.rows.len() > 3 && first.is_rising() && u.is_like(v));
    rest.retain(|values| values.index != u && values.index != v);
    let mut roles = Roles {
        may_start_with_time,
        ..Columns { u, v, t: None, s: None, count: shape.width }.into()
    };
    let named: Vec<&Values<'_>> =
        rest.iter().filter(|values| named.contains(&values.index)).collect();
    let is_clock = |values: &Values<'_>| {
        !values.are_dates && values.distinct.iter().all(|cell| cell.contains(&b':'))
    };
    let epochs: Vec<&Values<'_>> = rest
        .iter()
        .filter(|values| values.are_dates || header.is_none() && values.is_epoch())
        .collect();
    let candidates: &[&Values<'_>] = if named.is_empty() { &epochs } else { &named };
    roles.columns.t = leading_time.or(candidates.first().map(|values| values.index));
    if let Some(date) = candidates.iter().find(|values| values.are_dates)
        && let Some(clock) = rest.iter().find(|values| is_clock(values))
    {
        (roles.columns.t, roles.clock) = (Some(date.index), Some(clock.index));
    } else if candidates.len() > 1 && leading_time.is_none() {
        roles.doubt = Some("several columns may be the time");
    } else if let (None, None, [only] | [_, only]) = (roles.columns.t, header, &rest[..]) {
        // `u v t` or `u v w t`, unless the last is a rating or a constant.
        let is_time: bool =
            only.numbers.iter().min().is_some_and(|&least| least >= 0) && only.largest() != UNIT;
        roles.columns.t = is_time.then_some(only.index);
        roles.doubt = (is_time && !only.is_rising())
            .then_some("the last column may be a weight and not a time");
    } else if roles.columns.t.is_none() && rest.iter().any(Values::is_epoch) {
        roles.doubt = Some("a column may hold times, though its name does not say so");
    }
    Ok(roles)
}

/// Whether three columns are `t u v` and not `u v w`. It is an error if they look like neither.
fn starts_with_time(
    [first, second, third]: [&Values<'_>; 3],
    shape: &Shape,
    has_time: bool,
) -> Result<bool, ReadError> {
    let has_words = |values: &Values<'_>| values.distinct.iter().take(20).all(|cell| is_word(cell));
    let dwarfs = |large: &Values<'_>, a: &Values<'_>, b: &Values<'_>| {
        !a.numbers.is_empty()
            && !b.numbers.is_empty()
            && large.largest() / 10 > a.largest().max(b.largest())
    };
    let is_fractional =
        |values: &Values<'_>| values.numbers.iter().any(|number| number % UNIT != 0);
    let stands_out: bool = dwarfs(first, second, third)
        && !is_fractional(third)
        && third.numbers.iter().all(|&n| n >= 0)
        || !first.numbers.is_empty() && has_words(second) && has_words(third)
        || is_fractional(first) && !is_fractional(second) && !is_fractional(third);
    if stands_out && first.is_rising() && !has_time {
        return Ok(true);
    }
    let is_sign: bool =
        first.numbers.iter().all(|number| number.abs() <= UNIT) && !first.numbers.is_empty();
    let is_counter: bool =
        first.is_rising() && first.numbers.windows(2).all(|pair| pair[1] - pair[0] == UNIT);
    let is_apart =
        |odd: &Values<'_>, a: &Values<'_>| odd.share_in(a) < 0.3 && a.share_in(odd) < 0.3;
    let are_others_the_ends: bool = shape.rows.len() >= 8
        && second.is_like(third)
        && (is_sign || is_counter || first.share_in(second) < 0.3)
        || first.is_like(third) && is_apart(second, first) && has_words(third)
        || second.is_epoch() && dwarfs(second, first, third);
    if stands_out || are_others_the_ends { Err(unclear(shape)) } else { Ok(false) }
}

fn unclear(shape: &Shape) -> ReadError {
    let message =
        "it is unclear which columns are the ends; say so with --columns, as in u,v,w or t,u,v";
    ReadError::new(shape.rows.first().map(|row| row.line), message)
}
