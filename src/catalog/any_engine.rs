//! [`AnyEngine`], which holds any engine of the catalog behind a pointer and lets an owner use it.

use std::fmt;
use std::str::FromStr;

use super::build::Built;
use super::entries::find;
use super::entry::{BuildError, Entry};
use super::erased::{Erased, Listed, NetworkStatus};
use super::idle::Idle;
use super::settings::Settings;
use crate::dynamic::{Event, Group, LabelReader, Request, Summary, Update};
use crate::engine::{Context, Counts, Item, Journal, Meter, Rules, Violation, Work};
use crate::graph::{Error, Graph, Pinnable, Slot};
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
    /// The number of rounds in an epoch, for a `churn-` protocol.
    epoch_length: Option<u64>,
    /// The work so far, once [`AnyEngine::count_work`] has been called.
    pub(super) work: Option<Work>,
    /// Whether the engine can fail for good. Only a network can, so this saves every other engine two
    /// dynamic calls in each update.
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

/// The engine of this name, with the default settings.
impl FromStr for AnyEngine {
    type Err = BuildError;

    fn from_str(name: &str) -> Result<Self, BuildError> {
        Self::new(name, &Settings::default())
    }
}

impl Entry {
    /// Builds the engine. Settings that it does not [take](Self::takes) are ignored, so that one
    /// `Settings` can serve several engines.
    pub fn build(&'static self, settings: &Settings) -> Result<AnyEngine, Error> {
        let Built { engine, epoch_length } = (self.build)(settings)?;
        Ok(AnyEngine { entry: self, engine, epoch_length, work: None, can_fail: self.is_network() })
    }
}

impl AnyEngine {
    /// The engine of this name, or the default engine of the problem of this name. A setting that the
    /// engine does not take is an error.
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
        Self {
            entry: self.entry,
            engine: Box::new(Listed::new(Idle)),
            epoch_length: None,
            work: None,
            can_fail: false,
        }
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
        Some(self.engine.network_status()?.total)
    }

    /// Whether this is a network whose updates do not wait for its repairs. O(1).
    pub fn is_paced(&self) -> bool {
        self.engine.network_status().is_some_and(|status| status.is_paced)
    }

    /// Whether no repair is under way. That is always so unless the engine [is paced](Self::is_paced).
    /// O(1).
    pub fn is_quiet(&self) -> bool {
        self.engine.network_status().is_none_or(|status| !status.is_paced || status.is_quiet)
    }

    /// For a paced network, a number that changes whenever the network is worth verifying again. That
    /// is its epoch if it has epochs, and otherwise its round if it is quiet. `None` while the network
    /// promises nothing, and for any other engine. O(1).
    pub fn checkpoint(&self) -> Option<u64> {
        let status: NetworkStatus = self.engine.network_status()?;
        match self.epoch_length {
            _ if !status.is_paced => None,
            Some(rounds) => Some(status.round / rounds),
            None if status.is_quiet => Some(status.round),
            None => None,
        }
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

    /// The engine, if its own compiled loops may be used. They count no work, so they may not be used
    /// while work is being counted.
    #[inline(always)]
    fn engine_unless_counting<W: Meter>(&mut self) -> Option<&mut dyn Erased> {
        if W::COUNTS || self.work.is_some() { None } else { Some(&mut *self.engine) }
    }

    /// Calls `action` with the engine. A dynamic call cannot be generic over the owner's meter, so the
    /// engine counts on a fresh meter, whose total is then passed on to whoever counts work.
    pub(super) fn call_counting<W: Meter, R>(
        &mut self,
        cx: &mut Context<'_, W>,
        action: impl FnOnce(&mut dyn Erased, Context<'_, Work>) -> R,
    ) -> R {
        let mut meter = Work::default();
        let counting_cx = Context { graph: cx.graph, journal: cx.journal, meter: &mut meter };
        let outcome: R = action(&mut *self.engine, counting_cx);
        meter.end_update();
        let units = meter.total() as usize;
        cx.count(units);
        if let Some(work) = &mut self.work {
            work.add(units);
        }
        outcome
    }
}

impl Group for AnyEngine {
    type Journals = [Journal; 1];

    fn need_directed_graph(&self) -> bool {
        self.entry.is_directed()
    }

    fn permit(&self, graph: &Graph, request: Request) -> Result<(), Error> {
        self.engine.permit(graph, request)
    }

    fn rules_of(&self, kind: Pinnable) -> Option<&Rules> {
        self.engine.rules().filter(|rules| rules.kind == kind)
    }

    #[inline(always)]
    fn check_health(&self) -> Result<(), Error> {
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
        let mut cx = Context { graph, journal, meter };
        self.call_counting(&mut cx, |engine, cx| engine.notify(cx, event));
    }

    #[inline]
    fn prefetch_all(&self, v: Slot) {
        self.engine.prefetch(v);
    }

    fn label_reader(&self, _position: usize) -> LabelReader {
        self.engine.label_reader()
    }

    fn items_of(&self, position: usize, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
        let items: Vec<Item<Slot>> =
            if position == 0 { self.engine.items(graph) } else { Vec::new() };
        items.into_iter()
    }

    fn verify_all(&self, graph: &Graph) -> Result<(), Violation> {
        self.engine.verify(graph)
    }

    #[inline(always)]
    fn update_ended(&mut self) {
        if let Some(work) = &mut self.work {
            work.end_update();
        }
    }

    #[inline]
    fn run_own_edge_loop<W: Meter>(
        &mut self,
        graph: &mut Graph,
        journals: &mut [Journal; 1],
        updates: &[Update],
        summary: &mut Summary,
    ) -> Option<usize> {
        self.engine_unless_counting::<W>()?.run_edge_loop(graph, journals, updates, summary)
    }

    #[inline(always)]
    fn run_own_edge_update<W: Meter>(
        &mut self,
        graph: &mut Graph,
        journals: &mut [Journal; 1],
        update: &Update,
    ) -> Option<Option<bool>> {
        self.engine_unless_counting::<W>()?.run_edge_update(graph, journals, update)
    }
}
