//! The two names of a vertex: a checked handle for users, a bare position for engines.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;

/// A handle to a vertex.
///
/// A handle stays invalid for ever once its vertex is removed, even after a new vertex has taken
/// the same [`Slot`]. It has a meaning only for the graph that issued it, and for that graph's
/// clones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Vertex {
    pub(super) slot: Slot,
    pub(super) generation: NonZeroU32,
}

impl Vertex {
    /// The handle of the first vertex that ever occupies slot `index`.
    ///
    /// A graph that has had no vertex removed numbers its vertices 0, 1, 2, …, so a program with
    /// dense ids needs no table of handles.
    ///
    /// # Example
    /// ```
    /// use symbreak::{Graph, Vertex};
    ///
    /// let mut graph = Graph::with_vertices(3)?;
    /// graph.insert_edge(Vertex::nth(0), Vertex::nth(2))?;
    /// assert!(!graph.contains_vertex(Vertex::nth(3)));
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    #[inline]
    pub const fn nth(index: u32) -> Self {
        Self { slot: Slot(index), generation: NonZeroU32::MIN }
    }

    #[inline]
    pub(crate) const fn new(slot: Slot, generation: NonZeroU32) -> Self {
        Self { slot, generation }
    }

    #[inline]
    pub(crate) const fn generation(self) -> NonZeroU32 {
        self.generation
    }

    /// The position of this vertex.
    #[inline]
    pub const fn slot(self) -> Slot {
        self.slot
    }

    /// The position as an array index, below [`Graph::slot_bound`](super::Graph::slot_bound).
    #[inline]
    pub const fn index(self) -> usize {
        self.slot.index()
    }
}

impl Hash for Vertex {
    /// `Vertex::nth(i)` hashes as the number `i`.
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(u64::from(self.generation.get() - 1) << 32 | u64::from(self.slot.0));
    }
}

impl fmt::Display for Vertex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.generation.get() {
            1 => write!(f, "v{}", self.slot.0),
            generation => write!(f, "v{}#{generation}", self.slot.0),
        }
    }
}

impl fmt::Debug for Vertex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The position of a vertex, which engines use to index their arrays.
///
/// Slots are reused after a removal. Keep a [`Vertex`] to refer to a vertex across updates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[repr(transparent)]
pub struct Slot(pub(crate) u32);

impl Slot {
    /// Never the slot of a vertex.
    pub(crate) const NONE: Self = Self(u32::MAX);

    /// The slot with this number.
    #[inline]
    pub const fn new(number: u32) -> Self {
        Self(number)
    }

    /// The number of this slot.
    #[inline]
    pub const fn number(self) -> u32 {
        self.0
    }

    /// The number as an array index.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}
