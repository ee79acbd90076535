//! What a node knows of its neighbours' labels.

use std::hash::Hash;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use crate::engine::SparseMap;
use crate::graph::Slot;

/// The excerpts that the neighbours have last shown. A new link is missing until its ends have shown
/// each other theirs, at the end of an epoch.
#[derive(Clone, Debug)]
pub struct View<E> {
    /// A new node shows `None` until its first fix.
    shown: SparseMap<Option<E>>,
    counts: HashMap<E, u32>,
    degree: u32,
    /// The neighbours whose grants this node holds, with their offers.
    pub(super) grants: HashMap<Slot, Option<E>>,
    /// This node came with edges, and has not had its first fix.
    pub(super) is_hidden: bool,
}

impl<E: Copy + Eq + Hash> View<E> {
    pub(super) fn new() -> Self {
        Self {
            shown: SparseMap::default(),
            counts: HashMap::new(),
            degree: 0,
            grants: HashMap::new(),
            is_hidden: false,
        }
    }

    /// The number of neighbours in view. O(1).
    pub fn degree(&self) -> u32 {
        self.degree
    }

    /// How many of them show this excerpt. O(1).
    pub fn count(&self, excerpt: E) -> u32 {
        self.counts.get(&excerpt).copied().unwrap_or(0)
    }

    /// Each of them, with its excerpt. O(1) for each.
    pub fn iter(&self) -> impl Iterator<Item = (Slot, E)> + Clone + std::fmt::Debug {
        self.shown.iter().filter_map(|(w, &excerpt)| Some((w, excerpt?)))
    }

    /// During a fix, the [offer](super::Fixable::offer) of a neighbour. It is current, apart from what
    /// [`unlink`](super::Fixable::unlink) has done since it was made. O(1).
    pub fn offer(&self, neighbor: Slot) -> Option<E> {
        *self.grants.get(&neighbor)?
    }

    /// The links that have carried an excerpt, or word that there is none yet.
    pub(super) fn links(&self) -> &[Slot] {
        self.shown.slots()
    }

    /// Returns whether the link is new to the view.
    pub(super) fn record(&mut self, neighbor: Slot, excerpt: Option<E>) -> bool {
        let is_new: bool = !self.shown.contains(neighbor);
        self.shown.insert(neighbor, None);
        let before: Option<E> = std::mem::replace(&mut self.shown[neighbor], excerpt);
        self.uncount(before);
        if let Some(excerpt) = excerpt {
            *self.counts.entry(excerpt).or_default() += 1;
            self.degree += 1;
        }
        is_new
    }

    pub(super) fn forget(&mut self, neighbor: Slot) {
        let before: Option<E> = self.shown.remove(neighbor).flatten();
        self.grants.remove(&neighbor);
        self.uncount(before);
    }

    fn uncount(&mut self, excerpt: Option<E>) {
        if let Some(Entry::Occupied(mut count)) = excerpt.map(|excerpt| self.counts.entry(excerpt))
        {
            self.degree -= 1;
            *count.get_mut() -= 1;
            if *count.get() == 0 {
                count.remove();
            }
        }
    }
}
