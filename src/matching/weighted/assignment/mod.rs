//! The heaviest matching of a bipartite graph, by the Hungarian method, one vertex at a time.
//!
//! **Idea.** Keep a price on each vertex. An update leaves at most two vertices in the wrong: one has a price and
//! room for another pair, or one is in a pair too many. One search from each puts that right (`search.rs`).
//!
//! **Invariant.** An unmatched edge weighs at most its ends' prices, a matched one at least that, and a vertex with
//! room has the price 0. By linear programming duality, no matching is heavier.
//!
//! **Bound.** A search is Dijkstra's, in O(m log n). It ends at the nearest vertex with room or where a price reaches
//! 0, and so is nearly always tiny.

mod search;

use search::Search;

use super::pairs::Pairs;
use super::query::{self, WeightedMatchingEngine};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{Context, Engine, Meter, PerVertex, Removed, Rules, Violation, answers};
use crate::graph::{Error, Graph, Item, Rule, Slot, Total, Vertex, Weight};
use crate::matching::{MatchingEngine, MatchingProblem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Left,
    Right,
}

const SIDES: [Side; 2] = [Side::Left, Side::Right];

/// The heaviest matching of a bipartite graph, after every update (`assignment`).
///
/// **An edge's first end is on the left, and its second on the right.** A vertex keeps the side of its first edge
/// for as long as it exists, and an edge that contradicts that is refused with [`Error::WrongSide`]. A vertex that is
/// inserted with its edges is their first end. In an existing graph, the first vertex of each component is on the left.
///
/// Vertices can have [capacities](crate::Keyed::set_capacity). The proof is a [price](crate::Keyed::price) on each.
///
/// # Complexity
/// O(m log n) in the worst case for each edge, and O(capacity) more for each pair that changes. The usual update scans
/// the neighbours of a few vertices. Equal weights and a nearly perfect matching make the searches long.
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
    pairs: Pairs,
    /// In millionths.
    prices: PerVertex<i64>,
    sides: PerVertex<Option<Side>>,
    search: Search,
}

impl Assignment {
    /// What a pair weighs beyond its ends' prices goes to an end of capacity 1, which harms no other edge.
    pub(super) fn price(&self, v: Slot) -> Weight {
        match self.pairs.of(v) {
            &[(mate, weight)]
                if self.pairs.places(v) == 1
                    && (self.leads_pair(v, mate) || self.pairs.places(mate) > 1) =>
            {
                Weight(weight.0 - self.prices[mate])
            }
            _ => Weight(self.prices[v]),
        }
    }

    fn pair<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot, weight: i64) {
        self.pairs.add(u, v, weight);
        self.report(cx, u, v, true);
    }

    fn unpair<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.pairs.remove(u, v);
        self.report(cx, u, v, false);
    }

    fn report<W: Meter>(&self, cx: &mut Context<'_, W>, u: Slot, v: Slot, is_matched: bool) {
        let (left, right) = if self.leads_pair(u, v) { (u, v) } else { (v, u) };
        cx.report_pair(left, right, is_matched);
    }

    /// Searches from `v` until it is in no pair too many, and has a price only if it has no room.
    #[inline]
    fn settle<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        while self.pairs.room(v) < 0 || self.pairs.room(v) > 0 && self.prices[v] > 0 {
            self.search.run(cx, &self.pairs, &mut self.prices, v);
            branch!("assignment: long path", self.search.path.len() > 3);
            while let Some((a, b, weight)) = self.search.path.pop() {
                match weight {
                    Some(weight) => self.pair(cx, a, b, weight),
                    None => self.unpair(cx, a, b),
                }
            }
        }
    }

    /// The edge has this rule and this weight now; one that has gone weighs 0. Its ends are left to be settled.
    fn revise<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        rule: Option<Rule>,
        weight: i64,
    ) {
        let (was_paired, before) = (self.pairs.contains(u, v), self.pairs.rule_on(u, v));
        if was_paired {
            self.unpair(cx, u, v);
        }
        if before.or(rule).is_some() {
            self.pairs.set_rule(u, v, rule, weight);
            if (before == Some(Rule::Pin)) != (rule == Some(Rule::Pin)) {
                self.report(cx, u, v, rule == Some(Rule::Pin));
            }
        }
        // What still may be matched stays so.
        let least: i64 =
            self.prices[u] + self.prices[v] + i64::from(!was_paired && before != Some(Rule::Pin));
        if rule.is_none() && weight >= least.max(1) {
            self.pair(cx, u, v, weight);
        }
    }

    /// An end that is in a pair too many goes first, since its path may end at the other.
    fn settle_ends<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let ends: [Slot; 2] = if self.pairs.room(u) < 0 { [u, v] } else { [v, u] };
        ends.into_iter().for_each(|end| self.settle(cx, end));
    }

    /// Gives a vertex without pairs the least price that covers its edges.
    fn cover_edges<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        cx.count(cx.degree(v));
        let edges = cx.graph().adjacent_with_weights(v);
        self.prices[v] = edges.map(|(w, weight)| weight.0 - self.prices[w]).fold(0, i64::max);
    }
}

/// The side of each vertex with an edge, if the graph is bipartite.
fn sides_of(graph: &Graph) -> Result<PerVertex<Option<Side>>, Error> {
    let (mut sides, mut stack) = (PerVertex::filled(graph.slot_bound(), None), Vec::new());
    for first in graph.vertices().map(Vertex::slot).filter(|&v| graph.degree_at(v) > 0) {
        stack.extend(sides[first].is_none().then_some((first, Side::Left)));
        while let Some((v, side)) = stack.pop() {
            let other: Side = if side == Side::Left { Side::Right } else { Side::Left };
            match sides[v].replace(side) {
                None => stack.extend(graph.adjacent(v).iter().map(|&w| (w, other))),
                Some(before) if before == other => return Err(Error::WrongSide(graph.handle(v))),
                Some(_) => {}
            }
        }
    }
    Ok(sides)
}

impl Engine for Assignment {
    type Problem = MatchingProblem;

    fn accepts(&self, graph: &Graph) -> Result<(), Error> {
        sides_of(graph).map(drop)
    }

    #[inline]
    fn permits_edge(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        self.pairs.permit_weight(graph, ends, weight)?;
        let on_other_side = |(end, side): (Option<Slot>, Side)| {
            end.filter(|&v| self.sides[v].is_some_and(|own| own != side))
        };
        ends.into_iter()
            .zip(SIDES)
            .find_map(on_other_side)
            .map_or(Ok(()), |v| Err(Error::WrongSide(graph.handle(v))))
    }

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        let sides = sides_of(graph).expect("the graph was accepted");
        let left: Vec<Slot> = sides.slots().filter(|&v| sides[v] == Some(Side::Left)).collect();
        let prices = PerVertex::filled(graph.slot_bound(), 0);
        *self = Self { pairs: Pairs::none(graph), prices, sides, search: Search::default() };
        left.iter().for_each(|&v| self.cover_edges(cx, v));
        left.iter().for_each(|&v| self.settle(cx, v));
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.pairs.insert_vertex(v);
        self.prices.init(v, 0);
        self.sides.init(v, (cx.degree(v) > 0).then_some(Side::Left));
        cx.neighbors(v).iter().for_each(|&w| self.sides[w] = Some(Side::Right));
        self.cover_edges(cx, v);
        self.settle(cx, v);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        let mut others: Vec<Slot> = self.pairs.ruled_with(v);
        others.extend(self.pairs.of(v).iter().rev().map(|&(mate, _)| mate));
        others.iter().for_each(|&w| self.revise(cx, v, w, None, 0));
        others.into_iter().for_each(|w| self.settle(cx, w));
    }

    #[inline]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        [self.sides[u], self.sides[v]] = SIDES.map(Some);
        let Weight(weight) = cx.weight(u, v);
        if weight > self.prices[u] + self.prices[v] {
            self.pair(cx, u, v, weight);
            self.settle_ends(cx, u, v);
        }
    }

    #[inline]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.revise(cx, u, v, None, 0);
        self.settle_ends(cx, u, v);
    }

    fn edge_reweighted<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        _before: Weight,
    ) {
        self.rule_changed(cx, Item::Pair(u, v), self.pairs.rule_on(u, v));
    }

    fn pins_and_bans(&self) -> Option<&Rules> {
        Some(&self.pairs.rules)
    }

    fn permits_rule(&self, graph: &Graph, rule: Rule, item: Item<Slot>) -> Result<(), Error> {
        self.pairs.permit_rule(graph, rule, item)
    }

    fn rule_changed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        item: Item<Slot>,
        rule: Option<Rule>,
    ) {
        let Item::Pair(u, v) = item else { return };
        self.revise(cx, u, v, rule, cx.weight(u, v).0);
        self.settle_ends(cx, u, v);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.prices.prefetch(v);
        self.sides.prefetch(v);
    }

    answers!(|engine| engine.pairs.count, |engine, graph| {
        let sides = |(u, v): &(Vertex, Vertex)| [u, v].map(|end| engine.sides[end.slot()]);
        if let Some((u, v)) =
            graph.edges().find(|edge| !SIDES.iter().all(|&side| sides(edge).contains(&Some(side))))
        {
            return Err(Violation::new("an edge does not join the two sides", [u, v]));
        }
        let (capacity, price) =
            (|v: Vertex| engine.capacity(v.slot()), |v: Vertex| engine.price(v.slot()));
        let is_fixed = |u: Vertex, v: Vertex| engine.pairs.rule_on(u.slot(), v.slot()).is_some();
        query::check(engine, graph, |pairs| {
            super::verify_heaviest(graph, pairs, capacity, is_fixed, price)
        })
    });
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
        self.sides[u] == Some(Side::Left)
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
        self.pairs.set_capacity(cx.graph(), v, capacity).map(|()| self.settle(cx, v))
    }
}

/// The saved left side: each vertex with its price in millionths. The prices prove optimality.
const LEFT: Field<Vec<(u32, i64)>> = Field::new("left");
/// The saved right side, in the same form as the left side.
const RIGHT: Field<Vec<(u32, i64)>> = Field::new("right");

impl Stored for Assignment {
    const NAME: &str = "assignment";

    fn state(&self, graph: &Graph) -> saved::State {
        let mut state = saved::State::default();
        for (side, field) in [(Side::Left, LEFT), (Side::Right, RIGHT)] {
            let mut prices: Vec<(u32, i64)> = Vec::new();
            for v in graph.vertices().map(Vertex::slot) {
                if self.sides[v] == Some(side) {
                    prices.push((v.number(), self.price(v).0));
                }
            }
            state.put(field, prices);
        }
        self.pairs.save_to(&mut state, graph);
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let mut prices: PerVertex<i64> = PerVertex::filled(graph.slot_bound(), 0);
        let mut sides: PerVertex<Option<Side>> = PerVertex::filled(graph.slot_bound(), None);
        for (side, field) in [(Side::Left, LEFT), (Side::Right, RIGHT)] {
            for (v, price) in state.get_by_vertex(field, graph)? {
                sides[v] = Some(side);
                prices[v] = Weight::from_millionths(price).ok()?.0;
            }
        }
        let pairs: Pairs = Pairs::load_from(state, graph)?;
        let engine = Self { pairs, prices, sides, search: Search::default() };
        // Some prices are derived from the mate's price, so the verifier would never see a forged
        // value that is stored for them.
        for v in graph.vertices().map(Vertex::slot) {
            if engine.price(v).0 != engine.prices[v] {
                return None;
            }
        }
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for Assignment {
    const WEIGHTS: &[f64] = &[-1.0, 0.0, 1.0, 1.0, 1.0, 2.0, 2.5, 3.0, 0.87, 7.0];

    /// The even keys are on the left.
    fn adapt(update: crate::Update<u32>) -> Option<crate::Update<u32>> {
        Some(update.ends().map_or(update, |[&u, &v]| update.with_ends(u & !1, v | 1)))
    }

    fn audit(&self, graph: &Graph) {
        self.pairs.audit(graph);
    }
}
