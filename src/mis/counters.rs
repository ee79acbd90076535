//! The steps of the counter algorithm, which [`Counter`](super::Counter) runs on the whole graph
//! and [`GuptaKhan`](super::GuptaKhan) on its light vertices.
//!
//! Every vertex counts its light member neighbours, and a light vertex is a member exactly when
//! that count is 0. A heavy vertex has a count but is in nobody's count. These steps never move
//! one; they list it in `disturbed` when its count may allow or forbid its membership.

use super::query::report;
use crate::engine::saved::{self, Field};
use crate::engine::{Context, Meter, PerVertex, Removed};
use crate::graph::Slot;

/// Which end leaves the set when a new edge joins two members. Ties evict the smaller slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Eviction {
    /// The end with more neighbours. This gives the largest sets.
    #[default]
    HigherDegree,
    /// The end with fewer neighbours. This gives the cheapest updates.
    LowerDegree,
    /// The end with the smaller slot.
    SmallerId,
}

/// The saved eviction rule, by its [name](Eviction::name).
const EVICTION: Field<String> = Field::new("eviction");

impl Eviction {
    /// The name of this rule in a saved state.
    fn name(self) -> &'static str {
        match self {
            Self::HigherDegree => "higher-degree",
            Self::LowerDegree => "lower-degree",
            Self::SmallerId => "smaller-id",
        }
    }

    /// Adds this rule to a saved state.
    pub(super) fn save_to(self, state: &mut saved::State) {
        state.put(EVICTION, self.name().to_owned());
    }

    /// The rule in a saved state, or `None` if the rule is missing or has an unknown name.
    pub(super) fn load_from(state: &saved::State) -> Option<Self> {
        let name: String = state.get(EVICTION)?;
        let all = [Self::HigherDegree, Self::LowerDegree, Self::SmallerId];
        all.into_iter().find(|rule| rule.name() == name)
    }

    #[inline]
    pub(super) fn choose<W: Meter>(self, cx: &Context<'_, W>, u: Slot, v: Slot) -> Slot {
        let (smaller, larger) = (u.min(v), u.max(v));
        let smaller_leaves: bool = match self {
            Self::HigherDegree => cx.degree(smaller) >= cx.degree(larger),
            Self::LowerDegree => cx.degree(smaller) <= cx.degree(larger),
            Self::SmallerId => true,
        };
        std::hint::select_unpredictable(smaller_leaves, smaller, larger)
    }
}

/// The count and two flags in one word, so that a scan of neighbours reads four bytes for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct State(u32);

impl State {
    const MEMBER: u32 = 1;
    const HEAVY: u32 = 2;
    const ONE: u32 = 4;
    /// Between updates, every light member is exactly this, and no vertex is 0.
    const LIGHT_MEMBER: Self = Self(Self::MEMBER);

    #[inline(always)]
    pub(super) fn is_member(self) -> bool {
        self.0 & Self::MEMBER != 0
    }

    #[inline(always)]
    pub(super) fn is_heavy(self) -> bool {
        self.0 & Self::HEAVY != 0
    }

    #[inline(always)]
    pub(super) fn has_light_member_neighbor(self) -> bool {
        self.0 >= Self::ONE
    }

    #[inline(always)]
    fn is_light_member(self) -> bool {
        self.0 & (Self::MEMBER | Self::HEAVY) == Self::MEMBER
    }

    /// What this vertex adds to the count of a neighbour.
    #[inline(always)]
    fn contribution(self) -> u32 {
        u32::from(self.is_light_member()) * Self::ONE
    }

    /// The same between updates, in fewer instructions.
    #[inline(always)]
    fn contribution_at_rest(self) -> u32 {
        u32::from(self == Self::LIGHT_MEMBER) * Self::ONE
    }

    /// Light, outside the set, and with a count of 0.
    #[inline(always)]
    fn must_enter(self) -> bool {
        self.0 == 0
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Counters {
    pub(super) states: PerVertex<State>,
    pub(super) size: usize,
    pub(super) disturbed: Vec<Slot>,
    /// Scratch space: the neighbours whose count a leaving member took to 0.
    released: Vec<Slot>,
}

impl Counters {
    /// Starts over: the greedy set among the vertices that are not `heavy`, beginning with `first`.
    pub(super) fn start<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        heavy: &[Slot],
        first: &[Slot],
    ) {
        let states = PerVertex::filled(cx.graph().slot_bound(), State::default());
        *self = Self { states, ..Self::default() };
        for &v in heavy {
            self.states[v].0 = State::HEAVY;
        }
        first.iter().for_each(|&v| self.admit(cx, v));
        for v in cx.graph().vertices() {
            cx.count(1);
            self.admit(cx, v.slot());
        }
    }

    /// Gives a new vertex its count. It is light, and outside the set until it is admitted.
    pub(super) fn count_vertex<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let count: u32 = cx.neighbors(v).iter().map(|&w| self.states[w].contribution()).sum();
        self.states.init(v, State(count));
    }

    pub(super) fn vertex_removed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        removed: &Removed<'_>,
    ) {
        let v: Slot = removed.slot();
        let state: State = self.states[v];
        if state.is_member() {
            self.flip(cx, v);
        }
        if state.is_light_member() {
            self.release(cx, removed.neighbors());
        }
        self.states[v] = State::default();
    }

    /// Returns whether that was all: no end is heavy, and no heavy vertex is disturbed.
    #[inline(always)]
    pub(super) fn edge_inserted<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        rule: &Eviction,
    ) -> bool {
        let (at_u, at_v) = (self.states[u], self.states[v]);
        self.states[u].0 = at_u.0 + at_v.contribution_at_rest();
        self.states[v].0 = at_v.0 + at_u.contribution_at_rest();
        let both = State(at_u.0 | at_v.0);
        if both == State::LIGHT_MEMBER {
            self.evict_one(cx, u, v, *rule);
            return self.disturbed.is_empty();
        }
        !both.is_heavy()
    }

    /// Returns whether that was all, in the same sense.
    #[inline(always)]
    pub(super) fn edge_removed<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
    ) -> bool {
        let (at_u, at_v) = (self.states[u], self.states[v]);
        let now_u = State(at_u.0 - at_v.contribution_at_rest());
        let now_v = State(at_v.0 - at_u.contribution_at_rest());
        (self.states[u], self.states[v]) = (now_u, now_v);
        let are_light: bool = !State(at_u.0 | at_v.0).is_heavy();
        // The end that kept the other out is a member, so at most one enters.
        if State(now_u.0.min(now_v.0)).must_enter() {
            self.enter(cx, std::hint::select_unpredictable(now_u.must_enter(), u, v));
            return are_light && self.disturbed.is_empty();
        }
        are_light
    }

    /// Lets `v` enter if it is light and no light member keeps it out.
    #[inline(always)]
    pub(super) fn admit<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        if self.states[v].must_enter() {
            self.enter(cx, v);
        }
    }

    #[inline(never)]
    fn enter<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.flip(cx, v);
        self.dominate(cx, v);
    }

    #[inline(never)]
    fn evict_one<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot, rule: Eviction) {
        let v: Slot = rule.choose(cx, u, v);
        self.flip(cx, v);
        self.release(cx, cx.graph().adjacent(v));
    }

    /// Changes the membership of `v`, and no count.
    #[inline(always)]
    pub(super) fn flip<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.states[v].0 ^= State::MEMBER;
        let entered: bool = self.states[v].is_member();
        self.size = if entered { self.size + 1 } else { self.size - 1 };
        report(cx, v, entered);
    }

    /// Counts the light member `v` at all its neighbours. Any member among them is heavy.
    #[inline(always)]
    fn dominate<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        for &w in cx.neighbors(v) {
            let state: &mut State = &mut self.states[w];
            state.0 += State::ONE;
            if state.is_member() {
                self.disturbed.push(w);
            }
        }
    }

    /// Takes a light member out of the counts of its neighbours, then admits those it kept out.
    #[inline(always)]
    fn release<W: Meter>(&mut self, cx: &mut Context<'_, W>, neighbors: &[Slot]) {
        cx.count(neighbors.len());
        if self.released.len() < neighbors.len() {
            self.released.resize(neighbors.len(), Slot::NONE);
        }
        // No branch here depends on a count, so the cache misses of the scan overlap.
        let mut released: usize = 0;
        for &w in neighbors {
            let state: &mut State = &mut self.states[w];
            state.0 -= State::ONE;
            self.released[released] = w;
            released += usize::from(!state.has_light_member_neighbor());
        }
        for i in 0..released {
            let w: Slot = self.released[i];
            if self.states[w].is_heavy() {
                self.disturbed.push(w);
            }
            self.admit(cx, w);
        }
    }

    /// Takes `v` out of the light graph. It keeps its membership unless a light entrant objects.
    pub(super) fn make_heavy<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.states[v].0 |= State::HEAVY;
        if self.states[v].is_member() {
            self.release(cx, cx.graph().adjacent(v));
        }
    }

    /// Puts `v`, which is outside the set, into the light graph.
    pub(super) fn make_light<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.states[v].0 &= !State::HEAVY;
        self.admit(cx, v);
    }
}

#[cfg(test)]
impl Counters {
    pub(super) fn audit(&self, graph: &crate::Graph) {
        assert!(self.disturbed.is_empty());
        for v in graph.vertices().map(|v| v.slot()) {
            let light_members =
                graph.adjacent(v).iter().filter(|&&w| self.states[w].is_light_member());
            assert_eq!(self.states[v].0 / State::ONE, light_members.count() as u32);
            assert!(!self.states[v].must_enter());
        }
    }
}
