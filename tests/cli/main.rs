//! Tests the command line by running the binary as a process. This file has the shared helpers.
//!
//! An *engine* is an algorithm that `--algo` names. A *network* is an engine that simulates a
//! message-passing protocol, and every other engine is *centralized*.

#![cfg(feature = "cli")]

mod assignment;
mod compare;
mod files;
mod list;
mod local_search;
mod network;
mod pins;
mod public_data;
mod repair;
mod reports;
mod saving;
mod starting_graph;
mod weights;
mod workers;

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

/// What a process has left behind when it has ended.
struct Finished {
    /// The exit status.
    status: i32,
    /// All that the process wrote to standard output.
    stdout: String,
    /// All that the process wrote to standard error.
    stderr: String,
}

impl Finished {
    /// Asserts that the process succeeded, and parses each line of its standard output as JSON.
    fn lines(&self) -> Vec<Value> {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Asserts that the process succeeded, and returns its last JSON line, which is the report.
    fn report(&self) -> Value {
        self.lines().pop().unwrap()
    }
}

/// Starts the binary with a pipe on each standard stream. The arguments are `flags`, split at
/// spaces, and then the `paths` as they are.
fn spawn(flags: &str, paths: &[&Path]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_symbreak"));
    command.args(flags.split(' ')).args(paths);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Runs the binary to its end, with arguments as for `spawn`, and `input` on its standard input.
fn symbreak(flags: &str, paths: &[&Path], input: &str) -> Finished {
    let mut child = spawn(flags, paths);
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // Another thread writes the input, or full pipes in both directions would deadlock. An
        // error in writing is ignored, since the binary may fail before it has read everything.
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    Finished {
        status: output.status.code().unwrap(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// Returns what to put after `--algo` for each engine that takes any graph.
fn engines() -> Vec<String> {
    let catalog: Value = symbreak("list --json", &[], "").report();
    let mut engines: Vec<String> = Vec::new();
    for engine in catalog.as_array().unwrap() {
        let name: &str = engine["name"].as_str().unwrap();
        // An assignment needs a bipartite graph.
        if name == "assignment" {
            continue;
        }
        let terminals: &str = if name.starts_with("flow") { " --source 0 --sink 1" } else { "" };
        engines.push(format!("{name}{terminals}"));
    }
    engines
}

/// Returns whether the engine with this name is a network.
fn is_network(name: &str) -> bool {
    name.starts_with("net-") || name.starts_with("churn-")
}

/// Returns the networks among the `engines`.
fn networks() -> Vec<String> {
    engines().into_iter().filter(|name| is_network(name)).collect()
}

/// Returns the centralized engines among the `engines`.
fn centralized_engines() -> Vec<String> {
    engines().into_iter().filter(|name| !is_network(name)).collect()
}

/// Removes the time from a report, so that the reports of two runs can be compared.
fn without_time(mut report: Value) -> Value {
    let time: Value = report.as_object_mut().unwrap().remove("update_seconds").unwrap();
    assert!(time.is_f64());
    report
}

/// Returns a fixed stream in the `updates` format, with self-loops, repeated updates, removals of
/// vertices, and one name that is no number.
fn messy_stream() -> String {
    let mut stream = String::new();
    for i in 1..900_u64 {
        // A multiplicative hash stands in for a random number.
        let random: u64 = i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 24;
        let a: u64 = random % 23;
        let b: u64 = random / 23 % 19;
        stream += &match random / (23 * 19) % 12 {
            // The vertices 0 and 1 are never removed, since they are the ends of a flow.
            0 => format!("- {}\n", a + 2),
            1 => format!("+ {a}\n"),
            2..=4 => format!("- {a} {b}\n"),
            _ => format!("+ {a} {b}\n"),
        };
    }
    stream.replace(" 7", " seven")
}

/// Returns the first `count` lines of `text`.
fn first_lines(text: &str, count: usize) -> String {
    text.split_inclusive('\n').take(count).collect()
}
