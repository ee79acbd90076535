//! The verifier. It uses the graph's public interface and nothing of any engine.

use crate::engine::Violation;
use crate::graph::{Graph, Vertex};

/// Checks that `members` is a maximal independent set of `graph`. O(n + m).
///
/// # Example
/// ```
/// use symbreak::{Graph, Vertex, mis};
///
/// let mut graph = Graph::with_vertices(3)?;
/// let [a, b, c] = [0, 1, 2].map(Vertex::nth);
/// graph.insert_edge(a, b)?;
/// assert!(mis::verify(&graph, [a, c]).is_ok());
/// assert_eq!(mis::verify(&graph, [a]).unwrap_err().vertices(), [c]);
/// # Ok::<(), symbreak::Error>(())
/// ```
pub fn verify(graph: &Graph, members: impl IntoIterator<Item = Vertex>) -> Result<(), Violation> {
    verify_among(graph, members, |_| true)
}

/// The same, where only the vertices that `may_enter` need a member neighbour. O(n + m).
pub fn verify_among(
    graph: &Graph,
    members: impl IntoIterator<Item = Vertex>,
    may_enter: impl Fn(Vertex) -> bool,
) -> Result<(), Violation> {
    maximal_set(graph, &mut members.into_iter(), &may_enter).map(drop)
}

fn maximal_set(
    graph: &Graph,
    members: &mut dyn Iterator<Item = Vertex>,
    may_enter: &dyn Fn(Vertex) -> bool,
) -> Result<Vec<bool>, Violation> {
    Violation::check_directed(graph, false)?;
    let mut is_member: Vec<bool> = vec![false; graph.slot_bound()];
    for v in members {
        if !graph.contains_vertex(v) {
            return Err(Violation::new("a member is not in the graph", [v]));
        }
        if std::mem::replace(&mut is_member[v.index()], true) {
            return Err(Violation::new("a member is listed twice", [v]));
        }
    }
    for v in graph.vertices() {
        let member_neighbor = graph.adjacent(v.slot()).iter().find(|w| is_member[w.index()]);
        match (is_member[v.index()], member_neighbor) {
            (true, Some(&w)) => {
                let edge = [v].into_iter().chain(graph.vertex(w));
                return Err(Violation::new("two members are adjacent", edge));
            }
            (false, None) if may_enter(v) => {
                return Err(Violation::new(
                    "a vertex outside the set has no member neighbour",
                    [v],
                ));
            }
            _ => {}
        }
    }
    Ok(is_member)
}

/// Checks that `members` is the set that the greedy algorithm finds when it takes the vertices in
/// the order of their `rank`. O(n + m).
pub fn verify_greedy<R: Ord>(
    graph: &Graph,
    members: impl IntoIterator<Item = Vertex>,
    rank: impl Fn(Vertex) -> R,
) -> Result<(), Violation> {
    let is_member: Vec<bool> = maximal_set(graph, &mut members.into_iter(), &|_| true)?;
    for v in graph.vertices().filter(|v| !is_member[v.index()]) {
        if !graph
            .neighbors(v)
            .into_iter()
            .flatten()
            .any(|w| is_member[w.index()] && rank(w) < rank(v))
        {
            return Err(Violation::new(
                "a vertex outside the set has no earlier member neighbour",
                [v],
            ));
        }
    }
    Ok(())
}
