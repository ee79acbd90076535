//! The command line, run as a process.

#![cfg(feature = "cli")]

mod files;
mod public_data;
mod reports;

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

/// What to put after `--algo` for each engine.
fn engines() -> Vec<String> {
    let list = symbreak("list --json", &[], "").report();
    list.as_array()
        .unwrap()
        .iter()
        .map(|engine| engine["name"].as_str().unwrap().replace("flow", "flow --source 0 --sink 1"))
        .collect()
}
