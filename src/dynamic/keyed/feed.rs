//! The change feed and the solutions, by key.

use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use hashbrown::HashSet;

use super::Keyed;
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
        let unchanged: HashSet<Item<Vertex>> = self.restored_items(position);
        self.owner.changes_of(position).filter_map(move |change| match change {
            Change::Removed(item) => {
                let restored: bool =
                    !unchanged.is_empty() && unchanged.contains(&self.renewed(item));
                (!restored).then(|| Change::Removed(item.map(|v| self.former_key(v))))
            }
            Change::Added(item) => (!unchanged.contains(&item.normalized()))
                .then(|| Change::Added(item.map(|v| self.key_at(v.slot())))),
        })
    }

    /// All solutions, as [`Dynamic::items`](crate::Dynamic::items) gives them.
    pub fn items(&self) -> impl Iterator<Item = Item<&K>> + Clone + Debug {
        self.owner.items().map(|item| item.map(|v| self.key_at(v.slot())))
    }

    /// The [`items`](Self::items) of the engine at this position in the tuple.
    pub fn items_of(&self, position: usize) -> impl Iterator<Item = Item<&K>> + Clone + Debug {
        self.owner.items_of(position).map(|item| item.map(|v| self.key_at(v.slot())))
    }

    /// The key that a vertex had before the batch.
    fn former_key(&self, v: Vertex) -> &K {
        self.keys.departed.0.get(&v.slot()).unwrap_or_else(|| self.key_at(v.slot()))
    }

    /// An item from before the batch, under the handles that its keys have now.
    fn renewed(&self, item: Item<Vertex>) -> Item<Vertex> {
        item.map(|v| self.vertex(self.former_key(v)).unwrap_or(v)).normalized()
    }

    /// A key that a batch removed and inserted again has a new handle, so the owner lists its
    /// items as removed and as added. By key they did not change.
    fn restored_items(&self, position: usize) -> HashSet<Item<Vertex>> {
        let mut seen: HashSet<Item<Vertex>> = HashSet::new();
        if !self.keys.departed.0.values().any(|key| self.vertex(key).is_some()) {
            return seen;
        }
        let items = self.owner.changes_of(position).map(|change| match change {
            Change::Removed(item) => self.renewed(item),
            Change::Added(item) => item.normalized(),
        });
        items.filter(|&item| !seen.insert(item)).collect()
    }
}
