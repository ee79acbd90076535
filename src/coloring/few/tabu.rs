//! PartialCol, a tabu search over partial colourings. It works on a copy, so the engine's colouring stays as it is.
//!
//! A few vertices are *waiting* for a colour. Each step gives one of them the colour that the fewest of its neighbours
//! have, and those neighbours wait in its place. They are *tabu* for that colour for some steps, so the search cannot
//! simply undo a step, and may get worse for a long while. The method is due to Blöchliger and Zufferey.
//!
//! The copy is made vertex by vertex, as the search reaches them. So it costs no more on a large graph than on a small
//! one. Colours are named by their ranks.

use super::classes::{Classes, NO_RANK};
use super::pins::Pins;
use super::walk::Node;
use crate::engine::PerVertex;
use crate::graph::{Graph, Slot};
use crate::random::Rng;

/// The count of a colour that a waiting vertex cannot take, because of a pin or a ban, or because it is being emptied.
const FORBIDDEN: u32 = 1 << 31;
/// The row of a vertex that is not waiting.
const NO_ROW: u32 = u32::MAX;
/// A search in which more vertices are waiting has lost its way, and its steps have become slow.
const MAX_WAITING: usize = 256;
/// The size of the hash table of tabu moves. A collision only makes another move tabu for a few steps.
const TABU_TABLE_BITS: u32 = 13;
/// A move stays tabu for 0.6 steps for each waiting vertex, plus a random number below a spread. A small spread
/// searches one area well and a large one escapes from it, so the search takes these in turn.
const TENURE_SPREADS: [usize; 6] = [10, 10, 10, 10, 10, 100];
const STEPS_PER_SPREAD: u64 = 2048;

/// The engine's colouring, which the search reads and does not change.
#[derive(Clone, Copy)]
pub(super) struct Original<'a> {
    pub(super) graph: &'a Graph,
    pub(super) nodes: &'a PerVertex<Node>,
    pub(super) classes: &'a Classes,
    pub(super) pins: &'a Pins,
}

/// The copy of one vertex.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// The number of the run that made this copy. The entry means nothing in another run.
    run: u64,
    rank: u32,
    /// The position of the vertex among the waiting ones, or [`NO_ROW`].
    row: u32,
    has_moved: bool,
    is_pinned: bool,
}

/// The state of the search.
#[derive(Clone, Debug, Default)]
pub(super) struct PartialCol {
    entries: PerVertex<Entry>,
    run: u64,
    /// The number of colours in use, and so the length of a row of `counts`.
    width: usize,
    /// The rank of the colour that is being emptied, or [`NO_RANK`].
    closed: u32,
    waiting: Vec<Slot>,
    /// One row for each waiting vertex, with the number of its neighbours that have each colour.
    counts: Vec<u32>,
    /// The fewest vertices that have been waiting at one time in this run.
    fewest_waiting: usize,
    /// Each vertex that has been waiting in this run, and the sum of their degrees.
    moved: Vec<Slot>,
    moved_volume: usize,
    /// The step from which each move is allowed again, by the move's hash.
    tabu_until: Vec<u64>,
    steps: u64,
    /// Scratch space: the best moves of a step, as positions in `counts`; and the vertices that a step displaces.
    best_moves: Vec<usize>,
    displaced: Vec<Slot>,
}

impl PartialCol {
    /// Starts a run in which these vertices are waiting, and no vertex may take the colour `closed`. Returns the work.
    pub(super) fn start(
        &mut self,
        original: Original<'_>,
        closed: u32,
        vertices: &[Slot],
    ) -> usize {
        self.entries.grow_to(original.graph.slot_bound(), Entry::default());
        self.tabu_until.resize(1 << TABU_TABLE_BITS, 0);
        self.run += 1;
        self.width = original.classes.count() as usize;
        self.closed = original.classes.rank_of(closed);
        self.waiting.clear();
        self.counts.clear();
        self.moved.clear();
        self.moved_volume = 0;
        self.fewest_waiting = vertices.len();
        vertices.iter().map(|&v| self.uncolor(original, v)).sum()
    }

    /// The number of waiting vertices.
    pub(super) fn waiting_count(&self) -> usize {
        self.waiting.len()
    }

    /// Whether the run should be given up.
    pub(super) fn is_lost(&self) -> bool {
        self.waiting.len() > MAX_WAITING
    }

    /// The sum of the degrees of the vertices that may have another colour in the copy.
    pub(super) fn moved_volume(&self) -> usize {
        self.moved_volume
    }

    /// Each vertex that may have another colour in the copy, with the rank of that colour unless the vertex is waiting.
    pub(super) fn moves(&self) -> impl Iterator<Item = (Slot, Option<usize>)> {
        self.moved.iter().map(|&v| {
            let rank: u32 = self.entries[v].rank;
            (v, (rank != NO_RANK).then_some(rank as usize))
        })
    }

    /// The copy of `v`, which is made now if this run has not reached `v` before.
    #[inline(always)]
    fn entry(&mut self, original: Original<'_>, v: Slot) -> &mut Entry {
        let entry: &mut Entry = &mut self.entries[v];
        if entry.run != self.run {
            let rank: u32 = original.classes.rank_of(original.nodes[v].color);
            *entry = Entry {
                run: self.run,
                rank,
                row: NO_ROW,
                has_moved: false,
                is_pinned: original.pins.is_pinned(v),
            };
        }
        entry
    }

    /// Where the move of `v` to this rank is in the table of tabu moves.
    #[inline(always)]
    fn hash(v: Slot, rank: usize) -> usize {
        let key: u64 = u64::from(v.number()) << 32 | rank as u64;
        (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - TABU_TABLE_BITS)) as usize
    }

    /// Makes one move, and returns its work.
    pub(super) fn step(&mut self, original: Original<'_>, rng: &mut Rng) -> usize {
        self.steps += 1;
        let mut work: usize = 1 + self.counts.len();
        let Some(position) = self.choose_move(rng) else { return work };
        let v: Slot = self.waiting[position / self.width];
        let rank: usize = position % self.width;
        work += self.color(original, v, rank);
        let spread: usize =
            TENURE_SPREADS[(self.steps / STEPS_PER_SPREAD) as usize % TENURE_SPREADS.len()];
        while let Some(w) = self.displaced.pop() {
            work += self.uncolor(original, w);
            let tenure: usize = self.waiting.len() * 3 / 5 + rng.below(spread);
            self.tabu_until[Self::hash(w, rank)] = self.steps + 1 + tenure as u64;
        }
        self.fewest_waiting = self.fewest_waiting.min(self.waiting.len());
        work
    }

    /// A random one of the allowed moves that displace the fewest neighbours, as its position in `counts`.
    fn choose_move(&mut self, rng: &mut Rng) -> Option<usize> {
        let mut lowest: u32 = FORBIDDEN - 1;
        self.best_moves.clear();
        for (row, (&v, counts)) in
            self.waiting.iter().zip(self.counts.chunks_exact(self.width)).enumerate()
        {
            for (rank, &count) in counts.iter().enumerate() {
                if count > lowest {
                    continue;
                }
                // A move that sets a new record is allowed even if it is tabu.
                let sets_a_record: bool =
                    self.waiting.len() + count as usize <= self.fewest_waiting;
                if self.tabu_until[Self::hash(v, rank)] > self.steps && !sets_a_record {
                    continue;
                }
                if count < lowest {
                    lowest = count;
                    self.best_moves.clear();
                }
                self.best_moves.push(row * self.width + rank);
            }
        }
        if self.best_moves.is_empty() {
            None
        } else {
            Some(self.best_moves[rng.below(self.best_moves.len())])
        }
    }

    /// Gives the waiting `v` this rank, and lists the neighbours that have it in `displaced`. Returns the work.
    fn color(&mut self, original: Original<'_>, v: Slot, rank: usize) -> usize {
        // The last row takes the place of that of `v`.
        let row = self.entries[v].row as usize;
        let last_row: usize = self.waiting.len() - 1;
        self.entries[self.waiting[last_row]].row = row as u32;
        self.waiting.swap_remove(row);
        self.counts.copy_within(last_row * self.width.., row * self.width);
        self.counts.truncate(last_row * self.width);
        self.entries[v].row = NO_ROW;
        self.entries[v].rank = rank as u32;
        // All neighbours of a waiting vertex have been copied.
        for &w in original.graph.adjacent(v) {
            let neighbor: &Entry = &self.entries[w];
            if neighbor.row != NO_ROW {
                self.counts[neighbor.row as usize * self.width + rank] += 1;
            } else if neighbor.rank as usize == rank {
                self.displaced.push(w);
            }
        }
        original.graph.degree_at(v)
    }

    /// Makes `v` wait, and fills its row. Returns the work.
    fn uncolor(&mut self, original: Original<'_>, v: Slot) -> usize {
        let width: usize = self.width;
        let row: usize = self.waiting.len();
        let entry: &mut Entry = self.entry(original, v);
        let old_rank: u32 = std::mem::replace(&mut entry.rank, NO_RANK);
        entry.row = row as u32;
        if !std::mem::replace(&mut entry.has_moved, true) {
            self.moved.push(v);
            self.moved_volume += original.graph.degree_at(v);
        }
        self.waiting.push(v);
        self.counts.resize((row + 1) * width, 0);
        for &w in original.graph.adjacent(v) {
            let neighbor: Entry = *self.entry(original, w);
            if neighbor.rank != NO_RANK {
                let count: &mut u32 = &mut self.counts[row * width + neighbor.rank as usize];
                *count = (*count + 1) | if neighbor.is_pinned { FORBIDDEN } else { 0 };
            } else if neighbor.row != NO_ROW && old_rank != NO_RANK {
                self.counts[neighbor.row as usize * width + old_rank as usize] -= 1;
            }
        }
        let banned = original.pins.banned_for(v).map(|color| original.classes.rank_of(color));
        for rank in banned.chain([self.closed]) {
            if rank != NO_RANK {
                self.counts[row * width + rank as usize] |= FORBIDDEN;
            }
        }
        original.graph.degree_at(v) + width
    }
}
