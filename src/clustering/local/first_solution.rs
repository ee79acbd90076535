//! The parts of the search for a first solution, on a graph that exists already.

use super::{Local, WORK_PER_EDGE};
use crate::graph::{Graph, Weight};

/// The search ends after this many rounds in a row without a gain. Moves that gain nothing can still lead to a gain
/// in a later round.
const FRUITLESS_ROUNDS: u32 = 3;

impl Local {
    /// Whether the positive edges outweigh the missing edges of the whole graph. If not, one cluster of all vertices
    /// would only fall apart again.
    pub(super) fn may_have_a_giant_cluster(&self, graph: &Graph) -> bool {
        let vertices = graph.non_isolated().len() as u64;
        let missing_edges: u64 =
            vertices * vertices.saturating_sub(1) / 2 - graph.edge_count() as u64;
        let positive_weight: i128 =
            graph.weighted_edges().map(|(.., Weight(weight))| i128::from(weight.max(0))).sum();
        positive_weight > self.partition.cost_of_pairs(missing_edges)
    }

    /// Puts all vertices that have an edge in one cluster, and ejects members for as long as that cluster loses.
    pub(super) fn join_all_vertices(&mut self, graph: &Graph) {
        let Some((&first, others)) = graph.non_isolated().split_first() else { return };
        let id: u32 = self.partition.ids[first];
        for &v in others {
            self.effort.count_forced_work(graph.degree_at(v));
            self.move_vertex(graph, v, Some(id));
        }
        self.partition.queue_for_checks(id);
        self.eject_losers(graph);
    }

    /// Alternates sweeps of vertex moves and of cluster moves, with at most the work that the edges would have earned.
    pub(super) fn search_for_first_solution(&mut self, graph: &Graph) {
        self.effort
            .begin_extra_work(self.effort.scaled(WORK_PER_EDGE).saturating_mul(graph.edge_count()));
        let mut fruitless_rounds: u32 = 0;
        for round in 0.. {
            let gain_before: i128 = self.partition.total_gain;
            let mut has_budget: bool = true;
            for &v in graph.non_isolated() {
                has_budget &= self.visit(graph, v, true).is_some();
            }
            // The vertices get a few sweeps to settle between two sweeps of the clusters, which cost more.
            if round % FRUITLESS_ROUNDS == 1 {
                self.try_all_clusters(graph, |_| true);
            }
            // No vertex has a number yet, so one entry for each is all that the numbering needs.
            self.partition.moves.truncate(graph.vertex_count());
            fruitless_rounds =
                if self.partition.total_gain > gain_before { 0 } else { fruitless_rounds + 1 };
            if !has_budget || fruitless_rounds == FRUITLESS_ROUNDS {
                break;
            }
        }
        self.effort.budget = usize::MAX;
        self.check_all_clusters(graph);
        self.effort.end_extra_work();
    }
}
