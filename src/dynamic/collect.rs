//! `FromIterator` and `Extend` for graphs. These traits cannot return an error, so they panic, and the
//! documentation of each names the method that returns the error instead.

use std::hash::{BuildHasher, Hash};

use super::{Dynamic, Engines, Keyed, Update};
use crate::engine::{Meter, NoWork};
use crate::graph::{Error, Graph, Vertex};

/// Panics if an edge was refused for any reason other than being a self-loop.
#[track_caller]
fn expect_edge_or_self_loop<T>(outcome: Result<T, impl Into<Error>>) {
    match outcome.map_err(Into::into) {
        Ok(_) | Err(Error::SelfLoop) => {}
        Err(error) => panic!("an edge was refused: {error}"),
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
        expect_edge_or_self_loop(self.apply_iter(edges.into_iter().map(update)));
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
            for (u, v) in edges {
                expect_edge_or_self_loop(owner.insert_edge(u, v));
            }
        });
    }
}

/// Inserts the edges, and skips self-loops.
///
/// # Panics
/// If a handle is not valid. [`Graph::insert_edge`] returns that as an error.
impl Extend<(Vertex, Vertex)> for Graph {
    fn extend<T: IntoIterator<Item = (Vertex, Vertex)>>(&mut self, edges: T) {
        for (u, v) in edges {
            expect_edge_or_self_loop(self.insert_edge(u, v));
        }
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
            expect_edge_or_self_loop(insert_numbered_edge(&mut graph, u, v));
        }
        graph
    }
}

/// Inserts the edge between the vertices with these numbers, after any vertices up to them that are
/// missing.
fn insert_numbered_edge(graph: &mut Graph, u: u32, v: u32) -> Result<bool, Error> {
    let needed: usize = (u.max(v) as usize).saturating_add(1);
    let missing: usize = needed.saturating_sub(graph.vertex_count());
    // A number that is far too large is refused at once, and not after a billion insertions.
    graph.ensure_room(missing)?;
    for _ in 0..missing {
        graph.insert_vertex()?;
    }
    graph.insert_edge(Vertex::nth(u), Vertex::nth(v))
}
