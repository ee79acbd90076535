//! The *owner* of a graph and its solutions: the type that a program holds and calls.
//!
//! An update takes three steps. The owner asks its engines whether they permit the update, changes
//! the graph, and then tells the engines, which repair their solutions. An engine reports what it
//! has changed to its *journal*, and the change feed is read from the journals.
//!
//! | File | Job |
//! |---|---|
//! | `updates.rs`, `star.rs`, `pins.rs` | Single updates |
//! | `batch.rs` | Many updates in one fast loop |
//! | `deferred.rs` | Many updates with one repair at the end |
//! | `boundaries.rs` | Where an update and a batch begin and end, and what a panic leaves behind |
//! | `feed.rs` | The change feed |
//! | `group.rs`, `engines.rs` | The owner's view of one engine or a tuple of engines |
//! | `keyed/` | The owner that names vertices by the program's own keys |

mod batch;
mod boundaries;
mod collect;
mod deferred;
mod engines;
mod feed;
mod group;
mod keyed;
mod pins;
mod star;
mod update;
mod updates;

use boundaries::BatchScope;
pub use deferred::Deferred;
pub use engines::{At, Engines, Solves};
pub use feed::Change;
use feed::RemovedVertices;
pub(crate) use group::{Event, Request};
pub use keyed::{Builder, KeyHasher, Keyed};
pub use update::{BatchError, Summary, Update};
#[cfg(feature = "catalog")]
pub(crate) use {
    batch::{apply_edge_updates, apply_single_edge_update},
    feed::LabelReader,
    group::{Group, ask, deliver},
};

use crate::engine::{Meter, NoWork, Violation, Work};
use crate::graph::{Error, Graph, Slot, Vertex};

/// A graph with one or more solutions that are current after every update.
///
/// Vertices are named by [`Vertex`] handles; [`Keyed`](crate::Keyed) names them by your own keys.
/// `E` is an engine or a tuple of engines, and `W` says whether work is counted. An update is
/// applied whole or not at all, and costs O(1) amortized in the graph, plus what each engine states.
///
/// # Example
/// ```
/// use symbreak::{Dynamic, Matching, Mis};
///
/// let mut graph = Dynamic::new((Mis::default(), Matching::default()));
/// let (a, b) = (graph.insert_vertex()?, graph.insert_vertex()?);
/// graph.insert_edge(a, b)?;
/// assert_eq!(graph.mate(a)?, Some(b));
/// assert_ne!(graph.in_mis(a)?, graph.in_mis(b)?);
/// # Ok::<(), symbreak::Error>(())
/// ```
///
/// # Threads
/// A `Dynamic` is `Send` and `Sync` if its engines are, and every engine of this crate is. It starts
/// no thread and has no lock. Queries take `&self` and updates take `&mut self`, so a
/// [`RwLock`](std::sync::RwLock) is enough to share a graph between threads.
///
/// # Panics in your own code
/// If an engine of your own panics during an update, and the program catches that panic, the graph
/// is [poisoned](Self::is_poisoned) and refuses all later updates.
#[derive(Clone, Debug)]
pub struct Dynamic<E: Engines, W = NoWork> {
    graph: Graph,
    engines: E,
    /// What each engine has changed since the current batch began.
    journals: E::Journals,
    /// The handles of the vertices that the current batch has removed. The feed may name them.
    removed: RemovedVertices<Vertex>,
    /// Whether no update has come yet. Until then, the feed lists the whole first solution.
    is_before_first_update: bool,
    /// Whether an update has begun and not ended. Between calls, that is so only after a panic.
    is_in_update: bool,
    batch_scope: BatchScope,
    /// Whether a scope of deferred repair is open.
    is_deferring: bool,
    /// Scratch space for the neighbours of a vertex that is being removed.
    former_neighbors: Vec<Slot>,
    meter: W,
}

impl<E: Engines + Default> Default for Dynamic<E> {
    fn default() -> Self {
        Self::new(E::default())
    }
}

impl<E: Engines> Dynamic<E> {
    /// An empty graph under these engines.
    pub fn new(engines: E) -> Self {
        Self::start(Graph::empty(engines.need_directed_graph()), engines)
    }

    /// An empty graph with room for this many vertices.
    pub fn with_capacity(engines: E, vertices: usize) -> Self {
        let mut owner = Self::new(engines);
        owner.reserve(vertices);
        owner
    }

    /// Solves an existing graph at once, in O(n + m) unless an engine states otherwise.
    pub fn from_graph(graph: Graph, engines: E) -> Result<Self, Error> {
        Self::check_and_start(graph, engines)
    }

    /// Switches on the counting of [`work`](Dynamic::work), from zero.
    pub fn counting_work(self) -> Dynamic<E, Work> {
        Dynamic {
            graph: self.graph,
            engines: self.engines,
            journals: self.journals,
            removed: self.removed,
            is_before_first_update: self.is_before_first_update,
            is_in_update: self.is_in_update,
            batch_scope: self.batch_scope,
            is_deferring: self.is_deferring,
            former_neighbors: self.former_neighbors,
            meter: Work::default(),
        }
    }
}

impl<E: Engines> Dynamic<E, Work> {
    /// Like [`from_graph`](Dynamic::from_graph), with the first solution counted as one update.
    pub fn from_graph_counting_work(graph: Graph, engines: E) -> Result<Self, Error> {
        Self::check_and_start(graph, engines)
    }
}

impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Solves `graph`, unless an engine refuses that graph or fails on it.
    fn check_and_start(graph: Graph, engines: E) -> Result<Self, Error> {
        if graph.is_directed() != engines.need_directed_graph() {
            return Err(Error::WrongDirectedness);
        }
        engines.permit(&graph, Request::Start)?;
        let owner = Self::start(graph, engines);
        owner.engines.check_health()?;
        Ok(owner)
    }

    /// Lets the engines compute their first solutions of `graph`, which they must accept.
    fn start(graph: Graph, engines: E) -> Self {
        let mut owner = Self::assemble(graph, engines);
        owner.notify(Event::Start);
        owner.end_update();
        // The first feed is read from the solutions themselves, and counts as no adjustment. So
        // whatever the engines reported while starting is dropped.
        owner.journals = Default::default();
        owner
    }

    /// Puts a graph together with engines that already hold its solutions, as after loading.
    pub(crate) fn assemble(graph: Graph, engines: E) -> Self {
        Self {
            graph,
            engines,
            journals: Default::default(),
            removed: RemovedVertices::default(),
            is_before_first_update: true,
            is_in_update: false,
            batch_scope: BatchScope::default(),
            is_deferring: false,
            former_neighbors: Vec::new(),
            meter: W::default(),
        }
    }

    /// The graph.
    #[inline]
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Makes room in the graph for this many more vertices.
    pub fn reserve(&mut self, additional: usize) {
        self.graph.reserve(additional);
    }

    /// Gives back the graph's unused memory, as [`Graph::shrink_to_fit`] does. The engines keep
    /// their few bytes for each slot.
    pub fn shrink_to_fit(&mut self) {
        self.graph.shrink_to_fit();
        self.former_neighbors.shrink_to_fit();
    }

    /// The graph, without its solutions.
    pub fn into_graph(self) -> Graph {
        self.graph
    }

    /// The engine, or the tuple of engines.
    #[inline]
    pub fn engines(&self) -> &E {
        &self.engines
    }

    /// The engines, for a change that affects no solution and so needs no entry in the feed.
    #[cfg(feature = "catalog")]
    pub(crate) fn engines_mut(&mut self) -> &mut E {
        &mut self.engines
    }

    /// The work so far, if it is [counted](Dynamic::counting_work).
    pub fn work(&self) -> &W {
        &self.meter
    }

    /// Checks every solution with a verifier that shares no code with its engine. O(n + m).
    ///
    /// A [poisoned](Self::is_poisoned) graph never passes.
    pub fn verify(&self) -> Result<(), Violation> {
        if self.is_poisoned() {
            return Err(Violation::new("a panic has interrupted an update", []));
        }
        self.engines.verify_all(&self.graph)
    }
}
