//! The steps by which an entry builds its engine from the settings.

use super::erased::{Erased, Listable, Listed, Protocol};
use super::extras::Extras;
use super::settings::Settings;
use crate::engine::LocalSearch;
use crate::engine::saved::Stored;
use crate::graph::{Error, Weight};
use crate::network::Network;
use crate::network::churn::{Churn, Fixable};

/// An engine that is ready for a graph.
pub(super) struct Built {
    pub(super) engine: Box<dyn Erased>,
    /// The number of rounds in an epoch, for a `churn-` protocol.
    pub(super) epoch_length: Option<u64>,
}

/// Boxes a centralized engine, with the extras that all engines of its problem have.
pub(super) fn centralized(engine: impl Listable + Stored) -> Result<Built, Error> {
    Ok(Built { engine: Box::new(Listed::new(engine)), epoch_length: None })
}

/// Boxes a centralized engine, with extras of its own.
pub(super) fn with_extras<E: Listable + Stored>(
    engine: E,
    extras: Extras<E>,
) -> Result<Built, Error> {
    Ok(Built { engine: Box::new(Listed { engine, extras }), epoch_length: None })
}

/// Gives a local search its effort, its cap and its inertia.
pub(super) fn local_search<E: LocalSearch>(mut engine: E, settings: &Settings) -> Result<E, Error> {
    engine.effort().level = settings.effort();
    if let Some(max_work) = settings.max_work {
        engine.effort().max_work = max_work;
    }
    if let Some(inertia) = settings.inertia {
        engine.effort().set_inertia(Weight::new(inertia)?)?;
    }
    Ok(engine)
}

/// Builds a network that runs protocol `P`.
pub(super) fn network<P: Protocol>(settings: &Settings) -> Result<Built, Error>
where
    Network<P>: Listable,
{
    let network: Network<P> = configured_network(settings, settings.changes_per_round)?;
    Ok(Built { engine: Box::new(Listed::new(network)), epoch_length: None })
}

/// Builds a network that runs the `churn-` protocol for problem `L`. Such a network never waits for
/// its repairs, so it takes one change in each round unless the settings ask for more.
pub(super) fn churn<L: Fixable>(settings: &Settings) -> Result<Built, Error>
where
    Churn<L>: Protocol,
    Network<Churn<L>>: Listable,
{
    let changes_per_round: usize = settings.changes_per_round.unwrap_or(1);
    let network: Network<Churn<L>> = configured_network(settings, Some(changes_per_round))?;
    let epoch_length: u64 = network.epoch_length();
    Ok(Built { engine: Box::new(Listed::new(network)), epoch_length: Some(epoch_length) })
}

/// A network for protocol `P`, with those of the settings that the protocol supports.
fn configured_network<P: Protocol>(
    settings: &Settings,
    changes_per_round: Option<usize>,
) -> Result<Network<P>, Error> {
    let mut network: Network<P> = Network::new(settings.max_nodes()).with_seed(settings.seed);
    if let Some(changes) = changes_per_round
        && P::CONCURRENT_CHANGES
    {
        network = network.with_changes_per_round(changes)?;
    }
    if let Some(rounds) = settings.max_delay
        && P::ASYNCHRONOUS
    {
        network = network.with_delays(settings.seed, rounds)?;
    }
    if let Some(deletion) = settings.deletion {
        network.set_deletion(deletion)?;
    }
    network.set_unmuting(settings.unmuting && P::UNMUTING)?;
    Ok(network)
}
