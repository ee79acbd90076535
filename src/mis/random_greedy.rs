//! The random-greedy set: Censor-Hillel, Haramaty and Karnin §3.
//!
//! **Idea.** Fix a random order, and always keep the set that the greedy algorithm would find in
//! that order.
//!
//! **Invariant.** A vertex is a member exactly when no earlier neighbour is.
//!
//! **Bound.** By their Theorem 1, an update that does not depend on the order moves at most one
//! vertex in expectation. Each that moves scans its neighbours and puts some in a heap.
//!
//! **Departure.** The paper's template repairs in rounds, so a vertex may be visited many times. We
//! repair in the order itself; the steps are in `greedy.rs`, where the clustering shares them.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::greedy::Greedy;
use super::query::{self, Explicit, MisEngine, MisProblem, report};
use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::saved::{self, Field, Stored};
use crate::engine::{Context, Engine, Meter, Removed, Violation, answers};
use crate::graph::{Error, Graph, Slot, Vertex};

/// The greedy set for a random order, which depends on the graph and not on its past (`mis-random`).
///
/// The order is a seeded hash of each vertex's [fingerprint](Graph::fingerprint), so two streams
/// that end in the same graph under the same keys give the same set. To choose the order yourself,
/// call [`set_mis_priority`](Dynamic::set_mis_priority).
///
/// # Complexity
/// At most one adjustment and O(Δ log n) time per update, in expectation over the seed. That holds
/// only if the updates do not depend on the set: an adversary who watches it can force Ω(n).
///
/// # Example
/// ```
/// use symbreak::Keyed;
/// use symbreak::mis::RandomGreedy;
///
/// let mut graph = Keyed::new(RandomGreedy::new(7));
/// graph.insert_edge("urgent", "routine")?;
/// graph.set_mis_priority("urgent", 0); // the earliest place
/// assert!(graph.in_mis("urgent"));
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct RandomGreedy {
    greedy: Greedy,
}

impl RandomGreedy {
    /// An engine for the order that this seed selects.
    pub fn new(seed: u64) -> Self {
        Self { greedy: Greedy::new(seed) }
    }

    fn set_priority<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, priority: u64) {
        self.greedy.set_priority(cx, v, priority);
        self.report(cx);
    }

    fn set_priorities<W: Meter>(&mut self, cx: &mut Context<'_, W>, priorities: &[(Slot, u64)]) {
        self.greedy.set_priorities(cx, priorities);
        self.report(cx);
    }

    #[inline(always)]
    fn report<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.greedy.moved.iter().for_each(|&v| report(cx, v, self.greedy.contains(v)));
        self.greedy.moved.clear();
    }
}

impl Engine for RandomGreedy {
    type Problem = MisProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.greedy.start(cx);
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.greedy.vertex_inserted(cx, v);
        self.report(cx);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        self.greedy.vertex_removed(cx, removed);
        self.report(cx);
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.greedy.edge_changed(cx, u, v, 1);
        self.report(cx);
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.greedy.edge_changed(cx, u, v, -1);
        self.report(cx);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.greedy.prefetch(v);
    }

    answers!(|engine| engine.greedy.size(), |engine, graph| {
        Violation::check_size(engine.size(), engine.items(graph).count())?;
        super::verify_greedy(graph, query::members(engine, graph), |v| engine.greedy.rank(v.slot()))
    });
}

impl MisEngine for RandomGreedy {
    #[inline]
    fn contains(&self, v: Slot) -> bool {
        self.greedy.contains(v)
    }
}

impl Explicit for RandomGreedy {}

/// The order of a [`RandomGreedy`] set.
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Moves `v` to this place in the order, as one update. Smaller is earlier, and equal priorities
    /// go by slot. Until then a vertex has a random priority anywhere in the range of `u64`.
    ///
    /// It costs the degrees of `v` and of all that move, which can be O(m). For many vertices, use
    /// [`set_mis_priorities`](Self::set_mis_priorities).
    pub fn set_mis_priority<I>(&mut self, v: Vertex, priority: u64) -> Result<(), Error>
    where
        E: Solves<MisProblem, I, Engine = RandomGreedy>,
    {
        self.try_edit(|engine, cx| {
            engine.set_priority(cx, cx.graph().slot(v)?, priority);
            Ok(())
        })
    }

    /// Moves many vertices in the order, as one update. O(n log n + m).
    pub fn set_mis_priorities<I>(
        &mut self,
        priorities: impl IntoIterator<Item = (Vertex, u64)>,
    ) -> Result<(), Error>
    where
        E: Solves<MisProblem, I, Engine = RandomGreedy>,
    {
        self.try_edit(|engine, cx| {
            let by_slot =
                priorities.into_iter().map(|(v, priority)| Ok((cx.graph().slot(v)?, priority)));
            by_slot.collect::<Result<Vec<_>, Error>>().map(|all| engine.set_priorities(cx, &all))
        })
    }
}

/// The order of a [`RandomGreedy`] set.
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Gives every key the priority that the function returns, as [`Dynamic::set_mis_priorities`].
    pub fn set_mis_priorities<I>(&mut self, mut priority: impl FnMut(&K) -> u64)
    where
        E: Solves<MisProblem, I, Engine = RandomGreedy>,
    {
        let slots = self.graph().vertices().map(Vertex::slot);
        let all: Vec<(Slot, u64)> = slots.map(|v| (v, priority(self.key_at(v)))).collect();
        self.edit(|engine, cx| engine.set_priorities(cx, &all));
    }

    /// As [`Dynamic::set_mis_priority`]. Returns whether the key is in the graph.
    pub fn set_mis_priority<I, Q: Hash + Eq + ?Sized>(&mut self, key: &Q, priority: u64) -> bool
    where
        K: Borrow<Q>,
        E: Solves<MisProblem, I, Engine = RandomGreedy>,
    {
        let found: Option<Vertex> = self.vertex(key);
        self.edit(|engine, cx| {
            if let Some(v) = found {
                engine.set_priority(cx, v.slot(), priority);
            }
        });
        found.is_some()
    }
}

/// The saved priorities: each vertex whose priority does not follow from the seed, with that
/// priority.
const PRIORITIES: Field<Vec<(u32, u64)>> = Field::new("priorities");

impl Stored for RandomGreedy {
    const NAME: &str = "mis-random";
    const MAY_HAVE_RANDOM_ORDER: bool = true;

    fn state(&self, graph: &Graph) -> saved::State {
        let priority = |v: Slot| self.greedy.rank(v).0;
        let from_seed = |v: Slot| crate::random::priority(self.greedy.seed, graph.fingerprint(v));
        let mut state = saved::State::default();
        state.put(saved::SEED, self.greedy.seed);
        state.put(PRIORITIES, saved::non_default_values(graph, priority, from_seed));
        state
    }

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let priorities: Vec<(Slot, u64)> = state.get_by_vertex(PRIORITIES, cx.graph())?;
        let mut engine = Self::new(state.get(saved::SEED)?);
        engine.start(cx);
        if !priorities.is_empty() {
            engine.set_priorities(cx, &priorities);
        }
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for RandomGreedy {
    fn audit(&self, graph: &Graph) {
        self.greedy.audit(graph);
    }
}
