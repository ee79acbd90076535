//! Saves a graph with its centralized solutions, and loads it to go on from there.
//!
//! Handles, keys, solutions, weights and the engines' settings come back as they were. The counts of work
//! and adjustments start again. Later solutions are as valid as in a run that was never saved, but need
//! not be the same ones. `docs/saving.md` describes the format.
//!
//! The owners also implement `Serialize` and `Deserialize`, as one string that holds the same text.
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

pub(crate) mod engines;
pub(crate) mod envelope;
mod lossless;
mod own;
#[cfg(test)]
mod tests;

use std::hash::{BuildHasher, Hash};
use std::io::{self, Read, Write};

pub use engines::Savable;
pub use envelope::{FORMAT_VERSION, LoadError, engine_names};
pub use own::Persist;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::engine::saved::State;
use crate::engine::{Meter, NoWork};
use crate::graph::SavedGraph;
use crate::random::fingerprint;
use crate::stream::Name;
use crate::{Dynamic, Graph, Keyed, Vertex};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Body<K> {
    graph: SavedGraph,
    /// In the order of the vertices.
    keys: Option<Vec<K>>,
    engines: Vec<State>,
    /// The program's own, as JSON text.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

/// The JSON of a value, unless that would not give it back.
fn text_of(value: &impl Serialize, what: &str) -> io::Result<String> {
    let refused = |cause: serde_json::Error| {
        io::Error::new(io::ErrorKind::InvalidInput, format!("{what} cannot be saved: {cause}"))
    };
    lossless::check(value).and_then(|()| serde_json::to_string(value)).map_err(refused)
}

fn write<K: Serialize>(
    graph: SavedGraph,
    keys: Option<Vec<K>>,
    engines: Vec<(&str, State)>,
    note: Option<String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (names, engines): (Vec<&str>, Vec<State>) = engines.into_iter().unzip();
    let mut text: Vec<u8> = serde_json::to_vec(&Body { graph, keys, engines, note })?;
    text.push(b'\n');
    envelope::write(&names, &text, out)
}

/// The engines' names and the body, if the names are the wanted ones.
fn read<K: DeserializeOwned>(
    input: &mut dyn Read,
    are_wanted: fn(&[String]) -> bool,
) -> Result<(Vec<String>, Body<K>), LoadError> {
    let (names, text) = envelope::open(input)?;
    if !are_wanted(&names) {
        return Err(LoadError::OtherEngines(names));
    }
    let body: Body<K> =
        serde_json::from_slice(&text).map_err(|error| LoadError::Invalid(error.to_string()))?;
    if body.engines.len() != names.len() {
        return Err(LoadError::Invalid("it has more or fewer solutions than engines".into()));
    }
    Ok((names, body))
}

fn restore<E: Savable>(
    graph: SavedGraph,
    keys: Option<Vec<u64>>,
    names: &[String],
    states: &[State],
) -> Result<Dynamic<E>, LoadError> {
    let graph: Graph = graph
        .restore(keys)
        .ok_or_else(|| LoadError::Invalid("the graph is not consistent".into()))?;
    let engines: E = E::restore_all(&graph, names, states)?;
    Ok(Dynamic::assemble(graph, engines))
}

/// Saving.
impl<E: Savable, W: Meter> Dynamic<E, W> {
    /// Writes the graph and its solutions. O(n + m), apart from sorting the solutions.
    ///
    /// To replace a file safely, write a new one beside it and rename that.
    pub fn save(&self, mut out: impl Write) -> io::Result<()> {
        let graph = SavedGraph::of(self.graph(), &|v| Some(fingerprint(&v)));
        write::<()>(graph, None, self.engines().save_all(self.graph())?, None, &mut out)
    }
}

/// Loading.
impl<E: Savable> Dynamic<E> {
    /// Reads what [`save`](Self::save) wrote under the same engines, and verifies it. O((n + m) log n).
    pub fn load(mut input: impl Read) -> Result<Self, LoadError> {
        match read::<serde::de::IgnoredAny>(&mut input, E::go_by)? {
            (names, Body { graph, keys: None, engines, .. }) => {
                restore(graph, None, &names, &engines)
            }
            _ => Err(LoadError::Invalid("it has keys, so load it as `Keyed`".into())),
        }
    }
}

/// Saving.
impl<K: Hash + Eq + Serialize, E: Savable, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// As [`Dynamic::save`], with the keys. It is an error, and nothing is written, if one would not come back from JSON: it
    /// holds NaN, an infinity or `Some(None)`, or it is written like another.
    pub fn save(&self, mut out: impl Write) -> io::Result<()> {
        self.write(None, &mut out)
    }

    /// The same with a value of your own, under the one checksum. [`load_with_note`](Keyed::load_with_note) gives it back.
    pub fn save_with_note(&self, note: &impl Serialize, mut out: impl Write) -> io::Result<()> {
        self.write(Some(text_of(note, "the note")?), &mut out)
    }

    fn write(&self, note: Option<String>, out: &mut dyn Write) -> io::Result<()> {
        let mut texts: hashbrown::HashSet<String> = hashbrown::HashSet::new();
        for key in self.keys() {
            if let Some(text) = texts.replace(text_of(key, "a key")?) {
                return Err(io::Error::new(
                    io::ErrorKind::InvalidInput,
                    format!("two keys would be saved as {text}"),
                ));
            }
        }
        let engines = self.dynamic().engines().save_all(self.graph())?;
        // A key's `Hash` may differ where the state is loaded, and a random order must not.
        let has_order: bool = engines.iter().any(|(_, state)| state.may_have_random_order());
        let natural = |v: Vertex| (!has_order).then(|| fingerprint(self.key_at(v.slot())));
        write(
            SavedGraph::of(self.graph(), &natural),
            Some(self.keys().collect()),
            engines,
            note,
            out,
        )
    }
}

/// Loading.
impl<K: Hash + Eq + DeserializeOwned, E: Savable, S: BuildHasher + Default> Keyed<K, E, NoWork, S> {
    /// As [`Dynamic::load`], with the keys.
    pub fn load(input: impl Read) -> Result<Self, LoadError> {
        Self::load_with_note::<serde::de::IgnoredAny>(input).map(|(graph, _)| graph)
    }

    /// The same with the [note](Keyed::save_with_note), if the state has one.
    pub fn load_with_note<N: DeserializeOwned>(
        mut input: impl Read,
    ) -> Result<(Self, Option<N>), LoadError> {
        let (names, Body { graph, keys, engines, note }) = read::<K>(&mut input, E::go_by)?;
        let note = note.map(|text| serde_json::from_str(&text)).transpose();
        let note: Option<N> = note
            .map_err(|error| LoadError::Invalid(format!("its note is of another kind: {error}")))?;
        let keys: Vec<K> = keys
            .ok_or_else(|| LoadError::Invalid("it has no keys, so load it as `Dynamic`".into()))?;
        let owner: Dynamic<E> =
            restore(graph, Some(keys.iter().map(fingerprint).collect()), &names, &engines)?;
        Self::assemble(owner, keys, S::default())
            .map(|graph| (graph, note))
            .ok_or_else(|| LoadError::Invalid("a key occurs twice".into()))
    }
}

fn as_string<S: Serializer>(
    serializer: S,
    save: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
) -> Result<S::Ok, S::Error> {
    let mut bytes: Vec<u8> = Vec::new();
    save(&mut bytes).map_err(serde::ser::Error::custom)?;
    serializer.serialize_str(&String::from_utf8_lossy(&bytes))
}

impl<E: Savable, W: Meter> Serialize for Dynamic<E, W> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        as_string(serializer, |bytes| self.save(bytes))
    }
}

impl<'de, E: Savable> Deserialize<'de> for Dynamic<E> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::load(String::deserialize(deserializer)?.as_bytes()).map_err(serde::de::Error::custom)
    }
}

impl<K: Hash + Eq + Serialize, E: Savable, W: Meter, S: BuildHasher> Serialize
    for Keyed<K, E, W, S>
{
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        as_string(serializer, |bytes| self.save(bytes))
    }
}

impl<'de, K: Hash + Eq + DeserializeOwned, E: Savable, S: BuildHasher + Default> Deserialize<'de>
    for Keyed<K, E, NoWork, S>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::load(String::deserialize(deserializer)?.as_bytes()).map_err(serde::de::Error::custom)
    }
}

/// Always as text.
impl Serialize for Name {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|text| text.as_str().into())
    }
}
