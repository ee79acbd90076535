//! One interface over every combination of engine, work meter and kind of vertex name.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use symbreak::engine::{Engine, Meter, Problem};
use symbreak::mis::Eviction;
use symbreak::stream::Name;
use symbreak::{
    Change, Dynamic, Error, Flow, Graph, Item, Keyed, NoWork, Update, Vertex, Violation, Work,
};

use crate::extras::{Extras, Named, Runnable};
use crate::input::name_of;

/// What an engine is started with.
pub struct Setup {
    pub declared_vertices: Option<usize>,
    pub count_work: bool,
    pub seed: u64,
    pub eviction: Eviction,
    pub weights: HashMap<Name, u64>,
    /// The source and the sink.
    pub terminals: Option<[Name; 2]>,
}

/// What a run of updates did.
#[derive(Clone, Copy, Default)]
pub struct Applied {
    pub duplicates: u64,
    pub absent: u64,
    pub time: Duration,
}

/// The position of an update among those fed, and why it was refused.
pub type Refused = (usize, Error);

/// The state of the graph and its solution.
pub struct Figures {
    pub vertices: usize,
    pub edges: usize,
    pub size: usize,
    pub adjustments: u64,
    pub work: Option<Work>,
    pub extras: Named,
}

pub trait Session {
    /// Applies updates without self-loops, in batches of this size.
    fn feed(&mut self, updates: &[Update<Name>], batch: usize) -> Result<Applied, Refused>;
    fn complete(&mut self);
    fn changes(&self) -> Vec<Change<Name>>;
    fn items(&self) -> Box<dyn Iterator<Item = Item<Name>> + '_>;
    fn has_vertex(&self, name: &Name) -> bool;
    fn verify(&self) -> Result<(), String>;
    fn figures(&self) -> Figures;
}

impl Setup {
    pub fn flow(&self) -> Result<Flow, Error> {
        let [source, sink] =
            self.terminals.as_ref().ok_or(Error::Unsupported("flow needs --source and --sink"))?;
        Flow::between(source, sink)
    }

    pub fn start<E: Runnable>(&self, engine: E) -> Result<Box<dyn Session>, Error> {
        let Some(count) = self.declared_vertices else {
            let owner: Keyed<Name, E> = Keyed::new(engine);
            return Ok(if self.count_work {
                Box::new(owner.counting_work())
            } else {
                Box::new(owner)
            });
        };
        let graph: Graph = if E::Problem::DIRECTED {
            Graph::directed(count)
        } else {
            Graph::with_vertices(count)
        }?;
        let owner: Dynamic<E> = Dynamic::from_graph(graph, engine)?;
        Ok(match self.count_work {
            true => Box::new(Numbered(owner.counting_work(), Vec::new())),
            false => Box::new(Numbered(owner, Vec::new())),
        })
    }
}

pub trait Readable: Meter {
    fn read(&self) -> Option<Work>;
}

impl Readable for NoWork {
    fn read(&self) -> Option<Work> {
        None
    }
}

impl Readable for Work {
    fn read(&self) -> Option<Work> {
        Some(*self)
    }
}

/// What the two owners do differently.
pub trait Owner {
    type Engine: Runnable;
    type Meter: Readable;

    fn feed(&mut self, updates: &[Update<Name>], batch: usize) -> Result<Applied, Refused>;
    fn complete(&mut self);
    fn changes(&self) -> Vec<Change<Name>>;
    fn dynamic(&self) -> &Dynamic<Self::Engine, Self::Meter>;
    fn name(&self, v: Vertex) -> Name;
}

impl<O: Owner> Session for O {
    fn feed(&mut self, updates: &[Update<Name>], batch: usize) -> Result<Applied, Refused> {
        Owner::feed(self, updates, batch)
    }

    fn complete(&mut self) {
        Owner::complete(self);
    }

    fn changes(&self) -> Vec<Change<Name>> {
        Owner::changes(self)
    }

    fn items(&self) -> Box<dyn Iterator<Item = Item<Name>> + '_> {
        Box::new(self.dynamic().items().map(|item| item.map(|v| self.name(v))))
    }

    fn has_vertex(&self, name: &Name) -> bool {
        self.dynamic().graph().vertices().any(|v| self.name(v) == *name)
    }

    fn verify(&self) -> Result<(), String> {
        self.dynamic().verify().map_err(|violation: Violation| {
            let names = violation.vertices().iter().map(|&v| format!(" {}", self.name(v)));
            format!("{}:{}", violation.rule(), names.collect::<String>())
        })
    }

    fn figures(&self) -> Figures {
        let owner = self.dynamic();
        Figures {
            vertices: owner.graph().vertex_count(),
            edges: owner.graph().edge_count(),
            size: owner.engines().size(),
            adjustments: owner.adjustments(),
            work: owner.work().read(),
            extras: <O::Engine as Engine>::Problem::of(owner),
        }
    }
}

/// Times the one-update calls or the batches of an owner.
macro_rules! timed {
    ($owner:expr, $updates:expr, $batch:expr) => {{
        let mut applied = Applied::default();
        let start = Instant::now();
        if $batch == 1 {
            for (i, update) in $updates.iter().enumerate() {
                let unchanged =
                    u64::from(!$owner.update(update.clone()).map_err(|error| (i, error))?);
                applied.duplicates += unchanged & u64::from(update.is_insertion());
                applied.absent += unchanged & u64::from(!update.is_insertion());
            }
        } else {
            for (i, chunk) in $updates.chunks($batch).enumerate() {
                let summary =
                    $owner.apply(chunk).map_err(|e| (i * $batch + e.index(), e.error()))?;
                applied.duplicates += summary.duplicates as u64;
                applied.absent += summary.absent as u64;
            }
        }
        applied.time = start.elapsed();
        Ok(applied)
    }};
}

/// An owner for a stream whose names are the numbers 0 to n - 1, and a buffer for its updates.
struct Numbered<E: Runnable, W>(Dynamic<E, W>, Vec<Update>);

impl<E: Runnable, W: Readable> Owner for Numbered<E, W> {
    type Engine = E;
    type Meter = W;

    fn feed(&mut self, updates: &[Update<Name>], batch: usize) -> Result<Applied, Refused> {
        let Self(owner, by_handle) = self;
        let handle = |name: &Name| Vertex::nth(name.number().map_or(u32::MAX, |id| id as u32));
        by_handle.clear();
        by_handle.extend(updates.iter().map(|update| update.as_ref().map(handle)));
        timed!(owner, by_handle, batch)
    }

    fn complete(&mut self) {
        self.0.complete();
    }

    fn changes(&self) -> Vec<Change<Name>> {
        self.0.changes().map(|change| change.map(name_of)).collect()
    }

    fn dynamic(&self) -> &Dynamic<E, W> {
        &self.0
    }

    fn name(&self, v: Vertex) -> Name {
        name_of(v)
    }
}

impl<E: Runnable, W: Readable> Owner for Keyed<Name, E, W> {
    type Engine = E;
    type Meter = W;

    fn feed(&mut self, updates: &[Update<Name>], batch: usize) -> Result<Applied, Refused> {
        timed!(self, updates, batch)
    }

    fn complete(&mut self) {
        Keyed::complete(self);
    }

    fn changes(&self) -> Vec<Change<Name>> {
        Keyed::changes(self).map(|change| change.map(Name::clone)).collect()
    }

    fn dynamic(&self) -> &Dynamic<E, W> {
        Keyed::dynamic(self)
    }

    fn name(&self, v: Vertex) -> Name {
        self.key(v).cloned().unwrap_or_else(|| Name::from("(removed)"))
    }
}
