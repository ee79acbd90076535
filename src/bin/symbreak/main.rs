//! The command line: parses the flags, calls the library, and prints the results.
//!
//! `flags` declares the flags, and `commands` has a file for each command. In `symbreak run`, the
//! updates come from `input`, and `replay` passes them to a `session`, which holds the graph and
//! its engine (the algorithm that keeps the solution current). `output` writes the results. A run
//! on several threads or processes goes through `workers` instead of `replay` and `session`.

mod attributes;
mod commands;
mod failure;
mod flags;
mod input;
mod output;
mod replay;
mod session;
mod workers;

use std::process::ExitCode;

use clap::Parser;

use failure::Failure;
use flags::{Cli, Command};

/// Runs the command that the arguments name, and turns a failure into a message and an exit status.
fn main() -> ExitCode {
    let outcome: Result<(), Failure> = match Cli::parse().command {
        Command::Run(args) => commands::run(&args),
        Command::Compare(args) => commands::compare(&args),
        Command::Generate { name, edges, seed } => commands::generate(name, edges as usize, seed),
        Command::List { json } => commands::list(json),
        Command::Completions { shell } => commands::completions(shell),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
