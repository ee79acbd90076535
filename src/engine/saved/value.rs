//! The values that a saved field can have, and their conversions to and from an engine's types.
//!
//! All engines share the one type [`Value`], so the code that writes and parses JSON is compiled
//! once and not once for each engine.

/// A saved integer. The type is wide enough for every `u64` and every `i64`.
pub(crate) type Number = i128;

/// The value of a saved field.
#[derive(Debug)]
pub(crate) enum Value {
    /// An integer.
    Number(Number),
    /// A string.
    Text(String),
    /// A list whose elements all have one shape. The numbers of all elements lie in one vector, so
    /// that a long list takes one allocation.
    List(Shape, Vec<Number>),
}

/// The shape of the elements of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Each element is a bare number, as in `[1,2]`.
    Number,
    /// Each element is a tuple of this many numbers, as in `[[1,2],[3,4]]`. The count is not 0.
    Tuple(usize),
}

impl Shape {
    /// How many numbers one element has.
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Number => 1,
            Self::Tuple(width) => width,
        }
    }
}

/// A type that a saved field can have.
pub(crate) trait FieldType: Sized {
    /// The value to save, or `None` if the field is to be left out of the file.
    fn into_value(self) -> Option<Value>;

    /// Converts a saved value. Returns `None` if the value is of another kind or out of range.
    fn from_value(value: &Value) -> Option<Self>;

    /// What a field that was left out stands for, or `None` if the field is required.
    fn when_absent() -> Option<Self> {
        None
    }
}

/// A type that the elements of a saved list can have: an integer, or a tuple of integers.
pub(crate) trait Element: Sized {
    /// How an element of this type is written.
    const SHAPE: Shape;

    /// Appends the element's numbers to a list.
    fn append_to(self, numbers: &mut Vec<Number>);

    /// The element with these numbers. Returns `None` if there are too many or too few numbers, or
    /// if one is out of range.
    fn from_numbers(numbers: &[Number]) -> Option<Self>;
}

/// Lets each of these integer types be a field, and an element of a list.
macro_rules! integers {
    ($($integer:ty),+) => {$(
        impl FieldType for $integer {
            fn into_value(self) -> Option<Value> {
                Some(Value::Number(self as Number))
            }

            fn from_value(value: &Value) -> Option<Self> {
                let Value::Number(number) = *value else { return None };
                Self::try_from(number).ok()
            }
        }

        impl Element for $integer {
            const SHAPE: Shape = Shape::Number;

            #[inline]
            fn append_to(self, numbers: &mut Vec<Number>) {
                numbers.push(self as Number);
            }

            #[inline]
            fn from_numbers(numbers: &[Number]) -> Option<Self> {
                let [number] = *numbers else { return None };
                Self::try_from(number).ok()
            }
        }
    )+};
}

integers!(u16, u32, u64, usize, i64);

impl<A, B> Element for (A, B)
where
    A: Into<Number> + TryFrom<Number>,
    B: Into<Number> + TryFrom<Number>,
{
    const SHAPE: Shape = Shape::Tuple(2);

    fn append_to(self, numbers: &mut Vec<Number>) {
        numbers.extend_from_slice(&[self.0.into(), self.1.into()]);
    }

    fn from_numbers(numbers: &[Number]) -> Option<Self> {
        let [a, b] = *numbers else { return None };
        Some((A::try_from(a).ok()?, B::try_from(b).ok()?))
    }
}

impl<A, B, C> Element for (A, B, C)
where
    A: Into<Number> + TryFrom<Number>,
    B: Into<Number> + TryFrom<Number>,
    C: Into<Number> + TryFrom<Number>,
{
    const SHAPE: Shape = Shape::Tuple(3);

    fn append_to(self, numbers: &mut Vec<Number>) {
        numbers.extend_from_slice(&[self.0.into(), self.1.into(), self.2.into()]);
    }

    fn from_numbers(numbers: &[Number]) -> Option<Self> {
        let [a, b, c] = *numbers else { return None };
        Some((A::try_from(a).ok()?, B::try_from(b).ok()?, C::try_from(c).ok()?))
    }
}

impl FieldType for String {
    fn into_value(self) -> Option<Value> {
        Some(Value::Text(self))
    }

    fn from_value(value: &Value) -> Option<Self> {
        let Value::Text(text) = value else { return None };
        Some(text.clone())
    }
}

/// An optional field is left out when it is `None`.
impl<T: FieldType> FieldType for Option<T> {
    fn into_value(self) -> Option<Value> {
        self?.into_value()
    }

    fn from_value(value: &Value) -> Option<Self> {
        T::from_value(value).map(Some)
    }

    fn when_absent() -> Option<Self> {
        Some(None)
    }
}

/// A list is left out when it is empty.
impl<T: Element> FieldType for Vec<T> {
    fn into_value(self) -> Option<Value> {
        if self.is_empty() {
            return None;
        }
        let mut numbers: Vec<Number> = Vec::with_capacity(self.len() * T::SHAPE.width());
        for element in self {
            element.append_to(&mut numbers);
        }
        Some(Value::List(T::SHAPE, numbers))
    }

    fn from_value(value: &Value) -> Option<Self> {
        let Value::List(shape, numbers) = value else { return None };
        // The text `[]` shows no shape, so an empty list fits every type of element.
        if *shape != T::SHAPE && !numbers.is_empty() {
            return None;
        }
        let width: usize = T::SHAPE.width();
        let mut elements: Self = Vec::with_capacity(numbers.len() / width);
        for element in numbers.chunks(width) {
            elements.push(T::from_numbers(element)?);
        }
        Some(elements)
    }

    fn when_absent() -> Option<Self> {
        Some(Vec::new())
    }
}
