#![doc = include_str!("../README.md")]

mod dynamic;
pub mod engine;
mod graph;
pub mod matching;
pub mod mis;
mod random;
pub mod stream;

pub use dynamic::{
    At, BatchError, Change, Dynamic, Engines, KeyHasher, Keyed, Solves, Summary, Update,
};
pub use engine::{Item, NoWork, Violation, Work};
pub use graph::{Error, Graph, Vertex};
pub use matching::Matching;
pub use mis::Mis;
