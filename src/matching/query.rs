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
#[diagnostic::on_unimplemented(
    message = "this needs an engine for a matching, and `{Self}` is none"
)]
pub trait MatchingEngine: Engine<Problem = MatchingProblem> {
    /// The vertex that `v` is matched to; of several, the first.
    fn mate(&self, v: Slot) -> Option<Slot>;

    /// All of them, where a vertex can have several.
    fn all_mates(&self, v: Slot) -> impl Iterator<Item = Slot> {
        self.mate(v).into_iter()
    }

    /// Whether `u` is named first in its pair with `v`.
    fn leads_pair(&self, u: Slot, v: Slot) -> bool {
        u < v
    }
}

impl<E: MatchingEngine> Answers<E> for MatchingProblem {
    fn label(engine: &E, v: Slot) -> Option<u32> {
        engine.mate(v).map(Slot::number)
    }

    fn items(engine: &E, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        pairs(engine, graph).map(|(u, v)| Item::Pair(u, v))
    }
}

pub(super) fn pairs(
    engine: &impl MatchingEngine,
    graph: &Graph,
) -> impl Iterator<Item = (Slot, Slot)> {
    let led_by = move |u: Slot| {
        engine.all_mates(u).filter(move |&v| engine.leads_pair(u, v)).map(move |v| (u, v))
    };
    graph.vertices().map(Vertex::slot).flat_map(led_by)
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
    /// The vertex that `v` is matched to; with a capacity above 1, that of a pinned or its heaviest pair. O(1).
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
        let led_by = move |u: Vertex| {
            let mates = (0..).map_while(move |i| self.engines().pick().all_mates(u.slot()).nth(i));
            let led = mates.filter(move |&v| self.engines().pick().leads_pair(u.slot(), v));
            led.filter_map(move |v| Some((u, self.graph().vertex(v)?)))
        };
        Counted::new(self.graph().vertices().flat_map(led_by), self.matching_size())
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
    /// The key that this one is matched to; with a capacity above 1, that of a pinned or its heaviest pair. O(1).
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
