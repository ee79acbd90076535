//! The two ways to hold a stream's vertices: by number, if a header declares them, or by name.

use std::time::{Duration, Instant};

use symbreak::catalog::{AnyEngine, Attribute, Solver};
use symbreak::network::Record;
use symbreak::stream::{Name, WindowState, doubts_about_names};
use symbreak::{BatchError, Change, Dynamic, Error, Graph, Item, Summary, Update, Vertex};

pub enum Owner {
    Numbered(Dynamic<AnyEngine>),
    Named(Solver<Name>),
}

/// Calls a method that both kinds have.
macro_rules! either {
    ($owner:expr, $method:ident($($argument:expr),*)) => {
        match $owner {
            Owner::Numbered(graph) => graph.$method($($argument),*),
            Owner::Named(graph) => graph.$method($($argument),*),
        }
    };
}

/// The position of an update among those given, and why it was refused.
pub type Refused = (usize, Error);

pub type AttributeOf<'a> = &'a dyn Fn(&Name) -> Option<Attribute>;

impl Owner {
    pub fn numbered(engine: AnyEngine, count: usize) -> Result<Self, Error> {
        let empty =
            if engine.entry().is_directed() { Graph::directed } else { Graph::with_vertices };
        Dynamic::from_graph(empty(count)?, engine).map(Self::Numbered)
    }

    pub fn named(
        mut graph: Solver<Name>,
        names: impl Iterator<Item = Name>,
    ) -> Result<Self, Error> {
        graph.apply_iter(names.map(Update::InsertVertex))?;
        Ok(Self::Named(graph))
    }

    /// Puts the graph under this engine, which solves it at once.
    pub fn solve_with(&mut self, engine: AnyEngine) -> Result<(), Error> {
        *self = match std::mem::replace(self, Self::Named(Solver::new(engine.idle()))) {
            Self::Numbered(graph) => {
                Self::Numbered(Dynamic::from_graph(graph.into_graph(), engine)?)
            }
            Self::Named(graph) => Self::Named(graph.with_engines(engine)?),
        };
        Ok(())
    }

    pub fn dynamic(&self) -> &Dynamic<AnyEngine> {
        match self {
            Self::Numbered(graph) => graph,
            Self::Named(graph) => graph.dynamic(),
        }
    }

    pub fn name(&self, v: Vertex) -> Name {
        match self {
            Self::Numbered(_) => Name::from(v.index() as u64),
            Self::Named(graph) => graph.key(v).cloned().unwrap_or_else(|| "(removed)".into()),
        }
    }

    /// The error in the input's names.
    pub fn explain(&self, error: Error) -> String {
        match error {
            Error::WrongSide(v) => format!(
                "{:?} is on both sides; a row's first name is on the left and its second on the right, \
                 and if they name different things, give --bipartite",
                self.name(v)
            ),
            Error::Contradiction(contradiction) => contradiction.map(|v| self.name(v)).to_string(),
            _ => error.to_string(),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.dynamic().graph().vertices().map(|v| self.name(v))
    }

    pub fn doubts_about_names(&self) -> Vec<String> {
        if let Self::Named(graph) = self { doubts_about_names(graph.keys()) } else { Vec::new() }
    }

    pub fn items(&self) -> impl Iterator<Item = Item<Name>> {
        self.dynamic().items().map(|item| item.map(|v| self.name(v)))
    }

    pub fn changes(&self) -> Vec<Change<Name>> {
        match self {
            Self::Numbered(graph) => graph.changes().map(|c| c.map(|v| self.name(v))).collect(),
            Self::Named(graph) => graph.changes().map(|c| c.map(Name::clone)).collect(),
        }
    }

    /// Gives the vertices that exist their attributes.
    pub fn assign_all(&mut self, attribute_of: AttributeOf<'_>) -> Result<(), Error> {
        for v in self.dynamic().graph().vertices().collect::<Vec<Vertex>>() {
            let name: Name = self.name(v);
            match (attribute_of(&name), &mut *self) {
                (Some(attribute), Self::Numbered(graph)) => graph.assign(v, attribute)?,
                (Some(attribute), Self::Named(graph)) => _ = graph.assign(&name, attribute)?,
                (None, _) => {}
            }
        }
        Ok(())
    }

    /// Applies updates without self-loops in batches of this size, and times that.
    pub fn apply(
        &mut self,
        updates: &[Update<Name>],
        batch: usize,
        attribute_of: Option<AttributeOf<'_>>,
    ) -> Result<(Summary, Duration), Refused> {
        match (self, attribute_of) {
            (Self::Numbered(graph), _) => {
                let updates: Vec<Update> = updates.iter().map(|u| u.as_ref().map(handle)).collect();
                match batch {
                    1 => singly(&updates, |&update| graph.update(update)),
                    _ => in_batches(&updates, batch, |batch| graph.apply(batch)),
                }
            }
            (Self::Named(graph), Some(attribute_of)) => {
                in_batches(updates, batch, |batch| graph.apply_assigning(batch, attribute_of))
            }
            (Self::Named(graph), None) if batch == 1 => {
                singly(updates, |update| graph.update(update.clone()))
            }
            (Self::Named(graph), None) => in_batches(updates, batch, |batch| graph.apply(batch)),
        }
    }

    /// Only the updates format has these, and its vertices are named.
    fn by_name(&mut self) -> Result<&mut Solver<Name>, Error> {
        if let Self::Named(graph) = self {
            Ok(graph)
        } else {
            Err(Error::Unsupported("the vertices are numbered"))
        }
    }

    pub fn vertex(&self, name: &Name) -> Option<Vertex> {
        match self {
            Self::Numbered(_) => Some(handle(name)),
            Self::Named(graph) => graph.vertex(name),
        }
    }

    /// A new vertex comes with its edges, after those of its neighbours that are new too.
    pub fn arrive(
        &mut self,
        v: &Name,
        neighbors: &[Name],
        attribute_of: AttributeOf<'_>,
    ) -> Result<(), Error> {
        self.by_name()?.as_batch(|graph| {
            if graph.contains_key(v) {
                return Err(Error::Unsupported("a vertex that comes with its edges must be new"));
            } else if neighbors.contains(v) {
                return Err(Error::SelfLoop);
            }
            let first: Vec<Update<Name>> =
                neighbors.iter().cloned().map(Update::InsertVertex).collect();
            graph.apply_assigning(&first, attribute_of)?;
            graph.insert_vertex_with_edges(v.clone(), neighbors)?;
            attribute_of(v).map_or(Ok(()), |attribute| graph.assign(v, attribute).map(drop))
        })
    }

    pub fn query(&mut self, v: &Name) -> Result<Option<bool>, Error> {
        self.by_name()?.query(v)
    }

    pub fn take_log(&mut self) -> Vec<Record> {
        either!(self, take_log())
    }

    /// Lets a network that is at work finish, and counts all so far as the cost of starting.
    pub fn end_start(&mut self) {
        if self.dynamic().engines().is_paced() {
            self.complete();
        }
        either!(self, count_as_start());
    }

    pub fn run_round(&mut self) -> Result<(), Error> {
        either!(self, run_rounds(1))
    }

    pub fn complete(&mut self) {
        either!(self, complete());
    }

    pub fn improve(&mut self, work: usize) {
        either!(self, improve(work));
    }

    pub fn count_work(&mut self) {
        either!(self, count_work());
    }

    /// Only a named one can be resumed.
    pub fn save(
        &self,
        window: Option<WindowState>,
        out: &mut dyn std::io::Write,
    ) -> std::io::Result<()> {
        let Self::Named(graph) = self else { return Err(std::io::ErrorKind::Unsupported.into()) };
        match window {
            Some(window) => graph.save_with_note(&window, out),
            None => graph.save(out),
        }
    }
}

/// That of a numbered vertex.
fn handle(name: &Name) -> Vertex {
    Vertex::nth(name.number().map_or(u32::MAX, |id| id as u32))
}

fn singly<V>(
    updates: &[Update<V>],
    mut apply: impl FnMut(&Update<V>) -> Result<bool, Error>,
) -> Result<(Summary, Duration), Refused> {
    let (mut total, start) = (Summary::default(), Instant::now());
    for (i, update) in updates.iter().enumerate() {
        match apply(update).map_err(|error| (i, error))? {
            true => {}
            false if update.is_insertion() => total.duplicates += 1,
            false => total.absent += 1,
        }
    }
    Ok((total, start.elapsed()))
}

fn in_batches<V>(
    updates: &[Update<V>],
    size: usize,
    mut apply: impl FnMut(&[Update<V>]) -> Result<Summary, BatchError>,
) -> Result<(Summary, Duration), Refused> {
    let (mut total, start) = (Summary::default(), Instant::now());
    for (i, batch) in updates.chunks(size).enumerate() {
        let summary: Summary = apply(batch).map_err(|e| (i * size + e.index(), e.error()))?;
        total.duplicates += summary.duplicates;
        total.absent += summary.absent;
    }
    Ok((total, start.elapsed()))
}
