//! An orientation with the least possible largest out-degree.
//!
//! **Idea.** Let D be the largest out-degree. A new edge leaves an end that has room. If neither has, a search
//! along the arcs looks for a vertex that has, and turns the path. If there is none, the vertices that it reached
//! have more than D edges each among themselves, so D must rise, and they are the *proof* of that. A removal only
//! counts down the proof's edges. When they no longer suffice, each vertex of out-degree D tries to hand an edge
//! on. Those that fail give the next proof, and if none does, D falls.
//!
//! **Invariant.** No out-degree exceeds D, and the proof has more than D − 1 edges for each of its vertices.
//!
//! **Bound.** A search takes O(m). Each successful one after a removal is paid for by the insertion that raised
//! its vertex to D, or by an edge that the vertex had when D fell. The failing ones of a removal take O(m) together.

mod arcs;
mod query;

use arcs::Arcs;

use super::query::{OrientationEngine, OrientationProblem, all_arcs, report_direction};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Meter, PerVertex, Removed, Violation, answers};
use crate::graph::{Graph, Slot};

/// An orientation whose largest out-degree is the least possible, after every update (`orientation-exact`).
///
/// The proof is a [dense subgraph](crate::Keyed::dense_subgraph).
///
/// # Complexity
/// O(m) amortized per edge. Most updates search nothing, and long searches come only while the densest part of the
/// graph has nearly a whole number of edges for each vertex.
///
/// # Example
/// ```
/// use symbreak::{Keyed, orientation::Exact};
///
/// let mut links = Keyed::new(Exact::default()); // each link is stored at one of its ends
/// links.extend([(1, 2), (1, 3), (2, 3), (1, 4), (2, 4), (4, 5)]);
/// assert_eq!(links.max_out_degree(), 2); // five edges among the first four
/// assert_eq!(links.dense_subgraph().count(), 4);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Exact {
    arcs: Arcs,
    largest: u32,
    /// It may list vertices that have left it.
    proof: Vec<Slot>,
    is_in_proof: PerVertex<bool>,
    proof_size: usize,
    proof_edges: usize,
}

impl Exact {
    fn admit(&mut self, graph: &Graph) {
        self.arcs.admit(graph.slot_bound());
        self.is_in_proof.grow_to(graph.slot_bound(), false);
    }

    #[inline(always)]
    fn proof_has(&self, u: Slot, v: Slot) -> usize {
        usize::from(self.is_in_proof[u] & self.is_in_proof[v])
    }

    fn dense_subgraph(&self) -> impl Iterator<Item = Slot> + Clone + std::fmt::Debug {
        self.proof.iter().copied().filter(|&v| self.is_in_proof[v])
    }

    fn adopt_proof(&mut self, proof: Vec<Slot>) {
        std::mem::replace(&mut self.proof, proof)
            .into_iter()
            .for_each(|v| self.is_in_proof[v] = false);
        self.proof.iter().for_each(|&v| self.is_in_proof[v] = true);
        let inside =
            |&v: &Slot| self.arcs.out.of(v).iter().filter(|&&w| self.is_in_proof[w]).count();
        (self.proof_size, self.proof_edges) =
            (self.proof.len(), self.proof.iter().map(inside).sum());
    }

    #[inline]
    fn orient<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let mut from: Slot = if self.arcs.out_degree(u) <= self.arcs.out_degree(v) { u } else { v };
        if self.arcs.out_degree(from) == self.largest {
            from = self.make_room(cx, u, v);
        }
        self.arcs.add(from, if from == u { v } else { u });
        self.proof_edges += self.proof_has(u, v);
        report_direction(cx, u, v, None, Some(from));
    }

    /// Returns the end that has room.
    #[inline(never)]
    fn make_room<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) -> Slot {
        self.arcs.relieve(cx, &[u, v], self.largest).unwrap_or_else(|| {
            let full: Vec<Slot> = self.arcs.take_reached();
            self.adopt_proof(full);
            self.largest += 1;
            u
        })
    }

    #[inline]
    fn forget<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let from: Slot = self.arcs.remove(u, v);
        self.proof_edges -= self.proof_has(u, v);
        report_direction(cx, u, v, Some(from), None);
    }

    /// After a removal.
    #[inline]
    fn keep_proved<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        while self.largest > 0 && self.proof_edges <= (self.largest as usize - 1) * self.proof_size
        {
            self.lower_or_prove(cx);
        }
        self.arcs.tidy(cx);
    }

    #[inline(never)]
    fn lower_or_prove<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for v in self.arcs.at_top(cx, self.largest) {
            self.arcs.relieve(cx, &[v], self.largest - 1);
        }
        let stuck: Vec<Slot> = self.arcs.take_reached();
        branch!("exact orientation: new proof", !stuck.is_empty());
        branch!("exact orientation: lowered", stuck.is_empty() && self.largest > 2);
        if stuck.is_empty() {
            self.largest -= 1;
        }
        if !stuck.is_empty() || self.largest == 0 {
            self.adopt_proof(stuck);
        }
    }
}

impl Engine for Exact {
    type Problem = OrientationProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self::default();
        self.admit(cx.graph());
        cx.count(cx.graph().edge_count());
        cx.graph().edges().for_each(|(u, v)| self.orient(cx, u.slot(), v.slot()));
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.admit(cx.graph());
        cx.neighbors(v).iter().for_each(|&w| self.orient(cx, v, w));
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        cx.count(removed.neighbors().len());
        removed.neighbors().iter().for_each(|&w| self.forget(cx, removed.slot(), w));
        self.proof_size -= usize::from(std::mem::take(&mut self.is_in_proof[removed.slot()]));
        self.keep_proved(cx);
    }

    #[inline]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.orient(cx, u, v);
    }

    #[inline]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.forget(cx, u, v);
        self.keep_proved(cx);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.arcs.prefetch(v);
    }

    answers!(|engine| engine.largest as usize, |engine, graph| {
        let proof = engine.dense_subgraph().map(|v| graph.named(v));
        Violation::check_size(
            engine.size(),
            super::verify_least(graph, all_arcs(engine, graph), proof)?,
        )
    });
}

impl OrientationEngine for Exact {
    fn points(&self, from: Slot, to: Slot) -> bool {
        self.arcs.out.contains(from, to)
    }

    fn out_neighbors(&self, v: Slot) -> impl Iterator<Item = Slot> {
        self.arcs.out.of(v).iter().copied()
    }
}

impl Stored for Exact {
    const NAME: &str = "orientation-exact";

    fn state(&self, _graph: &Graph) -> saved::State {
        saved::State {
            heavy: self.dense_subgraph().map(Slot::number).collect(),
            ..saved::State::default()
        }
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let (graph, mut engine) = (cx.graph(), Self::default());
        engine.admit(graph);
        for (from, to) in state.edges(graph)? {
            engine.arcs.add(from.slot(), to.slot());
            engine.largest = engine.largest.max(engine.arcs.out_degree(from.slot()));
        }
        engine.adopt_proof(saved::slots(graph, &state.heavy)?);
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for Exact {
    fn audit(&self, graph: &Graph) {
        self.arcs.audit();
        let edges: usize = graph.edges().map(|(u, v)| self.proof_has(u.slot(), v.slot())).sum();
        assert_eq!((self.proof_size, self.proof_edges), (self.dense_subgraph().count(), edges));
    }
}
