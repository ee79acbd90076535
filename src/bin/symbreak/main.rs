//! The command line: parses flags, calls the library and prints.

mod args;
mod catalog;
mod compare;
mod dot;
mod extras;
mod failure;
mod files;
mod input;
mod output;
mod owners;
mod plot;
mod replay;
mod report;
mod run;
mod session;
mod setup;
mod spread;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Cli, Command};
use failure::Failure;

fn main() -> ExitCode {
    let outcome: Result<(), Failure> = match Cli::parse().command {
        Command::Run(args) => run::run(&args),
        Command::Compare(args) => compare::compare(&args),
        Command::Completions { shell } => {
            // Into memory first, since the generator panics if it cannot write.
            let mut script: Vec<u8> = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "symbreak", &mut script);
            io::stdout().write_all(&script).map_err(Failure::stdout)
        }
        Command::Generate { name, edges, seed } => {
            let stream = name.generate(edges as usize, seed);
            stream.write_seq(io::BufWriter::new(io::stdout().lock())).map_err(Failure::stdout)
        }
        Command::List { json } => catalog::list(json).map_err(Failure::stdout),
    };
    outcome.map_or_else(Failure::exit, |()| ExitCode::SUCCESS)
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
fn note(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "symbreak: {message}");
}
