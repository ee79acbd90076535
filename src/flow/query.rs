//! The traits that flow engines implement, and the queries of a flow.
//!
//! An *engine* keeps a solution current. The queries are methods of the two *owners*, which hold a
//! graph and its engines: [`Dynamic`] names a vertex by a [`Vertex`] handle, and [`Keyed`] by the
//! user's own key. An engine names a vertex by its [`Slot`], the index in the graph's arrays.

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

/// An engine that keeps a maximum flow with unit capacities. The engine's [`size`](Engine::size) is
/// the value of the flow.
#[diagnostic::on_unimplemented(
    message = "this needs an engine for a flow with unit capacities, and `{Self}` is none"
)]
pub trait FlowEngine: Engine<Problem = FlowProblem> {
    /// The source and the sink. Each is `None` until it has been set.
    fn terminals(&self) -> (Option<Slot>, Option<Slot>);

    /// Discards the flow, and computes a maximum flow from `source` to `sink`, which must differ.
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

    /// Whether `v` is on the source side of a minimum cut.
    fn is_on_source_side(&self, v: Slot) -> bool;
}

/// The operations that all flow engines share, with or without capacities. Every [`FlowEngine`]
/// implements this trait, and so does [`Capacity`](super::Capacity).
// The trait is `pub` because the bounds of public queries name it, but it is not exported. Its
// methods are named differently from those of `FlowEngine`, so that no call is ambiguous.
#[diagnostic::on_unimplemented(message = "this needs an engine for a flow, and `{Self}` is none")]
pub trait AnyFlowEngine: Engine<Problem = FlowProblem> {
    /// The source and the sink. Each is `None` until it has been set.
    fn source_and_sink(&self) -> (Option<Slot>, Option<Slot>);

    /// Discards the flow, and computes a maximum flow from `source` to `sink`, which must differ.
    fn solve_between<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        source: Option<Slot>,
        sink: Option<Slot>,
    ) -> Result<(), Error>;

    /// Whether there is an arc from `from` to `to` that carries flow.
    fn has_flow(&self, from: Slot, to: Slot) -> bool;

    /// Whether `v` is on the source side of a minimum cut.
    fn source_side_contains(&self, v: Slot) -> bool;
}

impl<E: FlowEngine> AnyFlowEngine for E {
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

    fn source_side_contains(&self, v: Slot) -> bool {
        self.is_on_source_side(v)
    }
}

impl<E: FlowEngine> Answers<E> for FlowProblem {
    fn items(engine: &E, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        arcs_with_flow(engine, graph).map(|(from, to)| Item::Arc(from, to))
    }
}

/// The arcs that carry flow, each as (from, to).
pub(super) fn arcs_with_flow(
    engine: &impl FlowEngine,
    graph: &Graph,
) -> impl Iterator<Item = (Slot, Slot)> {
    graph.non_isolated().iter().flat_map(|&v| engine.receivers(v).iter().map(move |&w| (v, w)))
}

/// Runs the verifier on the engine's flow and cut, and checks the value that the engine claims.
pub(super) fn check(engine: &impl FlowEngine, graph: &Graph) -> Result<(), Violation> {
    let (Some(source), Some(sink)) = engine.terminals() else {
        // Without both terminals, the value must be 0 and no arc may carry flow.
        return Violation::check_size(engine.size() + arcs_with_flow(engine, graph).count(), 0);
    };
    let handles = |(u, v): (Slot, Slot)| (graph.named(u), graph.named(v));
    let arcs = arcs_with_flow(engine, graph).map(handles);
    let source_side = |v: Vertex| engine.is_on_source_side(v.slot());
    let value: usize = super::verify(graph, handles((source, sink)), arcs, source_side)?;
    Violation::check_size(engine.size(), value)
}

/// What the decomposition of a flow into paths remembers about a vertex.
#[derive(Default)]
struct Progress {
    /// The number of the vertex's outgoing arcs with flow that have been followed.
    used_arcs: usize,
    /// The position that the vertex had in the last path that visited it.
    position: usize,
}

/// Follows unused arcs with flow from the source to the sink, and returns the vertices of that walk
/// with its cycles cut out. Calls that share `progress` return paths that share no arc.
fn next_path(
    engine: &impl FlowEngine,
    source: Slot,
    sink: Slot,
    progress: &mut HashMap<Slot, Progress>,
) -> Vec<Slot> {
    let mut path: Vec<Slot> = Vec::new();
    let mut v: Slot = source;
    while v != sink {
        let Progress { used_arcs, position } = progress.entry(v).or_default();
        // The position may date from an earlier path, so it counts only if `v` is still there.
        let closes_cycle: bool = path.get(*position) == Some(&v);
        if closes_cycle {
            path.truncate(*position);
        }
        *position = path.len();
        path.push(v);
        v = engine.receivers(v)[*used_arcs];
        *used_arcs += 1;
    }
    path.push(sink);
    path
}

/// Queries of the flow.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Chooses the source and the sink, and computes a maximum flow between them, as one update.
    /// With unit capacities this takes O(n + m · min(value, √m)).
    pub fn set_terminals<I>(&mut self, source: Vertex, sink: Vertex) -> Result<(), Error>
    where
        E: Solves<FlowProblem, I, Engine: AnyFlowEngine>,
    {
        self.try_edit(|engine, cx| {
            let source: Slot = cx.graph().slot(source)?;
            let sink: Slot = cx.graph().slot(sink)?;
            engine.solve_between(cx, Some(source), Some(sink))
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
        E: Solves<FlowProblem, I, Engine: AnyFlowEngine>,
    {
        Ok(self.engines().pick().has_flow(self.graph().slot(from)?, self.graph().slot(to)?))
    }

    /// The arcs of a minimum cut: a set of least total capacity whose removal cuts the sink off
    /// from the source. O(m).
    pub fn min_cut<I>(&self) -> impl Iterator<Item = (Vertex, Vertex)> + Clone + Debug
    where
        E: Solves<FlowProblem, I, Engine: AnyFlowEngine>,
    {
        let source_side = |v: Vertex| self.engines().pick().source_side_contains(v.slot());
        self.graph().edges().filter(move |&(from, to)| source_side(from) && !source_side(to))
    }

    /// As many paths from the source to the sink as the flow's value. They share no arc, and none
    /// visits a vertex twice. O(arcs that carry flow).
    pub fn disjoint_paths<I>(&self) -> Vec<Vec<Vertex>>
    where
        E: Solves<FlowProblem, I, Engine: FlowEngine>,
    {
        let engine = self.engines().pick();
        let (Some(source), Some(sink)) = engine.terminals() else { return Vec::new() };
        let mut progress: HashMap<Slot, Progress> = HashMap::new();
        let mut paths: Vec<Vec<Vertex>> = Vec::with_capacity(engine.size());
        for _ in 0..engine.size() {
            let path: Vec<Slot> = next_path(engine, source, sink, &mut progress);
            paths.push(path.into_iter().map(|v| self.graph().handle(v)).collect());
        }
        paths
    }
}

/// Queries of the flow.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Chooses the source and the sink, as [`Dynamic::set_terminals`] does. A key that is not in
    /// the graph yet is inserted.
    pub fn set_terminals<I>(&mut self, source: K, sink: K) -> Result<(), Error>
    where
        E: Solves<FlowProblem, I, Engine: AnyFlowEngine>,
    {
        // Equal keys are refused first, so that the refused call inserts no vertex.
        if source == sink {
            return self.try_edit(|_, _| Err(Error::SourceIsSink));
        }
        // The edit below starts a new list of changes. No change to the flow is lost by inserting
        // the keys before that, because a new vertex is isolated.
        let source: Result<Slot, Error> = self.ensure_key(source).map(Vertex::slot);
        let sink: Result<Slot, Error> = self.ensure_key(sink).map(Vertex::slot);
        self.try_edit(|engine, cx| engine.solve_between(cx, Some(source?), Some(sink?)))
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
        E: Solves<FlowProblem, I, Engine: AnyFlowEngine>,
    {
        self.ends(from, to).is_some_and(|(u, v)| self.dynamic().carries_flow(u, v) == Ok(true))
    }

    /// The arcs of a minimum cut, by key. See [`Dynamic::min_cut`].
    pub fn min_cut<I>(&self) -> impl Iterator<Item = (&K, &K)> + Clone + Debug
    where
        E: Solves<FlowProblem, I, Engine: AnyFlowEngine>,
    {
        self.dynamic().min_cut().map(|(u, v)| (self.key_at(u.slot()), self.key_at(v.slot())))
    }

    /// Arc-disjoint paths from the source to the sink, by key. See [`Dynamic::disjoint_paths`].
    pub fn disjoint_paths<I>(&self) -> Vec<Vec<&K>>
    where
        E: Solves<FlowProblem, I, Engine: FlowEngine>,
    {
        let keys = |path: Vec<Vertex>| path.into_iter().map(|v| self.key_at(v.slot())).collect();
        self.dynamic().disjoint_paths().into_iter().map(keys).collect()
    }
}
