//! What only some problems have: settings for single vertices, and further figures.

use std::any::Any;
use std::num::NonZeroU64;

use symbreak::Dynamic;
use symbreak::clustering::{ClusteringEngine, ClusteringProblem};
use symbreak::coloring::ColoringProblem;
use symbreak::cover::{CoverEngine, CoverProblem};
use symbreak::engine::{Context, Engine, Meter, Slot};
use symbreak::flow::{FlowEngine, FlowProblem};
use symbreak::matching::MatchingProblem;
use symbreak::mis::{Large, MisProblem};
use symbreak::network::{Network, Program};
use symbreak::orientation::OrientationProblem;

pub type Named = Vec<(&'static str, u128)>;

/// What the flags say about a vertex. It applies whenever a vertex of that name is created.
#[derive(Clone, Copy)]
pub enum Preset {
    Weight(u64),
    Source,
    Sink,
}

pub trait Extras<E: Engine> {
    fn preset<W: Meter>(_engine: &mut E, _cx: &mut Context<'_, W>, _v: Slot, _preset: Preset) {}

    fn figures<W: Meter>(_owner: &Dynamic<E, W>) -> Named {
        Vec::new()
    }
}

impl<E: Engine> Extras<E> for MatchingProblem {}
impl<E: Engine> Extras<E> for ColoringProblem {}
impl<E: Engine> Extras<E> for OrientationProblem {}

impl<E: Engine + 'static> Extras<E> for MisProblem {
    fn preset<W: Meter>(engine: &mut E, cx: &mut Context<'_, W>, v: Slot, preset: Preset) {
        if let (Some(large), Preset::Weight(weight)) =
            ((engine as &mut dyn Any).downcast_mut::<Large>(), preset)
        {
            large.set_weight(cx, v, NonZeroU64::new(weight).expect("the readers refuse 0"));
        }
    }
}

impl<E: CoverEngine> Extras<E> for CoverProblem {
    fn preset<W: Meter>(engine: &mut E, cx: &mut Context<'_, W>, v: Slot, preset: Preset) {
        if let Preset::Weight(weight) = preset {
            engine.set_weight(cx, v, NonZeroU64::new(weight).expect("the readers refuse 0"));
        }
    }
}

impl<E: FlowEngine> Extras<E> for FlowProblem {
    fn preset<W: Meter>(engine: &mut E, cx: &mut Context<'_, W>, v: Slot, preset: Preset) {
        let (source, sink) = match (preset, engine.terminals()) {
            (Preset::Source, (_, sink)) => (Some(v), sink),
            (Preset::Sink, (source, _)) => (source, Some(v)),
            (Preset::Weight(_), _) => return,
        };
        engine.set_terminals(cx, source, sink).expect("the flags name two different vertices");
    }
}

impl<E: ClusteringEngine> Extras<E> for ClusteringProblem {
    fn figures<W: Meter>(owner: &Dynamic<E, W>) -> Named {
        vec![("disagreements", owner.disagreements().into())]
    }
}

pub fn traffic<P: Program>(network: &Network<P>) -> Named {
    let (total, max) = (network.total(), network.max());
    vec![
        ("messages", total.messages.into()),
        ("upkeep_messages", total.upkeep_messages.into()),
        ("rounds", total.rounds.into()),
        ("upkeep_rounds", total.upkeep_rounds.into()),
        ("broadcasts", total.broadcasts.into()),
        ("max_messages", max.messages.into()),
        ("max_rounds", max.rounds.into()),
        ("max_bits", max.widest.into()),
    ]
}

/// An engine that the command line can run.
pub trait Runnable: Engine<Problem: Extras<Self>> + Sized + 'static {}

impl<E: Engine<Problem: Extras<E>> + 'static> Runnable for E {}
