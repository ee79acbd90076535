//! Pins and bans, by key.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use super::Keyed;
use crate::dynamic::Engines;
use crate::engine::Meter;
use crate::graph::{Error, Item, Rule, Vertex};

/// Pins and bans.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Keeps an item in the solution, as [`Dynamic::pin`](crate::Dynamic::pin) describes. A key that is not in the
    /// graph is an error.
    ///
    /// # Example
    /// ```
    /// use symbreak::{Item, Keyed, matching::Assignment};
    ///
    /// let mut rides = Keyed::new(Assignment::default());
    /// rides.insert_weighted_edge("ada", "van", 0.5)?;
    /// rides.pin(Item::Pair("ada", "van"))?; // confirmed
    /// rides.insert_weighted_edge("bo", "van", 0.9)?;
    /// assert_eq!(rides.mate("van"), Some(&"ada"));
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn pin<Q: Hash + Eq + ?Sized>(&mut self, item: Item<&Q>) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.run_single_update(|mut step| step.set_rule(item, Some(Rule::Pin)))
    }

    /// Keeps an item out of the solution, as [`pin`](Self::pin) keeps one in.
    pub fn ban<Q: Hash + Eq + ?Sized>(&mut self, item: Item<&Q>) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.run_single_update(|mut step| step.set_rule(item, Some(Rule::Ban)))
    }

    /// Takes away an item's pin or ban, as one update. Returns whether it had one.
    pub fn lift<Q: Hash + Eq + ?Sized>(&mut self, item: Item<&Q>) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.run_single_update(|mut step| step.set_rule(item, None))
    }

    /// Whether the item is pinned or banned. O(log of all pins and bans).
    pub fn rule_on<Q: Hash + Eq + ?Sized>(&self, item: Item<&Q>) -> Option<Rule>
    where
        K: Borrow<Q>,
    {
        let item: Item<Vertex> = self.keys.find_item(item)?;
        self.owner.rule_on(item)
    }

    /// All pins and bans. O(1) for each.
    pub fn rules(&self) -> impl Iterator<Item = (Rule, Item<&K>)> + Clone + Debug {
        self.owner.rules().map(|(rule, item)| (rule, self.keys.with_keys(item)))
    }
}
