//! The part of a graph on which a search works in idle time.
//!
//! Tabu search and simulated annealing may make their solution worse for a long while. They therefore run on a
//! copy of one *region* of the graph, and the engine takes over only what has proved to be better. A small graph
//! is one region. A large graph gets regions of many sizes in turn, since nobody knows which size will pay.
//!
//! The *volume* of a set of vertices is the sum of their degrees.

use super::{Effort, PerVertex};
use crate::graph::{Graph, Slot};

/// The volume of the smallest regions. Their search is short enough to fit between two frames.
const MIN_VOLUME: usize = 512;
/// How often the volume can quadruple. The largest regions then still fit in the cache.
const MAX_GROWTH_STEPS: u32 = 5;
/// A graph with at most this many vertices is searched as a whole, however dense it is. Any part of a dense graph
/// depends on all the rest.
const MAX_VERTICES_OF_ONE_REGION: usize = 2048;
/// A region is at most this fraction of the idle time that has passed since the last update. The next update
/// would abandon its search, so a large region is worth starting only after a long quiet time.
const IDLE_WORK_PER_VOLUME: usize = 32;

/// A set of vertices, which are numbered from 0 in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub(crate) struct Region {
    vertices: Vec<Slot>,
    /// The number of each vertex. An entry may be stale, and counts only if `vertices` agrees with it.
    numbers: PerVertex<u32>,
    volume: usize,
    /// How many regions there have been.
    count: u64,
}

impl Region {
    /// The volume that the next region may have.
    pub(crate) fn next_volume(&self, graph: &Graph, effort: &Effort) -> usize {
        let whole: usize = 2 * graph.edge_count();
        let affordable: usize = MIN_VOLUME.max(effort.idle_work_done / IDLE_WORK_PER_VOLUME);
        if graph.non_isolated().len() <= MAX_VERTICES_OF_ONE_REGION {
            return whole.min(affordable);
        }
        // One region in four is four times as large as usual, one in sixteen is sixteen times as large, and so
        // on. All sizes then get the same share of the time.
        let growth_steps: u32 = ((self.count + 1).trailing_zeros() / 2).min(MAX_GROWTH_STEPS);
        whole.min(affordable).min(MIN_VOLUME << (2 * growth_steps))
    }

    /// Makes this the empty region.
    pub(crate) fn restart(&mut self, graph: &Graph) {
        self.vertices.clear();
        self.numbers.grow_to(graph.slot_bound(), 0);
        self.volume = 0;
        self.count += 1;
    }

    /// Adds `v`, which must not be in the region.
    pub(crate) fn insert(&mut self, graph: &Graph, v: Slot) {
        self.numbers[v] = self.vertices.len() as u32;
        self.vertices.push(v);
        self.volume += graph.degree_at(v);
    }

    /// Drops all vertices but these, which are numbered again from 0.
    pub(crate) fn keep_only(&mut self, graph: &Graph, vertices: Vec<Slot>) {
        self.vertices.clear();
        self.volume = 0;
        for v in vertices {
            self.insert(graph, v);
        }
    }

    /// The number of `v` in the region, if it is there.
    #[inline(always)]
    pub(crate) fn number_of(&self, v: Slot) -> Option<u32> {
        let number: u32 = self.numbers[v];
        (self.vertices.get(number as usize) == Some(&v)).then_some(number)
    }

    /// The vertices, by their numbers.
    #[inline(always)]
    pub(crate) fn vertices(&self) -> &[Slot] {
        &self.vertices
    }

    /// The sum of the vertices' degrees in the whole graph.
    pub(crate) fn volume(&self) -> usize {
        self.volume
    }
}

/// The adjacency lists of a region, in one array. An entry `T` names a neighbour by its number in the region.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    /// Where each list ends in `entries`, after a first 0.
    ends: Vec<usize>,
    entries: Vec<T>,
}

impl<T> Lists<T> {
    /// No lists yet.
    pub(crate) fn new() -> Self {
        Self { ends: vec![0], entries: Vec::new() }
    }

    /// Appends the list of the next vertex.
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.entries.extend(list);
        self.ends.push(self.entries.len());
    }

    /// The list of the vertex with this number.
    #[inline(always)]
    pub(crate) fn of(&self, number: u32) -> &[T] {
        &self.entries[self.ends[number as usize]..self.ends[number as usize + 1]]
    }
}
