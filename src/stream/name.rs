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
