//! Messages, and how wide they are.

use std::fmt::Debug;

use crate::graph::Slot;

/// The c in the model's limit of c · log n bits for one message.
pub const WORDS_PER_MESSAGE: u32 = 4;

/// What nodes send. Declare a type with [`messages!`](crate::messages), which derives the width.
/// The executor trusts the width that a hand-written implementation states.
pub trait Message: Clone + Debug + Send + Sync + 'static {
    /// The name under which a trace lists it.
    fn kind(&self) -> &'static str;

    /// Its width, where a node's id takes `word` bits.
    fn bits(&self, word: u32) -> u32;
}

/// A part of a message. The executor trusts the width that an implementation states.
pub trait Field {
    /// Its width, where a node's id takes `word` bits.
    fn bits(&self, word: u32) -> u32;
}

impl Field for bool {
    fn bits(&self, _word: u32) -> u32 {
        1
    }
}

impl Field for Slot {
    fn bits(&self, word: u32) -> u32 {
        word
    }
}

/// A count, such as a degree or a colour: one word, or more if its value needs that.
impl Field for u32 {
    fn bits(&self, word: u32) -> u32 {
        word.max(Self::BITS - self.leading_zeros())
    }
}

/// 64 bits whatever its value, as for a random number.
impl Field for u64 {
    fn bits(&self, _word: u32) -> u32 {
        Self::BITS
    }
}

/// A signed sum: one word, or more if its value needs that.
impl Field for i128 {
    fn bits(&self, word: u32) -> u32 {
        word.max(1 + Self::BITS - self.unsigned_abs().leading_zeros())
    }
}

/// Nothing, for an order or a note whose arrival says it all.
impl Field for () {
    fn bits(&self, _word: u32) -> u32 {
        0
    }
}

/// A count that can outgrow 32 bits, such as a weight: one word, or more if its value needs that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Count(pub u64);

impl Field for Count {
    fn bits(&self, word: u32) -> u32 {
        word.max(u64::BITS - self.0.leading_zeros())
    }
}

/// What can stand for a type parameter of a message: any plain [`Field`].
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

impl<T: Field> Field for Option<T> {
    fn bits(&self, word: u32) -> u32 {
        1 + self.as_ref().map_or(0, |value| value.bits(word))
    }
}

/// Declares an enum of [`Message`](crate::network::Message)s. The width of each is that of its
/// [`Field`](crate::network::Field)s, plus the bits that tell the variants apart. It may have type
/// parameters, which stand for [`Payload`](crate::network::Payload)s.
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
                const TAG: u32 = [$(stringify!($variant)),+].len().next_power_of_two().ilog2();
                match self {
                    $(Self::$variant $({ $($field),+ })? => {
                        TAG $($(+ $crate::network::Field::bits($field, _word))+)?
                    }),+
                }
            }
        }

        // Under `for<'any>`, a bound that does not hold leaves the trait out instead of being an error.
        impl $(<$($parameter),+>)? $crate::network::Wire for $name $(<$($parameter),+>)?
        where
            $($($(for<'any> $kind: $crate::network::Wire,)+)?)+
        {
            #[inline]
            fn write(&self, out: &mut ::std::vec::Vec<u8>) {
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
