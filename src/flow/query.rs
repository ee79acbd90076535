//! The trait that every flow engine answers through, and the owners' queries built on it.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use hashbrown::HashMap;

use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::{Answers, Context, Engine, Item, Meter, Problem, Violation};
use crate::graph::{Error, Graph, Slot, Vertex};

/// The problem of a maximum flow. With unit capacities, an arc that carries flow has the label 0.
#[derive(Debug)]
pub enum FlowProblem {}

impl Problem for FlowProblem {
    const DIRECTED: bool = true;

    fn edge_item(from: Slot, to: Slot, _label: u32) -> Option<Item<Slot>> {
        Some(Item::Arc(from, to))
    }
}

/// An engine that keeps a maximum flow with unit capacities. Its [`size`](Engine::size) is the value.
#[diagnostic::on_unimplemented(
    message = "this needs an engine for a flow with unit capacities, and `{Self}` is none"
)]
pub trait FlowEngine: Engine<Problem = FlowProblem> {
    /// The source and the sink, as far as they are set.
    fn terminals(&self) -> (Option<Slot>, Option<Slot>);

    /// Starts over between these vertices, which must differ.
    fn set_terminals<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        source: Option<Slot>,
        sink: Option<Slot>,
    ) -> Result<(), Error>;

    /// Whether there is an arc from `from` to `to` that carries flow.
    fn carries(&self, from: Slot, to: Slot) -> bool;

    /// The vertices to which `v` sends flow.
    fn receivers(&self, v: Slot) -> &[Slot];

    /// Whether `v` is on the source's side of a minimum cut.
    fn is_on_source_side(&self, v: Slot) -> bool;
}

/// What a flow has with or without capacities: each [`FlowEngine`], and [`Capacity`](super::Capacity).
// Public because the queries name it; no path outside the crate leads here.
#[diagnostic::on_unimplemented(message = "this needs an engine for a flow, and `{Self}` is none")]
pub trait Cut: Engine<Problem = FlowProblem> {
    fn source_and_sink(&self) -> (Option<Slot>, Option<Slot>);
    fn solve_between<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        source: Option<Slot>,
        sink: Option<Slot>,
    ) -> Result<(), Error>;
    fn has_flow(&self, from: Slot, to: Slot) -> bool;
    fn is_near(&self, v: Slot) -> bool;
}

impl<E: FlowEngine> Cut for E {
    fn source_and_sink(&self) -> (Option<Slot>, Option<Slot>) {
        self.terminals()
    }

    fn solve_between<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        source: Option<Slot>,
        sink: Option<Slot>,
    ) -> Result<(), Error> {
        self.set_terminals(cx, source, sink)
    }

    fn has_flow(&self, from: Slot, to: Slot) -> bool {
        self.carries(from, to)
    }

    fn is_near(&self, v: Slot) -> bool {
        self.is_on_source_side(v)
    }
}

impl<E: FlowEngine> Answers<E> for FlowProblem {
    fn items(engine: &E, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        arcs(engine, graph).map(|(from, to)| Item::Arc(from, to))
    }
}

/// The arcs that carry flow.
pub(super) fn arcs(engine: &impl FlowEngine, graph: &Graph) -> impl Iterator<Item = (Slot, Slot)> {
    graph.non_isolated().iter().flat_map(|&v| engine.receivers(v).iter().map(move |&w| (v, w)))
}

pub(super) fn check(engine: &impl FlowEngine, graph: &Graph) -> Result<(), Violation> {
    let named = |(u, v): (Slot, Slot)| (graph.named(u), graph.named(v));
    let (Some(source), Some(sink)) = engine.terminals() else {
        return Violation::check_size(engine.size() + arcs(engine, graph).count(), 0);
    };
    let is_near = |v: Vertex| engine.is_on_source_side(v.slot());
    let value =
        super::verify(graph, named((source, sink)), arcs(engine, graph).map(named), is_near);
    Violation::check_size(engine.size(), value?)
}

/// Queries of the flow.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Chooses the source and the sink, and solves for them, as one update. With unit capacities, O(value · m).
    pub fn set_terminals<I>(&mut self, source: Vertex, sink: Vertex) -> Result<(), Error>
    where
        E: Solves<FlowProblem, I, Engine: Cut>,
    {
        self.edit(|engine, cx| {
            engine.solve_between(cx, Some(cx.graph().slot(source)?), Some(cx.graph().slot(sink)?))
        })
    }

    /// The value of the flow: the number of arc-disjoint paths from the source to the sink. O(1).
    pub fn flow_value<I>(&self) -> usize
    where
        E: Solves<FlowProblem, I, Engine: FlowEngine>,
    {
        self.engines().pick().size()
    }

    /// Whether there is an arc from `from` to `to` that carries flow. O(1).
    pub fn carries_flow<I>(&self, from: Vertex, to: Vertex) -> Result<bool, Error>
    where
        E: Solves<FlowProblem, I, Engine: Cut>,
    {
        Ok(self.engines().pick().has_flow(self.graph().slot(from)?, self.graph().slot(to)?))
    }

    /// The arcs of least capacity whose removal cuts the sink off from the source. O(m).
    pub fn min_cut<I>(&self) -> impl Iterator<Item = (Vertex, Vertex)> + Clone + Debug
    where
        E: Solves<FlowProblem, I, Engine: Cut>,
    {
        let is_near = |v: Vertex| self.engines().pick().is_near(v.slot());
        self.graph().edges().filter(move |&(from, to)| is_near(from) && !is_near(to))
    }

    /// As many paths from the source to the sink as the flow's value. They share no arc, and none
    /// visits a vertex twice. O(arcs that carry flow).
    pub fn disjoint_paths<I>(&self) -> Vec<Vec<Vertex>>
    where
        E: Solves<FlowProblem, I, Engine: FlowEngine>,
    {
        let engine = self.engines().pick();
        let (Some(source), Some(sink)) = engine.terminals() else { return Vec::new() };
        // For each vertex met: how many of its arcs are used up, and where it last stood in a path.
        let mut visits: HashMap<Slot, (usize, usize)> = HashMap::new();
        let mut next_path = || -> Vec<Vertex> {
            let (mut path, mut v): (Vec<Slot>, Slot) = (Vec::new(), source);
            while v != sink {
                let (used, position) = visits.entry(v).or_default();
                if path.get(*position) == Some(&v) {
                    path.truncate(*position); // The flow ran in a circle.
                }
                (*used, *position) = (*used + 1, path.len());
                path.push(v);
                v = engine.receivers(v)[*used - 1];
            }
            path.into_iter().chain([sink]).map(|v| self.graph().handle(v)).collect()
        };
        (0..engine.size()).map(|_| next_path()).collect()
    }
}

/// Queries of the flow.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// As [`Dynamic::set_terminals`]. Keys that are new are inserted.
    pub fn set_terminals<I>(&mut self, source: K, sink: K) -> Result<(), Error>
    where
        E: Solves<FlowProblem, I, Engine: Cut>,
    {
        if source == sink {
            return self.edit(|_, _| Err(Error::SourceIsSink));
        }
        // Under a flow, an isolated vertex adds nothing to the feed, so nothing is lost here.
        let [source, sink] = [source, sink].map(|key| self.ensure_key(key).map(Vertex::slot));
        self.edit(|engine, cx| engine.solve_between(cx, Some(source?), Some(sink?)))
    }

    /// The value of the flow. O(1).
    pub fn flow_value<I>(&self) -> usize
    where
        E: Solves<FlowProblem, I, Engine: FlowEngine>,
    {
        self.dynamic().flow_value()
    }

    /// Whether there is an arc from `from` to `to` that carries flow. O(1).
    pub fn carries_flow<I, Q: Hash + Eq + ?Sized>(&self, from: &Q, to: &Q) -> bool
    where
        K: Borrow<Q>,
        E: Solves<FlowProblem, I, Engine: Cut>,
    {
        self.ends(from, to).is_some_and(|(u, v)| self.dynamic().carries_flow(u, v) == Ok(true))
    }

    /// As [`Dynamic::min_cut`].
    pub fn min_cut<I>(&self) -> impl Iterator<Item = (&K, &K)> + Clone + Debug
    where
        E: Solves<FlowProblem, I, Engine: Cut>,
    {
        self.dynamic().min_cut().map(|(u, v)| (self.key_at(u.slot()), self.key_at(v.slot())))
    }

    /// As [`Dynamic::disjoint_paths`].
    pub fn disjoint_paths<I>(&self) -> Vec<Vec<&K>>
    where
        E: Solves<FlowProblem, I, Engine: FlowEngine>,
    {
        let keys = |path: Vec<Vertex>| path.into_iter().map(|v| self.key_at(v.slot())).collect();
        self.dynamic().disjoint_paths().into_iter().map(keys).collect()
    }
}
