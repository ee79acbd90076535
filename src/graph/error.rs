//! Why an update or a query was refused.

use std::fmt;

use super::{Breach, Contradiction, Graph, Vertex, Weight};

/// Why an update or a query was refused.
///
/// A refused update changes neither the graph nor a solution. Like any update that changes nothing,
/// it leaves the change feed empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub enum Error {
    /// Both ends of the edge are the same vertex.
    SelfLoop,
    /// The vertex was removed, or never belonged to this graph.
    UnknownVertex(Vertex),
    /// The graph would need more than [`Graph::MAX_VERTICES`] slots.
    TooManyVertices,
    /// A weight is 0.
    ZeroWeight,
    /// The source of a flow would be its sink.
    SourceIsSink,
    /// The vertex is the source or the sink of a flow, and so cannot be removed.
    TerminalRemoved,
    /// The graph is directed and the problem is not, or the other way round.
    WrongDirectedness,
    /// The network would have more nodes than this, its declared bound.
    NetworkFull(usize),
    /// A protocol broke the network model. Unlike the other errors, this leaves the update half done.
    Breach(Breach),
    /// An engine cannot do what was asked; the text says why.
    Unsupported(&'static str),
    /// The weight of an edge is not a number, or is beyond [`Weight::MAX`] either way.
    InvalidWeight,
    /// The weight of an edge has more than six decimal places. [`Weight::rounded`] rounds it.
    WeightTooPrecise,
    /// The capacity of an arc is negative.
    NegativeCapacity,
    /// The update would put this vertex on both sides of an [assignment](crate::matching::Assignment).
    WrongSide(Vertex),
    /// No solution could keep to the pins and bans after this update.
    Contradiction(Contradiction),
    /// A pin or a ban names a key or an edge that is not in the graph.
    NothingToPin,
    /// The vertex waits for a colour, because of a [limit](crate::coloring::Few::with_max_colors).
    Uncolored(Vertex),
    /// There is not enough memory for this many vertices.
    OutOfMemory(usize),
    /// A panic has interrupted an earlier update: see [`Dynamic::is_poisoned`](crate::Dynamic::is_poisoned).
    Poisoned,
    /// Unbounded arcs would let a [flow](crate::flow::Capacity) grow without bound, or to
    /// [`Weight::MAX`].
    UnboundedFlow,
}

impl Error {
    /// The message of this error, with each vertex under the name that `name_of` gives it.
    /// [`Keyed::describe`](crate::Keyed::describe) uses the keys as names.
    pub fn describe_with(&self, name_of: impl Fn(Vertex) -> String) -> String {
        fmt::from_fn(|f| self.write(f, &name_of)).to_string()
    }

    /// Writes the message, with each vertex under the name that `name_of` gives it.
    fn write(&self, f: &mut fmt::Formatter<'_>, name_of: &dyn Fn(Vertex) -> String) -> fmt::Result {
        match *self {
            Self::SelfLoop => f.write_str("an edge cannot join a vertex to itself"),
            Self::UnknownVertex(v) => write!(f, "vertex {} is not in the graph", name_of(v)),
            Self::TooManyVertices => {
                write!(f, "a graph holds at most {} vertices", Graph::MAX_VERTICES)
            }
            Self::OutOfMemory(count) => {
                write!(f, "there is not enough memory for {count} vertices")
            }
            Self::ZeroWeight => f.write_str("a weight must be positive"),
            Self::SourceIsSink => f.write_str("the source and the sink are the same vertex"),
            Self::TerminalRemoved => {
                f.write_str("the source and the sink of a flow cannot be removed")
            }
            Self::WrongDirectedness => {
                f.write_str("a flow needs a directed graph, and other problems an undirected one")
            }
            Self::NetworkFull(bound) => {
                write!(f, "the network is declared to have at most {bound} nodes")
            }
            Self::Breach(breach) => write!(f, "the protocol broke the model: {breach}"),
            Self::Unsupported(reason) => f.write_str(reason),
            Self::InvalidWeight => {
                write!(f, "a weight must be a number from -{0} to {0}", Weight::MAX)
            }
            Self::WeightTooPrecise => {
                f.write_str("a weight has at most six decimal places; round it first")
            }
            Self::Contradiction(contradiction) => write!(f, "{}", contradiction.map(name_of)),
            Self::Poisoned => f.write_str(
                "a panic has interrupted an earlier update; solve the graph again with new engines",
            ),
            Self::NothingToPin => f.write_str(
                "a pin or a ban needs its vertices, and a pair its edge, to be in the graph",
            ),
            Self::Uncolored(v) => write!(f, "vertex {} has no colour", name_of(v)),
            Self::NegativeCapacity => f.write_str("a capacity cannot be negative"),
            Self::UnboundedFlow => write!(
                f,
                "the flow would be unbounded: with unbounded arcs, its value must stay below {}",
                Weight::MAX
            ),
            Self::WrongSide(v) => {
                write!(
                    f,
                    "vertex {} would be on both sides: unless sides are declared, an edge's first end is on the left, and its second on the right",
                    name_of(v)
                )
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, &|v| v.to_string())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Self::Breach(breach) = self { Some(breach) } else { None }
    }
}
