//! The `completions` command: a script for a shell.

use std::io::{self, Write};

use clap::CommandFactory;

use crate::failure::Failure;
use crate::flags::Cli;

pub fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // Into memory first, since the generator panics if it cannot write.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "symbreak", &mut script);
    io::stdout().write_all(&script).map_err(Failure::stdout)
}
