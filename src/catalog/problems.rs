//! What only some problems have: attributes of single vertices, and further figures.

use std::any::Any;
use std::num::NonZeroU64;

use crate::clustering::{self, ClusteringEngine, ClusteringProblem};
use crate::coloring::{ColoringEngine, ColoringProblem, Few};
use crate::cover::{CoverEngine, CoverProblem};
use crate::engine::{Answers, Context, Slot, Work};
use crate::flow::{Capacity, Cut, FlowProblem};
use crate::graph::{Error, Graph, Total};
use crate::matching::{Assignment, Heavy, MatchingEngine, MatchingProblem, WeightedMatchingEngine};
use crate::mis::{Large, MisEngine, MisProblem};
use crate::network::Traffic;
use crate::orientation::{OrientationEngine, OrientationProblem};

/// Something that an engine can be told about one vertex. It lasts as long as the vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Attribute {
    /// Its weight, in an independent set or a cover. A new vertex weighs 1.
    Weight(NonZeroU64),
    /// It is the source of the flow, in place of any other. If it was the sink, there is none now.
    Source,
    /// It is the sink, likewise.
    Sink,
    /// In how many pairs of a matching it may be. A new vertex may be in one.
    Capacity(u32),
}

/// The state of a graph and its solution, in numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Figures {
    /// The number of vertices.
    pub vertices: usize,
    /// The number of edges.
    pub edges: usize,
    /// Members, pairs, colours in use, clusters, the whole part of the flow's value, or the largest out-degree.
    pub size: usize,
    /// As [`Dynamic::adjustments`](crate::Dynamic::adjustments) counts them.
    pub adjustments: u64,
    /// The solution's total weight, or the value of a flow, if the engine takes weights.
    pub weight: Option<Total>,
    /// For a clustering, its [disagreements by weight](crate::Dynamic::weighted_disagreements).
    pub disagreements: Option<Total>,
    /// Under a limit on colours, the vertices that have none.
    pub uncolored: Option<usize>,
    /// The work since [`count_work`](super::Solver::count_work), if that was called.
    pub work: Option<Work>,
    /// For a network, all its communication.
    pub traffic: Option<Traffic>,
    /// For a network, the largest value of each count for one update.
    pub max_traffic: Option<Traffic>,
    /// For a network that has started from a graph with edges, [what that took](crate::network::Network::start_cost).
    pub start_traffic: Option<Traffic>,
}

const UNTAKEN: Error = Error::Unsupported("this engine does not take that attribute");

/// The part of a problem that the catalog needs, for an engine `E`.
pub(super) trait Extras<E>: Answers<E> {
    /// Changes nothing if the vertex has the attribute already.
    fn assign(_: &mut E, _: &mut Context<'_, Work>, _: Slot, _: Attribute) -> Result<(), Error> {
        Err(UNTAKEN)
    }

    fn query(_: &mut E, _: &mut Context<'_, Work>, _: Slot) -> Result<bool, Error> {
        Err(Error::Unsupported("only an independent set takes queries"))
    }

    fn measure(_engine: &E, _graph: &Graph, _figures: &mut Figures) {}
}

impl<E: OrientationEngine> Extras<E> for OrientationProblem {}

impl<E: MisEngine + 'static> Extras<E> for MisProblem {
    fn assign(
        engine: &mut E,
        cx: &mut Context<'_, Work>,
        v: Slot,
        new: Attribute,
    ) -> Result<(), Error> {
        let (Some(large), Attribute::Weight(weight)) =
            (<dyn Any>::downcast_mut::<Large>(engine), new)
        else {
            return Err(UNTAKEN);
        };
        if large.weight(v) != weight.get() {
            large.set_weight(cx, v, weight);
        }
        Ok(())
    }

    fn query(engine: &mut E, cx: &mut Context<'_, Work>, v: Slot) -> Result<bool, Error> {
        Ok(engine.query(cx, v))
    }

    fn measure(engine: &E, _graph: &Graph, figures: &mut Figures) {
        figures.weight = <dyn Any>::downcast_ref(engine).map(Large::total_weight).map(Total::whole);
    }
}

impl<E: MatchingEngine + 'static> Extras<E> for MatchingProblem {
    fn assign(
        engine: &mut E,
        cx: &mut Context<'_, Work>,
        v: Slot,
        new: Attribute,
    ) -> Result<(), Error> {
        let (engine, Attribute::Capacity(capacity)): (&mut dyn Any, _) = (engine, new) else {
            return Err(UNTAKEN);
        };
        match engine.downcast_mut::<Heavy>() {
            Some(heavy) => heavy.set_capacity(cx, v, capacity),
            None => {
                engine.downcast_mut::<Assignment>().ok_or(UNTAKEN)?.set_capacity(cx, v, capacity)
            }
        }
    }

    fn measure(engine: &E, _graph: &Graph, figures: &mut Figures) {
        let heavy: Option<Total> = <dyn Any>::downcast_ref(engine).map(Heavy::total_weight);
        figures.weight = heavy.or(<dyn Any>::downcast_ref(engine).map(Assignment::total_weight));
    }
}

impl<E: ColoringEngine + 'static> Extras<E> for ColoringProblem {
    fn measure(engine: &E, _graph: &Graph, figures: &mut Figures) {
        figures.uncolored = <dyn Any>::downcast_ref(engine).and_then(Few::waiting);
    }
}

impl<E: CoverEngine> Extras<E> for CoverProblem {
    fn assign(
        engine: &mut E,
        cx: &mut Context<'_, Work>,
        v: Slot,
        new: Attribute,
    ) -> Result<(), Error> {
        let Attribute::Weight(weight) = new else { return Err(UNTAKEN) };
        if engine.weight(v) != weight.get() {
            engine.set_weight(cx, v, weight);
        }
        Ok(())
    }

    fn measure(engine: &E, _graph: &Graph, figures: &mut Figures) {
        figures.weight = Some(Total::whole(engine.total_weight()));
    }
}

impl<E: Cut + 'static> Extras<E> for FlowProblem
where
    Self: Answers<E>,
{
    fn assign(
        engine: &mut E,
        cx: &mut Context<'_, Work>,
        v: Slot,
        new: Attribute,
    ) -> Result<(), Error> {
        let (source, sink) = match (new, engine.source_and_sink()) {
            (Attribute::Source, (_, sink)) => (Some(v), sink.filter(|&sink| sink != v)),
            (Attribute::Sink, (source, _)) => (source.filter(|&source| source != v), Some(v)),
            _ => return Err(UNTAKEN),
        };
        if (source, sink) == engine.source_and_sink() {
            Ok(())
        } else {
            engine.solve_between(cx, source, sink)
        }
    }

    fn measure(engine: &E, _graph: &Graph, figures: &mut Figures) {
        figures.weight = <dyn Any>::downcast_ref(engine).map(Capacity::value);
    }
}

impl<E: ClusteringEngine> Extras<E> for ClusteringProblem {
    fn measure(engine: &E, graph: &Graph, figures: &mut Figures) {
        figures.disagreements = Some(clustering::disagreements(engine, graph, |weight| weight));
    }
}
