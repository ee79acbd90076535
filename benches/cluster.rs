//! Runs the batched template on one thread, on workers and on several processes over the loopback address,
//! beside the centralized engine for the same set. All runs are verified. An argument sets the edges.

use std::error::Error;
use std::fs::{self, File};
use std::io::Read;
use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use wait4::Wait4;

type Outcome<T> = Result<T, Box<dyn Error>>;

const TEMPLATE: &str = "net-mis-template --per-round 100000";
const TURNS: usize = 3;

/// The seconds of the slowest process, the first one's report, and each one's peak in MiB.
type Sample = (f64, Value, Vec<u64>);

fn run(stream: &Path, processes: &[String]) -> Outcome<Sample> {
    let start = |flags: &String| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_symbreak"));
        command.current_dir(stream.parent().unwrap_or(stream)).arg("run").arg(stream);
        command
            .args(["--json", "--algo"])
            .args(flags.split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
    };
    let mut sample: Sample = (0.0, Value::Null, Vec::new());
    for mut child in processes.iter().map(start).collect::<Result<Vec<Child>, _>>()? {
        let mut output = String::new();
        child.stdout.take().ok_or("no pipe")?.read_to_string(&mut output)?;
        sample.2.push(child.wait4()?.rusage.maxrss >> 20);
        sample.1 = serde_json::from_str(&output)?;
        sample.0 = sample.0.max(sample.1["update_seconds"].as_f64().ok_or("no time")?);
    }
    Ok(sample)
}

fn main() -> Outcome<()> {
    let edges: usize = std::env::args()
        .skip(1)
        .find(|arg| arg != "--bench")
        .map_or(Ok(4_000_000), |arg| arg.parse())?;
    let folder = tempfile::tempdir()?;
    let stream = folder.path().join("uniform.seq");
    // A child's peak memory starts from its parent's, so this process must not hold the stream.
    let generated = Command::new(env!("CARGO_BIN_EXE_symbreak"))
        .args(["generate", "uniform", "--seed", "1", "--edges", &edges.to_string()])
        .stdout(File::create(&stream)?)
        .status()?;
    if !generated.success() {
        return Err("the stream could not be generated".into());
    }
    let processes = |count: usize| -> Outcome<Vec<String>> {
        let ports =
            (0..count).map(|_| TcpListener::bind("127.0.0.1:0")).collect::<Result<Vec<_>, _>>()?;
        let hosts = ports.iter().map(|port| Ok(format!("{}\n", port.local_addr()?)));
        fs::write(
            folder.path().join(format!("hosts{count}")),
            hosts.collect::<Outcome<String>>()?,
        )?;
        Ok((0..count).map(|i| format!("{TEMPLATE} --hosts hosts{count} --process {i}")).collect())
    };
    let rows: [(&str, Vec<String>); 6] = [
        ("`mis-random`", vec!["mis-random".into()]),
        ("One thread", vec![TEMPLATE.into()]),
        ("1 worker", vec![format!("{TEMPLATE} --workers 1")]),
        ("2 workers", vec![format!("{TEMPLATE} --workers 2")]),
        ("2 processes", processes(2)?),
        ("4 processes", processes(4)?),
    ];
    let mut samples: [Vec<Sample>; 6] = Default::default();
    for _ in 0..TURNS {
        for ((_, processes), samples) in rows.iter().zip(&mut samples) {
            samples.push(run(&stream, processes)?);
        }
    }
    println!(
        "| Executor | Updates | Seconds | Peak MiB | Exchanged MiB | Size |\n|---|--:|--:|--:|--:|--:|"
    );
    for ((name, _), mut samples) in rows.iter().zip(samples) {
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (seconds, report, peaks) = &samples[TURNS / 2];
        let peaks: Vec<String> = peaks.iter().map(u64::to_string).collect();
        let exchanged: u64 = report["exchanged_bytes"].as_u64().unwrap_or(0) >> 20;
        println!(
            "| {name} | {} | {seconds:.2} | {} | {exchanged} | {} |",
            report["updates"],
            peaks.join(" + "),
            report["size"]
        );
    }
    Ok(())
}
