//! A colouring with few colours, by local search.
//!
//! **Idea.** Stay within the k colours in use. A vertex that finds none of them free starts an ejection chain, which
//! we call a *walk* (`walk.rs`). Only when the walk has used up the work budget is it undone, and a new colour opened.
//! The same walks empty the last colour again: a short one at each removal, and long ones over the following updates,
//! whenever the budget is full (`moves.rs`). With two colours a walk is an exact swap of Kempe chains, so a bipartite
//! graph gets two if the budget suffices. In idle time, a tabu search works on a copy (`tabu.rs`, `idle.rs`).
//!
//! **Invariant.** The colouring is proper, and uses exactly the colours 0 to k − 1. A colour is opened only for a
//! vertex whose neighbours have all the others, so k is at most 1 more than the largest degree so far. Pins
//! and bans can force gaps and more colours. Under a limit, a vertex is uncoloured only if no colour is free for it.
//!
//! **Bound.** A conflict scans the end of lower degree, and the walks add O(effort) amortized.
//!
//! **Source.** The first solution is the greedy colouring with the highest degrees first, and the tabu search is
//! PartialCol. The prices that steer a walk are our own. They work because they push a conflict towards vertices of
//! low degree, and a vertex with fewer neighbours than there are colours always has a free one.

mod classes;
mod idle;
mod moves;
mod pins;
mod query;
mod tabu;
#[cfg(test)]
mod tests;
mod walk;

use std::cmp::Reverse;

use classes::Classes;
use idle::Idle;
use pins::{PINNABLE_COLORS, Pins};
use walk::{FORBIDDEN, Node, Walk};

use super::palette::BLANK;
use super::query::{ColoringEngine, ColoringProblem, check_size};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{
    Context, Effort, Engine, LocalSearch, Meter, PerVertex, Removed, Rules, SparseSet, Violation,
    answers, local_search,
};
use crate::graph::{Error, Graph, Item, Pinnable, Rule, Slot, Vertex, Weight};

/// The work that each unit of effort adds to the budget, for an edge that comes or goes.
const WORK_PER_EDGE: usize = 64;
/// The work of a *long search*, for each edge of the graph and unit of effort. That is half of a full budget. On a large
/// graph the cap splits it over many updates.
const LONG_SEARCH_WORK_PER_EDGE: usize = 4;
/// How many long searches follow when a colour is opened, or a vertex is left without one. If they all fail, more are
/// unlikely to succeed until an edge has gone.
const SEARCHES_PER_SETBACK: usize = 4;

/// A proper colouring with about as few colours as a good static solver finds (`coloring-few`).
///
/// The colours are 0 to k − 1 without gaps, so the [count](crate::Keyed::color_count) says whether this
/// colouring fits in k. There are never more than Δ + 1, for the largest Δ so far. Only
/// [pins and bans](crate::Dynamic::pin) can force a gap or a further colour.
///
/// # Complexity
/// O(the lower degree of its ends) for an edge between equal colours, and O(effort) amortized for every edge.
/// When a colour loses its last vertex, the vertices of the highest colour take it. While any vertex is uncoloured,
/// each change of colour also scans the neighbours.
///
/// # Example
/// ```
/// use symbreak::{Keyed, coloring::Few};
///
/// let mut exams = Keyed::new(Few::default()); // an edge: some student sits both
/// exams.extend([("art", "law"), ("law", "maths"), ("maths", "art")]);
/// assert_eq!(exams.color_count(), 3);
/// exams.remove_edge("art", "law")?;
/// assert_eq!(exams.color_count(), 2);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Few {
    /// The colour of each vertex.
    walk: Walk,
    /// The vertices of each colour.
    classes: Classes,
    effort: Effort,
    pins: Pins,
    /// The vertices that have no colour, because of the limit.
    uncolored: SparseSet,
    /// Each change of colour that has not been settled yet, with the colour that the vertex had.
    undo_log: Vec<(Slot, u32)>,
    /// The uncoloured vertices for which a colour may have become free in this update.
    to_look_at: SparseSet,
    idle: Idle,
}

local_search! { Few,
    /// At 0 a vertex only takes the lowest free colour, and no colour is emptied.
    effort,
    /// The gain is 1 for a colour that is not opened, or is emptied. Moves that end a conflict, close a gap, or
    /// colour a vertex that would otherwise have no colour are forced.
    inertia
}

impl Few {
    /// An engine with these settings and no limit, for an empty graph.
    fn with(effort: Effort) -> Self {
        Self {
            walk: Walk::default(),
            classes: Classes::default(),
            effort,
            pins: Pins::new(BLANK),
            uncolored: SparseSet::default(),
            undo_log: Vec::new(),
            to_look_at: SparseSet::default(),
            idle: Idle::default(),
        }
    }

    /// Uses only the colours below `count`. A vertex that does not fit [waits](crate::Keyed::uncolored) without one,
    /// and gets one as soon as one is free for it, or a search makes room.
    ///
    /// # Example
    /// ```
    /// use symbreak::{Keyed, coloring::Few};
    ///
    /// let mut exams = Keyed::new(Few::default().with_max_colors(2));
    /// exams.extend([("art", "law"), ("law", "maths"), ("maths", "art")]);
    /// assert!(exams.uncolored().all(|exam| exams.color(exam).is_none()) && exams.uncolored().len() == 1);
    /// exams.remove_edge("art", "law")?;
    /// assert_eq!(exams.uncolored().len(), 0);
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn with_max_colors(self, count: u32) -> Self {
        Self { pins: Pins::new(count), ..Self::with(self.effort) }
    }

    /// How many vertices wait, if there is a limit.
    #[cfg(feature = "catalog")]
    pub(crate) fn waiting(&self) -> Option<usize> {
        (self.pins.limit < BLANK).then_some(self.uncolored.slots().len())
    }

    /// An engine with these settings, in which no vertex of `graph` has a colour yet.
    fn uncolored_on(effort: Effort, limit: u32, graph: &Graph) -> Self {
        let mut engine = Self::with(effort).with_max_colors(limit);
        engine.walk.nodes = PerVertex::filled(graph.slot_bound(), Node { color: BLANK, price: 0 });
        for &v in graph.non_isolated() {
            engine.update_price(graph, v);
        }
        engine
    }

    /// Sets the price of `v` to what it is between walks.
    #[inline(always)]
    fn update_price(&mut self, graph: &Graph, v: Slot) {
        self.walk.nodes[v].price =
            if self.pins.is_pinned(v) { FORBIDDEN } else { graph.degree_at(v) as u32 };
    }

    /// The work of one long search.
    #[inline]
    fn long_search_work(&self, graph: &Graph) -> usize {
        self.effort.scaled(LONG_SEARCH_WORK_PER_EDGE * graph.edge_count() + WORK_PER_EDGE / 2)
    }

    /// Allows the work of at least this many long searches.
    #[inline]
    fn allow_long_searches(&mut self, graph: &Graph, count: usize) {
        let work =
            i64::try_from(count.saturating_mul(self.long_search_work(graph))).unwrap_or(i64::MAX);
        self.effort.exploration = self.effort.exploration.max(work);
    }

    /// Starts an update of this many edges, and returns whether the work budget is full.
    #[inline]
    fn begin_update(&mut self, graph: &Graph, edges: usize) -> bool {
        self.interrupt_idle_search();
        self.effort.begin_update(graph, edges * WORK_PER_EDGE)
    }

    /// Ends an update. A long search goes on only if the budget `was_full`, so that the conflicts always come first.
    #[inline]
    fn finish_update<W: Meter>(&mut self, cx: &mut Context<'_, W>, was_full: bool) {
        if was_full && self.effort.exploration > 0 {
            let work: usize = self.long_search_work(cx.graph()).min(self.effort.budget);
            // A search that fails early is charged in full. Trying it again and again would be no use.
            self.effort.exploration -= work as i64;
            self.search(cx, None, work);
        }
        self.effort.report_work(cx);
    }

    /// Makes use of an edge or a rule that has gone at `v`.
    fn search_after_removal<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.look_again_at(v);
        self.settle(cx);
        self.allow_long_searches(cx.graph(), 1);
        self.search(cx, Some(v), self.short_search_work());
    }

    /// Gives one end of the new edge between `u` and `v` another colour.
    #[inline(never)]
    fn end_conflict<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        // The price is highest for a pinned vertex, and is otherwise the degree.
        let loser: Slot = if self.walk.nodes[u].price < self.walk.nodes[v].price { u } else { v };
        // At the limit most walks fail, and one of them must not take the whole budget.
        let is_at_limit: bool = self.classes.count() == self.pins.limit;
        let withheld: usize =
            self.effort.limit_budget(if is_at_limit { self.effort.budget / 4 } else { usize::MAX });
        self.recolor(cx, loser);
        self.effort.budget += withheld;
        if self.color(loser) == BLANK {
            self.trade(cx, loser);
        }
        self.settle(cx);
    }
}

impl LocalSearch for Few {
    fn effort(&mut self) -> &mut Effort {
        &mut self.effort
    }

    fn idle_step<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> Option<()> {
        self.take_idle_step(cx)
    }
}

impl Engine for Few {
    type Problem = ColoringProblem;

    #[inline(always)]
    fn permits_edge(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        _weight: Option<Weight>,
    ) -> Result<(), Error> {
        self.pins.permit_edge(graph, ends)
    }

    /// Colours the highest degrees first, and then makes one long search.
    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        *self = Self::uncolored_on(self.effort.restarted(), self.pins.limit, graph);
        // Neither the inertia nor the cap applies to the first solution.
        let inertia: Option<Weight> = self.effort.inertia.take();
        let full_budget: usize = 2 * self.long_search_work(graph);
        let mut order: Vec<Slot> = graph.vertices().map(Vertex::slot).collect();
        order.sort_by_key(|&v| Reverse(graph.degree_at(v)));
        self.effort.begin_extra_work(0);
        for v in order {
            let earned: usize = self.effort.scaled(graph.degree_at(v) * WORK_PER_EDGE);
            self.effort.budget = self.effort.budget.saturating_add(earned).min(full_budget);
            self.recolor(cx, v);
        }
        self.effort.budget = full_budget;
        self.search(cx, None, full_budget);
        self.effort.end_extra_work();
        self.effort.report_work(cx);
        self.effort.inertia = inertia;
        self.undo_log = Vec::new();
        // The first conflicts need a budget too.
        self.interrupt_idle_search();
        self.effort.begin_update(graph, graph.edge_count());
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let graph: &Graph = cx.graph();
        self.walk.nodes.init(v, Node { color: BLANK, price: graph.degree_at(v) as u32 });
        for &w in cx.neighbors(v) {
            self.update_price(graph, w);
        }
        self.begin_update(graph, 1 + graph.degree_at(v));
        self.recolor(cx, v);
        self.settle(cx);
        self.finish_update(cx, false);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        let neighbors: &[Slot] = removed.neighbors();
        let was_full: bool = self.begin_update(cx.graph(), neighbors.len());
        cx.count(neighbors.len());
        for &w in neighbors {
            self.update_price(cx.graph(), w);
            self.look_again_at(w);
        }
        let ruled: Vec<Item<Slot>> = self.pins.rules.at(v).map(|(_, item)| item).collect();
        for item in ruled {
            self.pins.set(item, None);
        }
        self.uncolored.remove(v);
        self.paint(cx, v, BLANK);
        self.settle(cx);
        for &w in neighbors {
            self.search_after_removal(cx, w);
        }
        self.finish_update(cx, was_full);
    }

    #[inline]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.update_price(cx.graph(), u);
        self.update_price(cx.graph(), v);
        let was_full: bool = self.begin_update(cx.graph(), 1);
        if self.color(u) == self.color(v) && self.color(v) != BLANK {
            self.end_conflict(cx, u, v);
        }
        self.finish_update(cx, was_full);
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.update_price(cx.graph(), u);
        self.update_price(cx.graph(), v);
        let was_full: bool = self.begin_update(cx.graph(), 1);
        // The end with the higher colour, or with none, is the one that may now do better.
        self.search_after_removal(cx, if self.color(u) > self.color(v) { u } else { v });
        self.finish_update(cx, was_full);
    }

    /// Tries to go from three colours to two. On a large bipartite graph that may take a swap of half the graph at
    /// once, which no update can make under the cap. On any other graph the search soon meets an odd cycle.
    fn complete<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        if self.classes.count() == 3 && self.color_to_empty().is_some() {
            let work: usize = 2 * self.long_search_work(cx.graph());
            self.interrupt_idle_search();
            self.effort.begin_extra_work(work);
            self.search(cx, None, work);
            self.effort.end_extra_work();
            self.effort.report_work(cx);
        }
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
        let Item::Color(v, color) = item else { return };
        self.pins.set(item, rule);
        self.update_price(cx.graph(), v);
        let was_full: bool = self.begin_update(cx.graph(), 1 + cx.degree(v));
        match rule {
            Some(Rule::Pin) => {
                self.paint(cx, v, color);
                self.uncolored.remove(v);
                for &w in cx.neighbors(v) {
                    if self.color(w) == color {
                        self.recolor(cx, w);
                    }
                }
            }
            Some(Rule::Ban) if self.color(v) == color => self.recolor(cx, v),
            _ => {}
        }
        self.search_after_removal(cx, v);
        self.finish_update(cx, was_full);
    }

    fn use_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.spend_idle_time(cx, work);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.walk.nodes.prefetch(v);
    }

    answers!(|engine| engine.classes.count() as usize, |engine, graph| {
        let (rules, color) = (&engine.pins.rules, |v: Vertex| {
            Some(engine.color(v.slot())).filter(|&color| color != BLANK)
        });
        rules.verify(
            graph,
            |item| matches!(item, Item::Color(v, color) if engine.color(v) == color),
        )?;
        let rule_on = |v: Vertex, color: u32| rules.on(Item::Color(v.slot(), color));
        super::verify_without_gaps(graph, color, engine.pins.limit, rule_on)?;
        Violation::check_size(
            engine.uncolored.slots().len(),
            graph.vertices().filter(|&v| color(v).is_none()).count(),
        )?;
        check_size(engine, graph)
    });
}

impl ColoringEngine for Few {
    #[inline]
    fn color(&self, v: Slot) -> u32 {
        self.walk.nodes[v].color
    }
}

/// The saved limit on the number of colours, if the engine has a limit.
const MAX_COLORS: Field<Option<u32>> = Field::new("max_colors");

impl Stored for Few {
    const NAME: &str = "coloring-few";

    fn state(&self, _graph: &Graph) -> saved::State {
        let has_limit: bool = self.pins.limit < BLANK;
        let mut state = saved::State::default();
        self.effort.save_to(&mut state);
        state.put(MAX_COLORS, has_limit.then_some(self.pins.limit));
        self.pins.rules.save_to(&mut state);
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let limit: u32 = state.get(MAX_COLORS)?.unwrap_or(BLANK);
        let mut engine = Self::uncolored_on(Effort::load_from(state)?, limit, graph);
        for (rule, item) in Rules::load_from(state, graph, Pinnable::Color)?.all() {
            engine.pins.permit_rule(graph, rule, item).ok()?;
            engine.pins.set(item, Some(rule));
        }
        let color_bound: usize = graph.slot_bound() + PINNABLE_COLORS as usize;
        for (v, color) in state.numbers(graph, color_bound)? {
            engine.paint(cx, v, color);
        }
        for v in graph.vertices().map(|v| v.slot()) {
            engine.update_price(graph, v);
            engine.uncolored.set(v, engine.color(v) == BLANK);
        }
        engine.undo_log = Vec::new();
        Some(engine)
    }
}
