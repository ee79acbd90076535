//! `--save` and `--resume`.

use std::fs;

use crate::{engines, messy_stream, symbreak};

#[test]
fn every_centralized_engine_resumes_with_its_solution_and_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let (state, stream) = (folder.path().join("state"), messy_stream());
    let (first, second) = stream.split_at(stream.match_indices('\n').nth(500).unwrap().0 + 1);
    let solution = |stdout: &str| {
        stdout
            .lines()
            .filter(|line| !line.starts_with('{'))
            .map(String::from)
            .collect::<std::collections::BTreeSet<_>>()
    };
    for engine in
        engines().iter().filter(|name| !name.starts_with("net-") && !name.starts_with("churn-"))
    {
        let before = symbreak(
            &format!("run - --json --seed 4 --output - --algo {engine} --save"),
            &[&state],
            first,
        );
        let again = symbreak("run --json --output - --resume", &[&state], "");
        assert!(
            again.status == 0 && solution(&before.stdout) == solution(&again.stdout),
            "{engine}: {}",
            again.stderr
        );
        let flags = format!("run - --json --verify each --save {} --resume", state.display());
        let (resumed, whole) = (
            symbreak(&flags, &[&state], second).report(),
            symbreak(&format!("run - --json --seed 4 --algo {engine}"), &[], &stream).report(),
        );
        let is_unique = ["random", "exact", "flow"].iter().any(|kind| engine.contains(kind))
            || engine == "clustering";
        for field in
            ["vertices", "edges", "verified"].into_iter().chain(is_unique.then_some("size"))
        {
            assert_eq!(resumed[field], whole[field], "{engine} {field}");
        }
    }
}

#[test]
fn weights_are_saved_and_a_bad_run_or_state_leaves_the_file_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("state");
    assert_eq!(
        symbreak("run - --algo cover --save", &[&state], "# 2 1 1\n9\n5\n1 0 1\n").status,
        0
    );
    let saved = fs::read_to_string(&state).unwrap();
    assert_eq!(symbreak("run --json --resume", &[&state], "").report()["weight"], 5);
    assert_eq!(symbreak("run - --save", &[&state], "+ a b\n?\n").status, 1);
    assert_eq!(fs::read_to_string(&state).unwrap(), saved);
    assert!(
        symbreak("run --algo mis --resume", &[&state], "").stderr.contains("saved under cover")
    );
    for (text, message) in [
        (&saved[..saved.len() - 3], "cut short"),
        (&saved.replace("9]", "8]"), "altered"),
        (&saved.replacen('2', "7", 1), "version 7"),
    ] {
        fs::write(&state, text).unwrap();
        let ended = symbreak("run --resume", &[&state], "");
        assert!(ended.status == 1 && ended.stderr.contains(message), "{}", ended.stderr);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for flag in ["--save", "--output", "--changes", "--dot"] {
        let ended = symbreak(&format!("run - {flag} /dev/full"), &[], "+ a b\n");
        assert!(
            ended.status == 1 && ended.stderr.contains("/dev/full: cannot write"),
            "{}",
            ended.stderr
        );
    }
}

#[test]
fn two_days_run_apart_under_a_window_equal_one_run_over_both() {
    let folder = tempfile::tempdir().unwrap();
    let (state, days) = (
        folder.path().join("state"),
        ["a,b,2024-03-04 09:00\nc,d,2024-03-04 23:30\n", "e,f,2024-03-05 01:00\n"],
    );
    symbreak("run - --algo matching --window 2h --json --save", &[&state], days[0]).report();
    let state_again = ["--save".as_ref(), state.as_path()];
    symbreak("run --json --resume", &[&state, state_again[0], state_again[1]], "").report();
    for (later, edges) in [(days[1], 2), ("e,f,2024-03-05 02:00\n", 1)] {
        assert_eq!(
            symbreak("run - --window 2h --json --resume", &[&state], later).report()["edges"],
            edges
        );
    }
}
