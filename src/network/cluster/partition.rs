//! Lets the round executor run on one worker's *partition*, the nodes that this worker holds.
//!
//! The executor asks its [`Peers`] where a node is and which round comes next. On a cluster, moving
//! to the next round means exchanging the messages whose receivers are at other workers.

use super::exchange::Exchange;
use super::faults::StopCause;
use super::placement::Placement;
use crate::graph::Slot;
use crate::network::executor::delivery::Delivery;
use crate::network::executor::mail::Mail;
use crate::network::executor::peers::Peers;
use crate::network::{Message, Wire};

/// What a worker tells all workers at the start of each packet of messages: the next round in which
/// it has a message or an alarm due, and the edges that its nodes have oriented, as (tail, head).
type RoundHeader = (Option<u64>, Vec<(Slot, Slot)>);

/// Tells which nodes this worker holds, and connects them to the nodes of the other workers.
pub(super) struct Partition<'e, 'w> {
    /// The connection to the other workers.
    pub(super) exchange: &'e mut Exchange<'w>,
    /// The assignment of nodes to workers.
    pub(super) placement: Placement,
    /// The edges that nodes at any worker have oriented during the current update, as (tail, head),
    /// in the order of the rounds.
    pub(super) oriented_edges: Vec<(Slot, Slot)>,
}

impl<'e, 'w> Partition<'e, 'w> {
    /// The partition of the worker that `exchange` belongs to.
    pub(super) fn new(exchange: &'e mut Exchange<'w>) -> Self {
        let placement = Placement {
            worker_index: exchange.worker_index as u32,
            worker_count: exchange.worker_count as u32,
        };
        Self { exchange, placement, oriented_edges: Vec::new() }
    }

    /// The position of node `v` in this worker's arrays, or `None` if another worker holds `v`.
    #[inline(always)]
    pub(super) fn local_index(&self, v: Slot) -> Option<Slot> {
        self.placement.local_index(v)
    }

    /// Exchanges a [`RoundHeader`] with all workers, and also the next round's messages if
    /// `send_messages` is set. Returns the first round in which a message or an alarm is due at any
    /// worker, or `None` if the network is quiet or the workers are stopped.
    fn exchange_mail<M: Message + Wire>(
        &mut self,
        mail: &mut Mail<M>,
        send_messages: bool,
    ) -> Option<u64> {
        // The header is made first, so that the messages about to leave still count as due.
        let header: RoundHeader = (mail.next_arrival(), std::mem::take(&mut mail.oriented_edges));
        let mut encoded_header: Vec<u8> = Vec::new();
        header.write(&mut encoded_header);
        let mut packets: Vec<Vec<u8>> = vec![encoded_header; self.exchange.worker_count];
        if send_messages && packets.len() > 1 {
            let placement: Placement = self.placement;
            mail.next.export(
                |v| placement.worker_of(v) == self.exchange.worker_index,
                |from, to, message| {
                    let packet: &mut Vec<u8> = &mut packets[placement.worker_of(to)];
                    (from, to).write(packet);
                    message.write(packet);
                },
            );
        }

        let mut first_due: Option<u64> = None;
        for packet in self.exchange.all_to_all(packets) {
            let mut packet: &[u8] = &packet;
            // After a stop, the packet of another worker may be empty.
            let (due, oriented_edges): RoundHeader = Wire::read(&mut packet)?;
            if let Some(due) = due {
                first_due = Some(first_due.map_or(due, |first| first.min(due)));
            }
            self.oriented_edges.extend(oriented_edges);
            self.exchange.decode(packet, |((from, to), message)| mail.next.add(from, to, message));
        }
        if self.exchange.has_stopped() { None } else { first_due }
    }
}

impl<M: Message + Wire> Peers<M> for Partition<'_, '_> {
    #[inline(always)]
    fn local_index(&self, v: Slot) -> Option<Slot> {
        self.local_index(v)
    }

    /// Returns 0 for a node at another worker. The processor cannot predict which worker holds a
    /// node, so this method multiplies instead of branching.
    #[inline(always)]
    fn local_index_or_any(&self, v: Slot) -> Slot {
        let Placement { worker_index, worker_count } = self.placement;
        let is_local: bool = v.number() % worker_count == worker_index;
        Slot::new(v.number() / worker_count * u32::from(is_local))
    }

    fn deliver(&mut self, mail: &mut Mail<M>, delivery: &mut Delivery<M>, last: u64) -> bool {
        if let Some(breach) = mail.breach {
            self.exchange.stop(StopCause::Breach(breach));
        }
        loop {
            // Messages for a round after `last` stay with their sender until that round is run.
            let send_messages: bool = mail.round < last;
            let Some(round) = self.exchange_mail(mail, send_messages) else { return false };
            if round > last {
                return false;
            }
            if round == mail.round + 1 {
                mail.open(round, delivery);
                return true;
            }
            // Nothing is due anywhere before `round`, so all workers skip the idle rounds.
            mail.round = round - 1;
        }
    }

    fn combine(&mut self, own: u64, combine: fn(u64, u64) -> u64) -> u64 {
        let [combined] = self.exchange.all_reduce([own], combine);
        combined
    }
}
