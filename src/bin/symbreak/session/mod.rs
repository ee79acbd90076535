//! A *session* runs one engine on one stream, from the first update to the report.
//!
//! The session applies the updates, counts and times them, and words errors in the input's names.
//! Under `--bulk` and `--start` the engine *waits* for its starting graph. The leading insertions are
//! collected and built in one pass. Any other updates of the starting graph are applied under a
//! *stand-in*, an engine that keeps no solution. The real engine then solves that graph once.
//!
//! | File | Job |
//! |---|---|
//! | this file | Setting a session up, and starting its engine |
//! | `updates.rs` | Applying the updates |
//! | `collector.rs` | Building a starting graph in one pass |
//! | `owner.rs` | One interface to numbered and to named vertices |
//! | `self_loops.rs`, `sides.rs` | Skipping self-loops, and keeping the sides of an assignment |
//! | `conclusion.rs` | Verifying the solution, and making the report |

mod collector;
mod conclusion;
mod owner;
mod self_loops;
mod sides;
mod updates;

use std::time::Instant;

use collector::Collector;
pub use owner::Owner;
use symbreak::Error;
use symbreak::catalog::{AnyEngine, Entry, Setting, Solver};
use symbreak::matching::Objective;
use symbreak::stream::Name;

use crate::attributes::Attributes;
use crate::failure::Failure;
use crate::flags::{EngineArgs, Repair};
use crate::input::Input;
use crate::output::Tally;

/// One engine at work on one stream.
pub struct Session {
    /// The graph, together with the engine that keeps its solution current.
    pub owner: Owner,
    /// The counts of the updates so far, and the time that they took.
    pub tally: Tally,
    /// Whether to report the weight of a matching even if the engine ignores the edge weights.
    pub reports_matching_weight: bool,
    /// Whether the engine repairs its solution once for each batch, and not after each update.
    pub repairs_by_batch: bool,
    /// The engine's entry in the catalog.
    entry: &'static Entry,
    /// The real engine, for as long as the graph is under the stand-in.
    waiting: Option<WaitingEngine>,
    /// The starting graph, for as long as it consists of insertions. `owner` is empty meanwhile.
    collector: Option<Collector>,
    /// Whether the real engine began with declared sides, against which each row must be checked.
    has_declared_sides: bool,
    /// The weights, capacities or terminals that vertices get when they are created.
    attributes: Attributes,
    /// Whether the flags ask for the least cost, which means little without edge weights.
    expects_costs: bool,
    /// What messages call the input.
    input_label: String,
    /// The adjustments (changes to the solution) made while setting up, which the report omits.
    setup_adjustments: u64,
}

/// An engine that waits for its starting graph.
struct WaitingEngine {
    /// The engine, which has not seen any graph yet.
    engine: AnyEngine,
    /// How many updates make up the starting graph.
    starts_after: u64,
}

/// The graph from which a session starts, before the vertices of the input's header are added.
pub enum InitialState {
    /// An empty graph, whose vertices are addressed by number if the input allows that.
    Empty,
    /// An empty graph whose vertices are addressed by name, as `--save` requires.
    Savable,
    /// The graph and the engine of a saved state.
    Resumed(Box<Solver<Name>>),
}

impl Session {
    /// Builds the engine of `entry`, and a graph with the vertices that the input's header
    /// declares. With `starts_after`, the engine waits until that many updates have been
    /// applied.
    pub fn new(
        entry: &'static Entry,
        args: &EngineArgs,
        input: &Input,
        initial: InitialState,
        starts_after: Option<u64>,
    ) -> Result<Self, Failure> {
        let attributes = Attributes::gather(entry, args, input)?;
        // A saved state brings its own source and sink.
        let is_resumed: bool = matches!(initial, InitialState::Resumed(_));
        if entry.takes(Setting::Terminals) && attributes.is_empty() && !is_resumed {
            return Err(Failure::WrongFlags("flow needs --source and --sink".into()));
        }

        let mut engine: AnyEngine = input.build_engine(entry, args)?;
        let mut waiting: Option<WaitingEngine> = None;
        if let Some(starts_after) = starts_after {
            let stand_in: AnyEngine = engine.idle();
            waiting = Some(WaitingEngine { engine, starts_after });
            engine = stand_in;
        }
        let (owner, collector) = initial_graph(engine, input, initial, waiting.is_some())
            .map_err(|error| Failure::at(&input.label, error))?;
        let mut session = Self {
            has_declared_sides: entry.needs_sides() && owner.has_declared_sides(),
            owner,
            tally: Tally::default(),
            reports_matching_weight: false,
            // A network's protocol decides when it repairs.
            repairs_by_batch: args.repair == Repair::Batch && !entry.is_network(),
            entry,
            waiting,
            collector,
            attributes,
            expects_costs: args.objective == Some(Objective::MinCost)
                && entry.takes(Setting::Objective),
            input_label: input.label.clone(),
            setup_adjustments: 0,
        };
        session.assign_attributes()?;
        session.setup_adjustments = session.owner.dynamic().adjustments();
        Ok(session)
    }

    /// Returns the engine that the graph is under, which is the stand-in until the real engine
    /// starts.
    pub fn engine(&self) -> &AnyEngine {
        self.owner.dynamic().engines()
    }

    /// Returns whether the graph is under the real engine, and so has a solution.
    pub fn has_engine_started(&self) -> bool {
        self.waiting.is_none()
    }

    /// Makes the real engine count its work from now on, whether or not that engine has started.
    pub fn count_work(&mut self) {
        match &mut self.waiting {
            Some(waiting) => waiting.engine.count_work(),
            None => self.owner.count_work(),
        }
    }

    /// Ends the collecting of insertions, and builds their graph under the stand-in. Does nothing if
    /// no insertions are being collected.
    fn build_collected_graph(&mut self) -> Result<(), Failure> {
        let Some(collector) = self.collector.take() else { return Ok(()) };
        let started = Instant::now();
        let (owner, skipped) = collector
            .build(self.engine().idle())
            .map_err(|error| Failure::at(&self.input_label, error))?;
        self.owner = owner;
        self.tally_skipped(skipped);
        self.tally.time += started.elapsed();
        Ok(())
    }

    /// Starts a waiting engine, which solves the graph so far. Does nothing if the engine has
    /// already started.
    pub fn start_engine(&mut self) -> Result<(), Failure> {
        let Some(WaitingEngine { engine, .. }) = self.waiting.take() else { return Ok(()) };
        self.build_collected_graph()?;
        let started = Instant::now();
        self.owner.replace_engine(engine).map_err(|error| Failure::at(&self.input_label, error))?;
        self.has_declared_sides = self.entry.needs_sides() && self.owner.has_declared_sides();
        self.assign_attributes()?;
        if self.entry.is_network() {
            self.owner.finish_network_start();
        }
        self.setup_adjustments = self.owner.dynamic().adjustments();
        self.tally.time += started.elapsed();
        Ok(())
    }

    /// Starts a waiting engine if its starting graph is complete. Returns how many more updates
    /// the starting graph takes, or `usize::MAX` once the engine has started.
    pub fn start_engine_if_due(&mut self) -> Result<usize, Failure> {
        if let Some(waiting) = &self.waiting
            && self.tally.updates < waiting.starts_after
        {
            let remaining: u64 = waiting.starts_after - self.tally.updates;
            return Ok(remaining.try_into().unwrap_or(usize::MAX));
        }
        self.start_engine()?;
        Ok(usize::MAX)
    }

    /// Returns whether vertices must be given attributes now. The stand-in takes no attributes.
    fn assigns_attributes(&self) -> bool {
        self.has_engine_started() && self.attributes.are_taken_by(self.entry)
    }

    /// Gives all existing vertices their attributes, if the engine takes attributes now.
    fn assign_attributes(&mut self) -> Result<(), Failure> {
        if !self.assigns_attributes() {
            return Ok(());
        }
        self.owner
            .assign_all(&|name| self.attributes.get(name))
            .map_err(|error| Failure::at(&self.input_label, self.explain(error)))
    }
}

/// Returns the owner with which a session begins, and a collector if the session `collects` its
/// starting graph. The vertices of the input's header go to the collector if there is one.
fn initial_graph(
    engine: AnyEngine,
    input: &Input,
    initial: InitialState,
    collects: bool,
) -> Result<(Owner, Option<Collector>), Error> {
    let names = input.reader.vertices();
    let numbered_count: Option<usize> = match initial {
        InitialState::Empty => input.reader.declared_vertices(),
        InitialState::Savable => None,
        InitialState::Resumed(graph) => return Ok((Owner::named(*graph, names)?, None)),
    };
    if collects {
        let collector: Collector = match numbered_count {
            Some(count) => Collector::numbered(engine.entry(), count)?,
            None => Collector::named(engine.entry(), names)?,
        };
        return Ok((Owner::Named(Solver::new(engine)), Some(collector)));
    }
    let owner: Owner = match numbered_count {
        Some(count) => Owner::numbered(engine, count)?,
        None => Owner::named(Solver::new(engine), names)?,
    };
    Ok((owner, None))
}
