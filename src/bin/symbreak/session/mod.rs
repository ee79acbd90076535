//! A *session* runs one engine on one stream, from the first update to the report.
//!
//! The session applies the updates, counts and times them, and words errors in the input's names.
//! Under `--bulk` and `--start` the engine is *deferred*: the graph is built under a stand-in that
//! keeps no solution, and the real engine then starts by solving that graph once.
//!
//! This file sets a session up and starts its engine. `updates` applies the updates, and
//! `conclusion` verifies the solution and makes the report.

mod conclusion;
mod owner;
mod updates;

use std::time::Instant;

pub use owner::Owner;
use symbreak::Error;
use symbreak::catalog::{AnyEngine, Entry, Setting, Solver};
use symbreak::stream::Name;

use crate::attributes::Attributes;
use crate::failure::Failure;
use crate::flags::EngineArgs;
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
    /// The engine's entry in the catalog.
    entry: &'static Entry,
    /// The real engine, for as long as the graph is under the stand-in.
    deferred: Option<DeferredEngine>,
    /// The weights, capacities or terminals that vertices get when they are created.
    attributes: Attributes,
    /// What messages call the input.
    input_label: String,
    /// The adjustments (changes to the solution) made while setting up, which the report omits.
    setup_adjustments: u64,
}

/// An engine that waits for its starting graph.
struct DeferredEngine {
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
    /// declares. With `starts_after`, the engine is deferred until that many updates have been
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
        let mut deferred: Option<DeferredEngine> = None;
        // Only the order of the names in a row says on which side of a bipartite graph a vertex is.
        // The finished graph has lost that order, so an engine that needs sides is never deferred.
        if let Some(starts_after) = starts_after
            && !entry.needs_sides()
        {
            let stand_in: AnyEngine = engine.idle();
            deferred = Some(DeferredEngine { engine, starts_after });
            engine = stand_in;
        }

        let listed_vertices = input.reader.vertices();
        let owner: Result<Owner, Error> = match (initial, input.reader.declared_vertices()) {
            (InitialState::Empty, Some(count)) => Owner::numbered(engine, count),
            (InitialState::Resumed(graph), _) => Owner::named(*graph, listed_vertices),
            _ => Owner::named(Solver::new(engine), listed_vertices),
        };
        let mut session = Self {
            owner: owner.map_err(|error| Failure::at(&input.label, error))?,
            tally: Tally::default(),
            reports_matching_weight: false,
            entry,
            deferred,
            attributes,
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
        self.deferred.is_none()
    }

    /// Makes the real engine count its work from now on, whether or not that engine has started.
    pub fn count_work(&mut self) {
        match &mut self.deferred {
            Some(deferred) => deferred.engine.count_work(),
            None => self.owner.count_work(),
        }
    }

    /// Starts a deferred engine, which solves the graph so far. Does nothing if the engine has
    /// already started.
    pub fn start_engine(&mut self) -> Result<(), Failure> {
        let Some(DeferredEngine { engine, .. }) = self.deferred.take() else { return Ok(()) };
        let started = Instant::now();
        self.owner.replace_engine(engine).map_err(|error| Failure::at(&self.input_label, error))?;
        self.assign_attributes()?;
        if self.entry.is_network() {
            self.owner.finish_network_start();
        }
        self.setup_adjustments = self.owner.dynamic().adjustments();
        self.tally.time += started.elapsed();
        Ok(())
    }

    /// Starts a deferred engine if its starting graph is complete. Returns how many more updates
    /// the starting graph takes, or `usize::MAX` once the engine has started.
    pub fn start_engine_if_due(&mut self) -> Result<usize, Failure> {
        if let Some(deferred) = &self.deferred
            && self.tally.updates < deferred.starts_after
        {
            let remaining: u64 = deferred.starts_after - self.tally.updates;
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
            .map_err(|error| Failure::at(&self.input_label, self.owner.explain(error)))
    }
}
