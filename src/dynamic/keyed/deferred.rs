//! Deferred repair, by key.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::Keyed;
use crate::dynamic::{BatchError, Deferred, Engines, Summary, Update};
use crate::engine::Meter;
use crate::graph::{Error, Graph, IntoWeight, Item, Side, Weight};

/// Deferred repair.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Runs `calls`, whose updates change the graph at once, and then lets each engine repair its
    /// solution once. [`Dynamic::with_deferred_repair`](crate::Dynamic::with_deferred_repair) says who
    /// gains from that.
    ///
    /// # Example
    /// ```
    /// use symbreak::Keyed;
    /// use symbreak::matching::{Assignment, Objective};
    ///
    /// let mut jobs = Keyed::new(Assignment::new(Objective::MinCost));
    /// jobs.with_deferred_repair(|scope| {
    ///     scope.insert_weighted_edge("ada", "weld", 4)?;
    ///     scope.insert_weighted_edge("ada", "paint", 1)?;
    ///     scope.insert_weighted_edge("bo", "paint", 2)
    /// })?;
    /// assert_eq!(jobs.mate("ada"), Some(&"weld"));
    /// assert_eq!(jobs.changes().count(), 2); // the net changes of the whole scope
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn with_deferred_repair<R>(
        &mut self,
        calls: impl FnOnce(&mut Deferred<'_, Self>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        self.as_batch(|keyed| calls(&mut keyed.open_deferred_scope()))
    }

    /// Applies the updates as [`apply`](Self::apply) does, but with
    /// [deferred repair](Self::with_deferred_repair).
    pub fn apply_deferred(&mut self, updates: &[Update<K>]) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.as_batch(|keyed| keyed.open_deferred_scope().apply(updates))
    }

    /// Starts deferring, until the result is dropped. A batch must be open.
    fn open_deferred_scope(&mut self) -> Deferred<'_, Self> {
        self.owner.begin_deferring();
        Deferred { owner: self, repair: |keyed| keyed.owner.end_deferring() }
    }
}

/// Updates by key.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Deferred<'_, Keyed<K, E, W, S>> {
    /// The graph, with all updates so far.
    pub fn graph(&self) -> &Graph {
        self.owner.graph()
    }

    /// See [`Keyed::contains_key`].
    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.owner.contains_key(key)
    }

    /// See [`Keyed::edge_weight`].
    pub fn edge_weight<Q: Hash + Eq + ?Sized>(&self, a: &Q, b: &Q) -> Option<Weight>
    where
        K: Borrow<Q>,
    {
        self.owner.edge_weight(a, b)
    }

    /// See [`Keyed::insert_edge`].
    pub fn insert_edge(&mut self, a: K, b: K) -> Result<bool, Error> {
        self.owner.insert_edge(a, b)
    }

    /// See [`Keyed::insert_weighted_edge`].
    pub fn insert_weighted_edge(
        &mut self,
        a: K,
        b: K,
        weight: impl IntoWeight,
    ) -> Result<bool, Error> {
        self.owner.insert_weighted_edge(a, b, weight)
    }

    /// See [`Keyed::set_edge_weight`].
    pub fn set_edge_weight<Q: Hash + Eq + ?Sized>(
        &mut self,
        a: &Q,
        b: &Q,
        weight: impl IntoWeight,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.owner.set_edge_weight(a, b, weight)
    }

    /// See [`Keyed::remove_edge`].
    pub fn remove_edge<Q: Hash + Eq + ?Sized>(&mut self, a: &Q, b: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.owner.remove_edge(a, b)
    }

    /// See [`Keyed::insert_vertex`].
    pub fn insert_vertex(&mut self, key: K) -> Result<bool, Error> {
        self.owner.insert_vertex(key)
    }

    /// See [`Keyed::insert_with_neighbors`].
    pub fn insert_with_neighbors(
        &mut self,
        key: K,
        neighbors: impl IntoIterator<Item = K>,
    ) -> Result<bool, Error> {
        self.owner.insert_with_neighbors(key, neighbors)
    }

    /// See [`Keyed::insert_with_weighted_neighbors`].
    pub fn insert_with_weighted_neighbors(
        &mut self,
        key: K,
        side: impl Into<Option<Side>>,
        edges: impl IntoIterator<Item = (K, impl IntoWeight)>,
    ) -> Result<bool, Error> {
        self.owner.insert_with_weighted_neighbors(key, side, edges)
    }

    /// See [`Keyed::declare_side`].
    pub fn declare_side(&mut self, key: K, side: Side) -> Result<bool, Error> {
        self.owner.declare_side(key, side)
    }

    /// See [`Keyed::remove_vertex`].
    pub fn remove_vertex<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.owner.remove_vertex(key)
    }

    /// See [`Keyed::pin`].
    pub fn pin<Q: Hash + Eq + ?Sized>(&mut self, item: Item<&Q>) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.owner.pin(item)
    }

    /// See [`Keyed::ban`].
    pub fn ban<Q: Hash + Eq + ?Sized>(&mut self, item: Item<&Q>) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.owner.ban(item)
    }

    /// See [`Keyed::lift`].
    pub fn lift<Q: Hash + Eq + ?Sized>(&mut self, item: Item<&Q>) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.owner.lift(item)
    }

    /// See [`Keyed::update`].
    pub fn update(&mut self, update: Update<K>) -> Result<bool, Error> {
        self.owner.update(update)
    }

    /// See [`Keyed::apply`].
    pub fn apply(&mut self, updates: &[Update<K>]) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.owner.apply(updates)
    }

    /// See [`Keyed::apply_iter`].
    pub fn apply_iter(
        &mut self,
        updates: impl IntoIterator<Item = Update<K>>,
    ) -> Result<Summary, BatchError> {
        self.owner.apply_iter(updates)
    }
}
