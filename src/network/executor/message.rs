//! Messages, and their widths in bits.
//!
//! The CONGEST model limits a message to O(log n) bits. The *width* of a message is the number of
//! bits that the model charges for it, whatever its size in memory. A *word* is the width of a
//! node's id: ⌈log₂ n⌉ bits, and at least 8.

use std::fmt::Debug;

use crate::graph::Slot;

/// The most words that one message may have, where a word is the width of a node's id. This is the
/// c in the model's limit of c · log n bits.
pub const WORDS_PER_MESSAGE: u32 = 4;

/// A value that nodes send to each other.
///
/// Declare a type of messages with [`messages!`](crate::messages), which derives their widths. The
/// executor trusts the width that a hand-written implementation states.
pub trait Message: Clone + Debug + Send + Sync + 'static {
    /// Returns the name under which the trace and the log list this message.
    fn kind(&self) -> &'static str;

    /// Returns the width of this message in bits, given that a node's id takes `word` bits.
    fn bits(&self, word: u32) -> u32;
}

/// A part of a message. The executor trusts the width that an implementation states.
pub trait Field {
    /// Returns the width of this field in bits, given that a node's id takes `word` bits.
    fn bits(&self, word: u32) -> u32;
}

/// A flag takes one bit.
impl Field for bool {
    fn bits(&self, _word: u32) -> u32 {
        1
    }
}

/// A node's id takes one word.
impl Field for Slot {
    fn bits(&self, word: u32) -> u32 {
        word
    }
}

/// A count, such as a degree or a colour, takes one word, or more bits if its value needs them.
impl Field for u32 {
    fn bits(&self, word: u32) -> u32 {
        word.max(Self::BITS - self.leading_zeros())
    }
}

/// A `u64` takes 64 bits whatever its value, as a random number does. For a large count, use
/// [`Count`].
impl Field for u64 {
    fn bits(&self, _word: u32) -> u32 {
        Self::BITS
    }
}

/// A signed sum takes one word, or more bits if its magnitude and its sign need them.
impl Field for i128 {
    fn bits(&self, word: u32) -> u32 {
        let magnitude_bits: u32 = Self::BITS - self.unsigned_abs().leading_zeros();
        word.max(1 + magnitude_bits)
    }
}

/// The unit type takes no bits. It is the payload of a message that informs just by arriving.
impl Field for () {
    fn bits(&self, _word: u32) -> u32 {
        0
    }
}

/// A count that can outgrow 32 bits, such as a weight. A `Count` takes one word, or more bits if
/// its value needs them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Count(pub u64);

impl Field for Count {
    fn bits(&self, word: u32) -> u32 {
        word.max(u64::BITS - self.0.leading_zeros())
    }
}

/// A type that can stand for a type parameter of a message. Every [`Field`] that is plain, copyable
/// data is a payload.
pub trait Payload: Field + Copy + Debug + Eq + Send + Sync + 'static {}

impl<T: Field + Copy + Debug + Eq + Send + Sync + 'static> Payload for T {}

/// One message as a field of another, so that a protocol can be built from parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Nested<M>(pub M);

impl<M: Message> Field for Nested<M> {
    fn bits(&self, word: u32) -> u32 {
        self.0.bits(word)
    }
}

/// An option takes one bit that says whether there is a value, and then the bits of the value.
impl<T: Field> Field for Option<T> {
    fn bits(&self, word: u32) -> u32 {
        1 + self.as_ref().map_or(0, |value| value.bits(word))
    }
}

/// Declares an enum of [`Message`](crate::network::Message)s.
///
/// The width of a message is the sum of the widths of its [`Field`](crate::network::Field)s, plus
/// the bits that tell the variants apart. The enum may have type parameters, which stand for
/// [`Payload`](crate::network::Payload)s. If all fields implement [`Wire`](crate::network::Wire),
/// so does the enum.
///
/// # Example
/// ```
/// use symbreak::engine::Slot;
/// use symbreak::network::Message;
///
/// symbreak::messages! {
///     enum Note { Ping, Pong { friend: Slot, is_happy: bool } }
/// }
/// assert_eq!(Note::Pong { friend: Slot::new(3), is_happy: true }.bits(20), 1 + 20 + 1);
/// ```
#[macro_export]
macro_rules! messages {
    ($(#[$about:meta])* $visibility:vis enum $name:ident $(<$($parameter:ident),+>)? {
        $($(#[$doc:meta])* $variant:ident $({ $($field:ident: $kind:ty),+ $(,)? })?),+ $(,)?
    }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $visibility enum $name $(<$($parameter),+>)? {
            $($(#[$doc])* $variant $({ $(#[allow(missing_docs)] $field: $kind),+ })?),+
        }

        impl $(<$($parameter: $crate::network::Payload),+>)? $crate::network::Message
            for $name $(<$($parameter),+>)?
        {
            fn kind(&self) -> &'static str {
                match self {
                    $(Self::$variant { .. } => stringify!($variant)),+
                }
            }

            #[inline]
            fn bits(&self, _word: u32) -> u32 {
                // The tag that tells k variants apart takes ⌈log₂ k⌉ bits.
                const TAG: u32 = [$(stringify!($variant)),+].len().next_power_of_two().ilog2();
                match self {
                    $(Self::$variant $({ $($field),+ })? => {
                        TAG $($(+ $crate::network::Field::bits($field, _word))+)?
                    }),+
                }
            }
        }

        // A field that lacks `Wire` would make a plain bound a compile error. Under `for<'any>`,
        // the enum just goes without `Wire`.
        impl $(<$($parameter),+>)? $crate::network::Wire for $name $(<$($parameter),+>)?
        where
            $($($(for<'any> $kind: $crate::network::Wire,)+)?)+
        {
            #[inline]
            fn write(&self, out: &mut ::std::vec::Vec<u8>) {
                // A macro cannot number the variants, so the code counts them as it tries each.
                let mut _tag: u64 = 0;
                $(
                    #[allow(irrefutable_let_patterns)]
                    if let Self::$variant $({ $($field),+ })? = self {
                        $crate::network::Wire::write(&_tag, out);
                        $($($crate::network::Wire::write($field, out);)+)?
                    }
                    _tag += 1;
                )+
            }

            #[inline]
            fn read(bytes: &mut &[u8]) -> ::std::option::Option<Self> {
                // The tag counts down, and is zero at the variant that was written.
                let mut _tag: u64 = $crate::network::Wire::read(bytes)?;
                $(
                    if _tag == 0 {
                        return ::std::option::Option::Some(Self::$variant $({ $($field: $crate::network::Wire::read(bytes)?),+ })?);
                    }
                    _tag -= 1;
                )+
                ::std::option::Option::None
            }
        }
    };
}
