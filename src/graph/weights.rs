//! The weights of the edges. Each vertex has those of its edges in the order of its neighbours, so a scan reads
//! two arrays in step. A graph has none of this until an edge weighs something else than 1.

use std::fmt::Debug;

use smallvec::{SmallVec, smallvec};

use super::hint::prefetch;
use super::{Error, Graph, IntoWeight, Slot, Vertex, Weight};

/// The weights of one vertex's edges. Up to seven of them fit in the list's own cache line.
pub(super) type WeightList = SmallVec<[Weight; 7]>;

#[derive(Clone, Debug, Default)]
pub(super) struct Weights {
    lists: Vec<WeightList>,
    /// Those of the edges that the last removal took.
    removed: WeightList,
}

impl Weights {
    /// The weights of a whole graph, with one list for each slot.
    pub(super) fn from_lists(lists: Vec<WeightList>) -> Self {
        Self { lists, removed: WeightList::new() }
    }

    /// For the edge that has just been added to the list of `v`.
    #[inline(never)]
    pub(super) fn append(&mut self, v: Slot) {
        if v.index() >= self.lists.len() {
            self.lists.resize(v.index() + 1, WeightList::new());
        }
        self.lists[v.index()].push(Weight::ONE);
    }

    /// For the edge that has just been taken from this position in the list of `v`.
    #[inline(never)]
    pub(super) fn remove(&mut self, v: Slot, position: usize) {
        let list: &mut WeightList = &mut self.lists[v.index()];
        self.removed = smallvec![list.swap_remove(position)];
        if list.capacity() > 4 * list.len() + 16 {
            list.grow(2 * list.len());
        }
    }

    pub(super) fn remove_all(&mut self, v: Slot) {
        self.removed = self.lists.get_mut(v.index()).map(std::mem::take).unwrap_or_default();
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.lists.iter_mut().for_each(WeightList::shrink_to_fit);
        self.lists.shrink_to_fit();
    }
}

/// Weights on edges.
impl Graph {
    /// Adds an edge with this weight, or gives a present edge this weight. Returns whether that changed the
    /// graph. O(1) amortized.
    pub fn insert_weighted_edge(
        &mut self,
        u: Vertex,
        v: Vertex,
        weight: impl IntoWeight,
    ) -> Result<bool, Error> {
        let weight: Weight = weight.into_weight()?;
        let is_new: bool = self.insert_edge(u, v)?;
        Ok(self.weigh(u.slot, v.slot, weight, is_new) != weight || is_new)
    }

    /// The weight of the edge, if there is one. O(1).
    pub fn edge_weight(&self, u: Vertex, v: Vertex) -> Result<Option<Weight>, Error> {
        Ok(self.weight_between(self.slot(u)?, self.slot(v)?))
    }

    /// Every edge once with its weight, in the order of [`edges`](Self::edges). O(m).
    pub fn weighted_edges(&self) -> impl Iterator<Item = (Vertex, Vertex, Weight)> + Clone + Debug {
        self.non_isolated.iter().flat_map(move |&u| {
            let later =
                self.adjacent_with_weights(u).filter(move |&(v, _)| u < v || self.is_directed());
            later.map(move |(v, weight)| (self.handle(u), self.handle(v), weight))
        })
    }

    /// The [`adjacent`](Self::adjacent) slots, each with the weight of its edge. O(1) for each.
    #[inline(always)]
    pub fn adjacent_with_weights(
        &self,
        slot: Slot,
    ) -> impl ExactSizeIterator<Item = (Slot, Weight)> + Clone + Debug {
        with_weights(self.adjacent(slot), self.weights_at(slot))
    }

    /// The weights of the edges at `slot`, in the order of its neighbours. The slice is empty if no edge of
    /// the graph has ever weighed anything but 1.
    #[inline(always)]
    pub(crate) fn weights_at(&self, slot: Slot) -> &[Weight] {
        self.weights
            .as_ref()
            .and_then(|weights| weights.lists.get(slot.index()))
            .map_or(&[], |list| list)
    }

    /// The neighbours that the last removal took from a vertex, with the weights that their edges had.
    #[inline(always)]
    pub(crate) fn with_removed_weights<'g>(
        &'g self,
        former: &'g [Slot],
    ) -> impl Iterator<Item = (Slot, Weight)> {
        with_weights(former, self.weights.as_ref().map_or(&[], |weights| &weights.removed))
    }

    #[inline]
    pub(crate) fn weight_between(&self, u: Slot, v: Slot) -> Option<Weight> {
        let has_shorter_list: bool = !self.is_directed() && self.degree_at(v) < self.degree_at(u);
        let (u, v) = if has_shorter_list { (v, u) } else { (u, v) };
        let position: usize = self.records.sets.position(u, v)?;
        Some(self.weights_at(u).get(position).copied().unwrap_or(Weight::ONE))
    }

    /// Gives a present edge a weight, and returns the one that it had. A new edge is the last at its ends.
    #[inline(never)]
    pub(crate) fn weigh(&mut self, u: Slot, v: Slot, weight: Weight, is_new: bool) -> Weight {
        if self.weights.is_none() && weight != Weight::ONE {
            let ones = |v: u32| smallvec![Weight::ONE; self.degree_at(Slot(v))];
            let lists: Vec<WeightList> = (0..self.slot_bound() as u32).map(ones).collect();
            self.weights = Some(Box::new(Weights::from_lists(lists)));
        }
        let (mut before, ends) = (Weight::ONE, if self.is_directed() { 1 } else { 2 });
        for (end, other) in [(u, v), (v, u)].into_iter().take(ends) {
            let Some(weights) = &mut self.weights else { break };
            let list: &mut WeightList = &mut weights.lists[end.index()];
            let position =
                if is_new { Some(list.len() - 1) } else { self.records.sets.position(end, other) };
            before = std::mem::replace(&mut list[position.expect("the edge is there")], weight);
        }
        before
    }

    #[inline(always)]
    pub(crate) fn prefetch_weights(&self, u: Slot, v: Slot) {
        if let Some(weights) = &self.weights {
            [u, v]
                .into_iter()
                .for_each(|end| prefetch(weights.lists.as_ptr().wrapping_add(end.index())));
        }
    }
}

/// There are no `weights` if the graph has none.
#[inline(always)]
fn with_weights<'g>(
    slots: &'g [Slot],
    weights: &'g [Weight],
) -> impl ExactSizeIterator<Item = (Slot, Weight)> + Clone + Debug {
    slots.iter().enumerate().map(|(i, &w)| (w, weights.get(i).copied().unwrap_or(Weight::ONE)))
}
