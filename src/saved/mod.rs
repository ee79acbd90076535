//! Saves a graph with its centralized solutions, and loads it to go on from there.
//!
//! Handles, keys, solutions, weights and the engines' settings come back as they were. The counts
//! of work and adjustments start again. Later solutions are as valid as in a run that was never
//! saved, but need not be the same ones. `docs/saving.md` describes the format.
//!
//! [`Dynamic`] and [`Keyed`] also implement `Serialize` and `Deserialize`, as one string that holds
//! the same text.
//!
//! # Example
//! ```
//! use symbreak::{Keyed, Matching, Mis};
//!
//! let mut graph = Keyed::new((Mis::default(), Matching::default()));
//! graph.insert_edge("ada".to_string(), "bo".to_string())?;
//! let mut file = Vec::new();
//! graph.save(&mut file)?;
//!
//! let mut again = Keyed::<String, (Mis, Matching)>::load(&file[..])?;
//! assert!(again.items().eq(graph.items()));
//! again.remove_vertex("bo")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod body;
pub(crate) mod engines;
pub(crate) mod envelope;
mod fields;
mod lossless;
mod persist;
mod serde_impls;
#[cfg(test)]
mod tests;

use std::hash::{BuildHasher, Hash};
use std::io::{self, Read, Write};

use body::Body;
pub use engines::Savable;
pub use envelope::{FORMAT_VERSION, LoadError, engine_names};
pub use persist::Persist;
use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::engine::saved::State;
use crate::engine::{Meter, NoWork};
use crate::graph::SavedGraph;
use crate::random::fingerprint;
use crate::{Dynamic, Graph, Keyed, Vertex};

/// Saving.
impl<E: Savable, W: Meter> Dynamic<E, W> {
    /// Writes the graph and its solutions. O(n + m), apart from sorting the solutions.
    ///
    /// To replace a file safely, write a new file beside the old one and then rename the new file.
    pub fn save(&self, mut out: impl Write) -> io::Result<()> {
        // A vertex's fingerprint, the hash that places it in a random order, is left out of the
        // file if it can be computed again from the handle.
        let graph = SavedGraph::of(self.graph(), &|v| Some(fingerprint(&v)));
        let engines: Vec<(&str, State)> = self.engine_states()?;
        body::write::<()>(graph, None, engines, None, &mut out)
    }

    /// The name and the state of each engine. A poisoned graph has none that could be trusted.
    fn engine_states(&self) -> io::Result<Vec<(&'static str, State)>> {
        if self.is_poisoned() {
            return Err(io::Error::other(crate::Error::Poisoned));
        }
        self.engines().save_all(self.graph())
    }
}

/// Loading.
impl<E: Savable> Dynamic<E> {
    /// Reads what [`save`](Self::save) wrote under the same engines, and verifies the solutions.
    /// O((n + m) log n).
    pub fn load(mut input: impl Read) -> Result<Self, LoadError> {
        let (names, body) = body::read::<IgnoredAny>(&mut input, E::matches_names)?;
        if body.keys.is_some() {
            return Err(LoadError::Invalid("it has keys, so load it as `Keyed`".into()));
        }
        restore(body.graph, None, &names, &body.engines)
    }
}

/// Saving.
impl<K: Hash + Eq + Serialize, E: Savable, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Writes the graph, its keys and its solutions, as [`Dynamic::save`] does.
    ///
    /// It is an error, and nothing is written, if a key would not come back from JSON. That is so
    /// if the key holds NaN, an infinity or `Some(None)`, or if two keys have the same JSON.
    pub fn save(&self, mut out: impl Write) -> io::Result<()> {
        self.write(None, &mut out)
    }

    /// Writes what [`save`](Self::save) writes, and a value of your own under the same checksum.
    /// [`load_with_note`](Keyed::load_with_note) gives the value back.
    pub fn save_with_note(&self, note: &impl Serialize, mut out: impl Write) -> io::Result<()> {
        let note: String = lossless::to_json(note, "the note")?;
        self.write(Some(note), &mut out)
    }

    /// Writes the saved state, with a note that is already JSON text.
    fn write(&self, note: Option<String>, out: &mut dyn Write) -> io::Result<()> {
        self.check_keys_survive_json()?;
        let engines: Vec<(&str, State)> = self.dynamic().engine_states()?;

        // A vertex's fingerprint, the hash that places it in a random order, is normally computed
        // again from its key. But a key's `Hash` may differ where the state is loaded, and a random
        // order must not change. So under a random order every fingerprint is saved.
        let has_random_order: bool = engines.iter().any(|(_, state)| state.may_have_random_order);
        let implied_fingerprint = |v: Vertex| {
            if has_random_order { None } else { Some(fingerprint(self.key_at(v.slot()))) }
        };
        let graph = SavedGraph::of(self.graph(), &implied_fingerprint);

        let keys: Vec<&K> = self.keys().collect();
        body::write(graph, Some(keys), engines, note, out)
    }

    /// Fails if a key would not come back from JSON, or if two keys would come back as one.
    fn check_keys_survive_json(&self) -> io::Result<()> {
        let mut texts: hashbrown::HashSet<String> = hashbrown::HashSet::new();
        for key in self.keys() {
            let text: String = lossless::to_json(key, "a key")?;
            if let Some(duplicate) = texts.replace(text) {
                let cause: String = format!("two keys would be saved as {duplicate}");
                return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
            }
        }
        Ok(())
    }
}

/// Loading.
impl<K: Hash + Eq + DeserializeOwned, E: Savable, S: BuildHasher + Default> Keyed<K, E, NoWork, S> {
    /// Reads a graph with its keys and its solutions, as [`Dynamic::load`] does. A note is skipped.
    pub fn load(input: impl Read) -> Result<Self, LoadError> {
        let (graph, _note) = Self::load_with_note::<IgnoredAny>(input)?;
        Ok(graph)
    }

    /// Reads what [`load`](Self::load) reads, and the [note](Keyed::save_with_note) if the state
    /// has one.
    pub fn load_with_note<N: DeserializeOwned>(
        mut input: impl Read,
    ) -> Result<(Self, Option<N>), LoadError> {
        let (names, Body { graph, keys, engines, note }) =
            body::read::<K>(&mut input, E::matches_names)?;
        let note: Option<N> = match note {
            Some(text) => Some(parse_note(&text)?),
            None => None,
        };
        let Some(keys) = keys else {
            return Err(LoadError::Invalid("it has no keys, so load it as `Dynamic`".into()));
        };
        let key_fingerprints: Vec<u64> = keys.iter().map(fingerprint).collect();
        let unkeyed: Dynamic<E> = restore(graph, Some(key_fingerprints), &names, &engines)?;
        let Some(keyed) = Self::assemble(unkeyed, keys, S::default()) else {
            return Err(LoadError::Invalid("a key occurs twice".into()));
        };
        Ok((keyed, note))
    }
}

/// Parses the JSON text of a note as the type that the caller expects.
fn parse_note<N: DeserializeOwned>(text: &str) -> Result<N, LoadError> {
    serde_json::from_str(text)
        .map_err(|error| LoadError::Invalid(format!("its note is of another kind: {error}")))
}

/// Rebuilds the graph, and then restores and verifies each engine on that graph. If the vertices
/// have keys, `key_fingerprints` has the hash of each key, in the order of the vertices.
fn restore<E: Savable>(
    graph: SavedGraph,
    key_fingerprints: Option<Vec<u64>>,
    names: &[String],
    states: &[State],
) -> Result<Dynamic<E>, LoadError> {
    let graph: Graph = graph
        .restore(key_fingerprints)
        .ok_or_else(|| LoadError::Invalid("the graph is not consistent".into()))?;
    let engines: E = E::restore_all(&graph, names, states)?;
    Ok(Dynamic::assemble(graph, engines))
}
