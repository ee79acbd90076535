//! Engines as trait objects.
//!
//! [`Engine`] has generic methods, so there is no `dyn Engine`. [`Common`] and [`Erased`] offer the same
//! operations without generics. Everything that the catalog compiles once for each engine is in this
//! file, so a method that is added here is compiled about forty times.

use super::attribute::Attribute;
use super::extras::{Extras, HasExtras};
use super::figures::Figures;
use crate::dynamic::{
    Event, LabelReader, Request, Summary, Update, apply_edge_updates, apply_single_edge_update,
    ask, deliver,
};
use crate::engine::saved::Stored;
use crate::engine::{Answers, Context, Engine, Item, Journal, NoWork, Rules, Violation, Work};
use crate::graph::{Error, Graph, Slot};
pub(super) use crate::network::Program;
#[cfg(feature = "timely")]
use crate::network::cluster::{Cluster, LocalCheck, Plan};
use crate::network::{Network, Traffic, TrafficCounters};
#[cfg(feature = "serde")]
use crate::{engine::saved::State, saved};

/// What an engine must be in order to be listed in the catalog.
pub(super) trait Listable:
    Engine<Problem: HasExtras<Self>> + Clone + Send + Sync + 'static
{
}

impl<E: Engine<Problem: HasExtras<E>> + Clone + Send + Sync + 'static> Listable for E {}

/// An engine with the optional operations that its catalog entry has given it.
#[derive(Clone)]
pub(super) struct Listed<E> {
    pub(super) engine: E,
    pub(super) extras: Extras<E>,
}

impl<E: Listable> Listed<E> {
    /// The engine with the extras that all engines of its problem have.
    pub(super) fn new(engine: E) -> Self {
        Self { engine, extras: E::Problem::extras() }
    }
}

/// The operations that are the same for a centralized engine and for a network.
pub(super) trait Common: Send + Sync {
    /// Asks the engine whether `request` is allowed.
    fn permit(&self, graph: &Graph, request: Request) -> Result<(), Error>;
    /// Tells the engine of an event.
    fn notify(&mut self, cx: Context<'_, Work>, event: Event<'_>);
    /// See [`Engine::pins_and_bans`].
    fn rules(&self) -> Option<&Rules>;
    /// See [`Engine::health`].
    fn health(&self) -> Result<(), Error>;
    /// See [`Extras::assign`].
    fn assign(&mut self, cx: &mut Context<'_, Work>, v: Slot, new: Attribute) -> Result<(), Error>;
    /// See [`Extras::query`].
    fn query(&mut self, cx: &mut Context<'_, Work>, v: Slot) -> Result<bool, Error>;
    /// See [`Extras::measure`].
    fn measure(&self, graph: &Graph, figures: &mut Figures);
    /// See [`Engine::prefetch`].
    fn prefetch(&self, v: Slot);
    /// See [`Engine::size`].
    fn size(&self) -> usize;
    /// The label of `v`, such as its mate or its colour.
    fn label(&self, v: Slot) -> Option<u32>;
    /// How to turn the engine's labels into items.
    fn label_reader(&self) -> LabelReader;
    /// See [`Engine::items`].
    fn items(&self, graph: &Graph) -> Vec<Item<Slot>>;
    /// See [`Engine::verify`].
    fn verify(&self, graph: &Graph) -> Result<(), Violation>;
}

impl<E: Listable> Common for Listed<E> {
    fn permit(&self, graph: &Graph, request: Request) -> Result<(), Error> {
        ask(&self.engine, graph, request)
    }

    fn notify(&mut self, cx: Context<'_, Work>, event: Event<'_>) {
        deliver(&mut self.engine, cx, event);
    }

    fn rules(&self) -> Option<&Rules> {
        self.engine.pins_and_bans()
    }

    fn health(&self) -> Result<(), Error> {
        self.engine.health()
    }

    fn assign(&mut self, cx: &mut Context<'_, Work>, v: Slot, new: Attribute) -> Result<(), Error> {
        (self.extras.assign)(&mut self.engine, cx, v, new)
    }

    fn query(&mut self, cx: &mut Context<'_, Work>, v: Slot) -> Result<bool, Error> {
        (self.extras.query)(&mut self.engine, cx, v)
    }

    fn measure(&self, graph: &Graph, figures: &mut Figures) {
        (self.extras.measure)(&self.engine, graph, figures);
    }

    fn prefetch(&self, v: Slot) {
        self.engine.prefetch(v);
    }

    fn size(&self) -> usize {
        self.engine.size()
    }

    fn label(&self, v: Slot) -> Option<u32> {
        E::Problem::label(&self.engine, v)
    }

    fn label_reader(&self) -> LabelReader {
        LabelReader::of::<E::Problem>()
    }

    fn items(&self, graph: &Graph) -> Vec<Item<Slot>> {
        // Through a trait object, `collect` is compiled once and not for each engine.
        let items: &mut dyn Iterator<Item = Item<Slot>> = &mut self.engine.items(graph);
        items.collect()
    }

    fn verify(&self, graph: &Graph) -> Result<(), Violation> {
        self.engine.verify(graph)
    }
}

/// The operations that differ between a centralized engine, a network and the idle stand-in. Each default
/// is for the kinds of engine that lack the operation.
pub(super) trait Erased: Common {
    /// A copy of the engine, with its solution.
    fn boxed_clone(&self) -> Box<dyn Erased>;

    /// Runs [`apply_edge_updates`] as compiled for this engine, and returns the number of updates applied.
    /// A network returns `None`, and the owner then runs its own loop.
    fn run_edge_loop(
        &mut self,
        _graph: &mut Graph,
        _journals: &mut [Journal; 1],
        _updates: &[Update],
        _summary: &mut Summary,
    ) -> Option<usize> {
        None
    }

    /// Runs [`apply_single_edge_update`] as compiled for this engine, and returns its result inside `Some`.
    /// A network returns `None`, and the owner then applies the update itself.
    fn run_edge_update(
        &mut self,
        _graph: &mut Graph,
        _journals: &mut [Journal; 1],
        _update: &Update,
    ) -> Option<Option<bool>> {
        None
    }

    /// The name of the engine in a saved state, if it can be saved.
    fn saved_name(&self) -> Option<&'static str> {
        None
    }

    /// The name and the state to save.
    #[cfg(feature = "serde")]
    fn save(&self, _graph: &Graph) -> std::io::Result<(&'static str, State)> {
        Err(std::io::Error::new(
            std::io::ErrorKind::Unsupported,
            "a network or an idle engine cannot be saved",
        ))
    }

    /// Loads another engine of this engine's type from a saved state.
    #[cfg(feature = "serde")]
    fn restore(&self, _graph: &Graph, _state: &State) -> Result<Box<dyn Erased>, saved::LoadError> {
        Err(saved::LoadError::Invalid("a network cannot be loaded".into()))
    }

    /// The round and the traffic of a network.
    fn network_status(&self) -> Option<NetworkStatus> {
        None
    }

    /// A network's counters of traffic, with its log.
    fn counters(&mut self) -> Option<&mut TrafficCounters> {
        None
    }

    /// Runs this many rounds of a paced network.
    fn run_rounds(&mut self, _cx: &mut Context<'_, Work>, _rounds: u32) -> Result<(), Error> {
        Ok(())
    }

    /// How to run a network's protocol on the workers of `cluster`.
    #[cfg(feature = "timely")]
    fn plan(&self, _cluster: &Cluster) -> Option<Plan> {
        None
    }
}

/// The round that a network has reached, and its traffic so far.
#[derive(Clone, Copy)]
pub(super) struct NetworkStatus {
    pub(super) round: u64,
    /// Whether updates arrive without waiting for the repairs of earlier updates.
    pub(super) is_paced: bool,
    /// Whether no repair is under way.
    pub(super) is_quiet: bool,
    /// The traffic of all updates.
    pub(super) total: Traffic,
    /// Each count's maximum over all updates.
    pub(super) max: Traffic,
    /// The traffic of the first solution, if the network started from a graph with edges.
    pub(super) start: Option<Traffic>,
}

/// The centralized engines are exactly those that can be saved.
impl<E: Listable + Stored> Erased for Listed<E> {
    fn boxed_clone(&self) -> Box<dyn Erased> {
        Box::new(self.clone())
    }

    fn run_edge_loop(
        &mut self,
        graph: &mut Graph,
        journals: &mut [Journal; 1],
        updates: &[Update],
        summary: &mut Summary,
    ) -> Option<usize> {
        Some(apply_edge_updates(&mut self.engine, graph, journals, &mut NoWork, updates, summary))
    }

    fn run_edge_update(
        &mut self,
        graph: &mut Graph,
        journals: &mut [Journal; 1],
        update: &Update,
    ) -> Option<Option<bool>> {
        Some(apply_single_edge_update(&mut self.engine, graph, journals, &mut NoWork, update))
    }

    fn saved_name(&self) -> Option<&'static str> {
        Some(E::NAME)
    }

    #[cfg(feature = "serde")]
    fn save(&self, graph: &Graph) -> std::io::Result<(&'static str, State)> {
        saved::engines::save(&self.engine, graph)
    }

    #[cfg(feature = "serde")]
    fn restore(&self, graph: &Graph, state: &State) -> Result<Box<dyn Erased>, saved::LoadError> {
        let engine: E = saved::engines::restore::<E, Work>(graph, state)?;
        Ok(Box::new(Self { engine, extras: self.extras.clone() }))
    }
}

/// A protocol that the catalog can list. In a build with clusters, it must be able to run on one.
#[cfg(feature = "timely")]
pub(super) trait Protocol: Program<Message: crate::network::Wire> + LocalCheck {}
#[cfg(feature = "timely")]
impl<P: Program<Message: crate::network::Wire> + LocalCheck> Protocol for P {}
#[cfg(not(feature = "timely"))]
pub(super) use Program as Protocol;

impl<P: Protocol> Erased for Listed<Network<P>>
where
    Network<P>: Listable,
{
    fn boxed_clone(&self) -> Box<dyn Erased> {
        Box::new(self.clone())
    }

    fn network_status(&self) -> Option<NetworkStatus> {
        let network: &Network<P> = &self.engine;
        let TrafficCounters { total, max, start, .. } = *network.counters();
        Some(NetworkStatus {
            round: network.round(),
            is_paced: network.is_paced(),
            is_quiet: network.is_quiet(),
            total,
            max,
            start,
        })
    }

    fn counters(&mut self) -> Option<&mut TrafficCounters> {
        Some(self.engine.counters_mut())
    }

    fn run_rounds(&mut self, cx: &mut Context<'_, Work>, rounds: u32) -> Result<(), Error> {
        if self.engine.is_paced() { self.engine.step(cx, rounds) } else { Ok(()) }
    }

    #[cfg(feature = "timely")]
    fn plan(&self, cluster: &Cluster) -> Option<Plan> {
        Some(cluster.plan(&self.engine))
    }
}
