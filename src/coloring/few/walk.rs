//! Finds a vertex a colour below a limit, by pushing others out of theirs.

use super::classes::Classes;
use super::pins::Pins;
use crate::coloring::palette::BLANK;
use crate::engine::{Effort, PerVertex};
use crate::graph::{Graph, Slot};

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) color: u32,
    /// What it costs to take that colour away. Between walks it is the degree; within one it grows.
    pub(super) price: u32,
}

/// The colours that a walk may give out: those in use below `limit` but `closed`, as far as the pins allow.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub(super) limit: u32,
    pub(super) closed: u32,
    pub(super) classes: &'a Classes,
    pub(super) pins: &'a Pins,
    /// It gives up once it has moved more vertices.
    pub(super) most_moved: usize,
}

impl Scope<'_> {
    fn is_open(&self, color: u32) -> bool {
        color != self.closed && !self.classes.of(color).is_empty()
    }

    /// Without rules, the colours below the limit are all open.
    #[inline(always)]
    fn is_plain(&self) -> bool {
        self.pins.rules.is_empty() && self.classes.used() == self.classes.count()
    }

    /// The work of one step at `v`.
    pub(super) fn step_work(&self, graph: &Graph, v: Slot) -> usize {
        2 * graph.degree_at(v) + 4 + if self.is_plain() { 0 } else { self.limit as usize }
    }
}

const FORBIDDEN: u64 = u64::MAX;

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
    /// Returns whether `v` and all that it displaced have a colour. Otherwise all colours are as before.
    pub(super) fn fit(
        &mut self,
        graph: &Graph,
        effort: &mut Effort,
        v: Slot,
        scope: &Scope<'_>,
    ) -> bool {
        self.uncolor(graph, v);
        while !self.waiting.is_empty() {
            let v: Slot = self.waiting.swap_remove(effort.rng.below(self.waiting.len()));
            if self.moved.len() > scope.most_moved || self.step(graph, effort, v, scope).is_none() {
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
    fn step(
        &mut self,
        graph: &Graph,
        effort: &mut Effort,
        v: Slot,
        scope: &Scope<'_>,
    ) -> Option<()> {
        effort.pay(scope.step_work(graph, v))?;
        let neighbors: &[Slot] = graph.adjacent(v);
        // All other colours share the last place.
        let choices: usize = (scope.limit as usize).min(if scope.is_plain() {
            neighbors.len() + 1
        } else {
            usize::MAX
        });
        self.prices.clear();
        self.prices.resize(choices + 1, 0);
        for &w in neighbors {
            let Node { color, price } = self.nodes[w];
            self.prices[(color as usize).min(choices)] += u64::from(price);
        }
        if !scope.is_plain() {
            let shut = (0..scope.limit).filter(|&color| !scope.is_open(color));
            let pinned = neighbors.iter().filter_map(|&w| scope.pins.color_of(w));
            for color in shut.chain(pinned).chain(scope.pins.banned_for(v)) {
                self.prices[(color as usize).min(choices)] = FORBIDDEN;
            }
        }
        let prices: &[u64] = &self.prices[..choices];
        if let Some(free) = prices.iter().position(|&price| price == 0) {
            self.nodes[v].color = free as u32;
            return Some(());
        }
        if scope.limit <= 2 {
            // With one colour, a displaced neighbour has nowhere to go.
            (scope.limit == 2 && scope.is_open(0) && scope.is_open(1)).then_some(())?;
            return self.swap_two_colors(graph, effort, v, scope.pins);
        }
        let first: usize = effort.rng.below(choices);
        let color = (first..choices).chain(0..first).min_by_key(|&color| prices[color]);
        let color = color.filter(|&color| prices[color] < FORBIDDEN)? as u32;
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
    /// there is an odd cycle. A part that has a pin or a ban stays as it is.
    fn swap_two_colors(
        &mut self,
        graph: &Graph,
        effort: &mut Effort,
        v: Slot,
        pins: &Pins,
    ) -> Option<()> {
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
        let mut is_stuck: [bool; 2] = [0, 1].map(|color| self.prices[color] == FORBIDDEN);
        let side: usize = loop {
            let side = usize::from((is_stuck[1], work[1]) < (is_stuck[0], work[0]));
            (!is_stuck[side]).then_some(())?;
            let Some(&at) = parts[side].get(scanned[side]) else { break side };
            is_stuck[side] = pins.rules.any_at(self.moved[at].0);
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
