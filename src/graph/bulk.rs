//! Building the edges of a graph in one pass: count the degrees, allocate each list once, and fill it.
//!
//! Inserting edges one by one searches for a duplicate each time, and moves a list whenever it doubles.
//! The result here is the same graph, down to the order of the neighbours.

use super::hint::{grow_on_huge_pages, prefer_huge_pages};
use super::weights::{WeightList, Weights};
use super::{Error, Graph, IntoWeight, Slot, Vertex, Weight};

/// Stands for the weight of an edge that was given none. No real weight is so low.
const NO_WEIGHT: Weight = Weight(i64::MIN);

/// Edges that wait to be inserted into a graph. Their ends have been checked.
#[derive(Clone, Debug, Default)]
pub(crate) struct EdgeList {
    ends: Vec<(Slot, Slot)>,
    /// The weight of each edge. The list may be shorter than that of the edges; the rest were given no weight.
    weights: Vec<Weight>,
}

impl EdgeList {
    /// Appends the edge between `u` and `v`, which must be two different vertices.
    #[inline]
    pub(crate) fn push(&mut self, u: Slot, v: Slot, weight: Option<Weight>) {
        if let Some(weight) = weight {
            if self.weights.len() < self.ends.len() {
                self.weights.resize(self.ends.len(), NO_WEIGHT);
            }
            self.weights.push(weight);
        }
        self.ends.push((u, v));
    }

    /// Makes room for this many more edges.
    pub(crate) fn reserve(&mut self, additional: usize, are_weighted: bool) {
        self.ends.reserve(additional);
        if are_weighted {
            self.weights.reserve(additional);
        }
        // Each new page costs a fault when it is first written, and huge pages are far fewer.
        prefer_huge_pages(self.ends.as_ptr(), self.ends.capacity());
        prefer_huge_pages(self.weights.as_ptr(), self.weights.capacity());
    }

    /// The number of edges, with repeats.
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Each edge with its weight, or with [`NO_WEIGHT`].
    fn iter(&self) -> impl Iterator<Item = (Slot, Slot, Weight)> {
        let weight = |i: usize| self.weights.get(i).copied().unwrap_or(NO_WEIGHT);
        self.ends.iter().enumerate().map(move |(i, &(u, v))| (u, v, weight(i)))
    }
}

/// Many edges at once.
impl Graph {
    /// Inserts the edges, and returns how many were new. If one of them is refused, none is inserted.
    ///
    /// In a graph that has no edges yet this takes one pass, in O(n + m), and is faster than inserting
    /// the edges one by one.
    ///
    /// # Example
    /// ```
    /// use symbreak::{Graph, Vertex};
    ///
    /// let mut cycle = Graph::with_vertices(5)?;
    /// let edges = (0..5).map(|i| (Vertex::nth(i), Vertex::nth((i + 1) % 5)));
    /// assert_eq!(cycle.insert_edges(edges)?, 5);
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn insert_edges(
        &mut self,
        edges: impl IntoIterator<Item = (Vertex, Vertex)>,
    ) -> Result<usize, Error> {
        let edges = edges.into_iter();
        let mut list = EdgeList::default();
        list.reserve(edges.size_hint().0, false);
        for (u, v) in edges {
            self.check_new_ends(u, v)?;
            list.push(u.slot, v.slot, None);
        }
        Ok(self.insert_edge_list(list))
    }

    /// As [`insert_edges`](Self::insert_edges), with weights. A repeated edge gets its last weight.
    /// Returns the number of new edges, plus the repeated edges that changed a weight.
    pub fn insert_weighted_edges(
        &mut self,
        edges: impl IntoIterator<Item = (Vertex, Vertex, impl IntoWeight)>,
    ) -> Result<usize, Error> {
        let edges = edges.into_iter();
        let mut list = EdgeList::default();
        list.reserve(edges.size_hint().0, true);
        for (u, v, weight) in edges {
            self.check_new_ends(u, v)?;
            list.push(u.slot, v.slot, Some(weight.into_weight()?));
        }
        Ok(self.insert_edge_list(list))
    }

    /// As [`check_ends`](Self::check_ends), but inlined. Only an error calls a function.
    #[inline(always)]
    fn check_new_ends(&self, u: Vertex, v: Vertex) -> Result<(), Error> {
        let is_valid: bool = self.contains_vertex(u) && self.contains_vertex(v) && u != v;
        if is_valid { Ok(()) } else { Err(self.explain_bad_ends(u, v)) }
    }

    /// Inserts the edges, and returns how many of them changed the graph.
    pub(crate) fn insert_edge_list(&mut self, edges: EdgeList) -> usize {
        if self.edge_count > 0 {
            return self.insert_one_by_one(&edges);
        }
        let is_directed: bool = self.is_directed();
        let mut lists = Adjacency::group(self.slot_bound(), &edges, !is_directed, |u, v| (u, v));
        self.non_isolated = std::mem::take(&mut lists.first_seen);
        for (rank, &v) in self.non_isolated.iter().enumerate() {
            // The rank is the vertex's position among the non-isolated vertices.
            self.records.sets.mark_mut(v).rank = rank as u32;
        }

        let mut weights: Vec<WeightList> = Vec::new();
        if edges.weights.iter().any(|&weight| weight != Weight::ONE && weight != NO_WEIGHT) {
            weights = lists.group_weights(&edges, !is_directed);
        }
        let mut entries: usize = 0;
        let mut new_weights: usize = 0;
        for v in (0..self.slot_bound() as u32).map(Slot) {
            let (neighbors, changes) = lists.merge_repeats(v, weights.get_mut(v.index()));
            entries += neighbors.len();
            new_weights += changes;
            self.records.sets.fill(v, neighbors);
        }
        self.weights = (!weights.is_empty()).then(|| Box::new(Weights::from_lists(weights)));

        let slot_bound: usize = self.slot_bound();
        if let Some(incoming) = &mut self.incoming {
            let mut lists = Adjacency::group(slot_bound, &edges, false, |from, to| (to, from));
            let has_repeats: bool = entries < edges.len();
            incoming.reserve(slot_bound.saturating_sub(incoming.bound()));
            for v in (0..slot_bound as u32).map(Slot) {
                if has_repeats {
                    incoming.fill(v, lists.merge_repeats(v, None).0);
                } else {
                    incoming.fill(v, lists.of(v));
                }
            }
        }
        // An undirected edge has been counted at both ends.
        let ends_per_edge: usize = if is_directed { 1 } else { 2 };
        self.edge_count = entries / ends_per_edge;
        self.edge_count + new_weights / ends_per_edge
    }

    /// Inserts the edges in the ordinary way, and returns how many of them changed the graph.
    fn insert_one_by_one(&mut self, edges: &EdgeList) -> usize {
        let mut changes: usize = 0;
        for (u, v, weight) in edges.iter() {
            let (u, v) = (self.handle(u), self.handle(v));
            let outcome: Result<bool, Error> = match weight {
                NO_WEIGHT => self.insert_edge(u, v),
                _ => self.insert_weighted_edge(u, v, weight),
            };
            changes += usize::from(outcome.expect("the ends have been checked"));
        }
        changes
    }
}

/// The neighbours of all vertices in one array, grouped by vertex with a counting sort. A repeated edge
/// is still listed repeatedly.
struct Adjacency {
    /// The neighbours of `v` are `neighbors[starts[v]..starts[v + 1]]`.
    starts: Vec<usize>,
    neighbors: Vec<Slot>,
    /// The vertices that have a neighbour, in the order of their first edges.
    first_seen: Vec<Slot>,
    /// Scratch space: where each vertex stands in the list that is being merged. It is never cleared,
    /// because an entry counts only if the list really has that vertex at that position.
    positions: Vec<u32>,
}

impl Adjacency {
    /// Groups the edges. `orient` gives the vertex whose list an edge goes into, and the entry for that
    /// list. With `both_ends` the edge also goes into the list of its other end.
    fn group(
        slot_bound: usize,
        edges: &EdgeList,
        both_ends: bool,
        orient: impl Fn(Slot, Slot) -> (Slot, Slot),
    ) -> Self {
        // The degree of `v` is counted in `starts[v + 2]`. After the prefix sums, `starts[v + 1]` is then where
        // the list of `v` starts, and filling that list advances it to where the next list starts.
        let mut starts: Vec<usize> = vec![0; slot_bound + 2];
        let mut first_seen: Vec<Slot> = Vec::new();
        let mut count = |v: Slot| {
            if starts[v.index() + 2] == 0 {
                first_seen.push(v);
            }
            starts[v.index() + 2] += 1;
        };
        for &(u, v) in &edges.ends {
            let (u, v) = orient(u, v);
            count(u);
            if both_ends {
                count(v);
            }
        }
        for i in 1..starts.len() {
            starts[i] += starts[i - 1];
        }

        let mut neighbors: Vec<Slot> = Vec::new();
        grow_on_huge_pages(&mut neighbors, starts[slot_bound + 1], Slot(0));
        let mut append = |v: Slot, neighbor: Slot| {
            neighbors[starts[v.index() + 1]] = neighbor;
            starts[v.index() + 1] += 1;
        };
        for &(u, v) in &edges.ends {
            let (u, v) = orient(u, v);
            append(u, v);
            if both_ends {
                append(v, u);
            }
        }
        starts.pop();
        Self { starts, neighbors, first_seen, positions: vec![0; slot_bound] }
    }

    /// The neighbours of `v`, with any repeats.
    fn of(&self, v: Slot) -> &[Slot] {
        &self.neighbors[self.starts[v.index()]..self.starts[v.index() + 1]]
    }

    /// The weights of each vertex's edges, in the order of its neighbours.
    fn group_weights(&self, edges: &EdgeList, both_ends: bool) -> Vec<WeightList> {
        let degrees = self.starts.array_windows().map(|[start, end]| end - start);
        let mut lists: Vec<WeightList> = Vec::with_capacity(degrees.len());
        prefer_huge_pages(lists.as_ptr(), lists.capacity());
        lists.extend(degrees.map(WeightList::with_capacity));
        for (u, v, weight) in edges.iter() {
            lists[u.index()].push(weight);
            if both_ends {
                lists[v.index()].push(weight);
            }
        }
        lists
    }

    /// Keeps only the first entry for each neighbour of `v`, and gives it the last weight that the edge
    /// was given. Returns the remaining neighbours, and how often a repeat has changed a weight.
    fn merge_repeats(&mut self, v: Slot, mut weights: Option<&mut WeightList>) -> (&[Slot], usize) {
        let list: &mut [Slot] =
            &mut self.neighbors[self.starts[v.index()]..self.starts[v.index() + 1]];
        let weight_slice: &mut [Weight] = weights.as_deref_mut().map_or(&mut [], |list| list);
        let mut kept: usize = 0;
        let mut changes: usize = 0;
        for i in 0..list.len() {
            let neighbor: Slot = list[i];
            let weight: Option<Weight> = weight_slice.get(i).copied();
            let earlier = self.positions[neighbor.index()] as usize;
            if earlier < kept && list[earlier] == neighbor {
                if let Some(weight) = weight
                    && weight != NO_WEIGHT
                    && weight != weight_slice[earlier]
                {
                    weight_slice[earlier] = weight;
                    changes += 1;
                }
                continue;
            }
            self.positions[neighbor.index()] = kept as u32;
            list[kept] = neighbor;
            if let Some(weight) = weight {
                weight_slice[kept] = if weight == NO_WEIGHT { Weight::ONE } else { weight };
            }
            kept += 1;
        }
        if let Some(weights) = weights {
            weights.truncate(kept);
        }
        (&list[..kept], changes)
    }
}
