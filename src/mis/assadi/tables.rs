//! The data structure of §4.1: degree classes, and the one-hop and two-hop counters.
//!
//! **Invariant 1.** `one_hop` counts all member neighbours, except that a low vertex does not count
//! high ones. So a high vertex informs only its O(m^(3/4)) neighbours that are not low.
//!
//! **Invariant 2.** `two_hop` counts the member neighbours that are low or medium-low. Every high
//! vertex lists its *candidates*, the set L_2-hop: low neighbours outside the set at a count of 0.

use super::super::query::report;
use crate::engine::{Context, Meter, PerVertex, Phase, SparseMap, SparseSet};
use crate::graph::Slot;

/// By estimated degree: below m^(1/4), below m^(1/2), below m^(3/4), and the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    #[default]
    Low,
    MediumLow,
    MediumHigh,
    High,
}

impl Class {
    pub(crate) fn of(degree: usize, thresholds: [usize; 3]) -> Self {
        let passed: usize = thresholds.iter().filter(|&&from| degree >= from).count();
        [Self::Low, Self::MediumLow, Self::MediumHigh, Self::High][passed]
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct State {
    pub(super) one_hop: u32,
    two_hop: u32,
    /// Within a factor of two of the degree.
    estimate: u32,
    /// There are only O(m^(1/4)) high vertices.
    high_neighbor_count: u16,
    pub(super) class: Class,
    pub(super) is_member: bool,
}

impl State {
    #[inline(always)]
    pub(super) fn is_candidate(self) -> bool {
        (self.class == Class::Low) & !self.is_member & (self.two_hop == 0)
    }
}

/// The neighbours that a high vertex must find without scanning them all.
#[derive(Clone, Debug, Default)]
pub(super) struct Hub {
    pub(super) not_low: SparseSet,
    pub(super) candidates: SparseSet,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tables {
    pub(super) states: PerVertex<State>,
    pub(super) hubs: SparseMap<Hub>,
    pub(super) size: usize,
    /// Members that an entrant found among its neighbours.
    pub(super) marked: Vec<Slot>,
    phase: Phase,
    /// m^(1/4), m^(1/2) and m^(3/4).
    pub(super) thresholds: [usize; 3],
}

impl Tables {
    /// The tables of a graph with no member.
    pub(super) fn new<W: Meter>(cx: &mut Context<'_, W>) -> Self {
        let states = PerVertex::filled(cx.graph().slot_bound(), State::default());
        let mut tables = Self { states, ..Self::default() };
        tables.begin_phase(cx);
        tables
    }

    #[cold]
    fn begin_phase<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.phase = Phase::starting_at(cx.graph().edge_count());
        self.thresholds = [1, 2, 3].map(|quarters| self.phase.power(quarters, 4));
        cx.graph().non_isolated().iter().for_each(|&v| self.estimate_anew(cx, v));
    }

    /// Ends an update that changed the degrees of `touched`. No vertex enters or leaves.
    #[inline(always)]
    pub(super) fn maintain_classes<W: Meter>(&mut self, cx: &mut Context<'_, W>, touched: &[Slot]) {
        // First, or a new hub's many neighbours would all be high under the old thresholds.
        if self.phase.is_over(cx.graph().edge_count()) {
            self.begin_phase(cx);
        }
        for &v in touched {
            let (degree, estimate) = (cx.degree(v), self.states[v].estimate as usize);
            if (degree > 2 * estimate) | (2 * degree < estimate) {
                self.estimate_anew(cx, v);
            }
        }
    }

    #[inline]
    fn estimate_anew<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        cx.count(1);
        let degree: usize = cx.degree(v);
        self.states[v].estimate = degree as u32;
        let class: Class = Class::of(degree, self.thresholds);
        if class != self.states[v].class {
            self.change_class(cx, v, class);
        }
    }

    /// Withdraws what `v` adds to the tables under its old class, and adds it under the new.
    #[cold]
    fn change_class<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, class: Class) {
        let old: State = self.states[v];
        if old.is_member {
            self.inform_neighbors(cx, v, -1);
        }
        if self.hubs.remove(v).is_some() {
            branch!("aoss: no longer high");
            cx.neighbors(v).iter().for_each(|&w| self.states[w].high_neighbor_count -= 1);
        }
        self.states[v].class = class;
        if class == Class::High {
            self.hubs.insert(v, Hub::default());
            cx.neighbors(v).iter().for_each(|&w| self.link_hub(v, w, 1));
        }
        let members = cx.neighbors(v).iter().map(|&w| self.states[w]).filter(|at_w| at_w.is_member);
        self.states[v].one_hop =
            members.filter(|at_w| counts_in_one_hop(at_w.class, class)).count() as u32;
        self.refile(cx, v);
        if old.is_member {
            self.inform_neighbors(cx, v, 1);
        }
    }

    /// Enters a new vertex into the tables, outside the set.
    pub(super) fn insert_vertex<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.states.init(v, State::default());
        cx.neighbors(v).iter().for_each(|&w| self.count_edge(cx, v, w, 1));
        self.estimate_anew(cx, v);
    }

    /// Enters a new edge into the tables (`change` 1), or takes a removed one out (-1).
    #[inline(always)]
    pub(super) fn count_edge<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        change: i32,
    ) {
        for (from, to) in [(u, v), (v, u)] {
            let State { class, is_member, .. } = self.states[from];
            self.count(cx, class, to, change * i32::from(is_member));
        }
        for (hub, w) in [(u, v), (v, u)] {
            if self.states[hub].class == Class::High {
                self.link_hub(hub, w, change);
            }
        }
    }

    #[inline(never)]
    fn link_hub(&mut self, hub: Slot, w: Slot, change: i32) {
        let count: &mut u16 = &mut self.states[w].high_neighbor_count;
        *count = count.strict_add_signed(change as i16);
        self.file(hub, w, change > 0);
    }

    fn file(&mut self, hub: Slot, w: Slot, is_neighbor: bool) {
        let (state, lists) = (self.states[w], &mut self.hubs[hub]);
        lists.not_low.set(w, is_neighbor && state.class != Class::Low);
        lists.candidates.set(w, is_neighbor && state.is_candidate());
    }

    /// Puts `w` in the right list of each high neighbour.
    #[inline]
    fn refile<W: Meter>(&mut self, cx: &mut Context<'_, W>, w: Slot) {
        if self.states[w].high_neighbor_count > 0 {
            for &hub in cx.neighbors(w) {
                if self.states[hub].class == Class::High {
                    self.file(hub, w, true);
                }
            }
        }
    }

    /// Changes the counters of `w` for a member neighbour of this class.
    #[inline(always)]
    fn count<W: Meter>(&mut self, cx: &mut Context<'_, W>, class: Class, w: Slot, change: i32) {
        let state: &mut State = &mut self.states[w];
        let was_candidate: bool = state.is_candidate();
        let (one, two) = (counts_in_one_hop(class, state.class), class <= Class::MediumLow);
        state.one_hop = state.one_hop.wrapping_add_signed(change * i32::from(one));
        state.two_hop = state.two_hop.wrapping_add_signed(change * i32::from(two));
        if (state.high_neighbor_count > 0) & (state.is_candidate() != was_candidate) {
            self.refile(cx, w);
        }
    }

    /// The paper's UpdateNeighbors and UpdateTwoHopNeighbors, in O(m^(3/4)).
    fn inform_neighbors<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, change: i32) {
        let class: Class = self.states[v].class;
        if class == Class::High {
            let not_low: &[Slot] = self.hubs[v].not_low.slots();
            cx.count(not_low.len());
            for &w in not_low {
                self.states[w].one_hop = self.states[w].one_hop.strict_add_signed(change);
            }
            return;
        }
        for &w in cx.neighbors(v) {
            self.count(cx, class, w, change);
            if self.states[w].is_member & (change > 0) {
                self.marked.push(w);
            }
        }
    }

    /// Moves `v` into the set or out of it.
    pub(super) fn flip<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let entered: bool = !self.states[v].is_member;
        self.states[v].is_member = entered;
        self.size = if entered { self.size + 1 } else { self.size - 1 };
        report(cx, v, entered);
        self.inform_neighbors(cx, v, if entered { 1 } else { -1 });
        if self.states[v].class == Class::Low {
            self.refile(cx, v);
        }
    }

    /// Whether `v` is outside the set with no member neighbour. Only a low vertex has to look.
    #[inline(always)]
    pub(super) fn may_enter<W: Meter>(&self, cx: &mut Context<'_, W>, v: Slot) -> bool {
        let state: State = self.states[v];
        let may_miss_one: bool = state.class == Class::Low && state.high_neighbor_count > 0;
        (!state.is_member & (state.one_hop == 0))
            && !(may_miss_one && cx.find_neighbor(v, |w| self.states[w].is_member).is_some())
    }
}

#[inline(always)]
fn counts_in_one_hop(member: Class, neighbor: Class) -> bool {
    (member != Class::High) | (neighbor != Class::Low)
}

#[cfg(test)]
impl Tables {
    pub(super) fn audit(&self, graph: &crate::Graph) {
        use std::collections::BTreeSet;
        assert!(self.marked.is_empty());
        for v in graph.vertices().map(|v| v.slot()) {
            let (state, degree) = (self.states[v], graph.degree_at(v) as u32);
            let those = |test: &dyn Fn(State) -> bool| -> BTreeSet<Slot> {
                graph.adjacent(v).iter().copied().filter(|&w| test(self.states[w])).collect()
            };
            let unseen =
                those(&|w| w.is_member && w.class == Class::High && state.class == Class::Low);
            assert_eq!(state.one_hop as usize, those(&|w| w.is_member).len() - unseen.len());
            assert_eq!(
                state.two_hop as usize,
                those(&|w| w.is_member && w.class < Class::MediumHigh).len()
            );
            assert_eq!(
                state.high_neighbor_count as usize,
                those(&|w| w.class == Class::High).len()
            );
            assert!(degree <= 2 * state.estimate && state.estimate <= 2 * degree);
            assert_eq!(
                state.class as usize,
                self.thresholds.partition_point(|&t| t <= state.estimate as usize)
            );
            assert_eq!(state.class == Class::High, self.hubs.slots().contains(&v));
            if state.class == Class::High {
                let listed =
                    |set: &SparseSet| set.slots().iter().copied().collect::<BTreeSet<Slot>>();
                assert_eq!(listed(&self.hubs[v].not_low), those(&|w| w.class != Class::Low));
                assert_eq!(listed(&self.hubs[v].candidates), those(&State::is_candidate));
            }
        }
    }
}
