//! Writes the methods of [`Engine`](super::Engine) that are the same for all engines of one
//! problem: `size`, `items` and `verify`.
//!
//! Each problem has a query trait, such as `MisEngine`, through which any of its engines can be
//! read. [`Answers`] turns those queries into items, once for the problem, and the macro
//! `answers!` connects an engine to that.

use super::{Item, Problem};
use crate::graph::{Graph, Slot};

/// How a problem reads the solution of an engine `E`, through the problem's query trait.
///
/// A problem whose vertices have the labels implements `label`. Any other overrides `items`.
pub(crate) trait Answers<E>: Problem {
    /// The label that the engine last reported for the vertex `v`, such as its colour or its mate.
    fn label(_engine: &E, _v: Slot) -> Option<u32> {
        None
    }

    /// The engine's whole solution. By default, these are the items of the vertices' labels.
    fn items(engine: &E, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        graph.vertices().filter_map(|v| {
            let label: u32 = Self::label(engine, v.slot())?;
            Self::item(v.slot(), label)
        })
    }
}

/// Writes the methods `size`, `items` and `verify` inside an `impl Engine`.
///
/// `$size` is a function from the engine to the size of its solution. `$verify` is a function that
/// checks the engine's guarantee against a graph.
macro_rules! answers {
    ($size:expr, $verify:expr $(,)?) => {
        fn size(&self) -> usize {
            // The annotation lets the caller pass a closure without naming its argument's type.
            let size: fn(&Self) -> usize = $size;
            size(self)
        }

        fn items(
            &self,
            graph: &$crate::Graph,
        ) -> impl Iterator<Item = $crate::Item<$crate::graph::Slot>> {
            <Self::Problem as $crate::engine::Answers<Self>>::items(self, graph)
        }

        // Inline, so that only a program that uses this engine compiles its verifier.
        #[inline]
        fn verify(&self, graph: &$crate::Graph) -> Result<(), $crate::Violation> {
            let verify: fn(&Self, &$crate::Graph) -> Result<(), $crate::Violation> = $verify;
            verify(self, graph)
        }
    };
}
pub(crate) use answers;
