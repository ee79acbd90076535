//! One file for each thing that is written.

mod changes;
pub mod dot;
pub mod json;
pub mod plot;
mod report;
pub mod result_file;
mod solution;

pub use changes::ChangeLog;
pub use report::{Report, Tally};
pub use result_file::ResultFile;
pub use solution::SolutionFile;
