//! Tests the flags for networks, the engines that simulate a message-passing protocol: traces,
//! pictures, queries, delays, and nodes that arrive with their edges.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::{first_lines, messy_stream, networks, symbreak};

/// Runs the engine that `flags` start with on `stream`, and asserts success. Returns the JSON lines
/// before the report, and the report.
fn run_json(flags: &str, stream: &str) -> (Vec<Value>, Value) {
    let finished = symbreak(&format!("run - --json --algo {flags}"), &[], stream);
    assert_eq!(finished.status, 0, "{flags}: {}", finished.stderr);
    let mut lines: Vec<Value> =
        finished.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let report = lines.pop().unwrap();
    (lines, report)
}

#[test]
fn the_trace_adds_up_to_the_report_of_every_network() {
    let stream: String = first_lines(&messy_stream(), 200);
    for engine in networks() {
        for start in ["", " --start 80"] {
            let (trace, report) =
                run_json(&format!("{engine} --max-nodes 100 --trace -{start}"), &stream);
            // A broadcast is all that one node sends in one round.
            let senders: BTreeSet<String> =
                trace.iter().map(|line| format!("{} {}", line["round"], line["from"])).collect();
            let bits: u64 = trace.iter().map(|line| line["bits"].as_u64().unwrap()).sum();
            assert_eq!(
                json!([trace.len(), senders.len(), bits]),
                json!([report["messages"], report["broadcasts"], report["bits"]]),
                "{engine}"
            );
            let untraced_updates: u64 = if start.is_empty() { 0 } else { 80 };
            assert!(trace.iter().all(|line| line["update"].as_u64() > Some(untraced_updates)));
            assert_eq!(
                report["start_messages"].as_u64().is_some_and(|count| count > 0),
                !start.is_empty(),
                "{engine}"
            );
        }
    }
}

#[test]
fn a_trace_names_a_node_that_is_leaving() {
    let (trace, _) = run_json("net-mis-counter --max-nodes 256 --trace -", "+ a b\n- b\n");
    assert_eq!(
        trace[0],
        json!({"update": 1, "round": 0, "from": "a", "to": "b", "kind": "Hello", "bits": 15})
    );
    let farewell = trace.iter().find(|line| line["update"] == 2).unwrap();
    assert_eq!(
        json!([farewell["from"], farewell["to"], farewell["kind"]]),
        json!(["b", "a", "Left"])
    );
}

#[test]
fn under_bulk_all_communication_is_that_of_starting() {
    for engine in ["net-mis-aoss", "churn-matching"] {
        let (_, report) = run_json(&format!("{engine} --bulk"), &messy_stream());
        assert!(
            report["messages"] == 0
                && report["start_messages"].as_u64() > Some(0)
                && report["verified"] == true
        );
    }
}

#[test]
fn a_node_may_come_with_its_edges_or_unmute() {
    let stream = "+ a b\n* hub a b c d\n";
    let greeted = |flags: &str| {
        let (trace, report) = run_json(&format!("net-mis-chk --trace -{flags}"), stream);
        assert_eq!(
            json!([report["updates"], report["vertices"], report["edges"]]),
            json!([2, 5, 5])
        );
        trace.iter().filter(|line| line["to"] == "hub" && line["kind"] == "Hello").count()
    };
    assert_eq!([greeted(""), greeted(" --unmute")], [4, 0]);
    let (changes, _) = run_json("coloring --changes -", stream);
    assert_eq!(changes[1]["added"].as_array().unwrap().len(), 3);
}

#[test]
fn queries_are_answered_and_their_cost_is_reported() {
    let stream = "+ x y\n+ p q\n+ a b\n+ a c\n- a b\n? b\n? a\n? c\n? nobody\n";
    let (changes, report) = run_json("net-mis-implicit --changes -", stream);
    let answers: Vec<&Value> = changes[5..].iter().map(|line| &line["answer"]).collect();
    assert!(answers[0] == true && answers[1] != answers[2] && answers[3] == false);
    let silent = run_json("net-mis-implicit", &stream[..stream.find('?').unwrap()]).1;
    let extra = |field: &str| report[field].as_u64().unwrap() - silent[field].as_u64().unwrap();
    assert!(
        extra("messages") > 0
            && report["query_messages"] == extra("messages")
            && report["query_rounds"] == extra("rounds")
    );
    let (trace, started) =
        run_json("net-mis-implicit --bulk --trace -", "+ a b\n+ b c\n+ c a\n? a\n? b\n? c\n");
    assert!(!trace.is_empty() && started["messages"] == trace.len());
    assert_eq!(run_json("mis", "? a\n* a b\n").1["updates"], 2);
    assert_eq!(run_json("mis", "* Friends of the club *\na b\nb c\n").1["edges"], 2);
    assert!(report["queries"] == 4 && report["skipped"]["absent"] == 1);
}

#[test]
fn delays_and_the_kind_of_deletion_change_the_counts_and_not_the_solution() {
    let run = |flags: &str| run_json(&format!("net-clustering{flags}"), &messy_stream()).1;
    let [plain, delayed, graceful] = ["", " --max-delay 9", " --deletion graceful"].map(run);
    assert!(
        plain["size"] == delayed["size"] && delayed["rounds"].as_u64() > plain["rounds"].as_u64()
    );
    assert!(plain["size"] == graceful["size"] && plain["messages"] != graceful["messages"]);
}

#[test]
fn the_picture_has_a_frame_for_each_round() {
    let finished = symbreak("run - --algo net-mis-counter --picture -", &[], "+ c\n+ <a> b\n");
    assert_eq!(finished.stdout.matches("<g ").count(), 1 + 2, "{}", finished.stdout);
    assert!(
        finished.stdout.contains("update 2: + &lt;a&gt; b")
            && finished.stdout.matches(">Hello<").count() == 2
    );
    let finished = symbreak("run - --algo net-mis-counter --picture -", &[], "+ a b\n+ a c\n- a\n");
    assert_eq!(
        finished.stdout.matches("dasharray").count(),
        2 * finished.stdout.matches("<g ").count()
    );
}

#[test]
fn what_cannot_be_done_is_refused_with_its_cause() {
    let wide: String = (0..30).map(|v| format!("+ {v}\n")).collect();
    for (flags, stream, status, message) in [
        ("mis --trace -", "", 2, "--trace does not apply"),
        ("net-mis-chk --max-delay 3", "", 2, "--max-delay does not apply"),
        ("net-mis-counter --deletion abrupt", "", 2, "needs graceful deletions"),
        ("net-mis-template --per-round 2 --unmute", "", 2, "one update at a time"),
        ("net-mis-gk --picture -", &wide, 1, "the limit is 24"),
        (
            "mis",
            "+ a b\n* a c\n",
            1,
            "line 2, update 2: a vertex that comes with its edges must be new",
        ),
        ("matching", "+ a b\n? a\n", 1, "line 2, update 2: only an independent set"),
        ("mis", "+ a b\n? a b\n", 1, "line 2: expected `? a`"),
        ("mis --window 5", "+ a b\n? a\n", 1, "line 2: a line with `*` or `?`"),
        ("net-mis-chk --workers 2", "* a b\n", 1, "line 1: a line with `*` or `?`"),
    ] {
        let finished = symbreak(&format!("run - --algo {flags}"), &[], stream);
        assert!(
            finished.status == status && finished.stderr.contains(message),
            "{flags}: {}",
            finished.stderr
        );
    }
}
