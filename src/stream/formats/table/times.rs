//! Reads a table's times, which takes the whole file: its last row may show how to read its first date.

use super::Table;
use crate::stream::formats::TimedRow;
use crate::stream::formats::words::word;
use crate::stream::text::Lines;
use crate::stream::time::{Time, UNIT, parse_date, parse_decimal};
use crate::stream::{DateOrder, ReadError, ReadOptions, Span};

impl Table {
    /// All rows in stable time order; `None`, with nothing read, if they have no times.
    pub(crate) fn read_in_time_order(
        &mut self,
        lines: &mut Lines<'_>,
        options: &ReadOptions,
        notes: &mut Vec<String>,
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
        if let Some(span) = options.window.filter(|_| are_numbers == Some(true)) {
            let is_named_date: bool = self
                .header
                .as_ref()
                .is_some_and(|header| word(header.get(column)).contains("date"));
            notes.extend(
                convert(lines, &mut rows, span, is_named_date)?
                    .map(|unit| format!("times in {unit}")),
            );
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

const DAY: Time = 86_400;

/// The time of a number such as `20240131`.
fn compact_date(time: Time) -> Option<Time> {
    let n: Time =
        Some(time / UNIT).filter(|n| time % UNIT == 0 && (1900..2100).contains(&(n / 10_000)))?;
    parse_date(
        format!("{}-{}-{}", n / 10_000, n / 100 % 100, n % 100).as_bytes(),
        DateOrder::DayFirst,
    )
}

/// A duration needs seconds, and some numbers plainly are none. Nor can dates be subtracted as numbers, so a plain
/// span counts their days. Returns what the times were taken for, if they are changed.
fn convert(
    lines: &Lines<'_>,
    rows: &mut [TimedRow],
    span: Span,
    is_named_date: bool,
) -> Result<Option<&'static str>, ReadError> {
    if let Some(dates) = rows.iter().map(|row| compact_date(row.0)).collect::<Option<Vec<Time>>>() {
        rows.iter_mut()
            .zip(dates)
            .for_each(|(row, date)| row.0 = if span.is_duration { date } else { date / DAY });
        return Ok(Some("days, written as YYYYMMDD"));
    }
    let all = |range: std::ops::Range<Time>| {
        span.is_duration && rows.iter().all(|row| range.contains(&(row.0 / UNIT)))
    };
    let since_1970 = |digits: u32| all(10_i128.pow(digits)..10_i128.pow(digits + 3));
    let (unit, to_seconds): (&str, fn(Time) -> Time) = match () {
        () if since_1970(11) => ("milliseconds", |time| time / 1000),
        () if since_1970(14) => ("microseconds", |time| time / 1_000_000),
        () if since_1970(17) => ("nanoseconds", |time| time / 1_000_000_000),
        () if is_named_date && all(20_000..80_000) => ("a spreadsheet's days", |time| time * DAY),
        () if all(1900..2100) => {
            return Err(ReadError::new(
                None,
                "the times look like years, not seconds; give --window as a plain number of them",
            ));
        }
        () => {
            if span.is_duration && rows.iter().all(|row| row.0.abs() < span.length) {
                lines.warn("seconds", "the times are taken as seconds, so nothing expires; in other units, give --window as a plain number");
            }
            return Ok(None);
        }
    };
    rows.iter_mut().for_each(|row| row.0 = to_seconds(row.0));
    Ok(Some(unit))
}
