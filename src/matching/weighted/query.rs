//! The trait that the matchings by weight answer through, and the owners' queries built on it.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use super::{Assignment, Heavy};
use crate::dynamic::{Deferred, Dynamic, Engines, Keyed, Solves};
use crate::engine::{Context, Meter, Violation};
use crate::graph::{Error, Graph, Item, Restarting, Slot, Total, Vertex, Weight};
use crate::matching::query::pairs;
use crate::matching::{MatchingEngine, MatchingProblem};

/// An engine that keeps a matching of high weight, in which each vertex has a capacity. An edge whose weight is not
/// positive is never matched, unless the [objective](super::Objective) puts the number of pairs first.
#[diagnostic::on_unimplemented(
    message = "this needs an engine for a matching with weights, and `{Self}` is none"
)]
pub trait WeightedMatchingEngine: MatchingEngine {
    /// The weight of all pairs.
    fn total_weight(&self) -> Total;

    /// In how many pairs the vertex `v` may be. A new one may be in one.
    fn capacity(&self, v: Slot) -> u32;

    /// Changes that, and the matching with it. It must leave room for the pinned pairs.
    fn set_capacity<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        capacity: u32,
    ) -> Result<(), Error>;
}

/// Shows `verify` the engine's pairs, and compares the weight that it returns with the engine's.
pub(super) fn check(
    engine: &impl WeightedMatchingEngine,
    graph: &Graph,
    verify: impl FnOnce(Vec<(Vertex, Vertex)>) -> Result<Total, Violation>,
) -> Result<(), Violation> {
    let holds = |item: Item<Slot>| {
        engine.all_mates(item.vertices().0).any(|mate| Some(mate) == item.vertices().1)
    };
    engine.pins_and_bans().map_or(Ok(()), |rules| rules.verify(graph, holds))?;
    let pairs: Vec<(Vertex, Vertex)> =
        pairs(engine, graph).map(|(u, v)| (graph.named(u), graph.named(v))).collect();
    Violation::check_size((engine.size(), engine.total_weight()), (pairs.len(), verify(pairs)?))
}

/// Queries of a matching by weight.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// The vertices that `v` is matched to, the pinned ones first and then the heaviest. O(1) for each.
    pub fn mates<I: 'static>(
        &self,
        v: Vertex,
    ) -> Result<impl Iterator<Item = Vertex> + Clone + Debug, Error>
    where
        E: Solves<MatchingProblem, I, Engine: MatchingEngine>,
    {
        let v: Slot = self.graph().slot(v)?;
        Ok(Restarting::new(move || {
            self.engines().pick().all_mates(v).filter_map(|mate| self.graph().vertex(mate))
        }))
    }

    /// The weight of all pairs. O(1).
    pub fn matching_weight<I>(&self) -> Total
    where
        E: Solves<MatchingProblem, I, Engine: WeightedMatchingEngine>,
    {
        self.engines().pick().total_weight()
    }

    /// In how many pairs `v` may be. O(1).
    pub fn capacity<I>(&self, v: Vertex) -> Result<u32, Error>
    where
        E: Solves<MatchingProblem, I, Engine: WeightedMatchingEngine>,
    {
        Ok(self.engines().pick().capacity(self.graph().slot(v)?))
    }

    /// Lets `v` be in this many pairs, which may be none, for as long as it exists. It is one update, and costs what
    /// an edge does for each pair that `v` gains or loses.
    pub fn set_capacity<I>(&mut self, v: Vertex, capacity: u32) -> Result<(), Error>
    where
        E: Solves<MatchingProblem, I, Engine: WeightedMatchingEngine>,
    {
        self.try_edit(|engine, cx| engine.set_capacity(cx, cx.graph().slot(v)?, capacity))
    }

    /// Whether the search has caught up with the updates, so that the matching has at least half the best weight.
    /// If not, later updates or [`improve`](Self::improve) get it there. O(1).
    pub fn matching_has_caught_up<I>(&self) -> bool
    where
        E: Solves<MatchingProblem, I, Engine = Heavy>,
    {
        self.engines().pick().has_caught_up()
    }

    /// The price of `v`, which with the others proves the assignment best. O(1).
    ///
    /// No price is negative, and a vertex with room for another pair has none. An edge that is not matched weighs at
    /// most its ends' prices together. A matched one weighs exactly that, or if both ends have capacities above 1, at
    /// least that. Pinned and banned edges are left out of this. Under inertia, a matched edge may weigh that much less.
    ///
    /// It is an error unless the objective is [`MaxWeight`](super::Objective::MaxWeight). Under the others, a price
    /// includes a bonus for each pair that no `Weight` could hold; [`verify`](Self::verify) still checks those prices.
    pub fn price<I>(&self, v: Vertex) -> Result<Weight, Error>
    where
        E: Solves<MatchingProblem, I, Engine = Assignment>,
    {
        self.engines().pick().public_price(self.graph().slot(v)?)
    }
}

/// Queries of a matching by weight.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// The keys that this one is matched to, the pinned ones first and then the heaviest. O(1) for each.
    pub fn mates<I: 'static, Q: Hash + Eq + ?Sized>(
        &self,
        key: &Q,
    ) -> impl Iterator<Item = &K> + Clone + Debug + use<'_, I, Q, K, E, W, S>
    where
        K: Borrow<Q>,
        E: Solves<MatchingProblem, I, Engine: MatchingEngine>,
    {
        let mates = self.vertex(key).and_then(|v| self.dynamic().mates(v).ok());
        mates.into_iter().flatten().map(|mate| self.key_at(mate.slot()))
    }

    /// The weight of all pairs. O(1).
    pub fn matching_weight<I>(&self) -> Total
    where
        E: Solves<MatchingProblem, I, Engine: WeightedMatchingEngine>,
    {
        self.dynamic().matching_weight()
    }

    /// In how many pairs this key may be. O(1).
    pub fn capacity<I, Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<u32>
    where
        K: Borrow<Q>,
        E: Solves<MatchingProblem, I, Engine: WeightedMatchingEngine>,
    {
        self.dynamic().capacity(self.vertex(key)?).ok()
    }

    /// As [`Dynamic::set_capacity`]. Returns whether the key is in the graph.
    pub fn set_capacity<I, Q: Hash + Eq + ?Sized>(
        &mut self,
        key: &Q,
        capacity: u32,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
        E: Solves<MatchingProblem, I, Engine: WeightedMatchingEngine>,
    {
        self.edit_at(key, |engine, cx, v| engine.set_capacity(cx, v, capacity))
    }

    /// As [`Dynamic::matching_has_caught_up`].
    pub fn matching_has_caught_up<I>(&self) -> bool
    where
        E: Solves<MatchingProblem, I, Engine = Heavy>,
    {
        self.dynamic().matching_has_caught_up()
    }

    /// As [`Dynamic::price`]. The result is `None` for an unknown key, and under an objective that has no such prices.
    pub fn price<I, Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<Weight>
    where
        K: Borrow<Q>,
        E: Solves<MatchingProblem, I, Engine = Assignment>,
    {
        self.dynamic().price(self.vertex(key)?).ok()
    }
}

/// Capacities, under deferred repair.
impl<E: Engines, W: Meter> Deferred<'_, Dynamic<E, W>> {
    /// See [`Dynamic::set_capacity`].
    pub fn set_capacity<I>(&mut self, v: Vertex, capacity: u32) -> Result<(), Error>
    where
        E: Solves<MatchingProblem, I, Engine: WeightedMatchingEngine>,
    {
        self.owner.set_capacity(v, capacity)
    }
}

/// Capacities, under deferred repair.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Deferred<'_, Keyed<K, E, W, S>> {
    /// See [`Keyed::set_capacity`].
    pub fn set_capacity<I, Q: Hash + Eq + ?Sized>(
        &mut self,
        key: &Q,
        capacity: u32,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
        E: Solves<MatchingProblem, I, Engine: WeightedMatchingEngine>,
    {
        self.owner.set_capacity(key, capacity)
    }
}
