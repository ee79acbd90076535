//! What a verifier reports.

use std::fmt;

use smallvec::SmallVec;

use crate::graph::{Graph, Vertex};

/// A broken rule, and the vertices at which it is broken.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Violation {
    rule: &'static str,
    vertices: SmallVec<[Vertex; 4]>,
}

impl Violation {
    /// A violation that says what is wrong and where: at a vertex, an edge or a path.
    pub fn new(rule: &'static str, vertices: impl IntoIterator<Item = Vertex>) -> Self {
        Self { rule, vertices: vertices.into_iter().collect() }
    }

    /// What is wrong, in words.
    pub fn rule(&self) -> &'static str {
        self.rule
    }

    /// The vertices at fault. [`Keyed::key`](crate::Keyed::key) gives their keys.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// Fails unless the graph is of the kind that the problem is about.
    pub(crate) fn check_directed(graph: &Graph, wanted: bool) -> Result<(), Self> {
        match (graph.is_directed(), wanted) {
            (true, false) => Err(Self::new("the graph is directed, and this problem is not", [])),
            (false, true) => Err(Self::new("the graph is not directed, as a flow needs", [])),
            _ => Ok(()),
        }
    }

    /// Fails unless the size that an engine reports is the one that was counted.
    pub(crate) fn check_size<T: Eq>(reported: T, counted: T) -> Result<(), Self> {
        if reported == counted {
            return Ok(());
        }
        Err(Self::new("the reported size is not that of the solution", []))
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.rule)?;
        for (i, v) in self.vertices.iter().enumerate() {
            write!(f, "{} {v}", if i == 0 { ":" } else { "," })?;
        }
        Ok(())
    }
}

impl std::error::Error for Violation {}
