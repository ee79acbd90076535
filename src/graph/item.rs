//! The elements that solutions are sets of.

use std::fmt;

use super::Weight;

/// One element of a solution. Every solution is a set of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Item<V> {
    /// A member of an independent set, or of any other set of vertices.
    Member(V),
    /// A matched edge. An assignment has the left end first. Otherwise the order has no meaning, and can differ between the change
    /// that adds it and the one that removes it.
    Pair(V, V),
    /// A vertex and its colour, or any other number.
    Color(V, u32),
    /// A vertex and the pivot that names its cluster. In a pin or a ban, any two vertices in one cluster.
    Cluster(V, V),
    /// A member of a vertex cover.
    Covering(V),
    /// An edge with its direction, or an arc that carries flow: from the first to the second.
    Arc(V, V),
    /// A vertex and the number of its cluster, which lasts while members come and go.
    InCluster(V, u32),
    /// An arc and the amount of flow that it carries, which is positive.
    Flow(V, V, Weight),
}

impl<V> Item<V> {
    /// The same item under other names for its vertices.
    pub fn map<U>(self, mut rename: impl FnMut(V) -> U) -> Item<U> {
        match self {
            Self::Member(v) => Item::Member(rename(v)),
            Self::Pair(u, v) => Item::Pair(rename(u), rename(v)),
            Self::Color(v, color) => Item::Color(rename(v), color),
            Self::Covering(v) => Item::Covering(rename(v)),
            Self::Arc(from, to) => Item::Arc(rename(from), rename(to)),
            Self::Cluster(v, pivot) => Item::Cluster(rename(v), rename(pivot)),
            Self::InCluster(v, number) => Item::InCluster(rename(v), number),
            Self::Flow(from, to, amount) => Item::Flow(rename(from), rename(to), amount),
        }
    }

    /// The same item, with its names borrowed.
    pub fn as_ref(&self) -> Item<&V> {
        match self {
            Self::Member(v) => Item::Member(v),
            Self::Pair(u, v) => Item::Pair(u, v),
            Self::Color(v, color) => Item::Color(v, *color),
            Self::Cluster(v, pivot) => Item::Cluster(v, pivot),
            Self::Covering(v) => Item::Covering(v),
            Self::Arc(from, to) => Item::Arc(from, to),
            Self::InCluster(v, number) => Item::InCluster(v, *number),
            Self::Flow(from, to, amount) => Item::Flow(from, to, *amount),
        }
    }

    /// Its vertex, and any second one.
    pub(crate) fn vertices(self) -> (V, Option<V>) {
        match self {
            Self::Member(v) | Self::Covering(v) | Self::Color(v, _) | Self::InCluster(v, _) => {
                (v, None)
            }
            Self::Pair(u, v) | Self::Cluster(u, v) | Self::Arc(u, v) | Self::Flow(u, v, _) => {
                (u, Some(v))
            }
        }
    }

    /// The same item under other names, if all its vertices have one.
    pub(crate) fn try_map<U: Copy, E>(
        self,
        mut rename: impl FnMut(V) -> Result<U, E>,
    ) -> Result<Item<U>, E> {
        let mut failure: Option<E> = None;
        let renamed: Item<Option<U>> =
            self.map(|v| rename(v).map_err(|error| failure = Some(error)).ok());
        failure.map_or_else(|| Ok(renamed.map(|name| name.expect("none has failed"))), Err)
    }
}

impl<V: Clone> Item<&V> {
    /// The same item with its own copies of the keys.
    pub fn cloned(self) -> Item<V> {
        self.map(V::clone)
    }
}

/// The fields of its line in a solution, with spaces between them.
impl<V: fmt::Display> fmt::Display for Item<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Member(v) | Self::Covering(v) => v.fmt(f),
            Self::Pair(u, v) | Self::Cluster(u, v) | Self::Arc(u, v) => write!(f, "{u} {v}"),
            Self::Color(v, number) | Self::InCluster(v, number) => write!(f, "{v} {number}"),
            Self::Flow(from, to, amount) => write!(f, "{from} {to} {amount}"),
        }
    }
}

impl<V: Ord> Item<V> {
    /// The form with the smaller end of a pair first, in which equal items compare equal.
    pub fn normalized(self) -> Self {
        match self {
            Self::Pair(u, v) if v < u => Self::Pair(v, u),
            other => other,
        }
    }
}
