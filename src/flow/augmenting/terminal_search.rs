//! A search between a vertex and the terminal on its side, from both ends.
//!
//! When few arcs at the terminal are without flow, a search from the vertex alone scans much of the
//! graph before it finds one. So a search that has become long is joined by a second search from the
//! terminal. In a random graph the two meet after about √m steps.
//!
//! A terminal may have a huge degree, so the second search does not scan it. It takes one neighbour at
//! a time from a list of those whose arc was without flow, and goes on to the next only when nothing
//! is left to scan. The list may be out of date, since the first search alone decides a failure.

use super::residual::Residual;
use super::search::{Search, Status};
use crate::engine::{Context, Meter};
use crate::graph::{Graph, Slot};

/// The number of arcs that the search from the vertex examines alone. A smaller number slows the many
/// short searches, and a larger one is lost in each long search. The tests use 1 so that small graphs
/// get there too.
const LONG_SEARCH: usize = if cfg!(test) { 1 } else { 32 };

/// The search from the vertex examines this many arcs for each that the search from the terminal does.
/// The two would meet soonest with 1, but all work from the terminal is lost if there is no path.
const WORK_RATIO: usize = 2;

/// The searches for one terminal, and what they keep between updates.
#[derive(Clone, Debug, Default)]
pub(super) struct TerminalSearch {
    /// The source or the sink.
    terminal: Slot,
    /// The search from the vertex.
    from_vertex: Search,
    /// The search from the terminal. It is part of the current search only if `is_two_ended`.
    from_terminal: Search,
    /// Whether the search from the terminal has begun.
    is_two_ended: bool,
    /// Neighbours of the terminal whose arc was without flow when the list was made.
    open_neighbors: Vec<Slot>,
    /// Whether the current search has made `open_neighbors`.
    is_list_current: bool,
    /// The position in `open_neighbors` of the next neighbour to try. It goes round the list from
    /// search to search, so that a dead end is not tried again soon.
    next_neighbor: usize,
    /// The number of entries of `open_neighbors` that the current search has yet to try.
    untried_neighbors: usize,
    /// The work of long searches since `open_neighbors` was made, which pays for making it again.
    work_since_listing: usize,
}

impl TerminalSearch {
    /// Starts a search between `start` and the `terminal` on its side. One of the three methods that
    /// end a search must follow.
    #[inline]
    pub(super) fn begin(&mut self, residual: &mut Residual, start: Slot, terminal: Slot) {
        self.terminal = terminal;
        self.is_two_ended = false;
        self.from_vertex.begin(residual, start, [terminal; 2]);
    }

    /// How far the search has come.
    #[inline]
    pub(super) fn status(&self) -> Status {
        match self.from_terminal.status {
            found @ Status::Found(_) if self.is_two_ended => found,
            _ => self.from_vertex.status,
        }
    }

    /// The number of arcs that the search from the vertex has examined. That pays for the search
    /// from the terminal.
    #[inline]
    pub(super) fn work(&self) -> usize {
        self.from_vertex.work
    }

    /// About what [`work`](Self::work) will be after the next step of a running search.
    #[inline]
    pub(super) fn work_after_next_step(&self, graph: &Graph) -> usize {
        self.from_vertex.work_after_next_step(graph)
    }

    /// Advances a running search by one vertex, and lets the search from the terminal catch up.
    #[inline]
    pub(super) fn step<W: Meter>(&mut self, cx: &mut Context<'_, W>, residual: &mut Residual) {
        let work_before: usize = self.work();
        self.from_vertex.step(cx, residual);
        // Until a sink has been chosen, there is no terminal to search from.
        let has_terminal: bool = self.terminal != Slot::NONE;
        if self.work() > LONG_SEARCH && self.from_vertex.status == Status::Running && has_terminal {
            self.work_since_listing =
                self.work_since_listing.saturating_add(self.work() - work_before);
            self.advance_from_terminal(cx, residual);
        }
    }

    /// Advances the search from the terminal until it has done its share of the work.
    fn advance_from_terminal<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        residual: &mut Residual,
    ) {
        if !self.is_two_ended {
            self.is_two_ended = true;
            self.is_list_current = false;
            self.from_terminal.begin_at_terminal(residual, self.terminal);
            self.untried_neighbors = self.open_neighbors.len();
        }
        let budget: usize = (self.work() - LONG_SEARCH).div_ceil(WORK_RATIO);
        while self.from_terminal.work < budget {
            match self.from_terminal.status {
                Status::Running
                    if self.from_terminal.work_after_next_step(cx.graph()) <= budget =>
                {
                    self.from_terminal.step(cx, residual);
                }
                Status::Running | Status::Found(_) => return,
                Status::Failed if self.untried_neighbors > 0 => {
                    self.try_next_neighbor(cx, residual)
                }
                Status::Failed => return self.list_open_neighbors_if_paid_for(cx, residual),
            }
        }
    }

    /// The arc between the terminal and its neighbour `v`.
    fn arc_with(&self, v: Slot) -> (Slot, Slot) {
        if self.from_terminal.is_backward { (v, self.terminal) } else { (self.terminal, v) }
    }

    /// Adds the next listed neighbour to the search from the terminal, or drops it from the list if
    /// its arc is gone or has flow.
    fn try_next_neighbor<W: Meter>(&mut self, cx: &mut Context<'_, W>, residual: &mut Residual) {
        self.untried_neighbors -= 1;
        self.from_terminal.work += 1;
        if self.next_neighbor >= self.open_neighbors.len() {
            self.next_neighbor = 0;
        }
        let v: Slot = self.open_neighbors[self.next_neighbor];
        let (from, to) = self.arc_with(v);
        if cx.has_edge(from, to) && !residual.receivers.contains(from, to) {
            self.from_terminal.visit_neighbor_of_start(residual, v);
            self.next_neighbor += 1;
        } else {
            self.open_neighbors.swap_remove(self.next_neighbor);
        }
    }

    /// Makes the list of open neighbours again, if long searches have cost as much since the last time.
    fn list_open_neighbors_if_paid_for<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        residual: &Residual,
    ) {
        let neighbors: &[Slot] = self.from_terminal.neighbors(cx.graph(), self.terminal);
        if self.is_list_current || self.work_since_listing < neighbors.len() {
            return;
        }
        cx.count(neighbors.len());
        self.open_neighbors.clear();
        for &v in neighbors {
            let (from, to) = self.arc_with(v);
            if !residual.receivers.contains(from, to) {
                self.open_neighbors.push(v);
            }
        }
        self.untried_neighbors = self.open_neighbors.len();
        self.work_since_listing = 0;
        self.is_list_current = true;
    }

    /// Ends the search without any effect.
    #[inline]
    pub(super) fn abandon(&self, residual: &mut Residual) {
        self.from_vertex.abandon(residual);
        if self.is_two_ended {
            self.from_terminal.abandon(residual);
        }
    }

    /// Ends a failed search by moving the vertices that were reached from the start to the other side.
    #[inline]
    pub(super) fn move_visited_across(&self, residual: &mut Residual) {
        self.from_vertex.move_visited_across(residual);
        if self.is_two_ended {
            self.from_terminal.abandon(residual);
        }
    }

    /// Ends a successful search by sending one unit along its path.
    pub(super) fn augment<W: Meter>(&self, cx: &mut Context<'_, W>, residual: &mut Residual) {
        if !self.is_two_ended {
            return self.from_vertex.augment(cx, residual);
        }
        let Status::Found(meeting_point) = self.status() else { unreachable!("a path was found") };
        branch!("flow: searches meet", meeting_point != self.terminal);
        let (finder, other) = match self.from_terminal.status {
            Status::Found(_) => (&self.from_terminal, &self.from_vertex),
            _ => (&self.from_vertex, &self.from_terminal),
        };
        finder.augment(cx, residual);
        other.augment_up_to(cx, residual, meeting_point);
    }
}
