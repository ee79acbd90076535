//! Keeps graph solutions current while the graph changes. Insert and remove edges and vertices, and the
//! solution is ready after every update, with a list of what changed.
//!
//! ```
//! use symbreak::{Keyed, Matching, Mis};
//!
//! let mut graph = Keyed::new((Mis::default(), Matching::default())); // two solutions, one graph
//! graph.extend([("alice", "bob"), ("bob", "carol")]);
//! graph.remove_vertex("alice")?;
//! assert_eq!(graph.mate("bob"), Some(&"carol"));
//! graph.changes().for_each(|change| println!("{change:?}")); // only what the last update changed
//! # Ok::<(), symbreak::Error>(())
//! ```
//!
//! An *owner* holds the graph, and its *engines* each keep one solution. [`Keyed`] is the owner that names
//! vertices by your own keys, and [`Dynamic`] the one that names them by handles.
//!
//! | Problem | Module | Fastest, with a paper's bound | Best answer |
//! |---|---|---|---|
//! | Independent set | [`mis`] | [`Mis`] | [`mis::Large`] |
//! | Matching | [`matching`] | [`Matching`] | [`matching::Heavy`], [`Exact`](matching::Exact), [`Assignment`](matching::Assignment) |
//! | Colouring | [`coloring`] | [`Coloring`] | [`coloring::Few`] |
//! | Vertex cover | [`cover`] | [`Cover`] | [`cover::Small`] |
//! | Correlation clustering | [`clustering`] | [`Clustering`] | [`clustering::Local`] |
//! | Edge orientation | [`orientation`] | [`Orientation`] | [`orientation::Exact`] |
//! | Flow | [`flow`] | [`Flow`] | [`flow::Capacity`] |
//!
//! | To | See | Feature |
//! |---|---|---|
//! | Solve a whole graph or a matrix at once | [`Keyed::from_edges`], [`Keyed::from_matrix`], [`Builder`] | |
//! | Repair once after many updates | [`Keyed::with_deferred_repair`] | |
//! | Use idle time for a better answer | [`Keyed::improve_for`] | |
//! | Fix parts of a solution | [`Dynamic::pin`] | |
//! | Choose an engine by its name at run time | `catalog` | `catalog` |
//! | Save and load | `saved` | `serde` |
//! | Work with petgraph | `interop` | `petgraph` |
//! | Read or generate streams of updates | [`stream`] | `gzip`, `formats` for some files |
//! | Run protocols and count their messages | [`network`] | `timely` for several workers |
//! | Write an engine | [`engine`] | |
//!
//! In every stated cost, m is the number of edges, Δ the largest degree, and n the largest number of vertices
//! so far: a removed vertex leaves a vacant slot until a new one takes it.
//!
//! The manual is in the package's `docs` folder: start with `engines.md`.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/engines.md")]
struct ChoosingAnEngine;

/// Marks a rare branch, so that a test can prove that it ran. Nothing outside the tests.
macro_rules! branch {
    ($name:literal) => {
        #[cfg(test)]
        crate::testing::reach($name);
    };
    ($name:literal, $condition:expr) => {
        #[cfg(test)]
        if $condition {
            crate::testing::reach($name);
        }
    };
}

#[cfg(feature = "catalog")]
pub mod catalog;
pub mod clustering;
pub mod coloring;
pub mod cover;
mod decimal;
mod dynamic;
pub mod engine;
pub mod flow;
mod graph;
#[cfg(feature = "petgraph")]
pub mod interop;
pub mod matching;
pub mod mis;
pub mod network;
pub mod orientation;
mod random;
#[cfg(feature = "serde")]
pub mod saved;
pub mod stream;
#[cfg(test)]
mod testing;

pub use clustering::Clustering;
pub use coloring::Coloring;
pub use cover::Cover;
pub use dynamic::{
    At, BatchError, Builder, Change, Deferred, Dynamic, Engines, KeyHasher, Keyed, Solves, Summary,
    Update,
};
pub use engine::{Item, NoWork, Violation, Work};
pub use flow::Flow;
pub use graph::{
    Attempt, Breach, Contradiction, Error, Graph, IntoWeight, Pinnable, Rule, Side, Total, Vertex,
    Weight,
};
pub use matching::Matching;
pub use mis::Mis;
pub use orientation::Orientation;
