//! One line of the catalog.

use std::fmt;

use super::erased::{Erased, Listed, Protocol};
use super::settings::{Setting, Settings};
use crate::engine::LocalSearch;
use crate::graph::{Error, Pinnable, Weight};
use crate::network::Network;
use crate::network::churn::{Churn, Fixable};

/// An engine, and the rounds of an epoch if it has epochs.
pub(super) type Built = Result<(Box<dyn Erased>, Option<u64>), Error>;

/// An engine as the catalog lists it.
#[derive(Debug)]
pub struct Entry {
    name: &'static str,
    guarantee: &'static str,
    bound: &'static str,
    settings: &'static [Setting],
    pub(super) build: fn(&Settings) -> Built,
}

pub(super) const fn entry(
    name: &'static str,
    [guarantee, bound]: [&'static str; 2],
    settings: &'static [Setting],
    build: fn(&Settings) -> Built,
) -> Entry {
    Entry { name, guarantee, bound, settings, build }
}

pub(super) fn central(engine: impl Erased + 'static) -> Built {
    Ok((Box::new(engine), None))
}

pub(super) fn local<E: Erased + LocalSearch + 'static>(
    mut engine: E,
    settings: &Settings,
) -> Built {
    engine.effort().level = settings.effort();
    settings
        .inertia
        .map_or(Ok(()), |inertia| engine.effort().set_inertia(Weight::new(inertia)?))?;
    central(engine)
}

pub(super) fn network<P: Protocol>(settings: &Settings) -> Built
where
    Network<P>: Listed,
{
    Ok((Box::new(configured::<P>(settings, settings.changes_per_round)?), None))
}

/// Under those of the settings that the protocol takes.
fn configured<P: Protocol>(settings: &Settings, pace: Option<usize>) -> Result<Network<P>, Error> {
    let mut network: Network<P> = Network::new(settings.max_nodes()).with_seed(settings.seed);
    if let Some(changes) = pace.filter(|_| P::CONCURRENT_CHANGES) {
        network = network.with_changes_per_round(changes)?;
    }
    if let Some(rounds) = settings.max_delay.filter(|_| P::ASYNCHRONOUS) {
        network = network.with_delays(settings.seed, rounds)?;
    }
    settings.deletion.map_or(Ok(()), |deletion| network.set_deletion(deletion))?;
    network.set_unmuting(settings.unmuting && P::UNMUTING)?;
    Ok(network)
}

pub(super) fn churn<L: Fixable>(settings: &Settings) -> Built
where
    Churn<L>: Protocol,
    Network<Churn<L>>: Listed,
{
    let network = configured::<Churn<L>>(settings, settings.changes_per_round.or(Some(1)))?;
    let epoch: u64 = network.epoch_length();
    Ok((Box::new(network), Some(epoch)))
}

impl Entry {
    /// Its name, such as `mis-gk`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name of its problem, such as `mis`.
    pub fn problem(&self) -> &'static str {
        self.name.split('-').nth(self.is_network().into()).unwrap_or(self.name)
    }

    /// What it promises of its solution, in a few words.
    pub fn guarantee(&self) -> &'static str {
        self.guarantee
    }

    /// What an update costs, in a few words.
    pub fn bound(&self) -> &'static str {
        self.bound
    }

    /// Whether it is a message-passing protocol.
    pub fn is_network(&self) -> bool {
        self.name.starts_with("net-") || self.name.starts_with("churn-")
    }

    /// Whether its graph is [directed](crate::Graph::directed).
    pub fn is_directed(&self) -> bool {
        self.takes(Setting::Terminals)
    }

    /// Whether this setting has a meaning for it.
    pub fn takes(&self, setting: Setting) -> bool {
        self.settings.contains(&setting)
            || matches!(setting, Setting::MaxNodes | Setting::Deletion) && self.is_network()
            || setting == Setting::Inertia && self.takes(Setting::Effort)
    }

    /// The kind of item on which it takes [pins and bans](crate::Dynamic::pin), if any.
    pub fn pinnable(&self) -> Option<Pinnable> {
        Some((self.build)(&Settings::default()).ok()?.0.rules()?.kind)
    }

    /// The name that it has in a saved state, unless it is a network. Engines that differ only in a
    /// setting share one.
    pub fn saved_name(&self) -> Option<&'static str> {
        (self.build)(&Settings::default()).ok()?.0.saved_name()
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
