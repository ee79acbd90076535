//! Updates by key, one at a time.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use hashbrown::HashSet;

use super::Keyed;
use super::keys::Keys;
use crate::dynamic::{Dynamic, Engines, Solves, Update};
use crate::engine::{Context, Meter};
use crate::graph::{Error, IntoWeight, Rule, Slot, Vertex, Weight};
use crate::random::fingerprint;

impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Inserts an edge, with its ends if they are new, and returns whether the edge is new.
    pub fn insert_edge(&mut self, a: K, b: K) -> Result<bool, Error> {
        self.alone(|mut graph| graph.link::<K, K>(a, b, None, |key| key, |_, _, _| {}))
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
        self.alone(|mut graph| graph.link::<Q, &Q>(a, b, None, Q::to_owned, |_, _, _| {}))
    }

    /// Inserts an edge with this [weight](Weight), with its ends if they are new, or gives a present edge this
    /// weight. Returns whether that changed the graph.
    pub fn insert_weighted_edge(
        &mut self,
        a: K,
        b: K,
        weight: impl IntoWeight,
    ) -> Result<bool, Error> {
        self.alone(|mut graph| {
            graph.link::<K, K>(a, b, Some(weight.into_weight()?), |key| key, |_, _, _| {})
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
        let ends = self.ends(a, b).filter(|(u, v)| self.graph().has_edge(u.slot(), v.slot()));
        self.alone(|graph| {
            let weight: Weight = weight.into_weight()?;
            ends.map_or(Ok(false), |(u, v)| graph.owner.link(u, v, Some(weight)).map(|_| true))
        })
    }

    /// Removes an edge, and returns whether it was there. Its ends stay.
    pub fn remove_edge<Q: Hash + Eq + ?Sized>(&mut self, a: &Q, b: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.alone(|mut graph| graph.unlink(a, b))
    }

    /// Inserts an isolated vertex, and returns whether it is new.
    pub fn insert_vertex(&mut self, key: K) -> Result<bool, Error> {
        self.update(Update::InsertVertex(key))
    }

    /// Inserts a key with an edge to each of `neighbors`, as one update, and returns whether that changed
    /// the graph. Whichever of them are new are created.
    ///
    /// For a new key this can be much cheaper than one edge at a time, since the engines meet it once.
    pub fn insert_with_neighbors(
        &mut self,
        key: K,
        neighbors: impl IntoIterator<Item = K>,
    ) -> Result<bool, Error> {
        self.alone(|mut graph| graph.link_all(key, neighbors.into_iter().collect()))
    }

    /// As [`insert_with_neighbors`](Self::insert_with_neighbors), but returns `false`, and changes nothing,
    /// if the key is there already or one of the neighbours is not.
    pub fn insert_vertex_with_edges<'q, Q: Hash + Eq + ?Sized + 'q>(
        &mut self,
        key: K,
        neighbors: impl IntoIterator<Item = &'q Q>,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        let known: Option<Vec<Vertex>> = neighbors.into_iter().map(|w| self.vertex(w)).collect();
        let known: Option<Vec<Vertex>> = known.filter(|_| !self.contains_key::<K>(&key));
        self.alone(|mut graph| {
            let Some(neighbors) = known else { return Ok(false) };
            let v: Vertex = graph.create(key, &neighbors)?;
            graph.owner.discount(v);
            Ok(true)
        })
    }

    /// Removes a vertex and its edges, and returns whether it was there.
    pub fn remove_vertex<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.alone(|mut graph| graph.remove(key))
    }

    /// Removes every key for which `keep` is false, as [`Dynamic::retain`] does.
    pub fn retain(&mut self, mut keep: impl FnMut(&K) -> bool) -> Result<(), Error> {
        self.as_batch(|keyed| {
            let doomed: Vec<Vertex> = keyed.owner.doomed(|v| !keep(keyed.key_at(v.slot())))?;
            doomed.into_iter().try_for_each(|v| keyed.alone(|mut graph| graph.destroy(v)))
        })
    }

    /// Removes all keys, as [`Dynamic::retain`] does.
    pub fn clear(&mut self) -> Result<(), Error> {
        self.retain(|_| false)
    }

    /// Applies one update, and returns whether it changed the graph.
    pub fn update(&mut self, update: Update<K>) -> Result<bool, Error> {
        self.alone(|mut graph| graph.perform::<K, K>(update, |key| key, |_, _, _| {}))
    }

    /// Makes the engines do the work that they have put off, as [`Dynamic::complete`] does.
    pub fn complete(&mut self) {
        self.by_handle().complete();
    }

    /// Spends idle time on better solutions, as [`Dynamic::improve`] does.
    pub fn improve(&mut self, work: usize) {
        self.by_handle().improve(work);
    }

    /// Lets one engine change its solution, as [`Dynamic::edit`] does.
    pub fn edit<P, I, R>(
        &mut self,
        edit: impl FnOnce(&mut E::Engine, &mut Context<'_, W>) -> R,
    ) -> R
    where
        E: Solves<P, I>,
    {
        self.by_handle().edit(edit)
    }

    /// As [`edit`](Self::edit), with the slot of a key. Returns whether the key is in the graph.
    pub(crate) fn edit_at<P, I, Q: Hash + Eq + ?Sized>(
        &mut self,
        key: &Q,
        edit: impl FnOnce(&mut E::Engine, &mut Context<'_, W>, Slot),
    ) -> bool
    where
        K: Borrow<Q>,
        E: Solves<P, I>,
    {
        let found: Option<Vertex> = self.vertex(key);
        self.edit(|engine, cx| found.map(|v| edit(engine, cx, v.slot())).is_some())
    }

    /// The owner, for one call that starts a new feed and leaves the vertices as they are.
    #[inline(always)]
    pub(crate) fn by_handle(&mut self) -> &mut Dynamic<E, W> {
        if !self.owner.scope.is_open() {
            self.keys.departed.clear();
        }
        &mut self.owner
    }

    pub(crate) fn ensure_key(&mut self, key: K) -> Result<Vertex, Error> {
        self.vertex(&key).map_or_else(|| self.alone(|mut graph| graph.create(key, &[])), Ok)
    }

    #[inline(always)]
    pub(super) fn begin_batch(&mut self) {
        self.by_handle().begin_batch();
    }

    #[inline(always)]
    pub(super) fn alone<R>(
        &mut self,
        update: impl FnOnce(ByKey<'_, K, E, W, S>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        self.begin_batch();
        self.owner.guarded(|owner| update(ByKey { owner, keys: &mut self.keys }))
    }
}

/// An owner and its keys, within an update.
pub(super) struct ByKey<'a, K, E: Engines, W, S> {
    pub(super) owner: &'a mut Dynamic<E, W>,
    pub(super) keys: &'a mut Keys<K, S>,
}

impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> ByKey<'_, K, E, W, S> {
    /// `own` turns a key that proves to be new into one that the map can keep, and `set_up` sees its vertex.
    pub(super) fn perform<Q: Hash + Eq + ?Sized, B: Borrow<Q>>(
        &mut self,
        update: Update<B>,
        own: impl Fn(B) -> K,
        mut set_up: impl FnMut(&mut Dynamic<E, W>, &K, Slot),
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        match update {
            Update::InsertEdge(a, b) => self.link(a, b, None, own, set_up),
            Update::InsertWeighted(a, b, weight) => self.link(a, b, Some(weight), own, set_up),
            Update::RemoveEdge(a, b) => self.unlink::<Q>(a.borrow(), b.borrow()),
            Update::InsertVertex(key) if self.keys.find::<Q>(key.borrow()).is_some() => Ok(false),
            Update::InsertVertex(key) => {
                let v: Vertex = self.create(own(key), &[])?;
                set_up(self.owner, self.keys.key(v.slot()), v.slot());
                self.owner.discount(v);
                Ok(true)
            }
            Update::RemoveVertex(key) => self.remove::<Q>(key.borrow()),
            Update::Pin(item) => self.set_rule::<Q>(item.as_ref().map(B::borrow), Some(Rule::Pin)),
            Update::Ban(item) => self.set_rule::<Q>(item.as_ref().map(B::borrow), Some(Rule::Ban)),
            Update::Lift(item) => self.set_rule::<Q>(item.as_ref().map(B::borrow), None),
        }
    }

    #[inline]
    fn link<Q: Hash + Eq + ?Sized, B: Borrow<Q>>(
        &mut self,
        a: B,
        b: B,
        weight: Option<Weight>,
        own: impl Fn(B) -> K,
        mut set_up: impl FnMut(&mut Dynamic<E, W>, &K, Slot),
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        let found: [Option<Vertex>; 2] = self.find_both::<Q>(a.borrow(), b.borrow());
        match found {
            [Some(u), Some(v)] => return self.owner.link(u, v, weight),
            [None, None] if a.borrow() == b.borrow() => return Err(Error::SelfLoop),
            _ => self.owner.ensure_room(found.iter().filter(|v| v.is_none()).count())?,
        }
        self.owner.permit(found, weight)?;
        let mut create = |key: B| {
            let v: Vertex = self.create(own(key), &[])?;
            set_up(self.owner, self.keys.key(v.slot()), v.slot());
            Ok::<Vertex, Error>(v)
        };
        let u: Vertex = found[0].map_or_else(|| create(a), Ok)?;
        let v: Vertex = found[1].map_or_else(|| create(b), Ok)?;
        self.owner.link(u, v, weight)?;
        for (end, _) in [u, v].into_iter().zip(found).filter(|(_, old)| old.is_none()) {
            self.owner.discount(end);
        }
        Ok(true)
    }

    #[inline(always)]
    fn find_both<Q: Hash + Eq + ?Sized>(&self, a: &Q, b: &Q) -> [Option<Vertex>; 2]
    where
        K: Borrow<Q>,
    {
        self.keys.find_both(a, b, |v| self.owner.graph.prefetch_record(v))
    }

    fn link_all(&mut self, key: K, neighbors: Vec<K>) -> Result<bool, Error> {
        if neighbors.contains(&key) {
            return Err(Error::SelfLoop);
        }
        let all = neighbors.iter().chain([&key]);
        let new: HashSet<&K> = all.filter(|&key| self.keys.find(key).is_none()).collect();
        self.owner.ensure_room(new.len())?;
        drop(new);
        neighbors
            .iter()
            .try_for_each(|w| self.owner.permit([&key, w].map(|end| self.keys.find(end)), None))?;

        let (mut created, mut ends): (Vec<Vertex>, Vec<Vertex>) = Default::default();
        for w in neighbors {
            let found: Option<Vertex> = self.keys.find(&w);
            ends.push(found.map_or_else(|| self.create(w, &[]).inspect(|&w| created.push(w)), Ok)?);
        }
        let mut has_changed: bool = false;
        match self.keys.find(&key) {
            Some(v) => {
                for w in ends {
                    has_changed |= self.owner.link(v, w, None)?;
                }
            }
            None => created.push(self.create(key, &ends)?),
        }
        created.iter().for_each(|&v| self.owner.discount(v));
        Ok(has_changed || !created.is_empty())
    }

    fn create(&mut self, key: K, neighbors: &[Vertex]) -> Result<Vertex, Error> {
        let v: Vertex = self.owner.create(neighbors, Some(fingerprint(&key)))?;
        self.keys.insert(key, v);
        Ok(v)
    }

    #[inline]
    fn unlink<Q: Hash + Eq + ?Sized>(&mut self, a: &Q, b: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        match self.find_both(a, b) {
            [Some(u), Some(v)] => self.owner.unlink(u, v),
            _ if a == b => Err(Error::SelfLoop),
            _ => Ok(false),
        }
    }

    fn remove<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.keys.find(key).map_or(Ok(false), |v| self.destroy(v).map(|()| true))
    }

    fn destroy(&mut self, v: Vertex) -> Result<(), Error> {
        self.owner.destroy(v).map(|()| self.keys.remove(v))
    }
}
