//! Errors and violations in words, with the program's keys in place of handles.

use std::fmt::Display;
use std::hash::{BuildHasher, Hash};

use super::Keyed;
use crate::dynamic::Engines;
use crate::engine::{Meter, Violation};
use crate::graph::{Error, Vertex};

/// Messages that name keys.
impl<K: Hash + Eq + Display, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// The message of an [`Error`] or of the cause of a [`BatchError`](crate::BatchError), with keys
    /// in place of handles such as `v7`. A vertex that has been removed since keeps its handle.
    ///
    /// For keys that have no `Display`, use [`Error::describe_with`].
    ///
    /// # Example
    /// ```
    /// use symbreak::{Item, Keyed, mis::Large};
    ///
    /// let mut labels = Keyed::new(Large::default());
    /// labels.insert_edge("Oslo", "Bergen")?;
    /// labels.pin(Item::Member("Oslo"))?;
    /// let error = labels.pin(Item::Member("Bergen")).unwrap_err();
    /// assert_eq!(error.to_string(), "the pin `v1` contradicts the pin `v0`");
    /// assert_eq!(labels.describe(error), "the pin `Bergen` contradicts the pin `Oslo`");
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn describe(&self, error: impl Into<Error>) -> String {
        error.into().describe_with(|v| self.name_of(v))
    }

    /// The message of a violation that [`verify`](Self::verify) has found, with keys in place of
    /// handles.
    pub fn describe_violation(&self, violation: &Violation) -> String {
        let names: Vec<String> = violation.vertices().iter().map(|&v| self.name_of(v)).collect();
        if names.is_empty() {
            return violation.rule().to_owned();
        }
        format!("{}: {}", violation.rule(), names.join(", "))
    }

    /// The key of `v` as text, or the handle as text if `v` is not in the graph.
    fn name_of(&self, v: Vertex) -> String {
        match self.key(v) {
            Some(key) => key.to_string(),
            None => v.to_string(),
        }
    }
}
