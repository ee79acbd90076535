//! One file for each thing that is written.

mod changes;
pub mod dot;
mod episode;
pub mod json;
pub mod picture;
pub mod plot;
mod report;
pub mod result_file;
mod solution;
mod trace;

pub use changes::ChangeLog;
pub use episode::Episode;
pub use report::{Report, Tally};
pub use result_file::ResultFile;
pub use solution::SolutionFile;
pub use trace::Trace;
