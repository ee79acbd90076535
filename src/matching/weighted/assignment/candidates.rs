//! The few edges of each vertex that a search in a dense graph is likely to need.
//!
//! While a graph is solved from scratch, all searches start on one side, the *rows*. The prices of the other
//! side, the *columns*, then only rise. An edge's *profit* is its value less the price of its column, so
//! profits only fall.
//!
//! Each row keeps its most profitable edges as *candidates*, and remembers the best profit of the rest. No
//! other edge can enter a search until the row's price has fallen to that profit. Only then is the row
//! scanned again, for a longer list. So the searches run on a sparse graph, and still find the same distances.
//! This way of pricing edges in lazily is our own.

use super::search::SearchInput;
use crate::engine::PerVertex;
use crate::graph::{Graph, Slot, Weight};
use crate::matching::Objective;

/// How many candidates a row gets at first. More make each search slower, and fewer cause more rescans.
const FIRST_COUNT: usize = 12;
/// A row keeps candidates only while they are at most one in this many of its edges. A longer list would
/// save too little of a full scan to pay for choosing it.
const MIN_SAVING: usize = 4;

/// An edge from a row to a column.
type Edge = (Slot, Weight);

/// The candidates of one row.
#[derive(Clone, Debug, Default)]
struct Row {
    /// The candidates. Without any, the row is scanned in full.
    edges: Vec<Edge>,
    /// No other edge of the row has a higher profit.
    best_of_the_rest: i128,
}

/// The candidates of all rows.
#[derive(Debug)]
pub(super) struct Candidates {
    rows: PerVertex<Row>,
    /// Scratch space: the best edges of a row so far, each with its profit less the bonus of a pair.
    best: Vec<(i128, Edge)>,
}

impl Candidates {
    /// Whether rows of this degree would have candidates.
    pub(super) fn are_worthwhile(degree: usize) -> bool {
        degree >= MIN_SAVING * FIRST_COUNT
    }

    /// No candidates yet for any row.
    pub(super) fn new(graph: &Graph) -> Self {
        Self { rows: PerVertex::filled(graph.slot_bound(), Row::default()), best: Vec::new() }
    }

    /// The candidates of `row` and the best profit of its other edges, or `None` if the row must be scanned
    /// in full.
    #[inline]
    pub(super) fn of(&self, row: Slot) -> Option<(&[Edge], i128)> {
        let Row { edges, best_of_the_rest } = &self.rows[row];
        (!edges.is_empty()).then_some((edges, *best_of_the_rest))
    }

    /// Chooses the candidates of `row` at these prices of the columns. It gets twice as many as it had, so it
    /// is scanned again only O(log degree) times in all. Returns the number of edges scanned.
    #[inline]
    pub(super) fn choose(
        &mut self,
        input: SearchInput<'_>,
        row: Slot,
        price: impl Fn(Slot) -> i128,
    ) -> usize {
        let count: usize = FIRST_COUNT.max(2 * self.rows[row].edges.len());
        let columns: &[Slot] = input.graph.adjacent(row);
        let weights: &[Weight] = input.graph.weights_at(row);
        // A graph without weights has only ties, among which a full scan soon finds what it needs.
        if columns.len() < MIN_SAVING * count || weights.is_empty() {
            branch!("assignment: row outgrows its candidates", count > FIRST_COUNT);
            self.rows[row] = Row::default();
            return 0;
        }
        // Of equal profits the first is kept. Each row starts at another place, so that rows with equal
        // weights do not all choose the same columns.
        let start: usize = row.index() * FIRST_COUNT % columns.len();
        let objective: Objective = input.pairs.objective;
        let mut threshold: i128 = i128::MIN;
        self.best.clear();
        for part in [start..columns.len(), 0..start] {
            for (&column, &weight) in columns[part.clone()].iter().zip(&weights[part]) {
                let profit: i128 = i128::from(objective.gain(weight)) - price(column);
                if profit > threshold {
                    self.best.push((profit, (column, weight)));
                    if self.best.len() == 3 * count {
                        threshold = self.keep_best(count);
                    }
                }
            }
        }
        if self.best.len() > count {
            threshold = self.keep_best(count);
        }
        let edges: Vec<Edge> = self.best.iter().map(|&(_, edge)| edge).collect();
        self.rows[row] = Row { edges, best_of_the_rest: threshold + objective.bonus() };
        columns.len()
    }

    /// Keeps the `count` most profitable edges so far, and returns the highest profit of those it drops.
    #[inline(never)]
    fn keep_best(&mut self, count: usize) -> i128 {
        let (_, &mut (threshold, _), _) =
            self.best.select_nth_unstable_by(count, |a, b| b.0.cmp(&a.0));
        self.best.truncate(count);
        threshold
    }
}
