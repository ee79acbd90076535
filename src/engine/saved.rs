//! An engine as it is saved: its solution, and what that depends on.

#![cfg_attr(not(feature = "serde"), allow(dead_code))]

use super::{Context, Engine, Item, Meter, Phase};
use crate::graph::{Graph, Slot, Vertex};

// Public because the sealed `Savable` trait names them; no path outside the crate leads here.
pub trait Stored: Engine + Sized {
    /// Part of the format.
    const NAME: &str;

    /// Everything but the solution.
    fn state(&self, _graph: &Graph) -> State {
        State::default()
    }

    /// The same, for an engine from outside this crate, whose state may fail to serialize.
    fn try_state(&self, graph: &Graph) -> std::io::Result<State> {
        Ok(self.state(graph))
    }

    /// `None` if the state is not one that this engine can be in. It must not panic, whatever the state.
    /// The caller then compares the solution with the saved one, and verifies it.
    fn restore<W: Meter>(state: &State, cx: &mut Context<'_, W>) -> Option<Self>;
}

/// Implements [`Stored`] for an engine whose solution follows from the graph and this field, its seed.
macro_rules! stored_by_seed {
    ($engine:ty, $name:literal, $($seed:ident).+) => {
        impl $crate::engine::saved::Stored for $engine {
            const NAME: &str = $name;

            fn state(&self, _graph: &$crate::Graph) -> saved::State {
                saved::State::seeded(self.$($seed).+)
            }

            fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
                let mut engine = Self::new(state.seed?);
                engine.start(cx);
                Some(engine)
            }
        }
    };
}
pub(crate) use stored_by_seed;

/// Declares [`State`], whose fields are written only if they are in use.
macro_rules! state {
    ($($(#[$about:meta])* $field:ident: $kind:ty,)+) => {
        /// Vertices are slots. Each engine uses the fields that it needs.
        #[derive(Debug, Default)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
        pub struct State {
            $(
                $(#[$about])*
                #[cfg_attr(feature = "serde", serde(skip_serializing_if = "is_unused"))]
                pub(crate) $field: $kind,
            )+
            /// The items in ascending order, flattened: one number for a member, and two for any other.
            pub(crate) solution: Vec<u32>,
        }
    };
}

state! {
    seed: Option<u64>,
    eviction: Option<String>,
    effort: Option<u16>,
    /// The edge count at the start of the phase, which sets the threshold.
    phase: Option<usize>,
    source: Option<u32>,
    sink: Option<u32>,
    heavy: Vec<u32>,
    /// Those that are not 1.
    weights: Vec<(u32, u64)>,
    /// Those that do not follow from the seed.
    priorities: Vec<(u32, u64)>,
    prices: Vec<(u32, u32, u64)>,
    /// A vertex, its degree at its last round of checks, and the edges left to check.
    checks: Vec<(u32, u32, u32)>,
    /// Those that are not 1.
    capacities: Vec<(u32, u32)>,
    /// The sides of an assignment, each vertex with its price in millionths.
    left: Vec<(u32, i64)>,
    right: Vec<(u32, i64)>,
    /// The vertices that a search has yet to look at.
    waiting: Vec<u32>,
    /// The flow on each arc of the solution, in millionths.
    amounts: Vec<i64>,
    /// In millionths.
    inertia: Option<i64>,
    max_colors: Option<u32>,
    /// Each is a vertex with another or with a colour, or else with 0.
    pins: Vec<(u32, u32)>,
    bans: Vec<(u32, u32)>,
    /// The state of an engine from outside this crate, as JSON text.
    own: Option<String>,
}

fn is_unused(field: impl IntoIterator) -> bool {
    field.into_iter().next().is_none()
}

pub(crate) fn flatten(items: &mut dyn Iterator<Item = Item<Slot>>) -> Vec<u32> {
    let mut items: Vec<Item<Slot>> = items.map(Item::normalized).collect();
    items.sort_unstable();
    let mut numbers: Vec<u32> = Vec::new();
    for item in items {
        if let Item::Color((), number) | Item::InCluster((), number) =
            item.map(|v| numbers.push(v.number()))
        {
            numbers.push(number);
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

pub(crate) fn slots(graph: &Graph, numbers: &[u32]) -> Option<Vec<Slot>> {
    numbers.iter().map(|&v| Some(vertex(graph, v)?.slot())).collect()
}

impl State {
    pub(crate) fn seeded(seed: u64) -> Self {
        Self { seed: Some(seed), ..Self::default() }
    }

    /// A local search has a seed too, but no order.
    #[cfg(feature = "serde")]
    pub(crate) fn may_have_random_order(&self) -> bool {
        self.own.is_some() || self.seed.is_some() && self.effort.is_none()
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

    /// The solution as ascending vertices, each with a number below `bound`.
    pub(crate) fn numbers(&self, graph: &Graph, bound: usize) -> Option<Vec<(Slot, u32)>> {
        let pairs: &[[u32; 2]] = self.solution.as_chunks().0;
        let number = |&[v, number]: &[u32; 2]| {
            ((number as usize) < bound).then_some((vertex(graph, v)?.slot(), number))
        };
        pairs.is_sorted_by(|a, b| a[0] < b[0]).then(|| pairs.iter().map(number).collect())?
    }

    pub(crate) fn weights(&self, graph: &Graph) -> Option<Vec<(Slot, u64)>> {
        self.weights
            .iter()
            .map(|&(v, weight)| Some((vertex(graph, v).filter(|_| weight > 0)?.slot(), weight)))
            .collect()
    }
}
