//! One worker. Every worker sees every change and makes the calls that a whole network would, but holds and
//! wakes its own nodes only. What a graph's owner would know, the workers ask of each other.

use std::num::NonZeroU64;
use std::sync::Arc;
use std::time::Instant;

use hashbrown::HashMap;

use super::exchange::Exchange;
use super::outcome::{Part, Stop};
use super::parcel::{Change, Parcel};
use super::share::Share;
use super::verify::{Node, Survey};
use super::{Checks, Figures, LocalCheck};
use crate::engine::{Phase, Problem, SparseSet};
use crate::graph::{Slot, SlotSets};
use crate::network::executor::rounds::Nodes;
use crate::network::executor::rounds::Pace;
use crate::network::{Deletion, Event, Network, Program, Traffic, Wire};
use crate::random::fingerprint;

/// How many changes ahead a node's state is fetched. A long list of links follows at a third of that.
const AHEAD: usize = 12;

pub(super) struct Worker<'e, 'w, P: Program> {
    nodes: Nodes<P, Share<'e, 'w>>,
    /// The edges that point away from the nodes here, by place, and the weights that are not 1.
    arcs: SlotSets,
    weights: HashMap<Slot, u64>,
    /// One more than the largest id so far.
    id_bound: u32,
    figures: Figures,
    deletion: Deletion,
    checks: Checks,
    checked_epoch: u64,
    settings: u64,
    /// That of the estimate of m.
    phase: Phase,
    /// The nodes here that have a link, if a service needs them.
    linked: SparseSet,
}

impl<'e, 'w, P: Program<Message: Wire> + LocalCheck> Worker<'e, 'w, P> {
    pub(super) fn new(
        network: &Network<P>,
        checks: Checks,
        exchange: &'e mut Exchange<'w>,
    ) -> Self {
        let mut nodes = Nodes::new(network.max_nodes, Share::new(exchange));
        nodes.adopt_settings(&network.nodes);
        let (per_round, is_abrupt) =
            (nodes.pace.map(|pace| pace.per_round), network.deletion == Deletion::Abrupt);
        let protocol = (env!("CARGO_PKG_VERSION"), std::any::type_name::<P>());
        Self {
            nodes,
            arcs: SlotSets::default(),
            weights: HashMap::new(),
            id_bound: 0,
            figures: Figures::default(),
            deletion: network.deletion,
            checks,
            checked_epoch: 0,
            settings: fingerprint(&(
                protocol,
                network.seed,
                network.max_nodes,
                per_round,
                is_abrupt,
                checks,
            )),
            phase: Phase::default(),
            linked: SparseSet::default(),
        }
    }

    fn exchange(&mut self) -> &mut Exchange<'w> {
        self.nodes.peers.exchange
    }

    /// `None` after a stop.
    pub(super) fn run(mut self) -> Option<Part> {
        let settings: Option<u64> = Some(self.settings);
        self.exchange().agree(
            settings,
            "another engine, release, seed, setting or declared number of vertices",
        )?;
        loop {
            let block: Arc<Parcel> = self.exchange().next_parcel()?;
            let start = Instant::now();
            let mut rest: &[Change] = &block.changes;
            while !rest.is_empty() && !self.exchange().has_stopped() {
                rest = self.apply_first(rest);
            }
            while block.changes.is_empty() && !self.is_quiet() {
                self.nodes.step(1);
                self.finish(&[]);
            }
            self.figures.time += start.elapsed();
            if block.changes.is_empty() {
                break;
            }
        }
        let own: [u64; 2] = [self.figures.adjustments, self.exchange().sent_bytes];
        [self.figures.adjustments, self.figures.exchanged_bytes] = self.exchange().sum(own);
        // As on one thread, these last queries are not counted.
        if P::DECIDES_ON_DEMAND {
            (0..self.id_bound).for_each(|v| self.nodes.tell(&[Slot::new(v)], Event::Query));
        }
        self.nodes.drop_buffers();
        let check: bool = self.checks != Checks::Never;
        self.survey(|survey| survey.conclude(check, P::Problem::item))
    }

    fn survey<R>(&mut self, look: impl FnOnce(Survey<'_, 'e, 'w>) -> R) -> R {
        let Nodes { peers: share, programs, links, .. } = &mut self.nodes;
        let programs = &*programs;
        let node = &|place: Slot| {
            let rule: &P = programs.get(place)?.as_ref()?;
            Some(Node { label: rule.label(), is_settled: rule.is_settled(), rule })
        };
        let (arcs, weights, id_bound, figures) =
            (&self.arcs, &self.weights, self.id_bound, self.figures);
        let reads_neighbors_only: bool = P::NEIGHBORS_ONLY;
        look(Survey { share, node, links, arcs, weights, id_bound, reads_neighbors_only, figures })
    }

    fn is_quiet(&mut self) -> bool {
        let is_busy: bool = self.nodes.mail.next_arrival().is_some();
        self.exchange().sum([is_busy.into()]) == [0] || self.exchange().has_stopped()
    }

    /// Applies one or more of the changes, and returns the rest.
    fn apply_first<'c>(&mut self, changes: &'c [Change]) -> &'c [Change] {
        match (changes[0], self.nodes.pace) {
            (Change::Create { v, random, weight }, _) => self.create(v, random, weight),
            (Change::Destroy(v), _) => self.destroy(v),
            (Change::Edge { .. }, Some(pace)) => return self.land_edges(changes, pace),
            (Change::Edge { is_insertion, ends, fresh }, None) => {
                self.change_edge(is_insertion, ends, fresh)
            }
        }
        &changes[1..]
    }

    fn create(&mut self, v: Slot, random: u64, weight: u64) {
        let mut program: P = P::new(v, random);
        if let Some(weight) = NonZeroU64::new(weight)
            .filter(|weight| weight.get() > 1 && self.nodes.peers.here(v).is_some())
        {
            program.set_weight(weight);
            self.weights.insert(v, weight.get());
        }
        self.id_bound = self.id_bound.max(v.number() + 1);
        self.nodes.insert_node(v, program, &[], false);
        self.nodes.relabelled.clear();
    }

    fn links(&self, v: Slot) -> Option<&[Slot]> {
        self.nodes.peers.here(v).map(|place| self.nodes.links.of(place))
    }

    /// Known only where one of its ends is.
    #[inline]
    fn has_edge(&self, [u, v]: [Slot; 2]) -> Option<bool> {
        let at = |end: Slot, other: Slot| {
            Some(self.nodes.links.contains(self.nodes.peers.here(end)?, other))
        };
        at(u, v).or_else(|| at(v, u))
    }

    fn count_edges(&mut self, [duplicates, inserted, absent, removed]: [u64; 4]) {
        let figures: &mut Figures = &mut self.figures;
        (figures.duplicates, figures.absent) =
            (figures.duplicates + duplicates, figures.absent + absent);
        figures.edges = (figures.edges + inserted as usize).saturating_sub(removed as usize);
    }

    fn tell_ends(&mut self, is_insertion: bool, [u, v]: [Slot; 2]) {
        if is_insertion {
            self.nodes.insert_edge(u, v);
        } else {
            self.nodes.delete_edge(u, v, self.deletion);
            self.forget_direction(u, v);
        }
        self.relist(&[u, v]);
    }

    /// Call when the links of these nodes have changed.
    #[inline]
    fn relist(&mut self, nodes: &[Slot]) {
        for &v in nodes.iter().filter(|_| P::NEEDS_EDGE_ESTIMATE || P::SOLVES_ANEW) {
            self.linked.set(v, self.links(v).is_some_and(|links| !links.is_empty()));
        }
    }

    #[inline]
    fn forget_direction(&mut self, u: Slot, v: Slot) {
        for (from, to) in [(u, v), (v, u)] {
            if let Some(place) = self.nodes.peers.here(from) {
                self.arcs.remove(place, to);
            }
        }
    }

    /// One update, until the network is quiet.
    fn change_edge(&mut self, is_insertion: bool, ends: [Slot; 2], fresh: [bool; 2]) {
        let is_seen: bool = self.has_edge(ends) == Some(true);
        let [sightings] = self.exchange().sum([is_seen.into()]);
        let is_change: bool = is_insertion == (sightings == 0);
        self.count_edges(std::array::from_fn(|i| u64::from(i == kind(is_insertion, is_change))));
        if is_change {
            self.tell_ends(is_insertion, ends);
            self.finish(&created(ends, fresh));
        }
    }

    /// As many changes as may still land in this round. Each worker lands those at its own nodes, and only
    /// then do they add up how many were real.
    fn land_edges<'c>(&mut self, mut changes: &'c [Change], pace: Pace) -> &'c [Change] {
        let (mut room, mut kinds, mut last) =
            (pace.per_round - pace.landed, [0; 4], [Slot::NONE; 2]);
        self.nodes.pace = Some(Pace { per_round: usize::MAX, landed: 0 });
        while let Some((&change, rest)) = changes.split_first().filter(|_| room > 0) {
            self.count_adjustments(&last);
            if let Some(Change::Edge { ends, .. }) = rest.get(AHEAD) {
                ends.iter().for_each(|&end| self.nodes.prefetch(end));
            }
            if let Some(&Change::Edge { ends: [u, v], .. }) = rest.get(AHEAD / 3) {
                self.nodes.prefetch_link(u, v);
            }
            match change {
                Change::Create { v, random, weight } => self.create(v, random, weight),
                Change::Destroy(_) => break,
                Change::Edge { is_insertion, ends, fresh } => {
                    (room, last) = (room - 1, created(ends, fresh));
                    let is_change: bool = self.has_edge(ends) == Some(!is_insertion);
                    kinds[kind(is_insertion, is_change)] +=
                        u64::from(self.links(ends[0]).is_some());
                    if is_change {
                        self.tell_ends(is_insertion, ends);
                    }
                }
            }
            changes = rest;
        }
        let kinds @ [_, inserted, _, removed] = self.exchange().sum(kinds);
        self.count_edges(kinds);
        self.nodes.pace = Some(pace);
        self.nodes.end_changes((inserted + removed) as usize);
        self.finish(&last);
        changes
    }

    fn destroy(&mut self, v: Slot) {
        let own: Option<Vec<Slot>> = self.links(v).map(<[Slot]>::to_vec);
        let neighbors: Vec<Slot> = self.exchange().gather(own).concat();
        self.count_edges([0, 0, 0, neighbors.len() as u64]);
        self.weights.remove(&v);
        self.nodes.delete_node(v, &neighbors, self.deletion);
        neighbors.iter().for_each(|&w| self.forget_direction(v, w));
        self.relist(&neighbors);
        self.relist(&[v]);
        self.finish(&[v]);
    }

    /// Ends an update that has created or removed these vertices.
    fn finish(&mut self, uncounted: &[Slot]) {
        if P::NEEDS_EDGE_ESTIMATE && self.phase.is_over(self.figures.edges) {
            self.phase = Phase::starting_at(self.figures.edges);
            self.nodes.announce(self.figures.edges.max(1), self.linked.slots());
        }
        if P::SOLVES_ANEW {
            self.nodes.restart(self.linked.slots());
        }
        self.nodes.mail.breach.inspect(|&breach| self.exchange().stop(Stop::Breach(breach)));
        self.count_adjustments(uncounted);
        self.figures.adjustments +=
            turn_arcs(&mut self.nodes.peers, &self.nodes.links, &mut self.arcs);
        let own: Traffic = std::mem::take(&mut self.nodes.mail.ledger.current);
        let [messages, upkeep_messages, bits, broadcasts] =
            self.exchange().sum([own.messages, own.upkeep_messages, own.bits, own.broadcasts]);
        let last = Traffic { messages, upkeep_messages, bits, broadcasts, ..own };
        self.figures.total.merge(&last, u64::wrapping_add);
        self.figures.max.merge(&last, u64::max);

        let epoch: Option<u64> =
            P::epoch_length(self.nodes.mail.word).map(|length| self.nodes.mail.round / length);
        let is_due: bool = match epoch {
            _ if self.checks != Checks::Always || P::DECIDES_ON_DEMAND => false,
            Some(epoch) => std::mem::replace(&mut self.checked_epoch, epoch) != epoch,
            None => self.is_quiet(),
        };
        if is_due {
            self.survey(|mut survey| survey.verify(false));
        }
    }

    #[inline]
    fn count_adjustments(&mut self, uncounted: &[Slot]) {
        if !self.nodes.relabelled.is_empty() {
            self.figures.adjustments += adjusted(&mut self.nodes.relabelled, uncounted);
        }
    }
}

/// Empties the list, and counts the nodes that it leaves with another label than before.
fn adjusted(relabelled: &mut Vec<(Slot, Option<u32>, Option<u32>)>, uncounted: &[Slot]) -> u64 {
    relabelled.sort_by_key(|&(v, ..)| v);
    let is_adjusted = |steps: &&[(Slot, Option<u32>, Option<u32>)]| {
        steps[0].1 != steps[steps.len() - 1].2 && !uncounted.contains(&steps[0].0)
    };
    let count: usize = relabelled.chunk_by(|a, b| a.0 == b.0).filter(is_adjusted).count();
    relabelled.clear();
    count as u64
}

/// The last turn of an edge counts. One that is gone has no direction. Returns how many have flipped.
fn turn_arcs(share: &mut Share<'_, '_>, links: &SlotSets, arcs: &mut SlotSets) -> u64 {
    let (mut turned, mut flipped) = (std::mem::take(&mut share.turned), 0);
    let edge = |&(u, v): &(Slot, Slot)| (u.min(v), u.max(v));
    turned.sort_by_key(edge);
    for turns in turned.chunk_by(|a, b| edge(a) == edge(b)) {
        let (from, to) = turns[turns.len() - 1];
        if let Some(place) = share.here(to) {
            flipped += u64::from(arcs.remove(place, from));
        }
        if let Some(place) = share.here(from)
            && links.contains(place, to)
            && !arcs.contains(place, to)
        {
            arcs.insert(place, to);
        }
    }
    flipped
}

/// The position among: duplicates, insertions, absent edges and removals.
fn kind(is_insertion: bool, is_change: bool) -> usize {
    2 * usize::from(!is_insertion) + usize::from(is_change)
}

fn created(ends: [Slot; 2], fresh: [bool; 2]) -> [Slot; 2] {
    [0, 1].map(|i| if fresh[i] { ends[i] } else { Slot::NONE })
}
