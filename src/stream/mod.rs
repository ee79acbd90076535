//! Streams of updates: read from files and pipes, or generated.

mod detect;
mod error;
mod format;
mod lines;
mod name;
mod reader;
mod rows;
mod unwrap;
mod weights;
mod workload;

pub use error::ReadError;
pub use format::{Columns, Format, ParseOptionError, ReadOptions};
pub use name::Name;
pub use reader::Reader;
pub use weights::read_weights;
pub use workload::{Generated, Workload};
