//! Rules that find a maximal independent set among some nodes of a leader's [`tree`](super::tree).
//!
//! This is the replaceable part of [`MisAls`](super::protocols::MisAls). Only the *competitors* take
//! part, each of which knows its *rivals*, the competitors next to it. The other nodes of the tree
//! relay, which is what makes a rule respect its input.

mod ghaffari;
mod lowest_id;
mod seed;

use std::fmt::Debug;

use super::Payload;
use crate::graph::Slot;
pub use ghaffari::Ghaffari;
pub use lowest_id::LowestIdFirst;

/// One node's state in one run of a rule.
///
/// The leader sends one order at a time down the tree. Each node obeys and reports a number, and the
/// sum decides the next order. Every note that was sent before a report arrives before the next order,
/// but a note can overtake the order that caused it. A node must send none after it has reported.
pub trait StaticMis: Clone + Debug + Send + Sync + 'static {
    /// What the leader tells all.
    type Order: Payload;
    /// What rivals tell each other.
    type Note: Payload;

    /// A competitor with these rivals, or with `None` a node that only relays.
    fn new(id: Slot, id_bits: u32, rivals: Option<Vec<Slot>>) -> Self;

    /// At the leader: the next order, given the sum of the reports on the last one. `None` as the sum
    /// asks for the first order, and as the answer ends the run.
    fn lead(&mut self, sum: Option<i128>) -> Option<Self::Order>;

    /// Carries out an order.
    fn obey(&mut self, order: Self::Order, send: &mut impl FnMut(Slot, Self::Note));

    /// Takes a rival's note.
    fn hear(&mut self, from: Slot, note: Self::Note, send: &mut impl FnMut(Slot, Self::Note));

    /// This node's part of the sum for the last order, or `None` while it waits for more notes.
    fn report(&self) -> Option<i128>;

    /// Whether this node is in the set, once the run has ended.
    fn has_won(&self) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fate {
    Open,
    Won,
    Out,
}
