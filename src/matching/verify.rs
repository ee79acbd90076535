//! The verifiers. They use the graph's public interface and nothing of any engine.

use crate::engine::Violation;
use crate::graph::{Graph, Slot, Vertex};

type Mates = Vec<Option<Vertex>>;

fn mates(
    graph: &Graph,
    pairs: impl IntoIterator<Item = (Vertex, Vertex)>,
) -> Result<Mates, Violation> {
    Violation::check_directed(graph, false)?;
    let mut mates: Mates = vec![None; graph.slot_bound()];
    for (u, v) in pairs {
        if graph.contains_edge(u, v) != Ok(true) {
            return Err(Violation::new("a matched pair is not an edge", [u, v]));
        }
        for (end, mate) in [(u, v), (v, u)] {
            if mates[end.index()].replace(mate).is_some() {
                return Err(Violation::new("a vertex is matched twice", [end]));
            }
        }
    }
    Ok(mates)
}

fn free_neighbors(graph: &Graph, mates: &Mates, v: Vertex) -> impl Iterator<Item = Vertex> {
    let is_free = |w: &&Slot| mates[w.index()].is_none();
    graph.adjacent(v.slot()).iter().filter(is_free).filter_map(|&w| graph.vertex(w))
}

fn no_free_edge(graph: &Graph, mates: &Mates) -> Result<(), Violation> {
    for v in graph.vertices().filter(|v| mates[v.index()].is_none()) {
        if let Some(w) = free_neighbors(graph, mates, v).next() {
            return Err(Violation::new("both ends of an edge are free", [v, w]));
        }
    }
    Ok(())
}

/// Checks that `pairs` is a matching to which no edge of `graph` can be added. O(n + m).
pub fn verify_maximal(
    graph: &Graph,
    pairs: impl IntoIterator<Item = (Vertex, Vertex)>,
) -> Result<(), Violation> {
    no_free_edge(graph, &mates(graph, pairs)?)
}

/// Checks that `pairs` is a matching with no augmenting path of length 1 or 3, which proves that it
/// has at least two thirds of the edges of a maximum one. O(n + m).
///
/// # Example
/// ```
/// use symbreak::{Graph, Vertex, matching};
///
/// let mut graph = Graph::with_vertices(4)?;
/// let [a, b, c, d] = [0, 1, 2, 3].map(Vertex::nth);
/// for (u, v) in [(a, b), (b, c), (c, d)] {
///     graph.insert_edge(u, v)?;
/// }
/// assert!(matching::verify_maximal(&graph, [(b, c)]).is_ok());
/// let violation = matching::verify_two_thirds(&graph, [(b, c)]).unwrap_err();
/// assert_eq!(violation.vertices(), [a, b, c, d]);
/// # Ok::<(), symbreak::Error>(())
/// ```
pub fn verify_two_thirds(
    graph: &Graph,
    pairs: impl IntoIterator<Item = (Vertex, Vertex)>,
) -> Result<(), Violation> {
    let mates: Mates = mates(graph, pairs)?;
    no_free_edge(graph, &mates)?;
    for u in graph.vertices() {
        let Some(v) = mates[u.index()].filter(|&v| u < v) else { continue };
        // If there are two distinct ends, they are among the first two on each side.
        for start in free_neighbors(graph, &mates, u).take(2) {
            if let Some(end) = free_neighbors(graph, &mates, v).find(|&end| end != start) {
                return Err(Violation::new("a path of length 3 augments", [start, u, v, end]));
            }
        }
    }
    Ok(())
}

/// Checks that `pairs` is the matching that the greedy algorithm finds when it takes the edges in
/// the order of their `rank`, which must not depend on the order of the two ends. O(n + m).
pub fn verify_greedy<R: Ord>(
    graph: &Graph,
    pairs: impl IntoIterator<Item = (Vertex, Vertex)>,
    rank: impl Fn(Vertex, Vertex) -> R,
) -> Result<(), Violation> {
    let mates: Mates = mates(graph, pairs)?;
    for (u, v) in graph.edges() {
        let blocks =
            |end: Vertex| mates[end.index()].is_some_and(|mate| rank(end, mate) <= rank(u, v));
        if !blocks(u) && !blocks(v) {
            return Err(Violation::new(
                "an unmatched edge has no earlier matched edge beside it",
                [u, v],
            ));
        }
    }
    Ok(())
}

/// Checks that `pairs` is a maximum matching, by the Tutte–Berge formula. O(n + m).
///
/// Without the `witness`, each component of odd size leaves a vertex that is free or matched into
/// the witness. So a matching that has only as many free vertices as that forces is maximum.
pub fn verify_maximum(
    graph: &Graph,
    pairs: impl IntoIterator<Item = (Vertex, Vertex)>,
    witness: impl IntoIterator<Item = Vertex>,
) -> Result<(), Violation> {
    let mates: Mates = mates(graph, pairs)?;
    let mut seen: Vec<bool> = vec![false; graph.slot_bound()];
    let mut witness_size: usize = 0;
    for v in witness {
        if !graph.contains_vertex(v) || std::mem::replace(&mut seen[v.index()], true) {
            return Err(Violation::new("a witness is not in the graph, or is listed twice", [v]));
        }
        witness_size += 1;
    }
    let (mut odd_components, mut stack): (usize, Vec<Slot>) = (0, Vec::new());
    for start in graph.vertices() {
        let mut size: usize = 0;
        stack.push(start.slot());
        while let Some(v) = stack.pop() {
            if !std::mem::replace(&mut seen[v.index()], true) {
                size += 1;
                stack.extend(graph.adjacent(v).iter().filter(|w| !seen[w.index()]));
            }
        }
        odd_components += size % 2;
    }
    let free = graph.vertices().filter(|v| mates[v.index()].is_none());
    if free.clone().count() + witness_size != odd_components {
        return Err(Violation::new(
            "the witness does not account for all free vertices, among them",
            free.take(4),
        ));
    }
    Ok(())
}
