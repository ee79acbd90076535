//! Tests how the binary reads its input files, and how it writes its results without losing data.

use std::fs;

use crate::symbreak;

#[test]
fn a_malformed_line_names_its_place_and_leaves_the_output_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("in.txt");
    let output = folder.path().join("out.tsv");
    fs::write(&input, "+ a b\nx b c\n").unwrap();
    fs::write(&output, "precious").unwrap();
    let finished = symbreak("run --algo matching --output", &[&output, &input], "");
    assert_eq!((finished.status, finished.stdout.as_str()), (1, ""));
    assert!(finished.stderr.contains("in.txt: line 2: expected `+` or `-`"), "{}", finished.stderr);
    assert_eq!(fs::read_to_string(&output).unwrap(), "precious");

    fs::write(&input, "+ a b\n").unwrap();
    assert_eq!(symbreak("run --algo matching --output", &[&output, &input], "").status, 0);
    assert_eq!(fs::read_to_string(&output).unwrap(), "a\tb\n");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn files_that_cannot_be_used_exit_with_1() {
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("no/such");
    for (flags, path) in [
        ("run", &*missing),
        ("run", folder.path()),
        ("run - --output", &missing),
        ("run - --output", folder.path()),
        ("run - --changes", &missing),
    ] {
        let finished = symbreak(flags, &[path], "+ a\n");
        assert_eq!(finished.status, 1, "{flags}");
        assert!(finished.stderr.contains(path.to_str().unwrap()), "{}", finished.stderr);
    }
}

#[test]
fn the_input_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("in.txt");
    fs::write(&input, "a b\n").unwrap();
    for flag in ["run --output", "run --changes"] {
        assert_eq!(symbreak(flag, &[&folder.path().join("./in.txt"), &input], "").status, 2);
    }
    assert_eq!(fs::read_to_string(&input).unwrap(), "a b\n");
}

#[test]
fn weights_come_from_a_file_or_from_the_header() {
    let folder = tempfile::tempdir().unwrap();
    let weights = folder.path().join("weights.txt");
    let run = |text: &str, stream| {
        fs::write(&weights, text).unwrap();
        symbreak("run - --algo cover --json --weights", &[&weights], stream)
    };
    assert_eq!(run("a 10\nb 3\n", "+ a b\n+ a c\n- b\n+ b a\n").report()["weight"], 4);
    assert_eq!(run("", "# 2 1 1\n9\n5\n1 0 1\n").report()["weight"], 5);
    assert_eq!(run("0 2\n", "# 2 1 1\n9\n5\n1 0 1\n").report()["weight"], 2);
    let misspelt = run("name,Weight\nA,10\nb,3\n", "+ a b\n");
    assert!(
        misspelt.stderr.contains("1 of the weighted names, such as \"A\""),
        "{}",
        misspelt.stderr
    );
    let huge = run(&format!("a {0}\nb {0}\n", u64::MAX), "+ a b\n");
    assert!(huge.stdout.contains("\"weight\":36893488147419103230"));
    for bad in ["a 1\nb 0\n", "a 1\nb 1.5\n", "a 1\na 2\n", "a 1\nb\n"] {
        let finished = run(bad, "+ a b\n");
        assert!(
            finished.status == 1 && finished.stderr.contains("weights.txt: line 2"),
            "{}",
            finished.stderr
        );
    }
    assert!(symbreak("run - --algo cover --json", &[], "+ a b\n").report().get("weight").is_none());
}

#[test]
fn the_run_says_how_it_read_the_file_and_counts_expiries() {
    let finished =
        symbreak("run - --json --window 1d", &[], "Time,From,To\n2024-01-02,b,c\n2024-01-01,a,b\n");
    assert_eq!(
        ["updates", "vertices", "edges"].map(|field| finished.report()[field].clone()),
        [3, 3, 1]
    );
    assert_eq!(finished.stderr.lines().count(), 1);
    assert!(
        finished.stderr.contains("as csv") && finished.stderr.contains("t,u,v"),
        "{}",
        finished.stderr
    );
}

#[test]
fn a_header_brings_its_vertices_weights_and_terminals() {
    let cover = symbreak("run - --json --algo cover --output -", &[], "3 1 10\n9 2\n4 1\n7\n");
    assert!(
        cover.stdout.starts_with("2\n{") && cover.stdout.contains("\"vertices\":3,"),
        "{}",
        cover.stdout
    );
    assert!(cover.stdout.contains("\"weight\":4"));
    let heavy = symbreak("run - --json --algo mis-large", &[], "3 2 10\n1 2\n9 1 3\n1 2\n");
    assert_eq!(heavy.report()["weight"], 9);
    let flow =
        symbreak("run - --json --algo flow", &[], "p max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 5\n");
    assert!(flow.report()["size"] == 1 && flow.stderr.contains("capacity is taken as 1"));
}

#[test]
fn names_in_the_output_read_back_the_same() {
    let table = "u,v\n007,\"a\tb\"\n\"\"\"q\",\" two\nlines\"\nNew York,=1+1\n";
    let names = |input: &str| {
        let lines = symbreak("run - --algo matching --json --changes -", &[], input).lines();
        lines[..3].iter().map(|line| line["added"].clone()).collect::<Vec<_>>()
    };
    let written = symbreak("run - --algo matching --json --output -", &[], table).stdout;
    let body = &written[..written.find('{').unwrap()];
    assert_eq!(names(table)[0][0], serde_json::json!(["007", "a\tb"]));
    assert_eq!(names(&format!("u\tv\n{body}")), names(table));
}

#[test]
fn csv_output_defuses_a_formula_and_tsv_output_warns_of_it() {
    let input = "+ =1+1 a,b\n+ -5 @x\n";
    let csv = symbreak("run - --algo assignment --output - --output-format csv", &[], input);
    assert!(csv.stdout.starts_with("source,target\n"), "{}", csv.stdout);
    assert!(csv.stdout.contains("\"'=1+1\",\"a,b\"\n") && csv.stdout.contains("-5,\"'@x\"\n"));
    let folder = tempfile::tempdir().unwrap();
    let tabs = symbreak("run - --algo assignment --output", &[&folder.path().join("o.csv")], input);
    assert!(
        tabs.stderr.contains("formula") && tabs.stderr.contains("called .csv"),
        "{}",
        tabs.stderr
    );
}

#[test]
fn the_pairs_of_an_output_read_back_as_the_same_edges() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pairs");
    for rows in [
        &["\"#a\",b", "\"%c\",d"][..],
        &["+,a", "-,b"],
        &["1 2,3 4", "5,6"],
        &["a b,\"c,d\"", "+49 30,\"x\"\"\""],
    ] {
        let input = format!("source,target\n{}\n", rows.join("\n"));
        symbreak("run - --algo assignment --json --output", &[&path], &input).report();
        let written = std::fs::read_to_string(&path).unwrap();
        let again = symbreak("run - --algo assignment --output -", &[], &written);
        assert!(
            written.lines().count() == 2 && again.stdout.starts_with(&written),
            "{written}{}{}",
            again.stdout,
            again.stderr
        );
    }
}

#[cfg(unix)]
#[test]
fn an_open_stream_is_appended_to_and_a_dangling_link_is_followed() {
    let folder = tempfile::tempdir().unwrap();
    let shell = |line: &str| {
        let script = format!("echo '+ a' > in; echo old > log; {line}");
        let mut shell = std::process::Command::new("sh");
        // The script finds the binary in `$0`.
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_symbreak")]).current_dir(&folder);
        assert!(shell.status().unwrap().success());
        std::fs::read_to_string(folder.path().join("log")).unwrap()
    };
    for target in ["/dev/stderr 2>>log >/dev/null", "/dev/fd/3 3>>log >/dev/null 2>&1"] {
        let log = shell(&format!("\"$0\" run in --output {target}"));
        assert!(log.starts_with("old\n") && log.ends_with("\na\n"), "{log}");
    }
    assert!(
        shell("\"$0\" run in --output /dev/fd/1 >>log 2>/dev/null").starts_with("old\na\nengine")
    );
    assert_eq!(
        shell(
            "rm log; ln -s log link; \"$0\" run in --output link >/dev/null 2>&1 && test -L link"
        ),
        "a\n"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_header_that_needs_more_memory_than_there_is_ends_with_a_message() {
    for header in ["p edge 60000000 0", "# 60000000 0"] {
        let script = format!("ulimit -v 1000000; echo '{header}' | \"$0\" run -");
        let finished = std::process::Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_symbreak")])
            .output()
            .unwrap();
        assert!(
            finished.status.code() == Some(1)
                && String::from_utf8_lossy(&finished.stderr).contains("not enough memory")
        );
    }
}
