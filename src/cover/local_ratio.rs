//! A weighted vertex cover by local ratio: Censor-Hillel, Dafni, Kolobov, Paz and Schwartzman §3.1.
//!
//! **Idea.** Each edge has a price, which both its ends pay out of their weight. The cover is the
//! vertices with nothing left. An edge whose ends both have something left charges them as much as
//! the poorer has, and a removed edge refunds its price.
//!
//! **Invariant.** Every edge has an end with nothing left. The prices prove a factor of 2.
//!
//! **Bound.** An insertion is O(1). An end that a refund takes out of the cover scans its neighbours: O(Δ).
//!
//! **Departures.** The refund reaches a vertex even if it has no edge left, and a new charge adds to
//! an edge's price instead of replacing it. As printed, both lose weight for good.

use std::num::NonZeroU64;

use hashbrown::HashMap;

use super::query::{self, CoverEngine, CoverProblem};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{Context, Engine, Meter, PerVertex, Removed, answers};
use crate::graph::{Graph, Slot, Vertex};

/// A vertex cover of at most twice the least weight (`cover`). A new vertex weighs 1.
///
/// # Complexity
/// O(1) for an inserted edge, and O(Δ) for each edge that an update removes. A change of weight takes
/// O(Δ) if it rises and O(Δ²) if it falls.
///
/// # Example
/// ```
/// use symbreak::{Cover, Keyed};
///
/// let mut links = Keyed::new(Cover::default());
/// links.insert_edge("core", "edge")?;
/// links.set_cover_weight("core", 10)?; // the cost of a monitor there
/// assert!(links.cover().eq([&"edge"]));
/// links.set_cover_weight("edge", 50)?;
/// assert!(links.cover().eq([&"core"]));
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct LocalRatio {
    weights: PerVertex<u64>,
    accounts: PerVertex<Account>,
    /// The positive prices, by the edge's ends with the smaller first.
    prices: HashMap<(Slot, Slot), u64>,
    size: usize,
    total_weight: u128,
}

#[derive(Clone, Copy, Debug, Default)]
struct Account {
    remaining: u64,
    priced_edges: u32,
    /// The XOR of the other ends of those edges. It names the end if there is only one, as with equal
    /// weights, and so spares most removals a look-up of the price.
    partners: u32,
}

impl Account {
    #[inline(always)]
    fn may_pay_for(self, other: Slot) -> bool {
        (self.priced_edges > 1) | ((self.priced_edges == 1) & (self.partners == other.number()))
    }
}

impl LocalRatio {
    /// The edges with a positive price, which [`verify`](super::verify) takes as its proof. O(m).
    pub fn prices(
        &self,
        graph: &Graph,
    ) -> impl Iterator<Item = (Vertex, Vertex, u64)> + Clone + std::fmt::Debug {
        let priced = graph.edges().filter(|&(u, v)| self.may_have_price(u.slot(), v.slot()));
        priced.filter_map(|(u, v)| Some((u, v, *self.prices.get(&(u.slot(), v.slot()))?)))
    }

    fn init(&mut self, v: Slot) {
        self.weights.init(v, 1);
        self.accounts.init(v, Account { remaining: 1, ..Account::default() });
    }

    /// The one place where a vertex enters or leaves the cover.
    fn set_remaining<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, remaining: u64) {
        let was_member: bool = std::mem::replace(&mut self.accounts[v].remaining, remaining) == 0;
        let weight = u128::from(self.weights[v]);
        match (was_member, remaining == 0) {
            (false, true) => {
                (self.size, self.total_weight) = (self.size + 1, self.total_weight + weight)
            }
            (true, false) => {
                (self.size, self.total_weight) = (self.size - 1, self.total_weight - weight)
            }
            _ => return,
        }
        cx.report(v, was_member.then_some(0), (!was_member).then_some(0));
    }

    /// Covers the edge if nothing does.
    #[inline(always)]
    fn charge<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let amount: u64 = self.accounts[u].remaining.min(self.accounts[v].remaining);
        if amount > 0 {
            self.raise_price(cx, u, v, amount);
        }
    }

    #[inline(always)]
    fn raise_price<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot, amount: u64) {
        let price: &mut u64 = self.prices.entry((u.min(v), u.max(v))).or_default();
        if std::mem::replace(price, *price + amount) == 0 {
            self.count_priced_edge(u, v, 1);
        }
        for end in [u, v] {
            self.set_remaining(cx, end, self.accounts[end].remaining - amount);
        }
    }

    #[inline(always)]
    fn may_have_price(&self, u: Slot, v: Slot) -> bool {
        self.accounts[u].may_pay_for(v) & self.accounts[v].may_pay_for(u)
    }

    /// Returns whether the edge had a price.
    #[inline(always)]
    fn refund<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) -> bool {
        let price = self.may_have_price(u, v).then(|| self.prices.remove(&(u.min(v), u.max(v))));
        let Some(price) = price.flatten() else { return false };
        self.count_priced_edge(u, v, -1);
        for end in [u, v] {
            self.set_remaining(cx, end, self.accounts[end].remaining + price);
        }
        true
    }

    fn count_priced_edge(&mut self, u: Slot, v: Slot, change: i32) {
        for (end, other) in [(u, v), (v, u)] {
            let account: &mut Account = &mut self.accounts[end];
            account.priced_edges = account.priced_edges.strict_add_signed(change);
            account.partners ^= other.number();
        }
    }

    /// Covers the edges of `v`. Once it is a member itself, all the rest are covered.
    #[inline(never)]
    fn cover_edges_of<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        for &w in cx.graph().adjacent(v) {
            if self.contains(v) {
                return;
            }
            cx.count(1);
            self.charge(cx, v, w);
        }
    }
}

impl Engine for LocalRatio {
    type Problem = CoverProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self::default();
        cx.graph().vertices().for_each(|v| self.init(v.slot()));
        cx.graph().non_isolated().iter().for_each(|&v| self.cover_edges_of(cx, v));
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.init(v);
        self.cover_edges_of(cx, v);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        cx.count(removed.neighbors().len());
        for &w in removed.neighbors() {
            let was_member: bool = self.contains(w);
            if self.refund(cx, removed.slot(), w) && was_member {
                self.cover_edges_of(cx, w);
            }
        }
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.charge(cx, u, v);
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let ends: [(Slot, bool); 2] = [u, v].map(|end| (end, self.contains(end)));
        if self.refund(cx, u, v) {
            // The edges of an end that was no member are all covered by their other ends.
            ends.into_iter().filter(|end| end.1).for_each(|(end, _)| self.cover_edges_of(cx, end));
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.accounts.prefetch(v);
    }

    answers!(|engine| engine.size, |engine, graph| {
        let weight = |v: Vertex| engine.weight(v.slot());
        super::verify(graph, query::members(engine, graph), weight, engine.prices(graph))?;
        query::check_totals(engine, graph)
    });
}

impl CoverEngine for LocalRatio {
    #[inline]
    fn contains(&self, v: Slot) -> bool {
        self.accounts[v].remaining == 0
    }

    fn weight(&self, v: Slot) -> u64 {
        self.weights[v]
    }

    fn total_weight(&self) -> u128 {
        self.total_weight
    }

    /// Refunds edges of `v` until it can afford the rest, then charges anew.
    fn set_weight<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, weight: NonZeroU64) {
        let paid = |cover: &Self| cover.weights[v] - cover.accounts[v].remaining;
        let mut refunded: Vec<Slot> = Vec::new();
        for &w in cx.neighbors(v) {
            let was_member: bool = self.contains(w);
            if paid(self) > weight.get() && self.refund(cx, v, w) {
                branch!("cover: refund for a lower weight");
                refunded.extend(was_member.then_some(w));
            }
        }
        let remaining: u64 = weight.get() - paid(self);
        self.set_remaining(cx, v, 1); // Out of the total under the old weight.
        self.weights[v] = weight.get();
        self.set_remaining(cx, v, remaining);
        [v].into_iter().chain(refunded).for_each(|w| self.cover_edges_of(cx, w));
    }
}

/// The saved weights: each vertex whose weight is not 1, with that weight.
const WEIGHTS: Field<Vec<(u32, u64)>> = Field::new("weights");
/// The saved proof of the cover: the two ends and the price of each edge that has a price.
const PRICES: Field<Vec<(u32, u32, u64)>> = Field::new("prices");

impl Stored for LocalRatio {
    const NAME: &str = "cover";

    fn state(&self, graph: &Graph) -> saved::State {
        let mut prices: Vec<(u32, u32, u64)> = self
            .prices(graph)
            .map(|(u, v, price)| (u.slot().number(), v.slot().number(), price))
            .collect();
        prices.sort_unstable();
        let mut state = saved::State::default();
        state.put(WEIGHTS, saved::non_default_values(graph, |v| self.weights[v], |_| 1));
        state.put(PRICES, prices);
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let mut engine = Self::default();
        for v in graph.vertices() {
            engine.init(v.slot());
        }
        for (v, weight) in state.get_by_vertex(WEIGHTS, graph)? {
            if weight == 0 {
                return None;
            }
            engine.weights[v] = weight;
            engine.accounts[v].remaining = weight;
        }
        // The cover follows from the prices: a vertex joins when they have used up its weight.
        for (u, v, price) in state.get(PRICES)? {
            let [u, v] = [u, v].map(Slot::new);
            let can_pay = |end: Slot| (1..=engine.accounts[end].remaining).contains(&price);
            if !(graph.has_edge(u, v) && can_pay(u) && can_pay(v)) {
                return None;
            }
            engine.raise_price(cx, u, v, price);
        }
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for LocalRatio {
    fn audit(&self, graph: &Graph) {
        assert_eq!(self.prices(graph).count(), self.prices.len());
        for v in graph.vertices().map(Vertex::slot) {
            let paid =
                graph.adjacent(v).iter().filter_map(|&w| self.prices.get(&(v.min(w), v.max(w))));
            assert_eq!(paid.sum::<u64>() + self.accounts[v].remaining, self.weights[v]);
        }
    }
}
