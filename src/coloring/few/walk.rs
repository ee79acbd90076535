//! An ejection chain: it finds a vertex a colour that is already in use, by pushing other vertices out of theirs.
//!
//! A vertex without a free colour takes the colour whose holders among its neighbours have the lowest *price* in all.
//! They lose their colour, and choose in turn. A price starts at the vertex's degree, since a vertex of low degree
//! easily finds another colour. It rises each time that the vertex is ejected, which keeps the walk out of cycles.

use super::classes::{Classes, NO_RANK};
use super::pins::Pins;
use crate::coloring::palette::BLANK;
use crate::engine::{Effort, PerVertex};
use crate::graph::{Graph, Slot};

/// The price of a pinned vertex. No walk takes a colour that costs this much or more.
pub(super) const FORBIDDEN: u32 = u32::MAX;

/// What a walk reads of each neighbour, together in memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) color: u32,
    /// The cost of taking that colour away. Between walks it is the degree, or [`FORBIDDEN`].
    pub(super) price: u32,
}

/// The colours that a walk may give out: those in use other than `closed`, as far as the pins and bans allow.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    /// The colour that is being emptied, or [`BLANK`].
    pub(super) closed: u32,
    pub(super) classes: &'a Classes,
    pub(super) pins: &'a Pins,
    /// The walk gives up once it has moved more vertices than this.
    pub(super) max_moved: usize,
}

impl Scope<'_> {
    /// The number of colours that a walk may give out.
    fn open_count(&self) -> u32 {
        self.classes.count() - u32::from(self.classes.rank_of(self.closed) != NO_RANK)
    }
}

/// The work of one step at `v`.
#[inline(always)]
pub(super) fn step_work(graph: &Graph, v: Slot) -> usize {
    2 * graph.degree_at(v) + 4
}

/// The colours of all vertices, with the state of the walk that is changing them.
#[derive(Clone, Debug, Default)]
pub(super) struct Walk {
    pub(super) nodes: PerVertex<Node>,
    /// Each vertex that the walk has ejected, once, with the colour that it had.
    pub(super) moved: Vec<(Slot, u32)>,
    /// Those of them that have no colour now.
    ejected: Vec<Slot>,
    /// Scratch space: the price of each colour around one vertex, by rank.
    prices: Vec<u64>,
}

impl Walk {
    /// Returns whether `v`, and all vertices that it displaced, have found a colour. If not, all colours are as before.
    pub(super) fn fit(
        &mut self,
        graph: &Graph,
        effort: &mut Effort,
        v: Slot,
        scope: &Scope<'_>,
    ) -> bool {
        self.eject(graph, v);
        while !self.ejected.is_empty() {
            let v: Slot = self.ejected.swap_remove(effort.rng.below(self.ejected.len()));
            if self.moved.len() > scope.max_moved || self.step(graph, effort, v, scope).is_none() {
                self.ejected.clear();
                for &(moved, old_color) in &self.moved {
                    self.nodes[moved].color = old_color;
                }
                return false;
            }
        }
        true
    }

    /// Takes the colour of `v` away, and raises its price. The vertex must not be pinned.
    #[inline]
    fn eject(&mut self, graph: &Graph, v: Slot) {
        let degree = graph.degree_at(v) as u32;
        let node: &mut Node = &mut self.nodes[v];
        let is_first_time: bool = node.price == degree;
        if is_first_time {
            self.moved.push((v, node.color));
        }
        node.color = BLANK;
        node.price = node.price.saturating_add(1 + degree / 4).min(FORBIDDEN - 1);
        self.ejected.push(v);
    }

    /// Gives `v` the lowest free colour, or else the cheapest one. Returns `None` if there is none, or no work left.
    #[inline]
    fn step(
        &mut self,
        graph: &Graph,
        effort: &mut Effort,
        v: Slot,
        scope: &Scope<'_>,
    ) -> Option<()> {
        effort.pay(step_work(graph, v))?;
        let choices: usize = self.compute_prices(graph, v, scope);
        let prices: &[u64] = &self.prices[..choices];
        if let Some(free) = prices.iter().position(|&price| price == 0) {
            self.nodes[v].color = scope.classes.color_at(free);
            return Some(());
        }
        match scope.open_count() {
            // With one colour, an ejected neighbour would have nowhere to go.
            0 | 1 => return None,
            2 => return self.swap_kempe_chains(graph, effort, v, scope),
            _ => {}
        }
        // Starting at a random colour breaks the ties.
        let first: usize = effort.rng.below(choices);
        let cheapest: usize = (first..choices).chain(0..first).min_by_key(|&rank| prices[rank])?;
        if prices[cheapest] >= FORBIDDEN.into() {
            return None;
        }
        let color: u32 = scope.classes.color_at(cheapest);
        for &w in graph.adjacent(v) {
            if self.nodes[w].color == color {
                self.eject(graph, w);
            }
        }
        self.nodes[v].color = color;
        Some(())
    }

    /// Fills `prices` for the lowest ranks, and returns how many ranks that is. Either they are all the ranks, or one
    /// of them is free.
    #[inline(always)]
    fn compute_prices(&mut self, graph: &Graph, v: Slot, scope: &Scope<'_>) -> usize {
        let neighbors: &[Slot] = graph.adjacent(v);
        let closed_and_banned: usize = 1 + scope.pins.banned_for(v).count();
        let choices: usize =
            (neighbors.len() + closed_and_banned + 1).min(scope.classes.count() as usize);
        // All other colours, and the lack of one, share a last entry that is never read.
        let entry_of = |color: u32| (scope.classes.rank_of(color) as usize).min(choices);
        self.prices.clear();
        self.prices.resize(choices + 1, 0);
        for &w in neighbors {
            let Node { color, price } = self.nodes[w];
            self.prices[entry_of(color)] += u64::from(price);
        }
        self.prices[entry_of(scope.closed)] = FORBIDDEN.into();
        for color in scope.pins.banned_for(v) {
            self.prices[entry_of(color)] = FORBIDDEN.into();
        }
        choices
    }

    /// The exact step for two colours. One colour becomes free at `v` if both are swapped in the Kempe chains of the
    /// neighbours that have it. The searches for the two colours take turns, so the smaller part is swapped, and if
    /// they meet there is an odd cycle. A part that has a pin or a ban stays as it is.
    fn swap_kempe_chains(
        &mut self,
        graph: &Graph,
        effort: &mut Effort,
        v: Slot,
        scope: &Scope<'_>,
    ) -> Option<()> {
        /// The colours that mark the vertices which each search has reached.
        const REACHED: [u32; 2] = [BLANK - 1, BLANK - 2];
        /// One of the two breadth-first searches.
        #[derive(Default)]
        struct Part {
            reached: Vec<Slot>,
            scanned: usize,
            work: usize,
            is_fixed: bool,
        }

        let mut open = scope.classes.colors().filter(|&color| color != scope.closed);
        let colors: [u32; 2] = [open.next()?, open.next()?];
        let mut parts: [Part; 2] = Default::default();
        for side in [0, 1] {
            parts[side].is_fixed =
                self.prices[scope.classes.rank_of(colors[side]) as usize] >= FORBIDDEN.into();
            for &w in graph.adjacent(v) {
                if self.nodes[w].color == colors[side] {
                    self.moved.push((w, colors[side]));
                    self.nodes[w].color = REACHED[side];
                    parts[side].reached.push(w);
                }
            }
        }
        let swapped_side: usize = loop {
            let side = usize::from(
                (parts[1].is_fixed, parts[1].work) < (parts[0].is_fixed, parts[0].work),
            );
            let part: &mut Part = &mut parts[side];
            if part.is_fixed {
                return None;
            }
            let Some(&u) = part.reached.get(part.scanned) else { break side };
            effort.pay(graph.degree_at(u))?;
            part.is_fixed = scope.pins.rules.any_at(u);
            part.scanned += 1;
            part.work += graph.degree_at(u);
            for &w in graph.adjacent(u) {
                let color: u32 = self.nodes[w].color;
                if color == REACHED[1 - side] {
                    return None;
                }
                if colors.contains(&color) {
                    self.moved.push((w, color));
                    self.nodes[w].color = REACHED[side];
                    part.reached.push(w);
                }
            }
        };
        // The first entry is `v` itself.
        for &(w, old_color) in &self.moved[1..] {
            let other_color: u32 = if old_color == colors[0] { colors[1] } else { colors[0] };
            let is_swapped: bool = self.nodes[w].color == REACHED[swapped_side];
            self.nodes[w].color = if is_swapped { other_color } else { old_color };
        }
        self.nodes[v].color = colors[swapped_side];
        Some(())
    }
}
