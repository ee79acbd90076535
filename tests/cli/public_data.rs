//! Runs on public graphs. `SYMBREAK_DATA` names a folder whose `INDEX.tsv` lists them with their
//! format, columns, vertices, edges and maximum matching.

use std::path::PathBuf;

use serde_json::Value;

use crate::symbreak;

fn folder() -> PathBuf {
    std::env::var_os("SYMBREAK_DATA").expect("SYMBREAK_DATA names the data folder").into()
}

fn run(file: &str, flags: &str) -> Value {
    symbreak(&format!("run --json {flags}"), &[&folder().join(file)], "").report()
}

#[test]
#[ignore = "needs SYMBREAK_DATA"]
fn the_default_engines_find_large_solutions_on_digg() {
    for (engine, least) in [("matching", 9600), ("mis", 20_000)] {
        let report = run("temporal/munmun_digg.undo.0.1.seq.gz", &format!("--algo {engine}"));
        assert!(report["size"].as_u64() >= Some(least) && report["verified"] == true, "{report}");
    }
}

#[test]
#[ignore = "needs SYMBREAK_DATA"]
fn every_file_gives_its_counts_or_is_refused() {
    let index = std::fs::read_to_string(folder().join("INDEX.tsv")).unwrap();
    let mut read = 0;
    for row in index.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let (file, format, columns) = (row[0], row[1], row[2].replace(' ', ","));
        let [vertices, edges, maximum] = [3, 4, 5].map(|i| row[i].parse::<u64>().unwrap());
        let mut ended = symbreak("run --json --algo matching", &[&folder().join(file)], "");
        if ended.status == 1 && format == "edgelist" {
            ended = symbreak(
                &format!("run --json --algo matching --columns {columns}"),
                &[&folder().join(file)],
                "",
            );
        }
        if ended.status == 1 && !["edgelist", "seq"].contains(&format) {
            continue;
        }
        let report = ended.report();
        assert!(report["vertices"] == vertices && report["edges"] == edges, "{file}: {report}");
        assert!(
            (2 * maximum..=3 * maximum).contains(&(3 * report["size"].as_u64().unwrap())),
            "{file}"
        );
        read += 1;
    }
    assert!(read >= 10, "{read}");
}
