#![doc = include_str!("../README.md")]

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

pub mod clustering;
pub mod coloring;
pub mod cover;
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
    At, BatchError, Change, Dynamic, Engines, KeyHasher, Keyed, Solves, Summary, Update,
};
pub use engine::{Item, NoWork, Violation, Work};
pub use flow::Flow;
pub use graph::{Breach, Error, Graph, Vertex};
pub use matching::Matching;
pub use mis::Mis;
pub use orientation::Orientation;
