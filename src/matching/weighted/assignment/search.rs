//! One search from an unsettled vertex, the *root*. It changes prices, and finds an alternating path along
//! which the pairs change.
//!
//! The search grows a tree of alternating paths. Its *outer* vertices are on one side of the graph, and its
//! *inner* vertices on the other. The root is outer if it has spare capacity, and inner if it is over its
//! capacity.
//!
//! Think of a clock that starts at 0. From the time at which the tree reaches a vertex, its price falls at
//! unit speed if it is outer, and rises if it is inner. So the edges inside the tree keep their surplus.
//! - An outer vertex reaches a neighbour when their unmatched edge is worth as much as their prices.
//! - An inner vertex reaches a mate when their pair is worth no more than their prices.
//!
//! The search ends at the first vertex that can absorb the change: an inner vertex with spare capacity
//! takes one more pair, and an outer vertex gives one up if it is over its capacity or its price has fallen
//! to 0. The times are the distances of Dijkstra's algorithm, and the prices are changed once, at the end.

use super::candidates::Candidates;
use super::queue::{Key, Queue};
use crate::engine::PerVertex;
use crate::graph::{Graph, Slot, Weight};
use crate::matching::Objective;
use crate::matching::weighted::pairs::Pairs;

/// What a search reads and does not change.
#[derive(Clone, Copy)]
pub(super) struct SearchInput<'a> {
    pub(super) graph: &'a Graph,
    pub(super) pairs: &'a Pairs,
    /// How much more than its value a matched edge counts, in millionths.
    pub(super) inertia: i64,
}

/// What happens to one edge of the path that a search has found.
#[derive(Clone, Copy, Debug)]
pub(super) enum Change {
    Match(Slot, Slot, Weight),
    Unmatch(Slot, Slot),
}

/// A vertex that the search has found, with the earliest known way to reach it.
#[derive(Clone, Copy, Debug)]
struct Node {
    vertex: Slot,
    is_outer: bool,
    /// The number of the vertex before it on the path. The root has the number 0, and no parent.
    parent: u32,
    /// The weight of the edge from the parent.
    weight: Weight,
}

/// The scratch space of a search, and its result.
#[derive(Clone, Debug, Default)]
pub(super) struct Search {
    /// The result: the changes along the path. The caller applies and removes them.
    pub(super) path: Vec<Change>,
    /// The vertices that have been found. A vertex's *number* is its position here.
    nodes: Vec<Node>,
    /// For each vertex, its number and the earliest known time at which it is reached.
    keys: PerVertex<Key>,
    queue: Queue,
    /// An outer vertex that has been reached at the present time, and so can skip the queue. Most inner
    /// vertices reach their only mate in this way.
    ready: Option<Key>,
    /// The earliest known time at which the search can end, and the number of the vertex where it would.
    end_time: i128,
    end_node: usize,
    /// The edges that all searches so far have scanned.
    pub(super) total_work: usize,
}

impl Search {
    /// Searches from `root`, changes the prices, and leaves the path in `self.path`. Returns the number of
    /// edges scanned. `candidates` may be given if the root is outer, and must be for the root's side.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        input: SearchInput<'_>,
        prices: &mut PerVertex<i128>,
        mut candidates: Option<&mut Candidates>,
        root: Slot,
    ) -> usize {
        let work_before: usize = self.total_work;
        self.keys.grow_to(input.graph.slot_bound(), Key::NEVER);
        self.end_time = Key::NEVER.time();
        let is_outer: bool = input.pairs.spare_capacity(root) > 0;
        self.ready = self.reach(
            input,
            prices,
            0,
            Node { vertex: root, is_outer, parent: 0, weight: Weight::ZERO },
        );
        while let Some(key) = self.next_event() {
            let Node { vertex, is_outer, .. } = self.nodes[key.index()];
            if !is_outer {
                self.scan_mates(input, prices, key);
            } else if let Some(candidates) = candidates.as_deref_mut() {
                self.scan_candidates(input, prices, candidates, key);
            } else {
                self.scan_all_edges(input, prices, vertex, key.time());
            }
        }
        self.trace_path();
        self.move_prices_and_clear(prices);
        self.total_work - work_before
    }

    /// Removes and returns the next thing that happens, unless the search ends first.
    #[inline(always)]
    fn next_event(&mut self) -> Option<Key> {
        match self.ready.take() {
            Some(key) if key.time() < self.end_time => Some(key),
            _ => self.queue.pop_before(self.end_time),
        }
    }

    /// Lets the inner vertex of `key` reach its mates.
    #[inline]
    fn scan_mates(&mut self, input: SearchInput<'_>, prices: &PerVertex<i128>, key: Key) {
        let inner: Slot = self.nodes[key.index()].vertex;
        let mates: &[(Slot, Weight)] = input.pairs.of(inner);
        self.total_work += 1 + mates.len();
        for &(mate, weight) in mates {
            let value: i128 = input.pairs.objective.value(weight) + i128::from(input.inertia);
            let time: i128 = key.time() + value - prices[inner] - prices[mate];
            if time >= self.end_time || time >= self.keys[mate].time() {
                continue;
            }
            let may_skip_queue: bool =
                time == key.time() && self.ready.is_none() && self.keys[mate] == Key::NEVER;
            let node = Node { vertex: mate, is_outer: true, parent: key.index() as u32, weight };
            match self.reach(input, prices, time, node) {
                Some(reached) if may_skip_queue => self.ready = Some(reached),
                Some(reached) => self.queue.insert_or_lower(reached),
                None => {}
            }
        }
    }

    /// Lets the outer vertex `outer` reach all its neighbours. The clock stands at `now`.
    #[inline]
    fn scan_all_edges(
        &mut self,
        input: SearchInput<'_>,
        prices: &PerVertex<i128>,
        outer: Slot,
        now: i128,
    ) {
        self.scan_edges(input, prices, outer, now, input.graph.adjacent_with_weights(outer));
    }

    /// Lets the outer vertex of `key` reach its candidates, and schedules a rescan for the time at which one
    /// of its other edges could first matter. At a rescan, the vertex gets new candidates first.
    fn scan_candidates(
        &mut self,
        input: SearchInput<'_>,
        prices: &PerVertex<i128>,
        candidates: &mut Candidates,
        key: Key,
    ) {
        let outer: Slot = self.nodes[key.index()].vertex;
        let now: i128 = key.time();
        if key.is_rescan() {
            branch!("assignment: rescan");
            // The prices in the tree have risen since the search began, though that is not recorded yet.
            let current_price = |v: Slot| prices[v] + (now - self.keys[v].time()).max(0);
            self.total_work += candidates.choose(input, outer, current_price);
        }
        let Some((edges, best_of_the_rest)) = candidates.of(outer) else {
            return self.scan_all_edges(input, prices, outer, now);
        };
        self.scan_edges(input, prices, outer, now, edges.iter().copied());
        let time: i128 = now.max(self.keys[outer].time() + prices[outer] - best_of_the_rest);
        if time < self.end_time {
            self.queue.insert_or_lower(Key::rescan(time, key.index()));
        }
    }

    /// Lets the outer vertex `outer` reach the other ends of these edges. The clock stands at `now`.
    #[inline(always)]
    fn scan_edges(
        &mut self,
        input: SearchInput<'_>,
        prices: &PerVertex<i128>,
        outer: Slot,
        now: i128,
        edges: impl Iterator<Item = (Slot, Weight)>,
    ) {
        let objective: Objective = input.pairs.objective;
        let key: Key = self.keys[outer];
        let base: i128 = key.time() + prices[outer] - objective.bonus();
        // The pair by which the tree has reached `outer` leads back to an earlier time, and needs no test.
        let pairs_in_tree = usize::from(key.index() > 0);
        let has_forbidden_edges: bool =
            input.pairs.of(outer).len() > pairs_in_tree || input.pairs.rules.any_at(outer);
        let mut scanned: usize = 0;
        for (neighbor, weight) in edges {
            scanned += 1;
            // An edge without a positive value fails this test, since the price of `outer` reaches 0 first.
            let time: i128 = base + prices[neighbor] - i128::from(objective.gain(weight));
            if time >= self.end_time || time >= self.keys[neighbor].time() {
                continue;
            }
            if has_forbidden_edges
                && (input.pairs.contains(outer, neighbor)
                    || input.pairs.rule_on(outer, neighbor).is_some())
            {
                continue;
            }
            let node =
                Node { vertex: neighbor, is_outer: false, parent: key.index() as u32, weight };
            if let Some(reached) = self.reach(input, prices, time, node) {
                self.queue.insert_or_lower(reached);
            }
            // Nothing can end the search sooner than now. With many equal weights this saves most scans.
            if self.end_time == now {
                break;
            }
        }
        self.total_work += scanned;
    }

    /// Records that `node` is reached at this time, which is earlier than any time known for its vertex.
    /// Returns the vertex's key if the search must go on from there, and `None` if it would end there.
    #[inline(always)]
    fn reach(
        &mut self,
        input: SearchInput<'_>,
        prices: &PerVertex<i128>,
        time: i128,
        node: Node,
    ) -> Option<Key> {
        let v: Slot = node.vertex;
        let mut index: usize = self.nodes.len();
        if self.keys[v] == Key::NEVER {
            self.nodes.push(node);
        } else {
            index = self.keys[v].index();
            self.nodes[index] = node;
        }
        self.keys[v] = Key::reach(time, index);

        let spare: i64 = input.pairs.spare_capacity(v);
        let end_time: i128 = match node.is_outer {
            true if spare >= 0 => time + prices[v],
            false if spare <= 0 => Key::NEVER.time(),
            _ => time,
        };
        if end_time < self.end_time {
            self.end_time = end_time;
            self.end_node = index;
        }
        (time < end_time).then_some(self.keys[v])
    }

    /// Fills `self.path` with the changes on the way from the end of the search back to the root.
    fn trace_path(&mut self) {
        let mut index: usize = self.end_node;
        while index > 0 {
            let Node { vertex, is_outer, parent, weight } = self.nodes[index];
            index = parent as usize;
            let parent: Slot = self.nodes[index].vertex;
            self.path.push(if is_outer {
                Change::Unmatch(parent, vertex)
            } else {
                Change::Match(parent, vertex, weight)
            });
        }
    }

    /// Moves the price of each vertex by the time that it has spent in the tree, and resets the scratch
    /// space. Only the vertices that the search has found are touched.
    fn move_prices_and_clear(&mut self, prices: &mut PerVertex<i128>) {
        for Node { vertex, is_outer, .. } in self.nodes.drain(..) {
            let time_in_tree: i128 = (self.end_time - self.keys[vertex].time()).max(0);
            prices[vertex] += if is_outer { -time_in_tree } else { time_in_tree };
            self.keys[vertex] = Key::NEVER;
        }
        self.queue.clear();
    }
}
