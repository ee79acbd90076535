//! Reads a table's times, which takes the whole file: its last row may show how to read its first date.

use super::Table;
use crate::stream::formats::TimedRow;
use crate::stream::text::Lines;
use crate::stream::time::{Time, UNIT, parse_date, parse_decimal};
use crate::stream::{DateOrder, ReadError, ReadOptions};

impl Table {
    /// All rows in stable time order; `None`, with nothing read, if they have no times.
    pub(crate) fn read_in_time_order(
        &mut self,
        lines: &mut Lines<'_>,
        options: &ReadOptions,
    ) -> Result<Option<Vec<TimedRow>>, ReadError> {
        if let Some(doubt) = self.roles.doubt {
            lines.warn(
                "time",
                format_args!(
                    "{doubt}; the columns are read as {}, and --columns can change that",
                    self.roles.columns
                ),
            );
        }
        let Some(column) = self.roles.columns.t else { return Ok(None) };
        let (mut rows, mut dates) = (Vec::<TimedRow>::new(), Dates::new(options.date_order));
        let mut are_numbers: Option<bool> = None;
        while let Some(update) = self.any_row(lines)? {
            let cell: &[u8] = self.cells.get(column);
            let number: Option<Time> = parse_decimal(cell);
            let time: Time = match (*are_numbers.get_or_insert(number.is_some()), self.roles.clock)
            {
                (true, _) => number.ok_or_else(|| {
                    lines.error("expected a number for the time, as in the first row")
                })?,
                (false, None) => dates.read(lines, cell)?,
                (false, Some(clock)) => {
                    dates.read(lines, &[cell, b" ", self.cells.get(clock)].concat())?
                }
            };
            rows.push((time, update));
        }
        dates.settle(&mut rows)?;
        if let Some(span) =
            options.window.filter(|span| span.is_duration && are_numbers == Some(true))
        {
            check_seconds(lines, &rows, span.length)?;
        }
        rows.sort_by_key(|&(time, _)| time);
        Ok(Some(rows))
    }
}

/// Reads dates in both orders, until one of them fails.
struct Dates {
    order: DateOrder,
    /// The other order, and the times under it.
    other: Option<(DateOrder, Vec<Time>)>,
    /// The first line at which the two differ, as an error.
    doubt: Option<ReadError>,
    /// The times before the first order failed, under the one that is left.
    corrected: Vec<Time>,
}

impl Dates {
    fn new(given: Option<DateOrder>) -> Self {
        let other = given.is_none().then(|| (DateOrder::MonthFirst, Vec::new()));
        Self {
            order: given.unwrap_or(DateOrder::DayFirst),
            other,
            doubt: None,
            corrected: Vec::new(),
        }
    }

    fn read(&mut self, lines: &Lines<'_>, cell: &[u8]) -> Result<Time, ReadError> {
        let time: Option<Time> = parse_date(cell, self.order);
        let alternative: Option<Time> =
            self.other.as_ref().and_then(|&(order, _)| parse_date(cell, order));
        match (time, alternative, self.other.take()) {
            (Some(time), Some(alternative), Some((order, mut times))) => {
                if time != alternative && self.doubt.is_none() {
                    self.doubt = Some(lines.error("expected dates that show whether the day or the month is first; give --dates dmy or --dates mdy"));
                }
                times.push(alternative);
                self.other = Some((order, times));
            }
            (None, Some(_), Some(other)) => (self.order, self.corrected) = other,
            _ => {}
        }
        let needs: &str =
            if cfg!(feature = "formats") { "" } else { " (which needs the feature `formats`)" };
        time.or(alternative).ok_or_else(|| {
            lines.error(format_args!("expected a date such as 2024-01-31 18:00{needs}"))
        })
    }

    fn settle(self, rows: &mut [TimedRow]) -> Result<(), ReadError> {
        rows.iter_mut().zip(self.corrected).for_each(|(row, time)| row.0 = time);
        self.doubt.filter(|_| self.other.is_some()).map_or(Ok(()), Err)
    }
}

/// A duration needs seconds, and some numbers plainly are none.
fn check_seconds(lines: &Lines<'_>, rows: &[TimedRow], window: Time) -> Result<(), ReadError> {
    if rows.iter().all(|&(time, _)| time.abs() < window) {
        lines.warn("seconds", "the times are taken as seconds, so nothing expires; in other units, give --window as a plain number");
    }
    let all = |holds: fn(Time) -> bool| rows.iter().all(|&(time, _)| holds(time / UNIT));
    let is_day = |n: Time| {
        (1900..2100).contains(&(n / 10_000))
            && (1..=12).contains(&(n / 100 % 100))
            && (1..=31).contains(&(n % 100))
    };
    let guess: &str = match () {
        () if all(|time| time >= 100_000_000_000) => "milliseconds or less",
        () if all(is_day) => "dates without separators",
        () if all(|time| (1900..2100).contains(&time)) => "years",
        () => return Ok(()),
    };
    Err(ReadError::new(
        None,
        format!(
            "the times look like {guess}, not seconds; give --window as a plain number in their units"
        ),
    ))
}
