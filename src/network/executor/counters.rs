//! The counters of a network: its traffic per update and in total and, on request, a count for each
//! kind of message and a log of every message.

use std::collections::BTreeMap;

use super::Traffic;
use crate::graph::Slot;

/// One entry of a network's [log](super::Network::with_log).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub enum Record {
    /// A message was put on its link. A value that is too wide for one message is sent in pieces,
    /// and each piece has a record.
    #[non_exhaustive]
    Message {
        /// The [round](super::Network::round) in which the message left its sender.
        round: u64,
        /// The sender, or `None` when the token that announces the number of edges reaches a node.
        from: Option<Slot>,
        /// The receiver, or `None` when the token that announces the number of edges leaves a node.
        to: Option<Slot>,
        /// The [kind](super::Message::kind) of the message.
        kind: &'static str,
        /// The width of the message in bits.
        bits: u32,
    },
    /// A node changed its [label](super::Program::label).
    #[non_exhaustive]
    Label {
        /// The round in which the label changed.
        round: u64,
        /// The node whose label changed.
        node: Slot,
        /// The old label.
        before: Option<u32>,
        /// The new label.
        after: Option<u32>,
    },
}

/// What the counters need to know about a message.
#[derive(Clone, Copy, Debug)]
pub(super) struct Metadata {
    /// The name under which the trace and the log list the message.
    pub(super) kind: &'static str,
    /// The width of the message in bits.
    pub(super) bits: u32,
    /// Whether the message also counts towards [`Traffic::upkeep_messages`].
    pub(super) is_upkeep: bool,
}

/// All the counters of one network.
#[derive(Clone, Debug, Default)]
pub(crate) struct TrafficCounters {
    /// The traffic so far of the update that is under way.
    pub(in crate::network) current: Traffic,
    /// The traffic of the last finished update.
    pub(crate) last: Traffic,
    /// The sum over all finished updates, apart from those counted in `start`.
    pub(crate) total: Traffic,
    /// For each count, the largest value among the updates in `total`.
    pub(crate) max: Traffic,
    /// The traffic that was set aside as the cost of starting from a graph with edges, if any.
    pub(crate) start: Option<Traffic>,
    /// The number of messages of each kind, if the user asked for a trace.
    pub(super) messages_by_kind: Option<BTreeMap<&'static str, u64>>,
    /// Every message and every change of a label, if the user asked for a log.
    pub(crate) log: Option<Vec<Record>>,
}

impl TrafficCounters {
    /// Returns counters at zero, which keep a trace or a log if these counters do.
    pub(super) fn with_same_settings(&self) -> Self {
        Self {
            messages_by_kind: self.messages_by_kind.as_ref().map(|_| BTreeMap::new()),
            log: self.log.as_ref().map(|_| Vec::new()),
            ..Self::default()
        }
    }

    /// Counts one message from `from` to each of the `receivers`. There must be at least one
    /// receiver, or a message that was never sent could count as the widest.
    #[inline(always)]
    pub(super) fn count(&mut self, round: u64, from: Slot, receivers: &[Slot], metadata: Metadata) {
        let messages = receivers.len() as u64;
        let traffic: &mut Traffic = &mut self.current;
        traffic.messages += messages;
        traffic.upkeep_messages += messages * u64::from(metadata.is_upkeep);
        traffic.bits += messages * u64::from(metadata.bits);
        traffic.widest = traffic.widest.max(metadata.bits);
        if self.messages_by_kind.is_some() || self.log.is_some() {
            self.record(round, from, receivers, metadata);
        }
    }

    /// Adds one message per receiver to the trace and to the log, whichever of them is kept.
    #[cold]
    fn record(&mut self, round: u64, from: Slot, receivers: &[Slot], metadata: Metadata) {
        let Metadata { kind, bits, .. } = metadata;
        if let Some(messages_by_kind) = &mut self.messages_by_kind {
            *messages_by_kind.entry(kind).or_default() += receivers.len() as u64;
        }
        if let Some(log) = &mut self.log {
            // The token that announces the number of edges comes from and goes to `Slot::NONE`.
            let as_node = |v: Slot| if v == Slot::NONE { None } else { Some(v) };
            let from: Option<Slot> = as_node(from);
            for &to in receivers {
                log.push(Record::Message { round, from, to: as_node(to), kind, bits });
            }
        }
    }

    /// Adds the traffic of the current update to the totals, and starts the next update at zero.
    #[inline]
    pub(in crate::network) fn end_update(&mut self) {
        self.last = std::mem::take(&mut self.current);
        self.total.merge(&self.last, u64::wrapping_add);
        self.max.merge(&self.last, u64::max);
    }

    /// Adds the total so far to the cost of starting, and resets every other counter, the trace and
    /// the log.
    pub(crate) fn count_as_start(&mut self) {
        let mut start: Traffic = self.start.unwrap_or_default();
        start.merge(&self.total, u64::wrapping_add);
        *self = Self { start: Some(start), ..self.with_same_settings() };
    }
}
