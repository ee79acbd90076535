//! Checks and measures a solution without bringing it together. A label goes only to the workers that hold a
//! neighbour of its node, and each then checks its own nodes.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::near::{Labels, LocalCheck, NO_LABEL, Near};
use super::outcome::{Figures, Part, Stop};
use super::share::Share;
use crate::engine::Item;
use crate::graph::{Slot, SlotSets};
use crate::network::Wire;

/// The nodes whose packets are held at a time.
const STRETCH: u32 = 1 << 14;

/// What a check needs of one node.
pub(super) struct Node<'a> {
    pub(super) label: Option<u32>,
    pub(super) is_settled: bool,
    pub(super) rule: &'a dyn Rule,
}

/// The part of a [`LocalCheck`] that can be called without its type.
pub(super) trait Rule {
    fn evidence(&self, near: &Near<'_>, to: Slot) -> Option<u64>;
    fn check(&self, near: &Near<'_>) -> Result<(), &'static str>;
}

impl<P: LocalCheck> Rule for P {
    fn evidence(&self, near: &Near<'_>, to: Slot) -> Option<u64> {
        LocalCheck::evidence(self, near, to)
    }

    fn check(&self, near: &Near<'_>) -> Result<(), &'static str> {
        LocalCheck::check(self, near)
    }
}

/// One worker's nodes, whatever their protocol.
pub(super) struct Survey<'a, 'e, 'w> {
    pub(super) share: &'a mut Share<'e, 'w>,
    /// By place.
    pub(super) node: &'a dyn Fn(Slot) -> Option<Node<'a>>,
    pub(super) links: &'a SlotSets,
    pub(super) arcs: &'a SlotSets,
    pub(super) weights: &'a HashMap<Slot, u64>,
    pub(super) id_bound: u32,
    pub(super) reads_neighbors_only: bool,
    pub(super) figures: Figures,
}

impl Survey<'_, '_, '_> {
    fn places(&self) -> Range<u32> {
        0..self.id_bound.div_ceil(self.share.placement.count)
    }

    /// Each node among these places, with its place and its id.
    fn own(&self, places: Range<u32>) -> impl Iterator<Item = (Slot, Slot, Node<'_>)> {
        let id = |place: Slot| self.share.placement.id_at(place);
        places
            .map(Slot::new)
            .filter_map(move |place| (self.node)(place).map(|node| (place, id(place), node)))
    }

    /// Lets each node write into the packets for all workers, and takes what has been written for this one.
    fn spread<T: Wire>(
        &mut self,
        write: impl Fn(&Self, (Slot, Slot, Node<'_>), &mut [Vec<u8>]),
        mut take: impl FnMut(T),
    ) {
        for start in self.places().step_by(STRETCH as usize) {
            let mut packets: Vec<Vec<u8>> = vec![Vec::new(); self.share.exchange.count];
            let stretch: Range<u32> = start..self.places().end.min(start + STRETCH);
            self.own(stretch).for_each(|node| write(self, node, &mut packets));
            for packet in self.share.exchange.swap(packets) {
                self.share.exchange.unpack(&packet, &mut take);
            }
        }
    }

    /// The labels that the checks here need, and which of those nodes are not settled.
    fn surroundings(&mut self) -> (Labels, HashSet<Slot>) {
        let (placement, own) = (self.share.placement, vec![NO_LABEL; self.places().len()]);
        let (mut labels, mut unsettled) =
            (Labels { placement, own, foreign: HashMap::new() }, HashSet::new());
        self.spread(
            |survey, (place, v, node), packets| {
                if node.label.is_none() && node.is_settled {
                    return;
                }
                let near =
                    survey.links.of(place).iter().chain([&v]).map(|&w| placement.worker_of(w));
                let mut workers: Vec<usize> = if survey.reads_neighbors_only {
                    near.collect()
                } else {
                    (0..packets.len()).collect()
                };
                workers.sort_unstable();
                workers.dedup();
                workers
                    .into_iter()
                    .for_each(|to| (v, (node.label, node.is_settled)).write(&mut packets[to]));
            },
            |(v, (label, is_settled)): (Slot, (Option<u32>, bool))| {
                unsettled.extend((!is_settled).then_some(v));
                match placement.here(v) {
                    Some(place) => labels.own[place.index()] = label.unwrap_or(NO_LABEL),
                    None => labels.foreign.extend(label.map(|label| (v, label))),
                }
            },
        );
        (labels, unsettled)
    }

    /// Stops all workers if a rule is broken anywhere.
    pub(super) fn verify(&mut self, has_ended: bool) -> Labels {
        let (labels, unsettled) = self.surroundings();
        let mut evidence: Vec<((Slot, Slot), u64)> = Vec::new();
        self.spread(
            |survey, (place, v, node), packets| {
                let near: Near<'_> = survey.near(place, &labels, &[]);
                for (to, value) in near
                    .neighbors
                    .iter()
                    .filter_map(|&to| Some((to, node.rule.evidence(&near, to)?)))
                {
                    ((to, v), value).write(&mut packets[labels.placement.worker_of(to)]);
                }
            },
            |entry| evidence.push(entry),
        );
        evidence.sort_unstable();

        let mut rest: &[((Slot, Slot), u64)] = &evidence;
        let fault: Option<(Slot, String)> = self.own(self.places()).find_map(|(place, v, node)| {
            let count: usize = rest.iter().take_while(|&&((to, _), _)| to <= v).count();
            let near: Near<'_> = self.near(place, &labels, rest.split_off(..count)?);
            let rule: &str = match near.neighbors.iter().chain([&v]).any(|w| unsettled.contains(w))
            {
                true => (has_ended && unsettled.contains(&v))
                    .then_some("a node of a quiet network is not settled")?,
                false => node.rule.check(&near).err()?,
            };
            Some((v, rule.into()))
        });
        if let Some((id, rule)) = self.share.exchange.gather(fault).into_iter().min() {
            self.share.exchange.stop_together(Stop::Unverified { rule, id, has_ended });
        }
        labels
    }

    fn near<'a>(
        &'a self,
        place: Slot,
        labels: &'a Labels,
        evidence: &'a [((Slot, Slot), u64)],
    ) -> Near<'a> {
        let (neighbors, outgoing) = (self.links.of(place), self.arcs.of(place));
        Near {
            id: self.share.placement.id_at(place),
            neighbors,
            outgoing,
            edges: self.figures.edges,
            labels,
            evidence,
        }
    }

    /// This worker's items, and the figures of the whole solution. `None` after a stop.
    pub(super) fn conclude(
        mut self,
        check: bool,
        item_of: fn(Slot, u32) -> Option<Item<Slot>>,
    ) -> Option<Part> {
        let labels: Labels = if check { self.verify(true) } else { self.surroundings().0 };
        let (mut items, mut classes) = (Vec::new(), HashMap::<u32, u64>::new());
        let (mut members, mut weight, mut within, mut out_degree) = (0, 0, 0, 0);
        for (place, v, node) in self.own(self.places()) {
            let item: Option<Item<Slot>> = node.label.and_then(|label| item_of(v, label));
            match item.zip(node.label) {
                Some((Item::Color(..) | Item::Cluster(..), label)) => {
                    *classes.entry(label).or_default() += 1
                }
                _ => members += u64::from(item.is_some()),
            }
            items.extend(
                item.into_iter().chain(self.arcs.of(place).iter().map(|&w| Item::Arc(v, w))),
            );
            weight +=
                node.label.map_or(0, |_| i128::from(self.weights.get(&v).copied().unwrap_or(1)));
            within += self
                .links
                .of(place)
                .iter()
                .filter(|&&w| v < w && labels.of(w) == node.label)
                .count() as u64;
            out_degree = out_degree.max(self.arcs.of(place).len() as u64);
        }
        drop(labels);
        let ([classes, pairs], exchange) = (self.count_classes(classes), &mut *self.share.exchange);
        let [size, pairs, within] = exchange.sum([members + classes, pairs, within]);
        let [out_degree, widest] =
            exchange.reduce([out_degree, self.figures.total.widest.into()], u64::max);

        let mut figures = self.figures;
        (figures.total.widest, figures.max.widest) = (widest as u32, widest as u32);
        figures.size = (size + out_degree) as usize;
        figures.weight = exchange.gather(Some(weight)).iter().sum::<i128>() as u128;
        figures.disagreements = (figures.edges as u64 + pairs).saturating_sub(2 * within);
        (!exchange.has_stopped()).then_some(Part { figures, items })
    }

    /// Each colour or cluster is added up by one worker. Returns how many this one has, and the pairs within them.
    fn count_classes(&mut self, mut sizes: HashMap<u32, u64>) -> [u64; 2] {
        let mut packets: Vec<Vec<u8>> = vec![Vec::new(); self.share.exchange.count];
        for class in sizes.drain() {
            class.write(&mut packets[self.share.placement.worker_of(Slot::new(class.0))]);
        }
        for packet in self.share.exchange.swap(packets) {
            self.share.exchange.unpack(&packet, |(label, size): (u32, u64)| {
                *sizes.entry(label).or_default() += size
            });
        }
        [sizes.len() as u64, sizes.values().map(|n| n * (n - 1) / 2).sum()]
    }
}
