//! A heavy matching in any graph, by local search with alternating paths and cycles.
//!
//! **Idea.** The *displaced weight* of a vertex is what it must give up for one more pair. An edge that outweighs the
//! displaced weights of its two ends is matched at once. An edge that comes near is tried: the mates that it displaces
//! pair up or look for alternating paths (`moves.rs`, `paths.rs`), and all is undone unless the whole gains. A vertex
//! whose displaced weight falls joins a *repair queue*, and looks at its edges again when the work budget allows. A
//! slow sweep over the graph finds the longer paths, and idle time adds an iterated local search (`sweep.rs`).
//!
//! **Invariant.** No unmatched edge outweighs the displaced weights of its ends, unless one end is in the queue.
//!
//! **Guarantee.** While the queue is empty, each edge of an optimal matching can be charged to the lightest pairs at
//! its ends, and no pair is charged more than twice. So this matching has at least half the optimal weight.
//!
//! **Bound.** O(effort) amortized, because the search starts no scan that its work budget cannot pay for.
//!
//! **Source.** The first solution is the greedy matching, and the moves are augmentations along short alternating
//! paths and cycles. The best-first search for a path, with its dead ends, is our own. It works because a path that
//! gains can be walked in an order in which it never loses much.

mod matching;
mod moves;
mod paths;
mod queue;
mod sweep;

use matching::{LoggedMatching, Move};
use moves::SHORT_PATH_WORK;
use paths::PathSearch;
use queue::RepairQueue;
use sweep::Sweep;

use super::pairs::Pairs;
use super::query::{self, WeightedMatchingEngine};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{
    Context, Effort, Engine, LocalSearch, Meter, Removed, Rules, answers, local_search,
};
use crate::graph::{Error, Graph, Item, Rule, Slot, Total, Vertex, Weight};
use crate::matching::{MatchingEngine, MatchingProblem, Objective};

/// The work that each unit of effort adds to the budget, for an edge that comes or goes.
const WORK_PER_EDGE: usize = 64;

/// A matching of nearly the best weight, in any graph (`matching-heavy`).
///
/// Vertices can have [capacities](crate::Keyed::set_capacity). Whenever the search
/// [has caught up](crate::Keyed::matching_has_caught_up), the matching is sure to have half the best weight. The
/// search has caught up after nearly every update, and always after [`complete`](crate::Keyed::complete). With equal
/// weights the matching is nearly a maximum matching.
///
/// # Complexity
/// O(effort) amortized for each edge, and O(capacity) for each pair that changes.
///
/// # Example
/// ```
/// use symbreak::{Keyed, matching::Heavy};
///
/// let mut players = Keyed::new(Heavy::default());
/// players.insert_weighted_edge("ada", "bo", 0.9)?;
/// players.insert_weighted_edge("bo", "cy", 0.6)?;
/// players.insert_weighted_edge("ada", "di", 0.5)?;
/// assert_eq!(players.mate("bo"), Some(&"cy"));
/// players.set_edge_weight("ada", "bo", 1.2)?;
/// assert_eq!(players.mate("bo"), Some(&"ada"));
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Heavy {
    matching: LoggedMatching,
    paths: PathSearch,
    effort: Effort,
    repair_queue: RepairQueue,
    sweep: Sweep,
    /// No edge weighs more. This spares the search most looks for an edge that would close a cycle.
    max_weight_seen: i64,
}

local_search! { Heavy,
    /// At 0 the search matches only single edges that gain, which is enough for the guarantee.
    effort,
    /// The gain is in weight. A pair that displaces no other is always made. The guarantee becomes
    /// weight ≥ OPT / 2 − 2 · inertia · k, where k is the number of pairs in an optimal matching.
    inertia
}

impl Heavy {
    /// Makes a ban on a pair need no edge, as
    /// [`Assignment::with_lasting_bans`](super::Assignment::with_lasting_bans) describes.
    pub fn with_lasting_bans(mut self) -> Self {
        self.matching.pairs.rules.has_lasting_bans = true;
        self
    }

    /// An engine with these settings, for an empty graph.
    fn with(effort: Effort) -> Self {
        Self {
            matching: LoggedMatching::default(),
            paths: PathSearch::default(),
            effort,
            repair_queue: RepairQueue::default(),
            sweep: Sweep::default(),
            max_weight_seen: 0,
        }
    }

    /// An engine with these settings, and these pairs of `graph`.
    fn with_pairs(effort: Effort, pairs: Pairs, graph: &Graph) -> Self {
        let mut engine = Self::with(effort);
        engine.matching = LoggedMatching::new(pairs, graph, engine.effort.inertia_millionths());
        engine.repair_queue.grow_to(graph.slot_bound());
        for &v in graph.non_isolated() {
            engine.note_weights_at(graph, v);
        }
        engine
    }

    /// Raises `max_weight_seen` to cover the edges of `v`.
    fn note_weights_at(&mut self, graph: &Graph, v: Slot) {
        for (_, Weight(weight)) in graph.adjacent_with_weights(v) {
            self.max_weight_seen = self.max_weight_seen.max(weight);
        }
    }

    /// Whether no repair is pending, so that the guarantee holds.
    pub(super) fn has_caught_up(&self) -> bool {
        self.repair_queue.is_empty()
    }

    /// Tells the change feed of the moves in the undo log, which can then no longer be undone.
    #[inline]
    fn commit_moves<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for &Move { ends: [u, v], gain } in &self.matching.moves {
            cx.report_pair(u.min(v), u.max(v), gain > 0);
            for end in [u, v] {
                // A vertex that has given up a heavier pair than its lightest may now prefer an edge that it had rejected.
                if -gain > self.matching.displaced_weight[end] {
                    self.repair_queue.push(cx.graph(), end);
                }
            }
        }
        self.effort.count_forced_work(self.matching.moves.len());
        self.matching.moves.clear();
    }

    /// Commits the moves so far, and works through the repair queue for as long as the work budget lasts.
    #[inline]
    fn catch_up<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        self.commit_moves(cx);
        while let Some(v) = self.repair_queue.first(graph) {
            let degree: usize = graph.degree_at(v);
            self.effort.admit_hub(degree);
            if self.effort.pay(1 + degree).is_none() {
                break;
            }
            // After a move the vertex stays in the queue, since it may still have a lighter pair than it could have.
            if degree > 0 && self.improve_at(graph, v, self.effort.scaled(SHORT_PATH_WORK)) {
                self.commit_moves(cx);
            } else {
                self.repair_queue.remove_first();
            }
        }
    }

    /// Starts an update of this many edges. Even at effort 0 it earns the work that the guarantee needs.
    #[inline]
    fn begin_update(&mut self, graph: &Graph, edges: usize) {
        self.effort.begin_update_at(self.effort.level.max(1), graph, edges * WORK_PER_EDGE);
    }

    /// Ends an update of this many edges.
    #[inline]
    fn finish_update<W: Meter>(&mut self, cx: &mut Context<'_, W>, edges: usize) {
        self.catch_up(cx);
        self.sweep_after_update(cx, edges);
        self.effort.report_work(cx);
    }

    /// Unmatches the lightest pairs of `v` until it is within its capacity.
    fn enforce_capacity(&mut self, graph: &Graph, v: Slot) {
        while self.matching.pairs.spare_capacity(v) < 0 {
            let Some(mate) = self.matching.lightest_mate(v) else { break };
            self.matching.unmatch(v, mate);
        }
        // With another capacity, `v` may now prefer an edge that it had rejected.
        self.matching.update_displaced_weight(v);
        self.repair_queue.push(graph, v);
    }

    /// Gives the edge between `u` and `v` this rule and this weight. An edge that is not in the graph weighs 0.
    #[inline]
    fn update_edge<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        rule: Option<Rule>,
        weight: i64,
    ) {
        let old_rule: Option<Rule> = self.matching.pairs.rule_on(u, v);
        let was_pinned: bool = old_rule == Some(Rule::Pin);
        let was_matched: bool = self.matching.pairs.contains(u, v);
        if was_matched {
            self.matching.unmatch(u, v);
        }
        if old_rule.is_some() || rule.is_some() {
            self.commit_moves(cx);
            self.matching.pairs.set_rule(u, v, rule, weight);
            let is_pinned: bool = rule == Some(Rule::Pin);
            if is_pinned != was_pinned {
                cx.report_pair(u.min(v), u.max(v), is_pinned);
                self.enforce_capacity(cx.graph(), u);
                self.enforce_capacity(cx.graph(), v);
            }
        }
        let is_available: bool = rule.is_none() && weight > 0;
        // What was matched stays so until something better displaces it.
        let stays_matched: bool = is_available && (was_matched || was_pinned);
        if stays_matched {
            self.matching.match_edge(u, v, weight);
        }
        self.commit_moves(cx);
        if is_available && !stays_matched {
            self.offer_edge(cx.graph(), u, v, weight);
        }
    }
}

impl LocalSearch for Heavy {
    fn effort(&mut self) -> &mut Effort {
        &mut self.effort
    }

    fn idle_step<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> Option<()> {
        self.take_idle_step(cx)
    }
}

impl Engine for Heavy {
    type Problem = MatchingProblem;

    #[inline(always)]
    fn permits_edge(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        self.matching.pairs.permit_weight(graph, ends, weight)
    }

    /// Finds the greedy matching, and improves it by a few sweeps.
    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        *self =
            Self::with_pairs(self.effort.restarted(), self.matching.pairs.restarted(graph), graph);
        // Inertia does not apply to the first solution.
        self.matching.inertia = 0;
        self.match_greedily(graph);
        self.improve_first_solution(cx);
        self.complete(cx);
        self.matching.inertia = self.effort.inertia_millionths();
        // The first updates get the budget that inserting the edges would have left them.
        self.begin_update(graph, graph.edge_count());
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let graph: &Graph = cx.graph();
        self.matching.pairs.insert_vertex(v);
        self.matching.displaced_weight.init(v, 0);
        self.repair_queue.grow_to(v.index() + 1);
        let degree: usize = graph.degree_at(v);
        if degree > 0 {
            self.note_weights_at(graph, v);
            self.repair_queue.push(graph, v);
            self.begin_update(graph, degree);
            self.finish_update(cx, degree);
        }
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        self.begin_update(cx.graph(), 1 + removed.neighbors().len());
        for w in self.matching.pairs.ruled_with(v) {
            self.update_edge(cx, v, w, None, 0);
        }
        while let Some(mate) = self.matching.lightest_mate(v) {
            self.matching.unmatch(v, mate);
        }
        self.finish_update(cx, removed.neighbors().len());
    }

    #[inline]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let Weight(weight) = cx.weight(u, v);
        self.max_weight_seen = self.max_weight_seen.max(weight);
        self.begin_update(cx.graph(), 1);
        self.paths.forget_failure(u);
        self.paths.forget_failure(v);
        // A lasting ban may have been waiting for this edge.
        if self.matching.pairs.rule_on(u, v).is_none() {
            self.offer_edge(cx.graph(), u, v, weight);
        }
        self.finish_update(cx, 1);
    }

    #[inline]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.begin_update(cx.graph(), 1);
        self.update_edge(cx, u, v, self.matching.pairs.rule_without_edge(u, v), 0);
        self.finish_update(cx, 1);
    }

    fn edge_reweighted<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        _before: Weight,
    ) {
        self.rule_changed(cx, Item::Pair(u, v), self.matching.pairs.rule_on(u, v));
    }

    fn complete<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.effort.begin_extra_work(usize::MAX);
        self.catch_up(cx);
        self.effort.end_extra_work();
        self.effort.report_work(cx);
    }

    fn pins_and_bans(&self) -> Option<&Rules> {
        Some(&self.matching.pairs.rules)
    }

    fn permits_rule(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> Result<(), Error> {
        self.matching.pairs.permit_rule(graph, rule, item)
    }

    fn rule_changed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        item: Item<Slot>,
        rule: Option<Rule>,
    ) {
        let Item::Pair(u, v) = item else { return };
        // A lasting ban may have no edge, which then counts as weighing 0.
        let weight: i64 = cx.graph().weight_between(u, v).map_or(0, Weight::millionths);
        self.max_weight_seen = self.max_weight_seen.max(weight);
        self.begin_update(cx.graph(), 1);
        self.paths.forget_failure(u);
        self.paths.forget_failure(v);
        self.update_edge(cx, u, v, rule, weight);
        self.finish_update(cx, 1);
    }

    fn use_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.spend_idle_time(cx, work);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.matching.displaced_weight.prefetch(v);
        self.matching.pairs.prefetch(v);
    }

    answers!(|engine| engine.matching.pairs.count, |engine, graph| {
        let capacity = |v: Vertex| engine.capacity(v.slot());
        let is_queued = |v: Vertex| engine.repair_queue.contains(v.slot());
        let is_fixed =
            |u: Vertex, v: Vertex| engine.matching.pairs.rule_on(u.slot(), v.slot()).is_some();
        let inertia = Weight(engine.effort.inertia_millionths());
        query::check(engine, graph, |pairs| {
            super::verify_half_weight(graph, pairs, capacity, is_fixed, is_queued, inertia)
        })
    });
}

impl MatchingEngine for Heavy {
    #[inline]
    fn mate(&self, v: Slot) -> Option<Slot> {
        self.all_mates(v).next()
    }

    fn all_mates(&self, v: Slot) -> impl Iterator<Item = Slot> {
        self.matching.pairs.all_of(v)
    }
}

impl WeightedMatchingEngine for Heavy {
    fn total_weight(&self) -> Total {
        Total(self.matching.pairs.weight)
    }

    fn capacity(&self, v: Slot) -> u32 {
        self.matching.pairs.capacity(v)
    }

    fn set_capacity<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        capacity: u32,
    ) -> Result<(), Error> {
        let change = capacity.abs_diff(self.capacity(v)) as usize;
        if change > 0 {
            self.matching.pairs.set_capacity(cx.graph(), v, capacity)?;
            self.begin_update(cx.graph(), 1 + change.min(cx.degree(v)));
            self.enforce_capacity(cx.graph(), v);
            self.finish_update(cx, 1);
        }
        Ok(())
    }
}

/// The saved vertices of the repair queue.
const WAITING: Field<Vec<u32>> = Field::new("waiting");

impl Stored for Heavy {
    const NAME: &str = "matching-heavy";

    fn state(&self, graph: &Graph) -> saved::State {
        // The queue may still hold vertices that have been removed.
        let present = self.repair_queue.iter().filter(|&v| graph.vertex(v).is_some());
        let mut waiting: Vec<u32> = present.map(Slot::number).collect();
        waiting.sort_unstable();
        let mut state = saved::State::default();
        self.effort.save_to(&mut state);
        state.put(WAITING, waiting);
        self.matching.pairs.save_to(&mut state, graph);
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let pairs: Pairs = Pairs::load_from(state, graph, Objective::MaxWeight)?;
        let mut engine = Self::with_pairs(Effort::load_from(state)?, pairs, graph);
        for v in saved::slots(graph, &state.get(WAITING)?)? {
            engine.repair_queue.push(graph, v);
        }
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for Heavy {
    const WEIGHTS: &[f64] = &[-1.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.1, 2.0, 0.87, 7.0];

    fn audit(&self, graph: &Graph) {
        self.matching.pairs.audit(graph);
        let afresh = LoggedMatching::new(self.matching.pairs.clone(), graph, 0);
        let is_settled_with_room =
            |v| afresh.has_spare_capacity(v) && !self.repair_queue.contains(v);
        for v in graph.vertices().map(Vertex::slot) {
            assert_eq!(self.matching.displaced_weight[v], afresh.displaced_weight[v]);
            let times_queued = self.repair_queue.iter().filter(|&w| w == v).count();
            assert_eq!(times_queued, usize::from(self.repair_queue.contains(v)));
            for (w, Weight(weight)) in graph.adjacent_with_weights(v) {
                assert!(weight <= self.max_weight_seen);
                let displaces_nothing = is_settled_with_room(v) && is_settled_with_room(w);
                assert!(!(displaces_nothing && weight > 0 && afresh.is_available(v, w)));
            }
        }
    }
}
