//! The four-class algorithm: Assadi, Onak, Schieber and Solomon §4. This file is the update
//! algorithm of §4.2, and `tables.rs` the data structure of §4.1.
//!
//! **Idea.** When a member leaves, its low neighbours may be too many to check one by one. Then we
//! admit them unchecked and evict the few members of high degree that they collide with. So many
//! enter that they pay for those that leave.
//!
//! **Invariant 3.** The set is maximal, and if an update takes out more than one member, at least
//! twice as many enter.
//!
//! **Bound.** Moving a vertex costs O(m^(3/4)), and by Invariant 3 an update moves O(1) amortized.
//!
//! **Departures.**
//! - The cases split at 20 times the powers of m, not 4: with estimated degrees and a drifting m,
//!   4 does not let twice as many enter.
//! - The paper has no class changes; see `Tables::change_class`. A new phase keeps the set.
//! - Only high vertices store their lists. Any other can afford to scan its neighbours for them.
//! - The candidates exclude members, which would otherwise trigger a scan that nobody pays for.
//! - Case 2 admits by the two-hop counter, since the one-hop counter also counts the medium-high
//!   members that this case means to evict.
//! - An entrant marks the members next to it, instead of a later search through all high vertices.
//!   All marked ones leave first, and each then goes through the whole procedure, from a stack.

mod tables;

pub use tables::Class;
use tables::Tables;

use super::counters::Eviction;
use super::query::{self, Explicit, MisEngine, MisProblem};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Meter, Removed, answers};
use crate::graph::{Graph, Slot};

/// The first sublinear algorithm, with four degree classes (`mis-aoss`).
///
/// [`GuptaKhan`](super::GuptaKhan) has the better bound on time. This one also bounds the number of
/// vertices that move, to O(1) amortized.
///
/// # Complexity
/// O(min{Δ, m^(3/4)}) amortized per edge that an update inserts or removes. While Δ is that small
/// no vertex is high, and the tables cost no more than plain counters.
///
/// # Example
/// ```
/// use symbreak::Keyed;
/// use symbreak::mis::Assadi;
///
/// let graph = Keyed::from_edges([(1, 2), (2, 3), (3, 1)], Assadi::default())?;
/// assert_eq!(graph.mis_size(), 1);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Assadi {
    tables: Tables,
    rule: Eviction,
    /// The factor in the limits between the cases. Any value gives a maximal set.
    case_factor: f64,
    /// Former members whose neighbours have yet to be looked at.
    evicted: Vec<Slot>,
    /// Scratch space for a copy of one vertex's list.
    list: Vec<Slot>,
}

impl Default for Assadi {
    fn default() -> Self {
        Self::new(Eviction::default())
    }
}

impl Assadi {
    /// An engine that settles conflicts by this rule.
    pub fn new(rule: Eviction) -> Self {
        Self {
            tables: Tables::default(),
            rule,
            case_factor: 20.0,
            evicted: Vec::new(),
            list: Vec::new(),
        }
    }

    /// Small graphs reach the later cases only with a small factor.
    #[cfg(test)]
    pub(super) fn with_case_factor(self, case_factor: f64) -> Self {
        Self { case_factor, ..self }
    }

    #[inline(always)]
    fn admit<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        if self.tables.may_enter(cx, v) {
            self.tables.flip(cx, v);
        }
    }

    #[inline(never)]
    fn evict<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.tables.marked.push(v);
        let mut list: Vec<Slot> = std::mem::take(&mut self.list);
        loop {
            while let Some(marked) = self.tables.marked.pop() {
                if self.tables.states[marked].is_member {
                    self.tables.flip(cx, marked);
                    self.evicted.push(marked);
                }
            }
            let Some(u) = self.evicted.pop() else { break };
            self.admit_not_low(cx, u, &mut list);
            self.admit_low(cx, u, &mut list);
        }
        self.list = list;
    }

    /// These neighbours have exact counters, and there are O(m^(3/4)) of them.
    fn admit_not_low<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, list: &mut Vec<Slot>) {
        let Tables { states, hubs, .. } = &self.tables;
        list.clear();
        match states[u].class {
            Class::High => list.extend(hubs[u].not_low.slots()),
            _ => list.extend(cx.neighbors(u).iter().filter(|&&w| states[w].class != Class::Low)),
        }
        cx.count(list.len());
        list.iter().for_each(|&w| self.admit(cx, w));
    }

    fn admit_low<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, list: &mut Vec<Slot>) {
        let Tables { states, hubs, thresholds, .. } = &self.tables;
        let [_, one_hop_limit, two_hop_limit] =
            thresholds.map(|power| self.case_factor * power as f64);
        list.clear();
        match states[u].class {
            Class::High => list.extend(hubs[u].candidates.slots()),
            _ => list.extend(cx.neighbors(u).iter().filter(|&&w| states[w].is_candidate())),
        }
        cx.count(list.len());
        if list.len() as f64 > two_hop_limit {
            // Case 2: ignore the high and medium-high members.
            self.force_in(cx, list, |state| state.is_candidate());
            branch!("aoss: case 2 evicts", !self.tables.marked.is_empty());
            return;
        }
        list.retain(|&w| states[w].one_hop == 0);
        if list.len() as f64 > one_hop_limit {
            // Case 1-b: ignore the high members.
            self.force_in(cx, list, |state| state.one_hop == 0);
            branch!("aoss: case 1-b evicts", !self.tables.marked.is_empty());
        } else {
            // Case 1-a: few enough to check each.
            list.iter().for_each(|&w| self.admit(cx, w));
            branch!("aoss: case 1-a", !list.is_empty());
        }
    }

    /// Admits each vertex that still passes the test at its turn, and marks the members next to it.
    fn force_in<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        list: &[Slot],
        test: fn(tables::State) -> bool,
    ) {
        for &w in list {
            if test(self.tables.states[w]) {
                self.tables.flip(cx, w);
            }
        }
    }
}

impl Engine for Assadi {
    type Problem = MisProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.tables = Tables::new(cx);
        cx.count(cx.graph().slot_bound());
        cx.graph().vertices().for_each(|v| self.admit(cx, v.slot()));
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.tables.insert_vertex(cx, v);
        self.admit(cx, v);
        self.tables.maintain_classes(cx, cx.graph().adjacent(v));
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        cx.count(removed.neighbors().len());
        removed.neighbors().iter().for_each(|&w| self.tables.count_edge(cx, v, w, -1));
        if self.tables.states[v].is_member {
            self.tables.flip(cx, v);
            removed.neighbors().iter().for_each(|&w| self.admit(cx, w));
        }
        self.tables.hubs.remove(v);
        self.tables.maintain_classes(cx, removed.neighbors());
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.tables.count_edge(cx, u, v, 1);
        if self.tables.states[u].is_member & self.tables.states[v].is_member {
            self.evict(cx, self.rule.choose(cx, u, v));
        }
        self.tables.maintain_classes(cx, &[u, v]);
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.tables.count_edge(cx, u, v, -1);
        self.admit(cx, u);
        self.admit(cx, v);
        self.tables.maintain_classes(cx, &[u, v]);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.tables.states.prefetch(v);
    }

    answers!(|engine| engine.tables.size, query::check);
}

impl MisEngine for Assadi {
    #[inline]
    fn contains(&self, v: Slot) -> bool {
        self.tables.states.get(v).is_some_and(|state| state.is_member)
    }
}

impl Explicit for Assadi {}

impl Stored for Assadi {
    const NAME: &str = "mis-aoss";

    fn state(&self, _graph: &Graph) -> saved::State {
        let mut state = saved::State::default();
        self.rule.save_to(&mut state);
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let mut engine = Self { tables: Tables::new(cx), ..Self::new(Eviction::load_from(state)?) };
        for v in state.independent_set(cx.graph())? {
            engine.admit(cx, v);
        }
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for Assadi {
    fn audit(&self, graph: &Graph) {
        self.tables.audit(graph);
    }
}
