//! An owner whose vertices are named by the user's own keys.

mod feed;
mod keys;
mod updates;

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

pub use keys::KeyHasher;
use keys::Keys;

use super::feed::Departed;
use super::{Dynamic, Engines};
use crate::engine::{Meter, NoWork, Violation, Work};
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

    /// An empty graph with room for this many vertices.
    pub fn with_capacity(engines: E, vertices: usize) -> Self {
        let keys = Keys::with_capacity(KeyHasher::default(), vertices.min(Graph::MAX_VERTICES));
        Self {
            owner: Dynamic::with_capacity(engines, vertices),
            keys,
            departed: Departed::default(),
        }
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
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &K> {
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

    /// Gives back unused memory, as [`Dynamic::shrink_to_fit`] does.
    pub fn shrink_to_fit(&mut self) {
        self.owner.shrink_to_fit();
        self.keys.shrink_to_fit();
    }

    /// Names the vertices of `owner`, in their order. `None` if a key repeats.
    #[cfg(any(feature = "petgraph", feature = "serde"))]
    pub(crate) fn assemble(owner: Dynamic<E, W>, names: Vec<K>, hasher: S) -> Option<Self> {
        let mut keys: Keys<K, S> = Keys::with_capacity(hasher, names.len());
        for (v, key) in owner.graph().vertices().zip(names) {
            keys.find(&key).is_none().then(|| keys.insert(key, v))?;
        }
        Some(Self { owner, keys, departed: Departed::default() })
    }

    /// Checks every solution, as [`Dynamic::verify`] does.
    pub fn verify(&self) -> Result<(), Violation> {
        self.owner.verify()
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
}
