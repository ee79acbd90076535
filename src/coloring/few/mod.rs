//! A colouring with few colours, by local search.
//!
//! **Idea.** Stay within the k colours in use. A vertex that finds none free takes the one whose holders have the
//! least degree in all, and they look in turn. Only when that walk has used up the allowance is it undone, and a
//! colour opened. The same walk empties the last colour: a little at each removal, and in earnest whenever the
//! savings are full. With two colours the walk is exact, so a bipartite graph gets two if the
//! allowance suffices.
//!
//! **Invariant.** The colouring is proper, and uses exactly the colours 0 to k − 1. A colour is opened only for a
//! vertex whose neighbours have all the others, so k is at most 1 more than the largest degree so far.
//!
//! **Bound.** A conflict scans the end of lower degree, and the walks add O(effort) amortized.

mod classes;
#[cfg(test)]
mod tests;
mod walk;

use std::cmp::Reverse;

use classes::Classes;
use walk::{Node, Walk};

use super::palette::BLANK;
use super::query::{self, ColoringEngine, ColoringProblem};
use crate::engine::saved::{self, Stored};
use crate::engine::{
    Context, Effort, Engine, LocalSearch, Meter, PerVertex, Removed, answers, local_search,
};
use crate::graph::{Graph, Slot, Vertex};

/// The work that each unit of effort earns for an edge that comes or goes.
const RATE: usize = 64;
/// How often a new colour is challenged while the graph only grows.
const TRIES: u32 = 4;

/// A proper colouring with about as few colours as a good static solver finds (`coloring-few`).
///
/// The colours are 0 to k − 1 without gaps, so the [count](crate::Keyed::color_count) says whether this
/// colouring fits in k. There are never more than Δ + 1, for the largest Δ so far.
///
/// # Complexity
/// O(the lower degree of its ends) for an edge between equal colours, and O(effort) amortized for every edge.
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
}

local_search! { Few,
    /// At 0 a vertex only takes the lowest free colour, and no colour is given back while it has a vertex.
}

impl Few {
    fn with(effort: Effort) -> Self {
        Self { walk: Walk::default(), classes: Classes::default(), effort, tries_left: 0 }
    }

    fn blank(effort: Effort, graph: &Graph) -> Self {
        let mut engine = Self::with(effort);
        engine.walk.nodes = PerVertex::filled(graph.slot_bound(), Node { color: BLANK, price: 0 });
        graph.non_isolated().iter().for_each(|&v| engine.note_degree(graph, v));
        engine
    }

    #[inline(always)]
    fn note_degree(&mut self, graph: &Graph, v: Slot) {
        self.walk.nodes[v].price = graph.degree_at(v) as u32;
    }

    fn paint<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, color: u32) {
        let before: u32 = std::mem::replace(&mut self.walk.nodes[v].color, color);
        self.classes.transfer(cx, v, before, color);
    }

    /// Returns whether a walk has found `v` a colour below `limit`.
    fn fit<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, limit: u32) -> bool {
        let fits: bool = self.walk.fit(cx.graph(), &mut self.effort, v, limit);
        branch!("few: neighbours made room", fits && self.walk.moved.len() > 2);
        self.effort.count(cx);
        while let Some((w, before)) = self.walk.moved.pop() {
            self.note_degree(cx.graph(), w);
            if self.color(w) != before {
                self.classes.transfer(cx, w, before, self.color(w));
            }
        }
        self.close_gaps(cx);
        fits
    }

    /// Any vertex can take a colour that nobody has.
    #[inline]
    fn close_gaps<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        while let Some(gap) = self.classes.next_gap() {
            branch!("few: gap");
            self.paint(cx, self.classes.of(self.classes.count() - 1)[0], gap);
        }
    }

    /// Finds a colour for a vertex that has none, or shares it with a neighbour. The first step is free.
    #[inline(never)]
    fn recolor<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.effort.balance += Walk::step_work(cx.graph(), v);
        if !self.fit(cx, v, self.classes.count()) {
            self.paint(cx, v, self.classes.count());
            self.close_gaps(cx);
            self.tries_left = TRIES;
        }
    }

    /// Moves vertices out of the last colour, until one does not fit or `work` is spent. It starts with `first`,
    /// if that has this colour.
    fn shrink<W: Meter>(&mut self, cx: &mut Context<'_, W>, first: Slot, work: usize) {
        let rest: usize = self.effort.set_aside(work);
        while let last @ 1.. = self.classes.count().saturating_sub(1) {
            let members: &[Slot] = self.classes.of(last);
            let has_it: bool = self.walk.nodes.get(first).is_some_and(|node| node.color == last);
            let v: Slot =
                if has_it { first } else { members[self.effort.rng.below(members.len())] };
            if !self.fit(cx, v, last) {
                break;
            }
            branch!("few: colour given back", self.classes.count() == last);
        }
        self.effort.balance += rest;
    }

    #[inline]
    fn edges_added<W: Meter>(&mut self, cx: &mut Context<'_, W>, count: usize) {
        if self.effort.earn(cx.graph(), count * RATE) && self.tries_left > 0 {
            self.tries_left -= 1;
            self.shrink(cx, Slot::NONE, self.effort.balance / 2);
        }
    }

    /// An edge has gone, of which `end` has the higher colour.
    fn edge_lost<W: Meter>(&mut self, cx: &mut Context<'_, W>, end: Slot) {
        self.tries_left = self.tries_left.max(1);
        self.edges_added(cx, 1);
        self.shrink(cx, end, usize::from(self.effort.level) * RATE / 2);
    }
}

impl LocalSearch for Few {
    fn effort(&mut self) -> &mut Effort {
        &mut self.effort
    }

    /// Only the last colour matters, so one call takes all the time there is.
    fn polish<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.shrink(cx, v, usize::MAX);
        self.effort.balance = 0;
    }
}

impl Engine for Few {
    type Problem = ColoringProblem;

    /// Takes the highest degrees first.
    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        *self = Self::blank(self.effort.restarted(), graph);
        let mut order: Vec<Slot> = graph.vertices().map(Vertex::slot).collect();
        order.sort_by_key(|&v| Reverse(graph.degree_at(v)));
        for v in order {
            self.effort.earn(graph, graph.degree_at(v) * RATE);
            self.recolor(cx, v);
        }
        self.effort.earn(graph, graph.edge_count() * RATE / 4);
        self.shrink(cx, Slot::NONE, usize::MAX);
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let graph: &Graph = cx.graph();
        self.walk.nodes.init(v, Node { color: BLANK, price: graph.degree_at(v) as u32 });
        cx.neighbors(v).iter().for_each(|&w| self.note_degree(graph, w));
        self.effort.earn(graph, (1 + graph.degree_at(v)) * RATE);
        self.recolor(cx, v);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        cx.count(removed.neighbors().len());
        removed.neighbors().iter().for_each(|&w| self.note_degree(cx.graph(), w));
        self.paint(cx, removed.slot(), BLANK);
        self.close_gaps(cx);
        removed.neighbors().iter().for_each(|&w| self.edge_lost(cx, w));
    }

    #[inline]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        [u, v].into_iter().for_each(|end| self.note_degree(cx.graph(), end));
        if self.color(u) == self.color(v) {
            self.recolor(cx, if cx.degree(u) < cx.degree(v) { u } else { v });
        }
        self.edges_added(cx, 1);
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        [u, v].into_iter().for_each(|end| self.note_degree(cx.graph(), end));
        self.edge_lost(cx, if self.color(u) > self.color(v) { u } else { v });
    }

    fn use_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.spend(cx, work);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.walk.nodes.prefetch(v);
    }

    answers!(|engine| engine.classes.count() as usize, |engine, graph| {
        super::verify_without_gaps(graph, |v| engine.color(v.slot()))?;
        query::check_size(engine, graph)
    });
}

impl ColoringEngine for Few {
    #[inline]
    fn color(&self, v: Slot) -> u32 {
        self.walk.nodes[v].color
    }
}

impl Stored for Few {
    const NAME: &str = "coloring-few";

    fn state(&self, _graph: &Graph) -> saved::State {
        self.effort.state()
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let mut engine = Self::blank(Effort::saved_in(state)?, cx.graph());
        state.numbers(cx.graph())?.into_iter().for_each(|(v, color)| engine.paint(cx, v, color));
        Some(engine)
    }
}
