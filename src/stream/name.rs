//! Vertex names as files have them.

use std::fmt;
use std::hash::{Hash, Hasher};

/// The name of a vertex in a file: any text.
///
/// Text that is a plain 64-bit number is stored without an allocation. A name always prints as it
/// was written, so `7` and `007` are two vertices.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name(Repr);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Repr {
    Number(u64),
    Text(Box<str>),
}

impl Name {
    /// The value of a name that is a plain number.
    #[inline]
    pub fn number(&self) -> Option<u64> {
        match self.0 {
            Repr::Number(number) => Some(number),
            Repr::Text(_) => None,
        }
    }

    /// `None` if the bytes are not UTF-8.
    #[inline]
    pub(super) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        match plain_number(bytes) {
            Some(number) => Some(number.into()),
            None => str::from_utf8(bytes).ok().map(|text| Self(Repr::Text(text.into()))),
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
        Self(plain_number(text.as_bytes()).map_or_else(|| Repr::Text(text.into()), Repr::Number))
    }
}

impl Hash for Name {
    /// A name hashes as the number or the text that it holds.
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Repr::Number(number) => number.hash(state),
            Repr::Text(text) => text.hash(state),
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Number(number) => number.fmt(f),
            Repr::Text(text) => text.fmt(f),
        }
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.to_string())
    }
}
