//! Tests edge weights and capacities, in assignments, matchings and flows.

use std::fs;

use serde_json::json;

use crate::symbreak;

/// A table of riders and vans, with a score for each possible pair.
const RIDES: &str = "rider,van,score\nada,v1,0.9\nbo,v1,0.8\nada,v2,0.75\n";

#[test]
fn an_assignment_has_the_left_name_first_and_takes_capacities_through_a_save() {
    let folder = tempfile::tempdir().unwrap();
    let seats = folder.path().join("seats");
    let state = folder.path().join("state");
    let finished = symbreak("run - --algo assignment --output - --json", &[], RIDES);
    assert!(
        finished.stdout.starts_with("ada\tv2\nbo\tv1\n")
            && finished.stdout.contains("\"weight\":1.55")
    );
    assert!(finished.stderr.contains("edge weights from the column \"score\""));

    fs::write(&seats, "van,capacity\nv1,3\n").unwrap();
    let flags = format!("run - --algo assignment --json --save {} --capacities", state.display());
    assert_eq!(symbreak(&flags, &[&seats], RIDES).report()["weight"], json!(1.7));
    let lines =
        symbreak("run - --json --changes - --resume", &[&state], "+ bo v1 0.8\n+ cy v1 2\n")
            .lines();
    assert_eq!((&lines[1]["added"], &lines[2]["weight"]), (&json!([["cy", "v1"]]), &json!(3.7)));
    assert_eq!(symbreak("run - --algo matching --capacities", &[&seats], "").status, 2);
}

#[test]
fn a_name_on_both_sides_is_an_error_that_suggests_the_bipartite_flag() {
    let refused = symbreak("run - --algo assignment", &[], "1 2\n2 1\n");
    assert!(
        refused.status == 1
            && refused.stderr.contains("\"2\" is on both sides")
            && refused.stderr.contains("--bipartite")
    );
    assert!(
        symbreak("run - --algo assignment --bipartite --output -", &[], "1 2\n2 1\n")
            .stdout
            .starts_with("r1\tc2\nr2\tc1\n")
    );
}

#[test]
fn a_dimacs_file_gives_its_true_flow_and_a_fraction_is_kept() {
    let dimacs = "p max 3 3\nn 1 s\nn 3 t\na 1 2 4\na 1 2 3\na 2 3 9\n";
    assert_eq!(symbreak("run - --algo flow-capacity --json", &[], dimacs).report()["size"], 7);
    let flags = "run - --algo flow-capacity --source s --sink t --json --changes -";
    let lines = symbreak(flags, &[], "+ s t 2\n+ s t 0.25\n").lines();
    assert_eq!(
        lines[1],
        json!({"update": 2, "removed": [["s", "t", "2"]], "added": [["s", "t", "0.25"]]})
    );
    assert_eq!(lines[2]["size"], json!(0.25));
    assert!(
        symbreak(flags, &[], "+ s t -2\n")
            .stderr
            .contains("update 1: a capacity cannot be negative")
    );
}

#[test]
fn an_engine_without_edge_weights_warns_once_and_is_weighed_beside_one_with_them() {
    let stream = "+ a b 1\n+ b c 5\n+ c d 1\n";
    let finished = symbreak("run - --algo matching --json", &[], stream);
    assert!(
        finished.stderr.matches("edge weights are ignored").count() == 1
            && finished.report()["weight"].is_null()
    );
    let rows =
        symbreak("compare - --algo matching-exact,matching-heavy --json", &[], stream).report();
    assert_eq!([&rows[0]["weight"], &rows[1]["weight"]], [2, 5]);
}

#[test]
fn an_unbounded_capacity_in_a_table_without_a_header_leaves_the_other_capacities_as_they_are() {
    let flags = "run - --json --algo flow-capacity --source s --sink t";
    assert_eq!(symbreak(flags, &[], "s a 3\na b inf\nb t 4\n").report()["weight"], 3);
}
