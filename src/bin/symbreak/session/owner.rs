//! Gives the library's two kinds of owner one interface, which uses the input's vertex names.
//!
//! An *owner* holds a graph and its engine: it applies each update to the graph, and then tells the
//! engine. `Dynamic` addresses a vertex by a *handle*, the library's own `Vertex`. `Solver` accepts
//! any name, and looks up the handle in a hash table.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use symbreak::catalog::{AnyEngine, Attribute, Entry, Solver};
use symbreak::network::Record;
use symbreak::stream::{Name, WindowState, doubts_about_names};
use symbreak::{BatchError, Change, Dynamic, Error, Graph, Item, Summary, Update, Vertex};

use super::self_loops::{Skipped, apply_around_self_loops};

/// A graph with its engine.
pub enum Owner {
    /// The input file's header has declared the vertices 0 to n − 1, so a name gives its handle without a
    /// look-up.
    Numbered(Dynamic<AnyEngine>),
    /// The vertices have arbitrary names, and are created when an update first mentions them.
    Named(Solver<Name>),
}

/// Calls a method that both kinds of owner have.
macro_rules! forward {
    ($owner:expr, $method:ident($($argument:expr),*)) => {
        match $owner {
            Owner::Numbered(graph) => graph.$method($($argument),*),
            Owner::Named(graph) => graph.$method($($argument),*),
        }
    };
}

/// An update that the library has refused.
pub struct RefusedUpdate {
    /// The position of the update among the updates that were passed in, from 0.
    pub index: usize,
    /// Why the update was refused.
    pub error: Error,
}

impl RefusedUpdate {
    /// Returns the same refusal, with its position counted from `count` updates earlier.
    pub fn after(self, count: usize) -> Self {
        Self { index: count + self.index, ..self }
    }
}

impl From<BatchError> for RefusedUpdate {
    fn from(refusal: BatchError) -> Self {
        Self { index: refusal.index(), error: refusal.error() }
    }
}

/// A function that gives the attribute of a name: a weight, a capacity, or source or sink.
pub type AttributeLookup<'a> = &'a dyn Fn(&Name) -> Option<Attribute>;

impl Owner {
    /// Returns an owner of `count` numbered vertices without edges.
    pub fn numbered(engine: AnyEngine, count: usize) -> Result<Self, Error> {
        let graph: Graph = graph_without_edges(engine.entry(), count)?;
        Ok(Self::Numbered(Dynamic::from_graph(graph, engine)?))
    }

    /// Returns an owner of `graph`, after inserting a vertex for each of the `names` that is new.
    pub fn named(
        mut graph: Solver<Name>,
        names: impl Iterator<Item = Name>,
    ) -> Result<Self, Error> {
        graph.apply_iter(names.map(Update::InsertVertex))?;
        Ok(Self::Named(graph))
    }

    /// Solves the graph at once with `engine`. After an error, this owner is empty.
    pub fn replace_engine(&mut self, engine: AnyEngine) -> Result<(), Error> {
        // The library takes the old owner by value, so an empty owner fills its place meanwhile.
        let placeholder = Self::Named(Solver::new(engine.idle()));
        *self = match std::mem::replace(self, placeholder) {
            Self::Numbered(graph) => {
                Self::Numbered(Dynamic::from_graph(graph.into_graph(), engine)?)
            }
            Self::Named(graph) => Self::Named(graph.with_engines(engine)?),
        };
        Ok(())
    }

    /// Returns the graph and its solution in terms of handles.
    pub fn dynamic(&self) -> &Dynamic<AnyEngine> {
        match self {
            Self::Numbered(graph) => graph,
            Self::Named(graph) => graph.dynamic(),
        }
    }

    /// Returns the input's name for the handle `v`, or "(removed)" if the name is no longer known.
    pub fn name(&self, v: Vertex) -> Name {
        match self {
            Self::Numbered(_) => Name::from(v.index() as u64),
            Self::Named(graph) => graph.key(v).cloned().unwrap_or_else(|| "(removed)".into()),
        }
    }

    /// Returns the handle for a name. For numbered vertices, the handle need not be in the graph.
    pub fn vertex(&self, name: &Name) -> Option<Vertex> {
        match self {
            Self::Numbered(_) => Some(numbered_handle(name)),
            Self::Named(graph) => graph.vertex(name),
        }
    }

    /// Returns the names of all vertices.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.dynamic().graph().vertices().map(|v| self.name(v))
    }

    /// Returns warnings about names that may be spellings of one vertex, such as `1` and `1.0`.
    pub fn warnings_about_names(&self) -> Vec<String> {
        match self {
            Self::Numbered(_) => Vec::new(),
            Self::Named(graph) => doubts_about_names(graph.keys()),
        }
    }

    /// Returns the solution as items, such as members, matched pairs or colours.
    pub fn items(&self) -> impl Iterator<Item = Item<Name>> {
        self.dynamic().items().map(|item| item.map(|v| self.name(v)))
    }

    /// Returns the net changes that the last update or batch made to the solution.
    pub fn changes(&self) -> Vec<Change<Name>> {
        match self {
            Self::Numbered(graph) => {
                graph.changes().map(|change| change.map(|v| self.name(v))).collect()
            }
            Self::Named(graph) => graph.changes().map(|change| change.map(Name::clone)).collect(),
        }
    }

    /// Gives each existing vertex the attribute that `attribute_of` has for its name. An engine that
    /// can defer its repair does so once, after all of them.
    pub fn assign_all(&mut self, attribute_of: AttributeLookup<'_>) -> Result<(), Error> {
        let attributes: Vec<(Name, Attribute)> = self
            .names()
            .filter_map(|name| attribute_of(&name).map(|attribute| (name, attribute)))
            .collect();
        match self {
            Self::Numbered(graph) => graph.with_deferred_repair(|scope| {
                for (name, attribute) in attributes {
                    scope.assign(numbered_handle(&name), attribute)?;
                }
                Ok(())
            }),
            Self::Named(graph) => graph.with_deferred_repair(|scope| {
                for (name, attribute) in attributes {
                    scope.assign(&name, attribute)?;
                }
                Ok(())
            }),
        }
    }

    /// Applies `updates`, which must contain no self-loop, in batches of `batch_size`. Each vertex that an update
    /// creates gets its attribute from `attribute_of`.
    ///
    /// Returns the summary of the updates, and the time spent in the library.
    pub fn apply(
        &mut self,
        updates: &[Update<Name>],
        batch_size: usize,
        attribute_of: Option<AttributeLookup<'_>>,
    ) -> Result<(Summary, Duration), RefusedUpdate> {
        match (self, attribute_of) {
            // Numbered vertices all exist from the start, and already have their attributes.
            (Self::Numbered(graph), _) => {
                let updates: Vec<Update> = by_handle(updates);
                if batch_size == 1 {
                    apply_one_by_one(&updates, |&update| graph.update(update))
                } else {
                    apply_in_batches(&updates, batch_size, |batch| graph.apply(batch))
                }
            }
            // Only a batch can assign an attribute between creating a vertex and adding its edge.
            (Self::Named(graph), Some(attribute_of)) => {
                apply_in_batches(updates, batch_size, |batch| {
                    graph.apply_assigning(batch, attribute_of)
                })
            }
            (Self::Named(graph), None) if batch_size == 1 => {
                apply_one_by_one(updates, |update| graph.update(update.clone()))
            }
            (Self::Named(graph), None) => {
                apply_in_batches(updates, batch_size, |batch| graph.apply(batch))
            }
        }
    }

    /// Applies one `batch`, which is not empty and may contain self-loops, and lets the engine repair
    /// its solution once. Attributes are assigned as in [`apply`](Self::apply).
    ///
    /// Returns the counts of skipped updates, and the time spent in the library.
    pub fn apply_deferred(
        &mut self,
        batch: &[Update<Name>],
        attribute_of: Option<AttributeLookup<'_>>,
    ) -> Result<(Skipped, Duration), RefusedUpdate> {
        let started: Instant;
        let outcome: Result<Result<Skipped, RefusedUpdate>, Error> = match self {
            Self::Numbered(graph) => {
                let batch: Vec<Update> = by_handle(batch);
                started = Instant::now();
                graph.with_deferred_repair(|scope| {
                    Ok(apply_around_self_loops(&batch, |run| Ok(scope.apply(run)?)))
                })
            }
            Self::Named(graph) => {
                started = Instant::now();
                graph.with_deferred_repair(|scope| {
                    Ok(apply_around_self_loops(batch, |run| match attribute_of {
                        Some(attribute_of) => Ok(scope.apply_assigning(run, attribute_of)?),
                        None => Ok(scope.apply(run)?),
                    }))
                })
            }
        };
        // An error of the scope itself belongs to no single update, so the last update reports it.
        let skipped: Skipped =
            outcome.map_err(|error| RefusedUpdate { index: batch.len() - 1, error })??;
        Ok((skipped, started.elapsed()))
    }

    /// Inserts the new vertex `v` together with its edges, after inserting the `neighbors` that are
    /// new too. [`changes`](Self::changes) then covers all of these insertions.
    pub fn insert_with_edges(
        &mut self,
        v: &Name,
        neighbors: &[Name],
        attribute_of: AttributeLookup<'_>,
    ) -> Result<(), Error> {
        self.as_named()?.as_batch(|graph| {
            // Both checks come first, so that a refused line inserts no neighbours.
            if graph.contains_key(v) {
                return Err(Error::Unsupported("a vertex that comes with its edges must be new"));
            }
            if neighbors.contains(v) {
                return Err(Error::SelfLoop);
            }
            let insertions: Vec<Update<Name>> =
                neighbors.iter().cloned().map(Update::InsertVertex).collect();
            graph.apply_assigning(&insertions, attribute_of)?;
            graph.insert_vertex_with_edges(v.clone(), neighbors)?;
            if let Some(attribute) = attribute_of(v) {
                graph.assign(v, attribute)?;
            }
            Ok(())
        })
    }

    /// Returns whether `v` is in the independent set, or `None` if the graph has no such vertex.
    pub fn query(&mut self, v: &Name) -> Result<Option<bool>, Error> {
        self.as_named()?.query(v)
    }

    /// Returns the owner of named vertices, and fails if the vertices are numbered. Queries and
    /// insertions with edges occur only in the `updates` format, whose vertices are always named.
    fn as_named(&mut self) -> Result<&mut Solver<Name>, Error> {
        match self {
            Self::Numbered(_) => Err(Error::Unsupported("the vertices are numbered")),
            Self::Named(graph) => Ok(graph),
        }
    }

    /// Takes a network's log of messages and label changes since the last call. The first call
    /// turns the log on.
    pub fn take_log(&mut self) -> Vec<Record> {
        forward!(self, take_log())
    }

    /// Lets a network finish solving its starting graph, and counts all communication so far as the
    /// cost of starting.
    pub fn finish_network_start(&mut self) {
        // Only a paced network, whose updates do not wait for repairs, can still be at work.
        if self.dynamic().engines().is_paced() {
            self.complete();
        }
        forward!(self, count_as_start());
    }

    /// Runs one round of a network that is still repairing its solution.
    pub fn run_round(&mut self) -> Result<(), Error> {
        forward!(self, run_rounds(1))
    }

    /// Makes the engine finish any work that it has put off.
    pub fn complete(&mut self) {
        forward!(self, complete());
    }

    /// Lets a local search spend `work` units on improving its solution.
    pub fn improve(&mut self, work: usize) {
        forward!(self, improve(work));
    }

    /// Lets a local search spend this much time on improving its solution.
    pub fn improve_for(&mut self, time: Duration) {
        forward!(self, improve_for(time));
    }

    /// Makes the engine count its work from now on.
    pub fn count_work(&mut self) {
        forward!(self, count_work());
    }

    /// Writes the graph, its solution and the state of any sliding `window` to `out`. Fails for
    /// numbered vertices, since `--resume` loads named vertices only.
    pub fn save(&self, window: Option<WindowState>, out: &mut dyn Write) -> io::Result<()> {
        let Self::Named(graph) = self else { return Err(io::ErrorKind::Unsupported.into()) };
        match window {
            Some(window) => graph.save_with_note(&window, out),
            None => graph.save(out),
        }
    }
}

/// Returns a graph of `count` numbered vertices, which is directed if the engine of `entry` needs that.
pub fn graph_without_edges(entry: &Entry, count: usize) -> Result<Graph, Error> {
    if entry.is_directed() { Graph::directed(count) } else { Graph::with_vertices(count) }
}

/// Returns `updates` with the handles of numbered vertices in place of their names.
fn by_handle(updates: &[Update<Name>]) -> Vec<Update> {
    updates.iter().map(|update| update.as_ref().map(numbered_handle)).collect()
}

/// Returns the handle of a numbered vertex. A name that is not a number below 2³² gets an invalid handle.
pub fn numbered_handle(name: &Name) -> Vertex {
    Vertex::nth(name.number().and_then(|number| number.try_into().ok()).unwrap_or(u32::MAX))
}

/// Calls `apply` on each update, which returns whether the update changed anything. Returns the
/// summary of the updates, and the time taken.
fn apply_one_by_one<V>(
    updates: &[Update<V>],
    mut apply: impl FnMut(&Update<V>) -> Result<bool, Error>,
) -> Result<(Summary, Duration), RefusedUpdate> {
    let mut total = Summary::default();
    let started = Instant::now();
    for (index, update) in updates.iter().enumerate() {
        let has_changed: bool = apply(update).map_err(|error| RefusedUpdate { index, error })?;
        if has_changed {
            total.changed += 1;
        } else if update.is_insertion() {
            total.duplicates += 1;
        } else {
            total.absent += 1;
        }
    }
    Ok((total, started.elapsed()))
}

/// Calls `apply` on each batch of `batch_size` updates. Returns the summary of the updates, and the time taken.
fn apply_in_batches<V>(
    updates: &[Update<V>],
    batch_size: usize,
    mut apply: impl FnMut(&[Update<V>]) -> Result<Summary, BatchError>,
) -> Result<(Summary, Duration), RefusedUpdate> {
    let mut total = Summary::default();
    let started = Instant::now();
    for (batch_index, batch) in updates.chunks(batch_size).enumerate() {
        let summary: Summary = apply(batch)
            .map_err(|refusal| RefusedUpdate::from(refusal).after(batch_index * batch_size))?;
        total.changed += summary.changed;
        total.duplicates += summary.duplicates;
        total.absent += summary.absent;
    }
    Ok((total, started.elapsed()))
}
