//! The owners' queries that only [`Capacity`] answers.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::Capacity;
use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::Meter;
use crate::flow::FlowProblem;
use crate::graph::{Error, Total, Vertex, Weight};

/// For [`Capacity`].
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// The value of the flow. O(1).
    pub fn total_flow<I>(&self) -> Total
    where
        E: Solves<FlowProblem, I, Engine = Capacity>,
    {
        self.engines().pick().value
    }

    /// The amount that flows on the arc from `from` to `to`; 0 if there is no such arc. O(1).
    pub fn flow_on<I>(&self, from: Vertex, to: Vertex) -> Result<Weight, Error>
    where
        E: Solves<FlowProblem, I, Engine = Capacity>,
    {
        Ok(self.engines().pick().amount(self.graph().slot(from)?, self.graph().slot(to)?))
    }
}

/// For [`Capacity`].
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// The value of the flow. O(1).
    pub fn total_flow<I>(&self) -> Total
    where
        E: Solves<FlowProblem, I, Engine = Capacity>,
    {
        self.dynamic().total_flow()
    }

    /// As [`Dynamic::flow_on`].
    pub fn flow_on<I, Q: Hash + Eq + ?Sized>(&self, from: &Q, to: &Q) -> Weight
    where
        K: Borrow<Q>,
        E: Solves<FlowProblem, I, Engine = Capacity>,
    {
        self.ends(from, to)
            .and_then(|(u, v)| self.dynamic().flow_on(u, v).ok())
            .unwrap_or(Weight::ZERO)
    }
}
