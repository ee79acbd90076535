//! The owners' query that only [`Few`] answers.

use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use super::Few;
use crate::coloring::ColoringProblem;
use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::Meter;
use crate::graph::Vertex;

/// For [`Few`].
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// The vertices that wait for a colour, because of a [limit](Few::with_max_colors). O(1) for each.
    pub fn uncolored<I>(&self) -> impl ExactSizeIterator<Item = Vertex> + Clone + Debug
    where
        E: Solves<ColoringProblem, I, Engine = Few>,
    {
        self.engines().pick().uncolored.slots().iter().map(|&v| self.graph().handle(v))
    }
}

/// For [`Few`].
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// As [`Dynamic::uncolored`].
    pub fn uncolored<I>(&self) -> impl ExactSizeIterator<Item = &K> + Clone + Debug
    where
        E: Solves<ColoringProblem, I, Engine = Few>,
    {
        self.dynamic().uncolored().map(|v| self.key_at(v.slot()))
    }
}
