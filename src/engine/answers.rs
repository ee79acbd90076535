//! What all engines of one problem answer in the same way.

use super::{Item, Problem};
use crate::graph::{Graph, Slot};

/// How a problem reads the solution of an engine `E`, through the problem's query trait.
pub(crate) trait Answers<E>: Problem {
    /// The label that the engine last reported for the vertex `v`.
    fn label(_engine: &E, _v: Slot) -> Option<u32> {
        None
    }

    fn items(engine: &E, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        graph.vertices().filter_map(|v| Self::item(v.slot(), Self::label(engine, v.slot())?))
    }
}

/// Writes `size`, `items` and `verify` of an [`Engine`](super::Engine), given where it keeps its size
/// and which check its guarantee calls for.
macro_rules! answers {
    ($size:expr, $verify:expr $(,)?) => {
        fn size(&self) -> usize {
            let size: fn(&Self) -> usize = $size;
            size(self)
        }

        fn items(
            &self,
            graph: &$crate::Graph,
        ) -> impl Iterator<Item = $crate::Item<$crate::graph::Slot>> {
            <Self::Problem as $crate::engine::Answers<Self>>::items(self, graph)
        }

        // Inline, so that only a program that has this engine compiles its verifier.
        #[inline]
        fn verify(&self, graph: &$crate::Graph) -> Result<(), $crate::Violation> {
            let verify: fn(&Self, &$crate::Graph) -> Result<(), $crate::Violation> = $verify;
            verify(self, graph)
        }
    };
}
pub(crate) use answers;
