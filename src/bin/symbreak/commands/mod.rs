//! The commands of the program, with one file and one function for each command.

mod compare;
mod completions;
mod generate;
mod list;
mod run;

pub use compare::compare;
pub use completions::completions;
pub use generate::generate;
pub use list::list;
pub use run::run;
