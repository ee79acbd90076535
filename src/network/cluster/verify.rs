//! Checks and measures a solution without bringing its edges together. The workers share all labels, four
//! bytes for each node, and each then checks its own nodes.

use std::num::NonZeroU64;

use hashbrown::{HashMap, HashSet};

use super::outcome::{Part, Stop};
use super::worker::Worker;
use crate::engine::{Item, Problem};
use crate::graph::Slot;
use crate::network::{Program, Wire};

const NO_LABEL: u32 = u32::MAX;

/// A verifier that looks at one node and its neighbours. A program needs one to run on a cluster; a
/// [`Churn`](crate::network::churn::Churn) has one if its label does.
pub trait LocalCheck {
    /// What the check at the neighbour `to` needs to know of this node, beyond its label.
    fn evidence(&self, _near: &Near<'_>, _to: Slot) -> Option<u64> {
        None
    }

    /// The rule that is broken here, if any. It runs only if this node and its neighbours are settled.
    fn check(&self, near: &Near<'_>) -> Result<(), &'static str>;

    /// Gives a new node its weight, if the protocol has weights.
    fn set_weight(&mut self, _weight: NonZeroU64) {}

    /// After how many rounds a check is due, if the rules hold before the network is quiet.
    fn epoch_length(_id_bits: u32) -> Option<u64> {
        None
    }
}

/// What a [`LocalCheck`] sees.
#[derive(Clone, Copy, Debug)]
pub struct Near<'a> {
    pub(super) id: Slot,
    pub(super) neighbors: &'a [Slot],
    pub(super) outgoing: &'a [Slot],
    pub(super) edges: usize,
    pub(super) labels: &'a [u32],
    /// For this node, by sender.
    pub(super) evidence: &'a [((Slot, Slot), u64)],
}

impl<'a> Near<'a> {
    /// The node that is being checked.
    pub fn id(&self) -> Slot {
        self.id
    }

    /// Its neighbours.
    pub fn neighbors(&self) -> &'a [Slot] {
        self.neighbors
    }

    /// Those that it points at, for an orientation.
    pub fn outgoing(&self) -> &'a [Slot] {
        self.outgoing
    }

    /// The number of edges in the whole network.
    pub fn edge_count(&self) -> usize {
        self.edges
    }

    /// The label of any node. O(1).
    pub fn label(&self, v: Slot) -> Option<u32> {
        self.labels.get(v.index()).copied().filter(|&label| label != NO_LABEL)
    }

    /// The [evidence](LocalCheck::evidence) from a neighbour; none while evidence is being made.
    pub fn evidence(&self, from: Slot) -> Option<u64> {
        self.evidence
            .binary_search_by_key(&from, |&((_, sender), _)| sender)
            .ok()
            .map(|at| self.evidence[at].1)
    }
}

impl<P: Program<Message: Wire> + LocalCheck> Worker<'_, '_, P> {
    /// Each node here, with its place and its id.
    fn own(&self) -> impl Iterator<Item = (Slot, Slot, &P)> {
        let nodes = &self.nodes;
        nodes.programs.slots().filter_map(|place| {
            Some((place, nodes.peers.id_at(place), nodes.programs[place].as_ref()?))
        })
    }

    fn all_labels(&mut self) -> Vec<u32> {
        let own: Vec<(Slot, u32)> =
            self.own().filter_map(|(_, v, node)| Some((v, node.label()?))).collect();
        let mut labels: Vec<u32> = vec![NO_LABEL; self.id_bound as usize];
        self.exchange()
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
            self.own().filter(|(.., node)| !node.is_settled()).map(|(_, v, _)| v).collect();
        let unsettled: HashSet<Slot> =
            self.exchange().gather(Some(own)).into_iter().flatten().collect();

        let mut packets: Vec<Vec<u8>> = vec![Vec::new(); self.exchange().count];
        for (place, v, node) in self.own() {
            let near: Near<'_> = self.near(place, &labels, &[]);
            for (to, value) in
                near.neighbors.iter().filter_map(|&to| Some((to, node.evidence(&near, to)?)))
            {
                ((to, v), value).write(&mut packets[self.nodes.peers.worker_of(to)]);
            }
        }
        let mut evidence: Vec<((Slot, Slot), u64)> = Vec::new();
        for packet in self.exchange().swap(packets) {
            self.exchange().unpack(&packet, |entry| evidence.push(entry));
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
                false => node.check(&near).err()?,
            };
            Some((v, rule.chars().map(u32::from).collect()))
        });
        if let Some((id, rule)) = self.exchange().gather(fault).into_iter().min() {
            let rule: String = rule.into_iter().filter_map(char::from_u32).collect();
            self.exchange().stop_together(Stop::Unverified { rule, id, has_ended });
        }
        labels
    }

    fn near<'a>(
        &'a self,
        place: Slot,
        labels: &'a [u32],
        evidence: &'a [((Slot, Slot), u64)],
    ) -> Near<'a> {
        let (neighbors, outgoing) = (self.nodes.links.of(place), self.arcs.of(place));
        Near {
            id: self.nodes.peers.id_at(place),
            neighbors,
            outgoing,
            edges: self.figures.edges,
            labels,
            evidence,
        }
    }

    /// This worker's items, and the figures of the whole solution. `None` after a stop.
    pub(super) fn conclude(mut self, check: bool) -> Option<Part> {
        let labels: Vec<u32> = if check { self.verify(true) } else { self.all_labels() };
        let item = |v: Slot| {
            Some(labels[v.index()])
                .filter(|&label| label != NO_LABEL)
                .and_then(|label| P::Problem::item(v, label))
        };
        let (mut items, mut weight, mut within, mut out_degree) = (Vec::new(), 0, 0, 0);
        for (place, v, node) in self.own() {
            items.extend(
                item(v).into_iter().chain(self.arcs.of(place).iter().map(|&w| Item::Arc(v, w))),
            );
            weight +=
                node.label().map_or(0, |_| i128::from(self.weights.get(&v).copied().unwrap_or(1)));
            within += self
                .nodes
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
        let ([within], widest) = (self.exchange().sum([within]), self.figures.total.widest.into());
        let [out_degree, widest] = self.exchange().reduce([out_degree, widest], u64::max);
        let weight = self.exchange().gather(Some(weight)).iter().sum::<i128>() as u128;
        let pairs: u64 = classes.values().map(|n| n * (n - 1) / 2).sum();

        let mut figures = self.figures;
        (figures.total.widest, figures.max.widest) = (widest as u32, widest as u32);
        (figures.size, figures.weight) = (members + classes.len() + out_degree as usize, weight);
        figures.disagreements = (figures.edges as u64 + pairs).saturating_sub(2 * within);
        (!self.exchange().has_stopped()).then_some(Part { figures, items })
    }
}
