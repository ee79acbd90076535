//! Serialization of messages, for a network whose nodes are divided among several *workers*, which
//! are threads or processes.

use super::{Count, Nested};
use crate::graph::Slot;
use crate::stream::Name;

/// A value that can be sent as bytes from one worker (a thread or process) to another.
///
/// [`messages!`](crate::messages) implements this trait for a message whose fields all implement
/// it. The number of bytes has nothing to do with the width that the model counts.
pub trait Wire: Sized {
    /// Appends the bytes of this value to `out`.
    fn write(&self, out: &mut Vec<u8>);

    /// Reads a value from the front of `bytes`, and advances `bytes` past that value. Returns
    /// `None` if the bytes end too soon or encode no such value.
    fn read(bytes: &mut &[u8]) -> Option<Self>;
}

/// The largest number that is written as a single byte. The eight byte values above this number
/// stand for the lengths 1 to 8 of a larger number.
const MAX_SINGLE_BYTE: u8 = u8::MAX - 8;

/// A number up to 247 is written as one byte. A larger number is written as one byte for its
/// length, followed by its significant bytes in little-endian order. Unlike an encoding with a
/// continuation bit, this one needs no branch for each byte.
impl Wire for u64 {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        if *self <= MAX_SINGLE_BYTE.into() {
            out.push(*self as u8);
            return;
        }
        let len: u8 = self.ilog2() as u8 / 8 + 1;
        let mut encoded: [u8; 9] = [0; 9];
        encoded[0] = MAX_SINGLE_BYTE + len;
        encoded[1..].copy_from_slice(&self.to_le_bytes());
        // A copy of fixed size is faster than one of variable size, so all nine bytes are appended
        // and the high zero bytes are then cut off.
        out.extend_from_slice(&encoded);
        out.truncate(out.len() - usize::from(8 - len));
    }

    #[inline]
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let first: u8 = *bytes.split_off_first()?;
        if first <= MAX_SINGLE_BYTE {
            return Some(first.into());
        }
        let len = usize::from(first - MAX_SINGLE_BYTE);
        let next_eight: Option<u64> = bytes.first_chunk().map(|&eight| Self::from_le_bytes(eight));
        let significant: &[u8] = bytes.split_off(..len)?;
        let number: u64 = match next_eight {
            // One load has read the whole number, and the mask removes the bytes that follow it.
            Some(word) => word & (Self::MAX >> (64 - 8 * len)),
            // Within eight bytes of the end of the input, the number is read byte by byte.
            None => significant.iter().rev().fold(0, |word, &byte| (word << 8) | Self::from(byte)),
        };
        Some(number)
    }
}

/// Implements [`Wire`] for the `Copy` type `$name` by way of the type `$plain`, which has `Wire`.
///
/// `$encode` converts a `$name` to a `$plain`. `$decode` converts back, and returns `None` for a
/// `$plain` that stands for no `$name`.
macro_rules! wire_as {
    ($name:ty => $plain:ty, $encode:expr, $decode:expr) => {
        impl $crate::network::Wire for $name {
            #[inline]
            fn write(&self, out: &mut Vec<u8>) {
                // The annotation lets a caller pass a closure without naming its parameter's type.
                let encode: fn(Self) -> $plain = $encode;
                encode(*self).write(out);
            }

            #[inline]
            fn read(bytes: &mut &[u8]) -> Option<Self> {
                <$plain>::read(bytes).and_then($decode)
            }
        }
    };
}
pub(in crate::network) use wire_as;

wire_as!(u32 => u64, u64::from, |number| number.try_into().ok());
wire_as!(bool => u64, u64::from, |number| match number {
    0 => Some(false),
    1 => Some(true),
    _ => None,
});
wire_as!(Count => u64, |count| count.0, |number| Some(Count(number)));
wire_as!(
    i128 => (u64, u64),
    |number| ((number >> 64) as u64, number as u64),
    |(high, low)| Some((i128::from(high) << 64) | i128::from(low))
);

/// A node's id is always written as four bytes, in little-endian order.
impl Wire for Slot {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.number().to_le_bytes());
    }

    #[inline]
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let encoded: [u8; 4] = bytes.split_off(..4)?.try_into().ok()?;
        Some(Self::new(u32::from_le_bytes(encoded)))
    }
}

impl Wire for () {
    fn write(&self, _out: &mut Vec<u8>) {}

    fn read(_bytes: &mut &[u8]) -> Option<Self> {
        Some(())
    }
}

/// A string is written as its length in bytes, followed by its UTF-8.
impl Wire for String {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u64).write(out);
        out.extend(self.as_bytes());
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let len: usize = u64::read(bytes)?.try_into().ok()?;
        let text: &str = str::from_utf8(bytes.split_off(..len)?).ok()?;
        Some(text.into())
    }
}

/// A name is written as an optional number, followed by its text if the name is not a number.
impl Wire for Name {
    fn write(&self, out: &mut Vec<u8>) {
        self.number().write(out);
        if self.number().is_none() {
            self.to_string().write(out);
        }
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        match Option::<u64>::read(bytes)? {
            Some(number) => Some(number.into()),
            None => Some(String::read(bytes)?.as_str().into()),
        }
    }
}

impl<M: Wire> Wire for Nested<M> {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        M::read(bytes).map(Self)
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }

    #[inline]
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some((A::read(bytes)?, B::read(bytes)?))
    }
}

/// An option is written as a flag, followed by the value if there is a value.
impl<T: Wire> Wire for Option<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.is_some().write(out);
        if let Some(value) = self {
            value.write(out);
        }
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let is_some: bool = bool::read(bytes)?;
        let value: Self = if is_some { Some(T::read(bytes)?) } else { None };
        Some(value)
    }
}

/// A vector is written as its length, followed by its elements.
impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u64).write(out);
        for value in self {
            value.write(out);
        }
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let len: u64 = u64::read(bytes)?;
        // No memory is reserved in advance, since a corrupt length could be huge.
        let mut values: Self = Vec::new();
        for _ in 0..len {
            values.push(T::read(bytes)?);
        }
        Some(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    crate::messages! {
        enum Note<T> { Bare, Full { sum: i128, size: Count, inner: Option<T> } }
    }

    #[test]
    fn messages_read_back_the_same_and_truncated_or_unknown_ones_are_refused() {
        let notes = vec![
            Note::Full { sum: i128::MIN + 5, size: Count(u64::MAX), inner: Some(Slot::new(128)) },
            Note::Bare,
        ];
        let mut bytes = Vec::new();
        notes.write(&mut bytes);
        assert_eq!(Wire::read(&mut &bytes[..]), Some(notes));
        assert!((0..bytes.len()).all(|cut| Vec::<Note<Slot>>::read(&mut &bytes[..cut]).is_none()));
        // `Note` has the tags 0 and 1 only.
        assert_eq!(Note::<Slot>::read(&mut &[2][..]), None);
    }

    #[test]
    fn numbers_of_every_length_and_names_read_back_the_same() {
        // These lie on both sides of every change of length, including that after a single byte.
        let numbers: Vec<u64> =
            (0..64).flat_map(|bits| [1 << bits, (1 << bits) - 1]).chain(240..260).collect();
        let names: Vec<Name> = vec![Name::from("é"), Name::from(300), Name::from("")];
        let value = (names, numbers);
        let mut bytes = Vec::new();
        value.write(&mut bytes);
        assert_eq!(Wire::read(&mut &bytes[..]), Some(value));
    }
}
