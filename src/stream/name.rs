//! Vertex names as files have them.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

/// The name of a vertex in a file: any text.
///
/// A plain 64-bit number and a short text are stored without an allocation. A name always prints as it
/// was written, so `7` and `007` are two vertices. Numbers sort before texts.
#[derive(Clone, PartialEq, Eq)]
pub struct Name(Repr);

const SHORT: usize = 22;

/// Each name has one form.
#[derive(Clone, PartialEq, Eq)]
enum Repr {
    Number(u64),
    /// The length, and UTF-8 that is padded with zeros.
    Short(u8, [u8; SHORT]),
    Long(Box<str>),
}

impl Name {
    /// The value of a name that is a plain number.
    #[inline]
    pub fn number(&self) -> Option<u64> {
        match self.0 {
            Repr::Number(number) => Some(number),
            _ => None,
        }
    }

    /// That of a name that is no plain number.
    #[cfg(feature = "formats")]
    pub(super) fn text(&self) -> Option<&str> {
        str::from_utf8(self.value().err()?).ok()
    }

    #[inline]
    fn of_text(text: &str) -> Self {
        let mut bytes: [u8; SHORT] = [0; SHORT];
        let Some(start) = bytes.get_mut(..text.len()) else { return Self(Repr::Long(text.into())) };
        start.copy_from_slice(text.as_bytes());
        Self(Repr::Short(text.len() as u8, bytes))
    }

    /// The number, or else the bytes of the text.
    #[inline(always)]
    fn value(&self) -> Result<u64, &[u8]> {
        match &self.0 {
            Repr::Number(number) => Ok(*number),
            Repr::Short(len, bytes) => Err(&bytes[..usize::from(*len)]),
            Repr::Long(text) => Err(text.as_bytes()),
        }
    }

    /// `None` if the bytes are not UTF-8.
    #[inline]
    pub(super) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        match plain_number(bytes) {
            Some(number) => Some(number.into()),
            None => str::from_utf8(bytes).ok().map(Self::of_text),
        }
    }
}

/// Decimal digits and nothing else.
#[inline]
pub(super) fn parse_number(digits: &[u8]) -> Option<u64> {
    let mut value: u64 = 0;
    for &byte in digits {
        let digit: u8 = byte.wrapping_sub(b'0');
        if digit > 9 {
            return None;
        }
        value = value.checked_mul(10)?.checked_add(u64::from(digit))?;
    }
    (!digits.is_empty()).then_some(value)
}

/// The plain number of at most 15 digits with which `bytes` start, and its length. It reads eight
/// digits at a time, and so needs 16 bytes to look at.
#[inline(always)]
pub(super) fn leading_number(bytes: &[u8]) -> Option<(u64, usize)> {
    const POWERS: [u64; 8] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000];
    let (mut value, mut len) = leading_digits(*bytes.first_chunk()?);
    if len == 8 {
        let (rest, rest_len) = leading_digits(*bytes[8..].first_chunk()?);
        (value, len) = (value * POWERS.get(rest_len)? + rest, len + rest_len);
    }
    ((len == 1) | ((len > 1) & (bytes[0] != b'0'))).then_some((value, len))
}

#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let digits: u64 = u64::from_le_bytes(bytes) ^ (EACH * b'0' as u64);
    let above_nine: u64 = (digits | digits.wrapping_add(EACH * 0x76)) & (EACH * 0x80);
    let len: u32 = above_nine.trailing_zeros() / 8;
    // Shift the other bytes out, then join neighbouring digits, pairs and fours.
    let mut value: u64 = digits.unbounded_shl(64 - 8 * len);
    value = (value.wrapping_mul(10) + (value >> 8)) & 0x00ff_00ff_00ff_00ff;
    value = (value.wrapping_mul(100) + (value >> 16)) & 0x0000_ffff_0000_ffff;
    value = (value.wrapping_mul(10_000) + (value >> 32)) & 0xffff_ffff;
    (value, len as usize)
}

#[inline]
fn plain_number(bytes: &[u8]) -> Option<u64> {
    parse_number(bytes).filter(|_| bytes[0] != b'0' || bytes.len() == 1)
}

impl From<u64> for Name {
    #[inline]
    fn from(number: u64) -> Self {
        Self(Repr::Number(number))
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        plain_number(text.as_bytes()).map_or_else(|| Self::of_text(text), Self::from)
    }
}

impl Hash for Name {
    /// A name hashes as the number or the text that it holds.
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.value() {
            Ok(number) => number.hash(state),
            Err(text) => {
                state.write(text);
                state.write_u8(0xff);
            }
        }
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value().cmp(&other.value())
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value() {
            Ok(number) => number.fmt(f),
            Err(text) => String::from_utf8_lossy(text).fmt(f),
        }
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::fingerprint;

    #[test]
    fn a_text_of_any_length_hashes_sorts_and_prints_as_that_text() {
        let texts = ["", "a", "a\0", &"a".repeat(SHORT), &"a".repeat(SHORT + 1), "b", "é"];
        for text in texts {
            assert_eq!(fingerprint(&Name::from(text)), fingerprint(text));
            assert_eq!(Name::from(text).to_string(), text);
        }
        assert!(texts.map(Name::from).is_sorted_by(|a, b| a < b) && Name::from("9") < "".into());
    }
}
