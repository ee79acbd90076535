//! A breadth-first search in the residual graph, within one side of the cut.
//!
//! From a vertex on the sink side a search runs forwards, for a path that begins at its start. From a
//! vertex on the source side it runs backwards, for a path that ends at its start. A search from the
//! terminal runs the other way. A search advances one vertex at a time, so that several can take turns.

use super::cut::{Cut, Mark};
use super::residual::Residual;
use crate::engine::{Context, Meter};
use crate::graph::{Graph, Slot};

/// An entry in the queue of a breadth-first search.
#[derive(Clone, Copy, Debug)]
struct Visit {
    /// The vertex that the search has reached.
    vertex: Slot,
    /// The position in the queue of the vertex from which the search came. Unused for the start.
    parent: u32,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Status {
    /// Some visited vertex has yet to be scanned.
    Running,
    /// The search has reached this goal, or this vertex that the other search on its side has visited.
    Found(Slot),
    /// The search has visited all that it can reach, and no goal was among that.
    #[default]
    Failed,
}

/// One search, with a queue that is reused by the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Search {
    /// Whether the search is on the source side.
    is_on_source_side: bool,
    /// Whether the search follows residual arcs from their heads to their tails.
    pub(super) is_backward: bool,
    /// The mark of the visited vertices.
    mark: Mark,
    /// The search ends at either of these vertices.
    goals: [Slot; 2],
    /// The visited vertices, in the order of their discovery. A goal is not among them.
    queue: Vec<Visit>,
    /// The position in the queue of the next vertex to scan, or of the vertex next to the goal.
    position: usize,
    /// How far the search has come.
    pub(super) status: Status,
    /// The number of arcs that the search has examined.
    pub(super) work: usize,
}

impl Search {
    /// Starts a search from `start` for either of the `goals`. One of the three methods that end a
    /// search must follow.
    #[inline]
    pub(super) fn begin(&mut self, residual: &mut Residual, start: Slot, goals: [Slot; 2]) {
        self.is_on_source_side = residual.cut.is_on_source_side(start);
        self.is_backward = self.is_on_source_side;
        self.mark = Mark::FromVertex;
        self.goals = goals;
        self.queue.clear();
        self.position = 0;
        self.work = 0;
        if goals.contains(&start) {
            self.status = Status::Found(start);
            return;
        }
        self.status = Status::Running;
        self.visit(&mut residual.cut, start, 0);
    }

    /// Starts a search from a terminal, which it does not scan. So the search counts as failed until
    /// [`visit_neighbor_of_start`](Self::visit_neighbor_of_start) gives it a vertex to scan.
    pub(super) fn begin_at_terminal(&mut self, residual: &mut Residual, terminal: Slot) {
        self.is_on_source_side = residual.cut.is_on_source_side(terminal);
        self.is_backward = !self.is_on_source_side;
        self.mark = Mark::FromTerminal;
        self.goals = [Slot::NONE; 2];
        self.queue.clear();
        self.position = 1;
        self.work = 0;
        self.status = Status::Failed;
        self.visit(&mut residual.cut, terminal, 0);
    }

    /// Lets a failed search go on at `v`, which a residual arc must join to its start.
    pub(super) fn visit_neighbor_of_start(&mut self, residual: &mut Residual, v: Slot) {
        if !self.may_enter(&residual.cut, v) {
            return;
        }
        if residual.cut.is_marked(v) {
            self.position = 0;
            self.status = Status::Found(v);
        } else {
            self.visit(&mut residual.cut, v, 0);
            self.status = Status::Running;
        }
    }

    /// Whether `v` is on the side of this search, and this search has not visited it.
    #[inline(always)]
    fn may_enter(&self, cut: &Cut, v: Slot) -> bool {
        !cut.has_mark(v, self.mark) && cut.is_on_source_side(v) == self.is_on_source_side
    }

    /// Marks and queues `vertex`, which was reached from the vertex at the position `parent`.
    #[inline(always)]
    fn visit(&mut self, cut: &mut Cut, vertex: Slot, parent: usize) {
        cut.toggle_mark(vertex, self.mark);
        self.queue.push(Visit { vertex, parent: parent as u32 });
    }

    /// The graph's arcs at `v` in the direction of the search.
    #[inline(always)]
    pub(super) fn neighbors<'g>(&self, graph: &'g Graph, v: Slot) -> &'g [Slot] {
        if self.is_backward { graph.predecessors(v) } else { graph.adjacent(v) }
    }

    /// About what [`work`](Self::work) will be after the next step of a running search.
    #[inline]
    pub(super) fn work_after_next_step(&self, graph: &Graph) -> usize {
        self.work + self.neighbors(graph, self.queue[self.position].vertex).len()
    }

    /// Scans the next vertex of a running search.
    #[inline(always)]
    pub(super) fn step<W: Meter>(&mut self, cx: &mut Context<'_, W>, residual: &mut Residual) {
        let Residual { receivers, senders, cut } = residual;
        // An arc with flow is blocked in the direction of the search, and open against it.
        let (flow_along, flow_against) =
            if self.is_backward { (&*senders, &*receivers) } else { (&*receivers, &*senders) };
        let v: Slot = self.queue[self.position].vertex;
        let neighbors: &[Slot] = self.neighbors(cx.graph(), v);
        for (i, &w) in neighbors.iter().chain(flow_against.of(v)).enumerate() {
            cx.count(1);
            self.work += 1;
            if !self.may_enter(cut, w) {
                continue;
            }
            let is_reverse_arc: bool = i >= neighbors.len();
            if !is_reverse_arc && flow_along.contains(v, w) {
                continue;
            }
            if self.goals.contains(&w) || cut.is_marked(w) {
                self.status = Status::Found(w);
                return;
            }
            flow_against.prefetch(w);
            self.visit(cut, w, self.position);
        }
        self.position += 1;
        if self.position == self.queue.len() {
            self.status = Status::Failed;
        }
    }

    /// Runs the search until it has found a goal or failed.
    pub(super) fn run<W: Meter>(&mut self, cx: &mut Context<'_, W>, residual: &mut Residual) {
        while self.status == Status::Running {
            self.step(cx, residual);
        }
    }

    /// Ends the search without any effect.
    #[inline]
    pub(super) fn abandon(&self, residual: &mut Residual) {
        for visit in &self.queue {
            residual.cut.toggle_mark(visit.vertex, self.mark);
        }
    }

    /// Ends a failed search by moving the visited vertices to the other side. They are closed in the
    /// direction of the search, so the move makes no further residual arc leave the source side.
    #[inline]
    pub(super) fn move_visited_across(&self, residual: &mut Residual) {
        for visit in &self.queue {
            residual.cut.toggle_mark(visit.vertex, self.mark);
            residual.cut.move_across(visit.vertex);
        }
    }

    /// Ends a search that has found a goal, by sending one unit along the path to or from that goal.
    pub(super) fn augment<W: Meter>(&self, cx: &mut Context<'_, W>, residual: &mut Residual) {
        self.abandon(residual);
        let Status::Found(goal) = self.status else { unreachable!("a goal was found") };
        // The queue is empty if the start is itself a goal.
        if let Some(last) = self.queue.get(self.position) {
            self.send_unit_between(cx, residual, last.vertex, goal);
            self.send_unit_along_tree(cx, residual, self.position);
        }
    }

    /// Ends the search by sending one unit along the path between its start and the visited vertex `v`.
    pub(super) fn augment_up_to<W: Meter>(
        &self,
        cx: &mut Context<'_, W>,
        residual: &mut Residual,
        v: Slot,
    ) {
        self.abandon(residual);
        let position: Option<usize> = self.queue.iter().rposition(|visit| visit.vertex == v);
        self.send_unit_along_tree(cx, residual, position.expect("the vertex was visited"));
    }

    /// Sends one unit along the path between the start and the vertex at this `position` in the queue.
    fn send_unit_along_tree<W: Meter>(
        &self,
        cx: &mut Context<'_, W>,
        residual: &mut Residual,
        mut position: usize,
    ) {
        while position > 0 {
            let Visit { vertex, parent } = self.queue[position];
            position = parent as usize;
            self.send_unit_between(cx, residual, self.queue[position].vertex, vertex);
        }
    }

    /// Sends one unit along the residual arc by which the search went from `parent` to `child`.
    fn send_unit_between<W: Meter>(
        &self,
        cx: &mut Context<'_, W>,
        residual: &mut Residual,
        parent: Slot,
        child: Slot,
    ) {
        let (from, to) = if self.is_backward { (child, parent) } else { (parent, child) };
        residual.send_unit(cx, from, to);
    }
}
