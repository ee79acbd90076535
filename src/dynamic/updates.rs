//! Updates by handle, one at a time.
//!
//! Each public method starts a new change feed, and leaves the work to one of the private
//! steps at the end of this file. Batches and updates by key are made of the same steps.

use std::time::{Duration, Instant};

use super::group::{Event, Request};
use super::star::StarEdge;
use super::{Dynamic, Engines, Solves, Update};
use crate::engine::{Context, Journal, Meter, Removed, Transient};
use crate::graph::{Error, IntoWeight, Rule, Side, Slot, Vertex, Weight};

/// How many entries of scratch space are kept after a vertex removal. A higher limit would avoid
/// an allocation when a vertex of high degree is removed, but would keep that memory for ever.
const KEPT_SCRATCH_SPACE: usize = 1 << 12;

/// Updates.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Inserts an edge, and returns whether it is new.
    #[inline]
    pub fn insert_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        self.run_single_update(|owner| owner.add_edge(u, v, None))
    }

    /// Inserts an edge with this [weight](Weight), or gives a present edge this weight. Returns
    /// whether that changed the graph. [`Graph::edge_weight`](crate::Graph::edge_weight) reads the
    /// weight.
    #[inline]
    pub fn insert_weighted_edge(
        &mut self,
        u: Vertex,
        v: Vertex,
        weight: impl IntoWeight,
    ) -> Result<bool, Error> {
        let weight: Result<Weight, Error> = weight.into_weight();
        self.run_single_update(|owner| owner.add_edge(u, v, Some(weight?)))
    }

    /// Removes an edge, and returns whether it was there.
    #[inline]
    pub fn remove_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        self.run_single_update(|owner| owner.delete_edge(u, v))
    }

    /// Inserts an isolated vertex.
    pub fn insert_vertex(&mut self) -> Result<Vertex, Error> {
        self.insert_vertex_with_edges(&[])
    }

    /// Inserts a vertex with edges to `neighbors`, as one update.
    ///
    /// This can be much cheaper than inserting the edges one by one, since the engines are told
    /// of the new vertex only once.
    pub fn insert_vertex_with_edges(&mut self, neighbors: &[Vertex]) -> Result<Vertex, Error> {
        let edges: Vec<StarEdge> = neighbors.iter().map(|&neighbor| (neighbor, None)).collect();
        self.run_single_update(|owner| owner.add_vertex(None, &edges))
    }

    /// Removes a vertex and its edges, as one update.
    pub fn remove_vertex(&mut self, v: Vertex) -> Result<(), Error> {
        self.run_single_update(|owner| owner.delete_vertex(v))
    }

    /// Removes every vertex for which `keep` is false, as one batch. If an engine forbids one of the
    /// removals, such as that of a flow's source, nothing is removed. O(n), and what the removals cost.
    pub fn retain(&mut self, mut keep: impl FnMut(Vertex) -> bool) -> Result<(), Error> {
        self.begin_batch();
        for v in self.select_for_removal(|v| !keep(v))? {
            self.run_update(|owner| owner.delete_vertex(v))?;
        }
        Ok(())
    }

    /// Removes all vertices, as [`retain`](Self::retain) does.
    pub fn clear(&mut self) -> Result<(), Error> {
        self.retain(|_| false)
    }

    /// Applies one update, and returns whether it changed the graph.
    #[inline]
    pub fn update(&mut self, update: Update) -> Result<bool, Error> {
        self.run_single_update(|owner| owner.perform(update))
    }

    /// Makes the engines do the work that they have put off, as one update. An
    /// [implicit](crate::mis::Implicit) set decides the membership of every vertex, in O(n + m). A
    /// network runs until it is quiet. A local search finishes the repairs that its budget has held up,
    /// so that its guarantee holds. On a [poisoned](Self::is_poisoned) graph this does nothing.
    pub fn complete(&mut self) {
        self.notify_unless_poisoned(Event::Complete);
    }

    /// Lets each local search spend at most this much [work](crate::Work) on a better solution, as one
    /// update. No solution gets worse, and other engines do nothing.
    ///
    /// Many short calls achieve what one long call does, unless the graph changes between them. Work that
    /// is too little for a search's next step is kept for the next call, which may then spend that too.
    ///
    /// The result depends only on the work, so it can be repeated. A unit takes from under one to about ten
    /// nanoseconds; to offer time instead, use [`improve_for`](Self::improve_for). On a
    /// [poisoned](Self::is_poisoned) graph this does nothing.
    pub fn improve(&mut self, work: usize) {
        self.notify_unless_poisoned(Event::IdleTime(work));
    }

    /// As [`improve`](Self::improve), for this much time. The call takes all of that time, even if nothing can
    /// get better. It ends with a whole step of a search, and so usually a fraction of a millisecond late.
    ///
    /// This is the only call that reads a clock, so it is the only one whose result can differ between runs.
    ///
    /// # Example
    /// ```
    /// use std::time::Duration;
    /// use symbreak::{Keyed, coloring::Few};
    ///
    /// let mut exams = Keyed::from_edges([("art", "law"), ("law", "maths")], Few::default())?;
    /// exams.improve_for(Duration::from_millis(2)); // what is left of a frame
    /// assert_eq!(exams.color_count(), 2);
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn improve_for(&mut self, time: Duration) {
        /// The work between two looks at the clock. It takes far longer than a look, and far less than a frame.
        const SLICE: usize = 1 << 13;
        if self.is_poisoned() {
            return;
        }
        let started = Instant::now();
        self.run_unchecked_update(|owner| {
            while started.elapsed() < time {
                owner.notify(Event::IdleTime(SLICE));
            }
        });
    }

    /// Lets the engine for problem `P` change its solution while the graph stays as it is.
    ///
    /// This counts as one update, so the [feed](Self::changes) then lists only this edit's changes. Build the mutating methods of
    /// your own engines on it. It cannot return an error of its own, so it runs even on a
    /// [poisoned](Self::is_poisoned) graph; [`try_edit`](Self::try_edit) does not.
    pub fn edit<P, I, R>(
        &mut self,
        edit: impl FnOnce(&mut E::Engine, &mut Context<'_, W>) -> R,
    ) -> R
    where
        E: Solves<P, I>,
    {
        self.run_unchecked_update(|owner| {
            owner.with_context(E::POSITION, |engines, cx| edit(engines.pick_mut(), cx))
        })
    }

    /// As [`edit`](Self::edit), for a change that can fail. On a [poisoned](Self::is_poisoned) graph
    /// it returns [`Error::Poisoned`] and does not call `edit`.
    pub fn try_edit<P, I, R>(
        &mut self,
        edit: impl FnOnce(&mut E::Engine, &mut Context<'_, W>) -> Result<R, Error>,
    ) -> Result<R, Error>
    where
        E: Solves<P, I>,
    {
        if self.is_poisoned() {
            return Err(Error::Poisoned);
        }
        self.edit(edit)
    }
}

// The steps that updates are made of.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Tells the engines of an event that leaves the graph as it is, as a batch of its own.
    pub(super) fn notify_unless_poisoned(&mut self, event: Event<'_>) {
        if !self.is_poisoned() {
            self.run_unchecked_update(|owner| owner.notify(event));
        }
    }

    /// Within an update, calls `edit` with the engines, and with a context that writes to the journal
    /// of the engine at `position`.
    pub(crate) fn with_context<R>(
        &mut self,
        position: usize,
        edit: impl FnOnce(&mut E, &mut Context<'_, W>) -> R,
    ) -> R {
        let journal: &mut Journal = &mut self.journals.as_mut()[position];
        let mut cx = Context { graph: &self.graph, journal, meter: &mut self.meter };
        let outcome: R = edit(&mut self.engines, &mut cx);
        cx.journal.count_edge_adjustments(|| Transient::None);
        outcome
    }

    /// Carries out an update of any kind, and returns whether it changed the graph.
    #[inline(always)]
    pub(super) fn perform(&mut self, update: Update) -> Result<bool, Error> {
        match update {
            Update::InsertEdge(u, v) => self.add_edge(u, v, None),
            Update::InsertWeighted(u, v, weight) => self.add_edge(u, v, Some(weight)),
            Update::RemoveEdge(u, v) => self.delete_edge(u, v),
            Update::InsertVertex(v) => self.ensure_vertex(v),
            Update::RemoveVertex(v) => self.delete_vertex(v).map(|()| true),
            Update::Pin(item) => self.set_rule(item, Some(Rule::Pin)),
            Update::Ban(item) => self.set_rule(item, Some(Rule::Ban)),
            Update::Lift(item) => self.set_rule(item, None),
        }
    }

    /// Inserts an edge or changes its weight, and returns whether that changed the graph.
    #[inline]
    pub(super) fn add_edge(
        &mut self,
        u: Vertex,
        v: Vertex,
        weight: Option<Weight>,
    ) -> Result<bool, Error> {
        match self.apply_edge_update(Update::insertion(u, v, weight)) {
            Some(has_changed) => Ok(has_changed),
            None => Err(self.explain_refused_edge(u, v, weight)),
        }
    }

    /// Finds out why the insertion of an edge was refused. The fast path does not keep the reason,
    /// because building a `Result` for every edge would slow it down.
    #[cold]
    fn explain_refused_edge(&self, u: Vertex, v: Vertex, weight: Option<Weight>) -> Error {
        if let Err(error) = self.graph.check_ends(u, v) {
            return error;
        }
        let answer: Result<(), Error> = self.permit_edge([Some(u), Some(v)], weight);
        answer.expect_err("the graph takes this edge, so an engine has refused it")
    }

    /// Asks the engines whether an edge may be inserted or given this weight. An end is a valid
    /// handle, or `None` for a vertex that has yet to be created.
    #[inline]
    pub(super) fn permit_edge(
        &self,
        ends: [Option<Vertex>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        let ends: [Option<Slot>; 2] = ends.map(|end| end.map(Vertex::slot));
        self.engines.permit(&self.graph, Request::Edge(ends, weight))
    }

    /// Removes an edge, and returns whether it was there. No engine can refuse that.
    #[inline]
    pub(super) fn delete_edge(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        match self.apply_edge_update(Update::RemoveEdge(u, v)) {
            Some(was_there) => Ok(was_there),
            None => Err(self.graph.explain_bad_ends(u, v)),
        }
    }

    /// Checks that the graph and the engines can take this many more vertices.
    pub(super) fn permit_new_vertices(&self, count: usize) -> Result<(), Error> {
        self.graph.ensure_room(count)?;
        self.engines.permit(&self.graph, Request::VertexCount(self.graph.vertex_count() + count))
    }

    /// If `v` is the next unused handle, creates that vertex and returns `true`. Otherwise `v` must be in
    /// the graph.
    fn ensure_vertex(&mut self, v: Vertex) -> Result<bool, Error> {
        if v != self.graph.next_vertex() {
            self.graph.slot(v)?;
            return Ok(false);
        }
        self.add_vertex(None, &[])?;
        Ok(true)
    }

    /// Inserts a vertex with these edges and any declared side, and tells the engines.
    pub(super) fn add_vertex(
        &mut self,
        side: Option<Side>,
        edges: &[StarEdge],
    ) -> Result<Vertex, Error> {
        let v: Vertex = self.add_vertex_to_graph(side, edges, None)?;
        self.announce_new_vertex(v);
        self.exclude_from_adjustments(v);
        Ok(v)
    }

    /// The first half of a vertex insertion: asks the engines, and changes the graph. `fingerprint`
    /// is the hash of the vertex's key, if it has a key.
    ///
    /// The halves are separate so that an owner with keys can record the key between them. The keys
    /// then agree with the graph even if an engine panics.
    #[inline(never)]
    pub(super) fn add_vertex_to_graph(
        &mut self,
        side: Option<Side>,
        edges: &[StarEdge],
        fingerprint: Option<u64>,
    ) -> Result<Vertex, Error> {
        self.permit_new_vertices(1)?;
        if !edges.is_empty() {
            let ends: Vec<StarEdge<Option<Vertex>>> =
                edges.iter().map(|&(end, weight)| (Some(end), weight)).collect();
            self.permit_star(None, side, &ends)?;
        }
        let v: Vertex = self.graph.insert_keyed_vertex(fingerprint)?;
        if let Some(side) = side {
            self.graph.declare_side(v, side)?;
        }
        for &(neighbor, weight) in edges {
            match weight {
                Some(weight) => self.graph.insert_weighted_edge(v, neighbor, weight)?,
                None => self.graph.insert_edge(v, neighbor)?,
            };
        }
        Ok(v)
    }

    /// The second half of a vertex insertion: tells the engines.
    #[inline(never)]
    pub(super) fn announce_new_vertex(&mut self, v: Vertex) {
        self.notify(Event::VertexInserted(v.slot()));
    }

    /// The vertices for which `is_selected` holds. It is an error if one of them may not be removed.
    pub(super) fn select_for_removal(
        &self,
        mut is_selected: impl FnMut(Vertex) -> bool,
    ) -> Result<Vec<Vertex>, Error> {
        if self.is_poisoned() {
            return Err(Error::Poisoned);
        }
        let mut selected: Vec<Vertex> = Vec::new();
        for v in self.graph.vertices() {
            if is_selected(v) {
                self.engines.permit(&self.graph, Request::RemoveVertex(v.slot()))?;
                selected.push(v);
            }
        }
        Ok(selected)
    }

    /// Removes a vertex with its edges, and tells the engines.
    fn delete_vertex(&mut self, v: Vertex) -> Result<(), Error> {
        let degree: usize = self.delete_vertex_from_graph(v)?;
        self.announce_removed_vertex(v, degree);
        Ok(())
    }

    /// The first half of a vertex removal: asks the engines, and changes the graph. Returns the
    /// degree that `v` had. The halves are separate for the same reason as those of an insertion.
    #[inline(never)]
    pub(super) fn delete_vertex_from_graph(&mut self, v: Vertex) -> Result<usize, Error> {
        let slot: Slot = self.graph.slot(v)?;
        self.engines.permit(&self.graph, Request::RemoveVertex(slot))?;
        let degree: usize = self.graph.degree_at(slot);
        self.graph.take_vertex(v, &mut self.former_neighbors)?;
        self.removed.record(slot, v);
        Ok(degree)
    }

    /// The second half of a vertex removal: tells the engines.
    #[inline(never)]
    pub(super) fn announce_removed_vertex(&mut self, v: Vertex, degree: usize) {
        // In a directed graph, the predecessors follow the successors in the scratch space.
        let (neighbors, predecessors) = self.former_neighbors.split_at(degree);
        let event = Event::VertexRemoved(Removed { slot: v.slot(), neighbors, predecessors });
        self.engines.notify(&self.graph, &mut self.journals, &mut self.meter, event);
        self.former_neighbors.clear();
        self.former_neighbors.shrink_to(KEPT_SCRATCH_SPACE);
        self.exclude_from_adjustments(v);
    }

    /// Leaves `v` out of the count of [adjustments](Self::adjustments), which are changes of the solution. That is
    /// right for a vertex that the current update
    /// has created or removed. Call it after the engines have finished with the update.
    pub(super) fn exclude_from_adjustments(&mut self, v: Vertex) {
        for journal in self.journals.as_mut() {
            journal.discount(v.slot());
        }
    }
}
