//! A matching with weights and capacities: the pairs that each vertex is in, and how many it may be in.
//! Weights are in millionths.
//!
//! Pinned pairs are kept apart from the others, and lower the *usable capacity* of their ends. A search
//! can therefore treat a pinned edge as it treats a banned edge: it must leave both alone.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::Objective;
use crate::engine::saved::{self, Field};
use crate::engine::{PerVertex, Rules};
use crate::graph::{Attempt, Error, Graph, Item, Pinnable, Rule, Slot, Weight};

/// The saved capacities: each vertex whose capacity is not 1, with that capacity.
const CAPACITIES: Field<Vec<(u32, u32)>> = Field::new("capacities");

/// The pairs of one vertex.
#[derive(Clone, Debug)]
struct Node {
    /// The mates that are not pinned, with the weights of their edges. The heaviest is first.
    mates: SmallVec<[(Slot, Weight); 1]>,
    /// The capacity of the vertex, less its pinned pairs.
    usable_capacity: u32,
    /// The number of its pinned pairs.
    pinned: u32,
}

/// A new vertex has no pairs, and the capacity 1.
impl Default for Node {
    fn default() -> Self {
        Self { mates: SmallVec::new(), usable_capacity: 1, pinned: 0 }
    }
}

/// A matching with its pins and bans. While an engine repairs it, a vertex may be over its capacity.
#[derive(Clone, Debug)]
pub(super) struct Pairs {
    nodes: PerVertex<Node>,
    /// The number of pairs, pinned or not.
    pub(super) count: usize,
    /// The total weight of all pairs, pinned or not.
    pub(super) weight: i128,
    pub(super) rules: Rules,
    /// The objective, which decides whether an edge whose weight is not positive can be pinned.
    pub(super) objective: Objective,
    /// The weight of each pinned pair, under its ends with the smaller first. The graph no longer has
    /// that weight when the engine hears that the edge is gone.
    pinned_weights: HashMap<(Slot, Slot), i64>,
}

impl Default for Pairs {
    fn default() -> Self {
        Self {
            nodes: PerVertex::default(),
            count: 0,
            weight: 0,
            rules: Rules::new(Pinnable::Pair),
            objective: Objective::default(),
            pinned_weights: HashMap::new(),
        }
    }
}

impl Pairs {
    /// An empty matching of `graph`, with the same objective and the same kind of bans as this one.
    pub(super) fn restarted(&self, graph: &Graph) -> Self {
        Self::empty(graph, self.objective, self.rules.has_lasting_bans)
    }

    /// An empty matching of `graph`.
    fn empty(graph: &Graph, objective: Objective, has_lasting_bans: bool) -> Self {
        let nodes: PerVertex<Node> = PerVertex::filled(graph.slot_bound(), Node::default());
        let mut pairs = Self { nodes, objective, ..Self::default() };
        pairs.rules.has_lasting_bans = has_lasting_bans;
        pairs
    }

    /// Gives a new vertex no pairs, and the capacity 1.
    pub(super) fn insert_vertex(&mut self, v: Slot) {
        self.nodes.init(v, Node::default());
    }

    /// All mates of `v`: the pinned ones first, and then the heaviest.
    pub(super) fn all_of(&self, v: Slot) -> impl Iterator<Item = Slot> {
        let has_pinned: bool = self.nodes.get(v).is_some_and(|node| node.pinned > 0);
        let pinned = has_pinned.then(|| self.rules.partners(v, Rule::Pin)).into_iter().flatten();
        pinned.chain(self.of(v).iter().map(|&(mate, _)| mate))
    }

    /// The mates of `v` that are not pinned, with the weights of their edges. The heaviest is first.
    #[inline(always)]
    pub(super) fn of(&self, v: Slot) -> &[(Slot, Weight)] {
        self.nodes.get(v).map_or(&[], |node| &node.mates)
    }

    /// In how many pairs `v` may be, besides its pinned pairs.
    #[inline(always)]
    pub(super) fn usable_capacity(&self, v: Slot) -> u32 {
        self.nodes[v].usable_capacity
    }

    /// In how many pairs `v` may be, pinned or not.
    pub(super) fn capacity(&self, v: Slot) -> u32 {
        self.nodes[v].usable_capacity + self.nodes[v].pinned
    }

    /// Sets the capacity of `v`, which must cover its pinned pairs. No pair is removed.
    pub(super) fn set_capacity(
        &mut self,
        graph: &Graph,
        v: Slot,
        capacity: u32,
    ) -> Result<(), Error> {
        match capacity.checked_sub(self.nodes[v].pinned) {
            Some(usable) => self.nodes[v].usable_capacity = usable,
            None => self.refuse_for_capacity(graph, Attempt::Capacity(v), v)?,
        }
        Ok(())
    }

    /// In how many more pairs `v` may be. The result is negative if `v` is over its capacity.
    #[inline(always)]
    pub(super) fn spare_capacity(&self, v: Slot) -> i64 {
        i64::from(self.nodes[v].usable_capacity) - self.nodes[v].mates.len() as i64
    }

    /// Whether `u` and `v` are a pair that is not pinned.
    #[inline]
    pub(super) fn contains(&self, u: Slot, v: Slot) -> bool {
        let (u, v) = if self.of(u).len() <= self.of(v).len() { (u, v) } else { (v, u) };
        self.of(u).iter().any(|&(mate, _)| mate == v)
    }

    /// Makes `u` and `v` a pair of this weight, whatever their capacities.
    #[inline]
    pub(super) fn add(&mut self, u: Slot, v: Slot, weight: i64) {
        for (end, mate) in [(u, v), (v, u)] {
            let mates = &mut self.nodes[end].mates;
            let position: usize = mates.partition_point(|&(_, other)| other.0 >= weight);
            mates.insert(position, (mate, Weight(weight)));
        }
        self.count += 1;
        self.weight += i128::from(weight);
    }

    /// Removes the pair of `u` and `v`, which must not be pinned. Returns the weight that it had.
    #[inline]
    pub(super) fn remove(&mut self, u: Slot, v: Slot) -> i64 {
        let mut weight = Weight::ZERO;
        for (end, mate) in [(u, v), (v, u)] {
            let mates = &mut self.nodes[end].mates;
            // The search starts at the lightest pair, which is the likeliest to go.
            let position: Option<usize> = mates.iter().rposition(|&(other, _)| other == mate);
            (_, weight) = mates.remove(position.expect("they are a pair"));
        }
        self.count -= 1;
        self.weight -= i128::from(weight.0);
        weight.0
    }

    /// The pin or ban on the pair of `u` and `v`, if it has either.
    #[inline(always)]
    pub(super) fn rule_on(&self, u: Slot, v: Slot) -> Option<Rule> {
        self.rules.on(Item::Pair(u, v))
    }

    /// The rule that the pair of `u` and `v` keeps when its edge is removed: a lasting ban, or none.
    #[inline(always)]
    pub(super) fn rule_without_edge(&self, u: Slot, v: Slot) -> Option<Rule> {
        self.rule_on(u, v).filter(|&rule| self.rules.outlasts_edge(rule))
    }

    /// Gives the pair of `u` and `v` this rule, or none. The two must not be an unpinned pair at present.
    /// A pin needs usable capacity at both ends, and `weight` is the weight of the edge that it pins.
    pub(super) fn set_rule(&mut self, u: Slot, v: Slot, rule: Option<Rule>, weight: i64) {
        self.rules.set(Item::Pair(u, v), rule);
        let edge: (Slot, Slot) = (u.min(v), u.max(v));
        if let Some(old_weight) = self.pinned_weights.remove(&edge) {
            self.count -= 1;
            self.weight -= i128::from(old_weight);
            for end in [u, v] {
                self.nodes[end].usable_capacity += 1;
                self.nodes[end].pinned -= 1;
            }
        }
        if rule == Some(Rule::Pin) {
            self.pinned_weights.insert(edge, weight);
            self.count += 1;
            self.weight += i128::from(weight);
            for end in [u, v] {
                self.nodes[end].usable_capacity -= 1;
                self.nodes[end].pinned += 1;
            }
        }
    }

    /// The vertices with which `v` has a pin or a ban.
    pub(super) fn ruled_with(&self, v: Slot) -> Vec<Slot> {
        self.rules.partners(v, Rule::Pin).chain(self.rules.partners(v, Rule::Ban)).collect()
    }

    /// Refuses a new weight for a pinned edge, if no edge of that weight may be matched.
    #[inline(always)]
    pub(super) fn permit_weight(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        let ([Some(u), Some(v)], Some(weight)) = (ends, weight) else { return Ok(()) };
        if self.objective.value(weight) <= 0 && self.rule_on(u, v) == Some(Rule::Pin) {
            return self.rules.refuse(graph, Attempt::Weight(u, v), Item::Pair(u, v));
        }
        Ok(())
    }

    /// Refuses a pin on an edge that may not be matched, or at a vertex whose capacity is used up by pins.
    pub(super) fn permit_rule(
        &self,
        graph: &Graph,
        rule: Rule,
        item: Item<Slot>,
    ) -> Result<(), Error> {
        let (Rule::Pin, Item::Pair(u, v)) = (rule, item) else { return Ok(()) };
        if graph.weight_between(u, v).is_none_or(|weight| self.objective.value(weight) <= 0) {
            return Err(Error::Unsupported(
                "an edge whose weight is not positive cannot be pinned",
            ));
        }
        for end in [u, v] {
            if self.usable_capacity(end) == 0 {
                return self.refuse_for_capacity(graph, Attempt::Rule(rule, item), end);
            }
        }
        Ok(())
    }

    /// The error for an attempt after which `v` would have more pinned pairs than its capacity.
    fn refuse_for_capacity(
        &self,
        graph: &Graph,
        attempt: Attempt<Slot>,
        v: Slot,
    ) -> Result<(), Error> {
        match self.rules.partners(v, Rule::Pin).next() {
            Some(mate) => self.rules.refuse(graph, attempt, Item::Pair(v, mate)),
            None => Err(Error::Unsupported("a vertex of capacity 0 cannot be in a pinned pair")),
        }
    }

    /// Starts loading the pairs of `v`.
    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.nodes.prefetch(v);
    }

    /// Adds the capacities and the rules to a saved state. The pairs are saved as the solution.
    pub(super) fn save_to(&self, state: &mut saved::State, graph: &Graph) {
        state.put(CAPACITIES, saved::non_default_values(graph, |v| self.capacity(v), |_| 1));
        self.rules.save_to(state);
    }

    /// The capacities, rules and pairs in a saved state. Returns `None` if they do not fit the
    /// graph, or if the rules contradict each other or a capacity.
    pub(super) fn load_from(
        state: &saved::State,
        graph: &Graph,
        objective: Objective,
    ) -> Option<Self> {
        let rules: Rules = Rules::load_from(state, graph, Pinnable::Pair)?;
        let mut pairs = Self::empty(graph, objective, rules.has_lasting_bans);
        for (v, capacity) in state.get_by_vertex(CAPACITIES, graph)? {
            pairs.set_capacity(graph, v, capacity).ok()?;
        }
        for (rule, item) in rules.all() {
            pairs.permit_rule(graph, rule, item).ok()?;
            let Item::Pair(u, v) = item else { return None };
            // A lasting ban may have no edge, and needs no weight.
            pairs.set_rule(
                u,
                v,
                Some(rule),
                graph.weight_between(u, v).map_or(0, Weight::millionths),
            );
        }
        for (u, v) in state.edges(graph)?.into_iter().map(|(u, v)| (u.slot(), v.slot())) {
            // A pinned pair was added with its rule, and a banned pair must stay out.
            if pairs.rule_on(u, v).is_none() {
                pairs.add(u, v, graph.weight_between(u, v)?.0);
            }
        }
        Some(pairs)
    }

    /// Panics unless each pair is listed at both ends, in order, with the weight of its edge.
    #[cfg(test)]
    pub(super) fn audit(&self, graph: &Graph) {
        for v in graph.vertices().map(|v| v.slot()) {
            assert!(self.of(v).is_sorted_by(|a, b| a.1 >= b.1));
            for &(mate, weight) in self.of(v) {
                assert!(self.of(mate).contains(&(v, weight)));
                assert_eq!(graph.weight_between(v, mate), Some(weight));
            }
        }
    }
}
