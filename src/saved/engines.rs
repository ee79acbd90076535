//! Saves one engine or a tuple of them, and checks each as it comes back.

use super::LoadError;
use crate::engine::saved::{Persist, State, flatten};
use crate::engine::{Context, Journal, NoWork};
use crate::{Engines, Graph};

/// What can be saved: each centralized engine of this crate, and tuples of them.
pub trait Savable: sealed::Group {}

impl<G: sealed::Group> Savable for G {}

mod sealed {
    use super::*;

    pub trait Group: Engines + Sized {
        const NAMES: &[&str];

        fn save_all(&self, graph: &Graph) -> Vec<State>;
        fn restore_all(graph: &Graph, states: &[State]) -> Result<Self, LoadError>;
    }
}

fn save<E: Persist>(engine: &E, graph: &Graph) -> State {
    State { solution: flatten(engine.items(graph)), ..engine.save(graph) }
}

fn restore<E: Persist>(graph: &Graph, state: &State) -> Result<E, LoadError> {
    let cx = &mut Context { graph, journal: &mut Journal::for_graph(graph), meter: &mut NoWork };
    let engine: Option<E> =
        E::restore(state, cx).filter(|engine| flatten(engine.items(graph)) == state.solution);
    let invalid =
        |cause: &dyn std::fmt::Display| LoadError::Invalid(format!("{}: {cause}", E::NAME));
    let engine: E =
        engine.ok_or_else(|| invalid(&"the solution does not fit the graph and the settings"))?;
    engine.verify(graph).map_err(|violation| invalid(&violation))?;
    Ok(engine)
}

macro_rules! group {
    ($($name:ident $engine:ident),+) => {
        #[allow(unused_parens)]
        impl<$($name: Persist),+> sealed::Group for ($($name),+) {
            const NAMES: &[&str] = &[$($name::NAME),+];

            fn save_all(&self, graph: &Graph) -> Vec<State> {
                let ($($engine),+) = self;
                vec![$(save($engine, graph)),+]
            }

            fn restore_all(graph: &Graph, states: &[State]) -> Result<Self, LoadError> {
                let [$($engine),+] = states else {
                    return Err(LoadError::Invalid("it has more or fewer solutions than engines".into()));
                };
                $(let $engine: $name = restore(graph, $engine)?;)+
                Ok(($($engine),+))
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
