//! Tests the settings of an assignment: `--objective`, `--inertia` and `--lasting-bans`.

use std::fs;

use serde_json::{Value, json};

use crate::symbreak;

/// A graph on which each objective has a different best matching.
const COSTS: &str = "+ a x 10\n+ a y 2\n+ b x 3\n+ a z -8\n";

#[test]
fn each_objective_reports_the_plain_sum_however_the_graph_is_solved() {
    for (objective, size, weight) in
        [("max-weight", 1, 10), ("max-pairs", 2, 5), ("min-cost", 2, -5)]
    {
        for way in ["", " --bulk", " --start 2", " --repair batch"] {
            let flags = format!("run - --json --algo assignment --objective {objective}{way}");
            let report = symbreak(&flags, &[], COSTS).report();
            assert_eq!([&report["size"], &report["weight"]], [size, weight], "{flags}");
        }
    }
}

#[test]
fn a_table_of_costs_keeps_zeros_and_negative_numbers_and_unread_costs_are_warned_of() {
    let table = "worker,job,effort\nada,weld,0\nada,paint,-1.5\nbo,paint,-1\nbo,weld,2\n";
    let flags = "run - --json --algo assignment --objective min-cost --bulk";
    let finished = symbreak(&format!("{flags} --columns u,v,s"), &[], table);
    let report = finished.report();
    assert_eq!([&report["edges"], &report["weight"]], [4, -1]);
    assert!(!finished.stderr.contains("warning"), "{}", finished.stderr);
    assert!(symbreak(flags, &[], table).stderr.contains("every edge costs 1"));
}

#[test]
fn a_zero_in_a_matrix_is_a_cost_and_a_skipped_diagonal_is_warned_of() {
    let flags = "run - --json --algo assignment --format matrix --bipartite";
    let cheapest = symbreak(&format!("{flags} --objective min-cost"), &[], "0 5\n5 0\n").report();
    assert_eq!([&cheapest["edges"], &cheapest["size"], &cheapest["weight"]], [4, 2, 0]);
    assert_eq!(symbreak(flags, &[], "0 5\n5 0\n").report()["edges"], 2);
    let with_a_gap = symbreak(&format!("{flags} --objective min-cost"), &[], ",x,y\na,,5\nb,6,0\n");
    assert_eq!(with_a_gap.report()["weight"], 11);
    let cells = symbreak("run - --algo assignment --columns u,v,s", &[], "0 0 1\n0 2 5\n");
    assert!(cells.stderr.contains("give --bipartite"), "{}", cells.stderr);
}

#[test]
fn compare_plots_a_negative_cost_and_warns_of_an_engine_without_objectives() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("plot.svg");
    let flags = "compare - --json --algo assignment --objective min-cost --plot";
    assert_eq!(symbreak(flags, &[&plot], COSTS).report()[0]["weight"], -5);
    let svg: String = fs::read_to_string(&plot).unwrap();
    assert!(svg.lines().any(|label| label.starts_with("-5")), "{svg}");

    let flags = "compare - --algo assignment,matching-heavy --objective min-cost";
    assert!(symbreak(flags, &[], COSTS).stderr.contains("matching-heavy ignores --objective"));
}

#[test]
fn inertia_keeps_a_pair_unless_the_gain_is_larger() {
    let weight = |flags: &str, stream: &str| -> Value {
        let flags = format!("run - --json --algo assignment --objective min-cost{flags}");
        symbreak(&flags, &[], stream).report()["weight"].take()
    };
    assert_eq!(weight("", "+ a x 5\n+ a y 4\n"), 4);
    for flags in [" --inertia 2", " --inertia 2 --repair batch --batch 1"] {
        assert_eq!(weight(flags, "+ a x 5\n+ a y 4\n"), 5);
        assert_eq!(weight(flags, "+ a x 5\n+ a y 2\n"), 2);
    }
}

#[test]
fn a_lasting_ban_outlives_its_edge() {
    for engine in ["assignment", "matching-heavy"] {
        for (flag, size) in [("", 1), (" --lasting-bans", 0), (" --lasting-bans --bulk", 0)] {
            let flags = format!("run - --json --algo {engine}{flag}");
            let report = symbreak(&flags, &[], "+ a x\n! a x\n- a x\n+ a x\n").report();
            assert_eq!(report["size"], size, "{flags}");
        }
    }
}

#[test]
fn a_resumed_run_keeps_the_saved_settings_and_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("state");
    let flags =
        "run - --json --algo assignment --objective min-cost --inertia 2 --lasting-bans --save";
    symbreak(flags, &[&state], "+ a x 5\n+ b y 1\n! b y\n- b y\n").report();

    // Without the ban `b y` would be a pair, and without the inertia `a z`. The heaviest is `a w`.
    let later = "+ b y 1\n+ a z 4\n+ a w 50\n";
    let resumed = symbreak("run - --json --objective max-weight --resume", &[&state], later);
    assert_eq!(resumed.report()["weight"], json!(5));
    assert!(resumed.stderr.contains("keeps its own") && resumed.stderr.contains("objective"));
}

#[test]
fn a_setting_for_another_engine_or_an_unknown_value_is_a_wrong_flag() {
    for flags in [
        "run - --algo matching-heavy --objective min-cost",
        "run - --algo assignment --objective cheapest",
        "run - --algo mis-large --lasting-bans",
        "run - --algo assignment --repair never",
        "compare - --algo mis --objective max-pairs",
    ] {
        assert_eq!(symbreak(flags, &[], "").status, 2, "{flags}");
    }
}
