//! The verifiers. They use the graph's public interface and nothing of any engine.

use hashbrown::HashSet;

use crate::engine::Violation;
use crate::graph::{Graph, Rule, Vertex};

fn proper(graph: &Graph, color: impl Fn(Vertex) -> Option<u32>) -> Result<(), Violation> {
    Violation::check_directed(graph, false)?;
    match graph.edges().find(|&(u, v)| color(u).is_some() && color(u) == color(v)) {
        Some((u, v)) => Err(Violation::new("adjacent vertices have the same colour", [u, v])),
        None => Ok(()),
    }
}

/// Checks a colouring in which all colours are below `limit`, and some vertices may have none. O(n + m).
///
/// No edge joins two equal colours. A vertex has none only if each is taken by a neighbour or is banned. Below the
/// highest colour without a pin, one is unused only if it is banned for all that have that highest one. So without
/// any rule on a vertex and a colour, those in use are 0 to k − 1.
pub fn verify_without_gaps(
    graph: &Graph,
    color: impl Fn(Vertex) -> Option<u32>,
    limit: u32,
    rule_on: impl Fn(Vertex, u32) -> Option<Rule>,
) -> Result<(), Violation> {
    proper(graph, &color)?;
    let colored = || graph.vertices().filter_map(|v| Some((v, color(v)?)));
    let used: HashSet<u32> = colored().map(|(_, color)| color).collect();
    let pinned: HashSet<u32> = colored()
        .filter(|&(v, color)| rule_on(v, color) == Some(Rule::Pin))
        .map(|pin| pin.1)
        .collect();
    let highest: Option<u32> = used.difference(&pinned).copied().max();
    let first_gap: u32 = (0..).find(|color| !used.contains(color)).unwrap_or(0);
    for v in graph.vertices() {
        let could_take = |first: u32, end: u32, taken: &HashSet<u32>| {
            (first..end)
                .any(|color| !taken.contains(&color) && rule_on(v, color) != Some(Rule::Ban))
        };
        let fault: &str = match color(v) {
            Some(own) if own >= limit => "a colour is beyond the limit",
            Some(own) if Some(own) == highest && could_take(first_gap, own, &used) => {
                "a lower colour than this vertex's is not in use"
            }
            None if could_take(
                0,
                limit,
                &graph.neighbors(v).into_iter().flatten().filter_map(&color).collect(),
            ) =>
            {
                "a vertex has no colour, though one is free"
            }
            _ => continue,
        };
        return Err(Violation::new(fault, [v]));
    }
    Ok(())
}

/// Checks that no edge joins two equal colours, and that no colour exceeds its vertex's degree.
/// O(n + m).
pub fn verify(graph: &Graph, color: impl Fn(Vertex) -> u32) -> Result<(), Violation> {
    proper(graph, |v| Some(color(v)))?;
    match graph.vertices().find(|&v| color(v) as usize > graph.adjacent(v.slot()).len()) {
        Some(v) => Err(Violation::new("a colour exceeds its vertex's degree", [v])),
        None => Ok(()),
    }
}

/// Checks that this is the colouring that the greedy algorithm finds when it takes the vertices in
/// the order of their `rank`. O(n + m).
pub fn verify_greedy<R: Ord>(
    graph: &Graph,
    color: impl Fn(Vertex) -> u32,
    rank: impl Fn(Vertex) -> R,
) -> Result<(), Violation> {
    verify(graph, &color)?;
    for v in graph.vertices() {
        let mut is_taken: Vec<bool> = vec![false; color(v) as usize];
        for w in graph
            .neighbors(v)
            .into_iter()
            .flatten()
            .filter(|&w| rank(w) < rank(v) && color(w) < color(v))
        {
            is_taken[color(w) as usize] = true;
        }
        if is_taken.contains(&false) {
            return Err(Violation::new("no earlier neighbour has one of the smaller colours", [v]));
        }
    }
    Ok(())
}
