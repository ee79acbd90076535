//! The owner of a graph and its solutions: updates, batches, the change feed and keys.

mod batch;
mod collect;
mod engines;
mod feed;
mod group;
mod keyed;
mod pins;
mod scope;
mod update;

pub use engines::{At, Engines, Solves};
pub use feed::Change;
use feed::Departed;
pub(crate) use group::Event;
#[cfg(feature = "catalog")]
pub(crate) use group::Group;
pub use keyed::{KeyHasher, Keyed};
use scope::Scope;
pub use update::{BatchError, Summary, Update};
#[cfg(feature = "catalog")]
pub(crate) use {batch::apply_edges, batch::apply_lone_edge, group::deliver, group::permits_rule};

use crate::engine::{Context, Journal, Meter, NoWork, Removed, Transient, Violation, Work};
use crate::graph::{Error, Graph, IntoWeight, Rule, Slot, Vertex, Weight};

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
#[derive(Clone, Debug)]
pub struct Dynamic<E: Engines, W = NoWork> {
    graph: Graph,
    engines: E,
    journals: E::Journals,
    departed: Departed<Vertex>,
    /// No update has come yet, so the feed is the whole solution.
    untouched: bool,
    scope: Scope,
    /// Scratch space for a vertex removal.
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
        Self::start(Graph::empty(engines.need_arcs()), engines)
    }

    /// An empty graph with room for this many vertices.
    pub fn with_capacity(engines: E, vertices: usize) -> Self {
        let mut owner = Self::new(engines);
        owner.reserve(vertices);
        owner
    }

    /// Solves an existing graph at once, in O(n + m) unless an engine states otherwise.
    pub fn from_graph(graph: Graph, engines: E) -> Result<Self, Error> {
        Self::solve(graph, engines)
    }

    /// Switches on the counting of [`work`](Dynamic::work), from zero.
    pub fn counting_work(self) -> Dynamic<E, Work> {
        let Self { graph, engines, journals, departed, untouched, scope, former_neighbors, .. } =
            self;
        Dynamic {
            graph,
            engines,
            journals,
            departed,
            untouched,
            scope,
            former_neighbors,
            meter: Work::default(),
        }
    }
}

impl<E: Engines> Dynamic<E, Work> {
    /// Like [`from_graph`](Dynamic::from_graph), with the first solution counted as one update.
    pub fn from_graph_counting_work(graph: Graph, engines: E) -> Result<Self, Error> {
        Self::solve(graph, engines)
    }
}

impl<E: Engines, W: Meter> Dynamic<E, W> {
    fn solve(graph: Graph, engines: E) -> Result<Self, Error> {
        if graph.is_directed() != engines.need_arcs() {
            return Err(Error::WrongDirectedness);
        }
        engines.all_accept(&graph)?;
        let owner = Self::start(graph, engines);
        owner.engines.all_healthy().map(|()| owner)
    }

    fn start(graph: Graph, engines: E) -> Self {
        let mut owner = Self::assemble(graph, engines);
        owner.notify(Event::Start);
        owner.end_update();
        owner.journals = Default::default();
        owner
    }

    /// The engines are not told of the graph.
    pub(crate) fn assemble(graph: Graph, engines: E) -> Self {
        Self {
            graph,
            engines,
            journals: Default::default(),
            departed: Departed::default(),
            untouched: true,
            scope: Scope::default(),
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

    /// Gives back the graph's unused memory, as [`Graph::shrink_to_fit`] does. The engines keep their few
    /// bytes for each slot.
    pub fn shrink_to_fit(&mut self) {
        self.graph.shrink_to_fit();
        self.former_neighbors.shrink_to_fit();
    }

    /// The graph, without its solutions.
    pub fn into_graph(self) -> Graph {
        self.graph
    }

    /// The engine, or the tuple of them.
    #[inline]
    pub fn engines(&self) -> &E {
        &self.engines
    }

    /// The work so far, if it is [counted](Dynamic::counting_work).
    pub fn work(&self) -> &W {
        &self.meter
    }

    /// Checks every solution with a verifier that shares no code with its engine. O(n + m).
    pub fn verify(&self) -> Result<(), Violation> {
        self.engines.verify_all(&self.graph)
    }

    /// Inserts an edge, and returns whether it is new.
    #[inline]
    pub fn insert_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        self.alone(|owner| owner.link(u, v, None))
    }

    /// Inserts an edge with this [weight](Weight), or gives a present edge this weight. Returns whether that
    /// changed the graph. [`Graph::edge_weight`] reads it.
    #[inline]
    pub fn insert_weighted_edge(
        &mut self,
        u: Vertex,
        v: Vertex,
        weight: impl IntoWeight,
    ) -> Result<bool, Error> {
        self.alone(|owner| owner.link(u, v, Some(weight.into_weight()?)))
    }

    /// Removes an edge, and returns whether it was there.
    #[inline]
    pub fn remove_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        self.alone(|owner| owner.unlink(u, v))
    }

    /// Inserts an isolated vertex.
    pub fn insert_vertex(&mut self) -> Result<Vertex, Error> {
        self.insert_vertex_with_edges(&[])
    }

    /// Inserts a vertex with edges to `neighbors`, as one update.
    ///
    /// This can be much cheaper than inserting the edges one by one, since the engines meet the
    /// new vertex once.
    pub fn insert_vertex_with_edges(&mut self, neighbors: &[Vertex]) -> Result<Vertex, Error> {
        self.alone(|owner| {
            let v: Vertex = owner.create(neighbors, None)?;
            owner.discount(v);
            Ok(v)
        })
    }

    /// Removes a vertex and its edges, as one update.
    pub fn remove_vertex(&mut self, v: Vertex) -> Result<(), Error> {
        self.alone(|owner| owner.destroy(v))
    }

    /// Removes every vertex for which `keep` is false, as one batch. If an engine refuses to lose one, as
    /// a flow does its source, none is removed. O(n), and what the removals cost.
    pub fn retain(&mut self, mut keep: impl FnMut(Vertex) -> bool) -> Result<(), Error> {
        self.begin_batch();
        let doomed: Vec<Vertex> = self.doomed(|v| !keep(v))?;
        doomed.into_iter().try_for_each(|v| self.guarded(|owner| owner.destroy(v)))
    }

    /// Removes all vertices, as [`retain`](Self::retain) does.
    pub fn clear(&mut self) -> Result<(), Error> {
        self.retain(|_| false)
    }

    /// The vertices that `goes` chooses, if all of them may be removed.
    fn doomed(&self, mut goes: impl FnMut(Vertex) -> bool) -> Result<Vec<Vertex>, Error> {
        let doomed = self.graph.vertices().filter(|&v| goes(v));
        doomed.map(|v| self.engines.all_permit_removal(v.slot()).map(|()| v)).collect()
    }

    /// Applies one update, and returns whether it changed the graph.
    #[inline]
    pub fn update(&mut self, update: Update) -> Result<bool, Error> {
        self.alone(|owner| owner.perform(update))
    }

    /// Makes the engines do the work that they have put off, as one update. An
    /// [implicit](crate::mis::Implicit) set is asked about every vertex, in O(n + m), and a network runs
    /// until it is quiet.
    pub fn complete(&mut self) {
        self.unguarded(|owner| owner.notify(Event::Complete));
    }

    /// Lets each local search spend about this much [work](crate::Work) on a better solution, as one update. No
    /// solution gets worse, and other engines do nothing.
    ///
    /// A unit takes some nanoseconds, and one pass over the graph some hundreds for each vertex.
    pub fn improve(&mut self, work: usize) {
        self.unguarded(|owner| owner.notify(Event::Idle(work)));
    }

    /// Lets the engine for problem `P` change its solution while the graph stays as it is.
    ///
    /// This counts as one update, and its changes replace the feed. Build the mutating methods of
    /// your own engines on it.
    pub fn edit<P, I, R>(
        &mut self,
        edit: impl FnOnce(&mut E::Engine, &mut Context<'_, W>) -> R,
    ) -> R
    where
        E: Solves<P, I>,
    {
        self.unguarded(|owner| owner.lend(E::POSITION, |engines, cx| edit(engines.pick_mut(), cx)))
    }

    /// Within an update, lends out the engines with the context of the one at this position.
    pub(crate) fn lend<R>(
        &mut self,
        position: usize,
        edit: impl FnOnce(&mut E, &mut Context<'_, W>) -> R,
    ) -> R {
        let journal: &mut Journal = &mut self.journals.as_mut()[position];
        let mut cx = Context { graph: &self.graph, journal, meter: &mut self.meter };
        let outcome: R = edit(&mut self.engines, &mut cx);
        cx.journal.count_edges(|| Transient::None);
        outcome
    }

    /// For what changes no solution.
    #[cfg(feature = "catalog")]
    pub(crate) fn engines_mut(&mut self) -> &mut E {
        &mut self.engines
    }

    /// Runs one update of a batch, unless an engine has failed before it or fails in it.
    #[inline(always)]
    fn guarded<R>(
        &mut self,
        update: impl FnOnce(&mut Self) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let outcome: Result<R, Error> = self.engines.all_healthy().and_then(|()| update(self));
        self.end_update();
        self.engines.all_healthy().and(outcome)
    }

    /// Runs `update` as a batch of one.
    #[inline(always)]
    pub(crate) fn alone<R>(
        &mut self,
        update: impl FnOnce(&mut Self) -> Result<R, Error>,
    ) -> Result<R, Error> {
        self.begin_batch();
        self.guarded(update)
    }

    /// The same for what leaves the graph as it is, and so can go ahead after a failure.
    fn unguarded<R>(&mut self, update: impl FnOnce(&mut Self) -> R) -> R {
        self.begin_batch();
        let outcome: R = update(self);
        self.end_update();
        outcome
    }

    fn ensure_room(&self, additional: usize) -> Result<(), Error> {
        self.graph.ensure_room(additional)?;
        self.engines.all_permit_slots(self.graph.vertex_count() + additional)
    }

    /// Starts a new feed, except within [`as_batch`](Self::as_batch).
    #[inline(always)]
    fn begin_batch(&mut self) {
        if !self.scope.is_open() {
            self.untouched = false;
            self.departed.clear();
            self.journals.as_mut().iter_mut().for_each(Journal::begin_batch);
        }
    }

    #[inline(always)]
    fn end_update(&mut self) {
        group::end_update(&mut self.engines, &mut self.journals, &mut self.meter);
    }

    #[inline(always)]
    fn perform(&mut self, update: Update) -> Result<bool, Error> {
        match update {
            Update::InsertEdge(u, v) => self.link(u, v, None),
            Update::InsertWeighted(u, v, weight) => self.link(u, v, Some(weight)),
            Update::RemoveEdge(u, v) => self.unlink(u, v),
            Update::InsertVertex(v) => self.ensure_vertex(v),
            Update::RemoveVertex(v) => self.destroy(v).map(|()| true),
            Update::Pin(item) => self.set_rule(item, Some(Rule::Pin)),
            Update::Ban(item) => self.set_rule(item, Some(Rule::Ban)),
            Update::Lift(item) => self.set_rule(item, None),
        }
    }

    #[inline]
    fn link(&mut self, u: Vertex, v: Vertex, weight: Option<Weight>) -> Result<bool, Error> {
        self.apply_edge(Update::insertion(u, v, weight)).ok_or_else(|| self.refusal(u, v, weight))
    }

    #[cold]
    fn refusal(&self, u: Vertex, v: Vertex, weight: Option<Weight>) -> Error {
        match self.graph.refusal(u, v) {
            Error::SelfLoop if u != v => {
                self.permit([Some(u), Some(v)], weight).expect_err("an engine has refused")
            }
            error => error,
        }
    }

    /// The handles must be valid.
    #[inline]
    fn permit(&self, ends: [Option<Vertex>; 2], weight: Option<Weight>) -> Result<(), Error> {
        self.engines.all_permit_edge(&self.graph, ends.map(|v| v.map(Vertex::slot)), weight)
    }

    #[inline]
    fn unlink(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        self.apply_edge(Update::RemoveEdge(u, v)).ok_or_else(|| self.graph.refusal(u, v))
    }

    fn ensure_vertex(&mut self, v: Vertex) -> Result<bool, Error> {
        if v != self.graph.next_vertex() {
            return self.graph.slot(v).map(|_| false);
        }
        self.create(&[], None)?;
        self.discount(v);
        Ok(true)
    }

    #[inline(never)]
    fn create(&mut self, neighbors: &[Vertex], fingerprint: Option<u64>) -> Result<Vertex, Error> {
        self.ensure_room(1)?;
        neighbors.iter().try_for_each(|&w| {
            self.graph.slot(w).and_then(|_| self.permit([None, Some(w)], None))
        })?;
        let v: Vertex = self.graph.insert_keyed_vertex(fingerprint)?;
        for &w in neighbors {
            self.graph.insert_edge(v, w)?;
        }
        self.notify(Event::VertexInserted(v.slot()));
        Ok(v)
    }

    #[inline(never)]
    fn destroy(&mut self, v: Vertex) -> Result<(), Error> {
        self.engines.all_permit_removal(self.graph.slot(v)?)?;
        let degree: usize = self.graph.degree_at(v.slot());
        self.graph.take_vertex(v, &mut self.former_neighbors)?;
        self.departed.note(v.slot(), v);
        let (neighbors, predecessors) = self.former_neighbors.split_at(degree);
        let event = Event::VertexRemoved(Removed { slot: v.slot(), neighbors, predecessors });
        self.engines.notify(&self.graph, &mut self.journals, &mut self.meter, event);
        self.former_neighbors.clear();
        self.former_neighbors.shrink_to(1 << 12);
        self.discount(v);
        Ok(())
    }

    /// Call at the end of the update that created or removed `v`.
    fn discount(&mut self, v: Vertex) {
        self.journals.as_mut().iter_mut().for_each(|journal| journal.discount(v.slot()));
    }

    #[inline(always)]
    fn notify(&mut self, event: Event<'_>) {
        self.engines.notify(&self.graph, &mut self.journals, &mut self.meter, event);
    }
}
