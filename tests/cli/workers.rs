//! Networks on several threads and processes, against the executor on one thread.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::net::TcpListener;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::{Ended, engines, messy_stream, spawn, symbreak, without_time};

/// The solution and the report, without what only a cluster reports.
fn result(ended: &Ended) -> (BTreeSet<String>, Value) {
    assert_eq!(ended.status, 0, "{}", ended.stderr);
    let (solution, report) = ended.stdout.split_at(ended.stdout.find('{').unwrap());
    let mut report: Value = without_time(serde_json::from_str(report).unwrap());
    report.as_object_mut().unwrap().remove("exchanged_bytes");
    (solution.lines().map(String::from).collect(), report)
}

fn assert_same(flags: &str, stream: &str, workers: &[&str]) {
    let flags = format!("run - --json --output - --seed 5 --algo {flags}");
    let alone = result(&symbreak(&flags, &[], stream));
    for workers in workers {
        assert_eq!(
            result(&symbreak(&format!("{flags} --workers {workers}"), &[], stream)),
            alone,
            "{flags} on {workers}"
        );
    }
}

#[test]
fn every_protocol_gives_the_same_solution_and_counts_on_one_two_and_four_workers() {
    let stream: String = messy_stream().lines().take(260).flat_map(|line| [line, "\n"]).collect();
    for engine in
        engines().iter().filter(|name| name.starts_with("net-") || name.starts_with("churn-"))
    {
        assert_same(&format!("{engine} --max-nodes 100"), &stream, &["1 --verify each", "2", "4"]);
    }
}

#[test]
fn so_do_batches_weights_and_hubs() {
    let weighted = symbreak("generate window --edges 600", &[], "").stdout;
    let (header, rows) = weighted.split_once('\n').unwrap();
    let count: usize = header.split(' ').nth(1).unwrap().parse().unwrap();
    let weighted = format!(
        "{header} 1\n{}{rows}",
        (0..count).map(|v| format!("{}\n", 1 + v % 7)).collect::<String>()
    );
    for engine in [
        "net-mis-template",
        "net-clustering",
        "churn-mis",
        "churn-matching",
        "churn-coloring",
        "churn-cover",
    ] {
        assert_same(&format!("{engine} --per-round 7"), &messy_stream(), &["2 --verify each", "3"]);
        assert_same(&format!("{engine} --per-round 200"), &weighted, &["2", "4"]);
    }
    let hubs = symbreak("generate heavy-toggle --edges 150", &[], "").stdout;
    for engine in ["net-mis-gk", "net-mis-als", "net-orientation"] {
        assert_same(engine, &hubs, &["2"]);
    }
    let solution = |flags: &str| {
        result(&symbreak(&format!("run - --json --output - --algo {flags}"), &[], &weighted)).0
    };
    assert_eq!(solution("net-mis-template --per-round 200 --workers 2"), solution("mis-random"));
}

/// Two free ports on the loopback address.
fn hosts_in(folder: &Path) -> PathBuf {
    let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let path = folder.join("hosts");
    fs::write(
        &path,
        listeners.map(|listener| format!("{}\n", listener.local_addr().unwrap())).concat(),
    )
    .unwrap();
    path
}

const BATCHED: &str = "run - --json --algo net-mis-template --per-round 100";

fn two_processes(flags: [&str; 2], streams: [&str; 2]) -> [Ended; 2] {
    let folder = tempfile::tempdir().unwrap();
    let hosts = hosts_in(folder.path());
    std::thread::scope(|scope| {
        let (hosts, flags) = (&hosts, &flags);
        let start = |i: usize| {
            scope.spawn(move || {
                symbreak(
                    &format!("{BATCHED} --output - {} --process {i} --hosts", flags[i]),
                    &[hosts],
                    streams[i],
                )
            })
        };
        [0, 1].map(start).map(|thread| thread.join().unwrap())
    })
}

#[test]
fn two_processes_each_write_their_own_part() {
    let stream = symbreak("generate powerlaw --edges 3000", &[], "").stdout;
    let (solution, report) = result(&symbreak(&format!("{BATCHED} --output -"), &[], &stream));
    let [first, second] =
        two_processes(["--workers 2"; 2], [&stream; 2]).map(|ended| result(&ended));
    assert!(first.1 == report && second.1 == report && first.0.is_disjoint(&second.0));
    assert!(!first.0.is_empty() && !second.0.is_empty() && &first.0 | &second.0 == solution);
}

#[test]
fn processes_that_differ_or_fail_all_end_with_an_error() {
    for (flags, second, messages) in [
        (["--seed 1", "--seed 2"], "+ a b\n", ["another engine, release, seed"; 2]),
        (["--workers 1", "--workers 2"], "+ a b\n", ["another number of workers"; 2]),
        (["--seed 1"; 2], "+ a c\n", ["another input"; 2]),
        (["--seed 1"; 2], "+ a b\n?\n", ["has closed", "line 2"]),
    ] {
        for (ended, message) in two_processes(flags, ["+ a b\n", second]).iter().zip(messages) {
            assert!(
                ended.status == 1 && ended.stdout.is_empty() && ended.stderr.contains(message),
                "{message}: {}",
                ended.stderr
            );
        }
    }
}

#[test]
fn a_missing_process_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    for process in [0, 1] {
        let ended = symbreak(
            &format!("{BATCHED} --timeout 1 --process {process} --hosts"),
            &[&hosts_in(folder.path())],
            "+ a b\n",
        );
        assert!(
            ended.status == 1
                && ended.stdout.is_empty()
                && ended.stderr.contains("did not appear within 1s"),
            "{}",
            ended.stderr
        );
    }
}

#[test]
fn a_process_whose_peer_is_killed_fails_without_a_panic_or_an_output() {
    let folder = tempfile::tempdir().unwrap();
    let (hosts, stream) =
        (hosts_in(folder.path()), symbreak("generate uniform --edges 150000", &[], "").stdout);
    let [mut survivor, mut victim] = [0, 1].map(|i| {
        let flags = format!("{BATCHED}00 --process {i} --hosts {} --output", hosts.display());
        spawn(&flags, &[&folder.path().join(format!("part{i}"))])
    });
    // More than their queues hold, so both are at work by the end of this. The pipes stay open.
    let mut pipes = [&mut survivor, &mut victim].map(|child| child.stdin.take().unwrap());
    std::thread::scope(|scope| {
        pipes
            .iter_mut()
            .for_each(|pipe| _ = scope.spawn(|| pipe.write_all(stream.as_bytes()).unwrap()))
    });
    victim.kill().and_then(|()| victim.wait()).unwrap();
    let ended = survivor.wait_with_output().unwrap();
    let stderr = String::from_utf8(ended.stderr).unwrap();
    assert!(
        ended.status.code() == Some(1)
            && stderr.contains("the link to process 1")
            && !stderr.contains("panic"),
        "{stderr}"
    );
    assert!(ended.stdout.is_empty() && !folder.path().join("part0").exists());
}
