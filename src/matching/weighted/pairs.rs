//! The pairs that each vertex is in, and how many it may be in. Weights are in millionths.
//!
//! A pinned pair is kept apart, and takes a place at each end. So to a search it is a banned edge between vertices of
//! lower capacity.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::engine::saved::{self, Field};
use crate::engine::{PerVertex, Rules};
use crate::graph::{Attempt, Error, Graph, Item, Pinnable, Rule, Slot, Weight};

/// The saved capacities: each vertex whose capacity is not 1, with that capacity.
const CAPACITIES: Field<Vec<(u32, u32)>> = Field::new("capacities");

#[derive(Clone, Debug)]
struct Node {
    /// The heaviest first.
    mates: SmallVec<[(Slot, Weight); 1]>,
    /// Its capacity, less its pinned pairs.
    places: u32,
    pinned: u32,
}

impl Default for Node {
    fn default() -> Self {
        Self { mates: SmallVec::new(), places: 1, pinned: 0 }
    }
}

/// It does not enforce the capacities.
#[derive(Clone, Debug)]
pub(super) struct Pairs {
    nodes: PerVertex<Node>,
    pub(super) count: usize,
    pub(super) weight: i128,
    pub(super) rules: Rules,
    /// With the smaller end first.
    pinned_weights: HashMap<(Slot, Slot), i64>,
}

impl Default for Pairs {
    fn default() -> Self {
        let (nodes, count, weight, pinned_weights) = Default::default();
        Self { nodes, count, weight, rules: Rules::new(Pinnable::Pair), pinned_weights }
    }
}

impl Pairs {
    pub(super) fn none(graph: &Graph) -> Self {
        Self { nodes: PerVertex::filled(graph.slot_bound(), Node::default()), ..Self::default() }
    }

    pub(super) fn insert_vertex(&mut self, v: Slot) {
        self.nodes.init(v, Node::default());
    }

    /// The pinned ones first.
    pub(super) fn all_of(&self, v: Slot) -> impl Iterator<Item = Slot> {
        let has_pinned: bool = self.nodes.get(v).is_some_and(|node| node.pinned > 0);
        let pinned = has_pinned.then(|| self.rules.partners(v, Rule::Pin)).into_iter().flatten();
        pinned.chain(self.of(v).iter().map(|&(mate, _)| mate))
    }

    /// Those that are not pinned.
    #[inline(always)]
    pub(super) fn of(&self, v: Slot) -> &[(Slot, Weight)] {
        self.nodes.get(v).map_or(&[], |node| &node.mates)
    }

    #[inline(always)]
    pub(super) fn places(&self, v: Slot) -> u32 {
        self.nodes[v].places
    }

    pub(super) fn capacity(&self, v: Slot) -> u32 {
        self.nodes[v].places + self.nodes[v].pinned
    }

    pub(super) fn set_capacity(
        &mut self,
        graph: &Graph,
        v: Slot,
        capacity: u32,
    ) -> Result<(), Error> {
        match capacity.checked_sub(self.nodes[v].pinned) {
            Some(places) => self.nodes[v].places = places,
            None => self.refuse_at(graph, Attempt::Capacity(v), v)?,
        }
        Ok(())
    }

    /// How many more pairs `v` may be in; negative if it is in too many.
    #[inline(always)]
    pub(super) fn room(&self, v: Slot) -> i64 {
        i64::from(self.nodes[v].places) - self.nodes[v].mates.len() as i64
    }

    #[inline]
    pub(super) fn contains(&self, u: Slot, v: Slot) -> bool {
        let (u, v) = if self.of(u).len() <= self.of(v).len() { (u, v) } else { (v, u) };
        self.of(u).iter().any(|&(mate, _)| mate == v)
    }

    #[inline]
    pub(super) fn add(&mut self, u: Slot, v: Slot, weight: i64) {
        for (end, mate) in [(u, v), (v, u)] {
            let mates = &mut self.nodes[end].mates;
            mates.insert(
                mates.partition_point(|&(_, other)| other.0 >= weight),
                (mate, Weight(weight)),
            );
        }
        (self.count, self.weight) = (self.count + 1, self.weight + i128::from(weight));
    }

    /// Returns the weight that the pair had.
    #[inline]
    pub(super) fn remove(&mut self, u: Slot, v: Slot) -> i64 {
        let mut weight: i64 = 0;
        for (end, mate) in [(u, v), (v, u)] {
            let mates = &mut self.nodes[end].mates;
            let position = mates.iter().rposition(|&(other, _)| other == mate);
            weight = mates.remove(position.expect("they are a pair")).1.0;
        }
        (self.count, self.weight) = (self.count - 1, self.weight - i128::from(weight));
        weight
    }

    #[inline(always)]
    pub(super) fn rule_on(&self, u: Slot, v: Slot) -> Option<Rule> {
        self.rules.on(Item::Pair(u, v))
    }

    /// Gives the edge, which must not be among the other pairs, a rule or none. A pin needs a place at each end.
    pub(super) fn set_rule(&mut self, u: Slot, v: Slot, rule: Option<Rule>, weight: i64) {
        self.rules.set(Item::Pair(u, v), rule);
        let edge: (Slot, Slot) = (u.min(v), u.max(v));
        let removed: Option<(i32, i64)> =
            self.pinned_weights.remove(&edge).map(|weight| (-1, weight));
        let added: Option<(i32, i64)> = (rule == Some(Rule::Pin)).then_some((1, weight));
        self.pinned_weights.extend(added.map(|_| (edge, weight)));
        for (step, weight) in removed.into_iter().chain(added) {
            self.count = self.count.strict_add_signed(step as isize);
            self.weight += i128::from(step) * i128::from(weight);
            for end in [u, v] {
                let Node { places, pinned, .. } = &mut self.nodes[end];
                (*places, *pinned) =
                    (places.strict_add_signed(-step), pinned.strict_add_signed(step));
            }
        }
    }

    /// The vertices with which `v` has a pin or a ban.
    pub(super) fn ruled_with(&self, v: Slot) -> Vec<Slot> {
        self.rules.partners(v, Rule::Pin).chain(self.rules.partners(v, Rule::Ban)).collect()
    }

    #[inline(always)]
    pub(super) fn permit_weight(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        match (ends, weight) {
            ([Some(u), Some(v)], Some(Weight(..=0))) if self.rule_on(u, v) == Some(Rule::Pin) => {
                self.rules.refuse(graph, Attempt::Weight(u, v), Item::Pair(u, v))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn permit_rule(
        &self,
        graph: &Graph,
        rule: Rule,
        item: Item<Slot>,
    ) -> Result<(), Error> {
        let (Rule::Pin, Item::Pair(u, v)) = (rule, item) else { return Ok(()) };
        if graph.weight_between(u, v) <= Some(Weight::ZERO) {
            return Err(Error::Unsupported(
                "an edge whose weight is not positive cannot be pinned",
            ));
        }
        let full: Option<Slot> = [u, v].into_iter().find(|&end| self.places(end) == 0);
        full.map_or(Ok(()), |end| self.refuse_at(graph, Attempt::Rule(rule, item), end))
    }

    /// The attempt needs a place that `v` does not have.
    fn refuse_at(&self, graph: &Graph, attempt: Attempt<Slot>, v: Slot) -> Result<(), Error> {
        match self.rules.partners(v, Rule::Pin).next() {
            Some(mate) => self.rules.refuse(graph, attempt, Item::Pair(v, mate)),
            None => Err(Error::Unsupported("a vertex of capacity 0 cannot be in a pinned pair")),
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.nodes.prefetch(v);
    }

    /// Adds the capacities, the pins and the bans to a saved state.
    pub(super) fn save_to(&self, state: &mut saved::State, graph: &Graph) {
        state.put(CAPACITIES, saved::non_default_values(graph, |v| self.capacity(v), |_| 1));
        self.rules.save_to(state);
    }

    /// The capacities, rules and pairs in a saved state. Returns `None` if they do not fit the
    /// graph, or if the rules contradict each other or a capacity.
    pub(super) fn load_from(state: &saved::State, graph: &Graph) -> Option<Self> {
        let mut pairs = Self::none(graph);
        for (v, capacity) in state.get_by_vertex(CAPACITIES, graph)? {
            pairs.set_capacity(graph, v, capacity).ok()?;
        }
        for (rule, item) in Rules::load_from(state, graph, Pinnable::Pair)?.all() {
            pairs.permit_rule(graph, rule, item).ok()?;
            let Item::Pair(u, v) = item else { return None };
            pairs.set_rule(u, v, Some(rule), graph.weight_between(u, v)?.0);
        }
        for (u, v) in state.edges(graph)?.into_iter().map(|(u, v)| (u.slot(), v.slot())) {
            // A pinned pair was added with its rule, and a banned pair must stay out.
            if pairs.rule_on(u, v).is_none() {
                pairs.add(u, v, graph.weight_between(u, v)?.0);
            }
        }
        Some(pairs)
    }

    #[cfg(test)]
    pub(super) fn audit(&self, graph: &Graph) {
        for v in graph.vertices().map(|v| v.slot()) {
            assert!(self.of(v).is_sorted_by(|a, b| a.1 >= b.1));
            for &(mate, weight) in self.of(v) {
                assert!(
                    self.of(mate).contains(&(v, weight))
                        && graph.weight_between(v, mate) == Some(weight)
                );
            }
        }
    }
}
