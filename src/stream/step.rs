//! What a line of the updates can ask for.

use super::Name;
use crate::Update;

/// What [`Reader::next_step`](super::Reader::next_step) yields.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// A plain update.
    Update(Update<Name>),
    /// `* a b c`: the vertex a comes with its edges to b and c, as one update.
    Arrival(Name, Vec<Name>),
    /// `? a`: is a in the independent set?
    Query(Name),
}
