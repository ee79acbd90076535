//! Unbounded arcs, and the check that they leave the flow bounded.
//!
//! The solver treats an unbounded arc as an arc of capacity [`Weight::MAX`], so that every amount is a
//! valid weight. While there is such an arc, the value of the flow must stay below `Weight::MAX`. A
//! minimum cut then has no unbounded arc, and so proves the flow maximum for the true capacities too.

use hashbrown::HashSet;

use super::residual::{Place, Totals};
use super::solver::Solver;
use super::trees::Tree;
use crate::graph::{Error, Graph, Slot, Weight};

/// While an arc is unbounded, the value of the flow must be below this many millionths.
const VALUE_LIMIT: i128 = Weight::MAX.0 as i128;

impl Solver {
    /// Checks that the flow, which must be maximum, is bounded.
    pub(super) fn check_bounded(&self) -> Result<(), Error> {
        let has_unbounded_arc: bool = self.residual().totals.unbounded > 0;
        if has_unbounded_arc && self.residual().value >= VALUE_LIMIT {
            return Err(Error::UnboundedFlow);
        }
        Ok(())
    }

    /// Checks that the flow stays bounded if the arc between these `ends` gets this weight. An end that
    /// does not exist yet is `None`. `is_maximum` says whether the flow is maximum now.
    #[cold]
    pub(super) fn check_stays_bounded(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        weight: Option<Weight>,
        is_maximum: bool,
    ) -> Result<(), Error> {
        let capacity: Weight = weight.unwrap_or(Weight::ONE);
        let mut totals: Totals = self.residual().totals;
        let [Some(from), Some(to)] = ends else {
            // A new vertex lies on no path, so the value stays as it is.
            if !capacity.is_unbounded() || totals.bounded < VALUE_LIMIT {
                return Ok(());
            }
            return self.clone().check_value_after_repair();
        };
        let old: Option<Weight> = graph.weight_between(from, to);
        let is_no_rise: bool = old.is_some_and(|old| weight.is_none_or(|new| new <= old));
        if is_no_rise || from == to || matches!(self.residual().place(from, to), Place::Unused) {
            return Ok(());
        }
        if is_maximum {
            // The old minimum cut bounds the new value.
            let crosses: bool = self.is_on_source_side(from) && !self.is_on_source_side(to);
            let rise: i128 = if crosses { capacity.0.into() } else { 0 };
            if self.residual().value + rise < VALUE_LIMIT {
                return Ok(());
            }
        }
        if capacity.is_unbounded() && joins_terminals(graph, self.residual().terminals, from, to) {
            return Err(Error::UnboundedFlow);
        }
        // Some cut has bounded arcs only, so their total bounds the value.
        totals.replace(old.unwrap_or(Weight::ZERO), capacity);
        if totals.bounded < VALUE_LIMIT {
            return Ok(());
        }
        // No cheap bound is low enough, so the update is tried on a copy.
        branch!("capacity: trial");
        let mut trial: Self = self.clone();
        trial.trees.residual.drain_changes(|_| {});
        trial.set_capacity(from, to, capacity);
        trial.check_value_after_repair()
    }

    /// Makes the flow maximum, and checks that its value is low enough for a graph with unbounded arcs.
    fn check_value_after_repair(mut self) -> Result<(), Error> {
        self.maximize();
        if self.residual().value < VALUE_LIMIT { Ok(()) } else { Err(Error::UnboundedFlow) }
    }

    /// Whether `v` is on the source side of the minimum cut. The flow must be maximum.
    pub(super) fn is_on_source_side(&self, v: Slot) -> bool {
        v == self.residual().terminals[0] || self.trees.tree(v) == Tree::Source
    }
}

/// Whether an unbounded arc from `from` to `to` would complete a path of unbounded arcs from the source
/// to the sink. No such path exists yet.
fn joins_terminals(graph: &Graph, terminals: [Slot; 2], from: Slot, to: Slot) -> bool {
    let [source, sink] = terminals;
    let mut searches = [Search::new(from, source, false), Search::new(to, sink, true)];
    // The searches take turns, so that the cost of a "no" is about that of the smaller search.
    while !searches.iter().all(Search::has_arrived) {
        for search in &mut searches {
            if !search.has_arrived() && !search.advance(graph, terminals) {
                return false;
            }
        }
    }
    true
}

/// A search for a terminal along unbounded arcs.
struct Search {
    /// The terminal that is sought.
    goal: Slot,
    /// Whether the search follows the arcs. Otherwise it goes against them.
    is_forward: bool,
    /// The vertices that have been reached.
    reached: HashSet<Slot>,
    /// Those of them that have yet to be scanned.
    stack: Vec<Slot>,
}

impl Search {
    /// A search that has reached only `start`.
    fn new(start: Slot, goal: Slot, is_forward: bool) -> Self {
        Self { goal, is_forward, reached: HashSet::from_iter([start]), stack: vec![start] }
    }

    /// Whether the search has reached its terminal.
    fn has_arrived(&self) -> bool {
        self.reached.contains(&self.goal)
    }

    /// Scans one more vertex. Returns `false` if none is left.
    fn advance(&mut self, graph: &Graph, terminals: [Slot; 2]) -> bool {
        let Some(v) = self.stack.pop() else { return false };
        for &w in if self.is_forward { graph.adjacent(v) } else { graph.predecessors(v) } {
            let (from, to) = if self.is_forward { (v, w) } else { (w, v) };
            let is_unbounded: bool = graph.weight_between(from, to) == Some(Weight::UNBOUNDED);
            // A terminal may have a very high degree, and no path needs to pass through it.
            if is_unbounded && self.reached.insert(w) && !terminals.contains(&w) {
                self.stack.push(w);
            }
        }
        true
    }
}
