//! How each program is started, and how its figures are read.

use std::ffi::OsString;
use std::fmt;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use std::time::Instant;

use serde_json::Value;
use wait4::Wait4;

use crate::{Outcome, with_petgraph};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Program {
    /// What follows `--algo`.
    Symbreak(&'static str),
    /// What follows `--algorithm=`.
    DynMatch(&'static str),
    DynWmis(&'static str),
    DynOrient(&'static str),
    GraphMap,
    Dsatur,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Sample {
    /// The time that the program itself reports for the updates, without reading the file.
    pub seconds: f64,
    /// The time from start to exit.
    pub process_seconds: f64,
    /// The disagreements or the weight, if there is such a figure.
    pub size: Option<u64>,
    pub adjustments: Option<u64>,
    pub updates: u64,
    pub peak_bytes: u64,
}

impl Program {
    pub fn path(self) -> Option<OsString> {
        match self {
            Self::Symbreak(_) => Some(env!("CARGO_BIN_EXE_symbreak").into()),
            Self::DynMatch(_) => std::env::var_os("DYNMATCH"),
            Self::DynWmis(_) => std::env::var_os("DYNWMIS"),
            Self::DynOrient(_) => std::env::var_os("DYNORIENT"),
            Self::GraphMap | Self::Dsatur => std::env::current_exe().ok().map(Into::into),
        }
    }

    pub fn run(self, file: &Path) -> Outcome<Sample> {
        let mut command = Command::new(self.path().ok_or("no path")?);
        match self {
            Self::Symbreak(flags) => {
                command.arg("run").arg(file).args(["--json", "--algo"]).args(flags.split(' '))
            }
            Self::DynMatch(flags) | Self::DynWmis(flags) | Self::DynOrient(flags) => {
                command.arg(file).args(format!("--algorithm={flags}").split(' '))
            }
            Self::GraphMap => command.arg(with_petgraph::GRAPH_MAP).arg(file),
            Self::Dsatur => command.arg(with_petgraph::DSATUR).arg(file),
        };
        let start = Instant::now();
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .map_err(|e| format!("{command:?}: {e}"))?;
        let mut output = String::new();
        child.stdout.take().ok_or("no pipe")?.read_to_string(&mut output)?;
        let end = child.wait4()?;
        match self.parse(&output).filter(|_| end.status.success()) {
            Some(sample) => Ok(Sample {
                peak_bytes: end.rusage.maxrss,
                process_seconds: start.elapsed().as_secs_f64(),
                ..sample
            }),
            None => {
                Err(format!("{command:?} ended with {} and printed:\n{output}", end.status).into())
            }
        }
    }

    fn parse(self, output: &str) -> Option<Sample> {
        let mut pairs = output.lines().filter_map(|line| {
            let (first, second) = line.trim().split_once(char::is_whitespace)?;
            Some((first, second.trim().parse::<f64>().ok()?))
        });
        let (seconds, size, updates): (f64, Option<u64>, u64) = match self {
            Self::Symbreak(_) => {
                let report: Value = serde_json::from_str(output).ok()?;
                (report["verified"] == true).then_some(())?;
                (
                    report["update_seconds"].as_f64()?,
                    ["disagreements", "weight", "size"]
                        .iter()
                        .find_map(|field| report[field].as_u64()),
                    report["updates"].as_u64()?,
                )
            }
            Self::DynMatch(_) => {
                pairs.find_map(|(size, time)| Some((time, Some(size.parse().ok()?), 0)))?
            }
            _ => {
                let time: f64 = pairs.find(|(key, _)| *key == "time")?.1;
                let size =
                    pairs.find(|(key, _)| ["weight", "maxOutDegree", "colors"].contains(key));
                (time, size.map(|(_, size)| size as u64), 0)
            }
        };
        let adjustments = serde_json::from_str::<Value>(output)
            .ok()
            .and_then(|report| report["adjustments"].as_u64());
        Some(Sample { seconds, size, adjustments, updates, ..Sample::default() })
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let first_word = |flags: &'static str| flags.split(' ').next().unwrap_or(flags);
        match *self {
            Self::Symbreak(flags) => write!(f, "`{flags}`"),
            Self::DynMatch(flags) => write!(f, "DynMatch {}", first_word(flags)),
            Self::DynWmis(flags) => write!(f, "DynWMIS {}", first_word(flags)),
            Self::DynOrient(flags) => write!(f, "DynDeltaOrientation {flags}"),
            Self::GraphMap => f.write_str("`GraphMap` alone"),
            Self::Dsatur => f.write_str("DSATUR, once"),
        }
    }
}
