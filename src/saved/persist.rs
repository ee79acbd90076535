//! Saves an engine from outside this crate.
//!
//! Such an engine implements the public trait [`Persist`]. This file derives the crate's internal
//! trait [`Stored`] from that, with the engine's whole state as JSON text in one field.

use std::io;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::lossless;
use crate::Graph;
use crate::engine::saved::{Field, State, Stored};
use crate::engine::{Context, Engine, Meter};

/// The saved [`Persist::State`] of the engine, as JSON text.
const OWN: Field<String> = Field::new("own");

/// The longest name of an engine, in bytes. Six such names fit the first line of a saved state.
const MAX_NAME_LEN: usize = 32;

/// Lets an engine of your own be saved, alone or in a tuple with others.
///
/// The graph and the engine's [`items`](Engine::items) are saved automatically. After loading, the
/// restored engine must give the same items and pass its [`verify`](Engine::verify).
///
/// # Example
/// ```
/// use symbreak::engine::{Context, Engine, Meter};
/// use symbreak::saved::Persist;
/// use symbreak::{Graph, Keyed};
/// # use symbreak::engine::{Problem, Removed, Slot};
///
/// #[derive(Default)]
/// struct MostEdges(usize); // the largest edge count so far
/// # impl Problem for MostEdges {}
/// # impl Engine for MostEdges {
/// #     type Problem = Self;
/// #     fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) { self.0 = cx.graph().edge_count() }
/// #     fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) { self.edge_inserted(cx, v, v) }
/// #     fn vertex_removed<W: Meter>(&mut self, _: &mut Context<'_, W>, _: &Removed<'_>) {}
/// #     fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, _: Slot, _: Slot) { self.0 = self.0.max(cx.graph().edge_count()) }
/// #     fn edge_removed<W: Meter>(&mut self, _: &mut Context<'_, W>, _: Slot, _: Slot) {}
/// #     fn size(&self) -> usize { self.0 }
/// #     fn items(&self, _: &Graph) -> impl Iterator<Item = symbreak::Item<Slot>> { std::iter::empty() }
/// #     fn verify(&self, _: &Graph) -> Result<(), symbreak::Violation> { Ok(()) }
/// # }
///
/// impl Persist for MostEdges {
///     const NAME: &str = "example/most-edges";
///     type State = usize;
///
///     fn save(&self, _graph: &Graph) -> usize {
///         self.0
///     }
///     fn load<W: Meter>(most: usize, cx: &mut Context<'_, W>) -> Option<Self> {
///         (most >= cx.graph().edge_count()).then_some(Self(most))
///     }
/// }
///
/// let (mut graph, mut file) = (Keyed::new(MostEdges::default()), Vec::new());
/// graph.insert_edge(1, 2)?;
/// graph.remove_edge(&1, &2)?;
/// graph.save(&mut file)?;
/// assert_eq!(Keyed::<u32, MostEdges>::load(&file[..])?.dynamic().engines().0, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Persist: Engine + Sized {
    /// The engine's name in the file: up to 32 ASCII letters, digits and signs, but no comma. No
    /// engine of this crate will have a name with a `/`.
    const NAME: &str;

    /// What the engine needs, beyond the graph, to go on. The state must serialize as JSON. It may
    /// hold slots, because every vertex is loaded into the slot that it had.
    type State: Serialize + DeserializeOwned;

    /// The state to save.
    fn save(&self, graph: &Graph) -> Self::State;

    /// The engine in the saved state, or `None` if the state does not fit the graph. The engine
    /// need not report its labels.
    fn load<W: Meter>(state: Self::State, cx: &mut Context<'_, W>) -> Option<Self>;
}

impl<E: Persist> Stored for E {
    const NAME: &str = <E as Persist>::NAME;
    // Nothing is known about the engine, so it may be using the vertices' fingerprints.
    const MAY_HAVE_RANDOM_ORDER: bool = true;

    fn try_state(&self, graph: &Graph) -> io::Result<State> {
        let name: &str = <E as Persist>::NAME;
        check_name(name)?;
        let mut state = State::default();
        state.put(OWN, lossless::to_json(&self.save(graph), name)?);
        Ok(state)
    }

    fn restore<W: Meter>(state: &State, cx: &mut Context<'_, W>) -> Option<Self> {
        let text: String = state.get(OWN)?;
        Self::load(serde_json::from_str(&text).ok()?, cx)
    }
}

/// Fails unless `name` can stand in the first line of a saved state, where spaces separate the
/// parts and commas separate the names.
fn check_name(name: &str) -> io::Result<()> {
    let is_allowed = |byte: u8| byte.is_ascii_graphic() && byte != b',';
    if (1..=MAX_NAME_LEN).contains(&name.len()) && name.bytes().all(is_allowed) {
        return Ok(());
    }
    let cause: String = format!("{name:?} cannot be the name of a saved engine");
    Err(io::Error::new(io::ErrorKind::InvalidInput, cause))
}
