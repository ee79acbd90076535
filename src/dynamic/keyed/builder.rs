//! Building a graph by keys in one pass, and solving it once.

use std::hash::Hash;

use super::keys::Keys;
use super::{KeyHasher, Keyed};
use crate::dynamic::{Dynamic, Engines, Summary};
use crate::graph::{EdgeList, Error, Graph, IntoWeight, Side, Vertex, Weight};

/// Collects the vertices and edges of a graph by their keys, builds that graph in one pass, and solves
/// it once. This is the fastest way to a first solution.
///
/// [`Keyed::from_edges`] is shorter if there are only edges. A builder also takes isolated vertices and
/// declared sides.
///
/// # Example
/// ```
/// use symbreak::matching::Assignment;
/// use symbreak::{Builder, Item, Side};
///
/// let mut builder = Builder::new();
/// builder.declare_side("van", Side::Right)?;
/// builder.insert_weighted_edge("van", "ada", 0.5)?;
/// builder.insert_weighted_edge("bo", "van", 0.9)?;
/// let rides = builder.solve(Assignment::default())?;
/// assert!(rides.items().eq([Item::Pair(&"bo", &"van")]));
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder<K> {
    /// The vertices so far. The graph gets its edges at the end.
    graph: Graph,
    keys: Keys<K, KeyHasher>,
    edges: EdgeList,
}

impl<K> Default for Builder<K> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K> Builder<K> {
    /// A builder of an undirected graph.
    pub fn new() -> Self {
        Self::empty(false)
    }

    /// A builder of a [directed](Graph::directed) graph, as a flow needs.
    pub fn directed() -> Self {
        Self::empty(true)
    }

    /// A builder without vertices.
    fn empty(is_directed: bool) -> Self {
        Self {
            graph: Graph::empty(is_directed),
            keys: Keys::new(KeyHasher::default()),
            edges: EdgeList::default(),
        }
    }

    /// Builds the graph, and solves it as [`Dynamic::from_graph`] does.
    pub fn solve<E: Engines>(self, engines: E) -> Result<Keyed<K, E>, Error> {
        self.solve_with_summary(engines).map(|(solved, _)| solved)
    }

    /// As [`solve`](Self::solve), and also counts how many of the edges changed the graph, and how many
    /// were duplicates.
    pub fn solve_with_summary<E: Engines>(
        mut self,
        engines: E,
    ) -> Result<(Keyed<K, E>, Summary), Error> {
        let count: usize = self.edges.len();
        let changed: usize = self.graph.insert_edge_list(self.edges);
        let summary = Summary { changed, duplicates: count - changed, absent: 0 };
        Ok((Keyed::from_parts(Dynamic::from_graph(self.graph, engines)?, self.keys), summary))
    }
}

impl<K: Hash + Eq> Builder<K> {
    /// Adds a vertex, and returns whether it is new.
    ///
    /// An [assignment](crate::matching::Assignment#sides) puts the first vertex of each component on the left,
    /// unless a side is declared. So add a vertex of the right side with [`declare_side`](Self::declare_side).
    pub fn insert_vertex(&mut self, key: K) -> Result<bool, Error> {
        let count_before: usize = self.graph.vertex_count();
        self.keys.find_or_insert(key, &mut self.graph)?;
        Ok(self.graph.vertex_count() > count_before)
    }

    /// Adds a vertex if it is new, and declares its side as [`Graph::declare_side`] does.
    pub fn declare_side(&mut self, key: K, side: Side) -> Result<bool, Error> {
        let v: Vertex = self.keys.find_or_insert(key, &mut self.graph)?;
        self.graph.declare_side(v, side)
    }

    /// Adds an edge, with its ends if they are new. A repeated edge counts once.
    pub fn insert_edge(&mut self, a: K, b: K) -> Result<(), Error> {
        self.push_edge(a, b, None)
    }

    /// Adds an edge with this weight, and its ends if they are new. A repeated edge gets its last weight.
    pub fn insert_weighted_edge(
        &mut self,
        a: K,
        b: K,
        weight: impl IntoWeight,
    ) -> Result<(), Error> {
        self.push_edge(a, b, Some(weight.into_weight()?))
    }

    /// The key of a vertex that an error has named.
    pub fn key(&self, v: Vertex) -> Option<&K> {
        self.graph.slot(v).ok().map(|slot| self.keys.key(slot))
    }

    /// Creates the ends that are new, and appends the edge to the list.
    #[inline]
    fn push_edge(&mut self, a: K, b: K, weight: Option<Weight>) -> Result<(), Error> {
        if a == b {
            return Err(Error::SelfLoop);
        }
        let u: Vertex = self.keys.find_or_insert(a, &mut self.graph)?;
        let v: Vertex = self.keys.find_or_insert(b, &mut self.graph)?;
        // Only a key whose `Eq` contradicts itself gets here with one vertex for both ends.
        if u == v {
            return Err(Error::SelfLoop);
        }
        self.edges.push(u.slot(), v.slot(), weight);
        Ok(())
    }
}

/// Solving a whole graph at once.
impl<K: Hash + Eq, E: Engines> Keyed<K, E> {
    /// Builds the graph of these edges in one pass and solves it once, as [`Dynamic::from_graph`] does.
    /// Repeated edges count once.
    pub fn from_edges(edges: impl IntoIterator<Item = (K, K)>, engines: E) -> Result<Self, Error> {
        let edges = edges.into_iter();
        let mut builder: Builder<K> = Builder::empty(engines.need_directed_graph());
        builder.edges.reserve(edges.size_hint().0, false);
        for (a, b) in edges {
            builder.insert_edge(a, b)?;
        }
        builder.solve(engines)
    }

    /// As [`from_edges`](Self::from_edges), with weights. A repeated edge gets its last weight.
    pub fn from_weighted_edges(
        edges: impl IntoIterator<Item = (K, K, impl IntoWeight)>,
        engines: E,
    ) -> Result<Self, Error> {
        let edges = edges.into_iter();
        let mut builder: Builder<K> = Builder::empty(engines.need_directed_graph());
        builder.edges.reserve(edges.size_hint().0, true);
        for (a, b, weight) in edges {
            builder.insert_weighted_edge(a, b, weight)?;
        }
        builder.solve(engines)
    }

    /// Builds the bipartite graph of a matrix, as [`Graph::from_matrix`] does, and solves it once.
    /// `rows` and `columns` are the keys, which must all differ. `cell` is given their positions.
    ///
    /// # Example
    /// ```
    /// use symbreak::Keyed;
    /// use symbreak::matching::{Assignment, Objective};
    ///
    /// let minutes = [[Some(7.5), Some(3.0)], [None, Some(4.0)]]; // Bo cannot weld.
    /// let jobs = Keyed::from_matrix(
    ///     ["ada", "bo"],
    ///     ["weld", "paint"],
    ///     |row, column| minutes[row][column],
    ///     Assignment::new(Objective::MinCost),
    /// )?;
    /// assert_eq!(jobs.mate("ada"), Some(&"weld"));
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn from_matrix<T: IntoWeight>(
        rows: impl IntoIterator<Item = K>,
        columns: impl IntoIterator<Item = K>,
        cell: impl FnMut(usize, usize) -> Option<T>,
        engines: E,
    ) -> Result<Self, Error> {
        const REPEATED_KEY: Error =
            Error::Unsupported("the keys of a matrix's rows and columns must all differ");
        let mut builder: Builder<K> = Builder::new();
        for key in rows {
            if !builder.insert_vertex(key)? {
                return Err(REPEATED_KEY);
            }
        }
        let row_count: usize = builder.graph.vertex_count();
        for key in columns {
            if !builder.insert_vertex(key)? {
                return Err(REPEATED_KEY);
            }
        }
        builder.graph.fill_from_matrix(row_count, cell)?;
        Ok(Self::from_parts(Dynamic::from_graph(builder.graph, engines)?, builder.keys))
    }
}
