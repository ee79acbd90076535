//! What each update does to the invariant.
//!
//! An update first makes its edge obey the invariant, by matching or unmatching it whatever the
//! capacities. That may unsettle the edge's ends, which are then settled by searches. Under deferred
//! repair, both steps are only noted.

use super::Assignment;
use super::sides::Sides;
use crate::engine::{Context, Engine, Meter, PerVertex, Removed, Rules, answers};
use crate::graph::{Error, Graph, Item, Rule, Side, Slot, Weight};
use crate::matching::MatchingProblem;

impl Assignment {
    /// Makes the pair of `u` and `v` obey the invariant under its new rule and weight. The weight is
    /// `None` if there is no edge. The two ends are left to be settled.
    ///
    /// Returns whether they may need that.
    fn revise_edge<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        rule: Option<Rule>,
        weight: Option<Weight>,
    ) -> bool {
        let old_rule: Option<Rule> = self.pairs.rule_on(u, v);
        let was_pinned: bool = old_rule == Some(Rule::Pin);
        let is_pinned: bool = rule == Some(Rule::Pin);
        let was_unpinned_pair: bool = self.pairs.contains(u, v);
        if was_unpinned_pair {
            self.remove_pair(cx, u, v);
        }
        if old_rule.is_some() || rule.is_some() {
            self.pairs.set_rule(u, v, rule, weight.map_or(0, Weight::millionths));
            if was_pinned != is_pinned {
                self.report(cx, u, v, is_pinned);
            }
        }
        let was_matched: bool = was_unpinned_pair || was_pinned;
        let (None, Some(weight)) = (rule, weight) else { return was_matched || is_pinned };
        // A pair stays if it may, so that the solution changes no more than it must.
        if was_matched && self.may_be_matched(u, v, weight) {
            self.add_pair(cx, u, v, weight);
            return true;
        }
        self.offer_edge(cx, u, v, weight) || was_matched
    }

    /// Matches an unmatched edge without a rule if it is worth more than its ends' prices, whatever their
    /// capacities. Returns whether it did.
    #[inline(always)]
    fn offer_edge<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        weight: Weight,
    ) -> bool {
        if self.surplus(u, v, weight) <= 0 {
            return false;
        }
        if self.pending.is_deferring {
            self.pending.note_edge(cx.graph(), u, v);
            return false;
        }
        self.add_pair(cx, u, v, weight);
        self.withhold_inertia(u, v, weight);
        true
    }

    /// Keeps the inertia from a pair that has just been matched by force, and has yet to earn its place.
    /// Otherwise its inertia would cancel that of the pair which it challenges. A search adds the inertia
    /// to every pair, so this one is recorded as worse by that much, until `grant_inertia`.
    #[inline]
    pub(super) fn withhold_inertia(&mut self, u: Slot, v: Slot, weight: Weight) {
        if self.inertia > 0 {
            self.pairs.remove(u, v);
            self.pairs.add(u, v, weight.0 - self.objective().gain(Weight(self.inertia)));
        }
    }

    /// Gives the pair of `u` and `v` its true weight again, if it has outlasted the searches.
    #[inline]
    pub(super) fn grant_inertia<W: Meter>(&mut self, cx: &Context<'_, W>, u: Slot, v: Slot) {
        if self.inertia > 0 && self.pairs.contains(u, v) {
            self.pairs.remove(u, v);
            self.pairs.add(u, v, cx.weight(u, v).0);
        }
    }

    /// Settles `v` now, or at the end of the scope of deferred repair.
    pub(super) fn settle_or_defer<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        if self.pending.is_deferring {
            self.pending.note_vertex(cx.graph(), v);
        } else {
            self.settle(cx, v, None);
        }
    }

    /// Settles both ends of an edge. An end that is over its capacity goes first, since its path may end
    /// at the other end and so save a search.
    fn settle_ends<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let ends: [Slot; 2] = if self.pairs.spare_capacity(u) < 0 { [u, v] } else { [v, u] };
        for end in ends {
            self.settle_or_defer(cx, end);
        }
        self.grant_inertia(cx, u, v);
    }

    /// Gives `v`, which has no pairs, the lowest price at which all its edges obey the invariant.
    pub(super) fn price_to_cover_edges<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        cx.count(cx.degree(v));
        let mut price: i128 = 0;
        for (neighbor, weight) in cx.graph().adjacent_with_weights(v) {
            price = price.max(self.objective().value(weight) - self.prices[neighbor]);
        }
        self.prices[v] = price;
    }
}

impl Engine for Assignment {
    type Problem = MatchingProblem;

    fn accepts(&self, graph: &Graph) -> Result<(), Error> {
        Sides::check_bipartite(graph)
    }

    #[inline]
    fn permits_edge(
        &self,
        graph: &Graph,
        ends: [Option<Slot>; 2],
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        self.pairs.permit_weight(graph, ends, weight)?;
        self.sides.permit_edge(graph, ends)
    }

    fn permits_side(&self, graph: &Graph, v: Slot, side: Side) -> Result<(), Error> {
        self.sides.permit(graph, v, side)
    }

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let graph: &Graph = cx.graph();
        *self = Self {
            pairs: self.pairs.restarted(graph),
            prices: PerVertex::filled(graph.slot_bound(), 0),
            sides: Sides::of_accepted_graph(graph),
            inertia: self.inertia,
            ..Self::default()
        };
        self.solve_from_scratch(cx);
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.pairs.insert_vertex(v);
        self.prices.init(v, 0);
        self.sides.insert_vertex(cx.graph(), v);
        if cx.degree(v) > 0 {
            self.price_to_cover_edges(cx, v);
            self.settle_or_defer(cx, v);
        }
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        let mut partners: Vec<Slot> = self.pairs.ruled_with(v);
        partners.extend(self.pairs.of(v).iter().rev().map(|&(mate, _)| mate));
        // All pairs of `v` must be gone before any search, or a search could walk through `v`.
        for &partner in &partners {
            self.revise_edge(cx, v, partner, None, None);
        }
        for partner in partners {
            self.settle_or_defer(cx, partner);
        }
    }

    #[inline]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.sides.insert_edge(cx.graph(), u, v);
        // A lasting ban may have been waiting for this edge.
        if self.pairs.rule_on(u, v).is_none() && self.offer_edge(cx, u, v, cx.weight(u, v)) {
            self.settle_ends(cx, u, v);
        }
    }

    #[inline]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        // Most edges are not matched and have no rule, and the invariant holds without them.
        if self.pairs.rules.is_empty() && !self.pairs.contains(u, v) {
            return;
        }
        if self.revise_edge(cx, u, v, self.pairs.rule_without_edge(u, v), None) {
            self.settle_ends(cx, u, v);
        }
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

    fn begin_deferring<W: Meter>(&mut self, _cx: &mut Context<'_, W>) {
        self.pending.is_deferring = true;
    }

    fn end_deferring<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.pending.is_deferring = false;
        self.repair_pending(cx);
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
        if self.revise_edge(cx, u, v, rule, cx.graph().weight_between(u, v)) {
            self.settle_ends(cx, u, v);
        }
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.prices.prefetch(v);
        self.sides.prefetch(v);
    }

    answers!(|engine| engine.pairs.count, Self::check);
}
