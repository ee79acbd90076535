//! Pins and bans, by handle. A pin keeps an item in the solution, and a ban keeps it out. Both are
//! called *rules*.

use std::fmt::Debug;

use super::group::{Event, Request};
use super::{Dynamic, Engines, Update};
use crate::engine::{Meter, Rules};
use crate::graph::{Attempt, Error, Item, Pinnable, Rule, Slot, Vertex};

/// Pins and bans.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Keeps an item in the solution, as one update. Returns whether the pin is new. O(log of all pins and bans), and
    /// what the engine needs to make room.
    ///
    /// | Item | Engines | Pinned | Banned |
    /// |---|---|---|---|
    /// | [`Member`](Item::Member) | [`Large`](crate::mis::Large) | in the set | never in it |
    /// | [`Covering`](Item::Covering) | [`Small`](crate::cover::Small) | in the cover | never in it |
    /// | [`Pair`](Item::Pair) | [`Heavy`](crate::matching::Heavy), [`Assignment`](crate::matching::Assignment) | the edge is matched | it never is |
    /// | [`Color`](Item::Color) | [`Few`](crate::coloring::Few) | the vertex has this colour | it never has |
    /// | [`Cluster`](Item::Cluster) | [`Local`](crate::clustering::Local) | the two are in one cluster | they never are |
    ///
    /// Pins and bans hold after every update, and the rest of the solution is built around them. Any update after which
    /// they could not all hold is refused with an [`Error::Contradiction`].
    ///
    /// The item's vertices must be in the graph, and so must the edge of a pair. A pin or a ban ends when one of
    /// them is removed. The exception is a [lasting ban](crate::matching::Assignment::with_lasting_bans), which needs no
    /// edge. If the graph has several engines, all that take this kind of item obey.
    ///
    /// # Example
    /// ```
    /// use symbreak::{Dynamic, Error, Item, coloring::Few};
    ///
    /// let mut exams = Dynamic::new(Few::default());
    /// let (art, law) = (exams.insert_vertex()?, exams.insert_vertex()?);
    /// exams.pin(Item::Color(art, 2))?;
    /// exams.pin(Item::Color(law, 2))?;
    /// assert!(matches!(exams.insert_edge(art, law), Err(Error::Contradiction(_))));
    /// exams.lift(Item::Color(law, 2))?;
    /// exams.insert_edge(art, law)?;
    /// assert_eq!((exams.color(art)?, exams.color(law)?), (2, 0));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn pin(&mut self, item: Item<Vertex>) -> Result<bool, Error> {
        self.update(Update::Pin(item))
    }

    /// Keeps an item out of the solution, as [`pin`](Self::pin) keeps one in.
    pub fn ban(&mut self, item: Item<Vertex>) -> Result<bool, Error> {
        self.update(Update::Ban(item))
    }

    /// Takes away an item's pin or ban, as one update. Returns whether it had one.
    pub fn lift(&mut self, item: Item<Vertex>) -> Result<bool, Error> {
        self.update(Update::Lift(item))
    }

    /// Whether the item is pinned or banned. O(log of all pins and bans).
    pub fn rule_on(&self, item: Item<Vertex>) -> Option<Rule> {
        let rules: &Rules = self.rules_for(&item).ok()?;
        let item: Item<Slot> = self.graph.with_slots(item).ok()?;
        rules.on(item)
    }

    /// All pins and bans. O(1) for each.
    pub fn rules(&self) -> impl Iterator<Item = (Rule, Item<Vertex>)> + Clone + Debug {
        let kinds = [
            Pinnable::Member,
            Pinnable::Covering,
            Pinnable::Pair,
            Pinnable::Color,
            Pinnable::Cluster,
        ];
        let all =
            kinds.into_iter().filter_map(|kind| self.engines.rules_of(kind)).flat_map(Rules::all);
        all.map(|(rule, item)| (rule, self.graph.with_handles(item)))
    }

    /// The pins and bans on items of this kind. Every engine that takes the kind has the same rules,
    /// so the first such engine speaks for all.
    pub(super) fn rules_for<V>(&self, item: &Item<V>) -> Result<&Rules, Error> {
        let rules: Option<&Rules> = Pinnable::of(item).and_then(|kind| self.engines.rules_of(kind));
        rules.ok_or(Error::Unsupported(
            "no engine of this graph takes pins and bans on such an item",
        ))
    }

    /// Pins or bans an item, or with `None` lifts its rule. Returns whether that changed anything.
    #[inline(never)]
    pub(super) fn set_rule(
        &mut self,
        item: Item<Vertex>,
        rule: Option<Rule>,
    ) -> Result<bool, Error> {
        let rules: &Rules = self.rules_for(&item)?;
        let item: Item<Slot> = self.graph.with_slots(item)?;
        let (first, second) = item.vertices();
        if second == Some(first) {
            return Err(Error::SelfLoop);
        }
        let before: Option<Rule> = rules.on(item);
        if before == rule {
            return Ok(false);
        }
        if let Some(rule) = rule {
            // A pin does not replace a ban, nor a ban a pin. The old rule must be lifted first.
            if before.is_some() {
                return rules.refuse(&self.graph, Attempt::Rule(rule, item), item);
            }
            if !rules.fits_graph(&self.graph, rule, item) {
                return Err(Error::NothingToPin);
            }
            let outlasts_edge: bool = rules.outlasts_edge(rule);
            self.engines.permit(&self.graph, Request::Rule { rule, item, outlasts_edge })?;
        }
        self.notify(Event::RuleChanged(item, rule));
        Ok(true)
    }
}
