//! The verifiers. They use the graph's public interface and nothing of any engine.

use hashbrown::HashMap;

use crate::engine::Violation;
use crate::graph::{Graph, Total, Vertex, Weight};

/// Checks that one unit on each of the `arcs` is a maximum flow, and returns its value. O(n + m).
///
/// The proof is a cut: as many arcs must leave the `source_side` as the flow's value.
pub fn verify(
    graph: &Graph,
    (source, sink): (Vertex, Vertex),
    arcs: impl IntoIterator<Item = (Vertex, Vertex)>,
    source_side: impl Fn(Vertex) -> bool,
) -> Result<usize, Violation> {
    let flows = arcs.into_iter().map(|(from, to)| (from, to, Weight::ONE));
    let value: Total = check(graph, (source, sink), flows, source_side, |_| Weight::ONE)?;
    Ok((value.millionths() / i128::from(Weight::ONE.millionths())) as usize)
}

/// Checks that these amounts on arcs are a maximum flow, where an arc's weight is its capacity, and returns its value.
/// O(n + m).
///
/// The proof is a cut: the arcs that leave the `source_side` must have no more capacity than that value.
pub fn verify_amounts(
    graph: &Graph,
    (source, sink): (Vertex, Vertex),
    flows: impl IntoIterator<Item = (Vertex, Vertex, Weight)>,
    source_side: impl Fn(Vertex) -> bool,
) -> Result<Total, Violation> {
    check(graph, (source, sink), flows, source_side, |weight| weight)
}

fn check(
    graph: &Graph,
    (source, sink): (Vertex, Vertex),
    flows: impl IntoIterator<Item = (Vertex, Vertex, Weight)>,
    source_side: impl Fn(Vertex) -> bool,
    capacity: fn(Weight) -> Weight,
) -> Result<Total, Violation> {
    Violation::check_directed(graph, true)?;
    if !graph.contains_vertex(source)
        || !graph.contains_vertex(sink)
        || !source_side(source)
        || source_side(sink)
    {
        return Err(Violation::new(
            "the cut does not separate the source from the sink",
            [source, sink],
        ));
    }
    let mut carried: HashMap<(Vertex, Vertex), Weight> = HashMap::new();
    let mut net_outflow: Vec<i128> = vec![0; graph.slot_bound()];
    for (from, to, amount) in flows {
        let most: Option<Weight> = graph.edge_weight(from, to).ok().flatten().map(capacity);
        if amount < Weight::ZERO
            || Some(amount) > most
            || carried.insert((from, to), amount).is_some()
        {
            return Err(Violation::new(
                "flow runs on a missing arc, twice on one, or beyond its capacity",
                [from, to],
            ));
        }
        net_outflow[from.index()] += i128::from(amount.millionths());
        net_outflow[to.index()] -= i128::from(amount.millionths());
    }
    if let Some(v) =
        graph.vertices().find(|&v| v != source && v != sink && net_outflow[v.index()] != 0)
    {
        return Err(Violation::new("flow is not conserved", [v]));
    }
    for (from, to, weight) in
        graph.weighted_edges().filter(|&(from, to, _)| source_side(from) != source_side(to))
    {
        let due: Weight = if source_side(from) { capacity(weight) } else { Weight::ZERO };
        if carried.get(&(from, to)).copied().unwrap_or(Weight::ZERO) != due {
            return Err(Violation::new(
                "the cut is larger than the flow, because of the arc",
                [from, to],
            ));
        }
    }
    Ok(Total(net_outflow[source.index()]))
}
