//! How an engine of this crate is saved and restored.
//!
//! An engine implements [`Stored`]. Its saved [`State`] is its solution, plus the named fields that
//! the engine needs to go on from that solution. Each field is a constant next to the code that
//! uses it, so an engine with new fields changes nothing here:
//!
//! ```text
//! /// The saved capacities: each vertex whose capacity is not 1, with that capacity.
//! const CAPACITIES: Field<Vec<(u32, u32)>> = Field::new("capacities");
//!
//! state.put(CAPACITIES, capacities);          // in `Stored::state`
//! let capacities = state.get(CAPACITIES)?;    // in `Stored::restore`
//! ```
//!
//! A vertex is saved as the number of its *slot*, which is its place in the graph's arrays. A state
//! comes from a file and may be forged, so the functions that read one check it against the graph.
//! `crate::saved` turns states into JSON and back.

// Engines implement `Stored` in every build, but only the feature `serde` calls it.
#![cfg_attr(not(feature = "serde"), allow(dead_code))]

mod state;
pub(crate) mod value;

pub(crate) use state::{Field, State};

use super::{Context, Engine, Meter};
use crate::graph::{Graph, Slot, Vertex};

/// The saved seed of an engine that makes random choices.
pub(crate) const SEED: Field<u64> = Field::new("seed");

/// An engine that can be saved and restored.
// Public because the sealed `Savable` trait names this trait; no path outside the crate leads here.
pub trait Stored: Engine + Sized {
    /// The engine's name in a saved file. The name is part of the format, so it must never change.
    const NAME: &str;

    /// Whether the solution may depend on a random order of the vertices. That order comes from the
    /// hashes of the keys, which can differ on another platform, so the hashes are then saved too.
    const MAY_HAVE_RANDOM_ORDER: bool = false;

    /// The engine's fields. The caller adds the solution.
    fn state(&self, _graph: &Graph) -> State {
        State::default()
    }

    /// The engine's fields, or the reason why they cannot be saved. Only an engine from outside
    /// this crate overrides this, because its state may fail to serialize.
    fn try_state(&self, graph: &Graph) -> std::io::Result<State> {
        Ok(self.state(graph))
    }

    /// Rebuilds the engine, or returns `None` if the engine could not be in this state on this
    /// graph. This must not panic, whatever the state.
    ///
    /// The engine must [`get`](State::get) each of its fields, because the caller refuses a state
    /// with a field that was not read. The caller also compares the engine's solution with the
    /// saved solution, and runs the engine's verifier.
    fn restore<W: Meter>(state: &State, cx: &mut Context<'_, W>) -> Option<Self>;
}

/// Implements [`Stored`] for an engine whose solution follows from the graph and a random order.
/// The last argument is the path of the engine's field that holds the seed of that order.
macro_rules! stored_by_seed {
    ($engine:ty, $name:literal, $($seed:ident).+) => {
        impl $crate::engine::saved::Stored for $engine {
            const NAME: &str = $name;
            const MAY_HAVE_RANDOM_ORDER: bool = true;

            fn state(&self, _graph: &$crate::Graph) -> saved::State {
                let mut state = saved::State::default();
                state.put(saved::SEED, self.$($seed).+);
                state
            }

            fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
                let mut engine = Self::new(state.get(saved::SEED)?);
                engine.start(cx);
                Some(engine)
            }
        }
    };
}
pub(crate) use stored_by_seed;

/// The vertex with this saved number, or `None` if the graph has no such vertex.
fn vertex(graph: &Graph, number: u32) -> Option<Vertex> {
    graph.vertex(Slot::new(number))
}

/// The slot with this saved number, or `None` if no vertex occupies that slot.
pub(crate) fn slot(graph: &Graph, number: u32) -> Option<Slot> {
    vertex(graph, number).map(Vertex::slot)
}

/// The slots with these saved numbers, or `None` if any of them is not a vertex.
pub(crate) fn slots(graph: &Graph, numbers: &[u32]) -> Option<Vec<Slot>> {
    numbers.iter().map(|&number| slot(graph, number)).collect()
}

/// The number and the `value` of each vertex whose value differs from its `default`. Saving only
/// these vertices keeps a file small.
pub(crate) fn non_default_values<T: PartialEq>(
    graph: &Graph,
    value: impl Fn(Slot) -> T,
    default: impl Fn(Slot) -> T,
) -> Vec<(u32, T)> {
    let mut values: Vec<(u32, T)> = Vec::new();
    for v in graph.vertices().map(Vertex::slot) {
        let actual: T = value(v);
        if actual != default(v) {
            values.push((v.number(), actual));
        }
    }
    values
}
