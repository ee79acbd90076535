//! Tests that `--bulk` and `--start`, which build a graph in one pass, give the counts, the errors
//! and the sides of a plain run.

use std::fs;

use serde_json::json;

use crate::{Finished, messy_stream, symbreak};

/// Ways to end the starting graph before, at and after the interesting line of a short stream.
const STARTS: [&str; 5] =
    ["--bulk", "--start 0", "--start 1", "--start 2", "--start 2 --repair batch"];

/// Returns the lines of standard output, sorted.
fn sorted_lines(finished: &Finished) -> Vec<&str> {
    let mut lines: Vec<&str> = finished.stdout.lines().collect();
    lines.sort_unstable();
    lines
}

#[test]
fn a_long_run_of_insertions_is_counted_as_in_a_plain_run() {
    let messy = messy_stream().replace("seven", "7");
    let (insertions, removals): (Vec<&str>, Vec<&str>) =
        messy.split_inclusive('\n').partition(|line| line.starts_with('+'));
    let named: String = format!("- 3 3\n{}{}", insertions.concat(), removals[..20].concat());
    let edges = named.split_inclusive('\n').filter(|line| line.split(' ').count() == 3);
    let numbered =
        format!("# 30\n{}", edges.collect::<String>().replace('+', "1").replace('-', "0"));
    let weighted = "+ 0 1 2\n+ 1 0 2\n+ 0 1\n+ 0 1 3\n+ 1 2\n+ 1 2 1\n+ 2 2 5\n".to_string();
    for stream in [named, numbered, weighted] {
        for engine in ["mis-random", "matching-exact", "flow-capacity --source 0 --sink 1"] {
            let run = |way: &str| {
                symbreak(&format!("run - --json --algo {engine}{way}"), &[], &stream).report()
            };
            let plain = run("");
            for way in [" --bulk", " --start 100"] {
                let built = run(way);
                for field in ["updates", "skipped", "vertices", "edges", "size"] {
                    assert_eq!(built[field], plain[field], "{engine}{way}: {field}");
                }
            }
        }
    }
}

#[test]
fn repeats_are_counted_beyond_the_length_at_which_collecting_ends() {
    let stream = format!("# 4\n{}1 2 3\n", "1 0 1\n".repeat(140_000));
    let report = symbreak("run - --json --bulk", &[], &stream).report();
    assert_eq!(json!([report["edges"], report["skipped"]["duplicates"]]), json!([2, 139_999]));
}

#[test]
fn an_assignment_takes_its_sides_from_the_rows() {
    for (stream, pairs) in [
        // The vertices on the right come first.
        ("+ x\n+ y\n+ a x 2\n+ b y 1\n+ b x 1\n", &["a\tx", "b\ty"][..]),
        ("# 4\n1 3 0\n1 2 1\n", &["2\t1", "3\t0"]),
        // A removal ends the single pass, and a removed name may come back on the other side.
        ("+ a x\n+ y\n- x\n+ x y\n+ z\n* b z\n", &["b\tz", "x\ty"]),
    ] {
        for start in STARTS {
            let flags = format!("run - --algo assignment --json --output - {start}");
            let finished = symbreak(&flags, &[], stream);
            let lines: Vec<&str> = sorted_lines(&finished);
            assert_eq!(finished.status, 0, "{flags}: {}", finished.stderr);
            assert_eq!(&lines[..lines.len() - 1], pairs, "{flags}");
        }
    }
    let flags = "run - --algo assignment --json --bulk";
    assert_eq!(symbreak(flags, &[], "+ a x 1\n+ a y 2\n").report()["adjustments"], 0);
}

#[test]
fn a_refused_row_has_the_message_of_a_plain_run() {
    for (engine, stream) in [
        ("assignment", "+ a x\n+ b b\n+ x c\n"),
        ("assignment", "+ a x\n+ b y\n+ x a\n"),
        ("assignment", "+ a x\n+ b y\n+ c a\n"),
        ("assignment", "+ a x\n- a x\n+ x c\n"),
        ("assignment", "+ a x\n= a x\n+ x c\n"),
        ("assignment", "+ a x\n+ b y\n* c a\n"),
        ("assignment", "+ b y\n* a x\n+ x c\n"),
        ("assignment", "+ a x\n- x\n+ x y\n+ b x\n"),
        ("assignment", "# 3\n1 0 1\n1 0 0\n1 1 2\n"),
        ("flow-capacity --source a --sink b", "+ a b 1\n+ c c -1\n+ b c -1\n"),
    ] {
        let flags = format!("run - --algo {engine}");
        let plain = symbreak(&flags, &[], stream);
        assert!(plain.status == 1 && plain.stderr.contains(", update "), "{}", plain.stderr);
        for start in STARTS {
            let built = symbreak(&format!("{flags} {start}"), &[], stream);
            assert_eq!((built.status, &built.stderr), (1, &plain.stderr), "{start}: {stream}");
        }
    }
}

#[test]
fn an_assignment_in_bulk_has_its_capacities_and_keeps_its_sides_through_a_save() {
    let folder = tempfile::tempdir().unwrap();
    let seats = folder.path().join("seats");
    let state = folder.path().join("state");
    fs::write(&seats, "x 2\n").unwrap();
    let flags =
        format!("run - --json --algo assignment --bulk --save {} --capacities", state.display());
    let report = symbreak(&flags, &[&seats], "+ a x 3\n+ b x 2\n+ c x 1\n").report();
    assert_eq!([&report["weight"], &report["adjustments"]], [5, 0]);
    let refused = symbreak("run - --resume", &[&state], "+ x d\n");
    assert!(refused.stderr.contains("\"x\" is on both sides"), "{}", refused.stderr);
}
