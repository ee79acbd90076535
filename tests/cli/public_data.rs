//! Runs on public graphs. `SYMBREAK_DATA` names a folder whose `INDEX.tsv` lists them with their
//! format, columns, vertices, edges and maximum matching.

use std::path::PathBuf;

use serde_json::Value;
use symbreak::stream::{ReadOptions, Reader};
use symbreak::{Coloring, Dynamic, Error, Keyed};

use crate::symbreak;

/// Returns the folder that `SYMBREAK_DATA` names.
fn folder() -> PathBuf {
    std::env::var_os("SYMBREAK_DATA").expect("SYMBREAK_DATA names the data folder").into()
}

/// Runs the binary on a file of the data folder, and returns the report.
fn run(file: &str, flags: &str) -> Value {
    symbreak(&format!("run --json {flags}"), &[&folder().join(file)], "").report()
}

#[test]
#[ignore = "needs SYMBREAK_DATA"]
fn the_solutions_on_digg_are_large_and_verified() {
    for (engine, least) in [("matching", 9600), ("mis", 20_000), ("net-mis-als", 18_000)] {
        let report = run("temporal/munmun_digg.undo.0.1.seq.gz", &format!("--algo {engine}"));
        assert!(report["size"].as_u64() >= Some(least) && report["verified"] == true, "{report}");
    }
}

/// Returns each file of the index, with its vertices, its edges and the size of a maximum matching.
fn files() -> Vec<(String, [u64; 3])> {
    let index = std::fs::read_to_string(folder().join("INDEX.tsv")).unwrap();
    let mut files: Vec<(String, [u64; 3])> = Vec::new();
    for line in index.lines().skip(1) {
        let row: Vec<&str> = line.split('\t').collect();
        let counts: [u64; 3] = [3, 4, 5].map(|column| row[column].parse().unwrap());
        files.push((row[0].to_string(), counts));
    }
    assert!(!files.is_empty());
    files
}

#[test]
#[ignore = "needs SYMBREAK_DATA"]
fn every_file_gives_its_counts_and_its_maximum_matching_without_a_flag() {
    for (file, counts) in files() {
        let report = run(&file, "--algo matching-exact");
        assert_eq!(
            ["vertices", "edges", "size"].map(|field| report[field].as_u64().unwrap()),
            counts,
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs SYMBREAK_DATA"]
fn the_colouring_uses_at_most_half_as_many_colours_again_as_a_static_greedy_one() {
    for (file, _) in files() {
        let mut dynamic = Keyed::new(Coloring::default());
        for update in Reader::open(folder().join(&file), &ReadOptions::default()).unwrap() {
            assert!(matches!(dynamic.update(update.unwrap()), Ok(_) | Err(Error::SelfLoop)));
        }
        // A bulk load is the greedy colouring in the order in which the vertices came.
        let greedy = Dynamic::from_graph(dynamic.graph().clone(), Coloring::default()).unwrap();
        println!("{file}: {} against {}", dynamic.color_count(), greedy.color_count());
        assert!(2 * dynamic.color_count() <= 3 * greedy.color_count(), "{file}");
    }
}
