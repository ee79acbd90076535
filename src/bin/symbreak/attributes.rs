//! What the flags and the input's header say about single vertices: weights, capacities, or the ends of a flow.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroU64;

use symbreak::Error;
use symbreak::catalog::{Attribute, Entry, Setting};
use symbreak::stream::Name;

use crate::failure::{Failure, note};
use crate::flags::{EngineArgs, has_members};
use crate::input::Input;

/// Each applies whenever a vertex of its name is created.
#[derive(Default)]
pub struct Attributes {
    pub by_name: HashMap<Name, Attribute>,
    pub are_weights: bool,
}

impl Attributes {
    pub fn gather(engine: &Entry, args: &EngineArgs, input: &Input) -> Result<Self, Failure> {
        if engine.takes(Setting::Terminals) {
            return Ok(Self { by_name: terminals(args, input)?, are_weights: false });
        }
        if let Some(path) = args.capacities.as_deref().filter(|_| engine.takes(Setting::Capacities))
        {
            // No vertex has more edges than that.
            let capacity = |(v, capacity): (Name, u64)| {
                (v, Attribute::Capacity(capacity.try_into().unwrap_or(u32::MAX)))
            };
            return Ok(Self {
                by_name: input.read_weights(path)?.into_iter().map(capacity).collect(),
                are_weights: false,
            });
        }
        let listed: Option<Vec<(Name, u64)>> =
            args.weights.as_deref().map(|path| input.read_weights(path)).transpose()?;
        if !has_members(engine) || listed.is_none() && input.reader.weights().is_empty() {
            return Ok(Self::default());
        }
        if !engine.takes(Setting::Weights) {
            note(format_args!("{} ignores weights; they are only added up", engine.name()));
        }
        let weights = input.reader.weights().iter().cloned().chain(listed.unwrap_or_default());
        let positive =
            |(v, weight): (Name, u64)| Some((v, Attribute::Weight(NonZeroU64::new(weight)?)));
        Ok(Self { by_name: weights.filter_map(positive).collect(), are_weights: true })
    }

    /// Whether there are any that the engine takes.
    pub fn apply_to(&self, engine: &Entry) -> bool {
        !self.by_name.is_empty() && (!self.are_weights || engine.takes(Setting::Weights))
    }

    pub fn weight_of(&self, name: &Name) -> u64 {
        if let Some(Attribute::Weight(weight)) = self.by_name.get(name) { weight.get() } else { 1 }
    }

    /// Warns of names that are not among the final vertices.
    pub fn warn_of_strays(&self, vertices: impl Iterator<Item = Name>) {
        let vertices = vertices.take_while(|_| !self.by_name.is_empty());
        let met: HashSet<Name> = vertices.filter(|name| self.by_name.contains_key(name)).collect();
        let count: usize = self.by_name.len() - met.len();
        match self
            .by_name
            .iter()
            .filter(|&(name, _)| !met.contains(name))
            .min_by_key(|&(name, _)| name)
        {
            Some((stray, Attribute::Source | Attribute::Sink)) => {
                note(format_args!("warning: the input has no vertex {stray}, so nothing flows"));
            }
            Some((stray, _)) => {
                let names: &str =
                    if self.are_weights { "weighted names" } else { "names with a capacity" };
                note(format_args!(
                    "warning: {count} of the {names}, such as {stray:?}, are not in the final graph"
                ));
            }
            None => {}
        }
    }
}

/// The ends of a flow: from the flags, or else from the file. A saved state may have its own.
fn terminals(args: &EngineArgs, input: &Input) -> Result<HashMap<Name, Attribute>, Failure> {
    let named = input.reader.terminals().map(|(source, sink)| [source.clone(), sink.clone()]);
    let given = args.source.as_deref().zip(args.sink.as_deref());
    match given.map(|(source, sink)| [source.into(), sink.into()]).or(named) {
        Some([source, sink]) if source != sink => {
            Ok([(source, Attribute::Source), (sink, Attribute::Sink)].into())
        }
        Some(_) if given.is_some() => Err(Failure::WrongFlags(Error::SourceIsSink.to_string())),
        Some(_) => Err(Failure::at(&input.label, Error::SourceIsSink)),
        None => Ok(HashMap::new()),
    }
}
