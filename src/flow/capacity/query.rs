//! The queries that only a flow with capacities answers.
//!
//! The queries are methods of the two types that own a graph and its solutions: [`Dynamic`] names a
//! vertex by a [`Vertex`] handle, and [`Keyed`] by the user's own key.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::Capacity;
use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::Meter;
use crate::flow::FlowProblem;
use crate::graph::{Error, Total, Vertex, Weight};

/// Queries that need the engine [`Capacity`].
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// The value of the flow. O(1).
    pub fn total_flow<I>(&self) -> Total
    where
        E: Solves<FlowProblem, I, Engine = Capacity>,
    {
        self.engines().pick().value()
    }

    /// The amount that flows on the arc from `from` to `to`; 0 if there is no such arc. O(1).
    pub fn flow_on<I>(&self, from: Vertex, to: Vertex) -> Result<Weight, Error>
    where
        E: Solves<FlowProblem, I, Engine = Capacity>,
    {
        Ok(self.engines().pick().flow_on(self.graph().slot(from)?, self.graph().slot(to)?))
    }
}

/// Queries that need the engine [`Capacity`].
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// The value of the flow. O(1).
    pub fn total_flow<I>(&self) -> Total
    where
        E: Solves<FlowProblem, I, Engine = Capacity>,
    {
        self.dynamic().total_flow()
    }

    /// The amount that flows on the arc from `from` to `to`; 0 if there is no such arc. O(1).
    pub fn flow_on<I, Q: Hash + Eq + ?Sized>(&self, from: &Q, to: &Q) -> Weight
    where
        K: Borrow<Q>,
        E: Solves<FlowProblem, I, Engine = Capacity>,
    {
        let Some((from, to)) = self.ends(from, to) else { return Weight::ZERO };
        self.dynamic().flow_on(from, to).unwrap_or(Weight::ZERO)
    }
}
