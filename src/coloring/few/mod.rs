//! A colouring with few colours, by local search.
//!
//! **Idea.** Stay within the k colours in use. A vertex that finds none free takes the one whose holders have the
//! least degree in all, and they look in turn. Only when that walk has used up the work budget is it undone, and a
//! colour opened. The same walk empties the last colour: a little at each removal, and in earnest whenever the
//! work budget is full. With two colours the walk is exact, so a bipartite graph gets two if the
//! work budget suffices.
//!
//! **Invariant.** The colouring is proper, and uses exactly the colours 0 to k − 1. A colour is opened only for a
//! vertex whose neighbours have all the others, so k is at most 1 more than the largest degree so far. Pins
//! and bans can force gaps and more colours. Under a limit, a vertex that waits has no free colour.
//!
//! **Bound.** A conflict scans the end of lower degree, and the walks add O(effort) amortized.

mod classes;
mod moves;
mod pins;
mod query;
#[cfg(test)]
mod tests;
mod walk;

use std::cmp::Reverse;

use classes::Classes;
use pins::{PINNABLE_COLORS, Pins};
use walk::{Node, Walk};

use super::palette::BLANK;
use super::query::{ColoringEngine, ColoringProblem, check_size};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{
    Context, Effort, Engine, LocalSearch, Meter, PerVertex, Removed, Rules, SparseSet, Violation,
    answers, local_search,
};
use crate::graph::{Error, Graph, Item, Pinnable, Rule, Slot, Vertex, Weight};

/// The work that each unit of effort earns for an edge that comes or goes.
const RATE: usize = 64;

/// A proper colouring with about as few colours as a good static solver finds (`coloring-few`).
///
/// The colours are 0 to k − 1 without gaps, so the [count](crate::Keyed::color_count) says whether this
/// colouring fits in k. There are never more than Δ + 1, for the largest Δ so far. Only
/// [pins and bans](crate::Dynamic::pin) can force a gap or a further colour.
///
/// # Complexity
/// O(the lower degree of its ends) for an edge between equal colours, and O(effort) amortized for every edge.
/// A colour that loses its last vertex gets those of the highest. While some vertices wait, each change of colour
/// scans the waiting neighbours.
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
    walk: Walk,
    classes: Classes,
    effort: Effort,
    /// How many more earnest tries to empty the last colour are worth making on this graph or a denser one.
    tries_left: u32,
    pins: Pins,
    uncolored: SparseSet,
    /// Within an update: the vertices whose colours have changed, with what they had; and the waiting ones beside them.
    changed: Vec<(Slot, u32)>,
    hopeful: SparseSet,
}

local_search! { Few,
    /// At 0 a vertex only takes the lowest free colour, and no colour is emptied.
    effort,
    /// The gain is 1 for a colour that is saved or given back, and for a vertex that need not go without one. Moves
    /// that end a conflict or close a gap are forced.
    inertia
}

impl Few {
    fn with(effort: Effort) -> Self {
        let (walk, classes, uncolored, changed, hopeful) = Default::default();
        Self {
            walk,
            classes,
            effort,
            tries_left: 0,
            pins: Pins::new(BLANK),
            uncolored,
            changed,
            hopeful,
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

    fn blank(effort: Effort, limit: u32, graph: &Graph) -> Self {
        let mut engine = Self::with(effort).with_max_colors(limit);
        engine.walk.nodes = PerVertex::filled(graph.slot_bound(), Node { color: BLANK, price: 0 });
        graph.non_isolated().iter().for_each(|&v| engine.note_degree(graph, v));
        engine
    }

    #[inline(always)]
    fn note_degree(&mut self, graph: &Graph, v: Slot) {
        self.walk.nodes[v].price = graph.degree_at(v) as u32;
    }

    /// What a small search may take.
    fn work_of_one_edge(&self) -> usize {
        usize::from(self.effort.level) * RATE / 2
    }

    /// Looks for room for a waiting vertex, or else empties the last colour. It starts with `first`, if that is such a
    /// vertex.
    fn search<W: Meter>(&mut self, cx: &mut Context<'_, W>, first: Slot, work: usize) {
        if let waiting @ [_, ..] = self.uncolored.slots() {
            let v: Slot = if self.uncolored.contains(first) {
                first
            } else {
                waiting[self.effort.rng.below(waiting.len())]
            };
            let (rest, first_step) = (
                self.effort.limit_budget(work),
                2 * cx.degree(v) + 4 + self.classes.count() as usize,
            );
            if self.trade(cx, v).is_none() && self.effort.pay(first_step).is_some() {
                self.recolor(cx, v);
            }
            self.effort.report_work(cx);
            self.effort.budget += rest;
        } else {
            self.shrink(cx, first, work);
        }
        self.settle(cx);
    }

    #[inline]
    fn earn<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        if self.effort.earn(cx.graph(), RATE) && self.tries_left > 0 {
            self.tries_left -= 1;
            self.search(cx, Slot::NONE, self.effort.budget / 2);
        }
    }

    /// An edge or a rule has gone, at `end` and perhaps at a vertex of a lower colour.
    fn loosen<W: Meter>(&mut self, cx: &mut Context<'_, W>, end: Slot) {
        self.give_hope(end);
        self.settle(cx);
        self.tries_left = self.tries_left.max(1);
        self.earn(cx);
        self.search(cx, end, self.work_of_one_edge());
    }
}

impl LocalSearch for Few {
    fn effort(&mut self) -> &mut Effort {
        &mut self.effort
    }

    /// Only the last colour matters, so one call takes all the time there is, or a share for each waiting vertex.
    fn improve_near<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let (budget, waiting) = (self.effort.budget, self.uncolored.slots().len());
        let share: usize = (budget / waiting.max(1)).max(budget.min(1 << 14));
        self.search(cx, v, share);
        self.effort.budget = self.effort.budget.min(budget - share);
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

    /// Takes the highest degrees first.
    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        *self = Self::blank(self.effort.restarted(), self.pins.limit, graph);
        let inertia: Option<Weight> = self.effort.inertia.take();
        let mut order: Vec<Slot> = graph.vertices().map(Vertex::slot).collect();
        order.sort_by_key(|&v| Reverse(graph.degree_at(v)));
        for v in order {
            self.effort.earn(graph, graph.degree_at(v) * RATE);
            self.recolor(cx, v);
        }
        self.effort.earn(graph, graph.edge_count() * RATE / 4);
        self.search(cx, Slot::NONE, usize::MAX);
        (self.effort.inertia, self.changed) = (inertia, Vec::new());
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let graph: &Graph = cx.graph();
        self.walk.nodes.init(v, Node { color: BLANK, price: graph.degree_at(v) as u32 });
        cx.neighbors(v).iter().for_each(|&w| self.note_degree(graph, w));
        self.effort.earn(graph, (1 + graph.degree_at(v)) * RATE);
        self.recolor(cx, v);
        self.settle(cx);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let (v, neighbors) = (removed.slot(), removed.neighbors());
        cx.count(neighbors.len());
        for &w in neighbors {
            self.note_degree(cx.graph(), w);
            self.give_hope(w);
        }
        self.pins
            .rules
            .at(v)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|(_, item)| self.pins.set(item, None));
        self.uncolored.remove(v);
        self.paint(cx, v, BLANK);
        self.settle(cx);
        neighbors.iter().for_each(|&w| self.loosen(cx, w));
    }

    #[inline]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        [u, v].into_iter().for_each(|end| self.note_degree(cx.graph(), end));
        if self.color(u) == self.color(v) && self.color(v) != BLANK {
            let claim = |end: Slot| (self.pins.color_of(end).is_some(), cx.degree(end));
            let loser: Slot = if claim(u) < claim(v) { u } else { v };
            // Under a limit most walks fail, and one of them must not take all the work budget.
            let is_full: bool = self.classes.count() == self.pins.limit;
            let rest: usize =
                self.effort.limit_budget(if is_full { self.effort.budget / 4 } else { usize::MAX });
            self.recolor(cx, loser);
            self.effort.budget += rest;
            if self.color(loser) == BLANK {
                self.trade(cx, loser);
                self.effort.report_work(cx);
            }
            self.settle(cx);
        }
        self.earn(cx);
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        [u, v].into_iter().for_each(|end| self.note_degree(cx.graph(), end));
        self.loosen(cx, if self.color(u) > self.color(v) { u } else { v });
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
        self.effort.earn(cx.graph(), (1 + cx.degree(v)) * RATE);
        let mut losers: &[Slot] = &[v];
        if rule == Some(Rule::Pin) {
            self.paint(cx, v, color);
            self.uncolored.remove(v);
            losers = cx.neighbors(v);
        }
        for &w in losers {
            if rule.is_some() && self.color(w) == color {
                self.recolor(cx, w);
            }
        }
        self.loosen(cx, v);
    }

    fn use_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.improve_everywhere(cx, work);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.walk.nodes.prefetch(v);
    }

    answers!(|engine| engine.classes.used() as usize, |engine, graph| {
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
        let mut engine = Self::blank(Effort::load_from(state)?, limit, graph);
        for (rule, item) in Rules::load_from(state, graph, Pinnable::Color)?.all() {
            engine.pins.permit_rule(graph, rule, item).ok()?;
            engine.pins.set(item, Some(rule));
        }
        let color_bound: usize = graph.slot_bound() + PINNABLE_COLORS as usize;
        for (v, color) in state.numbers(graph, color_bound)? {
            engine.paint(cx, v, color);
        }
        for v in graph.vertices().map(|v| v.slot()) {
            engine.uncolored.set(v, engine.color(v) == BLANK);
        }
        engine.changed = Vec::new();
        Some(engine)
    }
}
