//! From the flags and the input's header to a running engine.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use symbreak::engine::Problem;
use symbreak::mis::{Eviction, Large};
use symbreak::network::cluster::{Cluster, ClusterError, Job, LocalCheck, Outcome};
use symbreak::network::{Network, Program, Wire};
use symbreak::saved::Savable;
use symbreak::stream::Name;
use symbreak::{Dynamic, Error, Graph, Keyed, NoWork, Work};

use crate::args::Settings;
use crate::catalog::Entry;
use crate::extras::{Extras, Preset, Runnable, traffic};
use crate::failure::Failure;
use crate::input::{Input, name_of, read_weights};
use crate::owners::{ByName, ByNumber, Owner, Readable};
use crate::session::{Abilities, Clock, Running, Session};

/// What an engine is started with.
pub struct Setup<'a> {
    pub settings: &'a Settings,
    input: &'a Input,
    pub presets: Arc<HashMap<Name, Preset>>,
    pub is_weighted: bool,
    pub count_work: bool,
    /// Whether the vertices must go by name, as they do in a saved state.
    pub needs_names: bool,
    pub saved: Option<(&'a Path, &'a [u8])>,
    pub is_spread: bool,
}

pub enum Started {
    Here(Box<dyn Session>),
    Spread(SpreadRun),
}

pub type SpreadRun = Box<dyn FnOnce(&Cluster, Job<Name>) -> Result<Outcome<Name>, ClusterError>>;

// Every pair of an engine and an owner is compiled separately, so only the runs that are about speed
// get an owner of their own. Counting work, and any network, goes by name.
impl<'a> Setup<'a> {
    pub fn new(engine: &Entry, settings: &'a Settings, input: &'a Input) -> Result<Self, Failure> {
        let listed: Option<Vec<(Name, u64)>> =
            settings.weights.as_deref().map(read_weights).transpose()?;
        let is_weighted: bool =
            engine.has_members() && (listed.is_some() || !input.reader.weights().is_empty());
        if is_weighted && engine.problem == "mis" && !engine.takes("--effort") {
            crate::note(format_args!("{} ignores weights; they are only added up", engine.name));
        }
        let weights = input.reader.weights().iter().cloned().chain(listed.unwrap_or_default());
        let mut presets: HashMap<Name, Preset> =
            weights.map(|(v, w)| (v, Preset::Weight(w))).collect();
        if engine.takes("--source") {
            presets = terminals(settings, input)?;
        }
        let presets = Arc::new(presets);
        Ok(Self {
            settings,
            input,
            presets,
            is_weighted,
            count_work: false,
            needs_names: false,
            saved: None,
            is_spread: false,
        })
    }

    /// Starts the engine, unless it lacks something that it needs.
    pub fn launch(&self, engine: &Entry) -> Result<Started, Failure> {
        if engine.takes("--source") && self.presets.is_empty() && self.saved.is_none() {
            return Err(Failure::WrongFlags("flow needs --source and --sink".into()));
        }
        (engine.start)(self)
    }

    pub fn eviction(&self) -> Eviction {
        self.settings.evict.map(Into::into).unwrap_or_default()
    }

    pub fn effort(&self) -> u16 {
        self.settings.effort.unwrap_or(Large::DEFAULT_EFFORT)
    }

    fn refused(&self, error: Error) -> Failure {
        Failure::at(&self.input.label, error)
    }

    pub fn start<E: Runnable + Savable>(&self, engine: E) -> Result<Started, Failure> {
        fn savable<E: Runnable + Savable, W: Readable + 'static>(owner: ByName<E, W>) -> Started {
            here(
                owner,
                Abilities { save: Some(|by_name, out| by_name.owner.save(out)), ..Abilities::NONE },
            )
        }
        if let Some(count) =
            self.input.reader.declared_vertices().filter(|_| !self.count_work && !self.needs_names)
        {
            return Ok(here(
                self.by_number(engine, count).map_err(|error| self.refused(error))?,
                Abilities::NONE,
            ));
        }
        let owner: ByName<E, NoWork> = self.by_name(match self.saved {
            Some((path, bytes)) => {
                Keyed::load(bytes).map_err(|error| Failure::at(path.display(), error))?
            }
            None => Keyed::new(engine),
        })?;
        Ok(if self.count_work { savable(owner.counting_work()) } else { savable(owner) })
    }

    pub fn start_network<P: Program<Message: Wire> + LocalCheck>(&self) -> Result<Started, Failure>
    where
        Network<P>: Runnable,
    {
        let reader = &self.input.reader;
        let declared: Option<usize> =
            reader.declared_vertices().or(Some(reader.vertices().len()).filter(|&count| count > 0));
        let max_nodes: usize =
            self.settings.max_nodes.map(Into::into).or(declared).unwrap_or(1 << 24);
        let mut network: Network<P> = Network::new(max_nodes).with_seed(self.settings.seed);
        let given: Option<usize> =
            self.settings.per_round.map(Into::into).filter(|_| P::CONCURRENT_CHANGES);
        let per_round: Option<usize> = given.or(P::epoch_length(network.id_bits()).map(|_| 1));
        if let Some(changes) = per_round {
            network =
                network.with_changes_per_round(changes).map_err(|error| self.refused(error))?;
        }
        if self.is_spread {
            return Ok(Started::Spread(Box::new(move |cluster, job| cluster.run(&network, job))));
        }
        let clock: Clock<ByName<Network<P>, Work>> = Clock {
            step: |by_name| {
                (!by_name.dynamic().engines().is_quiet()).then(|| by_name.owner.step(1))
            },
            checkpoint: |network| match P::epoch_length(network.id_bits()) {
                Some(length) => Some(network.round() / length),
                None => network.is_quiet().then(|| network.round()),
            },
        };
        let abilities = Abilities {
            describe: |network: &Network<P>| traffic(network.total(), network.max()),
            clock: per_round.map(|_| clock),
            save: None,
        };
        Ok(here(self.by_name(Keyed::new(network))?.counting_work(), abilities))
    }

    fn by_name<E: Runnable>(
        &self,
        mut owner: Keyed<Name, E>,
    ) -> Result<ByName<E, NoWork>, Failure> {
        for name in self.input.reader.vertices() {
            owner.insert_vertex(name).map_err(|error| self.refused(error))?;
        }
        let vertices = owner.graph().vertices().take_while(|_| !self.presets.is_empty());
        let presets: Vec<_> =
            vertices.filter_map(|v| Some((v.slot(), *self.presets.get(owner.key(v)?)?))).collect();
        owner
            .edit(|engine, cx| {
                presets
                    .into_iter()
                    .try_for_each(|(v, preset)| E::Problem::preset(engine, cx, v, preset))
            })
            .map_err(|error| self.refused(error))?;
        Ok(ByName { owner, presets: self.presets.clone() })
    }

    fn by_number<E: Runnable>(&self, engine: E, count: usize) -> Result<ByNumber<E>, Error> {
        let graph: Graph = if E::Problem::DIRECTED {
            Graph::directed(count)
        } else {
            Graph::with_vertices(count)
        }?;
        let mut owner: Dynamic<E> = Dynamic::from_graph(graph, engine)?;
        owner.edit(|engine, cx| {
            let vertices = cx.graph().vertices().take_while(|_| !self.presets.is_empty());
            let mut presets =
                vertices.filter_map(|v| Some((v.slot(), *self.presets.get(&name_of(v))?)));
            presets.try_for_each(|(v, preset)| E::Problem::preset(engine, cx, v, preset))
        })?;
        Ok(ByNumber(owner))
    }
}

fn here<O: Owner + 'static>(owner: O, abilities: Abilities<O>) -> Started {
    Started::Here(Box::new(Running::new(owner, abilities)))
}

/// The ends of a flow: from the flags, or else from the file. A saved state may have its own.
fn terminals(settings: &Settings, input: &Input) -> Result<HashMap<Name, Preset>, Failure> {
    let named = input.reader.terminals().map(|(source, sink)| [source.clone(), sink.clone()]);
    if named.is_some() {
        crate::note("warning: every capacity is taken as 1");
    }
    let given = settings.source.as_deref().zip(settings.sink.as_deref());
    match given.map(|(source, sink)| [source.into(), sink.into()]).or(named) {
        Some([source, sink]) if source != sink => {
            Ok([(source, Preset::Source), (sink, Preset::Sink)].into())
        }
        Some(_) if given.is_some() => Err(Failure::WrongFlags(Error::SourceIsSink.to_string())),
        Some(_) => Err(Failure::at(&input.label, Error::SourceIsSink)),
        None => Ok(HashMap::new()),
    }
}
