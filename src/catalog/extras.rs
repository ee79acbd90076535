//! What only some engines can do: take attributes of vertices, answer queries, and add figures.
//!
//! An engine gets the extras that all engines of its problem share, from [`HasExtras`]. The entry of
//! an engine that can do more names one of the functions at the end of this file instead.

use super::attribute::Attribute;
use super::figures::Figures;
use crate::clustering::{self, ClusteringEngine, ClusteringProblem};
use crate::coloring::{ColoringEngine, ColoringProblem, Few};
use crate::cover::{CoverEngine, CoverProblem};
use crate::engine::{Answers, Context, Slot, Work};
use crate::flow::{AnyFlowEngine, Capacity, FlowProblem};
use crate::graph::{Error, Graph, Total};
use crate::matching::{MatchingEngine, MatchingProblem, WeightedMatchingEngine};
use crate::mis::{Large, MisEngine, MisProblem};
use crate::orientation::{OrientationEngine, OrientationProblem};

/// The error for an attribute of a kind that the engine has no use for.
const UNSUPPORTED_ATTRIBUTE: Error = Error::Unsupported("this engine does not take that attribute");

/// The optional operations of an engine of type `E`.
#[derive(Clone)]
pub(super) struct Extras<E> {
    /// Gives a vertex an attribute. Nothing changes if the vertex has that attribute already.
    pub(super) assign: Assign<E>,
    /// Asks whether a vertex is in the independent set, which may make the engine decide that.
    pub(super) query: fn(&mut E, &mut Context<'_, Work>, Slot) -> Result<bool, Error>,
    /// Fills in the figures that not every engine has.
    pub(super) measure: fn(&E, &Graph, &mut Figures),
}

/// The type of [`Extras::assign`].
type Assign<E> = fn(&mut E, &mut Context<'_, Work>, Slot, Attribute) -> Result<(), Error>;

/// No attributes, no queries and no further figures.
impl<E> Default for Extras<E> {
    fn default() -> Self {
        Self {
            assign: |_, _, _, _| Err(UNSUPPORTED_ATTRIBUTE),
            query: |_, _, _| Err(Error::Unsupported("only an independent set takes queries")),
            measure: |_, _, _| {},
        }
    }
}

/// A problem, with the extras that every engine `E` for that problem has.
pub(super) trait HasExtras<E>: Answers<E> {
    /// The extras, which are none by default.
    fn extras() -> Extras<E> {
        Extras::default()
    }
}

impl<E: OrientationEngine> HasExtras<E> for OrientationProblem {}
impl<E: MatchingEngine> HasExtras<E> for MatchingProblem {}
impl<E: ColoringEngine> HasExtras<E> for ColoringProblem {}

impl<E: MisEngine> HasExtras<E> for MisProblem {
    fn extras() -> Extras<E> {
        Extras { query: |engine, cx, v| Ok(engine.query(cx, v)), ..Extras::default() }
    }
}

impl<E: CoverEngine> HasExtras<E> for CoverProblem {
    fn extras() -> Extras<E> {
        Extras {
            assign: |engine, cx, v, attribute| {
                let Attribute::Weight(weight) = attribute else {
                    return Err(UNSUPPORTED_ATTRIBUTE);
                };
                if engine.weight(v) != weight.get() {
                    engine.set_weight(cx, v, weight);
                }
                Ok(())
            },
            measure: |engine, _, figures| {
                figures.weight = Some(Total::whole(engine.total_weight()))
            },
            ..Extras::default()
        }
    }
}

impl<E: ClusteringEngine> HasExtras<E> for ClusteringProblem {
    fn extras() -> Extras<E> {
        Extras {
            measure: |engine, graph, figures| {
                let disagreements = clustering::disagreements(engine, graph, |weight| weight);
                figures.disagreements = Some(disagreements);
            },
            ..Extras::default()
        }
    }
}

impl<E: AnyFlowEngine> HasExtras<E> for FlowProblem
where
    Self: Answers<E>,
{
    fn extras() -> Extras<E> {
        Extras { assign: assign_terminal, ..Extras::default() }
    }
}

/// Makes `v` the source or the sink of a flow. A vertex cannot be both, so `v` gives up the other role.
fn assign_terminal<E: AnyFlowEngine>(
    engine: &mut E,
    cx: &mut Context<'_, Work>,
    v: Slot,
    attribute: Attribute,
) -> Result<(), Error> {
    let (old_source, old_sink) = engine.source_and_sink();
    let (source, sink) = match attribute {
        Attribute::Source => (Some(v), old_sink.filter(|&sink| sink != v)),
        Attribute::Sink => (old_source.filter(|&source| source != v), Some(v)),
        _ => return Err(UNSUPPORTED_ATTRIBUTE),
    };
    if (source, sink) == (old_source, old_sink) {
        return Ok(());
    }
    engine.solve_between(cx, source, sink)
}

/// The extras of an independent set whose vertices have weights.
pub(super) fn weighted_set() -> Extras<Large> {
    Extras {
        assign: |engine, cx, v, attribute| {
            let Attribute::Weight(weight) = attribute else { return Err(UNSUPPORTED_ATTRIBUTE) };
            if engine.weight(v) != weight.get() {
                engine.set_weight(cx, v, weight);
            }
            Ok(())
        },
        measure: |engine, _, figures| figures.weight = Some(Total::whole(engine.total_weight())),
        ..MisProblem::extras()
    }
}

/// The extras of a matching whose edges have weights and whose vertices have capacities.
pub(super) fn weighted_matching<E: WeightedMatchingEngine>() -> Extras<E> {
    Extras {
        assign: |engine, cx, v, attribute| match attribute {
            Attribute::Capacity(capacity) => engine.set_capacity(cx, v, capacity),
            _ => Err(UNSUPPORTED_ATTRIBUTE),
        },
        measure: |engine, _, figures| figures.weight = Some(engine.total_weight()),
        ..Extras::default()
    }
}

/// The extras of a colouring that leaves vertices uncoloured under a limit on colours.
pub(super) fn limited_coloring() -> Extras<Few> {
    Extras {
        measure: |engine, _, figures| figures.uncolored = engine.waiting(),
        ..Extras::default()
    }
}

/// The extras of a flow whose value need not be a whole number.
pub(super) fn flow_with_capacities() -> Extras<Capacity> {
    Extras {
        measure: |engine, _, figures| figures.weight = Some(engine.value()),
        ..FlowProblem::extras()
    }
}
