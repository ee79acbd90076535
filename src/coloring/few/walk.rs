//! Finds a vertex a colour below a limit, by pushing others out of theirs.

use crate::coloring::palette::BLANK;
use crate::engine::{Effort, PerVertex};
use crate::graph::{Graph, Slot};

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) color: u32,
    /// What it costs to take that colour away. Between walks it is the degree; within one it grows.
    pub(super) price: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Walk {
    pub(super) nodes: PerVertex<Node>,
    /// Each vertex that the walk has uncoloured, once, with the colour that it had.
    pub(super) moved: Vec<(Slot, u32)>,
    /// Those of them that have no colour now.
    waiting: Vec<Slot>,
    /// Scratch space: the price of each colour around a vertex.
    prices: Vec<u64>,
}

impl Walk {
    /// The work of one step at `v`.
    pub(super) fn step_work(graph: &Graph, v: Slot) -> usize {
        2 * graph.degree_at(v) + 4
    }

    /// Returns whether `v` and all that it displaced have a colour below `limit`. Otherwise all colours are as before.
    pub(super) fn fit(&mut self, graph: &Graph, effort: &mut Effort, v: Slot, limit: u32) -> bool {
        self.uncolor(graph, v);
        while !self.waiting.is_empty() {
            let v: Slot = self.waiting.swap_remove(effort.rng.below(self.waiting.len()));
            if self.step(graph, effort, v, limit).is_none() {
                self.waiting.clear();
                self.moved.iter().for_each(|&(v, color)| self.nodes[v].color = color);
                return false;
            }
        }
        true
    }

    /// The price rises each time, which keeps the walk from going in circles.
    #[inline]
    fn uncolor(&mut self, graph: &Graph, v: Slot) {
        let (node, degree) = (&mut self.nodes[v], graph.degree_at(v) as u32);
        if node.price == degree {
            self.moved.push((v, node.color));
        }
        *node = Node { color: BLANK, price: node.price.saturating_add(1 + degree / 4) };
        self.waiting.push(v);
    }

    /// Gives `v` the lowest free colour, or else the cheapest one.
    #[inline]
    fn step(&mut self, graph: &Graph, effort: &mut Effort, v: Slot, limit: u32) -> Option<()> {
        effort.pay(Self::step_work(graph, v))?;
        let neighbors: &[Slot] = graph.adjacent(v);
        // All other colours share the last place.
        let choices: usize = (limit as usize).min(neighbors.len() + 1);
        self.prices.clear();
        self.prices.resize(choices + 1, 0);
        for &w in neighbors {
            let Node { color, price } = self.nodes[w];
            self.prices[(color as usize).min(choices)] += u64::from(price);
        }
        let prices: &[u64] = &self.prices[..choices];
        if let Some(free) = prices.iter().position(|&price| price == 0) {
            self.nodes[v].color = free as u32;
            return Some(());
        }
        if limit <= 2 {
            // With one colour, a displaced neighbour has nowhere to go.
            (limit == 2).then_some(())?;
            return self.swap_two_colors(graph, effort, v);
        }
        let first: usize = effort.rng.below(choices);
        let color = (first..choices).chain(0..first).min_by_key(|&color| prices[color])? as u32;
        for &w in neighbors {
            if self.nodes[w].color == color {
                self.uncolor(graph, w);
            }
        }
        self.nodes[v].color = color;
        Some(())
    }

    /// With two colours nothing is left to chance. One becomes free at `v` if both are swapped in all that hangs on
    /// its neighbours of that colour. The two searches take turns, so the smaller part is swapped, and if they meet
    /// there is an odd cycle.
    fn swap_two_colors(&mut self, graph: &Graph, effort: &mut Effort, v: Slot) -> Option<()> {
        const REACHED: [u32; 2] = [BLANK - 1, BLANK - 2];
        // For each search, the positions in `moved` of what it has reached; how many it has scanned; its work.
        let (mut parts, mut scanned, mut work): ([Vec<usize>; 2], [usize; 2], [usize; 2]) =
            Default::default();
        let reach = |walk: &mut Self, w: Slot, side: usize| {
            walk.moved.push((w, std::mem::replace(&mut walk.nodes[w].color, REACHED[side])));
            walk.moved.len() - 1
        };
        for &w in graph.adjacent(v) {
            if let side @ (0 | 1) = self.nodes[w].color as usize {
                parts[side].push(reach(self, w, side));
            }
        }
        let side: usize = loop {
            let side = usize::from(work[1] < work[0]);
            let Some(&at) = parts[side].get(scanned[side]) else { break side };
            let neighbors: &[Slot] = graph.adjacent(self.moved[at].0);
            effort.pay(neighbors.len())?;
            (scanned[side], work[side]) = (scanned[side] + 1, work[side] + neighbors.len());
            for &w in neighbors {
                match self.nodes[w].color {
                    0 | 1 => parts[side].push(reach(self, w, side)),
                    color if color == REACHED[1 - side] => return None,
                    _ => {}
                }
            }
        };
        for &(w, before) in &self.moved[1..] {
            self.nodes[w].color = before ^ u32::from(self.nodes[w].color == REACHED[side]);
        }
        self.nodes[v].color = side as u32;
        Some(())
    }
}
