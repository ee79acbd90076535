//! The trait that every colouring engine answers through, and the owners' queries built on it.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use hashbrown::HashSet;

use super::palette::BLANK;
use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::{Answers, Engine, Item, Meter, Problem, Violation};
use crate::graph::{Error, Graph, Slot, Vertex};

/// The problem of a proper colouring. A vertex's label is its colour.
#[derive(Debug)]
pub enum ColoringProblem {}

impl Problem for ColoringProblem {
    fn item(v: Slot, color: u32) -> Option<Item<Slot>> {
        Some(Item::Color(v, color))
    }
}

/// An engine that keeps a proper colouring.
#[diagnostic::on_unimplemented(
    message = "this needs an engine for a colouring, and `{Self}` is none"
)]
pub trait ColoringEngine: Engine<Problem = ColoringProblem> {
    /// The colour of `v`, which must be a vertex; `u32::MAX` if it has none.
    fn color(&self, v: Slot) -> u32;
}

impl<E: ColoringEngine> Answers<E> for ColoringProblem {
    fn label(engine: &E, v: Slot) -> Option<u32> {
        Some(engine.color(v)).filter(|&color| color != BLANK)
    }
}

pub(crate) fn check(engine: &impl ColoringEngine, graph: &Graph) -> Result<(), Violation> {
    super::verify(graph, |v| engine.color(v.slot()))?;
    check_size(engine, graph)
}

pub(super) fn check_size(engine: &impl ColoringEngine, graph: &Graph) -> Result<(), Violation> {
    let colors: HashSet<u32> =
        graph.vertices().map(|v| engine.color(v.slot())).filter(|&color| color != BLANK).collect();
    Violation::check_size(engine.size(), colors.len())
}

/// Queries of the colouring.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// The colour of `v`. It is an error if that [waits](Self::uncolored) for one. O(1).
    #[inline]
    pub fn color<I>(&self, v: Vertex) -> Result<u32, Error>
    where
        E: Solves<ColoringProblem, I, Engine: ColoringEngine>,
    {
        let color: u32 = self.engines().pick().color(self.graph().slot(v)?);
        if color == BLANK { Err(Error::Uncolored(v)) } else { Ok(color) }
    }

    /// The number of colours in use. Only under [`Few`](super::Few) are they consecutive. O(1).
    pub fn color_count<I>(&self) -> usize
    where
        E: Solves<ColoringProblem, I, Engine: ColoringEngine>,
    {
        self.engines().pick().size()
    }

    /// The vertices that have this colour, in the order of their slots. O(n).
    pub fn vertices_with_color<I>(&self, color: u32) -> impl Iterator<Item = Vertex> + Clone + Debug
    where
        E: Solves<ColoringProblem, I, Engine: ColoringEngine>,
    {
        self.graph().vertices().filter(move |&v| self.color(v) == Ok(color))
    }
}

/// Queries of the colouring.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// The colour of this key. O(1).
    pub fn color<I, Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<u32>
    where
        K: Borrow<Q>,
        E: Solves<ColoringProblem, I, Engine: ColoringEngine>,
    {
        self.dynamic().color(self.vertex(key)?).ok()
    }

    /// The number of colours in use. Only under [`Few`](super::Few) are they consecutive. O(1).
    pub fn color_count<I>(&self) -> usize
    where
        E: Solves<ColoringProblem, I, Engine: ColoringEngine>,
    {
        self.dynamic().color_count()
    }

    /// The keys that have this colour. O(n).
    ///
    /// # Example
    /// ```
    /// use symbreak::{Coloring, Keyed};
    ///
    /// let exams = Keyed::from_edges([("art", "law"), ("law", "math")], Coloring::default())?;
    /// let slot_of_law = exams.color("law").unwrap();
    /// assert!(exams.keys_with_color(slot_of_law).eq([&"law"]));
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn keys_with_color<I>(&self, color: u32) -> impl Iterator<Item = &K> + Clone + Debug
    where
        E: Solves<ColoringProblem, I, Engine: ColoringEngine>,
    {
        self.dynamic().vertices_with_color(color).map(|v| self.key_at(v.slot()))
    }
}
