//! The error of a *verifier*, which is a check of a solution that shares no code with the engine.

use std::fmt;

use smallvec::SmallVec;

use crate::graph::{Graph, Vertex};

/// A rule that a solution breaks, and the vertices at which the rule is broken.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Violation {
    /// What is wrong, in words.
    rule: &'static str,
    /// The vertices at fault. The list is empty if the fault lies with the solution as a whole.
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

    /// Fails if the graph is directed and the problem is not, or the other way round.
    pub(crate) fn check_directed(graph: &Graph, must_be_directed: bool) -> Result<(), Self> {
        match (graph.is_directed(), must_be_directed) {
            (true, false) => Err(Self::new("the graph is directed, and this problem is not", [])),
            (false, true) => Err(Self::new("the graph is not directed, as a flow needs", [])),
            _ => Ok(()),
        }
    }

    /// Fails unless the size that an engine reports equals the size that the verifier counted.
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
            let separator: &str = if i == 0 { ":" } else { "," };
            write!(f, "{separator} {v}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Violation {}
