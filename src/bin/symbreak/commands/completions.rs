//! The `completions` command, which teaches a shell to complete the flags and the engine names.

use std::io::{self, Write};

use clap::CommandFactory;

use crate::failure::Failure;
use crate::flags::Cli;

/// Writes the completion script for `shell` to standard output.
pub fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // The script goes into memory first, since the generator panics if it cannot write.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "symbreak", &mut script);
    io::stdout().write_all(&script).map_err(Failure::writing_stdout)
}
