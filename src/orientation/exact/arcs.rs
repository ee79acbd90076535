//! The directed edges, and the search for a path along which a vertex can hand one of them on.

use crate::engine::{Context, Meter, PerVertex};
use crate::graph::{Slot, SlotSets};
use crate::orientation::report_direction;

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    out_degree: u32,
    /// It is in each of the `levels` up to this one, which is at least its out-degree.
    filed: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Arcs {
    pub(super) out: SlotSets,
    nodes: PerVertex<Node>,
    /// For each out-degree from 1 on, the vertices that have reached it. Some have fallen since.
    levels: Vec<Vec<Slot>>,
    filed: usize,
    is_reached: PerVertex<bool>,
    /// The vertices that searches have reached, each with the position of the one before it.
    reached: Vec<(Slot, u32)>,
}

const ROOT: u32 = u32::MAX;

impl Arcs {
    pub(super) fn admit(&mut self, slot_bound: usize) {
        self.nodes.grow_to(slot_bound, Node::default());
        self.is_reached.grow_to(slot_bound, false);
    }

    #[inline(always)]
    pub(super) fn out_degree(&self, v: Slot) -> u32 {
        self.nodes[v].out_degree
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.nodes.prefetch(v);
        self.out.prefetch(v);
    }

    #[inline]
    pub(super) fn add(&mut self, from: Slot, to: Slot) {
        self.out.insert(from, to);
        self.nodes[from].out_degree += 1;
        self.file(from);
    }

    #[inline(always)]
    fn file(&mut self, v: Slot) {
        let node: &mut Node = &mut self.nodes[v];
        while node.filed < node.out_degree {
            if node.filed as usize == self.levels.len() {
                self.levels.push(Vec::new());
            }
            self.levels[node.filed as usize].push(v);
            (node.filed, self.filed) = (node.filed + 1, self.filed + 1);
        }
    }

    /// Removes the edge, and returns the end that it left.
    #[inline]
    pub(super) fn remove(&mut self, u: Slot, v: Slot) -> Slot {
        let (from, to) = if self.out.contains(u, v) { (u, v) } else { (v, u) };
        self.out.remove(from, to);
        self.nodes[from].out_degree -= 1;
        from
    }

    /// Files all vertices anew once most entries are stale.
    #[inline]
    pub(super) fn tidy<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        if self.filed > 4 * cx.graph().edge_count() + 16 {
            branch!("exact orientation: filed anew");
            cx.count(std::mem::take(&mut self.filed));
            for v in std::mem::take(&mut self.levels).swap_remove(0) {
                self.nodes[v].filed = 0;
                self.file(v);
            }
        }
    }

    /// The vertices of this out-degree, which no vertex exceeds.
    pub(super) fn at_top<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        out_degree: u32,
    ) -> Vec<Slot> {
        let mut top: Vec<Slot> = Vec::new();
        for (below, level) in self.levels.drain(out_degree as usize - 1..).enumerate() {
            cx.count(level.len());
            self.filed -= level.len();
            level.iter().for_each(|&v| self.nodes[v].filed = out_degree - 1);
            if below == 0 {
                top = level;
            }
        }
        top.retain(|&v| self.out_degree(v) == out_degree);
        top.iter().for_each(|&v| self.file(v));
        top
    }

    /// Turns a shortest path from one of the `roots` to a vertex whose out-degree is below `bound`, and returns
    /// that root. If there is none, the vertices on the way stay [`reached`](Self::take_reached), and later
    /// searches avoid them.
    pub(super) fn relieve<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        roots: &[Slot],
        bound: u32,
    ) -> Option<Slot> {
        let first: usize = self.reached.len();
        for &root in roots {
            if !std::mem::replace(&mut self.is_reached[root], true) {
                self.reached.push((root, ROOT));
            }
        }
        let mut at: usize = first;
        let mut to: Slot = 'search: loop {
            let successors: &[Slot] = self.out.of(self.reached.get(at)?.0);
            cx.count(1 + successors.len());
            for &w in successors {
                if self.nodes[w].out_degree < bound {
                    break 'search w;
                }
                if !std::mem::replace(&mut self.is_reached[w], true) {
                    self.out.prefetch(w);
                    self.reached.push((w, at as u32));
                }
            }
            at += 1;
        };
        branch!("exact orientation: long path", self.reached[at].1 != ROOT);
        while let Some(&(from, before)) = self.reached.get(at) {
            self.out.remove(from, to);
            self.nodes[from].out_degree -= 1;
            self.add(to, from);
            report_direction(cx, from, to, Some(from), Some(to));
            (to, at) = (from, before as usize);
        }
        self.reached.drain(first..).for_each(|(v, _)| self.is_reached[v] = false);
        Some(to)
    }

    /// What the failed searches have reached. No edge leaves it.
    pub(super) fn take_reached(&mut self) -> Vec<Slot> {
        self.reached.iter().for_each(|&(v, _)| self.is_reached[v] = false);
        self.reached.drain(..).map(|(v, _)| v).collect()
    }
}

#[cfg(test)]
impl Arcs {
    pub(super) fn audit(&self) {
        assert!(self.reached.is_empty());
        assert_eq!(self.filed, self.levels.iter().map(Vec::len).sum::<usize>());
        for v in self.nodes.slots() {
            let Node { out_degree, filed } = self.nodes[v];
            assert!(
                out_degree as usize == self.out.len_of(v)
                    && out_degree <= filed
                    && !self.is_reached[v]
            );
            for (level, vertices) in (1..).zip(&self.levels) {
                assert_eq!(
                    vertices.iter().filter(|&&w| w == v).count(),
                    usize::from(level <= filed)
                );
            }
        }
    }
}
