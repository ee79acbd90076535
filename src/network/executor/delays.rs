//! The messages that are on the links of an asynchronous network.

use std::collections::{BTreeSet, VecDeque};

use hashbrown::HashMap;

use super::queues::Link;
use crate::random::Rng;

#[derive(Clone, Debug)]
pub(in crate::network) struct Delays<M> {
    rng: Rng,
    pub(super) longest: u32,
    /// What each link carries, with the rounds of arrival, and the same in order of time.
    flights: HashMap<Link, VecDeque<(u64, M)>>,
    due: BTreeSet<(u64, Link)>,
}

impl<M> Delays<M> {
    pub(super) fn new(rng: Rng, longest: u32) -> Self {
        Self { rng, longest, flights: HashMap::new(), due: BTreeSet::new() }
    }

    pub(super) fn blank(&self) -> Self {
        Self::new(self.rng.clone(), self.longest)
    }

    /// The message arrives after those before it.
    #[inline(never)]
    pub(super) fn launch(&mut self, round: u64, link: Link, message: M) {
        let flights: &mut VecDeque<(u64, M)> = self.flights.entry(link).or_default();
        let drawn: u64 = round + self.rng.below(self.longest as usize) as u64;
        let arrival: u64 = 1 + flights.back().map_or(drawn, |last| drawn.max(last.0));
        flights.push_back((arrival, message));
        self.due.insert((arrival, link));
    }

    pub(super) fn cut(&mut self, link: Link) {
        for (arrival, _) in self.flights.remove(&link).into_iter().flatten() {
            self.due.remove(&(arrival, link));
        }
    }

    pub(super) fn next_arrival(&self) -> Option<u64> {
        self.due.first().map(|due| due.0)
    }

    /// One of the messages that arrive in this round.
    pub(super) fn land(&mut self, round: u64) -> Option<(Link, M)> {
        let (_, link) = *self.due.first().filter(|due| due.0 <= round)?;
        self.due.pop_first();
        let flights: &mut VecDeque<(u64, M)> = self.flights.get_mut(&link)?;
        let (_, message) = flights.pop_front()?;
        if flights.is_empty() {
            self.flights.remove(&link);
        }
        Some((link, message))
    }
}
