//! Saves one engine or a tuple of engines, and checks each engine as it is restored.

use std::fmt::Display;
use std::io;

use super::LoadError;
use crate::engine::saved::{State, Stored};
use crate::engine::{Context, Journal, Meter, NoWork, Problem};
use crate::{Engines, Error, Graph};

/// What can be saved: each centralized engine of this crate, any engine that implements
/// [`Persist`](super::Persist), and tuples of such engines.
pub trait Savable: Group {}

impl<G: Group> Savable for G {}

/// The methods behind [`Savable`], which other crates can neither call nor implement.
// Public because `Savable` names this trait; no path outside the crate leads here.
pub trait Group: Engines + Sized {
    /// The name and the state of each engine, in order.
    fn save_all(&self, graph: &Graph) -> io::Result<Vec<(&'static str, State)>>;

    /// Whether this type can be restored from a file that was saved under these engines.
    fn matches_names(names: &[String]) -> bool;

    /// Restores and verifies the engines. The caller has checked that [`matches_names`](Self::matches_names)
    /// accepts the names, and that there is one state for each name.
    fn restore_all(graph: &Graph, names: &[String], states: &[State]) -> Result<Self, LoadError>;
}

/// The name of one engine, and its whole state: its own fields and its solution.
pub(crate) fn save<E: Stored>(engine: &E, graph: &Graph) -> io::Result<(&'static str, State)> {
    let mut state: State = engine.try_state(graph)?;
    state.solution = State::flatten(&mut engine.items(graph));
    state.may_have_random_order = E::MAY_HAVE_RANDOM_ORDER;
    Ok((E::NAME, state))
}

/// Restores one engine, and checks that the engine has used every saved field, has the saved
/// solution, and passes its verifier.
///
/// The work of restoring is discarded. `W` lets a caller choose the meter that the engine's code is
/// already compiled for.
pub(crate) fn restore<E: Stored, W: Meter>(graph: &Graph, state: &State) -> Result<E, LoadError> {
    if graph.is_directed() != <E::Problem as Problem>::DIRECTED {
        return Err(invalid(E::NAME, &Error::WrongDirectedness));
    }
    // A loaded graph starts with an empty change feed, so the engine's reports are discarded too.
    let mut cx = Context { graph, journal: &mut Journal::default(), meter: &mut W::default() };
    let restored: Option<E> = E::restore(state, &mut cx);
    // A mistyped field makes the engine give up, and is the more useful cause to report.
    check_field_types(E::NAME, state)?;
    let misfit = || invalid(E::NAME, &"the solution does not fit the graph and the settings");
    let engine: E = restored.ok_or_else(misfit)?;
    check_all_fields_were_read(E::NAME, state)?;
    if State::flatten(&mut engine.items(graph)) != state.solution {
        return Err(misfit());
    }
    engine.verify(graph).map_err(|violation| invalid(E::NAME, &violation))?;
    Ok(engine)
}

/// Fails if the engine has asked for a field whose value did not fit the field's type.
fn check_field_types(engine_name: &str, state: &State) -> Result<(), LoadError> {
    let Some(field) = state.mistyped_field() else { return Ok(()) };
    let cause: String = format!("the field {field:?} has the wrong type or is out of range");
    Err(invalid(engine_name, &cause))
}

/// Fails if a restored engine has left a field unread. Ignoring such a field would silently drop a
/// setting, for example one that a later release has added.
fn check_all_fields_were_read(engine_name: &str, state: &State) -> Result<(), LoadError> {
    let Some(field) = state.unread_field() else { return Ok(()) };
    let cause: String = format!("the field {field:?} is unknown or repeated");
    Err(invalid(engine_name, &cause))
}

/// The error that says what is wrong with the state of this engine.
fn invalid(engine_name: &str, cause: &dyn Display) -> LoadError {
    LoadError::Invalid(format!("{engine_name}: {cause}"))
}

/// Implements [`Group`] for a tuple, given a type name and a variable name for each element. With
/// one element the parentheses make no tuple, so that case covers a single engine.
macro_rules! group {
    ($($type:ident $engine:ident),+) => {
        #[allow(unused_parens)]
        impl<$($type: Stored),+> Group for ($($type),+) {
            fn save_all(&self, graph: &Graph) -> io::Result<Vec<(&'static str, State)>> {
                let ($($engine),+) = self;
                Ok(vec![$(save($engine, graph)?),+])
            }

            fn matches_names(names: &[String]) -> bool {
                names == [$($type::NAME),+]
            }

            fn restore_all(
                graph: &Graph,
                _names: &[String],
                states: &[State],
            ) -> Result<Self, LoadError> {
                let mut states = states.iter();
                $(
                    let state: &State = states.next().expect("there is a state for each name");
                    let $engine: $type = restore::<$type, NoWork>(graph, state)?;
                )+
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
