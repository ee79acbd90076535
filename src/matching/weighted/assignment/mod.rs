//! The best matching of a bipartite graph, by the Hungarian method with shortest augmenting paths.
//!
//! **Idea.** Each edge has a *value*, which the objective derives from its weight. Each vertex has a
//! *price*, which is its dual variable in the linear program. The prices prove that the matching is the
//! best, and most updates leave that proof standing. Otherwise the update leaves one or two vertices
//! *unsettled*: a vertex is over its capacity, or has both spare capacity and a price. One search from each
//! such vertex changes prices and pairs until the proof holds again.
//!
//! **Invariant.** This is complementary slackness, and by duality no matching has a larger total value.
//! 1. An unmatched edge is worth at most the prices of its two ends.
//! 2. A matched edge is worth at least the prices of its two ends, less the inertia.
//! 3. No price is negative, and a vertex with spare capacity has the price 0.
//!
//! Pinned and banned edges are left out of all three.
//!
//! **Bound.** A search is Dijkstra's algorithm, in O(m log n). It ends at the nearest vertex with spare
//! capacity or where a price reaches 0, and so is nearly always tiny.
//!
//! **Departures.** The textbook solves a complete square matrix once. Here the graph may be sparse and
//! unbalanced, vertices have capacities, and the prices outlast an update.
//!
//! | File | Job |
//! |---|---|
//! | `search.rs`, `queue.rs` | One search |
//! | `updates.rs` | What each update does to the invariant |
//! | `deferred.rs` | One repair after many updates |
//! | `from_scratch.rs`, `candidates.rs` | The first solution |
//! | `sides.rs` | Which vertex is on which side |
//! | `saving.rs` | The saved form |

mod candidates;
mod deferred;
mod from_scratch;
mod queue;
mod saving;
mod search;
mod sides;
#[cfg(test)]
mod tests;
mod updates;

use candidates::Candidates;
use deferred::Pending;
use search::{Change, Search, SearchInput};
use sides::Sides;

use super::Objective;
use super::pairs::Pairs;
use super::query::{self, WeightedMatchingEngine};
use super::verify::{Claim, verify_prices};
use crate::engine::{Context, Meter, PerVertex, Violation};
use crate::graph::{Error, Graph, IntoWeight, Side, Slot, Total, Vertex, Weight};
use crate::matching::MatchingEngine;

/// The heaviest or cheapest matching of a bipartite graph, after every update (`assignment`).
///
/// The [`Objective`] says which matching is best. Vertices can have
/// [capacities](crate::Keyed::set_capacity), and pairs can be [pinned](crate::Keyed::pin) and banned.
///
/// # Sides
/// **An edge's first end is on the left, and its second on the right**, unless the side of one of its
/// ends has been [declared](crate::Keyed::declare_side). A vertex keeps its side for as long as it
/// exists, and an edge within one side is refused with [`Error::WrongSide`]. A vertex that is inserted
/// with its edges counts as their first end. In an existing graph, a component without a declared side
/// has its first vertex on the left.
///
/// # Complexity
/// O(m log n) in the worst case for each edge, and O(capacity) more for each pair that changes. The usual
/// update scans the neighbours of a few vertices. Searches are long when the matching is nearly perfect,
/// and the weights are equal or the number of pairs comes first.
///
/// Start from a [matrix](crate::Keyed::from_matrix) or a [list](crate::Keyed::from_weighted_edges) if you
/// have one. Insert a vertex [together with its edges](crate::Keyed::insert_with_weighted_neighbors), and
/// put many updates under [deferred repair](crate::Keyed::with_deferred_repair).
///
/// # Example
/// ```
/// use symbreak::{Keyed, matching::Assignment};
///
/// let mut reviews = Keyed::new(Assignment::default());
/// reviews.insert_weighted_edge("paper 1", "ada", 0.9)?;
/// reviews.insert_weighted_edge("paper 2", "ada", 0.8)?;
/// reviews.insert_weighted_edge("paper 1", "bo", 0.7)?;
/// assert_eq!(reviews.mate("ada"), Some(&"paper 2"));
/// reviews.set_capacity("ada", 5)?;
/// assert!(reviews.mates("ada").eq([&"paper 1", &"paper 2"]));
/// assert_eq!(reviews.matching_weight().to_string(), "1.7");
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Assignment {
    /// The matching, with the objective, the capacities, the pins and the bans.
    pairs: Pairs,
    /// The price of each vertex, in millionths.
    prices: PerVertex<i128>,
    sides: Sides,
    /// How much more than its value a matched edge counts, in millionths.
    inertia: i64,
    /// Scratch space for the searches.
    search: Search,
    /// What a scope of deferred repair has broken so far.
    pending: Pending,
}

impl Assignment {
    /// An engine with this objective. The default is [`Objective::MaxWeight`].
    pub fn new(objective: Objective) -> Self {
        let mut engine = Self::default();
        engine.pairs.objective = objective;
        engine
    }

    /// Makes the pairs stay put: a change that is not forced must gain more than `inertia` for each
    /// pair that it breaks. It is an error if `inertia` is negative or no [`Weight`].
    ///
    /// The total is then within `inertia · k` of the best, where k is the number of pairs in this
    /// matching. An objective that puts the number of pairs first still gets the most pairs. The first
    /// solution of an existing graph is exact.
    ///
    /// # Example
    /// ```
    /// use symbreak::Keyed;
    /// use symbreak::matching::{Assignment, Objective};
    ///
    /// let mut rides = Keyed::new(Assignment::new(Objective::MinCost).with_inertia(1.0)?);
    /// rides.insert_weighted_edge("ada", "van", 5.0)?;
    /// rides.insert_weighted_edge("ada", "bus", 4.5)?; // not worth a new message
    /// assert_eq!(rides.mate("ada"), Some(&"van"));
    /// rides.insert_weighted_edge("ada", "taxi", 3.0)?;
    /// assert_eq!(rides.mate("ada"), Some(&"taxi"));
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn with_inertia(mut self, inertia: impl IntoWeight) -> Result<Self, Error> {
        self.inertia = inertia.into_weight()?.millionths();
        if self.inertia < 0 {
            return Err(Error::Unsupported("inertia cannot be negative"));
        }
        if Weight(self.inertia).is_unbounded() {
            return Err(Error::InvalidWeight);
        }
        Ok(self)
    }

    /// Makes a [ban](crate::Keyed::ban) on a pair need no edge. It then ends only when it is lifted, or
    /// when one of its two vertices is removed. By default a ban ends with its edge.
    ///
    /// # Example
    /// ```
    /// use symbreak::{Item, Keyed, matching::Assignment};
    ///
    /// let mut rides = Keyed::new(Assignment::default().with_lasting_bans());
    /// rides.insert_edge("ada", "van")?;
    /// rides.ban(Item::Pair("ada", "van"))?; // Ada refuses this van.
    /// rides.remove_edge("ada", "van")?; // It drives out of range,
    /// rides.insert_edge("ada", "van")?; // and comes back.
    /// assert_eq!(rides.mate("ada"), None);
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn with_lasting_bans(mut self) -> Self {
        self.pairs.rules.has_lasting_bans = true;
        self
    }

    /// What this engine optimizes.
    #[inline]
    pub fn objective(&self) -> Objective {
        self.pairs.objective
    }

    /// The price of `v`, as [`Dynamic::price`](crate::Dynamic::price) describes it.
    pub(super) fn public_price(&self, v: Slot) -> Result<Weight, Error> {
        if self.objective().counts_pairs() {
            return Err(Error::Unsupported(
                "prices are weights only under the objective max-weight",
            ));
        }
        let mut price: i128 = self.prices[v];
        // What a pair is worth beyond its ends' prices goes to an end of capacity 1. That end has no other
        // pair, so this harms no other edge. Of two such ends, the left one takes it.
        if let &[(mate, weight)] = self.pairs.of(v)
            && self.pairs.usable_capacity(v) == 1
            && (self.leads_pair(v, mate) || self.pairs.usable_capacity(mate) > 1)
        {
            price += self.surplus(v, mate, weight).max(0);
        }
        Weight::from_millionths(price.try_into().unwrap_or(i64::MAX))
    }

    /// How much more an edge of this weight is worth than the prices of its ends.
    #[inline(always)]
    fn surplus(&self, u: Slot, v: Slot, weight: Weight) -> i128 {
        self.objective().value(weight) - self.prices[u] - self.prices[v]
    }

    /// Whether the invariant allows an edge of this weight to be matched.
    #[inline]
    fn may_be_matched(&self, u: Slot, v: Slot, weight: Weight) -> bool {
        self.objective().value(weight) > 0
            && self.surplus(u, v, weight) >= -i128::from(self.inertia)
    }

    /// Whether `v` is within its capacity, and has no price unless it is at its capacity.
    #[inline(always)]
    fn is_settled(&self, v: Slot) -> bool {
        let spare: i64 = self.pairs.spare_capacity(v);
        spare == 0 || spare > 0 && self.prices[v] == 0
    }

    /// Searches from `v` until `v` is settled. No search unsettles another vertex. With `candidates`, the
    /// searches scan only the most promising edges of each vertex.
    #[inline]
    fn settle<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        mut candidates: Option<&mut Candidates>,
    ) {
        while !self.is_settled(v) {
            let input =
                SearchInput { graph: cx.graph(), pairs: &self.pairs, inertia: self.inertia };
            let work: usize =
                self.search.run(input, &mut self.prices, candidates.as_deref_mut(), v);
            cx.count(work);
            branch!("assignment: long path", self.search.path.len() > 3);
            while let Some(change) = self.search.path.pop() {
                match change {
                    Change::Match(a, b, weight) => self.add_pair(cx, a, b, weight),
                    Change::Unmatch(a, b) => self.remove_pair(cx, a, b),
                }
            }
        }
    }

    /// Matches `u` with `v`, whatever their capacities, and reports that.
    fn add_pair<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot, weight: Weight) {
        self.pairs.add(u, v, weight.0);
        self.report(cx, u, v, true);
    }

    /// Unmatches `u` and `v`, and reports that.
    fn remove_pair<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.pairs.remove(u, v);
        self.report(cx, u, v, false);
    }

    /// Tells the change feed that a pair has come or gone, with its left end first.
    fn report<W: Meter>(&self, cx: &mut Context<'_, W>, u: Slot, v: Slot, is_matched: bool) {
        let (left, right) = if self.leads_pair(u, v) { (u, v) } else { (v, u) };
        cx.report_pair(left, right, is_matched);
    }

    /// Hands the sides, the pairs and the prices to the verifiers.
    fn check(&self, graph: &Graph) -> Result<(), Violation> {
        self.sides.verify(graph)?;
        let claim = Claim {
            objective: self.objective(),
            pair_bonus: self.objective().bonus(),
            inertia: Weight(self.inertia),
        };
        let capacity = |v: Vertex| self.capacity(v.slot());
        let is_fixed = |u: Vertex, v: Vertex| self.pairs.rule_on(u.slot(), v.slot()).is_some();
        let price = |v: Vertex| self.prices[v.slot()];
        query::check(self, graph, |pairs| {
            verify_prices(graph, &mut pairs.into_iter(), &capacity, &is_fixed, claim, &price)
        })
    }
}

impl MatchingEngine for Assignment {
    #[inline]
    fn mate(&self, v: Slot) -> Option<Slot> {
        self.all_mates(v).next()
    }

    fn all_mates(&self, v: Slot) -> impl Iterator<Item = Slot> {
        self.pairs.all_of(v)
    }

    #[inline]
    fn leads_pair(&self, u: Slot, _v: Slot) -> bool {
        self.sides.of(u) == Some(Side::Left)
    }
}

impl WeightedMatchingEngine for Assignment {
    fn total_weight(&self) -> Total {
        Total(self.pairs.weight)
    }

    fn capacity(&self, v: Slot) -> u32 {
        self.pairs.capacity(v)
    }

    fn set_capacity<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        capacity: u32,
    ) -> Result<(), Error> {
        self.pairs.set_capacity(cx.graph(), v, capacity)?;
        self.settle_or_defer(cx, v);
        Ok(())
    }
}
