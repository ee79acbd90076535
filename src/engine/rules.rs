//! The rules that a user has set for one engine.
//!
//! A *rule* is about one item of the solution, such as a member or a matched edge. A *pin* keeps
//! the item in the solution, and a *ban* keeps the item out. Obeying the rules is the engine's job.
//! This file stores, finds, verifies and saves them.

use std::collections::BTreeMap;
use std::fmt::Debug;

use super::Violation;
use super::saved::{Field, State};
use crate::graph::{Attempt, Contradiction, Error, Graph, Item, Pinnable, Rule, Slot, Vertex};

/// The saved pins. Each is the two numbers that [`encode`] gives for its item.
const PINS: Field<Vec<(u32, u32)>> = Field::new("pins");
/// The saved bans, in the same form as the pins.
const BANS: Field<Vec<(u32, u32)>> = Field::new("bans");
/// Saved as 1 if bans on pairs outlast their edges.
const LASTING_BANS: Field<Option<u16>> = Field::new("lasting_bans");

/// The pins and bans of one engine.
// Public because `Engine` names this type; no path outside the crate leads here.
#[derive(Clone, Debug)]
pub struct Rules {
    /// The one kind of item that this engine can pin and ban.
    pub(crate) kind: Pinnable,
    /// Whether a ban on a pair needs no edge, and so ends only with one of its vertices.
    pub(crate) has_lasting_bans: bool,
    /// The rule on each [`canonical`] item, stored once under each vertex of the item. The map is
    /// ordered, so the rules at one vertex form a range.
    by_vertex: BTreeMap<(Slot, Item<Slot>), Rule>,
}

impl Rules {
    /// An empty set of rules about items of this kind.
    pub(crate) const fn new(kind: Pinnable) -> Self {
        Self { kind, has_lasting_bans: false, by_vertex: BTreeMap::new() }
    }

    /// Whether `item` is of the kind that these rules are about.
    pub(crate) fn accepts(&self, item: &Item<Slot>) -> bool {
        Pinnable::of(item) == Some(self.kind)
    }

    /// Whether the graph has what this rule on `item` needs: the item's vertices, which must differ, and
    /// the edge of a pair unless the rule is a lasting ban.
    pub(crate) fn fits_graph(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> bool {
        if let Item::Pair(u, v) = item
            && !self.outlasts_edge(rule)
        {
            return graph.has_edge(u, v);
        }
        let (first, second) = item.vertices();
        second != Some(first) && vertices_of(item).all(|v| graph.vertex(v).is_some())
    }

    /// Whether this rule on a pair stays when the pair's edge is removed.
    #[inline]
    pub(crate) fn outlasts_edge(&self, rule: Rule) -> bool {
        rule == Rule::Ban && self.has_lasting_bans
    }

    /// Whether there is no pin and no ban.
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.by_vertex.is_empty()
    }

    /// The rule on `item`, if the item is pinned or banned.
    #[inline(always)]
    pub(crate) fn on(&self, item: Item<Slot>) -> Option<Rule> {
        // Most engines have no rules, so only this test is inlined into their searches.
        if self.is_empty() { None } else { self.look_up(canonical(item)) }
    }

    /// The rule on an item that is already [`canonical`].
    #[inline(never)]
    fn look_up(&self, item: Item<Slot>) -> Option<Rule> {
        let (first, _) = item.vertices();
        self.by_vertex.get(&(first, item)).copied()
    }

    /// Gives `item` this rule, or with `None` removes its rule. Returns the previous rule.
    pub(crate) fn set(&mut self, item: Item<Slot>, rule: Option<Rule>) -> Option<Rule> {
        let item: Item<Slot> = canonical(item);
        let mut previous: Option<Rule> = None;
        for v in vertices_of(item) {
            previous = match rule {
                Some(rule) => self.by_vertex.insert((v, item), rule),
                None => self.by_vertex.remove(&(v, item)),
            };
        }
        previous
    }

    /// The rules on the items that include the vertex `v`.
    pub(crate) fn at(&self, v: Slot) -> impl Iterator<Item = (Rule, Item<Slot>)> {
        // No item sorts before this one, so the range starts at the first rule of `v`.
        let least_item: Item<Slot> = Item::Member(Slot(0));
        self.by_vertex
            .range((v, least_item)..)
            .take_while(move |((vertex, _), _)| *vertex == v)
            .map(|(&(_, item), &rule)| (rule, item))
    }

    /// Whether any pinned or banned item includes the vertex `v`.
    #[inline]
    pub(crate) fn any_at(&self, v: Slot) -> bool {
        !self.is_empty() && self.at(v).next().is_some()
    }

    /// The vertices that share with `v` an item whose rule is `wanted`. For a matching and
    /// [`Rule::Pin`], these are the pinned mates of `v`.
    pub(crate) fn partners(&self, v: Slot, wanted: Rule) -> impl Iterator<Item = Slot> {
        self.at(v).filter_map(move |(rule, item)| {
            if rule != wanted {
                return None;
            }
            let (first, second) = item.vertices();
            if first == v { second } else { Some(first) }
        })
    }

    /// Every rule with its item, each once.
    pub(crate) fn all(&self) -> impl Iterator<Item = (Rule, Item<Slot>)> + Clone + Debug {
        // An item of two vertices is stored twice. Take the copy under its first vertex.
        self.by_vertex
            .iter()
            .filter(|((vertex, item), _)| *vertex == item.vertices().0)
            .map(|(&(_, item), &rule)| (rule, item))
    }

    /// Returns the error that says that `attempt` contradicts the rule on `item`. The item must
    /// have a rule.
    #[cold]
    pub(crate) fn refuse<T>(
        &self,
        graph: &Graph,
        attempt: Attempt<Slot>,
        item: Item<Slot>,
    ) -> Result<T, Error> {
        let rule: Rule = self.on(item).expect("the item has a rule");
        let contradiction: Contradiction<Slot> = Contradiction { attempt, rule, item };
        Err(Error::Contradiction(contradiction.map(|v| graph.handle(v))))
    }

    /// Checks that the item of each rule is in the graph, that each pinned item is in the solution,
    /// and that no banned item is.
    pub(crate) fn verify(
        &self,
        graph: &Graph,
        is_in_solution: impl Fn(Item<Slot>) -> bool,
    ) -> Result<(), Violation> {
        for (rule, item) in self.all() {
            let fault: &str = if !self.fits_graph(graph, rule, item) {
                "a pin or a ban has outlived its vertex or edge"
            } else if rule == Rule::Pin && !is_in_solution(item) {
                "a pinned item is not in the solution"
            } else if rule == Rule::Ban && is_in_solution(item) {
                "a banned item is in the solution"
            } else {
                continue;
            };
            let at_fault: Item<Vertex> = item.map(|v| graph.named(v));
            return Err(Violation::new(fault, vertices_of(at_fault)));
        }
        Ok(())
    }

    /// Adds the pins and the bans to a saved state.
    pub(crate) fn save_to(&self, state: &mut State) {
        let mut pins: Vec<(u32, u32)> = Vec::new();
        let mut bans: Vec<(u32, u32)> = Vec::new();
        for (rule, item) in self.all() {
            match rule {
                Rule::Pin => pins.push(encode(item)),
                Rule::Ban => bans.push(encode(item)),
            }
        }
        state.put(PINS, pins);
        state.put(BANS, bans);
        state.put(LASTING_BANS, self.has_lasting_bans.then_some(1));
    }

    /// The rules in a saved state, read as items of this kind. Returns `None` if an item is not in
    /// the graph or is listed twice.
    pub(crate) fn load_from(state: &State, graph: &Graph, kind: Pinnable) -> Option<Self> {
        let mut rules = Self::new(kind);
        rules.has_lasting_bans = match state.get(LASTING_BANS)? {
            None => false,
            Some(1) if kind == Pinnable::Pair => true,
            Some(_) => return None,
        };
        for (rule, field) in [(Rule::Pin, PINS), (Rule::Ban, BANS)] {
            for numbers in state.get(field)? {
                let item: Item<Slot> = decode(kind, numbers)?;
                if !rules.fits_graph(graph, rule, item) || rules.on(item).is_some() {
                    return None;
                }
                rules.set(item, Some(rule));
            }
        }
        Some(rules)
    }
}

/// The form of `item` under which its rule is stored: of two vertices, the smaller comes first.
fn canonical(item: Item<Slot>) -> Item<Slot> {
    match item {
        // In a solution the second vertex is the pivot, so `normalized` keeps the order. In a rule
        // the two vertices are just to share a cluster.
        Item::Cluster(u, v) => Item::Cluster(u.min(v), u.max(v)),
        _ => item.normalized(),
    }
}

/// The one or two vertices of `item`.
fn vertices_of<V>(item: Item<V>) -> impl Iterator<Item = V> {
    let (first, second) = item.vertices();
    std::iter::once(first).chain(second)
}

/// The two numbers that an item is saved as: its vertex, and then its second vertex or its colour,
/// or 0 if the item has neither.
fn encode(item: Item<Slot>) -> (u32, u32) {
    if let Item::Color(v, color) = item {
        return (v.number(), color);
    }
    let (first, second) = item.vertices();
    (first.number(), second.map_or(0, Slot::number))
}

/// The item of this kind that [`encode`] turns into these two numbers.
fn decode(kind: Pinnable, (first, second): (u32, u32)) -> Option<Item<Slot>> {
    let as_vertex = || Ok(Slot(second));
    let as_color = || Ok(second);
    kind.item::<Slot, ()>(Slot(first), as_vertex, as_color).ok()
}
