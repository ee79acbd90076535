//! The residual graph of a flow with capacities, and a log of the flows that have changed.
//!
//! The source and the sink are the *terminals*, and are no vertices of the residual graph. The arcs
//! between the other vertices are in `arcs.rs`. A vertex keeps its arc from the source and its arc to
//! the sink as [`TerminalArcs`]. An arc into the source or out of the sink never needs to carry flow,
//! and is left out. Amounts count millionths.

use super::arcs::{ArcId, Arcs, limit};
use crate::engine::PerVertex;
use crate::graph::{Graph, Slot, Weight};

/// An arc of the graph, with its flow before and after a change.
pub(super) type FlowChange = (Slot, Slot, Weight, Weight);

/// The arc from the source to a vertex, and the arc from that vertex to the sink. A missing arc has
/// capacity 0.
///
/// The two arcs form a path, so a maximum flow saturates at least one of them. That is kept true at all
/// times, and one signed number therefore gives the flow on both.
#[derive(Clone, Copy, Debug)]
pub(super) struct TerminalArcs {
    /// The capacity of the arc from the source.
    pub(super) from_source: Weight,
    /// The capacity of the arc to the sink.
    pub(super) to_sink: Weight,
    /// If positive, the residual capacity from the source. If negative, that to the sink.
    pub(super) excess: i64,
}

impl TerminalArcs {
    /// Those of a vertex that is adjacent to neither terminal.
    pub(super) const NONE: Self =
        Self { from_source: Weight::ZERO, to_sink: Weight::ZERO, excess: 0 };

    /// The flow from the source.
    #[inline(always)]
    pub(super) fn source_flow(&self) -> i64 {
        limit(self.from_source) - self.excess.max(0)
    }

    /// The flow to the sink.
    #[inline(always)]
    pub(super) fn sink_flow(&self) -> i64 {
        limit(self.to_sink) + self.excess.min(0)
    }

    /// The excess that the vertex has if none of its other arcs carries flow.
    #[inline(always)]
    pub(super) fn initial_excess(&self) -> i64 {
        limit(self.from_source) - limit(self.to_sink)
    }
}

/// Where an arc of the graph is kept.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    /// Among the arcs between inner vertices.
    Inner,
    /// With its head, since it leaves the source.
    FromSource,
    /// With its tail, since it enters the sink.
    ToSink,
    /// By itself, since it leads from the source to the sink.
    Direct,
    /// Nowhere, since it enters the source or leaves the sink.
    Unused,
}

/// A summary of the capacities of all arcs that can carry flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Totals {
    /// The number of unbounded arcs.
    pub(super) unbounded: usize,
    /// The sum of all other capacities.
    pub(super) bounded: i128,
}

impl Totals {
    /// Notes that a capacity has changed. A missing arc has capacity 0.
    #[inline(always)]
    pub(super) fn replace(&mut self, old: Weight, new: Weight) {
        let bounded = |capacity: Weight| if capacity.is_unbounded() { 0 } else { capacity.0 };
        self.unbounded += usize::from(new.is_unbounded());
        self.unbounded -= usize::from(old.is_unbounded());
        self.bounded += i128::from(bounded(new) - bounded(old));
    }
}

/// The flows that have been touched since the last report, each with its amount before that. Only the
/// first touch is logged, so the log is bounded by the size of the graph.
#[derive(Clone, Debug, Default)]
struct Log {
    /// For each pair of twins, the arc with the lower id, and its flow.
    arcs: Vec<(ArcId, i64)>,
    /// Whether each arc is listed.
    has_arc: Vec<bool>,
    /// The vertices, each with its flow from the source and its flow to the sink.
    vertices: Vec<(Slot, [i64; 2])>,
    /// Whether each vertex is listed.
    has_vertex: PerVertex<bool>,
    /// The flow on the arc from the source to the sink.
    direct: Option<i64>,
}

/// The capacities and the flow between two given terminals.
#[derive(Clone, Debug)]
pub(super) struct ResidualGraph {
    /// The source and the sink.
    pub(super) terminals: [Slot; 2],
    /// The arcs between inner vertices. No arc may move while the log has entries.
    pub(super) arcs: Arcs,
    /// The arcs between each vertex and the terminals.
    terminal_arcs: PerVertex<TerminalArcs>,
    /// The capacity of the arc from the source to the sink, which is always saturated.
    direct: Weight,
    /// The amount that leaves the source.
    pub(super) value: i128,
    /// A summary of the capacities.
    pub(super) totals: Totals,
    /// All slots are below this bound.
    pub(super) slot_bound: usize,
    /// There is no log while the first flow is computed, since every amount is new then.
    log: Option<Log>,
}

impl ResidualGraph {
    /// The residual graph in which no arc between inner vertices carries flow. O(n + m).
    pub(super) fn of(graph: &Graph, terminals: [Slot; 2]) -> Self {
        let mut residual = Self {
            terminals,
            arcs: Arcs::default(),
            terminal_arcs: PerVertex::filled(graph.slot_bound(), TerminalArcs::NONE),
            direct: Weight::ZERO,
            value: 0,
            totals: Totals::default(),
            slot_bound: graph.slot_bound(),
            log: None,
        };
        let arcs =
            Arcs::of(graph, terminals, |from, to, capacity| residual.note_arc(from, to, capacity));
        residual.arcs = arcs;
        for (to, capacity) in graph.adjacent_with_weights(terminals[0]) {
            residual.note_arc(terminals[0], to, capacity);
        }
        residual.value = limit(residual.direct).into();
        for v in residual.slots() {
            let arcs: &mut TerminalArcs = &mut residual.terminal_arcs[v];
            arcs.excess = arcs.initial_excess();
            residual.value += i128::from(arcs.source_flow());
        }
        residual
    }

    /// While the residual graph is built, counts an arc, and stores it unless it is an inner arc.
    #[inline(always)]
    fn note_arc(&mut self, from: Slot, to: Slot, capacity: Weight) {
        match self.place(from, to) {
            Place::Inner => {}
            Place::FromSource => self.terminal_arcs[to].from_source = capacity,
            Place::ToSink => self.terminal_arcs[from].to_sink = capacity,
            Place::Direct => self.direct = capacity,
            Place::Unused => return,
        }
        self.totals.replace(Weight::ZERO, capacity);
    }

    /// Every slot, including the vacant slots and those of the terminals, which have no arcs here.
    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> + use<> {
        self.terminal_arcs.slots()
    }

    /// The number of vertices and arcs.
    pub(super) fn size(&self) -> u64 {
        (self.slot_bound + self.arcs.count()) as u64
    }

    /// Extends the per-vertex arrays to cover all slots below `slot_bound`.
    pub(super) fn grow_to(&mut self, slot_bound: usize) {
        self.slot_bound = slot_bound;
        self.arcs.grow_to(slot_bound);
        self.terminal_arcs.grow_to(slot_bound, TerminalArcs::NONE);
        self.fit_log();
    }

    /// Logs every change of a flow from now on.
    pub(super) fn start_logging(&mut self) {
        self.log = Some(Log::default());
        self.fit_log();
    }

    /// Gives the log one flag for each vertex and each position of an arc.
    pub(super) fn fit_log(&mut self) {
        if let Some(log) = &mut self.log {
            log.has_arc.resize(self.arcs.end() as usize, false);
            log.has_vertex.grow_to(self.slot_bound, false);
        }
    }

    /// Where the arc from `from` to `to` is kept.
    #[inline(always)]
    pub(super) fn place(&self, from: Slot, to: Slot) -> Place {
        let [source, sink] = self.terminals;
        match (from == source, to == sink) {
            _ if from == sink || to == source => Place::Unused,
            (false, false) => Place::Inner,
            (true, false) => Place::FromSource,
            (false, true) => Place::ToSink,
            (true, true) => Place::Direct,
        }
    }

    /// The arcs between `v` and the terminals.
    #[inline(always)]
    pub(super) fn terminal_arcs(&self, v: Slot) -> TerminalArcs {
        self.terminal_arcs[v]
    }

    /// The [excess](TerminalArcs::excess) of `v`.
    #[inline(always)]
    pub(super) fn excess(&self, v: Slot) -> i64 {
        self.terminal_arcs[v].excess
    }

    /// Starts loading what an update at `v` reads first.
    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.terminal_arcs.prefetch(v);
    }

    /// Replaces the arcs between `v` and the terminals, with their flow.
    #[inline]
    pub(super) fn set_terminal_arcs(&mut self, v: Slot, new: TerminalArcs) {
        let old: TerminalArcs = self.terminal_arcs[v];
        self.totals.replace(old.from_source, new.from_source);
        self.totals.replace(old.to_sink, new.to_sink);
        self.log_vertex(v);
        self.terminal_arcs[v] = new;
        self.value += i128::from(new.source_flow() - old.source_flow());
    }

    /// Lets the arcs between `v` and the terminals take up `amount` more that reaches `v` along inner
    /// arcs. A negative amount is one that leaves `v`.
    #[inline(always)]
    pub(super) fn add_excess(&mut self, v: Slot, amount: i64) {
        self.log_vertex(v);
        let excess: &mut i64 = &mut self.terminal_arcs[v].excess;
        self.value += i128::from((*excess).max(0) - (*excess + amount).max(0));
        *excess += amount;
    }

    /// Logs the flows between `v` and the terminals, which are about to change.
    #[inline(always)]
    fn log_vertex(&mut self, v: Slot) {
        if let Some(log) = &mut self.log
            && !log.has_vertex[v]
        {
            let arcs: TerminalArcs = self.terminal_arcs[v];
            log.has_vertex[v] = true;
            log.vertices.push((v, [arcs.source_flow(), arcs.sink_flow()]));
        }
    }

    /// Sets the capacity of the arc from the source to the sink.
    pub(super) fn set_direct_capacity(&mut self, capacity: Weight) {
        if let Some(log) = &mut self.log {
            log.direct.get_or_insert(limit(self.direct));
        }
        self.totals.replace(self.direct, capacity);
        self.value += i128::from(limit(capacity) - limit(self.direct));
        self.direct = capacity;
    }

    /// Sets the capacity of an inner arc, whose flow must fit.
    #[inline]
    pub(super) fn set_inner_capacity(&mut self, arc: ArcId, capacity: Weight) {
        self.totals.replace(self.arcs.capacity(arc), capacity);
        self.arcs.set_capacity(arc, capacity);
    }

    /// Pushes `amount` along an inner arc. The caller must keep the flow conserved.
    #[inline(always)]
    pub(super) fn push(&mut self, arc: ArcId, amount: i64) {
        if let Some(log) = &mut self.log {
            let lower: ArcId = arc.min(self.arcs.get(arc).twin);
            if !log.has_arc[lower as usize] {
                log.has_arc[lower as usize] = true;
                log.arcs.push((lower, self.arcs.flow(lower)));
            }
        }
        self.arcs.push(arc, amount);
    }

    /// Takes the flow off all inner arcs. O(n + m).
    pub(super) fn clear_inner_flow(&mut self) {
        for v in self.slots() {
            for arc in self.arcs.outgoing(v) {
                let flow: i64 = self.arcs.flow(arc);
                if flow < 0 {
                    self.push(arc, -flow);
                }
            }
            self.add_excess(v, self.terminal_arcs[v].initial_excess() - self.excess(v));
        }
    }

    /// The flow on the graph's arc from `from` to `to`, or 0 if there is no such arc. O(1).
    pub(super) fn flow_on(&self, from: Slot, to: Slot) -> Weight {
        Weight(match self.place(from, to) {
            Place::Inner => self.arcs.find(from, to).map_or(0, |arc| self.arcs.flow(arc).max(0)),
            Place::FromSource => self.terminal_arcs[to].source_flow(),
            Place::ToSink => self.terminal_arcs[from].sink_flow(),
            Place::Direct => limit(self.direct),
            Place::Unused => 0,
        })
    }

    /// The arcs that carry flow, each as (from, to, amount). O(n + m).
    pub(super) fn flows(&self) -> impl Iterator<Item = (Slot, Slot, Weight)> {
        let [source, sink] = self.terminals;
        let at_vertex = move |v: Slot| {
            let arcs: TerminalArcs = self.terminal_arcs[v];
            let inner = self.arcs.scan(v).map(move |(id, arc)| (v, arc.head, self.arcs.flow(id)));
            [(source, v, arcs.source_flow()), (v, sink, arcs.sink_flow())].into_iter().chain(inner)
        };
        let all = self.slots().flat_map(at_vertex).chain([(source, sink, limit(self.direct))]);
        all.filter(|&(_, _, amount)| amount > 0)
            .map(|(from, to, amount)| (from, to, Weight(amount)))
    }

    /// The most changes that [`drain_changes`](Self::drain_changes) would report.
    #[inline(always)]
    pub(super) fn change_bound(&self) -> usize {
        let Some(log) = &self.log else { return 0 };
        2 * (log.arcs.len() + log.vertices.len()) + usize::from(log.direct.is_some())
    }

    /// Empties the log, and calls `report` once for each arc of the graph whose flow has changed.
    #[inline]
    pub(super) fn drain_changes(&mut self, mut report: impl FnMut(FlowChange)) {
        let Some(log) = &mut self.log else { return };
        let [source, sink] = self.terminals;
        let mut compare = |from: Slot, to: Slot, before: i64, after: i64| {
            if before != after {
                report((from, to, Weight(before), Weight(after)));
            }
        };
        while let Some((arc, before)) = log.arcs.pop() {
            log.has_arc[arc as usize] = false;
            let tail: Slot = self.arcs.tail(arc);
            let head: Slot = self.arcs.get(arc).head;
            let after: i64 = self.arcs.flow(arc);
            compare(tail, head, before.max(0), after.max(0));
            compare(head, tail, (-before).max(0), (-after).max(0));
        }
        while let Some((v, [from_source, to_sink])) = log.vertices.pop() {
            log.has_vertex[v] = false;
            compare(source, v, from_source, self.terminal_arcs[v].source_flow());
            compare(v, sink, to_sink, self.terminal_arcs[v].sink_flow());
        }
        if let Some(before) = log.direct.take() {
            compare(source, sink, before, limit(self.direct));
        }
    }
}
