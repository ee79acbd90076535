//! The trait that every matching engine answers through, and the owners' queries built on it.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::{Answers, Engine, Item, Meter, Problem, Violation};
use crate::graph::{Counted, Error, Graph, Slot, Vertex};

/// The problem of a matching. The label of a matched vertex is the slot number of its mate.
#[derive(Debug)]
pub enum MatchingProblem {}

impl Problem for MatchingProblem {
    fn item(v: Slot, mate: u32) -> Option<Item<Slot>> {
        (v.number() < mate).then_some(Item::Pair(v, Slot(mate)))
    }
}

/// An engine that keeps a matching.
pub trait MatchingEngine: Engine<Problem = MatchingProblem> {
    /// The vertex that `v` is matched to.
    fn mate(&self, v: Slot) -> Option<Slot>;
}

impl<E: MatchingEngine> Answers<E> for MatchingProblem {
    fn label(engine: &E, v: Slot) -> Option<u32> {
        engine.mate(v).map(Slot::number)
    }
}

/// The engine's pairs for a verifier, after checking that both ends agree on each.
pub(crate) fn checked_pairs(
    engine: &impl MatchingEngine,
    graph: &Graph,
) -> Result<Vec<(Vertex, Vertex)>, Violation> {
    let mut pairs: Vec<(Vertex, Vertex)> = Vec::new();
    for v in graph.vertices() {
        let Some(mate) = engine.mate(v.slot()) else { continue };
        match graph.vertex(mate).filter(|_| engine.mate(mate) == Some(v.slot())) {
            Some(mate) if v <= mate => pairs.push((v, mate)),
            Some(_) => {}
            None => return Err(Violation::new("a vertex is not the mate of its mate", [v])),
        }
    }
    Violation::check_size(engine.size(), pairs.len())?;
    Ok(pairs)
}

/// Queries of the matching.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// The vertex that `v` is matched to. O(1).
    #[inline]
    pub fn mate<I>(&self, v: Vertex) -> Result<Option<Vertex>, Error>
    where
        E: Solves<MatchingProblem, I, Engine: MatchingEngine>,
    {
        let mate: Option<Slot> = self.engines().pick().mate(self.graph().slot(v)?);
        Ok(mate.and_then(|mate| self.graph().vertex(mate)))
    }

    /// The matched edges. O(n).
    pub fn matching<I>(&self) -> impl ExactSizeIterator<Item = (Vertex, Vertex)> + Clone + Debug
    where
        E: Solves<MatchingProblem, I, Engine: MatchingEngine>,
    {
        let pair = |v: Vertex| Some((v, self.mate(v).ok()??));
        let pairs = self.graph().vertices().filter_map(pair).filter(|(v, mate)| v < mate);
        Counted::new(pairs, self.matching_size())
    }

    /// The number of matched edges. O(1).
    pub fn matching_size<I>(&self) -> usize
    where
        E: Solves<MatchingProblem, I, Engine: MatchingEngine>,
    {
        self.engines().pick().size()
    }
}

/// Queries of the matching.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// The key that this one is matched to. O(1).
    pub fn mate<I, Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&K>
    where
        K: Borrow<Q>,
        E: Solves<MatchingProblem, I, Engine: MatchingEngine>,
    {
        let mate: Slot = self.dynamic().engines().pick().mate(self.vertex(key)?.slot())?;
        Some(self.key_at(mate))
    }

    /// The matched edges. O(n).
    pub fn matching<I>(&self) -> impl ExactSizeIterator<Item = (&K, &K)> + Clone + Debug
    where
        E: Solves<MatchingProblem, I, Engine: MatchingEngine>,
    {
        self.dynamic().matching().map(|(u, v)| (self.key_at(u.slot()), self.key_at(v.slot())))
    }

    /// The number of matched edges. O(1).
    pub fn matching_size<I>(&self) -> usize
    where
        E: Solves<MatchingProblem, I, Engine: MatchingEngine>,
    {
        self.dynamic().matching_size()
    }
}
