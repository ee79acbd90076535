//! Checks and measures a solution without bringing its edges together. The workers share all labels, four
//! bytes for each node, and each then checks its own nodes.

use hashbrown::{HashMap, HashSet};

use super::near::{LocalCheck, NO_LABEL, Near};
use super::outcome::{Figures, Part, Stop};
use super::share::Share;
use crate::engine::Item;
use crate::graph::{Slot, SlotSets};
use crate::network::Wire;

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
    pub(super) figures: Figures,
}

impl Survey<'_, '_, '_> {
    /// Each node here, with its place and its id.
    fn own(&self) -> impl Iterator<Item = (Slot, Slot, Node<'_>)> {
        let places = (0..self.id_bound.div_ceil(self.share.exchange.count as u32)).map(Slot::new);
        places.filter_map(|place| Some((place, self.share.id_at(place), (self.node)(place)?)))
    }

    fn all_labels(&mut self) -> Vec<u32> {
        let own: Vec<(Slot, u32)> =
            self.own().filter_map(|(_, v, node)| Some((v, node.label?))).collect();
        let mut labels: Vec<u32> = vec![NO_LABEL; self.id_bound as usize];
        self.share
            .exchange
            .gather(Some(own))
            .into_iter()
            .flatten()
            .for_each(|(v, label)| labels[v.index()] = label);
        labels
    }

    /// Stops all workers if a rule is broken anywhere. Returns all labels.
    pub(super) fn verify(&mut self, has_ended: bool) -> Vec<u32> {
        let labels: Vec<u32> = self.all_labels();
        let own: Vec<Slot> =
            self.own().filter(|(.., node)| !node.is_settled).map(|(_, v, _)| v).collect();
        let unsettled: HashSet<Slot> =
            self.share.exchange.gather(Some(own)).into_iter().flatten().collect();

        let mut packets: Vec<Vec<u8>> = vec![Vec::new(); self.share.exchange.count];
        for (place, v, node) in self.own() {
            let near: Near<'_> = self.near(place, &labels, &[]);
            for (to, value) in
                near.neighbors.iter().filter_map(|&to| Some((to, node.rule.evidence(&near, to)?)))
            {
                ((to, v), value).write(&mut packets[self.share.worker_of(to)]);
            }
        }
        let mut evidence: Vec<((Slot, Slot), u64)> = Vec::new();
        for packet in self.share.exchange.swap(packets) {
            self.share.exchange.unpack(&packet, |entry| evidence.push(entry));
        }
        evidence.sort_unstable();

        let mut rest: &[((Slot, Slot), u64)] = &evidence;
        let fault: Option<(Slot, Vec<u32>)> = self.own().find_map(|(place, v, node)| {
            let count: usize = rest.iter().take_while(|&&((to, _), _)| to <= v).count();
            let near: Near<'_> = self.near(place, &labels, rest.split_off(..count)?);
            let rule: &str = match near.neighbors.iter().chain([&v]).any(|w| unsettled.contains(w))
            {
                true => (has_ended && unsettled.contains(&v))
                    .then_some("a node of a quiet network is not settled")?,
                false => node.rule.check(&near).err()?,
            };
            Some((v, rule.chars().map(u32::from).collect()))
        });
        if let Some((id, rule)) = self.share.exchange.gather(fault).into_iter().min() {
            let rule: String = rule.into_iter().filter_map(char::from_u32).collect();
            self.share.exchange.stop_together(Stop::Unverified { rule, id, has_ended });
        }
        labels
    }

    fn near<'a>(
        &'a self,
        place: Slot,
        labels: &'a [u32],
        evidence: &'a [((Slot, Slot), u64)],
    ) -> Near<'a> {
        let (neighbors, outgoing) = (self.links.of(place), self.arcs.of(place));
        Near {
            id: self.share.id_at(place),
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
        let labels: Vec<u32> = if check { self.verify(true) } else { self.all_labels() };
        let item = |v: Slot| {
            Some(labels[v.index()])
                .filter(|&label| label != NO_LABEL)
                .and_then(|label| item_of(v, label))
        };
        let (mut items, mut weight, mut within, mut out_degree) = (Vec::new(), 0, 0, 0);
        for (place, v, node) in self.own() {
            items.extend(
                item(v).into_iter().chain(self.arcs.of(place).iter().map(|&w| Item::Arc(v, w))),
            );
            weight +=
                node.label.map_or(0, |_| i128::from(self.weights.get(&v).copied().unwrap_or(1)));
            within += self
                .links
                .of(place)
                .iter()
                .filter(|&&w| v < w && labels[w.index()] == labels[v.index()])
                .count() as u64;
            out_degree = out_degree.max(self.arcs.of(place).len() as u64);
        }
        let (mut members, mut classes) = (0, HashMap::<u32, u64>::new());
        for item in (0..self.id_bound).map(Slot::new).filter_map(item) {
            match item {
                Item::Color(v, _) | Item::Cluster(v, _) => {
                    *classes.entry(labels[v.index()]).or_default() += 1
                }
                _ => members += 1,
            }
        }
        let ([within], widest) =
            (self.share.exchange.sum([within]), self.figures.total.widest.into());
        let [out_degree, widest] = self.share.exchange.reduce([out_degree, widest], u64::max);
        let weight = self.share.exchange.gather(Some(weight)).iter().sum::<i128>() as u128;
        let pairs: u64 = classes.values().map(|n| n * (n - 1) / 2).sum();

        let mut figures = self.figures;
        (figures.total.widest, figures.max.widest) = (widest as u32, widest as u32);
        (figures.size, figures.weight) = (members + classes.len() + out_degree as usize, weight);
        figures.disagreements = (figures.edges as u64 + pairs).saturating_sub(2 * within);
        (!self.share.exchange.has_stopped()).then_some(Part { figures, items })
    }
}
