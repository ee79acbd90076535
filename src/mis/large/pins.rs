//! Pins and bans. A vertex that must stay out is *barred*, and so is each neighbour of one that must stay in. The
//! search never lets a barred vertex enter, so it never has a reason to evict the others.

use hashbrown::HashMap;

use super::Large;
use crate::engine::{Context, Meter, Rules};
use crate::graph::{Attempt, Error, Graph, Item, Pinnable, Rule, Slot};

#[derive(Clone, Debug)]
pub(super) struct Pins {
    pub(super) rules: Rules,
    /// How many rules bar each vertex that has any.
    bars: HashMap<Slot, u32>,
}

impl Pins {
    pub(super) fn new(kind: Pinnable) -> Self {
        Self { rules: Rules::new(kind), bars: HashMap::new() }
    }

    /// The engine serves a cover, whose members are the outsiders of the set.
    #[inline(always)]
    pub(super) fn are_for_outsiders(&self) -> bool {
        self.rules.kind == Pinnable::Covering
    }

    #[inline(always)]
    fn item(&self, v: Slot) -> Item<Slot> {
        if self.are_for_outsiders() { Item::Covering(v) } else { Item::Member(v) }
    }

    #[inline(always)]
    fn holds_in(&self, rule: Rule) -> bool {
        (rule == Rule::Pin) != self.are_for_outsiders()
    }

    #[inline(always)]
    pub(super) fn stays_in(&self, v: Slot) -> bool {
        self.rules.on(self.item(v)).is_some_and(|rule| self.holds_in(rule))
    }

    #[inline(always)]
    pub(super) fn permit_edge(&self, graph: &Graph, ends: [Option<Slot>; 2]) -> Result<(), Error> {
        match ends {
            [Some(u), Some(v)] if u != v && self.stays_in(u) && self.stays_in(v) => {
                self.rules.refuse(graph, Attempt::Edge(u, v), self.item(u))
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
        let rivals: &[Slot] =
            if self.holds_in(rule) { graph.adjacent(item.vertices().0) } else { &[] };
        let rival: Option<&Slot> = rivals.iter().find(|&&w| self.stays_in(w));
        rival.map_or(Ok(()), |&w| self.rules.refuse(graph, Attempt::Rule(rule, item), self.item(w)))
    }
}

impl Large {
    /// One rule more or less bars `v`.
    pub(super) fn bar(&mut self, graph: &Graph, v: Slot, is_one_more: bool) {
        let count: u32 = self.pins.bars.remove(&v).unwrap_or(0);
        let count: u32 = if is_one_more { count + 1 } else { count - 1 };
        if count > 0 {
            self.pins.bars.insert(v, count);
        }
        if self.search.set.nodes[v].is_member() {
            self.search.effort.count_forced_work(graph.degree_at(v));
            self.search.evict(v, graph.adjacent(v).iter().copied());
        }
        self.search.set.bar(v, count > 0);
        self.search.freed.push(v);
    }

    /// The edge has come or gone.
    #[inline(always)]
    pub(super) fn bar_across(&mut self, graph: &Graph, u: Slot, v: Slot, is_new: bool) {
        for (end, other) in [(u, v), (v, u)] {
            if self.pins.stays_in(other) {
                self.bar(graph, end, is_new);
            }
        }
    }

    /// Leaves the set to be made maximal.
    pub(super) fn set_rule(&mut self, graph: &Graph, v: Slot, rule: Option<Rule>) {
        let before: Option<Rule> = self.pins.rules.set(self.pins.item(v), rule);
        let holds_in: bool = rule.or(before).is_some_and(|rule| self.pins.holds_in(rule));
        let barred: &[Slot] = if holds_in { graph.adjacent(v) } else { &[v] };
        self.search.effort.count_forced_work(barred.len());
        barred.iter().for_each(|&w| self.bar(graph, w, rule.is_some()));
    }

    pub(super) fn forget_rules_at<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        neighbors: &[Slot],
    ) {
        if self.pins.stays_in(v) {
            neighbors.iter().for_each(|&w| self.bar(cx.graph(), w, false));
        }
        self.pins.rules.set(self.pins.item(v), None);
        self.pins.bars.remove(&v);
    }
}
