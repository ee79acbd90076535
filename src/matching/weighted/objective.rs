//! What an exact matching by weight optimizes, and how all objectives become one: the largest total of
//! the edges' *values*.

use crate::engine::saved::{Field, State};
use crate::graph::Weight;

/// What an exact matching by weight optimizes.
///
/// # Example
/// ```
/// use symbreak::Keyed;
/// use symbreak::matching::{Assignment, Objective};
///
/// let edges = [("a", "x", 10), ("a", "y", 2), ("b", "x", 3), ("a", "z", -1)];
/// let total = |objective| -> Result<f64, symbreak::Error> {
///     Ok(Keyed::from_weighted_edges(edges, Assignment::new(objective))?.matching_weight().to_f64())
/// };
/// assert_eq!(total(Objective::MaxWeight)?, 10.0); // a-x alone
/// assert_eq!(total(Objective::MaxPairs)?, 5.0); // a-y and b-x
/// assert_eq!(total(Objective::MinCost)?, 2.0); // a-z and b-x
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Objective {
    /// The heaviest matching, with any number of pairs. An edge whose weight is not positive is never
    /// matched.
    #[default]
    MaxWeight,
    /// As many pairs as possible, whatever the signs of the weights, and of those matchings the heaviest.
    MaxPairs,
    /// As many pairs as possible, whatever the signs of the weights, and of those matchings the cheapest.
    /// The weights are then costs.
    MinCost,
}

/// What each pair is worth beyond its weight, in millionths, if the number of pairs comes first.
///
/// One more pair must outweigh any difference in weight. Two matchings differ in at most 2³⁰ edges along
/// an alternating path, and a weight with its inertia is below 2⁶¹, so that difference is below 2⁹¹.
pub(super) const PAIR_BONUS: i128 = 1 << 92;

/// The saved objective, which is left out if it is the default.
const OBJECTIVE: Field<Option<String>> = Field::new("objective");

impl Objective {
    /// All objectives.
    pub const ALL: &[Self] = &[Self::MaxWeight, Self::MaxPairs, Self::MinCost];

    /// The name on the command line and in a saved state, such as `min-cost`.
    pub fn name(self) -> &'static str {
        match self {
            Self::MaxWeight => "max-weight",
            Self::MaxPairs => "max-pairs",
            Self::MinCost => "min-cost",
        }
    }

    /// Whether the number of pairs comes before their weight.
    #[inline(always)]
    pub(super) fn counts_pairs(self) -> bool {
        self != Self::MaxWeight
    }

    /// What every pair is worth, whatever its weight.
    #[inline(always)]
    pub(super) fn bonus(self) -> i128 {
        if self.counts_pairs() { PAIR_BONUS } else { 0 }
    }

    /// What a weight adds to the value of its edge, in millionths. A cost counts against the edge.
    #[inline(always)]
    pub(super) fn gain(self, weight: Weight) -> i64 {
        if self == Self::MinCost { -weight.0 } else { weight.0 }
    }

    /// The value of an edge, in millionths. The best matching is the one with the largest total value.
    #[inline(always)]
    pub(super) fn value(self, weight: Weight) -> i128 {
        self.bonus() + i128::from(self.gain(weight))
    }

    /// Adds the objective to a saved state.
    pub(super) fn save_to(self, state: &mut State) {
        state.put(OBJECTIVE, (self != Self::default()).then(|| self.name().to_owned()));
    }

    /// The objective in a saved state, or `None` if its name is unknown.
    pub(super) fn load_from(state: &State) -> Option<Self> {
        let Some(name) = state.get(OBJECTIVE)? else { return Some(Self::default()) };
        Self::ALL.iter().copied().find(|objective| objective.name() == name)
    }
}
