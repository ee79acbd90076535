//! One interface over every combination of engine, work meter and kind of vertex name.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use symbreak::engine::Engine;
use symbreak::stream::Name;
use symbreak::{Change, Error, Item, Update, Violation, Work};

use crate::extras::{Extras, Named};
use crate::owners::{Owner, Readable};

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
    /// Runs one more round of a network whose updates do not wait for it; `None` if it is quiet.
    fn step(&mut self) -> Option<Result<(), Error>>;
    fn is_paced(&self) -> bool;
    /// A number that changes when such a network is worth checking again; `None` while it promises nothing.
    fn checkpoint(&self) -> Option<u64>;
    fn complete(&mut self);
    fn changes(&self) -> Vec<Change<Name>>;
    fn items(&self) -> Box<dyn Iterator<Item = Item<Name>> + '_>;
    fn vertices(&self) -> Box<dyn Iterator<Item = Name> + '_>;
    fn edges(&self) -> Box<dyn Iterator<Item = (Name, Name)> + '_>;
    fn is_directed(&self) -> bool;
    fn verify(&self) -> Result<(), String>;
    fn save(&self, out: &mut dyn Write) -> io::Result<()>;
    fn size(&self) -> usize;
    /// The total weight of the members, if the engine keeps weights.
    fn weight(&self) -> Option<u128>;
    fn messages(&self) -> Option<u128>;
    fn figures(&self) -> Figures;
}

pub struct Running<O: Owner> {
    owner: O,
    abilities: Abilities<O>,
    /// Those made while setting up.
    early_adjustments: u64,
}

/// What only some engines and owners can do.
pub struct Abilities<O: Owner> {
    /// The figures of this kind of engine.
    pub describe: fn(&O::Engine) -> Named,
    pub clock: Option<Clock<O>>,
    pub save: Option<Save<O>>,
}

type Save<O> = fn(&O, &mut dyn Write) -> io::Result<()>;

/// For a network whose updates do not wait for it.
pub struct Clock<O: Owner> {
    pub step: fn(&mut O) -> Option<Result<(), Error>>,
    pub checkpoint: fn(&O::Engine) -> Option<u64>,
}

impl<O: Owner> Abilities<O> {
    pub const NONE: Self = Self { describe: |_| Vec::new(), clock: None, save: None };
}

impl<O: Owner> Running<O> {
    pub fn new(owner: O, abilities: Abilities<O>) -> Self {
        Self { early_adjustments: owner.dynamic().adjustments(), owner, abilities }
    }
}

impl<O: Owner> Session for Running<O> {
    fn feed(&mut self, updates: &[Update<Name>], batch: usize) -> Result<Applied, Refused> {
        let updates = O::translate(updates);
        let mut applied = Applied::default();
        let start = Instant::now();
        if batch == 1 {
            for (i, update) in updates.iter().enumerate() {
                let unchanged = u64::from(!self.owner.update(update).map_err(|error| (i, error))?);
                applied.duplicates += unchanged & u64::from(update.is_insertion());
                applied.absent += unchanged & u64::from(!update.is_insertion());
            }
        } else {
            for (i, chunk) in updates.chunks(batch).enumerate() {
                let summary =
                    self.owner.apply(chunk).map_err(|e| (i * batch + e.index(), e.error()))?;
                applied.duplicates += summary.duplicates as u64;
                applied.absent += summary.absent as u64;
            }
        }
        applied.time = start.elapsed();
        Ok(applied)
    }

    fn step(&mut self) -> Option<Result<(), Error>> {
        (self.abilities.clock.as_ref()?.step)(&mut self.owner)
    }

    fn is_paced(&self) -> bool {
        self.abilities.clock.is_some()
    }

    fn checkpoint(&self) -> Option<u64> {
        (self.abilities.clock.as_ref()?.checkpoint)(self.owner.dynamic().engines())
    }

    fn complete(&mut self) {
        self.owner.complete();
    }

    fn changes(&self) -> Vec<Change<Name>> {
        self.owner.changes()
    }

    fn items(&self) -> Box<dyn Iterator<Item = Item<Name>> + '_> {
        Box::new(self.owner.dynamic().items().map(|item| item.map(|v| self.owner.name(v))))
    }

    fn vertices(&self) -> Box<dyn Iterator<Item = Name> + '_> {
        Box::new(self.owner.dynamic().graph().vertices().map(|v| self.owner.name(v)))
    }

    fn edges(&self) -> Box<dyn Iterator<Item = (Name, Name)> + '_> {
        Box::new(
            self.owner
                .dynamic()
                .graph()
                .edges()
                .map(|(u, v)| (self.owner.name(u), self.owner.name(v))),
        )
    }

    fn is_directed(&self) -> bool {
        self.owner.dynamic().graph().is_directed()
    }

    fn save(&self, out: &mut dyn Write) -> io::Result<()> {
        self.abilities.save.ok_or(io::ErrorKind::Unsupported)?(&self.owner, out)
    }

    fn weight(&self) -> Option<u128> {
        <O::Engine as Engine>::Problem::total_weight(self.owner.dynamic().engines())
    }

    fn verify(&self) -> Result<(), String> {
        self.owner.dynamic().verify().map_err(|violation: Violation| {
            let names = violation.vertices().iter().map(|&v| format!(" {}", self.owner.name(v)));
            format!("{}:{}", violation.rule(), names.collect::<String>())
        })
    }

    fn size(&self) -> usize {
        self.owner.dynamic().engines().size()
    }

    fn messages(&self) -> Option<u128> {
        let named: Named = (self.abilities.describe)(self.owner.dynamic().engines());
        named.into_iter().find_map(|(name, count)| (name == "messages").then_some(count))
    }

    fn figures(&self) -> Figures {
        let owner = self.owner.dynamic();
        Figures {
            vertices: owner.graph().vertex_count(),
            edges: owner.graph().edge_count(),
            size: self.size(),
            adjustments: owner.adjustments() - self.early_adjustments,
            work: owner.work().read(),
            extras: [
                <O::Engine as Engine>::Problem::figures(owner),
                (self.abilities.describe)(owner.engines()),
            ]
            .concat(),
        }
    }
}
