//! Streams of updates: read from files and pipes, cut by a time window, or generated.

mod error;
mod formats;
mod name;
mod options;
mod reader;
mod stages;
mod text;
mod time;
mod weights;
mod window;
mod workload;

pub use error::{ParseOptionError, ReadError};
pub use name::Name;
pub use options::{Columns, Format, ReadOptions};
pub use reader::Reader;
pub use text::Encoding;
pub use time::{DateOrder, Span};
pub use weights::read_weights;
pub use window::Window;
pub use workload::{Generated, Workload};
