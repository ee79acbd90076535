//! Saves one engine or a tuple of them, and checks each as it comes back.

use std::io;

use super::LoadError;
use crate::engine::saved::{State, Stored, flatten};
use crate::engine::{Context, Journal, Meter, NoWork};
use crate::{Engines, Graph};

/// What can be saved: each centralized engine of this crate, any that implements
/// [`Persist`](super::Persist), and tuples of them.
pub trait Savable: Group {}

impl<G: Group> Savable for G {}

// Public because `Savable` names it; no path outside the crate leads here.
pub trait Group: Engines + Sized {
    fn save_all(&self, graph: &Graph) -> io::Result<Vec<(&'static str, State)>>;
    fn go_by(names: &[String]) -> bool;
    fn restore_all(graph: &Graph, names: &[String], states: &[State]) -> Result<Self, LoadError>;
}

pub(crate) fn save<E: Stored>(engine: &E, graph: &Graph) -> io::Result<(&'static str, State)> {
    let solution: Vec<u32> = flatten(&mut engine.items(graph));
    Ok((E::NAME, State { solution, ..engine.try_state(graph)? }))
}

pub(crate) fn restore<E: Stored, W: Meter>(graph: &Graph, state: &State) -> Result<E, LoadError> {
    let invalid =
        |cause: &dyn std::fmt::Display| LoadError::Invalid(format!("{}: {cause}", E::NAME));
    if graph.is_directed() != <E::Problem as crate::engine::Problem>::DIRECTED {
        return Err(invalid(&crate::Error::WrongDirectedness));
    }
    let (journal, meter) = (&mut Journal::default(), &mut W::default());
    let engine: E = E::restore(state, &mut Context { graph, journal, meter })
        .filter(|engine| flatten(&mut engine.items(graph)) == state.solution)
        .ok_or_else(|| invalid(&"the solution does not fit the graph and the settings"))?;
    engine.verify(graph).map_err(|violation| invalid(&violation))?;
    Ok(engine)
}

macro_rules! group {
    ($($name:ident $engine:ident),+) => {
        #[allow(unused_parens, clippy::needless_question_mark)]
        impl<$($name: Stored),+> Group for ($($name),+) {
            fn save_all(&self, graph: &Graph) -> io::Result<Vec<(&'static str, State)>> {
                let ($($engine),+) = self;
                Ok(vec![$(save($engine, graph)?),+])
            }

            fn go_by(names: &[String]) -> bool {
                names == [$($name::NAME),+]
            }

            fn restore_all(graph: &Graph, _: &[String], states: &[State]) -> Result<Self, LoadError> {
                let mut states = states.iter();
                Ok(($(restore::<$name, NoWork>(graph, states.next().expect("one for each name"))?),+))
            }
        }
    };
}

group!(A a);
group!(A a, B b);
group!(A a, B b, C c);
group!(A a, B b, C c, D d);
group!(A a, B b, C c, D d, E e);
group!(A a, B b, C c, D d, E e, F f);
