//! Deferred repair: a scope in which updates change the graph at once, and the engines repair their
//! solutions once, at the end.

use super::group::Event;
use super::{BatchError, Dynamic, Engines, Summary, Update};
use crate::engine::Meter;
use crate::graph::{Error, Graph, IntoWeight, Item, Side, Vertex};

/// A graph whose solutions are not repaired until the scope ends. `O` is a [`Dynamic`] or a
/// [`Keyed`](crate::Keyed), whose `with_deferred_repair` opens the scope.
///
/// It offers the updates of `O`, and its graph. It offers no query of a solution, because the solutions
/// may be half repaired:
///
/// ```compile_fail,E0599
/// let mut graph = symbreak::Keyed::<&str, symbreak::matching::Exact>::default();
/// graph.with_deferred_repair(|scope| scope.mate("a").is_some());
/// ```
pub struct Deferred<'a, O> {
    pub(crate) owner: &'a mut O,
    /// Makes the engines of `owner` repair their solutions.
    pub(super) repair: fn(&mut O),
}

/// The repair happens on dropping, so that a panic in the program's closure leaves valid solutions too.
impl<O> Drop for Deferred<'_, O> {
    fn drop(&mut self) {
        (self.repair)(self.owner);
    }
}

/// The owner is left out, since its solutions must not be seen.
impl<O> std::fmt::Debug for Deferred<'_, O> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Deferred").finish_non_exhaustive()
    }
}

/// Deferred repair.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Runs `calls`, whose updates change the graph at once, and then lets each engine repair its
    /// solution once. Use it for many updates between which nobody looks at the solution, such as one
    /// frame, one stroke of a brush, or a new row of costs.
    ///
    /// The exact engines gain from this, and solve the graph from scratch if that is cheaper than
    /// repairing. The value of their solution is the same as after single updates, but the solution may
    /// be a different one. Any other engine repairs after each update, as usual.
    ///
    /// An error undoes no earlier update, and the solutions are valid when the scope ends, however it
    /// ends. The [feed](Self::changes) then holds the net changes of the whole scope. The final repair
    /// counts as one more update for [`work`](Self::work) and [`adjustments`](Self::adjustments).
    ///
    /// # Example
    /// ```
    /// use symbreak::{Dynamic, Graph, Vertex, matching::Exact};
    ///
    /// let mut path = Dynamic::from_graph(Graph::with_vertices(100)?, Exact::default())?;
    /// path.with_deferred_repair(|scope| {
    ///     for i in 1..100 {
    ///         scope.insert_edge(Vertex::nth(i - 1), Vertex::nth(i))?;
    ///     }
    ///     Ok(())
    /// })?;
    /// assert_eq!(path.matching_size(), 50);
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn with_deferred_repair<R>(
        &mut self,
        calls: impl FnOnce(&mut Deferred<'_, Self>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        self.as_batch(|owner| calls(&mut owner.open_deferred_scope()))
    }

    /// Applies the updates as [`apply`](Self::apply) does, but with
    /// [deferred repair](Self::with_deferred_repair).
    pub fn apply_deferred(&mut self, updates: &[Update]) -> Result<Summary, BatchError> {
        self.as_batch(|owner| owner.open_deferred_scope().apply(updates))
    }

    /// Starts deferring, until the result is dropped. A batch must be open.
    fn open_deferred_scope(&mut self) -> Deferred<'_, Self> {
        self.begin_deferring();
        Deferred { owner: self, repair: Self::end_deferring }
    }

    /// Tells the engines that they may put off their repairs.
    pub(super) fn begin_deferring(&mut self) {
        self.is_deferring = true;
        self.notify_unless_poisoned(Event::BeginDeferring);
    }

    /// Makes the engines do the repairs that they have put off.
    pub(super) fn end_deferring(&mut self) {
        self.is_deferring = false;
        self.notify_unless_poisoned(Event::EndDeferring);
    }

    /// Within one update, runs several `steps` and lets the engines repair once after all of them.
    pub(super) fn repairing_once<R>(&mut self, steps: impl FnOnce(&mut Self) -> R) -> R {
        if self.is_deferring {
            return steps(self);
        }
        self.notify(Event::BeginDeferring);
        let outcome: R = steps(self);
        self.notify(Event::EndDeferring);
        outcome
    }
}

/// Updates by handle.
impl<E: Engines, W: Meter> Deferred<'_, Dynamic<E, W>> {
    /// The graph, with all updates so far.
    pub fn graph(&self) -> &Graph {
        self.owner.graph()
    }

    /// See [`Dynamic::insert_edge`].
    pub fn insert_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        self.owner.insert_edge(u, v)
    }

    /// See [`Dynamic::insert_weighted_edge`].
    pub fn insert_weighted_edge(
        &mut self,
        u: Vertex,
        v: Vertex,
        weight: impl IntoWeight,
    ) -> Result<bool, Error> {
        self.owner.insert_weighted_edge(u, v, weight)
    }

    /// See [`Dynamic::remove_edge`].
    pub fn remove_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        self.owner.remove_edge(u, v)
    }

    /// See [`Dynamic::insert_vertex`].
    pub fn insert_vertex(&mut self) -> Result<Vertex, Error> {
        self.owner.insert_vertex()
    }

    /// See [`Dynamic::insert_vertex_with_edges`].
    pub fn insert_vertex_with_edges(&mut self, neighbors: &[Vertex]) -> Result<Vertex, Error> {
        self.owner.insert_vertex_with_edges(neighbors)
    }

    /// See [`Dynamic::insert_vertex_with_weighted_edges`].
    pub fn insert_vertex_with_weighted_edges(
        &mut self,
        side: impl Into<Option<Side>>,
        edges: impl IntoIterator<Item = (Vertex, impl IntoWeight)>,
    ) -> Result<Vertex, Error> {
        self.owner.insert_vertex_with_weighted_edges(side, edges)
    }

    /// See [`Dynamic::declare_side`].
    pub fn declare_side(&mut self, v: Vertex, side: Side) -> Result<bool, Error> {
        self.owner.declare_side(v, side)
    }

    /// See [`Dynamic::remove_vertex`].
    pub fn remove_vertex(&mut self, v: Vertex) -> Result<(), Error> {
        self.owner.remove_vertex(v)
    }

    /// See [`Dynamic::pin`].
    pub fn pin(&mut self, item: Item<Vertex>) -> Result<bool, Error> {
        self.owner.pin(item)
    }

    /// See [`Dynamic::ban`].
    pub fn ban(&mut self, item: Item<Vertex>) -> Result<bool, Error> {
        self.owner.ban(item)
    }

    /// See [`Dynamic::lift`].
    pub fn lift(&mut self, item: Item<Vertex>) -> Result<bool, Error> {
        self.owner.lift(item)
    }

    /// See [`Dynamic::update`].
    pub fn update(&mut self, update: Update) -> Result<bool, Error> {
        self.owner.update(update)
    }

    /// See [`Dynamic::apply`].
    pub fn apply(&mut self, updates: &[Update]) -> Result<Summary, BatchError> {
        self.owner.apply(updates)
    }

    /// See [`Dynamic::apply_iter`].
    pub fn apply_iter(
        &mut self,
        updates: impl IntoIterator<Item = Update>,
    ) -> Result<Summary, BatchError> {
        self.owner.apply_iter(updates)
    }
}
