//! State for a few vertices only, such as the hubs.

use std::fmt::Debug;
use std::ops::{Index, IndexMut};

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use crate::graph::Slot;

/// A map with O(1) operations, whose order depends on the updates and not on a hash.
#[derive(Clone, Debug)]
pub(crate) struct SparseMap<T> {
    slots: Vec<Slot>,
    values: Vec<T>,
    positions: HashMap<Slot, u32>,
}

pub(crate) type SparseSet = SparseMap<()>;

impl<T> Default for SparseMap<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), values: Vec::new(), positions: HashMap::new() }
    }
}

impl<T> SparseMap<T> {
    pub(crate) fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Slot, &T)> + Clone + Debug {
        (0..self.slots.len()).map(|at| (self.slots[at], &self.values[at]))
    }

    pub(crate) fn get(&self, v: Slot) -> Option<&T> {
        self.positions.get(&v).map(|&at| &self.values[at as usize])
    }

    pub(crate) fn contains(&self, v: Slot) -> bool {
        self.positions.contains_key(&v)
    }

    /// Does nothing if the vertex is there.
    pub(crate) fn insert(&mut self, v: Slot, value: T) {
        if let Entry::Vacant(entry) = self.positions.entry(v) {
            entry.insert(self.slots.len() as u32);
            self.slots.push(v);
            self.values.push(value);
        }
    }

    pub(crate) fn remove(&mut self, v: Slot) -> Option<T> {
        let at: u32 = self.positions.remove(&v)?;
        self.slots.swap_remove(at as usize);
        if let Some(&moved) = self.slots.get(at as usize) {
            self.positions.insert(moved, at);
        }
        let value: T = self.values.swap_remove(at as usize);
        if self.slots.capacity() > 4 * self.slots.len() + 16 {
            self.slots.shrink_to(2 * self.slots.len());
            self.values.shrink_to(2 * self.slots.len());
            self.positions.shrink_to(2 * self.slots.len());
        }
        Some(value)
    }
}

impl SparseSet {
    pub(crate) fn set(&mut self, v: Slot, present: bool) {
        if present {
            self.insert(v, ());
        } else {
            self.remove(v);
        }
    }
}

impl<T> Index<Slot> for SparseMap<T> {
    type Output = T;

    #[inline]
    fn index(&self, v: Slot) -> &T {
        &self.values[self.positions[&v] as usize]
    }
}

impl<T> IndexMut<Slot> for SparseMap<T> {
    #[inline]
    fn index_mut(&mut self, v: Slot) -> &mut T {
        &mut self.values[self.positions[&v] as usize]
    }
}
