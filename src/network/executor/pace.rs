//! Changes that do not wait for a repair: they land at the start of a round, any number at once.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::rounds::Pace;
use super::{Deletion, Network, Program, require};
use crate::engine::{Context, Engine, Meter};
use crate::graph::{Error, Vertex};
use crate::{Dynamic, Keyed};

impl<P: Program> Network<P> {
    /// Lets changes land while repairs are under way: one round runs after every `changes` of them.
    ///
    /// With `usize::MAX`, rounds run only when you [step](Dynamic::step). Deletions are abrupt, and
    /// what is on a deleted link is lost. Adding or removing an isolated vertex is no change. Until the
    /// network [is quiet](Self::is_quiet), the solution is sure to be right only among its
    /// [settled](Self::is_settled) nodes.
    pub fn with_changes_per_round(mut self, changes: usize) -> Result<Self, Error> {
        require(P::CONCURRENT_CHANGES, "this protocol takes one update at a time")?;
        require(changes > 0, "a round must take at least one change")?;
        self.set_deletion(Deletion::Abrupt)?;
        self.set_unmuting(false)?;
        self.nodes.pace = Some(Pace { per_round: changes, landed: 0 });
        Ok(self)
    }

    #[cfg(feature = "catalog")]
    pub(crate) fn is_paced(&self) -> bool {
        self.nodes.is_paced()
    }

    /// Runs this many rounds. In an owner with several engines, reach it through
    /// [`edit`](Dynamic::edit).
    pub fn step<W: Meter>(&mut self, cx: &mut Context<'_, W>, rounds: u32) -> Result<(), Error> {
        if rounds > 0 {
            self.nodes.step(rounds);
        }
        self.finish(cx);
        self.health()
    }
}

/// Time in a network that takes [several changes a round](Network::with_changes_per_round).
impl<P: Program, W: Meter> Dynamic<Network<P>, W> {
    /// Runs this many rounds, as one update. It costs O(1) for each message, and nothing for a quiet
    /// round.
    pub fn step(&mut self, rounds: u32) -> Result<(), Error> {
        self.edit(|network, cx| network.step(cx, rounds))
    }

    /// Runs until the network is quiet, as one update. Then the whole solution is right.
    pub fn run_until_quiet(&mut self) -> Result<(), Error> {
        self.complete();
        self.engines().health()
    }

    /// Whether `v` [is settled](Network::is_settled). O(1).
    pub fn is_settled(&self, v: Vertex) -> Result<bool, Error> {
        Ok(self.engines().is_settled(self.graph().slot(v)?))
    }
}

/// Time in a network that takes [several changes a round](Network::with_changes_per_round).
impl<K: Hash + Eq, P: Program, W: Meter, S: BuildHasher> Keyed<K, Network<P>, W, S> {
    /// As [`Dynamic::step`].
    pub fn step(&mut self, rounds: u32) -> Result<(), Error> {
        self.edit(|network, cx| network.step(cx, rounds))
    }

    /// As [`Dynamic::run_until_quiet`].
    pub fn run_until_quiet(&mut self) -> Result<(), Error> {
        self.complete();
        self.dynamic().engines().health()
    }

    /// Whether the key's node [is settled](Network::is_settled). O(1).
    pub fn is_settled<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.vertex(key).is_some_and(|v| self.dynamic().engines().is_settled(v.slot()))
    }
}
