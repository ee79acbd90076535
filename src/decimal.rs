//! Decimal numbers from text, without floating point.

pub(crate) const PLACES: u32 = 18;

/// A number such as `-12`, `0,5` or `1.2e9`, times 10^[`PLACES`], and whether it has no further places.
pub(crate) fn parse(text: &[u8]) -> Option<(i128, bool)> {
    let text: &str = str::from_utf8(text).ok()?;
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let unsigned: &str = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, ""));
    let mut place: i64 =
        whole.len() as i64 + i64::from(exponent.parse::<i16>().ok()?) + i64::from(PLACES);
    let (mut value, mut is_exact): (i128, bool) = (0, true);
    for digit in whole.chars().chain(fraction.chars()) {
        let digit: u32 = digit.to_digit(10)?;
        if place > 0 {
            (value, place) = (value.checked_mul(10)?.checked_add(digit.into())?, place - 1);
        } else {
            is_exact &= digit == 0;
        }
    }
    value = value.checked_mul(i128::checked_pow(10, place.max(0) as u32)?)?;
    let is_number: bool = whole.len() + fraction.len() > 0 && value <= i128::MAX / 2;
    is_number.then_some((if text.starts_with('-') { -value } else { value }, is_exact))
}
