//! The public interface of a *paced* network, in which changes do not wait for a repair to finish.
//!
//! Any number of changes are applied between two rounds, and the user can let rounds pass without a
//! change. The methods that let rounds pass are repeated on [`Dynamic`] and [`Keyed`], the two
//! types that hold a graph together with its network.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::rounds::Pace;
use super::{Deletion, Network, Program, require};
use crate::engine::{Context, Engine, Meter};
use crate::graph::{Error, Vertex};
use crate::{Dynamic, Keyed};

impl<P: Program> Network<P> {
    /// Lets the topology change while repairs are under way: one round runs after every `changes`
    /// changes. With `usize::MAX`, rounds run only when you call [`step`](Dynamic::step).
    ///
    /// Deletions become abrupt, and the messages on a deleted link are lost. Adding or removing an
    /// isolated vertex does not count as a change. Until the network [is quiet](Self::is_quiet),
    /// the solution is guaranteed to be right only among the [settled](Self::is_settled) nodes.
    ///
    /// Fails if `changes` is 0, or if the protocol does not handle
    /// [concurrent changes](Program::CONCURRENT_CHANGES) and abrupt deletions.
    pub fn with_changes_per_round(mut self, changes: usize) -> Result<Self, Error> {
        require(P::CONCURRENT_CHANGES, "this protocol takes one update at a time")?;
        require(changes > 0, "a round must take at least one change")?;
        // Graceful deletion and unmuting both assume that the network is quiet between changes.
        self.set_deletion(Deletion::Abrupt)?;
        self.set_unmuting(false)?;
        self.nodes.pace = Some(Pace { per_round: changes, applied: 0 });
        Ok(self)
    }

    /// Whether the network takes [changes in every round](Self::with_changes_per_round).
    #[cfg(feature = "catalog")]
    pub(crate) fn is_paced(&self) -> bool {
        self.nodes.is_paced()
    }

    /// Runs `rounds` rounds, which are counted as one update. If a `Dynamic` or `Keyed` holds the
    /// network among several engines, call this method through [`edit`](Dynamic::edit).
    pub fn step<W: Meter>(&mut self, cx: &mut Context<'_, W>, rounds: u32) -> Result<(), Error> {
        if rounds > 0 {
            self.nodes.step(rounds);
        }
        self.finish_update(cx);
        self.health()
    }
}

/// Lets rounds pass in a network with [changes in every round](Network::with_changes_per_round).
impl<P: Program, W: Meter> Dynamic<Network<P>, W> {
    /// Runs `rounds` rounds, which are counted as one update. The cost is O(1) for each message,
    /// and nothing for a round in which nothing arrives.
    pub fn step(&mut self, rounds: u32) -> Result<(), Error> {
        self.try_edit(|network, cx| network.step(cx, rounds))
    }

    /// Runs until the network is quiet, so that the whole solution is right. The rounds are counted
    /// as one update.
    pub fn run_until_quiet(&mut self) -> Result<(), Error> {
        self.complete();
        self.engines().health()
    }

    /// Whether the node of `v` [is settled](Network::is_settled). O(1).
    pub fn is_settled(&self, v: Vertex) -> Result<bool, Error> {
        Ok(self.engines().is_settled(self.graph().slot(v)?))
    }
}

/// Lets rounds pass in a network with [changes in every round](Network::with_changes_per_round).
impl<K: Hash + Eq, P: Program, W: Meter, S: BuildHasher> Keyed<K, Network<P>, W, S> {
    /// Runs `rounds` rounds, as [`Dynamic::step`] does.
    pub fn step(&mut self, rounds: u32) -> Result<(), Error> {
        self.try_edit(|network, cx| network.step(cx, rounds))
    }

    /// Runs until the network is quiet, as [`Dynamic::run_until_quiet`] does.
    pub fn run_until_quiet(&mut self) -> Result<(), Error> {
        self.complete();
        self.dynamic().engines().health()
    }

    /// Whether `key` has a node and that node [is settled](Network::is_settled). O(1).
    pub fn is_settled<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.vertex(key).is_some_and(|v| self.dynamic().engines().is_settled(v.slot()))
    }
}
