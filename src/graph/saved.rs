//! A graph as it is saved.

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};

use super::records::RETIRED;
use super::{Graph, Side, Slot, Vertex, Weight};

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedGraph {
    directed: bool,
    /// For each slot, in their order: the engines' next choices depend on that.
    neighbors: Vec<Vec<u32>>,
    /// Each slot whose vertex is not its first, with the generation; the largest marks a retired slot.
    generations: Vec<(u32, NonZeroU32)>,
    /// The vacant slots with their next generations. The last is reused first.
    vacant: Vec<(u32, NonZeroU32)>,
    /// Those that follow neither from a key nor from a handle; under a random order, those of all keys.
    fingerprints: Vec<(u32, u64)>,
    /// Each edge that does not weigh 1, with its millionths.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    weights: Vec<(u32, u32, i64)>,
    /// The vertices that are declared to be on the left.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    left: Vec<u32>,
    /// The vertices that are declared to be on the right.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    right: Vec<u32>,
}

impl SavedGraph {
    /// `natural` gives the fingerprint that a vertex gets anyway, if that can be relied on.
    pub(crate) fn of(graph: &Graph, natural: &dyn Fn(Vertex) -> Option<u64>) -> Self {
        let slots = (0..graph.slot_bound() as u32).map(Slot);
        let reused = graph.vertices().filter(|v| v.generation > NonZeroU32::MIN);
        let retired = graph.records.retired.iter().map(|v| (v.0, RETIRED));
        let mut generations: Vec<_> =
            reused.map(|v| (v.slot.0, v.generation)).chain(retired).collect();
        generations.sort_unstable();
        let unusual = graph.vertices().filter(|&v| Some(graph.fingerprint(v.slot)) != natural(v));
        let weighted = graph.weighted_edges().filter(|&(_, _, weight)| weight != Weight::ONE);
        let mut weights: Vec<_> =
            weighted.map(|(u, v, weight)| (u.slot.0, v.slot.0, weight.0)).collect();
        weights.sort_unstable();
        let declared = |side: Side| {
            let on_side = graph.vertices().filter(|v| graph.declared_side_at(v.slot) == Some(side));
            on_side.map(|v| v.slot.0).collect()
        };
        Self {
            weights,
            left: declared(Side::Left),
            right: declared(Side::Right),
            directed: graph.is_directed(),
            neighbors: slots.map(|v| graph.adjacent(v).iter().map(|w| w.0).collect()).collect(),
            generations,
            vacant: graph.records.vacant.iter().map(|v| (v.slot.0, v.generation)).collect(),
            fingerprints: unusual.map(|v| (v.slot.0, graph.fingerprint(v.slot))).collect(),
        }
    }

    /// `keys` has the fingerprint of each vertex's key, if they have keys. `None` if this is no graph.
    pub(crate) fn restore(self, keys: Option<Vec<u64>>) -> Option<Graph> {
        let mut graph = Graph {
            incoming: self.directed.then(Default::default),
            ..Graph::with_vertices(self.neighbors.len()).ok()?
        };
        let (retired, reused): (Vec<_>, Vec<_>) =
            self.generations.into_iter().partition(|&(_, generation)| generation == RETIRED);
        for (slot, next) in retired.into_iter().chain(self.vacant) {
            let generation = NonZeroU32::new(next.get() - 1)?;
            let slot: Slot = graph.vertex(Slot(slot))?.slot;
            graph.records.remove(Vertex { slot, generation });
        }
        for (slot, generation) in reused {
            graph.records.sets.mark_mut(graph.vertex(Slot(slot))?.slot).generation =
                generation.get();
        }
        for (v, list) in (0..).map(Slot).zip(self.neighbors) {
            for w in list {
                let (v, w) = (graph.vertex(v)?, graph.vertex(Slot(w))?);
                let add = if graph.is_directed() { Graph::insert_arc } else { Graph::add_entry };
                add(&mut graph, v, w)?.then_some(())?;
            }
        }
        if !graph.is_directed() {
            let lists_back = |v: Slot, w: Slot| graph.records.sets.contains(w, v);
            graph
                .non_isolated
                .iter()
                .all(|&v| graph.adjacent(v).iter().all(|&w| lists_back(v, w)))
                .then_some(())?;
            graph.edge_count /= 2;
        }
        for (u, v, millionths) in self.weights {
            graph.weight_between(Slot(u), Slot(v))?;
            let weight: Weight = if graph.is_directed() && Weight(millionths).is_unbounded() {
                Weight::UNBOUNDED
            } else {
                Weight::from_millionths(millionths).ok()?
            };
            graph.weigh(Slot(u), Slot(v), weight, false);
        }
        for (side, numbers) in [(Side::Left, self.left), (Side::Right, self.right)] {
            for number in numbers {
                graph.declare_side(graph.vertex(Slot(number))?, side).ok()?;
            }
        }
        if keys.is_some() || !self.fingerprints.is_empty() {
            let mut all: Vec<u64> =
                (0..graph.slot_bound() as u32).map(|v| graph.fingerprint(Slot(v))).collect();
            keys.as_ref().is_none_or(|keys| keys.len() == graph.vertex_count()).then_some(())?;
            graph
                .vertices()
                .zip(keys.into_iter().flatten())
                .for_each(|(v, key)| all[v.index()] = key);
            for (slot, fingerprint) in self.fingerprints {
                *all.get_mut(slot as usize)? = fingerprint;
            }
            graph.fingerprints = all;
        }
        Some(graph)
    }
}
