//! One engine or a tuple of them, as the owner sees it.

use std::fmt::Debug;

use crate::engine::{Context, Engine, Item, Journal, Meter, Problem, Removed, Violation};
use crate::graph::{Error, Graph, Slot};

/// What an owner can hold: any [`Engine`], or a tuple of up to six.
pub trait Engines: sealed::Group {}

impl<G: sealed::Group> Engines for G {}

/// Holds for engines among which the one at position `I` solves problem `P`.
///
/// Queries such as [`Dynamic::mate`](crate::Dynamic::mate) use it to find their engine. The
/// compiler infers `I` unless two engines solve the same problem; then name it, as in
/// `graph.mate::<At<1>>(v)`.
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

pub(super) mod sealed {
    use super::*;

    #[derive(Clone, Copy, Debug)]
    pub enum Event<'a> {
        Start,
        Complete,
        VertexInserted(Slot),
        VertexRemoved(Removed<'a>),
        EdgeInserted(Slot, Slot),
        EdgeRemoved(Slot, Slot),
    }

    pub trait Group {
        /// One journal for each engine.
        type Journals: AsRef<[Journal]> + AsMut<[Journal]> + Clone + Debug + Default + Send + Sync;

        const DIRECTED: bool;

        fn all_accept(&self, graph: &Graph) -> Result<(), Error>;
        fn all_permit_removal(&self, v: Slot) -> Result<(), Error>;
        fn all_permit_slots(&self, count: usize) -> Result<(), Error>;
        fn all_healthy(&self) -> Result<(), Error>;
        fn notify<W: Meter>(
            &mut self,
            graph: &Graph,
            journals: &mut Self::Journals,
            meter: &mut W,
            event: Event<'_>,
        );
        fn prefetch_all(&self, v: Slot);
        fn item_of(position: usize, v: Slot, label: u32) -> Option<Item<Slot>>;
        fn edge_item_of(position: usize, u: Slot, v: Slot, label: u32) -> Option<Item<Slot>>;
        fn items_of(&self, position: usize, graph: &Graph) -> impl Iterator<Item = Item<Slot>>;
        fn verify_all(&self, graph: &Graph) -> Result<(), Violation>;
    }
}

use sealed::{Event, Group};

/// Always inlined, so that the match is resolved at compile time.
#[inline(always)]
fn deliver<E: Engine, W: Meter>(engine: &mut E, mut cx: Context<'_, W>, event: Event<'_>) {
    cx.count(1);
    match event {
        Event::Start => engine.start(&mut cx),
        Event::Complete => engine.complete(&mut cx),
        Event::VertexInserted(v) => engine.vertex_inserted(&mut cx, v),
        Event::VertexRemoved(removed) => engine.vertex_removed(&mut cx, &removed),
        Event::EdgeInserted(u, v) => engine.edge_inserted(&mut cx, u, v),
        Event::EdgeRemoved(u, v) => engine.edge_removed(&mut cx, u, v),
    }
    cx.journal.count_edges(|a, b| match event {
        Event::Start | Event::Complete => true,
        Event::VertexInserted(v) | Event::VertexRemoved(Removed { slot: v, .. }) => {
            a != v && b != v
        }
        Event::EdgeInserted(u, v) | Event::EdgeRemoved(u, v) => {
            (a, b) != (u, v) && (E::Problem::DIRECTED || (a, b) != (v, u))
        }
    });
}

/// Implements the two traits for one shape. `$path` leads from the group to an engine.
macro_rules! group {
    ($shape:ty, $count:literal, $generics:tt, $(($name:ident, $position:literal, [$($path:tt)*]))+) => {
        impl<$($name: Engine),+> Group for $shape {
            type Journals = [Journal; $count];

            const DIRECTED: bool = {
                let directed: usize = 0 $(+ $name::Problem::DIRECTED as usize)+;
                assert!(directed == 0 || directed == $count, "a flow needs a graph of its own");
                directed > 0
            };

            fn all_permit_removal(&self, v: Slot) -> Result<(), Error> {
                $((*self)$($path)*.permits_removal(v)?;)+
                Ok(())
            }

            fn all_permit_slots(&self, count: usize) -> Result<(), Error> {
                $((*self)$($path)*.permits_slots(count)?;)+
                Ok(())
            }

            #[inline(always)]
            fn all_healthy(&self) -> Result<(), Error> {
                $((*self)$($path)*.health()?;)+
                Ok(())
            }

            fn all_accept(&self, graph: &Graph) -> Result<(), Error> {
                $((*self)$($path)*.accepts(graph)?;)+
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

            fn item_of(position: usize, v: Slot, label: u32) -> Option<Item<Slot>> {
                match position {
                    $($position => $name::Problem::item(v, label),)+
                    _ => None,
                }
            }

            fn edge_item_of(position: usize, u: Slot, v: Slot, label: u32) -> Option<Item<Slot>> {
                match position {
                    $($position => $name::Problem::edge_item(u, v, label),)+
                    _ => None,
                }
            }

            fn items_of(&self, position: usize, graph: &Graph) -> impl Iterator<Item = Item<Slot>> {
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
