//! An owner whose vertices are named by the user's own keys.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use hashbrown::HashSet;

use super::batch::RECORDS_AHEAD;
use super::feed::Departed;
use super::keys::{KeyHasher, Keys};
use super::{BatchError, Change, Dynamic, Engines, Solves, Summary, Update};
use crate::engine::{Context, Item, Meter, NoWork, Violation, Work};
use crate::graph::{Error, Graph, Slot, Vertex};
use crate::random::fingerprint;

/// A [`Dynamic`] graph whose vertices are named by keys of type `K`.
///
/// It behaves like a set. Inserting an edge creates the ends that are new. Removing what is not
/// there changes nothing and returns `false`, and a query about an unknown key finds nothing. Each
/// call adds one hash look-up per key to the cost of its twin in `Dynamic`.
///
/// # Example
/// ```
/// use symbreak::{Keyed, Matching};
///
/// let mut players = Keyed::new(Matching::default());
/// players.insert_edge("ada".to_string(), "bo".to_string())?;
/// assert_eq!(players.mate("ada").map(String::as_str), Some("bo"));
/// players.remove_vertex("bo")?;
/// assert_eq!(players.mate("ada"), None);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Keyed<K, E: Engines, W = NoWork, S = KeyHasher> {
    owner: Dynamic<E, W>,
    keys: Keys<K, S>,
    /// The keys of removed vertices live until the next update, because the feed names them.
    departed: Departed<K>,
}

impl<K, E: Engines + Default, S: Default> Default for Keyed<K, E, NoWork, S> {
    fn default() -> Self {
        Self::with_hasher(E::default(), S::default())
    }
}

impl<K, E: Engines> Keyed<K, E> {
    /// An empty graph under these engines.
    pub fn new(engines: E) -> Self {
        Self::with_hasher(engines, KeyHasher::default())
    }
}

impl<K: Hash + Eq, E: Engines> Keyed<K, E> {
    /// Builds the graph of these edges and solves it at once, as [`Dynamic::from_graph`] does.
    /// Repeated edges count once.
    pub fn from_edges(edges: impl IntoIterator<Item = (K, K)>, engines: E) -> Result<Self, Error> {
        let mut graph = Graph::empty(E::DIRECTED);
        let mut keys: Keys<K, KeyHasher> = Keys::new(KeyHasher::default());
        for (a, b) in edges {
            let [u, v] = [a, b].map(|key| match keys.find(&key) {
                Some(v) => Ok(v),
                None => graph
                    .insert_keyed_vertex(Some(fingerprint(&key)))
                    .inspect(|&v| keys.insert(key, v)),
            });
            graph.insert_edge(u?, v?)?;
        }
        Ok(Self {
            owner: Dynamic::from_graph(graph, engines)?,
            keys,
            departed: Departed::default(),
        })
    }
}

impl<K, E: Engines, S> Keyed<K, E, NoWork, S> {
    /// An empty graph that hashes its keys with `hasher`.
    pub fn with_hasher(engines: E, hasher: S) -> Self {
        Self {
            owner: Dynamic::new(engines),
            keys: Keys::new(hasher),
            departed: Departed::default(),
        }
    }

    /// Switches on the counting of [`work`](Dynamic::work), from zero.
    pub fn counting_work(self) -> Keyed<K, E, Work, S> {
        Keyed { owner: self.owner.counting_work(), keys: self.keys, departed: self.departed }
    }
}

impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// The same graph and solutions, by handle. It also has the engines, the work and the
    /// adjustments.
    #[inline]
    pub fn dynamic(&self) -> &Dynamic<E, W> {
        &self.owner
    }

    /// The graph.
    #[inline]
    pub fn graph(&self) -> &Graph {
        self.owner.graph()
    }

    /// The handle of a key. O(1).
    #[inline]
    pub fn vertex<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<Vertex>
    where
        K: Borrow<Q>,
    {
        self.keys.find(key)
    }

    /// The key of a vertex. O(1).
    pub fn key(&self, v: Vertex) -> Option<&K> {
        self.graph().slot(v).ok().map(|slot| self.key_at(slot))
    }

    /// All keys. O(n).
    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.graph().vertices().map(|v| self.key_at(v.slot()))
    }

    /// Whether the two keys are adjacent. O(1).
    pub fn contains_edge<Q: Hash + Eq + ?Sized>(&self, a: &Q, b: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.ends(a, b).is_some_and(|(u, v)| self.graph().has_edge(u.slot(), v.slot()))
    }

    /// The neighbours of a key. O(1) for each.
    pub fn neighbors<Q: Hash + Eq + ?Sized>(
        &self,
        key: &Q,
    ) -> impl ExactSizeIterator<Item = &K> + use<'_, Q, K, E, W, S>
    where
        K: Borrow<Q>,
    {
        let neighbors: &[Slot] = self.vertex(key).map_or(&[], |v| self.graph().adjacent(v.slot()));
        neighbors.iter().map(|&w| self.key_at(w))
    }

    /// Checks every solution, as [`Dynamic::verify`] does.
    pub fn verify(&self) -> Result<(), Violation> {
        self.owner.verify()
    }

    /// Inserts an edge, with its ends if they are new, and returns whether the edge is new.
    pub fn insert_edge(&mut self, a: K, b: K) -> Result<bool, Error> {
        self.update(Update::InsertEdge(a, b))
    }

    /// Removes an edge, and returns whether it was there. Its ends stay.
    pub fn remove_edge<Q: Hash + Eq + ?Sized>(&mut self, a: &Q, b: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.alone(|keyed| keyed.unlink(a, b))
    }

    /// Inserts an isolated vertex, and returns whether it is new.
    pub fn insert_vertex(&mut self, key: K) -> Result<bool, Error> {
        self.update(Update::InsertVertex(key))
    }

    /// As [`Dynamic::insert_vertex_with_edges`]. Returns `false`, and changes nothing, if the key is
    /// there already or one of the neighbours is not.
    pub fn insert_vertex_with_edges<'q, Q: Hash + Eq + ?Sized + 'q>(
        &mut self,
        key: K,
        neighbors: impl IntoIterator<Item = &'q Q>,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        let known: Option<Vec<Vertex>> = neighbors.into_iter().map(|w| self.vertex(w)).collect();
        self.alone(|keyed| {
            let Some(neighbors) = known.filter(|_| keyed.vertex::<K>(&key).is_none()) else {
                return Ok(false);
            };
            let v: Vertex = keyed.create(key, &neighbors)?;
            keyed.owner.discount(v);
            Ok(true)
        })
    }

    /// Removes a vertex and its edges, and returns whether it was there.
    pub fn remove_vertex<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.alone(|keyed| keyed.destroy(key))
    }

    /// Applies one update, and returns whether it changed the graph.
    pub fn update(&mut self, update: Update<K>) -> Result<bool, Error> {
        self.alone(|keyed| keyed.step(update, |key| key, |_, _| {}))
    }

    /// Applies the updates in order, as [`Dynamic::apply`] does. Only new keys are cloned.
    pub fn apply(&mut self, updates: &[Update<K>]) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.apply_then(updates, |_, _| {})
    }

    /// As [`apply`](Self::apply), and lets the engine for problem `P` set up each new vertex.
    ///
    /// `set_up` runs within the update that creates the vertex, before the vertex gets its edge.
    ///
    /// # Example
    /// ```
    /// use symbreak::cover::CoverEngine;
    /// use symbreak::{Cover, Keyed, Update};
    ///
    /// let mut graph = Keyed::new(Cover::default());
    /// graph.apply_with(&[Update::InsertEdge("long name", "x")], |cover, cx, key, slot| {
    ///     cover.set_weight(cx, slot, (key.len() as u64).try_into().unwrap());
    /// })?;
    /// assert!(graph.cover().eq([&"x"]));
    /// # Ok::<(), symbreak::BatchError>(())
    /// ```
    pub fn apply_with<P, I>(
        &mut self,
        updates: &[Update<K>],
        mut set_up: impl FnMut(&mut E::Engine, &mut Context<'_, W>, &K, Slot),
    ) -> Result<Summary, BatchError>
    where
        K: Clone,
        E: Solves<P, I>,
    {
        self.apply_then(updates, |keyed, v| {
            keyed.owner.lend(|engine, cx| set_up(engine, cx, keyed.keys.key(v), v));
        })
    }

    fn apply_then(
        &mut self,
        updates: &[Update<K>],
        mut created: impl FnMut(&mut Self, Slot),
    ) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.begin_batch();
        let mut summary = Summary::default();
        for chunk in updates.chunks(2 * RECORDS_AHEAD) {
            // Look the chunk's keys up first: these misses overlap, and give slots to prefetch.
            let mut known: [Option<Update>; 2 * RECORDS_AHEAD] = [None; 2 * RECORDS_AHEAD];
            for (update, known) in chunk.iter().zip(&mut known) {
                let Some([a, b]) = update.ends() else { break }; // A removal outdates handles.
                *known = self.ends(a, b).map(|(u, v)| {
                    self.owner.prefetch(u.slot());
                    self.owner.prefetch(v.slot());
                    let edge =
                        if update.is_insertion() { Update::InsertEdge } else { Update::RemoveEdge };
                    edge(u, v)
                });
            }
            for (update, known) in chunk.iter().zip(known) {
                let outcome: Result<bool, Error> = match known {
                    _ if self.owner.engines.all_healthy().is_err() => Ok(false),
                    Some(by_handle) => self.owner.step(by_handle),
                    None => self.step(update.as_ref(), K::clone, &mut created),
                };
                self.owner.end_update();
                summary.count(update, self.owner.engines.all_healthy().and(outcome))?;
            }
        }
        Ok(summary)
    }

    /// Makes the engines do the work that they have put off, as [`Dynamic::complete`] does.
    pub fn complete(&mut self) {
        self.departed.clear();
        self.owner.complete();
    }

    /// Lets one engine change its solution, as [`Dynamic::edit`] does.
    pub fn edit<P, I, R>(
        &mut self,
        edit: impl FnOnce(&mut E::Engine, &mut Context<'_, W>) -> R,
    ) -> R
    where
        E: Solves<P, I>,
    {
        self.departed.clear();
        self.owner.edit(edit)
    }

    /// The net changes of the last update or batch, as [`Dynamic::changes`] gives them.
    pub fn changes(&self) -> impl Iterator<Item = Change<&K>> {
        (0..self.owner.engine_count()).flat_map(|position| self.changes_of(position))
    }

    /// The [`changes`](Self::changes) of the engine at this position in the tuple.
    pub fn changes_of(&self, position: usize) -> impl Iterator<Item = Change<&K>> {
        let unchanged: HashSet<Item<Vertex>> = self.restored_items(position);
        self.owner.changes_of(position).filter_map(move |change| match change {
            Change::Removed(item) => {
                let restored: bool =
                    !unchanged.is_empty() && unchanged.contains(&self.renewed(item));
                (!restored).then(|| Change::Removed(item.map(|v| self.former_key(v))))
            }
            Change::Added(item) => (!unchanged.contains(&item.normalized()))
                .then(|| Change::Added(item.map(|v| self.key_at(v.slot())))),
        })
    }

    /// All solutions, as [`Dynamic::items`] gives them.
    pub fn items(&self) -> impl Iterator<Item = Item<&K>> {
        self.owner.items().map(|item| item.map(|v| self.key_at(v.slot())))
    }

    #[inline]
    pub(crate) fn key_at(&self, slot: Slot) -> &K {
        self.keys.key(slot)
    }

    #[inline]
    pub(crate) fn ends<Q: Hash + Eq + ?Sized>(&self, a: &Q, b: &Q) -> Option<(Vertex, Vertex)>
    where
        K: Borrow<Q>,
    {
        self.vertex(a).zip(self.vertex(b))
    }

    /// The key that a vertex had before the batch.
    fn former_key(&self, v: Vertex) -> &K {
        self.departed.0.get(&v.slot()).unwrap_or_else(|| self.key_at(v.slot()))
    }

    /// An item from before the batch, under the handles that its keys have now.
    fn renewed(&self, item: Item<Vertex>) -> Item<Vertex> {
        item.map(|v| self.vertex(self.former_key(v)).unwrap_or(v)).normalized()
    }

    /// A key that a batch removed and inserted again has a new handle, so the owner lists its
    /// items as removed and as added. By key they did not change.
    fn restored_items(&self, position: usize) -> HashSet<Item<Vertex>> {
        let mut seen: HashSet<Item<Vertex>> = HashSet::new();
        if !self.departed.0.values().any(|key| self.vertex(key).is_some()) {
            return seen;
        }
        let items = self.owner.changes_of(position).map(|change| match change {
            Change::Removed(item) => self.renewed(item),
            Change::Added(item) => item.normalized(),
        });
        items.filter(|&item| !seen.insert(item)).collect()
    }

    fn begin_batch(&mut self) {
        self.departed.clear();
        self.owner.begin_batch();
    }

    fn alone<R>(&mut self, update: impl FnOnce(&mut Self) -> Result<R, Error>) -> Result<R, Error> {
        self.begin_batch();
        let outcome: Result<R, Error> =
            self.owner.engines.all_healthy().and_then(|()| update(self));
        self.owner.end_update();
        self.owner.engines.all_healthy().and(outcome)
    }

    /// `own` turns a key that proves to be new into one that the map can keep.
    fn step<B: Borrow<K>>(
        &mut self,
        update: Update<B>,
        own: impl Fn(B) -> K,
        mut created: impl FnMut(&mut Self, Slot),
    ) -> Result<bool, Error> {
        let mut create = |keyed: &mut Self, key: B| {
            keyed.create(own(key), &[]).inspect(|v| created(keyed, v.slot()))
        };
        match update {
            Update::InsertEdge(a, b) => {
                if a.borrow() == b.borrow() {
                    return Err(Error::SelfLoop);
                }
                let found: [Option<Vertex>; 2] = [self.vertex(a.borrow()), self.vertex(b.borrow())];
                self.owner.ensure_room(found.iter().filter(|v| v.is_none()).count())?;
                let u: Vertex = found[0].map_or_else(|| create(self, a), Ok)?;
                let v: Vertex = found[1].map_or_else(|| create(self, b), Ok)?;
                let inserted: bool = self.owner.link(u, v)?;
                for (end, _) in [u, v].into_iter().zip(found).filter(|(_, old)| old.is_none()) {
                    self.owner.discount(end);
                }
                Ok(inserted)
            }
            Update::RemoveEdge(a, b) => self.unlink::<K>(a.borrow(), b.borrow()),
            Update::InsertVertex(key) if self.vertex(key.borrow()).is_some() => Ok(false),
            Update::InsertVertex(key) => {
                let v: Vertex = create(self, key)?;
                self.owner.discount(v);
                Ok(true)
            }
            Update::RemoveVertex(key) => self.destroy::<K>(key.borrow()),
        }
    }

    pub(crate) fn ensure_key(&mut self, key: K) -> Result<Vertex, Error> {
        self.vertex(&key).map_or_else(|| self.alone(|keyed| keyed.create(key, &[])), Ok)
    }

    fn create(&mut self, key: K, neighbors: &[Vertex]) -> Result<Vertex, Error> {
        let v: Vertex = self.owner.create(neighbors, Some(fingerprint(&key)))?;
        self.keys.insert(key, v);
        Ok(v)
    }

    fn unlink<Q: Hash + Eq + ?Sized>(&mut self, a: &Q, b: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        match self.ends(a, b) {
            Some((u, v)) => self.owner.unlink(u, v),
            None if a == b => Err(Error::SelfLoop),
            None => Ok(false),
        }
    }

    fn destroy<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        let Some(v) = self.vertex(key) else { return Ok(false) };
        self.owner.destroy(v)?;
        self.departed.note(v.slot(), self.keys.remove(v));
        Ok(true)
    }
}
