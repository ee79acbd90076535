//! Tests `--repair batch`, under which an engine repairs its solution once for each batch.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::{centralized_engines, messy_stream, symbreak};

#[test]
fn every_engine_ends_with_the_same_graph_and_an_exact_one_with_the_same_size() {
    let stream = messy_stream();
    for engine in centralized_engines().into_iter().chain(["net-mis-gk".into()]) {
        let run = |flags: &str| {
            symbreak(&format!("run - --json --algo {engine}{flags}"), &[], &stream).report()
        };
        let each = run("");
        let batch = run(" --repair batch --batch 37 --verify each");
        for field in ["updates", "skipped", "vertices", "edges", "verified"] {
            assert_eq!(batch[field], each[field], "{engine}: {field}");
        }
        if engine.contains("exact") || engine.contains("flow") {
            assert_eq!(batch["size"], each["size"], "{engine}");
        }
    }
}

#[test]
fn a_self_loop_does_not_split_the_repair_of_its_batch() {
    // A repair at a self-loop would match the edge that the batch goes on to remove.
    let named = "+ a\n+ x\n+ a x\n+ b b\n- c c\n- a x\n";
    let numbered = "# 4\n1 0 1\n1 2 2\n0 3 3\n0 0 1\n";
    for stream in [named, numbered] {
        let adjustments = |repair: &str| -> Value {
            let flags = format!("run - --json --algo assignment --repair {repair}");
            let mut report = symbreak(&flags, &[], stream).report();
            assert_eq!(report["skipped"], json!({"self_loops": 2, "duplicates": 0, "absent": 0}));
            report["adjustments"].take()
        };
        assert_eq!([adjustments("each"), adjustments("batch")], [4, 0]);
    }
}

#[test]
fn the_last_line_of_a_batch_has_its_net_changes() {
    let stream = "+ a x 1\n+ a y 2\n+ a z 3\n+ b b\n+ b x 1\n* c w\n- a z\n";
    let flags = "run - --json --algo assignment --repair batch --batch 2 --changes -";
    let lines = symbreak(flags, &[], stream).lines();
    let expected = [
        json!({"update": 1, "removed": [], "added": []}),
        json!({"update": 2, "removed": [], "added": [["a", "y"]]}),
        json!({"update": 3, "removed": [], "added": []}),
        json!({"update": 4, "removed": [["a", "y"]], "added": [["a", "z"]]}),
        // The line `* c w` ends this batch early.
        json!({"update": 5, "removed": [], "added": [["b", "x"]]}),
        json!({"update": 6, "removed": [], "added": [["c", "w"]]}),
        json!({"update": 7, "removed": [["a", "z"]], "added": [["a", "y"]]}),
    ];
    assert_eq!(lines[..lines.len() - 1], expected);
}

#[test]
fn the_changes_of_batches_replay_to_the_final_solution() {
    let flags = "run - --json --algo coloring --repair batch --batch 7 --changes - --output -";
    let stdout: String = symbreak(flags, &[], &messy_stream()).stdout;
    let (objects, output): (Vec<&str>, Vec<&str>) =
        stdout.lines().partition(|line| line.starts_with('{'));
    let mut solution: BTreeSet<String> = BTreeSet::new();
    for line in &objects[..objects.len() - 1] {
        let line: Value = serde_json::from_str(line).unwrap();
        let items = |list: &str| -> Vec<Vec<String>> {
            serde_json::from_value(line[list].clone()).unwrap()
        };
        assert!(items("removed").iter().all(|item| solution.remove(&item.join("\t"))));
        assert!(items("added").iter().all(|item| solution.insert(item.join("\t"))));
    }
    assert!(!output.is_empty());
    assert_eq!(solution, output.into_iter().map(String::from).collect());
}

#[test]
fn a_refused_update_of_a_later_batch_is_named_by_its_line() {
    let stream = "+ a x\n+ b b\n# a comment\n+ c y\n+ d d\n+ e z\n+ x f\n";
    let refused = symbreak("run - --algo assignment --repair batch --batch 3", &[], stream);
    assert!(refused.stderr.contains("line 7, update 6: \"x\" is on both"), "{}", refused.stderr);
}

#[test]
fn compare_repairs_by_batch_too() {
    let adjustments = |flags: &str| -> Value {
        let flags = format!("compare - --json --algo assignment --repair batch{flags}");
        symbreak(&flags, &[], "+ a\n+ x\n+ a x\n- a x\n").report()[0]["adjustments"].take()
    };
    assert_eq!([adjustments(""), adjustments(" --batch 3")], [0, 4]);
}
