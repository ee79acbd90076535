//! Tests networks on several threads (*workers*) and on several processes. The results must equal
//! those of the same network on one thread.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::net::TcpListener;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::{Finished, first_lines, messy_stream, networks, spawn, symbreak, without_time};

/// Asserts that a run succeeded. Returns the lines of its solution, and its report without the time
/// and without the figure that only a run with workers has.
fn result(finished: &Finished) -> (BTreeSet<String>, Value) {
    assert_eq!(finished.status, 0, "{}", finished.stderr);
    let (solution, report) = finished.stdout.split_at(finished.stdout.find('{').unwrap());
    let mut report: Value = without_time(serde_json::from_str(report).unwrap());
    report.as_object_mut().unwrap().remove("exchanged_bytes");
    (solution.lines().map(String::from).collect(), report)
}

/// Asserts that the engine that `flags` start with gives the same result without workers as with
/// each of these values of `--workers`.
fn assert_same_on_workers(flags: &str, stream: &str, workers: &[&str]) {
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
    let stream: String = first_lines(&messy_stream(), 260);
    for engine in networks() {
        assert_same_on_workers(
            &format!("{engine} --max-nodes 100"),
            &stream,
            &["1 --verify each", "2", "4"],
        );
    }
}

#[test]
fn batches_weights_and_hubs_give_the_same_result_on_any_number_of_workers() {
    let weighted = symbreak("generate window --edges 600", &[], "").stdout;
    let (header, rows) = weighted.split_once('\n').unwrap();
    let count: usize = header.split(' ').nth(1).unwrap().parse().unwrap();
    // A further 1 in the header announces a line with the weight of each vertex.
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
        assert_same_on_workers(
            &format!("{engine} --per-round 7"),
            &messy_stream(),
            &["2 --verify each", "3"],
        );
        assert_same_on_workers(&format!("{engine} --per-round 200"), &weighted, &["2", "4"]);
    }
    let hubs = symbreak("generate heavy-toggle --edges 150", &[], "").stdout;
    for engine in ["net-mis-gk", "net-mis-als", "net-orientation"] {
        assert_same_on_workers(engine, &hubs, &["2"]);
    }
    let solution = |flags: &str| {
        result(&symbreak(&format!("run - --json --output - --algo {flags}"), &[], &weighted)).0
    };
    assert_eq!(solution("net-mis-template --per-round 200 --workers 2"), solution("mis-random"));
}

/// Writes a file for `--hosts` with two free ports on the loopback address, and returns its path.
fn write_hosts_file(folder: &Path) -> PathBuf {
    let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let path = folder.join("hosts");
    fs::write(
        &path,
        listeners.map(|listener| format!("{}\n", listener.local_addr().unwrap())).concat(),
    )
    .unwrap();
    path
}

/// The flags for a network that takes many updates in each round, and so runs quickly.
const BATCHED: &str = "--algo net-mis-template --per-round 100";

/// Runs two connected processes to their ends, each with its own flags and its own input.
fn two_processes(flags: [&str; 2], streams: [&str; 2]) -> [Finished; 2] {
    let folder = tempfile::tempdir().unwrap();
    let hosts = write_hosts_file(folder.path());
    std::thread::scope(|scope| {
        let (hosts, flags) = (&hosts, &flags);
        let start = |i: usize| {
            scope.spawn(move || {
                symbreak(
                    &format!("run - --json --output - {} --process {i} --hosts", flags[i]),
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
    let (solution, report) =
        result(&symbreak(&format!("run - --json {BATCHED} --output -"), &[], &stream));
    let [first, second] = two_processes([&format!("{BATCHED} --workers 2")[..]; 2], [&stream; 2])
        .map(|finished| result(&finished));
    assert!(first.1 == report && second.1 == report && first.0.is_disjoint(&second.0));
    assert!(!first.0.is_empty() && !second.0.is_empty() && &first.0 | &second.0 == solution);
}

#[test]
fn processes_that_share_the_names_give_the_same_solution_and_counts() {
    // The processes agree on the names a stretch of updates at a time. The long stream makes
    // vertices come and go both within a stretch and between stretches.
    let line = |i: u64| match (i * i / 7 % 9001, (i * 31 + i * i * i / 5) % 9001) {
        (a, _) if i.is_multiple_of(11) => format!("- v{a}\n"),
        (a, b) => format!("{} v{a} v{b}\n", if i.is_multiple_of(5) { '-' } else { '+' }),
    };
    let short: String = messy_stream();
    let long: String = (0..40_000).map(line).collect();
    for (flags, stream) in
        [("net-clustering --per-round 900", &long), ("churn-matching --per-round 9", &short)]
    {
        let flags = format!("--algo {flags}");
        let (solution, report) =
            result(&symbreak(&format!("run - --json --output - {flags}"), &[], stream));
        let [first, second] =
            two_processes([&flags; 2].map(String::as_str), [stream; 2].map(String::as_str))
                .map(|finished| result(&finished));
        assert!(first.1 == report && second.1 == report && &first.0 | &second.0 == solution);
    }
}

#[test]
fn each_process_may_read_its_own_part() {
    let stream = symbreak("generate uniform --edges 30000", &[], "").stdout;
    let (header, rows) = stream.split_once('\n').unwrap();
    for is_named in [false, true] {
        let mut parts =
            [(); 2].map(|()| if is_named { String::new() } else { format!("{header}\n") });
        for row in rows.lines() {
            let fields: Vec<usize> = row.split(' ').map(|field| field.parse().unwrap()).collect();
            let [sign, u, v] = fields[..] else { panic!("expected three numbers: {row}") };
            // All updates of an edge go to the same part, and the parts differ in length.
            let part: &mut String = &mut parts[usize::from((u + v) % 5 > 0)];
            if is_named {
                *part += &format!("{} n{u} n{v}\n", ['-', '+'][sign]);
            } else {
                *part += &format!("{row}\n");
            }
        }
        let whole = if is_named { parts.concat() } else { stream.clone() };
        let (solution, report) =
            result(&symbreak("run - --json --output - --algo clustering", &[], &whole));
        let [first, second] = two_processes(
            ["--algo net-clustering --per-round 999 --part"; 2],
            [&parts[0], &parts[1]],
        )
        .map(|finished| result(&finished));
        assert!(first.1 == second.1 && &first.0 | &second.0 == solution);
        assert!(
            ["updates", "vertices", "edges", "size", "disagreements"]
                .iter()
                .all(|&field| first.1[field] == report[field])
        );
    }
}

#[test]
fn a_wait_for_input_is_no_timeout_before_the_first_line_or_later() {
    let folder = tempfile::tempdir().unwrap();
    let hosts = write_hosts_file(folder.path());
    let stream = symbreak("generate uniform --edges 30000", &[], "").stdout;
    let mut children = [0, 1]
        .map(|i| spawn(&format!("run - {BATCHED} --timeout 2 --process {i} --hosts"), &[&hosts]));
    std::thread::scope(|scope| {
        for (child, pause) in children.iter_mut().zip([0, 3]) {
            let mut pipe = child.stdin.take().unwrap();
            let stream = stream.as_bytes();
            scope.spawn(move || {
                for half in stream.chunks(stream.len().div_ceil(2)) {
                    std::thread::sleep(std::time::Duration::from_secs(pause));
                    pipe.write_all(half).unwrap();
                }
            });
        }
    });
    for finished in children.map(|child| child.wait_with_output().unwrap()) {
        assert!(finished.status.success(), "{}", String::from_utf8_lossy(&finished.stderr));
    }
}

#[test]
fn processes_that_differ_or_fail_all_end_with_an_error() {
    for (flags, second, messages) in [
        (["--seed 1", "--seed 2"], "+ a b\n", ["another engine, release, seed"; 2]),
        (["--workers 1", "--workers 2"], "+ a b\n", ["another number of workers"; 2]),
        (["--seed 1"; 2], "+ a c\n", ["another input"; 2]),
        (["--seed 1"; 2], "+ a b\n?\n", ["has closed", "line 2"]),
    ] {
        let flags = flags.map(|flags| format!("{BATCHED} {flags}"));
        for (finished, message) in
            two_processes([&flags[0], &flags[1]], ["+ a b\n", second]).iter().zip(messages)
        {
            assert!(
                finished.status == 1
                    && finished.stdout.is_empty()
                    && finished.stderr.contains(message),
                "{message}: {}",
                finished.stderr
            );
        }
    }
}

#[test]
fn a_missing_process_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    for process in [0, 1] {
        let finished = symbreak(
            &format!("run - --json {BATCHED} --timeout 1 --process {process} --hosts"),
            &[&write_hosts_file(folder.path())],
            "+ a b\n",
        );
        assert!(
            finished.status == 1
                && finished.stdout.is_empty()
                && finished.stderr.contains("did not appear within 1s"),
            "{}",
            finished.stderr
        );
    }
}

#[test]
fn a_process_whose_peer_is_killed_fails_without_a_panic_or_an_output() {
    let folder = tempfile::tempdir().unwrap();
    let hosts = write_hosts_file(folder.path());
    let stream = symbreak("generate uniform --edges 150000", &[], "").stdout;
    let [mut survivor, mut victim] = [0, 1].map(|i| {
        let flags =
            format!("run - --json {BATCHED}00 --process {i} --hosts {} --output", hosts.display());
        spawn(&flags, &[&folder.path().join(format!("part{i}"))])
    });
    // The stream is more than the queues of a process hold, so both processes are at work once it
    // is written. The pipes stay open, so that neither process can finish.
    let mut pipes = [&mut survivor, &mut victim].map(|child| child.stdin.take().unwrap());
    std::thread::scope(|scope| {
        for pipe in &mut pipes {
            scope.spawn(|| pipe.write_all(stream.as_bytes()).unwrap());
        }
    });
    victim.kill().unwrap();
    victim.wait().unwrap();
    let finished = survivor.wait_with_output().unwrap();
    let stderr = String::from_utf8(finished.stderr).unwrap();
    assert!(
        finished.status.code() == Some(1)
            && stderr.contains("the link to process 1")
            && !stderr.contains("panic"),
        "{stderr}"
    );
    assert!(finished.stdout.is_empty() && !folder.path().join("part0").exists());
}
