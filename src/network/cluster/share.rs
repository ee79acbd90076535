//! One worker's share of the nodes, and the messages that cross to the others.

use super::exchange::Exchange;
use super::outcome::Stop;
use super::placement::Placement;
use crate::graph::Slot;
use crate::network::executor::delivery::Delivery;
use crate::network::executor::mail::Mail;
use crate::network::executor::peers::Peers;
use crate::network::{Message, Wire};

pub(super) struct Share<'e, 'w> {
    pub(super) exchange: &'e mut Exchange<'w>,
    pub(super) placement: Placement,
    /// The edges that nodes anywhere have turned since the last update, in order.
    pub(super) turned: Vec<(Slot, Slot)>,
}

impl<'e, 'w> Share<'e, 'w> {
    pub(super) fn new(exchange: &'e mut Exchange<'w>) -> Self {
        let placement = Placement { index: exchange.index as u32, count: exchange.count as u32 };
        Self { exchange, placement, turned: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn here(&self, v: Slot) -> Option<Slot> {
        self.placement.here(v)
    }

    /// Carries the next round's messages across, if that round is wanted. Returns the first round in which
    /// anything arrives anywhere.
    fn cross<M: Message + Wire>(&mut self, mail: &mut Mail<M>, is_wanted: bool) -> Option<u64> {
        let mut status: Vec<u8> = Vec::new();
        (mail.next_arrival(), std::mem::take(&mut mail.turned_arcs)).write(&mut status);
        let mut packets: Vec<Vec<u8>> = vec![status; self.exchange.count];
        if is_wanted && packets.len() > 1 {
            let placement: Placement = self.placement;
            mail.next.export(
                |v| placement.worker_of(v) == self.exchange.index,
                |from, to, message| {
                    let packet: &mut Vec<u8> = &mut packets[placement.worker_of(to)];
                    (from, to).write(packet);
                    message.write(packet);
                },
            );
        }
        let mut first: Option<u64> = None;
        for packet in self.exchange.swap(packets) {
            let mut packet: &[u8] = &packet;
            let (next, turned): (Option<u64>, Vec<(Slot, Slot)>) = Wire::read(&mut packet)?;
            first = first.into_iter().chain(next).min();
            self.turned.extend(turned);
            self.exchange.unpack(packet, |((from, to), message)| mail.next.add(from, to, message));
        }
        first.filter(|_| !self.exchange.has_stopped())
    }
}

impl<M: Message + Wire> Peers<M> for Share<'_, '_> {
    #[inline(always)]
    fn place(&self, v: Slot) -> Option<Slot> {
        self.here(v)
    }

    /// Where a node is cannot be predicted, so this takes no branch.
    #[inline(always)]
    fn place_or_any(&self, v: Slot) -> Slot {
        let Placement { index, count } = self.placement;
        Slot::new(v.number() / count * u32::from(v.number() % count == index))
    }

    fn deliver(&mut self, mail: &mut Mail<M>, delivery: &mut Delivery<M>, last: u64) -> bool {
        mail.breach.inspect(|&breach| self.exchange.stop(Stop::Breach(breach)));
        while let Some(round) = self.cross(mail, mail.round < last).filter(|&round| round <= last) {
            if round == mail.round + 1 {
                mail.open(round, delivery);
                return true;
            }
            mail.round = round - 1;
        }
        false
    }

    fn combine(&mut self, own: u64, combine: fn(u64, u64) -> u64) -> u64 {
        self.exchange.reduce([own], combine)[0]
    }
}
