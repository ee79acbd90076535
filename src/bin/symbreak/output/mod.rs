//! Everything that the commands write.
//!
//! | Files | Job |
//! |---|---|
//! | `report`, `solution`, `changes`, `trace` | The report, `--output`, `--changes` and `--trace` |
//! | `dot`, `picture`, `plot` | The drawings of `--dot`, `--picture` and `--plot` |
//! | `json`, `json_lines`, `table` | The formats that several outputs share |
//! | `destination`, `result_file`, `lock`, `paths` | Opening and replacing files without loss |

mod changes;
mod destination;
pub mod dot;
pub mod json;
mod json_lines;
mod lock;
pub mod paths;
pub mod picture;
pub mod plot;
mod report;
mod result_file;
mod solution;
pub mod table;
mod trace;

pub use changes::ChangeLog;
pub use json_lines::JsonLines;
pub use lock::OutputLock;
pub use report::{Report, Tally};
pub use result_file::ResultFile;
pub use solution::SolutionFile;
pub use trace::UpdateTrace;
