//! What the catalog knows about one engine.

use std::fmt;

use super::build::Built;
use super::settings::{Setting, Settings};
use crate::graph::{Error, Pinnable};

/// An engine as the catalog lists it.
#[derive(Debug)]
pub struct Entry {
    pub(super) name: &'static str,
    pub(super) problem: &'static str,
    pub(super) guarantee: &'static str,
    pub(super) bound: &'static str,
    /// The settings that the engine takes, apart from those that [`Entry::takes`] derives.
    pub(super) settings: &'static [Setting],
    pub(super) properties: &'static [Property],
    /// Makes the engine, and ignores the settings that the engine does not take.
    pub(super) build: fn(&Settings) -> Result<Built, Error>,
}

/// A fact about an engine that a program may have to allow for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Property {
    /// See [`Entry::is_network`].
    Networked,
    /// See [`Entry::needs_sides`].
    NeedsSides,
    /// See [`Entry::recomputes_from_scratch`].
    RecomputesFromScratch,
}

impl Entry {
    /// The engine's name, such as `mis-gk`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name of the engine's problem, such as `mis`.
    pub fn problem(&self) -> &'static str {
        self.problem
    }

    /// What the engine promises of its solution, in a few words.
    pub fn guarantee(&self) -> &'static str {
        self.guarantee
    }

    /// What an update costs, in a few words.
    pub fn bound(&self) -> &'static str {
        self.bound
    }

    /// Whether the engine is a message-passing protocol.
    pub fn is_network(&self) -> bool {
        self.properties.contains(&Property::Networked)
    }

    /// Whether the engine needs a bipartite graph, and to know on which side each vertex is.
    pub fn needs_sides(&self) -> bool {
        self.properties.contains(&Property::NeedsSides)
    }

    /// Whether the engine solves the whole graph again after every update. Such an engine is a
    /// baseline for comparisons, and suits only short streams.
    pub fn recomputes_from_scratch(&self) -> bool {
        self.properties.contains(&Property::RecomputesFromScratch)
    }

    /// Whether the engine's graph is [directed](crate::Graph::directed).
    pub fn is_directed(&self) -> bool {
        self.takes(Setting::Terminals)
    }

    /// Whether this setting has a meaning for the engine.
    pub fn takes(&self, setting: Setting) -> bool {
        let is_implied: bool = match setting {
            Setting::MaxNodes | Setting::Deletion => self.is_network(),
            // Every local search has an effort, and takes inertia.
            Setting::Inertia => self.takes(Setting::Effort),
            _ => false,
        };
        is_implied || self.settings.contains(&setting)
    }

    /// The kind of item on which the engine takes [pins and bans](crate::Dynamic::pin), if any.
    pub fn pinnable(&self) -> Option<Pinnable> {
        let built: Built = (self.build)(&Settings::default()).ok()?;
        built.engine.rules().map(|rules| rules.kind)
    }

    /// The name that the engine has in a saved state, unless it is a network. Engines that differ
    /// only in a setting share one name.
    pub fn saved_name(&self) -> Option<&'static str> {
        let built: Built = (self.build)(&Settings::default()).ok()?;
        built.engine.saved_name()
    }
}

/// Why the catalog could not build an engine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuildError {
    /// No engine and no problem has this name.
    UnknownName(String),
    /// The engine of this name does not take the setting.
    Inapplicable(&'static str, Setting),
    /// The engine refuses the value of a setting.
    Refused(Error),
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownName(name) => write!(f, "no engine and no problem has the name {name:?}"),
            Self::Inapplicable(engine, setting) => write!(f, "{engine} takes no {setting}"),
            Self::Refused(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for BuildError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Self::Refused(error) = self { Some(error) } else { None }
    }
}
