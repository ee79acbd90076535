//! `FromIterator` and `Extend`. They cannot return an error, so each has a twin that does.

use std::hash::{BuildHasher, Hash};

use super::{Dynamic, Engines, Keyed, Update};
use crate::engine::{Meter, NoWork};
use crate::graph::{Error, Graph, Vertex};

#[track_caller]
fn unless_loop<T>(outcome: Result<T, impl Into<Error>>) {
    if let Some(error) = outcome.err().map(Into::into).filter(|&error| error != Error::SelfLoop) {
        panic!("an edge was refused: {error}");
    }
}

/// Inserts the edges as one batch. A self-loop inserts just its key.
///
/// # Panics
/// If an engine refuses an update, as a full network does. [`Keyed::apply`] returns that as an error.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Extend<(K, K)> for Keyed<K, E, W, S> {
    fn extend<T: IntoIterator<Item = (K, K)>>(&mut self, edges: T) {
        let update =
            |(a, b)| if a == b { Update::InsertVertex(a) } else { Update::InsertEdge(a, b) };
        unless_loop(self.apply_iter(edges.into_iter().map(update)));
    }
}

/// Extends an empty graph. [`Keyed::from_edges`] is faster, and returns errors.
///
/// # Example
/// ```
/// use symbreak::{Keyed, Matching};
///
/// let graph: Keyed<&str, Matching> = [("a", "b"), ("b", "c")].into_iter().collect();
/// assert_eq!((graph.keys().len(), graph.matching().len()), (3, 1));
/// ```
impl<K: Hash + Eq, E: Engines + Default, S: BuildHasher + Default> FromIterator<(K, K)>
    for Keyed<K, E, NoWork, S>
{
    fn from_iter<T: IntoIterator<Item = (K, K)>>(edges: T) -> Self {
        let mut graph = Self::default();
        graph.extend(edges);
        graph
    }
}

/// Inserts the edges as one batch, and skips self-loops.
///
/// # Panics
/// If a handle is not valid or an engine refuses an update. [`Dynamic::apply`] returns that as an error.
impl<E: Engines, W: Meter> Extend<(Vertex, Vertex)> for Dynamic<E, W> {
    fn extend<T: IntoIterator<Item = (Vertex, Vertex)>>(&mut self, edges: T) {
        self.as_batch(|owner| {
            edges.into_iter().for_each(|(u, v)| unless_loop(owner.insert_edge(u, v)));
        });
    }
}

/// Inserts the edges, and skips self-loops.
///
/// # Panics
/// If a handle is not valid. [`Graph::insert_edge`] returns that as an error.
impl Extend<(Vertex, Vertex)> for Graph {
    fn extend<T: IntoIterator<Item = (Vertex, Vertex)>>(&mut self, edges: T) {
        edges.into_iter().for_each(|(u, v)| unless_loop(self.insert_edge(u, v)));
    }
}

/// The graph of these edges without their self-loops, on the vertices from [`Vertex::nth(0)`](Vertex::nth)
/// up to the largest number.
///
/// # Panics
/// If a number is [`Graph::MAX_VERTICES`] or more.
impl FromIterator<(u32, u32)> for Graph {
    fn from_iter<T: IntoIterator<Item = (u32, u32)>>(edges: T) -> Self {
        let mut graph = Self::new();
        for (u, v) in edges {
            let missing: usize =
                (u.max(v) as usize).saturating_add(1).saturating_sub(graph.vertex_count());
            let grown = graph
                .ensure_room(missing)
                .and_then(|()| (0..missing).try_for_each(|_| graph.insert_vertex().map(drop)));
            unless_loop(grown.and_then(|()| graph.insert_edge(Vertex::nth(u), Vertex::nth(v))));
        }
        graph
    }
}
