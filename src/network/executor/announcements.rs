//! The two services that wake every node with a link at the end of an update: announcing a new
//! estimate of the number of edges, and restarting a protocol that recomputes from scratch.
//!
//! The nodes may be divided among several *workers*, which are threads or processes. Each worker
//! then passes in its own nodes only.

use super::counters::Metadata;
use super::peers::Peers;
use super::rounds::Nodes;
use super::services::Token;
use super::{Event, Program, Traffic};
use crate::graph::Slot;

impl<P: Program, X: Peers<P::Message>> Nodes<P, X> {
    /// Tells the `non_isolated` nodes that `edges` is the new estimate of the number of edges.
    ///
    /// A token visits the nodes in order of increasing id, and the network runs until it is quiet
    /// before the token moves on. Each visit is charged two messages and two rounds, as in a walk
    /// around a spanning tree.
    pub(in crate::network) fn announce_edge_estimate(
        &mut self,
        edges: usize,
        non_isolated: &[Slot],
    ) {
        let bits: u32 = usize::BITS - edges.leading_zeros();
        let metadata = Metadata { kind: "Estimate", bits, is_upkeep: true };
        let mut ids: Vec<u64> = non_isolated.iter().map(|v| v.number().into()).collect();
        ids.sort_unstable();

        // Repairs that are still under way finish first, so their rounds do not count as upkeep.
        self.run_until_quiet();
        let rounds_before: u64 = self.mail.counters.current.rounds;

        let mut unvisited: &[u64] = &ids;
        while let Some(v) = self.next_token_holder(unvisited) {
            self.services.token = Some(Token { estimate: edges, reached: v });
            self.count_token_hop(v, Slot::NONE, v, metadata);
            self.wake_all_and_run(&[v], Event::Estimate);
            self.count_token_hop(v, v, Slot::NONE, metadata);
            if self.peers.local_index(v).is_some() {
                unvisited = &unvisited[1..];
            }
        }
        self.services.edge_estimate = Some(edges);
        self.services.token = None;

        let traffic: &mut Traffic = &mut self.mail.counters.current;
        traffic.upkeep_rounds += traffic.rounds - rounds_before;
    }

    /// Returns the smallest id on any worker that the token has yet to visit. `unvisited` lists
    /// such ids of this worker in increasing order.
    fn next_token_holder(&mut self, unvisited: &[u64]) -> Option<Slot> {
        // A worker that has no node left offers a number that is too large to be an id.
        let own_smallest: u64 = unvisited.first().copied().unwrap_or(u64::MAX);
        let smallest: u64 = self.peers.combine(own_smallest, u64::min);
        u32::try_from(smallest).ok().map(Slot::new)
    }

    /// Counts the message and the round with which the token reaches or leaves `holder`. One of
    /// `from` and `to` is `holder`, and the other is `Slot::NONE`.
    fn count_token_hop(&mut self, holder: Slot, from: Slot, to: Slot, metadata: Metadata) {
        // The workers' messages are added up, so only one worker counts the message. The round
        // passes on all workers.
        if self.peers.local_index(holder).is_some() {
            self.mail.counters.count(self.mail.round, from, &[to], metadata);
            self.mail.counters.current.broadcasts += 1;
        }
        self.mail.round += 1;
        self.mail.counters.current.rounds += 1;
    }

    /// Makes the `non_isolated` nodes recompute the solution from scratch, unless no link has
    /// changed since the last restart.
    pub(in crate::network) fn restart(&mut self, non_isolated: &[Slot]) {
        if self.links_changed {
            self.links_changed = false;
            self.wake_all_and_run(non_isolated, Event::Restart);
        }
    }
}
