//! What only some problems have: settings for single vertices, and further figures.

use std::any::Any;
use std::collections::HashMap;
use std::num::NonZeroU64;

use symbreak::clustering::{ClusteringEngine, ClusteringProblem};
use symbreak::coloring::ColoringProblem;
use symbreak::cover::{CoverEngine, CoverProblem};
use symbreak::engine::{Context, Engine, Meter, Slot};
use symbreak::flow::{FlowEngine, FlowProblem};
use symbreak::matching::MatchingProblem;
use symbreak::mis::{Large, MisProblem};
use symbreak::network::Traffic;
use symbreak::orientation::OrientationProblem;
use symbreak::stream::Name;
use symbreak::{Dynamic, Error};

pub type Named = Vec<(&'static str, u128)>;

/// What the flags say about a vertex. It applies whenever a vertex of that name is created.
#[derive(Clone, Copy)]
pub enum Preset {
    Weight(u64),
    Source,
    Sink,
}

pub trait Extras<E: Engine> {
    /// Changes nothing if the vertex has the setting already.
    fn preset<W: Meter>(
        _engine: &mut E,
        _cx: &mut Context<'_, W>,
        _v: Slot,
        _preset: Preset,
    ) -> Result<(), Error> {
        Ok(())
    }

    fn total_weight(_engine: &E) -> Option<u128> {
        None
    }

    fn figures<W: Meter>(_owner: &Dynamic<E, W>) -> Named {
        Vec::new()
    }
}

impl<E: Engine> Extras<E> for MatchingProblem {}
impl<E: Engine> Extras<E> for ColoringProblem {}
impl<E: Engine> Extras<E> for OrientationProblem {}

impl Preset {
    pub fn weight_of(presets: &HashMap<Name, Self>, name: &Name) -> u64 {
        if let Some(&Self::Weight(weight)) = presets.get(name) { weight } else { 1 }
    }

    /// The weight, unless it is the `current` one.
    fn new_weight(self, current: u64) -> Option<NonZeroU64> {
        let Self::Weight(weight) = self else { return None };
        NonZeroU64::new(weight).filter(|_| weight != current)
    }
}

impl<E: Engine + 'static> Extras<E> for MisProblem {
    fn preset<W: Meter>(
        engine: &mut E,
        cx: &mut Context<'_, W>,
        v: Slot,
        preset: Preset,
    ) -> Result<(), Error> {
        if let Some(large) = (engine as &mut dyn Any).downcast_mut::<Large>() {
            preset.new_weight(large.weight(v)).inspect(|&weight| large.set_weight(cx, v, weight));
        }
        Ok(())
    }

    fn total_weight(engine: &E) -> Option<u128> {
        (engine as &dyn Any).downcast_ref().map(Large::total_weight)
    }
}

impl<E: CoverEngine> Extras<E> for CoverProblem {
    fn preset<W: Meter>(
        engine: &mut E,
        cx: &mut Context<'_, W>,
        v: Slot,
        preset: Preset,
    ) -> Result<(), Error> {
        preset.new_weight(engine.weight(v)).inspect(|&weight| engine.set_weight(cx, v, weight));
        Ok(())
    }

    fn total_weight(engine: &E) -> Option<u128> {
        Some(engine.total_weight())
    }
}

impl<E: FlowEngine> Extras<E> for FlowProblem {
    fn preset<W: Meter>(
        engine: &mut E,
        cx: &mut Context<'_, W>,
        v: Slot,
        preset: Preset,
    ) -> Result<(), Error> {
        // A saved flow may have had this vertex at its other end.
        let (source, sink) = match (preset, engine.terminals()) {
            (Preset::Source, (_, sink)) => (Some(v), sink.filter(|&sink| sink != v)),
            (Preset::Sink, (source, _)) => (source.filter(|&source| source != v), Some(v)),
            (Preset::Weight(_), both) => both,
        };
        if (source, sink) == engine.terminals() {
            Ok(())
        } else {
            engine.set_terminals(cx, source, sink)
        }
    }
}

impl<E: ClusteringEngine> Extras<E> for ClusteringProblem {
    fn figures<W: Meter>(owner: &Dynamic<E, W>) -> Named {
        vec![("disagreements", owner.disagreements().into())]
    }
}

pub fn traffic(total: Traffic, max: Traffic) -> Named {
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
