//! The command line: flags in, library calls, text out.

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

fn main() -> ExitCode {
    let outcome: Result<(), Failure> = match Cli::parse().command {
        Command::Run(args) => commands::run(&args),
        Command::Compare(args) => commands::compare(&args),
        Command::Generate { name, edges, seed } => commands::generate(name, edges as usize, seed),
        Command::List { json } => commands::list(json),
        Command::Completions { shell } => commands::completions(shell),
    };
    outcome.map_or_else(Failure::exit, |()| ExitCode::SUCCESS)
}
