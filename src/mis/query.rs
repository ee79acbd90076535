//! The trait that every MIS engine answers through, and the owners' queries built on it.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use crate::dynamic::{Dynamic, Keyed, Solves};
use crate::engine::{Answers, Context, Engine, Item, Journal, Meter, NoWork, Problem, Violation};
use crate::graph::{Counted, Error, Graph, Slot, Vertex};

/// The problem of a maximal independent set. A member has the label 0.
#[derive(Debug)]
pub enum MisProblem {}

impl Problem for MisProblem {
    fn item(v: Slot, _label: u32) -> Option<Item<Slot>> {
        Some(Item::Member(v))
    }
}

/// An engine that keeps an independent set.
#[diagnostic::on_unimplemented(
    message = "this needs an engine for an independent set, and `{Self}` is none"
)]
pub trait MisEngine: Engine<Problem = MisProblem> {
    /// Whether `v` is in the set as it stands.
    fn contains(&self, v: Slot) -> bool;

    /// Whether `v` is in the maximal set. An engine that is not [`Explicit`] decides that now, and
    /// may admit `v` in doing so.
    fn query<W: Meter>(&mut self, _cx: &mut Context<'_, W>, v: Slot) -> bool {
        self.contains(v)
    }
}

/// An engine whose set is maximal after every update, so that a query only has to read it.
#[diagnostic::on_unimplemented(
    message = "this needs an engine for an independent set that is maximal without queries, and `{Self}` is none"
)]
pub trait Explicit: MisEngine {}

#[inline(always)]
pub(super) fn report<W: Meter>(cx: &mut Context<'_, W>, v: Slot, entered: bool) {
    cx.report(v, (!entered).then_some(0), entered.then_some(0));
}

/// A query can find an engine failed, or make it fail, and its answer is worthless then.
fn answer<W: Meter>(
    engine: &mut impl MisEngine,
    cx: &mut Context<'_, W>,
    v: Option<Slot>,
) -> Result<bool, Error> {
    let is_member: bool = v.is_some_and(|v| engine.query(cx, v));
    engine.health().map(|()| is_member)
}

pub(super) fn members(engine: &impl MisEngine, graph: &Graph) -> impl Iterator<Item = Vertex> {
    graph.vertices().filter(|v| engine.contains(v.slot()))
}

impl<E: MisEngine> Answers<E> for MisProblem {
    fn label(engine: &E, v: Slot) -> Option<u32> {
        engine.contains(v).then_some(0)
    }
}

/// Asks a copy of the engine about every vertex, and checks the answers as they were given.
pub(crate) fn check_by_queries(
    engine: &(impl MisEngine + Clone),
    graph: &Graph,
) -> Result<(), Violation> {
    Violation::check_size(engine.size(), members(engine, graph).count())?;
    let (mut copy, mut journal) = (engine.clone(), Journal::default());
    let mut cx = Context { graph, journal: &mut journal, meter: &mut NoWork };
    super::verify(graph, graph.vertices().filter(|v| copy.query(&mut cx, v.slot())))
}

pub(crate) fn check(engine: &impl MisEngine, graph: &Graph) -> Result<(), Violation> {
    check_set(graph, engine.size(), &|v| engine.contains(v))
}

fn check_set(graph: &Graph, size: usize, contains: &dyn Fn(Slot) -> bool) -> Result<(), Violation> {
    let members = graph.vertices().filter(|v| contains(v.slot()));
    super::verify(graph, members.clone())?;
    Violation::check_size(size, members.count())
}

/// Queries of the maximal independent set.
impl<E: crate::Engines, W: Meter> Dynamic<E, W> {
    /// Whether `v` is in the set. O(1).
    #[inline]
    pub fn in_mis<I>(&self, v: Vertex) -> Result<bool, Error>
    where
        E: Solves<MisProblem, I, Engine: Explicit>,
    {
        Ok(self.engines().pick().contains(self.graph().slot(v)?))
    }

    /// Whether `v` is in the set, for any engine. This may change the set, so it counts as an
    /// update and replaces the change feed.
    pub fn query_mis<I>(&mut self, v: Vertex) -> Result<bool, Error>
    where
        E: Solves<MisProblem, I, Engine: MisEngine>,
    {
        self.try_edit(|engine, cx| answer(engine, cx, Some(cx.graph().slot(v)?)))
    }

    /// The members. O(n).
    pub fn mis<I>(&self) -> impl ExactSizeIterator<Item = Vertex> + Clone + Debug
    where
        E: Solves<MisProblem, I, Engine: Explicit>,
    {
        let members = self.graph().vertices().filter(|v| self.engines().pick().contains(v.slot()));
        Counted::new(members, self.engines().pick().size())
    }

    /// The number of members. O(1).
    pub fn mis_size<I>(&self) -> usize
    where
        E: Solves<MisProblem, I, Engine: Explicit>,
    {
        self.engines().pick().size()
    }
}

/// Queries of the maximal independent set.
impl<K: Hash + Eq, E: crate::Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Whether the key is in the set. O(1).
    pub fn in_mis<I, Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
        E: Solves<MisProblem, I, Engine: Explicit>,
    {
        self.vertex(key).is_some_and(|v| self.dynamic().engines().pick().contains(v.slot()))
    }

    /// Whether the key is in the set, as [`Dynamic::query_mis`] decides it.
    pub fn query_mis<I, Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
        E: Solves<MisProblem, I, Engine: MisEngine>,
    {
        let found: Option<Vertex> = self.vertex(key);
        self.try_edit(|engine, cx| answer(engine, cx, found.map(Vertex::slot)))
    }

    /// The members. O(n).
    pub fn mis<I>(&self) -> impl ExactSizeIterator<Item = &K> + Clone + Debug
    where
        E: Solves<MisProblem, I, Engine: Explicit>,
    {
        self.dynamic().mis().map(|v| self.key_at(v.slot()))
    }

    /// The number of members. O(1).
    pub fn mis_size<I>(&self) -> usize
    where
        E: Solves<MisProblem, I, Engine: Explicit>,
    {
        self.dynamic().mis_size()
    }
}
