//! Runs a network, an engine that simulates a message-passing protocol, on several threads or
//! processes.
//!
//! Each thread is a *worker*, and all workers together are the *cluster*. The library drives the
//! run, so this file only translates the flags into a job, and the outcome into a report.

use std::fs;
use std::path::Path;
use std::time::Duration;

use symbreak::Total;
use symbreak::catalog::{AnyEngine, Entry, Figures};
use symbreak::network::cluster::{self, Checks, Cluster, ClusterError, Job};
use symbreak::stream::Name;

use crate::attributes::Attributes;
use crate::failure::Failure;
use crate::flags::{RunArgs, Verify};
use crate::input::Input;
use crate::output::{OutputLock, Report, SolutionFile, Tally};

/// Returns the cluster that the flags ask for, or `None` for a run without workers.
///
/// The cluster starts to connect to the other processes at once. Otherwise they could time out
/// while this process opens a slow input.
pub fn join_cluster(args: &RunArgs) -> Result<Option<Cluster>, Failure> {
    let flags = &args.cluster;
    if flags.workers.is_none() && flags.hosts.is_none() {
        return Ok(None);
    }
    let checks: Checks = match args.verify {
        Verify::End => Checks::AtEnd,
        Verify::Each => Checks::Always,
        Verify::Off => Checks::Never,
    };
    let mut cluster = Cluster::threads(flags.workers.unwrap_or(1).into()).with_checks(checks);
    if let (Some(path), Some(process)) = (&flags.hosts, flags.process) {
        let hosts: Vec<String> = read_hosts(path)?;
        if process >= hosts.len() {
            return Err(Failure::WrongFlags(format!(
                "--process {process}, but {} has {} hosts",
                path.display(),
                hosts.len()
            )));
        }
        cluster = cluster.with_hosts(hosts, process);
    }
    if let Some(seconds) = flags.timeout {
        cluster = cluster.with_timeout(Duration::from_secs(seconds.into()));
    }
    Ok(Some(cluster.joining()))
}

/// Reads the file of `--hosts`: one `host:port` on each line that is not blank or a `#` comment.
fn read_hosts(path: &Path) -> Result<Vec<String>, Failure> {
    let text: String =
        fs::read_to_string(path).map_err(|error| Failure::at(path.display(), error))?;
    // Some editors start a file with a byte-order mark.
    let text: &str = text.trim_start_matches('\u{feff}');
    let mut hosts: Vec<String> = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let host: &str = line.trim();
        if host.is_empty() || host.starts_with('#') {
            continue;
        }
        if !ends_with_port(host) {
            let cause = format!("line {number}: expected `host:port`, found {host:?}");
            return Err(Failure::at(path.display(), cause));
        }
        hosts.push(host.into());
    }
    Ok(hosts)
}

/// Returns whether `host` ends with a colon and a port from 1 to 65535.
fn ends_with_port(host: &str) -> bool {
    // An IPv6 address has colons of its own, so the port follows the last colon.
    let Some((_, port)) = host.rsplit_once(':') else { return false };
    matches!(port.parse::<u16>(), Ok(1..))
}

/// Runs the network of `engine` on `cluster`, and writes this process's share of the solution.
/// Returns the report for the whole cluster.
pub fn run(
    args: &RunArgs,
    cluster: &Cluster,
    engine: &'static Entry,
    mut input: Input,
    solution_file: Option<SolutionFile>,
) -> Result<Report, Failure> {
    // The lock is held until this function returns.
    let _lock: Option<OutputLock> = match &args.output {
        Some(path) if args.cluster.hosts.is_some() => OutputLock::acquire(path)?,
        _ => None,
    };
    input.is_part = args.cluster.part;
    let attributes = Attributes::gather(engine, &args.engine, &input)?;
    let network: AnyEngine = input.build_engine(engine, &args.engine)?;

    // The job takes over the input and the attributes, so what is needed of them is copied first.
    let label: String = input.label.clone();
    let listed_vertices = input.reader.vertices();
    let numbered_count: Option<usize> = input.reader.declared_vertices();
    let is_weighted: bool = attributes.are_weights;
    let mut job: Job<Name> =
        Job::reading(input.into_updates()).with_weights(move |name| attributes.weight_of(name));
    job = match numbered_count {
        Some(count) => job.with_numbered_vertices(count, Name::number),
        None => job.with_vertices(listed_vertices).with_keys_spread(),
    };
    if args.cluster.part {
        job = job.into_part();
    }

    let outcome = network.run_on(cluster, job).map_err(|error| match error {
        ClusterError::Unverified(_) => Failure::Unverified(error.to_string()),
        ClusterError::Refused { .. } => Failure::at(&label, error),
        _ => Failure::Unusable(error.to_string()),
    })?;
    if let Some(file) = solution_file {
        file.write(&mut outcome.items().map(|item| item.map(Name::clone)))?;
    }
    let totals: &cluster::Figures = outcome.figures();
    Ok(Report {
        engine,
        tally: tally_from(totals),
        figures: figures_from(totals, engine, is_weighted),
        exchanged_bytes: Some(totals.exchanged_bytes),
        verified: args.verify != Verify::Off,
    })
}

/// Copies the counts of updates, and the time, out of the totals of a cluster.
fn tally_from(totals: &cluster::Figures) -> Tally {
    Tally {
        updates: totals.updates,
        self_loops: totals.self_loops,
        duplicates: totals.duplicates,
        absent: totals.absent,
        time: totals.time,
        ..Tally::default()
    }
}

/// Converts the totals of a cluster into the figures that a run without workers reports.
fn figures_from(totals: &cluster::Figures, engine: &Entry, is_weighted: bool) -> Figures {
    let mut figures = Figures::default();
    figures.vertices = totals.vertices;
    figures.edges = totals.edges;
    figures.size = totals.size;
    figures.adjustments = totals.adjustments;
    figures.traffic = Some(totals.total);
    figures.max_traffic = Some(totals.max);
    if engine.problem() == "clustering" {
        figures.disagreements = Some(Total::whole(totals.disagreements.into()));
    }
    if is_weighted {
        figures.weight = Some(Total::whole(totals.weight));
    }
    figures
}
