//! The sides that a program has declared for the vertices of a bipartite graph.
//!
//! The graph only records them. An engine that needs a bipartite graph checks the edges against them.

use super::{Error, Graph, Slot, Vertex};

/// One of the two sides of a bipartite graph, such as the riders and the vans of an
/// [assignment](crate::matching::Assignment).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Side {
    /// The side that is named first in a pair. The rows of a matrix are on it.
    Left,
    /// The side that is named second in a pair. The columns of a matrix are on it.
    Right,
}

impl Side {
    /// The other side.
    #[inline]
    pub fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// Declared sides.
impl Graph {
    /// Declares on which side `v` is, and returns whether that is news. It is an [`Error::WrongSide`] if
    /// `v` has been declared to be on the other side. O(1) amortized.
    pub fn declare_side(&mut self, v: Vertex, side: Side) -> Result<bool, Error> {
        match self.declared_side(v)? {
            Some(declared) if declared == side => return Ok(false),
            Some(_) => return Err(Error::WrongSide(v)),
            None => {}
        }
        if v.index() >= self.sides.len() {
            self.sides.resize(v.index() + 1, None);
        }
        self.sides[v.index()] = Some(side);
        Ok(true)
    }

    /// The side that has been declared for `v`, if any. O(1).
    pub fn declared_side(&self, v: Vertex) -> Result<Option<Side>, Error> {
        Ok(self.declared_side_at(self.slot(v)?))
    }

    /// The side that has been declared for the vertex in `slot`, if any.
    #[inline(always)]
    pub(crate) fn declared_side_at(&self, slot: Slot) -> Option<Side> {
        self.sides.get(slot.index()).copied().flatten()
    }

    /// Forgets the side of a vertex that is being removed, so that the next vertex in its slot has none.
    pub(super) fn forget_side(&mut self, slot: Slot) {
        if let Some(side) = self.sides.get_mut(slot.index()) {
            *side = None;
        }
    }
}
