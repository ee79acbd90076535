//! Saving and restoring a flow with capacities.

use super::residual::{Place, ResidualGraph};
use super::solver::Solver;
use super::{ArcFlow, Capacity};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{Context, Engine, Meter};
use crate::flow::{SINK, SOURCE};
use crate::graph::{Graph, Slot, Weight};

/// The saved flow on each arc of the solution, in millionths and in the order of the arcs.
const AMOUNTS: Field<Vec<i64>> = Field::new("amounts");

impl Stored for Capacity {
    const NAME: &str = "flow-capacity";

    fn state(&self, _graph: &Graph) -> saved::State {
        // The amounts are stored without their arcs, so they must be in the order of the saved
        // arcs.
        let mut flows: Vec<ArcFlow> = self.flows().collect();
        flows.sort_unstable();
        let mut state = saved::State::default();
        state.put(SOURCE, self.source.map(Slot::number));
        state.put(SINK, self.sink.map(Slot::number));
        state.put(AMOUNTS, flows.iter().map(|&(_, _, amount)| amount.0).collect());
        state
    }

    /// The search trees are not saved. Regrowing them also checks that the saved flow is maximum.
    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let mut engine = Self::default();
        engine.accepts(graph).ok()?;
        if let Some(source) = state.get(SOURCE)? {
            engine.source = Some(saved::slot(graph, source)?);
        }
        if let Some(sink) = state.get(SINK)? {
            engine.sink = Some(saved::slot(graph, sink)?);
        }
        let mut flows: Vec<ArcFlow> = Vec::new();
        for ((from, to), amount) in state.edges(graph)?.into_iter().zip(state.get(AMOUNTS)?) {
            flows.push((from.slot(), to.slot(), Weight::from_millionths(amount).ok()?));
        }
        let (Some(source), Some(sink)) = (engine.source, engine.sink) else { return Some(engine) };
        if source == sink {
            return None;
        }
        flows.sort_unstable();
        let residual: ResidualGraph = with_flows(graph, [source, sink], &flows)?;
        let saved_value: i128 = residual.value;
        let mut solver = Solver::new(residual, engine.max_rebuilds);
        solver.maximize();
        solver.check_bounded().ok()?;
        if solver.residual().value != saved_value {
            return None;
        }
        solver.trees.residual.start_logging();
        if flows.iter().any(|&(from, to, amount)| solver.residual().flow_on(from, to) != amount) {
            engine.loaded_flows = Some(flows);
        }
        engine.solver = Some(solver);
        Some(engine)
    }
}

/// The residual graph whose inner arcs carry the sorted `flows`. The flows at the terminals follow from
/// these. `None` if no feasible flow has these amounts.
fn with_flows(graph: &Graph, terminals: [Slot; 2], flows: &[ArcFlow]) -> Option<ResidualGraph> {
    let mut residual = ResidualGraph::of(graph, terminals);
    if !flows.is_sorted_by(|a, b| (a.0, a.1) < (b.0, b.1)) {
        return None;
    }
    let mut net_inflows: Vec<i128> = vec![0; graph.slot_bound()];
    for &(from, to, amount) in flows {
        if amount <= Weight::ZERO || amount > graph.weight_between(from, to)? {
            return None;
        }
        match residual.place(from, to) {
            Place::Inner => {
                residual.push(residual.arcs.find(from, to)?, amount.0);
                net_inflows[from.index()] -= i128::from(amount.0);
                net_inflows[to.index()] += i128::from(amount.0);
            }
            Place::Unused => return None,
            Place::FromSource | Place::ToSink | Place::Direct => {}
        }
    }
    for (v, net_inflow) in residual.slots().zip(net_inflows) {
        residual.add_excess(v, Weight::from_millionths(net_inflow.try_into().ok()?).ok()?.0);
        if residual.terminal_arcs(v).source_flow() < 0 || residual.terminal_arcs(v).sink_flow() < 0
        {
            return None;
        }
    }
    Some(residual)
}
