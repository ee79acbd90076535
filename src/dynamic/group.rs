//! What an owner asks of its engines, and what it tells them.

use std::fmt::Debug;

use super::{Summary, Update};
use crate::engine::{
    Coming, Context, Engine, Item, Journal, Meter, Problem, Removed, Rules, Transient, Violation,
};
use crate::graph::{Error, Graph, Pinnable, Rule, Slot, Weight};

// Public because `Engines` names them; no path outside the crate leads here.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    Start,
    Complete,
    Idle(usize),
    Rule(Item<Slot>, Option<Rule>),
    VertexInserted(Slot),
    VertexRemoved(Removed<'a>),
    EdgeInserted(Slot, Slot),
    EdgeRemoved(Slot, Slot),
    EdgeReweighted(Slot, Slot, Weight),
}

/// One engine, a tuple of them, or one that is chosen at run time.
pub trait Group {
    /// One journal for each engine.
    type Journals: AsRef<[Journal]> + AsMut<[Journal]> + Clone + Debug + Default + Send + Sync;

    fn need_arcs(&self) -> bool;
    fn all_accept(&self, graph: &Graph) -> Result<(), Error>;
    fn all_permit_removal(&self, v: Slot) -> Result<(), Error>;
    fn all_permit_slots(&self, count: usize) -> Result<(), Error>;
    fn all_permit_edge(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error>;
    fn all_permit_rule(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> Result<(), Error>;
    fn rules_of(&self, kind: Pinnable) -> Option<&Rules>;
    fn all_healthy(&self) -> Result<(), Error>;
    fn notify<W: Meter>(
        &mut self,
        graph: &Graph,
        journals: &mut Self::Journals,
        meter: &mut W,
        event: Event<'_>,
    );
    fn prefetch_all(&self, v: Slot);
    fn prefetch_edge_all(&self, _graph: &Graph, _coming: Coming) {}
    fn item_of(&self, position: usize, v: Slot, label: u32) -> Option<Item<Slot>>;
    fn edge_item_of(&self, position: usize, u: Slot, v: Slot, label: u32) -> Option<Item<Slot>>;
    fn items_of(&self, position: usize, graph: &Graph) -> impl Iterator<Item = Item<Slot>>;
    fn verify_all(&self, graph: &Graph) -> Result<(), Violation>;

    #[inline(always)]
    fn update_ended(&mut self) {}

    /// An engine that is chosen at run time takes a batch's loop over here, with a copy of
    /// `apply_edges` that is compiled for it.
    #[inline(always)]
    fn take_edges<W: Meter>(
        &mut self,
        _graph: &mut Graph,
        _journals: &mut Self::Journals,
        _updates: &[Update],
        _summary: &mut Summary,
    ) -> Option<usize> {
        None
    }

    /// The same for `apply_lone_edge`.
    #[inline(always)]
    fn take_edge<W: Meter>(
        &mut self,
        _: &mut Graph,
        _: &mut Self::Journals,
        _: &Update,
    ) -> Option<Option<bool>> {
        None
    }
}

fn takes(engine: &impl Engine, item: &Item<Slot>) -> bool {
    engine.pins_and_bans().is_some_and(|rules| rules.take(item))
}

pub(crate) fn permits_rule(
    engine: &impl Engine,
    graph: &Graph,
    rule: Rule,
    item: Item<Slot>,
) -> Result<(), Error> {
    if takes(engine, &item) { engine.permits_rule(graph, rule, item) } else { Ok(()) }
}

/// Always inlined, so that the match is resolved at compile time.
#[inline(always)]
pub(crate) fn deliver<E: Engine, W: Meter>(
    engine: &mut E,
    mut cx: Context<'_, W>,
    event: Event<'_>,
) {
    cx.count(1);
    match event {
        Event::Start => engine.start(&mut cx),
        Event::Complete => engine.complete(&mut cx),
        Event::Rule(item, rule) if takes(engine, &item) => engine.rule_changed(&mut cx, item, rule),
        Event::Rule(..) => {}
        Event::Idle(work) => engine.use_idle_time(&mut cx, work),
        Event::VertexInserted(v) => engine.vertex_inserted(&mut cx, v),
        Event::VertexRemoved(removed) => engine.vertex_removed(&mut cx, &removed),
        Event::EdgeInserted(u, v) => engine.edge_inserted(&mut cx, u, v),
        Event::EdgeRemoved(u, v) => engine.edge_removed(&mut cx, u, v),
        Event::EdgeReweighted(u, v, before) => engine.edge_reweighted(&mut cx, u, v, before),
    }
    cx.journal.count_edges(|| match event {
        Event::Start
        | Event::Complete
        | Event::Idle(_)
        | Event::Rule(..)
        | Event::EdgeReweighted(..) => Transient::None,
        Event::VertexInserted(v) | Event::VertexRemoved(Removed { slot: v, .. }) => {
            Transient::At(v)
        }
        Event::EdgeInserted(u, v) | Event::EdgeRemoved(u, v) if E::Problem::DIRECTED => {
            Transient::Arc(u, v)
        }
        Event::EdgeInserted(u, v) | Event::EdgeRemoved(u, v) => Transient::Edge(u, v),
    });
}

#[inline(always)]
pub(super) fn end_update<G: Group>(
    engines: &mut G,
    journals: &mut G::Journals,
    meter: &mut impl Meter,
) {
    meter.end_update();
    engines.update_ended();
    journals.as_mut().iter_mut().for_each(Journal::end_update);
}
