//! One file for each thing that is written.

mod changes;
pub mod dot;
mod episode;
pub mod json;
mod json_lines;
pub mod picture;
pub mod plot;
mod report;
pub mod result_file;
mod solution;

pub use changes::ChangeLog;
pub use episode::Episode;
pub use json_lines::JsonLines;
pub use report::{Report, Tally};
pub use result_file::ResultFile;
pub use solution::SolutionFile;
