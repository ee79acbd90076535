//! Tests what `symbreak run` reports: its counts, its changes, its solution and its exit status.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::{centralized_engines, engines, messy_stream, spawn, symbreak, without_time};

#[test]
fn the_report_counts_skipped_updates_and_adjustments() {
    let finished =
        symbreak("run - --algo matching --json", &[], "+ a\n+ b\n+ a b\n+ b a\n+ a a\n- a c\n");
    let expected = json!({
        "algo": "matching-ns", "updates": 6, "skipped": {"self_loops": 1, "duplicates": 1, "absent": 1},
        "vertices": 2, "edges": 1, "size": 1, "adjustments": 2, "verified": true,
    });
    assert_eq!(without_time(finished.report()), expected);
}

#[test]
fn an_inserted_loop_creates_its_vertex_and_a_removed_one_does_not() {
    let lines =
        symbreak("run - --json --verify off --changes -", &[], "+ z\n+ a a\n- b b\n").lines();
    assert_eq!(lines[1], json!({"update": 2, "removed": [], "added": [["a"]]}));
    assert_eq!(lines[2], json!({"update": 3, "removed": [], "added": []}));
    assert_eq!(lines[3]["skipped"], json!({"self_loops": 2, "duplicates": 0, "absent": 0}));
    assert_eq!((&lines[3]["vertices"], &lines[3]["verified"]), (&json!(2), &Value::Null));
}

#[test]
fn every_engine_gives_the_same_bytes_in_any_process_and_at_any_batch_size() {
    let generated = symbreak("generate powerlaw --edges 300", &[], "").stdout;
    for engine in engines() {
        for stream in [&messy_stream(), &generated] {
            let run = |flags: &str| {
                let finished = symbreak(
                    &format!("run - --algo {engine} --json --count-work --output - {flags}"),
                    &[],
                    stream,
                );
                let (solution, report) =
                    finished.stdout.split_at(finished.stdout.find('{').expect(&finished.stderr));
                (solution.to_string(), without_time(serde_json::from_str(report).unwrap()))
            };
            let reference = run("--batch 1");
            assert!(reference.1["work"].as_u64() > reference.1["max_work"].as_u64());
            let uncounted =
                symbreak(&format!("run - --algo {engine} --json --output -"), &[], stream);
            assert!(
                uncounted.stdout.starts_with(&reference.0)
                    && !uncounted.stdout.contains("max_work")
            );
            for flags in ["--batch 7", "--batch 100000", "--verify each"] {
                assert_eq!(run(flags), reference, "{engine} {flags}");
            }
        }
    }
}

#[test]
fn replaying_the_changes_gives_the_output() {
    // The implicit engine's output is completed by queries, which are no updates.
    for engine in engines().into_iter().filter(|engine| !engine.ends_with("mis-implicit")) {
        for stream in [&messy_stream(), "# 5 3\n1 0 2\n1 1 2\n0 0 2\n1 0 1\n"] {
            let finished = symbreak(
                &format!("run - --algo {engine} --json --changes - --output -"),
                &[],
                stream,
            );
            // The two ends of a matched pair may come in either order.
            let sorted = |mut fields: Vec<String>| {
                if engine.contains("matching") {
                    fields.sort();
                }
                fields
            };
            let mut replayed = BTreeSet::new();
            let mut output = BTreeSet::new();
            for (i, line) in finished.stdout.lines().enumerate() {
                let Ok(Value::Object(change)) = serde_json::from_str(line) else {
                    output.insert(sorted(line.split('\t').map(String::from).collect()));
                    continue;
                };
                if change.contains_key("update") {
                    assert_eq!(change["update"], i + 1);
                    let items =
                        |key: &str| serde_json::from_value::<Vec<_>>(change[key].clone()).unwrap();
                    for item in items("removed") {
                        assert!(replayed.remove(&sorted(item)));
                    }
                    for item in items("added") {
                        assert!(replayed.insert(sorted(item)));
                    }
                }
            }
            assert!(!output.is_empty() && replayed == output, "{engine}: {}", finished.stderr);
        }
    }
}

#[test]
fn each_line_of_a_pipe_is_answered_before_the_next_is_sent() {
    let mut child = spawn("run - --algo matching --changes -", &[]);
    let mut stdin = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (line, answer) in [
        ("+ a \"b\n# a comment\n", json!({"update": 1, "removed": [], "added": [["a", "\"b"]]})),
        ("- a\n", json!({"update": 2, "removed": [["a", "\"b"]], "added": []})),
    ] {
        stdin.write_all(line.as_bytes()).unwrap();
        assert_eq!(
            serde_json::from_str::<Value>(&answers.next().unwrap().unwrap()).unwrap(),
            answer
        );
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_run_without_a_file_names_the_generated_stream_that_it_uses() {
    let finished = symbreak("run --json", &[], "");
    let command = finished.stderr.split('`').nth(1).unwrap().strip_prefix("symbreak ").unwrap();
    let piped = symbreak("run - --json", &[], &symbreak(command, &[], "").stdout);
    assert_eq!(without_time(finished.report()), without_time(piped.report()));
    assert_eq!(finished.report()["algo"], "mis-gk");
}

#[test]
fn flow_reads_arcs_and_refuses_to_lose_its_source() {
    let flags = "run - --algo flow --source a --sink b --json";
    let report = symbreak(flags, &[], "+ a b\n+ b a\n- a b\n").report();
    assert_eq!((&report["edges"], &report["size"]), (&json!(1), &json!(0)));
    let refused = symbreak(flags, &[], "+ a b\n+ c c\n+ c a\n- a\n");
    assert!(
        refused.status == 1 && refused.stderr.contains("update 4: the source"),
        "{}",
        refused.stderr
    );
    assert!(symbreak(flags, &[], "+ a B\n").stderr.contains("no vertex b"));
}

#[test]
fn a_network_reports_its_traffic_and_keeps_to_its_bound_on_nodes() {
    let report = symbreak("run - --algo net-mis-counter --json", &[], "+ a b\n- a b\n").report();
    let fields = ["messages", "rounds", "broadcasts", "max_messages", "max_rounds", "max_bits"];
    assert_eq!(fields.map(|field| report[field].as_u64().unwrap()), [4, 4, 4, 3, 3, 31]);
    let full = symbreak("run - --algo net-coloring --max-nodes 2", &[], "+ a b\n+ b c\n");
    assert!(full.status == 1 && full.stderr.contains("update 2: the network"), "{}", full.stderr);
}

#[test]
fn more_changes_a_round_take_fewer_rounds_and_are_verified_in_every_epoch() {
    let stream = symbreak("generate window --edges 400", &[], "").stdout;
    for engine in engines().iter().filter(|engine| engine.starts_with("churn-")) {
        let [slow, fast] = [1, 50].map(|pace| {
            let flags = format!("run - --algo {engine} --json --verify each --per-round {pace}");
            symbreak(&flags, &[], &stream).report()["rounds"].as_u64().unwrap()
        });
        assert!(0 < fast && 3 * fast < slow, "{engine}: {slow} {fast}");
    }
}

#[test]
fn wrong_flags_exit_with_2() {
    for flags in [
        "run --algo nope",
        "run --batch 0",
        "run --workers 2",
        "run --algo churn-mis --workers 2 --changes -",
        "run --algo churn-mis --save x",
        "compare --algo mis,flow",
        "compare --algo mis,cover --effort 1",
        "run --algo net-mis-gk --per-round 2",
        "run --algo churn-mis --per-round 0",
        "run --verify twice",
        "run - --format seq --columns u,v",
        "generate x",
        "run --algo flow",
        "run --algo flow --source a --sink a",
        "run --source a --sink b",
        "run --algo coloring --weights w",
        "run --algo matching --evict smaller-id",
    ] {
        let finished = symbreak(flags, &[], "");
        assert_eq!((finished.status, finished.stdout.as_str()), (2, ""), "{flags}");
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = spawn("generate uniform", &[]);
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn in_bulk_each_engine_solves_the_final_graph_once() {
    let stream = messy_stream();
    for engine in centralized_engines() {
        let run = |flag| {
            symbreak(&format!("run - --json --count-work --algo {engine}{flag}"), &[], &stream)
                .report()
        };
        let bulk = run(" --bulk");
        let replayed = run("");
        for field in ["updates", "skipped", "vertices", "edges", "verified"] {
            assert_eq!(bulk[field], replayed[field], "{engine}: {field}");
        }
        assert!(bulk["adjustments"] == 0 && bulk["work"] != 0, "{bulk}");
        if engine.contains("exact") || engine.contains("flow") {
            assert_eq!(bulk["size"], replayed["size"], "{engine}");
        }
    }
    let pinned =
        symbreak("run - --bulk --algo mis-large --output -", &[], "+ a b\n+ a c\n= a\n+ a d\n");
    assert!(pinned.stdout.starts_with("a\n"), "{}", pinned.stdout);
    let negative =
        symbreak("run - --bulk --algo flow-capacity --source a --sink b", &[], "+ a b\n+ b c -1\n");
    assert!(negative.status == 1 && negative.stderr.contains("line 2"), "{}", negative.stderr);
    for flags in ["--verify each", "--changes -", "--algo net-mis-gk --workers 2"] {
        assert_eq!(symbreak(&format!("run - --bulk {flags}"), &[], "").status, 2);
    }
}
