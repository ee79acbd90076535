//! The pairs that each vertex is in, and how many it may be in. Weights are in millionths.

use smallvec::SmallVec;

use crate::engine::{PerVertex, saved};
use crate::graph::{Graph, Slot, Vertex, Weight};

#[derive(Clone, Debug)]
struct Node {
    /// The heaviest first.
    mates: SmallVec<[(Slot, Weight); 1]>,
    capacity: u32,
}

impl Default for Node {
    fn default() -> Self {
        Self { mates: SmallVec::new(), capacity: 1 }
    }
}

/// It does not enforce the capacities.
#[derive(Clone, Debug, Default)]
pub(super) struct Pairs {
    nodes: PerVertex<Node>,
    pub(super) count: usize,
    pub(super) weight: i128,
}

impl Pairs {
    pub(super) fn none(graph: &Graph) -> Self {
        Self { nodes: PerVertex::filled(graph.slot_bound(), Node::default()), ..Self::default() }
    }

    pub(super) fn insert_vertex(&mut self, v: Slot) {
        self.nodes.init(v, Node::default());
    }

    #[inline(always)]
    pub(super) fn of(&self, v: Slot) -> &[(Slot, Weight)] {
        self.nodes.get(v).map_or(&[], |node| &node.mates)
    }

    #[inline(always)]
    pub(super) fn capacity(&self, v: Slot) -> u32 {
        self.nodes[v].capacity
    }

    pub(super) fn set_capacity(&mut self, v: Slot, capacity: u32) {
        self.nodes[v].capacity = capacity;
    }

    /// How many more pairs `v` may be in; negative if it is in too many.
    #[inline(always)]
    pub(super) fn room(&self, v: Slot) -> i64 {
        i64::from(self.nodes[v].capacity) - self.nodes[v].mates.len() as i64
    }

    #[inline]
    pub(super) fn contains(&self, u: Slot, v: Slot) -> bool {
        let (u, v) = if self.of(u).len() <= self.of(v).len() { (u, v) } else { (v, u) };
        self.of(u).iter().any(|&(mate, _)| mate == v)
    }

    #[inline]
    pub(super) fn add(&mut self, u: Slot, v: Slot, weight: i64) {
        for (end, mate) in [(u, v), (v, u)] {
            let mates = &mut self.nodes[end].mates;
            mates.insert(
                mates.partition_point(|&(_, other)| other.0 >= weight),
                (mate, Weight(weight)),
            );
        }
        (self.count, self.weight) = (self.count + 1, self.weight + i128::from(weight));
    }

    /// Returns the weight that the pair had.
    #[inline]
    pub(super) fn remove(&mut self, u: Slot, v: Slot) -> i64 {
        let mut weight: i64 = 0;
        for (end, mate) in [(u, v), (v, u)] {
            let mates = &mut self.nodes[end].mates;
            let position = mates.iter().rposition(|&(other, _)| other == mate);
            weight = mates.remove(position.expect("they are a pair")).1.0;
        }
        (self.count, self.weight) = (self.count - 1, self.weight - i128::from(weight));
        weight
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.nodes.prefetch(v);
    }

    pub(super) fn saved_capacities(&self, graph: &Graph) -> Vec<(u32, u32)> {
        let all = graph.vertices().map(Vertex::slot).map(|v| (v.number(), self.capacity(v)));
        all.filter(|&(_, capacity)| capacity != 1).collect()
    }

    pub(super) fn saved_in(state: &saved::State, graph: &Graph) -> Option<Self> {
        let mut pairs = Self::none(graph);
        for &(v, capacity) in &state.capacities {
            pairs.set_capacity(saved::vertex(graph, v)?.slot(), capacity);
        }
        for (u, v) in state.edges(graph)? {
            pairs.add(u.slot(), v.slot(), graph.weight_between(u.slot(), v.slot())?.0);
        }
        Some(pairs)
    }

    #[cfg(test)]
    pub(super) fn audit(&self, graph: &Graph) {
        for v in graph.vertices().map(Vertex::slot) {
            assert!(self.of(v).is_sorted_by(|a, b| a.1 >= b.1));
            for &(mate, weight) in self.of(v) {
                assert!(
                    self.of(mate).contains(&(v, weight))
                        && graph.weight_between(v, mate) == Some(weight)
                );
            }
        }
    }
}
