//! The trait that every orientation engine answers through, and the owners' queries built on it.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::{Answers, Context, Engine, Item, Meter, Problem, Violation};
use crate::graph::{Error, Graph, Restarting, Slot, Vertex};

/// The problem of an orientation. An edge is reported with its smaller slot first, and its label is
/// the slot number of the end that it leaves.
#[derive(Debug)]
pub enum OrientationProblem {}

impl Problem for OrientationProblem {
    fn edge_item(u: Slot, v: Slot, from: u32) -> Option<Item<Slot>> {
        Some(if u.number() == from { Item::Arc(u, v) } else { Item::Arc(v, u) })
    }
}

/// An engine that keeps a direction for every edge.
#[diagnostic::on_unimplemented(
    message = "this needs an engine for an orientation, and `{Self}` is none"
)]
pub trait OrientationEngine: Engine<Problem = OrientationProblem> {
    /// Whether there is an edge that points from `from` to `to`.
    fn points(&self, from: Slot, to: Slot) -> bool;

    /// The ends of the edges that leave `v`.
    fn out_neighbors(&self, v: Slot) -> impl Iterator<Item = Slot>;
}

impl<E: OrientationEngine> Answers<E> for OrientationProblem {
    fn items(engine: &E, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        let leaving = |&v: &Slot| engine.out_neighbors(v).map(move |w| Item::Arc(v, w));
        graph.non_isolated().iter().flat_map(leaving)
    }
}

/// The edge left `before`, and now leaves `now`.
#[inline(always)]
pub(crate) fn report_direction<W: Meter>(
    cx: &mut Context<'_, W>,
    u: Slot,
    v: Slot,
    before: Option<Slot>,
    now: Option<Slot>,
) {
    cx.report_edge(u.min(v), u.max(v), before.map(Slot::number), now.map(Slot::number));
}

pub(super) fn all_arcs(
    engine: &impl OrientationEngine,
    graph: &Graph,
) -> impl Iterator<Item = (Vertex, Vertex)> {
    graph
        .vertices()
        .flat_map(move |v| engine.out_neighbors(v.slot()).map(move |w| (v, graph.named(w))))
}

pub(crate) fn check(engine: &impl OrientationEngine, graph: &Graph) -> Result<(), Violation> {
    Violation::check_size(engine.size(), super::verify(graph, all_arcs(engine, graph))?)
}

/// Queries of the orientation.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Whether there is an edge that points from `from` to `to`. O(1).
    pub fn points<I>(&self, from: Vertex, to: Vertex) -> Result<bool, Error>
    where
        E: Solves<OrientationProblem, I, Engine: OrientationEngine>,
    {
        Ok(self.engines().pick().points(self.graph().slot(from)?, self.graph().slot(to)?))
    }

    /// The ends of the edges that leave `v`. O(1) for each.
    pub fn out_neighbors<I: 'static>(
        &self,
        v: Vertex,
    ) -> Result<impl Iterator<Item = Vertex> + Clone + Debug, Error>
    where
        E: Solves<OrientationProblem, I, Engine: OrientationEngine>,
    {
        let v: Slot = self.graph().slot(v)?;
        let ends = move || self.engines().pick().out_neighbors(v).map(|w| self.graph().handle(w));
        Ok(Restarting::new(ends))
    }

    /// The largest out-degree. O(1).
    pub fn max_out_degree<I>(&self) -> usize
    where
        E: Solves<OrientationProblem, I, Engine: OrientationEngine>,
    {
        self.engines().pick().size()
    }
}

/// Queries of the orientation.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Whether there is an edge that points from `from` to `to`. O(1).
    pub fn points<I, Q: Hash + Eq + ?Sized>(&self, from: &Q, to: &Q) -> bool
    where
        K: Borrow<Q>,
        E: Solves<OrientationProblem, I, Engine: OrientationEngine>,
    {
        self.ends(from, to).is_some_and(|(u, v)| self.dynamic().points(u, v) == Ok(true))
    }

    /// The ends of the edges that leave this key. O(1) for each.
    pub fn out_neighbors<I: 'static, Q: Hash + Eq + ?Sized>(
        &self,
        key: &Q,
    ) -> impl Iterator<Item = &K> + Clone + Debug + use<'_, I, Q, K, E, W, S>
    where
        K: Borrow<Q>,
        E: Solves<OrientationProblem, I, Engine: OrientationEngine>,
    {
        let ends = self.vertex(key).and_then(|v| self.dynamic().out_neighbors(v).ok());
        ends.into_iter().flatten().map(|w| self.key_at(w.slot()))
    }

    /// The largest out-degree. O(1).
    pub fn max_out_degree<I>(&self) -> usize
    where
        E: Solves<OrientationProblem, I, Engine: OrientationEngine>,
    {
        self.dynamic().max_out_degree()
    }
}
