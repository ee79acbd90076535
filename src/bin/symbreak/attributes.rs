//! Collects the *attributes* of vertices from the flags and the input's header. An attribute is a
//! weight, a capacity, or the role of a *terminal*: the source or the sink of a flow.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroU64;
use std::path::Path;

use symbreak::Error;
use symbreak::catalog::{Attribute, Entry, Setting};
use symbreak::stream::Name;

use crate::failure::{Failure, note};
use crate::flags::{EngineArgs, selects_vertices};
use crate::input::Input;

/// The attributes of one run, which are all weights, all capacities or all terminals.
///
/// Vertices come and go, so an attribute is assigned whenever a vertex of its name is created.
#[derive(Default)]
pub struct Attributes {
    /// The attribute of each name that has an attribute.
    by_name: HashMap<Name, Attribute>,
    /// Whether vertex weights were given, so that the report states the weight of the solution.
    pub are_weights: bool,
}

impl Attributes {
    /// Collects the kind of attribute that has a meaning for `engine`.
    pub fn gather(engine: &Entry, args: &EngineArgs, input: &Input) -> Result<Self, Failure> {
        if engine.takes(Setting::Terminals) {
            return Self::terminals(args, input);
        }
        if engine.takes(Setting::Capacities)
            && let Some(path) = &args.capacities
        {
            return Self::capacities(path, input);
        }
        Self::weights(engine, args, input)
    }

    /// Takes the source and the sink from the flags, or else from the input's header.
    ///
    /// To find no terminals is no error here, since a saved state may bring its own.
    fn terminals(args: &EngineArgs, input: &Input) -> Result<Self, Failure> {
        let source: Name;
        let sink: Name;
        if let (Some(source_flag), Some(sink_flag)) = (&args.source, &args.sink) {
            source = source_flag.as_str().into();
            sink = sink_flag.as_str().into();
            if source == sink {
                return Err(Failure::WrongFlags(Error::SourceIsSink.to_string()));
            }
        } else if let Some((header_source, header_sink)) = input.reader.terminals() {
            source = header_source.clone();
            sink = header_sink.clone();
            if source == sink {
                return Err(Failure::at(&input.label, Error::SourceIsSink));
            }
        } else {
            return Ok(Self::default());
        }
        let by_name = HashMap::from([(source, Attribute::Source), (sink, Attribute::Sink)]);
        Ok(Self { by_name, are_weights: false })
    }

    /// Reads the capacities from the file at `path`.
    fn capacities(path: &Path, input: &Input) -> Result<Self, Failure> {
        let mut by_name: HashMap<Name, Attribute> = HashMap::new();
        for (name, capacity) in input.read_vertex_values(path)? {
            // No vertex has more than `u32::MAX` edges, so a larger capacity would change nothing.
            let capacity: u32 = capacity.try_into().unwrap_or(u32::MAX);
            by_name.insert(name, Attribute::Capacity(capacity));
        }
        Ok(Self { by_name, are_weights: false })
    }

    /// Collects the vertex weights from the input's header and from the file of `--weights`.
    fn weights(engine: &Entry, args: &EngineArgs, input: &Input) -> Result<Self, Failure> {
        let from_header: &[(Name, u64)] = input.reader.weights();
        let from_file: Vec<(Name, u64)> = match &args.weights {
            Some(path) => input.read_vertex_values(path)?,
            None => Vec::new(),
        };
        let are_given: bool = args.weights.is_some() || !from_header.is_empty();
        if !are_given || !selects_vertices(engine) {
            return Ok(Self::default());
        }
        if !engine.takes(Setting::Weights) {
            note(format_args!("{} ignores weights; they are only added up", engine.name()));
        }
        let mut by_name: HashMap<Name, Attribute> =
            HashMap::with_capacity(from_header.len().max(from_file.len()));
        // The file comes last, so that its weights replace those of the header.
        for (name, weight) in from_header.iter().cloned().chain(from_file) {
            if let Some(weight) = NonZeroU64::new(weight) {
                by_name.insert(name, Attribute::Weight(weight));
            }
        }
        Ok(Self { by_name, are_weights: true })
    }

    /// Returns whether no name has an attribute.
    pub fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }

    /// Returns the attribute of the vertex with this name.
    pub fn get(&self, name: &Name) -> Option<Attribute> {
        self.by_name.get(name).copied()
    }

    /// Returns whether there are attributes to pass to `engine`. Weights that the engine ignores
    /// are kept only for the report.
    pub fn are_taken_by(&self, engine: &Entry) -> bool {
        !self.is_empty() && (!self.are_weights || engine.takes(Setting::Weights))
    }

    /// Returns the weight of the vertex with this name, which is 1 unless a weight was given.
    pub fn weight_of(&self, name: &Name) -> u64 {
        match self.get(name) {
            Some(Attribute::Weight(weight)) => weight.get(),
            _ => 1,
        }
    }

    /// Warns if a name with an attribute is not among the final `vertices`, which hints at a typo.
    pub fn warn_of_unknown_names(&self, vertices: impl Iterator<Item = Name>) {
        // Most runs have no attributes, and need not go through all vertices.
        if self.is_empty() {
            return;
        }
        let known: HashSet<Name> =
            vertices.filter(|name| self.by_name.contains_key(name)).collect();
        let unknown = self.by_name.keys().filter(|&name| !known.contains(name));
        // The smallest name is the example, so that the message does not depend on a hash table.
        let Some(example) = unknown.min() else { return };

        if matches!(self.get(example), Some(Attribute::Source | Attribute::Sink)) {
            note(format_args!("warning: the input has no vertex {example}, so nothing flows"));
            return;
        }
        let count: usize = self.by_name.len() - known.len();
        let names: &str = if self.are_weights { "weighted names" } else { "names with a capacity" };
        note(format_args!(
            "warning: {count} of the {names}, such as {example:?}, are not in the final graph"
        ));
    }
}
