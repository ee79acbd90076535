//! Where a network keeps its counts, and on request a record of each message.

use std::collections::BTreeMap;

use super::Traffic;
use crate::graph::Slot;

/// One entry of a network's [log](super::Network::with_log).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub enum Record {
    /// A message has gone onto its link. A wide value has a record for each piece.
    #[non_exhaustive]
    Message {
        /// The [round](super::Network::round) in which it left.
        round: u64,
        /// The sender; `None` when the token with the estimate of m comes.
        from: Option<Slot>,
        /// The receiver; `None` when that token goes on.
        to: Option<Slot>,
        /// Its [kind](super::Message::kind).
        kind: &'static str,
        /// Its width.
        bits: u32,
    },
    /// A node has changed its [label](super::Program::label).
    #[non_exhaustive]
    Label {
        /// The round in which it did.
        round: u64,
        /// The node.
        node: Slot,
        /// The old label.
        before: Option<u32>,
        /// The new label.
        after: Option<u32>,
    },
}

/// What is counted of a message.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stamp {
    pub(super) kind: &'static str,
    pub(super) bits: u32,
    pub(super) is_upkeep: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger {
    /// The update that is under way.
    pub(in crate::network) current: Traffic,
    pub(crate) last: Traffic,
    pub(crate) total: Traffic,
    pub(crate) max: Traffic,
    pub(crate) start: Option<Traffic>,
    pub(super) kinds: Option<BTreeMap<&'static str, u64>>,
    pub(crate) log: Option<Vec<Record>>,
}

impl Ledger {
    /// An empty one that keeps the same things.
    pub(super) fn blank(&self) -> Self {
        let kinds = self.kinds.as_ref().map(|_| BTreeMap::new());
        Self { kinds, log: self.log.as_ref().map(|_| Vec::new()), ..Self::default() }
    }

    /// Counts one message to each of the receivers, of which there is at least one.
    #[inline(always)]
    pub(super) fn count(&mut self, round: u64, from: Slot, receivers: &[Slot], stamp: Stamp) {
        let (traffic, messages) = (&mut self.current, receivers.len() as u64);
        traffic.messages += messages;
        traffic.upkeep_messages += messages * u64::from(stamp.is_upkeep);
        traffic.bits += messages * u64::from(stamp.bits);
        traffic.widest = traffic.widest.max(stamp.bits);
        if self.kinds.is_some() || self.log.is_some() {
            self.record(round, from, receivers, stamp);
        }
    }

    #[cold]
    fn record(&mut self, round: u64, from: Slot, receivers: &[Slot], stamp: Stamp) {
        let (Stamp { kind, bits, .. }, node) = (stamp, |v: Slot| (v != Slot::NONE).then_some(v));
        if let Some(kinds) = &mut self.kinds {
            *kinds.entry(kind).or_default() += receivers.len() as u64;
        }
        if let Some(log) = &mut self.log {
            let from: Option<Slot> = node(from);
            log.extend(receivers.iter().map(|&to| Record::Message {
                round,
                from,
                to: node(to),
                kind,
                bits,
            }));
        }
    }

    #[inline]
    pub(in crate::network) fn end_update(&mut self) {
        self.last = std::mem::take(&mut self.current);
        self.total.merge(&self.last, u64::wrapping_add);
        self.max.merge(&self.last, u64::max);
    }

    pub(crate) fn count_as_start(&mut self) {
        let mut start: Traffic = self.start.unwrap_or_default();
        start.merge(&self.total, u64::wrapping_add);
        *self = Self { start: Some(start), ..self.blank() };
    }
}
