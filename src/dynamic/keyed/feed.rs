//! The change feed and the solutions, by key.

use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use hashbrown::HashSet;

use super::Keyed;
use super::keys::Keys;
use crate::dynamic::{Change, Engines};
use crate::engine::{Item, Meter};
use crate::graph::Vertex;

impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// The net changes of the last update or batch, as [`Dynamic::changes`](crate::Dynamic::changes) gives them.
    pub fn changes(&self) -> impl Iterator<Item = Change<&K>> + Clone + Debug {
        (0..self.owner.engine_count()).flat_map(|position| self.changes_of(position))
    }

    /// The [`changes`](Self::changes) of the engine at this position in the tuple.
    pub fn changes_of(&self, position: usize) -> impl Iterator<Item = Change<&K>> + Clone + Debug {
        self.keys.changes_by_key(self.owner.changes_of(position))
    }

    /// All solutions, as [`Dynamic::items`](crate::Dynamic::items) gives them.
    pub fn items(&self) -> impl Iterator<Item = Item<&K>> + Clone + Debug {
        self.owner.items().map(|item| self.keys.with_keys(item))
    }

    /// The [`items`](Self::items) of the engine at this position in the tuple.
    pub fn items_of(&self, position: usize) -> impl Iterator<Item = Item<&K>> + Clone + Debug {
        self.owner.items_of(position).map(|item| self.keys.with_keys(item))
    }
}

impl<K: Hash + Eq, S: BuildHasher> Keys<K, S> {
    /// The same item with keys in place of handles, which must be valid.
    pub(super) fn with_keys(&self, item: Item<Vertex>) -> Item<&K> {
        item.map(|v| self.key(v.slot()))
    }

    /// Turns one engine's feed by handle into its feed by key.
    fn changes_by_key(
        &self,
        changes: impl Iterator<Item = Change<Vertex>> + Clone + Debug,
    ) -> impl Iterator<Item = Change<&K>> + Clone + Debug {
        let unchanged: HashSet<Item<Vertex>> = self.items_unchanged_by_key(changes.clone());
        changes.filter_map(move |change| {
            // The set is nearly always empty, and then no key needs to be looked up.
            if !unchanged.is_empty() && unchanged.contains(&self.by_current_handles(change)) {
                return None;
            }
            Some(match change {
                Change::Removed(item) => Change::Removed(item.map(|v| self.key_before_batch(v))),
                Change::Added(item) => Change::Added(self.with_keys(item)),
            })
        })
    }

    /// The key that the vertex `v` had when the batch began.
    fn key_before_batch(&self, v: Vertex) -> &K {
        self.removed.get(v.slot()).unwrap_or_else(|| self.key(v.slot()))
    }

    /// The item of a change, under the handles that its keys have now, and in the form in which equal
    /// items compare equal.
    fn by_current_handles(&self, change: Change<Vertex>) -> Item<Vertex> {
        let item: Item<Vertex> = match change {
            Change::Removed(item) => item.map(|v| self.find(self.key_before_batch(v)).unwrap_or(v)),
            Change::Added(item) => item,
        };
        item.normalized()
    }

    /// The items that have changed by handle but not by key. A key that the batch removed and
    /// inserted again has a new handle, so the feed by handle lists its item as removed and as added.
    fn items_unchanged_by_key(
        &self,
        changes: impl Iterator<Item = Change<Vertex>>,
    ) -> HashSet<Item<Vertex>> {
        let mut unchanged: HashSet<Item<Vertex>> = HashSet::new();
        let has_returning_key: bool = self.removed.names().any(|key| self.find(key).is_some());
        if !has_returning_key {
            return unchanged;
        }
        let mut seen: HashSet<Item<Vertex>> = HashSet::new();
        for change in changes {
            let item: Item<Vertex> = self.by_current_handles(change);
            if !seen.insert(item) {
                unchanged.insert(item);
            }
        }
        unchanged
    }
}
