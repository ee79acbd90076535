//! Tests pins, bans, `--inertia` and `--max-colors`.
//!
//! The line `= item` pins an item into the solution, `! item` bans an item from the solution, and
//! `~ item` lifts a pin or a ban.

use serde_json::json;

use crate::symbreak;

#[test]
fn each_engine_reads_its_own_items_and_keeps_them_through_a_save() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("state");
    for (engine, rule, line) in [
        ("mis-large", "= b", "b"),
        ("cover-small", "! b", "a"),
        ("matching-heavy", "! a b", "b\tc"),
        ("assignment", "= c b", "c\tb"),
        ("coloring-few", "= a 7", "a\t7"),
    ] {
        let saved = symbreak(
            &format!("run - --algo {engine} --save"),
            &[&state],
            &format!("+ a b\n+ c b\n{rule}\n"),
        );
        assert_eq!(saved.status, 0, "{}", saved.stderr);
        let resumed = symbreak(
            "run - --json --output - --resume",
            &[&state],
            &format!("{rule}\n+ a d\n- d\n"),
        );
        assert!(
            resumed.stdout.lines().any(|output| output == line),
            "{engine}: {}",
            resumed.stdout
        );
        assert!(resumed.stdout.contains("\"duplicates\":1"));
    }
    let report =
        symbreak("run - --algo clustering-local --json", &[], "+ a\n+ b\n= a b\n~ b a\n~ a b\n")
            .report();
    assert_eq!([&report["updates"], &report["size"], &report["skipped"]["absent"]], [5, 2, 1]);
}

#[test]
fn a_refusal_names_the_line_and_the_pin() {
    for (engine, stream, message) in [
        (
            "mis-large",
            "+ a\n+ b\n= a\n= b\n# a comment\n+ b a\n",
            "line 6, update 5: the edge `b a` contradicts the pin `b`",
        ),
        (
            "clustering-local",
            "+ a b\n+ c\n= a b\n! b c\n= c a\n",
            "line 5, update 5: the pin `c a` contradicts the ban",
        ),
        ("mis", "+ a\n= a\n", "line 2: expected `+` or `-`, since this engine takes no pins"),
        ("coloring-few", "+ a\n= a red\n", "line 2: expected a name and a colour from 0"),
        ("matching-heavy", "+ a\n+ b\n! a b\n", "line 3, update 3: a pin or a ban needs"),
    ] {
        let finished = symbreak(&format!("run - --algo {engine}"), &[], stream);
        assert!(finished.status == 1 && finished.stderr.contains(message), "{}", finished.stderr);
    }
}

#[test]
fn a_vertex_beyond_the_limit_has_no_line_and_is_counted() {
    let finished = symbreak(
        "run - --algo coloring-few --max-colors 2 --json --output -",
        &[],
        "+ a b\n+ b c\n+ c a\n",
    );
    assert!(finished.stdout.lines().count() == 3 && finished.stdout.contains("\"uncolored\":1"));
    let report =
        symbreak("run - --algo clustering-local --inertia 1 --json", &[], "+ a b\n").report();
    assert_eq!((&report["size"], &report["uncolored"]), (&json!(2), &json!(null)));
    for flags in [
        "coloring --max-colors 2",
        "matching-exact --inertia 1",
        "mis-large --inertia -1",
        "mis-large --inertia nan",
    ] {
        assert_eq!(symbreak(&format!("run - --algo {flags}"), &[], "").status, 2, "{flags}");
    }
}
