//! Peeling: repeatedly removing the vertices of low degree, which leaves the *cores* of the graph.
//!
//! Peeling with the bound k removes vertices that have at most k remaining neighbours, until there
//! is none. It serves twice. What remains is often dense enough to prove that an out-degree of k is
//! impossible. And a removed vertex can take all of its remaining edges without exceeding k, so it
//! needs no search for a path.

use super::digraph::Digraph;
use crate::engine::{Context, Meter, PerVertex};
use crate::graph::Slot;

/// The `position` of a vertex that has not been removed.
const NOT_PEELED: u32 = u32::MAX;

/// The graph, peeled with a bound that only rises.
pub(super) struct Peeling {
    /// The removed vertices, in the order of their removal.
    order: Vec<Slot>,
    /// The position of each vertex in `order`, or [`NOT_PEELED`].
    position: PerVertex<u32>,
    /// For each remaining vertex, the number of its remaining neighbours.
    degree: PerVertex<u32>,
    /// The remaining vertices.
    core: Vec<Slot>,
    /// The number of edges among the remaining vertices.
    core_edges: usize,
}

impl Peeling {
    /// Starts with all vertices that have an edge. O(n).
    pub(super) fn new<W: Meter>(cx: &mut Context<'_, W>) -> Self {
        let slot_bound: usize = cx.graph().slot_bound();
        let core: Vec<Slot> = cx.graph().non_isolated().to_vec();
        let mut degree: PerVertex<u32> = PerVertex::filled(slot_bound, 0);
        cx.count(core.len());
        for &v in &core {
            degree[v] = cx.degree(v) as u32;
        }
        let position: PerVertex<u32> = PerVertex::filled(slot_bound, NOT_PEELED);
        Self { order: Vec::new(), position, degree, core, core_edges: cx.graph().edge_count() }
    }

    /// Peels with `bound`, and with each higher bound for as long as the remaining vertices prove
    /// the previous bound impossible. Returns the last such proof, if there was any.
    ///
    /// The caller knows that an out-degree of `achievable` is possible, so that bound is not tried.
    pub(super) fn find_dense_core<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        bound: u32,
        achievable: u32,
    ) -> Option<Vec<Slot>> {
        let mut dense_core: Option<Vec<Slot>> = None;
        // A vertex remains for fewer rounds than it has neighbours, so all rounds take O(m).
        for bound in bound..achievable {
            self.peel(cx, bound);
            if self.core_edges <= bound as usize * self.core.len() {
                break;
            }
            dense_core = Some(self.core.clone());
        }
        dense_core
    }

    /// Removes vertices until each remaining vertex has more than `bound` remaining neighbours.
    pub(super) fn peel<W: Meter>(&mut self, cx: &mut Context<'_, W>, bound: u32) {
        // The end of `order` is the queue of the vertices whose edges have yet to be removed.
        let mut next: usize = self.order.len();
        cx.count(self.core.len());
        for &v in &self.core {
            if self.degree[v] <= bound {
                self.position[v] = self.order.len() as u32;
                self.order.push(v);
            }
        }
        while let Some(&v) = self.order.get(next) {
            for &w in cx.neighbors(v) {
                let is_edge_removed: bool = (self.position[w] as usize) < next;
                if is_edge_removed {
                    continue;
                }
                self.core_edges -= 1;
                self.degree[w] -= 1;
                if self.degree[w] == bound {
                    self.position[w] = self.order.len() as u32;
                    self.order.push(w);
                }
            }
            next += 1;
        }
        self.core.retain(|&v| self.position[v] == NOT_PEELED);
    }

    /// Reverses arcs so that no removed vertex has an out-degree above `bound`, which must be at
    /// least every bound that was peeled with. A remaining vertex is relieved as far as its arcs to
    /// removed vertices allow. O(m).
    pub(super) fn relieve_vertices<W: Meter>(
        &self,
        cx: &mut Context<'_, W>,
        digraph: &mut Digraph,
        bound: u32,
    ) {
        // A vertex hands its excess to vertices that were removed earlier, whose turn comes later.
        // That is always enough for a removed vertex, since at most `bound` of its edges lead elsewhere.
        cx.count(self.core.len() + self.order.len());
        for &v in self.core.iter().chain(self.order.iter().rev()) {
            // Going backwards, a reversal moves only arcs that have been looked at.
            let mut index: usize = digraph.out_degree(v) as usize;
            while index > 0 && digraph.out_degree(v) > bound {
                index -= 1;
                cx.count(1);
                let w: Slot = digraph.successors.of(v)[index];
                if self.position[w] < self.position[v] {
                    branch!("exact orientation: relieved by peeling");
                    digraph.reverse_arc(cx, v, w);
                }
            }
        }
    }
}
