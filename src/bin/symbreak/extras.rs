//! The figures that only some problems have.

use symbreak::Dynamic;
use symbreak::clustering::{ClusteringEngine, ClusteringProblem};
use symbreak::coloring::ColoringProblem;
use symbreak::cover::CoverProblem;
use symbreak::engine::{Engine, Meter};
use symbreak::flow::FlowProblem;
use symbreak::matching::MatchingProblem;
use symbreak::mis::MisProblem;
use symbreak::orientation::OrientationProblem;

pub type Named = Vec<(&'static str, u128)>;

pub trait Extras<E: Engine> {
    fn of<W: Meter>(_owner: &Dynamic<E, W>) -> Named {
        Vec::new()
    }
}

impl<E: Engine> Extras<E> for MisProblem {}
impl<E: Engine> Extras<E> for MatchingProblem {}
impl<E: Engine> Extras<E> for ColoringProblem {}
impl<E: Engine> Extras<E> for CoverProblem {}
impl<E: Engine> Extras<E> for OrientationProblem {}
impl<E: Engine> Extras<E> for FlowProblem {}

impl<E: ClusteringEngine> Extras<E> for ClusteringProblem {
    fn of<W: Meter>(owner: &Dynamic<E, W>) -> Named {
        vec![("disagreements", owner.disagreements().into())]
    }
}

/// An engine that the command line can run.
pub trait Runnable: Engine<Problem: Extras<Self>> + Sized + 'static {}

impl<E: Engine<Problem: Extras<E>> + 'static> Runnable for E {}
