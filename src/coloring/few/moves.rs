//! The moves that put a colour right or give one back. Each leaves what it has changed to [`Few::settle`].

use super::Few;
use super::walk::Scope;
use crate::coloring::ColoringEngine;
use crate::coloring::palette::BLANK;
use crate::engine::{Context, Meter};
use crate::graph::{Graph, Slot, Weight};

/// How often a new colour is challenged while the graph only grows.
const TRIES: u32 = 4;
/// What a colour is worth against the inertia.
const GAIN: i128 = Weight::ONE.0 as i128;

impl Few {
    pub(super) fn paint<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, color: u32) {
        let before: u32 = std::mem::replace(&mut self.walk.nodes[v].color, color);
        self.classes.transfer(cx, v, before, color);
        self.changed.push((v, before));
    }

    /// Takes back the changes after the first `kept`.
    fn revert<W: Meter>(&mut self, cx: &mut Context<'_, W>, kept: usize) {
        for (v, before) in self.changed.split_off(kept).into_iter().rev() {
            self.paint(cx, v, before);
        }
        self.changed.truncate(kept);
    }

    /// Returns whether a walk has found `v` a colour that is in use, and is not `closed`. If that is `BLANK`, the first
    /// step is free.
    fn fit<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, closed: u32) -> bool {
        let (graph, count) = (cx.graph(), self.classes.count());
        let limit: u32 = if count.checked_sub(1) == Some(closed) { closed } else { count };
        let most_moved: usize = (4 * Weight::ONE.0)
            .checked_div(self.effort.inertia_millionths())
            .map_or(usize::MAX, |most| 4 + most as usize);
        let scope = Scope { limit, closed, classes: &self.classes, pins: &self.pins, most_moved };
        self.effort.budget += if closed == BLANK { scope.step_work(graph, v) } else { 0 };
        let fits: bool = self.walk.fit(graph, &mut self.effort, v, &scope);
        branch!("few: neighbours made room", fits && self.walk.moved.len() > 2);
        self.effort.report_work(cx);
        while let Some((w, before)) = self.walk.moved.pop() {
            self.note_degree(graph, w);
            if self.color(w) != before {
                self.classes.transfer(cx, w, before, self.color(w));
                self.changed.push((w, before));
            }
        }
        fits
    }

    /// Finds a colour for a vertex that has none, or one that it cannot keep. Beyond the limit it gets none.
    #[inline(never)]
    pub(super) fn recolor<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let kept: usize = self.changed.len();
        let fits: bool = self.fit(cx, v, BLANK);
        let others: usize = (self.changed.len() - kept).saturating_sub(1);
        if !fits || !self.effort.beats_inertia(GAIN, others) {
            self.revert(cx, kept);
            let is_unused =
                |&color: &u32| self.classes.of(color).is_empty() && !self.pins.ban(v, color);
            let color: u32 = (0..self.pins.limit).find(is_unused).unwrap_or(BLANK);
            if color != self.color(v) || color == BLANK && !self.uncolored.contains(v) {
                self.paint(cx, v, color);
                self.tries_left = TRIES;
            }
        }
        self.uncolored.set(v, self.color(v) == BLANK);
    }

    /// Gives the waiting `v` a colour that only one neighbour has, which then waits in its place. That stands if it
    /// frees the colour for another that waits.
    pub(super) fn trade<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> Option<()> {
        let graph: &Graph = cx.graph();
        self.effort.pay(2 * graph.degree_at(v))?;
        let mut around: Vec<(u32, Slot)> =
            graph.adjacent(v).iter().map(|&w| (self.color(w), w)).collect();
        around.sort_unstable();
        let sole = around
            .chunk_by(|a, b| a.0 == b.0)
            .filter_map(|holders| (holders.len() == 1).then_some(holders[0]));
        let loose = sole.filter(|&(color, w)| {
            color != BLANK && self.pins.color_of(w).is_none() && !self.pins.ban(v, color)
        });
        let (color, holder) = loose.max_by_key(|&(_, w)| graph.degree_at(w))?;
        self.effort.pay(graph.degree_at(holder))?;
        let kept: usize = self.changed.len();
        self.paint(cx, holder, BLANK);
        self.paint(cx, v, color);
        for &w in graph.adjacent(holder) {
            let may_ask: bool = self.color(w) == BLANK
                && !self.pins.ban(w, color)
                && self.effort.pay(graph.degree_at(w)).is_some();
            if may_ask && graph.adjacent(w).iter().all(|&x| self.color(x) != color) {
                self.paint(cx, w, color);
            }
        }
        let moved: usize = self.changed.len() - kept;
        if moved == 2 || !self.effort.beats_inertia((moved as i128 - 2) * GAIN, moved) {
            self.revert(cx, kept);
            return None;
        }
        branch!("few: trade");
        for i in kept..self.changed.len() {
            let (w, _) = self.changed[i];
            self.uncolored.set(w, w == holder);
        }
        self.give_hope(holder);
        Some(())
    }

    /// The highest colour to which no vertex is pinned.
    fn last_loose_color(&self) -> Option<u32> {
        (0..self.classes.count())
            .rfind(|&color| !self.pins.hold(color) && !self.classes.of(color).is_empty())
    }

    /// Moves vertices out of the last colour, until one does not fit or `work` is spent. It starts with `first`,
    /// if that has this colour. Under inertia they all move or none does.
    pub(super) fn shrink<W: Meter>(&mut self, cx: &mut Context<'_, W>, first: Slot, work: usize) {
        let rest: usize = self.effort.limit_budget(work);
        'colors: while let Some(last) = self
            .last_loose_color()
            .filter(|_| self.classes.used() > 1 && self.uncolored.slots().is_empty())
        {
            let kept: usize = self.changed.len();
            while let members @ [_, ..] = self.classes.of(last) {
                let has_it: bool =
                    self.walk.nodes.get(first).is_some_and(|node| node.color == last);
                let v: Slot =
                    if has_it { first } else { members[self.effort.rng.below(members.len())] };
                let has_moved: bool =
                    self.effort.beats_inertia(GAIN, members.len()) && self.fit(cx, v, last);
                if !has_moved || !self.effort.beats_inertia(GAIN, self.changed.len() - kept) {
                    self.revert(
                        cx,
                        if self.effort.inertia.is_some() { kept } else { self.changed.len() },
                    );
                    break 'colors;
                }
            }
            branch!("few: colour given back");
        }
        self.effort.budget += rest;
    }

    /// Moves the last colour into an unused one below it, as far as no ban is in the way. Under inertia one vertex will
    /// do. Returns whether any has moved.
    fn close_gap<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> bool {
        let last: u32 = self.last_loose_color().unwrap_or(0);
        cx.count(self.classes.count() as usize);
        for gap in (0..last).filter(|&color| self.classes.of(color).is_empty()) {
            let movers = self.classes.of(last).iter().copied().filter(|&v| !self.pins.ban(v, gap));
            let movers: Vec<Slot> =
                movers.take(if self.effort.inertia.is_some() { 1 } else { usize::MAX }).collect();
            if !movers.is_empty() {
                branch!("few: gap");
                cx.count(movers.len());
                movers.into_iter().for_each(|v| self.paint(cx, v, gap));
                return true;
            }
        }
        false
    }

    /// Closes the gaps, and gives each waiting vertex beside a change another look.
    #[inline]
    pub(super) fn settle<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        loop {
            while self.classes.used() < self.classes.count() && self.close_gap(cx) {}
            if self.uncolored.slots().is_empty() {
                self.changed.clear();
            }
            while let Some((v, before)) = self.changed.pop() {
                let neighbors: &[Slot] = if before == BLANK { &[] } else { cx.neighbors(v) };
                neighbors.iter().for_each(|&w| self.give_hope(w));
            }
            let Some(&v) = self.hopeful.slots().last() else { return };
            self.hopeful.remove(v);
            if self.uncolored.contains(v) {
                let rest: usize = self.effort.limit_budget(self.work_of_one_edge());
                self.recolor(cx, v);
                branch!("few: room again", self.color(v) != BLANK);
                self.effort.budget += rest;
            }
        }
    }

    /// A colour may have become free for `v`.
    #[inline]
    pub(super) fn give_hope(&mut self, v: Slot) {
        if self.color(v) == BLANK {
            self.hopeful.set(v, true);
        }
    }
}
