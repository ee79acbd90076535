//! Turns a user's value into JSON, unless the JSON would not give the value back.
//!
//! `serde_json` writes NaN, the infinities and `Some(None)` as `null`, and writes values that are
//! nested more deeply than its own parser accepts. A state with such a value would be saved without
//! complaint and then fail to load. So the value is first walked by a serializer that writes
//! nothing and only looks for these cases.

use std::io;

use serde::ser::{self, Error as _, Serialize, Serializer};
use serde_json::Error;

/// The deepest nesting of arrays and objects that a value may have. The parser stops at 128 levels,
/// of which the saved state around the value takes a few.
const MAX_DEPTH: u8 = 120;

/// The JSON text of `value`, or an error if that text would not give the value back. `what` names
/// the value in the error, as in "a key".
pub(super) fn to_json(value: &impl Serialize, what: &str) -> io::Result<String> {
    let refusal = |cause: Error| {
        io::Error::new(io::ErrorKind::InvalidInput, format!("{what} cannot be saved: {cause}"))
    };
    value.serialize(Checker { depth: 0, is_in_some: false }).map_err(refusal)?;
    serde_json::to_string(value).map_err(refusal)
}

/// A serializer that writes nothing, and fails on a value that JSON would not give back.
#[derive(Clone, Copy)]
struct Checker {
    /// The number of JSON arrays and objects around the current value.
    depth: u8,
    /// Whether the current value lies directly inside a `Some`. JSON has no mark for `Some`, so a
    /// `null` here would come back as `None`.
    is_in_some: bool,
}

impl Checker {
    /// The checker for the parts of a value that JSON wraps in this many arrays or objects.
    fn deeper(self, levels: u8) -> Result<Self, Error> {
        let depth: u8 = self.depth + levels;
        if depth > MAX_DEPTH {
            return Err(Error::custom("it is nested too deeply"));
        }
        Ok(Self { depth, is_in_some: false })
    }

    /// Checks a value that JSON writes as `null`.
    fn check_null(self) -> Result<(), Error> {
        if self.is_in_some {
            return Err(Error::custom("JSON cannot tell its `Some` from `None`"));
        }
        Ok(())
    }
}

/// Writes serializer methods that always succeed, for the values that JSON keeps exactly.
macro_rules! accept {
    ($($method:ident($($argument:ty),*)),+) => {$(
        fn $method(self, $(_: $argument),*) -> Result<(), Error> {
            Ok(())
        }
    )+};
}

/// Writes the serializer methods that begin a compound value, and their associated types. The
/// number after `by` is how many levels JSON nests the parts: an enum's variant adds an object.
macro_rules! enter {
    ($($method:ident($($argument:ty),*) -> $kind:ident by $levels:literal),+) => {$(
        type $kind = Self;

        fn $method(self, $(_: $argument),*) -> Result<Self, Error> {
            self.deeper($levels)
        }
    )+};
}

impl Serializer for Checker {
    type Ok = ();
    type Error = Error;

    accept! {
        serialize_bool(bool), serialize_char(char), serialize_str(&str), serialize_bytes(&[u8]),
        serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64),
        serialize_u8(u8), serialize_u16(u16), serialize_u32(u32), serialize_u64(u64),
        serialize_i128(i128), serialize_u128(u128),
        serialize_unit_variant(&'static str, u32, &'static str)
    }

    enter! {
        serialize_seq(Option<usize>) -> SerializeSeq by 1,
        serialize_tuple(usize) -> SerializeTuple by 1,
        serialize_tuple_struct(&'static str, usize) -> SerializeTupleStruct by 1,
        serialize_tuple_variant(&'static str, u32, &'static str, usize)
            -> SerializeTupleVariant by 2,
        serialize_map(Option<usize>) -> SerializeMap by 1,
        serialize_struct(&'static str, usize) -> SerializeStruct by 1,
        serialize_struct_variant(&'static str, u32, &'static str, usize)
            -> SerializeStructVariant by 2
    }

    fn serialize_f32(self, value: f32) -> Result<(), Error> {
        self.serialize_f64(value.into())
    }

    fn serialize_f64(self, value: f64) -> Result<(), Error> {
        if value.is_finite() {
            Ok(())
        } else {
            Err(Error::custom(format_args!("JSON has no {value}")))
        }
    }

    fn serialize_none(self) -> Result<(), Error> {
        self.check_null()
    }

    fn serialize_unit(self) -> Result<(), Error> {
        self.check_null()
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<(), Error> {
        self.check_null()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Error> {
        value.serialize(Self { is_in_some: true, ..self })
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<(), Error> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        value: &T,
    ) -> Result<(), Error> {
        value.serialize(self.deeper(1)?)
    }
}

/// Implements serde's traits for compound values, so that each part of such a value is checked.
macro_rules! each_part {
    ($($kind:ident: $($method:ident($($name:ty)?)),+;)+) => {$(
        impl ser::$kind for Checker {
            type Ok = ();
            type Error = Error;

            $(
                fn $method<T: Serialize + ?Sized>(
                    &mut self,
                    $(_: $name,)?
                    part: &T,
                ) -> Result<(), Error> {
                    part.serialize(*self)
                }
            )+

            accept!(end());
        }
    )+};
}

each_part! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key(), serialize_value();
    SerializeStruct: serialize_field(&'static str);
    SerializeStructVariant: serialize_field(&'static str);
}
