//! Streams of updates: read from files and pipes, cut by a time window, or generated.

mod error;
mod formats;
#[cfg(feature = "formats")]
mod lookalikes;
mod name;
mod options;
mod reader;
mod stages;
mod step;
mod text;
mod time;
mod weights;
mod window;
mod workload;

pub use error::{ParseOptionError, ReadError};
#[cfg(feature = "formats")]
pub use lookalikes::doubts_about_names;
pub use name::Name;
pub use options::{Columns, Format, ReadOptions};
pub use reader::Reader;
pub use step::Step;
pub use text::Encoding;
pub use time::{DateOrder, Span};
pub use weights::{read_weights, read_weights_with};
pub use window::{Window, WindowState};
pub use workload::{Generated, Workload};
