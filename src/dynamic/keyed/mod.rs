//! [`Keyed`], which wraps a [`Dynamic`] and a table from the program's own keys to its handles.

mod batch;
mod builder;
mod deferred;
mod feed;
mod hasher;
mod keys;
mod messages;
mod pins;
mod steps;
mod table;
mod updates;

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

pub use builder::Builder;
pub use hasher::KeyHasher;
use keys::Keys;

use super::{Dynamic, Engines, Update};
use crate::engine::{Meter, NoWork, Violation, Work};
use crate::graph::{Error, Graph, Slot, Vertex, Weight};

/// A [`Dynamic`] graph whose vertices are named by keys of type `K`.
///
/// It behaves like a set. Inserting an edge creates the ends that are new. Removing what is not
/// there changes nothing and returns `false`, and a query about an unknown key finds nothing. Each
/// call adds one hash look-up per key to the cost of the same call on a `Dynamic`.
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
///
/// # Threads and panics
/// A `Keyed` is `Send` and `Sync` if its keys, engines and hasher are, and the engines and the hasher
/// of this crate are. If a key's `Hash`, `Eq` or `Clone`, or an engine of your own, panics during an
/// update and the program catches that panic, the graph may be
/// [poisoned](Self::is_poisoned). If it is not, the panic came before the update changed anything.
#[derive(Clone, Debug)]
pub struct Keyed<K, E: Engines, W = NoWork, S = KeyHasher> {
    owner: Dynamic<E, W>,
    keys: Keys<K, S>,
    /// Scratch space for one block of a batch, with its keys replaced by handles.
    resolved: Vec<Update>,
}

impl<K, E: Engines + Default, S: Default> Default for Keyed<K, E, NoWork, S> {
    fn default() -> Self {
        Self::with_hasher(E::default(), S::default())
    }
}

impl<K, E: Engines, W, S> Keyed<K, E, W, S> {
    /// Joins an owner with the keys of its vertices.
    fn from_parts(owner: Dynamic<E, W>, keys: Keys<K, S>) -> Self {
        Self { owner, keys, resolved: Vec::new() }
    }
}

impl<K, E: Engines> Keyed<K, E> {
    /// An empty graph under these engines.
    pub fn new(engines: E) -> Self {
        Self::with_hasher(engines, KeyHasher::default())
    }

    /// An empty graph with room for this many vertices.
    pub fn with_capacity(engines: E, vertices: usize) -> Self {
        let keys = Keys::with_capacity(KeyHasher::default(), vertices.min(Graph::MAX_VERTICES));
        Self::from_parts(Dynamic::with_capacity(engines, vertices), keys)
    }
}

impl<K, E: Engines, S> Keyed<K, E, NoWork, S> {
    /// An empty graph that hashes its keys with `hasher`.
    pub fn with_hasher(engines: E, hasher: S) -> Self {
        Self::from_parts(Dynamic::new(engines), Keys::new(hasher))
    }

    /// Switches on the counting of [`work`](Dynamic::work), from zero.
    pub fn counting_work(self) -> Keyed<K, E, Work, S> {
        Keyed::from_parts(self.owner.counting_work(), self.keys)
    }
}

impl<K, E: Engines, W: Meter, S> Keyed<K, E, W, S> {
    /// The same graph and keys, solved at once by other engines, as [`Dynamic::from_graph`] does.
    ///
    /// Whatever the old engines held is lost: pins, bans, capacities, the weights of vertices, and the
    /// terminals of a flow. The weights of edges belong to the graph, and stay.
    pub fn with_engines<F: Engines>(mut self, engines: F) -> Result<Keyed<K, F, NoWork, S>, Error> {
        self.keys.removed.clear();
        let owner: Dynamic<F> = Dynamic::from_graph(self.owner.into_graph(), engines)?;
        Ok(Keyed::from_parts(owner, self.keys))
    }

    /// Whether a panic has interrupted an update, as [`Dynamic::is_poisoned`] describes. O(1).
    ///
    /// The graph and its keys still agree, so [`with_engines`](Self::with_engines) starts again from
    /// them.
    pub fn is_poisoned(&self) -> bool {
        self.owner.is_poisoned()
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
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &K> + Clone + Debug {
        self.graph().vertices().map(|v| self.key_at(v.slot()))
    }

    /// The number of keys. O(1).
    pub fn len(&self) -> usize {
        self.graph().vertex_count()
    }

    /// Whether there is no key. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the key is in the graph. O(1).
    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.vertex(key).is_some()
    }

    /// The number of edges. O(1).
    pub fn edge_count(&self) -> usize {
        self.graph().edge_count()
    }

    /// Every edge once, as [`Graph::edges`] gives them. O(m).
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (&K, &K)> + Clone + Debug {
        self.graph().edges().map(|(u, v)| (self.key_at(u.slot()), self.key_at(v.slot())))
    }

    /// The number of neighbours of a key, if it is in the graph. O(1).
    pub fn degree<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        self.vertex(key).map(|v| self.graph().degree_at(v.slot()))
    }

    /// Whether the two keys are adjacent. O(1).
    pub fn contains_edge<Q: Hash + Eq + ?Sized>(&self, a: &Q, b: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.ends(a, b).is_some_and(|(u, v)| self.graph().has_edge(u.slot(), v.slot()))
    }

    /// The weight of the edge between two keys, if there is one. O(1).
    pub fn edge_weight<Q: Hash + Eq + ?Sized>(&self, a: &Q, b: &Q) -> Option<Weight>
    where
        K: Borrow<Q>,
    {
        self.ends(a, b).and_then(|(u, v)| self.graph().weight_between(u.slot(), v.slot()))
    }

    /// Every edge once, with its weight. O(m).
    pub fn weighted_edges(&self) -> impl Iterator<Item = (&K, &K, Weight)> + Clone + Debug {
        self.graph()
            .weighted_edges()
            .map(|(u, v, weight)| (self.key_at(u.slot()), self.key_at(v.slot()), weight))
    }

    /// The neighbours of a key. O(1) for each.
    pub fn neighbors<Q: Hash + Eq + ?Sized>(
        &self,
        key: &Q,
    ) -> impl ExactSizeIterator<Item = &K> + Clone + Debug + use<'_, Q, K, E, W, S>
    where
        K: Borrow<Q>,
    {
        let neighbors: &[Slot] = self.vertex(key).map_or(&[], |v| self.graph().adjacent(v.slot()));
        neighbors.iter().map(|&w| self.key_at(w))
    }

    /// Makes room for this many more keys.
    pub fn reserve(&mut self, additional: usize) {
        self.owner.reserve(additional);
        self.keys.reserve(additional.min(Graph::MAX_VERTICES));
    }

    /// Gives back unused memory, as [`Dynamic::shrink_to_fit`] does.
    pub fn shrink_to_fit(&mut self) {
        self.owner.shrink_to_fit();
        self.keys.shrink_to_fit();
    }

    /// Gives the vertices of `owner` the keys in `names`, in the order of their slots. Returns `None`
    /// if a key occurs twice.
    #[cfg(any(feature = "petgraph", feature = "serde"))]
    pub(crate) fn assemble(owner: Dynamic<E, W>, names: Vec<K>, hasher: S) -> Option<Self> {
        let mut keys: Keys<K, S> = Keys::with_capacity(hasher, names.len());
        for (v, key) in owner.graph().vertices().zip(names) {
            if keys.find(&key).is_some() {
                return None;
            }
            keys.insert(keys.tag(&key), key, v);
        }
        Some(Self::from_parts(owner, keys))
    }

    /// Checks every solution, as [`Dynamic::verify`] does.
    pub fn verify(&self) -> Result<(), Violation> {
        self.owner.verify()
    }

    /// The owner by handles, for a change that affects no key and no solution.
    #[cfg(feature = "catalog")]
    pub(crate) fn dynamic_mut(&mut self) -> &mut Dynamic<E, W> {
        &mut self.owner
    }

    /// The key of the vertex in `slot`, which must be occupied.
    #[inline]
    pub(crate) fn key_at(&self, slot: Slot) -> &K {
        self.keys.key(slot)
    }

    /// The vertices of two keys, if both are in the graph.
    #[inline]
    pub(crate) fn ends<Q: Hash + Eq + ?Sized>(&self, a: &Q, b: &Q) -> Option<(Vertex, Vertex)>
    where
        K: Borrow<Q>,
    {
        self.vertex(a).zip(self.vertex(b))
    }
}
