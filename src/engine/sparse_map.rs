//! A map from vertices to values, for state that only a few vertices have, such as those of high
//! degree. A vertex is named by its *slot*, the number of its place in the graph.

use std::fmt::Debug;
use std::ops::{Index, IndexMut};

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use crate::graph::Slot;

/// A map shrinks once its capacity exceeds four times its length by this many entries. The slack
/// keeps a small map from reallocating as a few vertices come and go.
const SHRINK_SLACK: usize = 16;

/// A map with O(1) operations. Its order of iteration depends only on the insertions and removals,
/// and not on a hash, so an engine that iterates over the map gives the same result in every run.
#[derive(Clone, Debug)]
pub(crate) struct SparseMap<T> {
    /// The vertices in the map.
    slots: Vec<Slot>,
    /// The value of each vertex, in the order of `slots`.
    values: Vec<T>,
    /// The position of each vertex in `slots`.
    positions: HashMap<Slot, u32>,
}

/// A set of a few vertices, with the same reproducible order as a [`SparseMap`].
pub(crate) type SparseSet = SparseMap<()>;

impl<T> Default for SparseMap<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), values: Vec::new(), positions: HashMap::new() }
    }
}

impl<T> SparseMap<T> {
    /// The vertices in the map. An insertion appends, and a removal moves the last into the gap.
    pub(crate) fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// Each vertex with its value, in the order of [`slots`](Self::slots).
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Slot, &T)> + Clone + Debug {
        (0..self.slots.len()).map(|i| (self.slots[i], &self.values[i]))
    }

    /// The value of `v`, if `v` is in the map.
    pub(crate) fn get(&self, v: Slot) -> Option<&T> {
        self.positions.get(&v).map(|&position| &self.values[position as usize])
    }

    /// Whether `v` is in the map.
    pub(crate) fn contains(&self, v: Slot) -> bool {
        self.positions.contains_key(&v)
    }

    /// Adds `v` with this value. If `v` is already in the map, `v` keeps its old value.
    pub(crate) fn insert(&mut self, v: Slot, value: T) {
        if let Entry::Vacant(entry) = self.positions.entry(v) {
            entry.insert(self.slots.len() as u32);
            self.slots.push(v);
            self.values.push(value);
        }
    }

    /// Removes `v` and returns its value, if `v` was in the map.
    pub(crate) fn remove(&mut self, v: Slot) -> Option<T> {
        let position: u32 = self.positions.remove(&v)?;
        self.slots.swap_remove(position as usize);
        let value: T = self.values.swap_remove(position as usize);
        // Unless `v` was the last vertex, another vertex has moved into its position.
        if let Some(&moved) = self.slots.get(position as usize) {
            self.positions.insert(moved, position);
        }
        // Shrinking from a quarter full to half full keeps the amortized cost O(1).
        let len: usize = self.slots.len();
        if self.slots.capacity() > 4 * len + SHRINK_SLACK {
            self.slots.shrink_to(2 * len);
            self.values.shrink_to(2 * len);
            self.positions.shrink_to(2 * len);
        }
        Some(value)
    }
}

impl SparseSet {
    /// Adds `v` to the set if `is_member` holds, and otherwise removes `v`.
    pub(crate) fn set(&mut self, v: Slot, is_member: bool) {
        if is_member {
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
