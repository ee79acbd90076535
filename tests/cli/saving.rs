//! Tests `--save` and `--resume`.

use std::fs;

use crate::{centralized_engines, messy_stream, symbreak};

#[test]
fn every_centralized_engine_resumes_with_its_solution_and_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("state");
    let stream = messy_stream();
    let (first, second) = stream.split_at(stream.match_indices('\n').nth(500).unwrap().0 + 1);
    let solution = |stdout: &str| {
        stdout
            .lines()
            .filter(|line| !line.starts_with('{'))
            .map(String::from)
            .collect::<std::collections::BTreeSet<_>>()
    };
    for engine in centralized_engines() {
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
        let resumed = symbreak(&flags, &[&state], second).report();
        let whole =
            symbreak(&format!("run - --json --seed 4 --algo {engine}"), &[], &stream).report();
        for field in ["vertices", "edges", "verified"] {
            assert_eq!(resumed[field], whole[field], "{engine} {field}");
        }
        // For these engines, the graph and the seed alone decide the size of the solution.
        let has_unique_size = ["random", "exact", "flow"].iter().any(|kind| engine.contains(kind))
            || engine == "clustering";
        if has_unique_size {
            assert_eq!(resumed["size"], whole["size"], "{engine} size");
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
        (&saved.replacen("symbreak ", "symbreak 7", 1), "version 7"),
    ] {
        fs::write(&state, text).unwrap();
        let finished = symbreak("run --resume", &[&state], "");
        assert!(finished.status == 1 && finished.stderr.contains(message), "{}", finished.stderr);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for flag in ["--save", "--output", "--changes", "--dot"] {
        let finished = symbreak(&format!("run - {flag} /dev/full"), &[], "+ a b\n");
        assert!(
            finished.status == 1 && finished.stderr.contains("/dev/full: cannot write"),
            "{}",
            finished.stderr
        );
    }
}

#[test]
fn two_days_run_apart_under_a_window_equal_one_run_over_both() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("state");
    let days = ["a,b,2024-03-04 09:00\nc,d,2024-03-04 23:30\n", "e,f,2024-03-05 01:00\n"];
    symbreak("run - --algo matching --window 2h --json --save", &[&state], days[0]).report();
    // A run without `--window` in between must pass the saved window on.
    symbreak("run --json --resume", &[&state, "--save".as_ref(), &state], "").report();
    for (later, edges) in [(days[1], 2), ("e,f,2024-03-05 02:00\n", 1)] {
        assert_eq!(
            symbreak("run - --window 2h --json --resume", &[&state], later).report()["edges"],
            edges
        );
    }
}
