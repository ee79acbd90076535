//! Writes an engine's saved [`State`] as a JSON object, and parses it again.
//!
//! The object has the engine's named fields, and then `solution`. This code knows no engine: it
//! accepts a field of any name whose value is an integer, a string, or a list of integers or of
//! equally long tuples of integers. Names and types are checked when the engine is restored.

use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::engine::saved::State;
use crate::engine::saved::value::{Number, Shape, Value};

/// The key of the solution, which is the one field that every engine has.
const SOLUTION: &str = "solution";

impl Serialize for State {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        for (name, value) in self.fields() {
            object.serialize_entry(name, value)?;
        }
        object.serialize_entry(SOLUTION, &self.solution)?;
        object.end()
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => serializer.serialize_i128(*number),
            Self::Text(text) => serializer.serialize_str(text),
            Self::List(Shape::Number, numbers) => numbers.as_slice().serialize(serializer),
            Self::List(Shape::Tuple(width), numbers) => {
                serializer.collect_seq(numbers.chunks(*width))
            }
        }
    }
}

impl<'de> Deserialize<'de> for State {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(StateVisitor)
    }
}

/// Parses the object of one engine.
struct StateVisitor;

impl<'de> Visitor<'de> for StateVisitor {
    type Value = State;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the state of an engine")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<State, A::Error> {
        let mut state = State::default();
        let mut has_solution: bool = false;
        while let Some(name) = object.next_key::<String>()? {
            if name != SOLUTION {
                // A repeated field is kept. No engine will read it, which makes loading fail.
                state.push(name, object.next_value()?);
            } else if has_solution {
                return Err(de::Error::duplicate_field(SOLUTION));
            } else {
                state.solution = object.next_value()?;
                has_solution = true;
            }
        }
        Ok(state)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

/// Parses the value of one field.
struct ValueVisitor;

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an integer, a string or a list")
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Value, E> {
        Ok(Value::Number(number.into()))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Value, E> {
        Ok(Value::Number(number.into()))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        let mut numbers: Vec<Number> = Vec::new();
        let mut first_shape: Option<Shape> = None;
        while let Some(shape) = list.next_element_seed(ElementParser::of_list(&mut numbers))? {
            // The numbers are stored flat, so elements of mixed shapes could not be told apart.
            if *first_shape.get_or_insert(shape) != shape {
                return Err(de::Error::custom("the elements of a list differ in shape"));
            }
        }
        Ok(Value::List(first_shape.unwrap_or(Shape::Number), numbers))
    }
}

/// Parses one element of a list or of a tuple, and returns the element's shape. The element's
/// numbers go straight into the list's vector, so a tuple needs no allocation of its own.
struct ElementParser<'a> {
    /// The numbers of the list so far.
    numbers: &'a mut Vec<Number>,
    /// Whether the element lies inside a tuple, and so must be a bare number.
    is_in_tuple: bool,
}

impl<'a> ElementParser<'a> {
    /// A parser for an element of a list, which is a number or a tuple.
    fn of_list(numbers: &'a mut Vec<Number>) -> Self {
        Self { numbers, is_in_tuple: false }
    }

    /// A parser for an element of a tuple, which is a number.
    fn of_tuple(numbers: &'a mut Vec<Number>) -> Self {
        Self { numbers, is_in_tuple: true }
    }
}

impl<'de> DeserializeSeed<'de> for ElementParser<'_> {
    type Value = Shape;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Shape, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for ElementParser<'_> {
    type Value = Shape;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_in_tuple { "an integer" } else { "an integer or a tuple of them" })
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Shape, E> {
        self.numbers.push(number.into());
        Ok(Shape::Number)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Shape, E> {
        self.numbers.push(number.into());
        Ok(Shape::Number)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut tuple: A) -> Result<Shape, A::Error> {
        if self.is_in_tuple {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        }
        let mut width: usize = 0;
        while tuple.next_element_seed(ElementParser::of_tuple(self.numbers))?.is_some() {
            width += 1;
        }
        // An empty tuple adds no numbers, so a list of them would pass for an empty list.
        if width == 0 {
            return Err(de::Error::invalid_length(0, &self));
        }
        Ok(Shape::Tuple(width))
    }
}
