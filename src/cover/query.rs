//! The trait that every cover engine answers through, and the owners' queries built on it.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};
use std::num::NonZeroU64;

use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::{Answers, Context, Engine, Item, Meter, Problem, Violation};
use crate::graph::{Counted, Error, Graph, Slot, Vertex};

/// The problem of a weighted vertex cover. A member has the label 0.
#[derive(Debug)]
pub enum CoverProblem {}

impl Problem for CoverProblem {
    fn item(v: Slot, _label: u32) -> Option<Item<Slot>> {
        Some(Item::Covering(v))
    }
}

/// An engine that keeps a weighted vertex cover.
#[diagnostic::on_unimplemented(
    message = "this needs an engine for a vertex cover, and `{Self}` is none"
)]
pub trait CoverEngine: Engine<Problem = CoverProblem> {
    /// Whether the vertex `v` is in the cover.
    fn contains(&self, v: Slot) -> bool;

    /// The weight of the vertex `v`.
    fn weight(&self, v: Slot) -> u64;

    /// The weight of all members.
    fn total_weight(&self) -> u128;

    /// Changes the weight of the vertex `v`, and the cover as far as that requires.
    fn set_weight<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, weight: NonZeroU64);
}

impl<E: CoverEngine> Answers<E> for CoverProblem {
    fn label(engine: &E, v: Slot) -> Option<u32> {
        engine.contains(v).then_some(0)
    }
}

pub(super) fn members(engine: &impl CoverEngine, graph: &Graph) -> impl Iterator<Item = Vertex> {
    graph.vertices().filter(|v| engine.contains(v.slot()))
}

pub(super) fn check_totals(engine: &impl CoverEngine, graph: &Graph) -> Result<(), Violation> {
    Violation::check_size(engine.size(), members(engine, graph).count())?;
    let weights = members(engine, graph).map(|v| u128::from(engine.weight(v.slot())));
    Violation::check_size(engine.total_weight(), weights.sum())
}

/// Queries of the vertex cover.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Whether `v` is in the cover. O(1).
    #[inline]
    pub fn in_cover<I>(&self, v: Vertex) -> Result<bool, Error>
    where
        E: Solves<CoverProblem, I, Engine: CoverEngine>,
    {
        Ok(self.engines().pick().contains(self.graph().slot(v)?))
    }

    /// The members of the cover. O(n).
    pub fn cover<I>(&self) -> impl ExactSizeIterator<Item = Vertex> + Clone + Debug
    where
        E: Solves<CoverProblem, I, Engine: CoverEngine>,
    {
        let members = self.graph().vertices().filter(|v| self.engines().pick().contains(v.slot()));
        Counted::new(members, self.engines().pick().size())
    }

    /// The total weight of the cover. O(1).
    pub fn cover_weight<I>(&self) -> u128
    where
        E: Solves<CoverProblem, I, Engine: CoverEngine>,
    {
        self.engines().pick().total_weight()
    }

    /// Gives `v` a positive weight for as long as it exists, as one update.
    pub fn set_cover_weight<I>(&mut self, v: Vertex, weight: u64) -> Result<(), Error>
    where
        E: Solves<CoverProblem, I, Engine: CoverEngine>,
    {
        self.try_edit(|engine, cx| {
            let (v, weight) =
                (cx.graph().slot(v)?, NonZeroU64::new(weight).ok_or(Error::ZeroWeight)?);
            engine.set_weight(cx, v, weight);
            Ok(())
        })
    }
}

/// Queries of the vertex cover.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Whether the key is in the cover. O(1).
    pub fn in_cover<I, Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
        E: Solves<CoverProblem, I, Engine: CoverEngine>,
    {
        self.vertex(key).is_some_and(|v| self.dynamic().in_cover(v) == Ok(true))
    }

    /// The members of the cover. O(n).
    pub fn cover<I>(&self) -> impl ExactSizeIterator<Item = &K> + Clone + Debug
    where
        E: Solves<CoverProblem, I, Engine: CoverEngine>,
    {
        self.dynamic().cover().map(|v| self.key_at(v.slot()))
    }

    /// The total weight of the cover. O(1).
    pub fn cover_weight<I>(&self) -> u128
    where
        E: Solves<CoverProblem, I, Engine: CoverEngine>,
    {
        self.dynamic().cover_weight()
    }

    /// As [`Dynamic::set_cover_weight`]. Returns whether the key is in the graph.
    pub fn set_cover_weight<I, Q: Hash + Eq + ?Sized>(
        &mut self,
        key: &Q,
        weight: u64,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
        E: Solves<CoverProblem, I, Engine: CoverEngine>,
    {
        let Some(weight) = NonZeroU64::new(weight) else {
            return self.try_edit(|_, _| Err(Error::ZeroWeight));
        };
        self.edit_at(key, |engine, cx, v| {
            engine.set_weight(cx, v, weight);
            Ok(())
        })
    }
}
