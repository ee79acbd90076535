//! The pins and bans of one engine. The engine keeps to them; this finds, checks and saves them.

use std::collections::BTreeMap;
use std::fmt::Debug;

use super::{Violation, saved};
use crate::graph::{Attempt, Contradiction, Error, Graph, Item, Pinnable, Rule, Slot, Vertex};

// Public because `Engine` names it; no path outside the crate leads here.
#[derive(Clone, Debug)]
pub struct Rules {
    pub(crate) kind: Pinnable,
    /// Each is filed under all its vertices, with the smaller of two first.
    by_vertex: BTreeMap<(Slot, Item<Slot>), Rule>,
}

fn canonical(item: Item<Slot>) -> Item<Slot> {
    if let Item::Cluster(u, v) = item {
        Item::Cluster(u.min(v), u.max(v))
    } else {
        item.normalized()
    }
}

impl Rules {
    pub(crate) const fn new(kind: Pinnable) -> Self {
        Self { kind, by_vertex: BTreeMap::new() }
    }

    pub(crate) fn take(&self, item: &Item<Slot>) -> bool {
        Pinnable::of(item) == Some(self.kind)
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.by_vertex.is_empty()
    }

    #[inline(always)]
    pub(crate) fn on(&self, item: Item<Slot>) -> Option<Rule> {
        if self.is_empty() { None } else { self.look_up(canonical(item)) }
    }

    #[inline(never)]
    fn look_up(&self, item: Item<Slot>) -> Option<Rule> {
        self.by_vertex.get(&(item.vertices().0, item)).copied()
    }

    /// Returns the rule that the item had.
    pub(crate) fn set(&mut self, item: Item<Slot>, rule: Option<Rule>) -> Option<Rule> {
        let (item, mut before) = (canonical(item), None);
        item.map(|v| {
            before = match rule {
                Some(rule) => self.by_vertex.insert((v, item), rule),
                None => self.by_vertex.remove(&(v, item)),
            };
        });
        before
    }

    /// Those that name `v`.
    pub(crate) fn at(&self, v: Slot) -> impl Iterator<Item = (Rule, Item<Slot>)> {
        let later = self.by_vertex.range((v, Item::Member(Slot(0)))..);
        later.take_while(move |((at, _), _)| *at == v).map(|(&(_, item), &rule)| (rule, item))
    }

    #[inline]
    pub(crate) fn name(&self, v: Slot) -> bool {
        !self.is_empty() && self.at(v).next().is_some()
    }

    /// The other vertices of the items at `v` that have this rule.
    pub(crate) fn partners(&self, v: Slot, wanted: Rule) -> impl Iterator<Item = Slot> {
        let items =
            self.at(v).filter(move |&(rule, _)| rule == wanted).map(|(_, item)| item.vertices());
        items.filter_map(move |(first, second)| if first == v { second } else { Some(first) })
    }

    /// Each once.
    pub(crate) fn all(&self) -> impl Iterator<Item = (Rule, Item<Slot>)> + Clone + Debug {
        let once = self.by_vertex.iter().filter(|((at, item), _)| *at == item.vertices().0);
        once.map(|(&(_, item), &rule)| (rule, item))
    }

    /// The error for an attempt that the rule on this item stands against.
    #[cold]
    pub(crate) fn refuse<T>(
        &self,
        graph: &Graph,
        attempt: Attempt<Slot>,
        item: Item<Slot>,
    ) -> Result<T, Error> {
        let rule: Rule = self.on(item).expect("the item has a rule");
        Err(Error::Contradiction(Contradiction { attempt, rule, item }.map(|v| graph.handle(v))))
    }

    /// Checks that all are about what is in the graph, and that just the pinned items `hold`.
    pub(crate) fn verify(
        &self,
        graph: &Graph,
        holds: impl Fn(Item<Slot>) -> bool,
    ) -> Result<(), Violation> {
        for (rule, item) in self.all() {
            let (first, second): (Vertex, Option<Vertex>) = item.map(|v| graph.named(v)).vertices();
            let fault: &str = match rule {
                _ if !is_in(graph, item) => "a pin or a ban has outlived its vertex or edge",
                Rule::Pin if !holds(item) => "a pinned item is not in the solution",
                Rule::Ban if holds(item) => "a banned item is in the solution",
                _ => continue,
            };
            return Err(Violation::new(fault, [first].into_iter().chain(second)));
        }
        Ok(())
    }

    /// The state with these rules in it.
    pub(crate) fn added_to(&self, mut state: saved::State) -> saved::State {
        for (rule, item) in self.all() {
            let list: &mut Vec<(u32, u32)> =
                if rule == Rule::Pin { &mut state.pins } else { &mut state.bans };
            list.push(match (item, item.vertices()) {
                (Item::Color(v, color), _) => (v.number(), color),
                (_, (first, second)) => (first.number(), second.map_or(0, Slot::number)),
            });
        }
        state
    }

    /// `None` unless each is about what is in the graph, and is listed once.
    pub(crate) fn saved_in(state: &saved::State, graph: &Graph, kind: Pinnable) -> Option<Self> {
        let mut rules = Self::new(kind);
        for (rule, list) in [(Rule::Pin, &state.pins), (Rule::Ban, &state.bans)] {
            for &(first, second) in list {
                let item: Item<Slot> =
                    kind.item::<Slot, ()>(Slot(first), || Ok(Slot(second)), || Ok(second)).ok()?;
                (is_in(graph, item) && rules.set(item, Some(rule)).is_none()).then_some(())?;
            }
        }
        Some(rules)
    }
}

/// Whether the graph has the item's vertices, which must differ, and a pair's edge.
pub(crate) fn is_in(graph: &Graph, item: Item<Slot>) -> bool {
    match (item, item.vertices()) {
        (Item::Pair(u, v), _) => graph.has_edge(u, v),
        (_, (first, second)) => {
            second != Some(first)
                && second.into_iter().chain([first]).all(|v| graph.vertex(v).is_some())
        }
    }
}
