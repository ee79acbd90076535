//! Correlation clustering by local moves.
//!
//! **Idea.** A vertex that is *visited* moves to the neighbouring cluster where it gains most, or stands alone.
//! A visit scans its neighbours, so a vertex is due for one only when the changes around it have earned it as
//! much credit as its degree. An update gives credit to its ends, and a move to the mover's neighbours. A few
//! moves in each update may also gain nothing, which lets the search cross plateaus.
//!
//! **Invariant.** No cluster without a pin has more missing edges than its edges weigh. So the whole is never worse than leaving every
//! vertex alone.
//!
//! **Bound.** Visits cost O(effort) amortized. A cluster that breaks the invariant sheds members at once, whatever
//! the work budget. Each costs O(Δ), and is paid for by the move that brought it in.

mod groups;
mod partition;
mod query;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use partition::{Cluster, ONE, Partition, pull};
use smallvec::SmallVec;

use super::query::{ClusteringEngine, ClusteringProblem, check_queries};
use crate::engine::saved::{self, Stored};
use crate::engine::{
    Context, Effort, Engine, LocalSearch, Meter, PerVertex, Removed, Rules, answers, local_search,
};
use crate::graph::{Error, Graph, Item, Pinnable, Rule, Slot, Vertex, Weight};

/// The work that each unit of effort earns for an edge that comes or goes.
const RATE: usize = 32;
/// The credit that each unit of effort gives to a vertex whose own edge or cluster has changed. Others get 1.
const NEAR: u32 = 2;

/// A clustering with about as few disagreements as a good static solver finds (`clustering-local`).
///
/// An edge's [weight](Weight) says how much its ends belong together, or if it is negative, apart. Two vertices
/// without an edge count as −1.
///
/// Unless a [pin](crate::Dynamic::pin) forces it, it is never worse than leaving every vertex alone. Each cluster has a
/// [number](crate::Keyed::cluster_number) that lasts while members come and go, so the feed has an
/// [`Item::InCluster`](crate::Item::InCluster) only for those who moved. The number of a cluster that has lost its
/// last member is used again later. The *pivot* of the other queries is just one of the members.
///
/// # Complexity
/// O(effort) amortized for each edge, and O(Δ) for each member that a cluster has to shed.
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
    effort: Effort,
    rules: Rules,
    /// The credit that each vertex lacks for a visit; 0 exactly if it is `due`.
    lacking: PerVertex<u32>,
    /// It may have vertices that have gone.
    due: VecDeque<Slot>,
    /// Scratch space: the pull of each cluster on a vertex, and those that have any.
    pulls: Vec<i128>,
    pulling: Vec<u32>,
}

local_search! { Local,
    /// At 0 no vertex moves. At 1 one moves only to gain. From 2 on some moves gain nothing.
    effort,
    /// The gain is in disagreements. Leaving a cluster that is worse than its members alone is forced.
    inertia
}

impl Local {
    fn with(effort: Effort) -> Self {
        let (partition, lacking, due, pulls, pulling) = Default::default();
        Self {
            partition,
            effort,
            rules: Rules::new(Pinnable::Cluster),
            lacking,
            due,
            pulls,
            pulling,
        }
    }

    #[inline(always)]
    fn credit(&mut self, v: Slot, amount: u32) {
        let lacking: u32 = self.lacking[v];
        self.lacking[v] = lacking.saturating_sub(amount);
        if (1..=amount).contains(&lacking) {
            self.due.push_back(v);
        }
    }

    #[inline(always)]
    fn wake(&mut self, v: Slot, share: u32) {
        self.credit(v, share * u32::from(self.effort.level));
    }

    /// Where these members of one cluster gain most together, if not where they are: a cluster that is not `barred`, or
    /// else alone. With that, whether they gain by moving.
    #[inline]
    fn best_place(
        &mut self,
        graph: &Graph,
        movers: &[Slot],
        moves_too: impl Fn(Slot) -> bool,
        barred: &[u32],
        takes_ties: bool,
    ) -> Option<(Option<u32>, bool)> {
        let Self { partition, pulls, pulling, effort, .. } = self;
        pulls.resize(partition.clusters.len(), 0);
        for &v in movers {
            for (w, weight) in graph.adjacent_with_weights(v).filter(|&(w, _)| !moves_too(w)) {
                let number: u32 = partition.numbers[w];
                if pulls[number as usize] == 0 {
                    pulling.push(number);
                }
                pulls[number as usize] += pull(weight);
            }
        }
        barred.iter().for_each(|&number| pulls[number as usize] = 0);
        let (own, each) = (partition.numbers[movers[0]], ONE * movers.len() as i128);
        let others: usize = partition.around(movers[0]).size as usize - movers.len();
        let stay: i128 = pulls[own as usize] - each * others as i128;
        let (mut best, mut place, mut ties) =
            (stay.max(0), Some(own).filter(|_| stay > 0 || others == 0), 1);
        for number in pulling.drain(..) {
            let pull: i128 = std::mem::take(&mut pulls[number as usize]);
            let gain: i128 = pull - each * i128::from(partition.clusters[number as usize].size);
            if number != own && gain >= best {
                ties = if gain > best { 1 } else { ties + 1 };
                if effort.rng.below(ties) == 0 {
                    (best, place) = (gain, Some(number));
                }
            }
        }
        let is_allowed: bool =
            (best > stay || takes_ties) && effort.beats_inertia(best - stay, movers.len());
        (place != Some(own) && is_allowed).then_some((place, best > stay))
    }

    /// Moves `v` to a cluster, or else to one of its own, and gives its neighbours credit.
    fn shift<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, place: Option<u32>) {
        let (old, new) =
            (self.partition.numbers[v], place.unwrap_or_else(|| self.partition.open()));
        let neighbors = cx.graph().adjacent_with_weights(v);
        for (w, weight) in neighbors.clone() {
            let was_with_it: bool = self.partition.numbers[w] == old;
            if was_with_it {
                self.partition.add_pull(v, w, -pull(weight));
            }
            self.wake(w, if was_with_it { NEAR } else { 1 });
        }
        self.partition.leave(cx, v);
        self.partition.join(cx, v, new);
        for (w, weight) in neighbors {
            if self.partition.numbers[w] == new {
                self.partition.add_pull(v, w, pull(weight));
            }
        }
    }

    /// Restores the invariant. A cluster that loses has a member that does.
    #[inline]
    fn shed<W: Meter>(&mut self, cx: &mut Context<'_, W>, number: u32) {
        let loses = |partition: &Partition| {
            matches!(partition.clusters[number as usize], Cluster { gain: ..0, pinned: 0, .. })
        };
        while loses(&self.partition) {
            let mut members: SmallVec<[Slot; 8]> = self.partition.members(number).collect();
            members.sort_by_key(|&v| self.partition.gain_of(v));
            cx.count(members.len());
            for v in members {
                if loses(&self.partition) && self.partition.gain_of(v) < 0 {
                    branch!("local: shed", self.partition.around(v).size > 2);
                    cx.count(2 * cx.degree(v));
                    self.shift(cx, v, None);
                    self.credit(v, self.lacking[v]);
                }
            }
        }
    }

    /// Returns whether `v` has moved without gaining; `None` if the work budget does not cover a visit.
    fn visit<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        takes_ties: bool,
    ) -> Option<bool> {
        if self.rules.any_at(v) {
            self.visit_group(cx, v);
            return Some(false);
        }
        let degree: usize = cx.degree(v);
        // A move scans twice more.
        (self.effort.budget > 3 * degree).then(|| self.effort.pay(1 + degree))??;
        let Some((place, gains)) = self.best_place(cx.graph(), &[v], |_| false, &[], takes_ties)
        else {
            return Some(false);
        };
        let old: u32 = self.partition.numbers[v];
        self.effort.pay(2 * degree)?;
        self.shift(cx, v, place);
        self.shed(cx, old);
        Some(!gains)
    }

    /// Earns for this many edges, and visits the vertices that are due for as long as that lasts.
    #[inline]
    fn catch_up<W: Meter>(&mut self, cx: &mut Context<'_, W>, edges: usize) {
        self.effort.earn(cx.graph(), edges * RATE);
        let mut ties: usize = usize::from(self.effort.level.saturating_sub(1));
        while let Some(&v) = self.due.front() {
            if cx.graph().vertex(v).is_none() {
                self.lacking[v] = 1;
            } else {
                let Some(was_tie) = self.visit(cx, v, ties > 0) else { break };
                ties -= usize::from(was_tie);
                self.lacking[v] = 1 + cx.degree(v) as u32;
            }
            self.due.pop_front();
        }
        self.effort.report_work(cx);
    }

    #[inline]
    fn edge_changed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot, pull: i128) {
        let is_inside: bool = self.partition.numbers[u] == self.partition.numbers[v];
        if is_inside {
            self.partition.add_pull(u, v, pull);
            self.shed(cx, self.partition.numbers[v]);
        }
        [u, v].into_iter().for_each(|end| self.wake(end, NEAR));
        self.catch_up(cx, 1);
    }
}

impl LocalSearch for Local {
    fn effort(&mut self) -> &mut Effort {
        &mut self.effort
    }

    fn improve_near<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.visit(cx, v, true);
        self.effort.report_work(cx);
    }
}

impl Engine for Local {
    type Problem = ClusteringProblem;

    /// Spends on sweeps what the edges would have earned.
    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        *self = Self::with(self.effort.restarted());
        self.lacking = PerVertex::filled(graph.slot_bound(), 1);
        for v in graph.vertices().map(Vertex::slot) {
            let alone: u32 = self.partition.open();
            self.partition.join(cx, v, alone);
        }
        let inertia: Option<Weight> = self.effort.inertia.take();
        self.improve_everywhere(cx, usize::from(self.effort.level) * RATE * graph.edge_count());
        self.effort.inertia = inertia;
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let alone: u32 = self.partition.open();
        self.partition.join(cx, v, alone);
        // The slot may still be in the queue.
        if self.lacking.get(v) != Some(&0) {
            self.lacking.init(v, 1);
        }
        if cx.degree(v) > 0 {
            self.credit(v, self.lacking[v]);
            cx.neighbors(v).iter().for_each(|&w| self.wake(w, NEAR));
            self.catch_up(cx, cx.degree(v));
        }
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let (v, number) = (removed.slot(), self.partition.numbers[removed.slot()]);
        cx.count(removed.neighbors().len());
        for (w, weight) in cx.removed_edges(removed) {
            if self.partition.numbers[w] == number {
                self.partition.add_pull(v, w, -pull(weight));
            }
            self.wake(w, NEAR);
        }
        for (_, item) in self.rules.at(v).collect::<Vec<_>>() {
            self.rules.set(item, None);
            item.map(|end| self.note_rules(end));
        }
        self.partition.leave(cx, v);
        self.shed(cx, number);
        self.catch_up(cx, 1 + removed.neighbors().len());
    }

    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.edge_changed(cx, u, v, pull(cx.weight(u, v)));
    }

    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.edge_changed(cx, u, v, -pull(cx.removed_weight()));
    }

    fn edge_reweighted<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        before: Weight,
    ) {
        self.edge_changed(cx, u, v, pull(cx.weight(u, v)) - pull(before));
    }

    fn pins_and_bans(&self) -> Option<&Rules> {
        Some(&self.rules)
    }

    fn permits_rule(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> Result<(), Error> {
        if let Item::Cluster(u, v) = item { self.permit(graph, rule, u, v) } else { Ok(()) }
    }

    fn rule_changed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        item: Item<Slot>,
        rule: Option<Rule>,
    ) {
        let Item::Cluster(u, v) = item else { return };
        self.set_rule(cx, u, v, rule);
        self.catch_up(cx, 1);
    }

    fn use_idle_time<W: Meter>(&mut self, cx: &mut Context<'_, W>, work: usize) {
        self.improve_everywhere(cx, work);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.partition.numbers.prefetch(v);
        self.lacking.prefetch(v);
    }

    answers!(|engine| engine.partition.count(), |engine, graph| {
        engine.rules.verify(
            graph,
            |item| matches!(item, Item::Cluster(u, v) if engine.are_together(u, v)),
        )?;
        let is_pinned = |v: Vertex| engine.rules.partners(v.slot(), Rule::Pin).next().is_some();
        super::verify_worthwhile(graph, |v| engine.partition.numbers[v.slot()], is_pinned)?;
        check_queries(engine, graph)
    });
}

impl ClusteringEngine for Local {
    fn pivot(&self, v: Slot) -> Slot {
        self.partition.around(v).first
    }

    fn cluster(&self, v: Slot) -> impl Iterator<Item = Slot> {
        self.partition.members(self.partition.numbers[v])
    }

    #[inline]
    fn lasting_number(&self, v: Slot) -> Option<u32> {
        Some(self.partition.numbers[v])
    }
}

impl Stored for Local {
    const NAME: &str = "clustering-local";

    fn state(&self, _graph: &Graph) -> saved::State {
        let mut state = saved::State::default();
        self.effort.save_to(&mut state);
        self.rules.save_to(&mut state);
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let clusters: Vec<(Slot, u32)> = state.numbers(graph, graph.slot_bound())?;
        if clusters.len() != graph.vertex_count() {
            return None;
        }
        let mut partition = Partition::for_numbers(clusters.iter().map(|&(_, number)| number));
        for (v, number) in clusters {
            partition.join(cx, v, number);
        }
        for (u, v, weight) in graph.weighted_edges() {
            if partition.numbers[u.slot()] == partition.numbers[v.slot()] {
                partition.add_pull(u.slot(), v.slot(), pull(weight));
            }
        }
        let rules = Rules::load_from(state, graph, Pinnable::Cluster)?;
        for (rule, item) in rules.all() {
            if let (Rule::Pin, Item::Cluster(u, v)) = (rule, item) {
                partition.set_pinned(u, true);
                partition.set_pinned(v, true);
            }
        }
        let lacking = PerVertex::filled(graph.slot_bound(), 1);
        Some(Self { partition, rules, lacking, ..Self::with(Effort::load_from(state)?) })
    }
}
