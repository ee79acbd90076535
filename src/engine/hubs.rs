//! Extra state for the few vertices of high degree.

use std::ops::{Index, IndexMut};

use hashbrown::HashMap;

use crate::graph::Slot;

/// A map from hubs to their state, whose order depends on the updates and not on a hash.
#[derive(Clone, Debug)]
pub(crate) struct Hubs<T> {
    slots: Vec<Slot>,
    states: Vec<T>,
    positions: HashMap<Slot, usize>,
}

impl<T> Default for Hubs<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), states: Vec::new(), positions: HashMap::new() }
    }
}

impl<T> Hubs<T> {
    pub(crate) fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub(crate) fn insert(&mut self, hub: Slot, state: T) {
        let previous: Option<usize> = self.positions.insert(hub, self.slots.len());
        debug_assert!(previous.is_none());
        self.slots.push(hub);
        self.states.push(state);
    }

    pub(crate) fn remove(&mut self, hub: Slot) -> T {
        let at: usize = self.positions.remove(&hub).expect("the vertex is a hub");
        self.slots.swap_remove(at);
        if let Some(&moved) = self.slots.get(at) {
            self.positions.insert(moved, at);
        }
        self.states.swap_remove(at)
    }
}

impl<T> Index<Slot> for Hubs<T> {
    type Output = T;

    #[inline]
    fn index(&self, hub: Slot) -> &T {
        &self.states[self.positions[&hub]]
    }
}

impl<T> IndexMut<Slot> for Hubs<T> {
    #[inline]
    fn index_mut(&mut self, hub: Slot) -> &mut T {
        &mut self.states[self.positions[&hub]]
    }
}
