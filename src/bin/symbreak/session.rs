//! One interface over every combination of engine, work meter and kind of vertex name.

use std::collections::HashMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use symbreak::engine::{Engine, Problem};
use symbreak::mis::Eviction;
use symbreak::network::churn::{Churn, Fixable};
use symbreak::network::{Network, Program};
use symbreak::stream::Name;
use symbreak::{Change, Dynamic, Error, Graph, Item, Keyed, NoWork, Update, Violation, Work};

use crate::args::StaticRule;
use crate::extras::{Extras, Named, Preset, Runnable, traffic};
use crate::owners::{ByName, ByNumber, Owner, Readable};

/// What an engine is started with.
pub struct Setup {
    /// The header's vertex count, if the names are the numbers below it.
    pub declared_vertices: Option<usize>,
    /// The header's vertices, whatever their names.
    pub vertices: Box<dyn Fn() -> Box<dyn Iterator<Item = Name>>>,
    pub count_work: bool,
    pub seed: u64,
    pub max_nodes: usize,
    pub per_round: usize,
    pub effort: u16,
    pub eviction: Eviction,
    pub static_mis: StaticRule,
    pub presets: Rc<HashMap<Name, Preset>>,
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
    /// Runs one more round of a network whose updates do not wait for it; `None` if it is quiet.
    fn step(&mut self) -> Option<Result<(), Error>>;
    /// How many epochs such a network has finished.
    fn epochs(&self) -> Option<u64>;
    fn complete(&mut self);
    fn changes(&self) -> Vec<Change<Name>>;
    fn items(&self) -> Box<dyn Iterator<Item = Item<Name>> + '_>;
    fn has_vertex(&self, name: &Name) -> bool;
    fn verify(&self) -> Result<(), String>;
    fn size(&self) -> usize;
    fn figures(&self) -> Figures;
}

// Every pair of an engine and an owner is compiled separately, so only the runs that are about speed
// get an owner of their own. Counting work, and any network, goes by name.
impl Setup {
    pub fn start<E: Runnable>(&self, engine: E) -> Result<Box<dyn Session>, Error> {
        let describe: fn(&E) -> Named = |_| Vec::new();
        Ok(match self.declared_vertices {
            _ if self.count_work => running(self.by_name(engine)?.counting_work(), describe),
            None => running(self.by_name(engine)?, describe),
            Some(count) => running(self.by_number(engine, count)?, describe),
        })
    }

    pub fn start_network<P: Program>(&self) -> Result<Box<dyn Session>, Error>
    where
        Network<P>: Runnable,
    {
        let network: Network<P> = Network::new(self.max_nodes).with_seed(self.seed);
        Ok(running(self.by_name(network)?.counting_work(), traffic))
    }

    pub fn start_churn<L: Fixable>(&self) -> Result<Box<dyn Session>, Error>
    where
        Network<Churn<L>>: Runnable,
    {
        let network =
            Network::<Churn<L>>::new(self.max_nodes).with_changes_per_round(self.per_round)?;
        let owner: ByName<Network<Churn<L>>, Work> = self.by_name(network)?.counting_work();
        let clock: Clock<ByName<Network<Churn<L>>, Work>> = Clock {
            step: |by_name| {
                (!by_name.dynamic().engines().is_quiet()).then(|| by_name.owner.step(1))
            },
            epochs: |network| network.round() / network.epoch_length(),
        };
        Ok(Box::new(Running { owner, describe: traffic, clock: Some(clock) }))
    }

    fn by_name<E: Runnable>(&self, engine: E) -> Result<ByName<E, NoWork>, Error> {
        let mut by_name = ByName { owner: Keyed::new(engine), presets: self.presets.clone() };
        (self.vertices)().try_for_each(|name| by_name.insert_declared(name))?;
        Ok(by_name)
    }

    fn by_number<E: Runnable>(&self, engine: E, count: usize) -> Result<ByNumber<E>, Error> {
        let graph: Graph = if E::Problem::DIRECTED {
            Graph::directed(count)
        } else {
            Graph::with_vertices(count)
        }?;
        let mut owner: Dynamic<E> = Dynamic::from_graph(graph, engine)?;
        owner.edit(|engine, cx| {
            for v in cx.graph().vertices().take_while(|_| !self.presets.is_empty()) {
                if let Some(&preset) = self.presets.get(&crate::input::name_of(v)) {
                    E::Problem::preset(engine, cx, v.slot(), preset);
                }
            }
        });
        Ok(ByNumber(owner))
    }
}

struct Running<O: Owner> {
    owner: O,
    /// The figures of this kind of engine.
    describe: fn(&O::Engine) -> Named,
    clock: Option<Clock<O>>,
}

/// What a network has whose updates do not wait for it.
struct Clock<O: Owner> {
    step: fn(&mut O) -> Option<Result<(), Error>>,
    epochs: fn(&O::Engine) -> u64,
}

fn running<O: Owner + 'static>(owner: O, describe: fn(&O::Engine) -> Named) -> Box<dyn Session> {
    Box::new(Running { owner, describe, clock: None })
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
        (self.clock.as_ref()?.step)(&mut self.owner)
    }

    fn epochs(&self) -> Option<u64> {
        Some((self.clock.as_ref()?.epochs)(self.owner.dynamic().engines()))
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

    fn has_vertex(&self, name: &Name) -> bool {
        self.owner.dynamic().graph().vertices().any(|v| self.owner.name(v) == *name)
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

    fn figures(&self) -> Figures {
        let owner = self.owner.dynamic();
        Figures {
            vertices: owner.graph().vertex_count(),
            edges: owner.graph().edge_count(),
            size: self.size(),
            adjustments: owner.adjustments(),
            work: owner.work().read(),
            extras: [
                <O::Engine as Engine>::Problem::figures(owner),
                (self.describe)(owner.engines()),
            ]
            .concat(),
        }
    }
}
