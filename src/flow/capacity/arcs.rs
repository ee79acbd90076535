//! The arcs between *inner* vertices, which are all vertices but the source and the sink.
//!
//! Two adjacent vertices share one pair of *twin* arcs, one in each direction, whether the graph has
//! one of the two arcs or both. A missing arc has capacity 0. The arcs that leave a vertex lie side by
//! side in one array, in the vertex's *block*, so a search reads them in order. A full block moves to
//! the end of the array, with twice the space.
//!
//! A vertex is named by its [`Slot`], its index in the graph's arrays. Amounts count millionths.

use std::ops::Range;

use hashbrown::HashMap;

use crate::engine::PerVertex;
use crate::graph::hint::prefer_huge_pages;
use crate::graph::{Graph, Slot, Weight};

/// The position of an arc in the array. It changes when the arc moves.
pub(super) type ArcId = u32;

/// A block with space for at most this many arcs is scanned to find the arc to a given vertex. A
/// larger block has an index. A higher limit saves building the index, and makes the scans longer.
const MAX_SCANNED: u32 = 64;
/// The space in a vertex's first block. More would waste memory, and less would move blocks more often.
const MIN_SPACE: u32 = 4;
/// The array is compacted once it is this many times as long as the arcs and vertices require. A lower
/// factor saves memory, and compacts more often. Moving every block once already gives a factor of 4.
const MAX_SPARSENESS: usize = 6;

/// The most that an arc of this capacity carries. An unbounded arc counts as one of capacity
/// [`Weight::MAX`]; `unbounded.rs` says why that is exact.
#[inline(always)]
pub(super) fn limit(capacity: Weight) -> i64 {
    capacity.0.min(Weight::MAX.0)
}

/// What a search reads of one arc.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arc {
    /// The vertex at which the arc ends.
    pub(super) head: Slot,
    /// The arc in the opposite direction.
    pub(super) twin: ArcId,
    /// The amount that can still be pushed: the unused capacity, plus the flow on the twin. It is 0
    /// at a position that holds no arc.
    pub(super) residual: i64,
}

/// The part of the array that belongs to one vertex.
#[derive(Clone, Copy, Debug, Default)]
struct Block {
    /// The position of the first arc.
    start: ArcId,
    /// The number of arcs.
    len: u32,
    /// The number of arcs that fit.
    space: u32,
}

/// An arc that has changed its position.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    /// The vertex at which the arc starts.
    pub(super) tail: Slot,
    /// The position that the arc had.
    pub(super) old: ArcId,
    /// The position that the arc has now.
    pub(super) new: ArcId,
}

/// The arcs between inner vertices, with their capacities and their flow.
#[derive(Clone, Debug, Default)]
pub(super) struct Arcs {
    /// All blocks, with gaps between them.
    arcs: Vec<Arc>,
    /// The capacity at each position of `arcs`. It lies apart because no search for a path reads it.
    capacities: Vec<Weight>,
    /// The block of each vertex.
    blocks: PerVertex<Block>,
    /// The offset of an arc within its block, by tail and head. It has only the arcs that leave a
    /// large block for a higher slot. Updates and queries use it, and searches never do.
    index: HashMap<(Slot, Slot), u32>,
    /// The number of arcs, with twins counted separately.
    count: usize,
}

impl Arcs {
    /// The arcs of `graph` that touch neither of the `terminals`, without flow. So that the graph is read
    /// only once, `on_arc` is called with every arc that leaves an inner vertex.
    pub(super) fn of(
        graph: &Graph,
        terminals: [Slot; 2],
        mut on_arc: impl FnMut(Slot, Slot, Weight),
    ) -> Self {
        let mut all = Self::with_capacity(2 * graph.edge_count(), graph.slot_bound());
        // For each vertex, the latest tail that has an arc to it.
        let mut latest_tail: PerVertex<Slot> = PerVertex::filled(graph.slot_bound(), Slot::NONE);
        let is_inner = |v: Slot| v != terminals[0] && v != terminals[1];
        for tail in all.blocks.slots().filter(|&v| is_inner(v)) {
            let start: ArcId = all.end();
            for (head, capacity) in graph.adjacent_with_weights(tail) {
                on_arc(tail, head, capacity);
                if is_inner(head) {
                    latest_tail[head] = tail;
                    all.append(tail, head, capacity, limit(capacity));
                }
            }
            for &head in graph.predecessors(tail) {
                if is_inner(head) && latest_tail[head] != tail {
                    all.append(tail, head, Weight::ZERO, 0);
                }
            }
            all.close_block(tail, start);
        }
        all
    }

    /// No arcs, with memory for this many arcs and a block for each slot below `slot_bound`.
    fn with_capacity(arc_count: usize, slot_bound: usize) -> Self {
        let arcs: Vec<Arc> = Vec::with_capacity(arc_count);
        let capacities: Vec<Weight> = Vec::with_capacity(arc_count);
        prefer_huge_pages(arcs.as_ptr(), arcs.capacity());
        prefer_huge_pages(capacities.as_ptr(), capacities.capacity());
        let blocks: PerVertex<Block> = PerVertex::filled(slot_bound, Block::default());
        Self { arcs, capacities, blocks, ..Self::default() }
    }

    /// Appends an arc while the blocks are written in the order of their slots. The later arc of a
    /// pair links the twins.
    #[inline(always)]
    fn append(&mut self, tail: Slot, head: Slot, capacity: Weight, residual: i64) {
        let mut twin: ArcId = 0;
        if head < tail {
            twin = self.find_upward(head, tail).expect("both ends list the pair");
            self.arcs[twin as usize].twin = self.arcs.len() as ArcId;
        }
        self.arcs.push(Arc { head, twin, residual });
        self.capacities.push(capacity);
    }

    /// Makes the arcs from `start` to the end of the array the block of `v`.
    #[inline(always)]
    fn close_block(&mut self, v: Slot, start: ArcId) {
        let len: u32 = self.end() - start;
        self.blocks[v] = Block { start, len, space: len };
        self.count += len as usize;
        if len > MAX_SCANNED {
            for arc in self.outgoing(v) {
                self.index_arc(v, arc);
            }
        }
    }

    /// The length of the array, which all ids are below.
    #[inline(always)]
    pub(super) fn end(&self) -> ArcId {
        // The search trees use the highest ids as marks, and a block may still double.
        assert!(self.arcs.len() <= ArcId::MAX as usize / 2, "a flow has too many arcs");
        self.arcs.len() as ArcId
    }

    /// Gives a block to each slot below `slot_bound`.
    pub(super) fn grow_to(&mut self, slot_bound: usize) {
        self.blocks.grow_to(slot_bound, Block::default());
    }

    /// The number of arcs, with twins counted separately.
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// The ids of the arcs that leave `v`, including those without residual capacity.
    #[inline(always)]
    pub(super) fn outgoing(&self, v: Slot) -> Range<ArcId> {
        let Block { start, len, .. } = self.blocks[v];
        start..start + len
    }

    /// The arcs that leave `v`, each with its id.
    #[inline(always)]
    pub(super) fn scan(&self, v: Slot) -> impl ExactSizeIterator<Item = (ArcId, Arc)> {
        let ids: Range<ArcId> = self.outgoing(v);
        let arcs: &[Arc] = &self.arcs[ids.start as usize..ids.end as usize];
        ids.zip(arcs.iter().copied())
    }

    /// The arc with this id.
    #[inline(always)]
    pub(super) fn get(&self, arc: ArcId) -> Arc {
        self.arcs[arc as usize]
    }

    /// The vertex at which `arc` starts.
    #[inline(always)]
    pub(super) fn tail(&self, arc: ArcId) -> Slot {
        self.get(self.get(arc).twin).head
    }

    /// The capacity of `arc`.
    #[inline(always)]
    pub(super) fn capacity(&self, arc: ArcId) -> Weight {
        self.capacities[arc as usize]
    }

    /// The flow on `arc`. It is negative if the flow runs on the twin.
    #[inline(always)]
    pub(super) fn flow(&self, arc: ArcId) -> i64 {
        limit(self.capacity(arc)) - self.get(arc).residual
    }

    /// Sets the capacity of `arc`, whose flow must fit.
    #[inline]
    pub(super) fn set_capacity(&mut self, arc: ArcId, capacity: Weight) {
        self.arcs[arc as usize].residual = limit(capacity) - self.flow(arc);
        self.capacities[arc as usize] = capacity;
    }

    /// Pushes `amount` along `arc`.
    #[inline(always)]
    pub(super) fn push(&mut self, arc: ArcId, amount: i64) {
        let twin: ArcId = self.get(arc).twin;
        self.arcs[arc as usize].residual -= amount;
        self.arcs[twin as usize].residual += amount;
    }

    /// The arc from `tail` to `head`, if the two are adjacent. O(1).
    #[inline]
    pub(super) fn find(&self, tail: Slot, head: Slot) -> Option<ArcId> {
        if tail < head {
            self.find_upward(tail, head)
        } else {
            self.find_upward(head, tail).map(|twin| self.get(twin).twin)
        }
    }

    /// As [`find`](Self::find), for a `tail` whose slot is below that of `head`.
    #[inline(always)]
    fn find_upward(&self, tail: Slot, head: Slot) -> Option<ArcId> {
        let block: Block = self.blocks[tail];
        if block.space > MAX_SCANNED {
            return self.index.get(&(tail, head)).map(|offset| block.start + offset);
        }
        self.scan(tail).find(|(_, arc)| arc.head == head).map(|(id, _)| id)
    }

    /// Records in the index where `arc` lies, if it is one of the arcs that the index has.
    fn index_arc(&mut self, tail: Slot, arc: ArcId) {
        let block: Block = self.blocks[tail];
        let head: Slot = self.get(arc).head;
        if block.space > MAX_SCANNED && tail < head {
            self.index.insert((tail, head), arc - block.start);
        }
    }

    /// Adds twins of capacity 0 between two vertices that are not adjacent, and returns the arc from
    /// `tail` to `head`. Calls `on_move` for each arc that has had to move.
    pub(super) fn insert(
        &mut self,
        tail: Slot,
        head: Slot,
        mut on_move: impl FnMut(Move),
    ) -> ArcId {
        for v in [tail, head] {
            if self.blocks[v].len == self.blocks[v].space {
                self.enlarge_block(v, &mut on_move);
            }
        }
        let arc: ArcId = self.outgoing(tail).end;
        let twin: ArcId = self.outgoing(head).end;
        for (id, tail, head, twin) in [(arc, tail, head, twin), (twin, head, tail, arc)] {
            self.arcs[id as usize] = Arc { head, twin, residual: 0 };
            self.capacities[id as usize] = Weight::ZERO;
            self.blocks[tail].len += 1;
            self.index_arc(tail, id);
        }
        self.count += 2;
        arc
    }

    /// Moves the block of `v` to the end of the array, with twice the space.
    fn enlarge_block(&mut self, v: Slot, on_move: &mut impl FnMut(Move)) {
        let old_ids: Range<ArcId> = self.outgoing(v);
        let start: ArcId = self.end();
        let space: u32 = MIN_SPACE.max(2 * self.blocks[v].space);
        self.arcs.resize(start as usize + space as usize, Arc::default());
        self.capacities.resize(self.arcs.len(), Weight::ZERO);
        self.blocks[v] = Block { start, space, ..self.blocks[v] };
        for (old, new) in old_ids.zip(start..) {
            self.move_arc(Move { tail: v, old, new }, on_move);
        }
    }

    /// Moves an arc to an unused position in the block of its tail.
    fn move_arc(&mut self, step: Move, on_move: &mut impl FnMut(Move)) {
        let arc: Arc = std::mem::take(&mut self.arcs[step.old as usize]);
        self.arcs[step.new as usize] = arc;
        self.arcs[arc.twin as usize].twin = step.new;
        self.capacities[step.new as usize] = self.capacity(step.old);
        self.index_arc(step.tail, step.new);
        on_move(step);
    }

    /// Removes `arc` and its twin, which must both have capacity 0. Calls `on_move` for each arc that
    /// has moved into a gap.
    pub(super) fn remove(&mut self, arc: ArcId, mut on_move: impl FnMut(Move)) {
        let Arc { head, twin, .. } = self.get(arc);
        let tail: Slot = self.tail(arc);
        if self.blocks[tail.min(head)].space > MAX_SCANNED {
            self.index.remove(&(tail.min(head), tail.max(head)));
        }
        for (v, gap) in [(tail, arc), (head, twin)] {
            self.blocks[v].len -= 1;
            let last: ArcId = self.outgoing(v).end;
            if last != gap {
                self.move_arc(Move { tail: v, old: last, new: gap }, &mut on_move);
            }
        }
        self.count -= 2;
    }

    /// Whether the gaps are so many that [`compact`](Self::compact) is paid for.
    #[inline]
    pub(super) fn is_sparse(&self, slot_bound: usize) -> bool {
        self.arcs.len() > MAX_SPARSENESS * (self.count + slot_bound)
    }

    /// Closes all gaps, which changes the ids of the arcs. O(n + m).
    #[cold]
    pub(super) fn compact(&mut self, slot_bound: usize) {
        let mut compacted = Self::with_capacity(self.count, slot_bound);
        for tail in self.blocks.slots() {
            let start: ArcId = compacted.end();
            for (id, arc) in self.scan(tail) {
                compacted.append(tail, arc.head, self.capacity(id), arc.residual);
            }
            compacted.close_block(tail, start);
        }
        *self = compacted;
    }
}
