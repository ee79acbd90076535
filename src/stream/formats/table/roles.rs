//! Which columns are the ends and which is the time: by their names, or else by their values.
//!
//! The ends need *evidence*: a known header, two columns with one kind of name, or no other column that could be one.

use hashbrown::HashSet;

use super::cells::Cells;
use super::extras::{action, direction};
use super::names::{named_ends, named_times, named_weight, names_no_vertex};
use super::shape::{Shape, is_number, is_word};
use crate::stream::time::{EPOCH, Time, UNIT, is_date, parse_decimal};
use crate::stream::{Columns, ReadError};

/// The columns, and what there is to doubt about the time if it is used.
pub(super) struct Roles {
    pub(super) columns: Columns,
    /// A time of day that goes with the date in the time column.
    pub(super) clock: Option<usize>,
    pub(super) doubt: Option<&'static str>,
    /// What there is to doubt about the ends.
    pub(super) doubt_of_ends: Option<&'static str>,
}

impl From<Columns> for Roles {
    fn from(columns: Columns) -> Self {
        Self { columns, clock: None, doubt: None, doubt_of_ends: None }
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

    /// Whether most of its values are numbers.
    fn is_numeric(&self) -> bool {
        2 * self.distinct.iter().filter(|cell| is_number(cell)).count() > self.distinct.len()
    }

    fn is_fractional(&self) -> bool {
        self.numbers.iter().any(|number| number % UNIT != 0)
    }

    /// Whether it holds what no end does: dates, arrows, dictionaries, or what its row is.
    fn is_no_end(&self) -> bool {
        let all = |holds: fn(&[u8]) -> bool| self.distinct.iter().all(|cell| holds(cell));
        self.are_dates
            || all(|cell| matches!(cell, b"->" | b"--" | b"<->" | b"=>" | [b'{', .., b'}']))
            || all(|cell| cell.len() > 1 && action(cell).is_some())
            || all(|cell| direction(cell).is_some())
    }

    fn is_same_kind(&self, other: &Self) -> bool {
        self.share_in(other) > 0.0
            || self.is_numeric() == other.is_numeric()
                && self.is_fractional() == other.is_fractional()
    }

    fn is_like(&self, other: &Self) -> bool {
        self.share_in(other).min(other.share_in(self)) >= 0.3
    }
}

/// `header` may be one that stood in a comment.
pub(super) fn infer(
    shape: &Shape,
    header: Option<&Cells>,
    is_bipartite: bool,
) -> Result<Roles, ReadError> {
    let mut rest: Vec<Values<'_>> = (0..shape.width).map(|i| Values::of(&shape.rows, i)).collect();
    rest.retain(|values| !values.distinct.is_empty() || shape.rows.is_empty() || shape.width == 2);
    let named: Vec<usize> = header.map(named_times).unwrap_or_default();
    let has_dates =
        |column: &usize| rest.iter().any(|values| values.index == *column && values.are_dates);
    let Ends { columns: [u, v], leading_time, doubt } = match header.and_then(named_ends) {
        Some(columns) if rest.len() < 4 || !columns.iter().all(has_dates) => {
            Ends { columns, leading_time: None, doubt: None }
        }
        _ => ends_by_values(&rest, shape, header, &named, is_bipartite)?,
    };
    rest.retain(|values| values.index != u && values.index != v);
    let mut roles = Roles {
        doubt_of_ends: doubt,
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
    } else if roles.columns.t.is_none()
        && rest
            .iter()
            .any(|values| values.is_epoch() || values.is_rising() && values.distinct.len() > 1)
    {
        roles.doubt = Some("the window counts rows, though a column may hold times");
    }
    Ok(roles)
}

struct Ends {
    columns: [usize; 2],
    leading_time: Option<usize>,
    doubt: Option<&'static str>,
}

/// `times` are the columns that the header names so.
fn ends_by_values(
    all: &[Values<'_>],
    shape: &Shape,
    header: Option<&Cells>,
    times: &[usize],
    is_bipartite: bool,
) -> Result<Ends, ReadError> {
    let is_no_end = |values: &Values<'_>| {
        values.is_no_end()
            || times.contains(&values.index)
            || header.is_some_and(|header| names_no_vertex(header, values.index))
    };
    let mut ends: Vec<&Values<'_>> = all.iter().filter(|values| !is_no_end(values)).collect();
    let is_wide: bool = shape.width >= shape.rows.len().max(5)
        && header.is_none()
        && all.iter().all(Values::is_numeric);
    if ends.len() < 2 && header.is_some() && all.len() > 2 || is_wide || is_square(shape) {
        return Err(unclear(shape));
    } else if ends.len() < 2 {
        ends = all.iter().collect();
    }
    let has_time: bool = !times.is_empty() || all.iter().any(|values| values.are_dates);
    let (u, v, others) = match ends[..] {
        [first, u, v, ..] if starts_with_time([first, u, v], shape, has_time)? => {
            // A header that does not call it a time speaks against that.
            let ends =
                Ends { columns: [u.index, v.index], leading_time: Some(first.index), doubt: None };
            return if header.is_none() || u.share_in(v) > 0.0 {
                Ok(ends)
            } else {
                Err(unclear(shape))
            };
        }
        [u, v, ref others @ ..] => (u, v, others),
        _ => return Ok(Ends { columns: [0, 1], leading_time: None, doubt: None }),
    };
    let could_be_end = |other: &&Values<'_>| {
        !other.is_fractional()
            && !other.is_epoch()
            && header.and_then(named_weight) != Some(other.index)
    };
    let fits_better = |other: &&Values<'_>| {
        !other.is_numeric() && other.share_in(u) > 0.0 && v.share_in(u) == 0.0
    };
    let are_alike: bool = is_bipartite || u.is_same_kind(v);
    if !are_alike && others.iter().any(could_be_end)
        || !is_bipartite && others.iter().any(fits_better)
    {
        return Err(unclear(shape));
    }
    let doubt: Option<&str> = match others {
        _ if !are_alike => Some(
            "the two ends do not look like one kind of name; if they are not, --bipartite says so",
        ),
        _ if header.is_some() && !is_bipartite && u.is_numeric() && u.share_in(v) > 0.0 => Some(
            "the two ends are read as numbers of one kind of thing; if they are not, give --bipartite",
        ),
        [third, ..]
            if header.is_none() && shape.rows.len() > 3 && u.is_rising() && v.is_like(third) =>
        {
            Some(
                "the first column may be a time and not an end; if so, say it with --columns, as in t,u,v",
            )
        }
        _ => None,
    };
    Ok(Ends { columns: [u.index, v.index], leading_time: None, doubt })
}

/// Whether it may be a matrix: as many rows of numbers as columns, with zeros on the diagonal.
fn is_square(shape: &Shape) -> bool {
    let has_zero = |(i, row): (usize, &Cells)| {
        parse_decimal(row.get(i)) == Some(0) && row.iter().all(is_number)
    };
    shape.width > 2
        && shape.rows.len() == shape.width
        && shape.rows.iter().enumerate().all(has_zero)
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
    let stands_out: bool = dwarfs(first, second, third)
        && !third.is_fractional()
        && !(third.distinct.len() == 1 && first.share_in(second) > 0.0)
        && third.numbers.iter().all(|&n| n >= 0)
        || !first.numbers.is_empty() && has_words(second) && has_words(third)
        || first.is_fractional() && !second.is_fractional() && !third.is_fractional();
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
    let text = |cell: &[u8]| String::from_utf8_lossy(cell).chars().take(30).collect::<String>();
    let edges: Vec<String> = shape
        .rows
        .iter()
        .take(3)
        .map(|row| format!("{:?} to {:?}", text(row.get(0)), text(row.get(1))))
        .collect();
    let message: String = format!(
        "it is unclear which columns are the ends; say so with --columns, as in u,v{}, or name another --format, such as sif or matrix. \
         The first two of the {} columns would give the edges {}",
        ",w".repeat(shape.width.clamp(2, 12) - 2),
        shape.width,
        edges.join(", ")
    );
    ReadError::new(shape.rows.first().map(|row| row.line), message)
}
