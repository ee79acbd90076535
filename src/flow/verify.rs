//! The verifiers of a maximum flow. They use only the graph's public interface, and share no code
//! with the engines that compute flows.
//!
//! No flow can exceed the capacity of any cut. So a feasible flow is maximum if some cut has
//! exactly the flow's value as its capacity.

use hashbrown::HashMap;

use crate::engine::Violation;
use crate::graph::{Graph, Total, Vertex, Weight};

/// Checks that one unit on each of the `arcs` is a maximum flow, and returns its value. O(n + m).
///
/// The proof is a cut: the number of arcs that leave the `source_side` must equal the flow's value.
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

/// Checks that the amounts in `flows` are a maximum flow, where an arc's weight is its capacity,
/// and returns the flow's value. O(n + m).
///
/// The proof is a cut: the total capacity of the arcs that leave the `source_side` must equal the
/// flow's value. No valid amount saturates an unbounded arc, so the cut cannot have one.
pub fn verify_amounts(
    graph: &Graph,
    (source, sink): (Vertex, Vertex),
    flows: impl IntoIterator<Item = (Vertex, Vertex, Weight)>,
    source_side: impl Fn(Vertex) -> bool,
) -> Result<Total, Violation> {
    check(graph, (source, sink), flows, source_side, |weight| weight)
}

/// Checks that `flows` is feasible and saturates the cut, and returns the flow's value. The
/// function `capacity` turns the weight of an arc into its capacity.
fn check(
    graph: &Graph,
    (source, sink): (Vertex, Vertex),
    flows: impl IntoIterator<Item = (Vertex, Vertex, Weight)>,
    source_side: impl Fn(Vertex) -> bool,
    capacity: fn(Weight) -> Weight,
) -> Result<Total, Violation> {
    Violation::check_directed(graph, true)?;
    let terminals_exist: bool = graph.contains_vertex(source) && graph.contains_vertex(sink);
    if !terminals_exist || !source_side(source) || source_side(sink) {
        return Err(Violation::new(
            "the cut does not separate the source from the sink",
            [source, sink],
        ));
    }
    let mut carried: HashMap<(Vertex, Vertex), Weight> = HashMap::new();
    let mut net_outflow: Vec<i128> = vec![0; graph.slot_bound()];
    for (from, to, amount) in flows {
        let weight: Option<Weight> = graph.edge_weight(from, to).ok().flatten();
        let is_feasible: bool = weight.is_some_and(|weight| {
            Weight::ZERO <= amount && amount <= capacity(weight).min(Weight::MAX)
        });
        let is_repeated: bool = carried.insert((from, to), amount).is_some();
        if !is_feasible || is_repeated {
            return Err(Violation::new(
                "flow runs on a missing arc, twice on one, or beyond its capacity",
                [from, to],
            ));
        }
        net_outflow[from.index()] += i128::from(amount.millionths());
        net_outflow[to.index()] -= i128::from(amount.millionths());
    }
    for v in graph.vertices() {
        if v != source && v != sink && net_outflow[v.index()] != 0 {
            return Err(Violation::new("flow is not conserved", [v]));
        }
    }
    // The value equals the cut's capacity exactly when every arc that leaves the source side is
    // saturated and every arc that enters the source side is empty.
    for (from, to, weight) in graph.weighted_edges() {
        if source_side(from) == source_side(to) {
            continue;
        }
        let required: Weight = if source_side(from) { capacity(weight) } else { Weight::ZERO };
        if carried.get(&(from, to)).copied().unwrap_or(Weight::ZERO) != required {
            return Err(Violation::new(
                "the cut is larger than the flow, because of the arc",
                [from, to],
            ));
        }
    }
    Ok(Total(net_outflow[source.index()]))
}
