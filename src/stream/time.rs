//! Times and spans, exact to 18 decimal places.

use std::str::FromStr;

use super::ParseOptionError;
use crate::decimal;

/// What comes first in a date such as `01/02/2024`, parsed from `dmy` or `mdy`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// That is the first of February.
    DayFirst,
    /// That is the second of January.
    MonthFirst,
}

/// A number of the file's units, or of seconds since 1970, times [`UNIT`].
pub(super) type Time = i128;

pub(super) const UNIT: Time = 10i128.pow(decimal::PLACES);

/// Seconds since 1970 have been above this since 1973.
pub(super) const EPOCH: Time = 100_000_000 * UNIT;

/// The length of a time window, parsed from text.
///
/// A plain number, such as `3600` or `0.5`, is in the file's own units. With `ms`, `s`, `m`, `h`, `d` or
/// `w` after it, it is a duration, for times that are dates or seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub(super) length: Time,
    pub(super) is_duration: bool,
}

impl FromStr for Span {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, ParseOptionError> {
        let number: &str = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let millis: Option<Time> = match &text[number.len()..] {
            "ms" => Some(1),
            "" | "s" => Some(1000),
            "m" | "min" => Some(60_000),
            "h" => Some(3_600_000),
            "d" => Some(86_400_000),
            "w" => Some(604_800_000),
            _ => None,
        };
        let length = parse_decimal(number.as_bytes()).filter(|_| !number.contains(','));
        match length.zip(millis).and_then(|(length, millis)| (length / 1000).checked_mul(millis)) {
            Some(length @ 1..) => Ok(Self { length, is_duration: number != text }),
            _ => Err(ParseOptionError(
                "expected a positive number, or a duration such as 500ms, 30s, 10m, 2h, 7d or 4w"
                    .into(),
            )),
        }
    }
}

/// A number such as `-12`, `0,5` or `1.2e9`. Any two that it gives can be subtracted.
pub(super) fn parse_decimal(text: &[u8]) -> Option<Time> {
    decimal::parse(text).map(|(value, _)| value)
}

/// A date, with any time of day and any offset from UTC after it. The order matters only for `01/02/2024`
/// and `01-02-2024`.
#[cfg(feature = "formats")]
pub(super) fn parse_date(text: &[u8], order: DateOrder) -> Option<Time> {
    text.iter()
        .any(u8::is_ascii_digit)
        .then(|| by_patterns(text, order).or_else(|| by_standards(text)))?
}

/// The other forms of ISO 8601, such as `20240131T100000Z`, and those of RFC 2822.
#[cfg(feature = "formats")]
fn by_standards(text: &[u8]) -> Option<Time> {
    let text: &str =
        str::from_utf8(text).ok().filter(|text| text.len() > 10 && text.contains([':', 'T']))?;
    let in_utc =
        || jiff::tz::Offset::UTC.to_timestamp(text.parse::<jiff::civil::DateTime>().ok()?).ok();
    let as_mail = || jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(text).ok();
    let stamp: jiff::Timestamp = text.parse().ok().or_else(in_utc).or_else(as_mail)?;
    Some(stamp.as_nanosecond() * (UNIT / 1_000_000_000))
}

#[cfg(feature = "formats")]
fn by_patterns(text: &[u8], order: DateOrder) -> Option<Time> {
    use jiff::fmt::strtime::BrokenDownTime;

    /// The first pattern that `text` starts with and that `read` accepts, and the rest.
    fn first<'t, T>(
        text: &'t [u8],
        patterns: &[&str],
        read: impl Fn(&BrokenDownTime) -> Option<T>,
    ) -> Option<(T, &'t [u8])> {
        patterns.iter().find_map(|pattern| {
            let (parts, length) = BrokenDownTime::parse_prefix(pattern, text).ok()?;
            let rest: &[u8] = &text[length..];
            let gap: usize = rest.iter().take_while(|byte| b" ,T_".contains(byte)).count();
            Some((
                read(&parts).filter(|_| !rest.first().is_some_and(u8::is_ascii_digit))?,
                &rest[gap..],
            ))
        })
    }

    const PLAIN: [&str; 15] = [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%Y.%m.%d",
        "%d.%m.%Y",
        "%d.%m.%y",
        "%d %b %Y",
        "%d %B %Y",
        "%d-%b-%Y",
        "%d-%b-%y",
        "%d/%b/%Y",
        "%b %d, %Y",
        "%B %d, %Y",
        "%b %d %Y",
        "%B %d %Y",
        "%a, %d %b %Y",
    ];
    let by_order: [&str; 3] = match order {
        DateOrder::DayFirst => ["%d/%m/%Y", "%d/%m/%y", "%d-%m-%Y"],
        DateOrder::MonthFirst => ["%m/%d/%Y", "%m/%d/%y", "%m-%d-%Y"],
    };
    const CLOCKS: [&str; 4] = ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
    let read_date =
        |parts: &BrokenDownTime| parts.to_date().ok().filter(|date| date.year() >= 1000);
    let (date, rest) =
        first(text, &PLAIN, read_date).or_else(|| first(text, &by_order, read_date))?;
    let (clock, rest) =
        first(rest, &CLOCKS, |parts| parts.to_time().ok()).unwrap_or((Default::default(), rest));
    let offset: i32 = match rest {
        b"" | b"Z" | b"z" | b"UTC" | b"GMT" => 0,
        _ => first(rest, &["%:z", "%z", "%:::z"], BrokenDownTime::offset)
            .filter(|found| found.1.is_empty())?
            .0
            .seconds(),
    };
    let since_1970 =
        date.to_datetime(clock).duration_since(jiff::civil::datetime(1970, 1, 1, 0, 0, 0, 0));
    Some(since_1970.as_nanos() * (UNIT / 1_000_000_000) - Time::from(offset) * UNIT)
}

#[cfg(not(feature = "formats"))]
pub(super) fn parse_date(_text: &[u8], _order: DateOrder) -> Option<Time> {
    None
}

pub(super) fn is_date(text: &[u8]) -> bool {
    [DateOrder::DayFirst, DateOrder::MonthFirst]
        .iter()
        .any(|&order| parse_date(text, order).is_some())
}
