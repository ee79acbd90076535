//! A run on several threads or processes.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::Duration;

use symbreak::Total;
use symbreak::catalog::{AnyEngine, Entry, Figures};
use symbreak::network::cluster::{Checks, Cluster, ClusterError, Job};
use symbreak::stream::Name;

use crate::attributes::Attributes;
use crate::failure::Failure;
use crate::flags::{RunArgs, Verify};
use crate::input::Input;
use crate::output::result_file::resolve;
use crate::output::{Report, SolutionFile, Tally};

pub fn run(
    args: &RunArgs,
    cluster: &Cluster,
    engine: &'static Entry,
    mut input: Input,
    solution: Option<SolutionFile>,
) -> Result<Report, Failure> {
    let _claim: Option<Claim> = args
        .output
        .as_deref()
        .filter(|_| args.cluster.hosts.is_some())
        .map(Claim::take)
        .transpose()?
        .flatten();
    input.is_part = args.cluster.part;
    let weights = Attributes::gather(engine, &args.engine, &input)?;
    let network: AnyEngine = input.engine(engine, &args.engine)?;
    let (label, vertices, is_weighted) =
        (input.label.clone(), input.reader.vertices(), weights.are_weights);
    let numbered: Option<usize> = input.reader.declared_vertices();
    let job = Job::reading(input.into_updates()).with_weights(move |name| weights.weight_of(name));
    let job: Job<Name> = match numbered {
        Some(count) => job.with_numbered_vertices(count, Name::number),
        None => job.with_vertices(vertices).with_keys_spread(),
    };
    let job: Job<Name> = if args.cluster.part { job.into_part() } else { job };
    let outcome = network.run_on(cluster, job).map_err(|error| match error {
        ClusterError::Unverified(_) => Failure::Unverified(error.to_string()),
        ClusterError::Refused { .. } => Failure::at(&label, error),
        _ => Failure::Unusable(error.to_string()),
    })?;
    let mut items = outcome.items().map(|item| item.map(Name::clone));
    solution.map_or(Ok(()), |file| file.write(&mut items))?;

    let all = *outcome.figures();
    let mut figures = Figures::default();
    (figures.vertices, figures.edges) = (all.vertices, all.edges);
    (figures.size, figures.adjustments) = (all.size, all.adjustments);
    (figures.traffic, figures.max_traffic) = (Some(all.total), Some(all.max));
    figures.disagreements =
        (engine.problem() == "clustering").then_some(Total::whole(all.disagreements.into()));
    figures.weight = is_weighted.then_some(Total::whole(all.weight));
    let tally = Tally {
        updates: all.updates,
        self_loops: all.self_loops,
        duplicates: all.duplicates,
        absent: all.absent,
        time: all.time,
        ..Tally::default()
    };
    let (exchanged_bytes, verified) = (Some(all.exchanged_bytes), args.verify != Verify::Off);
    Ok(Report { engine, tally, figures, exchanged_bytes, verified })
}

/// The cluster that the flags ask for, if any. It starts to join the other processes, since the input may be slow to open.
pub fn cluster(args: &RunArgs) -> Result<Option<Cluster>, Failure> {
    if args.cluster.workers.is_none() && args.cluster.hosts.is_none() {
        return Ok(None);
    }
    let mut cluster =
        Cluster::threads(args.cluster.workers.unwrap_or(1).into()).with_checks(match args.verify {
            Verify::End => Checks::AtEnd,
            Verify::Each => Checks::Always,
            Verify::Off => Checks::Never,
        });
    if let Some((path, process)) = args.cluster.hosts.as_ref().zip(args.cluster.process) {
        let text: String =
            fs::read_to_string(path).map_err(|error| Failure::at(path.display(), error))?;
        let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim).zip(1..);
        let mut hosts: Vec<String> = Vec::new();
        for (host, line) in lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#')) {
            if host.rsplit_once(':').is_none_or(|(_, port)| !matches!(port.parse::<u16>(), Ok(1..)))
            {
                return Err(Failure::at(
                    path.display(),
                    format_args!("line {line}: expected `host:port`, found {host:?}"),
                ));
            }
            hosts.push(host.into());
        }
        if process >= hosts.len() {
            return Err(Failure::WrongFlags(format!(
                "--process {process}, but {} has {} hosts",
                path.display(),
                hosts.len()
            )));
        }
        cluster = cluster.with_hosts(hosts, process);
    }
    let timeout = args.cluster.timeout.map(|seconds| Duration::from_secs(seconds.into()));
    Ok(Some(timeout.into_iter().fold(cluster, Cluster::with_timeout).joining()))
}

/// A lock beside the output. Two processes that wrote one file would leave a part that looks like the whole.
struct Claim(PathBuf, #[expect(dead_code, reason = "held for its lock")] File);

impl Claim {
    fn take(output: &Path) -> Result<Option<Self>, Failure> {
        let is_file: bool = output != Path::new("-") && (output.is_file() || !output.exists());
        let Some(path) = resolve(output)
            .ok()
            .filter(|_| is_file)
            .map(|path| path.with_added_extension("symbreak-lock"))
        else {
            return Ok(None);
        };
        let file: File = File::options()
            .append(true)
            .create(true)
            .open(&path)
            .map_err(|error| Failure::writing(&path, error))?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Err(Failure::at(
                output.display(),
                "another process writes this file; give each its own --output",
            )),
            _ => Ok(Some(Self(path, file))),
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}
