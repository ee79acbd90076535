//! The *body* of a saved state: the JSON object that follows the first line.
//!
//! The functions here are generic over the keys at most, so they are not compiled again for each
//! engine.

use std::io::{self, Read, Write};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{LoadError, envelope};
use crate::engine::saved::State;
use crate::graph::SavedGraph;

/// Everything that is saved, apart from the engines' names. `K` is the type of the keys.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Body<K> {
    /// The vertices and edges.
    pub(super) graph: SavedGraph,
    /// The key of each vertex, in the order of the vertices, or `None` for a graph without keys.
    pub(super) keys: Option<Vec<K>>,
    /// The state of each engine, in the order of the names in the first line.
    pub(super) engines: Vec<State>,
    /// A value of the calling program's own, as JSON text.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) note: Option<String>,
}

/// Writes a whole saved state: the first line and the body. `engines` has each engine's name and
/// state.
pub(super) fn write<K: Serialize>(
    graph: SavedGraph,
    keys: Option<Vec<K>>,
    engines: Vec<(&str, State)>,
    note: Option<String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (names, engines): (Vec<&str>, Vec<State>) = engines.into_iter().unzip();
    // The body is built in memory, because its length and checksum are written before it.
    let mut text: Vec<u8> = serde_json::to_vec(&Body { graph, keys, engines, note })?;
    text.push(b'\n');
    envelope::write(&names, &text, out)
}

/// Reads a whole saved state, and returns the engines' names and the body. Fails before parsing the
/// body if `are_wanted` does not accept the names.
pub(super) fn read<K: DeserializeOwned>(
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
