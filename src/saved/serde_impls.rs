//! `Serialize` and `Deserialize` for [`Dynamic`], [`Keyed`] and the readers' [`Name`].
//!
//! A graph with its solutions is serialized as one string, which holds the text that `save` writes.
//! So it keeps its version and its checksum inside any serde format.

use std::hash::{BuildHasher, Hash};
use std::io;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Savable;
use crate::engine::{Meter, NoWork};
use crate::stream::Name;
use crate::{Dynamic, Keyed};

/// Serializes the text that `save` writes, as one string.
fn serialize_saved_text<S: Serializer>(
    serializer: S,
    save: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
) -> Result<S::Ok, S::Error> {
    let mut bytes: Vec<u8> = Vec::new();
    save(&mut bytes).map_err(serde::ser::Error::custom)?;
    // A saved state is an ASCII line and JSON, so it is valid UTF-8 and nothing is lost.
    serializer.serialize_str(&String::from_utf8_lossy(&bytes))
}

impl<E: Savable, W: Meter> Serialize for Dynamic<E, W> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        serialize_saved_text(serializer, |bytes| self.save(bytes))
    }
}

impl<'de, E: Savable> Deserialize<'de> for Dynamic<E> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text: String = String::deserialize(deserializer)?;
        Self::load(text.as_bytes()).map_err(serde::de::Error::custom)
    }
}

impl<K: Hash + Eq + Serialize, E: Savable, W: Meter, S: BuildHasher> Serialize
    for Keyed<K, E, W, S>
{
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        serialize_saved_text(serializer, |bytes| self.save(bytes))
    }
}

impl<'de, K: Hash + Eq + DeserializeOwned, E: Savable, S: BuildHasher + Default> Deserialize<'de>
    for Keyed<K, E, NoWork, S>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text: String = String::deserialize(deserializer)?;
        Self::load(text.as_bytes()).map_err(serde::de::Error::custom)
    }
}

/// A name is always serialized as a string, even if the name is a number.
impl Serialize for Name {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text: String = String::deserialize(deserializer)?;
        Ok(text.as_str().into())
    }
}
