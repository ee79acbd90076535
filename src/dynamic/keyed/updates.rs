//! Updates by key, one at a time. `steps.rs` has what they are made of.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::time::Duration;

use super::Keyed;
use super::steps::{KeyedUpdate, no_set_up};
use crate::dynamic::star::{StarEdge, weighted_star};
use crate::dynamic::{Dynamic, Engines, Solves, Update};
use crate::engine::{Context, Meter};
use crate::graph::{Error, IntoWeight, Side, Slot, Vertex, Weight};

/// Updates.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Inserts an edge, with its ends if they are new, and returns whether the edge is new.
    pub fn insert_edge(&mut self, a: K, b: K) -> Result<bool, Error> {
        self.run_single_update(|mut step| {
            step.add_edge::<K, K>(a, b, None, |key| key, &mut no_set_up)
        })
    }

    /// As [`insert_edge`](Self::insert_edge), by borrowed keys. Only a new key is cloned.
    ///
    /// # Example
    /// ```
    /// let mut graph = symbreak::Keyed::<String, symbreak::Mis>::default();
    /// assert!(graph.insert_edge_ref("a", "b")? && !graph.insert_edge_ref("b", "a")?);
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn insert_edge_ref<Q>(&mut self, a: &Q, b: &Q) -> Result<bool, Error>
    where
        Q: Hash + Eq + ToOwned<Owned = K> + ?Sized,
        K: Borrow<Q>,
    {
        self.run_single_update(|mut step| {
            step.add_edge::<Q, &Q>(a, b, None, Q::to_owned, &mut no_set_up)
        })
    }

    /// Inserts an edge with this [weight](Weight), with its ends if they are new, or gives a present
    /// edge this weight. Returns whether that changed the graph.
    pub fn insert_weighted_edge(
        &mut self,
        a: K,
        b: K,
        weight: impl IntoWeight,
    ) -> Result<bool, Error> {
        let weight: Result<Weight, Error> = weight.into_weight();
        self.run_single_update(|mut step| {
            step.add_edge::<K, K>(a, b, Some(weight?), |key| key, &mut no_set_up)
        })
    }

    /// Gives an edge this weight, and returns whether the edge is there.
    pub fn set_edge_weight<Q: Hash + Eq + ?Sized>(
        &mut self,
        a: &Q,
        b: &Q,
        weight: impl IntoWeight,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        let weight: Result<Weight, Error> = weight.into_weight();
        let ends: Option<(Vertex, Vertex)> = self.ends(a, b);
        self.run_single_update(|step| {
            let weight: Weight = weight?;
            let Some((u, v)) = ends else { return Ok(false) };
            if !step.owner.graph.has_edge(u.slot(), v.slot()) {
                return Ok(false);
            }
            step.owner.add_edge(u, v, Some(weight))?;
            Ok(true)
        })
    }

    /// Removes an edge, and returns whether it was there. Its ends stay.
    pub fn remove_edge<Q: Hash + Eq + ?Sized>(&mut self, a: &Q, b: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.run_single_update(|mut step| step.delete_edge(a, b))
    }

    /// Inserts an isolated vertex, and returns whether it is new.
    pub fn insert_vertex(&mut self, key: K) -> Result<bool, Error> {
        self.update(Update::InsertVertex(key))
    }

    /// Inserts a key with an edge to each of `neighbors`, as one update, and returns whether that
    /// changed the graph. The key and the neighbours are created if they are new.
    ///
    /// For a new key this can be much cheaper than one edge at a time, since the engines meet the
    /// key once.
    pub fn insert_with_neighbors(
        &mut self,
        key: K,
        neighbors: impl IntoIterator<Item = K>,
    ) -> Result<bool, Error> {
        let edges: Vec<StarEdge<K>> =
            neighbors.into_iter().map(|neighbor| (neighbor, None)).collect();
        self.run_single_update(|mut step| step.add_star(key, None, edges))
    }

    /// As [`insert_with_neighbors`](Self::insert_with_neighbors), with a weight for each edge. An edge
    /// that is there already gets its new weight, so this also replaces a row of costs with one repair.
    ///
    /// If `side` is given, the key is [declared](Self::declare_side) to be on that side. Only an
    /// [assignment](crate::matching::Assignment) needs that, so for any other engine give `None`.
    ///
    /// # Example
    /// ```
    /// use symbreak::matching::{Assignment, Objective};
    /// use symbreak::{Keyed, Side};
    ///
    /// let mut rides = Keyed::new(Assignment::new(Objective::MinCost));
    /// rides.insert_with_weighted_neighbors("ada", Side::Left, [("north van", 4.0)])?;
    /// rides.insert_with_weighted_neighbors("south van", Side::Right, [("ada", 1.5)])?;
    /// assert_eq!(rides.mate("ada"), Some(&"south van"));
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn insert_with_weighted_neighbors(
        &mut self,
        key: K,
        side: impl Into<Option<Side>>,
        edges: impl IntoIterator<Item = (K, impl IntoWeight)>,
    ) -> Result<bool, Error> {
        let side: Option<Side> = side.into();
        let edges: Result<Vec<StarEdge<K>>, Error> = weighted_star(edges);
        self.run_single_update(|mut step| step.add_star(key, side, edges?))
    }

    /// Inserts the key if it is new, and declares its side as [`Dynamic::declare_side`] does. Returns
    /// whether that changed the graph.
    pub fn declare_side(&mut self, key: K, side: Side) -> Result<bool, Error> {
        self.run_single_update(|mut step| step.add_star(key, Some(side), Vec::new()))
    }

    /// As [`insert_with_neighbors`](Self::insert_with_neighbors), but returns `false`, and changes
    /// nothing, if the key is there already or one of the neighbours is not.
    pub fn insert_vertex_with_edges<'q, Q: Hash + Eq + ?Sized + 'q>(
        &mut self,
        key: K,
        neighbors: impl IntoIterator<Item = &'q Q>,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        let edges: Option<Vec<StarEdge>> =
            neighbors.into_iter().map(|neighbor| Some((self.vertex(neighbor)?, None))).collect();
        let is_new: bool = !self.contains_key::<K>(&key);
        self.run_single_update(|mut step| match edges {
            Some(edges) if is_new => {
                let v: Vertex = step.add_vertex(key, None, &edges)?;
                step.owner.exclude_from_adjustments(v);
                Ok(true)
            }
            _ => Ok(false),
        })
    }

    /// Removes a vertex and its edges, and returns whether it was there.
    pub fn remove_vertex<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.run_single_update(|mut step| step.delete_key(key))
    }

    /// Removes every key for which `keep` is false, as [`Dynamic::retain`] does.
    pub fn retain(&mut self, mut keep: impl FnMut(&K) -> bool) -> Result<(), Error> {
        self.as_batch(|keyed| {
            for v in keyed.owner.select_for_removal(|v| !keep(keyed.key_at(v.slot())))? {
                keyed.run_single_update(|mut step| step.delete_vertex(v))?;
            }
            Ok(())
        })
    }

    /// Removes all keys, as [`Dynamic::retain`] does.
    pub fn clear(&mut self) -> Result<(), Error> {
        self.retain(|_| false)
    }

    /// Applies one update, and returns whether it changed the graph.
    pub fn update(&mut self, update: Update<K>) -> Result<bool, Error> {
        self.run_single_update(|mut step| step.perform::<K, K>(update, |key| key, &mut no_set_up))
    }

    /// Makes the engines do the work that they have put off, as [`Dynamic::complete`] does.
    pub fn complete(&mut self) {
        self.owner_for_one_call().complete();
    }

    /// Spends idle time on better solutions, as [`Dynamic::improve`] does.
    pub fn improve(&mut self, work: usize) {
        self.owner_for_one_call().improve(work);
    }

    /// Spends this much idle time on better solutions, as [`Dynamic::improve_for`] does.
    pub fn improve_for(&mut self, time: Duration) {
        self.owner_for_one_call().improve_for(time);
    }

    /// Lets one engine change its solution, as [`Dynamic::edit`] does.
    pub fn edit<P, I, R>(
        &mut self,
        edit: impl FnOnce(&mut E::Engine, &mut Context<'_, W>) -> R,
    ) -> R
    where
        E: Solves<P, I>,
    {
        self.owner_for_one_call().edit(edit)
    }

    /// Lets one engine make a change that can fail, as [`Dynamic::try_edit`] does.
    pub fn try_edit<P, I, R>(
        &mut self,
        edit: impl FnOnce(&mut E::Engine, &mut Context<'_, W>) -> Result<R, Error>,
    ) -> Result<R, Error>
    where
        E: Solves<P, I>,
    {
        self.owner_for_one_call().try_edit(edit)
    }

    /// As [`try_edit`](Self::try_edit), and gives `edit` the slot of `key`. Returns `false`, and does
    /// not call `edit`, if the key is not in the graph.
    pub(crate) fn edit_at<P, I, Q: Hash + Eq + ?Sized>(
        &mut self,
        key: &Q,
        edit: impl FnOnce(&mut E::Engine, &mut Context<'_, W>, Slot) -> Result<(), Error>,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
        E: Solves<P, I>,
    {
        let found: Option<Vertex> = self.vertex(key);
        self.try_edit(|engine, cx| {
            let Some(v) = found else { return Ok(false) };
            edit(engine, cx, v.slot())?;
            Ok(true)
        })
    }

    /// The vertex of `key`. A new key is inserted first, as one update.
    pub(crate) fn ensure_key(&mut self, key: K) -> Result<Vertex, Error> {
        match self.vertex(&key) {
            Some(v) => Ok(v),
            None => self.run_single_update(|mut step| step.add_vertex(key, None, &[])),
        }
    }

    /// The owner by handles, for one call that starts a new feed and neither inserts nor removes a
    /// vertex. The keys that only the old feed needed are dropped.
    #[inline(always)]
    pub(crate) fn owner_for_one_call(&mut self) -> &mut Dynamic<E, W> {
        if !self.owner.batch_scope.is_open() {
            self.keys.removed.clear();
        }
        &mut self.owner
    }

    /// Empties the change feed for a new batch, as [`Dynamic::begin_batch`] does.
    #[inline(always)]
    pub(super) fn begin_batch(&mut self) {
        self.owner_for_one_call().begin_batch();
    }

    /// Runs `update` as a batch of its own, as [`Dynamic::run_single_update`] does.
    #[inline(always)]
    pub(super) fn run_single_update<R>(
        &mut self,
        update: impl FnOnce(KeyedUpdate<'_, K, E, W, S>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        self.begin_batch();
        self.owner.run_update(|owner| update(KeyedUpdate { owner, keys: &mut self.keys }))
    }
}
