//! Pins and bans in an independent set.
//!
//! A vertex that must stay out is *barred*, and so is each neighbour of a vertex that must stay in. The search
//! never lets a barred vertex enter, so it never has a reason to evict a vertex that must stay in.

use hashbrown::HashMap;

use super::Large;
use crate::engine::Rules;
use crate::graph::{Attempt, Error, Graph, Item, Pinnable, Rule, Slot};

/// The pins and bans, and the vertices that they bar.
#[derive(Clone, Debug)]
pub(super) struct Pins {
    pub(super) rules: Rules,
    /// For each barred vertex, how many rules bar it.
    bars: HashMap<Slot, u32>,
}

impl Pins {
    /// No rules yet, on the members of a set or of a cover.
    pub(super) fn new(kind: Pinnable) -> Self {
        Self { rules: Rules::new(kind), bars: HashMap::new() }
    }

    /// Whether the engine serves a vertex cover, which consists of the vertices outside the independent set.
    #[inline(always)]
    pub(super) fn serve_a_cover(&self) -> bool {
        self.rules.kind == Pinnable::Covering
    }

    /// The item that a rule about `v` names.
    #[inline(always)]
    fn item(&self, v: Slot) -> Item<Slot> {
        if self.serve_a_cover() { Item::Covering(v) } else { Item::Member(v) }
    }

    /// Whether this rule keeps its vertex in the independent set. For a cover, it is a ban that does so.
    #[inline(always)]
    fn keeps_in(&self, rule: Rule) -> bool {
        (rule == Rule::Pin) != self.serve_a_cover()
    }

    /// Whether a rule keeps `v` in the independent set.
    #[inline(always)]
    pub(super) fn must_stay_in(&self, v: Slot) -> bool {
        self.rules.on(self.item(v)).is_some_and(|rule| self.keeps_in(rule))
    }

    /// Refuses an edge between two vertices that must both stay in the set.
    #[inline(always)]
    pub(super) fn permit_edge(&self, graph: &Graph, ends: [Option<Slot>; 2]) -> Result<(), Error> {
        match ends {
            [Some(u), Some(v)] if u != v && self.must_stay_in(u) && self.must_stay_in(v) => {
                self.rules.refuse(graph, Attempt::Edge(u, v), self.item(u))
            }
            _ => Ok(()),
        }
    }

    /// Refuses a rule that would keep a vertex in the set beside a neighbour that must stay in.
    pub(super) fn permit_rule(
        &self,
        graph: &Graph,
        rule: Rule,
        item: Item<Slot>,
    ) -> Result<(), Error> {
        if !self.keeps_in(rule) {
            return Ok(());
        }
        let (v, _) = item.vertices();
        match graph.adjacent(v).iter().find(|&&neighbor| self.must_stay_in(neighbor)) {
            Some(&rival) => self.rules.refuse(graph, Attempt::Rule(rule, item), self.item(rival)),
            None => Ok(()),
        }
    }
}

// These leave the set to be made maximal by the caller.
impl Large {
    /// Counts one more rule that bars `v`, or one fewer. A member that is barred leaves the set.
    fn count_bar(&mut self, graph: &Graph, v: Slot, is_one_more: bool) {
        let before: u32 = self.pins.bars.remove(&v).unwrap_or(0);
        let count: u32 = if is_one_more { before + 1 } else { before - 1 };
        if count > 0 {
            self.pins.bars.insert(v, count);
        }
        if self.search.set.nodes[v].is_member() {
            self.search.effort.count_forced_work(graph.degree_at(v));
            self.search.evict(v, graph.adjacent(v).iter().copied());
        }
        self.search.set.set_barred(v, count > 0);
        self.search.freed.push(v);
    }

    /// Updates the bars after the edge between `u` and `v` has been inserted or removed.
    #[inline(always)]
    pub(super) fn update_bars_across(
        &mut self,
        graph: &Graph,
        u: Slot,
        v: Slot,
        is_inserted: bool,
    ) {
        for (end, other) in [(u, v), (v, u)] {
            if self.pins.must_stay_in(other) {
                self.count_bar(graph, end, is_inserted);
            }
        }
    }

    /// Gives `v` a rule, or lifts its rule, and updates the bars.
    pub(super) fn set_rule(&mut self, graph: &Graph, v: Slot, rule: Option<Rule>) {
        let before: Option<Rule> = self.pins.rules.set(self.pins.item(v), rule);
        let keeps_in: bool = rule.or(before).is_some_and(|rule| self.pins.keeps_in(rule));
        let barred: &[Slot] = if keeps_in { graph.adjacent(v) } else { &[v] };
        self.search.effort.count_forced_work(barred.len());
        for &w in barred {
            self.count_bar(graph, w, rule.is_some());
        }
    }

    /// Forgets the rule and the bars of the removed vertex `v`, which had these neighbours.
    pub(super) fn forget_rules_at(&mut self, graph: &Graph, v: Slot, neighbors: &[Slot]) {
        if self.pins.must_stay_in(v) {
            for &neighbor in neighbors {
                self.count_bar(graph, neighbor, false);
            }
        }
        self.pins.rules.set(self.pins.item(v), None);
        self.pins.bars.remove(&v);
    }
}
