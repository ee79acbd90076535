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
mod dynamic;
pub mod engine;
mod graph;
pub mod matching;
pub mod mis;
mod random;
pub mod stream;
#[cfg(test)]
mod testing;

pub use clustering::Clustering;
pub use dynamic::{
    At, BatchError, Change, Dynamic, Engines, KeyHasher, Keyed, Solves, Summary, Update,
};
pub use engine::{Item, NoWork, Violation, Work};
pub use graph::{Error, Graph, Vertex};
pub use matching::Matching;
pub use mis::Mis;
