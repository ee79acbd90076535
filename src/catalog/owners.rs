//! What an owner can do because its engine is an [`AnyEngine`].

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::any_engine::AnyEngine;
use super::attribute::Attribute;
use super::entry::BuildError;
use super::erased::{Erased, NetworkStatus};
use super::figures::Figures;
use super::settings::Settings;
use crate::dynamic::{BatchError, Deferred, Dynamic, Keyed, Summary, Update};
use crate::engine::{Context, Item, Meter, Work};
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
        let v: Slot = self.graph().slot(v)?;
        let engine: &dyn Erased = &*self.engines().engine;
        let Some(label) = engine.label(v) else { return Ok(None) };
        // Only one end of a pair puts the pair into the solution. At the other end the label stands
        // for no item, but it is still the number of the mate.
        let item: Item<Slot> = (engine.label_reader().vertex_item)(v, label)
            .unwrap_or(Item::Pair(v, Slot::new(label)));
        Ok(Some(item.map(|w| self.graph().named(w))))
    }

    /// The figures so far. O(1), but O(n + m) for a clustering and O(n) for a network.
    pub fn figures(&self) -> Figures {
        let graph = self.graph();
        let AnyEngine { engine, work, .. } = self.engines();
        let network: Option<NetworkStatus> = engine.network_status();
        let mut figures = Figures {
            vertices: graph.vertex_count(),
            edges: graph.edge_count(),
            size: engine.size(),
            adjustments: self.adjustments(),
            work: *work,
            traffic: network.map(|status| status.total),
            max_traffic: network.map(|status| status.max),
            start_traffic: network.and_then(|status| status.start),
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
        self.run_single_update(|owner| owner.assign_at(owner.graph().slot(v)?, attribute))
    }

    /// Runs this many rounds of a [paced](AnyEngine::is_paced) network, as one update. Any other engine
    /// has nothing to do.
    pub fn run_rounds(&mut self, rounds: u32) -> Result<(), Error> {
        self.run_single_update(|owner| {
            owner.call_engine(|engine, cx| engine.run_rounds(cx, rounds))
        })
    }

    /// As [`query_mis`](Dynamic::query_mis). It is an error unless the solution is an independent set.
    pub fn query(&mut self, v: Vertex) -> Result<bool, Error> {
        self.run_single_update(|owner| owner.query_at(owner.graph().slot(v)?))
    }

    /// Takes a network's [log](crate::network::Network::log) since the last call. The first call starts that log.
    pub fn take_log(&mut self) -> Vec<Record> {
        let Some(counters) = self.engines_mut().engine.counters() else { return Vec::new() };
        counters.log.replace(Vec::new()).unwrap_or_default()
    }

    /// As [`Network::count_as_start`](crate::network::Network::count_as_start). Any other engine has nothing to do.
    pub fn count_as_start(&mut self) {
        if let Some(counters) = self.engines_mut().engine.counters() {
            counters.count_as_start();
        }
    }

    /// Within an update, asks whether `v` is in the independent set.
    fn query_at(&mut self, v: Slot) -> Result<bool, Error> {
        self.call_engine(|engine, cx| engine.query(cx, v))
    }

    /// Within an update, gives `v` an attribute.
    fn assign_at(&mut self, v: Slot, attribute: Attribute) -> Result<(), Error> {
        self.call_engine(|engine, cx| engine.assign(cx, v, attribute))
    }

    /// Within an update, calls `action` with the engine and its context.
    fn call_engine<R>(
        &mut self,
        action: impl FnOnce(&mut dyn Erased, &mut Context<'_, Work>) -> R,
    ) -> R {
        self.with_context(0, |any, cx| {
            any.call_counting(cx, |engine, mut cx| action(engine, &mut cx))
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
        // A network that is still repairing its solution may name a vertex that has been removed.
        let is_present = |v: Vertex| self.graph().vertex(v.slot()).is_some();
        let (first, second) = item.vertices();
        if !is_present(first) || !second.is_none_or(is_present) {
            return None;
        }
        Some(item.map(|v| self.key_at(v.slot())))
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
        self.owner_for_one_call().run_single_update(|owner| {
            let Some(v) = found else { return Ok(false) };
            owner.assign_at(v.slot(), attribute)?;
            Ok(true)
        })
    }

    /// As [`apply`](Self::apply), and gives each new key the attribute that `attribute_of` names, before the
    /// key gets its edge. An attribute that the engine does not [take](super::Entry::takes) has no effect.
    pub fn apply_assigning(
        &mut self,
        updates: &[Update<K>],
        mut attribute_of: impl FnMut(&K) -> Option<Attribute>,
    ) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.apply_setting_up(updates, &mut |owner, key, v| {
            if let Some(attribute) = attribute_of(key) {
                // A new vertex has no pin to contradict, so the only error is that of an attribute which the
                // engine does not take.
                _ = owner.assign_at(v, attribute);
            }
        })
    }

    /// As [`Dynamic::query`]. `None` if the key is not in the graph.
    pub fn query<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Result<Option<bool>, Error>
    where
        K: Borrow<Q>,
    {
        let found: Option<Vertex> = self.vertex(key);
        self.owner_for_one_call()
            .run_single_update(|owner| found.map(|v| owner.query_at(v.slot())).transpose())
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
        self.owner_for_one_call().run_rounds(rounds)
    }
}

/// Under an engine that is chosen at run time.
impl<W: Meter> Deferred<'_, Dynamic<AnyEngine, W>> {
    /// See [`Dynamic::assign`].
    pub fn assign(&mut self, v: Vertex, attribute: Attribute) -> Result<(), Error> {
        self.owner.assign(v, attribute)
    }
}

/// Under an engine that is chosen at run time.
impl<K: Hash + Eq, W: Meter, S: BuildHasher> Deferred<'_, Keyed<K, AnyEngine, W, S>> {
    /// See [`Keyed::assign`].
    pub fn assign<Q: Hash + Eq + ?Sized>(
        &mut self,
        key: &Q,
        attribute: Attribute,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.owner.assign(key, attribute)
    }

    /// See [`Keyed::apply_assigning`].
    pub fn apply_assigning(
        &mut self,
        updates: &[Update<K>],
        attribute_of: impl FnMut(&K) -> Option<Attribute>,
    ) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.owner.apply_assigning(updates, attribute_of)
    }
}
