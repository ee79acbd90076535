//! Tests `symbreak compare` and its plot, and also `--dot`, `--improve` and the help.

use std::fs;

use crate::{messy_stream, symbreak, without_time};

#[test]
fn each_row_is_the_report_of_a_run_and_the_plot_has_a_line_for_it() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("a<b>&.txt");
    let plot = folder.path().join("plot.svg");
    fs::write(&input, messy_stream()).unwrap();
    let flags = "compare --algo mis,mis-implicit,net-mis-gk,churn-matching";
    let rows = symbreak(&format!("{flags} --json --plot"), &[&plot, &input], "").report();
    let svg = fs::read_to_string(&plot).unwrap();
    assert!(svg.contains("a&lt;b&gt;&amp;.txt") && svg.contains("Messages per update"));
    assert_eq!(rows.as_array().unwrap().len(), 4);
    for mut row in rows.as_array().unwrap().iter().cloned() {
        let name = row["algo"].as_str().unwrap().to_string();
        let guarantee = row.as_object_mut().unwrap().remove("guarantee");
        assert!(guarantee.is_some() && svg.contains(&name));
        assert_eq!(
            without_time(row),
            without_time(symbreak(&format!("run --json --algo {name}"), &[&input], "").report())
        );
    }
    let table = symbreak(flags, &[&input], "").stdout;
    assert!(
        table.lines().count() == 5 && table.contains("MESSAGES") && !table.contains("WEIGHT"),
        "{table}"
    );
    assert_eq!(symbreak("compare - --plot", &[&plot], "").status, 0);
}

#[test]
fn a_drawing_keeps_names_as_text_and_marks_the_solution() {
    let dot =
        symbreak("run - --algo matching --dot - --json", &[], "+ a\\N \"];<b>&\n+ c a\\N\n").stdout;
    assert!(
        dot.contains(r#"0 [label="a\\N", fillcolor="#)
            && dot.contains(r#"1 [label="\"];<b>&amp;""#),
        "{dot}"
    );
    assert!(
        dot.contains("2 [label=\"c\"];")
            && dot.contains("0 -- 2 [color=gray]")
            && dot.contains("penwidth")
    );
    assert!(symbreak("run - --dot -", &[], "# 10001 0\n").stderr.contains("the limit is 10000"));
}

#[test]
fn help_has_examples_completions_have_the_engines_and_a_typing_error_gets_a_suggestion() {
    assert!(symbreak("--help", &[], "").stdout.contains("symbreak compare edges.csv"));
    assert!(symbreak("completions bash", &[], "").stdout.contains("net-mis-als-max"));
    assert!(
        symbreak("run --algo matching-exakt", &[], "")
            .stderr
            .contains("similar value exists: 'matching-exact'")
    );
}

#[test]
fn the_help_of_each_command_opens_with_what_the_command_does() {
    // clap could also take these lines from the doc comments of the structs of flags.
    for (flags, summary) in [
        ("--help", "Keeps a graph solution current"),
        ("run --help", "Replay a stream of updates"),
        ("compare --help", "Run several engines"),
    ] {
        let help: String = symbreak(flags, &[], "").stdout;
        assert!(help.starts_with(summary), "{help}");
    }
}

#[test]
fn a_problem_alone_stands_for_all_its_engines_which_are_judged_by_its_figure() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("plot.svg");
    let table = symbreak("compare - --algo clustering --plot", &[&plot], &messy_stream()).stdout;
    let names: Vec<&str> = table.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(names, ["ENGINE", "clustering", "clustering-local"]);
    assert!(
        table.contains("DISAGREEMENTS")
            && fs::read_to_string(&plot).unwrap().contains("Disagreements")
    );
}

#[test]
fn improve_betters_a_local_search_and_its_changes_join_the_last_line() {
    let run = |flags: &str| {
        symbreak(&format!("run - --json --effort 0 --algo {flags}"), &[], "+ a b\n+ c d\n")
    };
    assert_eq!(run("clustering-local").report()["disagreements"], 2);
    let lines = run("clustering-local --improve 1000 --changes -").lines();
    assert_eq!((lines.len(), &lines[2]["disagreements"]), (3, &0.into()));
    assert_eq!(lines[1]["removed"].as_array().unwrap().len(), 1);
    assert_eq!(symbreak("run - --algo coloring --improve 5", &[], "").status, 2);
}
