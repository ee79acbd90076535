//! What an owner can do because its engine is an [`AnyEngine`].

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::any_engine::AnyEngine;
use super::entry::BuildError;
use super::problems::{Attribute, Figures};
use super::settings::Settings;
use crate::dynamic::{BatchError, Dynamic, Keyed, Summary, Update};
use crate::engine::{Item, Meter};
use crate::graph::{Error, Slot, Vertex};
use crate::network::Record;

/// A graph by keys, under an engine that is chosen at run time. It is `Send` and `Sync` if its keys are.
pub type Solver<K> = Keyed<K, AnyEngine>;

impl<K> Solver<K> {
    /// An empty graph under [this engine](AnyEngine::new).
    pub fn named(name: &str, settings: &Settings) -> Result<Self, BuildError> {
        AnyEngine::new(name, settings).map(Self::new)
    }
}

/// Under an engine that is chosen at run time.
impl<W: Meter> Dynamic<AnyEngine, W> {
    /// What `v` has in the solution, with `v` first: its membership, heaviest pair, colour or cluster. `None` for a
    /// solution that is made of arcs. O(1).
    pub fn item_at(&self, v: Vertex) -> Result<Option<Item<Vertex>>, Error> {
        let (v, engine) = (self.graph().slot(v)?, &self.engines().engine);
        // Only one end of a pair puts it into the solution.
        let item = |label: u32| engine.item(v, label).unwrap_or(Item::Pair(v, Slot::new(label)));
        Ok(engine.label(v).map(|label| item(label).map(|w| self.graph().named(w))))
    }

    /// The figures so far. O(1), but O(n + m) for a clustering and O(n) for a network.
    pub fn figures(&self) -> Figures {
        let (graph, AnyEngine { engine, work, .. }) = (self.graph(), self.engines());
        let mut figures = Figures {
            vertices: graph.vertex_count(),
            edges: graph.edge_count(),
            size: engine.size(),
            adjustments: self.adjustments(),
            work: *work,
            traffic: engine.clock().map(|clock| clock.total),
            max_traffic: engine.clock().map(|clock| clock.max),
            start_traffic: engine.clock().and_then(|clock| clock.start),
            ..Figures::default()
        };
        engine.measure(graph, &mut figures);
        figures
    }

    /// Counts work from zero, for the [`figures`](Self::figures). Unlike
    /// [`counting_work`](Dynamic::counting_work), this keeps the owner's type.
    pub fn count_work(&mut self) {
        self.engines_mut().count_work();
    }

    /// Gives `v` an attribute, as one update. It is an error if the engine does not
    /// [take](super::Entry::takes) that kind.
    pub fn assign(&mut self, v: Vertex, attribute: Attribute) -> Result<(), Error> {
        self.alone(|owner| owner.assign_at(owner.graph().slot(v)?, attribute))
    }

    /// Runs this many rounds of a [paced](AnyEngine::is_paced) network, as one update. Any other engine
    /// has nothing to do.
    pub fn run_rounds(&mut self, rounds: u32) -> Result<(), Error> {
        self.alone(|owner| {
            owner.lend(0, |any, cx| {
                any.counting(cx, |engine, mut cx| engine.run_rounds(&mut cx, rounds))
            })
        })
    }

    /// As [`query_mis`](Dynamic::query_mis). It is an error unless the solution is an independent set.
    pub fn query(&mut self, v: Vertex) -> Result<bool, Error> {
        self.alone(|owner| owner.query_at(owner.graph().slot(v)?))
    }

    /// Takes a network's [log](crate::network::Network::log) since the last call. The first call starts that log.
    pub fn take_log(&mut self) -> Vec<Record> {
        let log =
            self.engines_mut().engine.ledger().and_then(|ledger| ledger.log.replace(Vec::new()));
        log.unwrap_or_default()
    }

    /// As [`Network::count_as_start`](crate::network::Network::count_as_start). Any other engine has nothing to do.
    pub fn count_as_start(&mut self) {
        self.engines_mut().engine.ledger().into_iter().for_each(|ledger| ledger.count_as_start());
    }

    fn query_at(&mut self, v: Slot) -> Result<bool, Error> {
        self.lend(0, |any, cx| any.counting(cx, |engine, mut cx| engine.query(&mut cx, v)))
    }

    fn assign_at(&mut self, v: Slot, attribute: Attribute) -> Result<(), Error> {
        self.lend(0, |any, cx| {
            any.counting(cx, |engine, mut cx| engine.assign(&mut cx, v, attribute))
        })
    }
}

/// Under an engine that is chosen at run time.
impl<K: Hash + Eq, W: Meter, S: BuildHasher> Keyed<K, AnyEngine, W, S> {
    /// As [`Dynamic::item_at`].
    pub fn item_at<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<Item<&K>>
    where
        K: Borrow<Q>,
    {
        let item: Item<Vertex> = self.dynamic().item_at(self.vertex(key)?).ok()??;
        // A network at work may still name a node that has gone.
        let mut is_whole: bool = true;
        item.map(|v| is_whole &= self.graph().vertex(v.slot()).is_some());
        is_whole.then(|| item.map(|v| self.key_at(v.slot())))
    }

    /// As [`Dynamic::figures`].
    pub fn figures(&self) -> Figures {
        self.dynamic().figures()
    }

    /// As [`Dynamic::count_work`].
    pub fn count_work(&mut self) {
        self.dynamic_mut().count_work();
    }

    /// As [`Dynamic::assign`]. Returns whether the key is in the graph.
    pub fn assign<Q: Hash + Eq + ?Sized>(
        &mut self,
        key: &Q,
        attribute: Attribute,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        let found: Option<Vertex> = self.vertex(key);
        self.by_handle().alone(|owner| {
            found.map_or(Ok(false), |v| owner.assign_at(v.slot(), attribute).map(|()| true))
        })
    }

    /// As [`apply`](Self::apply), and gives each new key the attribute that `attribute_of` names, before the
    /// key gets its edge. One that the engine does not [take](super::Entry::takes) has no effect.
    pub fn apply_assigning(
        &mut self,
        updates: &[Update<K>],
        mut attribute_of: impl FnMut(&K) -> Option<Attribute>,
    ) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.apply_then(updates, &mut |owner, key, v| {
            _ = attribute_of(key).map(|attribute| owner.assign_at(v, attribute));
        })
    }

    /// As [`Dynamic::query`]. `None` if the key is not in the graph.
    pub fn query<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Result<Option<bool>, Error>
    where
        K: Borrow<Q>,
    {
        let found: Option<Vertex> = self.vertex(key);
        self.by_handle().alone(|owner| found.map(|v| owner.query_at(v.slot())).transpose())
    }

    /// As [`Dynamic::take_log`].
    pub fn take_log(&mut self) -> Vec<Record> {
        self.dynamic_mut().take_log()
    }

    /// As [`Dynamic::count_as_start`].
    pub fn count_as_start(&mut self) {
        self.dynamic_mut().count_as_start();
    }

    /// As [`Dynamic::run_rounds`].
    pub fn run_rounds(&mut self, rounds: u32) -> Result<(), Error> {
        self.by_handle().run_rounds(rounds)
    }
}
