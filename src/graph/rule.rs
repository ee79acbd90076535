//! Pins and bans, and how an update can contradict one. This lies here because [`Error`](super::Error) holds it.

use std::fmt;

use super::{Item, Vertex};

/// What an application has decided about an item: see [`Dynamic::pin`](crate::Dynamic::pin).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Rule {
    /// It stays in the solution.
    Pin,
    /// It stays out.
    Ban,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Pin { "pin" } else { "ban" })
    }
}

/// The kinds of item that can be pinned and banned. Each is a variant of [`Item`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pinnable {
    /// A member of an independent set.
    Member,
    /// A member of a cover.
    Covering,
    /// A matched edge.
    Pair,
    /// A vertex's colour.
    Color,
    /// Two vertices in one cluster.
    Cluster,
}

impl Pinnable {
    pub(crate) fn of<V>(item: &Item<V>) -> Option<Self> {
        match item {
            Item::Member(_) => Some(Self::Member),
            Item::Covering(_) => Some(Self::Covering),
            Item::Pair(..) => Some(Self::Pair),
            Item::Color(..) => Some(Self::Color),
            Item::Cluster(..) => Some(Self::Cluster),
            _ => None,
        }
    }

    /// The item at `v`. Its second field, if it has one, comes from `other` or from `color`.
    pub(crate) fn item<V, E>(
        self,
        v: V,
        other: impl FnOnce() -> Result<V, E>,
        color: impl FnOnce() -> Result<u32, E>,
    ) -> Result<Item<V>, E> {
        Ok(match self {
            Self::Member => Item::Member(v),
            Self::Covering => Item::Covering(v),
            Self::Pair => Item::Pair(v, other()?),
            Self::Color => Item::Color(v, color()?),
            Self::Cluster => Item::Cluster(v, other()?),
        })
    }
}

/// What was refused because of a pin or a ban.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Attempt<V = Vertex> {
    /// A new edge.
    Edge(V, V),
    /// A weight for this edge that is not positive.
    Weight(V, V),
    /// A lower capacity for this vertex.
    Capacity(V),
    /// Another pin or ban.
    Rule(Rule, Item<V>),
}

/// An attempt, and a pin or ban that it contradicts. Where it takes several to rule it out, this is one of them.
///
/// # Example
/// ```
/// use symbreak::{Error, Item, Keyed, mis::Large};
///
/// let mut labels = Keyed::new(Large::default());
/// labels.insert_edge("Oslo", "Bergen")?; // they overlap
/// labels.pin(Item::Member("Oslo"))?;
/// let Err(Error::Contradiction(refusal)) = labels.pin(Item::Member("Bergen")) else { panic!() };
/// assert_eq!(refusal.map(|v| labels.key(v).unwrap()).to_string(), "the pin `Bergen` contradicts the pin `Oslo`");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Contradiction<V = Vertex> {
    /// What was refused.
    pub attempt: Attempt<V>,
    /// What stands against it.
    pub rule: Rule,
    /// The item that is pinned or banned.
    pub item: Item<V>,
}

impl<V> Contradiction<V> {
    /// The same under other names for its vertices.
    pub fn map<U>(self, mut rename: impl FnMut(V) -> U) -> Contradiction<U> {
        let attempt: Attempt<U> = match self.attempt {
            Attempt::Edge(u, v) => Attempt::Edge(rename(u), rename(v)),
            Attempt::Weight(u, v) => Attempt::Weight(rename(u), rename(v)),
            Attempt::Capacity(v) => Attempt::Capacity(rename(v)),
            Attempt::Rule(rule, item) => Attempt::Rule(rule, item.map(&mut rename)),
        };
        Contradiction { attempt, rule: self.rule, item: self.item.map(rename) }
    }
}

impl<V: fmt::Display> fmt::Display for Contradiction<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.attempt {
            Attempt::Edge(u, v) => write!(f, "the edge `{u} {v}`"),
            Attempt::Weight(u, v) => write!(f, "a weight for `{u} {v}` that is not positive"),
            Attempt::Capacity(v) => write!(f, "so low a capacity for `{v}`"),
            Attempt::Rule(rule, item) => write!(f, "the {rule} `{item}`"),
        }?;
        write!(f, " contradicts the {} `{}`", self.rule, self.item)
    }
}
