//! The check of every protocol's counts against its log, which the harness runs after each update.

use std::collections::{BTreeMap, BTreeSet};

use super::{Network, Program, Record};
use crate::Graph;
use crate::engine::Engine;
use crate::testing::Audit;

impl<P: Program> Audit for Network<P> {
    fn watched(self) -> Self {
        self.with_log().with_trace()
    }

    fn audit(&self, _: &Graph) {
        assert!(self.health().is_ok());
        check_counts(self);
    }
}

fn check_counts<P: Program>(network: &Network<P>) {
    let (last, max, total) = (network.last(), network.max(), network.total());
    for counts in [last, max, total] {
        assert!(counts.broadcasts.max(counts.upkeep_messages) <= counts.messages, "{counts:?}");
        assert!(counts.upkeep_rounds <= counts.rounds && counts.widest <= network.bit_limit());
        assert!(counts.bits <= counts.messages * u64::from(counts.widest), "{counts:?}");
    }
    assert!(last.messages <= max.messages && max.messages <= total.messages);
    assert!(last.rounds <= max.rounds && max.rounds <= total.rounds);

    let sent = network.log().iter().rev().filter_map(|record| match *record {
        Record::Message { round, from, to, kind, bits } => Some((round, from, to, kind, bits)),
        Record::Label { .. } => None,
    });
    assert_eq!(sent.clone().count() as u64, total.messages);
    let sent: Vec<_> = sent.take(last.messages as usize).collect();
    let links: BTreeSet<_> = sent.iter().map(|&(round, from, to, ..)| (round, from, to)).collect();
    let senders: BTreeSet<_> = links.iter().map(|&(round, from, _)| (round, from)).collect();
    let rounds: BTreeSet<u64> = senders.iter().map(|&(round, _)| round).collect();
    assert_eq!(links.len(), sent.len(), "a link has carried two messages in one round");
    assert_eq!(senders.len() as u64, last.broadcasts);
    assert_eq!(sent.iter().map(|message| u64::from(message.4)).sum::<u64>(), last.bits);
    assert_eq!(sent.iter().map(|message| message.4).max().unwrap_or(0), last.widest);
    match (network.nodes.is_paced(), &network.nodes.mail.delays) {
        (true, None) => assert_eq!(rounds.len() as u64, last.rounds),
        (true, Some(_)) => {
            assert!(rounds.len() as u64 <= last.rounds && total.rounds <= network.round())
        }
        (false, _) => assert!(
            rounds.iter().all(|&round| (1..=last.rounds).contains(&(network.round() - round)))
        ),
    }
    let kinds: BTreeMap<&str, u64> = network.trace().collect();
    assert!(
        kinds.values().sum::<u64>() == total.messages
            && sent.iter().all(|message| kinds.contains_key(message.3))
    );
}
