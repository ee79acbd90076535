//! How an owner talks to its engines. It asks them for permission with a [`Request`] before it
//! changes anything, and tells them of an [`Event`] afterwards.
//!
//! The layers between an owner and an engine pass both on unopened. So a new operation needs a
//! method of [`Engine`], a variant here, and a line in [`ask`] or [`deliver`].

use std::fmt::Debug;

use super::feed::LabelReader;
use super::{Summary, Update};
use crate::engine::{
    Context, Engine, Item, Journal, Meter, Problem, Removed, Rules, Transient, UpcomingEdge,
    Violation,
};
use crate::graph::{Error, Graph, Pinnable, Rule, Side, Slot, Weight};

/// Something that the owner is about to do, and that any engine may refuse.
// Public because `Engines` names it; no path outside the crate leads here.
#[derive(Clone, Copy, Debug)]
pub enum Request {
    /// Compute a first solution of the graph as it is.
    Start,
    /// Let the graph grow to this many vertices.
    VertexCount(usize),
    /// Remove this vertex.
    RemoveVertex(Slot),
    /// Insert an edge between these ends, or give it this weight. A new end is `None`.
    Edge([Option<Slot>; 2], Option<Weight>),
    /// Put this vertex on this side of a bipartite graph.
    Side(Slot, Side),
    /// Pin or ban this item. `outlasts_edge` says whether the rule is to stay without its edge.
    Rule { rule: Rule, item: Item<Slot>, outlasts_edge: bool },
}

/// Something that has happened, and that every engine must respond to.
// Public because `Engines` names it; no path outside the crate leads here.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// The engine has been given a graph, and must compute its first solution.
    Start,
    /// The engine may put off its repairs from now on.
    BeginDeferring,
    /// The engine must do the repairs that it has put off.
    EndDeferring,
    /// The program wants the work done that the engine has put off.
    Complete,
    /// The program offers this much work for a better solution.
    IdleTime(usize),
    /// The item has been pinned or banned, or with `None`, is neither any longer.
    RuleChanged(Item<Slot>, Option<Rule>),
    VertexInserted(Slot),
    VertexRemoved(Removed<'a>),
    EdgeInserted(Slot, Slot),
    EdgeRemoved(Slot, Slot),
    /// The edge has a new weight. The event holds the weight that the edge had before.
    EdgeReweighted(Slot, Slot, Weight),
}

/// All engines of one owner: one engine, a tuple of engines, or an engine chosen at run time.
pub trait Group {
    /// One journal for each engine.
    type Journals: AsRef<[Journal]> + AsMut<[Journal]> + Clone + Debug + Default + Send + Sync;

    /// Whether the engines solve problems on a directed graph.
    fn need_directed_graph(&self) -> bool;

    /// Asks each engine, and returns the first refusal.
    fn permit(&self, graph: &Graph, request: Request) -> Result<(), Error>;

    /// Returns the error of the first engine that has failed for good, if any has.
    fn check_health(&self) -> Result<(), Error>;

    /// Tells each engine of the event, and lets it report to its own journal.
    fn notify<W: Meter>(
        &mut self,
        graph: &Graph,
        journals: &mut Self::Journals,
        meter: &mut W,
        event: Event<'_>,
    );

    /// The pins and bans on this kind of item, if some engine takes that kind.
    fn rules_of(&self, kind: Pinnable) -> Option<&Rules>;

    /// Passes [`Engine::prefetch`] on to each engine.
    fn prefetch_all(&self, v: Slot);

    /// Passes [`Engine::prefetch_edge`] on to each engine.
    fn prefetch_edge_all(&self, _graph: &Graph, _coming: UpcomingEdge) {}

    /// How to read the labels of the engine at `position`, which must be that of an engine.
    fn label_reader(&self, position: usize) -> LabelReader;

    /// The whole solution of the engine at `position`.
    fn items_of(&self, position: usize, graph: &Graph) -> impl Iterator<Item = Item<Slot>>;

    /// Runs the verifier of each engine, and returns the first violation.
    fn verify_all(&self, graph: &Graph) -> Result<(), Violation>;

    /// Is called at the end of each update, for a group that keeps its own count of work.
    #[inline(always)]
    fn update_ended(&mut self) {}

    /// Lets an engine that is chosen at run time run its own compiled copy of
    /// [`apply_edge_updates`](super::batch::apply_edge_updates), so that a batch pays for one dynamic
    /// call and not for one at each edge. `None` tells the owner to run the loop itself.
    #[inline(always)]
    fn run_own_edge_loop<W: Meter>(
        &mut self,
        _graph: &mut Graph,
        _journals: &mut Self::Journals,
        _updates: &[Update],
        _summary: &mut Summary,
    ) -> Option<usize> {
        None
    }

    /// As [`run_own_edge_loop`](Self::run_own_edge_loop), for
    /// [`apply_single_edge_update`](super::batch::apply_single_edge_update).
    #[inline(always)]
    fn run_own_edge_update<W: Meter>(
        &mut self,
        _graph: &mut Graph,
        _journals: &mut Self::Journals,
        _update: &Update,
    ) -> Option<Option<bool>> {
        None
    }
}

/// The pins and bans of `engine`, if it takes any on items of this kind.
fn rules_for<'e>(engine: &'e impl Engine, item: &Item<Slot>) -> Option<&'e Rules> {
    engine.pins_and_bans().filter(|rules| rules.accepts(item))
}

/// Whether some edge weighs [`Weight::UNBOUNDED`]. O(m), or O(n) in a graph without weights.
fn has_unbounded_edge(graph: &Graph) -> bool {
    graph.non_isolated().iter().any(|&v| graph.weights_at(v).contains(&Weight::UNBOUNDED))
}

/// Puts a request to one engine. It is always inlined, so that the match is resolved at compile time.
#[inline(always)]
pub(crate) fn ask<E: Engine>(engine: &E, graph: &Graph, request: Request) -> Result<(), Error> {
    match request {
        Request::Start if !E::TAKES_UNBOUNDED && has_unbounded_edge(graph) => {
            Err(Error::InvalidWeight)
        }
        Request::Edge(_, Some(Weight::UNBOUNDED)) if !E::TAKES_UNBOUNDED => {
            Err(Error::InvalidWeight)
        }
        Request::Start => engine.accepts(graph),
        Request::VertexCount(count) => engine.permits_slots(count),
        Request::RemoveVertex(v) => engine.permits_removal(v),
        Request::Edge(ends, weight) => engine.permits_edge(graph, ends, weight),
        Request::Side(v, side) => engine.permits_side(graph, v, side),
        Request::Rule { rule, item, outlasts_edge } => match rules_for(engine, &item) {
            None => Ok(()),
            // The engines would soon disagree about which bans there are.
            Some(rules) if rules.outlasts_edge(rule) != outlasts_edge => Err(Error::Unsupported(
                "either all matchings of a graph must have lasting bans, or none",
            )),
            Some(_) => engine.permits_rule(graph, rule, item),
        },
    }
}

/// Tells one engine of an event. It is always inlined, so that the match is resolved at compile time.
#[inline(always)]
pub(crate) fn deliver<E: Engine, W: Meter>(
    engine: &mut E,
    mut cx: Context<'_, W>,
    event: Event<'_>,
) {
    // Hearing of an event is one unit of work, so that no update is free.
    cx.count(1);
    match event {
        Event::Start => engine.start(&mut cx),
        Event::BeginDeferring => engine.begin_deferring(&mut cx),
        Event::EndDeferring => engine.end_deferring(&mut cx),
        Event::Complete => engine.complete(&mut cx),
        Event::IdleTime(work) => engine.use_idle_time(&mut cx, work),
        Event::RuleChanged(item, rule) => {
            if rules_for(engine, &item).is_some() {
                engine.rule_changed(&mut cx, item, rule);
            }
        }
        Event::VertexInserted(v) => engine.vertex_inserted(&mut cx, v),
        Event::VertexRemoved(removed) => engine.vertex_removed(&mut cx, &removed),
        Event::EdgeInserted(u, v) => engine.edge_inserted(&mut cx, u, v),
        Event::EdgeRemoved(u, v) => engine.edge_removed(&mut cx, u, v),
        Event::EdgeReweighted(u, v, before) => engine.edge_reweighted(&mut cx, u, v, before),
    }
    cx.journal.count_edge_adjustments(|| edges_created_or_removed(event, E::Problem::DIRECTED));
}

/// The edges that the event itself has created or removed. A change to their labels is no adjustment.
#[inline(always)]
fn edges_created_or_removed(event: Event<'_>, is_directed: bool) -> Transient {
    match event {
        Event::VertexInserted(v) => Transient::At(v),
        Event::VertexRemoved(removed) => Transient::At(removed.slot),
        Event::EdgeInserted(u, v) | Event::EdgeRemoved(u, v) if is_directed => Transient::Arc(u, v),
        Event::EdgeInserted(u, v) | Event::EdgeRemoved(u, v) => Transient::Edge(u, v),
        _ => Transient::None,
    }
}

/// Closes the counts of work and adjustments for the current update.
#[inline(always)]
pub(super) fn end_update<G: Group>(
    engines: &mut G,
    journals: &mut G::Journals,
    meter: &mut impl Meter,
) {
    meter.end_update();
    engines.update_ended();
    for journal in journals.as_mut() {
        journal.end_update();
    }
}
