//! The moves that end a conflict or save a colour. Each logs its changes, and leaves them to [`Few::settle`].

use super::walk::{Scope, step_work};
use super::{Few, WORK_PER_EDGE};
use crate::coloring::ColoringEngine;
use crate::coloring::palette::BLANK;
use crate::engine::{Context, Meter};
use crate::graph::{Graph, Slot, Weight};

/// What saving a colour gains, when that is set against the inertia.
pub(super) const GAIN_OF_A_COLOR: i128 = Weight::ONE.0 as i128;
/// Under inertia, a walk may eject this many times as many vertices as may change in the end. Some ejected vertices
/// return to their colours, so a walk that is a little too long can still succeed.
const WALK_SLACK: i64 = 4;

impl Few {
    /// Gives `v` this colour, or none.
    pub(super) fn paint<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, color: u32) {
        let old_color: u32 = std::mem::replace(&mut self.walk.nodes[v].color, color);
        self.classes.transfer(cx, v, old_color, color);
        self.undo_log.push((v, old_color));
    }

    /// Takes back all changes but the first `kept`.
    fn undo_to<W: Meter>(&mut self, cx: &mut Context<'_, W>, kept: usize) {
        for (v, old_color) in self.undo_log.split_off(kept).into_iter().rev() {
            self.paint(cx, v, old_color);
        }
        self.undo_log.truncate(kept);
    }

    /// The most vertices that a walk may eject, if the inertia is to permit its result.
    fn max_moved_under_inertia(&self) -> usize {
        match self.effort.inertia_millionths() {
            0 => usize::MAX,
            inertia => (WALK_SLACK + WALK_SLACK * Weight::ONE.0 / inertia) as usize,
        }
    }

    /// Returns whether a walk has found `v` a colour that is in use, other than `closed`.
    fn fit<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        closed: u32,
        max_moved: usize,
    ) -> bool {
        let graph: &Graph = cx.graph();
        let scope = Scope { closed, classes: &self.classes, pins: &self.pins, max_moved };
        let fits: bool = self.walk.fit(graph, &mut self.effort, v, &scope);
        branch!("few: neighbours made room", fits && self.walk.moved.len() > 2);
        while let Some((w, old_color)) = self.walk.moved.pop() {
            self.update_price(graph, w);
            if self.color(w) != old_color {
                self.classes.transfer(cx, w, old_color, self.color(w));
                self.undo_log.push((w, old_color));
            }
        }
        fits
    }

    /// The lowest colour below the limit that is not in use and that `v` may have, or else [`BLANK`].
    fn unused_color_for(&self, v: Slot) -> u32 {
        let first: u32 = if self.classes.has_gap() { 0 } else { self.classes.count() };
        let is_usable =
            |&color: &u32| self.classes.members(color).is_empty() && !self.pins.is_banned(v, color);
        (first..self.pins.limit).find(is_usable).unwrap_or(BLANK)
    }

    /// Finds a colour for a vertex that has none, or has one that it cannot keep. If no walk makes room, the vertex
    /// gets a new colour, or at the limit none.
    #[inline(never)]
    pub(super) fn recolor<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let kept: usize = self.undo_log.len();
        let fallback: u32 = self.unused_color_for(v);
        // Inertia may cost a colour, but never leaves a vertex without one.
        let is_forced: bool = fallback == BLANK;
        let max_moved: usize = if is_forced { usize::MAX } else { self.max_moved_under_inertia() };
        // The look for a free colour is needed whatever the budget.
        self.effort.budget += step_work(cx.graph(), v);
        let fits: bool = self.fit(cx, v, BLANK, max_moved);
        let others_moved: usize = (self.undo_log.len() - kept).saturating_sub(1);
        if !fits || !(is_forced || self.effort.beats_inertia(GAIN_OF_A_COLOR, others_moved)) {
            self.undo_to(cx, kept);
            let was_uncolored: bool = self.uncolored.contains(v);
            if fallback != BLANK || !was_uncolored {
                self.paint(cx, v, fallback);
                self.allow_long_searches(cx.graph(), super::SEARCHES_PER_SETBACK);
            }
        }
        self.uncolored.set(v, self.color(v) == BLANK);
    }

    /// Gives the uncoloured `v` a colour that only one neighbour has, and leaves that neighbour uncoloured instead.
    /// The trade is undone unless it frees the colour for another uncoloured vertex.
    pub(super) fn trade<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> Option<()> {
        let graph: &Graph = cx.graph();
        self.effort.pay(2 * graph.degree_at(v))?;
        let (color, holder) = self.busiest_sole_holder(graph, v)?;
        self.effort.pay(graph.degree_at(holder))?;
        let kept: usize = self.undo_log.len();
        self.paint(cx, holder, BLANK);
        self.paint(cx, v, color);
        for &w in graph.adjacent(holder) {
            if self.color(w) != BLANK
                || self.pins.is_banned(w, color)
                || self.effort.pay(graph.degree_at(w)).is_none()
            {
                continue;
            }
            if graph.adjacent(w).iter().all(|&x| self.color(x) != color) {
                self.paint(cx, w, color);
            }
        }
        if self.undo_log.len() - kept == 2 {
            self.undo_to(cx, kept);
            return None;
        }
        branch!("few: trade");
        for &(w, _) in &self.undo_log[kept..] {
            self.uncolored.set(w, w == holder);
        }
        self.look_again_at(holder);
        Some(())
    }

    /// The neighbour of highest degree that has its colour alone among the neighbours of `v`, with that colour. Pins
    /// and bans must allow the colour to pass to `v`.
    fn busiest_sole_holder(&self, graph: &Graph, v: Slot) -> Option<(u32, Slot)> {
        let mut by_color: Vec<(u32, Slot)> =
            graph.adjacent(v).iter().map(|&w| (self.color(w), w)).collect();
        by_color.sort_unstable();
        let sole_holders = by_color
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|holders| holders.len() == 1)
            .map(|holders| holders[0]);
        let can_pass_it_on = |&(color, w): &(u32, Slot)| {
            color != BLANK && !self.pins.is_pinned(w) && !self.pins.is_banned(v, color)
        };
        sole_holders.filter(can_pass_it_on).max_by_key(|&(_, w)| graph.degree_at(w))
    }

    /// The highest colour in use to which no vertex is pinned.
    fn last_unpinned_color(&self) -> Option<u32> {
        self.classes.colors().rfind(|&color| !self.pins.has_pin_on(color))
    }

    /// The colour that a search should try to empty. There is none while any vertex is uncoloured.
    pub(super) fn color_to_empty(&self) -> Option<u32> {
        if self.classes.count() > 1 && self.uncolored.slots().is_empty() {
            self.last_unpinned_color()
        } else {
            None
        }
    }

    /// Empties one colour after another, until a vertex does not fit in the other colours or the budget is spent.
    /// It starts with `first`, if that vertex has the colour to empty.
    pub(super) fn empty_colors<W: Meter>(&mut self, cx: &mut Context<'_, W>, first: Option<Slot>) {
        while let Some(color) = self.color_to_empty() {
            let kept: usize = self.undo_log.len();
            if self.empty_color(cx, color, first).is_none() {
                // Moving only some of the vertices gains nothing yet, and so cannot beat an inertia.
                if self.effort.inertia.is_some() {
                    self.undo_to(cx, kept);
                }
                return;
            }
            branch!("few: colour given back");
        }
    }

    /// Moves all vertices out of `color`, or returns `None` at the first that cannot move.
    fn empty_color<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        color: u32,
        first: Option<Slot>,
    ) -> Option<()> {
        let kept: usize = self.undo_log.len();
        while let members @ [_, ..] = self.classes.members(color) {
            let v: Slot = match first {
                Some(first) if self.color(first) == color => first,
                _ => members[self.effort.rng.below(members.len())],
            };
            if !self.effort.beats_inertia(GAIN_OF_A_COLOR, members.len()) {
                return None;
            }
            let fits: bool = self.fit(cx, v, color, self.max_moved_under_inertia());
            if !fits || !self.effort.beats_inertia(GAIN_OF_A_COLOR, self.undo_log.len() - kept) {
                return None;
            }
        }
        Some(())
    }

    /// Moves the vertices of the last unpinned colour to an unused colour below it, as far as no ban is in the way.
    /// Under inertia only one vertex moves, which is enough to fill the gap. Returns whether any has moved.
    fn close_gap<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> bool {
        let Some(last) = self.last_unpinned_color() else { return false };
        if self.classes.rank_of(last) == last {
            return false;
        }
        let max_movers: usize = if self.effort.inertia.is_some() { 1 } else { usize::MAX };
        for gap in 0..last {
            if !self.classes.members(gap).is_empty() {
                continue;
            }
            let members = self.classes.members(last).iter().copied();
            let movers: Vec<Slot> =
                members.filter(|&v| !self.pins.is_banned(v, gap)).take(max_movers).collect();
            self.effort.count_forced_work(1 + movers.len());
            for &v in &movers {
                self.paint(cx, v, gap);
            }
            if !movers.is_empty() {
                branch!("few: gap");
                return true;
            }
        }
        false
    }

    /// Restores the invariant after some moves, which can then no longer be undone. It closes the gaps, and looks again
    /// at each uncoloured vertex beside a change.
    #[inline]
    pub(super) fn settle<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        loop {
            while self.classes.has_gap() && self.close_gap(cx) {}
            if self.uncolored.slots().is_empty() {
                self.undo_log.clear();
            }
            while let Some((v, old_color)) = self.undo_log.pop() {
                // Only a colour that has been given up can be free for a neighbour.
                if old_color != BLANK {
                    for &w in cx.graph().adjacent(v) {
                        self.look_again_at(w);
                    }
                    self.effort.count_forced_work(cx.degree(v));
                }
            }
            let Some(&v) = self.to_look_at.slots().last() else { return };
            self.to_look_at.remove(v);
            if self.uncolored.contains(v) {
                let withheld: usize = self.effort.limit_budget(self.short_search_work());
                self.recolor(cx, v);
                self.effort.budget += withheld;
                branch!("few: room again", self.color(v) != BLANK);
            }
        }
    }

    /// Notes that a colour may have become free for `v`, which matters if `v` has none.
    #[inline]
    pub(super) fn look_again_at(&mut self, v: Slot) {
        if self.color(v) == BLANK {
            self.to_look_at.set(v, true);
        }
    }

    /// The work of a search that runs at every removal. It is half of what the removal earns.
    pub(super) fn short_search_work(&self) -> usize {
        self.effort.scaled(WORK_PER_EDGE / 2)
    }

    /// Spends at most `work` on colouring an uncoloured vertex, or if there is none, on saving a colour. It starts with
    /// `first`, if that vertex suits the purpose.
    pub(super) fn search<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        first: Option<Slot>,
        work: usize,
    ) {
        let withheld: usize = self.effort.limit_budget(work);
        if let uncolored @ [_, ..] = self.uncolored.slots() {
            let v: Slot = match first {
                Some(first) if self.uncolored.contains(first) => first,
                _ => uncolored[self.effort.rng.below(uncolored.len())],
            };
            let first_step: usize = step_work(cx.graph(), v);
            if self.trade(cx, v).is_none() && self.effort.budget >= first_step {
                // `recolor` adds the work of its first step to the budget, but this search is not forced.
                self.effort.budget -= first_step;
                self.recolor(cx, v);
            }
        } else {
            self.empty_colors(cx, first);
        }
        self.effort.budget += withheld;
        self.settle(cx);
    }
}
