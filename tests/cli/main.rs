//! The command line, run as a process.

#![cfg(feature = "cli")]

mod compare;
mod files;
mod network;
mod pins;
mod public_data;
mod reports;
mod saving;
mod weights;
mod workers;

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

struct Ended {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Ended {
    /// Every line of a run that succeeded.
    fn lines(&self) -> Vec<Value> {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    fn report(&self) -> Value {
        self.lines().pop().unwrap()
    }
}

/// `flags` are split at spaces; `paths` follow them as they are.
fn spawn(flags: &str, paths: &[&std::path::Path]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_symbreak"));
    command.args(flags.split(' ')).args(paths);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn symbreak(flags: &str, paths: &[&std::path::Path], input: &str) -> Ended {
    let mut child = spawn(flags, paths);
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ended {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// What to put after `--algo` for each engine that takes any graph.
fn engines() -> Vec<String> {
    let list = symbreak("list --json", &[], "").report();
    list.as_array()
        .unwrap()
        .iter()
        .map(|engine| engine["name"].as_str().unwrap())
        .filter(|&name| name != "assignment")
        .map(|name| {
            format!("{name}{}", if name.starts_with("flow") { " --source 0 --sink 1" } else { "" })
        })
        .collect()
}

fn without_time(mut report: Value) -> Value {
    assert!(report.as_object_mut().unwrap().remove("update_seconds").unwrap().is_f64());
    report
}

/// A stream in the `updates` format with text names, loops, repeats and vertex removals.
fn messy_stream() -> String {
    let line = |i: u64| {
        let x = i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 24;
        let (a, b) = (x % 23, x / 23 % 19);
        match x / 437 % 12 {
            0 => format!("- n{}\n", a + 2),
            1 => format!("+ n{a}\n"),
            2..=4 => format!("- n{a} n{b}\n"),
            _ => format!("+ n{a} n{b}\n"),
        }
    };
    (1..900).map(line).collect::<String>().replace('n', "").replace(" 7", " seven")
}
