//! A large independent set, by local search near each update.
//!
//! **Idea.** Counters keep the set maximal, as in `counter.rs`. On top of them, an outsider is forced in
//! wherever that may gain weight: its member neighbours leave, and those that only they kept out follow it.
//! That one move is a one-for-two swap, a displacement of lighter neighbours, or a member giving way. A
//! seeded walk of such moves then crosses plateaus. Whatever loses weight is undone. Where walks gain, they earn
//! further ones, which go deeper and visit the rest of the graph in turn.
//!
//! **Invariant.** The set is independent, and maximal among the vertices that are not banned. Within an update, the search never lowers its weight.
//!
//! **Bound.** Maximality costs what it does in `counter.rs`. The search adds O(effort) amortized: it starts no
//! scan that its work budget cannot pay for. A promising move that is too dear waits until the work budget is full.

mod pins;
mod query;
mod search;
mod set;
#[cfg(test)]
mod tests;

use std::num::NonZeroU64;

use pins::Pins;
use search::Search;
use set::Node;

use super::query::{Explicit, MisEngine, MisProblem, members, report};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{
    Context, Effort, Engine, LocalSearch, Meter, PerVertex, Removed, Rules, Violation, answers,
    local_search,
};
use crate::graph::{Error, Graph, Item, Pinnable, Rule, Slot, Vertex, Weight};

/// A maximal independent set that is also large, or heavy if vertices have weights (`mis-large`).
///
/// # Complexity
/// That of [`Counter`](super::Counter), and at most [`WORK_PER_EFFORT`](Self::WORK_PER_EFFORT) more units
/// of work per update for each unit of effort, amortized. The usual update takes a hundredth of that. A single
/// one can also spend what earlier ones have saved, which is O(effort · m).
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
}

local_search! { Large,
    /// At 0 the set is only maximal. At 1 it changes only to gain. From 2 on it also walks, and the time grows
    /// about in proportion.
    effort,
    /// The gain is in weight. Moves that keep the set independent and maximal are forced.
    inertia
}

impl Large {
    /// What one unit of effort may add to the amortized work of an update.
    pub const WORK_PER_EFFORT: usize = 4096;

    fn with(effort: Effort) -> Self {
        Self::serving(effort, Pinnable::Member)
    }

    /// For a cover it reports the outsiders, and takes their pins and bans.
    pub(crate) fn serving(effort: Effort, kind: Pinnable) -> Self {
        Self { search: Search::new(effort), pins: Pins::new(kind) }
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
        let (neighbors, Search { set, candidates, .. }) = (cx.neighbors(v), &mut self.search);
        if set.nodes[v].is_member() {
            set.leave(v, neighbors.iter().copied(), |w, _| candidates.push(w));
            set.nodes[v].weight = weight.get();
            set.enter(v, neighbors);
        } else {
            let old: u64 = std::mem::replace(&mut set.nodes[v].weight, weight.get());
            if let Some(member) = set.nodes[v].only_blocker() {
                set.nodes[member].against =
                    set.nodes[member].against - u128::from(old) + u128::from(weight.get());
            }
            candidates.push(v);
        }
        self.finish(cx, [v, v]);
    }

    /// Searches on, all over the graph, for at most this much work. The set never gets lighter.
    pub fn improve<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.improve_everywhere(cx, work);
    }

    /// Makes the set maximal, then searches near these vertices.
    #[inline]
    fn finish<W: Meter>(&mut self, cx: &mut Context<'_, W>, near: [Slot; 2]) {
        let (graph, search) = (cx.graph(), &mut self.search);
        search.refill(graph, false);
        // Undoing a move costs as much as making it.
        let has_full_budget: bool = search.effort.earn(graph, Self::WORK_PER_EFFORT / 2);
        if search.effort.level == 0 {
            search.candidates.clear();
        } else if has_full_budget {
            search.resume_postponed();
        }
        search.climb(graph, Slot::NONE);
        if search.effort.level > 1 && near.iter().any(|&v| graph.degree_at(v) > 0) {
            search.explore(graph, near, search.effort.level.into());
        }
        self.report(cx);
    }

    #[inline]
    fn report<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.search.effort.report_work(cx);
        for (v, has_entered) in self.search.set.moves.drain(..) {
            report(cx, v, has_entered != self.pins.are_for_outsiders());
            self.search.set.changed.iter_mut().for_each(|changed| changed.set(v, false));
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
        (engine.search.freed, engine.search.candidates) = Default::default();
        engine.search.set.forget_moves();
        Some(engine)
    }
}

impl LocalSearch for Large {
    fn effort(&mut self) -> &mut Effort {
        &mut self.search.effort
    }

    fn improve_near<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let (graph, search) = (cx.graph(), &mut self.search);
        let neighbor: Slot = graph.adjacent(v)[search.effort.rng.below(graph.degree_at(v))];
        search.postponed.remove(v);
        search.candidates.push(v);
        search.climb(graph, Slot::NONE);
        search.explore(graph, [v, neighbor], Self::DEFAULT_EFFORT.into());
        self.report(cx);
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
        *self = Self::serving(self.search.effort.restarted(), self.pins.rules.kind);
        let inertia = (self.search.effort.inertia.take(), self.search.set.changed.take());
        self.search.set.nodes = PerVertex::filled(cx.graph().slot_bound(), Node::NEW);
        self.search.freed.extend(cx.graph().vertices().map(Vertex::slot));
        self.search.refill(cx.graph(), false);
        self.search.candidates.clear();
        self.search.set.forget_moves();
        for &v in cx.graph().non_isolated() {
            self.search.candidates.push(v);
            self.finish(cx, [v, v]);
        }
        self.report(cx);
        (self.search.effort.inertia, self.search.set.changed) = inertia;
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let set = &mut self.search.set;
        set.nodes.init(v, Node::NEW);
        for &w in cx.neighbors(v) {
            if set.nodes[w].is_member() {
                set.block(v, w, set.nodes[w].weight);
            }
        }
        cx.graph().adjacent(v).iter().for_each(|&w| self.bar_across(cx.graph(), v, w, true));
        self.search.freed.push(v);
        self.finish(cx, [v, v]);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let (v, neighbors) = (removed.slot(), removed.neighbors());
        let node: Node = self.search.set.nodes[v];
        self.search.postponed.remove(v);
        if node.is_member() {
            cx.count(neighbors.len());
            self.search.evict(v, neighbors.iter().copied());
        } else if let Some(member) = node.only_blocker() {
            self.search.set.nodes[member].against -= u128::from(node.weight);
        }
        if !self.pins.rules.is_empty() {
            self.forget_rules_at(cx, v, neighbors);
        }
        match neighbors {
            [] => self.report(cx),
            [first, .., last] | [first @ last] => self.finish(cx, [*first, *last]),
        }
    }

    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let search: &mut Search = &mut self.search;
        let (at_u, at_v) = (search.set.nodes[u], search.set.nodes[v]);
        match (at_u.is_member(), at_v.is_member()) {
            (true, true) => {
                // The one whose tight neighbours can make up for it leaves.
                let u_leaves: bool = (self.pins.stays_in(u), at_u.surplus(), cx.degree(v))
                    <= (self.pins.stays_in(v), at_v.surplus(), cx.degree(u));
                let (loser, winner) = if u_leaves { (u, v) } else { (v, u) };
                search.evict(loser, cx.neighbors(loser).iter().copied().filter(|&w| w != winner));
                search.set.block(loser, winner, search.set.nodes[winner].weight);
                search.candidates.push(loser);
            }
            (true, false) => search.set.block(v, u, at_u.weight),
            (false, true) => search.set.block(u, v, at_v.weight),
            (false, false) => {}
        }
        self.bar_across(cx.graph(), u, v, true);
        self.finish(cx, [u, v]);
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let Search { set, freed, .. } = &mut self.search;
        for (end, other) in [(u, v), (v, u)] {
            if set.nodes[other].is_member() {
                set.unblock(end, other, set.nodes[other].weight);
            }
            freed.push(end);
        }
        self.bar_across(cx.graph(), u, v, false);
        self.finish(cx, [u, v]);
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
        self.finish(cx, [v, v]);
    }

    fn use_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.improve_everywhere(cx, work);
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
