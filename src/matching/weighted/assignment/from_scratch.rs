//! Solving the whole graph, as the Hungarian method does: the vertices of one side, the *rows*, are settled
//! one after the other. The vertices of the other side are the *columns*.

use super::Assignment;
use super::candidates::Candidates;
use super::search::SearchInput;
use crate::engine::{Context, Meter};
use crate::graph::{Graph, Side, Slot, Vertex, Weight};
use crate::matching::Objective;

impl Assignment {
    /// Discards all prices and all pairs that are not pinned, and finds the best matching.
    pub(super) fn solve_from_scratch<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        let work_before: usize = self.search.total_work;
        self.discard_solution(cx);
        // Inertia is turned off, since it protects only pairs that have been reported to the caller.
        let inertia: i64 = std::mem::take(&mut self.inertia);

        // The side of smaller total capacity becomes the rows. Columns are then left over, so a search soon
        // finds a free one.
        let mut rows: Vec<Slot> = self.vertices_with_edges(graph, Side::Left);
        let mut columns: Vec<Slot> = self.vertices_with_edges(graph, Side::Right);
        let row_capacity: usize = self.total_capacity(graph, &rows);
        let column_capacity: usize = self.total_capacity(graph, &columns);
        if column_capacity < row_capacity {
            std::mem::swap(&mut rows, &mut columns);
        }

        // A row's *candidates* are its few most profitable edges. On a dense graph, searches scan only those.
        let is_dense: bool = Candidates::are_worthwhile(graph.edge_count() / rows.len().max(1));
        let mut candidates: Option<Candidates> = is_dense.then(|| Candidates::new(graph));
        // Column reduction gives the columns prices, and a column with a price must be matched. So it is used
        // only if the sides have equal capacity.
        if is_dense && row_capacity == column_capacity {
            self.reduce_columns(cx, &columns);
        }
        for row in rows {
            // No search can reach a row before its turn, because it has no pair yet. So its price can wait
            // until now, when the columns' prices are nearer to their final values.
            self.price_row(cx, row, candidates.as_mut());
            self.settle(cx, row, candidates.as_mut());
        }
        // Column reduction may have left a column with a price unmatched.
        for column in columns {
            branch!("assignment: priced column left free", !self.is_settled(column));
            self.settle(cx, column, None);
        }

        self.inertia = inertia;
        self.pending.record_cost_of_solving(graph, self.search.total_work - work_before);
    }

    /// Removes all pairs that are not pinned, and sets all prices to 0.
    fn discard_solution<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for v in cx.graph().vertices().map(Vertex::slot) {
            while let Some(&(mate, _)) = self.pairs.of(v).last() {
                self.remove_pair(cx, v, mate);
            }
            self.prices[v] = 0;
        }
    }

    /// The vertices on this side that have an edge, in the order of their slots.
    fn vertices_with_edges(&self, graph: &Graph, side: Side) -> Vec<Slot> {
        let slots = graph.vertices().map(Vertex::slot);
        slots.filter(|&v| graph.degree_at(v) > 0 && self.sides.of(v) == Some(side)).collect()
    }

    /// In how many pairs these vertices could be together, besides their pinned pairs.
    fn total_capacity(&self, graph: &Graph, vertices: &[Slot]) -> usize {
        vertices
            .iter()
            .map(|&v| graph.degree_at(v).min(self.pairs.usable_capacity(v) as usize))
            .sum()
    }

    /// Prices each column by its best edge, which is known as column reduction. A column that is good for
    /// every row then looks no better than any other, and the rows do not all compete for it.
    fn reduce_columns<W: Meter>(&mut self, cx: &mut Context<'_, W>, columns: &[Slot]) {
        for &column in columns {
            cx.count(cx.degree(column));
            let weights = cx.graph().weights_at(column).iter().copied();
            // The objective is decided outside the scan, which then compiles to a plain minimum or maximum.
            let best: Option<Weight> =
                if self.objective() == Objective::MinCost { weights.min() } else { weights.max() };
            let best_gain: Option<i64> = best.map(|weight| self.objective().gain(weight));
            self.prices[column] = best_gain.unwrap_or(0).into();
        }
        // Only the differences between the columns matter, and no price may be negative.
        let lowest: i128 = columns.iter().map(|&column| self.prices[column]).min().unwrap_or(0);
        for &column in columns {
            self.prices[column] -= lowest;
        }
    }

    /// Sets the price of a row without pairs to the most by which an edge's value exceeds its column's price, or
    /// to 0. Also chooses the row's first candidates.
    fn price_row<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        row: Slot,
        candidates: Option<&mut Candidates>,
    ) {
        let Some(candidates) = candidates else { return self.price_to_cover_edges(cx, row) };
        let input = SearchInput { graph: cx.graph(), pairs: &self.pairs, inertia: 0 };
        cx.count(candidates.choose(input, row, |column| self.prices[column]));
        let Some((edges, _)) = candidates.of(row) else {
            return self.price_to_cover_edges(cx, row);
        };
        // The most profitable edge is among the candidates, so the row need not be scanned again.
        let profits = edges
            .iter()
            .map(|&(column, weight)| self.objective().value(weight) - self.prices[column]);
        self.prices[row] = profits.fold(0, i128::max);
    }
}
