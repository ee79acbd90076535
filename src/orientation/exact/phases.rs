//! Many path reversals at once, in phases, as in Dinic's algorithm for a maximum flow.
//!
//! For a bound k, a vertex has an *excess* if its out-degree is above k, and *spare capacity* if its
//! out-degree is below k. A phase numbers the vertices by their distance from those with an excess.
//! It then reverses shortest paths to vertices with spare capacity until none is left. A phase takes
//! O(m), however many paths it reverses. Unlike Dinic's, it accepts paths of different lengths,
//! which saves most of the phases on random graphs.

use super::digraph::Digraph;
use crate::engine::{Context, Meter, PerVertex};
use crate::graph::Slot;

/// The `distance` of a vertex that the phase has not reached, or from which no path leads on.
const UNREACHED: u32 = u32::MAX;

/// The scratch space of the phases for one bound.
struct Phases {
    /// The out-degree that no vertex should exceed.
    bound: u32,
    /// The distance of each vertex from the nearest vertex with an excess.
    distance: PerVertex<u32>,
    /// For each vertex, the number of its arcs that this phase has found to be useless.
    useless_arcs: PerVertex<u32>,
    /// The vertices that this phase has reached, by distance.
    reached: Vec<Slot>,
    /// The path that the depth-first search is on.
    path: Vec<Slot>,
}

/// Reverses paths until no out-degree exceeds `bound`. If that is impossible, the error has vertices
/// that span more than `bound` edges per vertex.
pub(super) fn limit_out_degrees<W: Meter>(
    cx: &mut Context<'_, W>,
    digraph: &mut Digraph,
    bound: u32,
) -> Result<(), Vec<Slot>> {
    let mut overloaded: Vec<Slot> = digraph.vertices_above(cx, bound);
    let mut phases = Phases {
        bound,
        distance: PerVertex::filled(cx.graph().slot_bound(), UNREACHED),
        useless_arcs: PerVertex::filled(cx.graph().slot_bound(), 0),
        reached: Vec::new(),
        path: Vec::new(),
    };
    while !overloaded.is_empty() {
        let excess: usize =
            overloaded.iter().map(|&v| (digraph.out_degree(v) - bound) as usize).sum();
        let spare_capacity: usize = phases.measure_distances(cx, digraph, &overloaded, excess);
        // If the spare capacity is less than the excess, no arc leaves the reached vertices, and the
        // difference is the number of edges that they have too many. More phases could find a
        // witness that survives more removals, but from here on at most twice as many.
        if 2 * spare_capacity <= excess {
            branch!("exact orientation: phases find a witness");
            return Err(phases.reached);
        }
        branch!("exact orientation: phase");
        for &v in &overloaded {
            phases.reverse_paths_from(cx, digraph, v);
        }
        overloaded.retain(|&v| digraph.out_degree(v) > bound);
        for v in phases.reached.drain(..) {
            phases.distance[v] = UNREACHED;
            phases.useless_arcs[v] = 0;
        }
    }
    Ok(())
}

impl Phases {
    /// Searches breadth-first from the `overloaded` vertices, up to the first distance within which
    /// the spare capacity covers their `excess`. Returns the spare capacity that the search found.
    fn measure_distances<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        digraph: &Digraph,
        overloaded: &[Slot],
        excess: usize,
    ) -> usize {
        for &v in overloaded {
            self.distance[v] = 0;
            self.reached.push(v);
        }
        let mut spare_capacity: usize = 0;
        let mut layer_start: usize = 0;
        while spare_capacity < excess && layer_start < self.reached.len() {
            let layer_end: usize = self.reached.len();
            for position in layer_start..layer_end {
                let v: Slot = self.reached[position];
                cx.count(1 + digraph.out_degree(v) as usize);
                for &w in digraph.successors.of(v) {
                    if self.distance[w] == UNREACHED {
                        self.distance[w] = self.distance[v] + 1;
                        self.reached.push(w);
                        spare_capacity += self.bound.saturating_sub(digraph.out_degree(w)) as usize;
                    }
                }
            }
            layer_start = layer_end;
        }
        spare_capacity
    }

    /// Reverses shortest paths from `start` until it has no excess or no such path is left.
    fn reverse_paths_from<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        digraph: &mut Digraph,
        start: Slot,
    ) {
        self.path.clear();
        self.path.push(start);
        while let Some(&v) = self.path.last()
            && digraph.out_degree(start) > self.bound
        {
            if digraph.out_degree(v) < self.bound {
                // Working backwards, no out-degree ever rises above its final value.
                for arc in self.path.windows(2).rev() {
                    cx.count(1);
                    digraph.reverse_arc(cx, arc[0], arc[1]);
                }
                self.path.truncate(1);
            } else if let Some(w) = self.next_on_shortest_path(cx, digraph, v) {
                self.path.push(w);
            } else {
                self.distance[v] = UNREACHED;
                self.path.pop();
            }
        }
    }

    /// The first successor of `v` that is one step further from the vertices with an excess.
    ///
    /// The count of useless arcs stays right when an arc is reversed, because the last arc of the
    /// list takes its place.
    #[inline]
    fn next_on_shortest_path<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        digraph: &Digraph,
        v: Slot,
    ) -> Option<Slot> {
        for &w in &digraph.successors.of(v)[self.useless_arcs[v] as usize..] {
            cx.count(1);
            if self.distance[w] == self.distance[v] + 1 {
                return Some(w);
            }
            self.useless_arcs[v] += 1;
        }
        None
    }
}
