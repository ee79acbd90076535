use std::fs;

use crate::symbreak;

#[test]
fn a_malformed_line_names_its_place_and_leaves_the_output_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("in.txt"), folder.path().join("out.tsv"));
    fs::write(&input, "+ a b\n* b c\n").unwrap();
    fs::write(&output, "precious").unwrap();
    let ended = symbreak("run --algo matching --output", &[&output, &input], "");
    assert_eq!((ended.status, ended.stdout.as_str()), (1, ""));
    assert!(ended.stderr.contains("in.txt: line 2: expected `+` or `-`"), "{}", ended.stderr);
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
        let ended = symbreak(flags, &[path], "+ a\n");
        assert_eq!(ended.status, 1, "{flags}");
        assert!(ended.stderr.contains(path.to_str().unwrap()), "{}", ended.stderr);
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
        let ended = run(bad, "+ a b\n");
        assert!(
            ended.status == 1 && ended.stderr.contains("weights.txt: line 2"),
            "{}",
            ended.stderr
        );
    }
    assert!(symbreak("run - --algo cover --json", &[], "+ a b\n").report().get("weight").is_none());
}

#[test]
fn the_run_says_how_it_read_the_file_and_counts_expiries() {
    let ended =
        symbreak("run - --json --window 1d", &[], "Time,From,To\n2024-01-02,b,c\n2024-01-01,a,b\n");
    assert_eq!(
        ["updates", "vertices", "edges"].map(|field| ended.report()[field].clone()),
        [3, 3, 1]
    );
    assert_eq!(ended.stderr.lines().count(), 1);
    assert!(ended.stderr.contains("as csv") && ended.stderr.contains("t,u,v"), "{}", ended.stderr);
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
