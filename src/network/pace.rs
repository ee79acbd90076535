//! Changes that do not wait for a repair: they land at the start of a round, any number at once.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::engine::require;
use super::peers::Peers;
use super::rounds::Nodes;
use super::{Deletion, Event, Network, Program};
use crate::engine::{Context, Engine, Meter, Violation};
use crate::graph::{Error, Graph, Slot, Vertex};
use crate::{Dynamic, Keyed};

#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    pub(super) per_round: usize,
    /// The changes that have landed since the last round.
    pub(super) landed: usize,
}

impl Pace {
    pub(super) fn restarted(self) -> Self {
        Self { landed: 0, ..self }
    }
}

impl<P: Program, X: Peers<P::Message>> Nodes<P, X> {
    #[inline(always)]
    pub(super) fn is_paced(&self) -> bool {
        P::CONCURRENT_CHANGES && self.pace.is_some()
    }

    /// Tells a node of a change now, and wakes it in the coming round.
    pub(super) fn notice(&mut self, id: Slot, change: Event) {
        if let Some(program) = self.peers.place(id).and_then(|place| self.programs[place].as_mut())
        {
            let label: Option<u32> = program.label();
            program.notice(change);
            if program.label() != label {
                self.relabelled.push((id, label, program.label()));
            }
            self.mail.ring_next(id);
        }
    }

    /// Runs a round if those were its last changes.
    pub(super) fn end_changes(&mut self, count: usize) {
        let Some(pace) = &mut self.pace else { return };
        pace.landed += count;
        if pace.landed == pace.per_round {
            self.step(1);
        }
    }

    pub(super) fn step(&mut self, rounds: u32) {
        let last: u64 = self.mail.round + u64::from(rounds);
        self.run_until(last);
        self.mail.round = last;
    }
}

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

    /// The number of rounds that have passed, silent ones included. O(1).
    pub fn round(&self) -> u64 {
        self.nodes.mail.round
    }

    /// Whether no message is under way and no node waits for a round. O(1).
    pub fn is_quiet(&self) -> bool {
        self.nodes.mail.next_arrival().is_none()
    }

    /// Whether `v` is a node that knows of nothing to repair or to tell. O(1).
    pub fn is_settled(&self, v: Slot) -> bool {
        self.node(v).is_some_and(P::is_settled)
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

    pub(super) fn check_settled_if_quiet(&self, graph: &Graph) -> Result<(), Violation> {
        let mut vertices =
            graph.vertices().take_while(|_| P::CONCURRENT_CHANGES && self.is_quiet());
        match vertices.find(|v| !self.is_settled(v.slot())) {
            Some(v) => Err(Violation::new("a node of a quiet network is not settled", [v])),
            None => Ok(()),
        }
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
