//! Messages as bytes, for an executor that spans workers.

use super::{Count, Nested};
use crate::graph::Slot;
use crate::stream::Name;

/// A value that can go from one worker to another. [`messages!`](crate::messages) implements it for a
/// message whose fields all do. The bytes have nothing to do with the width that the model counts.
pub trait Wire: Sized {
    /// Appends the value.
    fn write(&self, out: &mut Vec<u8>);

    /// Takes a value off the front, if there is one.
    fn read(bytes: &mut &[u8]) -> Option<Self>;
}

/// A small number is its own byte. Any other has a byte for its length, and then that many, the lowest first.
/// Neither way takes a branch for each byte.
impl Wire for u64 {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        if *self <= LAST_SMALL.into() {
            return out.push(*self as u8);
        }
        let (len, mut bytes) = (self.ilog2() as u8 / 8 + 1, [0; 9]);
        bytes[0] = LAST_SMALL + len;
        bytes[1..].copy_from_slice(&self.to_le_bytes());
        out.extend_from_slice(&bytes);
        out.truncate(out.len() - usize::from(8 - len));
    }

    #[inline]
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let first: u8 = *bytes.split_off_first()?;
        let len @ 1.. = usize::from(first.saturating_sub(LAST_SMALL)) else {
            return Some(first.into());
        };
        let ahead: Option<u64> = bytes.first_chunk().map(|&eight| Self::from_le_bytes(eight));
        let own: &[u8] = bytes.split_off(..len)?;
        Some(match ahead {
            Some(word) => word & Self::MAX >> (64 - 8 * len),
            None => own.iter().rev().fold(0, |word, &byte| word << 8 | Self::from(byte)),
        })
    }
}

const LAST_SMALL: u8 = u8::MAX - 8;

/// Implements [`Wire`] through a type that has it, given the conversions there and back.
macro_rules! wire_as {
    ($name:ty => $plain:ty, $there:expr, $back:expr) => {
        impl $crate::network::Wire for $name {
            #[inline]
            fn write(&self, out: &mut Vec<u8>) {
                let there: fn(Self) -> $plain = $there;
                there(*self).write(out);
            }

            #[inline]
            fn read(bytes: &mut &[u8]) -> Option<Self> {
                <$plain>::read(bytes).and_then($back)
            }
        }
    };
}
pub(in crate::network) use wire_as;

wire_as!(u32 => u64, u64::from, |number| number.try_into().ok());
wire_as!(bool => u64, u64::from, |number| (number < 2).then_some(number == 1));
wire_as!(Count => u64, |count| count.0, |number| Some(Count(number)));
wire_as!(i128 => (u64, u64), |n| ((n >> 64) as u64, n as u64), |(high, low)| Some(i128::from(high) << 64 | i128::from(low)));

impl Wire for Slot {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.number().to_le_bytes());
    }

    #[inline]
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(Self::new(u32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?)))
    }
}

impl Wire for () {
    fn write(&self, _out: &mut Vec<u8>) {}

    fn read(_bytes: &mut &[u8]) -> Option<Self> {
        Some(())
    }
}

impl Wire for String {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u64).write(out);
        out.extend(self.as_bytes());
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let len: usize = u64::read(bytes)?.try_into().ok()?;
        str::from_utf8(bytes.split_off(..len)?).ok().map(Self::from)
    }
}

impl Wire for Name {
    fn write(&self, out: &mut Vec<u8>) {
        self.number().write(out);
        if self.number().is_none() {
            self.to_string().write(out);
        }
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let number: Option<u64> = Wire::read(bytes)?;
        number.map(Self::from).or_else(|| Some(String::read(bytes)?.as_str().into()))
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

impl<T: Wire> Wire for Option<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.is_some().write(out);
        self.iter().for_each(|value| value.write(out));
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        if bool::read(bytes)? { T::read(bytes).map(Some) } else { Some(None) }
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u64).write(out);
        self.iter().for_each(|value| value.write(out));
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        (0..u64::read(bytes)?).map(|_| T::read(bytes)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    crate::messages! {
        enum Note<T> { Bare, Full { sum: i128, size: Count, inner: Option<T> } }
    }

    #[test]
    fn a_message_reads_back_the_same_and_a_part_of_one_does_not_read() {
        let notes = vec![
            Note::Full { sum: i128::MIN + 5, size: Count(u64::MAX), inner: Some(Slot::new(128)) },
            Note::Bare,
        ];
        let mut bytes = Vec::new();
        notes.write(&mut bytes);
        assert_eq!(Wire::read(&mut &bytes[..]), Some(notes));
        assert!((0..bytes.len()).all(|cut| Vec::<Note<Slot>>::read(&mut &bytes[..cut]).is_none()));
        assert_eq!(Note::<Slot>::read(&mut &[2][..]), None);
    }

    #[test]
    fn numbers_of_every_length_and_names_read_back_the_same() {
        let numbers: Vec<u64> =
            (0..64).flat_map(|bits| [1 << bits, (1 << bits) - 1]).chain(240..260).collect();
        let (value, mut bytes) =
            ((vec![Name::from("é"), Name::from(300), Name::from("")], numbers), Vec::new());
        value.write(&mut bytes);
        assert_eq!(Wire::read(&mut &bytes[..]), Some(value));
    }
}
