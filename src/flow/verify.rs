//! The verifier. It uses the graph's public interface and nothing of any engine.

use hashbrown::HashSet;

use crate::engine::Violation;
use crate::graph::{Graph, Vertex};

/// Checks that one unit on each of the `arcs` is a maximum flow, and returns its value. O(n + m).
///
/// The proof is a cut: as many arcs must leave the `source_side` as the flow's value.
pub fn verify(
    graph: &Graph,
    (source, sink): (Vertex, Vertex),
    arcs: impl IntoIterator<Item = (Vertex, Vertex)>,
    source_side: impl Fn(Vertex) -> bool,
) -> Result<usize, Violation> {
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
    let mut carrying: HashSet<(Vertex, Vertex)> = HashSet::new();
    let mut net_outflow: Vec<isize> = vec![0; graph.slot_bound()];
    for (from, to) in arcs {
        if graph.contains_edge(from, to) != Ok(true) || !carrying.insert((from, to)) {
            return Err(Violation::new("flow runs on a missing arc, or twice on one", [from, to]));
        }
        net_outflow[from.index()] += 1;
        net_outflow[to.index()] -= 1;
    }
    if let Some(v) =
        graph.vertices().find(|&v| v != source && v != sink && net_outflow[v.index()] != 0)
    {
        return Err(Violation::new("flow is not conserved", [v]));
    }
    let cut: usize =
        graph.edges().filter(|&(from, to)| source_side(from) && !source_side(to)).count();
    if cut as isize != net_outflow[source.index()] {
        let is_fault = |&(from, to): &(Vertex, Vertex)| {
            source_side(from) != source_side(to)
                && source_side(from) != carrying.contains(&(from, to))
        };
        let fault = graph.edges().find(is_fault).into_iter().flat_map(<[Vertex; 2]>::from);
        return Err(Violation::new("the cut is larger than the flow, because of the arc", fault));
    }
    Ok(cut)
}
