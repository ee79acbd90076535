//! A heavy matching in any graph, by local search.
//!
//! **Idea.** A vertex's *floor* is what it must give up for another pair. An edge that outweighs the floors of its
//! ends is taken. One that comes near is tried: the mates that it displaces look for alternating paths
//! (`paths.rs`), and all is undone unless it gains. A vertex whose floor falls *waits* for its turn to look around.
//! A slow *sweep* over the vertices with room finds the longer paths.
//!
//! **Invariant.** No unmatched edge outweighs the floors of its ends, unless one of them is waiting.
//!
//! **Guarantee.** While none is, each edge of the best matching can be charged to the lightest pairs at its ends, and
//! no pair is charged more than twice. So this one has at least half the best weight.
//!
//! **Bound.** O(effort) amortized: it starts no scan that its work budget cannot pay for.

mod board;
mod paths;

use std::collections::VecDeque;

use board::{Board, Move};
use paths::Paths;

use super::pairs::Pairs;
use super::query::{self, WeightedMatchingEngine};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{
    Context, Effort, Engine, LocalSearch, Meter, PerVertex, Removed, Rules, answers, local_search,
};
use crate::graph::{Error, Graph, Item, Rule, Slot, Total, Vertex, Weight};
use crate::matching::{MatchingEngine, MatchingProblem, Objective};

/// What each unit of effort earns for an edge that comes or goes.
const RATE: usize = 64;
/// What each unit of effort gives to a search near an update, and to one of the sweep.
const PATH_WORK: usize = 8;
const LONG_PATH_WORK: usize = 256;

/// A matching of nearly the best weight, in any graph (`matching-heavy`).
///
/// Vertices can have [capacities](crate::Keyed::set_capacity). Whenever the search
/// [has caught up](crate::Keyed::matching_has_caught_up), as it nearly always has, the matching is sure to have half
/// the best weight. With equal weights it is nearly a maximum matching.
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
    board: Board,
    paths: Paths,
    effort: Effort,
    /// It may have vertices that have gone.
    waiting: VecDeque<Slot>,
    is_waiting: PerVertex<bool>,
    /// The work that the sweep may take, or owes; and the vertices until it has been round.
    sweep_work: i64,
    sweep_left: usize,
}

local_search! { Heavy,
    /// At 0 it takes only single edges that gain, which is enough for the guarantee.
    effort,
    /// The gain is in weight, and no new pair is forced. Twice the weight may then fall short of the best by four times
    /// the inertia for each of the best pairs.
    inertia
}

impl Heavy {
    /// Makes a ban on a pair need no edge, as
    /// [`Assignment::with_lasting_bans`](super::Assignment::with_lasting_bans) describes.
    pub fn with_lasting_bans(mut self) -> Self {
        self.board.pairs.rules.has_lasting_bans = true;
        self
    }

    fn with(effort: Effort) -> Self {
        let (board, paths, waiting, is_waiting) = Default::default();
        Self { board, paths, effort, waiting, is_waiting, sweep_work: 0, sweep_left: 0 }
    }

    fn on(effort: Effort, pairs: Pairs, graph: &Graph) -> Self {
        let is_waiting = PerVertex::filled(graph.slot_bound(), false);
        Self {
            board: Board::of(pairs, graph, effort.inertia_millionths()),
            is_waiting,
            ..Self::with(effort)
        }
    }

    pub(super) fn has_caught_up(&self) -> bool {
        self.waiting.is_empty()
    }

    #[inline]
    fn wait(&mut self, v: Slot) {
        if !std::mem::replace(&mut self.is_waiting[v], true) {
            self.waiting.push_back(v);
        }
    }

    /// Reports the moves. A vertex that gave up a pair above its present floor has to wait.
    #[inline]
    fn commit<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for i in 0..self.board.moves.len() {
            let Move { ends: [u, v], gain } = self.board.moves[i];
            cx.report_pair(u.min(v), u.max(v), gain > 0);
            for end in [u, v] {
                if -gain > self.board.floors[end] {
                    self.wait(end);
                }
            }
        }
        self.effort.count_forced_work(self.board.moves.len());
        self.board.moves.clear();
    }

    #[inline(always)]
    fn by_effort(&self, work: usize) -> usize {
        usize::from(self.effort.level) * work
    }

    /// The gain of the best path from a displaced mate. A hub is not worth its scan here.
    fn replace(&mut self, graph: &Graph, displaced: Option<Slot>, enough: i64) -> i64 {
        let (work, Some(v)) = (self.by_effort(PATH_WORK), displaced) else { return 0 };
        let is_worth_it: bool =
            self.board.floors[v] == 0 && (2..=4 * work).contains(&graph.degree_at(v));
        if !is_worth_it || self.effort.pay(graph.degree_at(v)).is_none() {
            return 0;
        }
        self.paths.extend((graph, &mut self.board, &mut self.effort), (v, 0), enough, work)
    }

    /// Takes an unmatched edge if that gains, by itself or with paths from the mates that it displaces.
    #[inline]
    fn offer(&mut self, graph: &Graph, u: Slot, v: Slot, weight: i64) {
        let (u, v) = if self.board.floors[u] >= self.board.floors[v] { (u, v) } else { (v, u) };
        let (higher, lower) = (self.board.floors[u], self.board.floors[v]);
        if weight > higher + lower + self.board.inertia_at(u) + self.board.inertia_at(v) {
            self.board.force(u, v, weight);
        } else if weight > 0 && self.effort.level > 0 {
            let comes_near: bool = weight >= (higher / 8 * 7).max(higher.midpoint(lower) / 16 * 15);
            let is_cheap = || {
                lower == 0 && self.board.displaced(u).is_some_and(|mate| graph.degree_at(mate) <= 3)
            };
            if comes_near || is_cheap() {
                self.try_edge(graph, u, v, weight);
            }
        }
    }

    #[inline(never)]
    fn try_edge(&mut self, graph: &Graph, u: Slot, v: Slot, weight: i64) {
        let is_hopeless = |end: Slot| {
            let needs_path: bool = weight <= self.board.floors[end];
            needs_path
                && self
                    .board
                    .displaced(end)
                    .is_none_or(|mate| self.paths.is_dead_end(graph, mate, 0))
        };
        if is_hopeless(u) || is_hopeless(v) {
            return;
        }
        let (at_u, at_v) = (self.board.floors[u], self.board.floors[v]);
        let inertia: i64 = self.board.inertia_at(u) + self.board.inertia_at(v);
        let displaced: [Option<Slot>; 2] = self.board.force(u, v, weight);
        // A displaced mate can seldom do better than it did, so the first must make up for its own end.
        let mut gain: i64 = weight - at_u - inertia;
        gain += self.replace(graph, displaced[0], (at_v - gain + 1).min(at_u));
        if gain > 0 && gain <= at_v {
            gain += self.replace(graph, displaced[1], at_v - gain + 1);
            branch!("heavy: both mates replaced", gain > at_v);
        }
        if gain <= at_v {
            self.board.undo();
        }
    }

    /// Makes one move at `v`, and returns whether there was one. Its edges must have been paid for.
    fn look_around(&mut self, graph: &Graph, v: Slot, work: usize) -> bool {
        let Board { floors, pairs, .. } = &self.board;
        if floors[v] == 0 {
            let root: (Slot, i64) = (v, self.board.inertia);
            return self.paths.extend((graph, &mut self.board, &mut self.effort), root, 1, work)
                > 0;
        }
        let (mut most, mut best) = (0, None);
        for (w, Weight(weight)) in graph.adjacent_with_weights(v) {
            if weight - floors[w] > most && !pairs.contains(v, w) && pairs.rule_on(v, w).is_none() {
                (most, best) = (weight - floors[w], Some((w, weight)));
            }
        }
        best.into_iter().for_each(|(w, weight)| self.offer(graph, v, w, weight));
        !self.board.moves.is_empty()
    }

    /// Gives the waiting vertices their turns, for as long as the work budget lasts.
    #[inline]
    fn catch_up<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        self.commit(cx);
        while let Some(&v) = self.waiting.front() {
            if self.effort.pay(1 + graph.degree_at(v)).is_none() {
                break;
            }
            // After a move it looks again, since the move may have left it a lighter pair than it could have.
            if graph.degree_at(v) > 0 && self.look_around(graph, v, self.by_effort(PATH_WORK)) {
                self.commit(cx);
            } else {
                self.is_waiting[v] = false;
                self.waiting.pop_front();
            }
        }
    }

    #[inline]
    fn earn(&mut self, graph: &Graph, edges: usize) {
        self.effort.earn_at(self.effort.level.max(1), graph, edges * RATE);
    }

    /// Its places have changed.
    fn fit_in(&mut self, v: Slot) {
        while let Some(&(mate, _)) =
            self.board.pairs.of(v).last().filter(|_| self.board.pairs.spare_capacity(v) < 0)
        {
            self.board.split(v, mate);
        }
        self.board.refresh(v);
        self.wait(v);
    }

    /// The edge has this rule and this weight now; one that has gone weighs 0.
    #[inline]
    fn revise<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        rule: Option<Rule>,
        weight: i64,
    ) {
        let (was_paired, before) =
            (self.board.pairs.contains(u, v), self.board.pairs.rule_on(u, v));
        if was_paired {
            self.board.split(u, v);
        }
        if before.or(rule).is_some() {
            self.commit(cx);
            self.board.pairs.set_rule(u, v, rule, weight);
            if (before == Some(Rule::Pin)) != (rule == Some(Rule::Pin)) {
                cx.report_pair(u.min(v), u.max(v), rule == Some(Rule::Pin));
                [u, v].into_iter().for_each(|end| self.fit_in(end));
            }
        }
        // What was matched stays so until something better displaces it.
        let stays: bool = rule.is_none() && weight > 0 && (was_paired || before == Some(Rule::Pin));
        if stays {
            self.board.pair(u, v, weight);
        }
        self.commit(cx);
        if !stays && rule.is_none() && weight > 0 {
            self.offer(cx.graph(), u, v, weight);
        }
    }

    /// The next vertex of the sweep.
    #[inline]
    fn visit<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, work: usize) {
        if self.sweep_left == 0 {
            self.sweep_left = cx.graph().non_isolated().len();
            self.paths.forget_failures();
        }
        self.sweep_left -= 1;
        if self.board.floors[v] == 0
            && self.effort.pay(cx.degree(v)).is_some()
            && self.look_around(cx.graph(), v, work)
        {
            self.catch_up(cx);
        }
    }

    /// The end of every update that is about this many edges. For each, a unit of effort gives the sweep one of
    /// work, and each path that gains most of a pair's weight pays for two more long paths.
    #[inline]
    fn finish<W: Meter>(&mut self, cx: &mut Context<'_, W>, edges: usize) {
        self.catch_up(cx);
        let (work, most) = (self.by_effort(LONG_PATH_WORK), cx.graph().edge_count() as i64);
        self.sweep_work = (self.sweep_work + self.by_effort(edges) as i64).min(most * work as i64);
        while self.sweep_work > 0
            && self.has_caught_up()
            && self.effort.budget > work.min(self.by_effort(most as usize)).max(2)
        {
            let (budget, weight, v) =
                (self.effort.budget, self.board.pairs.weight, self.effort.next_vertex(cx.graph()));
            self.effort.pay(2);
            self.visit(cx, v, work);
            let gains_a_pair: bool =
                2 * (self.board.pairs.weight - weight) > self.board.floors[v].into();
            branch!("heavy: sweep gains", gains_a_pair);
            self.sweep_work += if gains_a_pair { 2 * work as i64 } else { 0 }
                - (budget - self.effort.budget) as i64;
        }
        self.effort.report_work(cx);
    }
}

impl LocalSearch for Heavy {
    fn effort(&mut self) -> &mut Effort {
        &mut self.effort
    }

    fn improve_near<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        if self.board.floors[v] > 0 {
            self.wait(v);
        }
        self.catch_up(cx);
        self.visit(cx, v, usize::from(Self::DEFAULT_EFFORT) * LONG_PATH_WORK);
        self.effort.report_work(cx);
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
        self.board.pairs.permit_weight(graph, ends, weight)
    }

    /// The greedy matching, and then a sweep with what the edges would have earned.
    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        *self = Self::on(self.effort.restarted(), self.board.pairs.restarted(graph), graph);
        self.board.inertia = 0;
        let mut edges: Vec<(Vertex, Vertex, Weight)> = graph.weighted_edges().collect();
        edges.sort_by_key(|&(u, v, weight)| {
            (-weight.0, graph.degree_at(u.slot()).min(graph.degree_at(v.slot())))
        });
        cx.count(edges.len());
        for (u, v, weight) in edges {
            if weight > Weight::ZERO
                && self.board.floors[u.slot()] + self.board.floors[v.slot()] == 0
            {
                self.board.pair(u.slot(), v.slot(), weight.0);
            }
        }
        self.board.moves = Vec::new();
        self.improve_everywhere(cx, usize::from(self.effort.level) * RATE / 2 * graph.edge_count());
        self.earn(graph, graph.edge_count());
        self.finish(cx, 0);
        self.board.inertia = self.effort.inertia_millionths();
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.board.pairs.insert_vertex(v);
        self.board.floors.init(v, 0);
        self.is_waiting.grow_to(v.index() + 1, false);
        if cx.degree(v) > 0 {
            self.wait(v);
            self.earn(cx.graph(), cx.degree(v));
            self.finish(cx, cx.degree(v));
        }
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        for w in self.board.pairs.ruled_with(removed.slot()) {
            self.revise(cx, removed.slot(), w, None, 0);
        }
        while let Some(&(mate, _)) = self.board.pairs.of(removed.slot()).last() {
            self.board.split(removed.slot(), mate);
        }
        self.earn(cx.graph(), 1 + removed.neighbors().len());
        self.finish(cx, removed.neighbors().len());
    }

    #[inline]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.earn(cx.graph(), 1);
        [u, v].into_iter().for_each(|end| self.paths.forget_failure(end));
        // A lasting ban may have been waiting for this edge.
        if self.board.pairs.rule_on(u, v).is_none() {
            self.offer(cx.graph(), u, v, cx.weight(u, v).0);
        }
        self.finish(cx, 1);
    }

    #[inline]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.earn(cx.graph(), 1);
        self.revise(cx, u, v, self.board.pairs.rule_without_edge(u, v), 0);
        self.finish(cx, 1);
    }

    fn edge_reweighted<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        _before: Weight,
    ) {
        self.rule_changed(cx, Item::Pair(u, v), self.board.pairs.rule_on(u, v));
    }

    fn pins_and_bans(&self) -> Option<&Rules> {
        Some(&self.board.pairs.rules)
    }

    fn permits_rule(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> Result<(), Error> {
        self.board.pairs.permit_rule(graph, rule, item)
    }

    fn rule_changed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        item: Item<Slot>,
        rule: Option<Rule>,
    ) {
        let Item::Pair(u, v) = item else { return };
        self.earn(cx.graph(), 1);
        [u, v].into_iter().for_each(|end| self.paths.forget_failure(end));
        // A lasting ban may have no edge, which then counts as weighing 0.
        self.revise(cx, u, v, rule, cx.graph().weight_between(u, v).map_or(0, Weight::millionths));
        self.finish(cx, 1);
    }

    fn use_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.improve_everywhere(cx, work);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.board.floors.prefetch(v);
        self.board.pairs.prefetch(v);
    }

    answers!(|engine| engine.board.pairs.count, |engine, graph| {
        let (capacity, is_waiting) =
            (|v: Vertex| engine.capacity(v.slot()), |v: Vertex| engine.is_waiting[v.slot()]);
        let is_fixed =
            |u: Vertex, v: Vertex| engine.board.pairs.rule_on(u.slot(), v.slot()).is_some();
        let inertia = Weight(engine.effort.inertia_millionths());
        query::check(engine, graph, |pairs| {
            super::verify_half_weight(graph, pairs, capacity, is_fixed, is_waiting, inertia)
        })
    });
}

impl MatchingEngine for Heavy {
    #[inline]
    fn mate(&self, v: Slot) -> Option<Slot> {
        self.all_mates(v).next()
    }

    fn all_mates(&self, v: Slot) -> impl Iterator<Item = Slot> {
        self.board.pairs.all_of(v)
    }
}

impl WeightedMatchingEngine for Heavy {
    fn total_weight(&self) -> Total {
        Total(self.board.pairs.weight)
    }

    fn capacity(&self, v: Slot) -> u32 {
        self.board.pairs.capacity(v)
    }

    fn set_capacity<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        capacity: u32,
    ) -> Result<(), Error> {
        let change = capacity.abs_diff(self.capacity(v)) as usize;
        if change > 0 {
            self.board.pairs.set_capacity(cx.graph(), v, capacity)?;
            self.fit_in(v);
            self.earn(cx.graph(), 1 + change.min(cx.degree(v)));
            self.finish(cx, 1);
        }
        Ok(())
    }
}

/// The saved queue of the vertices that the search has yet to look at, from front to back.
const WAITING: Field<Vec<u32>> = Field::new("waiting");

impl Stored for Heavy {
    const NAME: &str = "matching-heavy";

    fn state(&self, graph: &Graph) -> saved::State {
        // The queue may still hold vertices that have been removed.
        let waiting = self.waiting.iter().filter(|&&v| graph.vertex(v).is_some());
        let mut state = saved::State::default();
        self.effort.save_to(&mut state);
        state.put(WAITING, waiting.map(|v| v.number()).collect());
        self.board.pairs.save_to(&mut state, graph);
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let mut engine = Self::on(
            Effort::load_from(state)?,
            Pairs::load_from(state, graph, Objective::MaxWeight)?,
            graph,
        );
        for v in saved::slots(graph, &state.get(WAITING)?)? {
            engine.wait(v);
        }
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for Heavy {
    const WEIGHTS: &[f64] = &[-1.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.1, 2.0, 0.87, 7.0];

    fn audit(&self, graph: &Graph) {
        self.board.pairs.audit(graph);
        let afresh = Board::of(self.board.pairs.clone(), graph, 0);
        for v in graph.vertices().map(Vertex::slot) {
            assert_eq!(self.board.floors[v], afresh.floors[v]);
            assert_eq!(
                self.waiting.iter().filter(|&&w| w == v).count(),
                usize::from(self.is_waiting[v])
            );
        }
    }
}
