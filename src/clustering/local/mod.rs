//! Correlation clustering by local search.
//!
//! **Idea.** A vertex moves to the neighbouring cluster where it gains most, or stands alone (`vertex_moves.rs`). A
//! few moves in each update may also gain nothing, which lets the search cross plateaus. Whole clusters merge, or are
//! taken apart and rebuilt (`cluster_moves.rs`). In idle time, simulated annealing works on a copy of one region at a
//! time (`annealing.rs`, `idle.rs`).
//!
//! **Invariant.** No cluster without a pin costs more than its members would alone, so neither does the whole
//! clustering. Such a cluster is also connected by edges of positive weight, unless it waits for a check of that
//! (`connectivity.rs`).
//!
//! **Bound.** The moves cost O(effort) amortized. A cluster that costs too much ejects members at once, whatever the
//! work budget. Each ejection costs O(Δ), and is paid for by the move that brought the member in.
//!
//! **Source.** Moving vertices and then merging clusters are the two phases of the Louvain method. Keeping clusters
//! connected is what the Leiden method adds to it (Traag, Waltman and van Eck, "From Louvain to Leiden", 2019). The
//! countdowns that say when a vertex or a cluster is worth a look are our own.

mod annealing;
mod cluster_moves;
mod connectivity;
mod first_solution;
mod groups;
mod idle;
mod numbers;
mod partition;
mod query;
mod saving;
#[cfg(test)]
mod tests;
mod vertex_moves;

use std::collections::VecDeque;

use idle::Idle;
use numbers::Numbers;
use partition::Partition;
use vertex_moves::{Attractions, NEAR_CHANGE, Schedule};

use super::query::{ClusteringEngine, ClusteringProblem, check_queries};
use super::verify::{verify_connected, verify_gains};
use crate::engine::{
    Context, Effort, Engine, LocalSearch, Meter, PerVertex, Removed, Rules, Violation, answers,
    local_search,
};
use crate::graph::{Error, Graph, IntoWeight, Item, Pinnable, Rule, Slot, Vertex, Weight};

/// The work that each unit of effort earns for an edge that comes or goes.
const WORK_PER_EDGE: usize = 32;
/// How much of that may go into checking large clusters.
const EXPLORATION_PER_EDGE: usize = 2;
/// An update may make one move that gains nothing for this much effort. Such moves cross plateaus, but each is a change
/// that the user sees.
const EFFORT_PER_TIE: usize = 4;
/// The work that `complete` spends on clusters that have changed but are not due yet. It covers all of them in a small
/// graph, where a single cluster matters, and keeps the call cheap in a large one.
const WORK_FOR_EARLY_TRIES: usize = 1 << 18;

/// A clustering with about as few disagreements as a good static solver finds (`clustering-local`).
///
/// An edge's [weight](Weight) says how much its ends belong together, or if it is negative, apart. Two vertices
/// without an edge count as −1, unless you set another [missing cost](Self::with_missing_cost).
///
/// Unless a [pin](crate::Dynamic::pin) forces it, the clustering is never worse than leaving every vertex alone. Once
/// the search has [caught up](crate::Keyed::clustering_has_caught_up), each cluster without a pin is connected by
/// edges of positive weight.
///
/// # Cluster numbers
/// Each cluster has a [number](crate::Keyed::cluster_number) that lasts while members come and go, so the feed has
/// an [`Item::InCluster`](crate::Item::InCluster) only for the vertices that moved. In a merge or a split the larger
/// part keeps the number, and on a tie the older part does.
///
/// A number is never given to another cluster, even after saving and loading, so it can be the key of a table. The
/// numbers run out after 2³¹ − 1 clusters have been formed. They then start again from 0, and skip those in use. The
/// *pivot* of the other queries is just one of the members.
///
/// # Complexity
/// O(effort) amortized for each edge, and O(Δ) for each member that a cluster has to eject.
///
/// # Example
/// ```
/// use symbreak::{Keyed, clustering::Local};
///
/// let mut records = Keyed::new(Local::default()); // an edge: these two look alike
/// records.extend([("Jon", "John"), ("John", "Johnny"), ("Jon", "Johnny"), ("Ann", "Anne")]);
/// let number = records.cluster_number("John");
/// records.remove_vertex("Jon")?;
/// assert_eq!((records.cluster_count(), records.cluster_number("Johnny")), (2, number));
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Local {
    partition: Partition,
    numbers: Numbers,
    effort: Effort,
    rules: Rules,
    schedule: Schedule,
    /// The clusters that are due for a try to merge or to split.
    due_clusters: VecDeque<u32>,
    /// The unchecked clusters that were too large to be checked at once.
    large_unchecked: VecDeque<u32>,
    idle: Idle,
    /// Scratch space for choosing a cluster.
    attractions: Attractions,
    /// Scratch space for checking that a cluster is connected. It is all `false` between checks.
    is_reached: PerVertex<bool>,
}

local_search! { Local,
    /// At 0 no vertex moves unless it must. At 1 a vertex or a cluster moves only to gain. From 2 on some moves gain
    /// nothing.
    effort,
    /// The gain is in disagreements. Leaving a cluster that is worse than its members alone is forced, and so is
    /// splitting a cluster that is not connected.
    inertia
}

impl Local {
    /// Sets what two vertices in one cluster cost if they have no edge. The default is 1. It is an error if the cost
    /// is negative or no [`Weight`].
    ///
    /// If only a few likely pairs are scored, as in record linkage, a missing edge says little. Give it a small cost
    /// or none, and subtract your threshold from each score, so that a pair below the threshold pushes apart.
    ///
    /// Without edge weights, a missing cost c gives the constant Potts model with the resolution c / (1 + c). For a
    /// resolution γ, set c = γ / (1 − γ).
    ///
    /// # Example
    /// ```
    /// use symbreak::{Keyed, clustering::Local};
    ///
    /// let mut records = Keyed::new(Local::default().with_missing_cost(0.01)?);
    /// records.insert_weighted_edge("J. Smith", "John Smith", 0.4)?;
    /// records.insert_weighted_edge("John Smith", "Smith, John", 0.5)?; // the first and the last were never compared
    /// assert_eq!(records.cluster_count(), 1);
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn with_missing_cost(self, cost: impl IntoWeight) -> Result<Self, Error> {
        let cost: Weight = cost.into_weight()?;
        if cost < Weight::ZERO {
            return Err(Error::Unsupported("the cost of a missing edge cannot be negative"));
        }
        Ok(Self::empty(self.effort, cost))
    }

    /// An engine with these settings, and the default missing cost.
    fn with(effort: Effort) -> Self {
        Self::empty(effort, Weight::ONE)
    }

    /// An engine without vertices.
    fn empty(effort: Effort, missing_cost: Weight) -> Self {
        let mut partition = Partition::default();
        partition.missing_cost = missing_cost.millionths();
        Self {
            partition,
            numbers: Numbers::default(),
            effort,
            rules: Rules::new(Pinnable::Cluster),
            schedule: Schedule::default(),
            due_clusters: VecDeque::new(),
            large_unchecked: VecDeque::new(),
            idle: Idle::default(),
            attractions: Attractions::default(),
            is_reached: PerVertex::default(),
        }
    }

    /// Adds a new vertex, in a cluster of its own.
    fn add_vertex(&mut self, v: Slot) {
        let id: u32 = self.partition.open();
        self.partition.insert_vertex(v, id);
        self.numbers.insert_vertex(v);
        // The slot may still be in the queue, from the vertex that had it before.
        if self.schedule.countdowns.get(v) != Some(&0) {
            self.schedule.countdowns.init(v, 1);
        }
    }

    /// Notes that an edge of `v` has changed.
    #[inline(always)]
    fn note_change_at(&mut self, v: Slot) {
        self.schedule.count_down(v, NEAR_CHANGE * u32::from(self.effort.level));
        self.note_change_in_cluster_of(v);
    }

    /// Responds to a new weight of the edge between `u` and `v`. A weight is `None` if there is no edge.
    #[inline]
    fn edge_changed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        before: Option<Weight>,
        now: Option<Weight>,
    ) {
        if self.partition.are_together(u, v) {
            let pull =
                |weight: Option<Weight>| weight.map_or(0, |weight| self.partition.pull(weight));
            let change: i128 = pull(now) - pull(before);
            self.partition.add_pull(u, v, change);
            if change < 0 {
                self.partition.queue_for_checks(self.partition.ids[v]);
            }
        }
        self.note_change_at(u);
        self.note_change_at(v);
        self.finish_update(cx, 1);
    }

    /// Ends an update that has changed this many edges: restores the invariant, and searches as far as the work budget
    /// lasts.
    #[inline]
    fn finish_update<W: Meter>(&mut self, cx: &mut Context<'_, W>, edges: usize) {
        let graph: &Graph = cx.graph();
        self.interrupt_idle_search();
        self.eject_losers(graph);
        // Even at effort 0 there must be a budget for keeping clusters connected.
        let level: u16 = self.effort.level.max(1);
        self.effort.begin_update_at(level, graph, edges * WORK_PER_EDGE);
        self.effort.allow_exploration(
            usize::from(level) * edges * EXPLORATION_PER_EDGE,
            graph.edge_count().max(1),
        );
        if self.effort.level > 0 {
            self.visit_due_vertices(graph, usize::from(level - 1).div_ceil(EFFORT_PER_TIE));
            self.try_due_clusters(graph);
        }
        self.check_waiting_clusters(graph);
        self.report(cx);
    }

    /// Tells the change feed and the work meter what the moves so far have done.
    #[inline]
    fn report<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.numbers.update(cx, &mut self.partition);
        self.effort.report_work(cx);
    }

    /// Tries the moves of each cluster that `is_selected`, as far as the work budget lasts.
    fn try_all_clusters(&mut self, graph: &Graph, is_selected: fn(&partition::Cluster) -> bool) {
        for id in 0..self.partition.clusters.len() as u32 {
            if self.effort.budget > 0 && is_selected(self.partition.cluster(id)) {
                self.try_cluster_moves(graph, id);
            }
        }
    }

    /// Checks all clusters that wait for it. The work budget must be unlimited.
    fn check_all_clusters(&mut self, graph: &Graph) {
        while let Some(id) = self.pop_unchecked_cluster() {
            self.split_if_disconnected(graph, id);
        }
    }

    /// Hands the clusters to the verifiers.
    fn check(&self, graph: &Graph) -> Result<(), Violation> {
        self.rules.verify(
            graph,
            |item| matches!(item, Item::Cluster(u, v) if self.numbers.of(u) == self.numbers.of(v)),
        )?;
        let number = |v: Vertex| self.numbers.of(v.slot());
        let is_pinned = |v: Vertex| self.rules.partners(v.slot(), Rule::Pin).next().is_some();
        verify_gains(graph, &number, &is_pinned, self.missing_cost())?;
        verify_connected(graph, &number, &|v| {
            is_pinned(v) || self.partition.cluster_of(v.slot()).is_unchecked
        })?;
        check_queries(self, graph)
    }
}

impl LocalSearch for Local {
    fn effort(&mut self) -> &mut Effort {
        &mut self.effort
    }

    fn idle_step<W: Meter>(&mut self, cx: &mut Context<'_, W>) -> Option<()> {
        self.take_idle_step(cx.graph())?;
        self.numbers.update(cx, &mut self.partition);
        Some(())
    }
}

impl Engine for Local {
    type Problem = ClusteringProblem;

    /// Searches from the clustering in which every vertex is alone. If the positive edges outweigh the missing ones,
    /// it also searches from one cluster of all vertices, and keeps the better result. That finds a large cluster
    /// which no small one would grow into.
    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        *self = Self::empty(self.effort.restarted(), self.missing_cost());
        for v in graph.vertices() {
            self.add_vertex(v.slot());
        }
        let inertia: Option<Weight> = self.effort.inertia.take();
        let second_start: Option<Self> =
            (self.effort.level > 0 && self.may_have_a_giant_cluster(graph)).then(|| self.clone());
        self.search_for_first_solution(graph);
        if let Some(mut other) = second_start {
            other.effort = self.effort.clone();
            other.join_all_vertices(graph);
            other.search_for_first_solution(graph);
            self.effort = other.effort.clone();
            if other.partition.total_gain > self.partition.total_gain {
                branch!("local: top-down start wins");
                *self = other;
            }
        }
        self.effort.inertia = inertia;
        self.report(cx);
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.add_vertex(v);
        if cx.degree(v) == 0 {
            // No region has an isolated vertex without a pin, so even a search in idle time can go on.
            return self.report(cx);
        }
        self.schedule.make_due(v);
        for &neighbor in cx.neighbors(v) {
            self.note_change_at(neighbor);
        }
        self.finish_update(cx, cx.degree(v));
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        cx.count(removed.neighbors().len());
        for (neighbor, weight) in cx.removed_edges(removed) {
            if self.partition.are_together(v, neighbor) {
                self.partition.add_pull(v, neighbor, -self.partition.pull(weight));
            }
            self.note_change_at(neighbor);
        }
        let items: Vec<Item<Slot>> = self.rules.at(v).map(|(_, item)| item).collect();
        for item in items {
            self.rules.set(item, None);
            if let Item::Cluster(a, b) = item {
                self.note_changed_rules(a);
                self.note_changed_rules(b);
            }
        }
        self.partition.leave(v);
        self.numbers.remove_vertex(cx, v);
        self.finish_update(cx, 1 + removed.neighbors().len());
    }

    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.edge_changed(cx, u, v, None, Some(cx.weight(u, v)));
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.edge_changed(cx, u, v, Some(cx.removed_weight()), None);
    }

    fn edge_reweighted<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        before: Weight,
    ) {
        self.edge_changed(cx, u, v, Some(before), Some(cx.weight(u, v)));
    }

    /// Visits the vertices and the clusters that are due, and makes every cluster without a pin connected. Clusters
    /// that have changed but are not due yet also try to merge or to split, as far as a fixed amount of work lasts.
    fn complete<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        self.interrupt_idle_search();
        self.effort.begin_extra_work(usize::MAX);
        if self.effort.level > 0 {
            self.visit_due_vertices(graph, 0);
            let withheld: usize = self.effort.limit_budget(WORK_FOR_EARLY_TRIES);
            self.try_all_clusters(graph, |cluster| cluster.has_changed);
            self.effort.budget += withheld;
            self.try_due_clusters(graph);
            self.visit_due_vertices(graph, 0);
        }
        self.check_all_clusters(graph);
        self.effort.end_extra_work();
        self.report(cx);
    }

    fn pins_and_bans(&self) -> Option<&Rules> {
        Some(&self.rules)
    }

    fn permits_rule(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> Result<(), Error> {
        if let Item::Cluster(u, v) = item { self.permit_rule(graph, rule, u, v) } else { Ok(()) }
    }

    fn rule_changed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        item: Item<Slot>,
        rule: Option<Rule>,
    ) {
        let Item::Cluster(u, v) = item else { return };
        self.set_rule(cx.graph(), u, v, rule);
        self.finish_update(cx, 1);
    }

    fn use_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.spend_idle_time(cx, work);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.partition.ids.prefetch(v);
        self.schedule.countdowns.prefetch(v);
    }

    answers!(|engine| engine.partition.count(), Self::check);
}

impl ClusteringEngine for Local {
    fn pivot(&self, v: Slot) -> Slot {
        self.partition.cluster_of(v).first
    }

    fn cluster(&self, v: Slot) -> impl Iterator<Item = Slot> {
        self.partition.members(self.partition.ids[v])
    }

    #[inline]
    fn lasting_number(&self, v: Slot) -> Option<u32> {
        Some(self.numbers.of(v))
    }

    fn missing_cost(&self) -> Weight {
        Weight(self.partition.missing_cost)
    }
}
