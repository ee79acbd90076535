//! The saved form of a clustering: its settings, its rules, and the next number to give out.

use hashbrown::HashMap;

use super::Local;
use super::numbers::NUMBER_BOUND;
use crate::clustering::ClusteringEngine;
use crate::engine::saved::{Field, State, Stored};
use crate::engine::{Context, Effort, Meter, PerVertex, Rules};
use crate::graph::{Graph, Item, Pinnable, Rule, Weight};

/// The cost of a missing edge in millionths, unless it is 1.
const MISSING_COST: Field<Option<i64>> = Field::new("missing_cost");
/// The next number to give to a cluster. Format version 2 has none, and kept its numbers below the count of slots.
const NEXT_NUMBER: Field<Option<u32>> = Field::new("next_number");

impl Stored for Local {
    const NAME: &str = "clustering-local";

    fn state(&self, _graph: &Graph) -> State {
        let mut state = State::default();
        self.effort.save_to(&mut state);
        self.rules.save_to(&mut state);
        state.put(
            MISSING_COST,
            (self.missing_cost() != Weight::ONE).then_some(self.partition.missing_cost),
        );
        state.put(NEXT_NUMBER, Some(self.numbers.next));
        state
    }

    fn restore<W: Meter>(state: &State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let missing_cost: Weight =
            state.get(MISSING_COST)?.map_or(Ok(Weight::ONE), Weight::from_millionths).ok()?;
        let mut engine: Self =
            Self::with(Effort::load_from(state)?).with_missing_cost(missing_cost).ok()?;
        engine.schedule.countdowns = PerVertex::filled(graph.slot_bound(), 1);
        engine.restore_clusters(state, graph)?;
        engine.numbers.continue_from(
            state.get(NEXT_NUMBER)?.unwrap_or(graph.slot_bound() as u32).min(NUMBER_BOUND),
        );

        engine.rules = Rules::load_from(state, graph, Pinnable::Cluster)?;
        for (rule, item) in engine.rules.all() {
            if let (Rule::Pin, Item::Cluster(u, v)) = (rule, item) {
                engine.partition.set_pinned(u, true);
                engine.partition.set_pinned(v, true);
            }
        }
        // Which clusters waited for a check is not saved. Those that would fail it wait again.
        engine.effort.begin_extra_work(usize::MAX);
        for id in 0..engine.partition.clusters.len() as u32 {
            if !engine.is_connected(graph, id) {
                engine.partition.queue_for_checks(id);
            }
        }
        engine.effort.end_extra_work();
        engine.effort.report_work(cx);
        Some(engine)
    }
}

impl Local {
    /// Puts each vertex into its saved cluster. Returns `None` unless every vertex has one.
    fn restore_clusters(&mut self, state: &State, graph: &Graph) -> Option<()> {
        let numbers = state.numbers(graph, NUMBER_BOUND as usize)?;
        if numbers.len() != graph.vertex_count() {
            return None;
        }
        let mut ids: HashMap<u32, u32> = HashMap::new();
        for (v, number) in numbers {
            let id: u32 = *ids.entry(number).or_insert_with(|| self.partition.open());
            self.partition.insert_vertex(v, id);
            self.numbers.restore_vertex(v, id, number);
        }
        self.partition.moves = Vec::new();
        for (u, v, weight) in graph.weighted_edges() {
            if self.partition.are_together(u.slot(), v.slot()) {
                self.partition.add_pull(u.slot(), v.slot(), self.partition.pull(weight));
            }
        }
        Some(())
    }
}
