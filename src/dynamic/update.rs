//! Updates as values, and what a batch of them reports.

use std::fmt;

use crate::graph::{Error, Item, Vertex, Weight};

/// One change to a graph, with vertices named by handles or by keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Update<V = Vertex> {
    /// Insert the edge.
    InsertEdge(V, V),
    /// Remove the edge.
    RemoveEdge(V, V),
    /// Insert the vertex unless it is there. A new handle must be the graph's
    /// [`next_vertex`](crate::Graph::next_vertex).
    InsertVertex(V),
    /// Remove the vertex and its edges.
    RemoveVertex(V),
    /// Insert the edge with this weight, or give a present edge this weight. An [`InsertEdge`](Self::InsertEdge)
    /// gives a new edge the weight 1, and leaves a present one as it is.
    InsertWeighted(V, V, Weight),
    /// [Keep](crate::Dynamic::pin) the item in the solution.
    Pin(Item<V>),
    /// Keep the item out of the solution.
    Ban(Item<V>),
    /// Take away the item's pin or ban.
    Lift(Item<V>),
}

impl<V> Update<V> {
    /// The same update under other names for its vertices.
    pub fn map<U>(self, mut rename: impl FnMut(V) -> U) -> Update<U> {
        match self {
            Self::InsertEdge(u, v) => Update::InsertEdge(rename(u), rename(v)),
            Self::RemoveEdge(u, v) => Update::RemoveEdge(rename(u), rename(v)),
            Self::InsertVertex(v) => Update::InsertVertex(rename(v)),
            Self::RemoveVertex(v) => Update::RemoveVertex(rename(v)),
            Self::InsertWeighted(u, v, weight) => {
                Update::InsertWeighted(rename(u), rename(v), weight)
            }
            Self::Pin(item) => Update::Pin(item.map(rename)),
            Self::Ban(item) => Update::Ban(item.map(rename)),
            Self::Lift(item) => Update::Lift(item.map(rename)),
        }
    }

    /// The same update, with its names borrowed.
    #[inline(always)]
    pub fn as_ref(&self) -> Update<&V> {
        match self {
            Self::InsertEdge(u, v) => Update::InsertEdge(u, v),
            Self::RemoveEdge(u, v) => Update::RemoveEdge(u, v),
            Self::InsertVertex(v) => Update::InsertVertex(v),
            Self::RemoveVertex(v) => Update::RemoveVertex(v),
            Self::InsertWeighted(u, v, weight) => Update::InsertWeighted(u, v, *weight),
            Self::Pin(item) => Update::Pin(item.as_ref()),
            Self::Ban(item) => Update::Ban(item.as_ref()),
            Self::Lift(item) => Update::Lift(item.as_ref()),
        }
    }

    /// Whether the update inserts a vertex or an edge, or pins or bans an item.
    #[inline(always)]
    pub fn is_insertion(&self) -> bool {
        !matches!(self, Self::RemoveEdge(..) | Self::RemoveVertex(_) | Self::Lift(_))
    }

    /// The two ends of the edge, if the update inserts or removes an edge.
    #[inline(always)]
    pub fn ends(&self) -> Option<[&V; 2]> {
        match self {
            Self::InsertEdge(u, v) | Self::RemoveEdge(u, v) | Self::InsertWeighted(u, v, _) => {
                Some([u, v])
            }
            _ => None,
        }
    }

    /// The same update, with any weight left out.
    #[inline(always)]
    pub fn unweighted(self) -> Self {
        if let Self::InsertWeighted(u, v, _) = self { Self::InsertEdge(u, v) } else { self }
    }

    /// The insertion of an edge, with a weight or without.
    #[inline(always)]
    pub(crate) fn insertion(u: V, v: V, weight: Option<Weight>) -> Self {
        match weight {
            Some(weight) => Self::InsertWeighted(u, v, weight),
            None => Self::InsertEdge(u, v),
        }
    }

    /// The weight that the update gives its edge, if it gives any.
    #[inline(always)]
    pub(crate) fn weight(&self) -> Option<Weight> {
        if let Self::InsertWeighted(_, _, weight) = self { Some(*weight) } else { None }
    }

    /// The same edge update, between other ends.
    #[inline(always)]
    pub(crate) fn with_ends<U>(&self, u: U, v: U) -> Update<U> {
        if self.is_insertion() {
            Update::insertion(u, v, self.weight())
        } else {
            Update::RemoveEdge(u, v)
        }
    }
}

/// How many updates of a batch changed the graph, and how many did not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Summary {
    /// Updates that changed the graph.
    pub changed: usize,
    /// Insertions of something that was there.
    pub duplicates: usize,
    /// Removals of something that was not there.
    pub absent: usize,
}

impl Summary {
    /// Counts the outcome of the next update of a batch. A refusal ends the batch with an error.
    #[inline(always)]
    pub(super) fn count<V>(
        &mut self,
        update: &Update<V>,
        outcome: Result<bool, Error>,
    ) -> Result<(), BatchError> {
        match outcome {
            Ok(true) => self.changed += 1,
            Ok(false) => self.count_skipped(update),
            Err(cause) => return Err(BatchError { cause, before: *self }),
        }
        Ok(())
    }

    /// Counts an update that changed nothing.
    #[inline(always)]
    pub(super) fn count_skipped<V>(&mut self, update: &Update<V>) {
        if update.is_insertion() {
            self.duplicates += 1;
        } else {
            self.absent += 1;
        }
    }
}

/// A batch stopped at an update that was refused.
///
/// The updates before it stay applied, every solution is current, and the change feed holds their
/// net changes. The refused update and all later ones had no effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct BatchError {
    cause: Error,
    before: Summary,
}

impl BatchError {
    /// The position of the refused update in the batch, from 0.
    pub fn index(&self) -> usize {
        self.before.changed + self.before.duplicates + self.before.absent
    }

    /// Why the update was refused.
    pub fn error(&self) -> Error {
        self.cause
    }

    /// What the updates before the refused one did.
    pub fn summary(&self) -> Summary {
        self.before
    }
}

impl fmt::Display for BatchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the update at index {} was refused: {}", self.index(), self.cause)
    }
}

impl std::error::Error for BatchError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.cause)
    }
}

/// Keeps the cause, and drops the position.
impl From<BatchError> for Error {
    fn from(refused: BatchError) -> Self {
        refused.cause
    }
}
