//! An engine as it is saved: its solution, and what that depends on.

use serde::{Deserialize, Serialize};

use super::{Context, Engine, Item, NoWork, Phase};
use crate::graph::{Graph, Slot, Vertex};

// Public because the sealed `Savable` trait names them; no path outside the crate leads here.
pub trait Persist: Engine + Sized {
    /// Part of the format.
    const NAME: &str;

    /// Everything but the solution.
    fn save(&self, _graph: &Graph) -> State {
        State::default()
    }

    /// `None` if the state is not one that this engine can be in. It must not panic, whatever the state.
    /// The caller then compares the solution with the saved one, and verifies it.
    fn restore(state: &State, cx: &mut Context<'_, NoWork>) -> Option<Self>;
}

/// Vertices are slots. Each engine uses the fields that it needs.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct State {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) eviction: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) effort: Option<u16>,
    /// The edge count at the start of the phase, which sets the threshold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) phase: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) source: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sink: Option<u32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) heavy: Vec<u32>,
    /// Those that are not 1.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) weights: Vec<(u32, u64)>,
    /// Those that do not follow from the seed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) priorities: Vec<(u32, u64)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) prices: Vec<(u32, u32, u64)>,
    /// A vertex, its degree at its last round of checks, and the edges left to check.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) checks: Vec<(u32, u32, u32)>,
    /// The items in ascending order, flattened: one number for a member, and two for any other.
    pub(crate) solution: Vec<u32>,
}

pub(crate) fn flatten(items: impl Iterator<Item = Item<Slot>>) -> Vec<u32> {
    let mut items: Vec<Item<Slot>> = items.map(Item::normalized).collect();
    items.sort_unstable();
    let mut numbers: Vec<u32> = Vec::new();
    for item in items {
        if let Item::Color((), color) = item.map(|v| numbers.push(v.number())) {
            numbers.push(color);
        }
    }
    numbers
}

pub(crate) fn vertex(graph: &Graph, number: u32) -> Option<Vertex> {
    graph.vertex(Slot::new(number))
}

/// The values of the vertices that do not have the `usual` one.
pub(crate) fn unusual(
    graph: &Graph,
    value: impl Fn(Slot) -> u64,
    usual: impl Fn(Slot) -> u64,
) -> Vec<(u32, u64)> {
    let slots = graph.vertices().map(Vertex::slot);
    slots.filter(|&v| value(v) != usual(v)).map(|v| (v.number(), value(v))).collect()
}

impl State {
    pub(crate) fn seeded(seed: u64) -> Self {
        Self { seed: Some(seed), ..Self::default() }
    }

    pub(crate) fn phase(&self, graph: &Graph) -> Option<Phase> {
        let phase =
            Phase::starting_at(self.phase.filter(|&edges| edges <= 2 * graph.edge_count() + 1)?);
        (graph.edge_count() == 0 || !phase.is_over(graph.edge_count())).then_some(phase)
    }

    /// The solution as a set of vertices, if they exist, ascend and are independent.
    pub(crate) fn independent_set(&self, graph: &Graph) -> Option<Vec<Slot>> {
        let is_member = |w: &Slot| self.solution.binary_search(&w.number()).is_ok();
        let member = |&v: &u32| {
            Some(vertex(graph, v)?.slot()).filter(|&v| !graph.adjacent(v).iter().any(is_member))
        };
        self.solution
            .is_sorted_by(|a, b| a < b)
            .then(|| self.solution.iter().map(member).collect())?
    }

    /// The solution as pairs, if they ascend and are edges.
    pub(crate) fn edges(&self, graph: &Graph) -> Option<Vec<(Vertex, Vertex)>> {
        let pairs: &[[u32; 2]] = self.solution.as_chunks().0;
        let edge = |&[u, v]: &[u32; 2]| {
            vertex(graph, u)
                .zip(vertex(graph, v))
                .filter(|&(u, v)| graph.contains_edge(u, v) == Ok(true))
        };
        pairs.is_sorted_by(|a, b| a < b).then(|| pairs.iter().map(edge).collect())?
    }

    pub(crate) fn weights(&self, graph: &Graph) -> Option<Vec<(Slot, u64)>> {
        self.weights
            .iter()
            .map(|&(v, weight)| Some((vertex(graph, v).filter(|_| weight > 0)?.slot(), weight)))
            .collect()
    }
}
