//! Why an update or a query was refused.

use std::fmt;

use super::{Graph, Vertex};

/// Why an update or a query was refused. A refused update changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// Both ends of the edge are the same vertex.
    SelfLoop,
    /// The vertex was removed, or never belonged to this graph.
    UnknownVertex(Vertex),
    /// The graph would need more than [`Graph::MAX_VERTICES`] slots.
    TooManyVertices,
    /// An engine cannot do what was asked; the text says why.
    Unsupported(&'static str),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SelfLoop => f.write_str("an edge cannot join a vertex to itself"),
            Self::UnknownVertex(v) => write!(f, "vertex {v} is not in the graph"),
            Self::TooManyVertices => {
                write!(f, "a graph holds at most {} vertices", Graph::MAX_VERTICES)
            }
            Self::Unsupported(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for Error {}
