//! One type for every engine of the catalog.

use std::fmt;
use std::str::FromStr;

use super::entries::find;
use super::entry::{BuildError, Entry};
use super::erased::Erased;
use super::idle::Idle;
use super::settings::Settings;
use crate::dynamic::{Event, Group, Summary, Update};
use crate::engine::{Context, Counts, Item, Journal, Meter, Rules, Violation, Work};
use crate::graph::{Error, Graph, Pinnable, Rule, Slot, Weight};
use crate::network::Traffic;
#[cfg(feature = "timely")]
use crate::network::cluster::{Cluster, ClusterError, Job, Outcome};

/// Any engine of the catalog. Give it to a [`Keyed`](crate::Keyed) or a [`Dynamic`](crate::Dynamic), by
/// itself and not in a tuple.
///
/// # Example
/// ```
/// use symbreak::catalog::AnyEngine;
/// use symbreak::{Dynamic, Graph};
///
/// let path: Graph = [(0, 1), (1, 2)].into_iter().collect();
/// let colored = Dynamic::from_graph(path, "coloring".parse::<AnyEngine>()?)?;
/// assert_eq!(colored.engines().size(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct AnyEngine {
    entry: &'static Entry,
    pub(super) engine: Box<dyn Erased>,
    /// The rounds of an epoch, if it has epochs.
    epoch: Option<u64>,
    pub(super) work: Option<Work>,
    /// Only a network can, so no other engine is asked.
    can_fail: bool,
}

impl Clone for AnyEngine {
    fn clone(&self) -> Self {
        Self { engine: self.engine.boxed_clone(), ..*self }
    }
}

impl fmt::Debug for AnyEngine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyEngine").field("name", &self.entry.name()).finish_non_exhaustive()
    }
}

/// With the default settings.
impl FromStr for AnyEngine {
    type Err = BuildError;

    fn from_str(name: &str) -> Result<Self, BuildError> {
        Self::new(name, &Settings::default())
    }
}

impl Entry {
    /// The engine under those of the settings that it [takes](Self::takes), so that one set of them can
    /// serve several engines.
    pub fn build(&'static self, settings: &Settings) -> Result<AnyEngine, Error> {
        let (engine, epoch) = (self.build)(settings)?;
        Ok(AnyEngine { entry: self, engine, epoch, work: None, can_fail: self.is_network() })
    }
}

impl AnyEngine {
    /// The engine that [`find`] finds. A setting that it does not take is an error.
    pub fn new(name: &str, settings: &Settings) -> Result<Self, BuildError> {
        let entry: &Entry = find(name).ok_or_else(|| BuildError::UnknownName(name.into()))?;
        match settings.given().find(|&setting| !entry.takes(setting)) {
            Some(setting) => Err(BuildError::Inapplicable(entry.name(), setting)),
            None => entry.build(settings).map_err(BuildError::Refused),
        }
    }

    /// A stand-in that keeps no solution. Build a graph under it, and then solve that at once with
    /// [`Keyed::with_engines`](crate::Keyed::with_engines).
    pub fn idle(&self) -> Self {
        Self { entry: self.entry, engine: Box::new(Idle), epoch: None, work: None, can_fail: false }
    }

    /// Counts work from zero, for the [figures](super::Solver::figures).
    pub fn count_work(&mut self) {
        self.work = Some(Work::default());
    }

    /// The work so far, if it is counted. O(1).
    pub fn work(&self) -> Option<Work> {
        self.work
    }

    /// Which engine this is.
    pub fn entry(&self) -> &'static Entry {
        self.entry
    }

    /// The [size](super::Figures::size) of the solution. O(1), but O(n) for a network.
    pub fn size(&self) -> usize {
        self.engine.size()
    }

    /// All communication so far, if this is a network. O(1).
    pub fn traffic(&self) -> Option<Traffic> {
        Some(self.engine.clock()?.total)
    }

    /// Whether this is a network whose updates do not wait for its repairs. O(1).
    pub fn is_paced(&self) -> bool {
        self.engine.clock().is_some_and(|clock| clock.is_paced)
    }

    /// Whether no repair is under way, as is always so unless it [is paced](Self::is_paced). O(1).
    pub fn is_quiet(&self) -> bool {
        self.engine.clock().is_none_or(|clock| !clock.is_paced || clock.is_quiet)
    }

    /// For a paced network, a number that changes whenever it is worth verifying again: its epoch, or
    /// else its round. `None` while it promises nothing, and for any other engine. O(1).
    pub fn checkpoint(&self) -> Option<u64> {
        let clock = self.engine.clock().filter(|clock| clock.is_paced)?;
        self.epoch.map(|rounds| clock.round / rounds).or(clock.is_quiet.then_some(clock.round))
    }

    /// Runs a job under this network's protocol and settings, as [`Cluster::run`] does.
    #[cfg(feature = "timely")]
    pub fn run_on<K>(&self, cluster: &Cluster, job: Job<K>) -> Result<Outcome<K>, ClusterError>
    where
        K: std::hash::Hash + Eq + fmt::Display + Send + 'static,
    {
        let refusal = || ClusterError::Setup(format!("{} is no network", self.entry.name()));
        cluster.run_plan(self.engine.plan(cluster).ok_or_else(refusal)?, job)
    }

    #[inline(always)]
    fn unless_counting<W: Meter>(&mut self) -> Option<&mut dyn Erased> {
        if W::COUNTS || self.work.is_some() { None } else { Some(&mut *self.engine) }
    }

    /// Runs `act` under a meter of its own, and counts that wherever work is being counted.
    pub(super) fn counting<W: Meter, R>(
        &mut self,
        cx: &mut Context<'_, W>,
        act: impl FnOnce(&mut dyn Erased, Context<'_, Work>) -> R,
    ) -> R {
        let mut meter = Work::default();
        let outcome: R = act(
            &mut *self.engine,
            Context { graph: cx.graph, journal: cx.journal, meter: &mut meter },
        );
        meter.end_update();
        cx.count(meter.total() as usize);
        self.work.iter_mut().for_each(|work| work.add(meter.total() as usize));
        outcome
    }
}

impl Group for AnyEngine {
    type Journals = [Journal; 1];

    fn need_arcs(&self) -> bool {
        self.entry.is_directed()
    }

    fn all_accept(&self, graph: &Graph) -> Result<(), Error> {
        self.engine.accepts(graph)
    }

    fn all_permit_removal(&self, v: Slot) -> Result<(), Error> {
        self.engine.permits_removal(v)
    }

    fn all_permit_slots(&self, count: usize) -> Result<(), Error> {
        self.engine.permits_slots(count)
    }

    fn all_permit_edge(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        self.engine.permits_edge(graph, ends, weight)
    }

    fn all_permit_rule(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> Result<(), Error> {
        self.engine.permits_rule(graph, rule, item)
    }

    fn rules_of(&self, kind: Pinnable) -> Option<&Rules> {
        self.engine.rules().filter(|rules| rules.kind == kind)
    }

    #[inline(always)]
    fn all_healthy(&self) -> Result<(), Error> {
        if self.can_fail { self.engine.health() } else { Ok(()) }
    }

    #[inline(always)]
    fn notify<W: Meter>(
        &mut self,
        graph: &Graph,
        [journal]: &mut [Journal; 1],
        meter: &mut W,
        event: Event<'_>,
    ) {
        self.counting(&mut Context { graph, journal, meter }, |engine, cx| engine.hear(cx, event));
    }

    #[inline]
    fn prefetch_all(&self, v: Slot) {
        self.engine.prefetch(v);
    }

    fn item_of(&self, _position: usize, v: Slot, label: u32) -> Option<Item<Slot>> {
        self.engine.item(v, label)
    }

    fn edge_item_of(&self, _position: usize, u: Slot, v: Slot, label: u32) -> Option<Item<Slot>> {
        self.engine.edge_item(u, v, label)
    }

    fn items_of(&self, position: usize, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        if position == 0 { self.engine.items(graph) } else { Vec::new() }.into_iter()
    }

    fn verify_all(&self, graph: &Graph) -> Result<(), Violation> {
        self.engine.verify(graph)
    }

    #[inline(always)]
    fn update_ended(&mut self) {
        self.work.iter_mut().for_each(Work::end_update);
    }

    #[inline]
    fn take_edges<W: Meter>(
        &mut self,
        graph: &mut Graph,
        journals: &mut [Journal; 1],
        updates: &[Update],
        summary: &mut Summary,
    ) -> Option<usize> {
        self.unless_counting::<W>()?.take_edges(graph, journals, updates, summary)
    }

    #[inline(always)]
    fn take_edge<W: Meter>(
        &mut self,
        graph: &mut Graph,
        journals: &mut [Journal; 1],
        update: &Update,
    ) -> Option<Option<bool>> {
        self.unless_counting::<W>()?.take_edge(graph, journals, update)
    }
}
