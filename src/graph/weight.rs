//! The weight of an edge, and sums of weights: decimal numbers that are exact to six places.

use std::fmt;
use std::str::FromStr;

use super::Error;
use crate::decimal;

const MILLION: i64 = 1_000_000;
/// How [`Weight::UNBOUNDED`] is printed and serialized.
const UNBOUNDED_TEXT: &str = "inf";

/// The weight, score or capacity of an edge: a number from −10¹² to 10¹², with six decimal places.
///
/// Arithmetic on weights is exact. A float may miss six places by the rounding noise of its own
/// arithmetic, as `0.1 + 0.2` does. For an `f64` that means by at most 10⁻¹⁰, or for a large number by at
/// most 3 · 10⁻⁸. A number other than 0 never becomes 0, since it may be a tiny score and not noise.
/// Nothing else is rounded unless you ask for it.
///
/// # Example
/// ```
/// use symbreak::{Error, Weight};
///
/// assert_eq!(Weight::new(0.87)?.to_string(), "0.87");
/// assert_eq!(Weight::new(0.1 + 0.2)?.to_string(), "0.3");
/// assert_eq!(Weight::new(2.0 / 3.0), Err(Error::WeightTooPrecise));
/// assert_eq!(Weight::rounded(2.0 / 3.0), "0.666667".parse());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Text", into = "Text")
)]
// So that an update or an item with one needs no padding.
#[repr(Rust, packed(4))]
pub struct Weight(pub(crate) i64);

impl Weight {
    /// No weight at all.
    pub const ZERO: Self = Self(0);
    /// What an edge weighs unless it is given another weight.
    pub const ONE: Self = Self(MILLION);
    /// 10¹². The least weight is its negative.
    pub const MAX: Self = Self(MILLION * MILLION * MILLION);
    /// The capacity of an arc that can carry any amount. It is greater than every other weight, and
    /// prints as `inf`.
    ///
    /// Only [`flow::Capacity`](crate::flow::Capacity) takes it. Any other engine refuses it with
    /// [`Error::InvalidWeight`]. No number and no text converts to it, so an infinity that comes from a
    /// division by zero is still an error. Its [`millionths`](Self::millionths), and its share of a
    /// [`Total`], are `i64::MAX`.
    ///
    /// # Example
    /// ```
    /// use symbreak::{Error, Keyed, Weight, flow::Capacity};
    ///
    /// let mut pipes = Keyed::new(Capacity::default());
    /// pipes.set_terminals("well", "town")?;
    /// pipes.insert_weighted_edge("well", "pump", Weight::UNBOUNDED)?;
    /// pipes.insert_weighted_edge("pump", "town", 20)?;
    /// assert_eq!(pipes.total_flow().to_f64(), 20.0);
    /// let refusal = pipes.set_edge_weight("pump", "town", Weight::UNBOUNDED);
    /// assert_eq!(refusal, Err(Error::UnboundedFlow));
    /// # Ok::<(), Error>(())
    /// ```
    pub const UNBOUNDED: Self = Self(i64::MAX);

    /// Whether this is [`UNBOUNDED`](Self::UNBOUNDED).
    #[inline(always)]
    pub(crate) const fn is_unbounded(self) -> bool {
        self.0 == Self::UNBOUNDED.0
    }

    /// This number. It is an error if that is NaN, is out of range or has more than six decimal places.
    #[inline]
    pub fn new(number: impl IntoWeight) -> Result<Self, Error> {
        number.into_weight()
    }

    /// The nearest weight, for a computed score. It is an error if that is NaN or out of range.
    pub fn rounded(number: f64) -> Result<Self, Error> {
        if number.is_nan() || number.abs() > Self::MAX.to_f64() {
            return Err(Error::InvalidWeight);
        }
        Ok(Self(number as i64 * MILLION + (number.fract() * MILLION as f64).round() as i64))
    }

    /// The weight of this many millionths.
    pub fn from_millionths(millionths: i64) -> Result<Self, Error> {
        Self::in_range(millionths.into())
    }

    /// The exact value, times a million.
    #[inline]
    pub const fn millionths(self) -> i64 {
        self.0
    }

    /// The value, as near as floating point gets.
    pub fn to_f64(self) -> f64 {
        if self.is_unbounded() { f64::INFINITY } else { Total::from(self).to_f64() }
    }

    #[inline]
    fn in_range(millionths: i128) -> Result<Self, Error> {
        let fits: bool = millionths.unsigned_abs() <= Self::MAX.0 as u128;
        if fits { Ok(Self(millionths as i64)) } else { Err(Error::InvalidWeight) }
    }

    /// The nearest weight, and whether that is the number itself.
    pub(crate) fn nearest(text: &[u8]) -> Result<(Self, bool), Error> {
        const STEP: i128 = 10i128.pow(decimal::PLACES) / MILLION as i128;
        let (value, is_exact) = decimal::parse(text).ok_or(Error::InvalidWeight)?;
        Ok((
            Self::in_range((value + value.signum() * STEP / 2) / STEP)?,
            is_exact && value % STEP == 0,
        ))
    }
}

/// A number that can be a [`Weight`].
pub trait IntoWeight {
    /// As [`Weight::new`].
    fn into_weight(self) -> Result<Weight, Error>;
}

impl IntoWeight for Weight {
    #[inline]
    fn into_weight(self) -> Result<Weight, Error> {
        Ok(self)
    }
}

macro_rules! integers {
    ($($integer:ty),+) => {$(
        impl IntoWeight for $integer {
            #[inline]
            fn into_weight(self) -> Result<Weight, Error> {
                Weight::in_range(self as i128 * i128::from(MILLION))
            }
        }
    )+};
}

integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

/// The share by which an `f64` may be off, and still stand for a weight. It covers the noise of some
/// hundreds of operations.
const F64_NOISE: f64 = 1024.0 * f64::EPSILON;
/// The noise that is forgiven in any `f64`, however small. A difference such as `4096.1 - 4096.0` has
/// the noise of its operands, and not of its result.
const MIN_F64_NOISE: f64 = 1e-10;
/// The most noise that is forgiven in an `f64`. More could not be told from a seventh decimal place.
const MAX_F64_NOISE: f64 = 3e-8;
/// From this size on, an `f64` is too coarse to show a seventh decimal place reliably.
const MAX_F64_WITH_NOISE: f64 = 2e8;
/// An `f32` has only seven digits, so it may be off by the noise of one or two operations.
const F32_NOISE: f64 = 2.0 * f32::EPSILON as f64;

/// A float stands for the decimal that it prints as, or for a weight that it misses by rounding noise.
impl IntoWeight for f64 {
    #[inline]
    fn into_weight(self) -> Result<Weight, Error> {
        if self.abs() < MAX_F64_WITH_NOISE {
            // Adding a half and truncating rounds to the nearest millionth, without a call of `round`.
            let millionths = (self * MILLION as f64 + 0.5_f64.copysign(self)) as i64;
            let distance: f64 = (millionths as f64 / MILLION as f64 - self).abs();
            let noise: f64 = (F64_NOISE * self.abs()).clamp(MIN_F64_NOISE, MAX_F64_NOISE);
            if distance <= noise && (millionths != 0 || self == 0.0) {
                return Ok(Weight(millionths));
            }
        }
        large_or_imprecise(self)
    }
}

/// The weight that `number` prints as, or the reason why it is none.
#[inline(never)]
fn large_or_imprecise(number: f64) -> Result<Weight, Error> {
    let nearest: Weight = Weight::rounded(number)?;
    // Printing is slow, and a whole number needs none.
    if number.fract() == 0.0 { Ok(nearest) } else { number.to_string().parse() }
}

/// A float stands for the decimal that it prints as, or for a weight that it misses by rounding noise.
impl IntoWeight for f32 {
    fn into_weight(self) -> Result<Weight, Error> {
        let (nearest, is_exact) = Weight::nearest(self.to_string().as_bytes())?;
        let number = f64::from(self);
        if is_exact || (nearest.to_f64() - number).abs() <= F32_NOISE * number.abs() {
            Ok(nearest)
        } else {
            Err(Error::WeightTooPrecise)
        }
    }
}

/// From text such as `-3`, `0.87` or `2.5e3`.
impl FromStr for Weight {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match Self::nearest(text.as_bytes())? {
            _ if text.contains(',') => Err(Error::InvalidWeight),
            (weight, true) => Ok(weight),
            (_, false) => Err(Error::WeightTooPrecise),
        }
    }
}

/// A weight is serialized as its decimal text, which no format rounds.
#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(transparent)]
struct Text(String);

#[cfg(feature = "serde")]
impl From<Weight> for Text {
    fn from(weight: Weight) -> Self {
        Self(weight.to_string())
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Text> for Weight {
    type Error = Error;

    fn try_from(text: Text) -> Result<Self, Error> {
        if text.0 == UNBOUNDED_TEXT { Ok(Self::UNBOUNDED) } else { text.0.parse() }
    }
}

/// An exact sum of weights. No graph can make it overflow. It is serialized as its millionths.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Total(pub(crate) i128);

impl Total {
    /// The exact value, times a million.
    pub const fn millionths(self) -> i128 {
        self.0
    }

    /// The value, as near as floating point gets.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / MILLION as f64
    }

    /// The whole number, or else the nearest that a total can be.
    pub fn whole(number: u128) -> Self {
        Self(i128::try_from(number).unwrap_or(i128::MAX).saturating_mul(MILLION.into()))
    }
}

impl From<Weight> for Total {
    fn from(weight: Weight) -> Self {
        Self(weight.0.into())
    }
}

impl std::iter::Sum<Weight> for Total {
    fn sum<I: Iterator<Item = Weight>>(weights: I) -> Self {
        Self(weights.map(|weight| i128::from(weight.0)).sum())
    }
}

/// With as many decimal places as it needs. For a fixed number of them, print [`to_f64`](Self::to_f64).
impl fmt::Display for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (size, million) = (self.0.unsigned_abs(), MILLION as u128);
        let text: String = format!("{}.{:06}", size / million, size % million);
        f.pad_integral(self.0 >= 0, "", text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl fmt::Debug for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_unbounded() {
            return f.pad_integral(true, "", UNBOUNDED_TEXT);
        }
        fmt::Display::fmt(&Total::from(*self), f)
    }
}

impl fmt::Debug for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_kept_exactly_or_refused() {
        for text in [
            "0",
            "-0.000001",
            "0.87",
            "100",
            "-20.5",
            "999999999999.25",
            "98765432101.1",
            "-1000000000000",
        ] {
            let weight = Weight::new(text.parse::<f64>().unwrap()).unwrap();
            assert_eq!((weight.to_string().as_str(), text.parse()), (text, Ok(weight)));
        }
        assert_eq!([Weight::new(0.87f32), Weight::new(3u8)], ["0.87".parse(), "30e-1".parse()]);
        for number in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1.000001e12] {
            assert_eq!(
                [Weight::new(number), Weight::rounded(number)],
                [Err(Error::InvalidWeight); 2]
            );
        }
        for refused in
            [Weight::new(u64::MAX), Weight::from_millionths(i64::MIN), "1,5".parse(), "".parse()]
        {
            assert_eq!(refused, Err(Error::InvalidWeight));
        }
        for refused in [
            Weight::new(0.1234567),
            Weight::new(1e-7),
            Weight::new(1e-20),
            Weight::new(66206.4 * 62556.5),
            Weight::new(207049494.5804191),
            Weight::new(1e-7f32),
            Weight::new(1000000.0000001),
            Weight::new(1.0f32 / 3.0),
            "1e-30".parse(),
        ] {
            assert_eq!(refused, Err(Error::WeightTooPrecise));
        }
        assert_eq!(Weight::nearest(b"-0.0000015"), Ok((Weight(-2), false)));
    }

    #[test]
    fn rounding_noise_in_a_float_is_forgiven() {
        let sum: f64 = std::iter::repeat_n(0.1, 1000).sum();
        for (number, text) in [
            (0.1 + 0.2, "0.3"),
            (1.1 - 1.0, "0.1"),
            (-1.1 * 1.1, "-1.21"),
            (4096.1 - 4096.0, "0.1"),
            (sum, "100"),
            (123456789.1 + 0.2, "123456789.3"),
        ] {
            assert_eq!(Weight::new(number), text.parse(), "{number}");
        }
        assert_eq!(Weight::new(0.1f32 + 0.6f32), "0.7".parse());
    }
}
