//! The plain rule: a node wins once all its rivals with a smaller id are out.

use super::{Fate, StaticMis};
use crate::graph::Slot;

/// The greedy set in the order of the ids.
///
/// One message for each pair of rivals, and two rounds for each winner on the longest chain of rising
/// ids. That is far less than [`Ghaffari`](super::Ghaffari) needs on most graphs, but linear on a path.
#[derive(Clone, Debug)]
pub struct LowestIdFirst {
    fate: Fate,
    open_smaller_rivals: usize,
    larger_rivals: Vec<Slot>,
}

impl LowestIdFirst {
    fn decide(&mut self, is_beaten: bool, send: &mut impl FnMut(Slot, bool)) {
        if self.fate == Fate::Open && (is_beaten || self.open_smaller_rivals == 0) {
            self.fate = if is_beaten { Fate::Out } else { Fate::Won };
            self.larger_rivals.iter().for_each(|&rival| send(rival, !is_beaten));
        }
    }
}

impl StaticMis for LowestIdFirst {
    type Order = ();
    /// Whether the sender has won.
    type Note = bool;

    fn new(id: Slot, _id_bits: u32, rivals: Option<Vec<Slot>>) -> Self {
        let fate: Fate = if rivals.is_some() { Fate::Open } else { Fate::Out };
        let (smaller, larger): (Vec<Slot>, Vec<Slot>) =
            rivals.into_iter().flatten().partition(|&rival| rival < id);
        Self { fate, open_smaller_rivals: smaller.len(), larger_rivals: larger }
    }

    fn lead(&mut self, sum: Option<i128>) -> Option<()> {
        sum.is_none().then_some(())
    }

    fn obey(&mut self, (): (), send: &mut impl FnMut(Slot, bool)) {
        self.decide(false, send);
    }

    fn hear(&mut self, _from: Slot, has_won: bool, send: &mut impl FnMut(Slot, bool)) {
        self.open_smaller_rivals -= 1;
        self.decide(has_won, send);
    }

    fn report(&self) -> Option<i128> {
        (self.fate != Fate::Open).then_some(0)
    }

    fn has_won(&self) -> bool {
        self.fate == Fate::Won
    }
}
