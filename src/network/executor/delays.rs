//! The messages that are travelling along the links of an asynchronous network.
//!
//! Each message takes a random number of rounds, but a link delivers its messages in the order in
//! which they were sent, and at most one per round.

use std::collections::{BTreeSet, VecDeque};

use hashbrown::HashMap;

use super::queues::Link;
use crate::random::Rng;

/// The messages in flight, and the source of their delays.
#[derive(Clone, Debug)]
pub(in crate::network) struct Delays<M> {
    /// The seeded generator from which the delays are drawn.
    rng: Rng,
    /// The longest delay that can be drawn, in rounds. It is at least 1.
    pub(super) max_delay: u32,
    /// The messages on each link that carries any, as (round of arrival, message), earliest first.
    in_flight: HashMap<Link, VecDeque<(u64, M)>>,
    /// The round of arrival and the link of every message in flight, in order of time.
    arrivals: BTreeSet<(u64, Link)>,
}

impl<M> Delays<M> {
    /// Creates empty links whose delays are drawn uniformly from 1 to `max_delay` rounds.
    pub(super) fn new(rng: Rng, max_delay: u32) -> Self {
        Self { rng, max_delay, in_flight: HashMap::new(), arrivals: BTreeSet::new() }
    }

    /// Returns empty links with the same longest delay and a copy of the generator.
    pub(super) fn with_same_settings(&self) -> Self {
        Self::new(self.rng.clone(), self.max_delay)
    }

    /// Draws the round of arrival for a message that is put on `link` in `round`.
    #[inline(never)]
    pub(super) fn schedule(&mut self, round: u64, link: Link, message: M) {
        let delay: u64 = 1 + self.rng.below(self.max_delay as usize) as u64;
        let mut arrival: u64 = round + delay;
        let messages: &mut VecDeque<(u64, M)> = self.in_flight.entry(link).or_default();
        if let Some(&(previous_arrival, _)) = messages.back() {
            // A message may neither overtake its predecessor nor arrive in the same round.
            arrival = arrival.max(previous_arrival + 1);
        }
        messages.push_back((arrival, message));
        self.arrivals.insert((arrival, link));
    }

    /// Discards the messages that are in flight on `link`.
    pub(super) fn discard(&mut self, link: Link) {
        let Some(messages) = self.in_flight.remove(&link) else { return };
        for (arrival, _) in messages {
            self.arrivals.remove(&(arrival, link));
        }
    }

    /// Returns the earliest round in which a message arrives, or `None` if no message is in flight.
    pub(super) fn next_arrival(&self) -> Option<u64> {
        self.arrivals.first().map(|&(arrival, _)| arrival)
    }

    /// Removes and returns the earliest message, with its link, if that message arrives by `round`.
    pub(super) fn pop_arrival(&mut self, round: u64) -> Option<(Link, M)> {
        let &(arrival, link) = self.arrivals.first()?;
        if arrival > round {
            return None;
        }
        self.arrivals.pop_first();
        let messages: &mut VecDeque<(u64, M)> = self.in_flight.get_mut(&link)?;
        let (_, message) = messages.pop_front()?;
        if messages.is_empty() {
            self.in_flight.remove(&link);
        }
        Some((link, message))
    }
}
