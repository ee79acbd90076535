//! A large independent set, by iterated local search near each update.
//!
//! **Idea.** Counters keep the set maximal, as in `counter.rs`. On top of that, a non-member is forced in wherever
//! that may gain weight. This one move covers the swap of one member for two, and the replacement of light members
//! by a heavy neighbour. Short random walks then cross plateaus, and whatever loses weight is undone
//! (`search.rs`). In idle time, a tabu search works on a copy of one region at a time (`tabu.rs`, `idle.rs`).
//!
//! **Invariant.** The set is independent, and maximal among the vertices that are not banned. The search never
//! lowers its weight.
//!
//! **Bound.** Maximality costs what it does in `counter.rs`. The search adds O(effort) amortized, because it starts
//! no scan that its work budget cannot pay for. A move that is too expensive waits until the budget is full.
//!
//! **Source.** The swap of one member for two, inside an iterated local search, is the method of Andrade, Resende
//! and Werneck, "Fast local search for the maximum independent set problem" (2012). Keeping the search near an
//! update, and rewarding the walks that gain, are our own: after an update, the rest of the set is as good as before.

mod idle;
mod pins;
mod query;
mod search;
mod set;
mod tabu;
#[cfg(test)]
mod tests;

use std::num::NonZeroU64;

use idle::Idle;
use pins::Pins;
use search::Search;
use set::Node;

use super::query::{Explicit, MisEngine, MisProblem, members, report};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{
    Context, Effort, Engine, LocalSearch, Meter, PerVertex, Removed, Rules, SparseSet, Violation,
    answers, local_search,
};
use crate::graph::{Error, Graph, Item, Pinnable, Rule, Slot, Vertex, Weight};

/// A maximal independent set that is also large, or heavy if vertices have weights (`mis-large`).
///
/// # Complexity
/// That of [`Counter`](super::Counter), and at most [`WORK_PER_EFFORT`](Self::WORK_PER_EFFORT) more units
/// of work per update for each unit of effort, amortized. The usual update takes a hundredth of that. A single
/// update can also spend what earlier ones have left over, up to a [cap](Self::with_max_work).
///
/// # Example
/// ```
/// use symbreak::{Keyed, mis::Large};
///
/// let mut jobs = Keyed::new(Large::default());
/// jobs.insert_edge("backup", "report")?; // these two cannot run together
/// jobs.insert_edge("backup", "export")?;
/// assert_eq!(jobs.mis_size(), 2);
/// jobs.set_mis_weight("backup", 5)?;
/// jobs.improve(10_000); // when there is time to spare
/// assert!(jobs.mis().eq([&"backup"]) && jobs.mis_weight() == 5);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Large {
    search: Search,
    pins: Pins,
    idle: Idle,
    /// Whether only weights have been set since the engine started on a graph. They belong to the first solution,
    /// to which inertia does not apply.
    is_first_solution: bool,
}

local_search! { Large,
    /// At 0 the set is only maximal. At 1 it changes only to gain weight. From 2 on the search also makes random walks, and the time grows
    /// about in proportion.
    effort,
    /// The gain is in weight. Moves that keep the set independent and maximal are forced. Weights that are set right
    /// after the start count as part of the first solution.
    inertia
}

impl Large {
    /// What one unit of effort may add to the amortized work of an update.
    pub const WORK_PER_EFFORT: usize = 4096;

    /// An engine for an independent set, with these settings.
    fn with(effort: Effort) -> Self {
        Self::serving(effort, Pinnable::Member)
    }

    /// An engine that reports, pins and bans this kind of item: the members of the set, or for a vertex cover, the
    /// vertices outside it.
    pub(crate) fn serving(effort: Effort, kind: Pinnable) -> Self {
        Self {
            search: Search::new(effort),
            pins: Pins::new(kind),
            idle: Idle::default(),
            is_first_solution: false,
        }
    }

    /// The weight of the vertex `v`. A new one weighs 1. O(1).
    pub fn weight(&self, v: Slot) -> u64 {
        self.search.set.nodes[v].weight
    }

    /// The weight of all members. O(1).
    pub fn total_weight(&self) -> u128 {
        self.search.set.weight
    }

    /// Changes the weight of the vertex `v`, and searches near it. O(degree + effort) amortized.
    pub fn set_weight<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, weight: NonZeroU64) {
        let neighbors: &[Slot] = cx.neighbors(v);
        let Search { set, candidates, .. } = &mut self.search;
        if set.nodes[v].is_member() {
            // Leaving and entering again updates the neighbours' counters for the new weight.
            set.leave(v, neighbors.iter().copied(), |neighbor, _| candidates.push(neighbor));
            set.nodes[v].weight = weight.get();
            set.enter(v, neighbors);
        } else {
            let old_weight: u64 = std::mem::replace(&mut set.nodes[v].weight, weight.get());
            if let Some(member) = set.nodes[v].only_blocker() {
                set.nodes[member].opposing_weight -= u128::from(old_weight);
                set.nodes[member].opposing_weight += u128::from(weight.get());
            }
            candidates.push(v);
        }
        if self.is_first_solution {
            self.without_inertia(|engine| engine.finish_update(cx, [v, v], true));
        } else {
            self.finish_update(cx, [v, v], true);
        }
    }

    /// Uses this much idle time, as [`Dynamic::improve`](crate::Dynamic::improve) describes. The set never gets
    /// lighter.
    pub fn improve<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.spend_idle_time(cx, work);
    }

    /// Runs a part of the first solution, with the inertia switched off.
    fn without_inertia(&mut self, part: impl FnOnce(&mut Self)) {
        let inertia: Option<Weight> = self.search.effort.inertia.take();
        self.search.set.changed = None;
        part(self);
        self.search.effort.inertia = inertia;
        self.search.set.changed = inertia.map(|_| SparseSet::default());
        self.is_first_solution = true;
    }

    /// Ends an update: makes the set maximal, and then searches near these two vertices. The random walks are left
    /// out unless the update `is_worth_a_walk`.
    #[inline]
    fn finish_update<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        near: [Slot; 2],
        is_worth_a_walk: bool,
    ) {
        let graph: &Graph = cx.graph();
        let search: &mut Search = &mut self.search;
        self.is_first_solution = false;
        self.idle.interrupt(search);
        search.make_maximal(graph);
        // Half of the promised work is for undoing moves.
        let is_budget_full: bool = search.effort.begin_update(graph, Self::WORK_PER_EFFORT / 2);
        let level = usize::from(search.effort.level);
        if level == 0 {
            search.candidates.clear();
        } else if is_budget_full {
            search.resume_postponed();
        }
        search.climb(graph);
        if level > 1 && near.iter().any(|&v| graph.degree_at(v) > 0) {
            if is_worth_a_walk {
                search.perturb_near(graph, near, level);
            }
            search.explore(graph, level);
        }
        search.effort.report_work(cx);
        self.report_moves(cx);
    }

    /// Tells the change feed of the moves in the undo log, which can then no longer be undone.
    #[inline]
    fn report_moves<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for (v, has_entered) in self.search.set.moves.drain(..) {
            report(cx, v, has_entered != self.pins.serve_a_cover());
            if let Some(changed) = &mut self.search.set.changed {
                changed.set(v, false);
            }
        }
    }

    /// An engine with the saved settings and weights, and with these members, which are independent.
    pub(crate) fn restored(
        state: &saved::State,
        graph: &Graph,
        members: Vec<Slot>,
        kind: Pinnable,
    ) -> Option<Self> {
        let mut engine = Self::serving(Effort::load_from(state)?, kind);
        let set = &mut engine.search.set;
        set.nodes = PerVertex::filled(graph.slot_bound(), Node::NEW);
        for (v, weight) in state.get_by_vertex(WEIGHTS, graph)? {
            if weight == 0 {
                return None;
            }
            set.nodes[v].weight = weight;
        }
        for v in members {
            set.enter(v, graph.adjacent(v));
        }
        for (rule, item) in Rules::load_from(state, graph, kind)?.all() {
            engine.set_rule(graph, item.vertices().0, Some(rule));
        }
        engine.search.freed = Vec::new();
        engine.search.candidates = Vec::new();
        engine.search.set.changed = engine.search.effort.inertia.map(|_| SparseSet::default());
        engine.search.set.forget_moves();
        Some(engine)
    }
}

impl LocalSearch for Large {
    fn effort(&mut self) -> &mut Effort {
        &mut self.search.effort
    }

    fn idle_step<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> Option<()> {
        self.idle.step(cx.graph(), &mut self.search)?;
        self.report_moves(cx);
        Some(())
    }
}

impl Engine for Large {
    type Problem = MisProblem;

    #[inline(always)]
    fn permits_edge(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        _weight: Option<Weight>,
    ) -> Result<(), Error> {
        self.pins.permit_edge(graph, ends)
    }

    /// Takes the lowest degrees first, and then searches once at every vertex.
    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        *self = Self::serving(self.search.effort.restarted(), self.pins.rules.kind);
        self.without_inertia(|engine| {
            let search: &mut Search = &mut engine.search;
            search.set.nodes = PerVertex::filled(graph.slot_bound(), Node::NEW);
            search.freed.extend(graph.vertices().map(Vertex::slot));
            search.make_maximal(graph);
            search.candidates.clear();
            search.set.forget_moves();
            search.effort.report_work(cx);
            for &v in graph.non_isolated() {
                engine.search.candidates.push(v);
                engine.finish_update(cx, [v, v], true);
            }
        });
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let set = &mut self.search.set;
        set.nodes.init(v, Node::NEW);
        let neighbors: &[Slot] = cx.neighbors(v);
        for &neighbor in neighbors {
            if set.nodes[neighbor].is_member() {
                set.block(v, neighbor, set.nodes[neighbor].weight);
            }
        }
        for &neighbor in neighbors {
            self.update_bars_across(cx.graph(), v, neighbor, true);
        }
        self.search.freed.push(v);
        self.finish_update(cx, [v, v], true);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        let neighbors: &[Slot] = removed.neighbors();
        let node: Node = self.search.set.nodes[v];
        self.search.postponed.remove(v);
        if node.is_member() {
            cx.count(neighbors.len());
            self.search.evict(v, neighbors.iter().copied());
        } else if let Some(member) = node.only_blocker() {
            self.search.set.nodes[member].opposing_weight -= u128::from(node.weight);
        }
        if !self.pins.rules.is_empty() {
            self.forget_rules_at(cx.graph(), v, neighbors);
        }
        match neighbors {
            // No region has an isolated vertex, so even a search in idle time can go on.
            [] => self.report_moves(cx),
            [first, .., last] | [first @ last] => self.finish_update(cx, [*first, *last], true),
        }
    }

    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let search: &mut Search = &mut self.search;
        let at_u: Node = search.set.nodes[u];
        let at_v: Node = search.set.nodes[v];
        match (at_u.is_member(), at_v.is_member()) {
            (true, true) => {
                // The end that leaves is one without a pin, then the one whose tight neighbours can best make up for
                // it, and then the one of higher degree.
                let claim_of_u = (self.pins.must_stay_in(u), at_u.surplus(), cx.degree(v));
                let claim_of_v = (self.pins.must_stay_in(v), at_v.surplus(), cx.degree(u));
                let (loser, winner) = if claim_of_u <= claim_of_v { (u, v) } else { (v, u) };
                // The counters do not know of the new edge yet.
                search.evict(loser, cx.neighbors(loser).iter().copied().filter(|&w| w != winner));
                search.set.block(loser, winner, search.set.nodes[winner].weight);
                search.candidates.push(loser);
            }
            (true, false) => search.set.block(v, u, at_u.weight),
            (false, true) => search.set.block(u, v, at_v.weight),
            (false, false) => {}
        }
        self.update_bars_across(cx.graph(), u, v, true);
        // An edge that evicts nobody opens no new way, and a walk from it is as good as one from anywhere.
        let is_worth_a_walk: bool =
            at_u.is_member() && at_v.is_member() || self.search.may_explore();
        self.finish_update(cx, [u, v], is_worth_a_walk);
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let Search { set, freed, .. } = &mut self.search;
        for (end, other) in [(u, v), (v, u)] {
            if set.nodes[other].is_member() {
                set.unblock(end, other, set.nodes[other].weight);
            }
            freed.push(end);
        }
        self.update_bars_across(cx.graph(), u, v, false);
        self.finish_update(cx, [u, v], true);
    }

    fn pins_and_bans(&self) -> Option<&Rules> {
        Some(&self.pins.rules)
    }

    fn permits_rule(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> Result<(), Error> {
        self.pins.permit_rule(graph, rule, item)
    }

    fn rule_changed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        item: Item<Slot>,
        rule: Option<Rule>,
    ) {
        let (v, _) = item.vertices();
        self.set_rule(cx.graph(), v, rule);
        self.finish_update(cx, [v, v], true);
    }

    fn use_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.spend_idle_time(cx, work);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.search.set.nodes.prefetch(v);
    }

    answers!(|engine| engine.search.set.size, |engine, graph| {
        engine.pins.rules.verify(graph, |item| engine.contains(item.vertices().0))?;
        super::verify_among(graph, members(engine, graph), |v| {
            !engine.pins.rules.any_at(v.slot())
        })?;
        Violation::check_size(engine.size(), members(engine, graph).count())?;
        let weights = members(engine, graph).map(|v| u128::from(engine.weight(v.slot())));
        Violation::check_size(engine.total_weight(), weights.sum())
    });
}

impl MisEngine for Large {
    #[inline]
    fn contains(&self, v: Slot) -> bool {
        self.search.set.nodes.get(v).is_some_and(Node::is_member)
    }
}

impl Explicit for Large {}

/// The saved weights: each vertex whose weight is not 1, with that weight.
const WEIGHTS: Field<Vec<(u32, u64)>> = Field::new("weights");

impl Stored for Large {
    const NAME: &str = "mis-large";

    fn state(&self, graph: &Graph) -> saved::State {
        let mut state = saved::State::default();
        self.search.effort.save_to(&mut state);
        state.put(WEIGHTS, saved::non_default_values(graph, |v| self.weight(v), |_| 1));
        self.pins.rules.save_to(&mut state);
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let members: Vec<Slot> = state.independent_set(cx.graph())?;
        Self::restored(state, cx.graph(), members, Pinnable::Member)
    }
}
