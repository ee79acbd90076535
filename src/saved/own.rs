//! Saving an engine from outside this crate.

use std::io;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Graph;
use crate::engine::saved::{State, Stored};
use crate::engine::{Context, Engine, Meter};

/// Lets an engine of your own be saved, alone or in a tuple with others.
///
/// The graph and the engine's [`items`](Engine::items) are saved for it. After loading, the restored engine
/// must give the same items and pass its [`verify`](Engine::verify).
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
    /// Its name in the file: up to 32 ASCII letters, digits and signs, but no comma. No engine of this crate
    /// will have a name with a `/`.
    const NAME: &str;

    /// What it needs beyond the graph. It must be able to serialize as JSON. Slots stay as they were.
    type State: Serialize + DeserializeOwned;

    /// The state to save.
    fn save(&self, graph: &Graph) -> Self::State;

    /// The engine in that state, or `None` if the state does not fit the graph. It need not report anything.
    fn load<W: Meter>(state: Self::State, cx: &mut Context<'_, W>) -> Option<Self>;
}

impl<E: Persist> Stored for E {
    const NAME: &str = <E as Persist>::NAME;

    fn try_state(&self, graph: &Graph) -> io::Result<State> {
        let name: &str = <E as Persist>::NAME;
        let is_fit = |byte: u8| byte.is_ascii_graphic() && byte != b',';
        if !(1..=32).contains(&name.len()) || !name.bytes().all(is_fit) {
            let cause: String = format!("{name:?} cannot be the name of a saved engine");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        Ok(State { own: Some(super::text_of(&self.save(graph), name)?), ..State::default() })
    }

    fn restore<W: Meter>(state: &State, cx: &mut Context<'_, W>) -> Option<Self> {
        Self::load(serde_json::from_str(state.own.as_deref()?).ok()?, cx)
    }
}
