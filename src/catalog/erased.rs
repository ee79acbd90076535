//! An engine behind a pointer. All that is compiled once for each engine is in this file.

use super::problems::{Attribute, Extras, Figures};
use crate::dynamic::{Event, Summary, Update, apply_edges, apply_lone_edge, deliver, permits_rule};
use crate::engine::saved::Stored;
use crate::engine::{
    Answers, Context, Engine, Item, Journal, NoWork, Problem, Rules, Violation, Work,
};
use crate::graph::{Error, Graph, Rule, Slot, Weight};
pub(super) use crate::network::Program;
#[cfg(feature = "timely")]
use crate::network::cluster::{Cluster, LocalCheck, Plan};
use crate::network::{Ledger, Network, Traffic};
#[cfg(feature = "serde")]
use crate::{engine::saved::State, saved};

pub(super) trait Listed:
    Engine<Problem: Extras<Self>> + Clone + Send + Sync + 'static
{
}

impl<E: Engine<Problem: Extras<E>> + Clone + Send + Sync + 'static> Listed for E {}

/// What every engine does.
pub(super) trait Common: Send + Sync {
    fn accepts(&self, graph: &Graph) -> Result<(), Error>;
    fn permits_slots(&self, count: usize) -> Result<(), Error>;
    fn permits_removal(&self, v: Slot) -> Result<(), Error>;
    fn permits_edge(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error>;
    fn permits_rule(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> Result<(), Error>;
    fn rules(&self) -> Option<&Rules>;
    fn health(&self) -> Result<(), Error>;
    fn hear(&mut self, cx: Context<'_, Work>, event: Event<'_>);
    fn assign(&mut self, cx: &mut Context<'_, Work>, v: Slot, new: Attribute) -> Result<(), Error>;
    fn query(&mut self, cx: &mut Context<'_, Work>, v: Slot) -> Result<bool, Error>;
    fn prefetch(&self, v: Slot);
    fn size(&self) -> usize;
    fn label(&self, v: Slot) -> Option<u32>;
    fn item(&self, v: Slot, label: u32) -> Option<Item<Slot>>;
    fn edge_item(&self, u: Slot, v: Slot, label: u32) -> Option<Item<Slot>>;
    fn items(&self, graph: &Graph) -> Vec<Item<Slot>>;
    fn measure(&self, graph: &Graph, figures: &mut Figures);
    fn verify(&self, graph: &Graph) -> Result<(), Violation>;
}

impl<E: Listed> Common for E {
    fn accepts(&self, graph: &Graph) -> Result<(), Error> {
        Engine::accepts(self, graph)
    }

    fn permits_slots(&self, count: usize) -> Result<(), Error> {
        Engine::permits_slots(self, count)
    }

    fn permits_removal(&self, v: Slot) -> Result<(), Error> {
        Engine::permits_removal(self, v)
    }

    fn permits_edge(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        Engine::permits_edge(self, graph, ends, weight)
    }

    fn permits_rule(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> Result<(), Error> {
        permits_rule(self, graph, rule, item)
    }

    fn rules(&self) -> Option<&Rules> {
        self.pins_and_bans()
    }

    fn health(&self) -> Result<(), Error> {
        Engine::health(self)
    }

    fn hear(&mut self, cx: Context<'_, Work>, event: Event<'_>) {
        deliver(self, cx, event);
    }

    fn assign(&mut self, cx: &mut Context<'_, Work>, v: Slot, new: Attribute) -> Result<(), Error> {
        E::Problem::assign(self, cx, v, new)
    }

    fn query(&mut self, cx: &mut Context<'_, Work>, v: Slot) -> Result<bool, Error> {
        E::Problem::query(self, cx, v)
    }

    fn prefetch(&self, v: Slot) {
        Engine::prefetch(self, v);
    }

    fn size(&self) -> usize {
        Engine::size(self)
    }

    fn label(&self, v: Slot) -> Option<u32> {
        E::Problem::label(self, v)
    }

    fn item(&self, v: Slot, label: u32) -> Option<Item<Slot>> {
        E::Problem::item(v, label)
    }

    fn edge_item(&self, u: Slot, v: Slot, label: u32) -> Option<Item<Slot>> {
        E::Problem::edge_item(u, v, label)
    }

    fn items(&self, graph: &Graph) -> Vec<Item<Slot>> {
        (&mut Engine::items(self, graph) as &mut dyn Iterator<Item = Item<Slot>>).collect()
    }

    fn measure(&self, graph: &Graph, figures: &mut Figures) {
        E::Problem::measure(self, graph, figures);
    }

    fn verify(&self, graph: &Graph) -> Result<(), Violation> {
        Engine::verify(self, graph)
    }
}

/// What differs between a centralized engine and a network. The defaults are for the kind that lacks it.
pub(super) trait Erased: Common {
    fn boxed_clone(&self) -> Box<dyn Erased>;

    fn take_edges(
        &mut self,
        _: &mut Graph,
        _: &mut [Journal; 1],
        _: &[Update],
        _: &mut Summary,
    ) -> Option<usize> {
        None
    }

    fn take_edge(
        &mut self,
        _: &mut Graph,
        _: &mut [Journal; 1],
        _: &Update,
    ) -> Option<Option<bool>> {
        None
    }

    fn saved_name(&self) -> Option<&'static str> {
        None
    }

    #[cfg(feature = "serde")]
    fn save(&self, _graph: &Graph) -> std::io::Result<(&'static str, State)> {
        Err(std::io::Error::new(
            std::io::ErrorKind::Unsupported,
            "a network or an idle engine cannot be saved",
        ))
    }

    /// Another engine of this type.
    #[cfg(feature = "serde")]
    fn restore(&self, _graph: &Graph, _state: &State) -> Result<Box<dyn Erased>, saved::LoadError> {
        Err(saved::LoadError::Invalid("a network cannot be loaded".into()))
    }

    fn clock(&self) -> Option<Clock> {
        None
    }

    fn ledger(&mut self) -> Option<&mut Ledger> {
        None
    }

    fn run_rounds(&mut self, _cx: &mut Context<'_, Work>, _rounds: u32) -> Result<(), Error> {
        Ok(())
    }

    #[cfg(feature = "timely")]
    fn plan(&self, _cluster: &Cluster) -> Option<Plan> {
        None
    }
}

/// Where a network stands.
pub(super) struct Clock {
    pub(super) round: u64,
    pub(super) is_paced: bool,
    pub(super) is_quiet: bool,
    pub(super) total: Traffic,
    pub(super) max: Traffic,
    pub(super) start: Option<Traffic>,
}

impl<E: Listed + Stored> Erased for E {
    fn boxed_clone(&self) -> Box<dyn Erased> {
        Box::new(self.clone())
    }

    fn take_edges(
        &mut self,
        graph: &mut Graph,
        journals: &mut [Journal; 1],
        updates: &[Update],
        summary: &mut Summary,
    ) -> Option<usize> {
        Some(apply_edges(self, graph, journals, &mut NoWork, updates, summary))
    }

    fn take_edge(
        &mut self,
        graph: &mut Graph,
        journals: &mut [Journal; 1],
        update: &Update,
    ) -> Option<Option<bool>> {
        Some(apply_lone_edge(self, graph, journals, &mut NoWork, update))
    }

    fn saved_name(&self) -> Option<&'static str> {
        Some(E::NAME)
    }

    #[cfg(feature = "serde")]
    fn save(&self, graph: &Graph) -> std::io::Result<(&'static str, State)> {
        saved::engines::save(self, graph)
    }

    #[cfg(feature = "serde")]
    fn restore(&self, graph: &Graph, state: &State) -> Result<Box<dyn Erased>, saved::LoadError> {
        Ok(Box::new(saved::engines::restore::<E, Work>(graph, state)?))
    }
}

/// A protocol that can also run on a cluster, if this build has clusters.
#[cfg(feature = "timely")]
pub(super) trait Protocol: Program<Message: crate::network::Wire> + LocalCheck {}
#[cfg(feature = "timely")]
impl<P: Program<Message: crate::network::Wire> + LocalCheck> Protocol for P {}
#[cfg(not(feature = "timely"))]
pub(super) use Program as Protocol;

impl<P: Protocol> Erased for Network<P>
where
    Self: Listed,
{
    fn boxed_clone(&self) -> Box<dyn Erased> {
        Box::new(self.clone())
    }

    fn clock(&self) -> Option<Clock> {
        let (round, is_paced, is_quiet) = (self.round(), self.is_paced(), self.is_quiet());
        let Ledger { total, max, start, .. } = *self.ledger();
        Some(Clock { round, is_paced, is_quiet, total, max, start })
    }

    fn ledger(&mut self) -> Option<&mut Ledger> {
        Some(self.ledger_mut())
    }

    fn run_rounds(&mut self, cx: &mut Context<'_, Work>, rounds: u32) -> Result<(), Error> {
        if self.is_paced() { self.step(cx, rounds) } else { Ok(()) }
    }

    #[cfg(feature = "timely")]
    fn plan(&self, cluster: &Cluster) -> Option<Plan> {
        Some(cluster.plan(self))
    }
}
