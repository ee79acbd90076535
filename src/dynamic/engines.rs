//! Lets an owner hold one engine or a tuple of engines, and find the engine for a query by its type.

use super::feed::LabelReader;
use super::group::{Event, Group, Request, ask, deliver};
use crate::engine::{
    Context, Engine, Item, Journal, Meter, Problem, Rules, UpcomingEdge, Violation,
};
use crate::graph::{Error, Graph, Pinnable, Slot};

/// What an owner can hold: any [`Engine`], a tuple of up to six, or the catalog's `AnyEngine`.
pub trait Engines: Group {}

impl<G: Group> Engines for G {}

/// Holds for engines among which the one at position `I` solves problem `P`.
///
/// Queries such as [`Dynamic::mate`](crate::Dynamic::mate) use it to find their engine. The
/// compiler infers `I` unless two engines solve the same problem; then name it. A query by key also
/// has the type of the key, which `_` leaves to the compiler.
///
/// ```
/// use symbreak::{At, Keyed, Matching, matching::Exact};
///
/// let mut graph = Keyed::new((Matching::default(), Exact::default()));
/// graph.insert_edge("a", "b")?;
/// assert_eq!(graph.mate::<At<1>, _>("a"), Some(&"b"));
/// assert!(graph.dynamic().mate::<At<1>>(graph.vertex("a").unwrap())?.is_some());
/// # Ok::<(), symbreak::Error>(())
/// ```
///
/// Without such an engine, the query does not compile:
///
/// ```compile_fail,E0277
/// symbreak::Keyed::<&str, symbreak::Mis>::default().mate("a");
/// ```
#[diagnostic::on_unimplemented(
    message = "this query needs an engine for `{P}`, and the graph has only `{Self}`",
    label = "no engine for `{P}`",
    note = "give the graph a tuple of engines, as in `Keyed::new((Mis::default(), Matching::default()))`"
)]
pub trait Solves<P, I>: Engines {
    /// The engine at that position.
    type Engine: Engine<Problem = P>;

    #[doc(hidden)]
    const POSITION: usize;
    #[doc(hidden)]
    fn pick(&self) -> &Self::Engine;
    #[doc(hidden)]
    fn pick_mut(&mut self) -> &mut Self::Engine;
}

/// A position in a tuple of engines, for [`Solves`].
#[derive(Debug)]
pub enum At<const POSITION: usize> {}

/// Implements [`Group`] and [`Solves`] for a single engine, or for the tuples of one length.
///
/// Each engine is given by the name of its type, its position, and the `$path` that leads from the
/// group to that engine: nothing for a single engine, and `.0`, `.1` and so on in a tuple.
macro_rules! group {
    ($shape:ty, $count:literal, $generics:tt, $(($name:ident, $position:literal, [$($path:tt)*]))+) => {
        impl<$($name: Engine),+> Group for $shape {
            type Journals = [Journal; $count];

            fn need_directed_graph(&self) -> bool {
                // A constant block, so that a tuple which mixes both kinds does not compile.
                const {
                    let directed: usize = 0 $(+ $name::Problem::DIRECTED as usize)+;
                    assert!(directed == 0 || directed == $count, "a flow needs a graph of its own");
                    directed > 0
                }
            }

            #[inline(always)]
            fn permit(&self, graph: &Graph, request: Request) -> Result<(), Error> {
                $(ask(&(*self)$($path)*, graph, request)?;)+
                Ok(())
            }

            fn rules_of(&self, kind: Pinnable) -> Option<&Rules> {
                let of_each_engine = [$((*self)$($path)*.pins_and_bans()),+];
                of_each_engine.into_iter().flatten().find(|rules| rules.kind == kind)
            }

            #[inline(always)]
            fn check_health(&self) -> Result<(), Error> {
                $((*self)$($path)*.health()?;)+
                Ok(())
            }

            #[inline(always)]
            fn notify<W: Meter>(
                &mut self,
                graph: &Graph,
                journals: &mut Self::Journals,
                meter: &mut W,
                event: Event<'_>,
            ) {
                $(
                    let cx = Context { graph, journal: &mut journals[$position], meter };
                    deliver(&mut (*self)$($path)*, cx, event);
                )+
            }

            #[inline(always)]
            fn prefetch_all(&self, v: Slot) {
                $((*self)$($path)*.prefetch(v);)+
            }

            #[inline(always)]
            fn prefetch_edge_all(&self, graph: &Graph, coming: UpcomingEdge) {
                $((*self)$($path)*.prefetch_edge(graph, coming);)+
            }

            fn label_reader(&self, position: usize) -> LabelReader {
                [$(LabelReader::of::<$name::Problem>()),+][position]
            }

            fn items_of(&self, position: usize, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
                // The engines' iterators differ in type, so a match cannot choose among them. This
                // chains them all, and all but the one at `position` are empty.
                std::iter::empty()$(.chain(
                    (position == $position).then(|| (*self)$($path)*.items(graph)).into_iter().flatten()
                ))+
            }

            fn verify_all(&self, graph: &Graph) -> Result<(), Violation> {
                $((*self)$($path)*.verify(graph)?;)+
                Ok(())
            }
        }

        $(group!(@solves $shape, $generics, $name, $position, [$($path)*]);)+
    };
    (@solves $shape:ty, [$($all:ident)+], $name:ident, $position:literal, [$($path:tt)*]) => {
        #[diagnostic::do_not_recommend]
        impl<$($all: Engine),+> Solves<$name::Problem, At<$position>> for $shape {
            type Engine = $name;
            const POSITION: usize = $position;

            #[inline(always)]
            fn pick(&self) -> &$name {
                &(*self)$($path)*
            }

            #[inline(always)]
            fn pick_mut(&mut self) -> &mut $name {
                &mut (*self)$($path)*
            }
        }
    };
}

group!(A, 1, [A], (A, 0, []));
group!((A, B), 2, [A B], (A, 0, [.0]) (B, 1, [.1]));
group!((A, B, C), 3, [A B C], (A, 0, [.0]) (B, 1, [.1]) (C, 2, [.2]));
group!((A, B, C, D), 4, [A B C D], (A, 0, [.0]) (B, 1, [.1]) (C, 2, [.2]) (D, 3, [.3]));
group!((A, B, C, D, E), 5, [A B C D E],
    (A, 0, [.0]) (B, 1, [.1]) (C, 2, [.2]) (D, 3, [.3]) (E, 4, [.4]));
group!((A, B, C, D, E, F), 6, [A B C D E F],
    (A, 0, [.0]) (B, 1, [.1]) (C, 2, [.2]) (D, 3, [.3]) (E, 4, [.4]) (F, 5, [.5]));
